"""The choice between the two sweeps."""

from collections.abc import Callable
from functools import partial
from typing import NamedTuple

import numpy as np

from wl_explorer.core.compiled.repeat import repeat
from wl_explorer.core.compiled.workspace import Array, Kernel, Workspace
from wl_explorer.core.errors import InputError
from wl_explorer.core.seeds import stream
from wl_explorer.families.network import graph, kernels, small
from wl_explorer.families.network.statistics import Design

_NO_TIES = np.zeros((0, 2), np.int32)


class Sweeper(NamedTuple):
    """A sweep, and the ways between its workspace and a list of ties."""

    sweep: Kernel
    cost: float
    state_at: Callable[[Array, np.random.Generator], Workspace]
    ties_in: Callable[[Workspace], Array]


def sweeper_for(design: Design, ties: Array, has_unseen: bool = False) -> Sweeper:
    """The quicker one, for graphs like this."""
    if design.nodes <= graph.FEW_NODES and small.suits(design) and not has_unseen:
        state_at = partial(small.new_graph, design)
        return Sweeper(small.tie_sweep, small.sweep_cost(design, ties), state_at, small.ties_in)
    state_at = partial(graph.new_graph, design, ties)
    return Sweeper(kernels.tie_sweep, kernels.sweep_cost(design, ties), state_at, graph.ties_in)


def simulate(design: Design, theta: list[float], seed: int) -> Array:
    """A long Gibbs run from the empty graph. No perfect sampler covers every θ."""
    rng, point = stream(seed, "graph"), np.array(theta)
    if small.suits(design):  # links name graphs by their seeds, so this must not change
        state = small.new_graph(design, _NO_TIES, rng)
        repeat(small.tie_sweep, state, point, rng, 2000, design.size)
        return small.ties_in(state)
    state = graph.new_graph(design, None, _NO_TIES, rng)
    for _ in range(1 if design.independent else 2000 if design.nodes <= graph.FEW_NODES else 300):
        repeat(kernels.tie_sweep, state, point, rng, 1, design.size)
        if graph.has_run_away(state):
            raise InputError(
                f"At this true_theta a graph of {design.nodes:,} nodes has over "
                f"{graph.most_ties(design, None):,} ties. Lower it, or use fewer nodes."
            )
    return graph.ties_in(state)
