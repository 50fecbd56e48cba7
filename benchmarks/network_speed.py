"""Network fits beside ergmx's, on the networks that it ships, and in CPU time."""

import os
import time
from collections.abc import Callable, Iterator
from functools import partial
from typing import Any

import numpy as np
import psutil
from fit_speed import effective_draws
from measuring import Row, duration

import wl_explorer as wl

os.environ["RAYON_NUM_THREADS"] = "1"  # before ergmx starts its threads
import ergmx

MESA = "edges + nodematch('Grade') + gwesp(0.5, fixed=TRUE)"
MAXIMA = {
    "faux.mesa.high": "edges + nodefactor('Sex') + nodematch('Grade') + nodematch('Race')"
    " + gwesp(0.5, fixed=TRUE)",
    "faux.magnolia.high": "edges + nodematch('Grade') + nodematch('Race') + nodematch('Sex')"
    " + gwesp(0.25, fixed=TRUE)",
}


def timed(work: Callable[[], Any]) -> tuple[Any, float]:
    """With the time of every thread."""
    start = time.process_time()
    return work(), time.process_time() - start


def networks() -> Iterator[Row]:
    warm = wl.Network(nodes=70, terms="edges,gwesp:0.2", true_theta=[-3.5, 0.5])
    for model, method in (warm, "mcmc-mle"), (warm, "wang-landau"), (wl.Network(), "wang-landau"):
        wl.fit(model, method, precision=0.1)  # to load the compiled code
    posteriors = [
        ("flobusiness", "edges + kstar(2:3) + triangle", 5, 50, 150),
        ("faux.mesa.high", MESA, 1, 20, None),
    ]
    for name, terms, seeds, reach, push in posteriors:
        graph = ergmx.datasets.load(name, backend="networkx")
        ours, theirs, sound = np.zeros(2), np.zeros(2), True  # effective draws, and seconds
        for seed in range(1, seeds + 1):
            fit, seconds = timed(partial(wl.fit, wl.Network(data=graph, terms=terms), seed=seed))
            ours, sound = np.add(ours, (effective_draws(fit), seconds)), sound and fit.converged
            fit, seconds = timed(partial(ergmx.bergm, graph, terms, seed=seed))
            theirs += _least(fit.ess), seconds
        rates = ours[0] / ours[1], theirs[0] / theirs[1]
        note = f"{rates[0]:,.0f} against {rates[1]:.3g}; ours takes {duration(ours[1] / seeds)}"
        work = f"{name}: effective draws a second, over ergmx.bergm's"
        yield Row(work, rates[0] / rates[1], "×", reach, push, note, True, sound)
    for name, terms in MAXIMA.items():
        graph = ergmx.datasets.load(name, backend="networkx")
        model = wl.Network(data=graph, terms=terms)
        ours, seconds = timed(partial(wl.fit, model, "mcmc-mle"))
        theirs, their_seconds = timed(partial(ergmx.ergm, graph, terms, seed=1, eval_loglik=False))
        gap = (abs(ours.estimate - _values(theirs.coef)) / ours.se).max()
        note = f"{duration(seconds)} against {duration(their_seconds)}; {gap:.2f} se apart"
        work, sound = f"{name}: MCMC-MLE, speed over ergmx.ergm's", ours.converged and gap < 0.25
        yield Row(work, their_seconds / seconds, "×", 3, None, note, True, sound)
    ours, seconds = timed(partial(wl.fit, model))
    note = f"{psutil.Process().memory_info().rss / 1e6:,.0f} MB"
    yield Row(f"{name}: the posterior", seconds, "s", 300, None, note, sound=ours.converged)


def _values(named: Any) -> np.ndarray:
    return np.array([*named.values()] if isinstance(named, dict) else named)


def _least(named: Any) -> float:
    return _values(named).min()
