"""The chances of unseen data, for a method that has not been drawing them along with θ."""

from wl_explorer.core.compiled.repeat import repeat
from wl_explorer.core.compiled.workspace import Array
from wl_explorer.core.problem import Problem
from wl_explorer.core.seeds import stream
from wl_explorer.methods.common.answer import Answer

_POINTS, _STEPS = 400, 6


def unseen_average(problem: Problem, answer: Answer, seed: int) -> Array:
    """At the point estimate, or averaged over the posterior's draws."""
    latent, rng = problem.latent, stream(seed, "unseen")
    assert latent
    state, size = latent.new_state(rng), len(answer.centre)
    repeat(latent.step, state, answer.centre, rng, 100, size)
    latent.set_totals(state, 0 * latent.totals(state)[0], 0)
    points = answer.centre[None] if answer.draws is None else answer.draws
    for k in range(_POINTS):
        repeat(
            latent.step,
            state,
            points[(2 * k + 1) * len(points) // (2 * _POINTS)],
            rng,
            _STEPS,
            size,
        )
    totals, count = latent.totals(state)
    return totals / count
