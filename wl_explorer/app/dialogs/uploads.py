"""From uploaded files to a model, or to a run that was saved."""

from typing import NamedTuple

from wl_explorer.core.errors import InputError
from wl_explorer.families.image.model import NoisyImage
from wl_explorer.families.ising.model import Ising
from wl_explorer.families.model import Model
from wl_explorer.families.network.model import Network
from wl_explorer.methods.wang_landau.sampler import WangLandau
from wl_explorer.readers.pictures.grid import NoNoise
from wl_explorer.readers.source import Upload
from wl_explorer.storage import archive, runs

_FIRST_TERMS = ["edges", "gwesp:0.2"]  # the paper's four are degenerate on most other networks


class Choices(NamedTuple):
    """What the dialog holds."""

    kind: str
    data: Upload
    nodes: Upload | None = None
    relation: str | None = None
    add_noise: bool = False
    columns: list[str] | None = None


class Opened(NamedTuple):
    """What the files hold, and how to describe it."""

    model: Model
    headline: str
    notices: tuple[str, ...]
    sampler: WangLandau | None = None
    relations: tuple[str, ...] = ()  # that the file offers


def open_files(choices: Choices) -> Opened:
    """Read them, or raise InputError."""
    name, extra = choices.data.name, tuple[str, ...]()
    if archive.looks_like_a_run(choices.data.content):
        return _saved_run(choices.data)
    relations = tuple[str, ...]()
    if choices.kind == "network":
        model: Model = _network(choices)
        relations = model.reading.relations if model.reading else ()
    elif choices.kind == "ising":
        model = Ising(data=choices.data)
    elif choices.add_noise:
        model = NoisyImage(clean=choices.data)
    else:
        try:
            model = NoisyImage(data=choices.data)
        except NoNoise:
            model = NoisyImage(clean=choices.data)
            extra = ("It has two colours and no noise, so noise is added. A slider sets how much.",)
    problem = model.problem()
    size = "{} × {} pixels".format(*problem.data.shape)
    if problem.kind == "network":
        name += f", with {choices.nodes.name}" if choices.nodes else ""
        size = f"{len(problem.data)} nodes and {problem.data.sum() // 2} ties"
        extra = (f"The model starts as {' + '.join(problem.names)}. The sidebar has other terms.",)
    return Opened(model, f"{name}: {size}.", problem.notices + extra, None, relations)


def _network(choices: Choices) -> Network:
    files = {"data": choices.data, "nodes": choices.nodes, "relation": choices.relation}
    model = Network(terms=["edges"], columns=choices.columns, **files)
    if model.nodes > 3 and not (clustered := model.copied(terms=_FIRST_TERMS)).problem().at_limit:
        return clustered
    return model


def _saved_run(upload: Upload) -> Opened:
    method = runs.from_bytes(upload.content, upload.name)
    if not isinstance(method, WangLandau):
        raise InputError(
            f"{upload.name} is a run of {method.key}, and the page shows runs of wang-landau. "
            "Go on with it by the command wl-explorer resume, or by wl.load."
        )
    where = f"iteration {method.iteration:,}. {method.current_run().progress().message}"
    return Opened(method.model, f"{upload.name}: a saved run, at {where}.", (), method)
