"""A connection between a page and its kernel that holds no message back.

Jupyter's servers leave Nagle's algorithm on. A kernel answers in several small messages, so all but
the first wait about 40 ms for the browser's acknowledgement, which is longer than a step takes.
"""

from __future__ import annotations

from typing import Any

from jupyter_server.services.kernels.connection.channels import ZMQChannelsWebsocketConnection


class PromptConnection(ZMQChannelsWebsocketConnection):
    """For the setting `kernel_websocket_connection_class` of Voila or of a Jupyter server."""

    def connect(self) -> Any:
        self.websocket_handler.set_nodelay(True)
        return super().connect()
