"""Right answers by brute force, written without any of the package's code."""

import itertools
from math import comb

import numpy as np


def all_lattices(rows, cols):
    return np.array(list(itertools.product([-1, 1], repeat=rows * cols))).reshape(-1, rows, cols)


def energy(x):
    x = np.asarray(x, int)
    across, down = x[..., 1:] * x[..., :-1], x[..., 1:, :] * x[..., :-1, :]
    return across.sum(axis=(-1, -2)) + down.sum(axis=(-1, -2))


def all_graphs(nodes):
    upper = np.triu_indices(nodes, 1)
    graphs = np.zeros((2 ** len(upper[0]), nodes, nodes), bool)
    graphs[:, *upper] = list(itertools.product([False, True], repeat=len(upper[0])))
    return graphs | graphs.transpose(0, 2, 1)


def graph_statistics(graph):
    degrees = [int(d) for d in graph.sum(axis=1)]
    trios = itertools.combinations(range(len(graph)), 3)
    return {
        "edges": sum(degrees) // 2,
        "kstar2": sum(comb(d, 2) for d in degrees),
        "kstar3": sum(comb(d, 3) for d in degrees),
        "triangle": sum(bool(graph[i, j] and graph[j, k] and graph[i, k]) for i, j, k in trios),
    }


def statistics_of_all_graphs(nodes, terms):
    return np.array([[graph_statistics(g)[t] for t in terms] for g in all_graphs(nodes)])
