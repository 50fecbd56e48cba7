"""Editing the data and comparing evidence, by the messages that a browser sends."""

import json
import time

import numpy as np
import pytest

import wl_explorer as wl
from wl_explorer.app.seat import Seat
from wl_explorer.app.visit import Visit
from wl_explorer.families.network.layout import HEIGHT, WIDTH
from wl_explorer.families.network.views import node_place
from wl_explorer.families.registry import family_of
from wl_explorer.methods.evidence.evidence import Evidence
from wl_explorer.plots.evidence_table import Weighed, evidence_card
from wl_explorer.plots.maps import exact_maps

ACROSS = [[0, 0.01], [1, 0.01]]


@pytest.fixture
def opened():
    visits = []

    def open_one(**query):
        visits.append(Visit({"speed": "max"} | query, Seat()))
        settle(visits[-1])
        return visits[-1]

    yield open_one
    for visit in visits:
        visit.close()


def settle(visit):
    """Paint until the engine has nothing to do, and return the last snapshot."""
    view = visit.shown
    while not view.engine.idle:
        if frame := view.engine.tick():
            view._paint(frame)
        time.sleep(0.002)
    view._show()
    assert view.engine.error == ""
    return view._snapshot


def send(visit, **message):
    visit.shown.screen._handle_msg(message)
    return settle(visit)


def click(problem, node):
    x, y = node_place(problem, node)
    return [[x / WIDTH, 1 - y / HEIGHT]]


@pytest.mark.parametrize("example", ["ising", "potts", "image", "segmentation"])
def test_a_stroke_paints_only_under_the_brush(example):
    visit = Visit({"example": example, "rows": "6", "cols": "9"}, Seat())
    visit.close()
    problem = visit.shown.engine.method.model.problem()
    family = family_of(problem)
    data, _ = family.edit(problem, problem.data, np.array(ACROSS), None)
    assert data[0, 0] != problem.data[0, 0]
    assert np.array_equal(data[1:], problem.data[1:])
    edited = family.edited(problem, data, {})
    assert np.array_equal(edited.problem().data, data)
    assert edited.problem().has_the_z_of(problem)
    assert np.array_equal(edited.unedited().problem().data, problem.data)


def test_only_a_sound_stroke_during_editing_changes_the_data_and_it_can_be_undone(opened):
    visit = opened(rows="8", cols="8")
    first = settle(visit).problem.data
    assert send(visit, stroke=ACROSS).problem.data is first
    send(visit, action="edit")
    for bad in None, "ab", [], [[2, 0]], [[0, None]], [[0], [0, 1]], [{}], [[0, 0]] * 1001:
        assert send(visit, stroke=bad).problem.data is first
    once = send(visit, stroke=ACROSS).problem.data
    assert (once[0] == -first[0, 0]).all()
    assert (send(visit, stroke=ACROSS).problem.data[0] == first[0, 0]).all()
    assert np.array_equal(send(visit, action="undo").problem.data, once)
    assert np.array_equal(send(visit, action="original").problem.data, first)
    assert np.array_equal(send(visit, action="undo").problem.data, once)

    for view in "study", "explore":
        visit.view = view
    assert np.array_equal(settle(visit).problem.data, once)
    assert np.array_equal(send(visit, action="original").problem.data, first)


@pytest.mark.slow
def test_data_that_leave_the_particles_behind_can_be_learnt_again(opened):
    visit = opened(rows="24", cols="24", true_theta="0.45", estimator="pooled")
    visit.shown.engine.start()
    learnt = settle(visit)
    send(visit, action="edit")
    for cell in np.random.default_rng(0).random((250, 2)):
        visit.shown.screen._handle_msg({"stroke": [cell.tolist()]})
    behind = settle(visit)
    assert (behind.kept_z, behind.left_behind) == (True, True)
    assert np.array_equal(behind.particles, learnt.particles)
    assert "Learn Z again</button>" in json.loads(visit.shown.screen.words["text/trouble"])
    again = send(visit, action="learn")
    assert (again.kept_z, again.converged, again.problem) == (False, True, behind.problem)


def test_two_clicks_change_a_tie_which_outlasts_another_prior_but_not_new_data(opened):
    visit = opened(example="network", terms="edges")
    model, first = visit.shown.engine.method.model, send(visit, action="edit").problem
    for stroke in click(first, 0), [[0, 1]], click(first, 1), click(first, 1), click(first, 0):
        assert send(visit, stroke=stroke).problem is first  # a miss, or the same node, lets go
    tied = send(visit, stroke=click(first, 8)).problem
    assert np.argwhere(tied.data != first.data).tolist() == [[0, 8], [8, 0]]
    assert all(node_place(tied, k) == node_place(first, k) for k in range(16))
    model.terms = []  # as when the last tick is cleared on the way to another
    model.param.update(terms=["edges"], prior=wl.Normal(0, 3))
    other = settle(visit).problem
    assert (other.default_limits, other.observed[0]) == (False, 16)
    model.true_theta = [-1]
    assert settle(visit).problem is model.problem()


def test_a_saved_run_holds_an_edited_graph(tmp_path):
    problem = wl.Network(terms="edges").problem()
    family, drag = family_of(problem), np.vstack([click(problem, node) for node in (0, 8)])
    edited = family.edited(problem, family.edit(problem, problem.data, drag, None)[0], {})
    wl.save(wl.fit(edited, "exact"), tmp_path / "run")
    loaded = wl.load(tmp_path / "run").model.problem()
    assert (loaded.observed[0], loaded.labels) == (16, problem.labels)
    assert "edited by hand" in loaded.notices[0]


def test_a_directed_tie_goes_from_the_first_node_and_an_unseen_pair_stays():
    ties = np.roll(np.eye(4), 1, axis=1)
    ties[1, 3] = np.nan
    problem = wl.Network(data=ties, directed=True, terms="edges").problem()
    for pair, changes in ((2, 0), [[2, 0]]), ((1, 3), []):
        drag = np.vstack([click(problem, node) for node in pair])
        data, _ = family_of(problem).edit(problem, problem.data, drag, None)
        assert np.argwhere(data != problem.data).tolist() == changes


def test_the_evidence_tab_fits_the_models_of_a_link_and_those_that_are_typed(opened):
    visit = opened(example="network", terms="edges", tab="evidence", models="<b>no")
    tab = visit.shown.evidence
    with pytest.raises(wl.InputError):
        tab.add("edges + nonsense")
    tab.add(" edges ")
    settle(visit)
    for job in tab.awaited:
        job.result()
    body = tab.rows(settle(visit), None)[0].cards[0].body
    right = wl.evidence(wl.fit(wl.Network(terms="edges"), "exact")).estimate
    assert f"<td>−{-right:.2f}</td><td>exact" in body
    assert ("&lt;b&gt;no" in body, "<b>no" in body, body.count("failed")) == (True, False, 1)
    send(visit, action="remove <b>no")
    assert visit.query()["models"] == "edges"


def test_a_failed_fit_is_never_the_best_and_a_gap_within_the_errors_decides_nothing():
    def weighed(value, fault=""):
        return Weighed(Evidence(value, 0.1, not fault, [], 0), fault)

    models = {"a": weighed(-9), "b": weighed(-9.2), "c": weighed(-13), "d": weighed(0, "Stuck.")}
    _, _, a, b, c, d = evidence_card(models, "", True).body.split("<tr")
    assert ("best" in a, "too close" in b, "failed" in d) == (True, True, True)
    assert "<td>1 : 55</td><td>far behind" in c


@pytest.mark.parametrize("order", [1, -1])
def test_the_cliff_is_where_a_graph_and_its_complement_are_equally_likely(order):
    model = wl.Network(nodes=6, terms=["edges", "kstar2"][::order], true_theta=[-0.1, -0.1])
    particles = np.array([[-3, -0.2], [0, 0.8]])[:, ::order]
    edges, stars = exact_maps(model.problem(), particles).cliff[::order]
    assert len(edges) > 20
    assert edges + 4 * stars == pytest.approx(0, abs=0.005)
