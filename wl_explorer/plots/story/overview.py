"""The first tab: the data, the summary, log Z and the posterior, with their captions."""

from collections.abc import Sized
from html import escape

import numpy as np

from wl_explorer.app.board import Card, Row, key
from wl_explorer.kernels.workspace import Array
from wl_explorer.methods.wang_landau.snapshot import Snapshot
from wl_explorer.plots import chain_views, data_views, log_z_views
from wl_explorer.plots.log_z_views import Slice
from wl_explorer.plots.story.pinned import Context
from wl_explorer.plots.story.summary import summary_card


def overview(snapshot: Snapshot, context: Context) -> list[Row]:
    """The data and the summary, above log Z and the posterior."""
    problem = snapshot.problem
    slices = log_z_views.slices(
        problem, snapshot.particles, snapshot.c, snapshot.estimate, context.log_z, snapshot.current
    )
    pictures = _image_cards(snapshot) if problem.latent else _state_cards(snapshot)
    top = [*pictures, summary_card(snapshot, context, {"image": 1.9}.get(problem.kind, 1.35))]
    bottom = [_log_z_card(snapshot, slices), _posterior_card(snapshot, context, slices)]
    if problem.exact_log_z:
        bottom.insert(
            1, _error_card(slices, context.pinned.slice_for(snapshot) if context.pinned else None)
        )
    return [Row(top), Row(bottom, 1.2 if len(slices) > 2 else 1.1)]


def _columns(plots: Sized) -> int:
    """Enough for two rows of them."""
    return max(min(len(plots), 2), (len(plots) + 1) // 2)


def _statistics(snapshot: Snapshot, values: Array) -> str:
    if snapshot.problem.kind in ("ising", "image"):
        return f"E = {values[0]:,.0f}"
    pairs = list(zip(snapshot.problem.counted, values, strict=True))
    shown = ", ".join(
        f"{escape(n)}&nbsp;=&nbsp;{v:,.{0 if v.is_integer() else 1}f}" for n, v in pairs[:8]
    )
    return shown + ", …" * (len(pairs) > 8)


def _state_cards(snapshot: Snapshot) -> list[Card]:
    problem = snapshot.problem
    view, counts = (data_views.observed(problem),), _statistics(snapshot, problem.observed)
    if problem.kind == "network":
        source = "simulated at the true θ" if problem.truth else ""
        card = Card("Observed graph", f"The data: {counts}.", view, source)
    elif problem.kind == "custom":
        card = Card("Your data", f"Their statistics are {counts}.", view)
    else:
        caption = "The data. E counts the neighbours that agree, less those that differ."
        card = Card("Observed lattice", caption, view, counts)
    return [card, sampler_card(snapshot)]


def sampler_card(snapshot: Snapshot) -> Card:
    """The walker's own state."""
    view = (data_views.state(snapshot.problem, snapshot.state),)
    counts = _statistics(snapshot, snapshot.statistics)
    if noun := {"network": "graph", "custom": "state"}.get(snapshot.problem.kind):
        detail = f"at particle {snapshot.current + 1}"
        return Card(f"Simulated {noun}", f"The sampler's: {counts}.", view, detail)
    theta = snapshot.particles[snapshot.current, 0]
    caption = (
        f"Simulated to learn Z. It starts at the data, and is now at θ&nbsp;=&nbsp;{theta:.3f}."
    )
    return Card("Sampler's lattice", caption, view, counts)


def _image_cards(snapshot: Snapshot) -> list[Card]:
    problem, chances = snapshot.problem, snapshot.latent_average
    clean, denoised = problem.clean_data, None if chances is None else np.sign(chances - 0.5)

    def wrong(guess: Array | None) -> str:
        if guess is None or clean is None:
            return ""
        return f"{np.mean((guess > 0) != (clean > 0)):.1%} wrong"

    waiting = "Appears once\nZ is learnt"
    cards = [
        Card(
            "Noisy",
            "The data." if clean is None else "The data. Its error rate is that of a cut at zero.",
            (data_views.observed(problem),),
            wrong(problem.data),
        ),
        Card(
            "Denoised",
            "Each pixel at its more probable colour.",
            (data_views.picture(denoised, waiting),),
            wrong(denoised),
        ),
    ]
    if clean is not None:
        truth = Card("True image", "The sampler never sees it.", (data_views.picture(clean),))
        return [truth, *cards]
    view = data_views.picture(None if chances is None else 2 * chances - 1, waiting)
    return [*cards, Card("Probability", "The lighter a pixel, the likelier it is light.", (view,))]


def _log_z_card(snapshot: Snapshot, slices: list[Slice]) -> Card:
    exact = f", beside the {key('exact', 'exact curve')}" if snapshot.problem.exact_log_z else ""
    if len(slices) == 1:
        caption = f"The {key('estimate', 'estimate')} is built from the "
        caption += f"{key('particles', 'particles')}{exact}. A ring marks the current one."
    else:
        caption = f"Slices of the {key('estimate', 'estimate')} through the particles' centre"
        caption += f"{exact}." + ("" if snapshot.problem.energy else " Slope = expected count.")
    kernel = snapshot.settings.estimator == "kernel"
    return Card(
        "log Z(θ)",
        caption,
        tuple(piece.curve() for piece in slices),
        f"kernel, h = {snapshot.h:.2g}" if kernel else "pooled",
        columns=_columns(slices),
    )


def _error_card(slices: list[Slice], pinned: Slice | None) -> Card:
    caption = "Estimate minus exact, less a constant. Flat is perfect; a tilt moves the posterior."
    views = tuple(piece.error(pinned) for piece in slices)
    return Card("Error in log Z", caption, views, columns=_columns(slices))


def _posterior_card(snapshot: Snapshot, context: Context, slices: list[Slice]) -> Card:
    problem, draws, implied = snapshot.problem, snapshot.draws, slices[0].implied_posterior()
    pinned = context.pinned
    views = tuple(
        chain_views.histogram(
            name,
            draws[:, k],
            context.posterior.get(name),
            problem.truth.get(name),
            implied,
            pinned.draws(name) if pinned else None,
        )
        for k, name in enumerate(problem.all_names)
    )
    keys = [key("draws", "draws")]
    if len(views) == 1:
        keys.append(key("estimate", "curve from estimated Z"))
    if problem.exact_log_z and not problem.latent:
        keys.append(key("exact", "exact posterior"))
    if problem.truth:
        keys.append(key("truth", "true value"))
    if pinned:
        keys.append(key("pinned", "pinned run"))
    caption = f"Where the data put the parameters: {', '.join(keys)}."
    if not problem.exact_log_z:
        caption += " No exact answer is known here."
    return Card(
        "Posterior", caption, views, columns=_columns(views), width=1.4 if problem.latent else 1
    )
