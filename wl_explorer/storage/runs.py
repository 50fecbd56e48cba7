"""A run as one file, from which it goes on with the same draws as if it had never stopped."""

import os
import sys
from pathlib import Path
from typing import Any

import numpy as np

from wl_explorer.core.errors import InputError
from wl_explorer.families.model import Model, require_model
from wl_explorer.families.registry import CUSTOM, FAMILIES
from wl_explorer.methods.common.base import Method
from wl_explorer.methods.common.kept import KeptRun, Turn
from wl_explorer.methods.common.result import Result
from wl_explorer.methods.registry import method_named
from wl_explorer.storage import archive, model_record
from wl_explorer.storage.writing import write_atomically

SUFFIX = ".wlrun"
ONE_CHAIN_ONLY = "A saved run holds one chain. With several, export their draws instead."
_STATE = "state/"


def save(run: Method | Result, path: str | os.PathLike[str]) -> None:
    """Save a run in one file, with its data, so that `load` can resume it.

    Parameters
    ----------
    run : method or Result
        A method as it stands, or a result of one chain, which is saved as its method then stood.
    path : str or path
        The file, usually ending in ".wlrun". It may replace a saved run, but no other kind of file.

    Examples
    --------
    >>> result = wl.fit(wl.Ising(rows=8, cols=8), "exact")
    >>> wl.save(result, "run.wlrun")
    >>> wl.load("run.wlrun").result().summary().equals(result.summary())
    True
    """
    if not isinstance(run, Method | Result):
        raise InputError(f"Only a method or a result can be saved, not a {type(run).__name__}.")
    kept = run.kept if isinstance(run, Result) else run.kept_run(run.current_run())
    if kept is None:
        raise InputError(ONE_CHAIN_ONLY)
    refuse_to_replace(Path(path))
    write_atomically(Path(path), to_bytes(kept))


def load(path: str | os.PathLike[str], model: Model | None = None) -> Any:
    """Open a saved run. It goes on with the same draws as if it had never stopped.

    Parameters
    ----------
    path : str or path
        A file that `save` or the app wrote.
    model : CustomModel, optional
        Needed only for a model of your own, because a file holds no code.

    Returns
    -------
    method
        The sampler or estimator, where it stood. Call its ``run``, ``result`` or ``extend``.

    Examples
    --------
    >>> sampler = wl.WangLandau(wl.Ising(rows=8, cols=8))
    >>> sampler.step(100)
    100
    >>> wl.save(sampler, "run.wlrun")
    >>> wl.load("run.wlrun").iteration
    100
    """
    try:
        with open(path, "rb") as file:
            content = file.read(archive.LARGEST_RUN + 1)
    except OSError as error:
        raise InputError(f"Cannot read {path}: {error.strerror}.") from None
    if len(content) > archive.LARGEST_RUN:
        raise InputError(f"{path} is larger than the limit of {archive.LARGEST_RUN >> 20} MB.")
    return from_bytes(content, str(path), model)


def refuse_to_replace(path: Path) -> None:
    """A run may replace another run, but not a file of some other kind."""
    try:
        start = path.open("rb") if path.is_file() else None
    except OSError as error:
        raise InputError(f"Cannot write {path}: {error.strerror}.") from None
    if start:
        with start:
            if (head := start.read(64)) and not archive.looks_like_a_run(head):
                raise InputError(f"{path} exists, and is not a saved run. Choose another name.")


def to_bytes(kept: KeptRun) -> bytes:
    """The file's content."""
    record, arrays = model_record.describe(kept.problem)
    arrays |= {_STATE + k: v for k, v in kept.entries.items() if isinstance(v, np.ndarray)}
    document = {
        "written_by": sys.modules["wl_explorer"].__version__,
        "model": record,
        "method": kept.method,
        "settings": kept.settings,
        "turns": [turn._asdict() for turn in kept.turns],
        "seconds": kept.seconds,
        "kept_z": kept.kept_z,
        "state": {k: v for k, v in kept.entries.items() if not isinstance(v, np.ndarray)},
    }
    return archive.pack(document, arrays)


def from_bytes(content: bytes, name: str, model: Model | None = None) -> Method:
    """The method that a file's content holds."""
    document, arrays = archive.unpack(content, name)
    record = document.get("model")
    custom = isinstance(record, dict) and record.get("kind") == CUSTOM.key
    if custom and model is None:
        raise InputError(
            f"{name} is a run of a model of your own, whose code no file holds. Open it in Python "
            "with wl.load(path, model)."
        )
    if model is not None:
        require_model(model)
        if not custom:
            raise InputError(f"{name} holds its own model, so load it without one.")
    try:
        if model is not None:
            model_record.check_same(model, document["model"], arrays, name)
    except (KeyError, TypeError) as error:
        raise archive.damaged(name, error) from None
    try:
        if document["version"] == 1 and not custom:
            FAMILIES[document["model"]["kind"]].upgrade(document["model"]["settings"], arrays)
        model = model or model_record.rebuild(document["model"], arrays)
        method = method_named(document["method"])
        state = {k[len(_STATE) :]: v for k, v in arrays.items() if k.startswith(_STATE)}
        turns = tuple(Turn(int(t["iteration"]), dict(t["settings"])) for t in document["turns"])
        history = dict(document["settings"]), turns, float(document["seconds"])
        entries, kept_z = document["state"] | state, document.get("kept_z") is True
        kept = KeptRun(model.problem(), method.key, *history, entries, kept_z)
        return method.resumed(model, kept)
    except Exception as error:  # whatever a wrong value leads to
        raise archive.damaged(name, error) from error
