"""Lattices and images from tables, arrays and DataFrames."""

import io
from pathlib import Path

import numpy as np
import pandas as pd
import pytest
from hypothesis import given
from hypothesis import strategies as st
from hypothesis.extra.numpy import array_shapes, arrays

from wl_explorer import InputError
from wl_explorer.readers.pictures.grid import NoNoise, read_clean, read_image, read_lattice
from wl_explorer.readers.pictures.pixels import read_pixels
from wl_explorer.readers.source import LARGEST_FILE, Upload

SAMPLES = Path(__file__).parents[2] / "assets" / "samples"
SPINS = np.where(np.random.default_rng(0).random((40, 50)) < 0.4, 1, -1)
NOISE = np.random.default_rng(1).normal(size=SPINS.shape)
lattices = arrays(
    int, array_shapes(min_dims=2, max_dims=2, min_side=2), elements=st.sampled_from([-1, 1])
)


def upload(content):
    return Upload("data.csv", content.encode() if isinstance(content, str) else content)


def saved(write, *args, **options):
    write(stream := io.BytesIO(), *args, **options)
    return upload(stream.getvalue())


@given(lattices, st.sampled_from(",;\t |"), st.booleans())
def test_a_lattice_comes_back_from_text(spins, delimiter, labelled):
    text = pd.DataFrame(spins).to_csv(sep=delimiter, header=labelled, index=labelled)
    grid = read_lattice(upload(text))
    assert grid.values.tolist() == spins.tolist()
    assert len(grid.notices) == 2 * labelled


@given(lattices)
def test_a_lattice_comes_back_from_npy_and_xlsx(spins):
    for file in saved(np.save, spins), saved(pd.DataFrame(spins).to_excel):
        assert read_lattice(file).values.tolist() == spins.tolist()


@given(arrays(float, (3, 4), elements=st.floats(-1e9, 1e9)), st.sampled_from([",.", ";,", " ."]))
def test_numbers_come_back_exactly(matrix, marks):
    text = pd.DataFrame(matrix).to_csv(sep=marks[0], decimal=marks[1], header=False, index=False)
    assert read_pixels(upload(text)).values.tolist() == matrix.tolist()


@pytest.mark.parametrize(
    "content",
    [
        "\ufeff1.5,-2\r\n3,4\r\n",
        "1.5,-2\r3,4\r",
        *("1.5,-2\n3,4\n".encode(code) for code in ("utf-16", "utf-16-le", "utf-16-be", "utf-32")),
        "1,5;-2\n3;4\n",
        "1.5 ,-2\n3 ,4\n",
        "```csv\n1.5,-2\n3,4\n```\n",
        "1,5 -2\n3,0 4\n",
        "1.5\t−2\n3\t4\n",
        "1.5,\t-2\n3,\t4\n",
        "# made by NumPy\n  1.5e0   -2\n 3 4",
        '\n 1.5 , "-2",\n,,\n3,4,\n\n',
        "sep=;\n1,5;-2\n3;4\n",
        "Größe, 2024\n\nV1;V2\n1,5;-2\n3;4\n".encode("cp1252"),
        "A lattice of 2 by 2\n1.5 -2\n3 4\n",
        '"","V1","V2"\n"1",1.5,-2\n"2",3,4\n',
        '"V1" "V2"\n"1" 1.5 -2\n"2" 3 4\n',
        '"",1,2\n1,1.5,-2\n2,3,4\n',
        "Title,,\n,1.5,-2\n,3,4\n",
    ],
)
def test_matrices_as_people_save_them(content):
    assert read_pixels(upload(content)).values.tolist() == [[1.5, -2], [3, 4]]


@pytest.mark.parametrize(("header", "index"), [(True, False), (False, True), (True, True)])
@pytest.mark.parametrize("values", [SPINS, SPINS.clip(0), NOISE, NOISE[:3, :3]])
def test_a_header_or_an_index_is_skipped_with_a_notice(values, header, index):
    pixels = read_pixels(upload(pd.DataFrame(values).to_csv(header=header, index=index)))
    assert np.array_equal(pixels.values, values)
    assert len(pixels.notices) == header + index


def test_a_ramp_is_not_taken_for_a_header():
    assert read_pixels(upload("0,1,2,3\n" * 3)).values.tolist() == [[0, 1, 2, 3]] * 3


@pytest.mark.parametrize("codes", ["0 1", "0 255", "1 2", "FALSE TRUE", "down up", "- +"])
def test_any_two_values_are_spins(codes):
    low, high = codes.split()
    grid = read_lattice(upload(f"{low},{high},{high}\n{high},{low},{high}\n"))
    assert grid.values.tolist() == [[-1, 1, 1], [1, -1, 1]]
    assert "as +1" in grid.notices[0]


def test_objects_give_a_private_read_only_copy():
    spins = SPINS.astype(np.int8)
    indexed = pd.read_csv(io.StringIO(pd.DataFrame(spins).to_csv()))
    for source in (
        spins,
        spins.tolist(),
        spins > 0,
        indexed,
        io.BytesIO(saved(np.save, spins).content),
    ):
        grid = read_lattice(source)
        assert np.array_equal(grid.values, spins)
        assert (grid.values.dtype, grid.values.flags.writeable) == (np.int8, False)
        assert not np.shares_memory(grid.values, spins)
    assert read_lattice(grid) is read_image(grid) is read_clean(grid) is grid


@pytest.mark.parametrize("sigma", [0.01, 0.5, 1, 3])
@pytest.mark.parametrize("spins", [SPINS, np.ones_like(SPINS), -np.ones_like(SPINS)])
def test_the_models_own_scale_is_untouched(spins, sigma):
    grid = read_image(spins + sigma * NOISE)
    assert np.array_equal(grid.values, spins + sigma * NOISE)
    assert grid.notices == ()


@pytest.mark.parametrize(
    ("dark", "light", "sigma"),
    [(0, 1, 0.2), (0, 1, 1.6), (0.4, 0.6, 0.3), (60, 190, 0.5), (-3, 3, 0.3), (-0.5, 0.5, 0.3)],
)
def test_other_scales_are_brought_to_it(dark, light, sigma):
    noisy = SPINS + sigma * NOISE
    grid = read_image(dark + (light - dark) * (noisy + 1) / 2)
    assert abs(grid.values - noisy).mean() < 0.1
    assert "Rescaled" in grid.notices[0]


def test_two_values_have_no_noise():
    with pytest.raises(NoNoise, match=r"Ising model.*--add-noise"):
        read_image(SPINS)


@pytest.mark.parametrize(
    ("source", "cause"),
    [
        (upload(""), "is empty"),
        (upload("1,2\n\n3,nan\n"), "row 2, column 2: the value is missing"),
        (upload("1,x,1\n1,1,1\n1,1,1\n"), "line 1, column 2: 'x' is not"),
        (upload("8,2\n3,4,5\n6,7\n"), "line 2: 3 values, where other rows have 2"),
        (upload("1,5;1.234\n2;3\n"), "'1.234' may have decimals or thousands"),
        (upload("1,1\n-1,7\n1,-1\n"), "7 is at row 2, column 2"),
        (upload('1,"1\n1,1\n'), "line 1: a quotation mark is not closed"),
        (upload("1,1,1\n"), "is 1 × 3"),
        (upload(b"\xd0\xcf\x11\xe0"), "old or password-protected Excel"),
        (Upload("../<b>\n.csv", b" "), r"^_b_\?.csv is empty"),
        (saved(np.save, np.array([[{}]])), "Python objects"),
        (upload(saved(np.save, SPINS).content[:200]), "declares more values"),
        ("no/such/file.csv", "Cannot read no/such/file.csv"),
        (np.ones((257, 2)), "would change θ"),
        (np.ma.masked_less(SPINS, 0), "missing"),
        (np.ones((2, 2), complex), "real numbers"),
        ([[1, None], [1, None], [1, 1]], "row 1, column 2: the value is missing"),
        ([[None, 1, 1], [None, 1, 1]], "row 1, column 1: the value is missing"),
        ([[1, 1], [1]], "differ in length"),
        ({"a": 1}, "type dict"),
        (NOISE, "use the image model"),
    ],
)
def test_bad_lattices_name_their_cause(source, cause):
    with pytest.raises(InputError, match=cause):
        read_lattice(source)


def test_sizes_past_the_limits_are_refused():
    with pytest.raises(InputError, match="limit of 20 MB"):
        read_image(upload(b"1" * (LARGEST_FILE + 1)))
    with pytest.raises(InputError, match="limit of 2,000,000 cells"):
        read_image(upload(b"1," * 2_000_001))


def test_the_samples_are_read():
    assert read_lattice(SAMPLES / "lattice.csv").values.shape == (32, 32)
    clean, noisy = read_clean(SAMPLES / "moon_clean.png"), read_image(SAMPLES / "moon_noisy.png")
    assert (noisy.values - clean.values).std() == pytest.approx(0.6, abs=0.03)
