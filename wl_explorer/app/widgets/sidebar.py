"""The settings of a sampler and of its model, arranged."""

from collections.abc import Callable
from contextlib import suppress
from typing import Any

from wl_explorer.app.widgets.base import Box, Radios, Text, box
from wl_explorer.app.widgets.controls import folded, ladder, seed_field, select
from wl_explorer.app.widgets.model_controls import ModelControls
from wl_explorer.core.errors import InputError
from wl_explorer.methods.wang_landau import recipes
from wl_explorer.methods.wang_landau.sampler import WangLandau
from wl_explorer.methods.wang_landau.settings import preset_values

Later = Callable[[], list[Any]]  # builds widgets when they are first wanted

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
    data = ModelControls(sampler.model)
    keep_enough_particles(sampler)

    def rest() -> list[Any]:
        method = [select(sampler.param[n]) for n in ("particles", "start", "estimator", "update")]
        return [data.rest(), *method, seed_field(sampler.param.seed)]

    return arranged([*first, data.main(), _recipe_choice(sampler, resize)], rest)


def keep_enough_particles(owner: Any) -> None:
    """Let d follow the number of parameters, above where it began, unless it has been moved."""

    model = owner.model

    def usual() -> int:
        with suppress(InputError):  # the run will say what is wrong
            return preset_values("tuned", len(model.components()))["d"]
        return 0

    first = last = usual()

    def follow(*events: Any) -> None:
        nonlocal last
        if owner.d == last:
            owner.d = last = max(usual(), first)

    model.param.watch(follow, list(model.param))


def arranged(shown: list[Any], rest: Later) -> Box:
    """Widgets down a sidebar, or across a notebook's output, and the rest folded away."""
    return box("settings", *shown, folded("settings", rest))


def _recipe_choice(sampler: WangLandau, resize: bool) -> Box:
    choice = Radios(options=_RECIPES, value=recipes.recipe_of(sampler), css_classes=["recipe"])
    choosing, model = False, sampler.model  # and not an edited copy that takes its place

    def choose(event: Any) -> None:
        nonlocal choosing
        if event.new != recipes.recipe_of(sampler):
            choosing = True
            if resize:
                model.make_square(recipes.SIDES[event.new])
            settings = recipes.recipe_settings(event.new, model)
            sampler.preset = settings.pop("preset")  # first, since it sets the others
            sampler.param.update(settings)
            choosing = False

    def follow(*events: Any) -> None:
        if not choosing:
            choice.value = recipes.recipe_of(sampler)

    choice.param.watch(choose, "value")
    sampler.param.watch(follow, ["preset", "start"])
    return box("group recipes", Text("<h2>Learn Z</h2>"), choice)
