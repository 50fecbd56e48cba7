"""Pairs whose tie was not observed. They are latent variables, redrawn given the rest and θ.

Their workspace has them at the end of ``sizes``, followed by their number and the number of steps
made. The totals of their chances are in further rows of ``reals``.
"""

import math
from collections.abc import Callable
from typing import Any

import numpy as np

from wl_explorer.core.compiled.jit import lean_jit
from wl_explorer.core.compiled.workspace import Array, Workspace
from wl_explorer.core.problem import Latent
from wl_explorer.families.network.changes import by_ends, by_partners, count, weigh
from wl_explorer.families.network.graph import MOST_TIES, is_set, toggle


def unseen_ties(
    new_state: Callable[[np.random.Generator], Workspace],
    unseen: Array,
    exact: Any,
) -> Latent:
    """``exact`` is the log of the sum of weights over them, where that is known."""

    def with_room(rng: np.random.Generator) -> Workspace:
        state = new_state(rng)
        more = np.zeros((-(-len(unseen) // state.reals.shape[1]), state.reals.shape[1]))
        sizes = np.concatenate([state.sizes, unseen.ravel(), [len(unseen), 0]])
        return state._replace(sizes=sizes, reals=np.vstack([state.reals, more]))

    def totals(state: Workspace) -> tuple[Array, int]:
        return state.reals.ravel()[-len(unseen) :].copy(), int(state.sizes[-1])

    def set_totals(state: Workspace, values: Array, steps: int) -> None:
        state.reals.ravel()[-len(unseen) :], state.sizes[-1] = values, steps

    return Latent((), redraw_unseen, with_room, totals, set_totals, exact=exact)


@lean_jit
def redraw_unseen(state: Workspace, theta: Array, rng: np.random.Generator, out: Array) -> None:
    """A Gibbs sweep over the unseen pairs alone."""
    sizes, _, words, degrees, reals, _, found = state
    weigh(state, theta)
    pairs = sizes[-2]
    for k in range(pairs):
        at = sizes.size - 2 - 2 * (pairs - k)
        i, j = sizes[at], sizes[at + 1]
        old = is_set(words, i, j)
        log_odds = by_ends(sizes, reals, degrees, i, j, old)
        log_odds += by_partners(sizes, reals, words, found, i, j, old)
        chance = 1 / (1 + math.exp(-log_odds))
        row, column = divmod(reals.size - pairs + k, reals.shape[1])
        reals[row, column] += chance
        if (rng.random() < chance) != old and (old or degrees[-1] <= sizes[MOST_TIES]):
            toggle(sizes, words, degrees, i, j, 1 - 2 * old)
    sizes[-1] += 1
    count(state, out)
