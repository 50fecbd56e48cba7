"""The Gibbs sweep over a graph's possible ties.

``words`` holds each node's neighbours as a bit set, so that common neighbours are a population
count. ``integers`` holds the degrees and then the number of triangles. ``sizes`` gives, for each of
TERMS, its place in θ, or −1 if the model leaves it out.
"""

import math
from collections.abc import Sequence

import numpy as np
from scipy.special import logit

from wl_explorer.kernels.instructions import count_ones
from wl_explorer.kernels.jit import inner_jit, lean_jit
from wl_explorer.kernels.lanes import fill, new_lanes, new_noise
from wl_explorer.kernels.workspace import Array, Workspace

TERMS = ("edges", "kstar2", "kstar3", "triangle")

# A tie is present if logit(U) < its log odds. U's first bits put logit(U) between two of these.
_LEADING_BITS = 10
_LOGITS = logit(np.linspace(0, 1, 2**_LEADING_BITS + 1))


def count_terms(adjacency: Array, terms: Sequence[str] = TERMS) -> Array:
    """The statistics of a graph, counted from scratch."""
    ties = adjacency.astype(np.int64)
    degree = ties.sum(axis=1)
    counts = {
        "edges": degree.sum() // 2,
        "kstar2": (degree * (degree - 1)).sum() // 2,
        "kstar3": (degree * (degree - 1) * (degree - 2)).sum() // 6,
        "triangle": (ties @ ties * ties).sum() // 6,
    }
    return np.array([counts[term] for term in terms], np.float64)


def changes(adjacency: Array, terms: Sequence[str]) -> tuple[Array, Array]:
    """For each pair of nodes, what a tie between them adds to S, and whether they have one."""
    ties, (i, j) = adjacency.astype(np.int64), np.triu_indices(len(adjacency), 1)
    degree = ties.sum(axis=1)
    one, other = degree[i] - ties[i, j], degree[j] - ties[i, j]
    added = {
        "edges": np.ones(len(i)),
        "kstar2": one + other,
        "kstar3": (one * (one - 1) + other * (other - 1)) // 2,
        "triangle": (ties @ ties)[i, j],
    }
    return np.array([added[term] for term in terms], np.float64).T, adjacency[i, j]


def new_graph(adjacency: Array, terms: Sequence[str], rng: np.random.Generator) -> Workspace:
    """A workspace that starts at ``adjacency``."""
    nodes = len(adjacency)
    padded = np.zeros((nodes, -(-nodes // 64) * 64), np.bool_)
    padded[:, :nodes] = adjacency
    return Workspace(
        sizes=np.array([terms.index(t) if t in terms else -1 for t in TERMS], np.int64),
        words=np.packbits(padded, axis=1, bitorder="little").view("<u8"),
        integers=np.append(padded.sum(1), count_terms(adjacency, ["triangle"])).astype(np.int32),
        reals=np.zeros((1, nodes)),
        lanes=new_lanes(rng),
        noise=new_noise(nodes * (nodes - 1) // 2),
    )


def adjacency_of(state: Workspace) -> Array:
    """The workspace's graph, as a Boolean matrix."""
    bits = np.unpackbits(state.words.view(np.uint8), axis=1, bitorder="little")
    return bits[:, : len(bits)].astype(np.bool_)


@lean_jit
def tie_sweep(state: Workspace, theta: Array, rng: np.random.Generator, out: Array) -> None:
    """Redraw every tie given the rest of the graph."""
    words, degree, noise, places = state.words, state.integers, state.noise, state.sizes
    nodes = len(words)
    per_edge, per_triangle = _weight(theta, places[0]), _weight(theta, places[3])
    per_star2, per_star3 = _weight(theta, places[1]), _weight(theta, places[2])
    gain = state.reals[0]  # gain[k]: what a new tie adds to θ·S through an end of degree k
    for k in range(nodes):
        gain[k] = per_edge / 2 + per_star2 * k + per_star3 * k * (k - 1) / 2

    fill(state.lanes, noise, nodes * (nodes - 1) // 2)
    triangles, pair, wide = np.int64(degree[nodes]), np.uint64(0), words.shape[1] > 1
    for i in range(nodes):
        own = np.int64(degree[i])
        for j in range(i):
            word, bit = np.uint64(j >> 6), np.uint64(j & 63)
            old = np.int64(words[i, word] >> bit) & 1
            shared = count_ones(words[i, 0] & words[j, 0])
            if wide:
                for w in range(1, words.shape[1]):
                    shared += count_ones(words[i, w] & words[j, w])
            log_odds = gain[np.uint64(own - old)] + gain[np.uint64(degree[j] - old)]
            change = _logit_below(noise[pair], log_odds + per_triangle * shared) - old
            pair += np.uint64(1)
            if change:
                words[i, word] ^= np.uint64(1) << bit
                words[j, np.uint64(i >> 6)] ^= np.uint64(1) << np.uint64(i & 63)
                own += change
                degree[j] += change
                triangles += change * shared
        degree[i] = own
    degree[nodes] = triangles

    ends, stars2, stars3 = 0, 0, 0
    for i in range(nodes):
        ends += degree[i]
        stars2 += degree[i] * (degree[i] - 1)
        stars3 += degree[i] * (degree[i] - 1) * (degree[i] - 2)
    for term, count in enumerate((ends // 2, stars2 // 2, stars3 // 6, triangles)):
        if places[term] >= 0:
            out[places[term]] = count


@inner_jit
def _weight(theta: Array, place: int) -> float:
    return theta[place] if place >= 0 else 0.0


@inner_jit
def _logit_below(uniform: np.uint32, log_odds: float) -> int:
    """Whether logit(U) < log_odds. The table settles all but one in a thousand without a log."""
    cell = np.uint64(uniform >> (32 - _LEADING_BITS))
    surely, maybe = _LOGITS[cell + np.uint64(1)] <= log_odds, _LOGITS[cell] < log_odds
    if surely != maybe:
        return int(math.log((uniform + 0.5) / (2.0**32 - 0.5 - uniform)) < log_odds)
    return int(surely)
