"""The limits that every method's verdict applies, and the faults that several can have."""

from wl_explorer.models.base import Traps

LARGEST_ERROR = 0.1  # Monte Carlo error, in posterior sds or in standard errors
LEAST_ESS = 200
LEAST_SUPPORT = 100  # effective samples, below which importance weights count as collapsed
MOST_EXTRA_DRAWS = 8  # times the number asked for, in pursuit of the precision

UNFINISHED = "The run has not finished. Step it further, or call run()."


def too_few_draws(ess: float, remedy: str = "Ask for more draws.") -> str:
    """The verdict on a θ chain that has hardly mixed."""
    return f"The θ chain has an effective sample size of only {ess:.0f}. {remedy}"


def degenerate(traps: Traps) -> str:
    """The verdict on a model whose pilot run found almost nothing but traps."""
    return (
        "The model is degenerate for these data: near the θ that would fit them, simulations "
        f"fall into states quite unlike the data, and stay there. {traps.remedy}"
    )


def out_of_budget(iterations: int, before: str = "θ had all its draws") -> str:
    """The verdict on a run that was cut short."""
    return f"The budget of {iterations:,} iterations ran out before {before}. Raise max_iterations."
