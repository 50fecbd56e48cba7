"""A run's arrays go when it does. Left to the garbage collector, they pile up in a loop of fits."""

import gc
import weakref

import pytest

import wl_explorer as wl
from wl_explorer.methods.common.base import Method
from wl_explorer.methods.race import Race
from wl_explorer.studies.trial import Trial, perform

MODEL = wl.Ising(rows=6, cols=6)


def race_and_then(change):
    race = Race(MODEL, rivals=["double-metropolis"])
    race.step(2000)
    change(race)
    race.reset()


def restart_the_leader_and_untick(race):
    race.param.update(d=7, rivals=[])
    race.step(10)


@pytest.mark.parametrize(
    "work",
    [
        lambda: wl.fit(MODEL),
        lambda: perform(Trial(0, "label", "wang-landau", {"seed": 1}, MODEL, {}, None)),
        lambda: race_and_then(lambda race: None),
        lambda: race_and_then(restart_the_leader_and_untick),
    ],
    ids=["fit", "trial", "race", "changed race"],
)
def test_no_run_waits_for_the_garbage_collector(work, monkeypatch):
    work()  # compiling leaves frames in cycles
    runs, adopt = [], Method._adopt_run

    def noted(method, run, settings):
        runs.append(weakref.ref(run))
        adopt(method, run, settings)

    monkeypatch.setattr(Method, "_adopt_run", noted)
    gc.disable()
    try:
        work()
        assert runs
        assert [run() for run in runs] == [None] * len(runs)
    finally:
        gc.enable()
