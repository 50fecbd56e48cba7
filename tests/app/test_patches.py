"""What we assume of Panel's and numba's private parts. docs/architecture.md lists them."""

import asyncio
import copy
import inspect
import pickle
from types import SimpleNamespace

import numba
import panel as pn
import pytest
from bokeh.document import Document
from bokeh.models import ImportedStyleSheet
from browsing import awaited
from panel.io import document, resources
from panel.io.notebook import load_notebook

import wl_explorer as wl
from wl_explorer.app import notebook
from wl_explorer.app.page import Shell
from wl_explorer.app.server.delivery import mend_delivery
from wl_explorer.core.compiled import jit
from wl_explorer.methods.wang_landau.loop import iterate


class Connection:
    """It is its own socket, and its writes end when the test says so."""

    def __init__(self):
        self._socket, self.protocol = self, SimpleNamespace(create=lambda kind, events: events)
        self.sent, self.written = [], asyncio.Future()

    def write(self, msg):
        self.sent += msg
        return [self.written]


@pytest.mark.skipif(not hasattr(document, "_WRITE_MSGS"), reason="this Panel needs no mend")
def test_a_message_that_is_queued_as_a_write_ends_is_sent_only_with_the_mend(monkeypatch):
    async def send_two():
        page, connection = Document(), Connection()
        document.schedule_write_events(page, [connection], ["first"])
        await asyncio.sleep(0)
        connection.written.set_result(None)
        document.schedule_write_events(page, [connection], ["last"])
        await asyncio.sleep(0.05)
        return connection.sent

    monkeypatch.setitem(document.extra_socket_handlers, Connection, Connection.write)
    monkeypatch.setattr(document, "_dispatch_msgs", inspect.unwrap(document._dispatch_msgs))
    assert awaited(send_two()) == ["first"]
    mend_delivery.__wrapped__()
    assert awaited(send_two()) == ["first", "last"]


def test_panel_collects_garbage_through_the_name_that_the_janitor_replaces():
    assert "schedule_task('gc.collect', _garbage_collect" in inspect.getsource(
        document._destroy_document
    )


@pytest.mark.parametrize(
    "query", [{}, {"example": "network", "view": "compare"}, {"view": "study"}]
)
def test_no_widget_links_to_a_style_sheet(query):
    shell = Shell(query)
    shell._show("Your own data", shell._uploads.layout)
    root = shell.page.get_root()
    shell.visit.close()
    assert list(root.select({"type": ImportedStyleSheet})) == []
    assert list(pn.widgets.Button().get_root().select({"type": ImportedStyleSheet}))


def test_panel_still_sends_its_scripts_twice_and_starts_them_late(monkeypatch):
    sent = []
    monkeypatch.setattr("IPython.display.publish_display_data", lambda data: sent.append(data))
    monkeypatch.setattr("bokeh.io.state.State.output_notebook", lambda state: None)
    monkeypatch.setattr(resources, "RESOURCE_MODE", resources.RESOURCE_MODE)
    load_notebook(inline=True)
    scripts = max(sent, key=lambda data: len(str(data)))
    assert scripts[notebook._SCRIPT] == scripts[notebook._COPY]
    assert scripts[notebook._SCRIPT].count(notebook._DELAYED_START) == 1


def test_panel_delays_a_widgets_changes_by_the_time_that_the_slider_shortens():
    assert "self._debounce" in inspect.getsource(pn.reactive.Syncable._server_change)


def test_numba_reads_no_index_of_another_version(tmp_path):
    wl.fit(wl.Ising(rows=4, cols=4), max_iterations=10)
    index = copy.copy(jit._index(iterate))
    assert index._load_index()
    index._index_path = tmp_path / "old.nbi"
    index._index_path.write_bytes(pickle.dumps(numba.__version__) + b"cmoved_away\nname\n.")
    assert index._load_index() == {}
