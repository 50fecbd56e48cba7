"""A script: a .mat file on standard input becomes the JSON that objects.py describes."""

import io
import json
import sys
from collections.abc import Iterator
from typing import Any

import numpy as np
from scipy import sparse
from scipy.io import loadmat


def objects(name: str, value: Any, most_cells: int) -> Iterator[dict[str, Any]]:
    """The matrices in a variable, which may be a struct, a cell array or a stack of them."""
    if isinstance(value, dict):
        for key, inner in value.items():
            if not key.startswith("__"):
                yield from objects(f"{name}.{key}" if name else key, inner, most_cells)
    elif sparse.issparse(value):
        entries = value.tocoo()
        lists = {"i": entries.row, "j": entries.col, "x": entries.data.real}
        found = {key: array.tolist() for key, array in lists.items()}
        yield {"name": name, "kind": "sparse", "shape": [*map(int, value.shape)], **found}
    elif isinstance(value, list) or (np.ndim(value) == 1 and value.dtype == object):
        for k, inner in enumerate(value, 1):
            yield from objects(f"{name}{{{k}}}", inner, most_cells)
    elif np.size(value) > most_cells:
        yield {"name": name, "kind": "refused", "cause": f"has over {most_cells:,} cells"}
    elif np.ndim(value) == 3:
        for k in range(value.shape[2]):
            yield from objects(f"{name}(:,:,{k + 1})", value[:, :, k], most_cells)
    elif np.ndim(value) == 2 and value.size:
        rows = value.tolist()
        if all(isinstance(cell, str | int | float) for row in rows for cell in row):
            yield {"name": name, "kind": "matrix", "rows": rows}


if __name__ == "__main__":
    variables = loadmat(io.BytesIO(sys.stdin.buffer.read()), simplify_cells=True)
    print(json.dumps([*objects("", variables, int(sys.argv[1]))]))
