"""What was learnt of a noisy image's pixels, at the size at which it was fitted."""

import io

import numpy as np

from wl_explorer.core.compiled.workspace import Array
from wl_explorer.methods.common.result import Result


def denoised(result: Result) -> bytes:
    """Each pixel black or white, whichever is the more probable."""
    return _png(np.greater(_chances(result), 0.5))


def probabilities(result: Result) -> bytes:
    """Each pixel as light as it is likely to be white."""
    return _png(_chances(result))


def probability_table(result: Result) -> bytes:
    """The same as numbers."""
    text = io.BytesIO()
    np.savetxt(text, _chances(result), "%.6g", ",")
    return text.getvalue()


def _chances(result: Result) -> Array:
    assert result.pixel_probabilities is not None
    return result.pixel_probabilities


def _png(lightness: Array) -> bytes:
    from PIL import Image

    picture = io.BytesIO()
    Image.fromarray(np.round(255.0 * lightness).astype(np.uint8)).save(picture, "PNG")
    return picture.getvalue()
