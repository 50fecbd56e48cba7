"""Fit each case on several seeds, and print how far the answers lie from the right ones.

    python benchmarks/accuracy.py [--seeds 10] [WORD]

WORD keeps only the cases whose name contains it. The table is the one in docs/accuracy.md.
"""

import argparse
from collections.abc import Callable
from functools import cache
from typing import Any

import networkx as nx
import numpy as np

import wl_explorer as wl
from wl_explorer.families.network.florentine import ATTRIBUTES, FAMILIES

# Means and sds of the Florentine posterior. docs/method.md says where they come from.
FLORENTINE = np.array([[-4.33, 1.23, -0.84, 1.20], [1.09, 0.61, 0.40, 0.60]])

TWO_STARS = wl.Network(terms="edges,kstar2")  # whose exact posterior is worth keeping

Case = tuple[Callable[[int], Any], dict[str, Any]]


def ising(rows: int, cols: int, theta: float, **settings: Any) -> Case:
    return lambda seed: wl.Ising(rows=rows, cols=cols, true_theta=theta, seed=seed), settings


def potts(rows: int, cols: int, colours: int, theta: float) -> Case:
    return lambda seed: wl.Potts(
        rows=rows, cols=cols, colours=colours, true_theta=theta, seed=seed
    ), {}


def small_graph(seed: int) -> wl.Network:
    return wl.Network(nodes=7, true_theta=[-0.5, 0.1, -0.1, 0.4], seed=seed)


def partly_seen(seed: int) -> wl.Network:
    ties = wl.Network(nodes=20, directed=True, true_theta=[-2, 2], seed=seed).adjacency
    hidden = np.random.default_rng(seed).random(ties.shape) < 0.2
    return wl.Network(data=np.where(hidden, np.nan, ties), directed=True)


def karate(seed: int) -> wl.Network:
    return wl.Network(data=nx.karate_club_graph(), terms="edges,gwesp:0.2")


def marriages(seed: int) -> wl.Network:
    graph = nx.florentine_families_graph()
    graph.add_node("Pucci")
    nx.set_node_attributes(graph, dict(zip(FAMILIES, ATTRIBUTES["wealth"], strict=True)), "wealth")
    return wl.Network(data=graph, terms="edges,nodecov:wealth")


@cache
def karate_reference() -> np.ndarray:
    settings = {"auxiliary_sweeps": 100, "draws": 80_000, "seed": 0}
    return wl.fit(karate(0), "double-metropolis", **settings).summary()[["mean", "sd"]].values.T


CASES: dict[str, Case] = {
    **{f"Ising 64×64, θ = {t}": ising(64, 64, t) for t in (0, 0.2, 0.4, 0.44, 0.7, 1)},
    **{f"Ising 16×48, θ = {t}": ising(16, 48, t) for t in (0.2, 0.4, 0.44, 0.7)},
    "Ising 2×2, θ = 0.4": ising(2, 2, 0.4),
    "Ising 3×256, θ = 0.7": ising(3, 256, 0.7),
    "Ising 256×256, θ = 0.44": ising(256, 256, 0.44),
    "Ising 64×64, θ = 0.4, kernel": ising(64, 64, 0.4, estimator="kernel"),
    "Ising 64×64, θ = 0.44, kernel": ising(64, 64, 0.44, estimator="kernel"),
    "Ising 64×64, θ = 0.4, paper": ising(64, 64, 0.4, preset="paper"),
    **{
        f"Potts {rows}×{cols}, K = {colours}, θ = {t}": potts(rows, cols, colours, t)
        for rows, cols, colours, thetas in (
            (64, 64, 2, (0.88, 1.4)),
            (8, 100, 3, (0, 1, 2)),
            (6, 200, 6, (0.6, 1.24, 1.4)),
            (6, 200, 10, (1.3, 1.5, 2)),
        )
        for t in thetas
    },
    "Noisy image 32×32": (lambda seed: wl.NoisyImage(rows=32, cols=32, seed=seed), {}),
    "Segmentation 6×100, K = 3": (lambda seed: wl.Segmentation(rows=6, cols=100, seed=seed), {}),
    "Network, 7 nodes": (small_graph, {}),
    "Directed, 20 nodes, a fifth of the pairs unseen": (partly_seen, {}),
    "Florentine, edges + kstar2": (lambda seed: TWO_STARS, {}),
    "Florentine": (lambda seed: wl.Network(), {}),
    "Florentine, kernel": (lambda seed: wl.Network(), {"estimator": "kernel"}),
    "Florentine, double-metropolis": (lambda seed: wl.Network(), {"method": "double-metropolis"}),
    "Florentine, abc": (lambda seed: wl.Network(), {"method": "abc"}),
    "Marriages, edges + nodecov:wealth": (marriages, {}),
    "Karate, edges + gwesp:0.2": (karate, {}),
}


def right_answer(name: str, model: Any) -> np.ndarray:
    if model.has_latent:
        return (
            wl.fit(model, "exact", precision=0.007, draws=40_000).summary()[["mean", "sd"]].values.T
        )
    if name.startswith("Florentine") and model is not TWO_STARS:
        return FLORENTINE
    if name.startswith("Karate"):
        return karate_reference()
    return np.array([(m.mean, m.sd) for m in model.exact_posterior().values()]).T


def row(name: str, seeds: int) -> str:
    make, settings = CASES[name]
    errors, stretches, scores, seconds = [], [], [], []
    for seed in range(1, seeds + 1):
        model = make(seed)
        result = wl.fit(model, seed=seed, **settings)
        seconds.append(result.seconds)
        if result.converged:
            mean, sd = right_answer(name, model)
            errors.append(max(abs(result.mean - mean) / sd))
            stretches.append(max(abs(result.sd / sd - 1)))
            scores.extend((result.mean - mean) / result.mcse)
    figures = "– | – | –"
    if errors:
        ratio = np.sqrt(np.mean(np.square(scores)))
        figures = f"{max(errors):.3f} | {max(stretches):.1%} | {ratio:.2f}"
    return f"| {name} | {len(errors)} of {seeds} | {figures} | {np.median(seconds):.1f} |"


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("word", nargs="?", default="")
    parser.add_argument("--seeds", type=int, default=10)
    arguments = parser.parse_args()
    print("| Case | Converged | Worst mean, in sds | Worst sd | Error ÷ mcse | Seconds |")
    print("|---|---|---|---|---|---|")
    for name in CASES:
        if arguments.word in name:
            print(row(name, arguments.seeds), flush=True)


if __name__ == "__main__":
    main()
