"""The ways in which driving ends early."""


class Halt(Exception):
    """Ends the run with one of the Mow action's error codes."""

    def __init__(self, code: int, message: str) -> None:
        super().__init__(message)
        self.code = code


class Interrupted(Exception):
    """The robot has left its plan, and the rest must be planned again."""


class Blocked(Interrupted):
    """Something stands in the way."""


class Paused(Exception):
    """The pause service has been called."""
