"""From the terms that a user typed to the model's statistics, by name."""

import difflib
import inspect
import re
from collections.abc import Iterable, Sequence
from dataclasses import replace
from typing import Any

import numpy as np

from wl_explorer.core.errors import InputError
from wl_explorer.families.network import formula
from wl_explorer.families.network.formula import Call
from wl_explorer.families.network.nodes import Nodes
from wl_explorer.families.network.statistics import Term
from wl_explorer.families.network.terms import ALIASES, TERMS

PAPER_TERMS = ("edges", "kstar2", "kstar3", "triangle")
DIRECTED_TERMS = ("edges", "mutual")
_NUMBERED = re.compile(r"([kio]star|[io]?degree)([0-9]+)")


def term_list(terms: str | Iterable[Any]) -> list[str]:
    """The text of each term, with colons wherever they can say the same."""
    return [_with_colons(text) for text in formula.split(terms, TERMS.keys() | ALIASES.keys())]


def arguments_of(name: str) -> list[str]:
    """The names of a term's arguments."""
    return list(inspect.signature(TERMS[name].statistics).parameters)[1:]


def bound(text: str) -> tuple[str, dict[str, Any]]:
    """A term's name, and its arguments by name."""
    call = formula.parse(text)
    if (numbered := _NUMBERED.fullmatch(call.name)) and not call.arguments:
        call = Call(numbered[1], (numbered[2],), call.options)
    name = ALIASES.get(call.name, call.name)
    if name not in TERMS or (call.with_colons and not arguments_of(name)):
        raise InputError(_unknown(text if name in TERMS else call.name))
    takes = arguments_of(name)
    given = dict(zip([k for k in takes if k not in call.options], call.arguments, strict=False))
    if len(given) < len(call.arguments) or not call.options.keys() <= set(takes):
        known = f"only these arguments here: {', '.join(takes)}" if takes else "no argument here"
        raise InputError(f"The term {text[:80]} cannot be used: {name} takes {known}.")
    given |= call.options | ({"fixed": True} if call.with_colons and "fixed" in takes else {})
    if takes and takes[0] not in given and takes[0] != "decay":
        example = {"attr": "ATTRIBUTE", "x": "COVARIATE"}.get(takes[0], "2")
        raise InputError(f"The term {name} needs an argument, as in {name}:{example}.")
    return name, given


def _unknown(typed: str) -> str:
    near = difflib.get_close_matches(typed.lower().partition(":")[0], TERMS, 3, 0.55)
    hint = f"The nearest known ones are: {', '.join(near)}." if near else ""
    return f"Unknown term {typed[:80]!r}. {hint or 'The terms are: ' + ', '.join(TERMS) + '.'}"


def _with_colons(text: str) -> str:
    if formula.parse(text).with_colons:
        return text
    name, given = bound(text)
    if not (takes := arguments_of(name)):
        return name
    first, more = given.pop(takes[0], None), {k: v for k, v in given.items() if v is not False}
    if not isinstance(first, str) or first != first.strip() or re.search("[,:+]", first):
        return text
    if more == ({"fixed": True} if "fixed" in takes else {}):
        return name + ":" * (not _NUMBERED.fullmatch(name + first)) + first
    return f"{name}:{first}:diff" if more == {"diff": True} else text


def make_terms(texts: Sequence[str], nodes: Nodes) -> dict[str, Term]:
    """The statistics of these terms on these nodes, in order."""
    found: dict[str, Term] = {}
    for text in term_list(texts):
        for name, term in _statistics(text, nodes).items():
            if name in found:
                raise InputError(f"The term {name} is given twice.")
            for earlier, other in found.items():
                alike = ":" in name and earlier.partition(":")[0] == name.partition(":")[0]
                if alike and np.array_equal(term.values, other.values, equal_nan=True):
                    raise InputError(f"The term {name} counts the same as {earlier}.")
            found[name] = term
            nodes.check_count(len(found))
    if not found:
        raise InputError(f"The model needs at least one term. The terms are: {', '.join(TERMS)}.")
    return found


def _statistics(text: str, nodes: Nodes) -> dict[str, Term]:
    name, given = bound(text)
    definition, level = TERMS[name], ""
    if definition.suits not in (None, nodes.directed):
        how = "Keep the directions with --directed, or directed=True"
        remedy = f"Use {definition.instead}" if nodes.directed else how
        also = f", or use {definition.instead}" * bool(definition.instead and not nodes.directed)
        kind = "a directed" if definition.suits else "an undirected"
        raise InputError(f"The term {name} needs {kind} network. {remedy}{also}.")
    if isinstance(attr := given.get("attr"), str) and not nodes.attribute_named(attr):
        # After the attribute may come "diff", or the one level that is wanted.
        cuts = (k for k in range(len(attr)) if attr[k] == ":" and nodes.attribute_named(attr[:k]))
        if cut := max(cuts, default=0):
            given["attr"], level = attr[:cut], attr[cut + 1 :]
            every = {"nodematch": "diff", "nodemix": "levels2"}.get(name, "levels")
            given |= {every: True} if every in arguments_of(name) else {}
    made = definition.statistics(replace(nodes, term=name), **given)
    found = {name + ending: term for ending, term in made.items()}
    if not level or (name, level) == ("nodematch", "diff"):
        return found
    if (wanted := f"{name}:{attr}") not in found:
        raise InputError(f"There is no {wanted}. There are: {', '.join([*found][:12])}.")
    return {wanted: found[wanted]}


def too_few_nodes(names: Iterable[str], nodes: int) -> str | None:
    """Why a statistic cannot be fitted, if it can be counted but could never vary."""
    for name in names:
        numbered, definition = _NUMBERED.fullmatch(name), TERMS.get(name.partition(":")[0])
        needed = int(numbered[2]) + 1 if numbered else definition.fewest_nodes if definition else 2
        if nodes < needed:
            return f"The term {name} needs {needed} nodes, not {nodes}. Choose other terms."
    return None


def possible_terms(nodes: Nodes, decay: float) -> list[str]:
    """The terms to offer for these nodes. Numbers count as categories only if they are few."""
    shapes = ["gwesp", "gwdegree", "gwidegree", "gwodegree"]
    texts = ["edges", "mutual", *PAPER_TERMS[1:], *(f"{name}:{decay:g}" for name in shapes)]
    for name, values in nodes.attributes.items():
        texts.append(f"nodecov:{name}")
        if len(set(values)) <= len(values) / 2:
            texts.append(f"nodematch:{name}")

    def usable(text: str) -> bool:
        try:
            return not too_few_nodes(make_terms([text], nodes), len(nodes.labels))
        except InputError:
            return False

    return list(filter(usable, texts))
