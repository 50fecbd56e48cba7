"""One server for many visitors. Everything here stays on loopback."""

import asyncio
import os
import re
import socket
import sys
from pathlib import Path
from types import SimpleNamespace

import psutil
import pytest
from browsing import PATIENCE, awaited, free_port, serving
from tornado.httpclient import AsyncHTTPClient, HTTPClientError

from wl_explorer.app.server.addresses import EVERYWHERE, Site, checked_origin
from wl_explorer.app.server.serving import invitation
from wl_explorer.live.crowd import Crowd

sys.path.append(str(Path(__file__).parents[2] / "benchmarks"))
from load_client import Client

PASSWORD = "pyproject.toml"  # also the name of a file, which must not be read
# The server, with times short enough to wait for, and a page that says what is in its memory.
HASTY = """
import gc, sys
import panel as pn
from tornado.web import RequestHandler
from wl_explorer.app.server import serving as server
from wl_explorer.app.views import live
from wl_explorer.cli import main
from wl_explorer.live.engine import Engine

class Census(RequestHandler):
    def get(self):
        gc.collect()
        engines = [each for each in gc.get_objects() if type(each) is Engine]
        self.write(" ".join("packed" if each._packed else "held" for each in engines))

live._IDLE, live._SILENCE, server._LINGER, server._SWEEP = 0.5, 0.5, 4000, 200
serve = pn.serve
pn.serve = lambda *apps, **options: serve(*apps, extra_patterns=[("/census", Census)], **options)
main(sys.argv[1:])
"""


async def fetch(url, **options):
    options |= {"follow_redirects": False, "raise_error": False, "request_timeout": PATIENCE}
    return await AsyncHTTPClient(force_instance=True).fetch(url, **options)


async def log_in(url, password=PASSWORD):
    answer = await fetch(f"{url}login", method="POST", body=f"username=visitor&password={password}")
    return "; ".join(cookie.partition(";")[0] for cookie in answer.headers.get_list("Set-Cookie"))


async def opened(url, cookie="", origin=""):
    tab = Client(f"{url}?speed=1000", cookie, origin)
    await tab.open()
    assert await tab.until(lambda: tab.headline.startswith("Ready"), PATIENCE)
    return tab


async def step(tab, iteration):
    tab.press("Step")
    assert await tab.until(lambda: f"Iteration {iteration:,}<" in tab.status, PATIENCE), tab.status
    return tab.status


@pytest.fixture(scope="module")
def room(tmp_path_factory):
    port, log = free_port(), tmp_path_factory.mktemp("room") / "log"
    command = f"wl_explorer serve --no-browser --port {port} --room --address 127.0.0.1"
    command += " --max-visitors 2 --origin https://stats.example.edu"
    environment = os.environ | {"WL_EXPLORER_PASSWORD": PASSWORD}
    with serving(command.split(), port, log, env=environment):
        yield SimpleNamespace(url=f"http://127.0.0.1:{port}/", log=log)
    assert "Traceback" not in log.read_text()


def test_the_password_guards_the_page(room):
    async def visit():
        for cookie in "", await log_in(room.url, "wrong"):
            answer = await fetch(room.url, headers={"Cookie": cookie})
            assert (answer.code, "login" in answer.headers["Location"]) == (302, True)
        for page in "login", "logout":
            html = (await fetch(room.url + page)).body.decode()
            assert "Password" in html
            assert not re.search(r"https?:|[\"'(]//", html)

    awaited(visit())
    assert f"Write on the board:  {room.url}" in room.log.read_text()
    assert PASSWORD not in room.log.read_text()


def test_two_visitors_share_nothing_and_a_third_waits_but_a_reload_does_not(room):
    async def visit():
        first = await opened(room.url, await log_in(room.url))
        second = await opened(room.url, await log_in(room.url), "https://stats.example.edu")
        after_one_step = await step(first, 1000)
        await step(first, 2000)
        assert second.headline.startswith("Ready")
        await step(second, 1000)
        assert await second.until(lambda: second.status == after_one_step, 5)

        second.close()
        refusal = await fetch(room.url, headers={"Cookie": await log_in(room.url)})
        assert (refusal.code, b"the explorer is full" in refusal.body) == (503, True)
        reloaded = await opened(room.url, second.cookie)

        with pytest.raises(HTTPClientError, match="403"):
            await Client(room.url, first.cookie, "http://elsewhere.example.edu").open()
        assert first.errors == reloaded.errors == []

    awaited(visit())


@pytest.mark.slow
def test_an_idle_tab_is_packed_and_a_closed_one_frees_its_memory_and_its_place(tmp_path):
    (tmp_path / "hasty.py").write_text(HASTY)
    port = free_port()
    url, command = f"http://127.0.0.1:{port}/", f"hasty serve --no-browser --port {port}"

    async def census_becomes(words):
        while (await fetch(f"{url}census")).body.decode() != words:
            await asyncio.sleep(0.5)

    async def visit():
        tab = await opened(url)
        await step(tab, 1000)
        await census_becomes("packed")
        await step(tab, 2000)

        tab._answer = lambda *frame: None  # as a hidden tab does
        tab.press("Run")
        assert await tab.until(lambda: "Paused" not in tab.headline, PATIENCE)
        await census_becomes("packed")
        assert "onverged" not in tab.headline

        assert (await fetch(url)).code == 503
        tab.close()
        await census_becomes("")
        assert (await fetch(url)).code == 200

    with serving([*command.split(), "--max-visitors", "1"], port, tmp_path / "log", cwd=tmp_path):
        awaited(asyncio.wait_for(visit(), PATIENCE))
    assert "Traceback" not in (tmp_path / "log").read_text()


@pytest.mark.parametrize(
    ("options", "site"),
    [
        ("", Site("127.0.0.1")),
        ("--room", Site("0.0.0.0")),
        ("--origin Stats.example.edu:8080", Site("127.0.0.1", ("stats.example.edu:8080",))),
    ],
)
def test_it_listens_on_loopback_unless_told_otherwise(run, monkeypatch, options, site):
    asked = []
    monkeypatch.setattr(
        "wl_explorer.app.server.serving.serve", lambda site, *rest: asked.append(site)
    )
    monkeypatch.setattr("wl_explorer.app.server.warm_up.start_if_needed", lambda: None)
    monkeypatch.setattr("gc.freeze", lambda: None)
    assert run(f"serve {options}")[0] == 0
    assert asked == [site]


def test_a_room_offers_its_real_network_first(monkeypatch):
    interfaces = {"lo": "127.0.0.1", "docker0": "172.17.0.1", "wlan0": "192.168.1.20"}
    interfaces |= {"eth0": "10.0.0.9", "eth1": "169.254.3.4"}
    entries = {
        k: [SimpleNamespace(family=socket.AF_INET, address=v)] for k, v in interfaces.items()
    }
    states = {name: SimpleNamespace(isup=name != "eth0") for name in interfaces}
    monkeypatch.setattr(psutil, "net_if_addrs", lambda: entries)
    monkeypatch.setattr(psutil, "net_if_stats", lambda: states)
    monkeypatch.setattr(socket, "gethostname", lambda: "Desk")
    site = Site(EVERYWHERE)
    names = "localhost", "127.0.0.1", "192.168.1.20", "172.17.0.1", "desk", "desk.local"
    assert site.origins(5006) == [f"{name}:5006" for name in names]
    assert "Write on the board:  http://192.168.1.20:5006/" in invitation(
        site.hosts(), 5006, 40, False
    )
    assert "no network" in invitation([], 5006, 40, False)[0]
    assert Site().origins(5006) == ["localhost:5006", "127.0.0.1:5006"]


@pytest.mark.parametrize("text", ["a.edu", "https://a.edu/wl/", "a.edu:443", "http://A.edu:80"])
def test_an_origin_may_be_pasted_from_the_address_bar(text):
    assert checked_origin(text) == "a.edu:80"


@pytest.mark.parametrize(
    ("options", "words"),
    [
        ("--max-visitors 0", "1 or more"),
        ("--address classroom", "IPv4"),
        ("--origin *", "address bar"),
        ("--origin a.edu:port", "address bar"),
        ("--password", "WL_EXPLORER_PASSWORD"),
    ],
)
def test_bad_options_are_refused(run, options, words):
    status, _, errors = run(f"serve {options}")
    assert (status, words in errors) == (2, True)


def test_an_empty_password_is_refused_rather_than_ignored(run, monkeypatch):
    monkeypatch.setenv("WL_EXPLORER_PASSWORD", " ")
    status, _, errors = run("serve")
    assert (status, "empty" in errors) == (2, True)


def test_frames_and_turns_shrink_only_in_a_crowd():
    crowd, views = Crowd(), [object() for _ in range(100)]
    crowd.join(views[0])
    alone = crowd.gap(), crowd.turn()
    for view in views:
        crowd.join(view)
    assert crowd.gap() > 5 * alone[0]
    assert crowd.turn() < alone[1] / 5
    for view in views[1:]:
        crowd.leave(view)
    assert (crowd.gap(), crowd.turn()) == alone


def test_frames_give_way_while_a_class_comes_in(monkeypatch):
    crowd, views, now = Crowd(), [object() for _ in range(60)], 1000.0
    monkeypatch.setattr("wl_explorer.live.crowd.time", SimpleNamespace(monotonic=lambda: now))
    for view in views:
        crowd.join(view)
    usual = crowd.gap()
    for _ in range(10):
        crowd.built_a_page(0.3)
        now += 0.5
    assert crowd.gap() > 2 * usual
    now += 60
    assert crowd.gap() == pytest.approx(usual, rel=0.01)
