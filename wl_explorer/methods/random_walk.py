"""Adaptive random-walk Metropolis for θ, under a uniform prior on a box.

The proposal is uniform and reflected at the prior's edges, or Gaussian in one block with a
covariance fitted to the draws. Either way its scale is steered toward 30% acceptance, by steps that
shrink so that the adaptation dies away.
"""

import math
from typing import NamedTuple

import numpy as np

from wl_explorer.kernels.jit import lean_jit
from wl_explorer.kernels.workspace import Array

TARGET_ACCEPTANCE = 0.3
_TAILS = 4.0  # degrees of freedom of the independent proposal
LOG_SCALE, STEPS, ACCEPTED = range(3)


class Walk(NamedTuple):
    """The chain's position and its proposal."""

    theta: Array
    proposed: Array
    shape: Array  # a lower-triangular root of the proposal's covariance, with determinant 1
    tuning: Array  # LOG_SCALE, STEPS, ACCEPTED
    lower: Array
    upper: Array
    gaussian: bool
    acceptance: float  # the rate to steer toward, or 0 to leave the scale alone


def new_walk(
    theta: Array,
    scale: float,
    lower: Array,
    upper: Array,
    gaussian: bool,
    acceptance: float = TARGET_ACCEPTANCE,
) -> Walk:
    """A chain at ``theta`` whose first steps are about ``scale`` long."""
    tuning = np.array([math.log(scale), 0.0, 0.0])
    return Walk(
        theta.copy(), theta.copy(), np.eye(len(theta)), tuning, lower, upper, gaussian, acceptance
    )


def fit_shape(walk: Walk, draws: Array) -> None:
    """Give the proposal the shape of ``draws``, once they have moved enough to have one."""
    size = len(walk.theta)
    if size > 1 and np.count_nonzero(np.diff(draws[:, 0])) > 10 * size:
        covariance = np.cov(draws.T)
        walk.shape[:] = unit_root(covariance if walk.gaussian else np.diag(np.diag(covariance)))


def unit_root(covariance: Array) -> Array:
    """A covariance's Cholesky factor, scaled to determinant 1. It tolerates a singular one."""
    covariance = np.atleast_2d(covariance)
    ridge = 1e-6 * np.diag(covariance) + 1e-12 * np.trace(covariance) + 1e-30
    root = np.linalg.cholesky(covariance + np.diag(ridge))
    return root / np.exp(np.log(np.diag(root)).mean())


@lean_jit
def propose(walk: Walk, rng: np.random.Generator) -> bool:
    """Fill ``walk.proposed``. Return whether the prior allows it."""
    scale, size = math.exp(walk.tuning[LOG_SCALE]), walk.theta.size
    for k in range(size):
        walk.proposed[k] = walk.theta[k]
    allowed = True
    for k in range(size):
        if walk.gaussian:
            jump = scale * rng.standard_normal()
            for j in range(k, size):
                walk.proposed[j] += walk.shape[j, k] * jump
            allowed &= walk.lower[k] < walk.proposed[k] < walk.upper[k]
        else:
            moved = walk.theta[k] + scale * walk.shape[k, k] * (2.0 * rng.random() - 1.0)
            span = walk.upper[k] - walk.lower[k]
            walk.proposed[k] = walk.upper[k] - abs((moved - walk.lower[k]) % (2.0 * span) - span)
    return allowed


@lean_jit
def propose_afresh(walk: Walk, centre: Array, rng: np.random.Generator) -> tuple[bool, float]:
    """Propose from a t distribution about ``centre``, wherever the chain is.

    Return whether the prior allows it, and the log of its density over that at the centre.
    """
    stretch, size = (_TAILS / 2 / rng.standard_gamma(_TAILS / 2)) ** 0.5, walk.theta.size
    for k in range(size):
        walk.proposed[k] = centre[k]
    allowed, squares = True, 0.0
    for k in range(size):
        jump = stretch * rng.standard_normal()
        squares += jump**2
        for j in range(k, size):
            walk.proposed[j] += math.exp(walk.tuning[LOG_SCALE]) * walk.shape[j, k] * jump
        allowed &= walk.lower[k] < walk.proposed[k] < walk.upper[k]
    return allowed, -(_TAILS + size) / 2 * math.log1p(squares / _TAILS)


@lean_jit
def decide(walk: Walk, log_ratio: float, rng: np.random.Generator) -> bool:
    """Accept the proposal with probability min(1, exp(log_ratio)), and adapt its scale."""
    chance = math.exp(min(log_ratio, 0.0))
    accepted = rng.random() < chance
    if accepted:
        for k in range(walk.theta.size):
            walk.theta[k] = walk.proposed[k]
    tuning = walk.tuning
    tuning[STEPS] += 1
    tuning[ACCEPTED] += accepted
    if walk.acceptance > 0:
        tuning[LOG_SCALE] += (chance - walk.acceptance) / tuning[STEPS] ** 0.6
    # A posterior nearly as wide as the prior accepts over 30% at any scale.
    tuning[LOG_SCALE] = min(tuning[LOG_SCALE], math.log(2.0 * (walk.upper[0] - walk.lower[0])))
    return accepted


@lean_jit
def tilt(walk: Walk, statistics: Array) -> float:
    """(θ′ − θ) · statistics."""
    total = 0.0
    for k in range(walk.theta.size):
        total += (walk.proposed[k] - walk.theta[k]) * statistics[k]
    return total
