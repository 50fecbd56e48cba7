"""What one visitor is looking at: an example, a view of it, and their settings."""

from collections.abc import Mapping
from typing import Any

import panel as pn
import param

from wl_explorer.app.dialogs.uploads import Opened
from wl_explorer.app.experiments import EXPERIMENTS
from wl_explorer.app.links import Link, Query, model_query, settings_query
from wl_explorer.app.seat import Seat
from wl_explorer.app.views.comparison import Comparison, new_race
from wl_explorer.app.views.explorer import Explorer
from wl_explorer.app.views.live import LiveView
from wl_explorer.app.views.study import Bench, StudyView
from wl_explorer.app.widgets.base import Box, Text, box
from wl_explorer.app.widgets.controls import button
from wl_explorer.core.errors import InputError
from wl_explorer.families.model import Model
from wl_explorer.families.registry import FAMILIES, family_for
from wl_explorer.methods.wang_landau.recipes import NOTHING, SIDES, recipe_settings, watchable
from wl_explorer.methods.wang_landau.sampler import WangLandau

_EXAMPLES = {family.title: key for key, family in FAMILIES.items()}
_VIEWS = {"Explore": "explore", "Compare methods": "compare", "Study": "study"}


class Visit(param.Parameterized):
    """Visitors share no settings and no state. ``layout`` holds the view on show."""

    example: Any = param.Selector(objects=_EXAMPLES)
    view: Any = param.Selector(objects=_VIEWS)
    changed = param.Event(doc="A setting that a link holds has changed.")

    def __init__(self, query: Mapping[str, str], seat: Seat) -> None:
        super().__init__()
        self.shown: LiveView | StudyView | None = None
        self._models: dict[str, Model] = {}  # by example, so that a look at another loses no upload
        self._bench, self._choosing, self._experiment = Bench(), False, ""
        self._watchers: list[Any] = []
        self._seat, self.layout = seat, box("visit")
        self.follow(query)
        self.param.watch(self._switch, ["example", "view"])
        seat.param.watch(lambda _: self.shown and self.shown.refresh(), "modes")

    def follow(self, query: Mapping[str, str]) -> None:
        """Go where a link leads. Its own settings override those of an experiment that it names."""
        link = Link(query)
        key = link.choice("experiment", {"none": ""} | {key: key for key in EXPERIMENTS})
        if key:
            link.query = EXPERIMENTS[key].query | dict(query)
        example, view = (
            link.choice(name, _by_key(self.param[name])) for name in ("example", "view")
        )
        model = link.model(example) if link.names_a_setting(example) else _example(example, view)
        self._open(example, view, model, link, key)

    def use(self, choice: Opened | str) -> None:
        """Show what was uploaded, or else the built-in example of this name."""
        if isinstance(choice, str):
            self._open(choice, self.view, _example(choice, self.view))
        else:
            view = "explore" if choice.sampler else self.view
            self._open(family_for(choice.model).key, view, choice.model, sampler=choice.sampler)

    def query(self) -> Query:
        """Every setting, as a link holds them."""
        query = {"example": self.example, "view": self.view}
        query |= {"experiment": self._experiment} if self._experiment else {}
        query |= model_query(self.example, self._models[self.example])
        if not isinstance(shown := self.shown, LiveView):
            return query | settings_query(self._bench)
        watching = {"speed": str(shown.engine.speed), "tab": shown.tabs.value}
        if isinstance(shown, Explorer) and shown.evidence.models is not None:
            watching["models"] = ";".join(shown.evidence.models)
        return query | settings_query(shown.engine.method) | watching

    @property
    def edited(self) -> bool:
        """Whether the data on show have edits that a link leaves out."""
        return isinstance(self.shown, Explorer) and self.shown.editor.edited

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

    def _reopen(self, model: Model) -> None:
        self._open(self.example, self.view, model)

    def _switch(self, *events: Any) -> None:
        if not self._choosing:
            if isinstance(self.shown, Explorer):  # edited data go along, as an upload does
                self._models[family_for(self.shown.editor.model).key] = self.shown.editor.model
            self._open(self.example, self.view, self._fresh_model())

    def _fresh_model(self) -> Model:
        """A copy of the example's last model, which no old widget watches."""
        if (last := self._models.get(self.example)) is None:
            return _example(self.example, self.view)
        try:
            return last.copied()
        except InputError:  # it was left with settings that pose no problem, such as no terms
            return FAMILIES[self.example].afresh(last)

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
        owner: Any = sampler or self._settings_for(view, model, link.names_a_setting(example))
        link.set(owner)
        settings = [name for name in owner.param if name != "model"]  # which a worker may change
        watched: list[tuple[Any, Any]] = [(model, list(model.param)), (owner, settings)]
        if view == "study":
            shown: Any = StudyView(model, self._bench, self._seat)
        else:
            shown = (
                Comparison(owner, self._seat)
                if view == "compare"
                else Explorer(owner, self._seat, True, self._reopen)
            )
            speeds = {str(speed): speed for speed in shown.engine.speeds.values()}
            shown.engine.speed = link.choice("speed", speeds, str(shown.engine.speed))
            shown.tabs.value = link.choice("tab", {key: key for key in shown.views})
            watched += [(shown.engine, "speed"), (shown.tabs, "value")]
        if isinstance(shown, Explorer):
            if "models" in link.query and "evidence" in shown.views:
                shown.evidence.follow_link(link.query["models"])
            watched.append((shown.evidence, "models"))
        shown.begin(" ".join(link.notices))
        self._watchers = [each.param.watch(self._note_change, names) for each, names in watched]
        self.shown, self._choosing = shown, True
        with pn.io.hold():
            self.param.update(example=example, view=view)
            self.layout.objects = [*self._lesson(), shown.stage, shown.settings]
        self._choosing = False
        self._note_change()

    def _settings_for(self, view: str, model: Model, linked: bool) -> Any:
        """An example learns from nothing. A link or an upload has the library's defaults."""
        if view != "explore":
            return self._bench if view == "study" else new_race(model)
        if model.reading and model.problem().costly:  # where the paper's estimator takes minutes
            return WangLandau(model)
        return watchable(
            model, **{} if linked or model.reading else recipe_settings(NOTHING, model)
        )

    def _lesson(self) -> list[Box]:
        if not self._experiment:
            return []
        close = box("buttons", button("Close the lesson", self._end_experiment))
        return [box("group lesson", Text(EXPERIMENTS[self._experiment].html()), close)]

    def _note_change(self, *events: Any) -> None:
        self.param.trigger("changed")

    def _end_experiment(self, *events: Any) -> None:
        self._experiment, self.layout.objects = "", self.layout.objects[-2:]
        self._note_change()


def _by_key(selector: Any) -> dict[str, str]:
    return {key: key for key in selector.objects}


def _example(name: str, view: str) -> Model:
    """For watching, a lattice is small enough to be learnt from nothing in a second."""
    model = FAMILIES[name].model()
    if view == "explore":
        model.make_square(SIDES[NOTHING])
    return model
