"""Algorithm 2.2: one run, from the placing of the particles to the verdict.

γ is halved at each flat histogram until it reaches ε₁. Then it decays as ε₁/n^0.7 and θ starts to
move. With the pooled estimator one flat histogram is enough: see gathering.py. Whatever happens between calls of the compiled loop happens at an iteration that the run
itself chose, never at the end of a caller's chunk, so chunking cannot change a draw.
"""

import math
from typing import Any

import numpy as np
import pandas as pd

from wl_explorer.core.compiled.energy import LINEAR
from wl_explorer.core.compiled.jit import call_with_kernels
from wl_explorer.core.compiled.workspace import Array, kernel_type
from wl_explorer.core.problem import Problem
from wl_explorer.methods.common.answer import Answer
from wl_explorer.methods.common.pilot import Pilot
from wl_explorer.methods.common.piloted import PilotedRun
from wl_explorer.methods.common.record import CAPACITY, forget_until
from wl_explorer.methods.common.result import posterior_fields
from wl_explorer.methods.common.run import Progress
from wl_explorer.methods.common.store import Store
from wl_explorer.methods.common.terms import log_z
from wl_explorer.methods.common.verdict import degenerate, hopeless, out_of_budget
from wl_explorer.methods.wang_landau import gathering, verdict
from wl_explorer.methods.wang_landau.estimate import Estimate
from wl_explorer.methods.wang_landau.estimators import Floor
from wl_explorer.methods.wang_landau.keeping import keep_floor, keep_samples, keep_walker
from wl_explorer.methods.wang_landau.loop import (
    FINAL_GAMMA,
    THETA_MOVED_AT,
    Schedule,
    iterate,
    new_walker,
)
from wl_explorer.methods.wang_landau.particles import place, placed
from wl_explorer.methods.wang_landau.precision import Precision, measure
from wl_explorer.methods.wang_landau.samples import Samples
from wl_explorer.methods.wang_landau.settings import Settings
from wl_explorer.methods.wang_landau.theta_phase import ThetaPhase, idle_chain

_LARGEST_KEPT_GAMMA = 0.01  # samples drawn under a larger γ are biased by the adaptation
_WATCH = 4096  # iterations between looks at whether the walker has fallen into a trap


def _capacity(problem: Problem) -> int:
    """How many samples to keep. Each distinct value among them adds to the cost of a θ step."""
    width = len(problem.observed)
    if problem.energy != LINEAR:
        return int(np.clip(2**20 // width, CAPACITY // 32, CAPACITY // 4))
    return 2 * CAPACITY if width == 1 else CAPACITY


class WangLandauRun(PilotedRun):
    """The state of one run."""

    adopted = ("h", "estimator")

    def __init__(self, problem: Problem, settings: Settings, saved: Store | None = None) -> None:
        super().__init__(problem, settings)
        if saved:
            points = saved.array("particles", None, None, len(problem.names))
            inside = np.allclose(points, points.clip(problem.lower, problem.upper), 0, 1e-9)
            if not (inside and 2 <= len(points) <= settings.d):
                saved.refuse("particles")
            self.placement = placed(points, saved.flag("degenerate"))
        else:
            self.placement = place(settings.particles, settings.d, self.pilot)
        points = self.placement.points
        c = np.zeros(len(points))
        too_wide = verdict.too_many_dimensions(problem)
        if settings.start == "pilot" and not (saved or self.placement.degenerate or too_wide):
            c = self.pilot.log_z(points, self.placement.whitener, 45 if settings.is_quick else 240)
        likeliest = int(np.argmax(problem.log_numerator(points, self.pilot.observed) - c))
        self.walker = new_walker(problem, points, c, likeliest, _capacity(problem), self.rng)
        self._walker_sweeps = 0
        self.stage_starts = [0]
        self.flat_visits: Array | None = None  # those that ended the last stage, to show
        self._stages = 0  # that there were, once they are over
        self.floor: Floor | None = None
        self.theta: ThetaPhase | None = None
        self.rough_draws: Array | None = None  # a pilot's, to show what the particles missed
        self.precision: Precision | None = None  # at the verdict
        self._idle_chain = idle_chain(problem)
        self._estimate: tuple[tuple[int, int], Estimate] | None = None
        self.faults = hopeless(problem, self.placement.degenerate) or too_wide

    def keep(self, store: Store) -> None:
        super().keep(store)
        problem, size = self.problem, len(self.problem.names)
        store.fill("particles", self.placement.points)
        store.flag("degenerate", self.placement.degenerate)
        self.pilot.keep(store.part("pilot"))
        keep_walker(store.part("walker"), self.walker, problem)
        self._walker_sweeps = store.whole("walker/sweeps", self._walker_sweeps)
        starts = store.array("stage_starts", self.stage_starts, None, below=self.iteration + 1)
        self.stage_starts = [int(start) for start in starts]
        if store.flag("has_rough_draws", self.rough_draws is not None):
            self.rough_draws = store.array("rough_draws", self.rough_draws, None, size)
        has_chain = store.restoring and "chain/target" in store.entries
        self._stages = store.later(
            "stages", self._stages or has_chain * (len(starts) - 1), len(starts) - 1
        )
        if self._stages:
            if problem.traps:
                self.floor = keep_floor(store.part("floor"), self.floor, problem)
            fed = self.theta.estimate.samples if self.theta else None
            fed = keep_samples(store.part("fed"), fed, self.walker, problem)
            self.theta = self.theta or self._new_theta(self._estimate_from(fed))
            self.theta.keep(store.part("chain"))
        store.generator("rng", self.rng)
        if store.flag("measured", self.precision):
            self.precision = self.measure()

    @property
    def sweeps(self) -> int:
        latent = self.theta.steps if self.theta and self.theta.latent else 0
        return self.pilot.sweeps + self._walker_sweeps + latent

    @property
    def stages(self) -> int:
        """The number of flat histograms before θ moves."""
        halvings = max(1, math.ceil(math.log2(self.settings.gamma0 / FINAL_GAMMA)))
        return self._stages or (len(self.stage_starts) if self.settings.is_quick else halvings)

    @property
    def is_resting(self) -> bool:
        """Whether θ waits while the walker gathers samples."""
        return bool(self.theta and self.iteration < self.theta.resting_until)

    @property
    def sweeps_per_iteration(self) -> int:
        """One while c is still rough, when more would be wasted."""
        kept = self.theta or self.gamma <= _LARGEST_KEPT_GAMMA
        return self.settings.final_sweeps if kept else 1

    @property
    def iteration_cost(self) -> int:
        """Nominal nanoseconds for the next iteration."""
        cost = self.problem.sweep_cost * self.sweeps_per_iteration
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
            self._estimate = moment, self._estimate_from(samples)
        return self._estimate[1]

    def preview(self, most: int, slack: float) -> Estimate:
        """The same for a picture. The last will do until the stage has grown by ``slack``."""
        if self._estimate:
            made, start = self._estimate[0][0], self.stage_starts[-1]
            if self.iteration - start < (1 + slack) * (made - start):
                return self._estimate[1]
        return self.estimate(most)

    def _estimate_from(self, samples: Samples) -> Estimate:
        h = self.h if self.settings.estimator == "kernel" else None
        return Estimate(self.problem.names, samples, self.placement.whitener, h, self.floor)

    def adopt(self, settings: Settings) -> bool:
        """Change h or the estimator. The samples stay; θ's draws, from the old Z, do not."""
        if not self.settings.same_samples(settings):
            return False
        matters = "kernel" in (settings.estimator, self.settings.estimator)
        self.settings, self._estimate = settings, None
        if self.theta and matters:
            self._start_theta()
            self._reopen()
        return True

    def take_over(self, problem: Problem, settings: Settings) -> bool:
        """Z does not depend on the data. Unless the particles do, only θ's chain starts again."""
        old, pilot = self.problem, self.pilot
        same_z = old.z_key is not None and old.z_key == problem.z_key
        if not (
            same_z
            and np.array_equal(old.prior, problem.prior)
            and self.iteration
            and self.settings.particles != "pilot"
            and self.settings.same_samples(settings)
        ):
            return False
        self.problem, self.pilot, self.rough_draws = problem, Pilot(problem, pilot.rng), None
        self.pilot.sweeps = pilot.sweeps
        if self.precision:  # the verdict pooled the samples. c may be off where θ is now going.
            self.walker.c[:] = self.estimate().pooled.f + self.walker.c.mean()
        if self.theta:
            self._start_theta()
        self._reopen()
        return True

    def extend(self) -> None:
        """Go on past the verdict, for as many draws again or another budget of learning."""
        if not self.placement.degenerate:
            if self.theta:
                self.theta.double()
            self._reopen()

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
        first = self.walker.samples.rows[0, 0]
        early_share = (self.theta.burnt_in_at - first) / (self.iteration - first)
        return measure(draws, self.estimate(), early_share)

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
        chain = (theta.state, theta.estimate.terms) if theta else self._idle_chain
        self.iteration, flat = call_with_kernels(
            iterate, kernel_type(), *kernels, self.walker, *chain, schedule, self.rng
        )
        self._walker_sweeps += (self.iteration - schedule.start) * schedule.sweeps
        if traps and not self.iteration % _WATCH and traps.has_fallen(self.walker.state):
            self.faults = [degenerate(traps)]
        elif flat:
            self._end_stage()
        elif theta and resting:
            if not self.is_resting:
                self._end_leg(theta)
        elif theta and not self.iteration % theta.thin:
            theta.attend(self.iteration, self._gathered, self.estimate)
            if theta.steps == theta.target:
                self._review(theta)
            elif theta.steps == theta.burn_in:
                self._plan_leg(theta)

    @property
    def _gathered(self) -> int:
        return self.iteration - int(self.walker.samples.rows[0, 0]) + 1

    @property
    def _first_leg(self) -> int:
        return max(gathering.FIRST_VISITS * len(self.walker.c), self.stage_starts[1])

    def _end_leg(self, theta: ThetaPhase) -> None:
        if (
            self.walker.samples.rows[0, 0] <= self.stage_starts[-1]
            and self.gamma > _LARGEST_KEPT_GAMMA
        ):
            forget_until(self.walker.samples, self.stage_starts[-1])
            self._estimate = None
        self._pool_into_c()
        theta.feed(self.estimate(), self._gathered)
        theta.burnt_in_at = self.iteration
        self._plan_leg(theta)

    def _plan_leg(self, theta: ThetaPhase) -> None:
        goal, answer = self.settings.precision, theta.answer()
        if theta.resting_until and goal and answer and answer.draws is not None:
            more = gathering.next_leg(
                self.estimate(), answer.draws, goal, self._gathered, self._first_leg
            )
            theta.resting_until = self.iteration + more

    def _pool_into_c(self) -> None:
        values = log_z(self.estimate().pooled.terms, self.walker.particles)
        self.walker.c[:] = values - values.mean() + self.walker.c.mean()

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

    def _reopen(self) -> None:
        super()._reopen()
        self.precision = None

    def _end_stage(self) -> None:
        # The stage just ended is kept for now whatever its γ, so the live estimate has samples.
        if 2 * self.gamma > _LARGEST_KEPT_GAMMA:
            forget_until(self.walker.samples, self.stage_starts[-1])
        last = len(self.stage_starts) >= self.stages
        self.stage_starts.append(self.iteration)
        self.flat_visits = self.walker.visits.copy()
        self.walker.visits[:] = 0
        if last:
            self._stages = len(self.stage_starts) - 1
            if self.settings.is_quick:
                self._pool_into_c()
            if traps := self.problem.traps:
                best = self._best_particle()
                known = self.pilot.true_log_z(best)
                self.floor = Floor(traps.statistics, traps.log_counts, best, known)
            self._start_theta()

    def _best_particle(self) -> Array:
        points = self.walker.particles
        return points[
            np.argmax(self.problem.log_numerator(points, self.pilot.observed) - self.walker.c)
        ]

    def _start_theta(self) -> None:
        self._estimate, self.walker.notes[THETA_MOVED_AT] = None, 0
        self.theta = self._new_theta(self.estimate())
        if self.gamma > FINAL_GAMMA:  # the stages were cut short
            self.theta.resting_until = max(
                self.stage_starts[-1] + self._first_leg, self.iteration + 1
            )

    def _new_theta(self, estimate: Estimate) -> ThetaPhase:
        start, scale = self._best_particle(), self.placement.spacing
        return ThetaPhase(self.pilot, self.settings, start, scale, estimate, self.rng)

    def _review(self, theta: ThetaPhase) -> None:
        """With the draws in hand, give the verdict, unless more of them would improve it."""
        precision, goal = self.measure(), self.settings.precision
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
            precision, self.estimate(), self.placement, self.settings
        )
        self._look_for_the_posterior()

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
        if self.faults and self.settings.particles != "pilot" and len(self.problem.names) > 1:
            if self.rough_draws is None:
                self.rough_draws = self.pilot.draws()
            self.faults[:0] = verdict.particles_miss(self.placement, self.rough_draws)
