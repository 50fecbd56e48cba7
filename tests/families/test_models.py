"""The models' data, and what they refuse."""

import copy
import subprocess
import sys

import numpy as np
import pytest
from enumeration import energy

import wl_explorer as wl
from wl_explorer.core.compiled.repeat import repeat


def test_importing_the_package_loads_no_plotting_library():
    code = "import sys, wl_explorer.plots; print(*{m.split('.')[0] for m in sys.modules})"
    loaded = subprocess.check_output([sys.executable, "-c", code], text=True).split()
    assert "numba" in loaded
    assert not {"panel", "holoviews", "bokeh", "arviz_stats"} & set(loaded)


def test_the_florentine_network():
    model = wl.Network()
    assert model.statistics == {"edges": 15, "kstar2": 36, "kstar3": 24, "triangle": 5}
    assert (model.adjacency.sum(axis=0) == 0).sum() == 5


def test_graphs_at_the_means_of_the_papers_table_1_are_unlike_the_data():
    rng, model = np.random.default_rng(0), wl.Network().problem()
    table_1 = np.array([-2.14, 0.94, -1.06, 0.09])
    seen = repeat(model.sweep, model.new_state(rng), table_1, rng, 20_000, 4)[:, [0, 3]]
    batches = seen.reshape(100, -1, 2).mean(axis=1)
    rounding = np.array([0.5, 0.05])  # of the figures in docs/method.md
    assert (abs(batches.mean(axis=0) - [20, 1.6]) < rounding + 4 * batches.std(axis=0) / 10).all()


def test_data_follow_the_settings():
    model = wl.Ising(rows=12, cols=20, true_theta=0.1)
    first = model.spins
    assert first.shape == (12, 20)
    assert model.statistics == {"interaction": energy(first)}
    model.true_theta = 0.9
    assert energy(model.spins) > energy(first) + 200
    model.true_theta = 0.1
    assert (model.spins == first).all()
    assert (copy.deepcopy(model).spins == first).all()
    model.seed = 2
    assert (model.spins != first).any()


def test_a_list_edited_in_place_counts_as_a_change():
    model = wl.Network()
    assert len(model.statistics) == 4
    model.terms.remove("kstar3")
    assert list(model.statistics) == ["edges", "kstar2", "triangle"]
    assert len(wl.Network().terms) == 4


def test_a_simulated_graph_follows_its_true_theta():
    edges = wl.Network(terms="edges", true_theta=-1, nodes=60).statistics["edges"]
    chance = 1 / (1 + np.e)
    assert abs(edges - 1770 * chance) < 4 * np.sqrt(1770 * chance * (1 - chance))


@pytest.mark.parametrize("picture", ["ising", "face", "theta"])
def test_noise_has_its_sd(picture):
    model = wl.NoisyImage(picture=picture, sigma=0.8)
    assert abs((model.noisy - model.true_image).std() - 0.8) < 4 * 0.8 / np.sqrt(2 * 64 * 64)
    assert set(np.unique(model.true_image)) == {-1, 1}


def test_the_users_array_is_copied_and_any_two_values_are_spins():
    data = np.array([[0.0, 255], [255, 255]])
    model = wl.Ising(data=data)
    data[:] = 7
    assert model.spins.tolist() == [[-1, 1], [1, 1]]


@pytest.mark.parametrize(("theta", "sigma"), [(0.4, 0.05), (0.4, 0.5), (1, 0.1), (0.2, 3)])
def test_an_image_on_the_models_scale_is_used_as_it_is(theta, sigma):
    noisy = wl.NoisyImage(true_theta=theta, sigma=sigma).noisy
    assert (wl.NoisyImage(data=noisy).noisy == noisy).all()


@pytest.mark.parametrize(("centre", "scale"), [(120, 40), (0.5, 0.15), (0.5, 0.5), (0, 100)])
def test_other_grey_scales_are_brought_to_it(centre, scale):
    noisy = wl.NoisyImage(picture="face", sigma=0.4).noisy
    model = wl.NoisyImage(data=centre + scale * noisy)
    assert abs(model.noisy - noisy).max() < 0.1
    assert "Rescaled" in wl.WangLandau(model).result().notices[0]


def test_a_matrix_is_reduced_to_a_simple_graph_and_every_result_says_so():
    model = wl.Network(data=np.eye(4) + 2 * np.eye(4, k=1), terms="edges")
    assert np.array_equal(model.copied().adjacency, np.eye(4, k=1) + np.eye(4, k=-1))
    said = " ".join(wl.fit(model.copied(), "exact").notices).lower()
    assert all(word in said for word in ("itself", "weight", "direct"))


@pytest.mark.parametrize(
    ("model", "settings", "cause"),
    [
        (wl.Ising, {"rows": 1}, "at least 2"),
        (wl.Ising, {"cols": 257}, "at most 256"),
        (wl.Ising, {"true_theta": 1.1}, "at most 1"),
        (wl.Ising, {"true_theta": float("nan")}, "true_theta"),
        (wl.Ising, {"data": [1, -1]}, "two dimensions"),
        (wl.Ising, {"data": [[1, -1]]}, "1 × 2"),
        (wl.Ising, {"data": [[1, -1], [1]]}, "rectangular array"),
        (wl.Ising, {"data": [[1, -1], [0, 1]]}, "image model"),
        (wl.Ising, {"data": [[1, 1], [np.nan, 1]]}, "row 2, column 1"),
        (wl.Ising, {"data": np.ones((2, 2)), "true_theta": 0.3}, "not both"),
        (wl.NoisyImage, {"data": [[1, -1], [1, 1]]}, "no noise"),
        (wl.Network, {"terms": []}, "at least one term"),
        (wl.Network, {"terms": "edges,stars"}, "Unknown term 'stars'"),
        (wl.Network, {"terms": "edges,edges"}, "twice"),
        (wl.Network, {"true_theta": [1, 2]}, "4 values"),
        (wl.Network, {"true_theta": [np.nan] * 4}, "within ±50"),
        (wl.Network, {"nodes": 7}, "give true_theta"),
        (wl.Network, {"data": np.zeros((4, 5))}, "square"),
        (wl.Network, {"data": np.zeros((4, 4)), "labels": "ab"}, "one value for each"),
    ],
)
def test_bad_settings_name_their_cause(model, settings, cause):
    with pytest.raises(ValueError, match=cause):
        model(**settings)
