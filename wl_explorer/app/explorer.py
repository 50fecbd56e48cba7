"""The live view of the Wang–Landau sampler on one model."""

from typing import Any

from wl_explorer.app.controls import settings_panel
from wl_explorer.app.exact_answers import Exact
from wl_explorer.app.live import LiveView
from wl_explorer.app.status import explorer_status, trouble_box
from wl_explorer.app.tabs import TABS
from wl_explorer.methods.wang_landau.sampler import WangLandau
from wl_explorer.methods.wang_landau.snapshot import Snapshot
from wl_explorer.models.base import Model
from wl_explorer.models.network import Network


class Explorer(LiveView):
    """Its settings run down a sidebar, or ``across`` the top of a notebook's output."""

    def __init__(
        self, model: Model, notice: str = "", across: bool = False, **settings: Any
    ) -> None:
        self.sampler = WangLandau(model, **({"estimator": "kernel"} | settings))
        tabs = {n: tab for n, tab in TABS.items() if n != "Pairs" or isinstance(model, Network)}
        super().__init__(self.sampler, tabs, self._watchable_speed(), notice)
        self.settings = settings_panel(self.sampler, across)
        self.sampler.param.watch(
            lambda _: self.engine.param.update(speed=self._watchable_speed()), "preset"
        )

    def _watchable_speed(self) -> int:
        """A speed at which the learning takes some seconds."""
        if self.sampler.preset == "paper":
            return 0
        return 10_000 if self.sampler.model._dimension() > 1 else 1000

    def _known(self, snapshot: Snapshot) -> Exact:
        return self._exact.for_run(snapshot)

    def _show_status(self) -> None:
        engine, snapshot = self.engine, self._snapshot
        failed = snapshot and snapshot.converged is False and not engine.outdated
        messages = [engine.error] if engine.error else snapshot.trouble if failed else []
        self._status.html = explorer_status(engine, snapshot)
        self._trouble.html = trouble_box(self._notice, *messages)
