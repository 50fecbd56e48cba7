"""Record the replay of one family or one lesson, and write its card for the gallery."""

from html import escape
from pathlib import Path

import wl_explorer as wl
from wl_explorer.app.experiments import EXPERIMENTS
from wl_explorer.app.links import Link
from wl_explorer.core import cards
from wl_explorer.families.display import data_picture
from wl_explorer.families.model import Model, values_now
from wl_explorer.families.registry import FAMILIES
from wl_explorer.methods.race import Race
from wl_explorer.methods.wang_landau.recipes import NOTHING, SIDES, watchable
from wl_explorer.plots.styles import LOOKS

_SIDE = 24  # of a family's lattice, which keeps its replay small


def record_family(key: str, file: Path) -> str:
    """Wang–Landau on the family's built-in example, from no knowledge of Z."""
    family = FAMILIES[key]
    model = family.model()
    model.make_square(_SIDE)
    wl.replay(model, file)
    words = f"<p>Wang–Landau on {escape(family.subject)}: {family.size(model.problem())}.</p>"
    return _card(family.title, model, file, words)


def record_lesson(key: str, file: Path) -> str:
    """Wang–Landau with the model and the settings that the lesson opens with in the app."""
    lesson = EXPERIMENTS[key]
    link, example = Link(lesson.query), lesson.query.get("example", next(iter(FAMILIES)))
    model, answer = link.model(example), f"<p>{escape(lesson.explanation)}</p>"
    if lesson.query.get("view") == "compare":
        link.set(race := Race(model))
        answer += _scoreboard(race)
        wl.replay(model, file, preset="tuned", estimator="pooled", d=race.d, seed=race.seed)
    elif link.names_a_setting(example):
        link.set(sampler := watchable(model))
        wl.replay(model, file, **values_now(sampler, sampler.setting_names()))
    else:
        model.make_square(SIDES[NOTHING])
        wl.replay(model, file)
    words = (
        f"<p><b>{escape(lesson.question)}</b></p><p>In the app: {escape(lesson.setup)}</p>"
        f"<details><summary>Explanation</summary>{answer}</details>"
    )
    return _card(lesson.title, model, file, words)


def _scoreboard(race: Race) -> str:
    """Where each method ends, since a replay shows Wang–Landau alone."""
    while not race.finished:
        race.step(race.iterations_in(0.2))
    names, rows = race.model.components(), []
    for key, standing in race.snapshot().standings.items():
        answer = standing.answer.centre if standing.answer and standing.converged else None
        numbers = ["–"] * len(names) if answer is None else [f"{x:.3f}" for x in answer]
        verdict = cards.verdict(bool(standing.converged))
        rows.append([LOOKS[key].label, verdict, *numbers[: len(names)], f"{standing.sweeps:,}"])
    return cards.table(["method", "verdict", *names, "sweeps"], rows, names=2)


def _card(title: str, model: Model, file: Path, words: str) -> str:
    link = f'href="{file.parent.name}/{file.name}"'
    return (
        f'<div class="replay"><a class="picture" {link}>{data_picture(model.problem())}</a>'
        f"<div><h3>{escape(title)}</h3>{words}"
        f'<a class="play" {link}>Play the replay</a></div></div>'
    )
