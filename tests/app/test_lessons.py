"""What the page teaches: each experiment's claims, the four steps' numbers, and a pinned run."""

import re

import numpy as np
import pytest
from scipy.special import softmax

import wl_explorer as wl
from wl_explorer.app.experiments import EXPERIMENTS
from wl_explorer.app.links import Link
from wl_explorer.app.seat import Seat
from wl_explorer.app.views.comparison import new_race
from wl_explorer.app.views.comparison_tabs import details
from wl_explorer.app.views.lesson import lesson
from wl_explorer.app.views.steps_tab import four_steps
from wl_explorer.app.visit import Visit
from wl_explorer.families.registry import family_of
from wl_explorer.live.evidence import weigh
from wl_explorer.methods.wang_landau.recipes import watchable
from wl_explorer.plots.race_views import error, exact_answers
from wl_explorer.plots.story.overview import overview
from wl_explorer.plots.story.pinned import Context, Pinned
from wl_explorer.plots.story.reference import Reference

# The first is the page's own. Each seed draws its own data too.
seeds = pytest.mark.parametrize(
    "seed", [1, *(pytest.param(s, marks=pytest.mark.slow) for s in (2, 3, 4))]
)
slow_seeds = pytest.mark.parametrize(
    "seed", [pytest.param(s, marks=pytest.mark.slow) for s in (1, 2)]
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
    snapshot = finished(race)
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


def finished(race):
    while not race.finished:
        race.step(50_000)
    return race.snapshot()


@slow_seeds
def test_which_terms(seed):
    def log_evidence(**changes):
        problem = experiment("evidence", seed, **changes).model.problem()
        names = EXPERIMENTS["evidence"].query["models"].split(";")
        found = [weigh(family_of(problem).variant(problem, name), seed) for name in names]
        assert [each.fault for each in found] == [""] * 3
        return [each.evidence.estimate for each in found]

    edges, stars, clusters = log_evidence()
    assert stars < edges
    assert 17 < np.exp(clusters - edges) < 24
    wide_edges, _, wide_clusters = log_evidence(prior="uniform:-50,50")
    assert 1 < np.exp(wide_clusters - wide_edges) < 3


@slow_seeds
def test_one_z_for_any_data(seed):
    visit = Visit({"experiment": "one-z"}, Seat())
    visit.close()
    sampler = visit.shown.engine.method
    sampler.seed = sampler.model.seed = seed
    first, family = sampler.run(), family_of(problem := sampler.model.problem())
    assert first.sweeps > wl.fit(sampler.model, seed=seed).sweeps
    zigzag = np.array([[0.1, 0.1], [0.9, 0.3], [0.1, 0.5], [0.9, 0.7], [0.1, 0.9]])
    painted = family.edited(problem, family.edit(problem, problem.data, zigzag, None)[0], {})
    assert sampler.carry_over(painted)
    result, exact = sampler.run(), painted.exact_posterior()["theta"]
    assert result.converged
    assert abs(result.mean["theta"] - exact.mean) < 4 * result.mcse["theta"]
    assert abs(result.mean["theta"] - first.mean["theta"]) > 4 * result.mcse["theta"]


@slow_seeds
def test_where_the_rivals_go_wrong(seed):
    snapshot = finished(experiment("rivals-wrong", seed))
    known = exact_answers(snapshot.problem)
    leader, _, rival = snapshot.standings.values()
    assert (leader.converged, rival.converged) == (True, True)
    assert error(snapshot, known, leader, leader.answer.centre) < 0.1
    assert 0.25 < error(snapshot, known, rival, rival.answer.centre) < 0.45
    assert "distant start" in lesson(snapshot)


@seeds
def test_where_the_rivals_win(seed):
    snapshot = finished(experiment("rivals-win", seed))
    known, standings = exact_answers(snapshot.problem), snapshot.standings
    errors = {
        key: error(snapshot, known, standings[key], standings[key].answer.centre)
        for key in ("wang-landau", "double-metropolis", "pseudo-likelihood")
    }
    assert max(errors["wang-landau"], errors["double-metropolis"]) < 0.1
    assert errors["pseudo-likelihood"] < 1
    assert (standings["pseudo-likelihood"].sweeps, standings["double-metropolis"].doubts) == (0, [])
    scoreboard = details(snapshot, known)[1].cards[0].body
    assert re.findall(r"(\w+)</td></tr>", scoreboard).count("approximate") == 2


@pytest.mark.parametrize("update", ["rao-blackwell", "one-component"])
def test_the_four_steps_show_the_numbers_that_their_formulas_give(update):
    sampler = watchable(
        wl.Ising(rows=8, cols=8), d=5, update=update, burn_in=20, proposal="uniform"
    )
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
