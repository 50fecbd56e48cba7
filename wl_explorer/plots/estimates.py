"""A table of answers, with a row for each parameter: readable where plots would be too many."""

import math
from collections.abc import Mapping
from html import escape

from wl_explorer.core.problem import Problem
from wl_explorer.core.view import symbol
from wl_explorer.methods.common.answer import Answer
from wl_explorer.plots.board import Card, table, table_row


def estimates_card(problem: Problem, answers: Mapping[str, Answer | None]) -> Card:
    """A column for each answer, under its heading, which is HTML."""
    rows = []
    for name in problem.reported_names:
        if name in problem.pinned:
            rows.append(pinned_row(problem, name, len(answers)))
            continue
        k = problem.all_names.index(name)
        pairs = [a and figures(a.centre[k], a.spread[k], 0, 0) for a in answers.values()]
        cells = [f"{pair[0]} ({pair[1]})" if pair else "–" for pair in pairs]
        rows.append(table_row(row_name(name), cells))
    caption = "A posterior mean with its sd, or a point estimate with its standard error."
    body = f"<div class=estimates>{table(['', *answers], rows)}</div>"
    if problem.pinned:
        names = escape(", ".join(problem.pinned))
        caption += f" <span class=hint>No finite estimate exists for {names}.</span>"
    return Card("Estimates", caption, body=body, width=2.2)


def pinned_row(problem: Problem, name: str, columns: int) -> str:
    """The row of a parameter that the data put at ±∞."""
    words = "−∞: the data have none" if problem.pinned[name] < 0 else "+∞: the data have all"
    cell = f"<td colspan={columns} class=hint>{words}</td>"
    return f"<tr><th scope=row>{row_name(name)}</th>{cell}</tr>"


def row_name(name: str) -> str:
    """A parameter's name as HTML, which may break after a colon."""
    return escape(symbol(name)).replace(":", ":<wbr>")


def figures(mean: float, sd: float, low: float, high: float) -> list[str]:
    """An estimate, its spread and its interval, to as many digits as the spread warrants."""
    digits = min(max(1 - math.floor(math.log10(sd)), 2), 6) if 0 < sd < math.inf else 3
    mean_, sd_, low_, high_ = (f"{x:.{digits}f}".replace("-", "−") for x in (mean, sd, low, high))
    return [mean_, sd_, f"{low_} to {high_}"]
