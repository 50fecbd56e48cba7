"""Runs any method in chunks on the pool's workers: start, pause, step, reset.

The owner calls ``tick`` from a periodic callback. A tick never waits: it collects the chunk that
has finished, if one has, and hands out the next. Only the worker touches the method's state, with
one chunk at a time. A chunk that began under other settings is thrown away unseen.
"""

import logging
import math
import threading
import time
from collections.abc import Callable
from concurrent.futures import Future
from contextlib import suppress
from dataclasses import dataclass, field, replace
from typing import Any

import param

from wl_explorer.core.errors import InputError
from wl_explorer.core.one_core import one_core
from wl_explorer.core.pool import POOL, Share
from wl_explorer.core.turns import abandoned_if, give_way
from wl_explorer.families.model import Model
from wl_explorer.live.packing import Packed
from wl_explorer.methods.common.base import Method
from wl_explorer.methods.common.watching import is_watched, watched
from wl_explorer.methods.wang_landau.sampler import WangLandau
from wl_explorer.methods.wang_landau.tempo import Tempo

AUTO, FLAT_OUT = "auto", "max"
SPEEDS: dict[str, Any] = {f"{10**power:,}": 10**power for power in range(5)} | {
    "flat out": FLAT_OUT
}
_STEP_FLAT_OUT = 10_000
_LONGEST_WAIT = 1.5  # seconds between frames that the automatic pace makes up for

_log = logging.getLogger(__name__)


@dataclass
class _Chunk:
    """One order to the worker."""

    reset: bool = False
    extend: bool = False  # carry on if the run has finished
    steps: int = 0  # iterations that Step asked for, which are all made however long they take
    iterations: float = 0  # iterations to make for as long as the chunk's time lasts
    shown: float = 0  # or else seconds on screen, which the tempo turns into iterations
    seconds: float = 0.1  # the time that it has
    first: bool = False  # since Run was pressed
    stop: threading.Event = field(default_factory=threading.Event)
    stale: bool = False
    began: float = field(default_factory=time.monotonic)


class Engine(param.Parameterized):
    """``prepare`` turns a snapshot into a frame. It runs on the worker too."""

    running = param.Boolean(False, doc="Stays on at the verdict, so that new settings run at once.")
    speed: Any = param.Selector(objects=[AUTO, *SPEEDS.values()], label="Iterations a frame")
    error = param.String("", doc="What stopped the run, if anything did.")
    woken = param.Event(doc="There may be work again, so ticks should resume.")

    def __init__(
        self,
        method: Method,
        prepare: Callable[[Any], Any],
        share: Share | None = None,
        **settings: Any,
    ) -> None:
        super().__init__(**settings)
        self.method, self._prepare = method, prepare
        self._share = share or Share(POOL)
        self._tempo = Tempo()
        self.speeds = {AUTO: AUTO} | SPEEDS if isinstance(method, WangLandau) else SPEEDS
        if self.speed not in self.speeds.values():
            self.speed = FLAT_OUT
        self._played_at = 0.0
        self.finished = False
        self.pausing = False  # Pause was pressed, and the last frame is still to come
        self.outdated = True  # the last frame, if any, belongs to other settings
        self._next = _Chunk()
        self._frame_due = True
        self._packed: Packed | None = None
        self._carried: Model | None = None  # the model that the worker is to go on with
        self._overtime: tuple[_Chunk, Future[None]] | None = None
        self._in_flight: tuple[_Chunk, Future[tuple[bool, Any]]] | None = None
        self._watchers = [
            owner.param.watch(self._restart, [name for name in owner.param if name != "name"])
            for owner in (method, method.model)
        ]

    @property
    def idle(self) -> bool:
        """Whether ticks have nothing to do until the engine is woken."""
        return not (self._in_flight or self._frame_due or (self.running and not self.finished))

    @property
    def waited(self) -> float:
        """How long the chunk in flight has taken so far, in seconds."""
        return time.monotonic() - self._in_flight[0].began if self._in_flight else 0.0

    def start(self) -> None:
        """Run. After a verdict, run further."""
        self._next.extend, self._next.first = self.finished, not self.running
        self.finished = False
        self.param.update(running=True, error="")
        self.refresh()

    def pause(self) -> None:
        """Stop after the current slice, and show where that was."""
        self._next.steps, self.pausing = 0, not self.idle
        last_frame_is_coming = False
        if self._in_flight:
            chunk, future = self._in_flight
            chunk.stop.set()
            self._share.hurry(future)
            last_frame_is_coming = chunk.iterations < math.inf  # flat out, it has gone on since
        self.running = False
        self._frame_due |= not last_frame_is_coming
        self.param.trigger("woken")

    def step(self, iterations: int | None = None) -> None:
        """Pause, and advance by these iterations, or else by one frame's."""
        if self.running:
            self.pause()
        self._next.extend = self.finished
        self._next.steps += iterations or (
            self.speed if isinstance(self.speed, int) else _STEP_FLAT_OUT
        )
        self.error = ""
        self.refresh()

    def reset(self) -> None:
        """Pause, and go back to the start."""
        self.running = False
        self._next.reset = True
        self._restart()

    def carry_over(self, model: Model) -> None:
        """Have a Wang–Landau run go on with another model, and with its Z if they share it."""
        self._carried = model
        self._restart()

    def refresh(self) -> None:
        """Ask for a frame even if nothing advances."""
        self._frame_due = True
        self.param.trigger("woken")

    def close(self) -> None:
        """Stop for good, and free the run, which would otherwise wait for a garbage collection."""
        for watcher in self._watchers:
            watcher.inst.param.unwatch(watcher)
        self._watchers = []
        self._abandon_chunk()
        self.running = self._frame_due = False
        self._submit(self.method.reset)

    def tick(self, ready: bool = True, seconds: float = 0.1) -> Any:
        """Return a new frame, or None. ``ready`` says whether the last has been drawn.

        The next chunk gets at most these ``seconds`` of a worker.
        """
        frame = None
        if self._in_flight:
            chunk, future = self._in_flight
            if not future.done() or not (ready or chunk.stale):
                return None
            frame = self._collect(chunk, future)
        advancing = self.running and not self.finished and not self.outdated
        if advancing or self._frame_due:
            chunk, self._next = self._next, _Chunk()
            chunk.began, chunk.seconds = time.monotonic(), seconds
            if advancing and self.speed == AUTO:
                since = 0.25 if chunk.first else chunk.began - self._played_at
                chunk.shown = min(since, _LONGEST_WAIT)
            elif advancing:
                chunk.iterations = math.inf if self.speed == FLAT_OUT else self.speed
            self._played_at = chunk.began
            self._frame_due = False
            answers_a_click = chunk.first or not advancing
            self._in_flight = chunk, self._submit(self._work, chunk, urgent=answers_a_click)
        self.pausing &= not (self.idle or self.running)
        return frame

    def consult(self, question: Callable[[Method], Any]) -> Future[Any]:
        """Call a function on the method, on a worker and between slices of its run."""

        def ask() -> Any:
            self._unpack()
            with watched():
                return question(self.method)

        return self._submit(ask, urgent=True)

    def pack(self) -> Future[None]:
        """Free most of the run's memory. It comes back, unchanged, when it is next needed."""

        def squeeze() -> None:
            self._packed = self._packed or Packed(self.method)

        return self._submit(squeeze)

    def frame_now(self) -> Any:
        """Make a frame on the calling thread. Only for use before the first tick."""
        self.finished, frame = self._work(_Chunk())
        self.outdated = False
        return frame

    def _submit(self, work: Callable[..., Any], *arguments: Any, urgent: bool = False) -> Any:
        """The lane is what keeps two workers from using the method at once."""
        return self._share.submit(work, *arguments, lane=self, urgent=urgent)

    def _unpack(self) -> None:
        packed, self._packed = self._packed, None
        if packed:
            with one_core():
                packed.unpack()

    def _change_model(self) -> None:
        method: Any = self.method
        if (model := self._carried) is not None and model is not method.model:
            if method.active_run is not None:
                with suppress(InputError):  # if the new model is at fault, its run will say so
                    method.carry_over(model)
            method.model = model

    def _restart(self, *events: Any) -> None:
        if events and events[0].name == "model":
            if is_watched():  # the worker's own change, which carry_over has announced
                return
            self._carried = None
        self._abandon_chunk()
        self._next = _Chunk(reset=self._next.reset)
        self.finished, self.outdated, self.error = False, True, ""
        self.refresh()

    def _abandon_chunk(self) -> None:
        jobs: list[tuple[_Chunk, Future[Any]] | None] = [self._in_flight, self._overtime]
        for chunk, future in filter(None, jobs):
            chunk.stale = True
            chunk.stop.set()
            self._share.hurry(future)

    def _collect(self, chunk: _Chunk, future: Future[tuple[bool, Any]]) -> Any:
        self._in_flight = None
        chunk.stop.set()
        if overtime := self._overtime:  # it may be asleep in the lane, ahead of the next chunk
            self._share.hurry(overtime[1])
        if chunk.stale:
            return None
        try:
            finished, frame = future.result()
        except Exception as error:
            self._fail(error)
            return None
        self.finished = finished and not self._next.extend
        self.outdated = False
        return frame

    def _fail(self, error: Exception) -> None:
        message = str(error)
        if not isinstance(error, InputError):
            _log.error("The run failed", exc_info=error)
            message = f"{type(error).__name__}: {error}"
        self._frame_due = False
        self.param.update(running=False, error=message)

    def _work(self, chunk: _Chunk) -> tuple[bool, Any]:
        method, overtime, self._overtime = self.method, self._overtime, None
        if overtime and not overtime[1].cancel():
            error = overtime[1].exception()
            if error and not overtime[0].stale:
                raise error
        self._unpack()
        with one_core(), watched():
            if chunk.reset:
                method.reset()
            if chunk.stale:
                return False, None
            with abandoned_if(lambda: chunk.stale):  # a pilot can be dropped, unlike a step
                self._change_model()
                method.current_run()
            if chunk.extend:
                method.extend()
            self._step(chunk)
            if chunk.stale:
                return False, None
            frame = self._prepare(method.snapshot())
            finished = method.finished
        if chunk.iterations == math.inf:  # go on until a tick collects this, so as never to idle
            self._overtime = chunk, self._submit(self._step, replace(chunk, steps=0))
        return finished, frame

    @watched()
    def _step(self, chunk: _Chunk) -> None:
        method: Any = self.method
        made, wanted, end = 0, chunk.steps + chunk.iterations, time.monotonic() + chunk.seconds
        while made < wanted and not chunk.stop.is_set() and not method.finished:
            made += method.step(int(min(wanted - made, method.iterations_in(chunk.seconds / 5))))
            if made < chunk.steps:
                give_way()
            elif time.monotonic() > end:
                break
        if chunk.shown and not chunk.stop.is_set():
            self._tempo.play(
                method, chunk.shown, lambda: chunk.stop.is_set() or time.monotonic() > end
            )
