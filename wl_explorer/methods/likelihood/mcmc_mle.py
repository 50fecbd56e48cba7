"""MCMC-MLE: simulate at θ₀ and maximise the estimated likelihood, once or in rounds.

A round trusts its sample only as far as the weights allow. It aims at a point part of the way from
the sample's mean to the observed statistics (Hummel, Hunter and Handcock 2012), and the next round
simulates at the maximum for that point. Once the whole way is easy, the rounds grow longer.
"""

from typing import Any

import numpy as np
import param

from wl_explorer.core.compiled.jit import call_with_kernels, jit
from wl_explorer.core.compiled.workspace import (
    Array,
    Kernel,
    Workspace,
    copy_configuration,
    kernel_type,
)
from wl_explorer.core.exact.maximum import Maximum
from wl_explorer.core.problem import Problem
from wl_explorer.core.settings_doc import documented
from wl_explorer.core.view import Look
from wl_explorer.methods.common import verdict
from wl_explorer.methods.common.diagnostics import FEWEST_DRAWS
from wl_explorer.methods.common.record import CAPACITY, Record, append, new_record
from wl_explorer.methods.common.run import Progress, Run
from wl_explorer.methods.common.store import Store
from wl_explorer.methods.likelihood.base import (
    SimulationMethod,
    SimulationRun,
    at_the_limit,
    default_start,
)
from wl_explorer.methods.likelihood.importance import Sample

BURN_IN = 200  # sweeps from the data, at the start of each round
_FIRST_ROUND = 1000
_PATIENCE = 30  # rounds that may pass without a sample whose mean is the nearest yet to the data
_SHARE_TO_STEP = 0.1  # of the sample that must stay effective, for a step to be taken
_SHARE_TO_SETTLE = 0.5
_SHARE_TO_STAY = 0.8  # at which a round is lengthened, since a new one would gain too little


class _SamplingRun(SimulationRun):
    """Rounds of sweeps at a fixed θ."""

    end: int  # the iteration at which this round ends
    _began: int
    _record: Record

    def __init__(self, problem: Problem, settings: Any) -> None:
        super().__init__(problem, settings)
        self._begin(self.theta, _FIRST_ROUND)

    def sample(self) -> Sample | None:
        """This round's sample so far."""
        return self._examined()[0]

    def maximum(self) -> Maximum | None:
        return self._examined()[1]

    def mcse(self, maximum: Maximum) -> Array:
        sample = self.sample()
        assert sample
        return sample.mcse(maximum)

    def extend(self) -> None:
        self.end = max(self.end, 2 * self.iteration - self._began)
        self.reopen()

    def keep(self, store: Store) -> None:
        super().keep(store)
        self._began = store.whole("began", self._began, most=self.iteration)
        self.end = store.whole("end", self.end, self.iteration + (self.faults is None))
        store.record("sample", self._record)

    def _begin(self, theta: Array, sweeps: int) -> None:
        self.theta, self._began = theta.clip(*self.domain), self.iteration
        self.end, width = self.iteration + BURN_IN + sweeps, self.width
        self._record = new_record(width, min(CAPACITY, 8 * CAPACITY // width))
        self._seen: tuple[int, Sample | None, Maximum | None] = self.iteration, None, None
        copy_configuration(self.pilot.data, self.state)

    def _examined(self) -> tuple[Sample | None, Maximum | None]:
        if self._seen[0] != self.iteration and len(rows := self._record.rows) >= FEWEST_DRAWS:
            sample = Sample(self.problem, self.theta, rows[:, 1:].copy())
            self._seen = self.iteration, sample, sample.maximum()
        return self._seen[1:]

    def _advance_toward(self, stop: int) -> None:
        stop, zero = min(stop, self.end), self._began + BURN_IN
        kernels, states = (self.problem.sweep, self.problem.latent_step), (self.state, self.held)
        arguments = (
            self.theta,
            self._record,
            len(self.problem.observed),
            self.iteration - zero,
            stop - zero,
        )
        call_with_kernels(_simulate, kernel_type(), *kernels, *states, *arguments, self.rng)
        self.iteration = stop
        if stop == self.end:
            self._end_round()

    def _end_round(self) -> None:
        raise NotImplementedError

    def _give_up(self) -> None:
        self.faults = [verdict.out_of_budget(self.iteration, "the estimate had settled")]


@jit
def _simulate(
    sweep: Kernel,
    latent_step: Kernel,
    state: Workspace,
    held: Workspace,
    theta: Array,
    record: Record,
    width: int,
    start: int,
    stop: int,
    rng: np.random.Generator,
) -> None:
    statistics, seen = np.empty(width), np.empty(record.table.shape[1] - 1 - width)
    for time in range(start + 1, stop + 1):
        sweep(state, theta, rng, statistics)
        latent_step(held, theta, rng, seen)
        if time > 0:
            append(record, time, statistics, seen)


class SingleShot(_SamplingRun):
    """One round, and its maximum if it has one."""

    def __init__(self, problem: Problem, settings: Any) -> None:
        super().__init__(problem, settings)
        self.end = BURN_IN + settings.samples

    @property
    def sweeps(self) -> int:
        """The sample's own, without the few with which the verdict looks for traps."""
        return self.iteration

    def aim_for(self, sweeps: int) -> None:
        """Give the verdict after this many sweeps in all, whatever the settings said."""
        self.end = max(sweeps, self.iteration + 1)
        self.reopen()

    def collapse(self) -> list[str]:
        """Why the sample in hand cannot reach the data, if it cannot."""
        sample, maximum = self._examined()
        if sample is None:
            return []
        if maximum is None:
            return at_the_limit(self.problem) or [_outside(self.problem, sample)]
        if (effective := sample.support(maximum.theta[None])[0]) < verdict.LEAST_SUPPORT:
            return [
                f"The importance weights have collapsed: at the estimate, {len(sample.series):,} "
                f"samples are worth {effective:.0f}. Move θ₀ toward the estimate, or iterate."
            ]
        return []

    def _end_round(self) -> None:
        self.faults, (sample, maximum) = self.collapse(), self._examined()
        if self.faults or sample is None or maximum is None:
            return
        self.faults, error = self.degeneracy(maximum.theta), self.relative_error(maximum)
        remedy = "Move θ₀ toward the estimate, ask for more samples, or iterate."
        if (worth := sample.independent_support(maximum.theta)) < verdict.LEAST_ESS:
            self.faults.append(
                f"At the estimate, {len(sample.series):,} weighted, correlated samples are worth "
                f"only {worth:.0f} independent ones. {remedy}"
            )
        elif error > verdict.LARGEST_ERROR:
            self.faults.append(f"The Monte Carlo error is {error:.2f} standard errors. {remedy}")

    def _under_way(self) -> Progress:
        return Progress(self.iteration / self.end, f"Simulating at θ₀: sweep {self.iteration:,}")


def _outside(problem: Problem, sample: Sample) -> str:
    where = "lie outside the convex hull of the sampled ones"
    low, high = sample.distinct.min(axis=0), sample.distinct.max(axis=0)
    observed = sample.held.series.mean(axis=0) if sample.held else problem.observed
    for name, seen, least, most in zip(problem.counted, observed, low, high, strict=True):
        if not least < seen < most:
            where += f" ({name} = {seen:,g}, and the sample runs from {least:,g} to {most:,g})"
            break
    return (
        f"The estimated likelihood has no maximum: the observed statistics {where}. "
        "Move θ₀, or iterate."
    )


class Iterated(_SamplingRun):
    """Rounds that step toward the maximum, until one is precise enough."""

    def __init__(self, problem: Problem, settings: Any) -> None:
        super().__init__(problem, settings)
        self.faults = self.known_faults()
        self._rounds, self._length = 1, _FIRST_ROUND
        self._last_good = problem.easy_theta
        self._settled: Maximum | None = None  # by the last round that could go the whole way
        self._settled_mcse = np.zeros(len(self.theta))
        self._nearest, self._nearest_round = np.inf, 0
        self._fallback = settings.theta0 is not None  # whether the default start is still untried
        self._notices: list[str] = []

    def maximum(self) -> Maximum | None:
        return self._settled

    def mcse(self, maximum: Maximum) -> Array:
        return self._settled_mcse

    def extend(self) -> None:
        if not self.problem.at_limit:
            self._nearest_round = self._rounds
            super().extend()

    def keep(self, store: Store) -> None:
        super().keep(store)
        size = len(self.theta)
        self._rounds = store.whole("rounds", self._rounds)
        self._length = store.whole("length", self._length, _FIRST_ROUND)
        self._last_good = store.array("last_good", self._last_good, size)
        self._settled = store.maximum("settled", self._settled, size)
        self._settled_mcse = store.array("settled_mcse", self._settled_mcse, size)
        self._nearest = store.number("nearest", self._nearest)
        self._nearest_round = store.whole("nearest_round", self._nearest_round)
        self._fallback = store.flag("fallback", self._fallback)
        self._notices = store.texts("notices", self._notices) or []

    def notices(self) -> list[str]:
        return self._notices + super().notices()

    def _end_round(self) -> None:
        sample, maximum = self._examined()
        assert sample
        self._settled = None
        if maximum and _effective_share(sample, maximum) >= _SHARE_TO_SETTLE:
            self._settled, self._settled_mcse = maximum, super().mcse(maximum)
            shortfall = (self.relative_error(maximum) / self.settings.precision) ** 2
            if shortfall <= 1:
                self.faults = self.degeneracy(maximum.theta)
                return
            if _effective_share(sample, maximum) >= _SHARE_TO_STAY:
                self._length = int(self._length * np.clip(1.1 * shortfall, 1.2, 10))
                self.end = max(self._began + BURN_IN + self._length, self.iteration + 1)
                return
            self._length = int(self._length * np.clip(1.3 * shortfall, 1.5, 10))
            theta = self._last_good = maximum.theta
        elif step := self._partial_step(sample):
            self._last_good, theta = self.theta, step.theta
            if maximum:  # close, but too short a sample to agree with the last
                self._length = int(1.1 * self._length)
        else:  # the chain froze, so that its sample points nowhere: go half way back
            theta = (self.theta + self._last_good) / 2

        observed = sample.held.series.mean(axis=0) if sample.held else self.problem.observed
        distance = np.linalg.norm((sample.series.mean(axis=0) - observed) / (1 + abs(observed)))
        if self._settled or distance < 0.99 * self._nearest:
            self._nearest, self._nearest_round = float(distance), self._rounds
        if self._rounds - self._nearest_round > _PATIENCE:
            if not self._fallback:
                self._give_up()
                return
            self._notices = ["The steps from θ₀ stalled, and began again from the default start."]
            theta, self._fallback, self._last_good = (
                default_start(self.pilot),
                False,
                self.problem.easy_theta,
            )
            self._nearest, self._nearest_round = np.inf, self._rounds
        self._rounds += 1
        self._begin(theta, self._length)

    def _partial_step(self, sample: Sample) -> Maximum | None:
        for share in 0.7 ** np.arange(25) if sample.maximum(0.0) else ():
            maximum = sample.maximum(share)
            if maximum and _effective_share(sample, maximum) >= _SHARE_TO_STEP:
                return maximum
        return None

    def _give_up(self) -> None:
        settled = self._settled
        self.faults = self.degeneracy(settled.theta if settled else self.theta)
        if settled is None:
            self.faults.append(
                f"No maximum was found in {self._rounds} rounds: no sample surrounded the observed "
                "statistics well enough. The likelihood may have none. Try fewer terms, or a "
                "Bayesian method."
            )
        elif self.relative_error(settled) > verdict.LARGEST_ERROR:
            self.faults.append(verdict.out_of_budget(self.iteration, "the estimate had settled"))

    def _under_way(self) -> Progress:
        done = self.settings.precision / self.relative_error(self._settled) if self._settled else 0
        return Progress(min(done, 1.0), f"Round {self._rounds}, of {self._length:,} sweeps")


def _effective_share(sample: Sample, maximum: Maximum) -> float:
    return sample.support(maximum.theta[None])[0] / len(sample.series)


@documented()
class McmcMle(SimulationMethod):
    """Monte Carlo maximum likelihood (Geyer and Thompson 1992).

    It simulates at θ₀, estimates Z(θ) / Z(θ₀) by importance sampling, and maximises the likelihood
    that results. That estimate holds only near θ₀, so by default θ₀ moves in safe steps until the
    simulations surround the data.

    Parameters
    ----------
    model : Ising, Potts, NoisyImage, Segmentation, Network or CustomModel
        The model, with its data. The method must apply to it.

    Examples
    --------
    >>> model = wl.Ising(rows=16, cols=16, true_theta=0.4)
    >>> wl.McmcMle(model).run().converged
    True

    One sample from far away cannot find the maximum.

    >>> wl.McmcMle(model, theta0=0.05, single_shot=True, samples=1000).run().converged
    False
    """

    key = "mcmc-mle"
    look = Look(
        "MCMC-MLE, iterated",
        "#882255",
        (9, 3, 2, 3),
        "Moves θ₀ in safe steps until the sample surrounds the data.",
    )

    single_shot = param.Boolean(False, doc="Simulate at θ₀ only, instead of iterating from it.")
    samples = param.Integer(50_000, bounds=(100, None), doc="Sweeps in the single shot.")

    @classmethod
    def _run_type(cls, problem: Problem, settings: Any) -> type[Run]:
        return SingleShot if settings.single_shot else Iterated
