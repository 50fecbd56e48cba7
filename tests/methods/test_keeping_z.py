"""In a live view, new data keep the Z that has been learnt, and visitors share a pilot."""

import runpy

import numpy as np
import pytest

import wl_explorer as wl
from wl_explorer.methods.common.pilot import Pilot
from wl_explorer.methods.common.watching import watched

GRID = {"particles": "grid", "start": "zero", "d": 30, "estimator": "kernel"}


def test_one_z_gives_the_exact_posterior_of_other_lattices():
    model = wl.Ising(rows=16, cols=16)
    sampler = wl.WangLandau(model, **GRID)
    with watched():
        sampler.run()
        stages = sampler.snapshot().stage_starts
        for theta in 0.05, 0.3, 0.45, 0.8:
            model.true_theta = theta
            assert len(sampler.result().draws) == 0  # the old ones are gone
            result, exact = sampler.run(), model.exact_posterior()["theta"]
            assert sampler.snapshot().stage_starts == stages
            assert result.converged
            assert abs(result.mean["theta"] - exact.mean) < 4 * result.mcse["theta"]


@pytest.mark.parametrize("change", [{"sigma": 0.7}, {"picture": "face"}], ids=str)
def test_one_z_serves_another_image(change):
    model = wl.NoisyImage(rows=16, cols=16)
    sampler = wl.WangLandau(model, **GRID)
    with watched():
        sampler.run()
        model.param.update(change)
        result = sampler.run()
        assert sampler.snapshot().kept_z
    right = wl.fit(model, "exact")
    assert (abs(result.mean - right.mean) < 4 * np.hypot(result.mcse, right.mcse)).all()


@pytest.mark.parametrize(
    ("settings", "change", "kept"),
    [
        (GRID, {"true_theta": 0.2}, True),
        (GRID, {"seed": 2}, True),
        (GRID, {"rows": 9}, False),
        ({}, {"true_theta": 0.2}, False),  # a pilot placed the particles for the old data
    ],
)
def test_z_is_kept_only_where_it_and_the_particles_still_hold(settings, change, kept):
    sampler = wl.WangLandau(wl.Ising(rows=8, cols=8), **settings)
    with watched():
        sampler.step(50)
        sampler.model.param.update(change)
        assert sampler.iteration == 50 * kept


def test_in_a_program_new_data_restart_the_run():
    sampler = wl.WangLandau(wl.Ising(rows=8, cols=8), **GRID)
    sampler.step(50)
    sampler.model.true_theta = 0.2
    assert sampler.iteration == 0


def test_a_run_with_a_kept_z_is_saved_resumed_and_repeated_from_its_file(tmp_path, monkeypatch):
    sampler = wl.WangLandau(wl.NoisyImage(rows=8, cols=8), **GRID)
    with watched():
        sampler.run()
        sampler.model.true_theta = 0.2
        sampler.step(1500)
    wl.save(sampler, tmp_path / "half.wlrun")
    result = wl.load(tmp_path / "half.wlrun").run()
    assert result.draws.equals(sampler.run().draws)
    wl.export(result, tmp_path, ["run.wlrun", "repeat_run.py"])
    monkeypatch.chdir(tmp_path)
    assert runpy.run_path("repeat_run.py")["result"].draws.equals(result.draws)


def test_a_shared_pilot_is_run_once_and_changes_no_draw(monkeypatch):
    monkeypatch.setattr("wl_explorer.methods.common.base.WORTH_KEEPING", -1)
    pilots, draws = [], Pilot.draws
    monkeypatch.setattr(Pilot, "draws", lambda *a, **k: pilots.append(1) or draws(*a, **k))

    def fit():
        return wl.fit(wl.Network(terms="edges,triangle"), d=13, draws=200, precision=None)

    with watched():
        first, second = fit(), fit()
    assert len(pilots) == 1
    alone = fit()
    assert len(pilots) == 2
    assert first.draws.equals(alone.draws)
    assert second.draws.equals(alone.draws)
    assert second.sweeps == alone.sweeps
