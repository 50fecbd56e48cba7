"""What the figures and the live views hold."""

import json

import holoviews as hv
import numpy as np
import pytest

import wl_explorer as wl
from wl_explorer import plots
from wl_explorer.app.seat import Seat
from wl_explorer.app.views.explorer import Explorer
from wl_explorer.app.views.tabs import tabs_for
from wl_explorer.families.network.controls import FLORENTINE, SIMULATED, NetworkControls
from wl_explorer.plots.frames import board_parts
from wl_explorer.plots.palette import Display
from wl_explorer.plots.story.pinned import Context
from wl_explorer.plots.story.reference import Reference, reference_now

QUICK = {"draws": 3000, "precision": None}
MODELS = {
    "ising": wl.Ising(rows=6, cols=11),
    "image": wl.NoisyImage(rows=8, cols=8),
    "own image": wl.NoisyImage(data=wl.NoisyImage(rows=8, cols=8).noisy),
    "network": wl.Network(terms="edges,kstar2,triangle", nodes=6, true_theta=[0.2, -0.1, 0.3]),
    "one term": wl.Network(terms="edges"),
}


@pytest.mark.parametrize(("name", "panels"), [("ising", 4), ("image", 6), ("network", 9)])
def test_the_papers_figures_render(name, panels):
    figure = plots.paper_figure(wl.fit(MODELS[name], **QUICK))
    assert len(figure) == panels
    assert len(hv.render(figure + plots.data(MODELS[name])).children) == panels + 1


def test_the_figures_show_the_result():
    model = MODELS["ising"]
    result = wl.fit(model)
    curve = plots.log_z(result)
    x, exact = curve.Curve.Exact.array().T
    assert exact == pytest.approx(model.exact_log_z(x))
    assert np.ptp(curve.Curve.Estimate.array()[:, 1] - result.log_z.at(x[:, None])) < 1e-9
    error = plots.log_z_error(result).Curve.Estimate.array()[:, 1]
    assert error == pytest.approx(curve.Curve.Estimate.array()[:, 1] - exact)
    left, _, right, top = plots.histogram(result).Rectangles.I.array().T
    assert ((right - left) * top).sum() == pytest.approx(1)
    assert (plots.data(model).Image.I.data == np.where(model.spins > 0, 255, 1)).all()


def test_composed_figures_keep_their_own_axes():
    small, large = wl.Ising(rows=4, cols=4), MODELS["ising"]
    figure = plots.data(small) + plots.data(large) + plots.data(wl.Network())
    ends = [plot.x_range.end for plot, _, _ in hv.render(figure).children]
    assert ends[:2] == [4, 11]
    assert ends[2] > 100


def test_figures_of_a_run_without_draws_say_so():
    result = wl.fit(MODELS["network"], max_iterations=10)
    figure = plots.histogram(result, "triangle")
    assert hv.render(figure).title.text == "Posterior (not converged)"
    assert len(hv.render(plots.pairs(result)).children) == 3
    with pytest.raises(wl.InputError, match="Unknown parameter 'theta'"):
        plots.trace(result, "theta")


@pytest.mark.parametrize("model", MODELS.values(), ids=MODELS)
@pytest.mark.parametrize("start", ["pilot", "zero"])
def test_every_tab_is_finite_and_no_plot_is_an_unexplained_blank(model, start):
    sampler = wl.WangLandau(
        model, start=start, d=12, gamma0=0.01, draws=300, burn_in=50, precision=None
    )
    known = Context(reference_now(model.problem(), sampler.snapshot().particles))
    for chunk in [0, 1, 2, 50, 3000, 10**6]:
        sampler.step(chunk)
        for exact in Context(Reference(pending=True)), known:
            rows = [
                row for tab in tabs_for(model).values() for row in tab(sampler.snapshot(), exact)
            ]
            for part in board_parts(rows[:2], Display()).values():
                json.loads(part, parse_constant=pytest.fail)
            for view in (view for row in rows for card in row.cards for view in card.views):
                assert view.x[0] < view.x[1]
                assert view.y[0] < view.y[1]
                filled = [layer for layer in view.layers.values() if layer and len(layer[0])]
                assert filled or view.note
                assert all(np.isfinite(layer[k]).all() for layer in filled for k in (0, 1))


def test_messages_stay_text():
    explorer = Explorer(wl.WangLandau(MODELS["ising"]), Seat())
    explorer.begin("<b>")
    explorer.engine.error = "<img src=x>"
    assert "<img" not in explorer._words()[1]
    assert "&lt;b&gt;" in explorer._words()[1]
    explorer.close()


def test_graph_settings_follow_the_model_both_ways():
    model = wl.Network()
    widgets = NetworkControls(model)
    widgets.choices.terms = ["triangle", "edges"]
    assert (model.terms, model.true_theta) == (["edges", "triangle"], None)
    widgets.truths["edges"].value = -2.0
    assert (model.true_theta, widgets.choices.source) == ([-2.0, 1.3], SIMULATED)
    model.param.update(true_theta=[-1.0, 0.5], nodes=7)
    assert (widgets.truths["triangle"].value, widgets.choices.nodes) == (0.5, 7)
    widgets.choices.source = FLORENTINE
    assert model.statistics == {"edges": 15, "triangle": 5}
    widgets.choices.terms = ["gwesp", "nodecov:wealth"]
    widgets.choices.decay, widgets.choices.prior = 0.2, "normal, sd 3"
    assert (model.terms, model.prior) == (["gwesp:0.2", "nodecov:wealth"], wl.Normal(0, 3))
