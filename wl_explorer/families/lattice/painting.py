"""What a stroke of the pointer does to a lattice."""

import numpy as np
from scipy.ndimage import distance_transform_edt

from wl_explorer.core.compiled.workspace import Array

_BRUSH = 1 / 28  # its radius, as a share of the longer side


def repaint(data: Array, stroke: Array, colours: Array) -> Array:
    """Paint with the colour that follows the one under the stroke's start."""
    first, covered = _brushed(data.shape, stroke)
    following = colours[(np.searchsorted(colours, data[first]) + 1) % len(colours)]
    return np.where(covered, following, data).astype(data.dtype)


def reshade(data: Array, stroke: Array, middle: float) -> Array:
    """Paint light from a dark start, or dark from a light one. A pixel keeps its noise."""
    first, covered = _brushed(data.shape, stroke)
    side = -1 if data[first] > middle else 1
    return np.where(covered, middle + side * abs(data - middle), data)


def _brushed(shape: tuple[int, ...], stroke: Array) -> tuple[tuple[int, ...], Array]:
    """The cell under the stroke's start, and which cells the brush covers."""
    corners, untouched = stroke[:, ::-1] * shape, np.ones(shape, bool)
    path = np.linspace(corners, np.vstack([corners[1:], corners[-1:]]), max(shape) + 1)
    cells = np.minimum(path.astype(int), np.subtract(shape, 1))
    untouched[cells[..., 0], cells[..., 1]] = False
    return tuple(cells[0, 0]), distance_transform_edt(untouched) <= _BRUSH * max(shape)
