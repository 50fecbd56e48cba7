"""What every method offers, so that one engine, one page and one command can drive any of them."""

import numbers
from collections.abc import Callable
from typing import Any, NamedTuple

import param

from wl_explorer.errors import InputError
from wl_explorer.methods.interrupts import interrupt_deferred
from wl_explorer.methods.result import Result
from wl_explorer.models.base import Model
from wl_explorer.seeds import LARGEST_SEED


class Progress(NamedTuple):
    """Where a run stands."""

    fraction: float
    message: str


class Method(param.Parameterized):
    """A way to infer θ that advances in steps. ``run`` only steps it until it has finished."""

    model: Any = param.ClassSelector(class_=Model, allow_None=False, instantiate=False)
    seed = param.Integer(
        1, bounds=(0, LARGEST_SEED), label="Sampler seed", doc="The same seed gives the same draws."
    )

    def step(self, iterations: int = 1) -> int:
        """Advance by ``iterations``, but not past the verdict. Return how many were made."""
        if not isinstance(iterations, numbers.Integral) or iterations < 0:
            raise InputError(f"iterations must be a whole number, 0 or more, not {iterations!r}.")
        made = 0
        while made < iterations and not self.finished:
            with interrupt_deferred():
                made += self._advance(min(int(iterations) - made, self._iterations_in(0.1)))
        return made

    def run(self, progress: Callable[[Progress], Any] | None = None) -> Result:
        """Step to the end, calling ``progress`` now and then, and return the result."""
        while not self.finished:
            self.step(self._iterations_in(0.1))
            if progress:
                progress(self._progress())
        return self.result()

    @property
    def finished(self) -> bool:
        """Whether the run has reached its verdict."""
        raise NotImplementedError

    def result(self) -> Result:
        """The answer so far. It does not count as converged until the run has finished."""
        raise NotImplementedError

    def reset(self) -> None:
        """Go back to the start. The same settings will give the same draws again."""
        raise NotImplementedError

    def extend(self) -> None:
        """Let a finished run go on, with a fresh budget."""
        raise NotImplementedError

    def _advance(self, iterations: int) -> int:
        raise NotImplementedError

    def _iterations_in(self, seconds: float) -> int:
        """Roughly how many iterations fit in this time."""
        raise NotImplementedError

    def _progress(self) -> Progress:
        raise NotImplementedError

    def _snapshot(self) -> Any:
        """A copy of all that the live view shows, which later steps leave alone."""
        raise NotImplementedError
