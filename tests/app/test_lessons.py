"""What the page teaches: each experiment's claims, the four steps' numbers, and a pinned run."""

import re

import numpy as np
import pytest
from scipy.special import softmax

import wl_explorer as wl
from wl_explorer.app.experiments import EXPERIMENTS
from wl_explorer.app.links import Link
from wl_explorer.app.views.comparison import new_race
from wl_explorer.app.views.steps_tab import four_steps
from wl_explorer.methods.wang_landau.recipes import watchable
from wl_explorer.plots.story.overview import overview
from wl_explorer.plots.story.pinned import Context, Pinned
from wl_explorer.plots.story.reference import Reference

# The first is the page's own. Each seed draws its own data too.
seeds = pytest.mark.parametrize(
    "seed", [1, *(pytest.param(s, marks=pytest.mark.slow) for s in (2, 3, 4))]
)


def experiment(key, seed, **changes):
    """What the experiment's link sets up."""
    query = EXPERIMENTS[key].query | {"seed": str(seed), "data_seed": str(seed)} | changes
    link = Link(query)
    owner = (new_race if query.get("view") == "compare" else watchable)(
        link.model(query["example"])
    )
    link.set(owner)
    assert link.notices == []
    return owner


@seeds
def test_too_few_particles(seed):
    sampler = experiment("too-few-particles", seed)
    result = sampler.run()
    assert not result.converged
    assert "barely overlap" in " ".join(result.warnings)
    assert experiment("too-few-particles", seed, d="10").run().converged


@seeds
def test_h_too_wide(seed):
    sampler = experiment("wide-h", seed)
    theta = np.linspace(*np.quantile(sampler.run().particles, [0.05, 0.95]), 41)
    exact = sampler.model.exact_log_z(theta)
    wide = np.ptp(sampler.result().log_z.at(theta[:, None]) - exact)
    sampler.h = None
    assert np.ptp(sampler.result().log_z.at(theta[:, None]) - exact) < wide / 2


@seeds
def test_gamma0_too_small(seed):
    sampler = experiment("small-gamma", seed)
    result = sampler.run()
    assert "did not flatten" in result.warnings[0]
    assert "stage 1 of" in result.warnings[0]
    assert np.ptp(sampler.model.exact_log_z(result.particles["theta"])) > 200
    visits = sampler.snapshot().visits
    assert visits[-5:].sum() > 0.6 * visits.sum()
    assert experiment("small-gamma", seed, gamma0="1").run().converged


@seeds
def test_the_critical_point(seed):
    here, below = (experiment("critical-point", seed, **c) for c in ({}, {"true_theta": "0.3"}))
    first, second = here.run(), below.run()
    assert (first.converged, second.converged) == (True, True)
    assert first.sd["theta"] < 0.8 * second.sd["theta"]
    assert here.iteration > 1.2 * below.iteration


@seeds
def test_mcmc_mle_from_a_bad_start(seed):
    race = experiment("bad-start", seed, rivals="mcmc-mle")
    while not race.finished:
        race.step(50_000)
    snapshot = race.snapshot()
    leader, shot, iterated = snapshot.standings.values()
    assert snapshot.sample.series.max() < snapshot.problem.observed[0]
    assert "no maximum" in shot.trouble[0]
    assert (leader.converged, iterated.converged, shot.sweeps) == (True, True, leader.sweeps)


@seeds
def test_the_papers_network_particles(seed):
    sampler = experiment("paper-particles", seed)
    result = sampler.run()
    near = re.search(r"miss the posterior: (\d+) of 400", result.warnings[0])
    assert int(near[1]) < 8
    assert "did not flatten" in result.warnings[1]
    ties = [
        wl.Network(true_theta=theta).statistics["edges"] for theta in result.particles.values[::8]
    ]
    assert np.mean([count < 10 or count > 110 for count in ties]) > 0.5


@pytest.mark.parametrize("update", ["rao-blackwell", "one-component"])
def test_the_four_steps_show_the_numbers_that_their_formulas_give(update):
    sampler = watchable(wl.Ising(rows=8, cols=8), d=5, update=update, burn_in=20)
    assert all("Press" in card.body for card in four_steps(sampler.snapshot(), None)[0].cards)
    outcomes = set()
    while not sampler.snapshot().sampling:
        sampler.step(50)
    for _ in range(30):
        before = sampler.snapshot()
        sampler.step()
        after = sampler.snapshot()
        last, move = after.last, after.last.move
        chances = softmax(after.particles @ after.statistics - before.c)
        rise = chances if update == "rao-blackwell" else np.eye(5)[after.current]
        assert last.previous == before.current
        assert last.chances == pytest.approx(chances)
        assert after.c - before.c == pytest.approx(last.gamma * rise, abs=1e-12)
        change = np.diff(before.estimate.at(np.array([move.start, move.proposed])))[0]
        tilt = (move.proposed - move.start) @ after.problem.observed
        assert (move.log_z_change, move.log_ratio) == pytest.approx((change, tilt - change))
        assert after.chain[-1, 1] == (move.proposed if move.accepted else move.start)[0]
        cards = [card for row in four_steps(after, None) for card in row.cards]
        assert f"p = <b>{chances[after.current]:.3g}</b>" in cards[1].body.replace("−", "-")
        assert ("<b>accepted" in cards[3].body) == move.accepted
        outcomes.add(move.accepted)
    assert outcomes == {False, True}


def test_a_pinned_run_is_overlaid_and_its_difference_is_named():
    sampler = watchable(wl.Ising(rows=8, cols=8), d=5, draws=2000, precision=None)
    mean = sampler.run().mean["theta"]
    pinned = Pinned(sampler.snapshot(), None)
    sampler.param.update(d=7, gamma0=0.5)
    *_, posterior, summary = overview(sampler.snapshot(), Context(Reference(), pinned))[1].cards
    assert "had d = 5, γ₀ = 1, and " in summary.body
    x, density = posterior.views[0].layers["pinned"]
    assert np.average(x, weights=density) == pytest.approx(mean, abs=0.005)
