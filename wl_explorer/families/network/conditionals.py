"""Each pair's change statistics given the rest of the data, which pseudo-likelihood needs.

Most pairs of a large graph are neither tied nor near, and their changes follow from the two nodes'
attributes and degrees. Such pairs are counted by class, or sampled if the classes are too many.
"""

import numpy as np
from scipy.sparse import coo_array

from wl_explorer.core.compiled.workspace import Array
from wl_explorer.core.problem import Conditionals
from wl_explorer.core.seeds import stream
from wl_explorer.families.network.changes import log_odds_of
from wl_explorer.families.network.graph import new_graph
from wl_explorer.families.network.statistics import (
    BY_NODE,
    PARTNERS,
    PATHS,
    TRIPLES,
    Design,
    all_pairs,
    class_pairs,
    ignores_other_ties,
    lone_change,
    node_classes,
)
from wl_explorer.families.network.tallies import tally

_FEW_PAIRS = 20_000
_MOST_CELLS = 2**22


def changes(design: Design, ties: Array, ends: Array) -> Array:
    """What the tie between each row of ``ends`` adds to each statistic."""
    free = design._replace(weights=())
    state = new_graph(free, None, ties, np.random.default_rng(0))
    found, ends = np.zeros((len(design.terms), len(ends))), np.array(ends, np.int64, order="C")
    for theta, row in zip(np.eye(len(found)), found, strict=True):
        log_odds_of(state, theta, ends, row)
    return found.T


def conditionals(design: Design, ties: Array, unseen: Array) -> Conditionals:
    """For the seen pairs that no pinned term decides. The unseen ones count as having no tie."""
    nodes, directed, most = design.nodes, design.directed, _MOST_CELLS // len(design.terms)

    def keys(ends: Array) -> Array:
        ends = ends if directed else np.sort(ends, axis=1)[:, ::-1]
        return ends[:, 0].astype(np.int64) * nodes + ends[:, 1]

    def rows(chosen: Array, weight: float = 1.0) -> list[Array]:
        ends = np.column_stack(np.divmod(chosen, nodes))
        tied = np.isin(chosen, keys(ties))
        return [changes(design, ties, ends), tied, np.full(len(chosen), weight)]

    classes, degrees = _classes(design, ties)
    by_class = design.pairs > _FEW_PAIRS and not design.has(PATHS) and len(classes[0]) ** 2 <= most
    near = _near(design, ties, most) if design.pairs > _FEW_PAIRS else None
    close = np.unique(keys(np.vstack([ties, unseen, *([] if near is None else [near])])))
    parts, sampled = [rows(np.setdiff1d(close, keys(unseen)))], False
    if by_class and near is not None:
        blocks = [*class_pairs(classes, directed), (*np.divmod(close, nodes), -np.ones(len(close)))]
        for i, j, counts in blocks:  # the last takes back the pairs that have been counted already
            alone = [lone_change(term, i, j, directed, degrees) for term in design.terms]
            parts.append([np.transpose(alone), np.zeros(len(i)), counts])
    elif design.pairs <= most:
        parts.append(rows(np.setdiff1d(keys(np.column_stack(all_pairs(nodes, directed))), close)))
    else:
        drawn = stream(0, "pairs").integers(nodes, size=(most // 2, 2))
        drawn = np.setdiff1d(keys(drawn[drawn[:, 0] != drawn[:, 1]]), close)
        parts.append(rows(drawn, (design.pairs - len(close)) / max(len(drawn), 1)))
        sampled = True
    added, tied, counts = (np.concatenate(column) for column in zip(*parts, strict=True))
    table, counts = tally(np.column_stack([added, tied]), counts)
    kept = (counts > 0) & ~table[:, design.size : -1].any(axis=1)
    return Conditionals(table[kept, : design.size], table[kept, -1] > 0, counts[kept], sampled)


def _classes(design: Design, ties: Array) -> tuple[tuple[Array, Array], Array]:
    """Of nodes that are alike in all that the terms ask, and every node's degrees."""
    degrees = np.array([np.bincount(ends, minlength=design.nodes) for ends in ties.T])
    degrees = degrees if design.directed else np.array([degrees.sum(axis=0)] * 2)
    matter = any(term.kind in BY_NODE and not ignores_other_ties(term) for term in design.terms)
    return node_classes(design, degrees * matter), degrees


def _near(design: Design, ties: Array, most: int) -> Array | None:
    """The pairs with a partner in common or a reverse tie, unless they are too many."""
    if not design.has(PARTNERS, PATHS, TRIPLES):
        return ties[:0]
    if min((np.bincount(ties.ravel()) ** 2).sum(), design.pairs) > 2 * most:
        return None
    ends = np.vstack([ties, ties[:, ::-1]])
    either = coo_array((np.ones(len(ends)), ends.T), shape=(design.nodes,) * 2).tocsr()
    found = np.column_stack((either @ either + either).nonzero())
    return found[found[:, 0] != found[:, 1]]
