"""What is shown of directed networks, unseen pairs and models with many parameters."""

import re

import holoviews as hv
import networkx as nx
import numpy as np
import pytest

import wl_explorer as wl
from wl_explorer import plots
from wl_explorer.app.seat import Seat
from wl_explorer.app.views.comparison import Comparison, new_race
from wl_explorer.app.views.comparison_tabs import TABS
from wl_explorer.app.views.explorer import Explorer
from wl_explorer.app.views.tabs import tabs_for
from wl_explorer.app.widgets.controls import text_box
from wl_explorer.exports.report import report
from wl_explorer.families.network.controls import NetworkControls
from wl_explorer.methods.race import Race
from wl_explorer.plots.race_views import exact_answers
from wl_explorer.plots.story.overview import overview
from wl_explorer.plots.story.pinned import Context
from wl_explorer.plots.story.reference import reference_now
from wl_explorer.plots.unseen import seen_energy


def with_unseen(terms="edges,mutual"):
    ties = nx.to_numpy_array(nx.gnp_random_graph(12, 0.3, 1, directed=True))
    ties[0, 1:] = np.nan
    return wl.Network(data=ties, directed=True, terms=terms)


def with_many_levels(terms):
    """Six groups, the last of which has no tie within it."""
    ties = nx.to_numpy_array(nx.gnp_random_graph(48, 0.3, 1))
    ties[40:, 40:] = 0
    groups = np.repeat([*"abcde", "z<b>"], 8)
    return wl.Network(data=ties, attributes={"group": groups}, terms=terms)


def test_reweighted_completions_match_the_exact_sum_over_unseen_ties():
    exact = with_unseen().problem()
    sampled = with_unseen("edges,mutual,gwesp:0.5").problem()  # whose last θ stays at 0
    points = np.array([[-1.0, 0.2, 0], [-0.7, 0.2, 0], [-1.2, 0.6, 0]])
    truth = seen_energy(exact, points[:1, :2], points[:, :2])
    assert sampled.latent.exact is None
    assert np.ptp(seen_energy(sampled, points[:1], points) - truth) < 0.06
    assert np.ptp(exact.energy_at(points[:, :2]) - truth) > 0.5  # unseen is not absent


@pytest.mark.slow
def test_with_unseen_ties_every_tab_has_the_exact_answer_and_the_chances():
    model = with_unseen()
    race = Race(model, d=12, rivals=["pseudo-likelihood"])
    race.step(2000)
    sampler = wl.WangLandau(model, d=12, draws=500, precision=None)
    sampler.run()
    leader = sampler.snapshot()
    snapshot, problem = race.snapshot(), model.problem()
    context = Context(reference_now(problem, leader.particles))
    rows = [row for tab in tabs_for(model).values() for row in tab(leader, context)]
    rows += [row for tab in TABS.values() for row in tab(snapshot, exact_answers(problem))]
    cards = {card.title: card for row in rows for card in row.cards}
    for view, true in zip(cards["Posterior"].views, problem.exact_posterior.values(), strict=True):
        x, density = view.layers["estimate"]
        assert abs(np.average(x, weights=density) - true.mean) < 0.2 * true.sd
    assert cards["95% intervals"].views[0].rows[-2:] == ("Exact posterior", "Exact MLE")
    assert [view.x_label for view in cards["Goodness of fit"].views[:2]] == [
        "in-degree",
        "out-degree",
    ]
    _, _, fills, hints = cards["Data"].views[0].layers["chances"]
    assert fills == pytest.approx(leader.latent_average, abs=0.0051)
    assert hints[0].endswith(f"probability of a tie: {fills[0]:.2f}")


@pytest.mark.slow
def test_the_figure_and_the_report_have_arrows_and_chances():
    result = wl.fit(with_unseen("edges"), "exact")
    figure = plots.data(result)
    rings = next(each for each in figure if "fill_alpha" in each.dimensions())
    assert rings["fill_alpha"] == pytest.approx(result.latent_average, abs=0.0051)
    assert len(hv.render(figure).renderers) == len(figure)
    assert all(words in report(result) for words in (b'"arrows"', b"probability of a tie: 0."))


def test_too_many_parameters_give_a_table_with_the_pinned_level_named():
    model = with_many_levels("edges,nodefactor:group,nodematch:group:diff")
    snapshot, problem = wl.WangLandau(model).snapshot(), model.problem()
    [row] = overview(snapshot, Context(reference_now(problem, snapshot.particles)))
    lines = re.sub("<[^>]*>", "", row.cards[0].body.replace("<tr", "\n<tr")).split("\n")[2:]
    assert len(lines) == 12
    assert lines[-1].startswith("nodematch:group:z&lt;b&gt;−∞")
    assert f"{problem.exact_maximum[0][0]:.2f}".replace("-", "−") in lines[0]

    comparison = Comparison(new_race(model), Seat())
    comparison.paint_now()
    comparison.close()
    assert comparison.race.rivals == ["mcmc-mle"]


def test_typed_terms_and_ticks_follow_each_other_and_a_mistake_changes_nothing():
    model = wl.Network()
    choices = NetworkControls(model).choices
    field = text_box(choices.param.typed)
    field.value = "gwesp(0.25, fixed=TRUE) + edges"
    assert (choices.terms, choices.decay) == (["gwesp", "edges"], 0.25)
    field.value = "edges + gwsp(1)"
    choices.prior = "normal, sd 3"
    assert (model.terms, field.value) == (["gwesp:0.25", "edges"], "edges + gwsp(1)")
    assert "gwesp" in field.error
    choices.terms = ["edges", "triangle"]
    assert (field.value, field.error) == ("edges + triangle", "")


def test_a_term_with_several_parameters_has_a_true_theta_and_particles_for_each():
    model = wl.Network(terms="edges", true_theta=[-2.0])
    controls, sampler = NetworkControls(model), wl.WangLandau(model)
    explorer = Explorer(sampler, Seat())
    controls.choices.typed = "edges + degree(1:2)"
    controls.truths["degree2"].value = 0.5
    explorer.close()
    assert model.problem().truth == {"edges": -2, "degree1": 0, "degree2": 0.5}
    assert sampler.d == wl.WangLandau(model).d
