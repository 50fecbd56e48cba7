"""The terms of a network model, each defined as in R's ergm.

A definition is a function. It gets the nodes and the term's arguments, under ergm's names for
them, and returns its statistics by the ending of their names. statistics.py has their kinds.
"""

import math
from collections.abc import Callable
from functools import partial
from typing import Any, NamedTuple

import numpy as np
from scipy.special import comb

from wl_explorer.core.errors import InputError
from wl_explorer.families.network.nodes import Nodes, chosen
from wl_explorer.families.network.statistics import (
    DEGREE,
    ENDS,
    GAP,
    IN,
    MATCH,
    MATRIX,
    OUT,
    PARTNERS,
    PATHS,
    TRIPLES,
    Term,
)

LARGEST_DECAY = 10.0
ANY, DIRECTED, UNDIRECTED = None, True, False
Statistics = dict[str, Term]


def edges(nodes: Nodes) -> Statistics:
    return {"": Term(OUT, nodes.counts) if nodes.directed else Term(DEGREE, nodes.counts / 2)}


def triples(weights: tuple[int, int, int], nodes: Nodes) -> Statistics:
    return {"": Term(TRIPLES, np.array(weights, float))}


def twopath(nodes: Nodes) -> Statistics:
    return {"": Term(PATHS, nodes.counts)} if nodes.directed else {"": stars(DEGREE, nodes, 2)["2"]}


def isolates(nodes: Nodes) -> Statistics:
    return {"": Term(DEGREE, 1.0 * (nodes.counts == 0))}


def degrees(kind: int, nodes: Nodes, d: Any) -> Statistics:
    return {str(k): Term(kind, 1.0 * (nodes.counts == k)) for k in _whole_numbers(d, 0)}


def stars(kind: int, nodes: Nodes, k: Any) -> Statistics:
    tables = {str(each): comb(nodes.counts, each) for each in _whole_numbers(k, 1)}
    return {name: Term(kind, table.clip(max=1e100).round()) for name, table in tables.items()}


def geometric(
    kind: int,
    nodes: Nodes,
    decay: Any = None,
    fixed: Any = False,
    cutoff: Any = None,  # it matters only to a curved model
    type: Any = "OTP",
) -> Statistics:
    """A count of k is worth e^α (1 − (1 − e^−α)^k), so that each further one adds less."""
    name = nodes.term
    if fixed is not True or decay in (None, ""):
        raise InputError(
            f"Curved models, in which the decay is estimated, are not supported. Fix it, as in "
            f"{name}:0.5 or {name}(0.5, fixed=TRUE)."
        )
    if type != "OTP":
        raise InputError(f'{name} counts only outgoing two-paths here, which is type="OTP".')
    if not 0 <= (alpha := _number(decay)) <= LARGEST_DECAY:
        raise InputError(
            f"{name} needs a decay from 0 to {LARGEST_DECAY:g}, as in {name}:0.5, not {decay!r}."
        )
    return {f":{decay}": Term(kind, math.exp(alpha) * (1 - (-math.expm1(-alpha)) ** nodes.counts))}


def covariate(ends: tuple[int, int], nodes: Nodes, attr: Any) -> Statistics:
    return {f":{attr}": Term(ENDS, np.outer(ends, nodes.numbers(attr)))}


def factor(
    ends: tuple[int, int], nodes: Nodes, attr: Any, base: Any = None, levels: Any = ...
) -> Statistics:
    names, codes = nodes.levels(attr)
    found = {
        f":{attr}:{name}": Term(ENDS, np.outer(ends, 1.0 * (codes == k)))
        for k, name in enumerate(names)
    }
    return nodes.but_the_base(found, names, base, levels)


def nodematch(
    nodes: Nodes, attr: Any, diff: Any = False, keep: Any = None, levels: Any = None
) -> Statistics:
    names, codes = nodes.levels(attr)
    if len(names) == len(codes):
        raise InputError(f"No two nodes have the same value, so nodematch:{attr} is always 0.")
    if not isinstance(diff, bool):
        raise InputError(f"nodematch's diff is TRUE or FALSE, not {diff!r}.")
    kept = chosen(names, keep if levels is None else levels)
    groups = {f":{attr}:{names[k]}": [k] for k in kept} if diff else {f":{attr}": kept}
    own = {name: np.where(np.isin(codes, group), codes, np.nan) for name, group in groups.items()}
    return {name: Term(MATCH, np.array([row, row])) for name, row in own.items()}


def nodemix(
    nodes: Nodes, attr: Any, base: Any = None, levels: Any = None, levels2: Any = ...
) -> Statistics:
    names, codes = nodes.levels(attr)
    kept = chosen(names, levels)
    nodes.check_count(len(kept) * (len(kept) - 1) // 2)
    cells = [
        (a, b) for k, b in enumerate(kept) for a in (kept if nodes.directed else kept[: k + 1])
    ]
    found = {
        f":{attr}:{names[a]}:{names[b]}": Term(MATCH, np.where(codes == [[a], [b]], 1.0, np.nan))
        for a, b in cells
    }
    return nodes.but_the_base(found, [f"{names[a]}.{names[b]}" for a, b in cells], base, levels2)


def absdiff(nodes: Nodes, attr: Any, pow: Any = "1") -> Statistics:
    values = nodes.numbers(attr)
    if not 0 < (power := _number(pow)) <= 4:
        raise InputError(f"absdiff's pow must be above 0 and at most 4, not {pow!r}.")
    ending = f":{attr}" if power == 1 else f"{power:g}:{attr}"
    return {ending: Term(GAP, np.array([values, np.full(len(values), power)]))}


def edgecov(nodes: Nodes, x: Any) -> Statistics:
    return {f":{x}": Term(MATRIX, nodes.covariate(x))}


class Definition(NamedTuple):
    """A term, and the networks that it suits."""

    statistics: Callable[..., Statistics]
    suits: bool | None = ANY
    instead: str = ""  # on the other kind of network
    fewest_nodes: int = 2  # on which it can vary


TERMS = {
    "edges": Definition(edges),
    "mutual": Definition(partial(triples, (0, 0, 1)), DIRECTED),
    "triangle": Definition(partial(triples, (1, 1, 0)), fewest_nodes=3),
    "ttriple": Definition(partial(triples, (1, 0, 0)), DIRECTED, "triangle", 3),
    "ctriple": Definition(partial(triples, (0, 1, 0)), DIRECTED, "triangle", 3),
    "twopath": Definition(twopath, fewest_nodes=3),
    "isolates": Definition(isolates),
    "degree": Definition(partial(degrees, DEGREE), UNDIRECTED, "idegree or odegree"),
    "idegree": Definition(partial(degrees, IN), DIRECTED, "degree"),
    "odegree": Definition(partial(degrees, OUT), DIRECTED, "degree"),
    "kstar": Definition(partial(stars, DEGREE), UNDIRECTED, "istar or ostar"),
    "istar": Definition(partial(stars, IN), DIRECTED, "kstar"),
    "ostar": Definition(partial(stars, OUT), DIRECTED, "kstar"),
    "gwesp": Definition(partial(geometric, PARTNERS), fewest_nodes=3),
    "gwdsp": Definition(partial(geometric, PATHS), fewest_nodes=3),
    "gwdegree": Definition(partial(geometric, DEGREE), UNDIRECTED, "gwidegree or gwodegree", 3),
    "gwidegree": Definition(partial(geometric, IN), DIRECTED, "gwdegree", 3),
    "gwodegree": Definition(partial(geometric, OUT), DIRECTED, "gwdegree", 3),
    "nodecov": Definition(partial(covariate, (1, 1))),
    "nodeicov": Definition(partial(covariate, (0, 1)), DIRECTED, "nodecov"),
    "nodeocov": Definition(partial(covariate, (1, 0)), DIRECTED, "nodecov"),
    "nodefactor": Definition(partial(factor, (1, 1))),
    "nodeifactor": Definition(partial(factor, (0, 1)), DIRECTED, "nodefactor"),
    "nodeofactor": Definition(partial(factor, (1, 0)), DIRECTED, "nodefactor"),
    "nodematch": Definition(nodematch),
    "nodemix": Definition(nodemix),
    "absdiff": Definition(absdiff),
    "edgecov": Definition(edgecov),
}
ALIASES = {"triangles": "triangle", "ttriad": "ttriple", "ctriad": "ctriple", "nodemain": "nodecov"}


def _number(text: Any) -> float:
    try:
        return float(text) if isinstance(text, str) else math.nan
    except ValueError:
        return math.nan


def _whole_numbers(given: Any, least: int) -> list[int]:
    numbers = [_number(str(each)) for each in (given if isinstance(given, list) else [given])]
    if not numbers or not all(least <= k < 10_000 and k.is_integer() for k in numbers):
        raise InputError(f"A star or a degree is a whole number from {least} up, not {given!r}.")
    Nodes.check_count(len(numbers))
    return [int(k) for k in numbers]
