"""Exact log Z where a graph's weight is a product over its nodes of f(degree).

Nodes leave one at a time. A state counts those that remain by the degree that they have so far. The
one that leaves picks some number from each such group, in a product of binomial coefficients of
ways, and its own degree is then final. A state is coded as stars and bars in 16 bits: a 1 for each
node, and a 0 between one degree's group and the next.
"""

import math
from functools import cache
from typing import NamedTuple

import numpy as np

from wl_explorer.core.compiled.jit import jit, lean_jit
from wl_explorer.core.compiled.workspace import Array
from wl_explorer.core.turns import give_way

MOST_NODES = 16
_BATCH = 32  # values of θ that are worked on side by side
_NEGLIGIBLE = 1e-140  # of a weight whose largest is 1. There are under 2^120 graphs.
_CHOOSE = np.array([[math.comb(n, k) for k in range(MOST_NODES)] for n in range(MOST_NODES)])


class Moves(NamedTuple):
    """Every way for a node to leave. They do not depend on θ."""

    states: Array  # each after those that it leads to
    ends: Array  # of each state's moves
    table: Array  # a row for each: the next state, the final degree, and the number of ways


def degree_log_z(tables: Array, points: Array) -> Array:
    """At each row of θ. ``tables`` has a row for each term, of its value by degree."""
    nodes, logs = tables.shape[1], points @ tables
    tops = logs.max(axis=1)
    logs = logs - tops[:, None]
    # On an odd number of nodes some degree is even. If all of those are slight, only one is.
    lifts = np.maximum(-40 - logs[:, ::2].max(axis=1), 0) * (nodes % 2)
    logs[:, ::2] += lifts[:, None]
    size = _BATCH if len(points) > _BATCH else 16
    weights = np.exp(np.pad(logs, [(0, -len(points) % size), (0, 0)]))
    weights[weights < _NEGLIGIBLE] = 0
    sums, found = np.empty((1 << nodes, size)), []
    for batch in weights.reshape(-1, size, nodes):
        give_way()
        _add_up(*_moves(nodes), batch.T.copy(), sums)
        found.append(np.log(sums[-1]))
    return np.concatenate([[], *found])[: len(points)] + nodes * tops - lifts


@cache
def _moves(nodes: int) -> Moves:
    states = np.argsort(np.bitwise_count(np.arange(1 << nodes)), kind="stable")[1:]
    ends = np.zeros(len(states), np.int64)
    _list_moves(nodes, states, ends, np.zeros((0, 3), np.uint16))  # only to count them
    table = np.zeros((ends[-1], 3), np.uint16)
    _list_moves(nodes, states, ends, table)
    return Moves(states, ends, table)


@jit
def _list_moves(nodes: int, states: Array, ends: Array, table: Array) -> None:
    groups, picked, row = np.zeros(nodes + 1, np.int64), np.zeros(nodes + 1, np.int64), 0
    for place, state in enumerate(states):
        groups[:], degree, own = 0, 0, 0
        for bit in range(nodes):
            if state >> bit & 1:
                groups[degree], own = groups[degree] + 1, degree
            else:
                degree += 1
        groups[own] -= 1  # the node of the highest degree leaves
        while True:
            if len(table):
                code, at, ways = 0, 0, 1
                for d in range(own + 2):
                    size = groups[d] - picked[d] + (picked[d - 1] if d else 0)
                    code, at = code | ((1 << size) - 1) << at, at + size + 1
                    ways *= _CHOOSE[groups[d], picked[d]]
                table[row, 0], table[row, 1], table[row, 2] = code, own + picked.sum(), ways
            row, d = row + 1, 0
            while d <= own and picked[d] == groups[d]:
                picked[d], d = 0, d + 1
            if d > own:
                break
            picked[d] += 1
        row += -row % 4  # rows of zeros, which add nothing
        ends[place] = row


@lean_jit
def _add_up(states: Array, ends: Array, table: Array, weights: Array, sums: Array) -> None:
    """For each state, the total weight of all the ways to finish from it."""
    sums[0], row = 1.0, 0
    for place in range(len(states)):
        total = sums[states[place]]
        total[:] = 0.0
        while row < ends[place]:  # four at a time, for one load and store of the total
            a, b, c, d = (
                sums[table[row, 0]],
                sums[table[row + 1, 0]],
                sums[table[row + 2, 0]],
                sums[table[row + 3, 0]],
            )
            p, q, r, s = (
                weights[table[row, 1]],
                weights[table[row + 1, 1]],
                weights[table[row + 2, 1]],
                weights[table[row + 3, 1]],
            )
            w, x, y, z = (
                1.0 * table[row, 2],
                1.0 * table[row + 1, 2],
                1.0 * table[row + 2, 2],
                1.0 * table[row + 3, 2],
            )
            for k in range(total.size):
                total[k] += (w * p[k] * a[k] + x * q[k] * b[k]) + (
                    y * r[k] * c[k] + z * s[k] * d[k]
                )
            row += 4
        for k in range(total.size):
            total[k] = total[k] if total[k] > _NEGLIGIBLE else 0.0
