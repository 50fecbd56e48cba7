"""Writing a file so that no failure, and no mistake in a path, loses what was there."""

import os
import secrets
from collections.abc import Iterable
from pathlib import Path

from wl_explorer.core.errors import InputError


def write_atomically(path: Path, content: bytes) -> None:
    """The path holds its old content or all of the new, whenever the process stops."""
    target = Path(os.path.realpath(path))  # through a link, not over it
    temporary = target.parent / f".wl-{secrets.token_hex(8)}.part"
    try:
        if target.exists() and not target.is_file():
            raise InputError(f"Cannot write {path}: it is not a plain file.")
        try:
            with temporary.open("xb") as file:
                file.write(content)
                file.flush()
                os.fsync(file.fileno())
            temporary.replace(target)
        finally:
            temporary.unlink(missing_ok=True)
    except OSError as error:
        raise InputError(f"Cannot write {path}: {error.strerror}.") from None


def check_destinations(outputs: Iterable[Path], inputs: Iterable[Path]) -> None:
    """Find out now, and not after the work, that a file cannot or must not be written."""
    taken = [os.path.realpath(path) for path in inputs]
    for path in outputs:
        if os.path.isdir(path) or not os.path.isdir(path.parent):
            raise InputError(f"Cannot write {path}: it must be a file in a folder that exists.")
        if not all(os.access(p, os.W_OK) for p in (path.parent, path) if os.path.exists(p)):
            raise InputError(f"Cannot write {path}: permission denied.")
        if os.path.realpath(path) in taken:
            raise InputError(f"{path} is named twice, and writing it would lose the other use.")
        taken.append(os.path.realpath(path))
