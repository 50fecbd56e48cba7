"""A result as a notebook shows it: the verdict, the summary, and each posterior's shape."""

from collections.abc import Callable, Mapping
from typing import TYPE_CHECKING

import numpy as np
import pandas as pd

from wl_explorer.core import cards

if TYPE_CHECKING:
    from wl_explorer.methods.common.result import Result

_WIDTH, _HEIGHT, _BINS = 96, 22, 24


def result_html(result: "Result", formats: Mapping[str, Callable[[float], str]]) -> str:
    """``formats`` writes the columns that should not have four significant figures."""
    summary, sampled = result.summary().dropna(axis=1, how="all"), len(result.draws) > 0
    rows = [
        [
            str(name),
            *(_number(value, formats.get(str(column))) for column, value in row.items()),
            *([_shape(result.draws, str(name))] if sampled else []),
        ]
        for name, row in summary.iterrows()
    ]
    return cards.card(
        cards.heading(
            f"{result.problem.kind}, {result.method}",
            cards.verdict(result.converged),
            f"{result.exactness}; {result.sweeps:,} sweeps, {result.seconds:.1f} s",
        ),
        cards.table(["", *summary, *["posterior"] * sampled], rows, names=1) if rows else "",
        cards.notes(result.warnings, result.notices),
    )


def _number(value: float, write: Callable[[float], str] | None) -> str:
    if np.isinf(value):
        return "−∞" if value < 0 else "+∞"
    return "" if np.isnan(value) else write(value) if write else f"{value:#.4g}"


def _shape(draws: pd.DataFrame, name: str) -> str:
    if name not in draws:  # it is pinned at ±∞
        return ""
    shape = cards.bars(np.histogram(draws[name], _BINS)[0], _WIDTH, _HEIGHT)
    return cards.drawing(shape, _WIDTH, _HEIGHT, f"Histogram of {name}")
