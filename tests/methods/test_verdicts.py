"""Runs that go wrong must say so, with the cause and a remedy."""

import json

import numpy as np
import pytest

import wl_explorer as wl
from wl_explorer.methods.common.pilot import Pilot


def warnings_of(model, **settings):
    result = wl.fit(model, **settings)
    assert not result.converged
    assert np.isfinite(result.summary().to_numpy()).all()
    json.dumps(result.to_dict(), allow_nan=False)
    return " ".join(result.warnings)


def test_a_histogram_that_will_not_flatten():
    said = warnings_of(wl.Ising(), preset="paper", gamma0=0.002, max_iterations=50_000)
    assert "did not flatten within the budget of 50,000 iterations" in said
    assert "Raise γ₀" in said


def test_particles_that_do_not_overlap():
    said = warnings_of(wl.Ising(), d=2, max_iterations=300_000)
    assert "Particles 1 and 2 barely overlap" in said
    assert "raise d" in said
    assert "more draws" not in said


def test_a_gap_that_walls_theta_in_is_found_though_no_draw_lies_beyond_it(monkeypatch):
    """The walker hardly crosses, so log Z beyond the gap is a guess, and cuts the tail short."""
    monkeypatch.setattr(Pilot, "interval", lambda self: (0.43, 0.92))
    model = wl.Ising(rows=14, cols=15, true_theta=0.95, seed=18)
    for seed in range(3):
        said = warnings_of(model, d=2, draws=5000, max_iterations=300_000, seed=seed)
        assert "Particles 1 and 2 barely overlap" in said


def test_theta_outside_the_samples(monkeypatch):
    monkeypatch.setattr(Pilot, "interval", lambda self: (0.25, 0.33))  # the posterior is near 0.4
    said = warnings_of(wl.Ising())
    assert "θ went outside the region that the samples cover" in said


@pytest.mark.slow
def test_a_bandwidth_that_is_too_wide():
    """It harms the answer on about half of the seeds, and must be named whenever it does."""
    model = wl.Ising(rows=32, cols=32)
    exact = model.exact_posterior()["theta"]
    for seed in range(1, 11):
        result = wl.fit(model, particles="prior", d=60, h=0.3, seed=seed)
        if not result.converged:
            break
        assert abs(result.mean["theta"] - exact.mean) < 0.15 * exact.sd
    assert "Lower h" in " ".join(result.warnings)


def test_too_few_draws():
    assert "Ask for more draws" in warnings_of(wl.Ising(rows=8, cols=8), draws=100, precision=None)


def test_a_budget_that_ends_among_the_draws():
    said = warnings_of(wl.Ising(rows=8, cols=8), d=4, draws=20_000, max_iterations=20_000)
    assert "ran out before θ had all its draws" in said


def test_a_degenerate_model():
    ties = np.kron(np.eye(8), np.ones((5, 5))) - np.eye(40)  # eight separate cliques
    assert "degenerate" in warnings_of(wl.Network(data=ties, terms="edges,triangle"))


@pytest.mark.parametrize("budget", [300_000, pytest.param(None, marks=pytest.mark.slow)])
def test_the_papers_network_particles_miss_the_posterior(budget):
    said = warnings_of(wl.Network(), preset="paper", max_iterations=budget)
    assert "The particles miss the posterior" in said
    assert "did not flatten" in said


def test_a_statistic_at_the_edge_of_its_range_is_pointed_out():
    path = np.eye(6, k=1) + np.eye(6, k=-1)
    (notice,) = wl.WangLandau(wl.Network(data=path, terms="edges,triangle")).result().notices
    assert "triangle statistic is 0, the least possible" in notice


@pytest.mark.slow
def test_careless_settings_never_give_a_confident_wrong_answer():
    rng, converged = np.random.default_rng(0), 0
    for seed in range(40):
        rows, cols = rng.integers(2, 33, 2).tolist()
        model = wl.Ising(rows=rows, cols=cols, true_theta=rng.random(), seed=seed)
        result = wl.fit(
            model,
            seed=seed,
            d=int(rng.choice([2, 3, 5, 12])),
            h=[None, 0.001, 0.05, 0.5][rng.integers(4)],
            gamma0=float(rng.choice([0.002, 0.05, 5])),
            particles=str(rng.choice(["pilot", "prior", "grid", "normal"])),
            draws=5000,
            max_iterations=100_000,
        )
        if result.converged:
            converged += 1
            exact = model.exact_posterior()["theta"]
            assert abs(result.mean["theta"] - exact.mean) < 4 * result.mcse["theta"], seed
    assert 5 < converged < 35
