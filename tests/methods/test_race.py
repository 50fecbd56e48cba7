"""The comparison's methods, kept level, and the views of them."""

import numpy as np
import pytest

import wl_explorer as wl
from wl_explorer.app.views.comparison_tabs import TABS
from wl_explorer.app.views.lesson import lesson
from wl_explorer.methods.race import RIVALS, Race
from wl_explorer.plots import likelihood_views, race_views
from wl_explorer.plots.chart import Structure, chart


def finish(race, chunk=5000):
    while not race.finished:
        race.step(chunk)
    return race.snapshot()


def sweeps(snapshot):
    return [snapshot.standings[key].sweeps for key in ("wang-landau", "single-shot")]


def test_the_two_get_equal_work_and_give_the_librarys_answers():
    model = wl.Ising(rows=12, cols=12)
    race = Race(model, rivals=["younes"], theta0={"theta": 0.38})
    for _ in range(8):
        race.step(3001)
    assert np.ptp(sweeps(race.snapshot())) == 0
    snapshot, alone = finish(race), wl.fit(model)
    assert sweeps(snapshot) == [alone.sweeps] * 2
    shot = wl.fit(model, "mcmc-mle", single_shot=True, theta0=0.38, samples=alone.sweeps - 200)
    expected = alone.mean, shot.estimate, wl.fit(model, "younes", theta0=0.38).estimate
    assert [s.answer.centre[0] for s in snapshot.standings.values()] == [e.item() for e in expected]

    race.extend()
    longer = sweeps(finish(race))
    assert longer[0] == longer[1] > alone.sweeps
    race.d = 8
    assert np.ptp(sweeps(finish(race))) == 0


def test_moving_theta0_restarts_only_those_who_use_it_and_the_curve_peels_away():
    race = Race(wl.Ising(rows=32, cols=32), rivals=["double-metropolis"])
    before, known = finish(race), race_views.exact_answers(race.model.problem())
    assert "one point is enough" in lesson(before)
    race.theta0 = {"theta": 0.25}
    assert race.snapshot().sample is not None  # at once, so that a drag never blanks the curve
    after = finish(race)
    for key in "wang-landau", "double-metropolis":
        assert after.standings[key] is before.standings[key]
    assert sweeps(after) == sweeps(before)
    assert "no maximum" in lesson(after)

    curves, sizes = (v.layers for v in likelihood_views.likelihood_and_support(after, known.log_z))
    x, exact = curves["exact"]
    truth = x * race.model.statistics["interaction"] - race.model.exact_log_z(x)
    assert exact == pytest.approx(truth - truth.max(), abs=0.02)
    peak, start = exact.argmax(), abs(x - 0.25).argmin()
    gaps = curves["single-shot line"][1] - exact
    assert abs(gaps[start]) < 1e-9
    assert gaps[peak] > 3
    near = exact > -5
    assert np.interp(x[near], *curves["wang-landau line"]) == pytest.approx(exact[near], abs=0.2)
    assert sizes["single-shot line"][1][peak] < 100 < sizes["wang-landau line"][1][peak]


@pytest.mark.parametrize(
    ("model", "objections"),
    [
        (wl.Ising(data=np.ones((3, 3))), 0),
        (wl.NoisyImage(rows=5, cols=5), 4),
        (wl.Network(terms="edges"), 0),
        (wl.Network(nodes=9, terms="edges,triangle", true_theta=[0, -0.1]), 3),
    ],
    ids=["no MLE", "image", "edges", "no exact answer"],
)
def test_every_tab_draws_with_every_method_ticked(model, objections):
    race, known = Race(model, rivals=RIVALS, d=10), race_views.exact_answers(model.problem())
    snapshots = [race.snapshot()]
    for _ in range(12):
        race.step(30_000)
    snapshots.append(race.snapshot())
    assert sum(bool(s.objection) for s in snapshots[1].standings.values()) == objections
    for tab in TABS.values():
        first, last = ([c for row in tab(s, known) for c in row.cards] for s in snapshots)
        for early, late in zip(first, last, strict=True):
            for one, other in zip(early.views, late.views, strict=True):
                assert Structure.of(one) == Structure.of(other)
                chart(other)
                assert np.isfinite([one.x, one.y, other.x, other.y]).all()
        scoreboard = next(card for card in last if card.title == "Scoreboard")
        assert scoreboard.body.count("<th scope=row") == 10
        assert ("No exact answer" in scoreboard.caption) == (objections > 0)


def test_a_slow_exact_answer_stays_out_of_the_race_and_the_tabs_draw_without_it():
    model = wl.Network(nodes=9, terms="edges,kstar2", true_theta=[0, -0.1])
    snapshot = Race(model, rivals=["exact"], d=10).snapshot()
    assert "worked out apart" in snapshot.standings["exact"].objection
    captions = [card.caption for card in TABS["Overview"](snapshot, race_views.Known())[1].cards]
    assert "once the exact answers" in captions[-1]


def test_a_race_has_begun_while_the_others_catch_up_with_the_pilot():
    race = Race(wl.Ising(rows=12, cols=12))
    assert race.snapshot().iteration == 0
    race.step(300)
    snapshot = race.snapshot()
    assert snapshot.leader.iteration == 0 < snapshot.iteration
