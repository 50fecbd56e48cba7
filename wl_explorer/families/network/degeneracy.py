"""What a network model knows of the nearly complete and nearly empty graphs that can rule it."""

import math
from collections.abc import Sequence

import numpy as np
from scipy.special import gammaln

from wl_explorer.core.compiled.repeat import repeat
from wl_explorer.core.compiled.workspace import Array
from wl_explorer.core.problem import Traps
from wl_explorer.families.network.graph import FEW_NODES, has_run_away
from wl_explorer.families.network.statistics import Design, ties_of
from wl_explorer.families.network.sweepers import Sweeper
from wl_explorer.families.network.tallies import of_cliques

_SWEEPS_TO_RETURN, _SWEEPS_TO_STAY = 10, 40
_GENTLER = {
    **dict.fromkeys(["triangle", "ttriple"], "gwesp:0.2"),
    **{"kstar": "gwdegree:0.5", "istar": "gwidegree:0.5", "ostar": "gwodegree:0.5"},
    **{"twopath": "gwdsp:0.5", "ctriple": ""},
}


def cliques(design: Design) -> tuple[Array, Array]:
    """The graphs that are one clique and isolates: their statistics, and the log of their number.

    Their terms of Z bound it from below where dense graphs dominate. A statistic that depends on
    which nodes are in the clique is averaged, and by Jensen's inequality that is still a bound.
    """
    nodes = design.nodes
    sizes = np.arange(2, nodes + 1) if nodes <= 200 else np.geomspace(2, nodes, 100).round()
    sizes = np.append(0, np.unique(sizes)).astype(int)
    statistics = np.transpose([of_cliques(design, term, sizes) for term in design.terms])
    log_counts = gammaln(nodes + 1) - gammaln(sizes + 1) - gammaln(nodes - sizes + 1)
    if design.weights:  # a pinned term's ties must be left as they are, so only this is sure
        log_counts -= 1e30 * ((sizes > 0) | (max(design.weights) > 0))
    return statistics[:, : design.size], log_counts


def graph_traps(design: Design, sweeper: Sweeper, ties: Array, observed: Array, remedy: str) -> Traps:
    """A small graph is tried from both extremes. For a large one that would take too long."""
    statistics, log_counts = cliques(design)

    def returns(start: Array, theta: Array, rng: np.random.Generator) -> bool:
        state = sweeper.state_at(start, rng)
        repeat(sweeper.sweep, state, theta, rng, _SWEEPS_TO_RETURN, design.size)
        for _ in range(_SWEEPS_TO_RETURN):
            repeat(sweeper.sweep, state, theta, rng, 1, design.size)
            if abs(len(sweeper.ties_in(state)) - len(ties)) <= 1.5 * math.sqrt(design.pairs):
                return True
        return False

    def comes_back(theta: Array, rng: np.random.Generator) -> bool:
        """Whether chains from the complete and the empty graph soon come back near the data."""
        return all(returns(start, theta, rng) for start in [complete] * 4 + [ties[:0]])

    def rules_out(theta: Array) -> bool:
        """Whether a clique outweighs the data by far more than all other graphs can."""
        return bool(((statistics - observed) @ theta + log_counts).max() > 2 * surprise)

    def stays(theta: Array, rng: np.random.Generator) -> bool:
        """Whether θ is not ruled out, and a chain from the data does not run away."""
        if rules_out(theta):
            return False
        state = sweeper.state_at(ties, rng)
        repeat(sweeper.sweep, state, theta, rng, _SWEEPS_TO_STAY, design.size)
        return not has_run_away(state)

    if design.nodes <= FEW_NODES:
        complete = ties_of(~np.eye(design.nodes, dtype=np.bool_), design.directed)
        return Traps(statistics, log_counts, comes_back, remedy)
    # Minus the log-likelihood of the density alone, which any θ near the maximum must beat.
    surprise = -np.log(len(ties) / design.pairs + 1e-9) * len(ties) + len(ties) + 1
    return Traps(statistics, log_counts, stays, remedy, rules_out, has_run_away)


def remedy_for(terms: Sequence[str]) -> str:
    """What to try in place of a degenerate model."""
    if "edges" not in terms:
        return "Add the term edges, which sets the density."
    swapped = [_GENTLER.get(term.partition("(")[0].rstrip("0123456789:"), term) for term in terms]
    if swapped != list(terms):
        better = ",".join(dict.fromkeys(filter(None, swapped)))
        return f"Try the terms {better}, which count each further star or triangle for less."
    return "Try a smaller decay, or fewer terms."
