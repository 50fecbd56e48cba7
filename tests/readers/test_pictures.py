"""Lattices and images from pictures."""

import io
import struct
import zlib

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from hypothesis.extra.numpy import arrays
from PIL import Image, ImageFilter

from wl_explorer import InputError
from wl_explorer.readers.pictures.grid import NoNoise, read_clean, read_image, read_lattice
from wl_explorer.readers.source import Upload

ROWS, COLUMNS = np.indices((48, 64))
DISC = (ROWS - 20) ** 2 + (COLUMNS - 25) ** 2 < 15**2
SPINS = np.where(DISC, 1, -1)
NOISY = SPINS + np.random.default_rng(0).normal(0, 0.4, DISC.shape)


def picture(values, dtype=np.uint8):
    return Image.fromarray(np.asarray(values).astype(dtype))


def saved(image, kind="PNG", **options):
    image.save(stream := io.BytesIO(), kind, **options)
    return Upload("misnamed.csv", stream.getvalue())


@given(
    arrays(bool, (5, 7)),
    st.sampled_from(["PNG", "TIFF", "GIF", "BMP", "WEBP", "PPM"]),
    st.sampled_from(["1", "L", "P", "RGB", "RGBA"]),
)
def test_a_lattice_comes_back_from_a_picture(light, kind, mode):
    file = saved(picture(255 * light).convert(mode), kind, lossless=True)
    assert np.array_equal(read_lattice(file).values, np.where(light, 1, -1))


@pytest.mark.parametrize(
    "source",
    [
        saved(picture(128 + 40 * NOISY)),
        saved(picture(128 + 40 * NOISY), "JPEG", quality=98),
        saved(picture(30000 + 9000 * NOISY, np.uint16)),
        saved(picture(30000 + 9000 * NOISY, ">u2"), "TIFF"),
        saved(picture(NOISY, np.float32), "TIFF"),
        saved(picture(128 + NOISY[..., None] * (40, 30, 10)).convert("CMYK"), "TIFF"),
        saved(picture(128 + 40 * NOISY), "PPM"),
        Upload(
            "plain.pgm",
            b"P2\n# a disc\n64 48\n999\n" + b"%d " * DISC.size % (*500 + 99 * NOISY.flat[:],),
        ),
        picture(128 + 40 * NOISY),
        0.5 + NOISY[..., None] * (0.1, 0.15, 0.05, 0),
    ],
)
def test_grey_pictures_reach_the_models_scale(source):
    assert abs(read_image(source).values - NOISY).mean() < 0.04
    assert (read_clean(source).values == SPINS).mean() > 0.98
    with pytest.raises(InputError, match="use the image model"):
        read_lattice(source)


@pytest.mark.parametrize(("middle", "half", "stray"), [(900, 200, 65535), (0, 1, -700)])
def test_stray_pixels_are_not_taken_for_a_class(middle, half, stray):
    values, strays = middle + half * NOISY, (ROWS % 20 == 3) & (COLUMNS % 30 == 7)
    values[strays] = stray
    grid = read_image(values)
    assert abs(grid.values - NOISY)[~strays].mean() < 0.04
    assert f"such as {stray}," in grid.notices[0]
    assert "6 of 3,072 pixels" in grid.notices[0]
    assert (read_clean(values).values == SPINS).mean() > 0.98


@pytest.mark.parametrize(
    ("light", "shading"),
    [((ROWS % 20 == 3) & (COLUMNS % 30 == 7), 0), ((ROWS < 4) & (COLUMNS < 5), 0.002)],
    ids=["specks on a plain ground", "a patch on a shaded ground"],
)
def test_a_rare_class_is_not_taken_for_strays(light, shading):
    values = np.where(light, 1, -1) + 0.05 * (NOISY - SPINS) + shading * ROWS
    assert np.array_equal(read_image(values).values > 0, light)
    assert not any("Stray" in notice for notice in read_image(values).notices)


@pytest.mark.parametrize(("ink", "sign"), [(0, -1), (255, 1)])
def test_a_shape_stands_out_from_a_transparent_ground(ink, sign):
    rgba = np.dstack([np.full((*DISC.shape, 3), ink), 255 * DISC])
    palette = picture(DISC).convert("P")
    palette.putpalette([ink] * 6)
    for source in rgba, saved(picture(rgba).convert("LA")), saved(palette, transparency=0):
        grid = read_lattice(source)
        assert np.array_equal(grid.values, sign * SPINS)
        assert "Transparent" in grid.notices[0]


def test_two_colours_of_one_brightness_stay_apart():
    colours = np.where(DISC[..., None], (255, 0, 0), (0, 130, 0))
    assert np.array_equal(read_lattice(picture(colours)).values, SPINS)


@pytest.mark.parametrize("kind", ["PNG", "JPEG", "TIFF"])
def test_a_picture_is_turned_upright(kind):
    exif = Image.Exif()
    exif[0x0112] = 6
    grid = read_lattice(saved(picture(255 * np.rot90(DISC)), kind, exif=exif))
    assert np.array_equal(grid.values, SPINS)


def test_the_frame_is_named():
    frames = {"save_all": True, "append_images": [picture(255 * ~DISC)]}
    grid = read_lattice(saved(picture(255 * DISC), "TIFF", **frames))
    assert np.array_equal(grid.values, SPINS)
    assert "Frame 1 was used" in grid.notices[0]


@pytest.mark.parametrize("light", [DISC, np.random.default_rng(0).random(DISC.shape) < 0.5])
@pytest.mark.parametrize("quality", [60, 95])
def test_jpeg_blur_is_undone(light, quality):
    grid = read_lattice(saved(picture(255 * light), "JPEG", quality=quality))
    assert np.array_equal(grid.values > 0, light)
    assert "blurred" in grid.notices[0]


def test_smoothing_is_undone_but_shading_is_refused():
    grid = read_lattice(picture(255 * DISC).filter(ImageFilter.GaussianBlur(1.5)))
    assert (grid.values == SPINS).mean() > 0.99
    for shaded in 4 * COLUMNS, COLUMNS // 22 * 127:
        with pytest.raises(InputError, match="use the image model"):
            read_lattice(picture(shaded))


def test_a_large_picture_is_reduced():
    large = picture(255 * DISC).resize((2560, 1920), Image.Resampling.NEAREST)
    grid = read_lattice(large)
    assert np.array_equal(grid.values, SPINS.repeat(4, 0).repeat(4, 1))
    assert "from 1920 × 2560 to 192 × 256" in grid.notices[-1]
    assert "changes θ" in grid.notices[-1]
    with pytest.raises(NoNoise):
        read_image(large.resize((300, 300), Image.Resampling.NEAREST))
    photo = read_image(picture(128 + 40 * NOISY).resize((512, 384), Image.Resampling.NEAREST))
    assert abs(photo.values[::4, ::4] - NOISY).mean() < 0.04


@pytest.mark.parametrize("side", [8000, 10_000, 100_000])
def test_declared_pixels_are_refused_before_decoding(side):
    png = saved(picture(DISC)).content
    header = b"IHDR" + struct.pack(">II", side, side) + png[24:29]
    forged = png[:12] + header + struct.pack(">I", zlib.crc32(header)) + png[33:]
    with pytest.raises(InputError, match="limit of 50 million pixels"):
        read_image(Upload("large.png", forged))
