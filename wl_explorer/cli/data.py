"""The options that name a model and its data, and the ``describe`` command."""

import argparse
import json
import sys
from pathlib import Path
from typing import Any

from wl_explorer.cli.status import DONE
from wl_explorer.core.errors import InputError
from wl_explorer.core.seeds import LARGEST_SEED
from wl_explorer.families.family import Option
from wl_explorer.families.model import Model
from wl_explorer.families.registry import FAMILIES


def add_data_options(
    parser: argparse.ArgumentParser, file_needed: bool, json_too: bool = True
) -> None:
    parser.add_argument("model", choices=list(FAMILIES))
    parser.add_argument(
        "file",
        type=Path,
        nargs=None if file_needed else "?",
        metavar="FILE",
        help="a picture or a matrix; or a network, as a table or in one of the usual formats"
        + ("" if file_needed else ". Default: the paper's example"),
    )
    add_family_options(parser, "options")
    if json_too:
        parser.add_argument("--json", action="store_true", help="print one JSON object")


def add_family_options(parser: Any, kind: str) -> None:
    """The families' ``options``, or their ``study_options``."""
    for option, keys in _owners(kind).items():
        words = option.help if len(keys) == len(FAMILIES) else f"{', '.join(keys)}: {option.help}"
        if option.type is bool:
            parser.add_argument(option.flag, action="store_const", const=True, help=words)
        else:
            parser.add_argument(option.flag, type=option.type, metavar=option.metavar, help=words)


def _owners(*kinds: str) -> dict[Option, list[str]]:
    found: dict[Option, list[str]] = {}
    for key, family in FAMILIES.items():
        for option in (option for kind in kinds for option in getattr(family, kind)):
            found.setdefault(option, []).append(key)
    return found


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


def load(arguments: argparse.Namespace) -> Model:
    """The model that the arguments describe."""
    if not 0 <= arguments.seed <= LARGEST_SEED:
        raise InputError(f"--seed must be from 0 to {LARGEST_SEED}.")
    family, given = FAMILIES[arguments.model], {}
    for option, keys in _owners("options", "study_options").items():
        if (value := getattr(arguments, option.name, None)) is None:
            continue
        if family.key not in keys:
            raise InputError(f"{option.flag} applies to the {' or '.join(keys)} model only.")
        if option.needs and not arguments.file:
            raise InputError(f"{option.flag} needs {option.needs} FILE to go with it.")
        if (name := option.setting or option.name) in given:
            raise InputError(f"The {name} cannot come both from a FILE and from a simulation.")
        given[name] = value
    try:
        return family.model(seed=arguments.seed, **family.from_options(arguments.file, given))
    except ValueError as error:  # Param's, for a value out of bounds
        raise InputError(str(error)) from None


def input_files(arguments: argparse.Namespace) -> list[Path]:
    """The files that the model is read from."""
    names = ["file", *(option.name for option in _owners("options") if option.type is Path)]
    return [path for name in names if (path := getattr(arguments, name))]
