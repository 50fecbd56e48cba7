"""The kernels' bookkeeping, random numbers and arithmetic."""

import inspect
import os
import platform
import subprocess
import sys
from pathlib import Path

import numpy as np
import pytest
from compiling import compiled
from enumeration import energy
from hypothesis import given
from hypothesis import strategies as st
from scipy import special, stats

import wl_explorer as wl
from wl_explorer.core.compiled import jit, lanes, vector_math
from wl_explorer.core.compiled.repeat import repeat
from wl_explorer.families.ising import kernels as ising
from wl_explorer.families.ising.exact import ising_log_z
from wl_explorer.families.ising.kernels import ising_sweep, new_lattice, perfect_sample
from wl_explorer.families.lattice.planes import from_planes
from wl_explorer.families.network import small as ties
from wl_explorer.families.network.kernels import tie_sweep
from wl_explorer.methods.wang_landau.loop import iterate

softmax = compiled(vector_math.softmax)
logit_below = compiled(ties._logit_below)
sides = st.integers(2, 256)


@given(sides, sides, st.floats(0, 1))
def test_a_sweep_reports_the_energy_of_the_lattice_that_it_leaves(rows, cols, theta):
    rng = np.random.default_rng(0)
    state = new_lattice(rng.choice([-1, 1], (rows, cols)), rng)
    reported = repeat(ising_sweep, state, np.array([theta]), rng, 30, 1)[-1, 0]
    spins = from_planes(state.sizes, state.cells)
    assert reported == energy(spins)
    assert abs(state.cells[:2]).sum() == abs(spins).sum() == rows * cols  # the padding stays zero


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
    compiled(lanes.fill)(state, noise, noise.size)
    assert noise.view(np.uint64)[5 :: lanes.LANES].tolist() == expected


@given(st.lists(st.floats(-1e5, 1e5), min_size=1, max_size=80))
def test_softmax_agrees_with_scipy(values):
    chances = np.array(values)
    assert softmax(chances) == pytest.approx(special.logsumexp(values), abs=1e-9)
    assert chances == pytest.approx(special.softmax(values), abs=1e-10)


@pytest.mark.parametrize("function", [ising_sweep, tie_sweep, iterate])
def test_kernels_release_the_gil_and_their_cache_follows_every_compiled_file(function):
    assert function.targetoptions["nogil"]
    assert function._cache._cache_file._version.endswith(jit._source_digest())
    assert Path(inspect.getfile(function.py_func)) in jit.compiled_sources()


def test_the_single_precision_exp():
    single_exp, x = compiled(vector_math.single_exp), np.linspace(-30, 0, 301, dtype=np.float32)
    assert [*map(single_exp, x)] == pytest.approx(np.exp(x.astype(float)), rel=3e-6, abs=0)


@pytest.mark.parametrize("theta", [-0.3, 0.2, 1.0, 2.0])
def test_the_heat_bath_is_finer_than_the_byte_that_it_first_compares(theta):
    """From a lattice of +1s, each inner site of the first colour flips with a known chance."""
    rng = np.random.default_rng(0)
    state = new_lattice(np.ones((256, 256)), rng)
    inner = np.pad(np.indices((254, 254)).sum(axis=0) % 2 == 0, 1)
    flips, sweeps, heat_bath = 0, 300, compiled(ising.heat_bath)
    for _ in range(sweeps):
        state.cells[:2] = state.cells[2:]
        heat_bath(state, theta, rng)
        flips += (from_planes(state.sizes, state.cells)[inner] < 0).sum()
    trials, chance = sweeps * inner.sum(), special.expit(-8 * theta)
    assert stats.binomtest(flips, trials, chance).pvalue > 1e-4


@given(st.integers(0, 2**32 - 1), st.sampled_from([-50, -1e-3, -1e-9, 1e-9, 1e-3, 50]))
def test_the_table_of_logits_changes_no_decision(uniform, gap):
    logit = np.log((uniform + 0.5) / (2**32 - 0.5 - uniform))
    assert logit_below(np.uint32(uniform), logit + gap) == (gap > 0)


def test_kernels_hold_on_to_no_array():
    """Some count references and some do not. A mismatch between them would leak."""
    rng = np.random.default_rng(0)
    lattice_, image = wl.Ising(rows=9, cols=9).problem(), wl.NoisyImage(rows=9, cols=9).problem()
    graph = wl.Network().problem()
    for kernel, state, theta in [
        (lattice_.sweep, lattice_.new_state(rng), [0.5]),
        (lattice_.perfect.draw, lattice_.new_state(rng), [0.5]),
        (image.latent.step, image.latent.new_state(rng), [0.5]),
        (graph.sweep, graph.new_state(rng), [-1, 0, 0, 0]),
    ]:
        before = [sys.getrefcount(held) for held in (*state, rng)]
        repeat(kernel, state, theta, rng, 300, 4)
        assert [sys.getrefcount(held) for held in (*state, rng)] == before


@pytest.mark.slow
@pytest.mark.skipif(platform.machine() != "x86_64", reason="it names an x86 CPU")
def test_a_cpu_with_only_sse2_gives_the_same_states(tmp_path):
    script = """if True:
        import numpy as np, wl_explorer as wl
        from wl_explorer.core.compiled.repeat import repeat
        for model, theta in (wl.Ising(), [0.44]), (wl.Network(), [-4.2, 1.05, -0.65, 1.3]):
            problem, rng = model.problem(), np.random.default_rng(0)
            print(repeat(problem.sweep, problem.new_state(rng), theta, rng, 2000, 4).sum(axis=0))
        print(wl.fit(wl.NoisyImage(rows=20, cols=20)).converged)
    """
    old = {"NUMBA_CPU_NAME": "x86-64", "NUMBA_CPU_FEATURES": "", "NUMBA_CACHE_DIR": str(tmp_path)}
    here, there = (
        subprocess.check_output([sys.executable, "-c", script], env=os.environ | changes, text=True)
        for changes in ({}, old)
    )
    assert here == there
    assert there.endswith("True\n")
