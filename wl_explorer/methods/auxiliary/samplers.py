"""The exchange algorithm, Møller's, double Metropolis and ABC."""

import math

import numpy as np
import param

from wl_explorer.core.problem import Problem
from wl_explorer.core.settings_doc import documented
from wl_explorer.core.view import Look
from wl_explorer.methods.auxiliary.distant import distant_notice
from wl_explorer.methods.auxiliary.loop import ABC, EXCHANGE, MOLLER, Rule
from wl_explorer.methods.auxiliary.run import AuxiliaryRun
from wl_explorer.methods.common.base import APPROXIMATE, ASYMPTOTICALLY_EXACT, Method
from wl_explorer.methods.common.diagnostics import autocorrelation, effective_sizes

_MOST_AUXILIARY_SWEEPS = 2000  # that are chosen automatically
_AUTOCORRELATION_TIMES = 5


class ChainMethod(Method):
    """The settings of a chain for θ."""

    draws = param.Integer(
        None, bounds=(10, None), doc="Draws after the burn-in. By default 5,000 per component."
    )
    burn_in = param.Integer(300, bounds=(0, None), doc="Draws of θ to discard first.")
    precision = param.Number(
        0.035,
        bounds=(0, 1),
        inclusive_bounds=(False, True),
        allow_None=True,
        doc="Make up to eight times the draws, until the error is this many posterior sds.",
    )


class _PerfectMethod(ChainMethod):
    exactness = ASYMPTOTICALLY_EXACT

    @classmethod
    def objection(cls, problem: Problem) -> str | None:
        if problem.perfect:
            return None
        return (
            f"The {cls.key} method needs perfect samples, and this model has no perfect sampler. "
            "Use double-metropolis, which puts a short Markov chain in their place."
        )


class _ExchangeRun(AuxiliaryRun):
    def _choose_rule(self) -> Rule:
        self._sample_perfectly()
        return Rule(EXCHANGE, 1)


@documented()
class Exchange(_PerfectMethod):
    """The exchange algorithm of Murray, Ghahramani and MacKay (2006).

    Each step proposes a θ, draws a perfect sample there, and offers to swap it with the data, so
    that Z cancels from the acceptance ratio. It needs a model with a perfect sampler.

    Parameters
    ----------
    model : Ising, Potts, NoisyImage, Segmentation, Network or CustomModel
        The model, with its data. The method must apply to it.

    Examples
    --------
    >>> wl.Exchange(wl.Ising(rows=4, cols=4), draws=500, precision=None).run().draws.shape
    (500, 1)
    """

    key = "exchange"
    look = Look(
        "Exchange",
        "#009E73",
        (14, 3),
        "Offers to swap θ with that of a perfect sample, so that Z cancels.",
    )
    _run_class = _ExchangeRun


class _MollerRun(AuxiliaryRun):
    # A lucky auxiliary draw holds the chain for long. Shorter jumps would not free it.
    acceptance = 0.0
    remedy = "Ask for more draws, or use exchange, which sticks less."

    def _choose_rule(self) -> Rule:
        self._sample_perfectly()
        return Rule(MOLLER, 1, reference=self.centre)


@documented()
class Moller(_PerfectMethod):
    """The auxiliary-variable sampler of Møller and others (2006).

    The chain carries a perfect sample, weighed against the model at a fixed θ̂, so that Z cancels.
    θ̂ is a pilot run's posterior mean. It needs a model with a perfect sampler.

    Parameters
    ----------
    model : Ising, Potts, NoisyImage, Segmentation, Network or CustomModel
        The model, with its data. The method must apply to it.

    Examples
    --------
    >>> wl.Moller(wl.Ising(rows=4, cols=4), draws=500, precision=None).run().draws.shape
    (500, 1)
    """

    key = "moller"
    look = Look(
        "Møller",
        "#56B4E9",
        (6, 2, 2, 2, 2, 2),
        "Carries a perfect sample in the chain, so that Z cancels.",
    )
    _run_class = _MollerRun


class _ApproximateRun(AuxiliaryRun):
    _tested: tuple[int, list[str]] = 0, []  # the iteration, and what the distant start showed

    def notices(self) -> list[str]:
        draws, is_chain = self.chain.kept_draws(), self.kernel is self.problem.sweep
        if self.faults is None or not len(draws) or not is_chain or self.problem.independent:
            return []
        if self._tested[0] != self.iteration:
            test = self.problem, self.chain.state.data, draws, self.rule.repeats, self.settings.seed
            self._tested = self.iteration, distant_notice(*test)
        return self._tested[1]

    def _enough_sweeps(self) -> int:
        """How many it takes for a chain to forget the data."""
        moving = self.statistics[:, np.ptp(self.statistics, axis=0) > 0]
        time = len(moving) / effective_sizes(moving).min(initial=len(moving))
        least = 50 if self.problem.traps else 20  # near a trap, the memory is longer than here
        return min(max(math.ceil(_AUTOCORRELATION_TIMES * time), least), _MOST_AUXILIARY_SWEEPS)


class _DoubleMetropolisRun(_ApproximateRun):
    def _choose_rule(self) -> Rule:
        sweeps = self.settings.auxiliary_sweeps or self._enough_sweeps()
        lag = min(sweeps, len(self.statistics) // 10)
        moving = [column for column in self.statistics.T if np.ptp(column) > 0]
        self._memory = max((autocorrelation(column, lag)[-1] for column in moving), default=0.0)
        return Rule(EXCHANGE, sweeps)

    def notices(self) -> list[str]:
        sweeps = f"{self.rule.repeats:,} sweep{'s' * (self.rule.repeats > 1)}"
        notice = f"Each auxiliary chain made {sweeps} from the data."
        if self._memory > 0.1:
            notice += (
                f" It then still has a correlation of {self._memory:.2f} with them, which makes "
                "the posterior too wide. Raise auxiliary_sweeps."
            )
        return [*super().notices(), notice]


@documented()
class DoubleMetropolis(ChainMethod):
    """The double Metropolis–Hastings sampler of Liang (2010).

    It is the exchange algorithm with a short chain, started at the data, in place of a perfect
    sample. So it applies to any model, and is approximate. By default a pilot run chooses the
    chain's length.

    Parameters
    ----------
    model : Ising, Potts, NoisyImage, Segmentation, Network or CustomModel
        The model, with its data. The method must apply to it.

    Examples
    --------
    >>> model = wl.Ising(rows=4, cols=4)
    >>> wl.DoubleMetropolis(model, auxiliary_sweeps=5, draws=500).run().exactness
    'approximate'
    """

    key = "double-metropolis"
    look = Look(
        "Double Metropolis",
        "#B87A00",
        (6, 2),
        "The exchange algorithm, with a short chain in place of a perfect sample.",
    )
    exactness = APPROXIMATE
    _run_class = _DoubleMetropolisRun

    auxiliary_sweeps = param.Integer(
        None,
        bounds=(1, 100_000),
        softbounds=(1, 500),
        label="Auxiliary sweeps",
        doc="Length of double Metropolis's inner chain. Too few make the posterior too wide.",
    )


class _AbcRun(_ApproximateRun):
    leap_share = 1.0  # a walk would stick in the tails, where matches are rare
    remedy = "Raise the tolerance, or ask for more draws."

    def _choose_rule(self) -> Rule:
        size, tolerance = len(self.problem.observed), self.settings.tolerance
        covariance = np.atleast_2d(np.cov(self.statistics.T))
        root = np.linalg.cholesky(covariance + np.diag(1e-6 * np.diag(covariance) + 1e-6))
        repeats, perfect = self._enough_sweeps(), self.problem.perfect
        if perfect and perfect.cost(self.centre) <= repeats * self.problem.sweep_cost:
            self._sample_perfectly()
            repeats = 1
        return Rule(
            ABC,
            repeats,
            whitener=np.ascontiguousarray(np.linalg.inv(root)),
            tolerance=float(0.5 + (size - 1) / 6 if tolerance is None else tolerance),
        )

    def notices(self) -> list[str]:
        tolerance = self.rule.tolerance
        # A point that is uniform in a ball of radius r has variance r² / (size + 2) on each axis.
        widening = math.sqrt(1 + tolerance**2 / (len(self.problem.observed) + 2)) - 1
        notice = f"A tolerance of {tolerance:.3g} sd widens the posterior by about {widening:.0%}."
        return [*super().notices(), notice]


@documented()
class Abc(ChainMethod):
    """Approximate Bayesian computation by MCMC (Plagnol and Tavaré 2004).

    A proposed θ can be accepted only if data simulated there have statistics close to the observed
    ones. The tolerance widens the posterior. By default it is 0.5 sd, plus 1/6 for each further
    statistic.

    Parameters
    ----------
    model : Ising, Potts, NoisyImage, Segmentation, Network or CustomModel
        The model, with its data. The method must apply to it.

    Examples
    --------
    >>> wl.Abc(wl.Ising(rows=4, cols=4), tolerance=1.0, draws=500).run().exactness
    'approximate'
    """

    key = "abc"
    look = Look(
        "ABC",
        "#6B7480",
        (2, 5),
        "Keeps a θ when data simulated there come close to the observed statistics.",
    )
    exactness = APPROXIMATE
    _run_class = _AbcRun

    tolerance = param.Number(
        None,
        bounds=(0, 1000),
        softbounds=(0.05, 10),
        label="ABC tolerance",
        doc="How many sds a simulation's statistics may lie from the data's and still count.",
    )
