"""Printing to a console whose encoding may lack Ω, χ² or a real minus sign."""

import re
import sys
import unicodedata
from typing import TextIO

_SPELLINGS = {
    "±": "+/-", "−": "-", "–": "-", "×": "x", "·": "*", "…": "...", "→": "->", "√": "sqrt",
    "≈": "~", "≤": "<=", "≥": ">=", "∞": "inf", "°": "deg", "“": '"', "”": '"', "’": "'",
    "Ω": "ohm", "\N{OHM SIGN}": "ohm", "µ": "u", "μ": "u", "Å": "angstrom", "‰": "permille",
}  # fmt: skip
_POWER = "[⁺⁻⁰¹²³⁴⁵⁶⁷⁸⁹]+"
# A heading in a data file must not be able to steer the terminal.
_CONTROL = re.compile(r"[\x00-\x08\x0b-\x1f\x7f-\x9f]")


def say(text: str, stream: TextIO | None = None) -> None:
    """Print a line, with plain spellings for the characters that the stream cannot take."""
    stream = stream or sys.stdout
    encoding = getattr(stream, "encoding", None) or "utf-8"

    def printable(match: re.Match[str]) -> str:
        try:
            match[0].encode(encoding)
        except UnicodeEncodeError:
            return _spelled(match[0])
        return match[0]

    text = _CONTROL.sub(lambda match: ascii(match[0])[1:-1], text)
    print(re.sub(rf"{_POWER}|[^\x00-\x7f]", printable, text), file=stream, flush=True)


def _spelled(sign: str) -> str:
    if sign in _SPELLINGS:
        return _SPELLINGS[sign]
    if re.fullmatch(_POWER, sign):
        return "^" + unicodedata.normalize("NFKC", sign).replace("−", "-")
    name = unicodedata.name(sign, "")
    if name.startswith("GREEK"):
        letter = name.split()[-1]
        return letter.title() if sign.isupper() else letter.lower()
    unaccented = unicodedata.normalize("NFKD", sign).encode("ascii", "ignore").decode("ascii")
    return unaccented or ascii(sign)[1:-1]
