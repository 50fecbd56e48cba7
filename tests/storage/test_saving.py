"""Saved runs: exact resumption, old files, and damaged ones."""

import io
import json
import os
import zipfile
from pathlib import Path

import networkx as nx
import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

import wl_explorer as wl
from wl_explorer.methods.registry import METHODS
from wl_explorer.storage import archive, runs

FIXTURES = Path(__file__).parents[1] / "saved_runs"
LATTICE = wl.Ising(rows=7, cols=10, true_theta=0.45, seed=3)
IMAGE = wl.NoisyImage(rows=6, cols=9)
GRAPH = wl.Network(
    data=nx.bull_graph(),
    attributes={"größe": [1, 2.5, 4, 1, 0], "side": [None, *"abab"]},
    terms="edges,gwesp:0.5,nodecov:größe",
    prior=wl.Normal(0, [1, 1, 0.3]),
)
SHORT = {"draws": 1500, "burn_in": 200, "precision": None}
CASES = [
    (LATTICE, "wang-landau", SHORT | {"d": 5}),
    (LATTICE, "wang-landau", SHORT | {"d": 5, "h": 0.1, "update": "one-component"}),
    (IMAGE, "wang-landau", SHORT | {"d": 5}),
    (GRAPH, "wang-landau", SHORT | {"d": 12}),
    (LATTICE, "mcmc-mle", {"theta0": 0.1}),
    (LATTICE, "mcmc-mle", {"single_shot": True, "samples": 3000}),
    (wl.Network(terms="edges,triangle"), "younes", {}),
    (LATTICE, "pseudo-likelihood", {}),
    (LATTICE, "exchange", SHORT),
    (IMAGE, "moller", SHORT),
    (GRAPH, "double-metropolis", SHORT),
    (LATTICE, "abc", SHORT),
    (LATTICE, "exact", {}),
    (IMAGE, "exact", SHORT),
]


def coins():
    def sweep(x, theta, rng):
        return rng.random(x.shape) < 1 / (1 + np.exp(-theta[0]))

    return wl.CustomModel([True, False, True, True], np.sum, sweep, wl.Uniform(-2, 2))


def report(result):
    return {key: value for key, value in result.to_dict().items() if key != "seconds"}


def assert_same(one, other):
    assert one.draws.equals(other.draws)
    assert report(one) == report(other)
    assert np.array_equal(one.pixel_probabilities, other.pixel_probabilities)


@pytest.mark.parametrize(("model", "key", "settings"), CASES)
def test_a_run_saved_again_and_again_ends_as_if_never_stopped(tmp_path, model, key, settings):
    whole, path = METHODS[key](model, **settings), tmp_path / "run"
    expected, method = whole.run(), METHODS[key](model, **settings)
    for _ in range(9):  # from the start, through every phase, to past the verdict
        wl.save(method, path)
        method = wl.load(path)
        method.step(whole.iteration // 7 + 1)
    assert_same(method.result(), expected)
    for each in method, whole:
        each.extend()
    assert_same(method.run(), whole.run())
    assert os.listdir(tmp_path) == ["run"]


def test_a_result_is_saved_as_it_was_and_a_changed_h_is_remembered(tmp_path):
    sampler = wl.WangLandau(LATTICE, d=5, **SHORT)
    sampler.run()
    sampler.h = 0.07
    sampler.step(700)
    moment, final = sampler.result(), sampler.run()
    wl.save(moment, tmp_path / "run")
    loaded = wl.load(tmp_path / "run")
    assert (loaded.h, loaded.estimator, loaded.finished) == (0.07, "kernel", False)
    assert loaded.result().seconds >= moment.seconds
    assert_same(loaded.run(), final)


@pytest.mark.parametrize(
    "model",
    [
        wl.Ising(data=[[0, 255, 0], [255, 255, 0]]),
        wl.NoisyImage(data=100 + 30 * IMAGE.noisy),
        wl.NoisyImage(clean=np.eye(5), sigma=0.8, seed=4),
        wl.NoisyImage(rows=8, cols=8, picture="face"),
        wl.Network(terms="edges,kstar2", true_theta=[-1, 0.1], nodes=6, seed=2),
        GRAPH,
    ],
)
def test_a_model_comes_back_whole(tmp_path, model):
    wl.save(wl.DoubleMetropolis(model), tmp_path / "run")
    loaded = wl.load(tmp_path / "run").model
    for name in set(model.param) - {"name"}:
        assert np.array_equal(
            np.array(getattr(loaded, name), object), np.array(getattr(model, name), object)
        )
    assert np.array_equal(loaded.problem().data, model.problem().data)
    assert loaded.problem().notices == model.problem().notices


@pytest.mark.parametrize("model", [LATTICE, IMAGE, wl.Network(terms="edges", true_theta=-1)])
def test_saved_data_outlive_a_change_in_what_a_seed_draws(tmp_path, monkeypatch, model):
    sampler = wl.WangLandau(model, d=5, **SHORT)
    sampler.step(100)
    wl.save(sampler, tmp_path / "run")
    monkeypatch.setattr(
        "wl_explorer.families.ising.model._simulate", lambda r, c, *_: np.ones((r, c), "i1")
    )
    monkeypatch.setattr(
        "wl_explorer.families.network.model.simulate", lambda *_: np.zeros((0, 2), np.int32)
    )
    loaded = wl.load(tmp_path / "run")
    assert not np.array_equal(loaded.model.copied().problem().data, model.problem().data)
    assert loaded.model.problem().truth == model.problem().truth
    assert_same(loaded.run(), sampler.run())


EXPECTED = {
    path.parent / name: expected
    for path in sorted(FIXTURES.rglob("expected.json"))
    for name, expected in json.loads(path.read_text("utf-8")).items()
}


@pytest.mark.parametrize("path", EXPECTED, ids=lambda path: f"{path.parent.name}/{path.name}")
def test_a_file_of_any_version_opens_whole_and_goes_on(path):
    """These files were written once. Never write them again: they stand for users' own."""
    expected = EXPECTED[path]
    method = wl.load(path, coins() if path.name.startswith("custom") else None)
    result = method.result()
    assert (method.key, method.iteration) == (expected["method"], expected["iteration"])
    assert result.to_dict()["data"]["statistics"] == pytest.approx(expected["statistics"])
    assert result.draws.sum().tolist() == pytest.approx(expected["sum_of_draws"], rel=1e-12)
    final = method.run().summary().dropna(subset="mcse")
    assert method.result().converged
    errors = 4 * np.hypot(final["mcse"], expected["mcse"]) + 1e-9
    assert (abs(final.iloc[:, 0] - expected["answer"]) < errors).all()


@pytest.fixture(scope="module")
def content():
    sampler = wl.WangLandau(IMAGE, d=4, draws=100, burn_in=20, precision=None)
    return runs.to_bytes(sampler.run().kept)


def edited(content, change):
    document, arrays = archive.unpack(content, "")
    change(document, arrays)
    return archive.pack(document, arrays)


@given(st.data())
def test_any_cut_or_flipped_byte_is_refused_or_harmless(content, data):
    place = data.draw(st.integers(0, len(content) - 1))
    with pytest.raises(wl.InputError, match=r"f is (damaged|not a run)"):
        runs.from_bytes(content[:place], "f")
    flipped = content[:place] + bytes([content[place] ^ 0x55]) + content[place + 1 :]
    try:
        result = runs.from_bytes(flipped, "f").result()
    except wl.InputError:
        return
    assert_same(result, runs.from_bytes(content, "f").result())  # it hit a date, say


@pytest.mark.parametrize(
    ("change", "cause"),
    [
        (lambda d, a: d.update(version=3), "format 3, from a newer wl-explorer"),
        (lambda d, a: d.update(method="magic"), "Unknown method"),
        (lambda d, a: d.pop("model"), "'model' is missing"),
        (lambda d, a: d["state"].update({"walker/current": 4}), "walker/current is missing or"),
        (lambda d, a: d["state"].update({"chain/draws/stride": 3}), "chain/draws"),
        (lambda d, a: d["settings"].update(d=-1), "at least 2"),
        (lambda d, a: a["state/particles"].fill(-3), "particles is missing or impossible"),
        (lambda d, a: a.pop("state/walker/c"), "walker/c is missing"),
        (lambda d, a: a["state/fed/owner"].fill(99), "fed/owner"),
        (lambda d, a: a["state/chain/theta"].fill(np.nan), "chain/theta"),
        (lambda d, a: a["state/walker/state/configuration"].fill(7), "walker/state"),
        (lambda d, a: a.update({"model/data": np.zeros(3)}), "wrong shape"),
    ],
)
def test_impossible_files_name_their_cause(content, change, cause):
    with pytest.raises(wl.InputError, match=cause):
        runs.from_bytes(edited(content, change), "f")


def test_a_pickled_array_is_never_opened(content, monkeypatch):
    monkeypatch.setattr("pickle.load", pytest.fail)
    packed = io.BytesIO(content)
    with zipfile.ZipFile(packed, "a") as zipped, zipped.open("more.npy", "w") as member:
        np.save(member, np.array([{}]), allow_pickle=True)
    with pytest.raises(wl.InputError, match="not of plain numbers"):
        runs.from_bytes(packed.getvalue(), "f")


def test_a_failed_save_leaves_the_old_file_and_other_files_are_safe(tmp_path, monkeypatch):
    method, path, table = wl.Exact(LATTICE), tmp_path / "run", tmp_path / "data.csv"
    wl.save(method, path)
    before = path.read_bytes()
    table.write_text("1,2")
    with pytest.raises(wl.InputError, match="not a saved run"):
        wl.save(method, table)
    with pytest.raises(wl.InputError, match="not a run saved by"):
        wl.load(table)

    def full(descriptor):
        raise OSError(28, "No space left on device")

    monkeypatch.setattr(os, "fsync", full)
    with pytest.raises(wl.InputError, match="No space left"):
        wl.save(method.run(), path)
    assert (path.read_bytes(), sorted(os.listdir(tmp_path))) == (before, ["data.csv", "run"])
