"""CPU time spent on a fit, with compilation left out."""

import sys
import threading
import time
from collections import Counter
from collections.abc import Iterator
from contextlib import contextmanager
from typing import Any

from numba.core import event

from wl_explorer.core.one_core import one_core

_TICK = 1 / 64 if sys.platform == "win32" else 0.0  # the seconds by which the CPU clock moves


class _CompilerClock(event.Listener):
    """CPU seconds that each thread has spent compiling, or loading compiled code."""

    def __init__(self) -> None:
        self.depths: Counter[int] = Counter()
        self._mine = threading.local()

    @property
    def seconds(self) -> float:
        return getattr(self._mine, "seconds", 0.0)

    def on_start(self, event: Any) -> None:
        self.depths[threading.get_ident()] += 1
        if self.depths[threading.get_ident()] == 1:
            self._mine.seconds = self.seconds - time.thread_time()

    def on_end(self, event: Any) -> None:
        self.depths[threading.get_ident()] -= 1
        if self.depths[threading.get_ident()] == 0:
            del self.depths[threading.get_ident()]
            self._mine.seconds = self.seconds + time.thread_time()


_compiler = _CompilerClock()
event.register("numba:compiler_lock", _compiler)


@contextmanager
def not_counted() -> Iterator[None]:
    """For a slow import in the middle of a fit."""
    start = time.thread_time() - _compiler.seconds
    try:
        yield
    finally:
        _compiler._mine.seconds = time.thread_time() - start


def compiling() -> bool:
    """Whether any thread is compiling now."""
    return bool(_compiler.depths)


class Stopwatch:
    """Adds up the CPU time of whichever threads do the work."""

    def __init__(self) -> None:
        self.seconds = 0.0

    @contextmanager
    def running(self) -> Iterator[None]:
        """Count the time spent inside. Within a tick of the CPU clock, the wall's decides."""
        start, began = time.thread_time() - _compiler.seconds, time.perf_counter()
        try:
            with one_core():  # so that this thread's time is all of it
                yield
        finally:
            used = max(time.thread_time() - _compiler.seconds - start, 0.0)
            self.seconds += min(used + _TICK, time.perf_counter() - began)
