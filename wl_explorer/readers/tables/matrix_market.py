"""Matrix Market files."""

import io
import re

from wl_explorer.core.compiled.workspace import Array
from wl_explorer.core.errors import InputError
from wl_explorer.readers.source import guarded, quoted
from wl_explorer.readers.tables.table import MOST_CELLS, check_length, too_many_cells
from wl_explorer.readers.text import Text

_BANNER = re.compile(r"(?i)\s*%+ ?MatrixMarket(.*)")  # some collections write a single %
_NUMBERS = re.compile(r"(?i)(\s*[+-]?(\d+\.?\d*(e[+-]?\d+)?|\.\d+|nan)(?!\S))+\s*", re.ASCII)


def is_matrix_market(text: Text) -> bool:
    return bool(_BANNER.match(text.body))


def read_matrix_market(text: Text) -> Array:
    """The whole matrix. SciPy's parser can crash on a stray character, so it is shown none."""
    from scipy.io import mminfo, mmread

    check_length(text)
    banner = _BANNER.match(text.body)
    assert banner
    lines = [f"%%MatrixMarket {banner[1].lower().strip()}"]
    for k, line in enumerate(text.body.split("\n"), 1):
        if line.strip() and not line.lstrip().startswith("%"):
            if len(line) > 200 or not _NUMBERS.fullmatch(line):
                raise InputError(f"{text.name}, line {k}: {quoted(line)} is not a row of numbers.")
            lines.append(line.strip())
    content = "\n".join([*lines, ""]).encode()
    with guarded(text.name, "Check the sizes on its first line of numbers against the rest."):
        rows, columns, entries, _, field, _ = mminfo(io.BytesIO(content))
        if max(rows * columns, rows, columns, entries) > MOST_CELLS:
            raise too_many_cells(f"{text.name}, with {rows:,} rows and {columns:,} columns,")
        if field == "complex" or not rows * columns:
            raise InputError(f"{text.name} holds no real numbers.")
        matrix = mmread(io.BytesIO(content))
        return matrix.toarray() if hasattr(matrix, "toarray") else matrix
