"""Exact answers for the page, computed in the background so that nothing waits for them."""

from collections.abc import Callable
from concurrent.futures import Future
from typing import Any, NamedTuple

from wl_explorer.exact.posterior import Marginal
from wl_explorer.kernels.workspace import Array
from wl_explorer.live.pool import Share
from wl_explorer.methods.race import RaceSnapshot
from wl_explorer.methods.wang_landau.snapshot import Snapshot
from wl_explorer.models.problem import Problem
from wl_explorer.plots.log_z_views import exact_slices
from wl_explorer.plots.race_views import Known, exact_answers


class Exact(NamedTuple):
    """What is known so far."""

    posterior: dict[str, Marginal]
    log_z: Array | None


class ExactAnswers:
    """The exact answers for the latest run."""

    def __init__(self, share: Share) -> None:
        self._share = share
        self._jobs: dict[str, tuple[Any, Future[Any]]] = {}
        self.awaited: list[Future[Any]] = []  # what the latest frame had to do without

    def for_run(self, snapshot: Snapshot) -> Exact:
        """Start whatever a Wang–Landau run needs, and return what is ready."""
        problem, particles = snapshot.problem, snapshot.particles
        posterior, log_z = self._ready(
            problem,
            posterior=(problem, lambda: problem.exact_posterior),
            log_z=(particles, lambda: exact_slices(problem, particles)),
        )
        return Exact(posterior or {}, log_z)

    def for_race(self, snapshot: RaceSnapshot) -> Known:
        """The same for a comparison."""
        problem = snapshot.problem
        return self._ready(problem, known=(problem, lambda: exact_answers(problem)))[0] or Known()

    def cancel(self) -> None:
        """Drop whatever has not started."""
        for _, job in list(self._jobs.values()):
            job.cancel()

    def _ready(self, problem: Problem, **wanted: tuple[Any, Callable[[], Any]]) -> list[Any]:
        """Each answer, or None. It is worked out again only when its subject is another object."""
        jobs = [self._job(name, *job) for name, job in wanted.items() if problem.exact_log_z]
        self.awaited = [job for job in jobs if not job.done()]
        return [None if j in self.awaited else j.result() for j in jobs] or [None] * len(wanted)

    def _job(self, name: str, subject: Any, compute: Callable[[], Any]) -> Future[Any]:
        if name in self._jobs and self._jobs[name][0] is not subject:
            self._jobs.pop(name)[1].cancel()
        if name not in self._jobs:
            self._jobs[name] = subject, self._share.submit(compute, lane=self)
        return self._jobs[name][1]
