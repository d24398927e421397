"""How Voila serves the gallery."""

from __future__ import annotations

import os
import socket
from pathlib import Path
from typing import Any

LOOPBACK = "127.0.0.1"

# A voila.py or voila.json in the working folder overrides these.
DEFAULTS: dict[str, dict[str, Any]] = {
    "VoilaConfiguration": {"template": "mimolab", "preheat_kernel": True},
    # The next kernel starts once the page that took the last one has been drawn.
    "VoilaKernelManager": {"fill_delay": 3},
    # A kernel outlives a tab that lost its connection, unless it is culled.
    "MappingKernelManager": {"cull_idle_timeout": 600, "cull_interval": 60},
}


def prepare_environment() -> None:
    """Let a server that starts from here find the page template, in any kind of installation."""
    folders = [str(Path(__file__).parent / "share"), os.environ.get("JUPYTER_PATH")]
    os.environ["JUPYTER_PATH"] = os.pathsep.join(filter(None, folders))
    # The matrices are small, so more threads would only take time from other kernels.
    os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")


def free_port(preferred: int) -> int:
    """This port if it is free, and otherwise any that is."""
    try:
        probe = socket.create_server((LOOPBACK, preferred))
    except OSError:
        probe = socket.create_server((LOOPBACK, 0))
    with probe:
        return int(probe.getsockname()[1])


def serve(notebook: Path, port: int | None, theme: str, open_browser: bool) -> None:
    """Serve a notebook on loopback, until interrupted."""
    from traitlets.config import Config
    from voila.app import Voila

    prepare_environment()
    arguments = [
        str(notebook),
        f"--Voila.ip={LOOPBACK}",
        # A preheated kernel is told the port before Voila binds it, so Voila must not move on.
        f"--port={port or free_port(8866)}",
        "--Voila.port_retries=0",
        f"--Voila.open_browser={open_browser}",
        f"--theme={theme}",
    ]
    Voila.launch_instance(arguments, config=Config(DEFAULTS))
