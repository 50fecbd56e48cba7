"""The nodes as a term's definition sees them: their number, attributes and levels."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from typing import Any

import numpy as np

from wl_explorer.core.compiled.workspace import Array
from wl_explorer.core.errors import InputError
from wl_explorer.families.network.formula import Number
from wl_explorer.families.network.statistics import Term, lone_change

MOST_PARAMETERS = 30
_MOST_LEVELS = 200  # that are worth making before some are left out

Attributes = Mapping[str, Sequence[Any]]


@dataclass
class Nodes:
    """With ``ties``, a baseline that has none gives way to one that has."""

    labels: Sequence[str]
    attributes: Attributes
    directed: bool = False
    covariates: Mapping[str, Array] = field(default_factory=dict)
    ties: Array | None = None
    term: str = ""  # the one being defined
    notices: list[str] = field(default_factory=list)

    @property
    def counts(self) -> Array:
        """The degrees, or numbers of partners, that a table needs a value for."""
        return np.arange(len(self.labels), dtype=float)

    def attribute_named(self, wanted: Any) -> str | None:
        """The attribute of this name, or else the only one that differs from it just in case."""
        if not isinstance(wanted, str):
            return None
        alike = [name for name in self.attributes if name.casefold() == wanted.casefold()]
        return wanted if wanted in alike else alike[0] if len(alike) == 1 else None

    def column(self, wanted: Any) -> Sequence[Any]:
        """An attribute that every node has, and that varies."""
        term = f"{self.term}:{wanted}"
        if (name := self.attribute_named(wanted)) is None:
            known = f"They have: {', '.join(self.attributes)}."
            raise InputError(
                f"The term {term} needs an attribute, and the nodes have none called {wanted!r}. "
                + (known if self.attributes else "Add a table of nodes (--nodes).")
            )
        column = self.attributes[name]
        if lacking := [repr(n) for n, v in zip(self.labels, column, strict=True) if v is None]:
            more = f" and {len(lacking) - 5} more" if len(lacking) > 5 else ""
            raise InputError(
                f"The term {term} needs every node's {name}, and it is missing for "
                f"{', '.join(lacking[:5])}{more}."
            )
        if len(set(column)) == 1:
            raise InputError(f"Every node has the same value, so {term} cannot tell ties apart.")
        return column

    def numbers(self, wanted: Any) -> Array:
        """An attribute as numbers."""
        column = self.column(wanted)
        for label, value in zip(self.labels, column, strict=True):
            try:
                usable = abs(float(value)) < 1e15
            except ValueError:
                usable = False
            if not usable:
                raise InputError(
                    f"The term {self.term}:{wanted} needs numbers below 10¹⁵, and {label!r} has "
                    f"{value!r}. For categories, use nodematch or nodefactor."
                )
        return np.array(column, float)

    def levels(self, wanted: Any) -> tuple[list[str], Array]:
        """An attribute's values in R's order, and each node's place among them."""
        column = self.column(wanted)
        ordered = sorted(
            set(column),
            key=lambda v: (1, v.casefold(), v.swapcase()) if isinstance(v, str) else (0, v),
        )
        places = {value: k for k, value in enumerate(ordered)}
        names = [value if isinstance(value, str) else f"{value:.15g}" for value in ordered]
        if self.term != "nodematch" and len(names) > _MOST_LEVELS:
            self.check_count(len(names))
        return names, np.array([places[value] for value in column])

    def covariate(self, name: Any) -> Array:
        """A value for each pair of nodes."""
        if not isinstance(name, str) or name not in self.covariates:
            given = f" Those given are: {', '.join(self.covariates)}." * bool(self.covariates)
            raise InputError(
                f"edgecov needs a value for each pair of nodes, and there is none called {name!r}. "
                "When you load your network, name a file or another of its relations, as in "
                f'edgecov("distances.csv"), or give covariates= in Python.{given}'
            )
        return self.covariates[name]

    def but_the_base(
        self, found: dict[str, Term], names: list[str], base: Any, levels: Any
    ) -> dict[str, Term]:
        """The statistics of the chosen levels. If ``levels`` is ..., all but the first."""
        keys = list(found)
        if levels is not ...:
            return {keys[k]: found[keys[k]] for k in chosen(names, levels)}
        if base is not None:
            left_out = [] if base == "0" else chosen(names, base)
        else:
            left_out = [next((k for k, key in enumerate(keys) if self._has_ties(found[key])), 0)]
            if left_out != [0]:
                self.notices.append(
                    f"{self.term}{keys[0]} has no ties, so it cannot be the baseline. "
                    f"{self.term}{keys[left_out[0]]} takes its place."
                )
        return {key: found[key] for k, key in enumerate(keys) if k not in left_out}

    def _has_ties(self, term: Term) -> bool:
        ties = self.ties
        return ties is None or bool(lone_change(term, ties[:, 0], ties[:, 1], self.directed).any())

    @staticmethod
    def check_count(parameters: int) -> None:
        """Refuse a model with too many."""
        if parameters > MOST_PARAMETERS:
            raise InputError(
                f"A model has at most {MOST_PARAMETERS} parameters, and these terms give "
                f"{parameters:,} or more. Drop some, or choose levels, as in levels=c(1, 2)."
            )


def chosen(names: list[str], levels: Any) -> list[int]:
    """As in R: all the levels, or some by name, by place from 1, or by the places to leave out."""
    if levels is None or levels is True:
        return list(range(len(names)))
    given = levels if isinstance(levels, list) else [levels]
    if all(isinstance(each, Number) for each in given):
        places = [float(each) for each in given]
        if places and all(-place in range(1, len(names) + 1) for place in places):
            return [k for k in range(len(names)) if -k - 1 not in places]
        if places and all(place in range(1, len(names) + 1) for place in places):
            return [int(place) - 1 for place in places]
    elif all(each in names for each in given):
        return [names.index(each) for each in given]
    shown = ", ".join(names[:12]) + ", …" * (len(names) > 12)
    raise InputError(
        f"Levels are chosen by name, or by place from 1 to {len(names)}, and "
        f"{', '.join(map(str, given[:12]))} will not do. The levels are: {shown}."
    )
