"""How often each live view may tick and paint, given that all of them share one event loop."""

import sys
import time
from collections.abc import Iterator
from contextlib import contextmanager

from wl_explorer.live.pool import POOL

FASTEST_TICK = 30  # milliseconds
_SLOWEST_TICK = 240
_PAINTING_SHARE = 0.25  # of the loop's time; the rest is for clicks, newcomers and the workers' GIL
CROWDED = 0.3  # the gap between frames, in seconds, from which the loop needs a core of its own
_BREATH = 0.2  # seconds between one build and the next, in which clicks get their answers
_SELDOM = 0.02  # seconds for which a build keeps the GIL from a worker
_FORGOTTEN = 10.0  # seconds after its last tick at which a view no longer counts


class Pace:
    """Gives every view that is running the same number of frames a second."""

    def __init__(self) -> None:
        self._seen: dict[int, float] = {}
        self._built_at = 0.0
        self._builders = 0
        self._usual_switching = 0.0
        self._cost = 0.015  # a running mean of the CPU seconds that a frame takes

    def join(self, view: object) -> None:
        """Count a view as running, for the next few seconds."""
        self._seen[id(view)] = time.monotonic()

    def leave(self, view: object) -> None:
        """Stop counting it."""
        self._seen.pop(id(view), None)

    def painted(self, seconds: float) -> None:
        """Record a frame's cost. One that builds its plots is no guide to the next."""
        self._cost += 0.05 * (min(seconds, 3 * self._cost) - self._cost)

    @contextmanager
    def building(self) -> Iterator[None]:
        """Build a page or its plots. Others wait for the loop, so the workers must not slow it."""
        if not self._builders:
            self._usual_switching = sys.getswitchinterval()
            sys.setswitchinterval(_SELDOM)
        self._builders += 1
        POOL.ease()
        try:
            yield
        finally:
            self._builders -= 1
            self._built_at = time.monotonic()
            if not self._builders:
                sys.setswitchinterval(self._usual_switching)

    def may_build(self) -> bool:
        """Whether the others have had the loop since the last build."""
        return not self._builders and time.monotonic() - self._built_at > _BREATH

    def gap(self) -> float:
        """The least seconds between one view's frames. A lone view has no limit."""
        since = time.monotonic() - _FORGOTTEN
        others = sum(seen > since for seen in [*self._seen.values()]) - 1
        return max(others, 0) * self._cost / _PAINTING_SHARE


def tick_period(gap: float) -> int:
    """Milliseconds, in doublings, since each change of period restarts a view's clock."""
    period = FASTEST_TICK
    while period < min(1000 * gap / 6, _SLOWEST_TICK):
        period *= 2
    return period


PACE = Pace()
