"""What every method promises alike."""

import json

import pytest

import wl_explorer as wl
from wl_explorer.methods.registry import METHODS

EVERY = [(method, {}) for method in METHODS.values()] + [(wl.McmcMle, {"single_shot": True})]
IDS = [*METHODS, "single-shot"]
LABELS = {
    "exact": ["exact"],
    "asymptotically exact": ["wang-landau", "mcmc-mle", "younes", "exchange", "moller"],
    "approximate": ["pseudo-likelihood", "double-metropolis", "abc"],
}


def lattice():
    return wl.Ising(rows=6, cols=7, true_theta=0.25)


@pytest.mark.parametrize(("method", "settings"), EVERY, ids=IDS)
def test_chunking_and_watching_change_nothing(method, settings):
    whole, stepped = wl.fit(lattice(), method.key, **settings), method(lattice(), **settings)
    before = stepped.result()
    assert (before.converged, before.summary().empty) == (False, True)
    for chunk in 1, 7, 292, 1, 1500:
        stepped.step(chunk)
        stepped.snapshot()
        json.dumps(stepped.result().to_dict(), allow_nan=False)
    result = stepped.run()
    assert result.converged
    assert result.summary().equals(whole.summary())
    assert result.draws.equals(whole.draws)
    assert result.sweeps == whole.sweeps
    assert method.key in LABELS[result.exactness]
    assert stepped.step(5) == 0
    assert getattr(wl, method.__name__) is method


@pytest.mark.parametrize("key", ["mcmc-mle", "younes", "exchange", "abc"])
def test_seeds_restarts_extensions_and_budgets(key):
    method = METHODS[key](lattice())
    first = method.run()
    method.extend()
    assert method.run().mcse["theta"] < first.mcse["theta"]
    method.seed = 2
    assert method.iteration == 0
    assert not method.run().summary().equals(first.summary())
    method.param.update(seed=1, max_iterations=250)
    assert (method.run().converged, method.iteration) == (False, 250)


@pytest.mark.parametrize(
    ("model", "keys", "reason"),
    [
        (wl.NoisyImage(rows=4, cols=4), ["mcmc-mle", "pseudo-likelihood", "younes"], "hides"),
        (wl.Network(), ["exchange", "moller"], "no perfect sampler. Use double-metropolis"),
        (wl.Network(), ["exact"], "at most 7 nodes"),
    ],
)
def test_a_method_that_does_not_apply_says_why(model, keys, reason):
    for key in keys:
        with pytest.raises(wl.InputError, match=reason):
            wl.fit(model, key)


def test_a_setting_or_a_figure_of_another_method_is_named():
    with pytest.raises(wl.InputError, match=r"younes has no setting 'd'. It has: .*theta0"):
        wl.fit(lattice(), "younes", d=5)
    with pytest.raises(AttributeError, match=r"gives no mean. Its summary has: estimate"):
        _ = wl.fit(lattice(), "pseudo-likelihood").mean


def test_the_exact_result_has_the_posteriors_draws_and_log_z():
    model = lattice()
    result, exact = wl.fit(model, "exact"), model.exact_posterior()["theta"]
    assert (result.mean["theta"], result.mcse["theta"]) == (exact.mean, 0)
    assert result.quantiles(0.975).theta.item() == pytest.approx(exact.q975, abs=1e-4)
    assert result.log_z(0.3) == model.exact_log_z(0.3)


def test_the_live_draws_leave_out_all_of_a_burn_in_that_has_ended():
    sampler = wl.WangLandau(lattice(), burn_in=1000, draws=500, precision=None)
    assert len(sampler.run().draws) == len(sampler.snapshot().draws) == 500
