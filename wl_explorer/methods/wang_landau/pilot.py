"""Short runs that find roughly where the posterior is, and roughly what log Z is there.

Nothing here has to be accurate. A poor pilot costs time or ends in "not converged"; the posterior
itself comes from the Wang–Landau run.
"""

import numpy as np
from scipy.integrate import cumulative_trapezoid
from scipy.interpolate import CubicHermiteSpline
from scipy.sparse.csgraph import breadth_first_order, minimum_spanning_tree
from scipy.spatial.distance import cdist

from wl_explorer.kernels.jit import call_with_kernels, jit
from wl_explorer.kernels.repeat import repeat
from wl_explorer.kernels.workspace import Array, Kernel, Workspace, copy_configuration, kernel_type
from wl_explorer.methods.random_walk import Walk, decide, fit_shape, new_walk, propose, tilt
from wl_explorer.methods.wang_landau.estimators import Floor
from wl_explorer.models.base import Problem, Traps

_REACH = 12.5  # the fall in log density at five standard deviations of a normal


class Pilot:
    """Short simulations of one problem, with a count of the sweeps that they take."""

    def __init__(self, problem: Problem, rng: np.random.Generator) -> None:
        self.problem, self.rng, self.sweeps = problem, rng, 0
        self._state = problem.new_state(rng)
        # With latent variables these two move, and end near the posterior.
        self.data = (problem.latent or problem).new_state(rng)
        self.observed = problem.observed

    def mean_statistics(self, theta: Array, sweeps: int = 90) -> Array:
        """E[S] at θ, which is the gradient of log Z, from a chain that starts at the data."""
        copy_configuration(self.data, self._state)
        self.sweeps += sweeps
        seen = repeat(self.problem.sweep, self._state, theta, self.rng, sweeps, len(theta))
        return seen[sweeps // 3 :].mean(axis=0)

    def interval(self) -> tuple[float, float]:
        """Five sd on each side of a scalar θ's posterior: integrate E[S] on a grid, and zoom in."""
        lowest, highest = self.problem.lower[0], self.problem.upper[0]
        low, high = lowest, highest
        for _ in range(12):
            nodes, grid = np.linspace(low, high, 17), np.linspace(low, high, 401)
            slopes = np.array([self.mean_statistics(node)[0] for node in nodes[:, None]])
            values = cumulative_trapezoid(slopes, nodes, initial=0.0)
            inside = grid[self._plausible(grid, CubicHermiteSpline(nodes, values, slopes)(grid))]
            step, first, last = nodes[1] - nodes[0], inside[0], inside[-1]
            cut_below, cut_above = lowest < low == first, last == high < highest
            if last - first > 6 * step and not (cut_below or cut_above):
                break
            low = max(first - step * (8 if cut_below else 1), lowest)
            high = min(last + step * (8 if cut_above else 1), highest)
        return (first, last) if first < last else (low, high)

    def _plausible(self, grid: Array, log_z: Array) -> Array:
        """Where on the grid the posterior is not negligible, given this log Z."""
        latent, size = self.problem.latent, len(self.problem.all_names)
        seen = [self.observed[0]]
        if latent:  # the observed statistic moves too: follow it by Gibbs sampling
            for _ in range(600):
                theta = grid[np.argmax(grid * seen[-1] - log_z + self.rng.gumbel(size=len(grid)))]
                seen.append(repeat(latent.step, self.data, theta[None], self.rng, 2, size)[-1, 0])
            self.sweeps, self.observed = self.sweeps + 1200, np.array(seen[-1:])
        # So short a chain has not met its own tails, and past the particles θ would run away.
        later = np.array(seen[len(seen) // 3 :])
        logs = np.outer(later + 1.5 * (later - later.mean()), grid) - log_z
        density = np.exp(logs - logs.max(axis=1, keepdims=True)).mean(axis=0)
        return density > density.max() * np.exp(-_REACH)

    def draws(self) -> Array:
        """Rough posterior draws of a vector θ, by the approximate exchange algorithm."""
        problem = self.problem
        start = problem.traps.easy_theta if problem.traps else (problem.lower + problem.upper) / 2
        walk = new_walk(start, 0.1, problem.lower, problem.upper, gaussian=True)
        rounds, length = 16, 500
        sweeps = int(np.clip(4e9 / (rounds * length * problem.sweep_cost), 2, 30))
        draws = np.empty((rounds * length, len(start)))
        for end in range(length, len(draws) + 1, length):
            arguments = (problem.observed, walk, sweeps, self.rng, draws[end - length : end])
            call_with_kernels(
                _exchange, kernel_type(), problem.sweep, self.data, self._state, *arguments
            )
            fit_shape(walk, draws[end // 3 : end])
        self.sweeps += sweeps * len(draws)
        return draws[len(draws) // 4 :]

    def log_z(self, particles: Array, whitener: Array) -> Array:
        """Thermodynamic integration, along the shortest tree that joins the particles."""
        slopes = np.array([self.mean_statistics(theta) for theta in particles])
        white = particles @ whitener.T
        tree = minimum_spanning_tree(cdist(white, white) + 1.0)  # a length of 0 means no edge
        order, parents = breadth_first_order(tree, 0, directed=False)
        values = np.zeros(len(particles))
        for i, j in zip(order[1:], parents[order[1:]], strict=True):
            values[i] = values[j] + (particles[i] - particles[j]) @ (slopes[i] + slopes[j]) / 2
        return values

    def floor(self, traps: Traps, theta: Array) -> Floor:
        """Integrate from where log Z is known to ``theta``, to put the traps on Z's scale."""
        nodes, weights = np.polynomial.legendre.leggauss(16)
        root, path = (nodes + 1) / 2, theta - traps.easy_theta  # t = root², for the steep start
        sweeps = int(np.clip(1e8 / self.problem.sweep_cost, 60, 1500))
        slopes = [self.mean_statistics(traps.easy_theta + t * path, sweeps) @ path for t in root**2]
        rise = float((weights * root) @ slopes)
        return Floor(traps.statistics, traps.log_counts, theta, traps.easy_log_z + rise)


@jit
def _exchange(
    sweep: Kernel,
    data: Workspace,
    state: Workspace,
    observed: Array,
    walk: Walk,
    sweeps: int,
    rng: np.random.Generator,
    draws: Array,
) -> None:
    simulated = np.empty(observed.size)
    for row in range(len(draws)):
        log_ratio = -np.inf
        if propose(walk, rng):
            copy_configuration(data, state)
            for _ in range(sweeps):
                sweep(state, walk.proposed, rng, simulated)
            log_ratio = tilt(walk, observed) - tilt(walk, simulated)
        decide(walk, log_ratio, rng)
        for k in range(observed.size):
            draws[row, k] = walk.theta[k]
