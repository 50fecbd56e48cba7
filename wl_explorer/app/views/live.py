"""What the live views share: an engine, its buttons, tabs, and a periodic callback that paints."""

import math
import threading
import time
from collections.abc import Callable, Mapping
from concurrent.futures import wait
from typing import Any, NamedTuple

import panel as pn

from wl_explorer.app.seat import Seat
from wl_explorer.app.widgets import controls
from wl_explorer.app.widgets.base import Box, Segments, box, is_served
from wl_explorer.app.widgets.screen import Screen
from wl_explorer.live.crowd import CROWD
from wl_explorer.live.engine import Engine
from wl_explorer.live.references import References
from wl_explorer.methods.common.stopwatch import compiling
from wl_explorer.plots.board import Row, status_line
from wl_explorer.plots.frames import Parts, board_parts

_SILENCE = 5.0  # seconds without an answer after which the tab counts as closed or hidden
_EAGER, _EAGER_TICK = 1.0, 20  # a view that owes an answer ticks for so many seconds, every 20 ms
_BRIEFLY = 1.0  # seconds for which a notebook's first frame waits for the right answers
_IDLE = 600.0  # seconds without work after which a served run is packed


class Frame(NamedTuple):
    """One snapshot, and the open tab's view of it."""

    snapshot: Any
    board: Parts


class LiveView:
    """``settings`` and ``stage`` are the two halves of the view, for a page or a notebook.

    A tab turns a snapshot, and the right answers that are ready, into rows of cards.
    """

    settings: Box

    def __init__(
        self,
        method: Any,
        tabs: Mapping[str, Callable[[Any, Any], list[Row]]],
        seat: Seat,
        *more_buttons: Any,
    ) -> None:
        self.engine = engine = Engine(method, self._prepare, seat.share)
        self._seat, self._references, self._notice = seat, References(seat.share), ""
        self._snapshot: Any = None
        self._closed = False
        self._asked_at = time.monotonic()
        self._owed = True  # the visitor has done something that no frame has answered yet
        self._packing: threading.Timer | None = None
        self._clock = pn.io.PeriodicCallback(
            callback=self._tick, period=_EAGER_TICK, background=True, log=False
        )

        names = [(name, name.lower().replace(" ", "-")) for name in tabs]
        self.views = {key: tabs[name] for name, key in names}
        self.tabs = Segments(names=names, value=names[0][1], tabs=True, css_classes=["tabs"])
        self.screen = Screen(self._wake, self._used)
        actions = {
            "Run": engine.start,
            "Pause": engine.pause,
            "Step": self._step,
            "Reset": engine.reset,
        }
        buttons = [controls.button(label, act, label == "Run") for label, act in actions.items()]
        speed = controls.stepped(engine.param.speed, lambda _: engine.speeds, css_classes=["speed"])
        toolbar = box("toolbar", box("buttons", *buttons, *more_buttons), speed, self.tabs)
        self._form = box("group")  # for the widgets of the open tab
        self.stage = box("stage", toolbar, self._form, self.screen)

        engine.param.watch(self._ask, "woken")
        self.tabs.param.watch(self.refresh, "value")

    def begin(self, notice: str) -> None:
        """Make the first frame while the browser loads. The notice stays until the run begins."""
        self._notice = notice
        self.engine.tick()
        self._show()

    def paint_now(self) -> None:
        """Put the first frame in the screen without waiting for a browser."""
        self.engine.frame_now()
        wait(self._references.awaited, _BRIEFLY)
        self._paint(self.engine.frame_now())
        self.screen.keep_for_later()

    def refresh(self, *events: Any) -> None:
        """Paint the same moment again, on another tab or in another theme."""
        self.engine.refresh()

    def close(self) -> None:
        """Stop all work."""
        self._closed = True
        self.engine.close()
        self._references.cancel()
        self._stop_clock()

    def _step(self) -> None:
        self.engine.step()

    def _used(self, message: dict[str, Any]) -> None:
        """Answer a button or a stroke on the screen."""

    def _known(self, snapshot: Any) -> Any:
        """Start the right answers that the snapshot needs, and return those that are ready."""
        raise NotImplementedError

    def _words(self) -> tuple[str, str]:
        """The status line and the box under it, as HTML."""
        raise NotImplementedError

    def _held_up(self, preparing: bool) -> str | None:
        """The status line while there is nothing to show, if that is so."""
        if self.engine.error:
            return status_line("Paused by an error", "Change a setting, or press Reset.", 0, True)
        if self.engine.waited > 1.0 and compiling():
            detail = "This takes about 20 seconds, the first time only."
            return status_line("Compiling the sampler…", detail, 0)
        if preparing:
            detail = "Getting the data ready and placing the particles."
            return status_line("Preparing the run…", detail, 0)
        return None

    @property
    def _unstarted(self) -> bool:
        """Whether the run is at its beginning, with no chunk on its way."""
        return not (self._snapshot.iteration or self.engine.running or self.engine.pausing)

    @property
    def _paused(self) -> str:
        """What to put before a headline."""
        return "" if self.engine.running else "Pausing… " if self.engine.pausing else "Paused. "

    def _rows(self, snapshot: Any) -> list[Row]:
        return self.views[self.tabs.value](snapshot, self._known(snapshot))

    def _prepare(self, snapshot: Any) -> Frame:
        began = time.thread_time()
        frame = Frame(snapshot, board_parts(self._rows(snapshot), self._seat.display))
        CROWD.made_a_frame(time.thread_time() - began)
        return frame

    def _ask(self, *events: Any) -> None:
        self._owed, self._asked_at = True, time.monotonic()
        self._clock.period = _EAGER_TICK
        self._wake()

    def _wake(self) -> None:
        busy = not self.engine.idle or self._references.awaited
        if busy and self.screen.connected and not self._clock.running and not self._closed:
            self._cancel_packing()
            self._clock.start()

    def _tick(self) -> None:
        """One tick paints one frame, so a crowd's frames are rationed by the clocks' period."""
        engine, lag = self.engine, self.screen.lag
        if any(job.done() for job in self._references.awaited):
            self._references.awaited = []
            engine.refresh()
        CROWD.join(self)
        if frame := engine.tick(not lag or self._owed, CROWD.turn()):
            self._owed = engine.pausing
            self._paint(frame)
        elif not lag or engine.idle:
            self._show()
        if lag > _SILENCE or (engine.idle and not self._references.awaited):
            self._rest()
        else:
            eager = self._owed and time.monotonic() - self._asked_at < _EAGER
            usual = round(1000 * min(CROWD.gap(), 0.2 if self._owed else math.inf))
            if (period := _EAGER_TICK if eager else usual) != self._clock.period:
                self._clock.period = period

    def _paint(self, frame: Frame) -> None:
        self._snapshot = frame.snapshot
        if frame.snapshot.iteration:
            self._notice = ""
        self._show(frame.board)

    def _show(self, board: Parts | None = None) -> None:
        self.screen.paint(*self._words(), board)

    def _rest(self) -> None:
        self._stop_clock()
        if is_served():  # in a notebook the run is its user's
            self._packing = threading.Timer(_IDLE, self.engine.pack)
            self._packing.daemon = True
            self._packing.start()

    def _stop_clock(self) -> None:
        CROWD.leave(self)
        self._cancel_packing()
        if self._clock.running:
            self._clock.stop()

    def _cancel_packing(self) -> None:
        if self._packing:
            self._packing.cancel()
            self._packing = None
