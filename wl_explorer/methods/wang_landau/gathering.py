"""How long the walker gathers samples before θ's draws begin, when pooling replaces the stages.

The pooled estimate solves for log Z at the particles, so c need not be learnt to the last digit.
After one flat histogram c is set to that solution, and the walker goes on alone, in legs, until the
estimate is precise enough, covers the posterior, and has samples from every particle. If the first
leg misses some particles, it was too soon, and the halving of γ goes on.
"""

from typing import TYPE_CHECKING

import numpy as np

from wl_explorer.methods.wang_landau.loop import FINAL_GAMMA, LARGEST_KEPT_GAMMA
from wl_explorer.methods.wang_landau.precision import measure
from wl_explorer.methods.wang_landau.theta_phase import ThetaPhase
from wl_explorer.methods.wang_landau.verdict import MOST_UNCOVERED

if TYPE_CHECKING:
    from wl_explorer.methods.wang_landau.run import WangLandauRun

_FIRST_VISITS = 100  # to each particle on average, in the first leg
_SHARE_OF_VARIANCE = 0.85  # of the goal, that log Z may have before the draws add their samples
_LEAST_VISITS = 0.25  # of an even share, for all but the rarest twentieth of the particles
_LONGEST = 60  # times the first leg, after which the draws begin regardless


def first_leg_end(run: "WangLandauRun") -> int:
    """The iteration at which θ's burn-in may begin."""
    return run.stage_starts[-1] + _first_leg(run)


def _first_leg(run: "WangLandauRun") -> int:
    return max(_FIRST_VISITS * len(run.walker.c), run.stage_starts[1])


def end_leg(run: "WangLandauRun", theta: ThetaPhase) -> None:
    """Pool the samples, and hand the estimate to c and to θ."""
    began = run.stage_starts[-1]
    if run.walker.samples.rows[0, 0] <= began and 2 * run.gamma > LARGEST_KEPT_GAMMA:
        run.forget_until(began)
    estimate = run.estimate()
    visits, may_halve = estimate.samples.visits, run.gamma > FINAL_GAMMA and not run.borrowed
    if may_halve and not theta.steps and (np.mean(visits == 0) > 0.02 or estimate.gap):
        run.theta, run.flat_count = None, 0
        run.walker.visits[:] = 0
        return
    theta.feed(estimate, run.gathered)
    theta.burnt_in_at = run.iteration
    plan_leg(run, theta)
    run.pool_into_c()


def plan_leg(run: "WangLandauRun", theta: ThetaPhase) -> None:
    """Have θ rest for another leg, unless there are samples enough at its burn-in's draws."""
    goal, answer = run.settings.precision, theta.answer()
    if not (theta.resting_until and goal and answer and answer.draws is not None):
        return
    precision, visits = measure(answer.draws, run.estimate(), 1.0), run.estimate().samples.visits
    shortfall = (precision.in_sds(precision.log_z_error) / goal) ** 2 / _SHARE_OF_VARIANCE
    has_room = run.gathered < 2 * len(run.walker.samples.table)  # or more would only be thinned
    if (precision.uncovered > MOST_UNCOVERED and has_room) or np.quantile(
        visits, 0.05
    ) < _LEAST_VISITS * visits.mean():
        shortfall = max(shortfall, 2.0)
    hopeless = precision.uncovered > 0.3 or run.gathered > _LONGEST * _first_leg(run)
    if shortfall > 1 and not hopeless:
        theta.resting_until = run.iteration + int(run.gathered * np.clip(shortfall - 1, 0.25, 2))
