"""Grey values, from a picture or an array of colours."""

import io
import re
from typing import Any, NamedTuple

import numpy as np

from wl_explorer.core.compiled.workspace import Array
from wl_explorer.core.errors import InputError
from wl_explorer.readers.source import Upload, guarded

MOST_PIXELS = 50_000_000
_FORMATS = ("PNG", "JPEG", "TIFF", "GIF", "BMP", "WEBP", "PPM")
_SIGNATURE = re.compile(
    rb"\x89PNG|\xff\xd8\xff|II[*+]\0|MM\0[*+]|GIF8[79]a|RIFF.{4}WEBP"
    rb"|BM.{12}[\x0c\x28\x34\x38\x40\x6c\x7c]\0\0\0"  # the sizes that a BMP's header may have
    rb"|P[1-6]\r?\n\s*[#\d]|P[56] \d+ \d+\s(255|65535)\s",
    re.DOTALL,
)
WORKING_SIDE = 2048  # enough to average over, and it bounds the memory that floats take
_LUMA = (0.299, 0.587, 0.114)
_FIX = "Save it again as PNG or JPEG."


class Pixels(NamedTuple):
    """Grey values as they were found. NaN is a pixel with no value."""

    name: str
    values: Array
    notices: list[str]
    full_shape: tuple[int, ...] | None = None  # only a picture has one
    lossy: bool = False

    def changed(self, values: Array, notice: str) -> "Pixels":
        return self._replace(values=values, notices=[*self.notices, notice])


def is_picture(file: Upload) -> bool:
    return bool(_SIGNATURE.match(file.content))


def read_picture(file: Upload) -> Pixels:
    from PIL import Image

    with guarded(file.name, _FIX):
        try:
            picture = Image.open(io.BytesIO(file.content), formats=_FORMATS)
        except Image.DecompressionBombError:
            raise too_many_pixels(file.name) from None
        with picture:
            return picture_pixels(file.name, picture)


def picture_pixels(name: str, picture: Any) -> Pixels:
    """The current frame of a Pillow image, the right way up."""
    from PIL import Image, ImageOps

    if picture.width * picture.height > MOST_PIXELS:
        raise too_many_pixels(name)
    notices = []
    lossy = picture.format in ("JPEG", "MPO", "WEBP") or picture.info.get("compression") == "jpeg"
    with guarded(name, _FIX):
        if getattr(picture, "is_animated", False):
            notices.append(f"{name} has several frames. Frame {picture.tell() + 1} was used.")
        if picture.getexif().get(0x0112, 1) in range(2, 9):
            notices.append("The picture was turned upright, as its EXIF orientation asks.")
            picture = ImageOps.exif_transpose(picture)
        picture.load()
        shape = picture.height, picture.width
        if max(shape) > WORKING_SIDE:
            size = min(shape[1], WORKING_SIDE), min(shape[0], WORKING_SIDE)
            picture = picture.resize(size, Image.Resampling.NEAREST)
        if picture.mode == "LAB":
            picture = picture.getchannel("L")
        # Converting 16-bit and float pictures would clip them to 0–255.
        if not picture.mode.startswith(("I", "F")):
            picture = picture.convert("RGBA")
        values = np.asarray(picture)
    if values.ndim == 3:
        values, said = to_grey(values, white=255)
        notices += said
    return Pixels(name, values, notices, shape, lossy)


def to_grey(colours: Array, white: float | None = None) -> tuple[Array, list[str]]:
    """Brightness, from rows × columns × RGB or RGBA."""
    rgb, notices = colours[..., :3].astype(float), []
    grey = rgb[..., 0]
    seen = ~np.isnan(rgb).any(axis=2)
    if (rgb != rgb[..., :1])[seen].any():
        grey = (rgb * _LUMA).sum(axis=2)
        notices.append("Colours were turned to grey by their brightness.")
        spreads = rgb[seen].std(axis=0)
        if grey[seen].std() < spreads.max() / 10:
            grey = rgb[..., spreads.argmax()]
            channel = ("red", "green", "blue")[spreads.argmax()]
            notices[0] = f"The colours are about equally bright, so their {channel} part was used."
    opacity = np.nan_to_num(colours[..., 3:].astype(float)).clip(0) * seen[..., None]
    if opacity.size and seen.any() and opacity.max() > opacity[seen].min():
        alpha, top = opacity[..., 0] / opacity.max(), np.nanmax(colours)
        white = white or (1 if top <= 1 else 255 if top <= 255 else 65535)
        dark = np.average(grey[seen], weights=alpha[seen]) < white / 2
        grey = alpha * grey + (1 - alpha) * (white if dark else 0)
        notices.append(
            f"Transparent parts were read as {'white' if dark else 'black'}, to contrast with the "
            "rest."
        )
    return np.where(seen, grey, np.nan), notices


def too_many_pixels(name: str) -> InputError:
    return InputError(
        f"{name} is past the limit of {MOST_PIXELS // 10**6} million pixels. Crop or shrink it."
    )


def shrink(values: Array, shape: tuple[int, int], average: bool) -> Array:
    """Each new pixel is the mean of the observed ones that it covers, or else the middle one."""
    rows, columns = (
        np.arange(side + 1) * full // side for side, full in zip(shape, values.shape, strict=True)
    )
    if not average:
        return values[np.ix_((rows[:-1] + rows[1:]) // 2, (columns[:-1] + columns[1:]) // 2)]
    means, shares = np.nan_to_num(values), 1.0 - np.isnan(values)
    for axis, edges in enumerate((rows, columns)):
        counts = np.expand_dims(np.diff(edges), 1 - axis)
        means, shares = (np.add.reduceat(x, edges[:-1], axis) / counts for x in (means, shares))
    return np.divide(means, shares, out=np.full(shape, np.nan), where=shares > 0)
