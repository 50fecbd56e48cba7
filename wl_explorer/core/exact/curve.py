"""A stand-in for an exact log Z of a scalar θ, for those who need it at very many points."""

from collections.abc import Callable

import numpy as np
from scipy.interpolate import CubicSpline

from wl_explorer.core.compiled.workspace import Array


def spline(
    log_z: Callable[[Array], Array], low: float, high: float, centre: float, sd: float
) -> CubicSpline:
    """A spline from ``low`` to ``high``, whose nodes are closest within ten sds of ``centre``."""
    near = np.linspace(max(centre - 10 * sd, low), min(centre + 10 * sd, high), 41)
    far, margin = np.linspace(low, high, 41), (near[1] - near[0]) / 2
    nodes = np.union1d(near, far[(far < near[0] - margin) | (far > near[-1] + margin)])
    return CubicSpline(nodes, log_z(nodes[:, None]))
