"""Choosing among the relations that one file holds."""

from collections.abc import Sequence

from wl_explorer.core.errors import InputError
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
    network = _chosen(name, sorted(networks, key=lambda each: each.optional), relation)
    if network.objection:
        raise network.objection
    return network


def relation_names(networks: Sequence[Ties]) -> list[str]:
    """A different name for each. The only network that is not optional may have none."""
    usual = [each for each in networks if not each.optional]
    names = [tidy(each.relation) or str(k) * (len(usual) > 1) for k, each in enumerate(usual, 1)]
    if len(set(names)) < len(names):
        names = [f"{name} ({k})" for k, name in enumerate(names, 1)]
    for each in networks:
        if each.optional:
            name = tidy(each.relation)
            names.append(f"{name} ({len(names) + 1})" if name in names else name)
    return names


def _chosen(name: str, networks: Sequence[Ties], relation: str | None) -> Ties:
    names = relation_names(networks)
    wanted = "" if relation is None else tidy(relation)
    usual = names[: sum(not each.optional for each in networks)]
    if not wanted:
        if len(usual) <= 1:
            return networks[0]
        raise SeveralRelations(
            f"{name} holds {len(usual)} relations: {listed(usual, 30)}. Choose one by name or "
            f"number ({_OPTION}).",
            names,
        )
    if len(networks) == 1 and not networks[0].relation:
        raise InputError(
            f"{name} holds one network, and no relations to choose from. Leave out the relation "
            f"{quoted(wanted)} ({_OPTION})."
        )
    spellings = (
        [each.casefold() for each in names],
        [str(k + 1) for k in range(len(usual)) if networks[k].relation or len(usual) > 1],
        [each.casefold().rpartition("=")[2] for each in names],  # friend, for type=friend
    )
    for keys in names, *spellings:
        key = wanted if keys is names else wanted.casefold()
        if keys.count(key) == 1:
            k = keys.index(key)
            notice = f"Read the relation {quoted(names[k])}."
            return networks[k]._replace(notices=[notice, *networks[k].notices])
    numbers = f", or give a number from 1 to {len(usual)}" * (len(usual) > 1)
    raise InputError(
        f"{name} has no relation {quoted(wanted)}. Choose from "
        f"{listed([*filter(None, names)], 30)}{numbers}."
    )
