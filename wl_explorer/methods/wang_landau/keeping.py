"""Saving and restoring a Wang–Landau run."""

from typing import TYPE_CHECKING, Any

import numpy as np

from wl_explorer.core.problem import Problem
from wl_explorer.methods.common.store import Store
from wl_explorer.methods.wang_landau.estimators import Floor
from wl_explorer.methods.wang_landau.loop import Walker
from wl_explorer.methods.wang_landau.particles import Placement, placed
from wl_explorer.methods.wang_landau.samples import Samples
from wl_explorer.methods.wang_landau.settings import Settings

if TYPE_CHECKING:
    from wl_explorer.methods.wang_landau.run import WangLandauRun


def saved_placement(store: Store, problem: Problem, settings: Settings) -> Placement:
    """The particles. They lie within the prior, unless they were placed for another."""
    points = store.array("particles", None, None, len(problem.names))
    inside = np.allclose(points, points.clip(problem.lower, problem.upper), 0, 1e-9)
    if not ((inside or store.later("borrowed", 0)) and 2 <= len(points) <= settings.d):
        store.refuse("particles")
    return placed(points, store.flag("degenerate"))


def keep_run(run: "WangLandauRun", store: Store) -> None:
    """All that is its own."""
    problem = run.problem
    store.fill("particles", run.placement.points)
    store.flag("degenerate", run.placement.degenerate)
    run.pilot.keep(store.part("pilot"))
    keep_walker(store.part("walker"), run.walker, problem)
    run.walker_sweeps = store.whole("walker/sweeps", run.walker_sweeps)
    starts = store.array("stage_starts", run.stage_starts, None, below=run.iteration + 1)
    run.stage_starts = [int(start) for start in starts]
    if store.flag("has_rough_draws", run.rough_draws is not None):
        run.rough_draws = store.array("rough_draws", run.rough_draws, None, len(problem.names))
    if store.restoring and "chain/target" in store.entries:
        run.flat_count = len(starts) - 1
    run.borrowed = bool(store.later("borrowed", run.borrowed))
    run.frozen = bool(store.later("frozen", run.frozen, most=bool(run.flat_count)))
    if run.flat_count:
        if problem.traps:
            run.floor = keep_floor(store.part("floor"), run.floor, problem)
        fed = run.theta.estimate.samples if run.theta else None
        fed = keep_samples(store.part("fed"), fed, run.walker, problem)
        run.theta = run.theta or run.new_theta(run.estimate_from(fed))
        run.theta.keep(store.part("chain"))
    store.generator("rng", run.rng)
    if store.flag("measured", run.precision):
        run.precision = run.measure()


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
