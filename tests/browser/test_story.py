"""The overview's story, and the choices that change it, in real Chromium."""

import numpy as np
import pytest
from browsing import visit
from playwright.sync_api import expect

import wl_explorer as wl


def peak(view):
    curve = view.plotted("estimate")[2]
    return curve["x"][np.argmax(curve["y"])] if curve["x"] else np.nan


@pytest.mark.slow
def test_z_is_learnt_from_nothing_and_then_kept_for_new_data(page, server):
    view = visit(page, server.url)
    view.until(lambda: view.plotted("exact")[0]["y"])
    dots = view.plotted("particles")[0]
    assert (len(dots["y"]), np.ptp(dots["y"]), len(view.plotted("picture")[0]["image"])) == (
        50,
        0,
        32 * 32,
    )
    assert peak(view) > 0.98
    view.press("Run")
    view.expect_status("Converged")
    model, dots = wl.Ising(rows=32, cols=32), view.plotted("particles")[0]
    assert dots["y"] == pytest.approx(model.exact_log_z(dots["x"]), abs=1)

    learnt = view.iteration()
    page.get_by_role("slider", name="True θ").fill("0.2")
    model.true_theta = 0.2
    exact = model.exact_posterior()["theta"]
    view.until(lambda: abs(peak(view) - exact.mean) < exact.sd / 2)
    view.expect_status("Converged")
    expect(page.get_by_role("status")).to_contain_text("Z does not depend on the data")
    assert learnt < view.iteration() < 1.4 * learnt


@pytest.mark.slow
def test_one_choice_switches_the_way_to_start_and_the_face_has_no_true_theta(page, server):
    view = visit(page, f"{server.url}?example=image")
    for choice, particles, side, flat in [
        ("With a pilot run's head start", 20, 32, False),
        ("By the paper's own recipe", 100, 64, True),
        ("From nothing", 50, 32, True),
    ]:
        page.get_by_label(choice).check()
        view.until(lambda d=particles: [len(e["y"]) for e in view.plotted("particles")][:1] == [d])
        assert len(view.plotted("picture")[0]["image"]) == side**2
        assert (np.ptp(view.plotted("particles")[0]["y"]) == 0) == flat
    expect(page.get_by_role("slider", name="Noise σ")).to_be_in_viewport()
    view.choose("True image", "face")
    expect(page.get_by_role("slider", name="True θ")).to_be_hidden()


@pytest.mark.slow
def test_a_node_shows_its_attributes_and_the_page_gives_a_replay(page, server, tmp_path):
    view = visit(page, f"{server.url}?example=network&max_iterations=2000")
    names = view.plotted("names")[0]
    view.point_at(names, names["text"].index("Medici"))
    expect(page.locator(".bk-tooltip-content")).to_contain_text("wealth: 103")
    view.press("Share or save")
    page.goto(view.download("Replay", tmp_path).as_uri())
    view.press("Play")
    view.expect_status("Not converged")
    assert view.iteration() == 2000


@pytest.mark.slow
@pytest.mark.parametrize(
    ("example", "slider"), [("potts", "Colours K"), ("segmentation", "Classes K")]
)
def test_k_colours_run_and_k_is_a_control(page, server, example, slider):
    view = visit(page, f"{server.url}?example={example}")
    view.nudge(slider)
    view.nudge("Iterations a frame", "End")
    view.press("Run")
    view.expect_status("Converged")
    assert view.reading(slider) == "4"
    view.until(lambda: all(layer["y"] for layer in view.plotted("check")))
    assert len(view.plotted("check")) >= 2
    assert len(view.plotted("classes")) == 2
