"""The engine, ticked by hand."""

import threading
import time

import pytest

import wl_explorer as wl
from wl_explorer.live.engine import Engine
from wl_explorer.live.packing import Packed
from wl_explorer.methods.race import RIVALS, Race

SHORT = {"d": 6, "draws": 2000, "burn_in": 200, "precision": None, "estimator": "kernel"}


@pytest.fixture
def engine():
    engine = Engine(
        wl.WangLandau(wl.Ising(rows=8, cols=8), **SHORT), lambda snapshot: snapshot, speed=1000
    )
    yield engine
    engine.close()


def frames(engine, most=10**6):
    """Tick until the engine is idle, or has given this many frames."""
    seen, deadline = [], time.monotonic() + 120
    while not engine.idle and len(seen) < most:
        assert time.monotonic() < deadline, "the engine hangs"
        if (frame := engine.tick()) is not None:
            seen.append(frame)
        time.sleep(0.001)
    return seen


@pytest.mark.parametrize("speed", [1000, "max", pytest.param("auto", marks=pytest.mark.slow)])
def test_a_live_run_gives_the_draws_of_a_batch_run(engine, speed):
    engine.speed = speed
    engine.start()
    assert frames(engine)[-1].converged is not None
    assert engine.method.result().draws.equals(wl.fit(engine.method.model, **SHORT).draws)


def test_step_pause_and_reset(engine):
    engine.speed = 1
    engine.step()
    engine.step()
    assert frames(engine)[-1].iteration == 2
    engine.start()
    assert [frame.iteration for frame in frames(engine, 3)] == [3, 4, 5]
    engine.pause()
    assert engine.pausing
    assert frames(engine)[-1].iteration == engine.method.iteration <= 6  # one was in flight
    assert not engine.pausing
    engine.reset()
    assert frames(engine)[-1].iteration == 0


def test_a_paced_run_waits_for_the_browser(engine):
    engine.start()
    last = frames(engine, 2)[-1]
    for _ in range(20):
        assert engine.tick(ready=False) is None
        time.sleep(0.005)
    assert frames(engine, 1)[0].iteration == last.iteration + 1000


def test_a_frame_made_under_old_settings_is_never_shown(engine):
    frames(engine)
    entered, release = threading.Event(), threading.Event()

    def slow(snapshot):
        entered.set()
        release.wait(60)
        return snapshot

    engine._prepare = slow
    engine.start()
    assert engine.tick() is None
    assert entered.wait(60)
    assert engine.tick() is None  # and it did not wait
    engine.method.d = 9
    engine.method.model.true_theta = 0.7
    release.set()
    seen = frames(engine, 3)
    assert {(len(f.particles), f.problem.truth["theta"]) for f in seen} == {(9, 0.7)}
    assert [f.iteration for f in seen] == [0, 1000, 2000]


def test_h_shows_at_once_even_when_paused(engine):
    engine.step()
    before = frames(engine)[-1]
    engine.method.h = 0.3
    (after,) = frames(engine)
    assert (after.iteration, after.h, after.estimate.h) == (before.iteration, 0.3, 0.3)


def test_after_the_verdict_run_goes_further_and_new_settings_run_by_themselves(engine):
    engine.speed = "max"
    engine.start()
    first = frames(engine)[-1]
    engine.start()
    assert len(frames(engine)[-1].chain) == 2 * len(first.chain)
    engine.method.d = 7
    assert frames(engine)[-1].converged is not None


def test_new_data_keep_z_even_if_they_come_in_the_middle_of_a_chunk(engine, monkeypatch):
    engine.method.param.update(particles="grid", d=20)
    engine.start()
    before, step = frames(engine, 3)[-1], engine.method.step

    def move_then_step(iterations):
        engine.method.model.true_theta = 0.2
        return step(iterations)

    engine.pause()
    frames(engine)
    monkeypatch.setattr(engine.method, "step", move_then_step)
    engine.start()
    after = frames(engine, 1)[0]
    assert (after.kept_z, after.problem.truth["theta"]) == (True, 0.2)
    assert after.iteration > before.iteration


def test_an_error_pauses_the_run_and_reset_clears_it(engine, monkeypatch):
    frames(engine)
    monkeypatch.setattr(engine.method.active_run, "advance", lambda *_: 1 / 0)
    engine.start()
    assert frames(engine) == []
    assert (engine.running, engine.error) == (False, "ZeroDivisionError: division by zero")
    engine.reset()
    engine.step()
    assert frames(engine)[-1].iteration == 1000
    assert engine.error == ""


def test_a_closed_engine_ignores_its_model(engine):
    engine.start()
    engine.tick()
    engine.close()
    engine.method.model.true_theta = 0.1
    assert frames(engine) == []


def test_flat_out_the_run_goes_on_until_its_chunk_is_collected(engine):
    engine.method.param.update(draws=1_000_000)
    frames(engine)
    engine.speed = "max"
    engine.start()
    engine.tick()
    _, shown = engine._in_flight[1].result(120)
    engine._overtime[1].result(120)
    assert engine.method.iteration > shown.iteration
    engine.pause()
    assert frames(engine)[-1].iteration == engine.method.iteration


def test_an_error_in_overtime_is_reported(engine, monkeypatch):
    engine.method.param.update(draws=1_000_000)
    frames(engine)

    def then_break(snapshot):
        monkeypatch.setattr(engine.method.active_run, "advance", lambda *_: 1 / 0)
        return snapshot

    engine._prepare, engine.speed = then_break, "max"
    engine.start()
    engine.tick()
    engine._in_flight[1].result(120)
    assert engine._overtime[1].exception(120)
    frames(engine)
    assert engine.error == "ZeroDivisionError: division by zero"


def test_a_packed_run_goes_on_to_the_same_draws(engine):
    engine.start()
    while not engine.finished:
        last = frames(engine, 7)[-1]
        engine.pack().result(120)
        assert engine.method.active_run is None
        assert engine.consult(lambda method: method.iteration).result(120) >= last.iteration
    assert engine.method.result().draws.equals(wl.fit(engine.method.model, **SHORT).draws)


@pytest.mark.parametrize("steps", [1, 8])
def test_a_packed_comparison_goes_on_as_if_it_had_not_been(steps):
    def standings(pack):
        race = Race(wl.Ising(rows=8, cols=8), rivals=list(RIVALS), d=6)
        for _ in range(steps):
            race.step(5000)
        if pack:
            Packed(race).unpack()
        race.step(5000)
        return {
            key: (s.sweeps, s.converged, s.answer and s.answer.centre.tolist(), len(s.history))
            for key, s in race.snapshot().standings.items()
        }

    assert standings(True) == standings(False)
