"""Widgets for whichever settings a model's family offers, kept up to date as the model changes."""

from collections.abc import Callable
from typing import Any

import param

from wl_explorer.app.widgets import controls
from wl_explorer.app.widgets.base import Box, Slider, Ticks, box
from wl_explorer.families.family import Control
from wl_explorer.families.model import Model
from wl_explorer.families.registry import family_for

_FEW = 3


class ModelControls:
    """A control that no longer applies leaves its box, and comes back when it does again."""

    def __init__(self, model: Model) -> None:
        self._offered = family_for(model).controls(model)
        self._widgets: dict[Any, Any] = {}
        self._boxes: list[tuple[Box, Callable[[], list[Control | str]]]] = []
        model.param.watch(self._refill, list(model.param), precedence=1)

    @property
    def are_few(self) -> bool:
        """Whether the main ones fit beside another view's own settings."""
        kinds = [type(getattr(control, "parameter", None)) for control in self._offered.main()]
        return len(kinds) - kinds.count(param.String) <= _FEW

    def main(self) -> Box:
        """Those to show at first."""
        return self._box(self._offered.main)

    def rest(self) -> Box:
        """Those to fold away."""
        return self._box(self._offered.rest)

    def _box(self, offered: Callable[[], list[Control | str]]) -> Box:
        self._boxes.append((box("inline"), offered))
        self._refill()
        return self._boxes[-1][0]

    def _refill(self, *events: Any) -> None:
        for holder, offered in self._boxes:
            for control in offered():
                if control not in self._widgets:
                    self._widgets[control] = _widget(control)
            if (widgets := [self._widgets[control] for control in offered()]) != holder.objects:
                holder.objects = widgets


def _widget(control: Control | str) -> Any:
    if isinstance(control, str):
        return controls.help_text(control)
    parameter, rungs, words = control
    if words:
        return box("group", _widget(control._replace(help="")), controls.help_text(words))
    if isinstance(parameter, param.ListSelector):
        return controls.headed(str(parameter.label), Ticks.from_param(parameter))
    if isinstance(parameter, param.Selector):
        return controls.select(parameter)
    if isinstance(parameter, param.String):
        return controls.text_box(parameter)
    if parameter.name == "seed":
        return controls.seed_field(parameter)
    return controls.ladder(parameter, rungs) if rungs else Slider.from_param(parameter)
