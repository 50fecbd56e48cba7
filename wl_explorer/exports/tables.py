"""Tables as CSV that a spreadsheet opens as it should, and arrays as CSV or PNG."""

import io
from typing import Any

import numpy as np
import pandas as pd

from wl_explorer.core.compiled.workspace import Array
from wl_explorer.methods.common.result import Result
from wl_explorer.studies.goodness import goodness_of_fit

_STARTS_A_FORMULA = ("=", "+", "-", "@", "\t", "\r", "＝", "＋", "－", "＠")


def to_csv(table: pd.DataFrame) -> bytes:
    """UTF-8 with the mark that Excel needs. An apostrophe keeps text from running as a formula."""
    safe = table.apply(lambda c: c if pd.api.types.is_numeric_dtype(c) else c.map(_as_text))
    return safe.rename(columns=_as_text).to_csv(index=False).encode("utf-8-sig")


def _as_text(cell: Any) -> Any:
    risky = isinstance(cell, str) and cell.lstrip(" ").startswith(_STARTS_A_FORMULA)
    return f"'{cell}" if risky else cell


def draws(result: Result) -> bytes:
    """A row for each draw."""
    several = result.draws.index.nlevels > 1
    return to_csv(result.draws.reset_index() if several else result.draws.reset_index(names="draw"))


def summary(result: Result) -> bytes:
    """A row for each parameter. The verdict is on every row, so that no copy loses it."""
    table = result.summary().reindex(result.problem.reported_names).reset_index()
    verdict = {"converged": result.converged, "warnings": " ".join(result.warnings)}
    return to_csv(table.assign(method=result.method, seed=result.seed, **verdict))


def goodness(result: Result) -> bytes:
    """A row for each degree, number of shared partners and distance."""
    return to_csv(goodness_of_fit(result).reset_index())


def as_file(name: str, content: pd.DataFrame | Array) -> bytes:
    """A family's table, or its array: as shades or colours from 0 to 255, or as plain numbers."""
    if isinstance(content, pd.DataFrame):
        return to_csv(content)
    file = io.BytesIO()
    if name.endswith(".png"):
        from PIL import Image

        Image.fromarray(np.round(content).astype(np.uint8)).save(file, "PNG")
    else:
        np.savetxt(file, content, "%.6g", ",")
    return file.getvalue()
