"""Places where long work can be watched and stopped.

Making a matrix is a checkpoint, so only a long loop that makes none has to call `checkpoint`.
"""

from __future__ import annotations

from collections.abc import Callable, Iterator
from contextlib import contextmanager
from contextvars import ContextVar

_watcher: ContextVar[Callable[[], None] | None] = ContextVar("watcher", default=None)


def checkpoint() -> None:
    """Call the watcher, if there is one. It stops the work by raising."""
    if watcher := _watcher.get():
        watcher()


@contextmanager
def watched(watcher: Callable[[], None] | None) -> Iterator[None]:
    """Have every checkpoint of this thread call `watcher` meanwhile.

    >>> with watched(lambda: print("still at work")):
    ...     checkpoint()
    still at work
    """
    token = _watcher.set(watcher)
    try:
        yield
    finally:
        _watcher.reset(token)
