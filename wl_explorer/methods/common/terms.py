"""The form that every estimate of Z takes, and its evaluation in logs.

    Z(θ) = Σ_g κ_g(θ) Σ_{j in group g} exp(w_j + E(s_j, θ))

The s_j are distinct values of the statistics. The kernel estimator has a group for each particle
that has samples; the others have a single group, whose κ is 1.
"""

import math
from typing import NamedTuple

import numpy as np

from wl_explorer.core.compiled.energy import weigh
from wl_explorer.core.compiled.jit import inner_jit, jit, lean_jit
from wl_explorer.core.compiled.vector_math import exponentiate, softmax
from wl_explorer.core.compiled.workspace import Array

_NEGLIGIBLE_KAPPA = 1e-12
_BLOCK = 1024  # terms summed at a time, which stay in the fastest cache


class Terms(NamedTuple):
    """The sum's terms. Any past the last group are known exactly, and bound Z from below."""

    statistics: Array  # a column for each term
    log_weights: Array
    starts: Array  # where each group begins, and where the last one ends
    centres: Array  # each group's particle, whitened and divided by h, a row each
    whitener: Array  # does the same to θ
    energy: int
    power: float = 1.0  # of exp E


def one_group(statistics: Array, log_weights: Array, energy: int, size: int) -> Terms:
    """A plain sum over the rows of ``statistics``, for a θ of this ``size``."""
    starts, centres = np.array([0, len(log_weights)], np.int64), np.zeros((1, size))
    return Terms(statistics.T.copy(), log_weights, starts, centres, np.eye(size), energy)


@jit
def new_scratch(terms: Terms) -> Array:
    """Working space for ``log_z_at``, and for one θ more."""
    return np.empty(_BLOCK + sum(terms.centres.shape))


def log_z(terms: Terms, points: Array) -> Array:
    """The estimate at each row of ``points``."""
    values = np.empty(len(points))
    _fill(terms, np.array(points, float, order="C"), new_scratch(terms), values)
    return values


def support(terms: Terms, counts: Array, points: Array) -> Array:
    """The effective sample size (Σw)² / Σw² at each θ, given the samples behind each term."""
    squares = terms._replace(log_weights=2 * terms.log_weights - np.log(counts), power=2.0)
    return np.exp(2 * log_z(terms, points) - log_z(squares, points))


def mean_shares(terms: Terms, points: Array, values: Array) -> Array:
    """For each term of a sum: its share of Z(θ) times ``values``, averaged over the points."""
    means, shares = np.zeros((values.shape[1], terms.log_weights.size)), terms.log_weights.copy()
    _add_shares(terms, np.array(points, float, order="C"), values / len(points), shares, means)
    return means.T


@lean_jit
def _add_shares(terms: Terms, points: Array, values: Array, shares: Array, totals: Array) -> None:
    for row in range(len(points)):
        weigh(terms.energy, shares, terms.log_weights, terms.statistics, 0, points[row], 1.0)
        whole = exponentiate(shares)[1]
        for k in range(len(totals)):
            total, factor = totals[k], values[row, k] / whole
            for j in range(shares.size):
                total[j] += factor * shares[j]


@lean_jit
def _fill(terms: Terms, points: Array, scratch: Array, values: Array) -> None:
    for row in range(len(points)):
        values[row] = log_z_at(terms, points[row], scratch)


@inner_jit
def log_z_at(terms: Terms, theta: Array, scratch: Array) -> float:
    """The estimate at one θ."""
    groups = len(terms.centres)
    kappa, work = scratch[:groups], scratch[groups:]
    for g in range(groups):
        kappa[g] = 0.0
    for k in range(theta.size):
        position = 0.0
        for j in range(theta.size):
            position += terms.whitener[k, j] * theta[j]
        for g in range(groups):
            kappa[g] -= 0.5 * (position - terms.centres[g, k]) ** 2
    softmax(kappa)

    used = 0
    for g in range(groups):
        if kappa[g] > _NEGLIGIBLE_KAPPA:
            total = _log_sum(terms, terms.starts[g], terms.starts[g + 1], theta, work)
            kappa[used] = math.log(kappa[g]) + total
            used += 1
    estimate = softmax(kappa[:used])

    first, last = terms.starts[groups], terms.log_weights.size
    return max(estimate, _log_sum(terms, first, last, theta, work)) if first < last else estimate


@inner_jit
def _log_sum(terms: Terms, first: int, last: int, theta: Array, work: Array) -> float:
    top, total = -np.inf, 0.0
    for start in range(first, last, _BLOCK):
        exponents = work[: min(_BLOCK, last - start)]
        weigh(
            terms.energy, exponents, terms.log_weights, terms.statistics, start, theta, terms.power
        )
        largest, part = exponentiate(exponents)
        if largest > top:
            top, total, largest, part = largest, part, top, total
        total += part * math.exp(largest - top)
    return top + math.log(total)
