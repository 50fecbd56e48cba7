"""The settings of a sampler and of its model, arranged."""

from collections.abc import Callable
from typing import Any

from wl_explorer.app.widgets.base import Box, Radios, Slider, Text, box
from wl_explorer.app.widgets.controls import folded, help_text, ladder, seed_field, select
from wl_explorer.app.widgets.graph_controls import GraphControls
from wl_explorer.families.image.model import NoisyImage
from wl_explorer.families.network.model import Network
from wl_explorer.methods.wang_landau import recipes
from wl_explorer.methods.wang_landau.sampler import WangLandau

Later = Callable[[], list[Any]]  # builds widgets when they are first wanted

_SIDES = (2, 3, 4, 8, 16, 24, 32, 48, 64, 96, 128, 192, 256)
_RECIPES = {
    "From nothing: c = 0": recipes.NOTHING,
    "With a pilot run's head start": recipes.PILOT,
    "By the paper's own recipe": recipes.PAPER,
}


def settings_panel(sampler: WangLandau, resize: bool) -> Box:
    """d, h, γ₀, the true θ and the way to start, with the rest folded away.

    With ``resize``, a way to start also sets the size of a simulated lattice.
    """
    first = [ladder(sampler.param[name]) for name in ("d", "h", "gamma0")]
    truth, data = model_widgets(sampler.model)

    def rest() -> list[Any]:
        method = [select(sampler.param[n]) for n in ("particles", "start", "estimator", "update")]
        return [*data(), *method, seed_field(sampler.param.seed)]

    return arranged([*first, *truth, _recipe_choice(sampler, resize)], rest)


def arranged(shown: list[Any], rest: Later) -> Box:
    """Widgets down a sidebar, or across a notebook's output, and the rest folded away."""
    return box("settings", *shown, folded("settings", rest))


def model_widgets(model: Any) -> tuple[list[Any], Later]:
    """Those that set the truth behind the data, and those for the rest of the data."""
    if isinstance(model, Network):
        graph = GraphControls(model)
        return graph.main(), graph.rest
    if model.data is not None:
        return [help_text("These are your own data, so there is no true θ to set.")], list
    if isinstance(model, NoisyImage) and model.clean is not None:
        return [Slider.from_param(model.param.sigma)], lambda: [seed_field(model.param.seed)]
    theta = Slider.from_param(model.param.true_theta)
    shown: list[Any] = [theta]
    if isinstance(model, NoisyImage):
        shown += [Slider.from_param(model.param.sigma), select(model.param.picture)]
        theta.visible = model.picture == "ising"
        model.param.watch(lambda event: setattr(theta, "visible", event.new == "ising"), "picture")
    sides = model.param.rows, model.param.cols
    return shown, lambda: [*(ladder(side, _SIDES) for side in sides), seed_field(model.param.seed)]


def _recipe_choice(sampler: WangLandau, resize: bool) -> Box:
    choice = Radios(options=_RECIPES, value=recipes.recipe_of(sampler), css_classes=["recipe"])
    choosing = False

    def choose(event: Any) -> None:
        nonlocal choosing
        if event.new != recipes.recipe_of(sampler):
            choosing = True
            if resize:
                sampler.model.make_square(recipes.SIDES[event.new])
            settings = recipes.recipe_settings(event.new, sampler.model)
            sampler.preset = settings.pop("preset")  # first, since it sets the others
            sampler.param.update(settings)
            choosing = False

    def follow(*events: Any) -> None:
        if not choosing:
            choice.value = recipes.recipe_of(sampler)

    choice.param.watch(choose, "value")
    sampler.param.watch(follow, ["preset", "start"])
    return box("group recipes", Text("<h2>Learn Z</h2>"), choice)
