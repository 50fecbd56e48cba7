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
    "evidence": Experiment(
        "Which terms?",
        "Do the Florentine families' ties cluster, or would coin tosses explain them?",
        "Three models are being fitted, with a normal prior of sd 3. Predict the best. Then "
        "widen the prior, under More settings.",
        "They cluster: the model with gwesp has about 20 times the evidence of edges alone, while "
        "kstar2 only costs evidence. Under the uniform prior gwesp's lead is under "
        "threefold, on the same data. The evidence needs Z itself, which cancels in the exchange "
        "algorithm and its kin, so they do not give it.",
        {
            "example": "network",
            "terms": "edges,gwesp:0.2",
            "prior": "normal:0,3",
            "tab": "evidence",
            "models": "edges;edges + kstar2;edges + gwesp:0.2",
        },
    ),
    "one-z": Experiment(
        "One Z for any data",
        "If you change the data, must Z be learnt again?",
        "Press Run, and wait for the verdict. Then press Edit on the data, and paint.",
        "No. Z sums over every possible lattice, so it does not depend on the one that you saw. "
        "The posterior moves at once, and still matches the exact one. The exchange algorithm "
        "would start again. For one data set, though, learning Z over the whole prior takes "
        "more sweeps than a pilot's particles would.",
        {"example": "ising", "speed": "max"},
    ),
    "rivals-wrong": Experiment(
        "Where the rivals go wrong",
        "Can a method converge, and still be wrong?",
        "Double Metropolis joins in on edges + kstar2, where the exact answer is known. Watch "
        "the errors on the scoreboard.",
        "Yes. Its short chains start at the data, and never find the nearly complete graphs that "
        "take over Z just past the posterior. So it ends about a third of an sd off, however long "
        "it runs, and Wang–Landau is within a tenth. Explore's Pairs tab maps that cliff. The "
        "next lesson has no cliff.",
        {
            "example": "network",
            "view": "compare",
            "terms": "edges,kstar2",
            "rivals": "double-metropolis",
        },
    ),
    "rivals-win": Experiment(
        "Where the rivals win",
        "Is learning Z always worth the trouble?",
        "One lattice at θ = 0.2, far from the critical point. Compare the errors and the sweeps.",
        "No. Here a short chain soon forgets the data, so double Metropolis is as accurate, with "
        "no particles to place. If a point estimate will do, the pseudo-likelihood is within an "
        "sd of the MLE with no sweep at all. Learn Z for the evidence, for many data sets, or "
        "where the model may have a distant mode.",
        {
            "example": "ising",
            "view": "compare",
            "rows": "32",
            "cols": "32",
            "true_theta": "0.2",
            "rivals": "double-metropolis,pseudo-likelihood",
        },
    ),
}
