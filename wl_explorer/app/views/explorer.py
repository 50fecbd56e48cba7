"""The live view of the Wang–Landau sampler on one model."""

from typing import Any

from wl_explorer.app.views.live import LiveView
from wl_explorer.app.views.status import explorer_status, trouble_box
from wl_explorer.app.views.tabs import tabs_for
from wl_explorer.app.widgets.controls import button
from wl_explorer.app.widgets.sidebar import settings_panel
from wl_explorer.methods.wang_landau.sampler import WangLandau
from wl_explorer.methods.wang_landau.snapshot import Snapshot
from wl_explorer.models.base import Model
from wl_explorer.plots.story.pinned import Context, Pinned


def watchable(model: Model, **settings: Any) -> WangLandau:
    """A sampler for the live view. It starts on the paper's estimator, which h acts on."""
    return WangLandau(model, **({"estimator": "kernel"} | settings))


class Explorer(LiveView):
    """Its settings run down a sidebar, or ``across`` the top of a notebook's output."""

    def __init__(self, sampler: WangLandau, notice: str = "", across: bool = False) -> None:
        self.sampler, tabs = sampler, tabs_for(sampler.model)
        self._pinned: Pinned | None = None
        self._pin = button("Pin", self._toggle_pin, disabled=True)
        super().__init__(self.sampler, tabs, self._watchable_speed(), notice, self._pin)
        self.settings = settings_panel(self.sampler, across)
        self.sampler.param.watch(
            lambda _: self.engine.param.update(speed=self._watchable_speed()), "preset"
        )

    def _watchable_speed(self) -> int:
        """A speed at which the learning takes some seconds."""
        if self.sampler.preset == "paper":
            return 0
        return 10_000 if self.sampler.model._dimension() > 1 else 1000

    def _step(self) -> None:
        self.engine.step(1 if self.tabs._names[self.tabs.active] == "Four steps" else None)

    def _toggle_pin(self) -> None:
        """Pin the finished run on show. If it is pinned already, or none is finished, unpin."""
        self._pinned = Pinned(self._snapshot) if self._can_pin() else None
        self._show_status()
        self.engine.refresh()

    def _can_pin(self) -> bool:
        return not self._pinned and self.engine.finished and not self.engine.outdated

    def _known(self, snapshot: Snapshot) -> Context:
        return Context(*self._exact.for_run(snapshot), self._pinned)

    def _show_status(self) -> None:
        engine, snapshot = self.engine, self._snapshot
        failed = snapshot and snapshot.converged is False and not engine.outdated
        messages = [engine.error] if engine.error else snapshot.trouble if failed else []
        self._pin.param.update(
            label="Unpin" if self._pinned else "Pin", disabled=not (self._pinned or self._can_pin())
        )
        self._status.html = explorer_status(engine, snapshot)
        self._trouble.html = trouble_box(self._notice, *messages)
