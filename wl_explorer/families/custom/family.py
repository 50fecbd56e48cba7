"""How a model of the user's own is shown."""

from wl_explorer.core.compiled.workspace import Array
from wl_explorer.core.problem import Problem
from wl_explorer.core.view import View, picture
from wl_explorer.families.custom.model import CustomModel
from wl_explorer.families.family import Family, Picture


class CustomFamily(Family):
    key, title, subject, model = "custom", "Your model", "your own model", CustomModel
    saved = ("names",)
    log_z_is_slow = True

    def walker(self, problem: Problem, configuration: Array) -> Picture:
        view = _any_array(configuration, problem.data)
        return Picture("Walker", "It simulates states, as it roams over θ.", view)


def _any_array(values: Array, data: Array) -> View:
    """A user's configuration, shaded over the data's range. A long row is folded like text."""
    low, high = float(data.min()), float(data.max())
    shades = (values.astype(float) - (low + high) / 2) / ((high - low) / 2 or 1.0)
    if shades.ndim == 1:
        widths = [w for w in range(1, len(shades) + 1) if len(shades) % w == 0]
        shades = shades.reshape(-1, next(w for w in widths if w * w >= len(shades)))
    return picture(shades.reshape(-1, shades.shape[-1]))
