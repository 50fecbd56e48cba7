"""One run of an auxiliary-variable sampler: a pilot, the chain, and the verdict."""

from typing import Any

import numpy as np

from wl_explorer.kernels.jit import call_with_kernels
from wl_explorer.kernels.workspace import Kernel, kernel_type, stay
from wl_explorer.methods import verdict
from wl_explorer.methods.answer import Answer
from wl_explorer.methods.auxiliary.loop import Rule, iterate
from wl_explorer.methods.chain import Chain
from wl_explorer.methods.diagnostics import effective_sizes
from wl_explorer.methods.pilot import Pilot
from wl_explorer.methods.random_walk import TARGET_ACCEPTANCE, new_walk, unit_root, with_leaps
from wl_explorer.methods.run import Progress, Run
from wl_explorer.models.base import Problem
from wl_explorer.seeds import stream

_DRAWS_PER_COMPONENT = 5000


class AuxiliaryRun(Run):
    """A subclass supplies the rule. The proposals have the pilot's covariance."""

    acceptance = TARGET_ACCEPTANCE  # to steer toward. With 0, the length stays as it is.
    leap_share = 0.75
    remedy = "Ask for more draws."

    def __init__(self, problem: Problem, settings: Any) -> None:
        super().__init__(problem, settings)
        self.pilot = Pilot(problem, stream(settings.seed, "pilot"))
        self.rng = stream(settings.seed, "sampler")
        rough = self.rough = self.pilot.draws()
        size = len(problem.names)
        self.centre, covariance = rough.mean(axis=0), np.atleast_2d(np.cov(rough.T))
        shape = unit_root(covariance)
        scale = 1.7 / size**0.5 * max(covariance[0, 0], 1e-12) ** 0.5 / shape[0, 0]
        walk = new_walk(self.centre, scale, problem.lower, problem.upper, True, self.acceptance)
        walk.shape[:] = shape
        walk = with_leaps(walk, rough, self.leap_share)
        draws = settings.draws or _DRAWS_PER_COMPONENT * size
        self.chain = Chain(
            problem, walk, self.pilot.data, self.pilot.observed, draws, settings.burn_in, self.rng
        )
        self._auxiliary = problem.new_state(self.rng)
        self._degenerate = self.pilot.mostly_trapped(rough)
        if self._degenerate and problem.traps:
            self.faults = [verdict.degenerate(problem.traps)]
        self.kernel: Kernel = problem.sweep
        self._kernel_cost = problem.sweep_cost
        self.rule = self._choose_rule()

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
            self._reopen()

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
        chain, latent = self.chain, self.problem.latent
        stop = min(stop, chain.burn_in if self.iteration < chain.burn_in else chain.target)
        kernels = self.kernel, latent.step if latent else stay
        arguments = chain.state, self._auxiliary, self.rule, stop - self.iteration, self.rng
        call_with_kernels(iterate, kernel_type(), *kernels, *arguments)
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
