"""Bringing a grey image to the model's scale, on which the two classes lie at −1 and +1."""

import numpy as np
from scipy.special import expit

from wl_explorer.errors import InputError
from wl_explorer.kernels.workspace import Array


def to_model_scale(grey: Array) -> tuple[Array, tuple[str, ...]]:
    """The image on the model's scale, and a notice if that changed it."""
    if len(np.unique(grey)) <= 2:
        raise InputError(
            "This image has no more than two values, so it has no noise to estimate. "
            "Use the Ising model for it."
        )
    if _is_spins_plus_noise(grey):
        return grey, ()
    dark, light = _class_levels(grey.ravel())
    notice = f"Rescaled the grey values: the two classes lie near {dark:.4g} and {light:.4g}."
    return (2 * grey - dark - light) / (light - dark), (notice,)


def _is_spins_plus_noise(grey: Array) -> bool:
    """±1 plus noise has a mean within ±1, a mean square of at least 1, and values beyond ±1."""
    size = abs(grey)
    if size.max() > 50:
        return False
    slack = 4 / np.sqrt(grey.size)  # four standard errors
    return bool(
        abs(grey.mean()) <= 1 + slack * grey.std()
        and 1 - slack * (grey**2).std() <= (grey**2).mean() <= 50
        and (size.max() > 1 or grey.min() < 0)
    )


def _class_levels(values: Array) -> tuple[float, float]:
    """The means of a mixture of two normals with one variance, fitted by EM."""
    low, span = values.min(), np.ptp(values)
    unit = (values - low) / span
    light = (unit > unit.mean()).astype(float)
    for _ in range(300):
        means = np.average(unit, weights=1 - light), np.average(unit, weights=light)
        variance = np.mean(light * (unit - means[1]) ** 2 + (1 - light) * (unit - means[0]) ** 2)
        log_odds = ((unit - means[0]) ** 2 - (unit - means[1]) ** 2) / (2 * variance + 1e-12)
        light = expit(log_odds + np.log(light.sum() / (1 - light).sum()))
    return float(low + span * means[0]), float(low + span * means[1])
