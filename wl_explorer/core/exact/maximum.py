"""The maximum of a concave log-likelihood by Newton's method, or the finding that it has none."""

import itertools
from collections.abc import Callable
from typing import NamedTuple

import numpy as np
from scipy.special import expit

from wl_explorer.core.compiled.workspace import Array

_FLAT = 1e-7  # of the curvature at the start, below which a direction counts as having none


class Local(NamedTuple):
    """A function at one point."""

    value: float
    gradient: Array
    information: Array  # minus the Hessian

    def plus(self, other: "Local", times: float) -> "Local":
        """This function plus a multiple of another."""
        return Local(
            self.value + times * other.value,
            self.gradient + times * other.gradient,
            self.information + times * other.information,
        )


class Maximum(NamedTuple):
    """A point estimate, and the inverse of the information there."""

    theta: Array
    covariance: Array


def inverse(information: Array) -> Array:
    """A symmetric matrix's pseudo-inverse, whatever the units of its components."""
    scales = np.sqrt(np.diag(information).clip(1e-150))
    units = np.outer(scales, scales)
    return np.linalg.pinv(information / units, hermitian=True) / units


def newton(local: Callable[[Array], Local], start: Array) -> Maximum | None:
    """The maximum, or None if the function is level or rising for ever in some direction.

    There are no bounds, so the edge of a search can never pass for a maximum.
    """
    theta, here = start, local(start)
    scales = np.sqrt(np.diag(here.information).clip(0))
    if scales.min() < 1e-9:
        return None
    curvatures, axes = np.linalg.eigh(here.information / np.outer(scales, scales))
    if curvatures[0] < 1e-10:
        return None
    root = axes / np.sqrt(curvatures) / scales[:, None]  # to units in which the curvature is 1
    for _ in range(200):
        curvatures, axes = np.linalg.eigh(root.T @ here.information @ root)
        slopes = axes.T @ root.T @ here.gradient
        step = slopes / curvatures.clip(_FLAT)
        move = root @ axes @ step
        if curvatures[0] < _FLAT and abs(slopes[0]) < 1e-5:
            return None
        if abs(step).max() < 1e-5:
            return Maximum(theta + move, inverse(local(theta + move).information))
        there, length = local(theta + move), 1.0
        while there.value < here.value and length * (slopes @ step) > 0.01:
            length /= 2
            there = local(theta + length * move)
        if length * abs(step).max() > 1e5:
            return None
        theta, here = theta + length * move, there
    return None


def logistic_maximum(changes: Array, on: Array, counts: Array | float = 1.0) -> Maximum | None:
    """A logistic regression. None if the changes separate the sites that are on from the rest."""

    def local(theta: Array) -> Local:
        log_odds = changes @ theta
        chances = expit(log_odds)
        return Local(
            (counts * (on * log_odds - np.logaddexp(0.0, log_odds))).sum(),
            counts * (on - chances) @ changes,
            changes.T * (counts * chances * expit(-log_odds)) @ changes,
        )

    return newton(local, np.zeros(changes.shape[1]))


def by_differences(function: Callable[[Array], Array]) -> Callable[[Array], Local]:
    """``local`` for a smooth function of rows of θ, from its values at points close by."""

    def local(theta: Array) -> Local:
        size, h = len(theta), 5e-4 if len(theta) == 1 else 5e-5  # a network's log Z has cliffs
        moves = [(k, way) for k in range(size) for way in (-1, 1)]
        twos = [pair for pair in itertools.combinations(moves, 2) if pair[0][0] != pair[1][0]]
        wanted = [(), *((move,) for move in moves), *twos]
        offsets = np.array([[dict(each).get(k, 0) for k in range(size)] for each in wanted])
        values = dict(zip(wanted, function(theta + h * offsets), strict=True))

        def at(*moves: tuple[int, int]) -> float:
            return values[tuple(sorted(moves))]

        def bend(j: int, k: int) -> float:
            if j == k:
                return 2 * at() - at((j, 1)) - at((j, -1))
            return -sum(a * b * at((j, a), (k, b)) for a in (-1, 1) for b in (-1, 1)) / 4

        gradient = np.array([at((k, 1)) - at((k, -1)) for k in range(size)]) / (2 * h)
        bends = np.array([[bend(j, k) for k in range(size)] for j in range(size)])
        return Local(at(), gradient, bends / h**2)

    return local
