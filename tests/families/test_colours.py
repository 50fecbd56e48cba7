"""The Potts model and segmentation, against enumeration and published values."""

import itertools

import numpy as np
import pandas as pd
import pytest
from PIL import Image
from scipy.optimize import minimize_scalar
from scipy.special import gammaln, logsumexp, softmax

import wl_explorer as wl
from wl_explorer.families.segmentation.kernels import SHAPE, SPREAD, WEIGHT
from wl_explorer.readers.source import Upload


@pytest.mark.parametrize(
    ("rows", "cols", "colours", "expected"),
    [  # from an independent transfer matrix, which agreed with R's GiRaF at θ = 1
        (4, 4, 3, [22.29502210, 28.83733980, 33.10482850, 49.35500486]),
        (8, 8, 3, [92.34121786, 123.45555961, 145.15641979, 225.46645636]),
        (40, 6, 4, [398.17168026, 494.08647399, 564.75056007, 870.62322272]),
        (6, 6, 6, [70.67481145, 79.96858220, 86.59310172, 122.61418696]),
    ],
)
def test_exact_log_z(rows, cols, colours, expected):
    model = wl.Potts(data=np.ones((rows, cols)), colours=colours)
    for times in 1, 3:  # many θ at once take another route
        assert model.exact_log_z([0.5, 1, 1.25, 2] * times) == pytest.approx(
            expected * times, abs=1e-8
        )


def test_two_colours_are_the_ising_model_at_twice_its_theta():
    ising = wl.Ising(rows=20, cols=30)
    theirs, ours = (m.exact_posterior()["theta"] for m in (ising, wl.Potts(data=ising.spins)))
    assert (ours.mean, ours.sd) == pytest.approx((2 * theirs.mean, 2 * theirs.sd), rel=1e-4)


@pytest.mark.parametrize(("colours", "theta"), [(3, 0), (4, 1.1), (6, 1.3), (10, 1.45), (10, 2)])
def test_the_posterior_is_right_on_both_sides_of_the_transition(colours, theta):
    model = wl.Potts(rows=6, cols=30, colours=colours, true_theta=theta)
    result, exact = wl.fit(model), model.exact_posterior()["theta"]
    assert result.converged, result.warnings
    assert abs(result.mean["theta"] - exact.mean) < min(4 * result.mcse["theta"], 0.1 * exact.sd)


def test_a_run_that_fails_at_the_jump_names_it():
    model = wl.Potts(rows=48, cols=48, colours=10, true_theta=1.44)
    result = wl.fit(model, "double-metropolis", draws=50, auxiliary_sweeps=20, precision=None)
    assert "orders in one jump" in result.warnings[0]


def test_the_pseudo_likelihood_is_maximised():
    x = wl.Potts(rows=7, cols=9, colours=4).labels

    def minus_log(theta):
        total = 0
        for i, j in np.ndindex(x.shape):
            near = [x[a, b] for a, b in np.ndindex(x.shape) if abs(a - i) + abs(b - j) == 1]
            logs = [theta * near.count(colour) for colour in range(1, 5)]
            total += logsumexp(logs) - logs[x[i, j] - 1]
        return total

    found = wl.fit(wl.Potts(data=x, colours=4), "pseudo-likelihood").estimate["theta"]
    assert found == pytest.approx(minimize_scalar(minus_log).x, abs=1e-5)


def test_labels_come_from_pictures_numbers_and_words():
    labels = wl.Potts(rows=6, cols=8, colours=4, true_theta=0.3).labels
    colours = np.array([(0, 0, 200), (200, 0, 0), (0, 200, 0), (250, 250, 0)], np.uint8)
    words = pd.DataFrame(np.array(["field", "lake", "road", "wood"])[labels - 1])
    table = Upload("map.csv", words.to_csv(header=False, index=False).encode())
    for data in Image.fromarray(colours[labels - 1]), 10 * labels - 10, table:
        model = wl.Potts(data=data)
        assert (model.colours, model.labels.tolist()) == (4, labels.tolist())
    with pytest.raises(wl.InputError, match="have 4 colours, so colours cannot be 3"):
        wl.Potts(data=labels, colours=3)
    with pytest.raises(wl.InputError, match="use the segmentation model"):
        wl.Potts(data=wl.Segmentation(rows=6, cols=8).noisy)
    with pytest.raises(wl.InputError, match="use the Potts model"):
        wl.fit(wl.Segmentation(data=labels, classes=4))


def test_a_tiny_segmentation_with_a_gap_matches_enumeration():
    image = np.array([[11.0, 12.5, 19], [10, np.nan, 21], [15, 14.5, 20]])
    states = np.array([*itertools.product(range(3), repeat=9)]).reshape(-1, 3, 3)
    like = (np.diff(states, axis=1) == 0).sum((1, 2)) + (np.diff(states, axis=2) == 0).sum((1, 2))
    grid, seen = (np.arange(200) + 0.5) / 100, ~np.isnan(image)
    y = (image[seen] - image[seen].mean()) / image[seen].std()
    members = states[:, seen, None] == range(3)
    n, total, squares = ((members * y[:, None] ** power).sum(axis=1) for power in range(3))
    shape, rate = SHAPE + n / 2, (SPREAD / 3) ** 2 + (squares - total**2 / (n + WEIGHT)) / 2
    fit = (gammaln(shape) - shape * np.log(rate) - np.log(n + WEIGHT) / 2).sum(axis=1)
    logs = np.outer(like, grid)
    joint = softmax(logs - logsumexp(logs, axis=0) + fit[:, None])

    # The means' order has no closed form, so draw from the exact posterior of the labels.
    rng, count = np.random.default_rng(0), 200_000
    rows = rng.choice(len(states), count, p=joint.sum(axis=1))
    sds = np.sqrt(rate[rows] / rng.gamma(shape[rows]))
    means = rng.normal((total / (n + WEIGHT))[rows], sds / np.sqrt(n + WEIGHT)[rows])
    order = means.argsort(axis=1)
    both = [np.take_along_axis(each, order, 1) * image[seen].std() for each in (means, sds)]
    draws = np.hstack([both[0] + image[seen].mean(), both[1]])
    classes = np.take_along_axis(order.argsort(axis=1), states[rows].reshape(count, 9), 1)

    result = wl.fit(wl.Segmentation(data=image, classes=3), draws=60_000)
    assert list(result.draws) == ["theta", "mean:1", "mean:2", "mean:3", "sd:1", "sd:2", "sd:3"]
    expected = [joint.sum(axis=0) @ grid, *draws.mean(axis=0)]
    error = np.hypot(result.mcse, result.sd / np.sqrt(count))
    assert (abs(result.mean - expected) < 4 * error).all()
    chances = (classes[..., None] == range(3)).mean(axis=0).reshape(3, 3, 3)
    assert abs(result.pixel_probabilities - chances).max() < 4 * 0.5 / np.sqrt(result.ess.min())


def test_a_segmentation_finds_its_classes_and_exports_its_maps(tmp_path):
    truth = wl.Segmentation(rows=24, cols=32, classes=4, true_theta=0.8, sigma=0.25)
    result = wl.fit(wl.Segmentation(data=100 + 20 * truth.noisy, classes=4))
    assert result.converged, result.warnings
    expected = [0.8, 120, 140, 160, 180, 5, 5, 5, 5]
    assert (abs(result.mean - expected) < 4 * result.sd).all()
    wrong, doubt = result.denoised != truth.true_image, result.uncertainty
    assert abs(wrong.sum() - doubt.sum()) < 4 * np.sqrt(doubt.sum())
    wl.export(result, tmp_path)
    assert np.array_equal(np.loadtxt(tmp_path / "classes.csv", delimiter=","), result.denoised)
    assert np.array_equal(wl.Potts(data=tmp_path / "classes.png").labels, result.denoised)
    table = pd.read_csv(tmp_path / "probabilities.csv", index_col=["row", "column"])
    assert table.loc[3, 5].to_numpy() == pytest.approx(result.pixel_probabilities[2, 4], abs=1e-6)


def test_several_modes_are_named_and_each_can_be_fitted():
    """Two classes must merge the middle band with one of its neighbours."""
    bands = np.repeat([0.0, 10, 21], 8) + np.random.default_rng(0).normal(size=(16, 24))
    results = [wl.fit(wl.Segmentation(data=bands, classes=2, mode=k), draws=2000) for k in (1, 2)]
    means = [result.mean[["mean:1", "mean:2"]].round().tolist() for result in results]
    assert means == [[5, 21], pytest.approx([0, 15.5], abs=0.5)]
    assert all("different modes" in " ".join(result.notices) for result in results)
    with pytest.raises(wl.InputError, match="no mode 8"):
        wl.fit(wl.Segmentation(data=bands, classes=2, mode=8))


def test_a_class_that_the_image_does_not_have_is_named():
    """Noise alone is split in two, or leaves a class empty. Two clear bands get no such notice."""
    noise = np.random.default_rng(0).normal(size=(16, 24))
    bands = noise + np.repeat([0, 6], 12)
    bands[:6] = np.nan  # pixels with no value are unsure, but that is no fault of the classes
    for image, named in (noise, True), (bands, False):
        result = wl.fit(wl.Segmentation(data=image, classes=2), draws=1000, precision=None)
        assert ("Try fewer classes" in " ".join(result.notices)) == named
    blurred = wl.Segmentation(rows=16, cols=16, true_theta=0.3, sigma=0.8)
    assert "hardly be told" in " ".join(wl.fit(blurred, draws=1000, precision=None).notices)
