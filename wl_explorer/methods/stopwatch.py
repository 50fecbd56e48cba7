"""CPU time spent on a fit, with compilation left out."""

import threading
import time
from collections.abc import Iterator
from contextlib import contextmanager
from typing import Any

from numba.core import event


class _CompilerClock(event.Listener, threading.local):
    """CPU seconds that this thread has spent compiling, or loading compiled code."""

    depth = 0
    seconds = 0.0

    def on_start(self, event: Any) -> None:
        if self.depth == 0:
            self.seconds -= time.thread_time()
        self.depth += 1

    def on_end(self, event: Any) -> None:
        self.depth -= 1
        if self.depth == 0:
            self.seconds += time.thread_time()


_compiler = _CompilerClock()
event.register("numba:compiler_lock", _compiler)


class Stopwatch:
    """Adds up the CPU time of whichever threads do the work."""

    def __init__(self) -> None:
        self.seconds = 0.0

    @contextmanager
    def running(self) -> Iterator[None]:
        """Count the time spent inside."""
        start = time.thread_time() - _compiler.seconds
        try:
            yield
        finally:
            self.seconds += time.thread_time() - _compiler.seconds - start
