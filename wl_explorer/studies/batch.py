"""Independent tasks, run in the background on local processes, a Dask cluster or the page's pool.

A task carries its own seeds, so where and in what order it runs cannot change its outcome.
"""

import numbers
import os
import signal
import threading
from collections.abc import Callable, Sequence
from concurrent.futures import FIRST_COMPLETED, CancelledError, Future, wait
from functools import partial
from itertools import islice
from typing import Any, NamedTuple

from wl_explorer.core.errors import InputError
from wl_explorer.core.pool import Share
from wl_explorer.core.turns import Abandoned, abandoned_if, give_way
from wl_explorer.methods.common.run import Progress
from wl_explorer.studies.progress_bar import Show, showing

_POLL_SECONDS = 0.1
_CONNECT_SECONDS = 10


class _Workers(NamedTuple):
    submit: Callable[..., Future[Any]]
    close: Callable[[], Any]
    window: int  # tasks to have handed out at a time


def _settle_in() -> None:
    """In a worker: Ctrl-C is for the parent to handle, and the parent's page comes first."""
    signal.signal(signal.SIGINT, signal.SIG_IGN)
    if hasattr(os, "nice"):
        os.nice(5)


def _processes(workers: int | None, tasks: int) -> _Workers:
    # Unlike multiprocessing's, loky's workers do not import the user's script again, so it needs
    # no main guard; and they can be stopped in the middle of a task.
    from loky import ProcessPoolExecutor, cpu_count

    if workers is not None and (not isinstance(workers, numbers.Integral) or workers < 1):
        raise InputError(f"workers must be a whole number, 1 or more, not {workers!r}.")
    count = min(int(workers or cpu_count()), cpu_count(), tasks)
    pool = ProcessPoolExecutor(count, initializer=_settle_in)
    return _Workers(pool.submit, lambda: pool.shutdown(kill_workers=True), count + 1)


def _turns(share: Share) -> _Workers:
    closed = threading.Event()

    def call(function: Callable[[Any], Any], task: Any) -> Any:
        with abandoned_if(closed.is_set):
            give_way()
            return function(task)

    return _Workers(partial(share.submit, call, patient=True), closed.set, share.pool.size)


def _cluster(address: str) -> _Workers:
    try:
        from distributed import Client
    except ImportError:
        raise InputError(
            'A scheduler needs Dask. In the project\'s folder, run: pip install ".[dask]"'
        ) from None
    if not isinstance(address, str) or not address.strip():  # Client would start its own cluster
        raise InputError(f"scheduler must be an address such as tcp://host:8786, not {address!r}.")
    try:
        client = Client(address, timeout=_CONNECT_SECONDS, set_as_default=False)
    except (OSError, ValueError) as error:
        raise InputError(f"Cannot reach a Dask scheduler at {address}: {error}") from None
    return _Workers(client.get_executor(pure=False).submit, client.close, 2000)


class Batch:
    """Starts at once. ``outcomes`` fills in as tasks finish, and outlasts a cancellation."""

    def __init__(
        self,
        function: Callable[[Any], Any],
        tasks: Sequence[Any],
        workers: int | Share | None,
        scheduler: str | None,
    ) -> None:
        if workers is not None and scheduler is not None:
            raise InputError("Give workers or scheduler, not both: a cluster has its own workers.")
        self.total = len(tasks)
        self.outcomes: dict[int, Any] = {}
        self.breakdown = ""  # what stopped the workers, if anything did
        self._stop, self._ended = threading.Event(), threading.Event()
        if isinstance(workers, Share):
            pool = _turns(workers)
        else:
            pool = _processes(workers, len(tasks)) if scheduler is None else _cluster(scheduler)
        threading.Thread(target=self._drive, args=(pool, function, tasks), daemon=True).start()

    @property
    def done(self) -> bool:
        """Whether nothing more will finish."""
        return self._ended.is_set()

    def in_order(self) -> list[Any]:
        """The outcomes so far, in the order of their tasks."""
        outcomes = self.outcomes.copy()
        return [outcomes[index] for index in sorted(outcomes)]

    def cancel(self) -> None:
        """Ask the work to stop. It has stopped once ``done``."""
        self._stop.set()

    def wait(self, noun: str, progress: Show | bool = False) -> None:
        """Block until done. Any exception meanwhile, Ctrl-C included, cancels the rest."""
        try:
            with showing(progress) as show:
                ended = False
                while not ended:
                    ended, count = self._ended.wait(_POLL_SECONDS), len(self.outcomes)
                    if show:
                        show(Progress(count / self.total, f"{count:,} of {self.total:,} {noun}"))
        except BaseException:
            self.cancel()
            self._ended.wait()
            raise

    def _drive(self, pool: _Workers, function: Callable[[Any], Any], tasks: Sequence[Any]) -> None:
        waiting = enumerate(tasks)
        running: dict[Future[Any], int] = {}
        try:
            while len(self.outcomes) < self.total and not self._stop.is_set():
                for index, task in islice(waiting, pool.window - len(running)):
                    running[pool.submit(function, task)] = index
                for future in wait(running, _POLL_SECONDS, FIRST_COMPLETED).done:
                    self.outcomes[running.pop(future)] = future.result()
        except (Exception, CancelledError, Abandoned) as error:
            cause = str(error).strip().split("\n")[0] or "the connection was lost"
            self.breakdown = f"The workers stopped ({type(error).__name__}: {cause})."
        finally:
            try:
                pool.close()
            finally:
                self._ended.set()
