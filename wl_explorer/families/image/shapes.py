"""Pictures that are easy to recognise through noise, drawn at any size."""

import numpy as np

from wl_explorer.core.compiled.workspace import Array

SHAPES = ("face", "theta")


def draw_shape(name: str, rows: int, cols: int) -> Array:
    """One of SHAPES, as +1 on a ground of −1."""
    y, x = np.meshgrid(np.linspace(1, -1, rows), np.linspace(-1, 1, cols), indexing="ij")
    if name == "face":
        eyes = np.hypot(abs(x) - 0.33, y - 0.28) < 0.15
        smile = (abs(np.hypot(x, y) - 0.52) < 0.09) & (y < -0.18)
        inside = (np.hypot(x, y) < 0.88) & ~eyes & ~smile
    else:
        hole = (np.hypot(x / 0.34, y / 0.72) < 1) & (abs(y) > 0.09)
        inside = (np.hypot(x / 0.6, y / 0.88) < 1) & ~hole
    return np.where(inside, 1, -1).astype(np.int8)
