"""The three ways to start that the page offers. Each is a set of the sampler's own settings."""

from typing import Any

from wl_explorer.families.model import Model
from wl_explorer.methods.wang_landau.sampler import WangLandau
from wl_explorer.methods.wang_landau.settings import preset_values

NOTHING, PILOT, PAPER = "nothing", "pilot", "paper"
SIDES = {NOTHING: 32, PILOT: 32, PAPER: 64}  # of a simulated lattice


def recipe_settings(recipe: str, model: Model) -> dict[str, Any]:
    """All of them use the paper's estimator, which h acts on."""
    preset = "paper" if recipe == PAPER else "tuned"
    settings = {"preset": preset, **preset_values(preset, len(model.components()))}
    if recipe != PAPER:  # it needs more samples, and for one θ the paper's walk is the one to show
        scalar = len(model.components()) == 1
        settings |= {"proposal": "uniform", "draws": 16_000} if scalar else {"thin": 4}
    if recipe == NOTHING:
        d = model.grid_size()
        settings |= {"start": "zero"} | ({"particles": "grid", "d": d} if d else {})
    return settings | {"estimator": "kernel"}


def watchable(model: Model, **settings: Any) -> WangLandau:
    """A sampler with the library's defaults, but for that estimator."""
    settings.setdefault("estimator", "kernel")
    return WangLandau(model, **settings)


def recipe_of(sampler: WangLandau) -> str:
    """The recipe that a sampler's settings are nearest to."""
    return PAPER if sampler.preset == "paper" else NOTHING if sampler.start == "zero" else PILOT
