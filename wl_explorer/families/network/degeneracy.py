"""What a network model knows of the nearly complete and nearly empty graphs that can rule it."""

import math
from collections.abc import Sequence

import numpy as np

from wl_explorer.core.compiled.repeat import repeat
from wl_explorer.core.compiled.workspace import Array
from wl_explorer.core.problem import Traps
from wl_explorer.families.network.exact import cliques
from wl_explorer.families.network.kernels import new_graph, tie_count, tie_sweep
from wl_explorer.families.network.statistics import Term

_SWEEPS_TO_RETURN = 10


def graph_traps(ties: Array, terms: Sequence[Term], easy_theta: Array, remedy: str) -> Traps:
    """``easy_theta`` has only a term for edges."""
    nodes, edges = len(ties), ties.sum() / 2
    pairs = math.comb(nodes, 2)

    def returns(start: Array, theta: Array, rng: np.random.Generator) -> bool:
        state = new_graph(start, terms, rng)
        repeat(tie_sweep, state, theta, rng, _SWEEPS_TO_RETURN, len(terms))
        for _ in range(_SWEEPS_TO_RETURN):
            repeat(tie_sweep, state, theta, rng, 1, len(terms))
            if abs(tie_count(state) - edges) <= 1.5 * math.sqrt(pairs):
                return True
        return False

    def is_safe(theta: Array, rng: np.random.Generator) -> bool:
        """Whether chains from the complete and the empty graph soon come back near the data."""
        starts = [~np.eye(nodes, dtype=np.bool_)] * 4 + [np.zeros_like(ties)]
        return all(returns(start, theta, rng) for start in starts)

    easy_log_z = pairs * float(np.logaddexp(0.0, easy_theta.sum()))
    return Traps(*cliques(nodes, terms), easy_log_z, is_safe, remedy)


def remedy_for(names: Sequence[str]) -> str:
    """What to try in place of a degenerate model."""
    if "edges" not in names:
        return "Add the term edges, which sets the density."
    swaps = {"triangle": "gwesp:0.2", "kstar2": "gwdegree:0.5", "kstar3": "gwdegree:0.5"}
    if swaps.keys() & set(names):
        better = ",".join(dict.fromkeys(swaps.get(name, name) for name in names))
        return f"Try the terms {better}, which count each further star or triangle for less."
    return "Try a smaller decay, or fewer terms."


def at_its_limit(name: str, value: float, least: bool) -> str:
    """The notice for a statistic at the edge of its range."""
    return (
        f"The {name} statistic is {value:g}, the {'least' if least else 'most'} possible. The data "
        "bound its θ on one side only, and the prior alone sets the other."
    )
