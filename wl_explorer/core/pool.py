"""A bounded pool of workers, at which visitors take turns.

The next turn goes to the visitor who has had the least time. A long job calls ``give_way`` now and
then, and sleeps there while others have their turns. A job that cannot do so is left to run on a
spare worker, so that it holds nobody up.
"""

import math
import threading
import time
from collections.abc import Callable
from concurrent.futures import Future, ThreadPoolExecutor
from dataclasses import dataclass, field
from functools import partial
from typing import Any

from loky import cpu_count

from wl_explorer.core.turns import Abandoned, here

_TURN = 0.05  # seconds for which a job need not give way
_OVERRUN = 1.0  # seconds after which a job counts as unable to
# The most seconds by which a visitor counts as ahead of the rest, and as behind them. A newcomer is
# that far behind, and so gets a pilot run done at once however full the room.
_AHEAD, _BEHIND = 0.03, 1.0
_REST = 1.0  # seconds between the turns of a patient job while the pool is eased
_MOST_THREADS = 10_000  # no limit in practice: each job that has given way sleeps on its own


@dataclass(eq=False)
class _Job:
    share: "Share"
    work: Callable[[], Any]
    lane: object
    urgent: bool
    patient: bool
    future: Future[Any] = field(default_factory=Future)
    resume: threading.Semaphore = field(default_factory=lambda: threading.Semaphore(0))
    started: bool = False
    since: float = 0.0  # when its turn began


class Pool:
    """``size`` jobs run at a time. Up to ``spare`` more may: one urgent, and any overrunning."""

    def __init__(self, size: int, spare: int) -> None:
        self.size, self.spare = size, spare
        self._lock = threading.RLock()
        self._threads = ThreadPoolExecutor(_MOST_THREADS, thread_name_prefix="wl-pool")
        self._waiting: list[_Job] = []
        self._running: list[_Job] = []
        self._lanes: dict[object, _Job] = {}  # the job that has started in each
        self._level = 0.0  # the time that a visitor who always has work has had
        self._eased_until = 0.0
        self._watched = self._closed = False

    def ease(self, seconds: float = 2.0) -> None:
        """For this long, give patient jobs few turns."""
        self._eased_until = time.monotonic() + seconds

    def close(self) -> None:
        """Drop the jobs that wait, and end the others when they next give way."""
        with self._lock:
            self._closed = True
            self._dispatch()

    def _add(self, job: _Job) -> None:
        with self._lock:
            job.share.used = min(max(job.share.used, self._level - _BEHIND), self._level + _AHEAD)
            self._waiting.append(job)
            self._dispatch()

    def _dispatch(self) -> None:
        """Hand out the turns that are free. The caller holds the lock."""
        self._waiting = [job for job in self._waiting if not job.future.cancelled()]
        while job := self._next():
            self._waiting.remove(job)
            if not job.started and self._closed:
                job.future.cancel()
            elif job.started or job.future.set_running_or_notify_cancel():
                self._grant(job)
        if self._waiting and not (self._watched or self._closed):
            self._watched = True
            threading.Thread(target=self._watch, name="wl-pool-watch", daemon=True).start()

    def _next(self) -> _Job | None:
        now = time.monotonic()
        prompt = sum(now - job.since < _OVERRUN for job in self._running)
        if prompt > self.size or len(self._running) >= self.size + self.spare:
            return None
        eased = now < self._eased_until and not self._closed
        turns: dict[Share, list[float]] = {}
        for job in self._running:
            turns.setdefault(job.share, []).append(now - job.since)
        free = [
            job
            for job in self._waiting
            if self._lanes.get(job.lane, job) is job
            and max(prompt, len(turns.get(job.share, ()))) < self.size + job.urgent
            and not (
                eased and job.patient and (job.share in turns or now - job.share.served < _REST)
            )
        ]
        return min(
            free,
            key=lambda job: (not job.urgent, job.share.used + sum(turns.get(job.share, ()))),
            default=None,
        )

    def _grant(self, job: _Job) -> None:
        if not job.urgent:
            self._level = max(self._level, job.share.used)
        job.since, job.urgent = time.monotonic(), False
        self._running.append(job)
        if job.started:
            job.resume.release()
            return
        job.started = True
        if job.lane is not None:
            self._lanes[job.lane] = job
        try:
            self._threads.submit(self._run, job)
        except RuntimeError:  # Python is exiting
            self._closed = True
            self._running.remove(job)
            self._lanes.pop(job.lane, None)
            job.future.set_exception(Abandoned())

    def _watch(self) -> None:
        """Nothing else would notice that every running job has overrun, or that easing is over."""
        while True:
            time.sleep(_OVERRUN / 5)
            with self._lock:
                self._dispatch()
                if not self._waiting:
                    self._watched = False
                    return

    def _run(self, job: _Job) -> None:
        here.wait_for_turn = partial(self._give_way, job)
        try:
            job.future.set_result(job.work())
        except BaseException as error:
            job.future.set_exception(error)
        finally:
            here.wait_for_turn = None
            with self._lock:
                self._end_turn(job)
                self._lanes.pop(job.lane, None)
                self._dispatch()

    def _end_turn(self, job: _Job) -> None:
        job.share.served = time.monotonic()
        job.share.used += job.share.served - job.since
        self._running.remove(job)

    def _give_way(self, job: _Job) -> None:
        if time.monotonic() - job.since >= _TURN:
            with self._lock:
                self._end_turn(job)
                self._add(job)
            job.resume.acquire()
        if self._closed:
            raise Abandoned


class Share:
    """One visitor's use of a pool."""

    def __init__(self, pool: Pool) -> None:
        self.pool = pool
        self.used = -math.inf  # seconds
        self.served = time.monotonic()  # when its last turn ended

    def submit(
        self,
        work: Callable[..., Any],
        *arguments: Any,
        lane: object = None,
        urgent: bool = False,
        patient: bool = False,
    ) -> Future[Any]:
        """Queue a job. Jobs of one ``lane`` never overlap.

        An ``urgent`` one has the next turn. A ``patient`` one has few while the pool is eased.
        """
        job = _Job(self, partial(work, *arguments), lane, urgent, patient)
        self.pool._add(job)
        return job.future

    def hurry(self, future: Future[Any]) -> None:
        """Make a job urgent, if it is waiting for a turn."""
        with self.pool._lock:
            for job in self.pool._waiting:
                job.urgent |= job.future is future


# Each worker needs the GIL between slices, so more than eight would only slow the page down.
POOL = Pool(size=min(max(cpu_count(), 2), 8), spare=4)
