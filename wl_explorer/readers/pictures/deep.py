"""Pictures with more than eight bits to a channel, which Pillow cuts short or cannot open."""

import io

import numpy as np

from wl_explorer.core.compiled.workspace import Array
from wl_explorer.readers.pictures.picture import (
    MOST_PIXELS,
    WORKING_SIDE,
    Pixels,
    to_grey,
    too_many_pixels,
)
from wl_explorer.readers.source import Upload, guarded

_WHITE_IS_ZERO, _BLACK_IS_ZERO, _RGB = 0, 1, 2
_ORIENTATION, _NO_DATA = 274, 42113  # TIFF's tag, and GDAL's


def read_deep(file: Upload) -> Pixels | None:
    """None for a picture that Pillow reads in full."""
    with guarded(file.name, "Save it again as PNG or TIFF."):
        if file.content.startswith((b"II", b"MM")):
            return _tiff(file)
        if file.content.startswith(b"\x89PNG") and file.content[24] == 16 and file.content[25]:
            return _png(file)
    return None


def _png(file: Upload) -> Pixels:
    from imagecodecs import png_decode

    columns, rows = np.frombuffer(file.content, ">u4", 2, 16).tolist()
    if rows * columns > MOST_PIXELS:
        raise too_many_pixels(file.name)
    return _pixels(file.name, png_decode(file.content), [])


def _tiff(file: Upload) -> Pixels | None:
    import tifffile

    tifffile.logger().disabled = True  # it logs a damaged file's faults, and then raises
    with tifffile.TiffFile(io.BytesIO(file.content)) as tiff:
        page = tiff.pages.first
        mark = page.tags.valueof(_NO_DATA)
        plain = page.photometric in (_WHITE_IS_ZERO, _BLACK_IS_ZERO, _RGB)
        if not plain or (np.max(page.bitspersample) <= 8 and mark is None):
            return None
        if max(page.size // 4, page.imagelength * page.imagewidth, *page.chunks) > MOST_PIXELS:
            raise too_many_pixels(file.name)
        notices = [f"{file.name} has several frames. Frame 1 was used."] * tiff.pages.is_multipage
        planes, depth, rows, columns, samples = page.shaped
        values = page.asarray(maxworkers=1).reshape(planes, depth, rows, columns, samples)[:, 0]
        values = np.moveaxis(values, 0, -1).reshape(rows, columns, -1)
        if values.shape[2] > 1 and page.photometric != _RGB:
            notices.append(f"{file.name} has {values.shape[2]} bands. The first was used.")
        colours = 3 + any(page.extrasamples[:1]) if page.photometric == _RGB else 1
        if (turn := page.tags.valueof(_ORIENTATION, 1)) in range(2, 9):
            notices.append("The picture was turned upright, as its EXIF orientation asks.")
            values = values.swapaxes(0, 1) if turn > 4 else values
            values = values[
                :: -1 if turn in (3, 4, 7, 8) else 1, :: -1 if turn in (2, 3, 6, 7) else 1
            ]
        pixels = _pixels(file.name, values[..., :colours], notices, mark)
        if page.photometric == _WHITE_IS_ZERO:
            white = 2**page.bitspersample - 1 if values.dtype.kind == "u" else 0
            return pixels._replace(values=white - pixels.values)
        return pixels


def _pixels(name: str, samples: Array, notices: list[str], mark: str | None = None) -> Pixels:
    """From rows × columns × grey or RGB, and perhaps opacity."""
    shape = samples.shape[:2]
    steps = [-(-side // WORKING_SIDE) for side in shape]
    samples = samples[:: steps[0], :: steps[1]]
    values = samples.astype(float)
    if mark is not None:  # NumPy compares it in the samples' own precision
        values[(samples == float(mark)).all(axis=2)] = np.nan
    if values.shape[2] == 1:
        return Pixels(name, values[..., 0], notices, shape)
    grey, said = to_grey(values[..., [0, 0, 0, 1]] if values.shape[2] == 2 else values)
    return Pixels(name, grey, notices + said, shape)
