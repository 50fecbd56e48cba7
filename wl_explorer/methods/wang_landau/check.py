"""A second opinion on log Z, for the page to draw where no exact answer is known.

It comes from a separate walker on the same particles, which starts near the answer and whose
samples are pooled. Separate chains at each particle do three times worse for the same work.
"""

import numpy as np

from wl_explorer.core.compiled.jit import call_with_kernels
from wl_explorer.core.compiled.workspace import Array, kernel_type, stay
from wl_explorer.core.problem import Problem
from wl_explorer.core.seeds import stream
from wl_explorer.core.turns import give_way
from wl_explorer.methods.common.pilot import Pilot
from wl_explorer.methods.common.record import forget_until
from wl_explorer.methods.common.terms import Terms
from wl_explorer.methods.wang_landau.estimators import Floor, pool
from wl_explorer.methods.wang_landau.loop import Schedule, iterate, new_walker
from wl_explorer.methods.wang_landau.overlap import find_gap
from wl_explorer.methods.wang_landau.samples import Samples
from wl_explorer.methods.wang_landau.theta_phase import idle_chain

_MOST_SWEEPS, _NANOSECONDS = 400_000, 3e9
_FEWEST_VISITS = 200  # to each particle on average
_STAGES = (0.3, 0.05), (0.03, 0.17), (0.003, 1.0)  # γ, and the share of the sweeps at its end


def second_opinion(problem: Problem, particles: Array) -> Terms | None:
    """None if it would take too long, or if the walker does not get round the particles."""
    sweeps = int(min(_MOST_SWEEPS, _NANOSECONDS / problem.sweep_cost))
    if sweeps < _FEWEST_VISITS * len(particles):
        return None
    rng, chain, made = stream(0, "check"), idle_chain(problem), 0
    # Across the posterior, log Z is within a few units of the data's E. A grid reaches far beyond.
    c = problem.energy_at(particles)
    if len(problem.names) == 1:
        c = Pilot(problem, rng).log_z(particles, np.eye(1))
    walker = new_walker(problem, particles, c, 0, 2**15, rng)
    for gamma, share in _STAGES:
        forget_until(walker.samples, made)
        while made < (end := int(share * sweeps)):
            give_way()
            walker.visits[:] = 0
            stop = min(end, made + 1 + int(5e6 / problem.sweep_cost))
            schedule = Schedule(made, stop, gamma, -1, 1, 1, True)
            arguments = problem.sweep, stay, walker, *chain, schedule, rng
            made = call_with_kernels(iterate, kernel_type(), *arguments)[0]
    samples = Samples.of(walker.samples.rows, particles, walker.c, problem.energy)
    uneven = samples.visits.min() < samples.visits.mean() / 3
    if uneven or find_gap(samples):
        return None
    terms = pool(samples).terms
    if traps := problem.traps:  # dense graphs, which the walker never meets
        centre = particles[np.argmax(problem.log_numerator(particles) - walker.c)]
        known = Pilot(problem, rng).true_log_z(centre)
        return Floor(traps.statistics, traps.log_counts, centre, known).under(terms)
    return terms
