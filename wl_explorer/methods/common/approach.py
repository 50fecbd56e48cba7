"""Newton's steps to the posterior's peak, for a model that is too large to explore.

They start at the pseudo-likelihood estimate. A simulation gives each step's gradient, s − E[S],
and its curvature, Var[S]. A θ at which the model falls into a trap is taken back half way.
"""

from typing import TYPE_CHECKING

import numpy as np

from wl_explorer.core.compiled.workspace import Array
from wl_explorer.core.exact.maximum import Local, Maximum, inverse

if TYPE_CHECKING:
    from wl_explorer.methods.common.pilot import Pilot

_MOST_STEPS, _MOST_FALLS = 40, 8
_SHORTEST, _LONGEST = 60, 300  # sweeps in a simulation, for each of at least five components


def approach(pilot: "Pilot", with_prior: bool = True) -> Maximum:
    """The peak and its spread. If the steps keep falling into traps, the pilot is told so."""
    problem = pilot.problem
    assert problem.conditionals
    if with_prior and (exact := problem.posterior_mode()):
        return exact._replace(theta=exact.theta.clip(problem.lower, problem.upper))
    found, conditionals, good = problem.pseudo_maximum(), problem.conditionals(), problem.easy_theta
    theta, size = found.theta if found else good, max(len(good), 5)
    length, reach, falls, last = _SHORTEST, 10.0, 0, np.inf
    for _ in range(_MOST_STEPS):
        theta = theta.clip(problem.lower, problem.upper)
        rough = conditionals.information(theta)
        if (local := _simulated(pilot, theta, length * size)) is None:
            if (falls := falls + 1) == _MOST_FALLS:
                break
            theta, reach = (theta + good) / 2, reach / 2
            continue
        local = local._replace(information=local.information + rough * _SHORTEST / length / 10)
        weighed = problem.prior.times(local, theta)
        covariance = inverse(weighed.information)
        step = covariance @ (weighed if with_prior else local).gradient
        step = (theta + step).clip(problem.lower, problem.upper) - theta
        distance = float(np.sqrt(step @ weighed.information @ step))
        good, theta = theta, theta + step * min(1, reach / max(distance, 1e-9))
        if distance < np.sqrt(size) and (length == _LONGEST or not with_prior):
            return Maximum(theta, covariance)
        if distance < 2 * np.sqrt(size) or distance > last:
            length = min(3 * length, _LONGEST)
        reach, last = reach * (1.5 if distance > reach else 1), distance
    pilot.is_trapped = falls > 0
    return Maximum(good, inverse(problem.prior.times(Local(0, 0 * good, rough), good).information))


def _simulated(pilot: "Pilot", theta: Array, sweeps: int) -> Local | None:
    """The log-likelihood's slope and curvature, unless θ is trapped."""
    problem = pilot.problem
    if problem.traps and problem.traps.rules_out(theta):
        return None
    series = pilot.statistics(theta, sweeps)[sweeps // 5 :]
    if pilot.has_fallen:
        return None
    held = pilot.held(theta, sweeps // 4)
    spread = np.atleast_2d(np.cov(series.T))
    if len(held) > 1:  # the unseen data carry no information, but noise must not take away all
        lost = np.atleast_2d(np.cov(held.T))
        share = np.linalg.eigvals(inverse(spread) @ lost).real.max()
        spread -= lost * min(1, 0.9 / max(share, 1e-9))
    return Local(0.0, held.mean(axis=0) - series.mean(axis=0), spread)
