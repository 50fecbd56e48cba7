"""A Gibbs sweep over every pair of nodes, in time that follows the ties.

A pair is near if its ends have a partner in common, or if the reverse tie is there. Those are few,
and each is redrawn. Any other pair has a small chance p of a tie, and is visited only with chance
q, by skipping ahead a geometric number of pairs. A visit adds the tie with chance min(1, p/q), and
a tie that is there goes with chance (1 − p) min(1, q/p). That leaves the model invariant for any q,
and is exactly a Gibbs update where q ≥ p. Each node's q is a bound on its p, where one is known.
"""

import math

import numpy as np

from wl_explorer.core.compiled.jit import hot_jit, lean_jit
from wl_explorer.core.compiled.workspace import Array, Workspace
from wl_explorer.families.network.changes import by_ends, by_partners, count, listed, uses, weigh
from wl_explorer.families.network.graph import (
    EITHER,
    INWARD,
    LOOKED_UP,
    MOST_TIES,
    NODES,
    RECEIVER,
    USUAL_DEGREE,
    WEIGHTS,
    clear_marks,
    common,
    is_set,
    mark,
    shared,
    take_mark,
    toggle,
)
from wl_explorer.families.network.statistics import (
    DEGREE,
    ENDS,
    IN,
    OUT,
    PARTNERS,
    PATHS,
    TRIPLES,
    Design,
)

_DENSE = -0.5  # the log odds of q past which every pair is visited


def sweep_cost(design: Design, ties: Array) -> float:
    """Nominal nanoseconds for a sweep of a graph like this one."""
    degrees, ways = np.bincount(ties.ravel()).astype(float), 1 + design.directed
    near = min(ways * (degrees @ degrees) / 2, design.pairs) * design.has(PARTNERS, PATHS, TRIPLES)
    visits = min(3 * len(ties) + near, design.pairs)
    each = 55 + 3 * len(design.terms) + design.has(PATHS) * 20 * len(ties) / design.nodes
    return 200 + 50 * design.nodes + each * float(visits) + 10 * design.has(PARTNERS) * float(near)


@lean_jit
def tie_sweep(state: Workspace, theta: Array, rng: np.random.Generator, out: Array) -> None:
    """Redraw the ties, unless the graph has run away."""
    sizes, reals = state.sizes, state.reals
    weigh(state, theta)
    usual = sizes[USUAL_DEGREE] + 1
    shared_part = _most(reals[RECEIVER], sizes[NODES]) + 2 * _most(reals[DEGREE], usual)
    shared_part += _most(reals[OUT], usual) + _most(reals[IN], usual)
    last, rate, log_q = np.nan, 0.0, 0.0
    for i in range(sizes[NODES]):
        if state.integers[-1] > sizes[MOST_TIES]:
            break
        bound = shared_part + reals[ENDS, i]
        for place in range(sizes[LOOKED_UP]):
            _, row, number = listed(sizes, place)
            weight = reals[WEIGHTS, number]
            bound += max(weight * reals[row, i], weight * reals[row + 1, i])
        bound = min(bound, reals[WEIGHTS, -1])
        if bound != last:
            last, rate = bound, math.log1p(math.exp(bound))
            log_q = 0.0 if bound > _DENSE else bound - rate
        _redraw_row(sizes, reals, state.words, state.integers, state.noise, i, rate, log_q, rng)
    count(state, out)


@hot_jit
def _most(values: Array, length: int) -> float:
    most = values[0]
    for k in range(length):
        most = values[k] if values[k] > most else most
    return most


@hot_jit
def _redraw_row(
    sizes: Array,
    reals: Array,
    words: Array,
    degrees: Array,
    found: Array,
    i: int,
    rate: float,
    log_q: float,
    rng: np.random.Generator,
) -> None:
    """Redraw node i's ties. The working row marks those, and every pair that may be near."""
    inward, either, end = sizes[INWARD], sizes[EITHER], sizes[NODES] if sizes[INWARD] else i
    skipping, has_paths = log_q < 0, uses(sizes, PATHS)
    triads = has_paths or uses(sizes, PARTNERS) or reals[TRIPLES, 0] != 0 or reals[TRIPLES, 1] != 0
    local, hit, marked = triads or uses(sizes, TRIPLES), 0, end
    if skipping:
        mark(words, either + i)
        for k in range(common(words, either + i, either + i, found) if triads else 0):
            mark(words, either + found[k])
        hit, marked = _skip(rate, rng), take_mark(words, -1)
    while min(hit, marked) < end:
        j = min(hit, marked)
        visited, near, old = j == hit, not skipping, 0
        if visited:
            hit += 1 + (_skip(rate, rng) if skipping else 0)
        if j == marked or not skipping:
            old = is_set(words, i, j)
        if j == marked:
            marked = take_mark(words, j)
            near = (triads and shared(words, either + i, either + j) > 0) or (
                local and inward > 0 and is_set(words, j, i) > 0
            )
        if j == i or not (visited or near or old):
            continue
        log_odds = by_ends(sizes, reals, degrees, i, j, old)
        if has_paths or (local and near):
            log_odds += by_partners(sizes, reals, words, found, i, j, old)
        if _flips(old, log_odds, 0.0 if near else log_q, rng):
            toggle(sizes, words, degrees, i, j, 1 - 2 * old)
            if skipping and triads and not old:  # j's partners are now near to i
                if marked < end:
                    words[-1, 0] |= np.uint64(1) << np.uint64(marked >> 7)
                    words[-1, 1 + (marked >> 6)] |= np.uint64(1) << np.uint64(marked & 63)
                mark(words, either + j)
                marked = take_mark(words, j)
    clear_marks(words)


@hot_jit
def _skip(rate: float, rng: np.random.Generator) -> int:
    """The number of pairs before the next that is visited."""
    return int(min(rng.standard_exponential() / (rate + 1e-300), 1e6))


@hot_jit
def _flips(old: int, log_odds: float, log_q: float, rng: np.random.Generator) -> bool:
    """Whether a visited pair changes. Most are settled without a logarithm."""
    log_uniform = -rng.standard_exponential()
    if old:  # (1 − p) min(1, q/p) = min(1 − p, q e^−log_odds)
        return log_uniform < log_q - log_odds and _below_chance(log_uniform, -log_odds)
    return _below_chance(log_uniform + log_q, log_odds)


@hot_jit
def _below_chance(log_uniform: float, log_odds: float) -> bool:
    if log_uniform >= log_odds:
        return False
    if log_odds > 0:
        return log_uniform < -math.log1p(math.exp(-log_odds))
    odds = math.exp(log_odds)
    return log_uniform < log_odds - odds or log_uniform < log_odds - math.log1p(odds)
