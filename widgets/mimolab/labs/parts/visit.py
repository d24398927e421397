"""What a kernel knows of the visit that Voila is serving."""

from __future__ import annotations

import json
import os


def under_voila() -> bool:
    """Whether Voila started this kernel."""
    return "VOILA_KERNEL_ID" in os.environ or "VOILA_PREHEAT" in os.environ


def query() -> str:
    """The query string of the page's address. A preheated kernel waits here for its visitor."""
    if os.environ.get("VOILA_PREHEAT") == "True" and "QUERY_STRING" not in os.environ:
        os.environ.update(_request())
    return os.environ.get("QUERY_STRING", "") if under_voila() else ""


def _request() -> dict[str, str]:
    """As `voila.utils.wait_for_request`, whose imports cost a kernel 40 MB and over a second."""
    from websockets.sync.client import connect

    get = os.environ.get
    server = f"{get('VOILA_APP_IP', '127.0.0.1')}:{get('VOILA_APP_PORT')}"
    prefix = get("VOILA_WS_BASE_URL") or get("VOILA_SERVER_URL", "/")
    path = f"{prefix}voila/query/{get('VOILA_KERNEL_ID')}"
    address = f"{get('VOILA_WS_PROTOCOL', 'ws')}://{server}{path}"
    try:
        # The kernel asks its own server, never a web proxy, and that may be busy filling its pool.
        with connect(address, proxy=None, open_timeout=120, ping_interval=None) as socket:
            return dict(json.loads(socket.recv()))
    except OSError:
        return {}  # The gallery then opens at its first lab.
