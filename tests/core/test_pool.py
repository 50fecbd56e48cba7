"""Turns in the pool. Jobs wait on events, so nothing here depends on the machine's speed."""

import threading
import time

import pytest
from threadpoolctl import threadpool_info

import wl_explorer as wl
from wl_explorer.core import pool as pool_module
from wl_explorer.core.one_core import one_core
from wl_explorer.core.pool import Pool, Share
from wl_explorer.core.turns import Abandoned, abandoned_if, give_way
from wl_explorer.live.engine import Engine

PATIENCE = 120


@pytest.fixture
def release():
    event = threading.Event()
    yield event
    event.set()


@pytest.fixture
def single(monkeypatch):
    """One worker, which a job keeps until it ends or gives way."""
    monkeypatch.setattr(pool_module, "_TURN", 0)
    pool = Pool(1, spare=0)
    yield pool
    pool.close()


def until(condition):
    deadline = time.monotonic() + PATIENCE
    while not condition():
        assert time.monotonic() < deadline
        time.sleep(0.002)


def endless():
    while True:
        give_way()
        time.sleep(0.001)


def test_the_visitor_who_has_had_least_goes_next_unless_a_job_is_urgent(single, release):
    Share(single).submit(release.wait)
    greedy, modest, order = Share(single), Share(single), []
    greedy.used = 100
    jobs = [greedy.submit(order.append, "greedy") for _ in range(3)]
    jobs.append(modest.submit(order.append, "modest"))
    jobs.append(greedy.submit(order.append, "hurried"))
    greedy.hurry(jobs[-1])
    release.set()
    until(lambda: len(order) == 5)
    assert order == ["hurried", "modest", "greedy", "greedy", "greedy"]


def test_no_more_jobs_run_than_the_bound_allows(monkeypatch, release):
    monkeypatch.setattr(pool_module, "_OVERRUN", 0.02)
    pool, started = Pool(2, spare=3), []
    jobs = [Share(pool).submit(lambda: (started.append(1), release.wait())) for _ in range(9)]
    until(lambda: len(started) == 5)  # those that overran made room for others
    time.sleep(0.1)
    assert len(started) == 5
    release.set()
    assert all(job.result(PATIENCE) for job in jobs)


def test_only_an_urgent_job_joins_a_full_pool(monkeypatch, release):
    monkeypatch.setattr(pool_module, "_OVERRUN", 1000)
    pool = Pool(1, spare=3)
    Share(pool).submit(release.wait)
    ordinary = Share(pool).submit(int)
    assert Share(pool).submit(int, "7", urgent=True).result(PATIENCE) == 7
    assert not ordinary.done()


def test_a_long_job_gives_way_but_keeps_its_lane(single):
    share = Share(single)
    long = share.submit(endless, lane="run")
    until(long.running)
    behind = share.submit(int, lane="run", urgent=True)
    assert Share(single).submit(int, "7").result(PATIENCE) == 7
    assert not behind.done()
    single.close()
    assert isinstance(long.exception(PATIENCE), Abandoned)
    until(behind.cancelled)


def test_an_unwanted_job_ends_and_a_failed_one_frees_its_worker(single, release):
    def job():
        with abandoned_if(release.is_set):
            endless()

    share = Share(single)
    unwanted = share.submit(job)
    release.set()
    assert isinstance(unwanted.exception(PATIENCE), Abandoned)
    assert isinstance(share.submit(lambda: 1 / 0).exception(PATIENCE), ZeroDivisionError)
    assert share.submit(int, "7").result(PATIENCE) == 7


def test_a_patient_job_waits_while_the_pool_is_eased(single, monkeypatch):
    monkeypatch.setattr(pool_module, "_REST", 1000)
    single.ease(1000)
    patient = Share(single).submit(int, "7", patient=True)
    assert Share(single).submit(int, "1").result(PATIENCE) == 1
    assert not patient.done()
    single.ease(0)
    assert patient.result(PATIENCE) == 7


@pytest.mark.parametrize(
    "model",
    [lambda: wl.Ising(rows=256, cols=256, true_theta=0.2), wl.Network],
    ids=["lattice", "network"],
)
def test_a_pilot_lets_another_visitor_run_and_is_dropped_when_its_page_closes(single, model):
    heavy = Engine(wl.WangLandau(model(), d=400), lambda frame: frame, Share(single))
    heavy.tick()
    pilot = heavy._in_flight[1]
    until(pilot.running)

    def visit():
        unfinished = not pilot.done()
        heavy.close()
        return unfinished

    assert Share(single).submit(visit, urgent=True).result(PATIENCE)
    assert isinstance(pilot.exception(PATIENCE), Abandoned)
    assert heavy.method.active_run is None


def test_any_thread_can_hold_linear_algebra_to_one_core():
    def threads():
        with one_core():
            return {pool["num_threads"] for pool in threadpool_info() if pool["user_api"] == "blas"}

    assert threads() == {1}
    assert Share(Pool(1, spare=0)).submit(threads).result() == {1}
