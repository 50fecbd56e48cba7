"""How often each live view may paint, and for how long it may sample, when many share a server."""

import math
import time

from wl_explorer.core.pool import POOL

_SHORTEST_GAP = 0.07  # seconds between a lone view's frames
_PAINTING_SHARE = 0.75  # of the GIL; the rest is for clicks, newcomers and the sampling's Python
_SENDING = 1.6  # a frame's whole cost, over that of making it
_ARRIVING = 1.6  # a newcomer's whole cost, over that of building the page
_RUSH = 5.0  # seconds over which newcomers' costs are averaged
_LEAST_SHARE = 0.15  # that is left for painting, however many arrive
_CROWDED = 8  # views, from which studies must wait
_FORGOTTEN = 10.0  # seconds after its last tick at which a view no longer counts


class Crowd:
    """Gives every view that is running the same number of frames a second."""

    def __init__(self) -> None:
        self._seen: dict[int, float] = {}
        self._swept, self._gap = 0.0, _SHORTEST_GAP
        self._cost = 0.003  # a running mean of the CPU seconds that making a frame takes
        self._arrivals = 0.0, 0.0  # their share of the GIL, and when that was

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

    def built_a_page(self, seconds: float) -> None:
        """Record its cost. While a class comes in, frames give way so that clicks are answered."""
        self._arrivals = self._newcomers() + _ARRIVING * min(seconds, 0.5) / _RUSH, time.monotonic()

    def _newcomers(self) -> float:
        share, then = self._arrivals
        return share * math.exp((then - time.monotonic()) / _RUSH)

    def gap(self) -> float:
        """Seconds between one view's frames. It moves in steps, since each restarts every clock."""
        share = max(_PAINTING_SHARE - self._newcomers(), _LEAST_SHARE)
        wanted = len(self._seen) * self._cost * _SENDING / share
        if not 0.8 < wanted / self._gap < 1.2:
            self._gap = max(wanted, _SHORTEST_GAP)
        return self._gap

    def turn(self) -> float:
        """The most seconds of sampling between two frames, so that all get theirs in time."""
        return max(0.125 / max(len(self._seen), 1), 0.005)


CROWD = Crowd()
