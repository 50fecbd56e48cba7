"""How a run responds to chunks, settings and time."""

import functools
import json
import signal

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import wl_explorer as wl
from wl_explorer.methods.common.record import CAPACITY

SHORT = {"d": 8, "draws": 900, "burn_in": 300, "precision": None, "gamma0": 0.05}
CASES = {
    "ising": (wl.Ising(rows=8, cols=9, true_theta=0.45), {"estimator": "kernel"}),
    "image": (wl.NoisyImage(rows=8, cols=8), {"precision": 0.01}),
    "network": (wl.Network(terms="edges,kstar2", nodes=6, true_theta=[0.2, -0.1]), {}),
}


def sampler_for(name="ising", **more):
    model, own = CASES[name]
    return wl.WangLandau(model, **(SHORT | own | more))


@functools.cache
def in_one_go(name):
    return sampler_for(name).run()


@pytest.mark.parametrize("name", CASES)
@settings(max_examples=5)
@given(chunks=st.lists(st.integers(1, 700), min_size=1, max_size=5).filter(lambda c: sum(c) > 200))
def test_chunking_and_looking_change_no_draw(name, chunks):
    sampler = sampler_for(name)
    while not sampler.finished:
        for chunk in chunks:
            sampler.step(chunk)
        sampler.snapshot()
    sampler.step(50)  # past the end
    assert sampler.result().draws.equals(in_one_go(name).draws)
    assert sampler.result().mcse.equals(in_one_go(name).mcse)


@pytest.mark.slow
def test_single_steps_and_early_results_change_no_draw():
    sampler = sampler_for()
    while sampler.step():
        if sampler.iteration % 997 == 0:
            sampler.result()
    assert sampler.result().draws.equals(in_one_go("ising").draws)


def test_ctrl_c_loses_nothing(monkeypatch):
    sampler = sampler_for()
    sampler.step()
    end_stage = sampler.active_run._end_stage

    def interrupted():
        signal.raise_signal(signal.SIGINT)
        end_stage()

    with monkeypatch.context() as patch:
        patch.setattr(sampler.active_run, "_end_stage", interrupted)
        with pytest.raises(KeyboardInterrupt):
            sampler.step(1000)
    assert sampler.iteration == 1001
    assert sampler.run().draws.equals(in_one_go("ising").draws)


def test_reset_repeats_the_run_and_another_seed_does_not():
    sampler = sampler_for()
    sampler.step(500)
    sampler.reset()
    assert sampler.iteration == 0
    assert sampler.run().draws.equals(in_one_go("ising").draws)
    sampler.seed = 2
    assert not sampler.run().draws.equals(in_one_go("ising").draws)


def test_h_keeps_the_samples_and_drops_the_draws():
    sampler = sampler_for()
    before, iteration = sampler.run(), sampler.iteration
    sampler.h = 0.3
    after = sampler.result()
    assert sampler.iteration == iteration
    assert len(after.log_z.samples) == len(before.log_z.samples)
    assert after.log_z(0.45) != before.log_z(0.45)
    assert after.draws.empty
    assert len(sampler.run().draws) == 900


@pytest.mark.parametrize("change", [{"d": 9}, {"gamma0": 0.1}, {"preset": "paper"}])
def test_other_settings_restart_on_the_same_data(change):
    sampler = sampler_for()
    spins = sampler.model.spins
    sampler.step(500)
    sampler.param.update(**change)
    assert sampler.iteration == 0
    assert sampler.model.spins is spins


def test_new_data_restart_the_run():
    sampler = wl.WangLandau(wl.Ising(rows=8, cols=8))
    sampler.step(500)
    sampler.model.true_theta = 0.2
    assert sampler.iteration == 0


def test_presets_fill_in_only_what_is_left_out():
    sampler = wl.WangLandau(wl.Network(), preset="paper", gamma0=2)
    assert (sampler.d, sampler.particles, sampler.gamma0) == (400, "normal", 2)
    sampler.preset = "tuned"
    assert (sampler.d, sampler.particles, sampler.estimator) == (100, "pilot", "pooled")
    sampler.h = 0.2
    assert sampler.estimator == wl.WangLandau(wl.Ising(), h=0.01).estimator == "kernel"


def test_extend_carries_on_from_the_same_draws():
    sampler = sampler_for()
    first = sampler.run().draws
    sampler.extend()
    longer = sampler.run().draws
    assert len(longer) == 2100
    assert longer[:900].equals(first)


def test_a_long_run_stays_within_its_records():
    model = wl.Ising(rows=3, cols=3)
    sampler = wl.WangLandau(model, d=4, draws=5 * CAPACITY, thin=1, precision=None)
    result = sampler.run()
    assert CAPACITY / 2 <= len(result.draws) < CAPACITY
    assert len(result.log_z.samples) < 2 * CAPACITY < sampler.iteration
    assert len(result.log_z.terms.log_weights) <= 11  # the values that E can take
    exact = model.exact_posterior()["theta"]
    assert abs(result.mean["theta"] - exact.mean) < 4 * result.mcse["theta"]


@pytest.mark.parametrize("name", CASES)
def test_a_result_is_free_of_nan_at_every_point(name):
    sampler = sampler_for(name, burn_in=0)
    for chunk in [0, 1, 1, 7, *[3] * 10, *[400] * 30]:
        sampler.step(chunk)
        result = sampler.result()
        json.dumps(result.to_dict(), allow_nan=False)
        for table in result.summary(), result.covariance, result.quantiles(), result.mean:
            assert np.isfinite(table.to_numpy()).all()
        assert sampler.finished or "not converged" in repr(result)


def test_the_summary_describes_the_draws():
    result = in_one_go("network")
    draws, summary = result.draws.to_numpy(), result.summary()
    assert list(summary.index) == ["edges", "kstar2"]
    expected = [draws.mean(0), draws.std(0, ddof=1), *np.quantile(draws, [0.025, 0.975], axis=0)]
    assert pytest.approx(np.array(expected)) == summary[["mean", "sd", "q025", "q975"]].to_numpy().T
    assert result.covariance.to_numpy() == pytest.approx(np.cov(draws.T))


@pytest.mark.parametrize(
    ("call", "cause"),
    [
        (lambda: sampler_for().step(-1), "whole number"),
        (lambda: sampler_for().step(2.5), "whole number"),
        (lambda: sampler_for(h=0), "'WangLandau.h' must be at least"),
        (lambda: sampler_for(preset="fast"), "tuned, paper"),
        (lambda: sampler_for().result().log_z(0.4), "step the sampler"),
        (lambda: in_one_go("network").log_z([1, 2, 3]), "2 components"),
        (lambda: wl.fit(wl.Network(), particles="grid", d=10), "16 or more"),
        (lambda: wl.fit(wl.Ising(), method="magic"), "Unknown method 'magic'"),
        (lambda: wl.fit(np.ones((4, 4))), "not ndarray"),
    ],
)
def test_bad_calls_name_their_cause(call, cause):
    with pytest.raises(ValueError, match=cause):
        call()
