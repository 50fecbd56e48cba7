"""Models of a user's own, against enumeration and closed forms. The surface's code is the docs'."""

import itertools
import math
import re
from pathlib import Path

import numba
import numpy as np
import pytest
from scipy.special import logsumexp, softmax

import wl_explorer as wl
from wl_explorer.app.views.comparison_tabs import TABS as RACE_TABS
from wl_explorer.app.views.tabs import tabs_for
from wl_explorer.methods.race import Race
from wl_explorer.plots.race_views import Known
from wl_explorer.plots.story.pinned import Context
from wl_explorer.plots.story.reference import Reference

DATA = np.array([[0, 0, 1], [0, 0, 1], [2, 0, 1]])
STATES = np.array(list(itertools.product(range(3), repeat=9))).reshape(-1, 3, 3)
LEVELNESS = -abs(np.diff(STATES, axis=1)).sum((1, 2)) - abs(np.diff(STATES, axis=2)).sum((1, 2))
VALUES, COUNTS = np.unique(LEVELNESS, return_counts=True)
OBSERVED = LEVELNESS[(STATES == DATA).all(axis=(1, 2))].item()
QUICK = {"d": 8, "draws": 4000, "precision": None}


@pytest.fixture(scope="module")
def page():
    """The names that the documentation's code defines."""
    text = (Path(__file__).parents[2] / "docs" / "own_model.md").read_text("utf-8")
    names = {}
    exec("\n".join(re.findall(r"```python\n(.*?)```", text, re.S)), names)
    return names


def enumerated(grid, coupling, log_prior=0.0):
    """The posterior's mean and sd on a grid, and the maximum of the likelihood."""
    logs = coupling * OBSERVED - logsumexp(np.outer(coupling, VALUES), b=COUNTS, axis=1)
    weights = softmax(logs + log_prior)
    mean = weights @ grid
    return mean, np.sqrt(weights @ (grid - mean) ** 2), grid[logs.argmax()]


def check(result, mean, sd, name="theta"):
    assert result.converged, result.warnings
    assert abs(result.mean[name] - mean) < 4 * result.mcse[name] + 1e-4
    if result.method != "exact":  # the sd of a sample's sd, with room for heavy tails
        assert result.sd[name] == pytest.approx(sd, rel=5 / np.sqrt(result.ess[name]))


def surface(page, **more):
    return wl.CustomModel(DATA, page["statistics"], page["sweep"], wl.Uniform(0, 1.5), **more)


def test_the_documented_example_finds_its_true_theta(page):
    result = page["result"]
    assert result.converged
    assert abs(result.mean["theta"] - 0.8) < 3 * result.sd["theta"] < 0.25


@pytest.mark.parametrize(
    ("method", "settings"),
    [
        ("wang-landau", {}),
        ("wang-landau", {"preset": "paper"}),
        ("double-metropolis", {}),
        ("abc", {"tolerance": 0}),
        ("exchange", {}),
        ("moller", {}),
        ("exact", {}),
    ],
)
def test_surface_posteriors_match_enumeration(page, method, settings):
    def sample(theta, rng):
        value = rng.choice(VALUES, p=softmax(theta[0] * VALUES + np.log(COUNTS)))
        return STATES[rng.choice(np.flatnonzero(value == LEVELNESS))]

    model = surface(page, sample=sample, log_z=lambda t: logsumexp(t[0] * VALUES, b=COUNTS))
    grid = np.linspace(0, 1.5, 30_001)
    assert model.statistics == {"S": OBSERVED}
    check(wl.fit(model, method, **settings), *enumerated(grid, grid)[:2])


@pytest.mark.parametrize("method", ["mcmc-mle", "younes"])
def test_surface_maximum_matches_enumeration(page, method):
    grid, result = np.linspace(0, 1.5, 30_001), wl.fit(surface(page), method)
    assert result.converged
    assert abs(result.estimate["theta"] - enumerated(grid, grid)[2]) < 4 * result.mcse["theta"]


def test_plain_python_gives_the_draws_of_numba(page):
    plain = wl.CustomModel(
        DATA, page["statistics"].py_func, page["sweep"].py_func, wl.Uniform(0, 1.5)
    )
    settings = {"d": 4, "draws": 300, "burn_in": 50, "precision": None, "max_iterations": 10**5}
    assert wl.fit(plain, **settings).draws.equals(wl.fit(surface(page), **settings).draws)


def warm(page, energy=None):
    sweep = page["sweep"]
    at_temperature = numba.njit(lambda x, theta, rng: sweep(x, 1 / theta, rng))
    functions = page["statistics"], at_temperature
    return wl.CustomModel(
        DATA, *functions, page["prior"], names="T", energy=energy or page["energy"]
    )


@pytest.mark.slow
@pytest.mark.parametrize(
    ("method", "settings"),
    [("wang-landau", QUICK), ("wang-landau", QUICK | {"h": 0.3}), ("double-metropolis", {})],
)
def test_an_energy_that_is_not_linear_matches_enumeration(page, method, settings):
    grid = np.linspace(0.6, 13.5, 100_001)
    mean, sd, _ = enumerated(grid, 1 / grid, -((grid - 1.5) ** 2) / 2)
    check(wl.fit(warm(page), method, **settings), mean, sd, "T")


@pytest.mark.slow
def test_its_maximum_likelihood_too(page):
    grid, result = np.linspace(0.6, 13.5, 100_001), wl.fit(warm(page), "mcmc-mle")
    assert result.converged, result.warnings
    assert abs(result.estimate["T"] - enumerated(grid, 1 / grid)[2]) < 4 * result.mcse["T"]


@pytest.mark.slow
def test_every_way_to_write_an_energy_gives_the_same_run(page):
    def one_at_a_time(s, theta):
        return float(s[0]) / theta[0]

    settings = {"d": 4, "draws": 200, "burn_in": 50, "precision": None}
    energies = page["energy"], numba.njit(page["energy"]), one_at_a_time
    first, second, third = (wl.fit(warm(page, energy), **settings) for energy in energies)
    assert first.draws.equals(second.draws)
    assert first.draws.equals(third.draws)
    assert (first.notices, second.notices) == ([], [])
    assert "one state at a time" in third.notices[0]


POINTS = np.array([0.3, -1.1, 1.9, 0.8, 0.4, 2.6])


@numba.njit
def laplace_sweep(x, theta, rng):
    for k in range(x.size):
        x[k] = rng.laplace(theta[0], theta[1])


def laplace_energy(s, theta):
    return -abs(s - theta[0]).sum(axis=0) / theta[1]


@pytest.mark.slow
def test_an_energy_with_no_sufficient_statistic_matches_its_closed_form():
    prior, whole = wl.Uniform([-2, 0.4], [3, 3]), numba.njit(lambda x: x)
    model = wl.CustomModel(
        POINTS, whole, laplace_sweep, prior, names=["m", "b"], energy=laplace_energy
    )
    m, b = np.meshgrid(np.linspace(-2, 3, 801), np.linspace(0.4, 3, 801))
    weights = softmax(-abs(POINTS[:, None, None] - m).sum(axis=0) / b - 6 * np.log(2 * b))
    result = wl.fit(model, d=20, draws=2000, burn_in=300, precision=None)
    for name, grid in ("m", m), ("b", b):
        mean = (weights * grid).sum()
        check(result, mean, np.sqrt((weights * (grid - mean) ** 2).sum()), name)


@pytest.mark.slow
def test_a_sweep_for_another_theta_is_caught(page):
    sweep = page["sweep"]
    halved = numba.njit(lambda x, theta, rng: sweep(x, theta / 2, rng))
    result = wl.fit(wl.CustomModel(page["data"], page["statistics"], halved, wl.Uniform(0, 3)))
    assert not result.converged
    assert "sweep does not fit E" in result.warnings[0]


@pytest.mark.slow
def test_chains_in_other_processes_and_a_saved_run(page, tmp_path):
    model, settings = warm(page), {"d": 4, "draws": 500, "precision": None}
    joined, alone = wl.fit(model, chains=2, **settings), wl.fit(model, **settings)
    assert joined.draws.loc[1].equals(alone.draws)
    assert joined.log_z(1.5) == alone.log_z(1.5)

    sampler = wl.WangLandau(model, **settings)
    sampler.step(2000)
    wl.save(sampler, tmp_path / "run")
    assert wl.load(tmp_path / "run", warm(page)).run().draws.equals(alone.draws)
    with pytest.raises(wl.InputError, match=r"wl\.load\(path, model\)"):
        wl.load(tmp_path / "run")
    with pytest.raises(wl.InputError, match="see its prior"):
        wl.load(tmp_path / "run", surface(page))


@pytest.mark.slow
def test_every_tab_of_both_views_shows_it(page):
    race = Race(warm(page), d=4, rivals=["younes", "pseudo-likelihood", "abc"])
    race.step(40_000)
    snapshot = race.snapshot()
    assert snapshot.standings["younes"].objection
    rows = [row for tab in RACE_TABS.values() for row in tab(snapshot, Known())]
    for tab in tabs_for(race.model).values():
        rows += tab(snapshot.leader, Context(Reference()))
    views = [view for row in rows for card in row.cards for view in card.views]
    assert len(views) > 15
    assert all(any(view.layers.values()) for view in views)
    captions = {card.title: card.caption for row in rows for card in row.cards}
    assert f"s[0]&nbsp;=&nbsp;{snapshot.problem.observed[0]:g}" in captions["Data"]


@pytest.mark.parametrize("where", ["sweep", "energy"])
def test_a_users_error_reaches_the_user(where):
    calls = itertools.count()

    def fail(name):
        if name == where and next(calls) > 4000:
            raise LookupError("mine")

    def sweep(x, theta, rng):
        fail("sweep")
        return rng.random(x.shape) < 1 / (1 + math.exp(-theta[0]))

    def energy(s, theta):
        fail("energy")
        return s[0] * theta[0]

    model = wl.CustomModel([True, False, True], np.sum, sweep, wl.Uniform(-3, 3), energy=energy)
    with pytest.raises(LookupError, match="mine"):
        wl.fit(model)


def flip(x, theta, rng):
    x[:] = rng.random(x.shape) < 0.5


@pytest.mark.parametrize(
    ("changes", "cause"),
    [
        ({"data": ["a"]}, "array of finite numbers"),
        ({"sweep": None}, "sweep must be a function"),
        ({"prior": (0, 1)}, "wl.Uniform or a wl.Normal"),
        ({"statistics": lambda x: None}, "must give finite numbers"),
        ({"statistics": lambda x: np.flatnonzero(x[:8])}, "as many for every x"),
        ({"sweep": lambda x, theta, rng: x[:1]}, r"of shape \(20,\)"),
        ({"sweep": lambda x, theta, rng: x / 2}, "type int"),
        ({"sweep": lambda x, theta, rng: flip(x, theta, np.random.default_rng())}, "from its rng"),
        ({"names": ["a", "b"]}, "2 names and 1 statistics"),
        ({"prior": wl.Uniform([0, 0], 1)}, "prior has 2 components"),
        ({"energy": lambda s, theta: math.inf}, "must be finite throughout"),
    ],
)
def test_bad_models_name_their_cause(changes, cause):
    given = {"data": [1, 0] * 10, "statistics": np.sum, "sweep": flip, "prior": wl.Uniform(0, 1)}
    with pytest.raises(wl.InputError, match=cause):
        wl.CustomModel(**given | changes)
