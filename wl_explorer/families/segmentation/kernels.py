"""Segmentation's Gibbs steps: the classes' means and sds given the labels, and then the labels.

The workspace is a Potts lattice. Its ``reals`` are pairs of planes: the standardised image, a mask
of the pixels that have a value, and for each class the running total of its probability. A last row
starts with the image's centre and scale. The means and sds are drawn afresh in each step, so the
labels are the whole state.
"""

import math

import numpy as np

from wl_explorer.core.compiled.jit import jit
from wl_explorer.core.compiled.lanes import fill
from wl_explorer.core.compiled.vector_math import single_exp
from wl_explorer.core.compiled.workspace import Array, Workspace, aligned
from wl_explorer.families.lattice.planes import (
    COUNTED,
    EXTRA,
    LENGTH,
    MARGIN,
    from_planes,
    neighbours,
    to_planes,
)
from wl_explorer.families.potts.kernels import Single, count_like_pairs, new_labels

IMAGE, SEEN, TOTALS = 0, 2, 4  # the first row of each in ``reals``
# For the standardised image, σ² ~ InverseGamma(SHAPE, (SPREAD / K)²) and μ ~ N(0, σ² / WEIGHT).
SHAPE, SPREAD, WEIGHT = 2.0, 0.5, 0.01


def new_segments(image: Array, classes: int, labels: Array, rng: np.random.Generator) -> Workspace:
    """A workspace that starts at ``labels``."""
    state, centre, scale = new_labels(classes, labels, rng), np.nanmean(image), np.nanstd(image)
    planes = [np.nan_to_num((image - centre) / scale), 1.0 - np.isnan(image)]
    given = np.concatenate([to_planes(state.sizes, each) for each in planes])
    reals = np.concatenate([given, np.zeros((2 * classes + 1, given.shape[1]))])
    reals[-1, :2] = centre, scale
    return state._replace(reals=aligned(reals))


def class_totals(state: Workspace) -> tuple[Array, int]:
    """By row, column and class, the running total of its probability; and the sweeps behind it."""
    pairs = state.reals[TOTALS:-1].reshape(state.sizes[EXTRA], 2, -1)
    return np.dstack([from_planes(state.sizes, pair) for pair in pairs]), int(state.sizes[COUNTED])


def set_class_totals(state: Workspace, totals: Array, count: int) -> None:
    """The reverse of ``class_totals``."""
    pairs = [to_planes(state.sizes, each) for each in totals.transpose(2, 0, 1)]
    state.reals[TOTALS:-1], state.sizes[COUNTED] = np.concatenate(pairs), count


@jit
def segment_step(state: Workspace, theta: Array, rng: np.random.Generator, out: Array) -> None:
    """``out`` gets S(x), and then the means in rising order and their sds, in the image's units."""
    classes, centre, scale = state.sizes[EXTRA], state.reals[-1, 0], state.reals[-1, 1]
    means, sds = _draw_classes(state, rng)
    _put_in_order(state, means, sds)
    for plane in range(2):
        _redraw(state, plane, theta[0], means, sds)
    state.sizes[COUNTED] += 1
    out[0] = count_like_pairs(state)
    for c in range(classes):
        out[1 + c], out[1 + classes + c] = centre + scale * means[c], scale * sds[c]


@jit
def _draw_classes(state: Workspace, rng: np.random.Generator) -> tuple[Array, Array]:
    """The prior is conjugate, so this is an exact draw given the labels."""
    classes = state.sizes[EXTRA]
    sums = np.zeros((2, classes + 1, 4))  # for each plane, so that fewer additions wait for others
    for k in range(state.cells.shape[1]):
        for plane in range(2):
            label, value = np.uint8(state.cells[plane, k]), state.reals[IMAGE + plane, k]
            sums[plane, label, 0] += state.reals[SEEN + plane, k]
            sums[plane, label, 1] += value
            sums[plane, label, 2] += value * value
    means, sds = np.empty(classes), np.empty(classes)
    for c in range(classes):
        even, odd = sums[0, c + 1], sums[1, c + 1]
        count, total, squares = even[0] + odd[0], even[1] + odd[1], even[2] + odd[2]
        rate = (SPREAD / classes) ** 2 + (squares - total**2 / (count + WEIGHT)) / 2
        sds[c] = math.sqrt(rate / rng.standard_gamma(SHAPE + count / 2))
        means[c] = (total + sds[c] * math.sqrt(count + WEIGHT) * rng.standard_normal()) / (
            count + WEIGHT
        )
    return means, sds


@jit
def _put_in_order(state: Workspace, means: Array, sds: Array) -> None:
    """The model treats the classes alike, so renumbering them leaves its posterior as it is."""
    for end in range(1, means.size):
        for c in range(end, 0, -1):
            if means[c - 1] <= means[c]:
                break
            means[c - 1], means[c], sds[c - 1], sds[c] = means[c], means[c - 1], sds[c], sds[c - 1]
            for plane in range(2):
                labels = state.cells[plane]
                for k in range(labels.size):
                    labels[k] += (labels[k] == c) - (labels[k] == c + 1)


@jit
def _redraw(state: Workspace, plane: int, theta: float, means: Array, sds: Array) -> None:
    """Each pass is over all the sites of a plane for one class, so that it vectorises."""
    margin, length, classes = state.sizes[MARGIN], state.sizes[LENGTH], means.size
    image, seen = state.reals[IMAGE + plane, margin:], state.reals[SEEN + plane, margin:]
    labels, mask = state.cells[plane, margin:], state.cells[2 + plane, margin:]
    left, right, above, below = neighbours(state, plane)
    weights, scratch = np.empty((classes, length), Single), np.zeros((4, length), Single)
    values, heeded, largest, total = scratch[0], scratch[1], scratch[2], scratch[3]
    for k in range(length):
        values[k], heeded[k], largest[k] = image[k], seen[k], -np.inf
    for c in range(classes):
        row, own, pull = weights[c], np.int8(c + 1), Single(theta)
        mean, bend, height = Single(means[c]), Single(0.5 / sds[c] ** 2), Single(-math.log(sds[c]))
        for k in range(length):
            across = np.int8(left[k] == own) + np.int8(right[k] == own)
            like = np.int8(across + np.int8(above[k] == own) + np.int8(below[k] == own))
            gap = values[k] - mean
            row[k] = pull * Single(like) + heeded[k] * (height - bend * gap * gap)
            largest[k] = row[k] if row[k] > largest[k] else largest[k]
    for c in range(classes):
        row = weights[c]
        for k in range(length):
            row[k] = single_exp(row[k] - largest[k])
            total[k] += row[k]
    fill(state.lanes, state.noise, length)
    rest, noise = largest, state.noise
    for k in range(length):
        # Inside (0, 1) by more than rounding, so that a class with no chance is never drawn.
        rest[k] = (Single(np.int32(noise[k] >> 12)) + Single(0.5)) * Single(2.0**-20)
        total[k], labels[k] = Single(1) / total[k], mask[k]
    for c in range(classes):
        row, totals = weights[c], state.reals[TOTALS + 2 * c + plane, margin:]
        step = np.int8(c + 1 < classes)
        for k in range(length):
            chance = row[k] * total[k]
            totals[k] += chance
            rest[k] -= chance
            labels[k] += np.int8(mask[k] & step & np.int8(rest[k] > 0))
