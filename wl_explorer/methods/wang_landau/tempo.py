"""A pace made for watching: about 20 seconds from c = 0 to the verdict. It changes no draw.

Nobody knows beforehand how long a stage will be. So each starts slowly and speeds up exponentially,
which makes its time on screen grow only with the logarithm of its length.
"""

import math
from collections.abc import Callable

from wl_explorer.methods.wang_landau.run import WangLandauRun
from wl_explorer.methods.wang_landau.sampler import WangLandau

_SINGLE_MOVES, _SINGLE_RATE = 10, 4.0  # the first iterations, and how many of them in a second
# Seconds in which the pace grows by a factor of e.
_FIRST_STAGE, _LATER_STAGES, _DRAWS, _DRAWS_AGAIN = 0.8, 0.11, 0.7, 0.15
_RESTS = (1.0, 0.5, 0.25)  # seconds for which the first, second and later flat histograms stay
_SLICE = 0.002  # nominal seconds of work between looks at whether to stop


class Tempo:
    """Turns seconds on screen into iterations."""

    def __init__(self) -> None:
        self._credit = 0.0  # the fraction of an iteration that was due and not made
        self._rested = 0.0  # seconds for which the last flat histogram has been on show

    def play(self, sampler: WangLandau, seconds: float, stop: Callable[[], bool]) -> None:
        """Make the iterations of these seconds, but end at a flat histogram or on ``stop()``."""
        run = sampler.current_run()
        stage = len(run.stage_starts)
        if stage > 1 and run.iteration == run.stage_starts[-1]:
            self._rested += seconds
            if self._rested < _RESTS[min(stage - 2, 2)]:
                return
        due, self._credit = divmod(self._credit + _due(run, seconds, sampler.kept_z), 1)
        self._rested, end = 0.0, run.iteration + int(due)
        while run.iteration < end and run.faults is None and len(run.stage_starts) == stage:
            most = min(end - run.iteration, run.iterations_in(_SLICE / sampler.slowness))
            sampler.advance_run(run, most, one_leg=True)
            if stop():
                break


def _due(run: WangLandauRun, seconds: float, kept_z: bool) -> float:
    if run.theta:
        done, growth = (run.theta.steps + 300) * run.settings.thin, _DRAWS
        growth = _DRAWS_AGAIN if kept_z else growth
    elif len(run.stage_starts) > 1:
        done, growth = run.iteration - run.stage_starts[-1] + 10 * run.settings.d, _LATER_STAGES
    elif run.iteration >= _SINGLE_MOVES:
        done, growth = run.iteration, _FIRST_STAGE
    else:
        return _SINGLE_RATE * seconds
    return done * math.expm1(seconds / growth)
