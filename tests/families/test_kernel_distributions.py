"""One harness checks every kernel against an enumerated distribution, and must catch wrong ones."""

import itertools

import numpy as np
import pytest
from compiling import compiled
from enumeration import (
    all_lattices,
    energy,
)
from frequencies import LIMIT, worst_z
from scipy.special import gammaln, softmax

from wl_explorer.core.compiled.repeat import repeat
from wl_explorer.families.image.kernels import image_step, new_pixels, sweep_pixels
from wl_explorer.families.ising import kernels as ising
from wl_explorer.families.ising.exact import ising_log_z
from wl_explorer.families.ising.kernels import ising_sweep, new_lattice, swendsen_wang
from wl_explorer.families.lattice import perfect
from wl_explorer.families.lattice.planes import from_planes
from wl_explorer.families.potts import kernels as potts

heat_bath = compiled(ising.heat_bath)

NOISY = np.array([[0.3, -0.9, 0.2], [-0.4, 0.1, 1.4]])


def lattice_chain(move, state):
    places = from_planes(state.sizes, np.arange(state.cells.size).reshape(state.cells.shape))

    def draw():
        move(state)
        return state.cells.take(places)

    return draw


def lattice_z(name, shape, theta, used):
    rng, states = np.random.default_rng(0), all_lattices(*shape)
    moves = {
        "heat bath": lambda state: heat_bath(state, used, rng),
        "clusters": lambda state: swendsen_wang(state, used),
        "mixture": lambda state: ising_sweep(state, np.array([used]), rng, np.zeros(1)),
    }
    draw = lattice_chain(moves[name], new_lattice(np.ones(shape), rng))
    return worst_z(draw, states, theta * energy(states))


@pytest.mark.parametrize("name", ["heat bath", "clusters", "mixture"])
@pytest.mark.parametrize(("shape", "theta"), [((2, 3), 0.2), ((3, 3), 0.44), ((4, 2), 0.6)])
def test_ising_kernels(name, shape, theta):
    assert lattice_z(name, shape, theta, theta) < LIMIT


@pytest.mark.parametrize("name", ["heat bath", "clusters", "mixture"])
def test_an_ising_kernel_at_the_wrong_theta_is_caught(name):
    assert lattice_z(name, (3, 3), 0.44, 0.5) > LIMIT


def perfect_z(shape, theta, kernel=ising.perfect_draw):
    """Every draw starts from the same state, so that nothing but exactness can pass."""
    rng, states = np.random.default_rng(0), all_lattices(*shape)
    state = new_lattice(np.ones(shape), rng)

    def restart_and_draw(state):
        state.cells[:2] = state.cells[2:]
        kernel(state, np.array([theta]), rng, np.zeros(1))

    return worst_z(lattice_chain(restart_and_draw, state), states, theta * energy(states))


@pytest.mark.parametrize(("shape", "theta"), [((2, 2), 0.0), ((3, 3), 0.44), ((2, 4), 0.8)])
def test_perfect_sampler(shape, theta):
    assert perfect_z(shape, theta) < LIMIT


def test_a_perfect_sampler_that_ignores_connections_is_caught(monkeypatch):
    def percolate(lowest, highest, met, moves, sizes):
        return sweep(lowest, highest, met, np.where(moves == 1, 0, moves).astype(np.uint8), sizes)

    sweep = compiled(perfect._sweep)
    ising.perfect_sample(3, 3, 0.6, np.random.default_rng(0))  # compile the real one first
    monkeypatch.setattr(perfect, "_sweep", percolate)
    monkeypatch.setattr(ising, "perfect_bonds", perfect.perfect_bonds.py_func)
    monkeypatch.setattr(ising, "count_interaction", lambda state: 0)
    assert perfect_z((3, 3), 0.6, ising.perfect_draw.py_func) > LIMIT


@pytest.mark.parametrize("theta", [0.3, 0.44, 0.6])
def test_perfect_draws_of_a_larger_lattice_have_the_exact_mean(theta):
    rng = np.random.default_rng(0)
    state = new_lattice(np.ones((20, 13)), rng)
    seen = repeat(ising.perfect_draw, state, np.array([theta]), rng, 10_000, 1)
    exact = (ising_log_z(20, 13, theta + 1e-4) - ising_log_z(20, 13, theta - 1e-4)) / 2e-4
    assert abs(seen.mean() - exact) < 4 * seen.std() / 100


@pytest.mark.parametrize(("variance", "right"), [(0.8, True), (1.0, False)])
def test_pixel_sweep(variance, right):
    states = all_lattices(2, 3)
    log_weights = 0.4 * energy(states) - ((NOISY - states) ** 2).sum(axis=(1, 2)) / (2 * 0.8)
    state = new_pixels(NOISY, np.random.default_rng(0))
    draw = lattice_chain(lambda state: sweep_pixels(state, 0.4, variance), state)
    assert (worst_z(draw, states, log_weights) < LIMIT) == right


@pytest.mark.parametrize(("theta", "right"), [(0.4, True), (0.5, False)])
def test_pixels_and_variance_together(theta, right):
    rng, states = np.random.default_rng(0), all_lattices(2, 3)
    log_weights = 0.4 * energy(states) - 3 * np.log(((NOISY - states) ** 2).sum(axis=(1, 2)))
    draw = lattice_chain(
        lambda state: image_step(state, np.array([theta]), rng, np.zeros(2)), new_pixels(NOISY, rng)
    )
    assert (worst_z(draw, states, log_weights) < LIMIT) == right


def test_sigma_has_its_exact_mean():
    rng, states = np.random.default_rng(0), all_lattices(2, 3)
    squares = ((NOISY - states) ** 2).sum(axis=(1, 2))
    chances = softmax(0.4 * energy(states) - 3 * np.log(squares))
    exact = chances @ np.sqrt(squares / 2) * np.exp(gammaln(2.5) - gammaln(3))
    sigma = repeat(image_step, new_pixels(NOISY, rng), np.array([0.4]), rng, 100_000, 2)[:, 1]
    means = sigma.reshape(100, -1).mean(axis=1)
    assert abs(means.mean() - exact) < 4 * means.std() / 10


def potts_z(name, shape, colours, theta, used):
    rng, out = np.random.default_rng(0), np.zeros(1)
    states = np.array([*itertools.product(range(1, colours + 1), repeat=np.prod(shape))])
    states = states.reshape(-1, *shape)
    like = (np.diff(states, axis=1) == 0).sum((1, 2)) + (np.diff(states, axis=2) == 0).sum((1, 2))
    moves = {
        "mixture": lambda state: potts.potts_sweep(state, np.array([used]), rng, out),
        "clusters": lambda state: potts.swendsen_wang(state, used),
        "perfect": lambda state: potts.perfect_draw(state, np.array([used]), rng, out),
    }
    draw = lattice_chain(moves[name], potts.new_labels(colours, np.ones(shape, int), rng))
    return worst_z(draw, states, theta * like)


@pytest.mark.parametrize("name", ["mixture", "clusters", "perfect"])
def test_potts_kernels(name):
    for case in ((2, 3), 3, 0.7), ((3, 3), 3, 1.4), ((2, 2), 10, 1.2):
        assert potts_z(name, *case, case[2]) < LIMIT
    assert potts_z(name, (2, 3), 3, 0.7, 0.85) > LIMIT
