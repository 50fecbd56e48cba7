"""Widgets that are made from Param declarations, and follow them both ways."""

from collections.abc import Callable, Mapping
from html import escape
from typing import Any

import panel as pn
import param

from wl_explorer.app.widgets.base import (
    Box,
    Button,
    Field,
    Segments,
    Select,
    Slider,
    Text,
    TextBox,
    Ticks,
    box,
)
from wl_explorer.core.errors import InputError
from wl_explorer.plots.styles import LOOKS


def button(label: str, action: Callable[[], Any], main: bool = False) -> Button:
    """A button. The ``main`` one is the obvious thing to press."""
    return Button(label=label, on_click=lambda _: action(), css_classes=["main"] * main)


def help_text(sentence: str | None) -> Text:
    """A plain sentence in small type."""
    return Text(f"<p>{escape(sentence or '')}</p>")


def headed(heading: str, *widgets: Any) -> Box:
    """Widgets under a heading."""
    return box("group", Text(f"<h2>{heading}</h2>"), *widgets)


def folded(kind: str, content: Callable[[], list[Any]]) -> Box:
    """Settings that are one click away, and are not built until then."""

    def toggle() -> None:
        opening = "closed" in inside.css_classes
        classes = [kind] if opening else [kind, "closed"]
        inside.param.update(objects=inside.objects or content(), css_classes=classes)
        handle.label = "Fewer settings" if opening else "More settings"

    inside, handle = box(f"{kind} closed"), button("More settings", toggle)
    handle.css_classes = ["quiet"]
    return box("group fold", handle, inside)


def segments(parameter: Any, **options: Any) -> Segments:
    """A button for each of a Selector's options."""
    return Segments.from_param(parameter, names=[*parameter.get_range().items()], **options)


def select(parameter: param.Parameter) -> Select:
    """A list that drops down."""
    return Select.from_param(parameter, description=None)


def method_ticks(parameter: Any) -> Box:
    """A tick for each method that a ListSelector offers."""
    options = {LOOKS[key].label: key for key in parameter.objects}
    return headed(parameter.label, Ticks.from_param(parameter, options=options))


def ladder(parameter: Any, rungs: tuple[float, ...] = (), **options: Any) -> Slider:
    """A slider over round numbers that grow by about half, within the soft bounds."""
    low, high = parameter.get_soft_bounds()
    rungs = rungs or tuple(float(f"{m}e{e}") for e in range(-4, 3) for m in (1, 2, 3, 5, 7))
    kind = int if isinstance(parameter, param.Integer) else float
    usual = {kind(rung) for rung in (low, *rungs, high) if low <= rung <= high}

    def steps(value: Any) -> dict[str, Any]:
        """Code may have set a value between the rungs, which then gets one of its own."""
        numbers = {f"{rung:.12g}": rung for rung in sorted((usual | {value}) - {None})}
        return {"auto": None} | numbers if parameter.allow_None else numbers

    return stepped(parameter, steps, **options)


def stepped(parameter: Any, steps: Callable[[Any], Mapping[str, Any]], **options: Any) -> Slider:
    """A slider over named values. ``steps`` gives them, for the value that is in use."""
    owner, name, values = parameter.owner, parameter.name, list[Any]()

    def position() -> dict[str, Any]:
        value = getattr(owner, name)
        values[:] = (named := steps(value)).values()
        return {"words": list(named), "end": len(values) - 1, "value": values.index(value)}

    def follow(event: Any) -> None:
        if values[round(slider.value)] != event.new:
            slider.param.update(position())

    described = {"label": parameter.label, "description": parameter.doc or ""}
    slider = Slider(**position(), **described | options)
    slider.param.watch(lambda event: setattr(owner, name, values[round(event.new)]), "value")
    owner.param.watch(follow, name)
    return slider


def text_box(parameter: Any) -> TextBox:
    """Text that the setting's watchers refuse stays in the box, above their reason."""
    owner, name = parameter.owner, parameter.name
    field = TextBox(label=parameter.label, value=getattr(owner, name))

    def apply(event: Any) -> None:
        field.error = ""
        try:
            setattr(owner, name, event.new)
        except InputError as error:
            field.error = str(error)

    field.param.watch(apply, "value")
    owner.param.watch(lambda _: setattr(field, "value", getattr(owner, name)), name)
    return field


def seed_field(parameter: Any) -> Field:
    """Anything but a seed returns to the one in use. (A browser's numbers are too short.)"""
    owner, name = parameter.owner, parameter.name
    field = Field(label=parameter.label, value=str(getattr(owner, name)))

    def show(*events: Any) -> None:
        field.value = str(getattr(owner, name))

    async def put_back() -> None:  # a little later, or Panel 1.11 would undo it
        show()

    def apply(event: Any) -> None:
        try:
            setattr(owner, name, int(event.new))
        except ValueError:
            pn.state.execute(put_back)

    field.param.watch(apply, "value")
    owner.param.watch(show, name)
    return field
