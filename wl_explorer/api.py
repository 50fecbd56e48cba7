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
    """Fit a model, and return its posterior or point estimate with a verdict.

    The likelihood is p(x | θ) = exp E(x, θ) / Z(θ), where Z(θ) is a sum over far too many states to
    compute. The default method, Wang–Landau, learns log Z(θ) by simulation and then samples θ's
    posterior with that estimate. The other methods cancel Z or avoid it.

    A fit runs until its Monte Carlo error is small or its budget is spent. Look at ``converged``
    before you use the numbers: if it is False, ``warnings`` says why and what to change. Ctrl-C
    returns what was done, as a result that has not converged and can be saved and resumed.

    Parameters
    ----------
    model : Ising, Potts, NoisyImage, Segmentation, Network or CustomModel
        The model, with its data.
    method : str
        For a posterior: "wang-landau", "exchange", "moller", "double-metropolis", "abc" or "exact".
        For a point estimate: "mcmc-mle", "younes" or "pseudo-likelihood".
    chains : int
        Independent chains, up to 64. With several, the summary gains R-hat.
    workers : int, optional
        Local processes for the chains. By default, one for each core.
    scheduler : str, optional
        The address of a Dask scheduler, to use in place of local processes.
    **settings
        Those of the method's class, such as ``seed`` or ``draws``: see ``help(wl.WangLandau)``. For
        Wang–Landau, ``learnt`` is an earlier run of the same model, whose Z is then reused. It may
        be a result, a sampler or the path of a saved run.

    Returns
    -------
    Result
        The verdict, a ``summary()`` table, and the ``draws`` of a Bayesian method.

    Raises
    ------
    InputError
        If a setting is unknown, or the method does not apply to the model.

    See Also
    --------
    explore : Watch the same fit as it runs.
    study : Repeat it on many data sets.
    evidence : The marginal likelihood of a fitted model.

    Examples
    --------
    Simulate a small lattice, and infer the θ that made it.

    >>> import wl_explorer as wl
    >>> model = wl.Ising(rows=8, cols=8, true_theta=0.3)
    >>> result = wl.fit(model)
    >>> result.converged
    True
    >>> list(result.summary().columns)
    ['mean', 'sd', 'q025', 'q975', 'ess', 'mcse']

    The Ising model's Z is known, so the answer can be checked.

    >>> exact = model.exact_posterior()["theta"]
    >>> print(abs(result.mean["theta"] - exact.mean) < 4 * result.mcse["theta"])
    True

    Other data of the same size have the same Z, which need not be learnt again.

    >>> other = wl.Ising(rows=8, cols=8, true_theta=0.3, seed=2)
    >>> wl.fit(other, learnt=result).sweeps < result.sweeps
    True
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
    """Repeat methods over many data sets or seeds, to measure their bias, coverage and cost.

    Ctrl-C cancels the study, and returns the runs that have finished.

    Parameters
    ----------
    model : Ising, Potts, NoisyImage, Segmentation, Network or CustomModel
        The model that simulates the data. With your own data, only the seed can vary.
    methods : str, list of str or dict
        Names, as `fit` takes them. Or a dict from labels to settings, in which "method" names the
        method unless the label does.
    repeats : int
        How many times to run each method, up to 100,000.
    vary : {"data", "prior", "seed"}
        What each repeat draws anew: data at the model's true θ; θ from the prior and then data; or
        only the methods' seed.
    seed : int
        Fixes the seeds of every run. More repeats leave the first runs unchanged.
    workers : int, optional
        Local processes. By default, one for each core.
    scheduler : str, optional
        The address of a Dask scheduler, to use in place of local processes.
    progress : bool or callable
        A bar on stderr, nothing, or a function of an object with ``fraction`` and ``message``.
    wait : bool
        If False, return at once and go on in the background.

    Returns
    -------
    Study
        Its ``runs`` and their ``summary()``.

    Examples
    --------
    >>> model = wl.Ising(rows=8, cols=8)
    >>> study = wl.study(model, "pseudo-likelihood", repeats=3, workers=1, progress=False)
    >>> study.summary()[["method", "parameter", "runs"]]
                  method parameter  runs
    0  pseudo-likelihood     theta     3
    """
    started = Study(model, methods, repeats, vary, seed, workers, scheduler)
    return started.wait(progress) if wait else started


def replay(model: Model, path: str | os.PathLike[str], **settings: Any) -> Result:
    """Record a Wang–Landau run in one HTML file, which plays with no Python and no network.

    Parameters
    ----------
    model : Ising, Potts, NoisyImage, Segmentation, Network or CustomModel
        The model to fit.
    path : str or path
        The file to write.
    **settings
        Those of `WangLandau`. Unless they name a ``preset``, the run starts with no knowledge of Z,
        as it does in the app.

    Returns
    -------
    Result
        The result of the recorded run.

    Examples
    --------
    A small budget keeps this one short, and ends it before it has converged.

    >>> result = wl.replay(wl.Ising(rows=8, cols=8), "run.html", max_iterations=5)
    >>> result.converged
    False
    """
    from wl_explorer.exports.replay import replay_html  # Bokeh takes a second to import

    require_model(model)
    usual = {} if "preset" in settings else recipe_settings(NOTHING, model)
    sampler, reading = watchable(model, **usual | settings), model.reading
    check_destinations([Path(path)], map(Path, reading.arguments.values() if reading else ()))
    write_atomically(Path(path), replay_html(sampler))
    return sampler.run_once()


def explore(model: Model | WangLandau, view: str = "explore", **settings: Any) -> "Viewable":
    """Show a model's fit live in a notebook cell, with the app's controls and plots.

    Parameters
    ----------
    model : model or WangLandau
        The model to fit. Give a sampler instead to watch that one, and to have its result
        afterwards.
    view : {"explore", "compare"}
        Wang–Landau alone, or beside MCMC-MLE and other rivals.
    **settings
        Those of `WangLandau`. The comparison takes ``rivals`` (a list of methods), ``theta0``,
        ``d``, ``seed``, ``tolerance`` and ``auxiliary_sweeps``.

    Returns
    -------
    panel.viewable.Viewable
        The view. Leave it as the last line of a cell, and press Run.

    Examples
    --------
    >>> sampler = wl.WangLandau(wl.Ising(rows=8, cols=8), d=10)
    >>> view = wl.explore(sampler)
    >>> sampler.finished  # not until you press Run
    False
    """
    from wl_explorer.app.notebook import notebook_view  # Panel takes seconds to import

    return notebook_view(model, view, **settings)
