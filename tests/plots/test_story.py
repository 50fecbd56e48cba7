"""What the overview shows of a run that starts from nothing, played at the page's pace."""

import numpy as np
import pytest

import wl_explorer as wl
from wl_explorer.app.views.tabs import particles
from wl_explorer.methods.common.terms import log_z
from wl_explorer.methods.wang_landau.check import second_opinion
from wl_explorer.methods.wang_landau.recipes import NOTHING, recipe_settings, watchable
from wl_explorer.methods.wang_landau.tempo import Tempo
from wl_explorer.plots.story.overview import overview
from wl_explorer.plots.story.pinned import Context
from wl_explorer.plots.story.reference import reference_now

SECONDS = 0.1


def from_nothing(model, **changes):
    return watchable(model, **recipe_settings(NOTHING, model) | changes)


def cards(sampler, context=None):
    snapshot = sampler.snapshot()
    context = context or Context(reference_now(snapshot.problem, snapshot.particles))
    return {card.title: card for row in overview(snapshot, context) for card in row.cards}


def play(sampler):
    """Each frame's iteration and cards."""
    snapshot, tempo = sampler.snapshot(), Tempo()
    context = Context(reference_now(snapshot.problem, snapshot.particles))
    frames = [(0, cards(sampler, context))]
    while not sampler.finished:
        tempo.play(sampler, SECONDS, lambda: False)
        frames.append((sampler.iteration, cards(sampler, context)))
    return frames


def layer(shown, title, style, plot=0):
    return shown[title].views[plot].layers[style]


def moments(curve):
    x, density = curve
    mean = np.average(x, weights=density)
    return mean, np.sqrt(np.average((x - mean) ** 2, weights=density))


@pytest.fixture(scope="module")
def ising():
    sampler = from_nothing(wl.Ising(rows=32, cols=32))
    return sampler, play(sampler)


def test_it_plays_for_about_twenty_seconds_from_single_moves_and_changes_no_draw(ising):
    sampler, frames = ising
    assert 16 < SECONDS * len(frames) < 25
    assert set(np.diff([iteration for iteration, _ in frames[:20]])) == {0, 1}
    assert sampler.result().draws.equals(from_nothing(sampler.model).run().draws)


def test_the_dots_rise_from_a_flat_line_onto_log_z_while_the_axes_hold_still(ising):
    sampler, frames = ising
    theta, first = layer(frames[0][1], "log Z(θ)", "particles")
    exact = sampler.model.exact_log_z(theta)
    assert first == pytest.approx([exact[0]] * 50)
    gaps = [abs(layer(shown, "log Z(θ)", "particles")[1] - exact).max() for _, shown in frames]
    assert gaps[-1] < 1
    assert SECONDS * sum(100 < gap < 1200 for gap in gaps) > 3  # the climb can be watched
    for title in "log Z(θ)", "Error in log Z":
        assert len({(shown[title].views[0].x, shown[title].views[0].y) for _, shown in frames}) == 1


def test_every_flat_histogram_is_shown_inside_its_band(ising):
    flat = {i: shown for i, shown in ising[1] if layer(shown, "Visits", "flat")}
    assert len(flat) == 10
    for stage, shown in enumerate(flat.values()):
        counts = layer(shown, "Visits", "flat")[3]
        assert abs(counts / counts.mean() - 1).max() <= 0.2 + 1e-12
        assert f"γ {0.5**stage:.2g} → {0.5 ** (stage + 1):.2g}" in shown["Visits"].detail


def test_the_posterior_starts_wrong_and_settles_on_the_exact_one(ising):
    sampler, frames = ising
    exact, error = sampler.model.exact_posterior()["theta"], sampler.result().mcse["theta"]
    assert moments(layer(frames[0][1], "Posterior", "estimate"))[0] > 0.98
    mean, sd = moments(layer(frames[-1][1], "Posterior", "estimate"))
    assert abs(mean - exact.mean) < 4 * error
    assert abs(sd - exact.sd) < 4 * error
    for _, shown in frames:  # and it is never out of sight
        x, density = layer(shown, "Posterior", "estimate")
        low, high = shown["Posterior"].views[0].x
        assert low <= x[density.argmax()] <= high


def test_d_h_and_gamma0_each_change_what_is_drawn():
    def shown(**changes):
        sampler = from_nothing(wl.Ising(rows=32, cols=32), **changes)
        sampler.step(3000)
        return cards(sampler)

    usual, fewer, wider, smaller = shown(), shown(d=30), shown(h=0.2), shown(gamma0=0.2)
    assert len(layer(fewer, "log Z(θ)", "particles")[0]) == 30
    curves = [layer(each, "log Z(θ)", "estimate")[1] for each in (usual, wider, smaller)]
    assert abs(curves[1] - curves[0]).max() > 20
    assert curves[2].max() < curves[0].max() - 100


@pytest.mark.parametrize("sigma", [0.5, 0.9])
def test_an_images_curve_from_the_exact_z_agrees_with_sampling_under_the_exact_z(sigma):
    model = wl.NoisyImage(rows=32, cols=32, sigma=sigma)
    mean, sd = moments(layer(cards(from_nothing(model)), "Posterior", "exact"))
    right = wl.fit(model, "exact")
    error = np.hypot(right.mcse["theta"], 0.05 * sd)  # the curve is sampled to within 0.05 sd
    assert abs(mean - right.mean["theta"]) < 4 * error
    assert abs(sd - right.sd["theta"]) < 4 * error


def test_the_second_opinion_agrees_with_an_exact_log_z_and_is_withheld_without_overlap():
    model = wl.Network(terms="edges,triangle", nodes=7, true_theta=[-0.5, 0.3])
    problem, particles = model.problem(), from_nothing(model).snapshot().particles
    errors = log_z(second_opinion(problem, particles), particles) - model.exact_log_z(particles)
    assert errors.std() < 0.05  # the error that the docs give for it
    paper = wl.WangLandau(wl.Network(), preset="paper").snapshot()
    assert second_opinion(paper.problem, paper.particles) is None


def test_the_second_opinion_knows_where_dense_graphs_take_over():
    model = wl.Network(terms="edges,kstar2")
    terms = second_opinion(model.problem(), from_nothing(model).snapshot().particles)
    either_side = np.array([[-2.3, 0.1], [-2.3, 0.4]])
    found, exact = np.diff(log_z(terms, either_side)), np.diff(model.exact_log_z(either_side))
    assert exact > 300
    assert found == pytest.approx(exact, rel=0.02)


@pytest.mark.slow
def test_the_network_has_the_same_story():
    sampler = from_nothing(wl.Network())
    frames, result = play(sampler), sampler.result()
    first, last = frames[0][1], frames[-1][1]
    assert 15 < SECONDS * len(frames) < 25
    assert np.ptp(layer(first, "log Z(θ)", "particles")[1]) == 0
    places, c = layer(last, "log Z(θ)", "particles")
    check = layer(last, "log Z(θ)", "check")[1]
    assert np.ptp(check) > 20
    assert abs(c[places.argsort()] - check).max() < 0.5
    start, end = (
        np.array([moments(layer(shown, "Posterior", "estimate", k))[0] for k in range(4)])
        for shown in (first, last)
    )
    assert (abs(start - result.mean) / result.sd).max() > 1
    assert (abs(end - result.mean) / result.sd).max() < 4 / np.sqrt(200)  # its 200 mirrored pairs


def test_slices_of_a_vector_theta_show_the_exact_log_z_where_it_is_known():
    model = wl.Network(nodes=6, terms="edges,kstar2", true_theta=[-0.5, 0.1])
    sampler = wl.WangLandau(model)
    sampler.run()
    snapshot = sampler.snapshot()
    rows = particles(snapshot, Context(reference_now(snapshot.problem, snapshot.particles)))
    for view in rows[0].cards[1].views:
        (_, exact), (_, estimate) = view.layers["exact"], view.layers["estimate"]
        assert np.ptp(exact) > 10 * abs(estimate - exact)[8:-8].max()
