"""The live comparison: MCMC-MLE against Wang–Landau, and any other method that is ticked."""

import math
from typing import Any

import numpy as np

from wl_explorer.app.seat import Seat
from wl_explorer.app.views.comparison_tabs import TABS
from wl_explorer.app.views.lesson import lesson
from wl_explorer.app.views.live import Frame, LiveView
from wl_explorer.app.widgets import controls
from wl_explorer.app.widgets.base import Box, Slider, box
from wl_explorer.app.widgets.model_controls import ModelControls
from wl_explorer.app.widgets.sidebar import arranged, keep_enough_particles
from wl_explorer.core.compiled.workspace import Array
from wl_explorer.core.errors import InputError
from wl_explorer.core.view import symbol
from wl_explorer.families.model import Model
from wl_explorer.families.registry import family_for, family_of
from wl_explorer.methods.common.base import APPROXIMATE
from wl_explorer.methods.likelihood.mcmc_mle import McmcMle
from wl_explorer.methods.race import LEADER, Race, RaceSnapshot
from wl_explorer.methods.wang_landau.sampler import WangLandau
from wl_explorer.methods.wang_landau.verdict import too_many_dimensions
from wl_explorer.plots.board import status_line, trouble_box
from wl_explorer.plots.race_views import Known
from wl_explorer.plots.styles import LOOKS


def new_race(model: Model, **settings: Any) -> Race:
    """MCMC-MLE does not apply to hidden data, which therefore start with other rivals."""
    for name in settings.keys() - set(Race.param):
        raise InputError(f"The comparison has no setting {name!r}.")
    if (theta0 := settings.get("theta0")) is not None:
        start = McmcMle(model, theta0=theta0)
        start.check()
        settings["theta0"] = dict(zip(model.problem().names, start.theta0 or (), strict=True))
    rivals = (
        ["double-metropolis", *["exact"] * family_for(model).always_exact]
        if model.has_latent
        else []
    )
    return Race(model, **{"rivals": rivals} | settings)


class Comparison(LiveView):
    """It runs from the moment that it opens."""

    def __init__(self, race: Race, seat: Seat) -> None:
        self.race = race
        super().__init__(race, TABS, seat)
        self._sliders: dict[str, Slider] = {}
        self._starts = box("inline")
        words = "The one point at which MCMC-MLE simulates. Drag it away from the answer."
        back = box("buttons", controls.button("Put θ₀ back", self._put_back))
        self._about_start = box("group", controls.help_text(words), back)
        self._dragged: dict[str, float] | None = None  # where θ₀ is to go next
        self._following = False
        self._ranged: Any = None  # the problem that the sliders' ranges suit
        self.settings = self._sidebar(race.model)
        keep_enough_particles(race)
        self.engine.running = True  # the first word from the browser starts the clock

    def _sidebar(self, model: Model) -> Box:
        race, data = self.race.param, ModelControls(model)
        shown, hidden = ([data.main()], []) if data.are_few else ([], [data.main()])

        def rest() -> list[Any]:
            rivals = [controls.ladder(race[name]) for name in ("auxiliary_sweeps", "tolerance")]
            d = controls.ladder(race.d, description=WangLandau.param.d.doc)
            return [*hidden, *rivals, d, data.rest(), controls.seed_field(race.seed)]

        return arranged([self._starts, *shown, controls.method_ticks(race.rivals)], rest)

    def _drag(self, *events: Any) -> None:
        if not self._following:
            self._dragged = {name: s.value for name, s in self._sliders.items()}
            self.refresh()

    def _put_back(self) -> None:
        self._dragged = {}
        self.refresh()

    def _tick(self) -> None:
        # A drag moves θ₀ faster than frames are made, and each move would discard the next frame.
        if self._dragged is not None and (self.engine.error or not self.engine.outdated):
            self.race.theta0, self._dragged = self._dragged, None
        super()._tick()

    def _paint(self, frame: Frame) -> None:
        super()._paint(frame)
        problem = frame.snapshot.problem
        if problem is not self._ranged and too_many_dimensions(problem) and not self.race.rivals:
            self.race.rivals = ["mcmc-mle"]  # or nothing would run
        if frame.snapshot.theta0 is not None:
            self._following = True
            try:
                self._follow(frame.snapshot, frame.snapshot.theta0)
            finally:
                self._following, self._ranged = False, frame.snapshot.problem
        if self._dragged is not None:
            self.engine.refresh()

    def _follow(self, snapshot: RaceSnapshot, theta0: Array) -> None:
        """Give each component a slider, and put it at θ₀ unless the user is moving it."""
        names = snapshot.problem.names
        dragging = self._dragged is not None and self._dragged.keys() >= set(names)
        if tuple(self._sliders) != names:
            self._sliders = {name: self._slider(name) for name in names}
            few = not too_many_dimensions(snapshot.problem)
            self._starts.objects = [*self._sliders.values(), self._about_start] if few else []
        for k, slider in enumerate(self._sliders.values()):
            value = slider.value if dragging else float(theta0[k])
            if snapshot.problem is not self._ranged:
                low, high, step = _reach(k, snapshot)
                slider.param.update(start=min(low, value), end=max(high, value), step=step)
            if slider.value != value:
                slider.value = value

    def _slider(self, name: str) -> Any:
        slider = Slider(label="θ₀" if name == "theta" else f"θ₀, {symbol(name)}")
        slider.param.watch(self._drag, "value")
        return slider

    def _known(self, snapshot: RaceSnapshot) -> Known:
        return self._references.for_race(snapshot)

    def _words(self) -> tuple[str, str]:
        engine, snapshot = self.engine, self._snapshot
        # During a drag the last frame is always a little out of date: no cause to blink.
        waiting = snapshot is None or (engine.outdated and engine.waited > 0.5)
        trouble = trouble_box(self._notice, engine.error) + (
            "" if engine.error else lesson(snapshot)
        )
        return self._held_up(waiting) or self._progress(snapshot), trouble

    def _progress(self, snapshot: RaceSnapshot) -> str:
        entered = {key: s for key, s in snapshot.standings.items() if not s.objection}
        if snapshot.finished:
            count = sum(bool(standing.converged) for standing in entered.values())
            headline = f"Finished: {count} of {len(entered)} methods converged"
            if rough := sum(s.exactness == APPROXIMATE for s in entered.values() if s.converged):
                headline += f", {rough} of them to an approximate answer"
            return status_line(headline, "Tick another method, or press Run for longer runs.", 1)
        if self._unstarted:
            return status_line("Ready: press Run", "The methods are kept level in sweeps.", 0)
        running = [key for key, standing in entered.items() if standing.converged is None]
        level = min(entered[key].sweeps for key in running)
        if LEADER not in running:
            headline = "Catching up"
        elif snapshot.iteration and not snapshot.leader.iteration:
            headline = f"Catching up with Wang–Landau's pilot of {entered[LEADER].sweeps:,} sweeps"
        else:
            headline = f"Wang–Landau. {snapshot.progress.message}"
        detail = f"At sweep {level:,}: {'; '.join(LOOKS[key].label for key in running[:2])}"
        detail += f"; and {len(running) - 2} more." if len(running) > 2 else "."
        return status_line(self._paused + headline, detail, snapshot.progress.fraction)


def _reach(k: int, snapshot: RaceSnapshot) -> tuple[float, float, float]:
    """A slider's ends, some 20 sds each way, and its step. The whole prior would be too coarse."""
    problem, particles = snapshot.problem, snapshot.leader.particles[:, k]
    if usual := family_of(problem).start_ranges.get(problem.names[k]):
        (low, high), step = usual, 0.05
    else:
        width = max(np.ptp(particles), 1e-9)
        step = 2 * 10.0 ** math.floor(math.log10(width / 20))
        low = math.floor((particles.min() - 1.5 * width) / (25 * step)) * 25 * step
        high = math.ceil((particles.max() + 1.5 * width) / (25 * step)) * 25 * step
    least, most = math.ceil(problem.lower[k] / step), math.floor(problem.upper[k] / step)
    return max(low, least * step), min(high, most * step), step
