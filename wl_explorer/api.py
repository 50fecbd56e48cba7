"""The one-line ways in: fit a model, watch it being fitted, or repeat the experiment."""

import os
import warnings
from pathlib import Path
from typing import TYPE_CHECKING, Any

from wl_explorer.families.model import Model, require_model
from wl_explorer.methods.common.result import Result
from wl_explorer.methods.registry import method_named
from wl_explorer.methods.wang_landau.recipes import NOTHING, recipe_settings, watchable
from wl_explorer.methods.wang_landau.sampler import WangLandau
from wl_explorer.storage.runs import load
from wl_explorer.storage.writing import check_destinations, write_atomically
from wl_explorer.studies.chains import fit_chains
from wl_explorer.studies.progress_bar import Show
from wl_explorer.studies.study import Methods, Study

if TYPE_CHECKING:
    from panel.viewable import Viewable


def fit(
    model: Model,
    method: str = "wang-landau",
    *,
    chains: int = 1,
    workers: int | None = None,
    scheduler: str | None = None,
    **settings: Any,
) -> Result:
    """Run a method to its verdict. The settings are those of the method's class.

    Several ``chains`` run on local processes, or on the Dask cluster at ``scheduler``.
    Ctrl-C returns what was done, as a result that has not converged and can be saved and resumed.
    """
    if isinstance(learnt := settings.get("learnt"), str | os.PathLike):
        settings["learnt"] = load(learnt)
    sampler = method_named(method)(model, **settings)
    result, interrupted = fit_chains(sampler, chains, workers, scheduler)
    sampler.reset()  # or its arrays would wait for a garbage collection
    if interrupted:
        warnings.warn("The fit was interrupted. Its result holds what was done.", stacklevel=2)
    return result


def study(
    model: Model,
    methods: Methods = "wang-landau",
    *,
    repeats: int = 100,
    vary: str = "data",
    seed: int = 1,
    workers: int | None = None,
    scheduler: str | None = None,
    progress: Show | bool = True,
    wait: bool = True,
) -> Study:
    """Repeat some methods, on local processes or on the Dask cluster at ``scheduler``.

    ``methods`` lists names, or maps labels to settings. ``vary`` says what each repeat draws anew:
    "data" at the model's true θ, θ from the "prior" and then data, or only the methods' "seed".
    Ctrl-C cancels the study and returns what has finished. With ``wait=False`` it returns at once.
    """
    started = Study(model, methods, repeats, vary, seed, workers, scheduler)
    return started.wait(progress) if wait else started


def replay(model: Model, path: str | os.PathLike[str], **settings: Any) -> Result:
    """Record a Wang–Landau run's overview in one HTML file that plays offline. Return its result.

    The settings are WangLandau's. Unless they name a ``preset``, the run learns from nothing, as
    it does on the page.
    """
    from wl_explorer.exports.replay import replay_html  # Bokeh takes a second to import

    require_model(model)
    usual = {} if "preset" in settings else recipe_settings(NOTHING, model)
    sampler, reading = watchable(model, **usual | settings), model.reading
    check_destinations([Path(path)], map(Path, reading.arguments.values() if reading else ()))
    write_atomically(Path(path), replay_html(sampler))
    return sampler.run_once()


def explore(model: Model | WangLandau, view: str = "explore", **settings: Any) -> "Viewable":
    """The live view of a model, for a notebook cell. The settings are WangLandau's.

    Give a sampler in place of the model to watch that one, and to have its result afterwards.
    ``view="compare"`` sets MCMC-MLE and any ``rivals`` against it.
    """
    from wl_explorer.app.notebook import notebook_view  # Panel takes seconds to import

    return notebook_view(model, view, **settings)
