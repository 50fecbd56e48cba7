"""Every file that a result can be written as, for Python, the command and the page."""

import os
from collections.abc import Callable, Iterable
from pathlib import Path
from typing import NamedTuple

from wl_explorer.core.errors import InputError
from wl_explorer.exports import tables
from wl_explorer.exports.script import RUN_FILE, as_python
from wl_explorer.families.family import Family, File
from wl_explorer.families.registry import CUSTOM, FAMILIES, family_of
from wl_explorer.methods.common.kept import KeptRun
from wl_explorer.methods.common.result import Result
from wl_explorer.storage import runs
from wl_explorer.storage.writing import check_destinations, write_atomically


class Export(NamedTuple):
    """One file."""

    label: str
    make: Callable[[Result], bytes]
    needs: str = ""  # one of _NEEDS

    def lack(self, result: Result) -> str | None:
        """What a result would need in order to give this file, if it cannot."""
        return self.needs if self.needs and not _NEEDS[self.needs](result) else None


_NEEDS: dict[str, Callable[[Result], bool]] = {
    "draws of θ": lambda result: len(result.draws) > 0,
    "an answer": lambda result: len(result.summary()) > 0,
    "unseen ties": lambda result: result.tie_probabilities is not None,
    "a single chain": lambda result: result.kept is not None,
}


def _report(result: Result) -> bytes:
    from wl_explorer.exports.report import report  # Bokeh takes a second to import

    return report(result)


def _from_kept(make: Callable[[KeptRun], bytes]) -> Callable[[Result], bytes]:
    return lambda result: make(result.kept)  # type: ignore[arg-type]


def _from_family(name: str, file: File) -> Export:
    def make(result: Result) -> bytes:
        return tables.as_file(name, file.make(result.problem, result.latent_average))

    return Export(file.label, make, file.needs)


def exports_for(family: Family) -> dict[str, Export]:
    """By name, the files that a result of this family may give."""
    found = {
        "report.html": Export("Report", _report),
        "summary.csv": Export("Summary", tables.summary),
        "draws.csv": Export("Draws", tables.draws, "draws of θ"),
    }
    if family.goodness:
        found["goodness_of_fit.csv"] = Export("Goodness of fit", tables.goodness, "an answer")
    found |= {name: _from_family(name, file) for name, file in family.files.items()}
    if family is not CUSTOM:
        script = _from_kept(lambda kept: as_python(kept).encode())
        found["repeat_run.py"] = Export("Python", script, "a single chain")
    return found | {
        RUN_FILE: Export("State, to resume", _from_kept(runs.to_bytes), "a single chain")
    }


def export(
    result: Result, folder: str | os.PathLike[str], only: str | Iterable[str] | None = None
) -> list[Path]:
    """Write a result as files: an HTML report, tables, pictures, a script and the saved run.

    Parameters
    ----------
    result : Result
        What to write.
    folder : str or path
        Where to write it. The folder is made if need be.
    only : str or list of str, optional
        The names of the files wanted. By default, all that this result can give.

    Returns
    -------
    list of pathlib.Path
        The files that were written.

    Examples
    --------
    >>> result = wl.fit(wl.Ising(rows=8, cols=8), "exact")
    >>> [path.name for path in wl.export(result, "out", only=["summary.csv", "draws.csv"])]
    ['summary.csv', 'draws.csv']
    """
    if not isinstance(result, Result):
        raise InputError(f"Only a result can be exported, not a {type(result).__name__}.")
    exports = exports_for(family_of(result.problem))
    possible = [name for name, kind in exports.items() if not kind.lack(result)]
    names = possible if only is None else [only] if isinstance(only, str) else list(only)
    for name in names:
        if name not in exports:
            if owners := [key for key, family in FAMILIES.items() if name in exports_for(family)]:
                raise InputError(f"{name} needs the {' or '.join(owners)} model.")
            raise InputError(f"Unknown file {name!r}. This result gives: {', '.join(possible)}.")
        if name not in possible:
            raise InputError(f"{name} needs {exports[name].lack(result)}.")
    assert result.problem.origin
    reading = result.problem.origin.reading
    paths = prepare_folder(
        Path(folder), names, map(Path, reading.arguments.values() if reading else ())
    )
    for path in paths:
        write_atomically(path, exports[path.name].make(result))
    return paths


def prepare_folder(folder: Path, names: Iterable[str], inputs: Iterable[Path]) -> list[Path]:
    """Make the folder, and check that these files can be written in it."""
    try:
        folder.mkdir(parents=True, exist_ok=True)
    except OSError as error:
        raise InputError(f"Cannot make the folder {folder}: {error.strerror}.") from None
    paths = [folder / name for name in dict.fromkeys(names)]
    check_destinations(paths, inputs)
    return paths
