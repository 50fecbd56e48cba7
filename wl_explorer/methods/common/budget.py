"""How much work a run may do. It reads no clock, so a seed always gives the same verdict."""

from wl_explorer.core.problem import Problem
from wl_explorer.methods.common.store import Store

_NANOSECONDS = 50 * 10**9
_FEWEST_SWEEPS = 600_000  # what a large model needs, however long they take


class Budget:
    """A number of iterations if the user has set one, or else about a minute of nominal time."""

    def __init__(self, problem: Problem, max_iterations: int | None) -> None:
        self._by_count = max_iterations is not None
        self._left = max_iterations or max(_NANOSECONDS, int(_FEWEST_SWEEPS * problem.sweep_cost))

    @property
    def exhausted(self) -> bool:
        """Whether nothing is left."""
        return self._left <= 0

    def iterations_left(self, cost: int) -> int:
        """How many more iterations fit, at this many nominal nanoseconds each."""
        return self._left if self._by_count else -(-self._left // cost)

    def keep(self, store: Store) -> None:
        """Save or restore it."""
        self._left = store.whole("budget", max(self._left, 0), most=2**80)

    def spend(self, iterations: int, cost: int) -> None:
        """Count iterations as made."""
        self._left -= iterations if self._by_count else iterations * cost
