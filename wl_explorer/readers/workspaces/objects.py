"""The named objects in a file from R or MATLAB.

The libraries that parse these files believe the sizes that a file declares, and a damaged one can
crash them. So each runs as a script in a process of its own, with limits, and answers in JSON:
a list of objects, each with a ``name``, a ``kind`` and that kind's fields.

| Kind | Fields |
|---|---|
| matrix | ``rows``, a list of lists, and any ``row_names`` and ``column_names`` |
| sparse | ``shape``; ``i``, ``j`` and ``x`` for each entry; names as for a matrix |
| frame | ``columns``, by name, and any ``row_names`` |
| graph | ``nodes`` and ``edges`` as columns by name; ``size``, ``ends`` from 0, ``directed`` |
| refused | ``cause``, which follows the object's name in a sentence |
"""

import json
import re
import struct
import subprocess
import sys
import time
import zlib
from contextlib import suppress
from pathlib import Path
from tempfile import TemporaryFile
from typing import Any, NamedTuple

import numpy as np
import psutil

from wl_explorer.core.compiled.workspace import Array
from wl_explorer.core.errors import InputError
from wl_explorer.readers.source import LARGEST_FILE, Upload, guarded, quoted
from wl_explorer.readers.tables.arrays import array_table
from wl_explorer.readers.tables.cells import as_cell
from wl_explorer.readers.tables.table import USUAL_LIMIT, Limit, Table

_R = re.compile(rb"(RD[ABX][23]\r?\n)?(X\n\0\0\0[\2\3]|B\n[\2\3]\0\0\0|A\r?\n[23]\r?\n\d{6}\r?\n)")
_MATLAB = re.compile(rb"(?s)MATLAB \d|.{124}(\0\x01IM|\x01\0MI)")
_MOST_SECONDS, _MOST_MEMORY = 60, 2**30
_COMPRESSED = 15  # the type of an element in a .mat file


class Saved(NamedTuple):
    """One object. ``place`` names it in a message."""

    place: str
    name: str
    kind: str
    fields: dict[str, Any]
    limit: Limit

    def array(self) -> Array:
        """A matrix's or a frame's values, without names."""
        fields = self.fields
        if self.kind == "refused":
            raise InputError(f"{self.place} {fields['cause']}.")
        if self.kind == "frame":
            return np.array([*fields["columns"].values()], object).T
        if self.kind == "matrix":
            numeric = not any(str in map(type, row) for row in fields["rows"])
            return np.array(fields["rows"], float if numeric else object)
        if fields["shape"][0] * fields["shape"][1] > self.limit.cells:
            raise self.limit.passed(self.place)
        values = np.zeros(fields["shape"])
        values[fields["i"], fields["j"]] = np.array(fields["x"], float)
        return values

    def table(self) -> Table:
        """The same, with the names of its rows and columns."""
        values = self.array()
        header = [
            *map(as_cell, self.fields.get("columns") or self.fields.get("column_names") or ())
        ]
        if side := self.fields.get("row_names"):
            values = np.column_stack([np.array(side, object), values])
            header = header and ["", *header]
        return array_table(self.place, values, header, self.limit)._replace(sheet=self.name)


def is_workspace(file: Upload) -> bool:
    return bool(_R.match(file.content) or _MATLAB.match(file.content))


def read_objects(file: Upload, limit: Limit = USUAL_LIMIT) -> list[Saved]:
    """Every matrix, data frame and network in the file. Nothing in it is evaluated."""
    if _R.match(file.content):
        script, fix = "from_r.py", "In R, save the one object that you need with saveRDS."
    else:
        script, fix = "from_matlab.py", "In MATLAB, save the one matrix that you need with -v7."
        _check_matlab(file, fix)
    with guarded(file.name, fix):
        found = json.loads(_run(script, file, fix, limit))
    if not found:
        raise InputError(f"{file.name} holds no matrix, data frame or network. {fix}")
    return [
        Saved(place, name, each.pop("kind"), each, limit)
        for each in found
        for name in [each.pop("name")]
        for place in [file.name + f", object {quoted(name)}" * bool(name)]
    ]


def _run(script: str, file: Upload, fix: str, limit: Limit) -> bytes:
    """The script's output, which is empty if it failed."""
    command = [sys.executable, "-P", str(Path(__file__).with_name(script)), str(limit.cells)]
    with TemporaryFile() as given, TemporaryFile() as answer:
        given.write(file.content)
        given.seek(0)
        child = subprocess.Popen(command, stdin=given, stdout=answer, stderr=subprocess.DEVNULL)
        family, deadline = [psutil.Process(child.pid)], time.monotonic() + _MOST_SECONDS
        try:
            while child.poll() is None:
                with suppress(psutil.Error):
                    family[1:] = family[0].children()  # on Windows, python.exe starts another
                    memory = sum(each.memory_info().rss for each in family)
                    if memory > _MOST_MEMORY or time.monotonic() > deadline:
                        raise InputError(
                            f"{file.name} is damaged, or holds too much to read. {fix}"
                        )
                time.sleep(0.02)
        finally:
            for each in family:
                with suppress(psutil.Error):
                    each.kill()
            child.wait()
        answer.seek(0)
        return answer.read()


def _check_matlab(file: Upload, fix: str) -> None:
    """A .mat file packs each variable apart, so the limit on size is applied to their sum."""
    content, start, size = memoryview(file.content), 128, 0
    if file.content.startswith(b"MATLAB 7.3"):
        raise InputError(f"{file.name} is in MATLAB's format 7.3, which is not read. {fix}")
    order = "<" if content[126:128] == b"IM" else ">"
    while start + 8 <= len(content):
        kind, length = struct.unpack_from(f"{order}II", content, start)
        element, start = content[start + 8 : start + 8 + length], start + 8 + length
        with guarded(file.name, fix):
            packed = kind == _COMPRESSED
            size += len(zlib.decompressobj().decompress(element, LARGEST_FILE + 1)) if packed else 0
        if size > LARGEST_FILE:
            raise InputError(
                f"{file.name} unpacks to more than the limit of {LARGEST_FILE >> 20} MB. {fix}"
            )
