"""Sums over all pairs of nodes, made without a table of them."""

import numpy as np
from scipy.special import betaln

from wl_explorer.core.compiled.workspace import Array
from wl_explorer.core.distinct import distinct_rows
from wl_explorer.families.network.statistics import (
    BY_NODE,
    DEGREE,
    ENDS,
    PARTNERS,
    TRIPLES,
    Design,
    Term,
    class_pairs,
    lone_change,
    node_classes,
)


def tally(rows: Array, counts: Array) -> tuple[Array, Array]:
    """The distinct rows, each with the sum of its counts."""
    distinct, which = distinct_rows(rows + 0.0)  # which makes −0 and 0 the same
    return distinct, np.bincount(which, counts, len(distinct))


def signed_totals(design: Design, term: Term) -> Array:
    """Of a term that sums a value of each pair: the sum of the negative ones, and of the rest."""
    totals = np.zeros(2)
    for i, j, counts in class_pairs(node_classes(design._replace(terms=[term])), design.directed):
        values = lone_change(term, i, j, design.directed)
        totals += (values.clip(max=0) * counts).sum(), (values.clip(min=0) * counts).sum()
    return totals


def of_cliques(design: Design, term: Term, sizes: Array) -> Array:
    """A statistic of one clique among isolates, averaged over the choice of its members."""
    kind, values = term
    pairs, ways = sizes * (sizes - 1.0) / (1 if design.directed else 2), 1 + design.directed
    if kind in BY_NODE:
        degree = ((sizes - 1) * (ways if kind == DEGREE else 1)).clip(0, len(values) - 1)
        return sizes * values[degree] + (design.nodes - sizes) * values[0]
    if kind == TRIPLES:
        each = values[0] + values[1] / 3 if design.directed else values[0] / 3
        return pairs * (each * (sizes - 2) + values[2] / 2)
    if kind >= ENDS:
        return pairs * signed_totals(design, term).sum() / design.pairs
    return pairs * values[(sizes - 2).clip(0)]


def of_coin_tosses(design: Design, term: Term, chances: Array) -> Array:
    """A statistic's mean, if each pair is tied with one of these chances."""
    kind, values = term

    def binomial_mean(trials: int, chances: Array) -> Array:
        k, p = np.arange(trials + 1), chances[:, None]
        logs = k * np.log(p) + (trials - k) * np.log1p(-p) - betaln(k + 1, trials - k + 1)
        return np.exp(logs) / (trials + 1) @ values[k.clip(max=len(values) - 1)]

    if kind in BY_NODE:
        ways = 2 if kind == DEGREE and design.directed else 1
        return design.nodes * binomial_mean(ways * (design.nodes - 1), chances)
    complete = of_cliques(design, term, np.array([design.nodes]))
    if kind >= ENDS or kind == TRIPLES:
        return complete * chances ** (1 if kind >= ENDS else 2 if values[2] else 3)
    return (
        design.pairs
        * binomial_mean(design.nodes - 2, chances**2)
        * (chances if kind == PARTNERS else 1)
    )


def extremes(design: Design, term: Term, unseen: Array) -> Array:
    """The least and the most that a statistic can be. An unseen pair has no tie."""
    kind, values = term
    if kind >= ENDS:
        hidden = lone_change(term, unseen[:, 0], unseen[:, 1], design.directed)
        return signed_totals(design, term) - [hidden.clip(max=0).sum(), hidden.clip(min=0).sum()]
    if kind in BY_NODE:
        return design.nodes * np.array([values.min(), values.max()])
    return np.append(0.0, of_cliques(design, term, np.array([design.nodes])))
