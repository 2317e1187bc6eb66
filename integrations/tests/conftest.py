import os
import sys
from pathlib import Path

import pytest
import shapely

sys.path.insert(0, str(Path(__file__).parent))
pytest.register_assert_rewrite("judge")

from judge import LAWN  # noqa: E402


def pytest_generate_tests(metafunc):
    """`garden` is the small lawn, or each one in the folder $LMP_GARDENS."""
    if "garden" not in metafunc.fixturenames:
        return
    gardens = {"small": LAWN}
    if folder := os.environ.get("LMP_GARDENS"):
        gardens = {path.stem: shapely.from_wkt(path.read_text()) for path in sorted(Path(folder).glob("*.wkt"))}
        assert gardens, f"{folder} has no .wkt file"
    metafunc.parametrize("garden", gardens.values(), ids=gardens.keys())
