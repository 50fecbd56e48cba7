"""What one tie adds to θ · S, and S itself, for a graph in a workspace."""

from typing import Any

import numpy as np

from wl_explorer.core.compiled.jit import hot_jit, inner_jit, lean_jit
from wl_explorer.core.compiled.workspace import Array, Workspace
from wl_explorer.families.network.graph import (
    INWARD,
    LIST,
    LOOKED_UP,
    NODES,
    PARTNER_STEPS,
    RECEIVER,
    TERM_COUNT,
    USED,
    WEIGHTS,
    WORK,
    common,
    is_set,
    mark,
    shared,
    take_mark,
)
from wl_explorer.families.network.statistics import (
    DEGREE,
    ENDS,
    GAP,
    IN,
    MATCH,
    OUT,
    PARTNERS,
    PATHS,
    TRIPLES,
)

_AT = np.uint64  # an index that needs no check of its sign


@hot_jit
def uses(sizes: Array, kind: int) -> bool:
    """Whether the model has a term of this kind."""
    return bool(sizes[USED] >> kind & 1)


@hot_jit
def listed(sizes: Array, place: int) -> tuple[int, int, int]:
    """A term's kind, its first row in reals, and its number."""
    at = LIST + 3 * place
    return sizes[_AT(at)], sizes[_AT(at + 1)], sizes[_AT(at + 2)]


@inner_jit
def weigh(state: Workspace, theta: Array) -> None:
    """Sum each kind's tables at θ. Those of counts become what one more adds."""
    sizes, reals, width = state.sizes, state.reals, state.reals.shape[1]
    for k in range(theta.size):
        reals[WEIGHTS, k] = theta[k]
    for kind in range(ENDS + 1):
        if uses(sizes, kind):
            reals[kind, :] = 0.0
    if uses(sizes, ENDS):
        reals[RECEIVER, :] = 0.0
    for place in range(sizes[LOOKED_UP], sizes[TERM_COUNT]):
        kind, row, number = listed(sizes, place)
        total, table, weight = reals[kind], reals[row], reals[WEIGHTS, number]
        if kind in (TRIPLES, PARTNERS, ENDS):
            for k in range(3 if kind == TRIPLES else width):
                total[k] += weight * table[k]
        else:
            for k in range(width - 1):
                total[k] += weight * (table[k + 1] - table[k])
        if kind == ENDS:
            for k in range(width):
                reals[RECEIVER, k] += weight * reals[row + 1, k]
    for k in range(width - 1 if uses(sizes, PARTNERS) else 0):
        reals[PARTNER_STEPS, k] = reals[PARTNERS, k + 1] - reals[PARTNERS, k]


@hot_jit
def _pair_value(reals: Array, kind: int, row: int, i: int, j: int, directed: bool) -> float:
    a, b, s, t = _AT(row + 2), _AT(row + 3), _AT(i), _AT(j)
    if kind == MATCH:
        return 1.0 * (
            (reals[a, s] == reals[b, t]) | ((not directed) & (reals[a, t] == reals[b, s]))
        )
    if kind == GAP:
        gap = abs(reals[a, s] - reals[a, t])
        return gap if reals[b, s] == 1 else gap ** reals[b, s]
    return reals[a + s, t]


@hot_jit
def by_ends(sizes: Array, reals: Array, degrees: Array, i: int, j: int, old: int) -> float:
    """The log odds of the tie i → j from its ends' attributes and degrees. ``old``: it is there."""
    inward, total = sizes[INWARD], reals[ENDS, _AT(i)] + reals[RECEIVER, _AT(j)]
    sent, received = degrees[_AT(i)] - old, degrees[_AT(inward + j)] - old
    if inward:
        total += reals[OUT, _AT(sent)] + reals[IN, _AT(received)]
        sent = min(sent + degrees[_AT(inward + i)], inward)
        received = min(received + degrees[_AT(j)], inward)
    total += reals[DEGREE, _AT(sent)] + reals[DEGREE, _AT(received)]
    for place in range(sizes[LOOKED_UP]):
        kind, row, number = listed(sizes, place)
        total += reals[WEIGHTS, _AT(number)] * _pair_value(reals, kind, row, i, j, inward > 0)
    return total


@hot_jit
def by_partners(
    sizes: Array, reals: Array, words: Array, found: Array, i: int, j: int, old: int
) -> float:
    """The rest of its log odds, from the two-paths that it closes and those that it makes."""
    inward = sizes[INWARD]
    paths = shared(words, i, inward + j)
    total = reals[PARTNERS, _AT(paths)] + reals[TRIPLES, 0] * paths
    if inward and uses(sizes, TRIPLES):
        total += reals[TRIPLES, 0] * (shared(words, i, j) + shared(words, inward + i, inward + j))
        total += reals[TRIPLES, 1] * shared(words, j, inward + i)
        total += reals[TRIPLES, 2] * is_set(words, j, i)
    # It makes a two-path i → j → k for each k, and k → i → j. PARTNERS counts the closed ones.
    for kind in PARTNERS, PATHS:
        if uses(sizes, kind) and (kind == PATHS or inward or paths):
            steps, closed = _AT(PATHS if kind == PATHS else PARTNER_STEPS), kind == PARTNERS
            count = common(words, i if closed else j, j, found)
            for k in range(count):
                if found[k] != i:
                    total += reals[steps, _AT(shared(words, i, inward + found[k]) - old)]
            if inward or not closed:
                count = common(words, inward + i, inward + (j if closed else i), found)
            for k in range(count):
                if found[k] != j:
                    total += reals[steps, _AT(shared(words, found[k], inward + j) - old)]
    return total


@lean_jit
def log_odds_of(state: Workspace, theta: Array, ends: Array, out: Array) -> None:
    """For each row of ``ends``, the log odds of that tie given the rest of the graph."""
    sizes, _, words, degrees, reals, _, found = state
    weigh(state, theta)
    for k in range(len(ends)):
        i, j = ends[k, 0], ends[k, 1]
        old = is_set(words, i, j)
        out[k] = by_ends(sizes, reals, degrees, i, j, old)
        out[k] += by_partners(sizes, reals, words, found, i, j, old)


@lean_jit
def count(state: Workspace, out: Array) -> None:
    """The first ``out.size`` statistics. Equal histograms give equal sums, to the last bit.

    It overwrites the sums of ``weigh``.
    """
    sizes, _, words, degrees, reals, _, found = state
    nodes, inward = sizes[NODES], sizes[INWARD]
    for kind in range(ENDS):
        if uses(sizes, kind):
            reals[kind, :] = 0.0
    reals[WORK, : sizes[TERM_COUNT]] = 0.0
    for i in range(nodes):
        sent, received = degrees[i], degrees[inward + i] if inward else 0
        if uses(sizes, DEGREE):
            reals[DEGREE, _AT(min(sent + received, nodes))] += 1
        if uses(sizes, OUT):
            reals[OUT, _AT(sent)] += 1
        if uses(sizes, IN):
            reals[IN, _AT(received)] += 1
        if sent:
            _count_ties(sizes, reals, words, found, i)
    reals[TRIPLES, 0] /= 1 if inward else 3
    reals[TRIPLES, 1] /= 3
    for place in range(sizes[TERM_COUNT]):
        kind, row, number = listed(sizes, place)
        total = reals[WORK, number]
        if kind == ENDS:
            for i in range(nodes):
                total += degrees[i] * reals[row, i]
                total += degrees[inward + i] * reals[row + 1, i] if inward else 0.0
        elif kind < ENDS:
            for k in range(3 if kind == TRIPLES else min(nodes, 2 * degrees[-1]) + 1):
                if reals[kind, k]:
                    total += reals[kind, k] * reals[row, k]
        if number < out.size:
            out[number] = total


@hot_jit
def _count_ties(sizes: Array, reals: Array, words: Array, found: Array, i: int) -> None:
    """Add node i's ties and two-paths to the histograms and the totals."""
    inward = sizes[INWARD]
    for k in range(common(words, i, i, found)):
        j: Any = np.int64(found[k])
        if uses(sizes, PATHS):
            mark(words, j)
        if not inward and j < i:
            continue
        for place in range(sizes[LOOKED_UP]):
            kind, row, number = listed(sizes, place)
            reals[WORK, _AT(number)] += _pair_value(reals, kind, row, i, j, inward > 0)
        paths = shared(words, i, inward + j)
        if uses(sizes, PARTNERS):
            reals[PARTNERS, _AT(paths)] += 1
        if uses(sizes, TRIPLES):
            reals[TRIPLES, 0] += paths
            if inward:
                reals[TRIPLES, 1] += shared(words, j, inward + i)
                reals[TRIPLES, 2] += is_set(words, j, i) / 2
    j = take_mark(words, -1 if inward else i)
    while j < sizes[NODES]:
        if j != i:
            reals[PATHS, _AT(shared(words, i, inward + j))] += 1
        j = take_mark(words, j)
