"""Exchange, Møller, double Metropolis and ABC, against exact posteriors."""

import numpy as np
import pytest
from enumeration import all_lattices, energy
from scipy.special import logsumexp, softmax

import wl_explorer as wl
from wl_explorer.methods.common.diagnostics import standard_errors

SAMPLERS = ["exchange", "moller", "double-metropolis", "abc"]
GRID = (np.arange(400) + 0.5) / 400
LONG = {"draws": 100_000, "precision": None}


def scores(result, name, mean, sd):
    """The errors in the mean and in the variance, each in its own standard errors."""
    assert result.converged, result.warnings
    deviations = result.draws[name].to_numpy() - mean
    series = np.column_stack([deviations, deviations**2 - sd**2])
    return abs(series.mean(axis=0)) / standard_errors(series)


def moments(weights):
    mean = weights @ GRID
    return mean, np.sqrt(weights @ (GRID - mean) ** 2)


@pytest.fixture(scope="module")
def tiny():
    """A lattice, every E that one of its size can have, and their chances at each θ."""
    values = energy(all_lattices(3, 4))
    model = wl.Ising(data=[[1, 1, 1, -1], [1, 1, -1, -1], [1, 1, 1, 1]])
    return model, values, softmax(np.outer(GRID, values), axis=1)


@pytest.mark.parametrize("method", SAMPLERS)
def test_a_tiny_lattice_matches_enumeration(tiny, method):
    model, values, chances = tiny
    likelihood = chances[:, values == energy(model.spins)].sum(axis=1)
    result = wl.fit(model, method, **LONG, **({"tolerance": 0} if method == "abc" else {}))
    assert (scores(result, "theta", *moments(likelihood / likelihood.sum())) < 4).all()


def test_a_huge_tolerance_gives_the_prior(tiny):
    result = wl.fit(tiny[0], "abc", tolerance=100, draws=20_000)
    assert (scores(result, "theta", 0.5, 12**-0.5) < 4).all()


def test_one_auxiliary_sweep_is_visibly_too_wide_and_says_so():
    model = wl.Ising(rows=24, cols=24)
    result, exact = wl.fit(model, "double-metropolis", auxiliary_sweeps=1), model.exact_posterior()
    assert scores(result, "theta", exact["theta"].mean, exact["theta"].sd)[1] > 4
    assert result.sd["theta"] > exact["theta"].sd
    assert "Raise auxiliary_sweeps" in result.notices[0]
    assert "Raise" not in wl.fit(model, "double-metropolis").notices[0]


@pytest.mark.parametrize("method", SAMPLERS)
@pytest.mark.parametrize(
    "model",
    [
        wl.Ising(rows=8, cols=12),
        wl.Ising(rows=8, cols=8, true_theta=0.9),
        wl.Network(terms="edges"),
        pytest.param(wl.Ising(), marks=pytest.mark.slow),
    ],
    ids=["8×12", "cold", "edges", "64×64"],
)
def test_the_default_settings(model, method):
    result = wl.fit(model, method)
    assert result.converged, result.warnings
    for name, exact in model.exact_posterior().items():
        assert abs(result.mean[name] - exact.mean) < min(4 * result.mcse[name], 0.15 * exact.sd)
        assert result.sd[name] == pytest.approx(exact.sd, rel=0.15)


@pytest.mark.slow
@pytest.mark.parametrize(
    ("method", "settings"), [("double-metropolis", {}), ("abc", {"tolerance": 0})]
)
def test_a_graph_with_two_terms(method, settings):
    model = wl.Network(terms="edges,triangle", nodes=6, true_theta=[0.1, -0.1], seed=2)
    result = wl.fit(model, method, draws=40_000, **settings)
    for name, exact in model.exact_posterior().items():
        assert (scores(result, name, exact.mean, exact.sd) < 4).all()


@pytest.mark.slow
def test_abc_seldom_matches_four_statistics_and_says_so():
    result = wl.fit(wl.Network(), "abc")
    assert not result.converged
    assert "effective sample size" in result.warnings[0]


@pytest.mark.slow
def test_double_metropolis_gives_the_florentine_posterior_roughly():
    result = wl.fit(wl.Network(), "double-metropolis")
    mean, sd = np.array([[-4.33, 1.23, -0.84, 1.20], [1.09, 0.61, 0.40, 0.60]])
    assert result.converged, result.warnings
    assert (abs(result.mean - mean) < 4 * result.mcse + 0.1 * sd).all()  # it is approximate
    assert result.sd.to_numpy() == pytest.approx(sd, rel=0.25)


@pytest.mark.parametrize("method", [*SAMPLERS, "exact"])
def test_each_takes_the_place_of_a_noisy_images_theta_step(method):
    model, states = wl.NoisyImage(rows=3, cols=4, sigma=0.7), all_lattices(3, 4)
    logs, squares = np.outer(energy(states), GRID), ((model.noisy - states) ** 2).sum(axis=(1, 2))
    joint = softmax(logs - logsumexp(logs, axis=0) - 6 * np.log(squares)[:, None])
    result = wl.fit(model, method, **LONG, **({"tolerance": 0} if method == "abc" else {}))
    assert (scores(result, "theta", *moments(joint.sum(axis=0))) < 4).all()
    white = np.tensordot(joint.sum(axis=1), states == 1, 1)
    assert abs(result.pixel_probabilities - white).max() < 4 * 0.5 / np.sqrt(result.ess.min())
    assert result.exactness != "exact"


def test_abc_that_never_matches_has_not_converged():
    result = wl.fit(wl.Ising(data=np.indices((9, 9)).sum(axis=0) % 2), "abc", draws=500)
    assert not result.converged
    assert "Raise the tolerance" in result.warnings[0]


def test_a_degenerate_model_is_reported():
    cliques = np.kron(np.eye(6), np.ones((5, 5))) - np.eye(30)
    result = wl.fit(wl.Network(data=cliques, terms="edges,triangle"), "double-metropolis")
    assert not result.converged
    assert "degenerate" in result.warnings[0]
