"""Widgets in the page's style, most of them built from Param declarations."""

import math
from collections.abc import Callable
from typing import Any

import panel as pn
import panel_material_ui as pmui
import param

from wl_explorer.app.components import Text
from wl_explorer.live.engine import Engine
from wl_explorer.plots.palette import scaled
from wl_explorer.plots.view import LOOKS

_AUTO = "auto"  # stands for None, which a slider would take as no position at all
_WIDE: dict[str, Any] = {"sizing_mode": "stretch_width", "description": ""}
_FIELD = {**_WIDE, "size": "small", "margin": (9, 14)}
_COMPACT = {"& .MuiSlider-root": {"py": "8px"}, "& .MuiFormLabel-root": {"fontSize": scaled(14)}}
_UNSCALED = _COMPACT | {"& .MuiFormLabel-root": {"fontSize": "14px"}}
SLIDER = {**_WIDE, "size": "small", "margin": (6, 14, 0, 14), "sx": _COMPACT}
_WRAP = {"flex-wrap": "wrap", "row-gap": "6px"}
_RING = {"outline": "2px solid", "outlineColor": "text.primary", "outlineOffset": "2px"}
_TICK = {"& .MuiCheckbox-root": {"p": "2px 8px"}, "& .MuiTypography-root": {"fontSize": scaled(14)}}
BUTTON = {
    "margin": (0, 3),
    "align": "center",
    "sx": {"textTransform": "none", "fontSize": "15px", "&.Mui-focusVisible": _RING},
}


def transport(engine: Engine, step: Callable[[], Any], *more: Any) -> pn.Row:
    """Run, Pause, Step, Reset, any more buttons, and the speed."""
    actions = {
        "Run": engine.start,
        "Pause": engine.pause,
        "Step": step,
        "Reset": engine.reset,
    }
    buttons = [button(label, action, label == "Run") for label, action in actions.items()]
    speed = pmui.DiscreteSlider.from_param(
        engine.param.speed,
        width=170,
        size="small",
        margin=(0, 0, 0, 12),
        align="center",
        sx=_UNSCALED,
    )
    return pn.Row(*buttons, *more, speed, styles=_WRAP, margin=(0, 0, 0, 10), align="center")


def button(label: str, action: Callable[[], Any], main: bool = False, **options: Any) -> Any:
    """A button. The ``main`` one is the obvious thing to press."""
    return pmui.Button(
        label=label,
        on_click=lambda _: action(),
        variant="contained" if main else "outlined",
        color="primary",
        **{**BUTTON, "width": 66} | options,
    )


def top_row(buttons: pn.Row, status: Text) -> pn.Row:
    """The buttons beside the status line, or above it on a narrow screen."""
    return pn.Row(buttons, status, sizing_mode="stretch_width", margin=(8, 0, 0, 0), styles=_WRAP)


def tab_strip(names: list[str]) -> pmui.Tabs:
    """Tabs with no content of their own: a board shows what the active one calls for."""
    return pmui.Tabs(
        *((name, pn.Spacer(height=0, margin=0)) for name in names),
        sizing_mode="stretch_width",
        margin=(0, 14),
        sx={
            "& .MuiTab-root": {
                "textTransform": "none",
                "minHeight": 34,
                "py": 0,
                "fontSize": scaled(14),
            },
            "& .MuiTabs-root": {"minHeight": 34},
        },
    )


def folded(content: Any) -> pmui.Accordion:
    """Settings that are one click away."""
    return pmui.Accordion(
        ("More settings", content),
        sizing_mode="stretch_width",
        margin=0,
        elevation=0,
        title_variant="body1",
        sx={"& .MuiAccordionDetails-root": {"p": 0}},
    )


def stacked(*widgets: Any) -> pn.Column:
    """Widgets down a sidebar."""
    return pn.Column(*widgets, sizing_mode="stretch_width", margin=0)


def method_ticks(owner: param.Parameterized, name: str) -> pn.Column:
    """A tick for each method that a ListSelector offers."""

    def choose(*events: Any) -> None:
        setattr(owner, name, [key for key, box in boxes.items() if box.value])

    boxes = {
        key: pmui.Checkbox(
            label=LOOKS[key].label,
            value=key in getattr(owner, name),
            size="small",
            margin=(0, 14, 0, 16),
            sx=_TICK,
        )
        for key in owner.param[name].objects
    }
    for box in boxes.values():
        box.param.watch(choose, "value")
    return stacked(
        Text(html=f"<h2>{owner.param[name].label}</h2>", margin=(6, 14, 2, 14)), *boxes.values()
    )


def ladder(parameter: Any, rungs: tuple[float, ...] = ()) -> pmui.DiscreteSlider:
    """A slider over round numbers that grow by about half, within the soft bounds."""
    owner, name = parameter.owner, parameter.name
    low, high = parameter.get_soft_bounds()
    rungs = rungs or tuple(float(f"{m}e{e}") for e in range(-4, 3) for m in (1, 2, 3, 5, 7))
    kind = int if isinstance(parameter, param.Integer) else float
    usual = {kind(rung) for rung in (low, *rungs, high) if low <= rung <= high}

    def position() -> dict[str, Any]:
        """Code may have set a value between the rungs, which then gets one of its own."""
        value = getattr(owner, name)
        options: dict[str, Any] = {_AUTO: _AUTO} if parameter.allow_None else {}
        options |= {f"{rung:.12g}": rung for rung in sorted((usual | {value}) - {None})}
        return {"options": options, "value": _AUTO if value is None else value}

    def follow(event: Any) -> None:
        if slider.value != (_AUTO if event.new is None else event.new):
            slider.param.update(position())

    def write(event: Any) -> None:
        setattr(owner, name, None if event.new == _AUTO else event.new)

    slider = pmui.DiscreteSlider(label=parameter.label, **position(), **SLIDER)
    slider.param.watch(write, "value")
    owner.param.watch(follow, name)
    return slider


def rungs(label: str, usual: tuple[float, ...], value: float) -> pmui.DiscreteSlider:
    """A slider over a few numbers, which no parameter declares."""
    options = {f"{rung:g}": rung for rung in sorted({*usual, value})}
    return pmui.DiscreteSlider(label=label, options=options, value=value, **SLIDER)


def ticks(label: str, options: list[str]) -> pmui.CheckBoxGroup:
    return pmui.CheckBoxGroup(
        label=label, options=options, margin=(4, 14), inline=False, sx=_TICK, **_WIDE
    )


def choice(label: str, options: Any) -> pmui.Select:
    return pmui.Select(label=label, options=options, **_FIELD)


def plain_slider(parameter: param.Parameter) -> Any:
    return pmui.FloatSlider.from_param(parameter, **SLIDER)


def number_slider(label: str, start: float, end: float, step: float) -> Any:
    """A slider that no parameter declares."""
    return pmui.FloatSlider(label=label, **reach(start, end, step), **SLIDER)


def reach(start: float, end: float, step: float) -> dict[str, Any]:
    """A slider's range, with as many digits as its step needs."""
    digits = "0" * max(2, -math.floor(math.log10(step)))
    return {"start": start, "end": end, "step": step, "format": f"0.{digits}"}


def select(parameter: param.Parameter) -> pmui.Select:
    return pmui.Select.from_param(parameter, **_FIELD)


def seed_field(parameter: Any) -> pmui.TextInput:
    """Anything but a seed returns to the one in use. (IntInput misses a second Enter.)"""
    owner, name = parameter.owner, parameter.name
    field = pmui.TextInput(label=parameter.label, value=str(getattr(owner, name)), **_FIELD)

    def show(*events: Any) -> None:
        field.value = str(getattr(owner, name))

    def apply(event: Any) -> None:
        try:
            setattr(owner, name, int(event.new))
        except ValueError:
            show()

    field.param.watch(apply, "value")
    owner.param.watch(show, name)
    return field


def help_text(sentence: str | None) -> Text:
    return Text(html=f"<p>{sentence}</p>", sizing_mode="stretch_width", margin=(0, 14, 8, 14))


def switch(parameter: param.Parameter) -> pmui.Switch:
    return pmui.Switch.from_param(parameter, margin=(4, 16), **_WIDE)


def dialog() -> pmui.Dialog:
    """A closed, empty dialog."""
    return pmui.Dialog(
        title_variant="h6",
        show_close_button=True,
        close_on_click=True,
        margin=0,
        sizing_mode="stretch_width",
        sx={
            "& .MuiDialog-paper": {
                "width": "100%",
                "backgroundImage": "none",
                "border": "1px solid #8A949E",
            },
            "& .MuiIconButton-root": {"color": "text.primary", "m": 1},
            "& .MuiDialogContent-root": {"px": "10px"},
        },
    )
