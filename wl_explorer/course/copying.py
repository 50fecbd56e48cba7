"""Copy the course to a working folder, and leave alone whatever is there."""

import os
from pathlib import Path

from wl_explorer.core.errors import InputError

FIRST = "1_why_z_is_a_problem.ipynb"
_FOR_AUTHORS = Path("refresh.py")


def originals() -> Path:
    """The notebooks in the wheel or, for an editable install, in the clone."""
    here = Path(__file__).resolve().parent
    for folder in here / "notebooks", here.parents[1] / "notebooks":
        if (folder / FIRST).is_file():
            return folder
    raise InputError("This installation has no notebooks. Install the project again.")


def copy_missing(folder: Path) -> tuple[list[Path], list[Path]]:
    """Copy each file that ``folder`` lacks. Return those copied, and those left as they were."""
    source, copied, kept = originals(), list[Path](), list[Path]()
    try:
        if source in folder.resolve().parents:
            raise InputError(f"{folder} is inside the course's originals. Name another folder.")
        for name in _files(source):
            (folder / name).parent.mkdir(parents=True, exist_ok=True)
            (copied if _create(folder / name, (source / name).read_bytes()) else kept).append(name)
    except OSError as error:
        reason = "a file is in the way" if isinstance(error, FileExistsError) else error.strerror
        raise InputError(
            f"Cannot copy the notebooks to {folder}: {reason}. Name another folder."
        ) from error
    return copied, kept


def _files(source: Path) -> list[Path]:
    names = (path.relative_to(source) for path in sorted(source.rglob("*")))
    return [
        name
        for name in names
        if name.suffix in (".ipynb", ".md", ".py")
        and name != _FOR_AUTHORS
        and not any(part.startswith(".") for part in name.parts)
    ]


def _create(path: Path, content: bytes) -> bool:
    if os.path.lexists(path):
        return False
    file = path.open("xb")
    try:
        with file:
            file.write(content)
    except BaseException:
        path.unlink()  # or the next run would take half a file for a student's work
        raise
    return True
