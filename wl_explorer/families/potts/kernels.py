"""The Potts model's moves. A site holds a colour from 1 to K, and ``sizes`` ends with K."""

import math
from typing import Any

import numpy as np

from wl_explorer.core.compiled.jit import inner_jit, jit, lean_jit
from wl_explorer.core.compiled.lanes import fill
from wl_explorer.core.compiled.workspace import Array, Workspace
from wl_explorer.families.lattice.clusters import find_clusters, open_bonds
from wl_explorer.families.lattice.perfect import perfect_bonds
from wl_explorer.families.lattice.planes import (
    EXTRA,
    LENGTH,
    MARGIN,
    neighbours,
    new_planes,
)

# Single-site sweeps slow down near the transition, and above it cannot remove a domain wall.
CLUSTERS_FROM = 0.9  # times the critical θ
CLUSTER_SHARE = 1 / 4

Single = np.float32


def critical_theta(colours: int) -> float:
    """Where an endless lattice orders. With more than four colours it does so in one jump."""
    return math.log(1 + math.sqrt(colours))


def new_labels(colours: int, labels: Array, rng: np.random.Generator) -> Workspace:
    """A workspace that starts at ``labels``."""
    return new_planes(labels.clip(1, colours), rng, colours)


def like_pairs(labels: Array) -> int:
    """S(x): the pairs of neighbours that have one colour."""
    return int((labels[:, 1:] == labels[:, :-1]).sum() + (labels[1:] == labels[:-1]).sum())


@lean_jit
def potts_sweep(state: Workspace, theta: Array, rng: np.random.Generator, out: Array) -> None:
    """The Potts model's kernel."""
    critical = math.log(1.0 + math.sqrt(state.sizes[EXTRA]))
    if theta[0] >= CLUSTERS_FROM * critical and rng.random() < CLUSTER_SHARE:
        swendsen_wang(state, theta[0])
    heat_bath(state, theta[0])
    out[0] = count_like_pairs(state)


@inner_jit
def heat_bath(state: Workspace, theta: float) -> None:
    """Redraw every site given its neighbours, in a time that does not grow with K.

    A colour that n neighbours have weighs exp(nθ). That is 1, as for every colour, and an excess
    that those neighbours share. So a site either takes any colour, or copies a neighbour.
    """
    margin, length, colours = state.sizes[MARGIN], state.sizes[LENGTH], Single(state.sizes[EXTRA])
    shares = (
        Single(math.expm1(theta)),
        Single(math.expm1(2 * theta) / 2),
        Single(math.expm1(3 * theta) / 3),
        Single(math.expm1(4 * theta) / 4),
    )
    fill(state.lanes, state.noise, 2 * length)
    for plane in range(2):
        sites, mask = state.cells[plane, margin:], state.cells[2 + plane, margin:]
        noise = state.noise[plane * length :]
        left, right, above, below = neighbours(state, plane)
        for k in range(length):
            # All in one type, since moving between bytes and floats costs more than the sums.
            a, b, c, d = Single(left[k]), Single(right[k]), Single(above[k]), Single(below[k])
            first = colours + _share(shares, a, b, c, d)
            second = first + _share(shares, b, a, c, d)
            third = second + _share(shares, c, a, b, d)
            total = third + _share(shares, d, a, b, c)
            # Just under 2⁻³¹, so that rounding cannot bring the draw up to the total.
            draw = Single(np.int32(noise[k] >> 1)) * Single(2.0**-31 - 2.0**-53) * total
            colour = c if draw < third else d
            colour = b if draw < second else colour
            colour = a if draw < first else colour
            colour = np.floor(draw) + Single(1) if draw < colours else colour
            sites[k] = np.int8(np.int32(colour)) * mask[k]


@inner_jit
def _share(shares: Any, own: Single, b: Single, c: Single, d: Single) -> Single:
    others = _same(own, b) + _same(own, c) + _same(own, d)
    share = shares[1] if others > Single(0) else shares[0]
    share = shares[2] if others > Single(1) else share
    share = shares[3] if others > Single(2) else share
    return share if own > Single(0) else Single(0)


@inner_jit
def _same(a: Single, b: Single) -> Single:
    return Single(1) if a == b else Single(0)


@inner_jit
def count_like_pairs(state: Workspace) -> int:
    """S(x). Every pair of neighbours has one site in each plane, so one plane sees them all."""
    sites, pairs = state.cells[0, state.sizes[MARGIN] :], np.int32(0)
    left, right, above, below = neighbours(state, 0)
    for k in range(state.sizes[LENGTH]):
        own = sites[k]
        across = np.int8(own == left[k]) + np.int8(own == right[k])
        like = np.int8(across + np.int8(own == above[k]) + np.int8(own == below[k]))
        pairs = np.int32(pairs + (like if own else np.int8(0)))
    return int(pairs)


@jit
def swendsen_wang(state: Workspace, theta: float) -> None:
    """Bond like neighbours with probability 1 − exp(−θ), then give each cluster a random colour."""
    _colour_clusters(state, open_bonds(state, -math.expm1(-theta)))


@jit
def perfect_draw(state: Workspace, theta: Array, rng: np.random.Generator, out: Array) -> None:
    """The kernel whose new state is an exact draw, whatever the old one was."""
    _colour_clusters(state, perfect_bonds(state, -math.expm1(-theta[0]), state.sizes[EXTRA], 1.5))
    out[0] = count_like_pairs(state)


@jit
def _colour_clusters(state: Workspace, bonds: Array) -> None:
    margin, length, colours = (
        state.sizes[MARGIN],
        state.sizes[LENGTH],
        np.uint64(state.sizes[EXTRA]),
    )
    run, parent, runs = find_clusters(state, bonds)
    drawn = state.noise
    fill(state.lanes, drawn, runs)
    for k in range(runs):
        drawn[k] = (np.uint64(drawn[k]) * colours >> np.uint64(32)) + np.uint64(1)
    for k in range(runs):  # a parent always precedes its child
        drawn[k] = drawn[parent[k]]
    for plane in range(2):
        sites, mask = state.cells[plane, margin:], state.cells[2 + plane, margin:]
        for k in range(length):
            sites[k] = drawn[run[2 * k + plane]] * mask[k]
