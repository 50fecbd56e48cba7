"""Places for a large graph's nodes, in time that follows the nodes and the ties.

Each component is drawn alone, so that distances on the page match those along ties. That starts
from pivot MDS, and goes on by stress majorisation, in which a node heeds only its partners and the
pivots. Points are complex numbers.
"""

import math
from functools import cache

import numpy as np
from scipy.sparse import csr_array
from scipy.sparse.csgraph import connected_components, shortest_path

from wl_explorer.core.compiled.workspace import Array

_PIVOTS, _ROUNDS = 150, 40


def packed(ties: Array, nodes: int, aspect: float) -> Array:
    """In the unit square: columns of components, the largest first and with the most room."""
    labels = connected_components(_matrix(ties, nodes), directed=False)[1]
    sizes, points = np.bincount(labels), np.zeros(nodes, complex)
    sides = sizes**0.6 + 0.2
    height = max(sides.max(), math.sqrt(sides @ sides / aspect))
    height = sides.max() if sides.max() > 0.7 * height else height

    @cache  # most small components are alike
    def drawn(size: int, own: bytes) -> Array:
        return _component(np.frombuffer(own, np.intp).reshape(-1, 2), size)

    left = width = across = top = row = 0.0
    for label in np.argsort(-sizes, kind="stable"):
        side = sides[label]
        if across + side > width:  # a new row in this column
            across, top, row = 0, top + row, side
        if top + side > height + 0.3 or not width:  # a new column
            left, width, across, top, row = left + width, side, 0, 0, side
        members = np.flatnonzero(labels == label)
        own = np.searchsorted(members, ties[labels[ties[:, 0]] == label])
        centre = complex(left + across + side / 2, -top - side / 2)
        points[members] = centre + (side - 0.8) * drawn(len(members), own.tobytes())
        across += side
    return 0.5 + np.column_stack([_centred(points.real), _centred(points.imag)])


def _matrix(ties: Array, nodes: int) -> csr_array:
    return csr_array((np.ones(len(ties)), ties.T), (nodes, nodes))


def _centred(values: Array) -> Array:
    """From −½ to ½, unless they hardly vary."""
    return (values - (values.min() + values.max()) / 2) / max(np.ptp(values), 1)


def _component(ties: Array, size: int) -> Array:
    """A connected graph, in a square of side 1 around the origin."""
    rng = np.random.default_rng(0)
    pivots = rng.permutation(size)[:_PIVOTS]
    steps = shortest_path(_matrix(ties, size), "D", False, unweighted=True, indices=pivots).T
    squares = steps**2 - (steps**2).mean(axis=0)
    squares -= squares.mean(axis=1, keepdims=True)
    points = squares @ np.linalg.eigh(squares.T @ squares)[1][:, -2:] @ [1j, 1]
    points *= steps.mean() / abs(points[:, None] - points[pivots]).mean()
    points = (points + rng.normal(0, 0.2, (size, 2)) @ [1, 1j]).astype(np.complex64)

    # A distant pivot stands for the many nodes around it.
    weights = (np.minimum(steps, size / len(pivots)) / steps.clip(1) ** 2).astype(np.float32)
    pushes, (i, j) = weights * steps.astype(np.float32), np.vstack([ties, ties[:, ::-1]]).T
    totals = weights.sum(axis=1) + np.bincount(i)
    for _ in range(_ROUNDS):
        away, along = points[:, None] - points[pivots], points[i] - points[j]
        wanted = weights @ points[pivots] + (away * (pushes / (abs(away) + 1e-6))).sum(axis=1)
        np.add.at(wanted, i, points[j] + along / (abs(along) + 1e-6))
        points += 0.9 * (wanted / totals - points)
    return _centred(points.real) + 1j * _centred(points.imag)
