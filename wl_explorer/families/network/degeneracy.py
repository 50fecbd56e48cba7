"""What a network model knows of the nearly complete and nearly empty graphs that can rule it."""

import math
from collections.abc import Sequence
from functools import cache

import numpy as np
from scipy.special import entr, gammaln

from wl_explorer.core.compiled.repeat import repeat
from wl_explorer.core.compiled.workspace import Array, Workspace, copy_configuration
from wl_explorer.core.problem import Traps
from wl_explorer.families.network.graph import FEW_NODES, has_run_away
from wl_explorer.families.network.statistics import Design, ties_of
from wl_explorer.families.network.sweepers import Sweeper
from wl_explorer.families.network.tallies import of_cliques, of_coin_tosses

_SWEEPS_TO_RETURN, _SWEEPS_TO_STAY = (11, *[1] * 9), 40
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


def dense_graphs(design: Design) -> tuple[Array, Array]:
    """Graphs whose ties are independent and likely: their mean statistics, and their entropy.

    By Gibbs' inequality each is a lower bound on Z, and far nearer than the complete graph's term
    alone. Their densities are so far apart that the sum of them counts few graphs twice.
    """
    angles = np.arange(1, 40) * max(1.5 / math.sqrt(design.pairs), 0.02)
    chances = np.cos(angles[angles < math.pi / 4]) ** 2 if not design.weights else np.zeros(0)
    statistics = np.transpose([of_coin_tosses(design, term, chances) for term in design.terms])
    return statistics[:, : design.size], design.pairs * (entr(chances) + entr(1 - chances))


def graph_traps(
    design: Design, sweeper: Sweeper, ties: Array, observed: Array, remedy: str
) -> Traps:
    """A small graph is tried from both extremes. For a large one that would take too long."""
    statistics, log_counts = map(
        np.concatenate, zip(cliques(design), dense_graphs(design), strict=True)
    )

    @cache
    def extremes() -> list[Workspace]:
        complete = ties_of(~np.eye(design.nodes, dtype=np.bool_), design.directed)
        full, empty = (sweeper.state_at(t, np.random.default_rng(0)) for t in (complete, ties[:0]))
        return [full] * 4 + [empty]

    def comes_back(theta: Array, rng: np.random.Generator) -> bool:
        """Whether chains from the complete and the empty graph soon come back near the data."""
        state = sweeper.state_at(ties, rng)
        for start in extremes():
            copy_configuration(start, state)
            for sweeps in _SWEEPS_TO_RETURN:
                repeat(sweeper.sweep, state, theta, rng, sweeps, design.size)
                if abs(len(sweeper.ties_in(state)) - len(ties)) <= 1.5 * math.sqrt(design.pairs):
                    break
            else:
                return False
        return True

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
