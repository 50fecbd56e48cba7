"""Hot pixels, which would otherwise be taken for one of the two classes."""

import numpy as np

from wl_explorer.core.compiled.workspace import Array
from wl_explorer.readers.pictures.picture import Pixels

_RAREST = 100  # at most one pixel in this many, at each end, can be a stray
_FAR = 3  # times the range of the rest, beyond that range


def without_strays(pixels: Pixels) -> Pixels:
    """Bring scattered, far-out values back to the range of the rest.

    They are left if they form patches, or if the rest is mere noise: then they are the picture.
    """
    values, seen = pixels.values, pixels.values[~np.isnan(pixels.values)]
    tail = max(seen.size // _RAREST, 1)
    low, high = np.partition(seen, (tail, -1 - tail))[[tail, -1 - tail]]
    reach = _FAR * (high - low)
    far = (values < low - reach) | (values > high + reach)
    if not reach or not far.any() or _in_patches(far):
        return pixels
    tamed = np.where(far, values.clip(low, high), values)
    centred = np.nan_to_num(tamed - np.nanmean(tamed))
    likeness = (centred[1:] * centred[:-1]).mean() + (centred[:, 1:] * centred[:, :-1]).mean()
    if likeness <= 2 * centred.var() * (0.05 + 3 / np.sqrt(values.size)):
        return pixels
    notice = (
        f"Stray values far outside the rest, such as {values[far][0]:g}, were brought within "
        f"{low:.4g} to {high:.4g}: {far.sum():,} of {values.size:,} pixels."
    )
    return pixels.changed(tamed, notice)


def _in_patches(marked: Array) -> bool:
    from scipy.ndimage import label  # most images never need it

    return bool(2 * label(marked)[1] < marked.sum())
