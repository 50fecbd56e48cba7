"""The settings of a sampler and of its model, arranged."""

from typing import Any

import panel as pn

from wl_explorer.app.widgets.controls import (
    folded,
    help_text,
    ladder,
    plain_slider,
    seed_field,
    select,
    stacked,
)
from wl_explorer.app.widgets.graph_controls import GraphControls
from wl_explorer.methods.wang_landau.sampler import WangLandau
from wl_explorer.models.image import NoisyImage
from wl_explorer.models.network import Network

_SIDES = (2, 3, 4, 8, 16, 24, 32, 48, 64, 96, 128, 192, 256)


def settings_panel(sampler: WangLandau, across: bool) -> pn.Column:
    """d, h, γ₀ and the true θ, each with its help, and the rest folded away.

    They run down a sidebar, or ``across`` the top of a notebook's output.
    """
    first = [
        [ladder(sampler.param[n]), help_text(sampler.param[n].doc)] for n in ("d", "h", "gamma0")
    ]
    truth, data = model_widgets(sampler.model)
    method = [select(sampler.param[n]) for n in ("preset", "particles", "estimator", "update")]
    rest = [data, method[:2], method[2:], [seed_field(sampler.param.seed)]]
    return arranged([*first, *truth], rest, across)


def arranged(shown: list[list[Any]], rest: list[list[Any]], across: bool) -> pn.Column:
    """Groups of widgets, down a sidebar or side by side, with the rest folded away."""

    def arrange(groups: list[list[Any]]) -> Any:
        if not across:
            return stacked(*(widget for group in groups for widget in group))
        columns = [pn.Column(*group, width=225) for group in groups if group]
        return pn.Row(*columns, sizing_mode="stretch_width", styles={"flex-wrap": "wrap"})

    more = folded(arrange(rest))
    return pn.Column(arrange(shown), more, sizing_mode="stretch_width", margin=(6, 0, 0, 0))


def model_widgets(model: Any) -> tuple[list[list[Any]], list[Any]]:
    """Groups for the true θ, and those for the rest of the data."""
    if isinstance(model, Network):
        return GraphControls(model).widgets()
    if model.data is not None:
        return [[help_text("These are your own data, so there is no true θ to set.")]], []
    if isinstance(model, NoisyImage) and model.clean is not None:
        noise = [plain_slider(model.param.sigma), help_text("The noise added to your picture.")]
        return [noise], [seed_field(model.param.seed)]
    theta = plain_slider(model.param.true_theta)
    rest: list[Any] = [ladder(model.param.rows, _SIDES), ladder(model.param.cols, _SIDES)]
    if isinstance(model, NoisyImage):
        rest = [plain_slider(model.param.sigma), *rest, select(model.param.picture)]
        theta.param.watch(lambda _: model.param.update(picture="ising"), "value")
    return [[theta, help_text(model.param.true_theta.doc)]], [*rest, seed_field(model.param.seed)]
