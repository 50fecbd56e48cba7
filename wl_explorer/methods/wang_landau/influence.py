"""How far each of the walker's samples moves the posterior means, through the pooled log Z.

This is the jackknife to first order. Giving sample k a little more weight changes log Z(θ) in two
ways: by its own term's share w_k(θ) of the sum, and by the change that it forces in f. The second
needs one linear solve for all the samples together, where leaving them out needs a refit for each.
"""

from collections.abc import Iterator

import numpy as np
from scipy.special import softmax

from wl_explorer.core.compiled.workspace import Array
from wl_explorer.methods.common.terms import mean_shares
from wl_explorer.methods.wang_landau.estimators import Pooled
from wl_explorer.methods.wang_landau.samples import Samples

_CELLS = 2**16  # of the table of values by particles, worked on at a time


def influences(samples: Samples, pooled: Pooled, theta: Array, centred: Array) -> Array:
    """A row for each sample, whose sum over any of them is the error that they cause.

    ``theta`` holds posterior draws, and ``centred`` their parameters less the means.
    """
    sampled = samples.visits > 0
    particles, distinct = samples.linear[0][sampled], samples.linear[1]
    offsets = np.log(samples.visits[sampled]) - pooled.f[sampled]
    direct = -mean_shares(pooled.terms, theta, centred) / pooled.counts[:, None]

    def blocks() -> Iterator[tuple[slice, Array]]:
        """Each particle's chance of having drawn each distinct value."""
        size = _CELLS // len(particles) + 1
        for first in range(0, len(direct), size):
            rows = slice(first, first + size)
            yield rows, softmax(distinct[rows] @ particles.T + offsets, axis=1)

    overlap, pull = np.zeros((len(particles),) * 2), np.zeros((len(particles), direct.shape[1]))
    for rows, chances in blocks():
        weighted = chances.T * pooled.counts[rows]
        overlap += weighted @ chances
        pull += weighted @ direct[rows]
    # The curvature of the function that f minimises. The ridge stands in for f's free constant.
    curvature = np.diag(overlap.sum(axis=1) + 1e-6) - overlap
    by_particle = np.zeros((len(sampled), direct.shape[1]))
    by_particle[sampled] = np.linalg.solve(curvature, pull)
    for rows, chances in blocks():
        direct[rows] += chances @ by_particle[sampled]
    return direct[samples.value] - by_particle[samples.owner]
