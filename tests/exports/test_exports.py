"""What a result is written out as, from Python and from the command."""

import json
import os
import re
import runpy
from pathlib import Path

import numpy as np
import pandas as pd
import pytest
from arviz_base import extract
from PIL import Image

import wl_explorer as wl
from wl_explorer.methods.common.base import Method

SHORT = {"d": 5, "draws": 1500, "burn_in": 200, "precision": None}
NAMES = ["=1+1", "</script><img src=x onerror=alert(1)>", "Zoë", "@home", "plain"]
AWKWARD = "a'); import os #&" if os.name == "nt" else "a'\"); import os #<b>"


@pytest.fixture
def folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    pd.DataFrame({"source": NAMES[:4], "target": NAMES[1:]}).to_csv(f"{AWKWARD}.csv", index=False)
    pd.DataFrame({"name": NAMES, "-<i>": [-1, 2, 0, 4, 1]}).to_csv("nodes.csv", index=False)
    Image.fromarray(255 * np.eye(9, 12, dtype=np.uint8)).save("clean.png")
    return tmp_path


def awkward_network():
    files = {"data": f"{AWKWARD}.csv", "nodes": "nodes.csv"}
    return wl.Network(**files, terms=["edges", "nodecov:-<i>"], prior=wl.Normal(0, 2))


def test_a_networks_files_hold_the_result_and_keep_names_as_text(folder):
    result = wl.fit(awkward_network(), "exchange")
    written = {path.name for path in wl.export(result, "out")}
    assert written == {path.name for path in Path("out").iterdir()}
    draws = pd.read_csv("out/draws.csv", index_col="draw")
    assert np.allclose(draws, result.draws, 1e-12, 0)
    summary = pd.read_csv("out/summary.csv", index_col="parameter")
    assert summary["mean"].to_dict() == pytest.approx(result.mean.to_dict())
    assert summary["converged"].all()
    nodes = pd.read_csv("out/fitted_nodes.csv")
    assert nodes["name"].tolist() == ["'=1+1", NAMES[1], "Zoë", "'@home", "plain"]
    assert nodes["'-<i>"].tolist() == [-1, 2, 0, 4, 1]
    assert pd.read_csv("out/fitted_ties.csv")["source"][0] == "'=1+1"
    report = Path("out/report.html").read_text("utf-8")
    assert "nodecov:-&lt;i&gt;" in report
    assert not re.search(r"<img src=x|nodecov:-<i>|#<b>|<(script|link)[^>]*https?:", report)


def test_an_images_files_are_the_denoised_picture_and_its_probabilities(folder):
    result = wl.fit(wl.NoisyImage(clean="clean.png", sigma=0.6), **SHORT)
    wl.export(result, "out", ["denoised.png", "probabilities.png", "probabilities.csv"])
    assert np.array_equal(np.array(Image.open("out/denoised.png")) > 0, result.denoised > 0)
    shades = np.array(Image.open("out/probabilities.png")) / 255
    assert abs(shades - result.pixel_probabilities).max() <= 0.5 / 255
    table = np.loadtxt("out/probabilities.csv", delimiter=",")
    assert table == pytest.approx(result.pixel_probabilities, rel=1e-5)


def fiddled():
    sampler = wl.WangLandau(wl.Ising(rows=8, cols=9, seed=5), estimator="kernel", seed=2, **SHORT)
    sampler.step(50)
    sampler.h = 0.2
    sampler.run()
    for name, value in ("h", 0.05), ("estimator", "pooled"):
        setattr(sampler, name, value)
        sampler.step(0)
    sampler.run()
    sampler.extend()
    sampler.step(300)
    return sampler.result()


@pytest.mark.parametrize(
    "make",
    [
        fiddled,
        lambda: wl.fit(awkward_network(), preset="paper", d=12, draws=500, max_iterations=5000),
        lambda: wl.fit(wl.NoisyImage(clean="clean.png", sigma=0.7, seed=2), "exact", draws=200),
        lambda: wl.fit(wl.NoisyImage(rows=9, cols=9, picture="face"), "abc", draws=100),
        lambda: wl.fit(wl.Ising(data=np.eye(6, dtype=int)), "mcmc-mle", theta0=0.3),
        lambda: wl.fit(wl.Ising(rows=np.int64(5), cols=5), d=np.int64(4), h=np.float32(0.1)),
        lambda: wl.fit(wl.Network(terms="edges", true_theta=-1, nodes=9, seed=3), "exact"),
    ],
)
def test_the_python_program_repeats_the_run(folder, make):
    result = make()
    wl.export(result, ".", ["repeat_run.py", "run.wlrun"])
    again = runpy.run_path("repeat_run.py")["result"]
    assert again.draws.equals(result.draws)
    assert again.to_dict() | {"seconds": 0} == result.to_dict() | {"seconds": 0}


def test_a_run_with_no_answer_still_has_a_report_that_says_so(folder):
    result = wl.WangLandau(wl.Ising(rows=4, cols=4)).result()
    names = [path.name for path in wl.export(result, "out")]
    assert names == ["report.html", "summary.csv", "repeat_run.py", "run.wlrun"]
    assert "Not converged" in Path("out/report.html").read_text("utf-8")
    assert not pd.read_csv("out/summary.csv")["converged"].any()
    with pytest.raises(wl.InputError, match=r"draws\.csv needs draws"):
        wl.export(result, "out", "draws.csv")


@pytest.mark.slow
def test_arviz_reads_the_draws():
    result = wl.fit(wl.NoisyImage(rows=6, cols=6), chains=2, **SHORT)
    tree = result.to_arviz()
    assert dict(tree.posterior.sizes) == {"chain": 2, "draw": 1500}
    assert np.array_equal(tree.posterior["sigma"][1], result.draws.loc[2]["sigma"])
    assert extract(tree, var_names="theta").mean() == pytest.approx(result.mean["theta"])


@pytest.fixture
def ctrl_c(monkeypatch):
    """The first run is interrupted after its second chunk."""
    step, calls = Method.step, iter([False, True])

    def interrupted(self, iterations):
        made = step(self, min(iterations, 9000))
        if next(calls, False):
            raise KeyboardInterrupt
        return made

    monkeypatch.setattr(Method, "step", interrupted)


def test_ctrl_c_in_the_command_keeps_a_run_that_resumes_exactly(run, ctrl_c):
    Path("interrupted-1.wlrun").write_text("an earlier one")
    status, out, err = run("fit ising --json")
    assert (status, json.loads(out)["converged"]) == (130, False)
    assert "wl-explorer resume interrupted-2.wlrun" in err
    status, out, _ = run(
        "resume interrupted-2.wlrun --json --save interrupted-2.wlrun --export out"
    )
    expected = wl.fit(wl.Ising())
    assert (status, json.loads(out)["parameters"]) == (0, expected.to_dict()["parameters"])
    assert wl.load("out/run.wlrun").finished
    longer = json.loads(run("resume interrupted-2.wlrun --extend --json")[1])
    assert longer["sweeps"] > expected.sweeps


def test_ctrl_c_in_python_returns_what_was_done(ctrl_c):
    with pytest.warns(UserWarning, match="interrupted"):
        result = wl.fit(wl.Ising())
    assert not result.converged
    assert result.sweeps > wl.WangLandau(wl.Ising()).result().sweeps


@pytest.mark.parametrize(
    ("line", "cause"),
    [
        ("fit ising summary.csv --save summary.csv", "named twice"),
        ("fit ising summary.csv --export .", "named twice"),
        ("fit ising --save summary.csv", "not a saved run"),
        ("fit ising --save nowhere/run", "folder that exists"),
        ("fit ising --export summary.csv", "Cannot make the folder"),
        ("fit ising --save run --chains 2", "holds one chain"),
        ("resume summary.csv", "not a run saved by"),
        ("resume nothing", "Cannot read nothing"),
    ],
)
def test_outputs_are_checked_before_the_work(run, monkeypatch, line, cause):
    Path("summary.csv").write_text("1,1\n1,-1\n")
    monkeypatch.setattr(Method, "step", pytest.fail)
    status, out, err = run(line)
    assert (status, out) == (2, "")
    assert cause in err
    assert Path("summary.csv").read_text() == "1,1\n1,-1\n"
