"""A lattice of several colours, as a view and as a picture."""

import numpy as np

from wl_explorer.core.compiled.workspace import Array
from wl_explorer.core.view import CLASS_COLOURS, View, raster


def label_view(labels: Array, colours: int) -> View:
    """For labels from 1 to ``colours``. A higher label is lighter."""
    return raster("classes", _places(colours)[labels - 1])


def label_picture(labels: Array, colours: int) -> Array:
    """The same as rows × columns × RGB."""
    palette = np.array([list(bytes.fromhex(colour[1:])) for colour in CLASS_COLOURS])
    return palette[_places(colours)[labels - 1]]


def _places(colours: int) -> Array:
    """Spread over the palette, so that few colours differ much in lightness too."""
    return np.linspace(0, len(CLASS_COLOURS) - 1, colours).round().astype(int)
