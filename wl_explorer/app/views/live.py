"""What the live views share: an engine, its buttons, tabs, and a periodic callback that paints."""

import asyncio
import time
from collections.abc import Callable, Mapping
from contextlib import nullcontext
from contextvars import Context
from typing import Any, NamedTuple

import panel as pn

from wl_explorer.app.board import Board, Row
from wl_explorer.app.components import Heartbeat, Text
from wl_explorer.app.exact_answers import ExactAnswers
from wl_explorer.app.sharing import own_share
from wl_explorer.app.widgets.controls import tab_strip, top_row, transport
from wl_explorer.live.crowd import CROWDED, FASTEST_TICK, PACE, tick_period
from wl_explorer.live.engine import Engine
from wl_explorer.live.pool import POOL

_FRAME_TIMEOUT = 2.0  # seconds after which a frame counts as drawn anyway
_SILENCE = 5.0  # seconds without an answer after which the tab counts as closed or hidden
_EAGER = 2.0  # seconds for which a view that owes an answer ticks at full rate
_IDLE = 600.0  # seconds without work after which a served run is packed


class Frame(NamedTuple):
    """One snapshot, and the open tab's view of it."""

    snapshot: Any
    rows: list[Row]


class LiveView:
    """``settings`` and ``stage`` are the two halves of the view, for a page or a notebook.

    A tab turns a snapshot, and the exact answers that are ready, into rows of cards.
    """

    settings: pn.Column

    def __init__(
        self,
        method: Any,
        tabs: Mapping[str, Callable[[Any, Any], list[Row]]],
        speed: int,
        notice: str,
        *more_buttons: Any,
    ) -> None:
        share = own_share()
        self.engine = Engine(method, self._prepare, share, speed=speed)
        self._exact, self._board, self._notice = ExactAnswers(share), Board(), notice
        self._snapshot: Any = None
        self._closed = False
        self._sent_at = self._heard_at = self._asked_at = time.monotonic()
        self._owed = True  # the visitor has done something that no frame has answered yet
        self._packing: asyncio.TimerHandle | None = None
        self._clock = pn.io.PeriodicCallback(
            callback=self._tick, period=FASTEST_TICK, background=True, log=False
        )

        self._views, self.tabs = list(tabs.values()), tab_strip(list(tabs))
        self._status = Text(sizing_mode="stretch_width", min_width=450, margin=(0, 14, 0, 10))
        self._trouble = Text(sizing_mode="stretch_width", margin=(0, 14))
        self._heartbeat = Heartbeat(self._wake)
        self.stage = pn.Column(
            top_row(transport(self.engine, self._step, *more_buttons), self._status),
            self._trouble,
            self.tabs,
            self._board.layout,
            self._heartbeat,
            sizing_mode="stretch_both",
        )
        self._show_status()

        self.engine.param.watch(self._ask, "woken")
        self.tabs.param.watch(lambda _: self.engine.refresh(), "active")

    def announce(self, notice: str) -> None:
        """Show a notice until the run begins."""
        self._notice = notice
        self._show_status()

    def paint_now(self) -> None:
        """Paint the first frame without waiting for a browser."""
        self._paint(self.engine.frame_now())

    def close(self) -> None:
        """Stop all work."""
        self._closed = True
        self.engine.close()
        self._exact.cancel()
        self._stop_clock()

    def _step(self) -> None:
        self.engine.step()

    def _known(self, snapshot: Any) -> Any:
        """Start the exact answers that the snapshot needs, and return those that are ready."""
        raise NotImplementedError

    def _show_status(self) -> None:
        raise NotImplementedError

    def _prepare(self, snapshot: Any) -> Frame:
        return Frame(snapshot, self._views[self.tabs.active](snapshot, self._known(snapshot)))

    def _ask(self, *events: Any) -> None:
        self._owed, self._asked_at = True, time.monotonic()
        self._clock.period = FASTEST_TICK
        self._wake()

    def _wake(self, *events: Any) -> None:
        self._heard_at = time.monotonic()
        if not self._clock.running and not self._closed:
            self._cancel_packing()
            self._clock.start()

    def _tick(self) -> None:
        now, beat, engine = time.monotonic(), self._heartbeat, self.engine
        unanswered, waited = beat.drawn < beat.sent, now - self._sent_at
        if any(job.done() for job in self._exact.awaited):
            self._exact.awaited = []
            engine.refresh()
        PACE.join(self)
        # Only the frames of a run are rationed. Those that answer the visitor go out at once.
        answering, gap = self._owed or engine.outdated or not engine.running, PACE.gap()
        if gap > CROWDED:
            POOL.ease()
        drawn = not unanswered or waited > _FRAME_TIMEOUT
        first = self._snapshot is None  # the frame that builds the plots
        due = (not gap or PACE.may_build()) if first else (answering or waited >= gap)
        frame = engine.tick(ready=drawn and due)
        if frame:
            began, self._owed = time.thread_time(), False
            with PACE.building() if first and gap else nullcontext():
                self._paint(frame)
            PACE.painted(time.thread_time() - began)
        else:
            self._show_status()
        silent = unanswered and now - self._heard_at > _SILENCE
        if silent or (engine.idle and not self._exact.awaited and beat.drawn == beat.sent):
            self._rest()
        else:
            eager = answering and now - self._asked_at < _EAGER
            self._clock.period = FASTEST_TICK if eager else tick_period(gap)

    def _rest(self) -> None:
        self._stop_clock()
        document = pn.state.curdoc
        if document and document.session_context:  # in a notebook the run is its user's
            # Even once cancelled, a timer keeps its context, which would hold the document.
            loop = asyncio.get_running_loop()
            self._packing = loop.call_later(_IDLE, self.engine.pack, context=Context())

    def _stop_clock(self) -> None:
        PACE.leave(self)
        self._cancel_packing()
        if self._clock.running:
            self._clock.stop()

    def _cancel_packing(self) -> None:
        if self._packing:
            self._packing.cancel()
            self._packing = None

    def _paint(self, frame: Frame) -> None:
        if self._heartbeat.drawn == self._heartbeat.sent:  # silence starts with this frame
            self._heard_at = time.monotonic()
        self._snapshot, self._sent_at = frame.snapshot, time.monotonic()
        if frame.snapshot.iteration:
            self._notice = ""
        with pn.io.hold():
            self._board.show(frame.rows)
            self._show_status()
            self._heartbeat.sent += 1
        pn.io.push_notebook(self.stage)
