"""The kernels that fits use, beside the peers'."""

import re
import time
from collections.abc import Callable, Iterator
from functools import partial
from typing import Any

import numba
import numpy as np
import peapods
from measuring import SIDE, THETA, Row, cpu_seconds, duration, each, mcising

import wl_explorer as wl
from wl_explorer.core.compiled import lanes
from wl_explorer.core.compiled.repeat import repeat
from wl_explorer.families.ising import kernels as ising
from wl_explorer.families.ising.kernels import swendsen_wang
from wl_explorer.families.network.florentine import MLE
from wl_explorer.methods.common.diagnostics import effective_sizes

THETAS = (0.0, 0.2, 0.4, 0.42, 0.44, 0.47, 0.7, 1.0)


def chain(model: Any, theta: Any, count: int, kernel: Any = None) -> Callable[[], np.ndarray]:
    """A function that applies the model's kernel ``count`` more times."""
    problem, rng = model.problem(), np.random.default_rng(1)
    arguments = problem.new_state(rng), np.atleast_1d(theta), rng, count, len(problem.names)
    return partial(repeat, kernel or problem.sweep, *arguments)


def kernels() -> Iterator[Row]:
    model = wl.Ising()
    sweeps = {theta: each(chain(model, theta, 20_000), 20_000) for theta in THETAS}
    worst = max(sweeps, key=sweeps.__getitem__)
    yield Row("Ising sweep, θ = 0.4", sweeps[THETA][0], "M", 1 / 12, 1 / 30, _registers())
    note = f"{duration(sweeps[worst][1])} at θ = {worst}, against {duration(sweeps[THETA][1])}"
    yield Row(
        "Ising sweep with its cluster moves, worst θ", sweeps[worst][0], "M", 1 / 12, 1 / 30, note
    )

    potts = {t: each(chain(wl.Potts(colours=6), t, 5000), 5000) for t in (0.5, 1.1, 1.25, 1.5, 2)}
    worst = max(potts, key=potts.__getitem__)
    note = f"{duration(potts[worst][1])} at θ = {worst}, against {duration(potts[0.5][1])} at 0.5"
    yield Row(
        "Potts sweep with its cluster moves, six colours", potts[worst][0], "M", 1 / 2, None, note
    )

    state, peer = model.problem().new_state(np.random.default_rng(1)), mcising("swendsen_wang")
    ours = each(lambda: [swendsen_wang(state, THETA) for _ in range(1000)], 1000)
    theirs = each(lambda: peer.sweep(300, temperature=1 / THETA), 300)
    note = f"{duration(ours[1])} against {duration(theirs[1])}"
    yield Row(
        "Swendsen–Wang sweep, speed over mcising's", theirs[0] / ours[0], "×", 2, 4, note, True
    )

    ratio, seconds = each(chain(wl.Network(), [*MLE.values()], 30_000), 30_000 * 120)
    yield Row("Tie update, Florentine", ratio, "M", 1 / 3000, 1 / 8000, duration(seconds))

    draw = model.problem().perfect.draw
    perfect = {theta: each(chain(model, theta, 15, draw), 15) for theta in THETAS}
    worst = max(perfect, key=perfect.__getitem__)
    note = f"{duration(perfect[worst][1])} at θ = {worst}"
    yield Row("Perfect sample, worst θ", perfect[worst][0], "M", 5000, None, note)

    ratio, seconds = each(lambda: model.exact_log_z(np.linspace(0, 1, 101)), 1)
    yield Row("Exact log Z at 101 values of θ", ratio, "M", 25_000, 2500, duration(seconds))


def _registers() -> str:
    """The widest registers in the sweep's two hot loops. Cached code has no assembly: recompile."""
    found = []
    for function, instruction in (ising._redraw, "paddb"), (lanes.fill, "paddq"):
        fresh = numba.njit(error_model="numpy", _nrt=False)(function)
        state = ising.new_lattice(np.ones((SIDE, SIDE)), np.random.default_rng(1))
        noise = state.noise.view(np.uint8)
        fresh(
            *(
                (state, 0, noise, noise, noise.copy())
                if instruction == "paddb"
                else (state.lanes, state.noise, 1)
            )
        )
        assembly = fresh.inspect_asm(fresh.signatures[0])
        registers = re.findall(rf"{instruction}\s.*%([xyz]mm)", assembly)
        found.append(f"{instruction} on {max(registers)}" if registers else f"NO {instruction}")
    return f"Assembly has {' and '.join(found)}"


def peers() -> Iterator[Row]:
    """Their boundary is periodic and their update Metropolis, so sweeps alone are no fair test."""
    for theta in THETA, 0.44:
        ours = chain(wl.Ising(true_theta=theta), theta, 400_000)
        ours()
        series: list[np.ndarray] = []
        seconds = cpu_seconds(lambda: series.append(ours()))  # noqa: B023  (it is called at once)
        rate = effective_sizes(series[0])[0] / seconds
        rivals = {
            "mcising Metropolis": _mcising_rate("metropolis", theta, 100_000),
            "mcising Swendsen–Wang": _mcising_rate("swendsen_wang", theta, 10_000),
            "mcising Wolff": _mcising_rate("wolff", theta, 50_000),
            "peapods Metropolis": _peapods_rate(theta, 40_000),
            "peapods with Swendsen–Wang": _peapods_rate(theta, 8000, cluster_update_interval=1),
        }
        for name, theirs in rivals.items():
            work = f"Effective samples of E a second, θ = {theta}, over {name}"
            yield Row(work, rate / theirs, "×", note=f"{rate:,.0f} against {theirs:,.0f}")


def _mcising_rate(algorithm: str, theta: float, count: int) -> float:
    """It is timed without the calls that read E, which would count against it."""
    peer, energies = mcising(algorithm, theta), np.empty((count, 1))
    for k in range(count):
        peer.sweep(1, temperature=1 / theta)
        energies[k] = peer.energy()
    seconds = 10 * cpu_seconds(lambda: peer.sweep(count // 10, temperature=1 / theta))
    return effective_sizes(energies)[0] / seconds


@np.errstate(invalid="ignore")  # its Binder cumulant of a single sweep
def _peapods_rate(theta: float, count: int, **options: Any) -> float:
    peer, energies = peapods.Ising((SIDE, SIDE), temperatures=np.array([1 / theta])), []
    options |= {"sequential": True, "warmup_ratio": 0}
    peer.sample(3000, **options)
    for _ in range(count):
        peer.sample(1, **options)
        energies.append(peer.get_energies())
    start = time.perf_counter()  # it works on a thread of its own
    peer.sample(count // 10, **options)
    return effective_sizes(np.array(energies))[0] / (10 * (time.perf_counter() - start))
