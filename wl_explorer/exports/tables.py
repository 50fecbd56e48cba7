"""Tables as CSV that a spreadsheet opens as it should."""

from typing import Any

import numpy as np
import pandas as pd

from wl_explorer.families.network.model import node_facts
from wl_explorer.methods.common.result import Result
from wl_explorer.studies.goodness import goodness_of_fit

_STARTS_A_FORMULA = ("=", "+", "-", "@", "\t", "\r", "＝", "＋", "－", "＠")


def to_csv(table: pd.DataFrame) -> bytes:
    """UTF-8 with the mark that Excel needs. An apostrophe keeps text from running as a formula."""
    safe = table.apply(lambda c: c if pd.api.types.is_numeric_dtype(c) else c.map(_as_text))
    return safe.rename(columns=_as_text).to_csv(index=False).encode("utf-8-sig")


def _as_text(cell: Any) -> Any:
    risky = isinstance(cell, str) and cell.lstrip(" ").startswith(_STARTS_A_FORMULA)
    return f"'{cell}" if risky else cell


def draws(result: Result) -> bytes:
    """A row for each draw."""
    several = result.draws.index.nlevels > 1
    return to_csv(result.draws.reset_index() if several else result.draws.reset_index(names="draw"))


def summary(result: Result) -> bytes:
    """A row for each parameter. The verdict is on every row, so that no copy loses it."""
    table = result.summary().reindex(result.problem.all_names).reset_index()
    verdict = {"converged": result.converged, "warnings": " ".join(result.warnings)}
    return to_csv(table.assign(method=result.method, seed=result.seed, **verdict))


def goodness(result: Result) -> bytes:
    """A row for each degree, number of shared partners and distance."""
    return to_csv(goodness_of_fit(result).reset_index())


def ties(result: Result) -> bytes:
    """The graph as it was fitted, as an edge list."""
    names = np.array(result.problem.labels, object)
    source, target = np.nonzero(np.triu(result.problem.data))
    return to_csv(pd.DataFrame({"source": names[source], "target": names[target]}))


def nodes(result: Result) -> bytes:
    """Its nodes, with their attributes."""
    assert result.problem.origin
    labels, attributes = node_facts(result.problem.origin.settings)
    table = pd.DataFrame(dict(attributes), index=range(len(labels)))
    table.insert(0, "name", labels, allow_duplicates=True)
    return to_csv(table)
