"""Right answers by brute force, written without any of the package's code."""

import itertools
from math import comb, exp

import numpy as np

PAPER_TERMS = ("edges", "kstar2", "kstar3", "triangle")
ALL_TERMS = (*PAPER_TERMS, "gwesp:0.7", "gwdegree:0.3", "nodecov:size", "nodematch:side")


def all_lattices(rows, cols):
    return np.array(list(itertools.product([-1, 1], repeat=rows * cols))).reshape(-1, rows, cols)


def energy(x):
    x = np.asarray(x, int)
    across, down = x[..., 1:] * x[..., :-1], x[..., 1:, :] * x[..., :-1, :]
    return across.sum(axis=(-1, -2)) + down.sum(axis=(-1, -2))


def all_graphs(nodes, directed=False):
    ends = np.nonzero(~np.eye(nodes, dtype=bool)) if directed else np.triu_indices(nodes, 1)
    graphs = np.zeros((2 ** len(ends[0]), nodes, nodes), bool)
    graphs[:, *ends] = list(itertools.product([False, True], repeat=len(ends[0])))
    return graphs if directed else graphs | graphs.transpose(0, 2, 1)


def attributes(nodes):
    return {
        "size": [k * k % 7 / 2 - 1 for k in range(nodes)],
        "side": ["abb"[k % 3] for k in range(nodes)],
    }


def distances(nodes, directed=False):
    values = np.arange(nodes**2).reshape(nodes, nodes) % 5 / 2 - 0.7
    return (values if directed else values + values.T) * (1 - np.eye(nodes))


def graph_statistics(graph, terms=PAPER_TERMS, directed=False):
    """Each term here gives one statistic."""
    graph = np.asarray(graph, int)
    pairs = ~np.eye(len(graph), dtype=bool) if directed else np.triu(np.ones_like(graph, bool), 1)
    i, j = np.nonzero(graph * pairs)
    sent, received, paths = graph.sum(axis=1), graph.sum(axis=0), graph @ graph
    size, side = map(np.array, attributes(len(graph)).values())
    b, ends = side == "b", [side[i] + side[j], side[j] + side[i]]

    def weighted(counts, decay):
        return exp(decay) * sum(1 - (1 - exp(-decay)) ** counts)

    def stars(degrees, k):
        return sum(comb(d, k) for d in degrees)

    def triangles():
        return paths[i, j].sum() + paths[j, i].sum() / 3 if directed else paths[i, j].sum() / 3

    counts = {
        "edges": lambda: len(i),
        "mutual": lambda: (graph * graph.T).sum() / 2,
        "kstar2": lambda: stars(sent, 2),
        "kstar3": lambda: stars(sent, 3),
        "kstar5": lambda: stars(sent, 5),
        "istar2": lambda: stars(received, 2),
        "ostar3": lambda: stars(sent, 3),
        "degree1": lambda: sum(sent == 1),
        "idegree0": lambda: sum(received == 0),
        "odegree2": lambda: sum(sent == 2),
        "isolates": lambda: sum(sent + received == 0),
        "triangle": triangles,
        "ttriple": lambda: paths[i, j].sum(),
        "ctriple": lambda: paths[j, i].sum() / 3,
        "twopath": lambda: paths[pairs].sum(),
        "gwesp:0.7": lambda: weighted(paths[i, j], 0.7),
        "gwdsp:0.4": lambda: weighted(paths[pairs], 0.4),
        "gwdegree:0.3": lambda: weighted(sent, 0.3),
        "gwidegree:0": lambda: weighted(received, 0),
        "gwodegree:1": lambda: weighted(sent, 1),
        "nodecov:size": lambda: sum(size[i] + size[j]),
        "nodeicov:size": lambda: sum(size[j]),
        "nodeocov:size": lambda: sum(size[i]),
        "nodefactor:side:b": lambda: b[i].sum() + b[j].sum(),
        "nodeifactor:side:b": lambda: b[j].sum(),
        "nodeofactor:side:b": lambda: b[i].sum(),
        "nodematch:side": lambda: sum(side[i] == side[j]),
        "nodematch:side:a": lambda: sum(ends[0] == "aa"),
        "nodemix:side:a:b": lambda: sum((ends[0] == "ab") | (ends[1] == "ab") & (not directed)),
        "absdiff:size": lambda: sum(abs(size[i] - size[j])),
        "edgecov:far": lambda: distances(len(graph), directed)[i, j].sum(),
    }
    return {term: counts[term]() for term in terms}


_FOR_BOTH = (
    *("edges", "isolates", "triangle", "twopath", "gwesp:0.7", "gwdsp:0.4", "nodecov:size"),
    *("nodefactor:side:b", "nodematch:side", "nodematch:side:a", "nodemix:side:a:b"),
    *("absdiff:size", "edgecov:far"),
)
EVERY_TERM = {
    False: (*_FOR_BOTH, "kstar2", "kstar5", "degree1", "gwdegree:0.3"),
    True: (
        *(*_FOR_BOTH, "mutual", "istar2", "ostar3", "idegree0", "odegree2", "ttriple", "ctriple"),
        *("gwidegree:0", "gwodegree:1", "nodeicov:size", "nodeocov:size"),
        *("nodeifactor:side:b", "nodeofactor:side:b"),
    ),
}


def statistics_of_all_graphs(nodes, terms, directed=False):
    graphs = all_graphs(nodes, directed)
    return np.array([list(graph_statistics(g, terms, directed).values()) for g in graphs], float)
