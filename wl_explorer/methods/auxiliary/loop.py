"""One Metropolis loop, and four ways to do without Z(θ) / Z(θ′).

With s the data's statistics and s′ those of a data set simulated at the proposal θ′, the log of
the acceptance ratio, apart from the prior's and the proposal's parts, is

    exchange   (θ′ − θ) · (s − s′)
    Møller     (θ′ − θ) · s − (θ′ − θ̂) · s′ + the same term as kept from the last acceptance
    ABC        0 if s′ is within the tolerance of s, and −∞ if not
    known Z    (θ′ − θ) · s − log Z(θ′) + log Z(θ), with nothing simulated

Where E is not linear, read E(s, θ′) − E(s, θ) for (θ′ − θ) · s.
"""

from typing import NamedTuple

import numpy as np

from wl_explorer.core.compiled.jit import inner_jit, jit
from wl_explorer.core.compiled.vector_math import whitened_distance
from wl_explorer.core.compiled.workspace import Array, Kernel, Workspace, copy_configuration
from wl_explorer.methods.common.chain import ChainState, end_step
from wl_explorer.methods.common.random_walk import Walk, decide, propose, tilt

EXCHANGE, MOLLER, ABC, KNOWN_Z = range(4)


class Rule(NamedTuple):
    """How a proposal is judged."""

    kind: int
    repeats: int  # of the kernel, from the data, to simulate one data set
    reference: Array = np.zeros(0)  # Møller's θ̂
    whitener: Array = np.zeros((0, 0))  # puts ABC's distances in standard deviations
    tolerance: float = 0.0
    log_z: Array = np.zeros(0)  # on an even grid over a scalar θ's prior


@jit
def iterate(
    simulate: Kernel,
    latent_step: Kernel,
    chain: ChainState,
    auxiliary: Workspace,
    simulated: Array,
    rule: Rule,
    steps: int,
    rng: np.random.Generator,
) -> None:
    """Make this many steps. ``simulated`` is room for the auxiliary state's statistics."""
    walk = chain.walk
    for _ in range(steps):
        carried, log_ratio = 0.0, propose(walk, rng)
        if log_ratio > -np.inf:
            copy_configuration(chain.data, auxiliary)
            for _ in range(rule.repeats):
                simulate(auxiliary, walk.proposed, rng, simulated)

            if rule.kind == EXCHANGE:
                log_ratio += tilt(walk, chain.observed, walk.theta) - tilt(
                    walk, simulated, walk.theta
                )
            elif rule.kind == ABC:
                if whitened_distance(rule.whitener, simulated, chain.observed) > rule.tolerance:
                    log_ratio = -np.inf
            else:
                if rule.kind == MOLLER:
                    carried = tilt(walk, simulated, rule.reference)
                else:
                    carried = look_up(rule.log_z, walk)
                log_ratio += tilt(walk, chain.observed, walk.theta) - carried + chain.carried[0]
        if decide(walk, log_ratio, rng):
            chain.carried[0] = carried
        end_step(chain, latent_step, rng)


@inner_jit
def look_up(table: Array, walk: Walk) -> float:
    """A table over the prior, interpolated at the proposal."""
    low, high = walk.prior.lower[0], walk.prior.upper[0]
    place = (walk.proposed[0] - low) / (high - low) * (table.size - 1)
    below = min(int(place), table.size - 2)
    return table[below] + (place - below) * (table[below + 1] - table[below])
