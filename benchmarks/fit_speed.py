"""Whole fits. A time counts only if every seed reached the accuracy that goes with it."""

import os
import subprocess
import sys
import tempfile
import time
from collections.abc import Callable, Iterator
from typing import Any

import numpy as np
from accuracy import FLORENTINE
from measuring import Row, against_m, duration
from scipy.special import softmax

import wl_explorer as wl

SEEDS = 9


def timed_fits(make: Callable[[int], Any], **settings: Any) -> tuple[float, str, list[wl.Result]]:
    """The median time in M and in words, and the results. Each seed draws its own data."""
    results = [wl.fit(make(1), max_iterations=1000, **settings)]  # to load the compiled code

    def timed(seed: int) -> float:
        results.append(wl.fit(make(seed), seed=seed, **settings))
        return results[-1].seconds

    ratio, seconds = against_m(timed, SEEDS)
    return ratio, duration(seconds), results[1:]


def total_variation(result: wl.Result) -> float:
    """Between the exact posterior and the one that the estimate of log Z implies."""
    problem, estimate = result.problem, result.log_z
    exact = problem.exact_posterior["theta"]
    implied = softmax(exact.grid * problem.observed[0] - estimate.at(exact.grid[:, None]))
    return abs(implied - exact.density / exact.density.sum()).sum() / 2


def fits() -> Iterator[Row]:
    wl.fit(wl.NoisyImage(rows=8, cols=8))
    ratio, seconds = against_m(_paper_iteration, 3)
    yield Row(
        "Wang–Landau iteration, `paper`",
        ratio,
        "M",
        1 / 8,
        1 / 16,
        f"{duration(seconds)}, over a whole run",
    )

    for theta, limit, reach, push in (0.4, 0.02, 9000, 4000), (0.44, 0.03, 30_000, 15_000):
        ratio, words, results = timed_fits(lambda seed, t=theta: wl.Ising(true_theta=t, seed=seed))
        distance, (sound, sizes) = max(map(total_variation, results)), _enough(results)
        note = f"{words}; {sizes}; total variation ≤ {distance:.3f} (limit {limit})"
        yield Row(
            f"Ising fit, θ = {theta}",
            ratio,
            "M",
            reach,
            push,
            note,
            sound=sound and distance <= limit,
        )

    ratio, words, results = timed_fits(lambda seed: wl.NoisyImage(seed=seed))
    sound, sizes = _enough(results)
    yield Row("Noisy-image fit", ratio, "M", 25_000, 12_000, f"{words}; {sizes}", sound=sound)

    ratio, words, results = timed_fits(lambda seed: wl.Network())
    (mean, sd), (sound, sizes) = FLORENTINE, _enough(results)
    shift = max(np.max(abs(result.mean - mean) / sd) for result in results)
    stretch = max(np.max(abs(result.sd / sd - 1)) for result in results)
    note = f"{words}; {sizes}; means within {shift:.2f} sd and sds within {stretch:.0%}"
    sound &= shift <= 0.15 and stretch <= 0.15
    yield Row("Florentine fit", ratio, "M", 50_000, 20_000, note, sound=sound)


def _paper_iteration(seed: int) -> float:
    sampler = wl.WangLandau(wl.Ising(seed=seed), preset="paper", seed=seed)
    return sampler.run().seconds / sampler.iteration


def effective_draws(result: wl.Result) -> float:
    """For the worst parameter. They count the error in log Z."""
    return ((result.sd / result.mcse) ** 2).min()


def _enough(results: list[wl.Result]) -> tuple[bool, str]:
    least = min(map(effective_draws, results))
    sound = all(result.converged for result in results) and least >= 1500
    return sound, f"effective draws ≥ {least:,.0f}"


def first_fit() -> Iterator[Row]:
    with tempfile.TemporaryDirectory() as empty:
        command, start = [sys.executable, "-m", "wl_explorer", "fit", "ising"], time.perf_counter()
        subprocess.run(
            command, env=os.environ | {"NUMBA_CACHE_DIR": empty}, check=True, capture_output=True
        )
        yield Row(
            "First `fit ising`, with nothing compiled", time.perf_counter() - start, "s", 15, 8
        )
