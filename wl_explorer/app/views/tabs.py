"""What each tab shows of a snapshot, and the words that explain it."""

from collections.abc import Callable
from itertools import combinations, islice
from typing import Any
from weakref import WeakKeyDictionary

import pandas as pd

from wl_explorer.app.views.steps_tab import four_steps
from wl_explorer.families.model import Model
from wl_explorer.families.registry import family_for, family_of
from wl_explorer.methods.wang_landau.estimate import Estimate
from wl_explorer.methods.wang_landau.snapshot import Snapshot
from wl_explorer.plots import chain_views, log_z_views
from wl_explorer.plots.board import Card, Row, key
from wl_explorer.plots.maps import has_maps, map_cards
from wl_explorer.plots.story.learning import Learning
from wl_explorer.plots.story.overview import columns_for, overview, visits_card, walker_card
from wl_explorer.plots.story.pinned import Context
from wl_explorer.studies.goodness import SIMULATIONS

_goodness: WeakKeyDictionary[Estimate, pd.DataFrame] = WeakKeyDictionary()


def traces(snapshot: Snapshot, context: Context) -> list[Row]:
    """How well the θ chain mixes."""
    names, chain, burn_in = snapshot.problem.all_names, snapshot.chain, snapshot.settings.burn_in
    draws = snapshot.draws
    paths = [
        chain_views.trace(n, chain[:, 0], chain[:, k + 1], burn_in) for k, n in enumerate(names)
    ]
    lags = [chain_views.autocorrelation(n, draws[:, k]) for k, n in enumerate(names[:4])]
    columns = min(-(-len(names) // 4), 5)
    mixing = "A chain that mixes well looks like a level band. The shaded burn-in is discarded."
    memory = "The sooner the bars fall to zero, the more each draw is worth."
    cards = [
        Card("Trace", mixing, tuple(paths), columns=columns, width=1 + columns),
        Card("Autocorrelation", memory, tuple(lags)),
    ]
    return [Row(cards)]


def particles(snapshot: Snapshot, context: Context) -> list[Row]:
    """How the learning goes."""
    learning = Learning.of(snapshot, context.reference.log_z)
    top = [visits_card(learning)]
    if len(snapshot.problem.names) > 1:
        top.append(_slices_card(snapshot, context))
    schedule = snapshot.settings.gamma0, snapshot.stage_starts, snapshot.iteration
    when = "After one flat histogram" if snapshot.settings.is_quick else "Below 0.001"
    gamma = Card(
        "Step size γ",
        f"Each stair is one stage. {when} it decays as 0.001/n<sup>0.7</sup>, and θ starts.",
        (chain_views.step_size(*schedule, snapshot.sampling),),
        width=2,
    )
    return [Row(top), Row([gamma, walker_card(learning)])]


def _slices_card(snapshot: Snapshot, context: Context) -> Card:
    problem, particles, exact = snapshot.problem, snapshot.particles, context.reference.slices
    slices = log_z_views.slices(problem, particles, snapshot.c, snapshot.estimate, exact)
    truth = "" if exact is None else f" and the {key('exact', 'exact log Z')}"
    caption = (
        f"The {key('estimate', 'estimate')}{truth}, along lines through the particles' centre."
    )
    caption += "" if problem.energy else " Each slope is a statistic's expected value."
    views = tuple(piece.curve() for piece in slices)
    return Card("Slices of log Z", caption, views, columns=columns_for(len(views)), width=1.3)


def pairs(snapshot: Snapshot, context: Context) -> list[Row]:
    """Whether the particles are where the posterior is."""
    names, rough, draws = snapshot.problem.names, snapshot.rough_draws, snapshot.draws
    views = tuple(
        chain_views.pair(
            [names[k] for k in both],
            snapshot.particles[:, both],
            draws[:, both],
            None if rough is None else rough[:, both],
        )
        for both in map(list, islice(combinations(range(len(names)), 2), 12))
    )
    caption = (
        f"The {key('particles', 'particles')} must cover the {key('draws', 'draws of θ')} in "
        "all dimensions at once, or Z is extrapolated."
    )
    if rough is not None:
        caption += f" A {key('rough', 'pilot run')} shows where the posterior really lies."
    if not views:
        caption = "A pair plot needs two terms or more. Add one under More settings."
    cards = [Card("Particles and posterior", caption, views, columns=3 + (len(views) > 9))]
    if has_maps(snapshot.problem):
        cards[:0] = map_cards(snapshot.problem, snapshot.particles, context.reference.maps)
    return [Row(cards)]


def goodness(snapshot: Snapshot, context: Context) -> list[Row]:
    """Whether simulations from the posterior look like the data."""
    table, detail, draws, check = None, "", snapshot.draws, family_of(snapshot.problem).goodness
    assert check
    note = "Appears at the verdict" if snapshot.converged is None else "The run gave no draws"
    if snapshot.converged is not None and snapshot.estimate and len(draws):
        if snapshot.estimate not in _goodness:
            _goodness[snapshot.estimate] = check.table(
                snapshot.problem, draws, snapshot.settings.seed, SIMULATIONS
            )
        table = _goodness[snapshot.estimate]
        detail = check.misses(table)
        detail += "" if snapshot.converged else ", from a run that has not converged"
    caption = (
        f"The {key('observed', 'data')}, and the range that holds 95% of "
        f"{key('draws', f'{SIMULATIONS} {check.simulated}')} simulated at draws of θ. Where the "
        "data leave it, the model misses something: try another term. By chance, one count in "
        "twenty may."
    )
    if snapshot.problem.latent:
        caption += " What was not seen is filled in from the fit, and the data's counts are means."
    views = check.views(snapshot.problem, table, note)
    return [Row([Card("Goodness of fit", caption, views, detail, columns=len(views))])]


def tabs_for(model: Model) -> dict[str, Callable[[Snapshot, Context], list[Row]]]:
    """The tabs that have something to show of a model."""
    tabs: dict[str, Any] = {
        "Overview": overview,
        "Four steps": four_steps,
        "Traces": traces,
        "Particles": particles,
    }
    if family_for(model).goodness:
        return tabs | {"Pairs": pairs, "Goodness of fit": goodness}
    return tabs | {"Pairs": pairs} if len(model.components()) > 1 else tabs
