"""The live summary table."""

import math
from html import escape

import numpy as np

from wl_explorer.core.compiled.workspace import Array
from wl_explorer.core.memo import by_content
from wl_explorer.core.problem import Problem
from wl_explorer.methods.common.diagnostics import FEWEST_DRAWS, effective_sizes
from wl_explorer.methods.wang_landau.snapshot import Snapshot
from wl_explorer.plots.board import Card, key, table, table_row
from wl_explorer.plots.estimates import figures, pinned_row, row_name
from wl_explorer.plots.maps import has_maps
from wl_explorer.plots.story.pinned import Context
from wl_explorer.plots.story.reference import Reference

_HEADINGS = ("", "mean", "sd", "95% interval", "ESS", "MC error")
_effective_sizes = by_content(effective_sizes)


def summary_card(snapshot: Snapshot, context: Context) -> Card:
    """Each parameter's estimate, above its exact and its true value where they are known."""
    problem, draws = snapshot.problem, snapshot.draws
    sizes = _sizes(draws, snapshot) if len(draws) >= FEWEST_DRAWS else None
    rows = []
    for k, name in enumerate(problem.all_names):
        cells = ["–"] * 5
        if sizes is not None:
            cells[:3] = _figures_of(snapshot.shown_draws[:, k])
            cells[3] = f"{sizes[k]:,.0f}"
        if snapshot.mcse is not None:
            cells[4] = np.format_float_positional(snapshot.mcse[k], 2, fractional=False, trim="-")
        rows.append(table_row(row_name(name), cells))
        if context.pinned and (old := context.pinned.draws(name)) is not None:
            rows.append(table_row("pinned", _figures_of(old), "pinned"))
        if known := (context.reference.posterior or {}).get(name):
            rows.append(
                table_row("exact", figures(known.mean, known.sd, known.q025, known.q975), "known")
            )
        few = len(problem.all_names) <= 2
        if name in problem.truth and len(problem.names) == 1 and (few or name in problem.names):
            rows.append(table_row("true", [f"{problem.truth[name]:g}"], "known"))
    rows += [pinned_row(problem, name, 5) for name in problem.pinned]

    body = table(_HEADINGS, rows)
    if problem.slow_log_z and problem.integrable:
        body += _exact_note(context.reference)
    body += "<p>The tab Pairs has maps of log Z and the posterior.</p>" * has_maps(problem)
    if context.pinned:
        body += (
            f"<p>The {key('pinned', 'pinned run')} {escape(context.pinned.account(snapshot))}</p>"
        )
    if snapshot.acceptance_rate is not None:
        body += f"<p>{snapshot.acceptance_rate:.0%} of the proposals for θ were accepted.</p>"
    average = snapshot.latent_average
    if problem.latent and average is not None and (remarks := problem.latent.remarks(average)):
        body = "".join(f"<p><b>Note:</b> {escape(remark)}</p>" for remark in remarks) + body
    body += "".join(f"<p>Note: {escape(notice)}</p>" for notice in problem.notices)
    detail = {None: "provisional", True: "converged", False: "not to be trusted"}[
        snapshot.converged
    ]
    caption = "It fills in once Z is learnt and θ moves. MC error comes with the verdict."
    if snapshot.mcse is not None:
        caption = "MC error is how far the mean may be off, with the error in log Z counted."
    elif snapshot.converged is False:
        caption = "The run ended before θ had draws to keep, so there is no estimate."
    return Card(
        "Summary",
        caption,
        detail=detail if len(draws) else "",
        body=body,
        width=_width(problem),
    )


def _exact_note(reference: Reference) -> str:
    words = "" if reference.posterior else "The exact posterior is being worked out. "
    if reference.maximum:
        values = ",&nbsp;".join(f"{value:.3g}" for value in reference.maximum[0]).replace("-", "−")
        words += f"The exact MLE is ({values})."
    return f"<p>{words}</p>"


def _width(problem: Problem) -> float:
    if problem.is_noisy:
        return 1.55 if len(problem.all_names) == 2 else 2.2
    return 2.1 if max(map(len, problem.reported_names)) > 10 else 1.4


@by_content
def _figures_of(draws: Array) -> list[str]:
    ordered, tail = np.sort(draws), round(0.025 * (len(draws) - 1))  # quicker than np.quantile
    return figures(ordered.mean(), ordered.std(), ordered[tail], ordered[-1 - tail])


def _sizes(draws: Array, snapshot: Snapshot) -> Array:
    """Effective sample sizes. Before the verdict, renewed each time the draws grow by half."""
    if snapshot.converged is not None:
        return effective_sizes(draws)
    count = max(int(1.5 ** math.floor(math.log(len(draws), 1.5))), FEWEST_DRAWS)
    return _effective_sizes(draws[:count]) * len(draws) / count
