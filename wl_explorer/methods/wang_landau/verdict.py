"""Why a run should not be trusted, and what to do about it."""

import numpy as np

from wl_explorer.core.compiled.workspace import Array
from wl_explorer.core.problem import Problem
from wl_explorer.methods.common.verdict import (
    LARGEST_ERROR,
    LEAST_ESS,
    LEAST_SUPPORT,
    too_few_draws,
)
from wl_explorer.methods.wang_landau.estimate import Estimate
from wl_explorer.methods.wang_landau.loop import FLATNESS
from wl_explorer.methods.wang_landau.overlap import find_gap
from wl_explorer.methods.wang_landau.particles import Placement
from wl_explorer.methods.wang_landau.precision import Precision
from wl_explorer.methods.wang_landau.samples import Samples
from wl_explorer.methods.wang_landau.settings import Settings

MOST_UNCOVERED = 0.02
LARGEST_STRETCH = 0.12
_STRICTEST = 0.035
MOST_DIMENSIONS = 8


def too_many_dimensions(problem: Problem) -> list[str] | None:
    """The fault that is known at once. Each further component needs nearly twice the samples."""
    if len(problem.names) <= MOST_DIMENSIONS or problem.own_code:
        return None
    bayesian = (
        "exact" if problem.integrable else "exchange" if problem.perfect else "double-metropolis"
    )
    return [
        f"Wang–Landau's particles cannot cover the posterior of {len(problem.names)} parameters: "
        f"past {MOST_DIMENSIONS} they leave too much of it bare. Use the method {bayesian} for the "
        "posterior, or mcmc-mle for a point estimate."
    ]


def sampling_faults(
    precision: Precision, estimate: Estimate, placement: Placement, settings: Settings
) -> list[str]:
    """What is wrong with a run that has draws. Causes come before their symptoms."""
    faults, piloted = [], settings.particles == "pilot"
    # A run that aims for a precision and stops far short could be over 0.1 sd off. The kernel's
    # error, and that of a hidden image's slow chain, are beyond the reach of more draws.
    aim = None if estimate.h or len(precision.sd) > len(estimate.names) else settings.precision
    largest = min(max(1.5 * aim, _STRICTEST), LARGEST_ERROR) if aim else LARGEST_ERROR
    if gap := find_gap(estimate.samples, precision.probes, placement.whitener):
        faults.append(f"The posterior lies across a gap. {gap}")
    elif precision.uncovered > MOST_UNCOVERED and estimate.gap:
        faults.append(str(estimate.gap))
    if precision.uncovered > MOST_UNCOVERED:
        remedy = "Raise d, or place the particles by a pilot run."
        if piloted:
            spread = len(estimate.names) == 1
            remedy = "Raise d, and place the particles on a grid." if spread else "Raise d."
        faults.append(
            f"θ went outside the region that the samples cover: at {precision.uncovered:.0%} of "
            f"the draws Z(θ) rests on fewer than {LEAST_SUPPORT} of them. {remedy}"
        )

    shift, stretch = precision.in_sds(precision.kernel_shift), abs(precision.kernel_stretch).max()
    noise, error = precision.in_sds(precision.noise), precision.in_sds(precision.mcse)
    if precision.ess.min() < LEAST_ESS:
        faults.append(too_few_draws(precision.ess.min()))
    elif estimate.h and (stretch > LARGEST_STRETCH or (error > LARGEST_ERROR and shift > noise)):
        wide = estimate.h > 2 * placement.spacing
        faults.append(
            f"The kernel and pooled estimates of Z disagree: the means by {shift:.2f} sd, the sds "
            f"by {min(stretch, 9.99):.0%}. "
            + (
                f"Lower h toward the particles' spacing, {placement.spacing:.2g}"
                if wide
                else "Raise d"
            )
            + ", or use the pooled estimator."
        )
    elif error > largest:
        remedy = "Raise d." if faults else "Ask for more draws."  # no draws can close a gap
        faults.append(
            f"The Monte Carlo error is {error:.2f} posterior sd, with the error in log Z counted. "
            + (remedy if piloted else "Raise d, or place the particles by a pilot run.")
        )
    return faults


def never_flat(
    stage: str, visits: Array, samples: Samples, iterations: int, gamma0: float, piloted: bool
) -> list[str]:
    """Why the budget ran out while c was still being learnt."""
    even = visits.mean()
    uneven, unvisited = int((abs(visits - even) > FLATNESS * even).sum()), int((visits == 0).sum())
    remedies = []
    if gamma0 < 0.5:
        remedies.append("raise γ₀")
    if not piloted:
        remedies.append("place the particles by a pilot run")
    remedy = ", or ".join([*remedies, "raise max_iterations"])
    fault = (
        f"The histogram of visits did not flatten within the budget of {iterations:,} iterations "
        f"({stage}): {uneven} of the {len(visits)} particles are outside the band"
        + (f", and {unvisited} had no visit. " if unvisited else ". ")
        + f"{remedy[0].upper()}{remedy[1:]}."
    )
    gap = find_gap(samples)
    return [fault, str(gap)] if gap else [fault]


def particles_miss(placement: Placement, rough_draws: Array) -> list[str]:
    """Say so if few particles lie within three Mahalanobis sds of a pilot run's posterior."""
    offsets = placement.points - rough_draws.mean(axis=0)
    precision = np.linalg.pinv(np.cov(rough_draws.T))
    near = int((np.einsum("ij,jk,ik->i", offsets, precision, offsets) < 9).sum())
    if near >= 0.05 * len(offsets):
        return []
    return [
        f"The particles miss the posterior: {near} of {len(offsets)} within 3 sd of where a "
        "pilot run finds it. A pilot run, as in the tuned preset, puts them there."
    ]
