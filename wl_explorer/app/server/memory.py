"""Give back to the system the memory of visitors who have left."""

import ctypes
import gc
import sys
import time
from typing import Any

from panel.io import document
from tornado.ioloop import PeriodicCallback

_M_ARENA_MAX = -8
_PERIOD = 3000  # milliseconds
_PATIENCE = 120.0  # seconds for which discarded pages may wait while the room is in use


class Janitor:
    """A full collection stops every page for up to a second, so in a busy room it is rare."""

    def __init__(self, server: Any) -> None:
        self._server = server
        self._pages: set[str] = set()
        self._wanted_since: float | None = None
        _glibc("mallopt", _M_ARENA_MAX, 1)  # a heap for each thread could not be trimmed fully
        gc.set_threshold(10_000)  # a page is some 40,000 objects, and nearly all of them last
        document._garbage_collect = lambda: None  # Panel would collect after every departure
        server.io_loop.add_callback(PeriodicCallback(self._tidy, _PERIOD).start)

    def _tidy(self) -> None:
        before, self._pages = self._pages, {page.id for page in self._server.get_sessions("/")}
        if before - self._pages:  # collect on a later round, when their jobs have ended
            self._wanted_since = self._wanted_since or time.monotonic()
        elif self._wanted_since and (
            not self._pages or time.monotonic() - self._wanted_since > _PATIENCE
        ):
            self._wanted_since = None
            gc.collect()
            _glibc("malloc_trim", 0)  # it keeps freed memory unless it is asked


def _glibc(function: str, *arguments: int) -> None:
    if sys.platform == "linux" and (call := getattr(ctypes.CDLL(None), function, None)):
        call(*arguments)
