"""Statistics that are as small or as large as they can be, so that their θ has no finite estimate.

A level of an attribute with no ties is the usual case. As in ergm, its θ is pinned at −∞: such ties
are ruled out, and the other coefficients are estimated.
"""

import math
from typing import NamedTuple

import numpy as np

from wl_explorer.core.compiled.workspace import Array
from wl_explorer.families.network.changes import count
from wl_explorer.families.network.graph import new_graph
from wl_explorer.families.network.statistics import ENDS, MATCH, PINNED_WEIGHT, Design, Term
from wl_explorer.families.network.tallies import extremes


class Limits(NamedTuple):
    """What a graph's statistics allow."""

    statistics: dict[str, float]  # of every term
    design: Design
    names: tuple[str, ...]  # of θ's components
    pinned: dict[str, float]
    at_limit: tuple[str, ...]  # and not pinned
    notices: tuple[str, ...]


def count_terms(design: Design, ties: Array) -> Array:
    """The statistics of a graph."""
    found = np.zeros(len(design.terms))
    count(new_graph(design, None, ties, np.random.default_rng(0)), found)
    return found


def examine(whole: Design, names: list[str], ties: Array, unseen: Array, may_pin: bool) -> Limits:
    """The design for these data, with terms pinned if they must and ``may`` be."""
    terms = dict(zip(names, whole.terms, strict=True))
    statistics = dict(zip(names, count_terms(whole, ties).tolist(), strict=True))
    signs: dict[str, int] = {}
    for name, term in terms.items():
        least, most = np.isclose(statistics[name], extremes(whole, term, unseen), 1e-12, 0)
        signs |= {name: -1 if least else 1} if least or most else {}
    if len(ties) + len(unseen) == whole.pairs and "edges" in terms and len(ties):
        signs["edges"] = 1
    may_pin = may_pin and len(signs) < len(terms) and "edges" not in signs
    pinned = {name: sign for name, sign in signs.items() if may_pin and _of_levels(terms[name])}
    free = [name for name in names if name not in pinned]
    design = whole._replace(
        terms=[terms[name] for name in (*free, *pinned)],
        weights=tuple(PINNED_WEIGHT * sign for sign in pinned.values()),
    )
    notices = (_notice(name, statistics[name], signs[name], name in pinned) for name in signs)
    infinite = {name: sign * math.inf for name, sign in pinned.items()}
    at_limit = tuple(name for name in signs if name not in pinned)
    return Limits(statistics, design, tuple(free), infinite, at_limit, tuple(notices))


def _of_levels(term: Term) -> bool:
    return term.kind == MATCH or (term.kind == ENDS and bool(np.isin(term.values, (0, 1)).all()))


def _notice(name: str, value: float, sign: int, pinned: bool) -> str:
    if pinned and sign < 0:
        return (
            f"{name} has no ties, so its coefficient is −∞. Such ties are ruled out, and the other "
            "coefficients are estimated."
        )
    if pinned:
        return (
            f"{name} has every tie that it could, so its coefficient is +∞. Those ties are taken "
            "as given, and the other coefficients are estimated."
        )
    return (
        f"The {name} statistic is {value:g}, the {'least' if sign < 0 else 'most'} possible. The "
        "data bound its θ on one side only, and the prior alone sets the other."
    )
