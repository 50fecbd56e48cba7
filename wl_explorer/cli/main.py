"""The parser, and what turns errors into exit statuses."""

import argparse
import re
import sys
from collections.abc import Sequence
from typing import Any, NoReturn

from wl_explorer import __version__
from wl_explorer.cli.course import add_notebooks_options, notebooks
from wl_explorer.cli.data import add_data_options, describe
from wl_explorer.cli.fit import add_fit_options, add_resume_options, fit, resume
from wl_explorer.cli.replay import add_replay_options, replay
from wl_explorer.cli.serve import add_serve_options, serve
from wl_explorer.cli.status import BAD_INPUT, INTERRUPTED
from wl_explorer.cli.study import add_study_options, study
from wl_explorer.core.console import SPELL
from wl_explorer.core.errors import InputError


def main(argv: Sequence[str] | None = None) -> int:
    """Run a command, and return its exit status."""
    for stream in sys.stdout, sys.stderr:  # θ must not crash a console that cannot print it
        if hasattr(stream, "reconfigure"):
            stream.reconfigure(errors=SPELL)
    try:
        arguments = _parser().parse_args((sys.argv[1:] if argv is None else argv) or ["serve"])
        return arguments.command(arguments)
    except InputError as error:
        print(f"wl-explorer: {error}", file=sys.stderr)
        return BAD_INPUT
    except KeyboardInterrupt:
        return INTERRUPTED


class _Parser(argparse.ArgumentParser):
    def __init__(self, **options: Any) -> None:
        super().__init__(allow_abbrev=False, **options)
        self._negative_number_matcher = re.compile(r"-\.?\d")  # so that -4,1 is a value, not a flag

    def error(self, message: str) -> NoReturn:
        raise InputError(f"{message} (see {self.prog} --help)")


def _parser() -> argparse.ArgumentParser:
    parser = _Parser(
        prog="wl-explorer",
        description="Bayesian inference when the normalizing constant cannot be computed. "
        "With no command, serve the app and open a browser.",
    )
    parser.add_argument("--version", action="version", version=f"%(prog)s {__version__}")
    commands = parser.add_subparsers(title="commands", metavar="COMMAND", required=True)

    serving = commands.add_parser("serve", help="serve the app, to you or to a class")
    add_serve_options(serving)
    serving.set_defaults(command=serve)

    learning = commands.add_parser(
        "notebooks",
        help="open the course in JupyterLab",
        epilog="A file that is already in FOLDER is never overwritten. "
        "Delete one to get a fresh copy.",
    )
    add_notebooks_options(learning)
    learning.set_defaults(command=notebooks)

    fitting = commands.add_parser(
        "fit",
        help="fit a model by one method",
        epilog="Exit status: 0 done, 2 bad input, 3 no trustworthy answer. "
        "Ctrl-C reports and saves what was done.",
    )
    add_fit_options(fitting)
    fitting.set_defaults(command=fit)

    resuming = commands.add_parser("resume", help="go on with a saved run, or report it again")
    add_resume_options(resuming)
    resuming.set_defaults(command=resume)

    studying = commands.add_parser(
        "study",
        help="repeat methods over many data sets or seeds",
        epilog="Ctrl-C stops the study, and what has finished is still reported and saved.",
    )
    add_study_options(studying)
    studying.set_defaults(command=study)

    replaying = commands.add_parser(
        "replay", help="record a run's overview in one HTML file, which plays offline"
    )
    add_replay_options(replaying)
    replaying.set_defaults(command=replay)

    describing = commands.add_parser("describe", help="show how a file is read")
    add_data_options(describing, file_needed=True)
    describing.set_defaults(command=describe, seed=1)
    return parser
