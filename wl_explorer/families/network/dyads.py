"""Exact sums for models in which each pair of nodes is independent of the others.

A pair has two states or, where mutual ties count, four. Z is a product over the pairs, and so is
the sum over the unseen ties that the likelihood has for its numerator.
"""

from typing import NamedTuple

import numpy as np
from scipy.special import logsumexp, softmax

from wl_explorer.core.compiled.workspace import Array
from wl_explorer.core.errors import InputError
from wl_explorer.core.exact.maximum import Local, newton
from wl_explorer.core.one_core import one_core
from wl_explorer.core.problem import Anchor
from wl_explorer.families.network.statistics import (
    ENDS,
    TRIPLES,
    Design,
    Term,
    class_pairs,
    ignores_other_ties,
    lone_change,
    node_classes,
)
from wl_explorer.families.network.tallies import tally

MOST_KINDS_OF_PAIR = 2000  # past which a posterior by quadrature takes minutes
_CELLS = 2**19  # of a table of points by terms of a sum, worked on at a time
_ARCS = np.array([[0, 0], [1, 0], [0, 1], [1, 1]])  # in each state: i → j, and j → i


class Product(NamedTuple):
    """log of exp(θ · fixed) Π (Σ over a kind of pair's states of exp(θ · S + offset))^count."""

    states: Array  # by kind of pair, state and statistic
    offsets: Array
    counts: Array
    fixed: Array

    @one_core()
    def __call__(self, points: Array) -> Array:
        values = []
        for block in np.array_split(points, len(points) * self.offsets.size // _CELLS + 1):
            logs = block @ self.states.transpose(1, 2, 0) + self.offsets.T[:, None]
            top = logs.max(axis=0)
            values.append((top + np.log(np.exp(logs - top).sum(axis=0))) @ self.counts)
        return np.concatenate(values) + points @ self.fixed

    def local(self, theta: Array) -> Local:
        """Its value and gradient at one θ, and minus its Hessian."""
        logs = self.states @ theta + self.offsets
        chances = softmax(logs, axis=1)
        means = np.einsum("ks,ksp->kp", chances, self.states)
        centred = (self.states - means[:, None]).reshape(-1, len(theta))
        spread = centred.T * (chances * self.counts[:, None]).ravel() @ centred
        value = self.counts @ logsumexp(logs, axis=1) + theta @ self.fixed
        return Local(value, self.counts @ means + self.fixed, -spread)


def all_graphs(design: Design) -> Product | None:
    """log Z, if the pairs are independent and of few enough kinds."""
    if not all(ignores_other_ties(term) or _is_mutual(term) for term in design.terms):
        return None
    width = len(design.terms) * (4 if design.has(TRIPLES) else 2)
    kinds, counts = np.zeros((0, width)), np.zeros(0)
    for i, j, more in class_pairs(node_classes(design), design.directed and design.independent):
        for some in np.array_split(np.arange(len(i)), len(i) * width // _CELLS + 1):
            states = _states(design, i[some], j[some]).reshape(-1, width)
            kinds, counts = tally(np.vstack([kinds, states]), np.append(counts, more[some]))
            if len(kinds) > MOST_KINDS_OF_PAIR:
                return None
    by_state = kinds.reshape(len(kinds), -1, len(design.terms))
    return Product(*_without_pinned(design, by_state), counts, np.zeros(design.size))


def as_seen(design: Design, adjacency: Array, unseen: Array, observed: Array) -> Product:
    """The same sum, over the graphs that agree with all that was seen."""
    ends = unseen if design.independent else np.unique(np.sort(unseen, axis=1), axis=0)
    i, j = ends.T.astype(np.int64)
    states = _states(design, i, j)
    hidden = np.isin([i * design.nodes + j, j * design.nodes + i], unseen @ [design.nodes, 1]).T
    arcs = np.column_stack([adjacency[i, j], adjacency[j, i] & (not design.independent)])
    possible = ((arcs[:, None] == _ARCS) | hidden[:, None]).all(axis=2)[:, : states.shape[1]]
    states, offsets = _without_pinned(design, states)
    fixed = observed - states[np.arange(len(i)), arcs @ [1, 2]].sum(axis=0)
    table = np.dstack([states, np.where(possible, offsets, -np.inf)])
    kinds, counts = tally(table.reshape(len(i), table.shape[1] * table.shape[2]), np.ones(len(i)))
    kinds = kinds.reshape(-1, *table.shape[1:])
    return Product(kinds[:, :, :-1], kinds[:, :, -1], counts, fixed)


def log_likelihood(seen: Product, whole: Product, theta: Array) -> Local:
    """The first sum less the second, at one θ."""
    return seen.local(theta).plus(whole.local(theta), -1)


def anchor(
    design: Design, adjacency: Array, unseen: Array, observed: Array, easy: Array, near: Array
) -> Anchor:
    """The best model of independent pairs among the terms, or the whole if it is one already."""
    terms, pinned = design.terms[: design.size], design.terms[design.size :]
    simple = [k for k, term in enumerate(terms) if ignores_other_ties(term) or _is_mutual(term)]
    for kept in simple, np.flatnonzero(easy).tolist():
        nothing = Term(ENDS, np.zeros((2, design.nodes)))
        part = design._replace(
            terms=[*(t if k in kept else nothing for k, t in enumerate(terms)), *pinned]
        )
        if whole := all_graphs(part):
            break
    else:
        raise InputError("This model has too many kinds of pair for its Z to be known anywhere.")
    free = np.isin(range(design.size), kept)
    seen = as_seen(part, adjacency, unseen, observed * free)

    def local(theta: Array) -> Local:
        """With a slight pull toward the easy θ, so that there is always a maximum."""
        value, slope, information = log_likelihood(seen, whole, theta)
        pull = 1e-3 * (easy - theta)
        return Local(
            value + pull @ (theta - easy) / 2, slope + pull, information + 1e-3 * np.eye(len(easy))
        )

    found = None if free.all() else newton(local, easy)
    theta = near if free.all() else (found.theta if found else easy) * free
    return Anchor(theta, whole(theta[None])[0], seen(theta[None])[0])


def _is_mutual(term: Term) -> bool:
    return term.kind == TRIPLES and not term.values[:2].any()


def _states(design: Design, i: Array, j: Array) -> Array:
    forth, back = (
        np.transpose([lone_change(term, *ends, design.directed) for term in design.terms])
        for ends in ((i, j), (j, i))
    )
    both = forth + back + [*map(_is_mutual, design.terms)]
    return np.stack([0 * forth, forth, back, both][: 2 if design.independent else 4], axis=1)


def _without_pinned(design: Design, states: Array) -> tuple[Array, Array]:
    """The free statistics, and offsets that rule out the states that a pinned term forbids."""
    offsets = states[:, :, design.size :] @ np.array(design.weights)
    return states[:, :, : design.size], np.where(offsets < offsets.max(axis=1)[:, None], -np.inf, 0)
