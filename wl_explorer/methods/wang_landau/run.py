"""Algorithm 2.2: one run, from the placing of the particles to the verdict.

γ is halved at each flat histogram until it reaches ε₁. Then it decays as ε₁/n^0.7 and θ starts to
move. With the pooled estimator one flat histogram is enough: see gathering.py.

Whatever happens between calls of the compiled loop happens at an iteration that the run itself
chose, never at the end of a caller's chunk, so chunking cannot change a draw.
"""

import math
from dataclasses import replace
from typing import Any

import numpy as np
import pandas as pd

from wl_explorer.core.compiled.energy import LINEAR
from wl_explorer.core.compiled.jit import call_with_kernels
from wl_explorer.core.compiled.workspace import Array, copy_configuration, kernel_type
from wl_explorer.core.problem import Problem
from wl_explorer.methods.common.answer import Answer
from wl_explorer.methods.common.piloted import PilotedRun
from wl_explorer.methods.common.record import CAPACITY, forget_until
from wl_explorer.methods.common.result import posterior_fields
from wl_explorer.methods.common.run import Progress
from wl_explorer.methods.common.store import Store
from wl_explorer.methods.common.terms import log_z
from wl_explorer.methods.common.verdict import degenerate, hopeless, out_of_budget
from wl_explorer.methods.wang_landau import gathering, reuse, verdict
from wl_explorer.methods.wang_landau.estimate import Estimate
from wl_explorer.methods.wang_landau.estimators import Floor
from wl_explorer.methods.wang_landau.keeping import keep_run, saved_placement
from wl_explorer.methods.wang_landau.loop import (
    FINAL_GAMMA,
    LARGEST_KEPT_GAMMA,
    THETA_MOVED_AT,
    Schedule,
    iterate,
    move_theta_only,
    new_walker,
)
from wl_explorer.methods.wang_landau.particles import place
from wl_explorer.methods.wang_landau.precision import Precision, measure
from wl_explorer.methods.wang_landau.samples import Samples
from wl_explorer.methods.wang_landau.settings import Settings
from wl_explorer.methods.wang_landau.theta_phase import ThetaPhase, idle_chain

_WATCH = 4096  # iterations between looks at whether the walker has fallen into a trap


def _capacity(problem: Problem) -> int:
    """How many samples to keep. Each distinct value among them adds to the cost of a θ step."""
    width = len(problem.observed)
    if problem.energy != LINEAR:
        return int(np.clip(2**20 // width, CAPACITY // 32, CAPACITY // 4))
    return 2 * CAPACITY if width == 1 or width > 5 else CAPACITY


class WangLandauRun(PilotedRun):
    """The state of one run."""

    adopted = ("h", "estimator")

    def __init__(self, problem: Problem, settings: Settings, saved: Store | None = None) -> None:
        super().__init__(problem, settings)
        too_wide = verdict.too_many_dimensions(problem)
        if saved:
            self.placement = saved_placement(saved, problem, settings)
        else:
            self.placement = place(
                "prior" if too_wide else settings.particles, settings.d, self.pilot
            )
        points = self.placement.points
        c = np.zeros(len(points))
        if settings.start == "pilot" and not (saved or self.placement.degenerate or too_wide):
            c = self.pilot.log_z(points, self.placement.whitener, 45 if settings.is_quick else 240)
        likeliest = int(np.argmax(problem.log_numerator(points, self.pilot.observed) - c))
        self.walker = new_walker(problem, points, c, likeliest, _capacity(problem), self.rng)
        if (
            problem.is_noisy and settings.is_quick
        ):  # its start may be far from any particle's states
            copy_configuration(self.pilot.data, self.walker.state)
        self.walker_sweeps = 0
        self.stage_starts = [0]
        self.flat_visits: Array | None = None  # those that ended the last stage, to show
        self.flat_count = 0  # the number of stages, once they are over
        self.borrowed = self.frozen = False  # Z was learnt for other data; and the walker is still
        self.floor: Floor | None = None
        self.theta: ThetaPhase | None = None
        self.rough_draws: Array | None = None  # a pilot's, to show what the particles missed
        self.precision: Precision | None = None  # at the verdict
        self._idle_chain = idle_chain(problem)
        self._estimate: tuple[tuple[int, int], Estimate] | None = None
        self.faults = hopeless(problem, self.placement.degenerate) or too_wide

    def keep(self, store: Store) -> None:
        super().keep(store)
        keep_run(self, store)

    @property
    def sweeps(self) -> int:
        latent = self.theta.steps if self.theta and self.theta.latent else 0
        return self.pilot.sweeps + self.walker_sweeps + latent

    @property
    def stages(self) -> int:
        """The number of flat histograms before θ moves."""
        halvings = max(1, math.ceil(math.log2(self.settings.gamma0 / FINAL_GAMMA)))
        return self.flat_count or (len(self.stage_starts) if self.settings.is_quick else halvings)

    @property
    def goal(self) -> float | None:
        """The error to aim for. A borrowed Z was not made for this posterior, so gets slack."""
        precision = self.settings.precision
        return precision and precision * (reuse.SLACK if self.borrowed else 1)

    @property
    def is_resting(self) -> bool:
        """Whether θ waits while the walker gathers samples."""
        return bool(self.theta and self.iteration < self.theta.resting_until)

    @property
    def sweeps_per_iteration(self) -> int:
        """One while c is still rough, or where one forgets the state, when more would be wasted."""
        kept = self.theta or self.gamma <= LARGEST_KEPT_GAMMA
        return self.settings.final_sweeps if kept and not self.problem.independent else 1

    @property
    def iteration_cost(self) -> int:
        """Nominal nanoseconds for the next iteration."""
        cost = self.problem.sweep_cost * self.sweeps_per_iteration * (not self.frozen)
        cost += (3 + len(self.problem.names)) * len(self.walker.c)
        if self.theta and not self.is_resting:
            latent = 2 * self.problem.sweep_cost if self.problem.latent else 0.0
            cost += (2 * self.theta.estimate.terms.log_weights.size + latent) / self.settings.thin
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

    def estimate(self, most: int | None = None) -> Estimate:
        """log Z from all the samples now in hand, or from at most so many of them."""
        rows = self.walker.samples.rows
        moment = self.iteration, 1 << (len(rows) // most).bit_length() if most else 1
        if self._estimate is None or self._estimate[0] != moment:
            walker, energy = self.walker, self.problem.energy
            samples = Samples.of(rows[:: moment[1]], walker.particles, walker.c, energy)
            self._estimate = moment, self.estimate_from(samples)
        return self._estimate[1]

    def preview(self, most: int, slack: float) -> Estimate:
        """The same for a picture. The last will do until the stage has grown by ``slack``."""
        if self._estimate:
            made, start = self._estimate[0][0], self.stage_starts[-1]
            if self.iteration - start < (1 + slack) * (made - start):
                return self._estimate[1]
        return self.estimate(most)

    def estimate_from(self, samples: Samples) -> Estimate:
        """log Z from these samples, by the chosen estimator."""
        h = self.h if self.settings.estimator == "kernel" else None
        return Estimate(self.problem.names, samples, self.placement.whitener, h, self.floor)

    def adopt(self, settings: Settings) -> bool:
        """Change h or the estimator. The samples stay; θ's draws, from the old Z, do not."""
        if not self.settings.same_samples(settings):
            return False
        matters = "kernel" in (settings.estimator, self.settings.estimator)
        self.settings, self._estimate = settings, None
        if self.theta and matters:
            if self.gamma > FINAL_GAMMA:
                self.pool_into_c()
            self.start_theta()
            self.reopen()
        return True

    def take_over(self, problem: Problem, settings: Settings) -> bool:
        """Z does not depend on the data. Unless the particles do, only θ's chain starts again."""
        if not (
            self.problem.has_the_z_of(problem)
            and np.array_equal(self.problem.prior, problem.prior)
            and self.iteration
            and (self.settings.particles != "pilot" or self.borrowed)
            and self.settings.same_samples(settings)
        ):
            return False
        reuse.move_to(self, problem)
        self.reopen()
        return True

    def extend(self) -> None:
        """Go on past the verdict, for as many draws again or another budget of learning."""
        if not (self.placement.degenerate or verdict.too_many_dimensions(self.problem)):
            if self.theta:
                self.frozen = False
                self.theta.double()
            self.reopen()

    def answer(self) -> Answer | None:
        return self.theta.answer() if self.theta else None

    def findings(self) -> dict[str, Any]:
        precision, fields = self.measure(), posterior_fields(self.problem, None, None, None)
        if self.theta:
            fields = self.theta.findings(precision and precision.ess, precision and precision.mcse)
        particles = pd.DataFrame(self.walker.particles.copy(), columns=list(self.problem.names))
        return fields | {"log_z": self.estimate(), "particles": particles}

    def measure(self) -> Precision | None:
        """The precision of the draws kept so far, if there are any."""
        if self.precision or not self.theta or not len(draws := self.theta.kept_draws()):
            return self.precision
        early_share = float(np.mean(self.walker.samples.rows[:, 0] <= self.theta.burnt_in_at))
        return measure(draws, self.estimate(), early_share)

    def notices(self) -> list[str]:
        return [reuse.NOTICE] * self.borrowed

    def _advance_toward(self, stop: int) -> None:
        theta, traps, resting = self.theta, self.problem.traps, self.is_resting
        stop = min(stop, (self.iteration // _WATCH + 1) * _WATCH) if traps else stop
        schedule = Schedule(
            self.iteration,
            min(stop, theta.next_event(self.iteration)) if theta else stop,
            float(self.gamma),
            self.stage_starts[-1] if theta else -1,
            self.sweeps_per_iteration,
            2**62 if resting else self.settings.thin,
            self.settings.update == "rao-blackwell",
        )
        kernels = self.problem.sweep, self.problem.latent_step
        chain = (theta.state, theta.estimate.terms, theta.sketch) if theta else self._idle_chain
        if self.frozen:
            arguments = *chain, self.walker.notes, schedule, self.rng
            call_with_kernels(move_theta_only, kernel_type(), kernels[1], *arguments)
            self.iteration, flat = schedule.stop, False
        else:
            self.iteration, flat = call_with_kernels(
                iterate, kernel_type(), *kernels, self.walker, *chain, schedule, self.rng
            )
            self.walker_sweeps += (self.iteration - schedule.start) * schedule.sweeps
        if traps and not self.iteration % _WATCH and traps.has_fallen(self.walker.state):
            self.faults = [degenerate(traps)]
        elif flat:
            self._end_stage()
        elif theta and resting:
            if not self.is_resting:
                gathering.end_leg(self, theta)
        elif theta and not self.iteration % theta.thin:
            theta.attend(self.iteration, self.gathered, self.estimate)
            if theta.steps == theta.target:
                self._review(theta)
            elif theta.steps == theta.burn_in:
                gathering.plan_leg(self, theta)

    @property
    def gathered(self) -> int:
        """The iterations that the samples in hand span."""
        first, last = self.walker.samples.rows[[0, -1], 0]
        return int(last - first + 1)

    def forget_until(self, iteration: int) -> None:
        """Drop the samples up to this iteration."""
        forget_until(self.walker.samples, iteration)
        self._estimate = None

    def pool_into_c(self) -> None:
        """Set c to the pooled estimate, which is the better."""
        values = log_z(self.estimate().pooled.terms, self.walker.particles)
        self.walker.c[:] = values - values.mean() + self.walker.c.mean()
        self._estimate = None

    def _under_way(self) -> Progress:
        """Learning counts as half of the work."""
        if self.is_resting:
            return Progress(
                0.4, f"Learning Z(θ): pooling {len(self.walker.samples.rows):,} samples"
            )
        if self.theta:
            return Progress((1 + self.theta.steps / self.theta.target) / 2, self.theta.status)
        learnt = (len(self.stage_starts) - 1) / self.stages
        return Progress(learnt / 2, f"Learning Z(θ): {self.stage}")

    def reopen(self) -> None:
        super().reopen()
        self.precision = None

    def _end_stage(self) -> None:
        # The stage just ended is kept for now whatever its γ, so the live estimate has samples.
        if 2 * self.gamma > LARGEST_KEPT_GAMMA:
            self.forget_until(self.stage_starts[-1])
        last = len(self.stage_starts) >= self.stages
        self.stage_starts.append(self.iteration)
        self.flat_visits = self.walker.visits.copy()
        self.walker.visits[:] = 0
        if last:
            self.flat_count = len(self.stage_starts) - 1
            if self.settings.is_quick:
                self.pool_into_c()
            if traps := self.problem.traps:
                best = self._best_particle()
                known = self.pilot.true_log_z(best)
                self.floor = Floor(traps.statistics, traps.log_counts, best, known)
            self.start_theta()

    def _best_particle(self) -> Array:
        points = self.walker.particles
        return points[
            np.argmax(self.problem.log_numerator(points, self.pilot.observed) - self.walker.c)
        ]

    def start_theta(self) -> None:
        """Begin θ's chain, or begin it again."""
        self._estimate, self.walker.notes[THETA_MOVED_AT] = None, 0
        self.theta = self.new_theta(self.estimate())
        if (self.gamma > FINAL_GAMMA or self.borrowed) and not self.frozen:
            self.theta.resting_until = max(gathering.first_leg_end(self), self.iteration + 1)

    def new_theta(self, estimate: Estimate) -> ThetaPhase:
        """A chain for θ that starts at the likeliest particle."""
        start = self._best_particle().clip(self.problem.lower, self.problem.upper)
        scale = self.placement.spacing
        return ThetaPhase(self.pilot, self.settings, start, scale, estimate, self.rng)

    def _review(self, theta: ThetaPhase) -> None:
        """With the draws in hand, give the verdict, unless more of them would improve it."""
        precision, goal = self.measure(), self.goal
        if precision and goal and self.frozen and precision.uncovered < 0.1:
            if reuse.needs_samples(precision, goal):
                self.frozen = False
                return self.start_theta()
            goal = math.hypot(goal, precision.in_sds(precision.log_z_error))
        if precision and goal and precision.uncovered < 0.1:
            shortfall = max(
                (precision.in_sds(precision.noise) / goal) ** 2,
                precision.uncovered / verdict.MOST_UNCOVERED,
            )
            if theta.lengthen(shortfall):
                return
        self._conclude(precision)

    def _conclude(self, precision: Precision | None) -> None:
        assert precision is not None
        self.precision = precision
        self.faults = verdict.sampling_faults(
            precision, self.estimate(), self.placement, replace(self.settings, precision=self.goal)
        )
        if self.left_behind:
            self.faults = [reuse.left_behind(precision)]
        self._look_for_the_posterior()

    @property
    def left_behind(self) -> bool:
        """Whether the verdict found that a borrowed Z does not cover the posterior."""
        uncovered = self.precision.uncovered if self.precision and self.borrowed else 0
        return uncovered > verdict.MOST_UNCOVERED

    def _give_up(self) -> None:
        settings = self.settings
        if self.theta and self.theta.steps >= settings.burn_in + settings.draws:
            self._conclude(self.measure())
        elif self.theta:
            self.precision, self.faults = self.measure(), [out_of_budget(self.iteration)]
        else:
            samples, piloted = self.estimate().samples, settings.particles == "pilot"
            self.faults = verdict.never_flat(
                self.stage, self.walker.visits, samples, self.iteration, settings.gamma0, piloted
            )
            self._look_for_the_posterior()

    def _look_for_the_posterior(self) -> None:
        """In several dimensions the usual cause of failure is that no particle is near it."""
        unpiloted = self.settings.particles != "pilot" and not self.borrowed
        if self.faults and unpiloted and len(self.problem.names) > 1:
            if self.rough_draws is None:
                self.rough_draws = self.pilot.draws()
            self.faults[:0] = verdict.particles_miss(self.placement, self.rough_draws)
