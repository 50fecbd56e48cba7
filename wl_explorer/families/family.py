"""What a family of models declares, so that nothing outside its folder need know which it is."""

from collections.abc import Callable, Mapping
from html import escape
from types import MappingProxyType
from typing import Any, NamedTuple

from wl_explorer.core.compiled.workspace import Array
from wl_explorer.core.problem import Problem
from wl_explorer.core.view import Layer, View
from wl_explorer.families.model import Model, Reading, read_only
from wl_explorer.readers.source import Upload

Point = tuple[float, float]  # in a view's own units
_EDITED = "The data were edited by hand."


class Option(NamedTuple):
    """A flag of the command line. Families that share a flag declare the same one."""

    flag: str
    help: str
    metavar: str = "N"
    type: Callable[[str], Any] = str  # bool makes it a switch
    needs: str = ""  # the kind of FILE that it goes with, if it needs one
    setting: str = ""  # of the model, if that is not the flag's own name

    @property
    def name(self) -> str:
        return self.flag[2:].replace("-", "_")


class Control(NamedTuple):
    """A setting on the page. The kind of Parameter decides the kind of widget."""

    parameter: Any  # of an instance
    rungs: tuple[float, ...] = ()  # the only values that its slider offers
    help: str = ""


class Controls:
    """A model's settings on the page. The lists are asked for again whenever the model changes."""

    def __init__(self, model: Any) -> None:
        self.model = model

    def main(self) -> list[Control | str]:
        """Those to show at first. A string is a sentence of help."""
        return []

    def rest(self) -> list[Control | str]:
        """Those to fold away."""
        return []


class Picture(NamedTuple):
    """A view with its words, which are HTML, and its share of a row."""

    title: str
    caption: str
    view: View
    detail: str = ""
    width: float = 0.8
    least: int = 150  # pixels across, so that a phone shows two side by side


class File(NamedTuple):
    """An export. ``make`` gets the problem and the latent variables' average, if there is one.

    It returns a DataFrame, or an array: of numbers for a .csv, and of bytes for a .png.
    """

    label: str
    make: Callable[[Problem, Any], Any]
    needs: str = "draws of θ"  # or "unseen ties", or nothing


class Goodness(NamedTuple):
    """A comparison of the data with simulations from a fit."""

    table: Callable[..., Any]  # from the problem, rows of θ, a seed and a number of simulations
    views: Callable[..., tuple[View, ...]]  # from that table, or from None and a note
    misses: Callable[[Any], str]
    simulated: str  # what is simulated, in the plural


class Family:
    """A subclass sets the attributes, and overrides the methods that do not suit it."""

    key: str  # in commands, links, saved runs and Problem.kind
    title: str  # "Ising lattice"
    subject: str  # "an Ising lattice"
    model: type[Model]
    linked: tuple[str, ...] = ()  # the settings that a link holds, each after those it depends on
    saved: tuple[str, ...] = ()  # those that a saved run holds, besides the data and the prior
    options: tuple[Option, ...] = ()  # of every command
    study_options: tuple[Option, ...] = ()  # that shape a study's simulated data
    upload_help = ""
    upload_options: tuple[str, ...] = ()  # nodes, relation, columns, directed, missing, add_noise
    controls: type[Controls] = Controls
    files: Mapping[str, File] = MappingProxyType({})
    goodness: Goodness | None = None
    start_ranges: Mapping[str, tuple[float, float]] = MappingProxyType({})  # for sliders of θ₀
    always_exact = False  # log Z is known whatever the settings
    log_z_is_slow = False  # the exact one costs much for each θ, so that a spline should stand in
    beside_data: tuple[str, ...] = ()  # the settings that can change while edited data stay
    has_variants = False  # other models of the same data, whose evidence the page compares
    past_the_cliff = ""  # what happens there, as the end of a sentence

    def from_options(self, file: Any, given: dict[str, Any]) -> dict[str, Any]:
        """The model's settings, for a command's FILE and flags."""
        return given | ({"data": file} if file else {})

    def from_upload(self, data: Upload, **choices: Any) -> tuple[Model, list[str]]:
        """The model for an upload and its ``upload_options``, and what was assumed for it."""
        return self.model(data=data, **choices), []

    def afresh(self, model: Any) -> Model:
        """A model with the same data of the user's, if any, and settings that surely work."""
        return self.model() if model.data is None else model.copied()

    def arrays(self, settings: dict[str, Any]) -> dict[str, Array | None]:
        """Those of a model's settings that a saved run holds besides its data."""
        return {}

    def upgrade(self, settings: dict[str, Any], arrays: dict[str, Array]) -> None:
        """Bring the settings and the arrays of a run saved in format 1 up to date, in place."""

    def restore(self, settings: dict[str, Any], arrays: dict[str, Array]) -> None:
        """Mend a saved run's settings in place. Raise ValueError if its arrays are impossible."""
        raise NotImplementedError

    def as_own_data(self, settings: dict[str, Any]) -> dict[str, Any]:
        """What else these settings need, in order to hold their simulated data as a user's."""
        return {}

    def size(self, problem: Problem) -> str:
        """The size of the data, in words."""
        return " × ".join(map(str, problem.data.shape))

    def data_view(self, problem: Problem) -> View:
        """The data."""
        return self.walker(problem, problem.data).view

    def walker(self, problem: Problem, configuration: Array) -> Picture:
        """A state of the sampler."""
        raise NotImplementedError

    def pictures(self, problem: Problem, average: Array | None) -> list[Picture]:
        """The data, and what a run has made of them, given the latent variables' ``average``."""
        caption = f"Their statistics are {statistics_text(problem)}."
        return [Picture("Data", caption, self.data_view(problem))]

    def restored_view(self, problem: Problem, average: Array) -> View:
        """Each latent variable at its most probable value."""
        raise NotImplementedError

    def edit_help(self, problem: Problem) -> str:
        """How to edit these data with the pointer, or nothing if they cannot be edited."""
        return ""

    def edit(
        self, problem: Problem, data: Array, stroke: Array, held: Point | None
    ) -> tuple[Array, Point | None]:
        """The data after a stroke on their view, and any point to hold until the next stroke.

        A stroke has rows of (across, down), from 0 to 1. A click is a stroke of one row.
        """
        raise NotImplementedError

    def edited(self, problem: Problem, data: Array, changes: Mapping[str, Any]) -> Model:
        """The model that posed a problem, with these data as its own and these settings."""
        assert problem.origin
        settings, before = problem.origin.settings, problem.origin.reading or Reading((), {})
        reading = Reading(
            tuple(dict.fromkeys([*before.notices, _EDITED])),
            {},
            unedited=before.unedited or (problem.origin, problem.start),
        )
        own = self.as_own_data(settings) | {"data": read_only(data), "_reading": reading}
        return self.model(**self.model.needed_settings(settings | own | dict(changes)))

    def variants(self, problem: Problem) -> list[str]:
        """The names of a few models of these data, to compare at first."""
        raise NotImplementedError

    def variant(self, problem: Problem, text: str) -> Model:
        """The model of the same data that a name, or a visitor's text, describes."""
        raise NotImplementedError

    def variant_name(self, settings: Mapping[str, Any]) -> str:
        """The name of the model with these settings."""
        raise NotImplementedError

    def cliff(self, problem: Problem, grid: Array, log_z: Array) -> Layer:
        """On a grid of two parameters, the line at which log Z turns steeply up, if it does."""
        return ()


def statistics_text(problem: Problem) -> str:
    """The data's statistics, as HTML."""
    pairs = list(zip(problem.counted, problem.observed, strict=True))
    shown = ", ".join(
        f"{escape(n)}&nbsp;=&nbsp;{v:,.{0 if v.is_integer() else 1}f}" for n, v in pairs[:8]
    )
    return shown + ", …" * (len(pairs) > 8)


def numbers(text: str) -> list[float]:
    """Numbers with commas between them."""
    return [float(part) for part in text.split(",")]


TRUE_THETA = Option("--true-theta", "one value for each component", "θ,…", numbers)
