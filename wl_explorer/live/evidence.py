"""Several models of the same data, fitted in turn in the background for their evidence."""

from collections.abc import Callable, Hashable, Mapping
from concurrent.futures import Future
from threading import Event

from wl_explorer.core.errors import InputError
from wl_explorer.core.one_core import one_core
from wl_explorer.core.pool import Share
from wl_explorer.core.turns import abandoned_if, give_way
from wl_explorer.families.model import Model
from wl_explorer.methods.evidence.evidence import evidence
from wl_explorer.methods.exact import Exact
from wl_explorer.methods.wang_landau.sampler import WangLandau
from wl_explorer.plots.evidence_table import Weighed

_PINNED = "A term at ±∞ is taken as known, and has no prior, which flatters this model."


def weigh(model: Model, seed: int) -> Weighed:
    """Fit a model, exactly if that is quick, and keep only its evidence."""
    problem = model.problem()
    method = Exact if problem.integrable and not problem.slow_log_z else WangLandau
    result = method(model, seed=seed).run_once(lambda _: give_way())
    found = evidence(result) if len(result.draws) else None
    faults = result.warnings or (found.notices if found and not found.converged else [])
    caveat = _PINNED * bool(problem.pinned)
    return Weighed(found, faults[0] if faults else "", method is Exact, caveat)


class Weighings:
    """One view's fits. A fit goes on while another tab is open, and ends when it is not wanted."""

    def __init__(self, share: Share) -> None:
        self._share, self._closed = share, False
        self._jobs: dict[Hashable, tuple[Future[Weighed], Event]] = {}

    def jobs(
        self, models: Mapping[str, Callable[[], Model]], setting: Hashable, seed: int
    ) -> dict[str, Future[Weighed]]:
        """A job for each model, by name. ``setting`` stands for their data and their prior."""
        keys = {name: (name, setting, seed) for name in models}
        for key in self._jobs.keys() - set(keys.values()):
            self._jobs.pop(key)[1].set()
        for name, key in keys.items():
            if key not in self._jobs:
                dropped = Event()
                work = self._work, models[name], seed, dropped
                self._jobs[key] = self._share.submit(*work, lane=self, patient=True), dropped
        return {name: self._jobs[key][0] for name, key in keys.items()}

    def close(self) -> None:
        """End them all."""
        self._closed = True

    def _work(self, make: Callable[[], Model], seed: int, dropped: Event) -> Weighed:
        with one_core(), abandoned_if(lambda: self._closed or dropped.is_set()):
            give_way()
            try:
                return weigh(make(), seed)
            except InputError as error:
                return Weighed(None, str(error))
