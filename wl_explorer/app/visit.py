"""What one visitor is looking at: an example, a view of it, and their settings."""

from collections.abc import Mapping
from typing import Any

import panel as pn
import param

from wl_explorer.app.dialogs.lessons import GUIDE
from wl_explorer.app.dialogs.uploads import Opened
from wl_explorer.app.experiments import EXPERIMENTS
from wl_explorer.app.links import Link, Query, model_query, settings_query
from wl_explorer.app.page_parts import Banner
from wl_explorer.app.views.comparison import Comparison, new_race
from wl_explorer.app.views.explorer import Explorer, watchable
from wl_explorer.app.views.live import LiveView
from wl_explorer.app.views.study import Bench, StudyView
from wl_explorer.errors import InputError
from wl_explorer.live.engine import SPEEDS
from wl_explorer.methods.wang_landau.sampler import WangLandau
from wl_explorer.models.base import Model
from wl_explorer.models.examples import EXAMPLES

_EXAMPLES = {"Ising lattice": "ising", "Noisy image": "image", "Social network": "network"}
_VIEWS = {"Explore": "explore", "Compare methods": "compare", "Study": "study"}
_SPEEDS = {str(speed or "max"): speed for speed in SPEEDS.values()}


class Visit(param.Parameterized):
    """Visitors share no settings and no state. ``sidebar`` and ``main`` hold the view on show."""

    example: Any = param.Selector(objects=_EXAMPLES)
    view: Any = param.Selector(objects=_VIEWS)
    changed = param.Event(doc="A setting that a link holds has changed.")

    def __init__(self, query: Mapping[str, str]) -> None:
        super().__init__()
        self.shown: LiveView | StudyView | None = None
        self._models: dict[str, Model] = {}  # by example, so that a look at another loses no upload
        self._bench, self._choosing, self._experiment = Bench(), False, ""
        self._watchers: list[Any] = []
        wide: dict[str, Any] = {"sizing_mode": "stretch_width", "margin": (0, 14)}
        self._guide = Banner(html=GUIDE, memory="wl-explorer-guide", **wide)
        self._banner = Banner(**wide | {"margin": (0, 8)})
        self._banner.param.watch(self._end_experiment, "dismissed")
        self.sidebar = pn.Column(sizing_mode="stretch_width", margin=0)
        self.main = pn.Column(sizing_mode="stretch_both", min_height=560, margin=0)
        self.follow(query)
        self.param.watch(self._switch, ["example", "view"])

    def follow(self, query: Mapping[str, str]) -> None:
        """Go where a link leads. Its own settings override those of an experiment that it names."""
        link = Link(query)
        key = link.choice("experiment", {"none": ""} | {key: key for key in EXPERIMENTS})
        if key:
            link.query = EXPERIMENTS[key].query | dict(query)
        example, view = (
            link.choice(name, _by_key(self.param[name])) for name in ("example", "view")
        )
        self._open(example, view, link.model(example), link, key)

    def use(self, choice: Opened | str) -> None:
        """Show what was uploaded, or else the built-in example of this name."""
        if isinstance(choice, str):
            self._open(choice, self.view, EXAMPLES[choice]())
        else:
            view = "explore" if choice.sampler else self.view
            self._open(choice.model._problem().kind, view, choice.model, sampler=choice.sampler)

    def query(self) -> Query:
        """Every setting, as a link holds them."""
        query = {"example": self.example, "view": self.view}
        query |= {"experiment": self._experiment} if self._experiment else {}
        query |= model_query(self.example, self._models[self.example])
        if not isinstance(shown := self.shown, LiveView):
            return query | settings_query(self._bench)
        watching = {
            "speed": str(shown.engine.speed or "max"),
            "tab": _tabs(shown)[shown.tabs.active],
        }
        return query | settings_query(shown.engine.method) | watching

    def close(self) -> None:
        """Stop all of the visitor's work."""
        self._leave()
        self._bench.cancel()

    def _leave(self) -> None:
        for watcher in self._watchers:
            watcher.inst.param.unwatch(watcher)
        self._watchers = []
        if self.shown:
            self.shown.close()

    def _switch(self, *events: Any) -> None:
        if not self._choosing:
            self._open(self.example, self.view, self._fresh_model())

    def _fresh_model(self) -> Model:
        """A copy of the example's last model, which no old widget watches."""
        if (last := self._models.get(self.example)) is None:
            return EXAMPLES[self.example]()
        try:
            return last._copy()
        except InputError:  # a network was left with terms that pose no problem, such as none
            return EXAMPLES[self.example]() if last.data is None else last._copy(terms=["edges"])

    def _open(
        self,
        example: str,
        view: str,
        model: Model,
        link: Link | None = None,
        experiment: str = "",
        sampler: WangLandau | None = None,
    ) -> None:
        self._leave()
        self._models[example], self._experiment, link = model, experiment, link or Link({})
        owner: Any = {"study": lambda _: self._bench, "compare": new_race}.get(view, watchable)
        owner = sampler or owner(model)
        link.set(owner)
        watched: list[tuple[Any, Any]] = [(model, list(model.param)), (owner, list(owner.param))]
        if view == "study":
            shown: Any = StudyView(model, self._bench, " ".join(link.notices))
        else:
            shown = (Comparison if view == "compare" else Explorer)(owner)
            shown.engine.speed = link.choice("speed", _SPEEDS, str(shown.engine.speed or "max"))
            with param.discard_events(shown.tabs):  # a clock started before the page loads is lost
                shown.tabs.active = link.choice(
                    "tab", {name: k for k, name in enumerate(_tabs(shown))}
                )
            shown.announce(" ".join(link.notices))
            shown.engine.tick()  # the first frame is made while the browser loads
            watched += [(shown.engine, "speed"), (shown.tabs, "active")]
        self._watchers = [each.param.watch(self._note_change, names) for each, names in watched]
        self.shown, self._choosing = shown, True
        with pn.io.hold():
            self.param.update(example=example, view=view)
            self._banner.html = EXPERIMENTS[experiment].html() if experiment else ""
            self._guide.visible = view == "explore" and not experiment
            self.sidebar.objects = [self._banner, shown.settings]
            self.main.objects = [self._guide, shown.stage]
        self._choosing = False
        self._note_change()

    def _note_change(self, *events: Any) -> None:
        self.param.trigger("changed")

    def _end_experiment(self, *events: Any) -> None:
        self._experiment, self._banner.html = "", ""
        self._note_change()


def _by_key(selector: Any) -> dict[str, str]:
    return {key: key for key in selector.objects}


def _tabs(view: LiveView) -> list[str]:
    return [name.lower().replace(" ", "-") for name in view.tabs._names]
