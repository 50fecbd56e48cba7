"""A Gibbs sweep that visits every pair, which is quickest for a small undirected graph.

``words`` holds each node's neighbours as a bit set, so that common neighbours are a population
count. ``integers`` holds the degrees and then the number of triangles. ``sizes`` gives each term's
kind, and ``reals`` each term's table, after four rows of working space.
"""

import math
from typing import Any

import numpy as np
from scipy.special import logit

from wl_explorer.core.compiled.instructions import count_ones, lowest_one
from wl_explorer.core.compiled.jit import inner_jit, lean_jit
from wl_explorer.core.compiled.lanes import fill, new_lanes, new_noise
from wl_explorer.core.compiled.workspace import Array, Workspace
from wl_explorer.families.network.statistics import (
    DEGREE,
    ENDS,
    PARTNERS,
    PATHS,
    TRIPLES,
    Design,
    adjacency_of,
    all_pairs,
    lone_change,
    ties_of,
)

PAIR = TRIPLES + 1  # here the one kind for every term that sums a value of each pair
_MOST_NODES = 200
_TABLES = 4  # the first term's row. The rows before it belong to the kinds.
_ONE = np.uint64(1)

# A tie is present if logit(U) < its log odds. U's first bits put logit(U) between two of these.
_LEADING_BITS = 10
_LOGITS = logit(np.linspace(0, 1, 2**_LEADING_BITS + 1))


def suits(design: Design) -> bool:
    """Whether this sweep can do the model."""
    plain = not (design.directed or design.weights or design.has(PATHS))
    return plain and design.nodes <= _MOST_NODES


def new_graph(design: Design, ties: Array, rng: np.random.Generator) -> Workspace:
    """A workspace that starts at ``ties``."""
    nodes, ends = design.nodes, all_pairs(design.nodes, False)
    adjacency = adjacency_of(ties[ties[:, 0] != ties[:, 1]], nodes, False)
    tables = [lone_change(t, *ends, False) if t.kind >= ENDS else t.values for t in design.terms]
    padded = np.zeros((nodes, -(-nodes // 64) * 64), np.bool_)
    padded[:, :nodes] = adjacency
    reals = np.zeros((_TABLES + len(tables), max(nodes, *map(len, tables))))
    for row, table in zip(reals[_TABLES:], tables, strict=True):
        row[: len(table)] = table
    ones = adjacency.astype(np.float32)  # exact at these sizes, and far quicker than integers
    triangles = (ones @ ones * ones).sum(dtype=np.int64) // 6
    return Workspace(
        sizes=np.array([min(term.kind, PAIR) for term in design.terms], np.int64),
        words=np.packbits(padded, axis=1, bitorder="little").view("<u8"),
        integers=np.append(padded.sum(1), triangles).astype(np.int32),
        reals=reals,
        lanes=new_lanes(rng),
        noise=new_noise(nodes * (nodes - 1) // 2),
    )


def sweep_cost(design: Design, ties: Array) -> float:
    """Nominal nanoseconds for a sweep of a graph like this one."""
    nodes, kinds = design.nodes, {min(term.kind, PAIR) for term in design.terms}
    paths = (
        np.bincount(ties.ravel()) ** 2
    ).sum() / 2  # of two ties, which each cost a PARTNERS term
    cost = (7 + 2 * (PAIR in kinds)) * math.comb(nodes, 2)
    return 200 + cost + (PARTNERS in kinds) * (cost / 2 + 10 * float(paths))


def ties_in(state: Workspace) -> Array:
    """The workspace's graph, as ``statistics.ties_of`` lists it."""
    bits = np.unpackbits(state.words.view(np.uint8), axis=1, bitorder="little")
    return ties_of(bits[:, : len(bits)], False)


@lean_jit
def tie_sweep(state: Workspace, theta: Array, rng: np.random.Generator, out: Array) -> None:
    """Redraw every tie given the rest of the graph."""
    words, degree, noise, nodes = state.words, state.integers, state.noise, len(state.words)
    gain, by_partners, by_pair = state.reals[DEGREE], state.reals[PARTNERS], state.reals[PAIR]
    _combine(state, theta, DEGREE, nodes)
    for k in range(nodes - 1):  # what a new tie adds to θ·S through an end of degree k
        gain[k] = gain[k + 1] - gain[k]
    per_triangle = 0.0
    for term in range(theta.size):
        per_triangle += theta[term] if state.sizes[term] == TRIPLES else 0.0
    has_partners = _combine(state, theta, PARTNERS, nodes)
    has_pairs = _combine(state, theta, PAIR, by_pair.size)
    more = has_partners or has_pairs

    fill(state.lanes, noise, nodes * (nodes - 1) // 2)
    triangles, pair = np.int64(degree[nodes]), np.uint64(0)
    for i in range(nodes):
        own = np.int64(degree[i])
        for j in range(i):
            word, bit = np.uint64(j >> 6), np.uint64(j & 63)
            old, shared = np.int64(words[i, word] >> bit) & 1, _shared(words, i, j)
            log_odds = gain[np.uint64(own - old)] + gain[np.uint64(degree[j] - old)]
            if more:
                log_odds += by_pair[pair] if has_pairs else 0.0
                if has_partners and shared:
                    log_odds += by_partners[shared] + _partners_gain(words, by_partners, i, j, old)
            change = _logit_below(noise[pair], log_odds + per_triangle * shared) - old
            pair += _ONE
            if change:
                words[i, word] ^= _ONE << bit
                words[j, np.uint64(i >> 6)] ^= _ONE << np.uint64(i & 63)
                own += change
                degree[j] += change
                triangles += change * shared
        degree[i] = own
    degree[nodes] = triangles
    _count(state, more, out)


@inner_jit
def _combine(state: Workspace, theta: Array, kind: int, length: int) -> bool:
    """Put the θ-weighted sum of one kind's tables in its row. Return whether there are any."""
    total, found = state.reals[kind], False
    if kind == DEGREE:
        total[:length] = 0.0
    for term in range(theta.size):
        if state.sizes[term] == kind:
            values, weight = state.reals[_TABLES + term], theta[term]
            for k in range(length):
                total[k] = weight * values[k] + (total[k] if found else 0.0)
            found = True
    return found


@inner_jit
def _shared(words: Array, i: int, j: int) -> int:
    shared = count_ones(words[i, 0] & words[j, 0])
    if words.shape[1] > 1:
        for w in range(1, words.shape[1]):
            shared += count_ones(words[i, w] & words[j, w])
    return shared


@inner_jit
def _partners_gain(words: Array, values: Array, i: int, j: int, old: Any) -> float:
    """What a tie of i and j adds as one more partner to their ties with common neighbours."""
    total = 0.0
    for w in range(words.shape[1]):
        common = words[i, w] & words[j, w]
        while common:
            k = 64 * w + lowest_one(common)
            common &= common - _ONE
            for before in _shared(words, i, k) - old, _shared(words, j, k) - old:
                total += values[before + 1] - values[before]
    return total


@inner_jit
def _count(state: Workspace, by_ties: bool, out: Array) -> None:
    """The statistics, from histograms, so that equal histograms give equal sums to the last bit."""
    words, reals, kinds, nodes = state.words, state.reals, state.sizes, len(state.words)
    for k in range(nodes):
        reals[DEGREE, k] = reals[PARTNERS, k] = 0.0
    for i in range(nodes):
        reals[DEGREE, np.uint64(state.integers[i])] += 1.0
    for term in range(kinds.size):
        out[term] = state.integers[nodes] if kinds[term] == TRIPLES else 0.0
    for i in range(nodes if by_ties else 0):
        for w in range((i >> 6) + 1):
            rest = words[i, w]
            while rest:
                j = 64 * w + lowest_one(rest)
                if j > i:
                    break
                rest &= rest - _ONE
                reals[PARTNERS, _shared(words, i, j)] += 1.0
                for term in range(kinds.size):
                    if kinds[term] == PAIR:
                        out[term] += reals[_TABLES + term, i * (i - 1) // 2 + j]
    for term in range(kinds.size):
        if kinds[term] == DEGREE or kinds[term] == PARTNERS:
            counts, values, total = reals[kinds[term]], reals[_TABLES + term], 0.0
            for k in range(nodes):
                total += counts[k] * values[k]
            out[term] = total


@inner_jit
def _logit_below(uniform: np.uint32, log_odds: float) -> int:
    """Whether logit(U) < log_odds. The table settles all but one in a thousand without a log."""
    cell = np.uint64(uniform >> (32 - _LEADING_BITS))
    surely, maybe = _LOGITS[cell + np.uint64(1)] <= log_odds, _LOGITS[cell] < log_odds
    if surely != maybe:
        return int(math.log((uniform + 0.5) / (2.0**32 - 0.5 - uniform)) < log_odds)
    return int(surely)
