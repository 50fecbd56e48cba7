"""The visitor's edits to the data: the strokes, their history, and their buttons."""

from collections.abc import Callable, Sequence
from dataclasses import replace
from html import escape
from typing import Any

import numpy as np

from wl_explorer.core.compiled.workspace import Array
from wl_explorer.core.problem import Problem
from wl_explorer.families.model import Model, values_now
from wl_explorer.families.registry import family_for
from wl_explorer.live.engine import Engine
from wl_explorer.plots.board import Card, action

_MOST_POINTS, _MOST_UNDONE = 1000, 50


class Editor:
    """The sidebar's model is left as it is, and the engine is given an edited copy.

    ``reopen`` shows another model, for a view that was opened on data that were already edited.
    """

    def __init__(self, engine: Engine, reopen: Callable[[Model], Any] | None = None) -> None:
        self._engine, self._reopen, self._base = engine, reopen, engine.method.model
        self._family = family_for(self._base)
        self.model: Model = self._base  # with the edits
        self.active = False
        self._history: list[Array | None] = []  # the data after each edit; None is the original
        self._held: tuple[float, float] | None = None  # the first of two clicks
        self._shown: Problem | None = None  # the last without the edits
        self._watcher = self._base.param.watch(self._follow, list(self._base.param))

    @property
    def edited(self) -> bool:
        """Whether the data differ from the sidebar's."""
        return self.model is not self._base

    def close(self) -> None:
        """Stop following the sidebar's model."""
        if self._watcher:
            self._base.param.unwatch(self._watcher)
            self._watcher = None

    def press(self, name: str) -> None:
        """Do what one of the buttons says."""
        self._held = None
        if name in ("edit", "done"):
            self.active = name == "edit"
        elif name == "undo" and self._history:
            self._use(self._history[:-1])
        elif name == "original" and self._reopen and (before := self._base.unedited()):
            self._reopen(before)
            return
        elif name == "original" and self.edited:
            self._use([*self._history, None])
        self._engine.refresh()

    def draw(self, points: Any, problem: Problem) -> None:
        """Apply a stroke, as the browser sent it, to the problem on show."""
        stroke = _checked(points)
        stale = self._engine.outdated and not self.edited and problem is not self._shown
        if stroke is None or stale or not (self.active and self._family.edit_help(problem)):
            return
        if not self.edited:
            self._shown = problem
        data = self.model.data if self.edited else problem.data
        changed, self._held = self._family.edit(problem, data, stroke, self._held)
        if not np.array_equal(changed, data, equal_nan=True):
            self._use([*self._history, changed])
        self._engine.refresh()

    def dress(self, card: Card, problem: Problem) -> Card:
        """The Data card with its button or, during editing, larger and open to the pointer."""
        if card.title != "Data" or not self._family.edit_help(problem):
            return card
        if not self.active:
            return replace(card, button=action("edit", "Edit", label="Edit the data"))
        view = card.views[0]
        if not view.is_raster:
            ring = tuple([value] for value in self._held or ())
            view = replace(view, layers=view.layers | {"held": ring})
        width, least = max(card.width, 1.3), max(card.least, 220)
        return replace(card, views=(view,), width=width, least=least, drawn_on=True)

    def bar(self, problem: Problem, faults: Sequence[str] = ()) -> str:
        """How to edit, and the ways back, as HTML. The faults of a kept Z take the help's place."""
        reading = self._base.reading
        restorable = self.edited or bool(self._reopen and reading and reading.unedited)
        words = self._family.edit_help(problem) if self.active else ""
        buttons = action("learn", "Learn Z again") * bool(faults)
        if words or restorable:
            buttons += action("undo", "Undo", bool(self._history))
            buttons += action("original", "Original data", restorable)
            buttons += action("done", "Done") * self.active
        words = escape(" ".join(faults)) or words or "These data have been edited."
        kind = '"trouble offer" role=alert' if faults else '"trouble well offer"'
        return f"<div class={kind}><p>{words}</p><span>{buttons}</span></div>" * bool(buttons)

    def _use(self, history: list[Array | None]) -> None:
        self._history, self.model = history[-_MOST_UNDONE - 1 :], self._base
        if history and history[-1] is not None:
            assert self._shown
            self.model = self._family.edited(self._shown, history[-1], {})
            # Afterwards, so that the run reports settings that pose no problem, such as no terms.
            self.model.param.update(values_now(self._base, self._family.beside_data))
        self._engine.carry_over(self.model)

    def _follow(self, *events: Any) -> None:
        """The edits outlast a change of the model, but not new data."""
        same_data = {event.name for event in events} <= set(self._family.beside_data)
        kept = self._history if same_data else []
        if self.edited:
            self._use(kept)
        self._history, self._held = kept, None
        self._shown = self._shown if same_data else None


def _checked(points: Any) -> Array | None:
    """Rows of (across, down), each from 0 to 1, or None for anything else."""
    try:
        stroke = np.array(points, float)
    except (TypeError, ValueError, OverflowError):
        return None
    sound = stroke.ndim == 2 and stroke.shape[1] == 2 and len(stroke) <= _MOST_POINTS
    return stroke if sound and ((stroke >= 0) & (stroke <= 1)).all() else None
