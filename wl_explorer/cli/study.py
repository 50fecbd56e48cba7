"""The ``study`` command."""

import argparse
import json
from pathlib import Path

from wl_explorer.cli.data import add_data_options, add_family_options, input_files, load
from wl_explorer.cli.settings import add_shared_options, construct, settings_for
from wl_explorer.cli.status import DONE, INTERRUPTED, NOT_TRUSTWORTHY
from wl_explorer.core.errors import InputError
from wl_explorer.exports.tables import to_csv
from wl_explorer.storage.writing import check_destinations, write_atomically
from wl_explorer.studies.study import VARIED, Study


def add_study_options(parser: argparse.ArgumentParser) -> None:
    """Add them to the command."""
    add_data_options(parser, file_needed=False)
    parser.add_argument(
        "--methods", default="wang-landau", metavar="M,…", help="any of those that fit takes"
    )
    parser.add_argument("--repeats", type=int, default=100, metavar="N", help="default: 100")
    parser.add_argument(
        "--vary",
        choices=VARIED,
        default="data",
        help="what each repeat draws anew: data at the true θ (default), θ from the prior and "
        "then data, or only the methods' seed, which is the one choice for a FILE",
    )
    parser.add_argument("--csv", type=Path, metavar="FILE", help="save the table of runs")
    parser.add_argument("--html", type=Path, metavar="FILE", help="save the plots")
    add_shared_options(parser)
    add_family_options(parser.add_argument_group("simulated data"), "study_options")


def study(arguments: argparse.Namespace) -> int:
    """Run a study, print its summary, and save what was asked for."""
    check_destinations(filter(None, (arguments.csv, arguments.html)), input_files(arguments))
    if arguments.true_theta and arguments.vary == "prior":
        raise InputError("--true-theta does not apply when θ is drawn from the prior.")
    model = load(arguments)
    methods = settings_for([key.strip() for key in arguments.methods.split(",")], arguments)
    for key, settings in methods.items():
        construct(key, model, **settings)
    design = arguments.repeats, arguments.vary, arguments.seed
    found = Study(model, methods, *design, arguments.workers, arguments.scheduler).wait()
    found.notices[:0] = model.reading.notices if model.reading else ()
    print(json.dumps(found.to_dict(), allow_nan=False) if arguments.json else found)
    if arguments.csv:
        write_atomically(arguments.csv, to_csv(found.runs))
    if arguments.html:
        from wl_explorer.plots import figures  # HoloViews takes seconds to import

        write_atomically(arguments.html, figures.as_html(figures.study(found), "Study"))
    if found.complete:
        return DONE
    return NOT_TRUSTWORTHY if found.batch.breakdown else INTERRUPTED
