"""Matrix Market files."""

import io
import re
from typing import Any

from wl_explorer.core.compiled.workspace import Array
from wl_explorer.core.errors import InputError
from wl_explorer.readers.source import guarded, quoted
from wl_explorer.readers.tables.table import USUAL_LIMIT, Limit, check_length
from wl_explorer.readers.text import Text

_BANNER = re.compile(r"(?i)\s*%+ ?MatrixMarket(.*)")  # some collections write a single %
_NUMBERS = re.compile(r"(?i)(\s*[+-]?(\d+\.?\d*(e[+-]?\d+)?|\.\d+|nan)(?!\S))+\s*", re.ASCII)


def is_matrix_market(text: Text) -> bool:
    return bool(_BANNER.match(text.body))


def read_matrix_market(text: Text) -> Array:
    """The whole matrix, as a dense array."""
    matrix = read_as_stored(text, USUAL_LIMIT)
    if matrix.shape[0] * matrix.shape[1] > USUAL_LIMIT.cells:
        raise _too_large(text, USUAL_LIMIT, *matrix.shape)
    return matrix.toarray() if hasattr(matrix, "toarray") else matrix


def read_as_stored(text: Text, limit: Limit) -> Any:
    """Sparse or dense. SciPy's parser can crash on a stray character, so it is shown none."""
    from scipy.io import mminfo, mmread

    check_length(text, limit)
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
        if max(rows, columns, entries) > limit.cells:
            raise _too_large(text, limit, rows, columns)
        if field == "complex" or not rows * columns:
            raise InputError(f"{text.name} holds no real numbers.")
        return mmread(io.BytesIO(content))


def _too_large(text: Text, limit: Limit, rows: int, columns: int) -> InputError:
    return limit.passed(f"{text.name}, with {rows:,} rows and {columns:,} columns,")
