"""Saving and restoring the parts of a Wang–Landau run that are plain data."""

from typing import Any

import numpy as np

from wl_explorer.core.problem import Problem
from wl_explorer.methods.common.store import Store
from wl_explorer.methods.wang_landau.estimators import Floor
from wl_explorer.methods.wang_landau.loop import Walker
from wl_explorer.methods.wang_landau.samples import Samples


def keep_walker(store: Store, walker: Walker, problem: Problem) -> None:
    """(X, I, c), the visits and the samples."""
    store.state("state", walker.state, problem)
    for name in "statistics", "c", "visits":
        store.fill(name, getattr(walker, name))
    walker.current[0] = store.whole("current", walker.current[0], most=len(walker.c) - 1)
    store.record("samples", walker.samples)
    if store.restoring and not np.isin(walker.samples.rows[:, 1], range(len(walker.c))).all():
        store.refuse("samples")


def keep_samples(store: Store, samples: Any, walker: Walker, problem: Problem) -> Samples:
    """The samples behind the estimate that θ is being fed, which the walker has since thinned."""
    old, d = vars(samples) if samples else {}, len(walker.c)
    distinct = store.array("distinct", old.get("distinct"), None, len(problem.observed))
    owner = store.array("owner", old.get("owner"), None, below=d)
    value = store.array("value", old.get("value"), len(owner), below=len(distinct))
    c = store.array("c", old.get("c"), d)
    kept = Samples(walker.particles, c, owner, value, distinct, problem.energy)
    return (
        kept if not store.restoring or (len(kept) and kept.counts.all()) else store.refuse("value")
    )


def keep_floor(store: Store, floor: Floor | None, problem: Problem) -> Floor:
    """The point that ties the counted states to the estimate."""
    assert problem.traps
    theta = store.array("theta", floor and floor.theta, len(problem.names))
    log_z = store.number("log_z", floor.true_log_z if floor else 0.0)
    return Floor(problem.traps.statistics, problem.traps.log_counts, theta, log_z)
