"""Algorithm 2.2: one run, from the placing of the particles to the verdict.

γ is halved at each flat histogram until it reaches ε₁. Then it decays as ε₁/n^0.7 and θ starts to
move. Whatever happens between calls of the compiled loop happens at an iteration that the run
itself chose, never at the end of a caller's chunk, so chunking cannot change a draw.
"""

import math

import numpy as np

from wl_explorer.kernels.jit import call_with_kernels
from wl_explorer.kernels.workspace import Array, kernel_type, stay
from wl_explorer.methods.budget import Budget
from wl_explorer.methods.record import CAPACITY, forget_until, new_record
from wl_explorer.methods.wang_landau import verdict
from wl_explorer.methods.wang_landau.estimate import Estimate
from wl_explorer.methods.wang_landau.estimators import Floor
from wl_explorer.methods.wang_landau.loop import FINAL_GAMMA, Schedule, Walker, iterate
from wl_explorer.methods.wang_landau.particles import place
from wl_explorer.methods.wang_landau.pilot import Pilot
from wl_explorer.methods.wang_landau.precision import Precision, measure
from wl_explorer.methods.wang_landau.samples import Samples
from wl_explorer.methods.wang_landau.settings import Settings
from wl_explorer.methods.wang_landau.theta_phase import ThetaPhase, idle_chain
from wl_explorer.models.base import Problem
from wl_explorer.seeds import stream

_LARGEST_KEPT_GAMMA = 0.01  # samples drawn under a larger γ are biased by the adaptation
_MOST_EXTRA_DRAWS = 8  # times the number asked for, in pursuit of the precision


class Run:
    """The state of one run."""

    def __init__(self, problem: Problem, settings: Settings) -> None:
        self.problem, self.settings = problem, settings
        self.pilot = Pilot(problem, stream(settings.seed, "pilot"))
        self.placement = place(settings.particles, settings.d, self.pilot)
        self.rng = stream(settings.seed, "sampler")
        points, size = self.placement.points, len(problem.names)
        c = np.zeros(len(points))
        if settings.start == "pilot":
            c = self.pilot.log_z(points, self.placement.whitener)
        self.walker = Walker(
            state=problem.new_state(self.rng),
            statistics=problem.observed.copy(),
            current=np.array([np.argmax(points @ self.pilot.observed - c)]),
            c=c,
            particles=points,
            visits=np.zeros(len(points), np.int64),
            # A scalar statistic has few distinct values, so more samples cost θ's chain nothing.
            samples=new_record(1 + size, 2 * CAPACITY if size == 1 else CAPACITY),
        )
        self.iteration = self.sweeps = 0
        self.budget = Budget(problem, settings.max_iterations)
        self.stage_starts = [0]
        self.stages = max(1, math.ceil(math.log2(settings.gamma0 / FINAL_GAMMA)))
        self.floor: Floor | None = None
        self.theta: ThetaPhase | None = None
        self.rough_draws: Array | None = None  # a pilot's, to show what the particles missed
        self.precision: Precision | None = None  # at the verdict
        self.faults: list[str] | None = None  # None until the verdict, and empty if converged
        self._idle_chain = idle_chain(problem)
        self._estimate: tuple[int, Estimate] | None = None
        if self.placement.degenerate and problem.traps:
            self.faults = [verdict.degenerate(problem.traps)]

    @property
    def sweeps_per_iteration(self) -> int:
        """One while c is still rough, when more would be wasted."""
        return self.settings.final_sweeps if self.gamma <= _LARGEST_KEPT_GAMMA else 1

    @property
    def iteration_cost(self) -> int:
        """Nominal nanoseconds for the next iteration."""
        cost = self.problem.sweep_cost * self.sweeps_per_iteration
        cost += (3 + len(self.problem.names)) * len(self.walker.c)
        if self.theta:
            latent = 2 * self.problem.sweep_cost if self.problem.latent else 0.0
            cost += (2 * self.theta.chain.terms.log_weights.size + latent) / self.settings.thin
        return round(cost)

    @property
    def h(self) -> float:
        """The bandwidth, by default scaled to the particles' spacing."""
        return self.settings.h or self.placement.spacing / math.sqrt(len(self.problem.names))

    @property
    def stage(self) -> str:
        """The learning stage and its γ, in words."""
        return f"stage {len(self.stage_starts)} of {self.stages}, γ = {self.gamma:.3g}"

    @property
    def gamma(self) -> float:
        """This stage's step size. After the last stage the loop works out the decay itself."""
        return self.settings.gamma0 / 2 ** (len(self.stage_starts) - 1)

    def estimate(self) -> Estimate:
        """log Z from all the samples now in hand."""
        if self._estimate is None or self._estimate[0] != self.iteration:
            samples = Samples.of(self.walker.samples.rows, self.walker.particles, self.walker.c)
            h = self.h if self.settings.estimator == "kernel" else None
            estimate = Estimate(self.problem.names, samples, self.placement.whitener, h, self.floor)
            self._estimate = self.iteration, estimate
        return self._estimate[1]

    def advance(self, iterations: int) -> int:
        """Make up to this many iterations. Return how many were made."""
        start, latent = self.iteration, self.problem.latent
        while self.faults is None and self.iteration < start + iterations:
            cost = self.iteration_cost
            stop = min(start + iterations, self.iteration + self.budget.iterations_left(cost))
            if self.theta:
                stop = min(stop, self.theta.next_event(self.iteration))
            schedule = Schedule(
                self.iteration,
                stop,
                float(self.gamma),
                self.stage_starts[-1] if self.theta else -1,
                self.sweeps_per_iteration,
                self.settings.thin,
                self.settings.update == "rao-blackwell",
            )
            kernels = self.problem.sweep, latent.step if latent else stay
            chain = self.theta.chain if self.theta else self._idle_chain
            self.iteration, flat = call_with_kernels(
                iterate, kernel_type(), *kernels, self.walker, chain, schedule, self.rng
            )
            self.sweeps += (self.iteration - schedule.start) * schedule.sweeps
            self.budget.spend(self.iteration - schedule.start, cost)
            if flat:
                self._end_stage()
            elif self.theta:
                self.theta.attend(self.iteration, self.estimate)
                if self.theta.steps == self.theta.target:
                    self._review(self.theta)
            if self.faults is None and self.budget.exhausted:
                self._give_up()
        return self.iteration - start

    def re_estimate(self, settings: Settings) -> None:
        """Change h or the estimator. The samples stay; θ's draws, from the old Z, do not."""
        matters = "kernel" in (settings.estimator, self.settings.estimator)
        self.settings, self._estimate = settings, None
        if self.theta and matters:
            self._start_theta()
            self._reopen()

    def extend(self) -> None:
        """Go on past the verdict, for as many draws again or another budget of learning."""
        if self.faults is not None and not self.placement.degenerate:
            if self.theta:
                self.theta.target = max(self.theta.target, 2 * self.theta.steps)
            self._reopen()

    def measure(self) -> Precision | None:
        """The precision of the draws kept so far, if there are any."""
        if self.precision or not self.theta or not len(draws := self.theta.kept_draws()):
            return self.precision
        first = self.walker.samples.rows[0, 0]
        early_share = (self.theta.burnt_in_at - first) / (self.iteration - first)
        return measure(draws, self.estimate(), early_share)

    def _reopen(self) -> None:
        self.faults = self.precision = None
        self.budget = Budget(self.problem, self.settings.max_iterations)

    def _end_stage(self) -> None:
        # The stage just ended is kept for now whatever its γ, so the live estimate has samples.
        if 2 * self.gamma > _LARGEST_KEPT_GAMMA:
            forget_until(self.walker.samples, self.stage_starts[-1])
        self.stage_starts.append(self.iteration)
        self.walker.visits[:] = 0
        if len(self.stage_starts) > self.stages:
            if self.problem.traps:
                self.floor = self.pilot.floor(self.problem.traps, self._best_particle())
            self._start_theta()

    def _best_particle(self) -> Array:
        points = self.walker.particles
        return points[np.argmax(points @ self.pilot.observed - self.walker.c)]

    def _start_theta(self) -> None:
        self._estimate = None
        start, scale = self._best_particle(), self.placement.spacing
        self.theta = ThetaPhase(self.pilot, self.settings, start, scale, self.estimate(), self.rng)

    def _review(self, theta: ThetaPhase) -> None:
        """With the draws in hand, give the verdict, unless more of them would improve it."""
        precision, goal = self.measure(), self.settings.precision
        most = self.settings.burn_in + _MOST_EXTRA_DRAWS * self.settings.draws
        if precision and goal and theta.steps < most and precision.uncovered < 0.1:
            shortfall = max(
                (precision.in_sds(precision.noise) / goal) ** 2,
                precision.uncovered / verdict.MOST_UNCOVERED,
            )
            if shortfall > 1:
                theta.target = min(int(theta.steps * min(1.2 * shortfall, 2.5)) + 1, most)
                return
        self._conclude(precision)

    def _conclude(self, precision: Precision | None) -> None:
        assert precision is not None
        piloted = self.settings.particles == "pilot"
        self.precision = precision
        self.faults = verdict.sampling_faults(precision, self.estimate(), self.placement, piloted)
        self._look_for_the_posterior()

    def _give_up(self) -> None:
        settings = self.settings
        if self.theta and self.theta.steps >= settings.burn_in + settings.draws:
            self._conclude(self.measure())
        elif self.theta:
            self.precision, self.faults = self.measure(), [verdict.out_of_budget(self.iteration)]
        else:
            samples, piloted = self.estimate().samples, settings.particles == "pilot"
            self.faults = verdict.never_flat(
                self.stage, self.walker.visits, samples, self.iteration, settings.gamma0, piloted
            )
            self._look_for_the_posterior()

    def _look_for_the_posterior(self) -> None:
        """In several dimensions the usual cause of failure is that no particle is near it."""
        if self.faults and self.settings.particles != "pilot" and len(self.problem.names) > 1:
            self.rough_draws = self.pilot.draws()
            self.faults[:0] = verdict.particles_miss(self.placement, self.rough_draws)
