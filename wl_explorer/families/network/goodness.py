"""Goodness of fit: do graphs simulated from the fit look like the data, in ways it never counted?

The measures are those of Hunter, Goodreau and Handcock (2008). In a directed network, shared
partners and distances follow the ties' directions.
"""

from itertools import count

import numpy as np
import pandas as pd

from wl_explorer.core.compiled.repeat import repeat
from wl_explorer.core.compiled.workspace import Array
from wl_explorer.core.one_core import one_core
from wl_explorer.core.problem import Problem
from wl_explorer.core.seeds import stream
from wl_explorer.core.turns import give_way

_FILLING_SWEEPS = 20
_BLOCK = 1024  # nodes in a bit set, which bounds the memory


def measures(directed: bool) -> dict[str, str]:
    """Each measure, and what it counts."""
    degrees = ["in-degree", "out-degree"] if directed else ["degree"]
    return dict.fromkeys(degrees, "nodes") | {"shared partners": "ties", "distance": "pairs"}


@one_core()
def compare(problem: Problem, points: Array, seed: int, graphs: int) -> pd.DataFrame:
    """A row for each value of each measure, from graphs simulated at rows of θ.

    Unseen pairs are filled in at each θ, given the rest of the data. ``observed`` is then a mean.
    """
    rng, shape = stream(seed, "goodness of fit"), (len(problem.labels), problem.directed)
    sweeps = 1 if problem.independent else int(np.clip(3e6 / problem.sweep_cost, 50, 500))
    simulated, observed = [], [] if problem.latent else [histograms(problem.start, *shape)]
    for theta in points[np.arange(graphs) * len(points) // graphs]:
        give_way()
        state = problem.new_state(rng)
        repeat(problem.sweep, state, theta, rng, sweeps, len(theta))
        simulated.append(histograms(problem.draw(state), *shape))
        if problem.latent:
            state = problem.latent.new_state(rng)
            repeat(problem.latent.step, state, theta, rng, _FILLING_SWEEPS, len(theta))
            observed.append(histograms(problem.draw(state), *shape))
    tables = map(_table, np.swapaxes(observed, 0, 1), np.swapaxes(simulated, 0, 1))
    joined = pd.concat(tables, keys=measures(problem.directed), names=["measure", "value"])
    return joined.drop(("distance", 0))


def histograms(ties: Array, nodes: int, directed: bool) -> Array:
    """Nodes by degree, ties by shared partners, and pairs by distance, with "no path" last."""
    arcs = ties if directed else np.vstack([ties, ties[:, ::-1]])
    i, j = arcs[np.argsort(arcs[:, 0])].T
    partners, distances = np.zeros(len(i), int), np.zeros(nodes + 1, int)
    for first in range(0, nodes, _BLOCK):
        block = range(first, min(first + _BLOCK, nodes))
        between = _sets(i, j, nodes, block)[i] & _sets(j, i, nodes, block)[j]
        partners += np.bitwise_count(between).sum(axis=1, dtype=int)
        distances += _distances_to(block, i, j, nodes)
    distances[-1] = nodes * (nodes - 1) - distances.sum()
    degrees = [np.bincount(ends, minlength=nodes) for ends in ((j, i) if directed else (i,))]
    counts = np.array([np.bincount(each, minlength=nodes + 1) for each in (*degrees, partners)])
    counts = np.vstack([counts, distances])
    counts[-2:] //= 1 if directed else 2
    return counts


def _sets(owners: Array, members: Array, nodes: int, block: range) -> Array:
    """For each node, a bit set of its members that lie in the block."""
    sets = np.zeros((nodes, -(-len(block) // 64)), np.uint64)
    inside = (block.start <= members) & (members < block.stop)
    words, bits = np.divmod(members[inside] - block.start, 64)
    np.bitwise_or.at(sets, (owners[inside], words), 1 << bits.astype(np.uint64))
    return sets


def _distances_to(block: range, i: Array, j: Array, nodes: int) -> Array:
    """Breadth-first searches, all at once: each step, a node reaches what its receivers did."""
    found, own = np.zeros(nodes + 1, int), np.arange(block.start, block.stop)
    reached = _sets(own, own, nodes, block)
    fresh = np.isin(np.arange(nodes), own)  # the nodes that reached something in the last step
    for step in count(1):
        if not (live := fresh[j]).any():
            break
        senders, starts = np.unique(i[live], return_index=True)
        new = np.bitwise_or.reduceat(reached[j[live]], starts) & ~reached[senders]
        reached[senders] |= new
        found[step], fresh[:] = np.bitwise_count(new).sum(), False
        fresh[senders] = new.any(axis=1)
    return found


def _table(data: Array, simulated: Array) -> pd.DataFrame:
    """``data`` has one row, or else a row for each simulated graph."""
    observed = data[0] if len(data) == 1 else data.mean(axis=0)
    low, high = np.quantile(simulated, [0.025, 0.975], axis=0)
    tail = np.minimum((simulated <= data).mean(axis=0), (simulated >= data).mean(axis=0))
    columns = {"observed": observed, "mean": simulated.mean(axis=0), "q025": low, "q975": high}
    values = np.append(np.arange(len(observed) - 1), np.inf)
    table = pd.DataFrame(columns | {"p": np.minimum(2 * tail, 1.0)}, values)
    seen = (observed > 0) | (high > 0)
    last = np.flatnonzero(seen[:-1]).max(initial=1)
    return table[(values <= last) | seen]
