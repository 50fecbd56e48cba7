"""A test of an auxiliary chain from a distant start.

A short chain that starts at the data never finds a distant mode, and so never learns that Z has
exploded there. If one that starts far away does not come back, there is such a mode.
"""

import itertools

import numpy as np

from wl_explorer.core.compiled.repeat import repeat
from wl_explorer.core.compiled.workspace import Array, Workspace, copy_configuration
from wl_explorer.core.problem import Problem
from wl_explorer.core.seeds import stream
from wl_explorer.core.turns import give_way

_DRAWS = 100, 500  # at first, and again if that leaves the answer in doubt
_CORNERS, _STARTS = 16, 3
_FAR = 5.0  # sds of a statistic
_LEAST_SHARE = 0.05  # of the draws. Fewer move the posterior by under a tenth of an sd.


def distant_notice(
    problem: Problem, data: Workspace, draws: Array, sweeps: int, seed: int
) -> list[str]:
    """The notice, if at enough draws a chain from afar stays far from one from the data."""
    rng = stream(seed, "distant")
    for count in _DRAWS:
        points = draws[np.linspace(0, len(draws) - 1, count).astype(int), : len(problem.names)]
        if problem.costly:  # a dense graph cannot be swept, but its weight is known
            traps = problem.traps
            share = float(np.mean([*map(traps.rules_out, points)])) if traps else 0.0
        else:
            share = _share_apart(problem, data, points, max(3 * sweeps, 120), rng)
        if not 0 < share < 2.5 * _LEAST_SHARE:
            break
    if share < _LEAST_SHARE:
        return []
    return [
        f"At {share:.0%} of the draws tried, an auxiliary chain from a distant start disagrees "
        "with one from the data. The model has a mode there that short chains never find, so "
        "this posterior may be far off. Use wang-landau."
    ]


def _share_apart(
    problem: Problem, data: Workspace, points: Array, sweeps: int, rng: np.random.Generator
) -> float:
    state = problem.new_state(rng)

    def late(start: Workspace, theta: Array, sweeps: int) -> Array:
        give_way()
        copy_configuration(start, state)
        return repeat(problem.sweep, state, theta, rng, sweeps, len(problem.observed))[
            sweeps // 2 :
        ]

    # The distant states are those that the corners of the prior lead to.
    corners = np.array([*itertools.product(*np.transpose(problem.prior.bulk()))])
    spread, found = late(data, points.mean(axis=0), 4 * sweeps).std(axis=0) + 1e-9, []
    for corner in rng.permutation(corners)[:_CORNERS]:
        place, start = late(data, corner, 30)[-1] / spread, problem.new_state(rng)
        copy_configuration(state, start)
        found.append((place, start))
    chosen, starts = [problem.observed / spread], []
    for _ in range(min(_STARTS, len(found))):
        place, start = max(found, key=lambda each: np.linalg.norm(each[0] - chosen, axis=1).min())
        chosen.append(place)
        starts.append(start)

    def apart(theta: Array) -> bool:
        near = late(data, theta, sweeps)
        far = (late(start, theta, sweeps) for start in starts)
        scale = np.maximum(near.std(axis=0), spread)
        return any(
            (abs(each.mean(axis=0) - near.mean(axis=0)) > _FAR * scale).any() for each in far
        )

    return float(np.mean([*map(apart, points)]))
