"""For every family: do 95% intervals cover 95%, and is the reported Monte Carlo error the real one?

    python benchmarks/calibration.py [--repeats 200] [WORD]

Coverage draws θ from the prior, and data at that θ. The error comes from fits of one data set with
different seeds. The table is the one in docs/accuracy.md.
"""

import argparse
from collections.abc import Callable
from typing import Any

import numpy as np

import wl_explorer as wl

Make = Callable[[np.random.Generator | None, int], Any]  # at a θ from the prior, or the usual one


def lattice(kind: Any, side: int, top: float, usual: float) -> Make:
    def make(rng: np.random.Generator | None, seed: int) -> Any:
        theta = rng.uniform(0, top) if rng else usual
        return kind(rows=side, cols=side, true_theta=theta, seed=seed)

    return make


def network(rng: np.random.Generator | None, seed: int) -> wl.Network:
    mean, sd = [-2.0, 0.3], [0.5, 0.3]
    theta = rng.normal(mean, sd) if rng else mean
    settings = {"terms": "edges,gwesp:0.3", "prior": wl.Normal(mean, sd)}
    return wl.Network(nodes=12, true_theta=theta, seed=seed, **settings)


CASES: dict[str, Make] = {
    "Ising 64×64": lattice(wl.Ising, 64, 1, 0.4),
    "Ising 32×32, critical": lattice(wl.Ising, 32, 1, 0.44),
    "Potts 24×24, K = 3": lattice(wl.Potts, 24, 2, 0.9),
    "Noisy image 24×24": lattice(wl.NoisyImage, 24, 1, 0.4),
    "Segmentation 24×24, K = 3": lattice(wl.Segmentation, 24, 2, 0.8),
    "Network, 12 nodes, edges + gwesp": network,
}


def row(name: str, repeats: int) -> str:
    make, rng, runs = CASES[name], np.random.default_rng(1), []
    for seed in range(repeats):
        model = make(rng, seed)
        if (result := wl.fit(model, seed=seed)).converged:
            table, problem = result.summary(), model.problem()
            covered = [table.q025[n] <= problem.truth[n] <= table.q975[n] for n in problem.names]
            runs.append((np.mean(covered), bool(result.notices)))
    model = make(None, 1)
    results = [wl.fit(model, seed=seed) for seed in range(repeats // 2)]
    real = np.std([result.mean for result in results], axis=0, ddof=1)
    ratios = real**2 / np.mean([result.mcse**2 for result in results], axis=0)
    shares = _share([c for c, _ in runs]), _share([c for c, noticed in runs if not noticed])
    ratio = f"{np.sqrt(ratios.mean()):.2f} ± {repeats**-0.5:.2f}"
    return f"| {name} | {len(runs)} of {repeats} | {' | '.join(shares)} | {ratio} |"


def _share(covered: list[float]) -> str:
    return f"{np.mean(covered):.1%} ± {np.sqrt(0.95 * 0.05 / len(covered)):.1%}"


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("word", nargs="?", default="")
    parser.add_argument("--repeats", type=int, default=200)
    arguments = parser.parse_args()
    print("| Case | Converged | Coverage | Without a notice | Real error ÷ mcse |")
    print("|---|---|---|---|---|")
    for name in CASES:
        if arguments.word in name:
            print(row(name, arguments.repeats), flush=True)


if __name__ == "__main__":
    main()
