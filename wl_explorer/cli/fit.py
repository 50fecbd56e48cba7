"""The ``fit`` and ``resume`` commands."""

import argparse
import itertools
import json
import sys
from pathlib import Path

from wl_explorer.cli.compiling import sampler_compiled_meanwhile
from wl_explorer.cli.data import add_data_options, input_files, load
from wl_explorer.cli.settings import add_shared_options, construct, settings_for
from wl_explorer.cli.status import DONE, INTERRUPTED, NOT_TRUSTWORTHY
from wl_explorer.core.console import command_line
from wl_explorer.core.errors import InputError
from wl_explorer.exports.catalogue import export, exports_for, prepare_folder
from wl_explorer.families.registry import family_for
from wl_explorer.methods.common.base import Method
from wl_explorer.methods.common.result import Result
from wl_explorer.methods.evidence.evidence import check_evidence, evidence
from wl_explorer.methods.registry import METHODS
from wl_explorer.storage import runs
from wl_explorer.storage.writing import check_destinations
from wl_explorer.studies.chains import fit_chains


def add_fit_options(parser: argparse.ArgumentParser) -> None:
    """Add them to the command."""
    add_data_options(parser, file_needed=False)
    parser.add_argument("--method", choices=list(METHODS), default="wang-landau")
    parser.add_argument("--chains", type=int, default=1, metavar="N", help="several give R-hat")
    _add_keeping_options(parser, "")
    add_shared_options(parser)


def add_resume_options(parser: argparse.ArgumentParser) -> None:
    """Add them to the command."""
    parser.add_argument("file", type=Path, metavar="FILE", help="a saved run")
    parser.add_argument("--extend", action="store_true", help="run on past its verdict")
    parser.add_argument("--json", action="store_true", help="print one JSON object")
    _add_keeping_options(parser, "; it may be the same FILE")


def _add_keeping_options(parser: argparse.ArgumentParser, remark: str) -> None:
    parser.add_argument("--evidence", action="store_true", help="add the log evidence")
    parser.add_argument(
        "--save", type=Path, metavar="FILE", help=f"keep the run, to resume{remark}"
    )
    parser.add_argument(
        "--export", type=Path, metavar="FOLDER", help="write the draws, an HTML report and more"
    )


def fit(arguments: argparse.Namespace) -> int:
    """Fit one model, and print the report."""
    key, model = arguments.method, load(arguments)
    method = construct(key, model, seed=arguments.seed, **settings_for([key], arguments)[key])
    if arguments.save and arguments.chains != 1:
        raise InputError(f"{runs.ONE_CHAIN_ONLY} Use --export.")
    _check_outputs(arguments, method, input_files(arguments))
    if key == "wang-landau" and arguments.chains == 1:
        with sampler_compiled_meanwhile() as compiling:
            if compiling:
                method.current_run()
    placing = arguments.chains, arguments.workers, arguments.scheduler
    return _finish(arguments, *fit_chains(method, *placing, progress=True))


def resume(arguments: argparse.Namespace) -> int:
    """Take a saved run to its verdict, and print the report."""
    method = runs.load(arguments.file)
    _check_outputs(arguments, method, [])
    if arguments.extend:
        method.extend()
    return _finish(arguments, *fit_chains(method, 1, None, None, progress=True))


def _check_outputs(arguments: argparse.Namespace, method: Method, inputs: list[Path]) -> None:
    if arguments.evidence:
        check_evidence(method.model.problem(), method.key)
    if arguments.export:
        prepare_folder(arguments.export, exports_for(family_for(method.model)), inputs)
    if arguments.save:
        check_destinations([arguments.save], inputs)
        runs.refuse_to_replace(arguments.save)


def _finish(arguments: argparse.Namespace, result: Result, interrupted: bool) -> int:
    """The report comes first, so that a full disk cannot lose it."""
    report, text, trusted = result.to_dict(), repr(result), result.converged
    if arguments.evidence:
        report["log_evidence"] = None
    if arguments.evidence and len(result.draws) and not interrupted:
        found = evidence(result)
        report["log_evidence"] = {"estimate": found.estimate, "mcse": found.mcse}
        report["notices"] += found.notices
        text, trusted = f"{text}\n\n{found}", found.converged
    print(json.dumps(report, allow_nan=False) if arguments.json else text, flush=True)
    if arguments.save or (interrupted and result.kept):
        path = arguments.save or _unused("interrupted", runs.SUFFIX)
        runs.save(result, path)
        going_on = f" To go on: {command_line('resume', str(path))}" if interrupted else ""
        print(f"Saved the run in {path}.{going_on}", file=sys.stderr)
    if arguments.export or (interrupted and not result.kept):
        folder = arguments.export or _unused("interrupted", "")
        names = ", ".join(path.name for path in export(result, folder))
        print(f"Wrote in {folder}: {names}", file=sys.stderr)
    return INTERRUPTED if interrupted else DONE if trusted else NOT_TRUSTWORTHY


def _unused(stem: str, suffix: str) -> Path:
    paths = (Path(f"{stem}-{number}{suffix}") for number in itertools.count(1))
    return next(path for path in paths if not path.exists())
