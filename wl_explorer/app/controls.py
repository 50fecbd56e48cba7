"""Widgets for a sampler and its model, built from their Param declarations."""

from collections.abc import Callable
from typing import Any

import panel as pn
import panel_material_ui as pmui
import param

from wl_explorer.app.components import Text
from wl_explorer.app.graph_settings import GraphSettings
from wl_explorer.engine import Engine
from wl_explorer.kernels.ties import TERMS
from wl_explorer.methods.wang_landau.sampler import WangLandau
from wl_explorer.models.image import NoisyImage
from wl_explorer.models.ising import LatticeModel
from wl_explorer.models.network import Network
from wl_explorer.plots.view import LOOKS

_WIDE: dict[str, Any] = {"sizing_mode": "stretch_width", "description": ""}
_SLIDER = {**_WIDE, "size": "small", "margin": (6, 14, 0, 14)}
_FIELD = {**_WIDE, "size": "small", "margin": (9, 14)}
_COMPACT = {"& .MuiSlider-root": {"py": "8px"}, "& .MuiFormLabel-root": {"fontSize": "14px"}}
BUTTON = {"margin": (0, 3), "align": "center", "sx": {"textTransform": "none", "fontSize": "15px"}}
_SIDES = (2, 3, 4, 8, 16, 24, 32, 48, 64, 96, 128, 192, 256)


def transport(engine: Engine) -> pn.Row:
    """Run, Pause, Step, Reset and the speed."""
    actions = {
        "Run": engine.start,
        "Pause": engine.pause,
        "Step": engine.step,
        "Reset": engine.reset,
    }
    buttons = [button(label, action, label == "Run") for label, action in actions.items()]
    speed = pmui.DiscreteSlider.from_param(
        engine.param.speed, width=195, size="small", margin=(0, 14), align="center", sx=_COMPACT
    )
    return pn.Row(*buttons, speed, margin=(0, 0, 0, 10), align="center")


def button(label: str, action: Callable[[], Any], main: bool = False, **options: Any) -> Any:
    """A button. The ``main`` one is the obvious thing to press."""
    return pmui.Button(
        label=label,
        on_click=lambda _: action(),
        variant="contained" if main else "outlined",
        color="primary",
        **{**BUTTON, "width": 72} | options,
    )


def top_row(buttons: pn.Row, status: Text) -> pn.Row:
    """The buttons beside the status line, or above it on a narrow screen."""
    wrap = {"flex-wrap": "wrap", "row-gap": "6px"}
    return pn.Row(buttons, status, sizing_mode="stretch_width", margin=(8, 0, 0, 0), styles=wrap)


def tab_strip(names: list[str]) -> pmui.Tabs:
    """Tabs with no content of their own: a board shows what the active one calls for."""
    return pmui.Tabs(
        *((name, pn.Spacer(height=0, margin=0)) for name in names),
        sizing_mode="stretch_width",
        margin=(0, 14),
        sx={
            "& .MuiTab-root": {"textTransform": "none", "minHeight": 34, "py": 0},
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

    sx = {"& .MuiCheckbox-root": {"p": "2px 8px"}, "& .MuiTypography-root": {"fontSize": "14px"}}
    boxes = {
        key: pmui.Checkbox(
            label=LOOKS[key].label,
            value=key in getattr(owner, name),
            size="small",
            margin=(0, 14, 0, 16),
            sx=sx,
        )
        for key in owner.param[name].objects
    }
    for box in boxes.values():
        box.param.watch(choose, "value")
    return stacked(
        Text(html=f"<h2>{owner.param[name].label}</h2>", margin=(6, 14, 2, 14)), *boxes.values()
    )


def settings_panel(sampler: WangLandau, across: bool) -> pn.Column:
    """d, h, γ₀ and the true θ, each with its help, and the rest folded away.

    They run down a sidebar, or ``across`` the top of a notebook's output.
    """

    def arrange(groups: list[list[Any]]) -> Any:
        if not across:
            widgets = [widget for group in groups for widget in group]
            return pn.Column(*widgets, sizing_mode="stretch_width")
        columns = [pn.Column(*group, width=225) for group in groups]
        return pn.Row(*columns, sizing_mode="stretch_width", styles={"flex-wrap": "wrap"})

    first = [
        [ladder(sampler.param[n]), help_text(sampler.param[n].doc)] for n in ("d", "h", "gamma0")
    ]
    truth, data = model_widgets(sampler.model)
    method = [select(sampler.param[n]) for n in ("preset", "particles", "estimator", "update")]
    more = folded(arrange([data, method[:2], method[2:], [seed_field(sampler.param.seed)]]))
    shown = arrange([*first, *truth])
    return pn.Column(shown, more, sizing_mode="stretch_width", margin=(6, 0, 0, 0))


def model_widgets(model: Any) -> tuple[list[list[Any]], list[Any]]:
    """Groups for the true θ, and those for the rest of the data."""
    own_data = [[help_text("These are your own data, so there is no true θ to set.")]]
    if isinstance(model, Network):
        graph = GraphSettings(model)
        terms = pmui.CheckBoxGroup.from_param(
            graph.param.terms, margin=(4, 14), inline=False, **_WIDE
        )
        if model.data is not None:
            return own_data, [terms]
        sliders = {term: plain_slider(graph.param[term]) for term in TERMS}

        def show_chosen(*events: Any) -> None:
            for term, slider in sliders.items():
                slider.visible = term in graph.terms

        graph.param.watch(show_chosen, "terms")
        show_chosen()
        source = [help_text(graph.param.source.doc), select(graph.param.source)]
        truth = [[*sliders.values()][:2], [*sliders.values()][2:], source]
        return truth, [
            terms,
            plain_slider(graph.param.nodes, pmui.IntSlider),
            seed_field(model.param.seed),
        ]

    assert isinstance(model, LatticeModel)
    if model.data is not None:
        return own_data, []
    theta = plain_slider(model.param.true_theta)
    rest: list[Any] = [ladder(model.param.rows, _SIDES), ladder(model.param.cols, _SIDES)]
    if isinstance(model, NoisyImage):
        rest = [plain_slider(model.param.sigma), *rest, select(model.param.picture)]
        theta.param.watch(lambda _: model.param.update(picture="ising"), "value")
    return [[theta, help_text(model.param.true_theta.doc)]], [*rest, seed_field(model.param.seed)]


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
        options: dict[str, Any] = {"auto": None} if parameter.allow_None else {}
        options |= {f"{rung:.12g}": rung for rung in sorted((usual | {value}) - {None})}
        return {"options": options, "value": value}

    def follow(event: Any) -> None:
        if slider.value != event.new:
            slider.param.update(position())

    slider = pmui.DiscreteSlider(label=parameter.label, sx=_COMPACT, **position(), **_SLIDER)
    slider.param.watch(lambda event: setattr(owner, name, event.new), "value")
    owner.param.watch(follow, name)
    return slider


def plain_slider(parameter: param.Parameter, kind: Any = pmui.FloatSlider) -> Any:
    return kind.from_param(parameter, sx=_COMPACT, **_SLIDER)


def number_slider(label: str, start: float, end: float, step: float) -> Any:
    """A slider that no parameter declares."""
    reach = {
        "start": start,
        "end": end,
        "step": step,
        "format": "0[.]000" if step < 0.01 else "0.00",
    }
    return pmui.FloatSlider(label=label, sx=_COMPACT, **reach, **_SLIDER)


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
