"""One-click experiments. Each is a link with a question, and a test checks what it claims."""

from html import escape
from typing import NamedTuple

from wl_explorer.app.links import Query


class Experiment(NamedTuple):
    """All text is plain."""

    title: str
    question: str
    setup: str  # the settings, in words
    explanation: str
    query: Query

    def html(self) -> str:
        """The box in the sidebar. The explanation waits until it is asked for."""
        return (
            f'<div class="trouble well" role=note><p><b>{escape(self.question)}</b></p>'
            f"<p>{escape(self.setup)}</p>"
            f"<details><summary>Explanation</summary><p>{escape(self.explanation)}</p></details>"
            "</div>"
        )


EXPERIMENTS = {
    "too-few-particles": Experiment(
        "Too few particles",
        "Can two particles tell you Z between them?",
        "d = 2, one on each side of the posterior. Predict, then press Run.",
        "No. The lattices drawn at one particle look nothing like those drawn at the other, and "
        "none looks like the data. So Z between them rests on a handful of samples, and the run "
        "ends “not converged”. Raise d to 10, and neighbours overlap.",
        {"example": "ising", "d": "2"},
    ),
    "wide-h": Experiment(
        "h too wide",
        "Does averaging over more particles give a better Z?",
        "h = 1, so near and distant particles count alike at every θ. Predict, "
        "then press Run, and watch the error in log Z.",
        "No. A distant particle has seldom seen a lattice that is typical of θ. Its estimate of "
        "Z(θ) is mostly far too small, and too large where one lucky sample takes all the weight. "
        "Averaged in, such estimates bend log Z. Set h back to auto: the same samples then give a "
        "much smaller error.",
        {"example": "ising", "h": "1"},
    ),
    "small-gamma": Experiment(
        "γ₀ too small",
        "Are small steps the careful way to learn log Z?",
        "c starts at zero, with γ₀ = 0.002 and a budget of 300,000 iterations. "
        "Predict, then press Run.",
        "No. From the first particle to the last, log Z rises by hundreds, and an iteration adds "
        "only γ to c, shared among the particles. The walker stays at the top few, and the budget "
        "runs out before the first flat histogram. With γ₀ = 1 the same budget is ample.",
        {
            "example": "ising",
            "start": "zero",
            "gamma0": "0.002",
            "max_iterations": "300000",
            "tab": "particles",
            "speed": "10000",
        },
    ),
    "critical-point": Experiment(
        "The critical point",
        "Is θ harder or easier to learn here than at 0.3?",
        "The true θ is 0.44, where patches of every size appear. Run it, press Pin, and then move "
        "the true θ to 0.3.",
        "Both. E varies most near the critical point, and the information about θ is E's variance, "
        "so the posterior is narrower than at 0.3. But large patches change slowly, so successive "
        "sweeps are alike, and the sampler needs more iterations for the same precision.",
        {"example": "ising", "true_theta": "0.44", "estimator": "pooled"},
    ),
    "bad-start": Experiment(
        "MCMC-MLE from a bad start",
        "Can enough simulations at one θ₀ make up for its being wrong?",
        "MCMC-MLE simulates at θ₀ = 0.3, and the data come from 0.4.",
        "No. Not one lattice drawn at 0.3 has as large an E as the data, so the estimated "
        "likelihood rises for ever and has no maximum. Wang–Landau, with the same number of "
        "sweeps, converges. Tick “MCMC-MLE, iterated” to see small steps recover.",
        {"example": "ising", "view": "compare", "theta0": "0.3"},
    ),
    "paper-particles": Experiment(
        "The paper's network particles",
        "How many of 400 random particles land near the posterior?",
        "They come from N(0, 5I), as in the paper, and the budget is a million iterations. "
        "Predict, then press Run.",
        "Hardly any: under 2% lie within 3 sd of it. Each pair plot may look covered, but the "
        "posterior is a thin ridge in four dimensions. Most particles give nearly empty or "
        "complete graphs, and the histogram never flattens. A pilot run finds the ridge.",
        {
            "example": "network",
            "preset": "paper",
            "max_iterations": "1000000",
            "tab": "pairs",
            "speed": "max",
        },
    ),
}
