"""What a method may do only while a live view steps it.

It keeps the Z that it has learnt when the data change, and it takes its pilot run from any other
view that had the same data and settings. In a program, neither happens: other data restart the
run, and every fit pays for its own pilot.
"""

from collections.abc import Iterator
from contextlib import contextmanager
from contextvars import ContextVar

from wl_explorer.core.memo import Memo

OPENINGS = Memo(32)  # runs at iteration 0
WORTH_KEEPING = 0.03  # CPU seconds that an opening must have taken

_watched = ContextVar("watched", default=False)
is_watched = _watched.get


@contextmanager
def watched() -> Iterator[None]:
    """Inside, on this thread, methods are being stepped by a live view."""
    token = _watched.set(True)
    try:
        yield
    finally:
        _watched.reset(token)
