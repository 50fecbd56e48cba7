"""The options that name a model and its data, and the ``describe`` command."""

import argparse
import json
import sys
from pathlib import Path
from typing import Any

from wl_explorer.cli.status import DONE
from wl_explorer.core.errors import InputError
from wl_explorer.core.seeds import LARGEST_SEED
from wl_explorer.families.image.model import NoisyImage
from wl_explorer.families.model import Model
from wl_explorer.families.registry import EXAMPLES

_ONLY_FOR = dict.fromkeys(["terms", "nodes", "relation", "columns", "prior"], "network") | {
    "add_noise": "image"
}
_NEEDS = {
    "nodes": "an edge list or other network",
    "relation": "a network",
    "columns": "a list of ties",
    "add_noise": "a picture",
}


def add_data_options(
    parser: argparse.ArgumentParser, file_needed: bool, json_too: bool = True
) -> None:
    parser.add_argument("model", choices=list(EXAMPLES))
    parser.add_argument(
        "file",
        type=Path,
        nargs=None if file_needed else "?",
        metavar="FILE",
        help="a picture or a matrix; or a network, as a table or in one of the usual formats"
        + ("" if file_needed else ". Default: the paper's example"),
    )
    parser.add_argument(
        "--terms",
        help="network: some of edges, kstar2, kstar3, triangle (the default is these four), "
        "gwesp:DECAY, gwdegree:DECAY, nodecov:ATTRIBUTE and nodematch:ATTRIBUTE",
    )
    parser.add_argument(
        "--nodes", type=Path, metavar="FILE", help="network: a table of nodes and attributes"
    )
    parser.add_argument(
        "--relation",
        metavar="NAME",
        help="network: one of the FILE's several, or a column that says which rows are ties",
    )
    parser.add_argument(
        "--columns",
        metavar="SOURCE,TARGET",
        help="network: the columns that name the nodes, by name or by number from 1",
    )
    parser.add_argument(
        "--prior", help="network: normal:MEAN,SD or uniform:LOW,HIGH; default: uniform:-50,50"
    )
    parser.add_argument(
        "--add-noise", type=float, metavar="SD", help="image: FILE is clean, and gets this noise"
    )
    if json_too:
        parser.add_argument("--json", action="store_true", help="print one JSON object")


def describe(arguments: argparse.Namespace) -> int:
    problem = load(arguments).problem()
    if arguments.json:
        print(json.dumps({"model": problem.kind, "data": problem.description}))
    else:
        facts = {"model": problem.kind, **problem.description}
        for name, value in (facts | facts["statistics"]).items():
            if name != "statistics":
                print(f"{name}: {value}")
    for notice in problem.notices:
        print(f"Note: {notice}", file=sys.stderr)
    return DONE


def load(arguments: argparse.Namespace, **settings: Any) -> Model:
    """The model that the arguments describe."""
    if not 0 <= arguments.seed <= LARGEST_SEED:
        raise InputError(f"--seed must be from 0 to {LARGEST_SEED}.")
    given = {name: value for name in _ONLY_FOR if (value := getattr(arguments, name)) is not None}
    for name in given:
        flag = "--" + name.replace("_", "-")
        if _ONLY_FOR[name] != arguments.model:
            raise InputError(f"{flag} applies to the {_ONLY_FOR[name]} model only.")
        if name in _NEEDS and not arguments.file:
            raise InputError(f"{flag} needs {_NEEDS[name]} FILE to go with it.")
    if "add_noise" in given:
        low, high = NoisyImage.param.sigma.bounds or (0, 0)
        if not low <= given["add_noise"] <= high:
            raise InputError(f"--add-noise must be from {low} to {high}.")
        given = {"clean": arguments.file, "sigma": given["add_noise"]}
    elif arguments.file:
        given["data"] = arguments.file
    for name in settings.keys() & given.keys():
        raise InputError(f"The {name} cannot come both from a FILE and from a simulation.")
    return EXAMPLES[arguments.model](seed=arguments.seed, **settings, **given)


def input_files(arguments: argparse.Namespace) -> list[Path]:
    """The files that the model is read from."""
    return [path for path in (arguments.file, arguments.nodes) if path]
