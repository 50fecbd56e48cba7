"""Whether the particles' distributions overlap enough for the walker to pass between them.

The mean of E(X, θ⁽ⁱ⁾) − E(X, θ⁽ʲ⁾) at particle i, less its mean at j, is the symmetrised
Kullback–Leibler divergence. Its square root is the distance between their samples in sds.
"""

from typing import NamedTuple

import numpy as np
from scipy.sparse.csgraph import connected_components
from scipy.spatial.distance import cdist

from wl_explorer.core.compiled.workspace import Array
from wl_explorer.methods.wang_landau.samples import Samples

WIDEST_GAP = 6.0  # two normals this far apart share 0.3% of their mass
_FEWEST_SAMPLES = 5


class Gap(NamedTuple):
    """The narrowest crossing between two groups of particles that do not overlap."""

    first: int
    second: int
    distance: float

    def __str__(self) -> str:
        return (
            f"Particles {self.first + 1} and {self.second + 1} barely overlap "
            f"(their samples lie {self.distance:.0f} sd apart): raise d."
        )


def find_gap(
    samples: Samples, draws: Array | None = None, whitener: Array | None = None
) -> Gap | None:
    """A gap with over 2% of the particles beyond it, or over 2% of the ``draws`` in or beyond it.

    Draws inside the gap count, because log Z on its far side may be far too large. That stops θ
    like a wall, and then no draw lies beyond.
    """
    known = np.flatnonzero(samples.visits >= _FEWEST_SAMPLES)
    if len(known) < 2:
        return None
    products = samples.mean_energies()[np.ix_(known, known)]
    own = np.diag(products)
    distances = np.sqrt(np.maximum(own[:, None] + own - products - products.T, 0.0))
    if (np.diag(distances, 1) <= WIDEST_GAP).all():  # the usual case, and much quicker
        return None
    _, group = connected_components(distances <= WIDEST_GAP, directed=False)
    if draws is None or whitener is None:
        inside = group == np.bincount(group).argmax()
        outside, share = ~inside, np.mean(~inside)
    else:
        particles = samples.particles[known] @ whitener.T
        to_draws = cdist(particles, draws @ whitener.T)
        inside = group == np.bincount(group[to_draws.argmin(axis=0)]).argmax()
        # A draw has set out for a particle if it is nearer to it than any on its own side is.
        toward = to_draws < cdist(particles, particles[inside]).min(axis=1, keepdims=True)
        outside, share = toward.any(axis=1), toward.any(axis=0).mean()
    if share <= 0.02:
        return None
    across = np.where(inside[:, None] & outside, distances, np.inf)
    i, j = sorted(np.unravel_index(across.argmin(), across.shape))
    return Gap(int(known[i]), int(known[j]), float(across.min()))
