"""Pseudo-likelihood as a method. The mathematics is in logistic.py."""

from wl_explorer.exact.maximum import Maximum
from wl_explorer.methods.base import APPROXIMATE
from wl_explorer.methods.likelihood.base import PointMethod, PointRun
from wl_explorer.methods.likelihood.logistic import maximise_pseudo_likelihood
from wl_explorer.methods.run import Progress

_NO_MAXIMUM = (
    "The pseudo-likelihood has no single maximum: for some sites or ties, the rest of the data "
    "predict the value perfectly. Try mcmc-mle, or a Bayesian method."
)
_NARROW = (
    "These standard errors treat every site or tie as independent. Unless they are, the intervals "
    "do not have their stated coverage."
)


class _Run(PointRun):
    _found: Maximum | None = None

    @property
    def sweeps(self) -> int:
        return 0

    def maximum(self) -> Maximum | None:
        return self._found

    def notices(self) -> list[str]:
        return [_NARROW, *super().notices()] if self._found else []

    def _advance_toward(self, stop: int) -> None:
        self._found, self.iteration = maximise_pseudo_likelihood(self.problem), 1
        self.faults = [] if self._found else [_NO_MAXIMUM]

    def _under_way(self) -> Progress:
        return Progress(0.0, "Fitting a logistic regression")


class PseudoLikelihood(PointMethod):
    """Besag (1974): maximise the product of the conditionals. It simulates nothing."""

    key = "pseudo-likelihood"
    exactness = APPROXIMATE
    _run_class = _Run
