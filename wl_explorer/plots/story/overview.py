"""The story in two rows: the data, the walker, log Z, the visits, the error and the posterior."""

from functools import partial
from html import escape

import numpy as np

from wl_explorer.core.compiled.workspace import Array
from wl_explorer.methods.wang_landau.snapshot import Snapshot
from wl_explorer.plots import data_views
from wl_explorer.plots.board import Card, Row, key
from wl_explorer.plots.story.learning import Learning
from wl_explorer.plots.story.pinned import Context
from wl_explorer.plots.story.posterior import posterior_views
from wl_explorer.plots.story.summary import summary_card

_PICTURE = 150  # pixels across, so that a phone shows two side by side


def overview(snapshot: Snapshot, context: Context) -> list[Row]:
    """The cards, in the order in which things happen in them."""
    problem, learning = snapshot.problem, Learning.of(snapshot, context.reference.log_z)
    data = _image_cards(snapshot) if problem.latent else [_data_card(snapshot)]
    cards = [*data, walker_card(snapshot), _log_z_card(learning), visits_card(learning)]
    if problem.exact_log_z or problem.kind != "custom":
        cards.append(_error_card(learning, context))
    cards += [_posterior_card(learning, context), summary_card(snapshot, context)]
    top = 5 if problem.latent else 4
    return [Row(cards[:top]), Row(cards[top:], 1.15 if len(problem.all_names) > 1 else 1)]


def columns_for(count: int) -> int:
    """Enough for two rows of plots."""
    return max(min(count, 2), (count + 1) // 2)


def _statistics(snapshot: Snapshot, values: Array) -> str:
    pairs = list(zip(snapshot.problem.counted, values, strict=True))
    shown = ", ".join(
        f"{escape(n)}&nbsp;=&nbsp;{v:,.{0 if v.is_integer() else 1}f}" for n, v in pairs[:8]
    )
    return shown + ", …" * (len(pairs) > 8)


def _wrong(guess: Array | None, clean: Array | None) -> str:
    if guess is None or clean is None:
        return ""
    return f"{np.mean((guess > 0) != (clean > 0)):.1%} wrong"


def _data_card(snapshot: Snapshot) -> Card:
    problem = snapshot.problem
    view, counts = (data_views.observed(problem),), _statistics(snapshot, problem.observed)
    if problem.kind == "network":
        source = "simulated at the true θ" if problem.truth else "point at a node for more"
        return Card("Data", f"The observed graph: {counts}.", view, source, width=1.85, least=360)
    if problem.kind == "custom":
        return Card("Data", f"Their statistics are {counts}.", view, width=0.8, least=_PICTURE)
    caption = "E counts the neighbours that agree, less those that differ."
    return Card("Data", caption, view, counts, width=0.8, least=_PICTURE)


def _image_cards(snapshot: Snapshot) -> list[Card]:
    problem, chances = snapshot.problem, snapshot.latent_average
    clean, guess = problem.clean_data, None if chances is None else 2 * chances - 1
    card = partial(Card, width=0.8, least=_PICTURE)
    caption = (
        "Your noisy image." + " Pink has no value." * bool(np.isnan(problem.data).any())
        if clean is None
        else f"Cut at zero, it is {_wrong(problem.data, clean)}."
    )
    waiting = data_views.no_picture(problem.data.shape, "Appears once\nZ is learnt")
    denoised, wrong = waiting if guess is None else data_views.picture(guess), _wrong(guess, clean)
    cards = [
        card("Data", caption, (data_views.observed(problem),)),
        card("Denoised", f"Grey is unsure. {wrong and f'It is {wrong}.'}", (denoised,)),
    ]
    if clean is not None:
        cards.append(card("True image", "The sampler never sees it.", (data_views.picture(clean),)))
    return cards


def walker_card(snapshot: Snapshot) -> Card:
    """The walker's own state."""
    problem = snapshot.problem
    view, theta = data_views.state(problem, snapshot.state), snapshot.particles[snapshot.current]
    detail = f"at θ = {theta[0]:.2f}" if len(theta) == 1 else f"at particle {snapshot.current + 1}"
    caption = {
        "network": "It simulates graphs on the same nodes, as it roams over θ.",
        "custom": "It simulates states, as it roams over θ.",
    }.get(problem.kind, "Its lattice melts at low θ, and freezes at high θ.")
    width = 0.95 if problem.kind == "network" else 0.8
    return Card("Walker", caption, (view,), detail, width=width, least=_PICTURE)


def _truth_key(snapshot: Snapshot, exact: str) -> str:
    return key("exact", exact) if snapshot.problem.exact_log_z else key("check", "a separate run")


def _log_z_card(learning: Learning) -> Card:
    snapshot = learning.snapshot
    caption = f"{key('particles', 'c')} at {len(snapshot.c)} particles, "
    caption += f"the {key('estimate', 'estimate')}"
    if snapshot.problem.exact_log_z or snapshot.problem.kind != "custom":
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
        keys.append(_truth_key(snapshot, "from the exact Z" if problem.latent else "exact"))
    keys.append(key("draws", "draws"))
    keys += [key("truth", "true value")] if problem.truth else []
    keys += [key("pinned", "pinned run")] if context.pinned else []
    caption, width = f"{', '.join(keys)}.", 1.25 if len(problem.names) == 1 else 1.8
    return Card(
        "Posterior",
        caption,
        views,
        columns=1 if problem.latent else columns_for(len(views)),
        width=width,
    )
