"""A second file or object that says something of a network's pairs, and the nodes that it means."""

from collections.abc import Callable, Sequence
from typing import Any

from wl_explorer.core.errors import InputError
from wl_explorer.readers.graphs.formats import from_file, from_object
from wl_explorer.readers.graphs.layout import Hints, WhichColumns
from wl_explorer.readers.graphs.matching import suggestion, with_dots
from wl_explorer.readers.graphs.relations import SeveralRelations, choose
from wl_explorer.readers.graphs.ties import Ties, tie_array, unique_labels
from wl_explorer.readers.source import is_file, listed, load, quoted
from wl_explorer.readers.tables.cells import are_placeholders, whole_number, without_prefix


def read_beside(source: Any, labels: Sequence[str], directed: bool, valued: bool) -> Ties:
    """The source's ties, with each node under the network's name for it, if it has one."""
    hints = Hints([{*labels}], directed=directed, size=len(labels), valued=valued)
    if 0 in getattr(source, "shape", ()) or (isinstance(source, list | tuple) and not source):
        return Ties("The list", [], tie_array([]), mentions={})
    try:
        if is_file(source):
            networks, _ = from_file(load(source), hints)
        else:
            networks = from_object(source, hints)
        found = choose(networks[0].name, networks, None)
    # The options that these errors name belong to the network itself.
    except WhichColumns as error:
        raise InputError(f"{error.doubt} Call its columns of nodes source and target.") from None
    except SeveralRelations as error:
        raise InputError(
            f"{networks[0].name} holds several relations: {listed(error.relations)}. Save the one "
            "that you need by itself."
        ) from None
    return _renamed(found._replace(labels=unique_labels(found.labels)[0]), labels)


def places_in(labels: Sequence[str], beside: Ties) -> list[int]:
    """Where each of its nodes is among ``labels``."""
    places = {label: k for k, label in enumerate(labels)}
    for name in beside.labels:
        if name not in places:
            place = (beside.mentions or {}).get(name, beside.name)
            fix = suggestion(name, labels) or "Correct the name, or add it to a table of nodes."
            raise InputError(f"{place}: {quoted(name)} is not a node of the network. {fix}")
    return [places[name] for name in beside.labels]


def _renamed(beside: Ties, labels: Sequence[str]) -> Ties:
    names, is_list = beside.labels, beside.mentions is not None
    made_up = not is_list and are_placeholders(names)
    spellings: list[Callable[[Sequence[str]], list[str]]] = [list, _as_numbers]
    if not made_up:
        spellings += [without_prefix, with_dots]
    if not is_list:
        spellings.append(lambda each: [*map(str.casefold, each)])  # UCINET writes capitals
    for spell in spellings if beside.named else ():
        known, keys = dict(zip(spell(labels), labels, strict=True)), spell(names)
        if len(known) == len(labels) and {*keys} <= {*known}:
            new = [known[key] for key in keys]
            said = [
                f"Names in {beside.name} were matched as {quoted(old)} is to {quoted(name)}."
                for old, name in zip(names, new, strict=True)
                if old != name
            ]
            return beside._replace(labels=new).noting(*said[:1])
    if not made_up:  # some name is not a node, and the others must not seem so too
        known = dict(zip(_as_numbers(labels), labels, strict=True))
        exact = {*labels}
        pairs = zip(names, _as_numbers(names), strict=True)
        return beside._replace(labels=[n if n in exact else known.get(key, n) for n, key in pairs])
    if len(names) != len(labels):
        raise InputError(
            f"{beside.name} has {len(names)} nodes and no names to match, and the network has "
            f"{len(labels)}. Give a row and a column for each node, in the network's order."
        )
    notice = f"{beside.name} has no names of its own, so its nodes were matched by position."
    return beside._replace(labels=labels).noting(notice)


def _as_numbers(names: Sequence[str]) -> list[str]:
    return [name if (value := whole_number(name)) is None else str(value) for name in names]
