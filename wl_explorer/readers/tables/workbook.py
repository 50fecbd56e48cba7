"""The sheets of an xlsx workbook, as tables."""

import io
import zipfile
from contextlib import closing

from wl_explorer.core.errors import InputError
from wl_explorer.readers.source import Upload, guarded, quoted
from wl_explorer.readers.tables.cells import as_cell
from wl_explorer.readers.tables.table import USUAL_LIMIT, Table, make_table

LARGEST_UNPACKED = 50 * 2**20


def is_workbook(file: Upload) -> bool:
    return file.content.startswith(b"PK\x03\x04")


def read_sheets(file: Upload) -> list[Table]:
    """Every sheet that is not empty, the visible first. A formula counts as its saved value."""
    import openpyxl

    tables, cells = [], 0
    with guarded(file.name, "Save it again as .xlsx or CSV."):
        _check_archive(file)
        content = io.BytesIO(file.content)
        with closing(openpyxl.load_workbook(content, read_only=True, data_only=True)) as book:
            for sheet in sorted(book.worksheets, key=lambda each: each.sheet_state != "visible"):
                sheet.reset_dimensions()  # some programs declare the wrong size
                rows = []
                for number, values in enumerate(sheet.iter_rows(values_only=True), 1):
                    cells += len(values) or 1
                    if cells > USUAL_LIMIT.cells:
                        raise USUAL_LIMIT.passed(file.name)
                    if values:
                        rows.append((number, [as_cell(value) for value in values]))
                table = make_table(f"{file.name}, sheet {quoted(sheet.title)}", rows)
                # A workbook stores its numbers with points, whatever it shows.
                decimal = "" if table.decimal == "," else table.decimal
                hidden = sheet.sheet_state != "visible"
                if table.lines:
                    tables.append(table._replace(sheet=sheet.title, decimal=decimal, hidden=hidden))
    if not tables:
        raise InputError(f"{file.name} is empty.")
    return tables


def _check_archive(file: Upload) -> None:
    with zipfile.ZipFile(io.BytesIO(file.content)) as archive:
        parts = archive.infolist()
    if not any(part.filename.startswith("xl/") for part in parts):
        raise InputError(
            f"{file.name} is an archive, but not an xlsx workbook. Unpack it, or save the data as "
            ".xlsx, .npy or CSV."
        )
    if sum(part.file_size for part in parts) > LARGEST_UNPACKED:
        raise InputError(
            f"{file.name} unpacks to more than the limit of {LARGEST_UNPACKED >> 20} MB. Save the "
            "one sheet that you need."
        )
