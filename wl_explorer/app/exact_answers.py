"""Exact answers for the page, computed in the background so that nothing waits for them."""

from collections.abc import Callable
from concurrent.futures import Future, ThreadPoolExecutor
from typing import Any, NamedTuple

from wl_explorer.exact.posterior import Marginal
from wl_explorer.kernels.workspace import Array
from wl_explorer.methods.wang_landau.snapshot import Snapshot
from wl_explorer.plots.log_z_views import exact_slices

_worker = ThreadPoolExecutor(1, thread_name_prefix="wl-exact")


class Exact(NamedTuple):
    """What is known so far."""

    posterior: dict[str, Marginal]
    log_z: Array | None


class ExactAnswers:
    """The exact answers for the latest run."""

    def __init__(self) -> None:
        self._jobs: dict[str, tuple[Any, Future[Any]]] = {}
        self.awaited: list[Future[Any]] = []  # what the latest frame had to do without

    def so_far(self, snapshot: Snapshot) -> Exact:
        """Start whatever this run needs, and return what is ready."""
        problem, particles = snapshot.problem, snapshot.particles
        if problem.exact_log_z is None:
            self.awaited = []
            return Exact({}, None)
        jobs = [
            self._job("posterior", problem, lambda: problem.exact_posterior),
            self._job("log Z", particles, lambda: exact_slices(problem, particles)),
        ]
        self.awaited = [job for job in jobs if not job.done()]
        posterior, log_z = (None if job in self.awaited else job.result() for job in jobs)
        return Exact(posterior or {}, log_z)

    def cancel(self) -> None:
        """Drop whatever has not started."""
        for _, job in list(self._jobs.values()):
            job.cancel()

    def _job(self, name: str, subject: Any, compute: Callable[[], Any]) -> Future[Any]:
        if name in self._jobs and self._jobs[name][0] is not subject:
            self._jobs.pop(name)[1].cancel()
        if name not in self._jobs:
            self._jobs[name] = subject, _worker.submit(compute)
        return self._jobs[name][1]
