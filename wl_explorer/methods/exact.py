"""The posterior and the maximum likelihood from the true log Z, for the models that have one."""

from functools import partial
from typing import Any

import numpy as np

from wl_explorer.core.exact.curve import spline
from wl_explorer.core.exact.maximum import Maximum
from wl_explorer.core.problem import Problem
from wl_explorer.core.seeds import stream
from wl_explorer.core.settings_doc import documented
from wl_explorer.core.view import Look
from wl_explorer.families.model import NO_EXACT_ANSWER, at_each
from wl_explorer.methods.auxiliary.loop import KNOWN_Z, Rule, look_up
from wl_explorer.methods.auxiliary.run import AuxiliaryRun
from wl_explorer.methods.auxiliary.samplers import ChainMethod
from wl_explorer.methods.common.answer import MAXIMUM_COLUMNS, Answer
from wl_explorer.methods.common.base import EXACT
from wl_explorer.methods.common.result import posterior_fields
from wl_explorer.methods.common.run import Progress, Run
from wl_explorer.methods.common.store import Store
from wl_explorer.methods.likelihood.base import outside_prior

_NO_MAXIMUM = (
    "The likelihood has no single maximum: the data's statistics are at their limit, or one of "
    "them follows from the others."
)


class _Quadrature(Run):
    _posterior: Answer | None = None
    _maximum: Maximum | None = None
    _errors: list[float] | None = None

    @property
    def sweeps(self) -> int:
        return 0

    def keep(self, store: Store) -> None:
        super().keep(store)
        if store.restoring and self.iteration:
            self._advance_toward(1)

    def answer(self) -> Answer | None:
        return self._posterior

    def findings(self) -> dict[str, Any]:
        problem = self.problem
        fields = posterior_fields(problem, self._posterior, np.nan, self._errors)
        point = Answer.of_maximum(*self._maximum).columns() if self._maximum else {}
        fields["_table"] = fields["_table"].assign(**dict.fromkeys(MAXIMUM_COLUMNS, np.nan) | point)
        shuffled = stream(self.settings.seed, "sampler").permutation(len(fields["draws"]))
        fields["draws"] = fields["draws"].iloc[shuffled].reset_index(drop=True)
        assert problem.exact_log_z
        return fields | {"log_z": partial(at_each, problem.exact_log_z, names=problem.names)}

    def notices(self) -> list[str]:
        if self._posterior and not self._maximum:
            return [_NO_MAXIMUM]
        return outside_prior(self.problem, self._maximum)

    def _advance_toward(self, stop: int) -> None:
        # Not the problem's cached answers: the time that these take is part of the result.
        marginals, self._maximum = self.problem.integrate(), self.problem.maximise()
        self._posterior, self._errors = Answer.of_marginals(marginals), [m.error for m in marginals]
        self.iteration, self.faults = 1, []

    def _under_way(self) -> Progress:
        return Progress(0.0, "Integrating")


class _KnownZ(AuxiliaryRun):
    """With latent variables there is no quadrature, but the θ step can use the true Z."""

    def _choose_rule(self) -> Rule:
        problem, walk = self.problem, self.chain.state.walk
        assert problem.exact_log_z
        low, high = problem.lower[0], problem.upper[0]
        curve = spline(problem.exact_log_z, low, high, self.centre[0], self.rough.std())
        table = curve(np.linspace(low, high, 2**14))
        self.chain.state.carried[0] = look_up(table, walk)
        return Rule(KNOWN_Z, 0, log_z=table)

    def notices(self) -> list[str]:
        return [
            "Z is exact, but the hidden lattice is sampled, so the posterior has Monte Carlo "
            "error and there is no maximum likelihood estimate."
        ]


@documented()
class Exact(ChainMethod):
    """The true posterior and maximum likelihood estimate, for the few models whose Z is known.

    It integrates by quadrature, and its ``draws`` are 10,000 points from that. The chain's settings
    matter only for a noisy image, whose hidden pixels must still be sampled.

    Parameters
    ----------
    model : Ising, Potts, NoisyImage, Segmentation, Network or CustomModel
        The model, with its data. The method must apply to it.

    Examples
    --------
    15 of the 120 pairs of Florentine families are tied, and log(15 / 105) is −1.946.

    >>> print(wl.Exact(wl.Network(terms="edges")).run().estimate["edges"].round(3))
    -1.946
    """

    key = "exact"
    look = Look("Exact", "#1A1A1A", (6, 6), "Uses the true Z, which only a few models have.")
    exactness = EXACT

    @classmethod
    def _run_type(cls, problem: Problem, settings: Any) -> type[Run]:
        return _KnownZ if problem.is_noisy else _Quadrature

    @classmethod
    def objection(cls, problem: Problem) -> str | None:
        known = problem.integrable or (problem.is_noisy and problem.exact_log_z)
        return None if known else NO_EXACT_ANSWER
