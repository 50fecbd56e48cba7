"""Views of a finished result, for the figures and for the report."""

import numpy as np

from wl_explorer.core.compiled.workspace import Array
from wl_explorer.core.errors import InputError
from wl_explorer.core.view import View
from wl_explorer.families.registry import family_of
from wl_explorer.methods.common.result import Result
from wl_explorer.methods.wang_landau.estimate import Estimate
from wl_explorer.plots import chain_views, log_z_views


def choose(parameter: str | None, names: tuple[str, ...]) -> str:
    """The parameter that was asked for, or else the first."""
    if parameter is not None and parameter not in names:
        raise InputError(f"Unknown parameter {parameter!r}. Choose from {', '.join(names)}.")
    return parameter or names[0]


def draws_of(result: Result, parameter: str | None) -> tuple[str, Array]:
    """A parameter's name and draws."""
    if "mean" not in result.summary():
        raise InputError(f"{result.method} gives a point estimate, and no draws to plot.")
    name = choose(parameter, result.problem.all_names)
    return name, result.draws[name].to_numpy()


def data(result: Result) -> View:
    """The data, with what the run has made of any part that was not seen."""
    problem, family = result.problem, family_of(result.problem)
    if result.tie_probabilities is None:
        return family.data_view(problem)
    return family.pictures(problem, result.latent_average)[0].view


def trace(result: Result, parameter: str | None) -> View:
    """Its draws in order."""
    name, draws = draws_of(result, parameter)
    return chain_views.trace(name, np.arange(len(draws)), draws)


def histogram(result: Result, parameter: str | None) -> View:
    """Its posterior, with the exact density and the true value where they are known."""
    (name, draws), problem = draws_of(result, parameter), result.problem
    exact = (problem.exact_posterior or {}).get(name)
    curve = chain_views.thinned_density(exact) if exact else ()
    return chain_views.histogram(name, draws, {"exact": curve}, problem.truth.get(name))


def autocorrelation(result: Result, parameter: str | None) -> View:
    """Its autocorrelation function."""
    return chain_views.autocorrelation(*draws_of(result, parameter))


def slices(result: Result) -> list[log_z_views.Slice]:
    """Wang–Landau's estimate of log Z along each component of θ."""
    problem, estimate = result.problem, result.log_z
    if not isinstance(estimate, Estimate):
        raise InputError(f"This plot shows wang-landau's estimate of Z, not {result.method}'s.")
    particles, c = estimate.samples.particles, estimate.samples.c
    exact = log_z_views.exact_slices(problem, particles)
    sampled = estimate if len(estimate.samples) else None
    return log_z_views.slices(problem, particles, c, sampled, exact)
