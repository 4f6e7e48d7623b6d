"""The texts that say where a column's uncertainty comes from, such as "0.5 % + 2 digits of 0.01".

A rule has parts, separated by semicolons, which add in quadrature. This module only reads them.
"""

import math
import re
from dataclasses import dataclass
from typing import Literal

from eivwidgets.errors import InputError

Kind = Literal[
    "standard", "limit", "resolution", "counts", "readings", "formula", "stated", "offset", "gain"
]

MAX_LENGTH = 1000
EXAMPLES = (
    'Write, for example, "0.02", "2 %", "0.5 % + 2 digits of 0.01", "resolution 0.1", "sqrt(N)", '
    '"readings T1, T2, T3", "offset 0.05", "gain 1 %", or a formula of the columns.'
)

_NUMBER = r"(?:\d+(?:[.,]\d*)?|[.,]\d+)(?:[eE][-+]?\d+)?"
_UNIT = r"(?:[^\W\d]|[°′″])[^+]*"
_AMOUNT = rf"(?P<size>{_NUMBER})\s*(?P<unit>{_UNIT})?"
_SHARE = rf"(?P<share>{_NUMBER})\s*(?P<per>%|‰|ppm)"
_OF_READING = re.compile(rf"{_SHARE}(?:\s*(?:of\s+)?(?:the\s+)?(?:reading|rdg\.?|value))?", re.I)
_OF_RANGE = re.compile(rf"{_SHARE}\s*of\s+(?:(?:the\s+)?range\s+)?{_AMOUNT}", re.I)
_DIGITS = re.compile(
    rf"(?P<count>\d+)\s*(?:digits?|dgts?\.?|lsd|counts?|d)(?:\s*(?:of|[x×*])\s*{_AMOUNT})?", re.I
)
_KEYWORD = re.compile(r"(limit|resolution|readings|offset|gain)\b\s*[:=]?\s*(?:of\b)?(.*)", re.I)
_PER = {"%": 1e-2, "‰": 1e-3, "ppm": 1e-6}


@dataclass(frozen=True)
class Part:
    """One source of uncertainty, of size (`share`·|value| + Σ `amounts`) / `divisor`.

    Each amount has its unit, which is empty for that of the column.
    """

    kind: Kind
    text: str
    share: float = 0.0
    amounts: tuple[tuple[float, str], ...] = ()
    divisor: float = 1.0
    names: tuple[str, ...] = ()

    @property
    def shared(self) -> bool:
        """Whether all readings have this one error, so that it does not scatter them."""
        return self.kind in ("offset", "gain")


def parse_rule(text: str) -> tuple[Part, ...]:
    if len(text) > MAX_LENGTH:
        raise InputError(f"This uncertainty has over {MAX_LENGTH} characters. Shorten it.")
    return tuple(_part(" ".join(piece.split())) for piece in text.split(";") if piece.strip())


def with_digit(text: str, digit: float) -> str:
    """The rule with the size of a digit written in, wherever it is missing."""
    return re.sub(r"(?i)(\d\s*(?:digits?|dgts?))\b(?!\s*(?:of|[x×*]))", rf"\1 of {digit!r}", text)


def _part(text: str) -> Part:
    if text.lower() == "stated":
        return Part("stated", text)
    if text.lower() in ("poisson", "counts"):
        return Part("counts", text)
    if root := re.fullmatch(r"√ ?(\w+)|(?:√|sqrt) ?\( ?(\w+) ?\)", text):
        name = root[1] or root[2]
        return Part("counts", text, names=(name,))
    if keyword := _KEYWORD.fullmatch(text):
        return _named_part(keyword[1].lower(), keyword[2].strip(), text)
    if re.fullmatch(rf"[-−] ?{_NUMBER} ?(%|{_UNIT})?", text):
        raise InputError(f'"{text}" is negative, and an uncertainty cannot be. Remove the sign.')
    sized = _sum_of_terms(text, text)
    if sized is None:
        return Part("formula", text)
    if sized.kind == "limit" and not sized.share and not _DIGITS.search(text):
        raise InputError(
            f'"{text}" could be added in two ways. Put ";" between standard uncertainties, to add '
            'them in quadrature, or "limit" before a sum of limits.'
        )
    return sized


def _named_part(keyword: str, rest: str, text: str) -> Part:
    if keyword == "readings":
        names = tuple(re.split(r" ?, ?" if "," in rest else " ", rest.strip("() ")))
        if len(set(names)) < max(2, len(names)):
            raise InputError(f'"{text}": name two or more different columns, with commas between.')
        return Part("readings", text, names=names)
    is_limit = keyword == "limit" or rest.lower().startswith("limit")
    sized = _sum_of_terms(re.sub(r"(?i)^limit", "", rest), text)
    if sized is None:
        raise InputError(f'"{text}": a size must follow "{keyword}". {EXAMPLES}')
    if keyword == "gain" and sized.amounts:
        raise InputError(f'"{text}": a gain error is relative. Give it in per cent: "gain 0.5 %".')
    if keyword in ("offset", "resolution") and sized.share:
        raise InputError(f'"{text}": give the {keyword} as an amount, such as "{keyword} 0.1".')
    divisor = math.sqrt(3) if is_limit else sized.divisor
    kinds: dict[str, Kind] = {"offset": "offset", "gain": "gain", "resolution": "resolution"}
    return Part(
        kinds.get(keyword, "limit"),
        text,
        sized.share,
        sized.amounts,
        math.sqrt(12) if keyword == "resolution" else divisor,
    )


def _sum_of_terms(terms: str, text: str) -> Part | None:
    """A size such as "2 %" or "±(0.5 % + 2 digits of 0.01)"; None if the terms are not one."""
    terms = re.sub(r"^\((.*)\)$", r"\1", re.sub(r"^(±|\+/?-) ?", "", terms.strip()))
    pieces = [piece.strip() for piece in re.split(r"(?<![\d.][eE])\+", terms)]
    share, amounts, is_limit = 0.0, [], len(pieces) > 1
    for piece in pieces:
        if found := _OF_READING.fullmatch(piece):
            share += _share(found)
        elif found := _OF_RANGE.fullmatch(piece):
            amounts.append((_share(found) * _number(found["size"]), found["unit"] or ""))
            is_limit = True
        elif (found := _DIGITS.fullmatch(piece)) and (is_limit or _says_digits(piece)):
            if not found["size"]:
                raise InputError(
                    f'"{text}" does not say how large a digit is, and the readings cannot tell. '
                    f'Write the step of the last digit shown after it: "{piece} of 0.01".'
                )
            amounts.append((int(found["count"]) * _number(found["size"]), found["unit"] or ""))
            is_limit = True
        elif found := re.fullmatch(_AMOUNT, piece):
            amounts.append((_number(found["size"]), found["unit"] or ""))
        else:
            return None
    if is_limit:
        return Part("limit", text, share, tuple(amounts), math.sqrt(3))
    return Part("standard", text, share, tuple(amounts))


def _says_digits(piece: str) -> bool:
    """Alone, "2 d" and "3 counts" are amounts with a unit."""
    return re.search(r"(?i)digit|dgt|lsd", piece) is not None


def _share(found: re.Match[str]) -> float:
    return _number(found["share"]) * _PER[found["per"].lower()]


def _number(text: str) -> float:
    return float(text.replace(",", "."))
