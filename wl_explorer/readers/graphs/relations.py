"""Choosing among the relations that one file holds."""

from collections.abc import Sequence

from wl_explorer.errors import InputError
from wl_explorer.readers.graphs.ties import Ties
from wl_explorer.readers.source import listed, quoted
from wl_explorer.readers.text import tidy

MOST_RELATIONS = 1000
_OPTION = "--relation, or relation= in Python"


class SeveralRelations(InputError):
    """A file holds several networks. Each of ``relations`` is a valid choice."""

    def __init__(self, message: str, relations: Sequence[str] = ()) -> None:
        super().__init__(message)
        self.relations = list(relations)


def check_relations(name: str, count: int) -> None:
    if count > MOST_RELATIONS:
        raise InputError(
            f"{name} is past the limit of {MOST_RELATIONS} relations. Save the one that you need."
        )


def choose(name: str, networks: Sequence[Ties], relation: str | None) -> Ties:
    """The relation with this name, in any letter case, or else with this number."""
    names = _names(networks)
    wanted = "" if relation is None else tidy(relation)
    if not wanted:
        if len(networks) == 1:
            return networks[0]
        raise SeveralRelations(
            f"{name} holds {len(names)} relations: {listed(names, 30)}. Choose one by name or "
            f"number ({_OPTION}).",
            names,
        )
    if len(networks) == 1 and not networks[0].relation:
        raise InputError(
            f"{name} holds one network, and no relations to choose from. Leave out the relation "
            f"{quoted(wanted)} ({_OPTION})."
        )
    folded = [each.casefold() for each in names]
    for keys in names, folded, [str(k + 1) for k in range(len(names))]:
        key = wanted if keys is names else wanted.casefold()
        if keys.count(key) == 1:
            k = keys.index(key)
            notice = f"Read the relation {quoted(names[k])}."
            return networks[k]._replace(notices=[notice, *networks[k].notices])
    raise InputError(
        f"{name} has no relation {quoted(wanted)}. Choose from {listed(names, 30)}, or give a "
        f"number from 1 to {len(names)}."
    )


def _names(networks: Sequence[Ties]) -> list[str]:
    names = [tidy(each.relation) or str(k) for k, each in enumerate(networks, 1)]
    if len(set(names)) < len(names):
        return [f"{name} ({k})" for k, name in enumerate(names, 1)]
    return names
