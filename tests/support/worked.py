"""Problems with confirmed answers, most of them from the five texts."""

import json
from pathlib import Path

import pytest

_CASES = json.loads(Path(__file__).with_name("worked_examples.json").read_text("utf-8"))


def worked(task, area=None):
    """Run a test on each case of a task, passing its `given` and `expect`."""
    cases = [c for c in _CASES if c["task"] == task and area in (None, c["area"])]
    assert cases, f"there are no cases of {task}"
    return pytest.mark.parametrize(
        ("given", "expect"), [pytest.param(c["given"], c["expect"], id=c["source"]) for c in cases]
    )
