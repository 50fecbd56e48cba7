"""What a UCINET DL file declares above its data."""

import re
from typing import NamedTuple

from wl_explorer.core.errors import InputError
from wl_explorer.readers.graphs.relations import check_relations
from wl_explorer.readers.graphs.ties import check_size
from wl_explorer.readers.source import quoted
from wl_explorer.readers.text import Text, tidy

_FORMATS = {
    "fullmatrix": ("fullmatrix", "full", "fm"),
    "lowerhalf": ("lowerhalf", "lower", "lh"),
    "upperhalf": ("upperhalf", "upper", "uh"),
    "edgelist1": ("edgelist1", "edgelist", "el1"),
    "nodelist1": ("nodelist1", "nodelist", "nl1"),
}
_KIND = r"\b(?:(row|col|column|level|matrix)[ \t]+)?labels"
_EMBEDDED = re.compile(rf"(?i){_KIND}\s*[:=]?\s*embedded\b:?|^[ \t]*embedded[ \t]*$", re.MULTILINE)
_LABELS = re.compile(rf"(?i){_KIND}[ \t]*(?::|$)", re.MULTILINE)
_SETTING = re.compile(
    r"(?i)\b(n[rcm]?)(?:\s*=\s*|[ \t]+(?=\d+\s))(\d+)|\b(format|diagonal)\s*[=:\s]\s*(\w+)"
)


class Declared(NamedTuple):
    """A DL header, and the lines of data with their places."""

    size: int
    matrices: int
    format: str
    diagonal: bool
    embedded: set[str]  # of "row" and "col"
    rows: list[str]
    columns: list[str]
    levels: list[str]
    data: list[tuple[str, list[str]]]


def is_ucinet(text: Text) -> bool:
    """A node may be called DL, so look for a setting too."""
    head = text.body[:5000]
    start = re.search(r"(?im)^[ \t]*dl\b", head)
    return bool(start and re.search(r"(?i)\bn[rm]?\s*=\s*\d|\bdata[ \t]*:", head[start.end() :]))


def read_header(text: Text) -> Declared:
    name = text.name
    if not (end := re.search(r"(?im)\bdata[ \t]*:|^[ \t]*data[ \t]*$", text.body)):
        raise InputError(f"{name} has no line DATA:. Add it above the ties.")
    head = text.body[: end.start()]
    if len(head) > 500_000:
        raise InputError(f"{name} has a header that is too long. Keep a part of it.")
    embedded = set()
    for kind in _EMBEDDED.findall(head):
        embedded |= {kind[:3].lower()} if kind else {"row", "col"}
    head = _EMBEDDED.sub("", head)
    settings = {(a or c).lower(): (b or d).lower() for a, b, c, d in _SETTING.findall(head)[::-1]}
    sizes = {settings[key] for key in ("n", "nr", "nc") if key in settings}
    if len(sizes) != 1:
        fault = "has two modes, with NR unlike NC" if sizes else "does not give the number of nodes"
        raise InputError(f"{name} {fault}. Give a network on one set of nodes, with N= after DL.")
    size, matrices = int(sizes.pop()[:12]), max(1, int(settings.get("nm", "1")[:12]))
    check_size(name, size)
    check_relations(name, matrices)
    given = settings.get("format", "fullmatrix")
    if not (form := next((key for key, names in _FORMATS.items() if given in names), "")):
        raise InputError(
            f"{name}: the DL format {quoted(given)} is not read. Export it as one of "
            f"{', '.join(_FORMATS)}."
        )
    lists = {}
    _, *parts = _LABELS.split(head)
    for kind, body in zip(parts[::2], parts[1::2], strict=True):
        key = {"mat": "lev", "": "row"}.get(short := (kind or "")[:3].lower(), short)
        body = re.split(r"(?im)^[ \t]*(?:(?:format|diagonal)\b|n[rcm]?\s*=)", body)[0]
        lists[key] = _labels(name, body, matrices if key == "lev" else size, form, embedded)
    first = text.body.count("\n", 0, end.end()) + 1
    data = [
        (f"{name}, line {k}", cells)
        for k, line in enumerate(text.body[end.end() :].split("\n"), first)
        if (cells := _items(line))
    ]
    diagonal = settings.get("diagonal") not in ("absent", "no")
    rows, columns, levels = (lists.get(key, []) for key in ("row", "col", "lev"))
    return Declared(size, matrices, form, diagonal, embedded, rows, columns, levels, data)


def _labels(name: str, body: str, count: int, form: str, embedded: set[str]) -> list[str]:
    """Labels with spaces should be quoted, but often only commas or lines separate them."""
    items = _items(body)
    for split in items, re.split(r"[,\n]", body), body.split("\n"):
        labels = [label for part in split if (label := tidy(part).strip('"'))]
        if len(labels) == count:
            return labels
    if not items or (embedded and "list" in form and len(items) < count):
        return items
    raise InputError(
        f"{name} lists {len(items)} labels where its header calls for {count}. Correct the list, "
        "and put quotes around a label with a space."
    )


def _items(text: str) -> list[str]:
    if text.isascii() and not re.search("[\"']", text):
        return text.replace(",", " ").split()
    found = re.findall(r""""([^"\n]*)"|“([^“”\n]*)”|'([^'\n]*)'(?![^\s,])|([^\s,]+)""", text)
    return [tidy("".join(groups)) for groups in found]
