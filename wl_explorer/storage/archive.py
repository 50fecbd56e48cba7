"""The container of a saved run: a zip of one JSON document and some .npy arrays. No pickle."""

import io
import json
import math
import zipfile
from typing import Any

import numpy as np

from wl_explorer.core.compiled.workspace import Array
from wl_explorer.core.errors import InputError

FORMAT = "wl-explorer run"
VERSION = 2
LARGEST_RUN = 128 * 2**20  # bytes, packed or unpacked
_DOCUMENT = "run.json"


def pack(document: dict[str, Any], arrays: dict[str, Array]) -> bytes:
    """The file's bytes."""
    text = json.dumps({"format": FORMAT, "version": VERSION} | document, allow_nan=False, indent=1)
    packed = io.BytesIO()
    with zipfile.ZipFile(packed, "w", zipfile.ZIP_DEFLATED, compresslevel=3) as archive:
        archive.writestr(_DOCUMENT, text)
        for name, array in arrays.items():
            with archive.open(f"{name}.npy", "w") as member:
                np.lib.format.write_array(member, np.ascontiguousarray(array), (1, 0), False)
    return packed.getvalue()


def looks_like_a_run(start: bytes) -> bool:
    """Whether a file begins as a saved run does, however damaged the rest."""
    return start.startswith(b"PK\3\4") and start[30:].startswith(_DOCUMENT.encode())


def unpack(content: bytes, name: str) -> tuple[dict[str, Any], dict[str, Array]]:
    """The document and the arrays. A zip's checksums catch damage to either."""
    try:
        with zipfile.ZipFile(io.BytesIO(content)) as archive:
            if sum(member.file_size for member in archive.infolist()) > LARGEST_RUN:
                raise InputError(f"{name} unpacks to over the limit of {LARGEST_RUN >> 20} MB.")
            document = json.loads(archive.read(_DOCUMENT), parse_constant=_no_constant)
            if document["format"] != FORMAT:
                raise ValueError("it is of another format")
            if document["version"] > VERSION:
                raise InputError(
                    f"{name} is in format {document['version']}, from a newer wl-explorer. This "
                    f"one reads up to format {VERSION}: upgrade it to open the file."
                )
            members = [member for member in archive.namelist() if member.endswith(".npy")]
            return document, {member[:-4]: _array(archive.read(member)) for member in members}
    except InputError:
        raise
    except Exception as error:  # zipfile, zlib, json and NumPy each have several of their own
        if looks_like_a_run(content):
            raise damaged(name, error) from None
        raise InputError(f"{name} is not a run saved by wl-explorer.") from None


def damaged(name: str, cause: Exception) -> InputError:
    """The error for a file that was once a run."""
    detail = f"{cause} is missing" if isinstance(cause, KeyError) else str(cause).rstrip(".")
    return InputError(f"{name} is damaged, and cannot be opened: {detail:.160}.")


def _no_constant(name: str) -> None:
    raise ValueError(f"it holds {name}")


def _array(content: bytes) -> Array:
    """Unlike ``np.load``, this allocates nothing on a header's word."""
    file = io.BytesIO(content)
    np.lib.format.read_magic(file)
    shape, by_columns, dtype = np.lib.format.read_array_header_1_0(file)
    if dtype.kind not in "biuf" or by_columns:
        raise ValueError("an array is not of plain numbers")
    values = np.frombuffer(content, dtype, math.prod(shape), file.tell())
    return values.reshape(shape).astype(dtype.newbyteorder("="))
