"""The one place where a path, an upload or an open file becomes bytes."""

import bz2
import gzip
import io
import lzma
import os
import re
import warnings
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from pathlib import Path
from typing import Any, NamedTuple

from wl_explorer.core.errors import InputError

LARGEST_FILE = 20 * 2**20
_PACKINGS: dict[bytes, Any] = {rb"\x1f\x8b": gzip, rb"BZh\d1AY": bz2, rb"\xfd7zXZ": lzma}


class Upload(NamedTuple):
    """A file's bytes. A name that comes from the page is untrusted text."""

    name: str
    content: bytes


def is_file(source: Any) -> bool:
    """Whether ``load`` takes this, as opposed to data that are already in memory."""
    return isinstance(source, str | os.PathLike | Upload) or callable(getattr(source, "read", None))


def load(source: Any) -> Upload:
    """The file's bytes, unpacked, under a name that is fit for a message."""
    if isinstance(source, Upload):
        name, content = _plain(source.name), source.content
    elif isinstance(source, str | os.PathLike):
        name = _printable(os.fsdecode(source))
        content = _read_path(name, os.fsdecode(source))
    else:
        name = _plain(getattr(source, "name", None))
        with guarded(name, "Open it in binary mode, or give its path."):
            content = source.read(LARGEST_FILE + 1)
            if not content and source.seekable():  # just written, or read once already
                source.seek(0)
                content = source.read(LARGEST_FILE + 1)
    if isinstance(content, str):
        content = content.encode(errors="replace")
    _check_size(name, content, "is larger than")
    for _ in range(2):  # a server may have packed a packed file again
        content = _unpacked(name, content)
    return Upload(name, bytes(content))


@contextmanager
def guarded(name: str, fix: str) -> Iterator[None]:
    """Decoders raise and warn in many ways on damaged bytes, and none of it helps a user."""
    try:
        with warnings.catch_warnings(action="ignore"):
            yield
    except InputError:
        raise
    except Exception as error:
        raise InputError(f"{name} cannot be read: it may be damaged or cut short. {fix}") from error


def quoted(text: object) -> str:
    """A piece of the input, short enough for a message."""
    text = str(text)
    return repr(text if len(text) <= 40 else text[:39] + "…")


def listed(names: Sequence[object], most: int = 8) -> str:
    """The first few names, quoted."""
    rest = f" and {len(names) - most} more" if len(names) > most else ""
    return ", ".join(map(quoted, names[:most])) + rest


def _unpacked(name: str, content: bytes) -> bytes:
    for signature, library in _PACKINGS.items():
        if re.match(signature, content):
            with guarded(name, "Download it again."), library.open(io.BytesIO(content)) as file:
                content = file.read(LARGEST_FILE + 1)
            _check_size(name, content, "unpacks to more than")
            break
    return content


def _check_size(name: str, content: bytes, exceeds: str) -> None:
    if not content:
        raise InputError(f"{name} is empty.")
    if len(content) > LARGEST_FILE:
        raise InputError(
            f"{name} {exceeds} the limit of {LARGEST_FILE >> 20} MB. Save a smaller copy."
        )


def _read_path(name: str, path: str) -> bytes:
    try:
        with Path(os.path.expanduser(path)).open("rb") as file:
            return file.read(LARGEST_FILE + 1)
    except (OSError, ValueError) as error:
        if "://" in path:
            raise InputError(f"{name} is a web address. Download the file first.") from None
        cause = getattr(error, "strerror", None) or "not a valid path"
        raise InputError(f"Cannot read {name}: {cause}. Check the path.") from None


def _plain(name: object) -> str:
    last = re.split(r"[/\\]", name)[-1] if isinstance(name, str) else ""
    return _printable(re.sub(r"[<>`]", "_", last)[-80:]) if last.strip() else "The file"


def _printable(name: str) -> str:
    return "".join(char if char.isprintable() else "?" for char in name[-300:]) or "''"
