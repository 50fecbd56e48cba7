"""One Z for any data. It depends on the model alone, so other data need only a new chain for θ."""

from typing import TYPE_CHECKING

from wl_explorer.core.errors import InputError
from wl_explorer.core.problem import Problem
from wl_explorer.methods.common.kept import KeptRun
from wl_explorer.methods.common.pilot import Pilot
from wl_explorer.methods.wang_landau.precision import Precision
from wl_explorer.methods.wang_landau.verdict import MOST_UNCOVERED

if TYPE_CHECKING:
    from wl_explorer.methods.wang_landau.run import WangLandauRun

SLACK = 1.4
NOTICE = "Z(θ) was learnt in an earlier run. The Monte Carlo error counts the error in it."
# The settings that say how Z was learnt, and so cannot be changed afterwards.
OF_LEARNING = ("preset", "d", "gamma0", "particles", "start", "update")


def check(learnt: KeptRun, problem: Problem) -> None:
    """Refuse a run that has no Z for this problem."""
    if "chain/target" not in learnt.entries:
        raise InputError("The learnt run had not finished learning Z. Run it further first.")
    if not learnt.problem.has_the_z_of(problem):
        raise InputError(
            "The learnt run is of another model, and so has another Z. The two need the same size "
            "and colours; or the same nodes, attributes and terms; or the same functions."
        )


def move_to(run: "WangLandauRun", problem: Problem) -> None:
    """Go on with a problem that has the same Z."""
    old, pilot = run.problem, run.pilot
    run.problem, run.pilot, run.rough_draws = problem, Pilot(problem, pilot.rng), None
    run.pilot.sweeps = pilot.sweeps
    if problem.is_listed or problem.own_code:  # whose workspaces are made for their own data
        run.walker = run.walker._replace(
            state=problem.state_at(old.draw(run.walker.state), run.rng)
        )
    if run.precision:  # the verdict pooled the samples. c may be off where θ is now going.
        run.pool_into_c()
    if run.theta:
        run.start_theta()


def needs_samples(precision: Precision, goal: float) -> bool:
    """Whether the walker must go on after all, since its samples are too few for this posterior."""
    imprecise = precision.in_sds(precision.log_z_error) > goal
    return imprecise or precision.uncovered > MOST_UNCOVERED


def left_behind(precision: Precision) -> str:
    """The verdict on a posterior that the particles do not cover."""
    return (
        f"The posterior has left the particles behind: {precision.uncovered:.0%} of the draws lie "
        "where the earlier run has too few samples. Learn Z again for these data."
    )
