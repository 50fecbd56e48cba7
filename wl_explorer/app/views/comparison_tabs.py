"""What each tab of the comparison shows, and the words that explain it."""

import math
from html import escape

from wl_explorer.methods.common.base import APPROXIMATE
from wl_explorer.methods.common.verdict import LEAST_SUPPORT
from wl_explorer.methods.race import LEADER, SINGLE_SHOT, RaceSnapshot, Standing
from wl_explorer.methods.wang_landau.verdict import too_many_dimensions
from wl_explorer.plots import likelihood_views, race_views
from wl_explorer.plots.board import Card, Row, key, method_key, table, table_row
from wl_explorer.plots.estimates import estimates_card, figures
from wl_explorer.plots.race_views import Known
from wl_explorer.plots.styles import LOOKS

_SHORT = {"asymptotically exact": "asympt. exact"}
_MOST_PLOTTED = 8  # parameters


def overview(snapshot: RaceSnapshot, known: Known) -> list[Row]:
    """Why one point fails, above every method's answer."""
    if too_many_dimensions(snapshot.problem):
        return estimates(snapshot, known)
    size, rows = len(snapshot.problem.all_names), len(snapshot.standings) + 2
    if snapshot.theta0 is None:
        top = [_posteriors(snapshot, known, 2), _errors(snapshot, known)]
    else:
        top = _reasons(snapshot, known)
    answers = _estimates if size > 5 and not snapshot.problem.is_noisy else _intervals
    bottom = [answers(snapshot, known), _scoreboard(snapshot, known, full=False)]
    if size == 1:
        bottom.insert(1, _errors(snapshot, known))
    return [Row(top, 1.0), Row(bottom, 0.85 if rows < 8 else 1.15)]


def details(snapshot: RaceSnapshot, known: Known) -> list[Row]:
    """The whole scoreboard, and what each method is."""
    plots = [_errors(snapshot, known), _posteriors(snapshot, known, 1)]
    return [Row(plots), Row([_scoreboard(snapshot, known, full=True), _notes(snapshot)], 1.1)]


def estimates(snapshot: RaceSnapshot, known: Known) -> list[Row]:
    """Every method's numbers."""
    return [Row([_estimates(snapshot, known), _scoreboard(snapshot, known, full=False)])]


TABS = {"Overview": overview, "Details": details, "Estimates": estimates}


def _estimates(snapshot: RaceSnapshot, known: Known) -> Card:
    answers, exact = {}, snapshot.problem.integrable
    for name, standing in snapshot.standings.items():
        if (standing.answer or standing.converged is None) and not (
            standing.objection or (exact and name == "exact")
        ):
            doubt = "<br><span class=hint>not to be trusted</span>" * bool(standing.trouble)
            answers[LOOKS[name].label + doubt] = standing.answer
    if exact:
        answers |= {"Exact posterior": known.posterior, "Exact MLE": known.maximum}
    return estimates_card(snapshot.problem, answers)


def _reasons(snapshot: RaceSnapshot, known: Known) -> list[Card]:
    size = min(len(snapshot.problem.counted), 6)
    likelihood, support = likelihood_views.likelihood_and_support(snapshot, known.log_z)
    shot, leader = method_key(SINGLE_SHOT, "MCMC-MLE"), method_key(LEADER)
    exact = f" and {key('exact', 'exact')}" if snapshot.problem.integrable else ""
    samples = tuple(likelihood_views.statistics(snapshot, k) for k in range(size))
    return [
        Card(
            "Log-likelihood",
            f"By {shot}{', ' if exact else ' and '}{leader}{exact}. The upright line is θ₀.",
            (likelihood,),
            width=1.15,
        ),
        Card(
            "Sampled statistics",
            f"The states of {shot} and of {leader} must surround the {key('observed', 'data')}"
            + (", in all directions at once." if size > 1 else "."),
            samples,
            columns=min(size, 2) + (size > 4),
            width=1 if size == 1 else 1.3 if size < 5 else 1.9,
        ),
        Card(
            "Importance weights",
            f"How many samples' worth they leave at each θ. Under {LEAST_SUPPORT}, in the grey "
            "band, a curve is guesswork.",
            (support,),
        ),
    ]


def _intervals(snapshot: RaceSnapshot, known: Known) -> Card:
    problem = snapshot.problem
    size = len(problem.all_names)
    columns = 5 if size == 5 else 4
    views = tuple(race_views.intervals(snapshot, known, k, k % columns == 0) for k in range(size))
    truth = f", {key('truth', 'true value')}" if problem.truth else ""
    caption = f"● credible, ◆ confidence{truth}. A hollow mark is not to be trusted."
    return Card("95% intervals", caption, views, columns=columns, width=1.15 if size == 1 else 2.1)


def _errors(snapshot: RaceSnapshot, known: Known) -> Card:
    if snapshot.problem.integrable:
        title, label = "Error against CPU time", "error, in sds"
        caption = "From the exact mean or MLE, down to 0.01. Lower left is better."
    else:
        title, label = "Agreement against CPU time", "gap, in sds"
        caption = "No exact answer is known, so this is each method's distance from the others."
    return Card(title, caption, (race_views.errors_in_time(snapshot, known, label),), width=0.9)


def _posteriors(snapshot: RaceSnapshot, known: Known, width: float) -> Card:
    problem = snapshot.problem
    size = min(len(problem.all_names), _MOST_PLOTTED)
    views = tuple(race_views.posteriors(snapshot, known, k) for k in range(size))
    caption = "Each Bayesian method's draws, in its line from the scoreboard"
    caption += f", beside the {key('exact', 'exact posterior')}." if problem.integrable else "."
    caption += f" These are the first {size} parameters." * (size < len(problem.all_names))
    return Card("Posteriors", caption, views, columns=4, width=width if size < 3 else 2)


def _scoreboard(snapshot: RaceSnapshot, known: Known, full: bool) -> Card:
    scalar, exact = len(snapshot.problem.names) == 1, snapshot.problem.integrable
    headings = ["", "error" if exact else "gap", "sweeps", "CPU s", ""]
    if full:
        headings[1:1] = ["kind", "θ", "sd or se"] if scalar else ["kind"]
    rows = []
    for name, standing in snapshot.standings.items():
        answer, cells = standing.answer, ["–", "–", "–"]
        if not standing.objection:
            cells[1:] = f"{standing.sweeps:,}", f"{standing.seconds:.2f}"
        if answer:
            error = race_views.error(snapshot, known, standing, answer.centre)
            cells[0] = "–" if math.isnan(error) else f"{error:.2f}"
        if full and scalar:
            cells[:0] = figures(answer.centre[0], answer.spread[0], 0, 0)[:2] if answer else "––"
        if full:
            cells.insert(0, _SHORT.get(standing.exactness, standing.exactness))
        rows.append(table_row(method_key(name), [*cells, _verdict(standing)], "method"))
    caption = "As measured here. Error is in posterior sds, or in standard errors."
    if not exact:
        caption = (
            "No exact answer is known. The gap is from the other methods' median, in sds; "
            "a mean and an MLE need not agree."
        )
    elif not known.posterior:
        caption = "The errors appear once the exact answers have been worked out."
    body = table(headings, rows)
    if not full:
        body += "".join(
            f"<p class=hint>{escape(standing.objection)}</p>"
            for name, standing in snapshot.standings.items()
            if standing.objection and name != SINGLE_SHOT
        )
    return Card("Scoreboard", caption, body=body, width=1.35)


def _verdict(standing: Standing) -> str:
    if standing.objection:
        return "n/a"
    if standing.converged is False:
        return "<span class=hint>failed</span>"
    if standing.converged and standing.exactness == APPROXIMATE:
        return "<span class=hint>approximate</span>" if standing.doubts else "approximate"
    return "done" if standing.converged else "…"


def _notes(snapshot: RaceSnapshot) -> Card:
    entries = []
    for name, standing in snapshot.standings.items():
        faults = [standing.objection] if standing.objection else standing.trouble
        faults = [*faults, *standing.doubts]
        notices = [notice for notice in standing.notices if notice not in faults]
        words = escape(" ".join([LOOKS[name].idea, *notices]))
        words += "".join(f" <span class=hint>{escape(fault)}</span>" for fault in faults)
        entries.append((not faults, f"<dt>{method_key(name)}</dt><dd>{words}</dd>"))
    caption = (
        "An asymptotically exact method's error shrinks to nothing as it runs on. An approximate "
        "one's does not."
    )
    listed = "".join(entry for _, entry in sorted(entries, key=lambda pair: pair[0]))
    return Card("The methods", caption, body=f"<dl>{listed}</dl>", width=1.1)
