"""MCMC-MLE, Younes, pseudo-likelihood and the exact MLE, against independent answers."""

from dataclasses import replace

import networkx as nx
import numpy as np
import pytest
from enumeration import all_lattices, energy, statistics_of_all_graphs
from hypothesis import given
from hypothesis import strategies as st
from hypothesis.extra.numpy import arrays
from scipy.optimize import brentq, linprog, minimize_scalar
from scipy.special import log_expit, softmax

import wl_explorer as wl
from wl_explorer.methods.likelihood.importance import Sample

SIMULATING = ["mcmc-mle", "younes"]
# Newton steps on two million sweeps each, computed apart from this package; good to about 0.01.
FLORENTINE_MLE = np.array([-4.21, 1.04, -0.63, 1.31])
FLORENTINE_SE = np.array([1.12, 0.64, 0.39, 0.62])
LATTICE = wl.Ising()


def test_the_exact_mle_of_a_lattice_matches_enumeration():
    model = wl.Ising(data=[[1, 1, 1, -1], [1, 1, -1, -1], [1, 1, 1, 1]])
    values, seen = energy(all_lattices(3, 4)), energy(model.spins)
    mle = brentq(lambda theta: softmax(theta * values) @ values - seen, -2, 2)
    result = wl.fit(model, "exact")
    assert result.estimate["theta"] == pytest.approx(mle, abs=1e-6)
    variance = softmax(mle * values) @ (values - seen) ** 2
    assert result.se["theta"] == pytest.approx(variance**-0.5, rel=1e-4)


def test_the_exact_mle_of_a_graph_solves_the_likelihood_equations():
    terms, bull = ["edges", "kstar2", "triangle"], nx.to_numpy_array(nx.bull_graph())
    result = wl.fit(wl.Network(data=bull, terms=terms), "exact")
    every = statistics_of_all_graphs(5, terms)
    chances = softmax(every @ result.estimate.to_numpy())
    assert chances @ every == pytest.approx([5, 7, 1], abs=1e-3)
    covariance = np.linalg.inv(np.cov(every.T, aweights=chances, ddof=0))
    assert result.se.to_numpy() == pytest.approx(np.sqrt(np.diag(covariance)), rel=1e-3)


@pytest.mark.parametrize("method", SIMULATING)
@pytest.mark.parametrize("theta0", [None, 0.0, 0.3, 1.0])
def test_the_mle_of_the_papers_lattice_from_any_start(method, theta0):
    result, exact = wl.fit(LATTICE, method, theta0=theta0), LATTICE.problem().exact_maximum
    assert result.converged, result.warnings
    error = abs(result.estimate["theta"] - exact.theta[0])
    assert error < min(4 * result.mcse["theta"], 0.001)
    # A variance from at least 2,500 effective draws has a relative error of 2.8%.
    assert result.covariance.to_numpy() == pytest.approx(exact.covariance, rel=4 * 0.028)


@pytest.mark.parametrize("method", SIMULATING)
@pytest.mark.parametrize("theta0", [None, [0, 0, 0, 0], [-2.14, 0.94, -1.06, 0.09], [-20, 0, 0, 0]])
def test_the_florentine_mle(method, theta0):
    result = wl.fit(wl.Network(), method, theta0=theta0)
    assert result.converged, result.warnings
    error = abs(result.estimate - FLORENTINE_MLE)
    assert (error < np.minimum(4 * result.mcse + 0.01, 0.15 * FLORENTINE_SE)).all()
    assert result.se.to_numpy() == pytest.approx(FLORENTINE_SE, rel=0.1)


@pytest.mark.slow
@pytest.mark.parametrize(
    ("method", "settings"),
    [
        ("mcmc-mle", {}),
        ("younes", {}),
        ("mcmc-mle", {"single_shot": True, "theta0": 0.35, "samples": 10_000}),
    ],
)
def test_the_reported_monte_carlo_error_is_the_real_one(method, settings):
    model = wl.Ising(rows=8, cols=8, true_theta=0.3)
    exact = wl.fit(model, "exact").estimate["theta"]
    results = [wl.fit(model, method, seed=seed, **settings) for seed in range(100)]
    scores = np.array([(r.estimate["theta"] - exact) / r.mcse["theta"] for r in results])
    assert abs(scores.mean()) < 4 / np.sqrt(100)
    assert abs(np.log(scores.std())) < 4 / np.sqrt(2 * 100)


def test_a_single_shot_works_nearby_collapses_farther_and_then_has_no_maximum():
    mle, variance = (value.item() for value in LATTICE.problem().exact_maximum)

    def shot(standard_errors):
        theta0 = mle - standard_errors * np.sqrt(variance)
        return wl.fit(LATTICE, "mcmc-mle", single_shot=True, theta0=theta0)

    near, farther, far = shot(0.5), shot(3), shot(10)
    assert near.converged
    assert abs(near.estimate["theta"] - mle) < 4 * near.mcse["theta"]
    assert not farther.converged
    assert "Move θ₀ toward the estimate" in farther.warnings[0]
    assert not far.converged
    assert "no maximum" in far.warnings[0]
    assert "convex hull" in far.warnings[0]
    assert far.summary().empty


def maximum_for(observed, points):
    problem = replace(
        wl.Network(terms="edges,kstar2").problem(), observed=np.array(observed, float)
    )
    return Sample(problem, np.zeros(2), points.astype(float)).maximum()


@given(arrays(np.int64, (7, 2), elements=st.integers(-3, 3), fill=st.nothing()))
def test_a_sample_has_a_maximum_exactly_when_it_surrounds_the_data(points):
    """The origin is strictly inside when weights that are all positive give it as the mean."""
    weights = linprog(np.zeros(7), A_eq=points.T, b_eq=np.zeros(2), bounds=(1, None))
    inside = weights.success and np.linalg.matrix_rank(points) == 2
    found = maximum_for([0, 0], points)
    assert (found is not None) == inside
    if found:
        assert softmax(points @ found.theta) @ points == pytest.approx(0, abs=1e-7)


@pytest.mark.parametrize("observed", [[1, 1], [0, 1], [1.5, 1.5], [2, 0]])
def test_data_on_the_hull_or_within_each_range_but_outside_it_have_no_maximum(observed):
    corners = np.array([[0, 0], [2, 0], [0, 2], [0.5, 0.5]])
    assert maximum_for(observed, corners) is None


@pytest.mark.parametrize("method", [*SIMULATING, "pseudo-likelihood", "exact"])
@pytest.mark.parametrize(
    "model",
    [
        wl.Ising(data=np.ones((5, 6))),
        wl.Network(data=nx.to_numpy_array(nx.path_graph(6)), terms="edges,triangle"),
        # No count is at its own limit, but no graph with six ties has fewer 2-stars.
        wl.Network(data=nx.to_numpy_array(nx.cycle_graph(6)), terms="edges,kstar2"),
    ],
    ids=["one colour", "tree", "cycle"],
)
def test_no_estimate_is_given_where_the_likelihood_has_no_maximum(model, method):
    result = wl.fit(model, method)
    assert result.estimate.empty
    assert result.converged == (method == "exact")  # which still has its posterior
    assert "maximum" in " ".join(result.warnings + result.notices)


def test_an_estimate_outside_the_prior_is_not_moved_to_its_edge():
    spins = np.indices((8, 8)).sum(axis=0) % 2
    spins[:3] = 1
    model = wl.Ising(data=spins)
    result, exact = wl.fit(model, "mcmc-mle"), wl.fit(model, "exact").estimate["theta"]
    assert abs(result.estimate["theta"] - exact) < 4 * result.mcse["theta"] < -exact
    assert "outside the Bayesian methods' prior" in result.notices[-1]


def test_the_florentine_pseudo_likelihood_matches_ergm():
    result = wl.fit(wl.Network(), "pseudo-likelihood")
    ergm = [-4.664404, 0.981547, -0.458786, 1.241142]  # R's ergm 4.4
    assert result.estimate.to_numpy() == pytest.approx(ergm, abs=1e-5)


def test_a_lattices_pseudo_likelihood_matches_flipping_each_spin():
    model = wl.Ising(rows=5, cols=7, true_theta=0.2)
    flips = model.spins * (1 - 2 * np.eye(35, dtype=int).reshape(35, 5, 7))
    gains = energy(model.spins) - energy(flips)
    best = minimize_scalar(lambda theta: -log_expit(theta * gains).sum()).x
    assert wl.fit(model, "pseudo-likelihood").estimate["theta"] == pytest.approx(best, abs=1e-6)


@pytest.mark.slow
def test_a_single_shot_that_claims_to_have_converged_is_right():
    """Two or three standard errors away, a sample that missed its tail can look healthy."""
    mle, variance = (value.item() for value in LATTICE.problem().exact_maximum)
    se, verdicts = np.sqrt(variance), set()
    for seed, distance in enumerate(np.linspace(-3.2, 3.2, 40)):
        result = wl.fit(
            LATTICE, "mcmc-mle", single_shot=True, theta0=mle + distance * se, seed=seed
        )
        verdicts.add(result.converged)
        if result.converged:
            assert abs(result.estimate["theta"] - mle) < 4 * result.mcse["theta"]
            assert result.se["theta"] == pytest.approx(se, rel=0.25)
    assert verdicts == {True, False}
