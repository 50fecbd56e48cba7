"""The live view of one model: an engine, its controls, and a periodic callback that paints."""

import time
from typing import Any, NamedTuple

import panel as pn
import panel_material_ui as pmui

from wl_explorer.app.board import Board, Row
from wl_explorer.app.components import Heartbeat, Text
from wl_explorer.app.controls import settings_panel, transport
from wl_explorer.app.exact_answers import ExactAnswers
from wl_explorer.app.status import status_line, trouble_box
from wl_explorer.app.tabs import TABS
from wl_explorer.engine import Engine
from wl_explorer.methods.wang_landau.sampler import WangLandau
from wl_explorer.methods.wang_landau.snapshot import Snapshot
from wl_explorer.models.base import Model
from wl_explorer.models.network import Network

_TICK_MILLISECONDS = 25
_FRAME_TIMEOUT = 2.0  # seconds after which a frame counts as drawn anyway
_SILENCE = 5.0  # seconds without an answer after which the tab counts as closed or hidden


class Frame(NamedTuple):
    """One snapshot, and the open tab's view of it."""

    snapshot: Snapshot
    rows: list[Row]


class Explorer:
    """``settings`` and ``stage`` are the two halves of the view, for a page or a notebook."""

    def __init__(
        self, model: Model, notice: str = "", across: bool = False, **settings: Any
    ) -> None:
        self.sampler = WangLandau(model, **({"estimator": "kernel"} | settings))
        self.engine = Engine(self.sampler, self._prepare, speed=self._watchable_speed())
        self._exact, self._board, self._notice = ExactAnswers(), Board(), notice
        self._snapshot: Snapshot | None = None
        self._closed = False
        self._sent_at = self._heard_at = time.monotonic()
        self._clock = pn.io.PeriodicCallback(
            callback=self._tick, period=_TICK_MILLISECONDS, background=True
        )

        self._names = [name for name in TABS if name != "Pairs" or isinstance(model, Network)]
        self._tabs = pmui.Tabs(
            *((name, pn.Spacer(height=0, margin=0)) for name in self._names),
            sizing_mode="stretch_width",
            margin=(0, 14),
            sx={
                "& .MuiTab-root": {"textTransform": "none", "minHeight": 34, "py": 0},
                "& .MuiTabs-root": {"minHeight": 34},
            },
        )
        self._status = Text(sizing_mode="stretch_width", min_width=450, margin=(0, 14, 0, 10))
        self._trouble = Text(sizing_mode="stretch_width", margin=(0, 14))
        self._heartbeat = Heartbeat(width=0, height=0, margin=0)
        self.settings = settings_panel(self.sampler, across)
        self.stage = pn.Column(
            pn.Row(
                transport(self.engine),
                self._status,
                sizing_mode="stretch_width",
                margin=(8, 0, 0, 0),
                styles={"flex-wrap": "wrap", "row-gap": "6px"},
            ),
            self._trouble,
            self._tabs,
            self._board.layout,
            self._heartbeat,
            sizing_mode="stretch_both",
        )
        self._show_status()

        self.engine.param.watch(self._wake, "woken")
        self._heartbeat.param.watch(self._wake, "drawn")
        self._tabs.param.watch(lambda _: self.engine.refresh(), "active")
        self.sampler.param.watch(
            lambda _: self.engine.param.update(speed=self._watchable_speed()), "preset"
        )

    def paint_now(self) -> None:
        """Paint the first frame without waiting for a browser."""
        self._paint(self.engine.frame_now())

    def close(self) -> None:
        """Stop all work."""
        self._closed = True
        self.engine.close()
        self._exact.cancel()
        if self._clock.running:
            self._clock.stop()

    def _watchable_speed(self) -> int | None:
        """A speed at which the learning takes some seconds."""
        if self.sampler.preset == "paper":
            return None
        return 10_000 if self.sampler.model._dimension() > 1 else 1000

    def _prepare(self, snapshot: Snapshot) -> Frame:
        tab = TABS[self._names[self._tabs.active]]
        return Frame(snapshot, tab(snapshot, self._exact.so_far(snapshot)))

    def _wake(self, *events: Any) -> None:
        self._heard_at = time.monotonic()
        if not self._clock.running and not self._closed:
            self._clock.start()

    def _tick(self) -> None:
        now, beat = time.monotonic(), self._heartbeat
        unanswered = beat.drawn < beat.sent
        if any(job.done() for job in self._exact.awaited):
            self._exact.awaited = []
            self.engine.refresh()
        frame = self.engine.tick(ready=not unanswered or now - self._sent_at > _FRAME_TIMEOUT)
        if frame:
            self._paint(frame)
        else:
            self._show_status()
        silent = unanswered and now - self._heard_at > _SILENCE
        if silent or (self.engine.idle and not self._exact.awaited):
            self._clock.stop()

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

    def _show_status(self) -> None:
        self._status.html = status_line(self.engine, self._snapshot)
        self._trouble.html = trouble_box(self.engine, self._snapshot, self._notice)
