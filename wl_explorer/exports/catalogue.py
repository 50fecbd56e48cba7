"""Every file that a result can be written as, for Python, the command and the page."""

import os
from collections.abc import Callable, Iterable
from pathlib import Path
from typing import NamedTuple

from wl_explorer.core.errors import InputError
from wl_explorer.exports import pictures, tables
from wl_explorer.exports.script import RUN_FILE, as_python
from wl_explorer.methods.common.kept import KeptRun
from wl_explorer.methods.common.result import Result
from wl_explorer.storage import runs
from wl_explorer.storage.writing import check_destinations, write_atomically


class Export(NamedTuple):
    """One file."""

    label: str
    make: Callable[[Result], bytes]
    needs: str = ""  # one of _NEEDS
    kinds: tuple[str, ...] = ("ising", "image", "network", "custom")

    def lack(self, result: Result) -> str | None:
        """What a result would need in order to give this file, if it cannot."""
        if result.problem.kind not in self.kinds:
            return f"the {' or '.join(self.kinds)} model"
        return self.needs if self.needs and not _NEEDS[self.needs](result) else None


_NEEDS: dict[str, Callable[[Result], bool]] = {
    "draws of θ": lambda result: len(result.draws) > 0,
    "an answer": lambda result: len(result.summary()) > 0,
    "a single chain": lambda result: result.kept is not None,
}


def _report(result: Result) -> bytes:
    from wl_explorer.exports.report import report  # Bokeh takes a second to import

    return report(result)


def _from_kept(make: Callable[[KeptRun], bytes]) -> Callable[[Result], bytes]:
    return lambda result: make(result.kept)  # type: ignore[arg-type]


_IMAGE, _NETWORK, _BUILT_IN = ("image",), ("network",), ("ising", "image", "network")
EXPORTS = {
    "report.html": Export("Report", _report),
    "summary.csv": Export("Summary", tables.summary),
    "draws.csv": Export("Draws", tables.draws, "draws of θ"),
    "denoised.png": Export("Denoised image", pictures.denoised, "draws of θ", _IMAGE),
    "probabilities.png": Export("Probability map", pictures.probabilities, "draws of θ", _IMAGE),
    "probabilities.csv": Export("Probabilities", pictures.probability_table, "draws of θ", _IMAGE),
    "goodness_of_fit.csv": Export("Goodness of fit", tables.goodness, "an answer", _NETWORK),
    "fitted_ties.csv": Export("Ties as read", tables.ties, kinds=_NETWORK),
    "fitted_nodes.csv": Export("Nodes as read", tables.nodes, kinds=_NETWORK),
    "repeat_run.py": Export(
        "Python", _from_kept(lambda kept: as_python(kept).encode()), "a single chain", _BUILT_IN
    ),
    RUN_FILE: Export("State, to resume", _from_kept(runs.to_bytes), "a single chain"),
}


def export(
    result: Result, folder: str | os.PathLike[str], only: str | Iterable[str] | None = None
) -> list[Path]:
    """Write all the files that a result can give, or ``only`` some, and return their paths."""
    if not isinstance(result, Result):
        raise InputError(f"Only a result can be exported, not a {type(result).__name__}.")
    possible = [name for name, kind in EXPORTS.items() if not kind.lack(result)]
    names = possible if only is None else [only] if isinstance(only, str) else list(only)
    for name in names:
        if name not in EXPORTS:
            raise InputError(f"Unknown file {name!r}. This result gives: {', '.join(possible)}.")
        if name not in possible:
            raise InputError(f"{name} needs {EXPORTS[name].lack(result)}.")
    assert result.problem.origin
    reading = result.problem.origin.settings["_reading"]
    paths = prepare_folder(
        Path(folder), names, map(Path, reading.arguments.values() if reading else ())
    )
    for path in paths:
        write_atomically(path, EXPORTS[path.name].make(result))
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
