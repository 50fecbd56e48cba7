"""A lattice laid out for vector instructions.

Rows are padded with zeros to an odd width and laid end to end, so that site number p has the
checkerboard colour p % 2. Each colour is stored as one flat plane. A site's four neighbours then
lie in the other plane at four fixed offsets, and the zeros give the free boundary without a branch.

``cells`` holds the two planes of values, and then two masks (1 on a site, 0 on padding).
``sizes`` is (rows, cols, padded width, margin around a plane, length of a plane, sweeps counted,
and one number that is the model's own).
"""

import numpy as np

from wl_explorer.core.compiled.jit import inline_jit
from wl_explorer.core.compiled.lanes import BLOCK, new_lanes, new_noise
from wl_explorer.core.compiled.workspace import CACHE_LINE, Array, Workspace, aligned

ROWS, COLS, WIDTH, MARGIN, LENGTH, COUNTED, EXTRA = range(7)


def new_planes(values: Array, rng: np.random.Generator, extra: int = 0) -> Workspace:
    """A workspace that starts at ``values``, none of which is zero."""
    rows, cols = values.shape
    width = (cols + 1) | 1
    margin, length = (
        -(-n // CACHE_LINE) * CACHE_LINE for n in (width // 2 + 1, (rows * width + 1) // 2)
    )
    sizes = np.array([rows, cols, width, margin, length, 0, extra], np.int64)
    planes = [to_planes(sizes, values), to_planes(sizes, np.ones_like(values))]
    return Workspace(
        sizes=sizes,
        cells=aligned(np.concatenate(planes).astype(np.int8)),
        lanes=new_lanes(rng),
        noise=new_noise(2 * length + BLOCK),
    )


def to_planes(sizes: Array, picture: Array) -> Array:
    """Split a rows × cols array into its two padded planes."""
    planes = np.zeros((2, sizes[LENGTH] + 2 * sizes[MARGIN]), picture.dtype)
    planes[_places(sizes)] = picture
    return planes


def from_planes(sizes: Array, planes: Array) -> Array:
    """The rows × cols array that two planes hold."""
    return planes[_places(sizes)]


def filled(image: Array) -> Array:
    """The image, with each pixel that has no value given that of the nearest one that has."""
    if not (unseen := np.isnan(image)).any():
        return image
    from scipy.ndimage import distance_transform_edt  # most images never need it

    return image[tuple(distance_transform_edt(unseen, return_distances=False, return_indices=True))]


def _places(sizes: Array) -> tuple[Array, Array]:
    site = np.arange(sizes[ROWS])[:, None] * sizes[WIDTH] + np.arange(sizes[COLS])
    return site % 2, sizes[MARGIN] + site // 2


@inline_jit
def neighbours(state: Workspace, colour: int) -> tuple[Array, Array, Array, Array]:
    """The other plane, shifted to lie left of, right of, above and below this colour's sites."""
    other = state.cells[1 - colour]
    start, half = state.sizes[MARGIN] + colour, (state.sizes[WIDTH] + 1) // 2
    return other[start - 1 :], other[start:], other[start - half :], other[start + half - 1 :]
