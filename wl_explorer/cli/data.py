"""The options that name a model and its data, and the ``describe`` command."""

import argparse
import json
import sys
from pathlib import Path
from typing import Any

from wl_explorer.cli.status import DONE
from wl_explorer.errors import InputError
from wl_explorer.io.edge_list import read_edge_list
from wl_explorer.io.matrix import read_matrix
from wl_explorer.models.base import Model
from wl_explorer.models.examples import EXAMPLES
from wl_explorer.seeds import LARGEST_SEED


def add_data_options(parser: argparse.ArgumentParser, file_needed: bool) -> None:
    parser.add_argument("model", choices=list(EXAMPLES))
    parser.add_argument(
        "file",
        type=Path,
        nargs=None if file_needed else "?",
        metavar="FILE",
        help="CSV: a matrix of spins or grey values, or a source,target edge list"
        + ("" if file_needed else ". Default: the paper's example"),
    )
    parser.add_argument("--terms", help="network: some of edges,kstar2,kstar3,triangle")
    parser.add_argument("--nodes", type=Path, metavar="FILE", help="network: CSV of all the nodes")
    parser.add_argument("--json", action="store_true", help="print one JSON object")


def describe(arguments: argparse.Namespace) -> int:
    model, notices = load(arguments)
    problem = model._problem()
    if arguments.json:
        print(json.dumps({"model": problem.kind, "data": problem.description}))
    else:
        facts = {"model": problem.kind, **problem.description}
        for name, value in (facts | facts["statistics"]).items():
            if name != "statistics":
                print(f"{name}: {value}")
    for notice in [*notices, *problem.notices]:
        print(f"Note: {notice}", file=sys.stderr)
    return DONE


def load(arguments: argparse.Namespace, **settings: Any) -> tuple[Model, list[str]]:
    """The model that the arguments describe, and what was done to read it."""
    if not 0 <= arguments.seed <= LARGEST_SEED:
        raise InputError(f"--seed must be from 0 to {LARGEST_SEED}.")
    settings["seed"] = arguments.seed
    notices: list[str] = []
    if arguments.model != "network":
        if arguments.terms is not None or arguments.nodes:
            raise InputError("--terms and --nodes apply to the network model only.")
        if arguments.file:
            settings["data"] = read_matrix(arguments.file)
    else:
        if arguments.terms is not None:
            settings["terms"] = arguments.terms
        if arguments.file:
            settings["data"], settings["labels"], notices = read_edge_list(
                arguments.file, arguments.nodes
            )
        elif arguments.nodes:
            raise InputError("--nodes needs an edge list FILE to go with it.")
    return EXAMPLES[arguments.model](**settings), notices
