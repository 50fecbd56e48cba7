"""One run of an auxiliary-variable sampler: a pilot, the chain, and the verdict."""

from typing import Any

import numpy as np

from wl_explorer.core.compiled.jit import call_with_kernels
from wl_explorer.core.compiled.workspace import Array, Kernel, kernel_type
from wl_explorer.core.problem import Problem
from wl_explorer.methods.auxiliary.loop import Rule, iterate
from wl_explorer.methods.common import verdict
from wl_explorer.methods.common.answer import Answer
from wl_explorer.methods.common.chain import Chain
from wl_explorer.methods.common.diagnostics import effective_sizes
from wl_explorer.methods.common.piloted import PilotedRun
from wl_explorer.methods.common.random_walk import (
    LEAP_SHARE,
    TARGET_ACCEPTANCE,
    give_spread,
    new_walk,
    with_leaps,
)
from wl_explorer.methods.common.run import Progress
from wl_explorer.methods.common.store import Store

_DRAWS_PER_COMPONENT = 5000


class AuxiliaryRun(PilotedRun):
    """A subclass supplies the rule. The proposals have the pilot's covariance."""

    acceptance = TARGET_ACCEPTANCE  # to steer toward. With 0, the length stays as it is.
    leap_share = LEAP_SHARE
    remedy = "Ask for more draws."

    def __init__(self, problem: Problem, settings: Any, saved: Store | None = None) -> None:
        super().__init__(problem, settings)
        size = len(problem.names)
        rough = self.rough = saved.array("rough", None, None, size) if saved else self.pilot.draws()
        self.centre = rough.mean(axis=0)
        walk = new_walk(self.centre, 1.0, problem.prior, problem.energy, True, self.acceptance)
        give_spread(walk, np.cov(rough.T), 1.7 / size**0.5)
        walk = with_leaps(walk, rough, self.leap_share)
        draws = settings.draws or _DRAWS_PER_COMPONENT * size
        self.chain = Chain(
            problem, walk, self.pilot.data, self.pilot.observed, draws, settings.burn_in, self.rng
        )
        self._auxiliary = problem.new_state(self.rng)
        self._degenerate = saved.flag("degenerate") if saved else self.pilot.mostly_trapped(rough)
        self.faults = verdict.hopeless(problem, self._degenerate)
        self.kernel: Kernel = problem.sweep
        self._kernel_cost = problem.sweep_cost
        self._series: Array | None = None
        if saved:
            self._keep_series(saved)
        self.rule = self._choose_rule()

    def keep(self, store: Store) -> None:
        super().keep(store)
        store.fill("rough", self.rough)
        store.flag("degenerate", self._degenerate)
        self._keep_series(store)
        self.pilot.keep(store.part("pilot"))
        self.chain.keep(store.part("chain"))
        store.state("auxiliary", self._auxiliary, self.problem)
        store.generator("rng", self.rng)
        if self.chain.steps != self.iteration:
            store.refuse("iteration")

    def _keep_series(self, store: Store) -> None:
        if store.flag("has_series", self._series is not None):
            self._series = store.array("series", self._series, None, len(self.problem.observed))

    @property
    def statistics(self) -> Array:
        """A long simulation at the posterior's centre, which shows their spread and memory."""
        if self._series is None:
            sweeps = int(np.clip(1e8 / self.problem.sweep_cost, 2000, 10_000))
            self._series = self.pilot.statistics(self.centre, sweeps)
        return self._series

    @property
    def iteration_cost(self) -> int:
        latent = 2 * self.problem.sweep_cost if self.problem.latent else 0.0
        return round(200 + self.rule.repeats * self._kernel_cost + latent)

    @property
    def sweeps(self) -> int:
        """A perfect sample counts as the number of sweeps that it nominally costs."""
        each = self.rule.repeats * round(self._kernel_cost / self.problem.sweep_cost)
        return self.pilot.sweeps + self.iteration * (each + bool(self.problem.latent))

    def extend(self) -> None:
        if not self._degenerate:
            self.chain.double()
            self.reopen()

    def answer(self) -> Answer | None:
        return self.chain.answer()

    def findings(self) -> dict[str, Any]:
        draws = self.chain.kept_draws()
        ess = effective_sizes(draws)
        sd = draws.std(axis=0, ddof=1) if len(draws) else 0.0
        return self.chain.findings(ess, sd / np.sqrt(ess))

    def _choose_rule(self) -> Rule:
        raise NotImplementedError

    def _sample_perfectly(self) -> None:
        assert self.problem.perfect
        self.kernel = self.problem.perfect.draw
        self._kernel_cost = self.problem.perfect.cost(self.centre)

    def _advance_toward(self, stop: int) -> None:
        chain = self.chain
        stop = min(stop, chain.burn_in if self.iteration < chain.burn_in else chain.target)
        kernels = self.kernel, self.problem.latent_step
        states = chain.state, self._auxiliary, self.problem.observed.copy()
        steps = stop - self.iteration
        call_with_kernels(iterate, kernel_type(), *kernels, *states, self.rule, steps, self.rng)
        self.iteration = stop
        if stop == chain.burn_in:
            chain.end_burn_in()
        if stop == chain.target:
            ess, goal = effective_sizes(chain.kept_draws()).min(), self.settings.precision
            if not (goal and chain.lengthen(max(1 / goal**2, verdict.LEAST_ESS) / ess)):
                enough = ess >= verdict.LEAST_ESS
                self.faults = [] if enough else [verdict.too_few_draws(ess, self.remedy)]

    def _give_up(self) -> None:
        ess = effective_sizes(self.chain.kept_draws()).min()
        reached = f"θ had an effective sample size of {verdict.LEAST_ESS} (it has {ess:.0f})"
        enough = ess >= verdict.LEAST_ESS
        self.faults = [] if enough else [verdict.out_of_budget(self.iteration, reached)]

    def _under_way(self) -> Progress:
        return Progress(self.iteration / self.chain.target, self.chain.status)
