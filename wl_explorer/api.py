"""The two one-line ways in: fit a model, or watch it being fitted."""

from typing import TYPE_CHECKING, Any

from wl_explorer.errors import InputError
from wl_explorer.methods.result import Result
from wl_explorer.methods.wang_landau.sampler import WangLandau
from wl_explorer.models.base import Model

if TYPE_CHECKING:
    from panel.viewable import Viewable

METHODS = {"wang-landau": WangLandau}


def fit(model: Model, method: str = "wang-landau", **settings: Any) -> Result:
    """Run a method to its verdict. The settings are those of the method's class."""
    if method not in METHODS:
        raise InputError(f"Unknown method {method!r}. The methods are: {', '.join(METHODS)}.")
    return METHODS[method](model, **settings).run()


def explore(model: Model, **settings: Any) -> "Viewable":
    """The live view of a model, for a notebook cell. The settings are WangLandau's."""
    from wl_explorer.app.notebook import notebook_view  # Panel takes seconds to import

    return notebook_view(model, **settings)
