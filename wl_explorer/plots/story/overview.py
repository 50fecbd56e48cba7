"""The story in two rows: the data, the walker, log Z, the visits, the error and the posterior."""

from dataclasses import replace

import numpy as np

from wl_explorer.families.family import Picture
from wl_explorer.families.registry import family_of
from wl_explorer.methods.wang_landau.snapshot import Snapshot
from wl_explorer.methods.wang_landau.verdict import too_many_dimensions
from wl_explorer.plots.board import Card, Row, key
from wl_explorer.plots.estimates import estimates_card
from wl_explorer.plots.story.learning import Learning
from wl_explorer.plots.story.pinned import Context
from wl_explorer.plots.story.posterior import posterior_views
from wl_explorer.plots.story.summary import summary_card


def overview(snapshot: Snapshot, context: Context) -> list[Row]:
    """The cards, in the order in which things happen in them."""
    problem = snapshot.problem
    data = data_cards(snapshot)
    if too_many_dimensions(problem):
        return [Row([_other_answer(snapshot, context), *data])]
    learning = Learning.of(snapshot, context.reference.log_z)
    cards = [*data, walker_card(learning), _log_z_card(learning), visits_card(learning)]
    if problem.exact_log_z or not problem.own_code:
        cards.append(_error_card(learning, context))
    cards += [_posterior_card(learning, context), summary_card(snapshot, context)]
    top = 5 if problem.is_noisy else 4
    return [Row(cards[:top]), Row(cards[top:], 1.15 if len(problem.all_names) > 1 else 1)]


def data_cards(snapshot: Snapshot) -> list[Card]:
    """The data, and what the run has made of them."""
    problem = snapshot.problem
    return [*map(_card, family_of(problem).pictures(problem, snapshot.latent_average))]


def columns_for(count: int) -> int:
    """Enough for two rows of plots."""
    return max(min(count, 2), (count + 1) // 2)


def _other_answer(snapshot: Snapshot, context: Context) -> Card:
    """Where the particles cannot cover θ: the exact answer, or else the way to another method's."""
    known = context.reference.answers
    if not snapshot.problem.integrable:
        way = "Choose <b>Compare methods</b>. It runs MCMC-MLE, and any other method that you tick."
        return Card("Estimates", "", body=f"<p class=now>{way}</p>")
    answers = {"Exact posterior": known and known.posterior, "Exact MLE": known and known.maximum}
    detail = "by the method exact" if known else "being worked out by the method exact…"
    return replace(estimates_card(snapshot.problem, answers), detail=detail)  # type: ignore[arg-type]


def _card(shown: Picture) -> Card:
    title, caption, view, detail, width, least = shown
    return Card(title, caption, (view,), detail, width=width, least=least)


def walker_card(learning: Learning) -> Card:
    """The walker's own state. Its particle is numbered as on the plots' axis."""
    snapshot, problem = learning.snapshot, learning.snapshot.problem
    place = learning.places[snapshot.current]
    detail = f"at θ = {place:.2f}" if len(problem.names) == 1 else f"at particle {place:.0f}"
    return _card(family_of(problem).walker(problem, snapshot.state)._replace(detail=detail))


def _truth_key(snapshot: Snapshot, exact: str) -> str:
    return key("exact", exact) if snapshot.problem.exact_log_z else key("check", "a separate run")


def _log_z_card(learning: Learning) -> Card:
    snapshot = learning.snapshot
    caption = f"{key('particles', 'c')} at {len(snapshot.c)} particles, "
    caption += f"the {key('estimate', 'estimate')}"
    if snapshot.problem.exact_log_z or not snapshot.problem.own_code:
        caption += f" and {_truth_key(snapshot, 'the exact curve')}"
    caption += f". {key('current', 'The walker')}"
    kernel = snapshot.settings.estimator == "kernel"
    caption += f", {key('band', '± h')}." if kernel and len(snapshot.problem.names) == 1 else "."
    detail = f"h = {snapshot.h:.2g}" if kernel else "pooled"
    return Card("log Z(θ)", caption, (learning.curve_view(),), detail, width=1.25)


def visits_card(learning: Learning) -> Card:
    """The histogram that ends each stage."""
    snapshot = learning.snapshot
    gamma = snapshot.settings.gamma0 / 2 ** (len(snapshot.stage_starts) - 1)
    detail = "γ is now tiny" if snapshot.sampling else f"γ = {gamma:.3g}"
    if snapshot.just_flat:
        detail = f"<em>flat: γ {2 * gamma:.2g} → {gamma:.2g}</em>"
    caption = f"When all bars end in the {key('band', 'band')}, they clear and c's step γ halves."
    if snapshot.sampling:
        caption = "Since c stopped learning. The bars need no longer be level."
    return Card("Visits", caption, (learning.visits_view(),), detail, width=1.05)


def _error_card(learning: Learning, context: Context) -> Card:
    snapshot, error = learning.snapshot, learning.error
    caption = "The distance from the exact curve, on a log scale. A tilt moves the posterior."
    if not snapshot.problem.exact_log_z:
        caption = "No exact Z is known. This is the gap to a separate run, on a log scale."
    waiting = (
        "Being worked out…"
        if context.reference.pending
        else "No separate run\ncould give log Z here"
    )
    pinned = context.pinned.learning_for(snapshot) if context.pinned else None
    size = 0 if error is None else np.sqrt(np.mean(error**2))
    detail = (
        "" if error is None else f"about {size:,.{0 if size >= 10 else 1 if size >= 1 else 2}f}"
    )
    return Card("Error in log Z", caption, (learning.error_view(pinned, waiting),), detail)


def _posterior_card(learning: Learning, context: Context) -> Card:
    snapshot, views = learning.snapshot, posterior_views(learning, context)
    problem, keys = snapshot.problem, [key("estimate", "From the current Z")]
    if problem.exact_log_z or context.reference.log_z is not None:
        keys.append(_truth_key(snapshot, "from the exact Z" if problem.is_noisy else "exact"))
    keys.append(key("draws", "draws"))
    keys += [key("truth", "true value")] if problem.truth else []
    keys += [key("pinned", "pinned run")] if context.pinned else []
    caption, width = f"{', '.join(keys)}.", 1.25 if len(problem.names) == 1 else 1.8
    width += 0.5 * (len(views) > 4)
    return Card(
        "Posterior",
        caption,
        views,
        columns=1 if problem.is_noisy else columns_for(len(views)),
        width=width,
    )
