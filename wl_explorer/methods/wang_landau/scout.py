"""Better proposals for a vector θ, from a sketch of Z that costs a twentieth of the whole sum.

A short Metropolis chain runs on the sketch's posterior, and its end is proposed. The chain is
reversible, so the ratio of its proposal densities is the ratio of that posterior, and the step that
follows corrects for whatever the sketch got wrong (Liu's surrogate transition method, 2001).
"""

import math

import numpy as np

from wl_explorer.core.compiled.jit import inner_jit
from wl_explorer.core.compiled.workspace import Array
from wl_explorer.methods.common.random_walk import LEAPT, Walk, propose, tilt
from wl_explorer.methods.common.terms import Terms, log_z_at

SHARE = 0.9  # of the steps. The others need no sketch, and tune the walk's scale.
_STEPS = 6
_TERMS = 512


def sketch_of(terms: Terms, counts: Array) -> Terms:
    """A few of a pooled sum's terms, each kept in proportion to its count of samples."""
    if len(counts) < 4 * _TERMS:
        return no_sketch(terms)
    sizes = np.minimum(counts * (_TERMS / counts.sum()), 1.0)  # each term's chance of being kept
    kept = np.flatnonzero(np.diff(np.floor(np.cumsum(sizes)), prepend=0.0))
    columns = np.append(kept, np.arange(len(counts), terms.log_weights.size))  # and the exact ones
    log_weights = terms.log_weights[columns]
    log_weights[: len(kept)] -= np.log(sizes[kept])
    return terms._replace(
        statistics=np.ascontiguousarray(terms.statistics[:, columns]),
        log_weights=log_weights,
        starts=np.array([0, len(kept)], np.int64),
    )


def no_sketch(terms: Terms) -> Terms:
    """What stands for a sketch where the chain does without."""
    return terms._replace(log_weights=terms.log_weights[:0])


@inner_jit
def scout(
    walk: Walk, observed: Array, sketch: Terms, scratch: Array, rng: np.random.Generator
) -> float:
    """Like ``propose``: fill ``walk.proposed``, and return the prior's and the proposal's ratio."""
    theta, proposed, moved = walk.theta, walk.proposed, False
    start, scratch = scratch[: theta.size], scratch[theta.size :]
    for k in range(theta.size):
        start[k] = theta[k]
    first = here = log_z_at(sketch, theta, scratch)
    for _ in range(_STEPS):
        log_ratio = propose(walk, rng)
        if log_ratio > -np.inf:
            there = log_z_at(sketch, proposed, scratch)
            if rng.random() < math.exp(log_ratio + tilt(walk, observed, theta) - there + here):
                here, moved = there, True
                for k in range(theta.size):
                    theta[k] = proposed[k]
    for k in range(theta.size):
        proposed[k], theta[k] = theta[k], start[k]
    walk.tuning[LEAPT] = True
    return here - first - tilt(walk, observed, theta) if moved else -np.inf
