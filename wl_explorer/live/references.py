"""Right answers for the page, worked out in the background and shared by all who need the same."""

from collections.abc import Callable, Hashable
from concurrent.futures import Future, wait
from typing import Any

from wl_explorer.live.pool import Share
from wl_explorer.memo import Memo
from wl_explorer.methods.race import RaceSnapshot
from wl_explorer.methods.wang_landau.snapshot import Snapshot
from wl_explorer.one_core import one_core
from wl_explorer.plots.race_views import Known, exact_answers
from wl_explorer.plots.story.reference import Reference, log_numerator, true_log_z
from wl_explorer.turns import Abandoned, abandoned_if, give_way

_SHARED = Memo(96)
_PATIENCE = 0.25  # seconds for which a frame waits, so that quick answers come with their data


class References:
    """Those of one view's latest run."""

    def __init__(self, share: Share) -> None:
        self._share = share
        self._jobs: dict[str, tuple[Hashable, Future[Any]]] = {}
        self.awaited: list[Future[Any]] = []  # what the latest frame had to do without

    def for_run(self, snapshot: Snapshot) -> Reference:
        """Start whatever a Wang–Landau run needs, and return what is ready."""
        problem, particles = snapshot.problem, snapshot.particles
        z = problem.z_key if problem.z_key and problem.exact_log_z else problem.key
        where = particles.tobytes(), problem.lower.tobytes(), problem.upper.tobytes()
        wanted: dict[str, Any] = {"log_z": ((z, where), lambda: true_log_z(problem, particles))}
        if problem.latent:
            wanted["numerator"] = (problem.key, where), lambda: log_numerator(problem, particles)
        elif problem.exact_log_z:
            wanted["posterior"] = problem.key, lambda: problem.exact_posterior
        ready = self._ready(wanted, problem.z_key is not None)
        return Reference(**ready, pending="log_z" not in ready)

    def for_race(self, snapshot: RaceSnapshot) -> Known:
        """The same for a comparison."""
        problem = snapshot.problem
        wanted = {"known": (problem.key, lambda: exact_answers(problem))}
        return self._ready(wanted, problem.z_key is not None).get("known", Known())

    def cancel(self) -> None:
        """Drop whatever has not finished."""
        self._jobs = {}

    def _ready(self, wanted: dict[str, Any], shared: bool) -> dict[str, Any]:
        """Of the answers wanted, each with its key and its function, those that are in hand."""
        new = [name for name, (key, _) in wanted.items() if self._jobs.get(name, [0])[0] != key]
        jobs = {name: self._jobs[name][1] for name in wanted if name not in new}
        jobs |= {name: self._start(name, shared, *wanted[name]) for name in new}
        wait([jobs[name] for name in new], _PATIENCE)
        self.awaited = [job for job in jobs.values() if not job.done()]
        done = {name: job for name, job in jobs.items() if job not in self.awaited}
        return {
            n: job.result() for n, job in done.items() if not isinstance(job.exception(), Abandoned)
        }

    def _start(
        self, name: str, shared: bool, key: Hashable, find: Callable[[], Any]
    ) -> Future[Any]:
        def work() -> Any:
            if (kept := _SHARED.get((name, key))) is None:
                with one_core(), abandoned_if(lambda: self._jobs.get(name, [0])[0] != key):
                    give_way()
                    kept = [find()]
                if shared:
                    _SHARED.put((name, key), kept)
            return kept[0]

        job: Future[Any] = Future()
        self._jobs[name] = key, job
        if _SHARED.get((name, key)):
            job.set_result(work())
        else:
            self._jobs[name] = key, self._share.submit(work, lane=(self, name), urgent=True)
        return self._jobs[name][1]
