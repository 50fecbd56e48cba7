"""The data's side of the likelihood, where some of them were not seen.

E(x, θ) then gives way to log Σ exp E over all that the unseen part could be.
"""

from weakref import WeakKeyDictionary

import numpy as np
from scipy.special import logsumexp

from wl_explorer.core.compiled.repeat import repeat
from wl_explorer.core.compiled.workspace import Array
from wl_explorer.core.problem import Problem
from wl_explorer.core.seeds import stream
from wl_explorer.core.turns import give_way

_BATCH, _NANOSECONDS = 100, 4e8
_CHAINS: WeakKeyDictionary[Problem, tuple[bytes, Array]] = WeakKeyDictionary()


def completions(problem: Problem, particles: Array) -> Array:
    """Statistics of the data, with the unseen part drawn at the particles' centre: a row a draw."""
    latent, centre = problem.latent, particles.mean(axis=0)
    if latent is None:
        return problem.observed[None]
    kept = _CHAINS.get(problem)
    if kept is None or kept[0] != centre.tobytes():
        rng, batches = stream(0, "completions"), []
        state = latent.new_state(rng)
        for _ in range(int(np.clip(_NANOSECONDS / problem.sweep_cost / _BATCH, 3, 21))):
            give_way()
            batches.append(repeat(latent.step, state, centre, rng, _BATCH, len(centre)))
        kept = _CHAINS[problem] = centre.tobytes(), np.vstack(batches[1:])
    return kept[1]


def seen_energy(problem: Problem, particles: Array, points: Array) -> Array:
    """At each row of θ, up to a constant: exact, or else by reweighting the completions."""
    if problem.latent is None:
        return problem.energy_at(points)
    if problem.latent.exact:
        return problem.latent.exact(points)
    ways = points - particles.mean(axis=0)
    return logsumexp(ways @ completions(problem, particles).T, axis=1)
