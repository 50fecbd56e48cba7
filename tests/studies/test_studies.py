"""Studies and several chains: their figures, their failures, and where they run."""

import json
import os
import signal
import subprocess
import sys
import time
from dataclasses import replace

import holoviews as hv
import numpy as np
import pandas as pd
import psutil
import pytest
from browsing import free_port
from distributed import LocalCluster

import wl_explorer as wl
from wl_explorer import plots
from wl_explorer.core.pool import Pool, Share
from wl_explorer.studies import batch, trial
from wl_explorer.studies.chains import join
from wl_explorer.studies.study import Study
from wl_explorer.studies.summary import summarise

SMALL = wl.Ising(rows=6, cols=6)
METHODS = {
    "wang-landau": {},
    "mcmc-mle": {},
    "short": {"method": "double-metropolis", "auxiliary_sweeps": 2},
}


def numbers(study):
    return study.runs.drop(columns="seconds")


@pytest.fixture(scope="module")
def local():
    return wl.study(SMALL, METHODS, repeats=12, vary="prior", progress=False)


@pytest.fixture(scope="module")
def cluster():
    options = {"n_workers": 1, "threads_per_worker": 2, "dashboard_address": None}
    with LocalCluster(host="127.0.0.1", scheduler_port=0, **options) as cluster:
        yield cluster.scheduler_address


def test_each_row_is_the_fit_that_its_seeds_give(local):
    row = local.runs.iloc[-3]
    model = wl.Ising(rows=6, cols=6, true_theta=row.truth, seed=int(row.data_seed))
    result = wl.fit(model, seed=int(row.seed))
    assert [row.estimate, row.spread, row.lower, row.upper] == result.summary().iloc[0, :4].tolist()
    assert row["rank"] == (result.draws.theta < row.truth).mean()
    assert local.runs.truth.nunique() == local.runs.data_seed.nunique() == 12


def test_failed_runs_are_counted(local):
    runs = local.runs[local.runs.method == "mcmc-mle"]
    failed, summary = runs[~runs.converged], local.summary().set_index("method")
    assert len(failed) > 0  # a cold lattice this small is often of one colour
    assert failed.warning.str.contains("no maximum").all()
    assert summary.loc["mcmc-mle", ["runs", "failed"]].tolist() == [12, len(failed)]
    assert summary.coverage["mcmc-mle"] <= 1 - len(failed) / 12
    assert json.loads(json.dumps(local.to_dict(), allow_nan=False))["complete"]


def test_a_fit_that_raises_is_a_failed_run():
    settings = {"particles": "grid", "d": 2, "seed": 1}
    rows = trial.perform(trial.Trial(1, "x", "wang-landau", settings, wl.Network(), {}, None))
    assert [row["converged"] for row in rows] == [False] * 4
    assert "needs d of 16" in rows[0]["warning"]


def test_the_summary_by_hand():
    runs = pd.DataFrame(
        {
            "estimate": [1.0, 3, -1, 50],
            "converged": [True, True, True, False],
            "seconds": [1, 1, 1, 5],
        }
    ).assign(method="m", parameter="theta", truth=0.0, mcse=2.0, rank=0.999)
    runs = runs.assign(lower=[-1, 1, -2, -99], upper=[2, 4, 1, 99])
    row = summarise(runs, "prior", ["m"]).iloc[0]
    assert (row.runs, row.failed, row.bias, row.coverage, row.seconds) == (4, 1, 1, 0.5, 2)
    assert (row.bias_se, row.rmse) == pytest.approx((2 / np.sqrt(3), np.sqrt(11 / 3)))
    assert (row.rmse_se, row.coverage_se) == pytest.approx((8 / 3 / 2 / row.rmse, 32**-0.5))
    assert row.rank_p < 1e-6
    assert summarise(runs, "seed", ["m"]).mcse_ratio[0] == pytest.approx(row.rmse / 2)
    assert summarise(runs.assign(truth=np.nan), "seed", ["m"]).mcse_ratio[0] == pytest.approx(1)


def test_the_plots_show_the_summary(local):
    figure = plots.study(local)
    assert len(figure) == 5
    centres = figure.values()[0].traverse(specs=[hv.Points])[0]
    assert centres.dimension_values(0).tolist() == local.summary().bias.tolist()


@pytest.mark.slow
def test_dask_gives_the_same_numbers(local, cluster):
    remote = wl.study(SMALL, METHODS, repeats=12, vary="prior", scheduler=cluster, progress=False)
    assert numbers(remote).equals(numbers(local))


@pytest.mark.slow
def test_several_chains_here_and_on_dask(cluster):
    result, exact = wl.fit(SMALL, "exchange", chains=3), SMALL.exact_posterior()["theta"]
    alone = wl.fit(SMALL, "exchange")
    assert result.converged
    assert result.rhat["theta"] < 1.01
    assert abs(result.mean["theta"] - exact.mean) < 4 * result.mcse["theta"]
    assert result.mcse["theta"] == pytest.approx(alone.mcse["theta"] / np.sqrt(3), rel=0.25)
    assert result.draws.loc[1].theta.tolist() == alone.draws.theta.tolist()
    assert result.draws.theta.groupby("chain").mean().nunique() == 3
    assert wl.fit(SMALL, "exchange", chains=3, scheduler=cluster).draws.equals(result.draws)


def test_chains_that_disagree_or_fail_have_not_converged():
    one, other = (wl.fit(SMALL, "exchange", seed=seed) for seed in (1, 2))
    moved = join([one, replace(other, draws=other.draws + other.sd)], SMALL.problem())
    assert not moved.converged
    assert "R-hat" in moved.warnings[0]
    cut = join([one, wl.fit(SMALL, "exchange", max_iterations=5)], SMALL.problem())
    assert not cut.converged
    assert cut.warnings[0].startswith("Chain 2: The budget")


def until(condition):
    deadline = time.monotonic() + 120
    while not condition():
        assert time.monotonic() < deadline
        time.sleep(0.05)


@pytest.mark.slow
@pytest.mark.parametrize("remote", [False, True])
def test_a_cancelled_study_keeps_what_has_finished(local, cluster, remote):
    where = {"scheduler": cluster} if remote else {"workers": 1}
    study = wl.study(SMALL, METHODS, repeats=300, vary="prior", wait=False, **where)
    until(lambda: len(study.runs) > 2)
    study.cancel()
    assert (study.done, study.complete) == (True, False)
    assert "cancelled" in study.warnings[0]
    assert 0 < study.summary().runs.sum() == len(study.runs) < 900
    if not remote:
        assert numbers(study).equals(numbers(local).head(len(study.runs)))


def test_a_worker_that_dies_ends_the_batch_and_keeps_the_rest():
    work = batch.Batch(lambda code: os._exit(code) if code else "fine", [0, 1, 0], 1, None)
    work.wait("tasks")
    assert work.in_order() == ["fine"]
    assert "The workers stopped" in work.breakdown


def test_a_scheduler_that_does_not_answer(monkeypatch):
    monkeypatch.setattr(batch, "_CONNECT_SECONDS", 0.3)
    with pytest.raises(wl.InputError, match="Cannot reach a Dask scheduler"):
        wl.study(SMALL, scheduler=f"tcp://127.0.0.1:{free_port()}")


@pytest.mark.parametrize(
    ("model", "settings", "cause"),
    [
        (wl.Ising(data=np.eye(4)), {}, "your own data"),
        (wl.NoisyImage(rows=9, cols=9), {"methods": ["younes"]}, "hides"),
        (wl.NoisyImage(rows=9, cols=9, picture="face"), {"vary": "prior"}, "shape has no θ"),
        (SMALL, {"methods": []}, "at least one"),
        (SMALL, {"methods": {"abc": {"seed": 3}}}, "its own seed"),
        (SMALL, {"methods": {"abc": {"d": 3}}}, "no setting 'd'"),
        (SMALL, {"vary": "theta"}, "vary must be"),
        (SMALL, {"scheduler": ""}, "must be an address"),
    ],
)
def test_a_study_that_cannot_work_is_refused_at_once(model, settings, cause):
    with pytest.raises(wl.InputError, match=cause):
        wl.study(model, **settings)


@pytest.mark.slow
@pytest.mark.skipif(os.name == "nt", reason="it signals a process group")
def test_ctrl_c_in_the_command_saves_what_has_finished(tmp_path):
    line = "study ising --rows 8 --cols 8 --repeats 5000 --json --csv runs.csv --html plots.html"
    command = [sys.executable, "-m", "wl_explorer", *line.split()]
    pipes = {"stdout": subprocess.PIPE, "stderr": subprocess.PIPE, "text": True}
    process = subprocess.Popen(command, cwd=tmp_path, start_new_session=True, **pipes)
    next(row for row in process.stderr if "of 5,000 runs" in row and " 0 of" not in row)
    workers = psutil.Process(process.pid).children()
    os.killpg(process.pid, signal.SIGINT)
    out, err = process.communicate(timeout=120)
    report = json.loads(out)
    assert (process.returncode, report["complete"], "Traceback" in err) == (130, False, False)
    assert 0 < len(report["runs"]) == len(pd.read_csv(tmp_path / "runs.csv"))
    page = (tmp_path / "plots.html").read_text("utf-8")
    assert "Coverage" in page
    assert "<script src=" not in page
    until(lambda: all(not w.is_running() or w.status() == "zombie" for w in workers))


@pytest.mark.slow
def test_wang_landau_is_calibrated():
    lattice = wl.Ising(rows=16, cols=16)
    row = wl.study(lattice, repeats=200, vary="prior", progress=False).summary().iloc[0]
    assert row.failed == 0
    assert abs(row.coverage - 0.95) < 3 * np.sqrt(0.95 * 0.05 / 200)
    assert row.rank_p > 0.001
    row = wl.study(lattice, repeats=100, vary="seed", progress=False).summary().iloc[0]
    assert 1 / 1.5 < row.mcse_ratio < 1.5


@pytest.mark.slow
def test_a_study_in_the_pool_has_the_rows_of_one_on_processes():
    model, methods = wl.Ising(rows=8, cols=8), ["wang-landau", "mcmc-mle", "pseudo-likelihood"]
    shared = Study(model, methods, 2, "data", 5, Share(Pool(2, spare=0)), None).wait(False)
    alone = wl.study(model, methods, repeats=2, seed=5, workers=1)
    assert shared.complete
    tables = (study.runs.drop(columns="seconds") for study in (shared, alone))
    pd.testing.assert_frame_equal(*tables, check_exact=True)


def test_a_study_in_the_pool_gives_way_and_stops_when_cancelled():
    pool = Pool(1, spare=0)
    endless = {"wang-landau": {"draws": 1_000_000, "thin": 1000}}
    study = Study(wl.Ising(rows=8, cols=8), endless, 5, "data", 5, Share(pool), None)
    for _ in range(3):
        assert Share(pool).submit(int, "7").result(120) == 7
    study.cancel()
    assert (study.done, len(study.runs), study.batch.breakdown) == (True, 0, "")
    pool._threads.shutdown()  # which would wait for a run that had gone on
    assert not pool._running
