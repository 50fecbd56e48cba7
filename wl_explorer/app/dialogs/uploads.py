"""From uploaded files to a model, or to a run that was saved."""

from typing import NamedTuple

from wl_explorer.core.errors import InputError
from wl_explorer.families.model import Model
from wl_explorer.families.registry import FAMILIES
from wl_explorer.methods.wang_landau.sampler import WangLandau
from wl_explorer.readers.source import Upload
from wl_explorer.storage import archive, runs


class Choices(NamedTuple):
    """What the dialog holds."""

    kind: str
    data: Upload
    nodes: Upload | None = None
    relation: str | None = None
    add_noise: bool = False
    columns: list[str] | None = None
    directed: bool = False
    missing: Upload | None = None


class Opened(NamedTuple):
    """What the files hold, and how to describe it."""

    model: Model
    headline: str
    notices: tuple[str, ...]
    sampler: WangLandau | None = None
    relations: tuple[str, ...] = ()  # that the file offers


def open_files(choices: Choices) -> Opened:
    """Read them, or raise InputError."""
    if archive.looks_like_a_run(choices.data.content):
        return _saved_run(choices.data)
    family = FAMILIES[choices.kind]
    chosen = {name: getattr(choices, name) for name in family.upload_options}
    model, assumed = family.from_upload(choices.data, **chosen)
    problem, reading = model.problem(), model.reading
    beside = " and ".join(x.name for x in chosen.values() if isinstance(x, Upload))
    names = choices.data.name + f", with {beside}" * bool(beside)
    headline, relations = f"{names}: {family.size(problem)}.", reading.relations if reading else ()
    return Opened(model, headline, (*problem.notices, *assumed), None, relations)


def _saved_run(upload: Upload) -> Opened:
    method = runs.from_bytes(upload.content, upload.name)
    if not isinstance(method, WangLandau):
        raise InputError(
            f"{upload.name} is a run of {method.key}, and the page shows runs of wang-landau. "
            "Go on with it by the command wl-explorer resume, or by wl.load."
        )
    where = f"iteration {method.iteration:,}. {method.current_run().progress().message}"
    return Opened(method.model, f"{upload.name}: a saved run, at {where}.", (), method)
