"""Goodness of fit: do graphs simulated from the fit look like the data, in ways it never counted?

The three measures are those of Hunter, Goodreau and Handcock (2008).
"""

import numpy as np
import pandas as pd
from scipy.sparse.csgraph import shortest_path

from wl_explorer.core.compiled.repeat import repeat
from wl_explorer.core.compiled.workspace import Array
from wl_explorer.core.one_core import one_core
from wl_explorer.core.problem import Problem
from wl_explorer.core.seeds import stream
from wl_explorer.families.network.statistics import adjacency_of, all_pairs

MEASURES = {"degree": "nodes", "shared partners": "ties", "distance": "pairs"}  # and what it counts


@one_core()
def compare(problem: Problem, points: Array, seed: int, graphs: int) -> pd.DataFrame:
    """A row for each value of each measure, from graphs simulated at rows of θ."""
    rng = stream(seed, "goodness of fit")
    sweeps = 1 if problem.independent else int(np.clip(3e6 / problem.sweep_cost, 50, 500))
    simulated = []
    for theta in points[np.arange(graphs) * len(points) // graphs]:
        state = problem.new_state(rng)
        repeat(problem.sweep, state, theta, rng, sweeps, len(theta))
        simulated.append(histograms(adjacency_of(problem.draw(state), len(problem.data), False)))
    tables = map(_table, histograms(problem.data), np.swapaxes(simulated, 0, 1))
    joined = pd.concat(tables, keys=MEASURES, names=["measure", "value"])
    return joined.drop(("distance", 0))


def histograms(adjacency: Array) -> Array:
    """Nodes by degree, ties by shared partners, and pairs by distance, with "no path" last."""
    nodes, ends = len(adjacency), all_pairs(len(adjacency), False)
    distances = shortest_path(adjacency, "D", directed=False, unweighted=True)[ends]
    partners = (1 * adjacency @ adjacency)[ends][adjacency[ends]]
    values = adjacency.sum(axis=1), partners, distances.clip(max=nodes).astype(int)
    return np.array([np.bincount(column, minlength=nodes + 1) for column in values])


def _table(observed: Array, simulated: Array) -> pd.DataFrame:
    low, high = np.quantile(simulated, [0.025, 0.975], axis=0)
    tail = np.minimum((simulated <= observed).mean(axis=0), (simulated >= observed).mean(axis=0))
    columns = {"observed": observed, "mean": simulated.mean(axis=0), "q025": low, "q975": high}
    values = np.append(np.arange(len(observed) - 1), np.inf)
    table = pd.DataFrame(columns | {"p": np.minimum(2 * tail, 1.0)}, values)
    seen = (observed > 0) | (high > 0)
    last = np.flatnonzero(seen[:-1]).max(initial=1)
    return table[(values <= last) | seen]
