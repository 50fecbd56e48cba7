"""Each notebook runs once: unsolved, then with its solutions, and then against its own prose.

A function ``claims_N`` is run in notebook N's kernel, where ``n`` holds the notebook's variables.
Its bounds hold for other values of SEED too.
"""

import inspect
import re
from pathlib import Path

import matplotlib.font_manager  # noqa: F401  (builds its cache now, and not on a kernel's stderr)
import nbformat
import numpy as np
import pytest
from nbclient import NotebookClient

FOLDER = Path(__file__).parents[2] / "notebooks"
NOTEBOOKS = sorted(FOLDER.glob("*.ipynb"))


def claims_1(n):
    assert len(n.states) == 65_536
    assert np.allclose([n.log_z(t) for t in n.thetas], n.tiny.exact_log_z(n.thetas))
    assert n.observed == n.tiny.statistics["interaction"] > 0
    assert abs(n.with_z.mean() - n.exact.mean) < 0.1 * n.exact.sd
    assert n.without_z.mean() > 0.85
    assert abs(n.expected_s(n.peak, n.statistic(n.states)) - n.observed) < 0.1
    assert n.lattices[0.1].spins.size == 256 * n.data.size
    assert np.allclose(n.large["exact mean"], n.large.index, atol=0.04)
    assert (n.large["mean without Z"] > 0.995).all()


def claims_2(n):
    assert 0.05 < n.good.min() < 0.15
    assert 0.25 < n.good.max() < 0.33
    assert (n.estimate - n.exact)[[0, -1]].max() < -5
    assert np.isclose(np.diff(n.estimate)[-1] / np.diff(n.thetas)[-1], n.far.max(), rtol=0.01)
    assert n.far.max() < min(n.observed, np.quantile(n.near, 0.02))
    assert abs(n.thetas[n.curves[0.35].argmax()] - n.mle) < 0.005
    assert (np.diff(n.curves[0.2]) > 0).all()
    assert not n.single.converged
    assert "no maximum" in n.single.warnings[0]
    assert round(n.cost[32][-1]) == 39
    assert (np.diff([cost[-1] for cost in n.cost.values()]) > 0).all()
    log_z = n.model.exact_log_z
    divergence = 0.15 * n.near.mean() - log_z(0.35) + log_z(0.2)  # a typical lattice's log weight
    assert divergence / np.log(10) > 13
    assert 1 <= n.effective_size(0.15 * n.far) < 50
    assert n.iterated.converged
    assert abs(n.iterated.estimate["theta"] - n.mle) < 0.002


def claims_3(n):
    assert (n.particles[n.stuck] == 1).mean() > 0.9
    assert len(set(n.visited[:1500])) == len(n.particles)
    climb = n.model.exact_log_z(1.0) - n.model.exact_log_z(0.0)
    assert 68 < climb < 70
    assert climb / np.log(10) > 29
    assert n.learnt < len(n.s)
    assert abs(n.error).max() < 0.5
    assert n.result.converged
    for draws in n.ours, n.result.draws["theta"]:
        assert abs(draws.mean() - n.exact.mean) < 0.15 * n.exact.sd
        assert abs(draws.std() / n.exact.sd - 1) < 0.1

    assert [run.converged for run in n.by_d.values()] == [False, True]
    assert "overlap" in n.by_d[2].warnings[0]
    assert n.by_d[2].ess["theta"] > 1000
    assert abs(n.by_d[20].mean["theta"] - n.target.mean) < 0.1 * n.target.sd
    assert 7 < np.ptp(n.by_d[20].particles["theta"]) / n.target.sd < 9

    assert np.allclose(np.diff(n.sampler.result().particles["theta"]), 0.025)
    jumps = {h: abs(np.diff(error, 2)).max() for h, error in n.errors.items()}
    assert jumps[0.002] > 2 * jumps[0.025]
    assert np.ptp(n.errors[0.3]) > np.ptp(n.errors[0.025])

    assert [run.converged for run in n.by_gamma.values()] == [True, True, False]
    assert n.by_gamma[100].sweeps < 2 * n.by_gamma[1].sweeps
    needed = n.large.exact_log_z(n.by_gamma[0.002].particles["theta"].to_numpy())
    assert (needed - needed.min()).sum() > 2000


def claims_4(n):
    assert abs(n.thetas[n.mistakes.argmin()] - 0.4) < 0.11
    assert min(n.mistakes[0], n.mistakes[-1]) > 1.3 * n.mistakes.min()
    assert 0.8 < n.mistakes[-1] / n.wrong(n.image.noisy, n.image) < 1.25
    assert n.result.converged
    assert n.reference.converged
    assert (abs(n.result.mean - n.reference.mean) < 0.15 * n.reference.sd).all()
    assert n.wrong(n.result.denoised, n.image) < n.mistakes.min() + 0.004
    assert abs(n.said - n.found).max() < 0.12

    assert n.segments.converged
    assert 0.5 < n.missed.mean() / n.rounded.mean() < 0.8
    assert 0.8 < n.segments.uncertainty.mean() / n.missed.mean() < 1.25
    assert n.face_result.converged
    assert n.learnt < 0.8
    learnt = n.wrong(n.face_result.denoised, n.face)
    assert n.wrong(n.smoother, n.face) < learnt < n.wrong(n.face.noisy, n.face) / 4
    assert n.face_found[1] < n.face_said[1]
    assert n.face_found[4] > n.face_said[4]
    for run, image, low, high in (n.result, n.image, 0.8, 1.2), (n.face_result, n.face, 1.3, 3):
        expected = n.expected_mistakes(run.pixel_probabilities) / image.noisy.size
        assert low < expected / n.wrong(run.denoised, image) < high


def claims_5(n):
    from wl_explorer.families.network.florentine import FAMILIES

    assert tuple(n.FAMILIES.split()) == FAMILIES
    assert n.observed.tolist() == [15, 36, 24, 5]
    assert ((n.ties > 45) & (n.ties < 75)).sum() <= 1
    assert round(n.tipping_point(16, -2.5), 3) == 0.179
    assert n.ties[n.rewards < 0.165].max() < 45
    assert n.ties[n.rewards > 0.195].min() > 75

    assert (n.result.converged, n.second.converged, n.recipe.converged) == (True, True, False)
    assert n.recipe.draws.empty
    assert (len(n.result.particles), len(n.recipe.particles)) == (100, 400)
    assert (n.distance(n.recipe.particles) < 3).sum() <= 4
    assert (n.distance(n.result.particles) < 3).sum() > 40
    full = n.recipe.particles @ [120, 1680, 7280, 560]  # the complete graph's log weight
    assert (full > 1000).mean() > 0.3
    reference = [-4.33, 1.23, -0.84, 1.20]  # see docs/method.md
    for run in n.result, n.second:
        assert (abs(run.mean - reference) < 0.15 * n.result.sd).all()
    assert round(((n.table_1 - n.result.mean) / n.result.sd)["edges"]) == 2

    assert (abs(n.at_draws.mean() - n.observed) < 4 * n.at_draws.sem()).all()
    assert abs(n.at_table["edges"].mean() - 20) < 1
    assert n.at_table["triangle"].mean() < 2
    assert ((n.at_table["edges"] <= 15) & (n.at_table["triangle"] >= 5)).sum() <= 1
    assert abs(n.gain - 11) < 1.2
    assert 0.955 < n.chance < 0.975


def claims_6(n):
    assert len(n.results) == 8
    assert all(run.converged for run in [*n.results.values(), *n.short.values(), n.fitted])
    for name, run in n.results.items():
        if name != "pseudo-likelihood":
            assert abs(run.summary().iloc[0, 0] - n.exact.mean) < 0.2 * n.exact.sd
    sweeps = {name: run.sweeps for name, run in n.results.items()}
    assert set(sorted(sweeps, key=sweeps.get)[-2:]) == {"exchange", "moller"}
    assert sweeps["mcmc-mle"] < sweeps["wang-landau"]
    assert sweeps["wang-landau"] < min(sweeps["double-metropolis"], sweeps["abc"])
    assert 0.5 < sweeps["wang-landau"] / sweeps["younes"] < 2
    assert sweeps["wang-landau"] < sweeps["exchange"] / 10
    widths = [run.sd["theta"] / n.exact.sd for run in n.short.values()]
    assert widths[0] > max(1.3, widths[1])
    assert abs(widths[2] - 1) < 0.1

    coverage, rmse = n.scores["coverage"], n.scores["rmse"]
    assert 0.76 < coverage[0.1, "pseudo-likelihood"] < 0.91
    free = n.wl.Ising(rows=128, cols=128, true_theta=0.0)
    ses = [n.wl.fit(free, name).se["theta"] for name in ("exact", "pseudo-likelihood")]
    assert abs(ses[0] / ses[1] - 2**0.5) < 0.06
    assert round(n.math.erf(1.96 / 2), 2) == 0.83
    assert (abs(coverage.drop((0.1, "pseudo-likelihood")) - 0.95) < 0.04).all()
    assert 1.25 < rmse[0.4, "pseudo-likelihood"] / rmse[0.4, "mcmc-mle"] < 1.85

    assert len(n.deaths) == 200
    assert n.mass[:, [0, -1]].sum() < 1e-4  # the grid holds the posterior
    assert (abs(n.fitted.mean - n.on_grid) < 0.12 * n.fitted.sd).all()
    assert 0.3 < (n.fitted.draws["ν"] < 1).mean() < 0.7
    assert n.dice_result.converged
    estimate, se = n.dice_result.estimate["theta"], n.dice_result.se["theta"]
    assert abs(estimate - 0.23) < 0.01
    assert round(estimate / se) == 3


def claims_7(n):
    def off(table, name):
        """The largest shift of a mean in exact sds, and the largest ratio of sds."""
        found, right = table.loc[name], table.loc["exact"]
        shifts = abs(found["mean"] - right["mean"]) / right["sd"]
        return shifts.max(), (found["sd"] / right["sd"]).max()

    def warned(run):
        return any("distant start" in notice for notice in run.notices)

    evidence, mcse = n.models["log_evidence"], n.models["mcse"]
    assert n.models["converged"].all()
    assert abs(evidence["edges"] - n.wl.evidence(n.by_quadrature).estimate) < 4 * mcse["edges"]
    assert evidence.index[evidence > evidence["edges"]].tolist() == [n.best]
    assert 17 < np.exp(evidence[n.best] - evidence["edges"]) < 24
    factor, wide = n.by_width["factor"], n.by_width.loc[10:]
    assert (np.diff(factor) < 0).all()
    assert factor[1000] < 1
    assert 9 < factor[100] / factor[1000] < 11
    assert np.ptp(wide["mean"]) < 0.1 * wide["sd"].min()
    vague = n.wl.evidence(n.wl.fit(n.wl.Network(terms="edges"), "exact"))
    assert "prior's width" in vague.notices[-1]

    for truth, run in n.reused.items():
        assert (run.converged, run.sweeps) == (True, 0)
        assert abs(run.mean["theta"] - n.exact[truth].mean) < 4 * run.mcse["theta"]
        assert abs(run.sd["theta"] / n.exact[truth].sd - 1) < 0.1
    assert min(run.sweeps for run in n.afresh.values()) > 100_000  # each pays in full
    inside = [t for t, run in n.stretched.items() if run.converged]
    assert inside
    for truth in inside:
        run = n.stretched[truth]
        assert abs(run.mean["theta"] - n.exact[truth].mean) < 4 * run.mcse["theta"]
    for truth, end in (0.1, 0), (0.6, 1):
        run = n.stretched[truth]
        assert "left the particles behind" in run.warnings[0]
        assert abs(run.mean["theta"] - end) < 0.02
        assert abs(run.mean["theta"] - n.exact[truth].mean) > 100 * run.mcse["theta"]

    assert np.allclose(n.stars_table.loc["exact"], [-2.27, 0.070, 0.48, 0.104], rtol=0.03)
    assert n.log_z[n.beyond < -0.01].max() < 120 < 400 < n.log_z.max()
    impossible = {}  # the share of the draws at which the data are e²⁰ times less likely than usual
    for name, run in n.on_stars.items():
        draws = run.draws.to_numpy()[:: len(run.draws) // 200]
        heights = draws @ [15, 36] - n.stars.exact_log_z(draws)
        impossible[name] = (heights < np.median(heights) - 20).mean()
    assert impossible["wang-landau"] == 0
    assert impossible["double-metropolis"] > 0.1
    for runs, table in (n.on_stars, n.stars_table), (n.on_95, n.table_95), (n.on_60, n.table_60):
        assert all(run.converged for run in runs.values())
        assert off(table, "wang-landau")[0] < 0.1
        assert abs(off(table, "wang-landau")[1] - 1) < 0.07
    for table, shift, ratio in (n.stars_table, 0.25, 1.08), (n.table_95, 1.1, 1.7):
        assert (np.array(off(table, "double-metropolis")) > [shift, ratio]).all()
    assert (np.array(off(n.table_60, "double-metropolis")) < [0.1, 1.07]).all()
    notes = [warned(runs["double-metropolis"]) for runs in (n.on_stars, n.on_95, n.on_60)]
    assert notes == [True, True, False]

    assert np.allclose(n.table_95.loc["exact"], [0.2569, 1.4160, 0.1445, 0.2871], atol=0.001)
    assert n.exact_95[n.grid[..., 0] < 0].sum() < 0.02
    assert 0.35 < (n.on_95["double-metropolis"].draws["a"] < 0).mean() < 0.47
    assert n.chances[:50].sum() > 0.999
    assert n.chances[50:90].min() < n.chances[95] / 1000
    assert n.on_95["wang-landau"].particles["b"].min() < 1
    assert n.exact_60[n.grid[..., 1] < 1].sum() > 0.95
    assert n.quick["mcmc-mle"].sweeps < n.nearby.sweeps / 2
    assert abs(n.quick["mcmc-mle"].se["theta"] / n.nearby.sd["theta"] - 1) < 0.1
    assert abs(n.quick["mcmc-mle"].estimate - n.nearby.mean).item() < 0.2 * n.nearby.sd["theta"]
    assert n.quick["pseudo-likelihood"].sweeps == 0

    assert abs(n.on_a_grid - n.from_the_run.estimate) < 4 * n.from_the_run.mcse
    assert (np.log(factor) - n.by_ratio).between(0, 1.5).all()
    assert round(n.log_mirror_odds(95, -0.1, 1.8)) == -18


def printed(cells, stream="stdout"):
    outputs = (output for cell in cells for output in cell.get("outputs", []))
    return "".join(output.text for output in outputs if output.get("name") == stream)


@pytest.mark.slow
@pytest.mark.parametrize("path", NOTEBOOKS, ids=lambda path: path.stem)
def test_a_notebook_runs_unsolved_and_solved_and_its_claims_hold(path):
    notebook, number = nbformat.read(path, 4), path.name[0]
    exercises = [cell for cell in notebook.cells if "exercise" in cell.metadata.get("tags", [])]
    solutions = (FOLDER / "solutions" / f"{number}.md").read_text("utf-8")
    blocks = re.findall(r"```python\n(.*?)```", solutions, re.DOTALL)
    checks = [cell.source.splitlines()[-1] for cell in exercises]
    solved = nbformat.v4.new_code_cell("\n".join([*blocks, *checks]))
    claims = inspect.getsource(globals()[f"claims_{number}"])
    call = f"import types\nclaims_{number}(types.SimpleNamespace(**globals()))"
    notebook.cells += [solved, nbformat.v4.new_code_cell(claims + call)]

    NotebookClient(notebook, timeout=300, resources={"metadata": {"path": FOLDER}}).execute()

    assert printed(notebook.cells, "stderr") == ""
    assert printed(exercises).count("Your turn") == len(exercises) >= 2
    assert printed([solved]).count("✓") == len(exercises)
    for cell in notebook.cells:
        if "live" in cell.metadata.get("tags", []):
            assert "application/vnd.holoviews_exec.v0+json" in cell.outputs[-1].data
