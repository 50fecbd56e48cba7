"""What differs on Windows and on a Mac, with the difference simulated."""

import io
import runpy
import socket
import sys
import time
from pathlib import Path
from types import SimpleNamespace

import psutil
import pytest

import wl_explorer as wl
from wl_explorer.app.server.addresses import EVERYWHERE, Site
from wl_explorer.cli import main
from wl_explorer.core.console import command_line
from wl_explorer.live.crowd import Crowd
from wl_explorer.methods.common import stopwatch

TICK = 1 / 64
FAILING = "fit ising --method mcmc-mle --theta0 0.05 --single-shot"


def test_cp1252_output_spells_out_what_it_lacks(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    for command in (
        lambda: main([*FAILING.split(), "--export", "out"]),
        lambda: runpy.run_path("out/repeat_run.py"),
    ):
        monkeypatch.setattr(sys, "stdout", output := io.TextIOWrapper(io.BytesIO(), "cp1252"))
        command()
        output.flush()
        assert b"Move theta0" in output.buffer.getvalue()


def test_a_short_fit_has_a_time_under_a_coarse_clock(monkeypatch):
    monkeypatch.setattr(stopwatch, "_TICK", TICK)
    monkeypatch.setattr(time, "thread_time", lambda: 7 * TICK)
    assert wl.fit(wl.Ising(rows=8, cols=8), "pseudo-likelihood").seconds > 0


def test_frames_are_rationed_alike_under_a_coarse_clock():
    fine, coarse = Crowd(), Crowd()
    for frame in range(500):
        start = frame * 0.0713
        fine.made_a_frame(0.004)
        coarse.made_a_frame(TICK * ((start + 0.004) // TICK - start // TICK))
    for crowd in fine, coarse:
        crowd._seen = dict.fromkeys(range(30), 0.0)
    assert coarse.gap() == pytest.approx(fine.gap(), rel=0.15)


def test_the_real_adapter_comes_first(monkeypatch):
    adapters = {
        "Ethernet 2": ("0A-00-27-00-00-0B", "192.168.56.7"),
        "VMware Network Adapter VMnet8": ("", "192.168.80.5"),
        "vEthernet (WSL)": ("", "172.20.0.9"),
        "Verbindung 3": ("", "192.168.137.1"),
        "WLAN": ("3C-22-FB-01-02-03", "10.4.2.31"),
    }
    entries = {
        name: [
            SimpleNamespace(family=family, address=address)
            for family, address in zip((psutil.AF_LINK, socket.AF_INET), both, strict=True)
        ]
        for name, both in adapters.items()
    }
    states = dict.fromkeys(adapters, SimpleNamespace(isup=True))
    monkeypatch.setattr(psutil, "net_if_addrs", lambda: entries)
    monkeypatch.setattr(psutil, "net_if_stats", lambda: states)
    hosts = Site(EVERYWHERE).hosts()
    assert (hosts[0], len(hosts)) == ("10.4.2.31", 5)


def test_a_suggested_command_suits_the_shell(monkeypatch):
    monkeypatch.setenv("WL_EXPLORER_COMMAND", "py run.py")
    monkeypatch.setattr(sys, "platform", "win32")
    assert command_line("resume", r"runs\a.wlrun") == r"py run.py resume runs\a.wlrun"
    assert command_line("resume", "my run") == 'py run.py resume "my run"'
    monkeypatch.setattr(sys, "platform", "linux")
    assert command_line("resume", "my run") == "py run.py resume 'my run'"


@pytest.mark.skipif(sys.platform == "win32", reason="the stand-in installer is a shell script")
def test_a_failed_install_shows_the_installers_error(tmp_path, monkeypatch, capfd):
    (tmp_path / "run.py").write_bytes((Path(__file__).parents[1] / "run.py").read_bytes())
    (tmp_path / "pyproject.toml").touch()
    for name in "uv", ".venv/bin/python":
        (tmp_path / name).parent.mkdir(parents=True, exist_ok=True)
        (tmp_path / name).write_text('#!/bin/sh\n[ "$2" = ensurepip ] || ! echo no wheel fits >&2')
        (tmp_path / name).chmod(0o755)
    monkeypatch.setenv("PATH", str(tmp_path))
    with pytest.raises(SystemExit, match="own error is above"):
        runpy.run_path(tmp_path / "run.py")["install"]("")
    assert "no wheel fits" in capfd.readouterr().err
