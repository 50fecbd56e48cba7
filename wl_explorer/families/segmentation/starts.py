"""Short runs from several places, since the posterior of the classes may have several modes."""

from typing import NamedTuple

import numpy as np
from scipy.special import log_softmax, logsumexp

from wl_explorer.core.compiled.repeat import repeat
from wl_explorer.core.compiled.workspace import Array
from wl_explorer.core.seeds import stream
from wl_explorer.core.turns import give_way
from wl_explorer.families.lattice.planes import filled, from_planes
from wl_explorer.families.potts.model import neighbour_counts, pseudo_likelihood
from wl_explorer.families.segmentation.kernels import new_segments, segment_step

STARTS = 8
_ROUNDS, _SWEEPS, _SCORED = 12, 80, 4
_APART = 0.5  # sds of a class, by which its means must differ for two runs to be in different modes


class Mode(NamedTuple):
    """Where a short run settled."""

    labels: Array
    means: Array
    sds: Array
    score: float  # the log pseudo-likelihood of the image


def first_labels(image: Array, centres: Array) -> Array:
    """Each pixel in the class whose centre is nearest."""
    return (np.digitize(filled(image), (centres[1:] + centres[:-1]) / 2) + 1).astype(np.int8)


def even_centres(image: Array, classes: int) -> Array:
    """Spread evenly over the range of all but the most extreme pixels."""
    low, high = np.nanquantile(image, [0.01, 0.99])
    return low + (high - low) * (np.arange(classes) + 0.5) / classes


def find_modes(image: Array, classes: int) -> list[Mode]:
    """The best first."""
    rng, values = stream(0, "starts"), image[~np.isnan(image)]
    centres = [
        even_centres(image, classes),
        np.quantile(values, (np.arange(classes) + 0.5) / classes),
    ]
    centres += [_scattered(values, classes, rng) for _ in range(STARTS - 2)]
    ends = [_settle(image, classes, first_labels(image, each), rng) for each in centres]
    modes: list[Mode] = []
    for end in sorted(ends, key=lambda end: -end.score):
        if not any((abs(mode.means - end.means) < _APART * mode.sds).all() for mode in modes):
            modes.append(end)
    return modes


def _scattered(values: Array, classes: int, rng: np.random.Generator) -> Array:
    """As k-means++ starts: each centre is likelier the farther it is from those before it."""
    centres, gaps = [], np.ones(len(values))
    for k in range(classes):
        centres.append(rng.choice(values, p=gaps / gaps.sum()))
        gaps = np.minimum(gaps if k else np.inf, (values - centres[-1]) ** 2 + 1e-300)
    return np.sort(centres)


def _settle(image: Array, classes: int, labels: Array, rng: np.random.Generator) -> Mode:
    """Gibbs sampling, with θ following the labels' pseudo-likelihood in place of the true one."""
    state, theta, scores = new_segments(image, classes, labels, rng), np.array([0.7]), []
    for round_ in range(_ROUNDS):
        give_way()
        seen = repeat(segment_step, state, theta, rng, _SWEEPS, 1 + 2 * classes)
        labels = from_planes(state.sizes, state.cells)
        _, slope, curvature = pseudo_likelihood(labels, classes, theta)
        theta = (theta + (slope / (curvature[0] + 1)).clip(-0.3, 0.3)).clip(0, 2)
        means, sds = seen[:, 1:].mean(axis=0).reshape(2, classes)
        if round_ >= _ROUNDS - _SCORED:
            prior = log_softmax(theta * neighbour_counts(labels, classes), axis=2)
            fits = np.nan_to_num(-np.log(sds) - ((image[..., None] - means) / sds) ** 2 / 2)
            scores.append(logsumexp(prior + fits, axis=2).sum())
    return Mode(labels, means, sds, float(np.mean(scores)))
