"""The kernels' bookkeeping, random numbers and arithmetic."""

import numpy as np
import pytest
from enumeration import energy, graph_statistics
from hypothesis import given
from hypothesis import strategies as st
from scipy import special

from wl_explorer.exact.ising import ising_log_z
from wl_explorer.kernels import jit, lanes, vector_math
from wl_explorer.kernels.cluster import ising_sweep
from wl_explorer.kernels.lattice import from_planes, heat_bath, new_lattice
from wl_explorer.kernels.perfect import perfect_sample
from wl_explorer.kernels.repeat import repeat
from wl_explorer.kernels.ties import TERMS, adjacency_of, new_graph, tie_sweep
from wl_explorer.methods.wang_landau.loop import iterate

sides = st.integers(2, 256)


@given(sides, sides, st.floats(0, 1))
def test_a_sweep_reports_the_energy_of_the_lattice_that_it_leaves(rows, cols, theta):
    rng = np.random.default_rng(0)
    state = new_lattice(rng.choice([-1, 1], (rows, cols)), rng)
    reported = repeat(ising_sweep, state, np.array([theta]), rng, 30, 1)[-1, 0]
    spins = from_planes(state.sizes, state.cells)
    assert reported == energy(spins)
    assert abs(state.cells[:2]).sum() == abs(spins).sum() == rows * cols  # the padding stays zero


@pytest.mark.parametrize("nodes", [4, 16, 64, 65, 130])
def test_a_sweep_reports_the_statistics_of_the_graph_that_it_leaves(nodes):
    rng = np.random.default_rng(0)
    start = np.triu(rng.random((nodes, nodes)) < 0.3, 1)
    state = new_graph(start | start.T, TERMS, rng)
    reported = repeat(tie_sweep, state, np.array([-1, 0.01, -0.002, 0.02]), rng, 3, 4)[-1]
    graph = adjacency_of(state)
    assert list(reported) == list(graph_statistics(graph).values())
    assert (graph == graph.T).all()
    assert not graph.diagonal().any()


def exact_mean_energy(rows, cols, theta):
    return (ising_log_z(rows, cols, theta + 1e-5) - ising_log_z(rows, cols, theta - 1e-5)) / 2e-5


@pytest.mark.parametrize("theta", [0.2, 0.44, 0.7])
def test_large_lattices_have_the_exact_mean_energy(theta):
    """Tiny lattices use only the start of the vectorised loops."""
    rng, exact = np.random.default_rng(0), exact_mean_energy(37, 50, theta)
    perfect = [energy(perfect_sample(37, 50, theta, rng)) for _ in range(100)]
    state = new_lattice(perfect_sample(37, 50, theta, rng), rng)
    batches = repeat(ising_sweep, state, np.array([theta]), rng, 50_000, 1).reshape(100, -1).mean(1)
    for values in perfect, batches:
        assert abs(np.mean(values) - exact) < 4 * np.std(values) / 10


def test_each_lane_is_xoshiro256_plus_plus():
    state = lanes.new_lanes(np.random.default_rng(0))
    s, mask, expected = [int(word) for word in state[5 :: lanes.LANES]], 2**64 - 1, []

    def rotate(word, bits):
        return (word << bits | word >> 64 - bits) & mask

    for _ in range(4):
        expected.append((rotate((s[0] + s[3]) & mask, 23) + s[0]) & mask)
        shifted = s[1] << 17 & mask
        s[2] ^= s[0]
        s[3] ^= s[1]
        s[1] ^= s[2]
        s[0] ^= s[3]
        s[2] ^= shifted
        s[3] = rotate(s[3], 45)
    noise = np.zeros(2 * lanes.BLOCK, np.uint32)
    lanes.fill(state, noise, noise.size)
    assert noise.view(np.uint64)[5 :: lanes.LANES].tolist() == expected


@given(st.lists(st.floats(-1e5, 1e5), min_size=1, max_size=80))
def test_softmax_agrees_with_scipy(values):
    chances = np.array(values)
    assert vector_math.softmax(chances) == pytest.approx(special.logsumexp(values), abs=1e-9)
    assert chances == pytest.approx(special.softmax(values), abs=1e-10)


@pytest.mark.parametrize("function", [heat_bath, tie_sweep, iterate])
def test_kernels_release_the_gil_and_their_cache_follows_every_compiled_file(function):
    assert function.targetoptions["nogil"]
    assert function._cache._cache_file._source_stamp == jit._source_digest()
