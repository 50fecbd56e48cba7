"""The one place where bytes become text."""

import codecs
import re
import unicodedata
from contextlib import suppress
from typing import NamedTuple

from wl_explorer.core.errors import InputError
from wl_explorer.readers.source import Upload

_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
)
_OTHER_FORMATS = (
    (rb"\xd0\xcf\x11\xe0", "an old or password-protected Excel workbook. Save it as .xlsx or CSV"),
    (rb"7z\xbc\xaf|Rar!|\x28\xb5\x2f\xfd|(?s:.{257})ustar", "an archive. Unpack it first"),
    (rb"%PDF-", "a PDF document. Export the data as CSV, or a picture as PNG"),
    (rb"(?s).{4}ftyp(hei|mif|avif)", "a HEIC or AVIF picture. Save it as PNG or JPEG"),
    (rb"\x80[\x02-\x05]", "a Python pickle, which is never opened. Save it as CSV or .npy"),
    (rb"\x89HDF|PAR1\x15|<stata_dta>|\$FL2", "in another program's format. Export it as CSV"),
)
_CONTROL = re.compile("[\0-\x08\x0e-\x1f]")
_INVISIBLE = re.compile("[\ufeff\u200b\u200e\u200f\u2060]")
_WORD = re.compile(r""""([^"]*)"|“([^“”]*)”|'([^']*)'(?!\S)|(\{[^{}]*\}$|\S+)""")
# Byte by byte, since rows added in another program may be UTF-8. Latin-1 fills the five gaps.
_WINDOWS = {0xDC00 + k: bytes([k]).decode("cp1252", "ignore") or chr(k) for k in range(128, 256)}
_FENCE = re.compile(r"(?m)^```\w* *$")  # around text that was copied from a Markdown page


class Text(NamedTuple):
    """A file's text, with plain line ends."""

    name: str
    body: str
    notices: tuple[str, ...] = ()


def decode(file: Upload) -> Text:
    """Decode by the byte-order mark, else as UTF-8, else as Windows-1252."""
    name, raw = file
    for signature, what in _OTHER_FORMATS:
        if re.match(signature, raw[:300]):
            raise InputError(f"{name} is {what}.")
    not_text = InputError(
        f"{name} is not a text table or another known format. Save it as CSV in UTF-8, or a "
        "picture as PNG."
    )
    notices: tuple[str, ...] = ()
    wide = _wide_encoding(raw)
    try:
        body = raw.decode(wide or "utf-8")
    except UnicodeDecodeError:
        if wide:
            raise not_text from None
        body = _as_declared(raw)
        if not body:
            body = raw.decode(errors="surrogateescape").translate(_WINDOWS)
            notices = (
                f"{name} is not UTF-8, so it was read as Windows-1252. If names look wrong, save "
                "it as UTF-8.",
            )
    body = _INVISIBLE.sub("", body.rstrip("\x1a\0"))
    if stray := _CONTROL.search(body):
        if len(_CONTROL.findall(body[:2000])) > 5:
            raise not_text
        line = body.count("\n", 0, stray.start()) + 1
        raise InputError(
            f"{name}, line {line}: the control character {stray[0]!r} does not belong in text. "
            "Remove it, or save the file again as UTF-8."
        )
    body = body.replace("\r\r\n", "\n").replace("\r\n", "\n").replace("\r", "\n")
    if not (body := _FENCE.sub("", body)).strip():
        raise InputError(f"{name} is empty.")
    return Text(name, unicodedata.normalize("NFC", body), notices)


def words(line: str) -> list[str]:
    """Split at spaces, except within quotes or a closing {…}."""
    if not re.search("[\"“'{]", line):
        return line.split()
    return ["".join(groups).strip() for groups in _WORD.findall(line.strip())]


def tidy(name: object) -> str:
    """One spelling for names that look the same."""
    return " ".join(unicodedata.normalize("NFC", _INVISIBLE.sub("", str(name))).split())


def _wide_encoding(raw: bytes) -> str | None:
    for mark, encoding in _MARKS:
        if raw.startswith(mark):
            return encoding
    # Without a mark, UTF-16 shows in the zero byte of each digit, separator and line end.
    head = raw[:4000].rstrip(b"\0")
    even, odd = head[::2].count(0), head[1::2].count(0)
    if max(even, odd) > len(head) / 20:
        return "utf-16-be" if even > odd else "utf-16-le"
    return None


def _as_declared(raw: bytes) -> str:
    if declared := re.match(rb"""\s*<\?xml[^>]*encoding=["']([\w-]+)""", raw[:200]):
        with suppress(LookupError, ValueError):
            return raw.decode(declared[1].decode())
    return ""
