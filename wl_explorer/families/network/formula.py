"""Terms as people type them: with colons, or as in an R formula. Nothing here is evaluated.

edges,gwesp:0.5,nodematch:Grade:diff
edges + gwesp(0.5, fixed=TRUE) + nodematch("Grade", diff=TRUE)
"""

import re
from collections.abc import Container, Iterable
from typing import Any, NamedTuple

from wl_explorer.core.errors import InputError

_QUOTED = r""""[^"]*"|'[^']*'|`[^`]*`|“[^”]*”|‘[^’]*’"""
_TOKEN = re.compile(rf"{_QUOTED}|\d+\.?\d*[eE][-+]?\d+|[\w.]+|\S")
_WITH_COLON = re.compile(r"\s*\w+\s*:")
_WORDS = {"TRUE": True, "T": True, "True": True, "FALSE": False, "F": False, "False": False}
_LONGEST, _DEEPEST = 2000, 4


class Number(str):
    """A number, as it was typed."""


class Call(NamedTuple):
    """One term. A value is a string, a Number, a bool, a list of them, or None."""

    name: str
    arguments: tuple[Any, ...]
    options: dict[str, Any]
    with_colons: bool = False


def split(terms: str | Iterable[Any], known: Container[str]) -> list[str]:
    """The text of each term. In a list, a term with a colon is taken whole, whatever it holds."""
    if not isinstance(terms, str):
        texts = [str(term).strip() for term in terms]
        return [
            t for text in texts for t in ([text] if _WITH_COLON.match(text) else split(text, known))
        ]
    rest, found = re.sub(r"^\s*[\w.]*\s*~", "", terms), []
    while rest.strip():
        end = _colon_end(rest, known) if _WITH_COLON.match(rest) else _call_end(rest)
        found.append(rest[:end].strip())
        rest = rest[end + 1 :]
    return found


def _colon_end(text: str, known: Container[str]) -> int:
    """An attribute's name may hold a plus sign, unless spaces surround it or a term follows."""
    for mark in re.finditer(r",|(?<=\s)\+(?=\s)|\+(?=\s*([a-z]+))", text):
        if mark[1] is None or mark[1] in known:
            return mark.start()
    return len(text)


def _call_end(text: str) -> int:
    depth = 0
    for token in _TOKEN.finditer(text):
        depth += (token[0] == "(") - (token[0] == ")")
        if depth <= 0 and token[0] in "+,":
            return token.start()
    return len(text)


def parse(text: str) -> Call:
    """One term's name and arguments."""
    if _WITH_COLON.match(text):
        name, _, argument = text.partition(":")
        return Call(name.strip(), (argument.strip(),), {}, True)
    if len(text) > _LONGEST:
        raise InputError(f"The term {text[:30]!r}… is longer than {_LONGEST:,} characters.")
    tokens = _Tokens(text)
    name = tokens.take()
    arguments, options = tokens.arguments(0) if tokens.skip("(") else ([], {})
    if tokens.left:
        raise tokens.unexpected(tokens.take())
    return Call(name, tuple(arguments), options)


class _Tokens:
    def __init__(self, text: str) -> None:
        self.text, self.left = text, _TOKEN.findall(text.replace("−", "-"))[::-1]

    def unexpected(self, token: str) -> InputError:
        fault = f"{token[:30]!r} is out of place" if token else "it ends too soon"
        return InputError(
            f"The term {self.text[:80]!r} cannot be read: {fault}. Write it as in "
            'nodematch("Grade", diff=TRUE), with names and numbers but no other R code.'
        )

    def take(self) -> str:
        return self.left.pop() if self.left else ""

    def skip(self, token: str) -> bool:
        return self.left[-1:] == [token] and bool(self.take())

    def arguments(self, depth: int) -> tuple[list[Any], dict[str, Any]]:
        """From after an opening bracket to after its closing one."""
        values: list[Any] = []
        named: dict[str, Any] = {}
        while not self.skip(")"):
            if (values or named) and not self.skip(","):
                raise self.unexpected(self.take())
            if self.left[-2:-1] == ["="] and self.left[-1] not in named:
                key, _ = self.take(), self.take()
                named[key] = self.value(depth)
            else:
                values.append(self.value(depth))
        return values, named

    def value(self, depth: int) -> Any:
        self.skip("~")
        minus, token = self.skip("-"), self.take()
        if depth < _DEEPEST and (token == "(" or (token in ("c", "I") and self.skip("("))):
            nested = self.arguments(depth + 1)[0]
            values = [v for each in nested for v in (each if isinstance(each, list) else [each])]
            if minus and not all(isinstance(v, Number) for v in values):
                raise self.unexpected("-")
            if token == "I":  # levels by their values, and not by their places
                return [str(v) for v in values]
            return [Number(f"{-float(v):g}") if minus else v for v in values]
        if re.fullmatch(r"([0-9]+\.?[0-9]*|\.[0-9]+)([eE][-+]?[0-9]+)?L?", token):
            number = Number("-" * minus + token.removesuffix("L"))
            return self._range(number) if self.skip(":") else number
        if not minus and re.fullmatch(_QUOTED, token):
            return token[1:-1]
        if minus or not re.fullmatch(r"[\w.]+", token):
            raise self.unexpected(token)
        return None if token == "NULL" else _WORDS.get(token, token)

    def _range(self, first: Number) -> list[Number]:
        last = "-" * self.skip("-") + self.take()
        if not all(re.fullmatch(r"-?[0-9]{1,4}", end) for end in (first, last)):
            raise self.unexpected(":")
        step = 1 if int(first) <= int(last) else -1
        return [Number(k) for k in range(int(first), int(last) + step, step)]
