"""Printing to a console that lacks some characters, as those with a Windows code page do."""

from __future__ import annotations

import codecs
import sys

STAND_INS = {"λ": "lambda", "∞": "inf", "−": "-", "–": "-", "—": "-", "×": "x", "±": "+-", "≈": "~", "→": "->"}
STAND_INS |= {"✓": "[ok]", "✗": "[x]", "○": "[ ]", "≤": "<=", "≥": ">=", "“": '"', "”": '"', "…": "..."}
SPELL_OUT = "sharklab-spell-out"  # the name of a way to handle errors of encoding


def _spell_out(error: UnicodeError) -> tuple[str, int]:
    if not isinstance(error, UnicodeEncodeError):
        raise error
    letter = error.object[error.start]
    return STAND_INS.get(letter, ascii(letter)[1:-1]), error.start + 1


codecs.register_error(SPELL_OUT, _spell_out)


class Printable:
    """``print`` shows its ``repr``, with any character that the console lacks spelled out."""

    def __str__(self) -> str:
        encoding = getattr(sys.stdout, "encoding", None)
        if encoding is None:
            return repr(self)
        return repr(self).encode(encoding, SPELL_OUT).decode(encoding)
