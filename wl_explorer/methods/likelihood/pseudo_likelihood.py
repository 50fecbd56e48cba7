"""Besag's pseudo-likelihood, the product of each site's chance given the rest.

A site is on with log odds θ · (the change in S when it turns on). Z cancels from every factor, and
what is left is a logistic regression.
"""

from wl_explorer.core.exact.maximum import Maximum
from wl_explorer.core.problem import Problem
from wl_explorer.core.settings_doc import documented
from wl_explorer.core.view import Look
from wl_explorer.methods.common.base import APPROXIMATE
from wl_explorer.methods.common.run import Progress
from wl_explorer.methods.common.store import Store
from wl_explorer.methods.likelihood.base import PointMethod, PointRun

_NO_MAXIMUM = (
    "The pseudo-likelihood has no single maximum: for some sites or ties, the rest of the data "
    "predict the value perfectly. Try mcmc-mle, or a Bayesian method."
)
_NARROW = (
    "These standard errors treat every site or tie as independent. Unless they are, the intervals "
    "do not have their stated coverage."
)
_SAMPLED = (
    "The pairs with no tie and no partner in common are so many that a sample stands for them."
)


class _Run(PointRun):
    _found: Maximum | None = None

    @property
    def sweeps(self) -> int:
        return 0

    def maximum(self) -> Maximum | None:
        return self._found

    def notices(self) -> list[str]:
        narrow = [_NARROW] if self._found and not self.problem.independent else []
        conditionals = self.problem.conditionals
        sampled = [_SAMPLED] if conditionals and conditionals().sampled else []
        return narrow + sampled + super().notices()

    def keep(self, store: Store) -> None:
        super().keep(store)
        self._found = store.maximum("found", self._found, len(self.problem.names))

    def _advance_toward(self, stop: int) -> None:
        self._found, self.iteration = self.problem.pseudo_maximum(), 1
        self.faults = [] if self._found else [_NO_MAXIMUM]

    def _under_way(self) -> Progress:
        return Progress(0.0, "Fitting a logistic regression")


@documented()
class PseudoLikelihood(PointMethod):
    """Maximum pseudo-likelihood (Besag 1974).

    It maximises the product of each site's or tie's probability given all the rest, in which Z
    cancels. It simulates nothing, so it is quick, but it is approximate where dependence is strong.

    Parameters
    ----------
    model : Ising, Potts, NoisyImage, Segmentation, Network or CustomModel
        The model, with its data. The method must apply to it.

    Examples
    --------
    >>> result = wl.PseudoLikelihood(wl.Ising(rows=8, cols=8)).run()
    >>> result.exactness, result.sweeps
    ('approximate', 0)
    """

    key = "pseudo-likelihood"
    look = Look(
        "Pseudo-likelihood",
        "#999933",
        (4, 4),
        "Multiplies each site's chance given the rest, so that Z cancels.",
    )
    exactness = APPROXIMATE
    _run_class = _Run

    @classmethod
    def objection(cls, problem: Problem) -> str | None:
        if not (problem.has_conditionals or problem.latent):
            return (
                "Pseudo-likelihood needs each site's chance given the rest, which a model of your "
                "own does not state. Use mcmc-mle for a point estimate."
            )
        return super().objection(problem)
