"""The live comparison: MCMC-MLE against Wang–Landau, and any other method that is ticked."""

import math
from typing import Any

from wl_explorer.app import controls
from wl_explorer.app.comparison_tabs import TABS
from wl_explorer.app.lesson import lesson
from wl_explorer.app.live import Frame, LiveView
from wl_explorer.app.status import held_up, paused, status_line, trouble_box
from wl_explorer.kernels.ties import TERMS
from wl_explorer.methods.race import LEADER, Race, RaceSnapshot
from wl_explorer.methods.wang_landau.sampler import WangLandau
from wl_explorer.models.base import Model
from wl_explorer.models.image import NoisyImage
from wl_explorer.models.network import Network
from wl_explorer.plots.race_views import Known
from wl_explorer.plots.view import LOOKS

_REACH = {
    "theta": (0, 1),
    "edges": (-8, 2),
    "kstar2": (-2, 3),
    "kstar3": (-2, 1),
    "triangle": (-2, 3),
}


class Comparison(LiveView):
    """It runs from the moment that it opens."""

    def __init__(self, model: Model, notice: str = "") -> None:
        hidden = isinstance(model, NoisyImage)
        self.race = Race(model, rivals=["double-metropolis", "exact"] if hidden else [])
        super().__init__(self.race, TABS, 0, notice)
        names = () if hidden else TERMS if isinstance(model, Network) else ("theta",)
        self._sliders = {name: self._slider(name) for name in names}
        self._dragged: dict[str, float] | None = None  # where θ₀ is to go next
        self._following = False
        self._ranged: Any = None  # the problem that the sliders' ranges suit
        self.settings = self._sidebar(model)
        self.engine.running = True  # the first word from the browser starts the clock

    def _slider(self, name: str) -> Any:
        scalar = name == "theta"
        slider = controls.number_slider(
            "θ₀" if scalar else f"θ₀, {name}", *_REACH[name], 0.002 if scalar else 0.05
        )
        slider.param.watch(self._drag, "value")
        return slider

    def _sidebar(self, model: Model) -> Any:
        race, start = self.race.param, [*self._sliders.values()]
        if start:
            words = "The one point at which MCMC-MLE simulates. Drag it away from the answer."
            back = controls.button(
                "Put θ₀ back",
                self._put_back,
                width=110,
                align="start",
                margin=(0, 14, 6, 14),
                size="small",
            )
            start += [controls.help_text(words), back]
        groups, data = controls.model_widgets(model)
        truth = [widget for group in groups for widget in group]
        shown, hidden = ([], truth) if isinstance(model, Network) else (truth, [])
        for name in "auxiliary_sweeps", "tolerance", "d":
            doc = race[name].doc or WangLandau.param.d.doc
            hidden = [*hidden, controls.ladder(race[name]), controls.help_text(doc)]
        more = controls.folded(controls.stacked(*hidden, *data, controls.seed_field(race.seed)))
        sidebar = controls.stacked(*start, *shown, controls.method_ticks(self.race, "rivals"), more)
        sidebar.margin = (6, 0, 0, 0)
        return sidebar

    def _drag(self, *events: Any) -> None:
        if not self._following:
            self._dragged = {name: s.value for name, s in self._sliders.items() if s.visible}
            self._wake()

    def _put_back(self) -> None:
        self._dragged = {}
        self._wake()

    def _tick(self) -> None:
        # A drag moves θ₀ faster than frames are made, and each move would discard the next frame.
        if self._dragged is not None and (self.engine.error or not self.engine.outdated):
            self.race.theta0, self._dragged = self._dragged, None
        super()._tick()

    def _paint(self, frame: Frame) -> None:
        super()._paint(frame)
        names, theta0 = frame.snapshot.problem.names, frame.snapshot.theta0
        chosen = self._dragged is not None or self.race.theta0.keys() >= set(names)
        self._following = True
        try:
            for name, slider in self._sliders.items():
                slider.visible = name in names
                if name in names:
                    value = slider.value if chosen else round(float(theta0[names.index(name)]), 3)
                    if frame.snapshot.problem is not self._ranged:
                        low, high = _reach(name, frame.snapshot)
                        slider.param.update(start=min(low, value), end=max(high, value))
                    slider.value = value
        finally:
            self._following, self._ranged = False, frame.snapshot.problem
        if self._dragged is not None:
            self.engine.refresh()

    def _known(self, snapshot: RaceSnapshot) -> Known:
        return self._exact.for_race(snapshot)

    def _show_status(self) -> None:
        engine, snapshot = self.engine, self._snapshot
        # During a drag the last frame is always a little out of date: no cause to blink.
        waiting = snapshot is None or (engine.outdated and engine.waited > 0.5)
        self._status.html = held_up(engine, waiting) or self._progress(snapshot)
        trouble = trouble_box(self._notice, engine.error)
        self._trouble.html = trouble + ("" if engine.error else lesson(snapshot))

    def _progress(self, snapshot: RaceSnapshot) -> str:
        entered = {key: s for key, s in snapshot.standings.items() if not s.objection}
        if snapshot.finished:
            count = sum(bool(standing.converged) for standing in entered.values())
            headline = f"Finished: {count} of {len(entered)} methods converged"
            return status_line(headline, "Tick another method, or press Run for longer runs.", 1)
        if not snapshot.iteration and not self.engine.running:
            return status_line("Ready: press Run", "The methods are kept level in sweeps.", 0)
        running = [key for key, standing in entered.items() if standing.converged is None]
        headline = (
            f"Wang–Landau. {snapshot.progress.message}" if LEADER in running else "Catching up"
        )
        detail = f"Running: {'; '.join(LOOKS[key].label for key in running[:3])}"
        detail += f"; and {len(running) - 3} more." if len(running) > 3 else "."
        return status_line(paused(self.engine) + headline, detail, snapshot.progress.fraction)


def _reach(name: str, snapshot: RaceSnapshot) -> tuple[float, float]:
    """A lattice's slider spans some 20 sds each way. Over the whole prior, a pixel would be one."""
    if name != "theta":
        return _REACH[name]
    first, last = snapshot.leader.particles[[0, -1], 0]
    margin = 1.5 * (last - first)
    return max(math.floor(20 * (first - margin)) / 20, 0), min(
        math.ceil(20 * (last + margin)) / 20, 1
    )
