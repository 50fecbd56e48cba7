"""A graph of any size in a workspace, and the work on its bits.

``words`` holds each node's neighbours as a bit set. A row's first word says which blocks of 128
bits have any set, so that a sparse row is quick to read. A directed graph has three such rows for
each node: its ties out, in, and either way. The last row is working space.

``integers`` holds the out-degrees, the in-degrees, and the number of ties. ``sizes`` and ``reals``
hold the model, at the places named below, and ``noise`` is room for a list of nodes.
"""

from typing import Any

import numpy as np
from scipy.special import logit

from wl_explorer.core.compiled.instructions import count_ones, lowest_one
from wl_explorer.core.compiled.jit import hot_jit, lean_jit
from wl_explorer.core.compiled.lanes import new_lanes
from wl_explorer.core.compiled.workspace import Array, Workspace
from wl_explorer.families.network.statistics import ENDS, GAP, KINDS, MATCH, Design, Term

# In sizes: the first rows of the ties in, and either way; a bit for each kind of term that is
# used; and then a list of (kind, row in reals, number) for each term, those after ENDS first.
NODES, INWARD, EITHER, USED, TERM_COUNT, LOOKED_UP, MOST_TIES, USUAL_DEGREE, LIST = range(9)
# In reals: a row for each kind, whose tables are summed with their weights; then these.
RECEIVER, PARTNER_STEPS, WEIGHTS, WORK, _TABLES = range(len(KINDS), len(KINDS) + 5)
ONE = np.uint64(1)
FEW_NODES = 64  # up to which even the complete graph is quick to sweep
_VISITS_FOR_EACH_TIE = 20


def new_graph(
    design: Design, like: Array | None, ties: Array, rng: np.random.Generator
) -> Workspace:
    """A workspace that starts at ``ties``, and is tuned to graphs ``like`` those, if any."""
    nodes, directed, terms, weights = design
    tables = [_rows(term, directed) for term in terms]
    rows = _TABLES + np.cumsum([0, *map(len, tables)])
    reals = np.zeros((rows[-1], max(nodes, len(terms)) + 3))
    for row, table in zip(rows, tables, strict=False):
        reals[row : row + len(table), : table.shape[1]] = table
        reals[row : row + len(table), table.shape[1] :] = table[:, -1:]
    reals[WEIGHTS, design.size : len(terms)] = weights
    usual = 0 if like is None else len(like)
    share = _VISITS_FOR_EACH_TIE * (usual + nodes) / design.pairs
    reals[WEIGHTS, -1] = np.inf if like is None or design.independent else logit(min(share, 1))
    listed = sorted(((t.kind, rows[k], k) for k, t in enumerate(terms)), key=lambda t: t[0] <= ENDS)
    head = [nodes, nodes * directed, 2 * nodes * directed, sum({1 << term.kind for term in terms})]
    head += [len(terms), sum(term.kind > ENDS for term in terms), most_ties(design, like)]
    head.append(min(4 * usual // nodes + 1, nodes - 1))
    state = Workspace(
        sizes=np.array([*head, *np.ravel(listed)], np.int64),
        words=np.zeros(((1 + 2 * directed) * nodes + 1, 1 + 2 * -(-nodes // 128)), np.uint64),
        integers=np.zeros(2 * nodes + 1, np.int32),
        reals=reals,
        lanes=new_lanes(rng),
        noise=np.zeros(nodes, np.uint32),
    )
    ties = np.array(ties, np.int64).reshape(-1, 2)
    if ((ties < 0) | (ties >= nodes) | (ties == ties[:, ::-1])).any():
        raise ValueError("a tie does not join two of the nodes")
    _add_ties(state, ties)
    return state


def most_ties(design: Design, like: Array | None) -> int:
    """A large graph with more ties than this has run away, and its sweeps stop."""
    if design.nodes <= FEW_NODES or (design.independent and like is not None):
        return design.pairs
    return 100_000 if like is None else 5 * (len(like) + design.nodes)


def _rows(term: Term, directed: bool) -> Array:
    """A term's table. One that is looked up starts with each node's least and greatest value."""
    kind, values = term
    if kind <= ENDS:
        return np.atleast_2d(values)
    if kind == MATCH:
        most = np.isfinite(values[0]) | (np.isfinite(values[1]) & (not directed))
    elif kind == GAP:
        most = np.maximum(values[0] - values[0].min(), values[0].max() - values[0]) ** values[1]
    else:
        return np.vstack([values.min(axis=1), values.max(axis=1), values])
    return np.vstack([np.zeros(len(most)), most, values])


def ties_in(state: Workspace) -> Array:
    """The workspace's graph, as ``statistics.ties_of`` lists it."""
    ties = np.zeros((state.integers[-1], 2), np.int32)
    _list_ties(state, ties)
    return ties


def has_run_away(state: Workspace) -> bool:
    """Whether the graph is so dense that its sweeps have stopped."""
    return bool(state.integers[-1] > state.sizes[MOST_TIES])


@lean_jit
def _add_ties(state: Workspace, ties: Array) -> None:
    for k in range(len(ties)):
        i, j = ties[k, 0], ties[k, 1]
        if not is_set(state.words, i, j):
            toggle(state.sizes, state.words, state.integers, i, j, 1)


@lean_jit
def _list_ties(state: Workspace, ties: Array) -> None:
    row = 0
    for i in range(state.sizes[NODES]):
        for k in range(common(state.words, i, i, state.noise)):
            if state.sizes[INWARD] or state.noise[k] > i:
                ties[row, 0], ties[row, 1] = i, state.noise[k]
                row += 1


@hot_jit
def is_set(words: Array, row: int, node: int) -> Any:
    """1 if a row holds the node, and otherwise 0."""
    return np.int64(words[np.uint64(row), np.uint64(1 + (node >> 6))] >> np.uint64(node & 63)) & 1


@hot_jit
def _flip(words: Array, row: int, node: int) -> None:
    at, first, block = np.uint64(row), np.uint64(1 + 2 * (node >> 7)), np.uint64(node >> 7)
    words[at, np.uint64(1 + (node >> 6))] ^= ONE << np.uint64(node & 63)
    occupied = np.uint64((words[at, first] | words[at, first + ONE]) != 0)
    words[at, 0] = (words[at, 0] & ~(ONE << block)) | (occupied << block)


@hot_jit
def toggle(sizes: Array, words: Array, integers: Array, i: int, j: int, change: int) -> None:
    """Add the tie from i to j if ``change`` is 1, or remove it if −1."""
    inward, either = sizes[INWARD], sizes[EITHER]
    _flip(words, i, j)
    _flip(words, inward + j, i)
    if inward and not is_set(words, j, i):
        _flip(words, either + i, j)
        _flip(words, either + j, i)
    integers[np.uint64(i)] += change
    integers[np.uint64(inward + j)] += change
    integers[-1] += change


@hot_jit
def shared(words: Array, first: int, second: int) -> int:
    """The number of nodes in both rows."""
    a, b, count = np.uint64(first), np.uint64(second), 0
    blocks = words[a, 0] & words[b, 0]
    while blocks:
        w = np.uint64(1 + 2 * lowest_one(blocks))
        count += count_ones(words[a, w] & words[b, w])
        count += count_ones(words[a, w + ONE] & words[b, w + ONE])
        blocks &= blocks - ONE
    return count


@hot_jit
def common(words: Array, first: int, second: int, found: Array) -> int:
    """List the nodes that are in both rows, in order. Return how many there are."""
    a, b, count = np.uint64(first), np.uint64(second), 0
    blocks = words[a, 0] & words[b, 0]
    while blocks:
        for half in range(2):
            w = 2 * lowest_one(blocks) + half
            bits = words[a, np.uint64(1 + w)] & words[b, np.uint64(1 + w)]
            while bits:
                found[np.uint64(count)] = 64 * w + lowest_one(bits)
                count, bits = count + 1, bits & (bits - ONE)
        blocks &= blocks - ONE
    return count


@hot_jit
def mark(words: Array, row: int) -> None:
    """Add a row's nodes to the working row."""
    at, marks = np.uint64(row), np.uint64(len(words) - 1)
    blocks = words[at, 0]
    words[marks, 0] |= blocks
    while blocks:
        w = np.uint64(1 + 2 * lowest_one(blocks))
        words[marks, w] |= words[at, w]
        words[marks, w + ONE] |= words[at, w + ONE]
        blocks &= blocks - ONE


@hot_jit
def take_mark(words: Array, after: int) -> int:
    """Unmark the working row up to its first node ``after`` this one, and return that node.

    With none left, it returns a number beyond every node.
    """
    marks = np.uint64(len(words) - 1)
    while words[marks, 0]:
        block = lowest_one(words[marks, 0])
        w = np.uint64(1 + 2 * block)
        w += np.uint64(words[marks, w] == 0)
        bits = words[marks, w]
        if not bits:
            words[marks, 0] &= words[marks, 0] - ONE
            continue
        words[marks, w] = bits & (bits - ONE)
        node = 64 * (np.int64(w) - 1) + lowest_one(bits)
        if node > after:
            return node
    return 1 << 30


@hot_jit
def clear_marks(words: Array) -> None:
    """Empty the working row."""
    marks = np.uint64(len(words) - 1)
    while words[marks, 0]:
        w = np.uint64(1 + 2 * lowest_one(words[marks, 0]))
        words[marks, w] = words[marks, w + ONE] = 0
        words[marks, 0] &= words[marks, 0] - ONE
