"""Text for consoles that have no θ, such as redirected output on Windows."""

import codecs
import os
import re
import shlex
import sys
import unicodedata
from typing import Any

_SIGNS = {"−": "-", "≥": ">=", "≤": "<=", "≈": "~", "→": "->", "∞": "inf", "×": "x", "±": "+/-"}
_SIGNS |= {"–": "-", "—": "-", "’": "'", "“": '"', "”": '"', "·": "*", "√": "sqrt", "█": "#"}


def _spell(error: Any) -> tuple[str, int]:
    char = error.object[error.start]
    greek = re.fullmatch(r"GREEK (SMALL|CAPITAL) LETTER (\w+)", unicodedata.name(char, ""))
    plain = unicodedata.normalize("NFKD", char).encode("ascii", "ignore").decode()
    spelt = greek[2].lower() if greek else _SIGNS.get(char, plain)
    return spelt or ("" if unicodedata.combining(char) else ascii(char)[1:-1]), error.start + 1


SPELL = "wl_explorer.spell"  # a value for a codec's ``errors``, which writes θ₀ as theta0
codecs.register_error(SPELL, _spell)


def printable(text: str) -> str:
    """The text, with any sign that standard output cannot hold spelt out."""
    encoding = getattr(sys.stdout, "encoding", None) or "utf-8"
    return text.encode(encoding, SPELL).decode(encoding)


def command_line(*arguments: str) -> str:
    """What the user would type to run wl-explorer again, with these arguments."""
    program = os.environ.get("WL_EXPLORER_COMMAND", "wl-explorer")  # run.py sets it
    if sys.platform != "win32":
        return f"{program} {shlex.join(arguments)}"
    quoted = (word if re.fullmatch(r"[\w.:\\/-]+", word) else f'"{word}"' for word in arguments)
    return " ".join([program, *quoted])
