"""A run at one moment, copied out for the live view."""

from dataclasses import dataclass
from functools import cached_property
from typing import NamedTuple

import numpy as np

from wl_explorer.core.compiled.workspace import Array
from wl_explorer.core.problem import Problem
from wl_explorer.methods.common.chain import live_draws
from wl_explorer.methods.common.run import Progress
from wl_explorer.methods.wang_landau import loop
from wl_explorer.methods.wang_landau.estimate import Estimate
from wl_explorer.methods.wang_landau.run import WangLandauRun
from wl_explorer.methods.wang_landau.settings import Settings

_MOST_PREVIEWED = 8_000  # samples behind the picture of log Z while it is still being learnt
_SLACKS = 0.02, 0.2  # the growth of a stage that renews that picture: for a scalar θ, and a vector


class Move(NamedTuple):
    """One step of θ."""

    start: Array
    proposed: Array
    log_z_change: float
    log_ratio: float
    accepted: bool


class LastIteration(NamedTuple):
    """What the iteration that has just been made did."""

    previous: int  # the particle at which X moved
    chances: Array
    gamma: float
    move: Move | None


@dataclass(frozen=True, eq=False)
class Snapshot:
    """Everything in it belongs to one iteration under one set of settings."""

    problem: Problem
    settings: Settings
    h: float
    iteration: int
    progress: Progress
    stage_starts: tuple[int, ...]
    sampling: bool
    kept_z: bool  # the run began on other data
    left_behind: bool  # and the verdict found that its particles do not cover these
    converged: bool | None  # None before the verdict
    trouble: tuple[str, ...]  # the verdict's faults, or before it any hints
    particles: Array
    current: int
    c: Array
    visits: Array  # in this stage
    flat_visits: Array | None  # in the last
    state: Array
    statistics: Array
    estimate: Estimate | None
    chain: Array  # rows of (step, parameters), burn-in included
    acceptance_rate: float | None
    mcse: Array | None
    latent_average: Array | None
    rough_draws: Array | None
    last: LastIteration | None  # None until the run has stepped since it began, or was loaded

    @property
    def just_flat(self) -> bool:
        """Whether the last iteration ended a stage."""
        return self.flat_visits is not None and self.iteration == self.stage_starts[-1]

    @property
    def climbing(self) -> bool:
        """Whether c started at zero, and has had no flat histogram yet."""
        return self.settings.start == "zero" and len(self.stage_starts) == 1

    @cached_property
    def draws(self) -> Array:
        """The draws after the burn-in or, while that lasts, its later half."""
        return live_draws(self.chain, self.settings.burn_in)

    @cached_property
    def shown_draws(self) -> Array:
        """The same, but until the verdict thinned, and renewed only as they grow by a hundredth."""
        if self.converged is not None:
            return self.draws
        count = len(self.draws)
        whole = count - count % (1 << (count // 128).bit_length())
        return self.draws[: whole : 1 << (count // 5000).bit_length()]


def take_snapshot(run: WangLandauRun, kept_z: bool) -> Snapshot:
    """Copy a run's state. This draws no random number and changes nothing that follows."""
    walker, theta = run.walker, run.theta
    estimate = None
    if run.faults is not None:
        estimate = run.estimate() if run.iteration else None
    elif theta:  # the estimate that θ is being fed
        estimate = theta.estimate
    elif run.iteration:
        size = len(run.problem.names)
        estimate = run.preview(_MOST_PREVIEWED // min(size, 2), _SLACKS[size > 1])
    trouble = run.faults
    if trouble is None and estimate and not theta and estimate.gap:
        trouble = [str(estimate.gap)]
    no_draws = np.zeros((0, 1 + len(run.problem.all_names)))
    return Snapshot(
        problem=run.problem,
        settings=run.settings,
        h=run.h,
        iteration=run.iteration,
        progress=run.progress(),
        stage_starts=tuple(run.stage_starts),
        sampling=theta is not None,
        kept_z=kept_z,
        left_behind=run.left_behind,
        converged=None if run.faults is None else not run.faults,
        trouble=tuple(trouble or ()),
        particles=walker.particles,
        current=int(walker.current[0]),
        c=walker.c.copy(),
        visits=walker.visits.copy(),
        flat_visits=run.flat_visits,
        state=run.problem.draw(walker.state),
        statistics=walker.statistics.copy(),
        estimate=estimate,
        chain=theta.state.draws.rows.copy() if theta else no_draws,
        acceptance_rate=theta.acceptance_rate if theta else None,
        mcse=run.precision.mcse if run.precision else None,
        latent_average=theta.latent_average() if theta else None,
        rough_draws=run.rough_draws,
        last=_last_iteration(run),
    )


def _last_iteration(run: WangLandauRun) -> LastIteration | None:
    notes, move = run.walker.notes, None
    if not notes[loop.GAMMA]:
        return None
    if run.theta and notes[loop.THETA_MOVED_AT] == run.iteration:
        walk, accepted = run.theta.state.walk, bool(notes[loop.WAS_ACCEPTED])
        here, left = walk.theta.copy(), walk.proposed.copy()
        ends = (left, here) if accepted else (here, left)
        move = Move(*ends, notes[loop.LOG_Z_CHANGE], notes[loop.LOG_RATIO], accepted)
    chances = run.walker.chances.copy()
    return LastIteration(int(notes[loop.PREVIOUS]), chances, notes[loop.GAMMA], move)
