"""Algorithm 2.1: the four steps of one iteration, for any model.

The walker (X, I) moves over states and particles with weights exp(E(x, θ⁽ⁱ⁾) − c(i)). It spends
equal time at every particle exactly when c(i) = log Z(θ⁽ⁱ⁾) up to a constant, so raising c wherever
the walker is drives c to log Z. Its samples then give Z(θ) between the particles too, and that
estimate stands in for the true Z in an ordinary Metropolis chain for θ.
"""

from typing import NamedTuple

import numpy as np

from wl_explorer.core.compiled.energy import at_each_point
from wl_explorer.core.compiled.jit import inner_jit, jit
from wl_explorer.core.compiled.vector_math import softmax
from wl_explorer.core.compiled.workspace import Array, Kernel, Workspace
from wl_explorer.core.problem import Problem
from wl_explorer.methods.common.chain import ChainState, end_step
from wl_explorer.methods.common.random_walk import decide, propose, tilt
from wl_explorer.methods.common.record import Record, append, new_record
from wl_explorer.methods.common.terms import Terms, log_z_at, new_scratch
from wl_explorer.methods.wang_landau.scout import SHARE, scout

FINAL_GAMMA = 0.001  # the paper's ε₁
LARGEST_KEPT_GAMMA = 0.01  # samples drawn under a larger γ are biased by the adaptation
FLATNESS = 0.2  # the paper's ε₂
FEWEST_VISITS = 20  # to each particle on average, before a histogram can count as flat
PREVIOUS, GAMMA, THETA_MOVED_AT, LOG_Z_CHANGE, LOG_RATIO, WAS_ACCEPTED = NOTES = range(6)


class Walker(NamedTuple):
    """The chain (X, I, c), and what it has seen."""

    state: Workspace  # X
    statistics: Array  # S(X)
    current: Array  # I, as its one entry
    c: Array
    particles: Array  # a row each
    visits: Array  # in this stage
    samples: Record  # of I and S(X)
    chances: Array  # of drawing each particle, at the last iteration
    notes: Array  # more on that iteration, for the live view


def new_walker(
    problem: Problem, particles: Array, c: Array, current: int, room: int, rng: np.random.Generator
) -> Walker:
    """A walker that starts at the data, with room for so many samples."""
    return Walker(
        state=problem.new_state(rng),
        statistics=problem.observed.copy(),
        current=np.array([current]),
        c=c,
        particles=particles,
        visits=np.zeros(len(c), np.int64),
        samples=new_record(1 + len(problem.observed), room),
        chances=np.zeros(len(c)),
        notes=np.zeros(len(NOTES)),
    )


class Schedule(NamedTuple):
    """What stays fixed through one call of ``iterate``."""

    start: int  # iterations made so far
    stop: int
    gamma: float  # while learning
    learned_at: int  # the iteration at which γ reached ε₁, or −1
    sweeps: int
    thin: int
    rao_blackwell: bool


@jit
def iterate(
    sweep: Kernel,
    latent_step: Kernel,
    walker: Walker,
    chain: ChainState,
    terms: Terms,
    sketch: Terms,
    schedule: Schedule,
    rng: np.random.Generator,
) -> tuple[int, bool]:
    """Iterate to ``schedule.stop`` or a flat histogram. Return where it ended, and if flat."""
    state, statistics, current, c, particles, visits, samples, chances, notes = walker
    columns = particles.T.copy()
    learning, scratch = schedule.learned_at < 0, new_scratch(terms)

    for n in range(schedule.start + 1, schedule.stop + 1):
        # 1. Move X with a kernel that leaves the current particle's distribution invariant.
        for _ in range(schedule.sweeps):
            sweep(state, particles[current[0]], rng, statistics)

        # 2. Draw the particle I with probability proportional to exp(E(X, θ⁽ⁱ⁾) − c(i)).
        at_each_point(terms.energy, chances, particles, columns, statistics)
        for i in range(c.size):
            chances[i] -= c[i]
        softmax(chances)
        notes[PREVIOUS] = current[0]
        current[0] = _draw(chances, rng.random())
        visits[current[0]] += 1
        append(samples, n, current, statistics)

        # 3. Raise c: every component by its chance of being drawn, or only the one that was.
        gamma = schedule.gamma if learning else FINAL_GAMMA / (n - schedule.learned_at) ** 0.7
        notes[GAMMA] = gamma
        if schedule.rao_blackwell:
            for i in range(c.size):
                c[i] += gamma * chances[i]
        else:
            c[current[0]] += gamma

        # 4. Once c is learnt, move θ by Metropolis, with the estimate of Z in place of Z.
        if not learning and n % schedule.thin == 0:
            notes[THETA_MOVED_AT] = n
            _move_theta(chain, terms, sketch, scratch, notes, rng)
            end_step(chain, latent_step, rng)

        if learning and is_flat(visits):
            return n, True
    return schedule.stop, False


@jit
def move_theta_only(
    latent_step: Kernel,
    chain: ChainState,
    terms: Terms,
    sketch: Terms,
    notes: Array,
    schedule: Schedule,
    rng: np.random.Generator,
) -> None:
    """Step 4 alone, for a Z that has been learnt already."""
    scratch = new_scratch(terms)
    for _ in range(schedule.stop // schedule.thin - schedule.start // schedule.thin):
        _move_theta(chain, terms, sketch, scratch, notes, rng)
        end_step(chain, latent_step, rng)


@inner_jit
def _move_theta(
    chain: ChainState,
    terms: Terms,
    sketch: Terms,
    scratch: Array,
    notes: Array,
    rng: np.random.Generator,
) -> None:
    walk, log_z = chain.walk, 0.0
    if sketch.log_weights.size and rng.random() < SHARE:
        log_ratio = scout(walk, chain.observed, sketch, scratch, rng)
    else:
        log_ratio = propose(walk, rng)
    if log_ratio > -np.inf:
        log_z = log_z_at(terms, walk.proposed, scratch)
        log_ratio += tilt(walk, chain.observed, walk.theta) - log_z + chain.carried[0]
    notes[LOG_Z_CHANGE], notes[LOG_RATIO] = log_z - chain.carried[0], log_ratio
    notes[WAS_ACCEPTED] = accepted = decide(walk, log_ratio, rng)
    if accepted:
        chain.carried[0] = log_z


@inner_jit
def is_flat(visits: Array) -> bool:
    """Algorithm 2.2's test: every particle's share of the visits is within ε₂/d of 1/d."""
    total, least, most = 0, visits[0], visits[0]
    for i in range(visits.size):
        total, least, most = total + visits[i], min(least, visits[i]), max(most, visits[i])
    even = total / visits.size
    return even >= FEWEST_VISITS and max(most - even, even - least) <= FLATNESS * even


@inner_jit
def _draw(chances: Array, uniform: float) -> int:
    for i in range(chances.size - 1):
        uniform -= chances[i]
        if uniform < 0.0:
            return i
    return chances.size - 1
