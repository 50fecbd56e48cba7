"""Several independent chains of one fit, joined into one result with R-hat."""

from collections.abc import Callable
from dataclasses import replace
from typing import Any

import numpy as np
import pandas as pd

from wl_explorer.core.compiled.workspace import Array
from wl_explorer.core.errors import InputError
from wl_explorer.core.problem import Problem
from wl_explorer.core.seeds import stream
from wl_explorer.families.model import Model, values_now
from wl_explorer.methods.common.answer import Answer
from wl_explorer.methods.common.base import Method
from wl_explorer.methods.common.diagnostics import arviz, evenly_long
from wl_explorer.methods.common.result import Result, posterior_fields
from wl_explorer.methods.likelihood.base import PointMethod
from wl_explorer.studies.batch import Batch
from wl_explorer.studies.progress_bar import Show, showing
from wl_explorer.studies.study import require_whole

LARGEST_RHAT = 1.01
MOST_CHAINS = 64


def fit_chains(
    method: Method,
    chains: int,
    workers: int | None,
    scheduler: str | None,
    progress: Show | bool = False,
) -> tuple[Result, bool]:
    """Run the method from several seeds. The first is its own, and each has its own pilot.

    Return the result, and whether Ctrl-C cut it short. One chain then gives its draws so far, and
    several give the chains that had finished. If nothing had been done, the interrupt goes on.
    """
    require_whole("chains", chains, 1, MOST_CHAINS)
    method.check()
    if chains == 1:
        if workers is not None or scheduler is not None:
            raise InputError("workers and scheduler apply only to several chains.")
        try:
            with showing(progress) as show:
                return method.run(show), False
        except KeyboardInterrupt:
            if method.active_run is None:
                raise
            return method.result(), True
    problem = method.model.problem()
    if getattr(method, "learnt", None):
        raise InputError("Chains that share one learnt Z would not be independent. Use one chain.")
    if isinstance(method, PointMethod) or (method.key == "exact" and problem.integrable):
        raise InputError(
            f"{method.key} has no chain for θ, and so no R-hat. To repeat it, run a study that "
            "varies the seed."
        )
    settings, model = values_now(method, method.setting_names()), method.model.copied()
    seeds = [method.seed, *stream(method.seed, "chains").integers(2**31, size=chains - 1).tolist()]
    tasks = [(type(method), model, settings | {"seed": seed}) for seed in seeds]
    batch = Batch(_run_chain, tasks, workers, scheduler)
    try:
        batch.wait("chains", progress)
    except KeyboardInterrupt:
        batch.cancel()
        batch.wait("chains")
        if not batch.outcomes:
            raise
    if batch.breakdown:
        raise InputError(batch.breakdown)
    result, done = join(batch.in_order(), problem), len(batch.outcomes)
    if done == chains:
        return result, False
    stopped = f"It was stopped when {done} of the {chains} chains had finished."
    return replace(result, converged=False, warnings=[stopped, *result.warnings]), True


def _run_chain(task: tuple[type[Method], Model, dict[str, Any]]) -> Result:
    method, model, settings = task
    nothing: Any = None  # the problem holds compiled code, and the caller has its own
    return replace(method(model, **settings).run_once(), problem=nothing, kept=None)


def join(results: list[Result], problem: Problem) -> Result:
    """All the draws together. It has converged if every chain has, and they agree."""
    results = [replace(result, problem=problem) for result in results]
    faults = [f"Chain {k}: {w}" for k, result in enumerate(results, 1) for w in result.warnings]
    drawn = {k: result for k, result in enumerate(results, 1) if len(result.draws)}
    fields, rhat = posterior_fields(problem, None, None, None), np.nan
    if drawn:
        draws = pd.concat({k: r.draws for k, r in drawn.items()}, names=["chain", "draw"])
        shares = np.array([len(r.draws) for r in drawn.values()]) / len(draws)

        def weighted(values: Callable[[Result], Any], weights: Array = shares) -> Any:
            return np.tensordot(weights, [values(result) for result in drawn.values()], 1)

        ess = 1 / weighted(lambda r: 1 / r.ess, shares**2)
        mcse = np.sqrt(weighted(lambda r: r.mcse**2, shares**2))
        fields = posterior_fields(problem, Answer.of_draws(draws.to_numpy()), ess, mcse)
        fields |= {"draws": draws, "acceptance_rate": float(weighted(lambda r: r.acceptance_rate))}
        if problem.latent:
            fields["latent_average"] = weighted(lambda r: r.latent_average)
    if len(drawn) > 1:
        rhat = _rhat([result.draws.to_numpy() for result in drawn.values()])
        if (worst := np.max(rhat)) > LARGEST_RHAT:
            faults.append(
                f"The chains disagree: R-hat is {worst:.3f}, above {LARGEST_RHAT}. Ask for more "
                "draws, and compare the chains' own summaries."
            )
    fields["_table"]["rhat"] = rhat
    return replace(
        results[0],
        converged=not faults,
        warnings=faults,
        notices=list(dict.fromkeys(notice for result in results for notice in result.notices)),
        seconds=sum(result.seconds for result in results),
        sweeps=sum(result.sweeps for result in results),
        problem=problem,
        **fields,
    )


def _rhat(chains: list[Array]) -> Any:
    even = evenly_long(chains)
    with np.errstate(divide="ignore", invalid="ignore"):  # chains that never moved
        return np.array([float(arviz().rhat(even[:, :, k])) for k in range(even.shape[2])])
