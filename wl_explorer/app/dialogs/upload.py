"""The dialog that takes a user's files. Nothing on the page changes until they have been read."""

import logging
from collections.abc import Callable
from functools import partial
from html import escape
from typing import Any

import panel as pn

from wl_explorer.app.dialogs.column_choice import ColumnChoice
from wl_explorer.app.dialogs.uploads import Choices, Opened, open_files
from wl_explorer.app.seat import Seat
from wl_explorer.app.widgets import controls
from wl_explorer.app.widgets.base import Select, Text, Ticks, box
from wl_explorer.app.widgets.file_picker import FilePicker
from wl_explorer.core.errors import InputError
from wl_explorer.families.registry import FAMILIES
from wl_explorer.plots.board import trouble_box
from wl_explorer.readers.graphs.layout import WhichColumns
from wl_explorer.readers.graphs.network import SeveralRelations
from wl_explorer.readers.graphs.preview import first_rows
from wl_explorer.readers.source import LARGEST_FILE, Upload

_KINDS = {family.subject[0].upper() + family.subject[1:]: key for key, family in FAMILIES.items()}
_UNCHOSEN = "Decide for me"
_log = logging.getLogger(__name__)


class UploadDialog:
    """``use`` gets what was read, or the name of an example to go back to."""

    def __init__(self, use: Callable[[Opened | str], Any], seat: Seat) -> None:
        self._use, self._seat, self._attempt = use, seat, 0
        self._files: dict[str, Upload] = {}
        self._opened: Opened | None = None
        self._kind = Select(label="Read it as", options=_KINDS)
        self._help, self._message = Text(), Text()
        self._data = FilePicker("Choose a file", partial(self._receive, "data"))
        self._nodes = FilePicker("Add a table of nodes", partial(self._receive, "nodes"))
        self._no_nodes = controls.button("Remove the table", partial(self._drop, "nodes"))
        self._missing = FilePicker("Add a list of unseen pairs", partial(self._receive, "missing"))
        self._no_missing = controls.button("Remove the list", partial(self._drop, "missing"))
        self._directed = Ticks(options=["Directed: keep the ties' directions"])
        self._relation = Select(label="Relation: the ties to use", options=[_UNCHOSEN])
        self._columns = ColumnChoice(self._forget_relation)
        self._previewed: Upload | None = None
        self._noise = Ticks(options=["It is clean: add noise to it"])
        self._accept = controls.button("Use these data", self._confirm, True)
        back = controls.button("Use the built-in example", lambda: use(self._kind.value))
        self.layout = box(
            "dialog",
            self._kind,
            self._help,
            box(
                "buttons", self._data, self._nodes, self._no_nodes, self._missing, self._no_missing
            ),
            self._directed,
            self._columns.layout,
            self._relation,
            self._noise,
            self._message,
            box("buttons", self._accept, back),
        )
        for widget in self._kind, self._relation, self._noise, self._directed:
            widget.param.watch(self._changed, "value")

    def begin(self, example: str) -> None:
        """Start afresh, for this example."""
        self._kind.value = example
        self._changed()

    def clear(self) -> None:
        """Let go of the files."""
        self._files, self._opened, self._previewed = {}, None, None
        self._attempt += 1

    def _receive(self, name: str, upload: Upload | str) -> None:
        if isinstance(upload, str):
            self._files.pop(name, None)
            self._changed(refusal=f"{upload} is larger than the limit of {LARGEST_FILE >> 20} MB.")
            return
        self._files[name] = upload
        if name == "data":
            self._forget_relation()
        else:
            self._changed()

    def _forget_relation(self) -> None:
        """Other data, or other columns, offer other relations."""
        self._relation.param.update(options=[_UNCHOSEN], value=_UNCHOSEN)
        self._changed()

    def _drop(self, name: str) -> None:
        self._files.pop(name, None)
        self._changed()

    def _changed(self, *events: Any, refusal: str = "") -> None:
        family, self._opened = FAMILIES[self._kind.value], None
        asks = family.upload_options
        self._attempt += 1
        limit = f" Files may have up to {LARGEST_FILE >> 20} MB. A saved run opens here too."
        with pn.io.hold():
            self._help.object = f"<p>{family.upload_help}{limit}</p>"
            self._nodes.visible, self._noise.visible = "nodes" in asks, "add_noise" in asks
            self._no_nodes.visible = "nodes" in asks and "nodes" in self._files
            self._missing.visible, self._directed.visible = "missing" in asks, "directed" in asks
            self._no_missing.visible = "missing" in asks and "missing" in self._files
            self._relation.visible = "relation" in asks and len(self._relation.options) > 1
            self._relation.visible &= "data" in self._files
            if (
                "columns" not in asks
                or self._files.get("data") is not self._previewed
                or not self._files
            ):
                self._previewed = None
                self._columns.show([])
            self._accept.disabled = True
            waiting = "<p>Now choose the network's own file.</p>" if self._files else ""
            self._message.object = "<p>Reading…</p>" if "data" in self._files else waiting
            self._message.object = trouble_box(refusal) or self._message.object
        if "data" in self._files and not refusal:
            pn.state.execute(self._read)

    async def _read(self) -> None:
        if "data" not in self._files:
            return
        attempt, relation, data = self._attempt, self._relation.value, self._files["data"]
        choices = Choices(
            self._kind.value,
            data,
            self._files.get("nodes"),
            None if relation == _UNCHOSEN else relation,
            bool(self._noise.value),
            self._columns.columns,
            bool(self._directed.value),
            self._files.get("missing"),
        )
        if choices.columns and len(choices.columns) < 2:
            self._message.object = "<p>Tick the column, or the columns, that the ties run to.</p>"
            return
        opened, relations, rows = None, list[str](), None
        try:
            if "columns" in FAMILIES[choices.kind].upload_options and data is not self._previewed:
                rows = await self._seat.in_pool(first_rows, data)
            opened = await self._seat.in_pool(open_files, choices)
            message, relations = _account(opened), [*opened.relations]
        except WhichColumns as error:
            message = trouble_box(f"{error.doubt} Choose the columns above.")
        except SeveralRelations as error:
            relations = error.relations
            message = trouble_box(f"{choices.data.name} holds several relations. Choose one above.")
        except InputError as error:
            message = trouble_box(str(error))
        except Exception as error:
            _log.error("An upload could not be read", exc_info=error)
            message = trouble_box(f"{choices.data.name} could not be read: {error!r:.200}")
        if attempt == self._attempt:
            self._opened, self._accept.disabled, self._message.object = opened, not opened, message
            if rows is not None:
                self._previewed = data
                self._columns.show(rows)
            if relations:
                self._relation.param.update(options=[_UNCHOSEN, *relations], visible=True)

    def _confirm(self) -> None:
        if opened := self._opened:
            self._use(opened)


def _account(opened: Opened) -> str:
    notes = "".join(f"<p>{escape(notice)}</p>" for notice in opened.notices)
    return (
        f'<div class="trouble well" role=note><p><b>{escape(opened.headline)}</b></p>{notes}</div>'
    )
