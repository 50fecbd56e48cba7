"""Two estimates of Z(θ) from the same samples.

Kernel, the paper's: each particle i estimates Z(θ) by importance sampling from its own samples,
e^c(i) · mean exp((θ − θ⁽ⁱ⁾) · S), and a Gaussian kernel of bandwidth h averages the particles.

Pooled (WHAM, or MBAR): every sample is weighed against the mixture of all the particles,

    Z(θ) = Σ_k exp(θ · S_k) / Σ_i n_i exp(θ⁽ⁱ⁾ · S_k − f_i),   where f_i = log Z(θ⁽ⁱ⁾).

It needs no h, and since it solves for f it does not inherit the error that is left in c.

Where E is not linear, read E(x, θ) for θ · S throughout.
"""

import math
from dataclasses import dataclass

import numpy as np
from scipy.optimize import minimize

from wl_explorer.core.compiled.jit import jit
from wl_explorer.core.compiled.vector_math import add_up, affine, exp
from wl_explorer.core.compiled.workspace import Array
from wl_explorer.core.one_core import one_core
from wl_explorer.methods.common.terms import Terms, log_z, one_group, support
from wl_explorer.methods.wang_landau.samples import Samples

_BLOCK = 128
_FLOOR_MARGIN = 1.0  # allows for the error in the floor's scale, so that it stays a lower bound


def kernel_terms(samples: Samples, whitener: Array, h: float) -> Terms:
    """The paper's estimate, with κ normalised over the particles that have samples."""
    pairs, counts = np.unique(
        samples.owner * len(samples.distinct) + samples.value, return_counts=True
    )
    owner, value = np.divmod(pairs, len(samples.distinct))
    statistics, (particles, distinct) = samples.distinct[value], samples.linear
    log_weights = np.log(counts / samples.visits[owner]) + samples.c[owner]
    log_weights -= (particles[owner] * distinct[value]).sum(axis=1)
    sampled = np.flatnonzero(samples.visits)
    return Terms(
        statistics.T.copy(),
        log_weights,
        np.append(np.searchsorted(owner, sampled), len(owner)),
        samples.particles[sampled] @ whitener.T / h,
        np.ascontiguousarray(whitener / h),
        samples.energy,
    )


@dataclass(frozen=True)
class Pooled:
    """The pooled estimate."""

    terms: Terms
    f: Array  # log Z at each particle
    counts: Array  # the number of samples behind each term

    def support(self, points: Array) -> Array:
        """The effective number of samples on which the estimate rests, (Σw)² / Σw², at each θ."""
        return support(self.terms, self.counts, points)


@one_core()
def pool(samples: Samples) -> Pooled:
    """Solve for f, starting from c, by minimising the convex function whose root it is."""
    sampled = samples.visits > 0
    visits, counts = samples.visits[sampled].astype(float), samples.counts.astype(float)
    particles, columns = samples.linear[0][sampled], samples.linear[1].T.copy()
    start, scale = samples.c[sampled], np.sqrt(visits)  # scaled so that the curvature is near 1
    log_mixture, expected = np.empty(len(counts)), np.empty(len(visits))

    tried: list[Array] = []  # the first mixture, as a baseline, and the latest change

    def objective(change: Array) -> tuple[float, Array]:
        offsets = np.log(visits) - start - change / scale
        _mixture(particles, offsets, columns, counts, log_mixture, expected)
        tried[:] = tried[0] if tried else log_mixture.copy(), change.copy()
        value = (counts * (log_mixture - tried[0])).sum() + (scale * change).sum()
        return value, (visits - expected) / scale

    # The gradient is in units of its own Monte Carlo error, so 0.02 is far inside the noise.
    options = {"gtol": 0.02, "ftol": 0.0, "maxiter": 300}
    change = minimize(objective, 0 * start, jac=True, method="L-BFGS-B", options=options).x
    if not np.array_equal(change, tried[1]):
        objective(change)
    f = samples.c.copy()
    f[sampled] += change / scale
    log_weights, size = np.log(counts) - log_mixture, samples.particles.shape[1]
    return Pooled(one_group(samples.distinct, log_weights, samples.energy, size), f, counts)


@jit
def _mixture(
    particles: Array, offsets: Array, columns: Array, counts: Array, logs: Array, expected: Array
) -> None:
    """The log of the mixture at each distinct value, and the visits that it expects of each.

    The inner loops run over a block of values, not over the particles, so that they vectorise.
    """
    weights, zeros = np.empty((offsets.size, _BLOCK)), np.zeros(counts.size)
    tops, totals = np.empty(_BLOCK), np.empty(_BLOCK)
    for i in range(offsets.size):
        expected[i] = 0.0
    for first in range(0, counts.size, _BLOCK):
        size = min(_BLOCK, counts.size - first)
        for k in range(size):
            tops[k], totals[k] = -np.inf, 0.0
        for i in range(offsets.size):
            row, offset = weights[i, :size], offsets[i]
            affine(row, zeros, columns, first, particles[i])
            for k in range(size):
                value, top = row[k] + offset, tops[k]
                row[k], tops[k] = value, value if value > top else top
        for i in range(offsets.size):
            row = weights[i]
            for k in range(size):
                row[k] = weight = exp(row[k] - tops[k])
                totals[k] += weight
        for k in range(size):
            logs[first + k] = tops[k] + math.log(totals[k])
            totals[k] = counts[first + k] / totals[k]
        for i in range(offsets.size):
            row = weights[i, :size]
            for k in range(size):
                row[k] *= totals[k]
            expected[i] += add_up(row)


@dataclass(frozen=True)
class Floor:
    """States that can be counted, whose terms bound Z from below where no sample has been."""

    statistics: Array
    log_counts: Array
    theta: Array  # where the true log Z is known roughly, which ties the counts to an estimate
    true_log_z: float

    def under(self, terms: Terms) -> Terms:
        """The same estimate, kept from falling below the bound."""
        shift = log_z(terms, self.theta[None])[0] - self.true_log_z - _FLOOR_MARGIN
        return terms._replace(
            statistics=np.ascontiguousarray(np.hstack([terms.statistics, self.statistics.T])),
            log_weights=np.append(terms.log_weights, self.log_counts + shift),
        )
