"""Short runs that find roughly where the posterior is, and roughly what log Z is there.

Nothing here has to be accurate. A poor pilot costs time or ends in "not converged"; the posterior
itself comes from the run that follows.
"""

import numpy as np
from scipy.integrate import cumulative_trapezoid
from scipy.interpolate import CubicHermiteSpline
from scipy.sparse.csgraph import breadth_first_order, minimum_spanning_tree
from scipy.spatial.distance import cdist

from wl_explorer.core.compiled.energy import scores
from wl_explorer.core.compiled.jit import call_with_kernels
from wl_explorer.core.compiled.repeat import repeat
from wl_explorer.core.compiled.workspace import Array, copy_configuration, kernel_type
from wl_explorer.core.exact.maximum import inverse
from wl_explorer.core.problem import Problem
from wl_explorer.core.turns import give_way
from wl_explorer.methods.auxiliary.loop import EXCHANGE, Rule, iterate
from wl_explorer.methods.common.approach import approach
from wl_explorer.methods.common.chain import Chain
from wl_explorer.methods.common.random_walk import fit_shape, give_spread, new_walk, root_of
from wl_explorer.methods.common.store import Store

LEAST_SAFE_SHARE = 0.2  # of the θ that fit the data, below which a model counts as degenerate
_REACH = 12.5  # the fall in log density at five standard deviations of a normal
_SPAN = 4.0  # sds that the particles span on each side. Their samples reach some two further.


class Pilot:
    """Short simulations of one problem, with a count of the sweeps that they take."""

    def __init__(self, problem: Problem, rng: np.random.Generator) -> None:
        self.problem, self.rng, self.sweeps = problem, rng, 0
        self._state = problem.new_state(rng)
        # With latent variables these two move, and end near the posterior.
        self.data = (problem.latent or problem).new_state(rng)
        self.observed = problem.observed
        self.is_trapped = False  # the way to the posterior was found to lead into traps

    def statistics(self, theta: Array, sweeps: int) -> Array:
        """S after each sweep of a chain at θ that starts at the data."""
        give_way()
        copy_configuration(self.data, self._state)
        self.sweeps += sweeps
        return repeat(self.problem.sweep, self._state, theta, self.rng, sweeps, len(self.observed))

    def held(self, theta: Array, sweeps: int) -> Array:
        """The same for a chain that redraws only the unseen data, which it leaves where it ends."""
        if self.problem.latent is None:
            return self.observed[None]
        self.sweeps += sweeps
        series = repeat(self.problem.latent.step, self.data, theta, self.rng, sweeps, len(theta))
        self.observed = series[-1]
        return series[sweeps // 5 :]

    @property
    def has_fallen(self) -> bool:
        """Whether the last simulation ended in a trap."""
        return bool(self.problem.traps and self.problem.traps.has_fallen(self._state))

    def slope(self, theta: Array, sweeps: int = 240) -> Array:
        """The gradient of log Z at θ: the mean gradient of E, which for most models is E[S]."""
        later = self.statistics(theta, sweeps)[sweeps // 3 :]
        return scores(self.problem.energy, theta, later).mean(axis=0)

    def information(self) -> Array:
        """A first idea of the likelihood's curvature, which tells θ's components' scales apart."""
        problem, theta = self.problem, self.problem.easy_theta
        if problem.conditionals is None:
            seen = scores(problem.energy, theta, self.statistics(theta, 300)[100:])
            return np.atleast_2d(np.cov(seen.T))
        return problem.conditionals().information(theta)

    def keep(self, store: Store) -> None:
        """Save or restore it."""
        self.sweeps = store.whole("sweeps", self.sweeps)
        self.observed = store.array("observed", self.observed, len(self.problem.observed))
        store.state("state", self._state, self.problem)
        store.state("data", self.data, self.problem)
        store.generator("rng", self.rng)

    def is_safe(self, theta: Array) -> bool:
        """Whether θ is free of the model's traps."""
        if self.problem.traps is None:
            return True
        if self.is_trapped:
            return False
        give_way()
        self.sweeps += 100
        return self.problem.traps.is_safe(theta, self.rng)

    def mostly_trapped(self, points: Array) -> bool:
        """Whether hardly any of some evenly spaced rows is safe."""
        tried = points[:: max(len(points) // 20, 1)]
        return sum(map(self.is_safe, tried)) < LEAST_SAFE_SHARE * len(tried)

    def interval(self) -> tuple[float, float]:
        """Where a scalar θ's particles should lie."""
        if self.problem.costly:
            (peak,), ((variance,),) = approach(self)
            reach = _SPAN * np.sqrt(variance)
            return max(peak - reach, self.problem.lower[0]), min(
                peak + reach, self.problem.upper[0]
            )
        grid, density = self._on_a_line()
        first, last = grid[density > np.exp(-_REACH if self.problem.latent else -(_SPAN**2) / 2)][
            [0, -1]
        ]
        return (first, last) if first < last else (grid[0], grid[-1])

    def _on_a_line(self) -> tuple[Array, Array]:
        """A scalar θ's posterior, with its peak at 1: integrate E[S] on a grid, and zoom in."""
        lowest, highest = self.problem.lower[0], self.problem.upper[0]
        low, high = lowest, highest
        for _ in range(12):
            nodes, grid = np.linspace(low, high, 17), np.linspace(low, high, 401)
            slopes = np.array([self.slope(node, 120)[0] for node in nodes[:, None]])
            values = cumulative_trapezoid(slopes, nodes, initial=0.0)
            density = self._density(grid, CubicHermiteSpline(nodes, values, slopes)(grid))
            inside = grid[density > np.exp(-_REACH)]
            step, first, last = nodes[1] - nodes[0], inside[0], inside[-1]
            cut_below, cut_above = lowest < low == first, last == high < highest
            if last - first > 6 * step and not (cut_below or cut_above):
                break
            low = max(first - step * (8 if cut_below else 1), lowest)
            high = min(last + step * (8 if cut_above else 1), highest)
        return grid, density

    def _density(self, grid: Array, log_z: Array) -> Array:
        """The posterior on the grid, given this log Z."""
        latent, size = self.problem.latent, len(self.problem.all_names)
        logs = (self.problem.log_numerator(grid[:, None]) - log_z)[None]
        if latent:  # the observed statistic moves too: follow it by Gibbs sampling
            seen = [self.observed[0]]
            for _ in range(250):
                give_way()
                theta = grid[np.argmax(grid * seen[-1] - log_z + self.rng.gumbel(size=len(grid)))]
                seen.append(repeat(latent.step, self.data, theta[None], self.rng, 5, size)[-1, 0])
            self.sweeps, self.observed = self.sweeps + 1250, np.array(seen[-1:])
            # So short a chain has not met its own tails, and past the particles θ would run away.
            later = np.array(seen[len(seen) // 3 :])
            logs = np.outer(later + 1.5 * (later - later.mean()), grid) - log_z
        density = np.exp(logs - logs.max(axis=1, keepdims=True)).mean(axis=0)
        return density / density.max()

    def draws(self, brief: bool = False) -> Array:
        """Rough posterior draws. A vector θ's come from the approximate exchange algorithm.

        ``brief`` ones will do for particles, but know too little of the tails for a proposal.
        """
        problem, (rounds, length, most) = self.problem, (12, 400, 12) if brief else (16, 500, 20)
        if problem.costly:
            return self._near_the_peak(rounds * length)
        if len(problem.names) == 1:
            grid, density = self._on_a_line()
            return self.rng.choice(grid, (rounds * length, 1), p=density / density.sum())
        start = problem.easy_theta.clip(*problem.prior.bulk())
        walk = new_walk(start, 1.0, problem.prior, problem.energy, gaussian=True)
        vague = problem.prior.precision + (30 / (problem.upper - problem.lower)) ** 2
        give_spread(walk, inverse(self.information() + np.diag(vague)), 0.5)
        chain = Chain(problem, walk, self.data, self.observed, rounds * length, 0, self.rng).state
        rule = Rule(EXCHANGE, int(np.clip(4e9 / (rounds * length * problem.sweep_cost), 2, most)))
        for _ in range(rounds):
            give_way()
            arguments = chain, self._state, self.observed.copy(), rule, length, self.rng
            call_with_kernels(
                iterate, kernel_type(), problem.sweep, problem.latent_step, *arguments
            )
            draws = chain.draws.rows[:, 1:]
            fit_shape(walk, draws[len(draws) // 3 :])
        self.sweeps += rule.repeats * len(draws)
        return draws[len(draws) // 4 :].copy()

    def _near_the_peak(self, count: int) -> Array:
        """Normal draws, reflected into the prior's box."""
        (peak, covariance), (lower, upper) = approach(self), self.problem.prior[:2]
        draws = peak + self.rng.normal(size=(count, len(peak))) @ root_of(covariance).T
        return upper - abs((draws - lower) % (2 * (upper - lower)) - (upper - lower))

    def log_z(self, particles: Array, whitener: Array, sweeps: int = 240) -> Array:
        """Thermodynamic integration, along the shortest tree that joins the particles."""
        slopes = np.array([self.slope(theta, sweeps) for theta in particles])
        white = particles @ whitener.T
        tree = minimum_spanning_tree(cdist(white, white) + 1.0)  # a length of 0 means no edge
        order, parents = breadth_first_order(tree, 0, directed=False)
        values = np.zeros(len(particles))
        for i, j in zip(order[1:], parents[order[1:]], strict=True):
            values[i] = values[j] + (particles[i] - particles[j]) @ (slopes[i] + slopes[j]) / 2
        return values

    def true_log_z(self, theta: Array) -> float:
        """log Z with its constant, by integration from where it is known."""
        nodes, weights = np.polynomial.legendre.leggauss(16)
        start = self.problem.easy_theta
        root, path = (nodes + 1) / 2, theta - start  # t = root², for the steep start
        sweeps = int(np.clip(1e8 / self.problem.sweep_cost, 30, 500))
        slopes = [self.slope(start + t * path, sweeps) @ path for t in root**2]
        assert self.problem.easy_log_z is not None
        return self.problem.easy_log_z + float((weights * root) @ slopes)
