"""The Potts model's exact log Z: from the Ising model's for two colours, or by a transfer matrix.

Sites are added one at a time, row by row. A new site meets only the site before it and the one a
row before, so all that matters of the past is which of the last row's worth of sites are alike.
"""

from collections.abc import Callable
from functools import cache, lru_cache, partial

import numpy as np
from numpy.polynomial import Chebyshev
from scipy.sparse import csr_array

from wl_explorer.core.compiled.workspace import Array
from wl_explorer.core.turns import give_way
from wl_explorer.families.ising.exact import ising_log_z

_MOST_WORK = 1_500_000  # sites × patterns, which takes about a second for a whole curve
_DEGREE = 128  # of the polynomial that stands in when many θ are asked for


def potts_log_z(rows: int, cols: int, colours: int) -> Callable[[Array], Array] | None:
    """log Z at each row of θ, or None if the lattice is too wide for it to be worked out."""
    if colours == 2:
        pairs = 2 * rows * cols - rows - cols
        return lambda theta: np.array(
            [t * pairs / 2 + ising_log_z(rows, cols, t / 2) for t in theta[:, 0]]
        )
    width, length = sorted((rows, cols))
    if width > 16 or _pattern_count(width, colours) * rows * cols > _MOST_WORK:
        return None

    def log_z(theta: Array) -> Array:
        if len(theta) > 4 and theta.min() >= 0 and theta.max() <= 2:
            return _curve(width, length, colours)(theta[:, 0])
        return _transfer(width, length, colours, theta[:, 0])

    return log_z


@lru_cache(maxsize=16)
def _curve(width: int, length: int, colours: int) -> Chebyshev:
    return Chebyshev.interpolate(partial(_transfer, width, length, colours), _DEGREE, (0, 2))


def _transfer(width: int, length: int, colours: int, theta: Array) -> Array:
    steps, boost = _steps(width, colours), np.exp(theta)
    weights, log_z = np.zeros((steps[False, False].shape[0], len(theta))), np.zeros(len(theta))
    weights[0] = 1  # any pattern will do, since the first row looks at none above it
    for row in range(length):
        give_way()
        for column in range(width):
            by_likes = np.vstack([weights, weights * boost, weights * boost**2])
            weights = steps[row > 0, column > 0] @ by_likes
            total = weights.sum(axis=0)
            weights, log_z = weights / total, log_z + np.log(total)
    return log_z


@lru_cache(maxsize=4)
def _steps(width: int, colours: int) -> dict[tuple[bool, bool], csr_array]:
    """By whether a site has one above it and one to its left: the ways from each pattern to each
    next, in three blocks, for making no like pair, one and two."""
    patterns: list[tuple[int, ...]] = [(0,)]
    for _ in range(width - 1):
        patterns = [(*old, new) for old in patterns for new in range(min(max(old) + 2, colours))]
    places, moves = {pattern: k for k, pattern in enumerate(patterns)}, []
    for k, old in enumerate(patterns):
        used = max(old) + 1
        for new in range(min(used + 1, colours)):
            names: dict[int, int] = {}
            following = tuple(names.setdefault(each, len(names)) for each in (*old[1:], new))
            ways = colours - used if new == used else 1
            moves.append((places[following], k, ways, new == old[0], new == old[-1]))
    to, start, counts, like_above, like_left = np.array(moves).T
    return {
        (above, left): csr_array(
            (counts * 1.0, (to, start + len(patterns) * (above * like_above + left * like_left))),
            shape=(len(patterns), 3 * len(patterns)),
        )
        for above in (False, True)
        for left in (False, True)
    }


@cache
def _pattern_count(sites: int, colours: int, used: int = 0) -> int:
    if not sites:
        return 1
    another = _pattern_count(sites - 1, colours, used + 1) if used < colours else 0
    return used * _pattern_count(sites - 1, colours, used) + another
