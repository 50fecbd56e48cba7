"""The limits that every method's verdict applies, and the faults that several can have."""

from collections.abc import Iterator

from wl_explorer.core.priors import NORMAL_REACH
from wl_explorer.core.problem import Problem, Traps
from wl_explorer.methods.common.answer import Answer

LARGEST_ERROR = 0.1  # Monte Carlo error, in posterior sds or in standard errors
LEAST_ESS = 200
LEAST_SUPPORT = 100  # effective samples, below which importance weights count as collapsed

UNFINISHED = "The run has not finished. Run it further, or resume it."


def too_few_draws(ess: float, remedy: str = "Ask for more draws.") -> str:
    """The verdict on a θ chain that has hardly mixed."""
    return f"The θ chain has an effective sample size of only {ess:.0f}. {remedy}"


def degenerate(traps: Traps) -> str:
    """The verdict on a model whose pilot run found almost nothing but traps."""
    return (
        "The model is degenerate for these data: near the θ that would fit them, simulations "
        f"fall into states quite unlike the data, and stay there. {traps.remedy}"
    )


def hopeless(problem: Problem, trapped: bool) -> list[str] | None:
    """The faults that are known before a sampler's first step, if there are any."""
    traps = problem.traps if trapped else None
    return _unbounded(problem) + ([degenerate(traps)] if traps else []) or None


def _unbounded(problem: Problem) -> list[str]:
    """A statistic at its limit, under a prior that nobody chose.

    A simulated graph is run regardless: whoever moves its true θ wants to see what follows.
    """
    faults = [
        f"The statistic {name} is at the edge of its range, so the data do not bound its θ. Its "
        f"posterior would only reflect the default prior's limit of ±{problem.upper[0]:g}. Drop "
        "the term, or choose a normal prior."
        for name in problem.at_limit
    ]
    return faults if problem.default_limits and not problem.truth else []


def cut_off(problem: Problem, answer: Answer | None) -> list[str]:
    """The fault, if the posterior reaches where a normal prior had to be cut off."""
    prior = problem.prior
    return [
        f"The data pull {problem.names[k]} over {NORMAL_REACH:g} sds from its prior's mean, where "
        "the prior is cut off. Widen the prior."
        for k, edge in _edges_reached(problem, answer)
        if abs(edge - prior.mean[k]) * prior.precision[k] ** 0.5 > NORMAL_REACH - 0.01
    ]


def held_by_the_prior(problem: Problem, answer: Answer | None) -> list[str]:
    """A notice, if the posterior is right but owes its shape to the default prior's limits."""
    names = dict.fromkeys(problem.names[k] for k, _ in _edges_reached(problem, answer))
    if not (names and problem.default_limits):
        return []
    return [
        f"The posterior of {', '.join(names)} runs on to the default prior's limit of "
        f"±{problem.upper[0]:g}, so its mean and sd depend on that limit. Try fewer terms, or a "
        "normal prior."
    ]


def _edges_reached(problem: Problem, answer: Answer | None) -> Iterator[tuple[int, float]]:
    for k in range(len(problem.names)) if answer and answer.bayesian else ():
        assert answer
        for end, edge in (answer.lower[k], problem.lower[k]), (answer.upper[k], problem.upper[k]):
            if abs(end - edge) < answer.spread[k] / 2:
                yield k, edge


def out_of_budget(iterations: int, before: str = "θ had all its draws") -> str:
    """The verdict on a run that was cut short."""
    return f"The budget of {iterations:,} iterations ran out before {before}. Raise max_iterations."
