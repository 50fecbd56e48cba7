"""Pixels with no value, lists of pixels, and deep pictures."""

import io

import imagecodecs
import numpy as np
import pandas as pd
import pytest
import tifffile
from PIL import Image

from wl_explorer import InputError
from wl_explorer.readers.pictures.grid import read_clean, read_image, read_lattice
from wl_explorer.readers.pictures.pixels import read_pixels
from wl_explorer.readers.source import Upload

ROWS, COLUMNS = np.indices((9, 12))
GREY = np.round(
    np.where(COLUMNS < 5, 300, 500) + np.random.default_rng(0).normal(0, 30, ROWS.shape)
)
GAPS = ((ROWS < 2) & (COLUMNS < 3)) | (ROWS == 4) | ((ROWS > 2) & (COLUMNS == 11))
GAPPY = np.where(GAPS, np.nan, GREY)
LONG = pd.DataFrame({"y": ROWS.ravel(), "x": COLUMNS.ravel(), "grey": GAPPY.ravel()})


def saved(write, *arguments, **options):
    write(stream := io.BytesIO(), *arguments, **options)
    return Upload("data", stream.getvalue())


def as_csv(values, top="", **options):
    text = pd.DataFrame(values).to_csv(**{"header": False, "index": False} | options)
    return Upload("data", (top + text).encode())


def marked(mark):
    return np.where(GAPS, mark, GREY)


@pytest.mark.parametrize(
    "source",
    [
        GAPPY,
        np.ma.array(GREY, mask=GAPS),
        marked(None).tolist(),
        pd.DataFrame(GAPPY).astype("Float64"),
        *map(marked, (-9999, -99, 99999, -32768, -3.4e38)),
        as_csv(GAPPY),
        as_csv(GAPPY, sep="\t"),
        as_csv(GAPPY, sep=" ", na_rep="NA"),
        as_csv(GAPPY, header=True, index=True),
        as_csv(marked(0), "ncols 12\nnrows 9\ncellsize 5\nNODATA_value 0\n", sep=" "),
        as_csv(marked(400.5), "# nodata = 400.5\n"),
        saved(pd.DataFrame(GAPPY).to_excel, header=False, index=False),
        saved(tifffile.imwrite, GAPPY.astype("f4")),
        saved(tifffile.imwrite, marked(7).astype("u2"), extratags=[(42113, "s", 0, "7")]),
        LONG,
        as_csv(LONG.dropna()),
        as_csv(LONG[["x", "y", "grey"]].sample(frac=1, random_state=0), header=True),
        as_csv(LONG.assign(y=5000 - 2.5 * LONG.y)[["x", "y", "grey"]], sep=" ", na_rep="nan"),
    ],
)
def test_pixels_with_no_value_are_unobserved(source):
    grid = read_image(source)
    assert np.array_equal(np.isnan(grid.values), GAPS)
    assert np.corrcoef(grid.values[~GAPS], GREY[~GAPS])[0, 1] == pytest.approx(1)
    assert np.array_equal(grid.values[~GAPS] > 0, COLUMNS[~GAPS] >= 5)
    assert f"no value: {GAPS.sum()} of 108" in " ".join(grid.notices)
    for read in read_lattice, read_clean:
        with pytest.raises(InputError, match="Only a noisy image may have such gaps"):
            read(source)


def test_a_large_image_is_reduced_around_its_gaps():
    large = np.kron(GAPPY, np.ones((64, 64)))
    large[1::2, ::3] = np.nan
    assert np.array_equal(np.isnan(read_image(large).values[10::64, 10::64]), GAPS[::3, ::3])


def test_a_narrow_image_is_no_list_of_pixels():
    for narrow in GREY[:, :3], (GREY[:, 3:6] > 400), np.column_stack([ROWS[:, :2], GREY[:, 0]]):
        assert np.array_equal(read_pixels(narrow).values, narrow)


DEEP = GREY.astype("u2")
COLOUR = np.dstack([DEEP] * 3)


@pytest.mark.parametrize(
    "file",
    [
        saved(tifffile.imwrite, COLOUR, compression="lzw"),
        saved(tifffile.imwrite, np.moveaxis(COLOUR, 2, 0), photometric="rgb", planarconfig=2),
        saved(tifffile.imwrite, GREY, compression="zlib", predictor=True),
        saved(tifffile.imwrite, GREY.astype("f2"), byteorder=">"),
        saved(tifffile.imwrite, 65535 - DEEP, photometric="miniswhite"),
        saved(tifffile.imwrite, np.rot90(DEEP), extratags=[(274, "H", 1, 6)]),
        Upload("data", imagecodecs.png_encode(COLOUR)),
    ],
    ids=range(7),
)
def test_deep_pictures_keep_every_bit(file):
    assert np.array_equal(read_pixels(file).values, GREY)


def test_a_bmp_may_use_its_reserved_bytes():
    content = saved(Image.fromarray(GREY > 400).save, "BMP").content
    lattice = read_lattice(Upload("data", content[:6] + b"ours" + content[10:]))
    assert np.array_equal(lattice.values > 0, GREY > 400)
