"""What must hold for every family and every method in the registries."""

import json
import runpy
from functools import cache

import holoviews as hv
import numpy as np
import pytest

import wl_explorer as wl
from wl_explorer import plots
from wl_explorer.app.links import Link, model_query
from wl_explorer.app.seat import Seat
from wl_explorer.app.views.comparison import new_race
from wl_explorer.app.views.comparison_tabs import TABS
from wl_explorer.app.views.tabs import tabs_for
from wl_explorer.app.visit import Visit
from wl_explorer.core.compiled.repeat import repeat
from wl_explorer.exports.catalogue import exports_for
from wl_explorer.families.registry import FAMILIES
from wl_explorer.methods.common.diagnostics import effective_sizes
from wl_explorer.methods.race import RIVALS
from wl_explorer.methods.registry import METHODS
from wl_explorer.plots.frames import board_parts
from wl_explorer.plots.palette import Display
from wl_explorer.plots.race_views import exact_answers
from wl_explorer.plots.story.pinned import Context
from wl_explorer.plots.story.reference import reference_now

SMALL = {"rows": 5, "cols": 7, "nodes": 6, "terms": ["edges", "triangle"]}
every_family = pytest.mark.parametrize("key", FAMILIES)


def small(key):
    """So small that Z is known."""
    kind = FAMILIES[key].model
    settings = {name: value for name, value in SMALL.items() if name in kind.param}
    default = kind.param.true_theta.default
    return kind(**settings, true_theta=default / 2 if default else [-0.2, 0.2])


@cache
def right_answer(key):
    return wl.fit(small(key), "exact")


@every_family
def test_the_sweep_gives_the_slope_of_the_exact_log_z(key):
    problem, rng = small(key).problem(), np.random.default_rng(0)
    steps = 1e-4 * np.eye(len(problem.names))
    for scale in 0.5, 2.5:
        theta = scale * np.array([problem.truth[name] for name in problem.names])
        seen = repeat(problem.sweep, problem.new_state(rng), theta, rng, 40_000, len(theta))[500:]
        slope = (problem.exact_log_z(theta + steps) - problem.exact_log_z(theta - steps)) / 2e-4
        error = seen.std(axis=0) / np.sqrt(effective_sizes(seen))
        assert (abs(seen.mean(axis=0) - slope) < 4 * error).all()


@every_family
@pytest.mark.parametrize("method", METHODS)
def test_a_method_is_refused_or_is_right_and_resumes(key, method, tmp_path):
    model = small(key)
    try:
        sampler = METHODS[method](model)
        sampler.step(700)
    except wl.InputError as refusal:
        cause = str(refusal)
        assert method in cause
        assert "Use " in cause
        return
    wl.save(sampler, tmp_path / "run")
    result, resumed, right = sampler.run(), wl.load(tmp_path / "run").run(), right_answer(key)
    assert resumed.summary().equals(result.summary())
    assert json.dumps(result.to_dict(), allow_nan=False)
    if result.converged and result.exactness != "approximate" and method != "exact":
        column = "mean" if len(result.draws) else "estimate"
        error = np.hypot(result.mcse, right.mcse.fillna(0))
        assert (abs(result.summary()[column] - right.summary()[column]) < 4 * error).all()
    assert result.converged or result.warnings
    assert result.converged or method != "wang-landau"


@every_family
def test_it_is_drawn_on_every_tab_and_exported(key, tmp_path, monkeypatch):
    model, family = small(key), FAMILIES[key]
    sampler = wl.WangLandau(model, draws=1000, precision=None)
    for advance in sampler.reset, sampler.run:
        advance()
        snapshot = sampler.snapshot()
        context = Context(reference_now(snapshot.problem, snapshot.particles))
        for tab in tabs_for(model).values():
            assert "board" in board_parts(tab(snapshot, context), Display())
    result = sampler.result()
    assert hv.render(plots.paper_figure(result) + plots.data(model)).children
    monkeypatch.chdir(tmp_path)
    files = [name for name, file in exports_for(family).items() if file.needs != "unseen ties"]
    assert [path.name for path in wl.export(result, ".")] == files
    assert runpy.run_path("repeat_run.py")["result"].draws.equals(result.draws)


@every_family
def test_every_method_is_drawn_in_its_comparison(key):
    race = new_race(small(key), rivals=RIVALS)
    race.step(5000)
    snapshot = race.snapshot()
    assert {*snapshot.standings} >= {*METHODS}
    for tab in TABS.values():
        assert "board" in board_parts(tab(snapshot, exact_answers(snapshot.problem)), Display())


@every_family
def test_the_page_and_links_know_it(key):
    model = small(key)
    assert np.array_equal(
        Link(model_query(key, model)).model(key).problem().data, model.problem().data
    )
    for view in "explore", "compare", "study":
        visit = Visit({"example": key, "view": view} | model_query(key, model), Seat())
        assert (visit.example, visit.view) == (key, view)
        visit.close()


@every_family
def test_the_commands_read_its_data_and_a_saved_run_keeps_them(key, run):
    problem = small(key).problem()
    np.save("data.npy", problem.data)
    status, out, _ = run(f"describe {key} data.npy --json")
    assert (status, json.loads(out)["model"]) == (0, key)
    run(f"fit {key} data.npy --max-iterations 50 --save run")
    assert wl.load("run").model.problem().description == json.loads(out)["data"]
