"""Adaptive random-walk Metropolis for θ.

The proposal is uniform and reflected at the prior's edges, or Gaussian in one block with a
covariance fitted to the draws. Either way its scale is steered toward 30% acceptance, by steps that
shrink so that the adaptation dies away.

A share of the proposals may instead be leaps: independent draws from a t distribution fitted
to the draws. In several dimensions one accepted leap is worth a dozen steps.
"""

import math
from typing import NamedTuple

import numpy as np

from wl_explorer.core.compiled.energy import LINEAR, call
from wl_explorer.core.compiled.jit import inner_jit
from wl_explorer.core.compiled.vector_math import whitened_distance
from wl_explorer.core.compiled.workspace import Array
from wl_explorer.core.priors import Prior

TARGET_ACCEPTANCE = 0.3
LEAP_SHARE = 0.75
_TAILS = 4.0  # degrees of freedom of the leaps
LOG_SCALE, STEPS, ACCEPTED, LEAPT, _SCRATCH = range(5)


class Walk(NamedTuple):
    """The chain's position and its proposal."""

    theta: Array
    proposed: Array  # after a step, the one of the two points that was left
    shape: Array  # a lower-triangular root of the proposal's covariance, with determinant 1
    tuning: Array  # LOG_SCALE, STEPS, ACCEPTED, and whether the last proposal LEAPT
    prior: Prior
    energy: int
    gaussian: bool
    acceptance: float  # the rate to steer toward, or 0 to leave the scale alone
    leap_share: float = 0.0
    centre: Array = np.zeros(0)  # of the leaps
    roots: Array = np.zeros((0, 0, 0))  # a lower-triangular root of their scale, and its inverse


def new_walk(
    theta: Array,
    scale: float,
    prior: Prior,
    energy: int,
    gaussian: bool,
    acceptance: float = TARGET_ACCEPTANCE,
) -> Walk:
    """A chain at ``theta`` whose first steps are about ``scale`` long."""
    tuning, shape = np.array([math.log(scale), 0.0, 0.0, 0.0, 0.0]), np.eye(len(theta))
    return Walk(theta.copy(), theta.copy(), shape, tuning, prior, energy, gaussian, acceptance)


def give_spread(walk: Walk, covariance: Array, length: float) -> None:
    """Make a Gaussian proposal's covariance ``length``² times this one."""
    root = root_of(covariance)
    walk.shape[:] = unit_root(covariance)
    walk.tuning[LOG_SCALE] = math.log(length * root[0, 0] / walk.shape[0, 0])


def with_leaps(walk: Walk, points: Array, share: float) -> Walk:
    """The same chain, with this share of leaps, which at first have the spread of ``points``."""
    size = len(walk.theta)
    walk = walk._replace(leap_share=share, centre=np.zeros(size), roots=np.zeros((2, size, size)))
    _fit_leaps(walk, points)
    return walk


def _fit_leaps(walk: Walk, points: Array) -> None:
    root = root_of(np.cov(points.T))
    walk.centre[:], walk.roots[:] = points.mean(axis=0), (root, np.linalg.inv(root))


def fit_shape(walk: Walk, draws: Array) -> None:
    """Give the proposal the shape of ``draws``, once they have moved enough to have one."""
    size = len(walk.theta)
    if np.count_nonzero(np.diff(draws[:, 0])) > 10 * size:
        covariance = np.atleast_2d(np.cov(draws.T))
        walk.shape[:] = unit_root(covariance if walk.gaussian else np.diag(np.diag(covariance)))
        if walk.leap_share:
            _fit_leaps(walk, draws)


def unit_root(covariance: Array) -> Array:
    """A covariance's Cholesky factor, scaled to determinant 1."""
    root = root_of(covariance)
    return root / np.exp(np.log(np.diag(root)).mean())


def root_of(covariance: Array) -> Array:
    """The Cholesky factor, with a ridge so that a singular covariance has one too."""
    covariance = np.atleast_2d(covariance)
    variances = np.diag(covariance)  # which may differ by any factor, as θ's units do
    ridge = np.where(variances > 0, 1e-6 * variances, 1e-12 * variances.sum() + 1e-30)
    return np.linalg.cholesky(covariance + np.diag(ridge))


@inner_jit
def propose(walk: Walk, rng: np.random.Generator) -> float:
    """Fill ``walk.proposed``. Return the log of the prior's and the proposal's ratios."""
    leap = walk.leap_share > 0 and rng.random() < walk.leap_share
    walk.tuning[LEAPT] = leap
    lower, upper, mean, precision = walk.prior
    log_ratio, scale = 0.0, math.exp(walk.tuning[LOG_SCALE])
    if leap:
        stretch = math.sqrt(_TAILS / 2 / rng.standard_gamma(_TAILS / 2))
        _jump(walk.proposed, walk.centre, stretch, walk.roots[0], rng)
        log_ratio = _log_leap_density(walk, walk.theta) - _log_leap_density(walk, walk.proposed)
    elif walk.gaussian:
        _jump(walk.proposed, walk.theta, scale, walk.shape, rng)
    else:
        for k in range(walk.theta.size):
            moved = walk.theta[k] + scale * walk.shape[k, k] * (2.0 * rng.random() - 1.0)
            span = upper[k] - lower[k]
            walk.proposed[k] = upper[k] - abs((moved - lower[k]) % (2.0 * span) - span)
    for k in range(walk.theta.size):
        new, old = walk.proposed[k], walk.theta[k]
        if not lower[k] <= new <= upper[k]:
            return -np.inf
        log_ratio -= precision[k] * (new - old) * ((new + old) / 2 - mean[k])
    return log_ratio


@inner_jit
def _jump(out: Array, start: Array, scale: float, root: Array, rng: np.random.Generator) -> None:
    for k in range(out.size):
        out[k] = start[k]
    for k in range(out.size):
        jump = scale * rng.standard_normal()
        for j in range(k, out.size):
            out[j] += root[j, k] * jump


@inner_jit
def _log_leap_density(walk: Walk, theta: Array) -> float:
    squares = whitened_distance(walk.roots[1], theta, walk.centre) ** 2
    return -(_TAILS + theta.size) / 2 * math.log1p(squares / _TAILS)


@inner_jit
def decide(walk: Walk, log_ratio: float, rng: np.random.Generator) -> bool:
    """Accept the proposal with probability min(1, exp(log_ratio)), and adapt its scale."""
    chance = math.exp(min(log_ratio, 0.0))
    accepted = rng.random() < chance
    if accepted:
        for k in range(walk.theta.size):
            walk.theta[k], walk.proposed[k] = walk.proposed[k], walk.theta[k]
    tuning = walk.tuning
    tuning[STEPS] += 1
    tuning[ACCEPTED] += accepted
    if walk.acceptance > 0 and not tuning[LEAPT]:
        tuning[LOG_SCALE] += (chance - walk.acceptance) / tuning[STEPS] ** 0.6
    # A posterior nearly as wide as the prior accepts over 30% at any scale.
    widest = 2.0 * (walk.prior.upper[0] - walk.prior.lower[0]) / walk.shape[0, 0]
    tuning[LOG_SCALE] = min(tuning[LOG_SCALE], math.log(widest))
    return accepted


@inner_jit
def tilt(walk: Walk, statistics: Array, theta: Array) -> float:
    """E(x, θ′) − E(x, θ) at the proposal θ′, which for most models is (θ′ − θ) · S(x)."""
    total = 0.0
    if walk.energy == LINEAR:
        for k in range(theta.size):
            total += (walk.proposed[k] - theta[k]) * statistics[k]
    else:
        out = walk.tuning[_SCRATCH:]
        for sign, point in (1.0, walk.proposed), (-1.0, theta):
            call(walk.energy, statistics, 1, 1, point, 1, out)
            total += sign * out[0]
    return total
