"""The ``replay`` command."""

import argparse
import sys
from pathlib import Path

from wl_explorer import api
from wl_explorer.cli.data import add_data_options, load
from wl_explorer.cli.status import DONE, NOT_TRUSTWORTHY
from wl_explorer.core.errors import InputError
from wl_explorer.methods.wang_landau.recipes import NOTHING, PAPER, SIDES
from wl_explorer.methods.wang_landau.settings import PRESETS


def add_replay_options(parser: argparse.ArgumentParser) -> None:
    """Add them to the command."""
    add_data_options(parser, file_needed=False, json_too=False)
    parser.add_argument("--out", type=Path, required=True, metavar="FILE", help="such as run.html")
    parser.add_argument("--seed", type=int, default=1, help="for the sampler and simulated data")
    parser.add_argument("--preset", choices=PRESETS, help="default: learn from nothing, c = 0")
    parser.add_argument("--max-iterations", type=int, metavar="N", help="default: about a minute")


def replay(arguments: argparse.Namespace) -> int:
    """Write the file. A run that does not converge is still written, and says so."""
    if arguments.max_iterations is not None and arguments.max_iterations < 1:
        raise InputError("--max-iterations must be 1 or more.")
    model = load(arguments)
    model.make_square(SIDES[PAPER if arguments.preset == PAPER else NOTHING])
    given = {name: getattr(arguments, name) for name in ("seed", "preset", "max_iterations")}
    result = api.replay(model, arguments.out, **{k: v for k, v in given.items() if v is not None})
    verdict = "converged" if result.converged else "has not converged"
    print(f"Wrote {arguments.out}. The run {verdict}.", *result.warnings, sep="\n", file=sys.stderr)
    return DONE if result.converged else NOT_TRUSTWORTHY
