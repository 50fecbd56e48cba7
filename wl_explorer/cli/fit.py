"""The ``fit`` command."""

import argparse
import json
from dataclasses import replace

from wl_explorer.cli.data import add_data_options, load
from wl_explorer.cli.settings import add_shared_options, construct, settings_for
from wl_explorer.cli.status import DONE, NOT_TRUSTWORTHY
from wl_explorer.methods.catalogue import METHODS
from wl_explorer.studies.chains import fit_chains


def add_fit_options(parser: argparse.ArgumentParser) -> None:
    """Add them to the command."""
    add_data_options(parser, file_needed=False)
    parser.add_argument("--method", choices=list(METHODS), default="wang-landau")
    parser.add_argument("--chains", type=int, default=1, metavar="N", help="several give R-hat")
    add_shared_options(parser)


def fit(arguments: argparse.Namespace) -> int:
    """Fit one model, and print the report."""
    key = arguments.method
    model, notices = load(arguments)
    method = construct(key, model, seed=arguments.seed, **settings_for([key], arguments)[key])
    placing = arguments.chains, arguments.workers, arguments.scheduler
    result = fit_chains(method, *placing, progress=True)
    result = replace(result, notices=notices + result.notices)
    print(json.dumps(result.to_dict(), allow_nan=False) if arguments.json else result)
    return DONE if result.converged else NOT_TRUSTWORTHY
