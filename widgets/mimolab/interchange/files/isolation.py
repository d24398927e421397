"""Other people's readers, run in a child process where a crash or a runaway harms nothing."""

from __future__ import annotations

import json
import os
import subprocess
import sys
import time
from contextlib import suppress
from pathlib import Path
from tempfile import TemporaryDirectory
from typing import Any, Literal

from ...core.algebra.checkpoints import checkpoint
from ...core.algebra.errors import InputError
from ..limits import FILE_SECONDS, MAX_CHARACTERS, MAX_SIDE

_CHILD = Path(__file__).with_name("child.py")
# Threads would reserve address space, which the child limits. HDF5 is to load no plug-ins.
_SETTINGS = {"OPENBLAS_NUM_THREADS": "1", "OMP_NUM_THREADS": "1", "HDF5_PLUGIN_PRELOAD": "::"}


def _wait_for(child: subprocess.Popen[bytes]) -> None:
    deadline = time.monotonic() + FILE_SECONDS
    while child.poll() is None:
        checkpoint()
        if time.monotonic() > deadline:
            raise InputError(f"reading it took over {FILE_SECONDS} s; save just the plant")
        with suppress(subprocess.TimeoutExpired):
            child.wait(0.2)


def ask_library(reader: Literal["matlab", "workbook"], data: bytes, *names: str) -> Any:
    """What one of the readers in child.py makes of a file, as plain data."""
    with TemporaryDirectory() as folder:
        file, answer = Path(folder, "file"), Path(folder, "answer")
        file.write_bytes(data)
        limits = {"side": MAX_SIDE, "entries": MAX_CHARACTERS // 2, "seconds": FILE_SECONDS}
        Path(folder, "request").write_text(json.dumps({"reader": reader, "names": names, **limits}))
        quiet = subprocess.DEVNULL
        with subprocess.Popen(
            [sys.executable, "-P", str(_CHILD), folder],
            stdin=quiet,
            stdout=quiet,
            stderr=quiet,
            env=os.environ | _SETTINGS,
        ) as child:
            try:
                _wait_for(child)
            finally:
                child.kill()
        if child.returncode or not answer.exists():
            raise InputError("the file is damaged, or it holds too much")
        found = json.loads(answer.read_text())
    if "refusal" in found:
        raise InputError(found["refusal"])
    return found["content"]
