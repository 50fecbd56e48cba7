"""How long the walker gathers samples before θ's draws begin, when pooling replaces the stages.

The pooled estimate solves for log Z at the particles, so c need not be learnt to the last digit.
After one flat histogram c is set to that solution, and the walker goes on alone, in legs, until the
estimate is precise enough, covers the posterior, and has samples from every particle.
"""

import numpy as np

from wl_explorer.core.compiled.workspace import Array
from wl_explorer.methods.wang_landau.estimate import Estimate
from wl_explorer.methods.wang_landau.precision import measure
from wl_explorer.methods.wang_landau.verdict import MOST_UNCOVERED

FIRST_VISITS = 100  # to each particle on average, in the first leg
_SHARE_OF_VARIANCE = 0.85  # of the goal, that log Z may have before the draws add their samples
_LEAST_VISITS = 0.25  # of an even share
_LONGEST = 60  # times the first leg, after which the draws begin regardless


def next_leg(estimate: Estimate, draws: Array, goal: float, gathered: int, first: int) -> int:
    """The iterations still wanted, judged at the burn-in's draws. 0 if there are enough."""
    precision, visits = measure(draws, estimate, 1.0), estimate.samples.visits
    shortfall = (precision.in_sds(precision.log_z_error) / goal) ** 2 / _SHARE_OF_VARIANCE
    if precision.uncovered > MOST_UNCOVERED or visits.min() < _LEAST_VISITS * visits.mean():
        shortfall = max(shortfall, 2.0)
    if shortfall <= 1 or gathered > _LONGEST * first:
        return 0
    return int(gathered * np.clip(shortfall - 1, 0.25, 2))
