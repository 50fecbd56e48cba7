"""The two class levels of a grey image, which the model's scale puts at −1 and +1."""

from typing import NamedTuple

import numpy as np
from scipy.special import expit

from wl_explorer.core.compiled.workspace import Array

_BINS = 1024


class _Mixture(NamedTuple):
    dark: float
    light: float
    log_likelihood: float


def class_levels(grey: Array) -> tuple[float, float]:
    """Exactly (−1, 1) for data that are on the model's scale already."""
    free = _fit(grey)
    whole = (grey == grey.round()).all()
    if (grey.min() >= 0 and (whole or grey.max() <= 1)) or (grey**2).mean() > 50:
        return free.dark, free.light
    if np.ptp(grey) < 1e-6:
        return free.dark, free.light
    spins, bits = _fit(grey, (-1, 1)), _fit(grey, (0, 1))
    # Free levels always fit a little better: by chance, and per pixel if the noise is not normal.
    allowance = 10 + 0.03 * grey.size
    near = max(abs(free.dark + 1), abs(free.light - 1)) < 0.15
    if bits.log_likelihood < spins.log_likelihood + 4 and (
        near or free.log_likelihood < spins.log_likelihood + allowance
    ):
        return -1.0, 1.0
    # Under heavy noise the free levels are vague, so take 0 and 1 if they fit as well.
    binary = grey.min() < 0 and 0.05 < grey.mean() < 0.95
    best = bits if binary and free.log_likelihood < bits.log_likelihood + 4 else free
    return best.dark, best.light


def rescale(grey: Array, dark: float, light: float) -> Array:
    return (2 * grey - dark - light) / (light - dark)


def is_blurred_two_tone(scaled: Array, lossy: bool) -> bool:
    """Blur and compression leave grey along the edges, whereas noise and shading are everywhere."""
    from scipy.ndimage import maximum_filter, minimum_filter

    light = scaled > 0
    inside = maximum_filter(light, 5) == minimum_filter(light, 5)
    if inside.mean() < 0.05:
        inside[:] = True
    strays = [
        abs(values - np.median(values))
        for values in (scaled[inside & light], scaled[inside & ~light])
        if values.size
    ]
    undecided = abs(scaled) < 0.5
    return bool(
        np.quantile(np.concatenate(strays), 0.8) < (0.2 if lossy else 0.1)
        and undecided[inside].mean() < 0.02
        and undecided.mean() < 0.3
    )


def _fit(grey: Array, levels: tuple[float, float] | None = None) -> _Mixture:
    """A mixture of two normals with one variance, fitted by EM to a fine histogram."""
    low, span = grey.min(), np.ptp(grey)
    unit = (grey.ravel() - low) / span
    bins = (unit * _BINS).astype(int)
    counts = np.bincount(bins)
    x = np.bincount(bins, unit)[counts > 0] / counts[counts > 0]
    mass = counts[counts > 0] / unit.size
    means = (np.array(levels or (low, low)) - low) / span
    light = (x > (means.mean() if levels else unit.mean())).astype(float)
    for _ in range(300):
        weights = mass * np.array([1 - light, light]).clip(1e-12)
        shares = weights.sum(axis=1)
        if not levels:
            means = weights @ x / shares
        squares = (x - means[:, None]) ** 2
        variance = (weights * squares).sum() + 1e-12
        logs = np.log(shares[:, None] / np.sqrt(variance)) - squares / (2 * variance)
        before, light = light, expit(logs[1] - logs[0])
        if abs(light - before).max() < 1e-7:
            break
    dark, bright = levels or low + span * means
    return _Mixture(float(dark), float(bright), unit.size * mass @ np.logaddexp(*logs))
