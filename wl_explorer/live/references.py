"""Right answers for the page, worked out in the background and shared by all who need the same."""

from collections.abc import Hashable
from concurrent.futures import Future, wait
from typing import Any

from wl_explorer.core.memo import Memo
from wl_explorer.core.one_core import one_core
from wl_explorer.core.pool import Share
from wl_explorer.core.problem import Problem
from wl_explorer.core.turns import Abandoned, abandoned_if, give_way
from wl_explorer.methods.race import RaceSnapshot
from wl_explorer.methods.wang_landau.snapshot import Snapshot
from wl_explorer.plots.race_views import Known, exact_answers
from wl_explorer.plots.story.reference import Need, Reference, needs

_SHARED = Memo(128)
_PATIENCE = 0.25  # seconds for which a frame waits, so that quick answers come with their data


class References:
    """The right answers for one view's latest run."""

    def __init__(self, share: Share) -> None:
        self._share = share
        self._keys: dict[str, Hashable] = {}  # a job whose key is no longer here gives up
        self._jobs: dict[str, Future[Any]] = {}
        self.awaited: list[Future[Any]] = []  # what the latest frame had to do without

    def for_run(self, snapshot: Snapshot, maps: bool = False) -> Reference:
        """Start whatever a Wang–Landau run needs, and return what is ready."""
        wanted = needs(snapshot.problem, snapshot.particles, maps)
        ready = self._ready(wanted, snapshot.problem)
        return Reference(**ready, pending="log_z" not in ready)

    def for_race(self, snapshot: RaceSnapshot) -> Known:
        """The same for a comparison."""
        problem = snapshot.problem
        wanted = {"known": Need(problem.key, lambda: exact_answers(problem))}
        return self._ready(wanted, problem).get("known", Known())

    def cancel(self) -> None:
        """Drop whatever has not finished."""
        self._keys = {}

    def _ready(self, wanted: dict[str, Need], problem: Problem) -> dict[str, Any]:
        """Of the answers wanted, those that are in hand."""
        new = [name for name, need in wanted.items() if self._keys.get(name) != need.key]
        self._keys = {name: need.key for name, need in wanted.items()}
        self._jobs |= {name: self._start(name, wanted[name], problem) for name in new}
        wait([self._jobs[name] for name in new], 0 if _is_slow(problem) else _PATIENCE)
        jobs = {name: self._jobs[name] for name in wanted}
        self.awaited = [job for job in jobs.values() if not job.done()]
        return {
            name: job.result()
            for name, job in jobs.items()
            if job not in self.awaited and not isinstance(job.exception(), Abandoned)
        }

    def _start(self, name: str, need: Need, problem: Problem) -> Future[Any]:
        def work() -> Any:
            with one_core(), abandoned_if(lambda: self._keys.get(name) != need.key):
                give_way()
                [answer] = _SHARED.get((name, need.key)) or [need.find()]
            if problem.z_key is not None:
                _SHARED.put((name, need.key), [answer])  # in a list, since it may be None
            return answer

        if kept := _SHARED.get((name, need.key)):
            job: Future[Any] = Future()
            job.set_result(kept[0])
            return job
        slow = _is_slow(problem)
        return self._share.submit(work, lane=(self, name), urgent=not slow, patient=slow)


def _is_slow(problem: Problem) -> bool:
    return problem.slow_log_z and problem.integrable
