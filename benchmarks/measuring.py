"""The yardstick, and the rows of the report."""

import statistics
import time
from collections.abc import Callable
from typing import Any, NamedTuple

from mcising._core import IsingSimulation

SIDE, THETA = 64, 0.4


class Row(NamedTuple):
    """One figure. Its targets are in the same unit as its value."""

    work: str
    value: float
    unit: str
    reach: float | None = None
    push: float | None = None
    note: str = ""
    more_is_better: bool = False
    sound: bool = True  # whether the answer was accurate enough for its time to count

    def __str__(self) -> str:
        def meets(target: float | None) -> bool:
            better = target is not None and (self.value >= target) == self.more_is_better
            return self.sound and (better or self.value == target)

        verdict = "both" if meets(self.push) else "met" if meets(self.reach) else "MISSED"
        targets = ", ".join(self._show(t) for t in (self.reach, self.push) if t is not None)
        cells = self.work, self._show(self.value), targets, verdict if targets else "", self.note
        return f"| {' | '.join(cells)} |"

    def _show(self, value: float) -> str:
        if self.unit == "M" and value < 0.95:
            return f"M/{1 / value:,.0f}" if value < 0.1 else f"M/{1 / value:.2g}"
        digits = f"{value:,.0f}" if value >= 100 else f"{value:.3g}"
        return digits + (self.unit if self.unit in "×%" else f" {self.unit}")


HEADING = "| Work | Measured | Targets | Met | Detail |\n|---|---|---|---|---|"


def cpu_seconds(work: Callable[[], Any]) -> float:
    """The CPU time of one call."""
    start = time.thread_time()
    work()
    return time.thread_time() - start


def duration(seconds: float) -> str:
    """A time, in the unit that suits it."""
    unit, size = next(
        u for u in (("s", 1), ("ms", 1e-3), ("µs", 1e-6), ("ns", 0)) if seconds >= u[1]
    )
    return f"{seconds / (size or 1e-9):.3g} {unit}"


def mcising(algorithm: str, theta: float = THETA) -> Any:
    """The peer's lattice, in equilibrium."""
    lattice = IsingSimulation(SIDE, 1.0, 0.0, 0.0, 0.0, 1, algorithm)
    lattice.sweep(2000, temperature=1 / theta)
    return lattice


_yardstick = mcising("metropolis")


def m() -> float:
    """M, now: the time of one mcising Metropolis sweep."""
    return cpu_seconds(lambda: _yardstick.sweep(600, temperature=1 / THETA)) / 600


def against_m(timed: Callable[[int], float], times: int = 9) -> tuple[float, float]:
    """The median of ``timed(1)``, ``timed(2)``, …: in M, and in seconds.

    A shared machine's speed drifts, so M is taken afresh on both sides of each.
    """
    ratios, seconds, before = [], [], m()
    for number in range(1, times + 1):
        seconds.append(timed(number))
        after = m()
        ratios.append(2 * seconds[-1] / (before + after))
        before = after
    return statistics.median(ratios), statistics.median(seconds)


def each(work: Callable[[], Any], count: int) -> tuple[float, float]:
    """``against_m`` for one of the ``count`` things that ``work`` does, after a call to warm up."""
    work()
    return against_m(lambda _: cpu_seconds(work) / count)
