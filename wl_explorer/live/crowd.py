"""How often each live view may paint, and for how long it may sample, when many share a server."""

import time

from wl_explorer.live.pool import POOL

FASTEST_TICK, _SLOWEST_TICK = 20, 320  # milliseconds
_SHORTEST_GAP = 0.055  # seconds between a lone view's frames
_PAINTING_SHARE = 0.5  # of the GIL; the rest is for clicks, newcomers and the sampling's Python
_SENDING = 1.6  # a frame's whole cost, over that of making it
_CROWDED = 8  # views, from which the event loop needs a core of its own
_FORGOTTEN = 10.0  # seconds after its last tick at which a view no longer counts


class Crowd:
    """Gives every view that is running the same number of frames a second."""

    def __init__(self) -> None:
        self._seen: dict[int, float] = {}
        self._swept = 0.0
        self._cost = 0.003  # a running mean of the CPU seconds that making a frame takes

    def join(self, view: object) -> None:
        """Count a view as running, for the next few seconds."""
        now = self._seen[id(view)] = time.monotonic()
        if now - self._swept > _FORGOTTEN:
            self._swept = now
            self._seen = {k: seen for k, seen in [*self._seen.items()] if now - seen < _FORGOTTEN}
        if len(self._seen) >= _CROWDED:
            POOL.ease()

    def leave(self, view: object) -> None:
        """Stop counting it."""
        self._seen.pop(id(view), None)

    def made_a_frame(self, seconds: float) -> None:
        """Record its cost. A very dear one built its figures, and is no guide to the next."""
        self._cost += 0.02 * (min(seconds, 0.02) - self._cost)

    def gap(self) -> float:
        """The least seconds between one view's frames."""
        return max(len(self._seen) * self._cost * _SENDING / _PAINTING_SHARE, _SHORTEST_GAP)

    def turn(self) -> float:
        """The most seconds of sampling between two frames, so that all get theirs in time."""
        return min(max(0.2 / max(len(self._seen), 1), 0.006), 0.1)

    def tick_period(self) -> int:
        """Milliseconds, in doublings, since each change of period restarts a view's clock."""
        period = FASTEST_TICK
        while period < min(1000 * self.gap() / 4, _SLOWEST_TICK):
            period *= 2
        return period


CROWD = Crowd()
