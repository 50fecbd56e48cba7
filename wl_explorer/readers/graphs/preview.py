"""The top of a file's table, for a user to choose columns from."""

from contextlib import suppress

from wl_explorer.core.errors import InputError
from wl_explorer.readers.graphs.formats import TEXT_FORMATS
from wl_explorer.readers.graphs.header import from_conventional_header
from wl_explorer.readers.graphs.network_table import (
    NODE_SHEETS,
    without_title,
)
from wl_explorer.readers.graphs.refused import refuse_other_formats
from wl_explorer.readers.source import Upload, load
from wl_explorer.readers.tables.cells import header_key
from wl_explorer.readers.tables.table import NETWORK_LIMIT, split_text
from wl_explorer.readers.tables.workbook import is_workbook, read_sheets
from wl_explorer.readers.text import decode
from wl_explorer.readers.workspaces.objects import is_workspace, read_objects


def first_rows(file: Upload, count: int = 5) -> list[list[str]]:
    """Empty for a format that is not a table, or a file that cannot be read."""
    with suppress(InputError):
        file = load(file)
        if is_workbook(file):
            tables = [
                sheet for sheet in read_sheets(file) if header_key(sheet.sheet) not in NODE_SHEETS
            ]
        elif is_workspace(file):
            tables = [each.table() for each in read_objects(file) if each.kind == "frame"]
        else:
            text = decode(file)
            refuse_other_formats(text)
            other = any(fits(text) for fits, _ in TEXT_FORMATS)
            tables = [] if other else [split_text(text, limit=NETWORK_LIMIT)]
        for table in tables:
            lines = (from_conventional_header(table) or without_title(table)).lines
            return [line.cells for line in lines[:count]]
    return []
