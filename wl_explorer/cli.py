"""The ``wl-explorer`` command."""

import argparse
import json
import sys
from collections.abc import Sequence
from pathlib import Path
from typing import Any, NoReturn

from tqdm import tqdm

from wl_explorer.api import METHODS
from wl_explorer.errors import InputError
from wl_explorer.io.edge_list import read_edge_list
from wl_explorer.io.matrix import read_matrix
from wl_explorer.methods.base import Method, Progress
from wl_explorer.methods.result import Result
from wl_explorer.methods.wang_landau.settings import PRESETS
from wl_explorer.models.base import Model
from wl_explorer.models.examples import EXAMPLES
from wl_explorer.seeds import LARGEST_SEED

DONE, BAD_INPUT, NOT_TRUSTWORTHY, INTERRUPTED = 0, 2, 3, 130


def main(argv: Sequence[str] | None = None) -> int:
    """Run a command, and return its exit status."""
    for stream in sys.stdout, sys.stderr:  # θ must not crash a console that cannot print it
        if hasattr(stream, "reconfigure"):
            stream.reconfigure(errors="replace")
    try:
        arguments = _parser().parse_args(argv)
        return arguments.command(arguments)
    except InputError as error:
        print(f"wl-explorer: {error}", file=sys.stderr)
        return BAD_INPUT
    except KeyboardInterrupt:
        return INTERRUPTED


class _Parser(argparse.ArgumentParser):
    def error(self, message: str) -> NoReturn:
        raise InputError(f"{message} (see {self.prog} --help)")


def _parser() -> argparse.ArgumentParser:
    parser = _Parser(
        prog="wl-explorer",
        description="Bayesian inference when the normalizing constant cannot be computed. "
        "With no command, serve the app and open a browser.",
        allow_abbrev=False,
    )
    parser.set_defaults(command=_serve, port=None, no_browser=False)
    commands = parser.add_subparsers(title="commands", metavar="COMMAND")

    serve = commands.add_parser("serve", help="serve the app on loopback", allow_abbrev=False)
    serve.add_argument("--port", type=int, help="default: 5006, or the next that is free")
    serve.add_argument("--no-browser", action="store_true", help="do not open a browser")

    fit = commands.add_parser(
        "fit",
        help="fit a model and print the posterior",
        epilog="Exit status: 0 done, 2 bad input, 3 no trustworthy answer.",
        allow_abbrev=False,
    )
    _add_data_options(fit, file_needed=False)
    fit.add_argument("--method", choices=list(METHODS), default="wang-landau")
    fit.add_argument("--preset", choices=PRESETS, default="tuned")
    fit.add_argument("--seed", type=int, default=1, help="for the sampler and any simulated data")
    fit.set_defaults(command=_fit)

    describe = commands.add_parser("describe", help="show how a file is read", allow_abbrev=False)
    _add_data_options(describe, file_needed=True)
    describe.set_defaults(command=_describe, seed=1)
    return parser


def _add_data_options(parser: argparse.ArgumentParser, file_needed: bool) -> None:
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


def _serve(arguments: argparse.Namespace) -> int:
    if arguments.port is not None and not 0 < arguments.port < 65536:
        raise InputError("--port must be from 1 to 65535.")
    from wl_explorer.app.server import serve  # Panel takes seconds to import

    serve(arguments.port, show=not arguments.no_browser)
    return DONE


def _fit(arguments: argparse.Namespace) -> int:
    model, notices = _load(arguments)
    method = METHODS[arguments.method](model, preset=arguments.preset, seed=arguments.seed)
    result = _run_with_bar(method)
    if arguments.json:
        report = result.to_dict()
        print(json.dumps(report | {"notices": notices + report["notices"]}, allow_nan=False))
    else:
        print(result, *(f"Note: {notice}" for notice in notices), sep="\n")
    return DONE if result.converged else NOT_TRUSTWORTHY


def _run_with_bar(method: Method) -> Result:
    layout = "{percentage:3.0f}% |{bar:20}| {elapsed} {desc}"
    pause = 0.1 if sys.stderr.isatty() else 5.0  # a log file wants few lines
    first = "Preparing (the first run compiles for about 20 s)"
    with tqdm(total=1, desc=first, bar_format=layout, mininterval=pause, miniters=0) as bar:

        def show(progress: Progress) -> None:
            bar.set_description_str(progress.message, refresh=False)
            bar.n = progress.fraction
            bar.update(0)

        return method.run(show)


def _describe(arguments: argparse.Namespace) -> int:
    model, notices = _load(arguments)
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


def _load(arguments: argparse.Namespace) -> tuple[Model, list[str]]:
    """The model that the arguments describe, and what was done to read it."""
    if not 0 <= arguments.seed <= LARGEST_SEED:
        raise InputError(f"--seed must be from 0 to {LARGEST_SEED}.")
    settings: dict[str, Any] = {"seed": arguments.seed}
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
