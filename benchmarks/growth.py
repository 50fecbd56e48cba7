"""How the cost of a step grows with ten times the size, and whether memory holds still."""

import time
from collections.abc import Iterator
from typing import Any

import numpy as np
import psutil
from kernel_speed import chain
from measuring import THETA, Row, against_m, cpu_seconds, duration, each

import wl_explorer as wl

ENDLESS = {"draws": 10**12, "max_iterations": 10**12}
MINUTES = 10


def growth() -> Iterator[Row]:
    for name, model in ("Ising", wl.Ising()), ("Florentine", wl.Network()):
        sampler = sampling(model)
        # Each stretch is long enough to hold its share of the renewals of Z.
        early, late = (_step_cost(sampler, start, start // 2) for start in (400_000, 4_000_000))
        yield _row(f"{name} step, 10 × the iterations", early, late, 1.5)

    for theta in THETA, 0.44:
        small, large = (
            each(chain(wl.Ising(rows=n, cols=n, true_theta=theta), theta, 4000), 4000)
            for n in (64, 202)
        )
        yield _row(f"Sweep at θ = {theta}, 10 × the sites", small, large, 10)

    few, many = (_step_cost(sampling(wl.Ising(), d=d), 0, 200_000) for d in (100, 1000))
    yield _row("Ising step, 10 × the particles", few, many, 10)

    thetas = {n: [np.log(1.5 / n), 1.2] for n in (500, 5000)}
    graphs = {
        n: wl.Network(nodes=n, terms="edges,gwesp:0.25", true_theta=t) for n, t in thetas.items()
    }
    costs = {n: each(chain(g, g.true_theta, 100), 100) for n, g in graphs.items()}
    yield _row("Graph sweep, 10 × the ties and 100 × the pairs", costs[500], costs[5000], 15)


def sampling(model: Any, **settings: Any) -> wl.WangLandau:
    """A sampler that has learnt Z, and will never finish."""
    sampler = wl.WangLandau(model, **ENDLESS, **settings)
    while sampler.current_run().theta is None:
        sampler.step(5000)
    return sampler


def _step_cost(sampler: wl.WangLandau, start: int, count: int) -> tuple[float, float]:
    sampler.step(max(start - sampler.iteration, 0))
    return against_m(lambda _: cpu_seconds(lambda: sampler.step(count // 5)) / (count // 5), 5)


def _row(work: str, small: tuple[float, float], large: tuple[float, float], limit: float) -> Row:
    note = f"{duration(small[1])}, then {duration(large[1])}"
    return Row(work, large[0] / small[0], "×", limit, None, note)


def memory() -> Iterator[Row]:
    """The Florentine run, whose record is the widest, with a snapshot taken as the page does."""
    wl.fit(wl.Network(terms="edges,kstar2", nodes=5, true_theta=[0, 0]))  # to load all the code
    process = psutil.Process()
    before, start, sizes = process.memory_info().rss, time.monotonic(), {}
    sampler = sampling(wl.Network())
    while (minute := int(time.monotonic() - start) // 60 + 1) <= MINUTES:
        sampler.step(20_000)
        sampler.snapshot()
        sizes[minute] = max(sizes.get(minute, 0), (process.memory_info().rss - before) / 1e6)
    note = f"Peak of minute 2: {sizes[2]:.0f} MB, and of the last: {sizes[MINUTES]:.0f} MB"
    note += f"; {sampler.iteration:,} iterations"
    yield Row(f"Memory that a {MINUTES}-minute run adds", max(sizes.values()), "MB", 50, None, note)
