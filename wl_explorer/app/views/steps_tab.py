"""The algorithm's four steps, with the numbers of the iteration that has just been made."""

import math
from html import escape

import numpy as np

from wl_explorer.core.compiled.workspace import Array
from wl_explorer.families.registry import family_of
from wl_explorer.methods.wang_landau.snapshot import LastIteration, Snapshot
from wl_explorer.plots import chain_views
from wl_explorer.plots.board import Card, Row
from wl_explorer.plots.story.learning import Learning
from wl_explorer.plots.story.pinned import Context

_PRESS_STEP = "Press Step: on this tab it makes one iteration."


def four_steps(snapshot: Snapshot, context: Context) -> list[Row]:
    """A card for each step."""
    last = snapshot.last
    return [
        Row([_move(snapshot, last), _choose(snapshot, last)]),
        Row([_raise(snapshot, last), _propose(snapshot, last)]),
    ]


def _card(title: str, words: str, formula: str, now: str, view: object) -> Card:
    body = f"<div class=formula>{formula}</div><p class=now aria-live=off>{now}</p>"
    return Card(title, words, (view,), body=body)  # type: ignore[arg-type]


def _number(value: float, digits: int = 4) -> str:
    return f"{value:,.{digits}g}".replace("-", "−")


def _vector(values: Array, digits: int = 4) -> str:
    parts = [_number(value, digits) for value in values[:6]] + ["…"] * (len(values) > 6)
    return parts[0] if len(parts) == 1 else f"({', '.join(parts)})"


def _energy(snapshot: Snapshot, state: str, theta: str) -> str:
    return f"E({state}, {theta})" if snapshot.problem.energy else f"{theta} · S({state})"


def _move(snapshot: Snapshot, last: LastIteration | None) -> Card:
    now = _PRESS_STEP
    if last:
        now = (
            f"It moved at particle <b>{last.previous + 1}</b>, where θ = "
            f"{_vector(snapshot.particles[last.previous])}. Now S(X) = "
            f"<b>{_vector(snapshot.statistics, 7)}</b>."
        )
    return _card(
        "1. Move X",
        "Sweep the state, at the current particle I. S(X) is its statistics.",
        f"X ∼ P<sub>I</sub>(X, ·), which keeps p(x) ∝ "
        f"exp({_energy(snapshot, 'x', 'θ<sub>I</sub>')})",
        now,
        family_of(snapshot.problem).walker(snapshot.problem, snapshot.state).view,
    )


def _choose(snapshot: Snapshot, last: LastIteration | None) -> Card:
    now, chances = _PRESS_STEP, last.chances if last else 0 * snapshot.c
    if last:
        now = (
            f"It drew particle <b>{snapshot.current + 1}</b>, which had p = "
            f"<b>{_number(chances[snapshot.current], 3)}</b>. "
            f"The likeliest was {chances.argmax() + 1}."
        )
    return _card(
        "2. Draw a particle I",
        "Those that suit X are likely, unless their c is already high.",
        f"p<sub>i</sub> ∝ exp({_energy(snapshot, 'X', 'θ<sub>i</sub>')} − c<sub>i</sub>)",
        now,
        chain_views.by_particle(chances, "p", snapshot.current if last else None),
    )


def _raise(snapshot: Snapshot, last: LastIteration | None) -> Card:
    shared, now = snapshot.settings.update == "rao-blackwell", _PRESS_STEP
    if last:
        rise = last.gamma * (last.chances[snapshot.current] if shared else 1)
        after = snapshot.c[snapshot.current]
        path = f"{after - rise:,.4f} to {after:,.4f}".replace("-", "−")
        now = (
            f"With γ = <b>{_number(last.gamma, 3)}</b>, c<sub>{snapshot.current + 1}</sub> rose by "
            f"<b>{_number(rise, 3)}</b>, from {path}."
        )
    return _card(
        "3. Raise c",
        "This pushes the walker on. Visits are even just when c is log Z, and then γ is halved.",
        "c<sub>i</sub> ← c<sub>i</sub> + γ p<sub>i</sub>, for every i"
        if shared
        else "c<sub>I</sub> ← c<sub>I</sub> + γ",
        now,
        Learning.of(snapshot, None).visits_view(),
    )


def _propose(snapshot: Snapshot, last: LastIteration | None) -> Card:
    move = last.move if last else None
    if not snapshot.sampling:
        wait = "the visits are flat" if snapshot.settings.is_quick else "γ is below 0.001"
        now = f"θ waits until {wait}. Press Run to get there, and then Pause."
    elif move is None:
        thin = snapshot.settings.thin
        now = f"θ moves at one iteration in {thin}, and not at this one." if last else _PRESS_STEP
    else:
        now = f"From θ = {_vector(move.start)} it proposed <b>{_vector(move.proposed)}</b>"
        if np.array_equal(move.start, move.proposed):
            now = f"From θ = {_vector(move.start)} it found no move to propose, so θ <b>stays</b>."
        elif move.log_ratio == -np.inf:
            now += ", outside the prior: <b>rejected</b>."
        else:
            chance, outcome = (
                math.exp(min(move.log_ratio, 0)),
                "accepted" if move.accepted else "rejected",
            )
            now += (
                f". log Ẑ changes by {_number(move.log_z_change)}, so log r = "
                f"{_number(move.log_ratio, 3)}. With chance {chance:.2f}, it was <b>{outcome}</b>."
            )
    change = "E(x₀, θ′) − E(x₀, θ)" if snapshot.problem.energy else "(θ′ − θ) · S(x₀)"
    plain = snapshot.settings.proposal != "mixed" and not snapshot.problem.prior.precision.any()
    name, steps = snapshot.problem.names[0], snapshot.chain[-60:]
    return _card(
        "4. Move θ",
        escape(
            "Metropolis for the data x₀, with the estimate Ẑ for Z: accept with chance min(1, r)."
        ),
        f"log r = {change} − log Ẑ(θ′) + log Ẑ(θ){'' if plain else ' + prior and proposal terms'}",
        now,
        chain_views.trace(name, steps[:, 0], steps[:, 1], from_zero=False),
    )
