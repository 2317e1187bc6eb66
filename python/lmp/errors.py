"""The exceptions that the module raises."""


class Error(Exception):
    """A failure. `kind` names it for programs, such as `no_room` or `invalid_setting`."""

    def __init__(self, message: str, kind: str) -> None:
        super().__init__(message, kind)
        self.kind = kind

    def __str__(self) -> str:
        return str(self.args[0])


class InputError(Error, ValueError):
    """The map, a setting or a plan is at fault. The message says where, and what to do."""


class PlannerError(Error, RuntimeError):
    """The input is good, but no verified plan came of it, or a file could not be written."""


class Cancelled(Error):
    """The `cancelled` callable returned true."""
