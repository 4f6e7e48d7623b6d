"""The texts that say where a column's uncertainty comes from, such as "0.5 % + 2 digits of 0.01".

A rule has parts, separated by semicolons, which add in quadrature. This module only reads them.
"""

import math
import re
from dataclasses import dataclass
from typing import Literal

from eivwidgets.errors import refusal
from eivwidgets.messages import Message

Kind = Literal[
    "standard",
    "limit",
    "resolution",
    "counts",
    "readings",
    "repeats",
    "formula",
    "stated",
    "offset",
    "gain",
]

MAX_LENGTH = 1000
EXAMPLES = Message("rules.examples")

_NUMBER = r"(?:\d+(?:[.,]\d*)?|[.,]\d+)(?:[eE][-+]?\d+)?"
_UNIT = r"(?:[^\W\d]|[°′″])[^+]*"
_AMOUNT = rf"(?P<size>{_NUMBER})\s*(?P<unit>{_UNIT})?"
_SHARE = rf"(?P<share>{_NUMBER})\s*(?P<per>%|‰|ppm|per ?cent)"
_OF = r"\s*(?:of\s+)?(?:the\s+)?"
_RANGE = r"(?:range|full[- ]scale|f\.?s\.?)"
_OF_READING = re.compile(rf"{_SHARE}(?:{_OF}(?:reading|rdg\.?|(?:measured )?value))?", re.I)
_OF_COLUMN = re.compile(rf"{_SHARE}\s*of\s+(?P<name>[^\W\d].*)", re.I)
_OF_RANGE = re.compile(
    rf"{_SHARE}(?:{_OF}{_RANGE}\s*(?:of|=)?|\s*of\s+(?:the\s+)?)\s*{_AMOUNT}", re.I
)
_OF_SOME_RANGE = re.compile(rf"{_SHARE}{_OF}{_RANGE}", re.I)
_COUNT = rf"(?P<count>{_NUMBER})\s*(?:digits?|dgts?\.?|dig\.?|lsd|counts?|d)"
_DIGITS = re.compile(rf"{_COUNT}(?:\s*(?:of|[x×*·])\s*{_AMOUNT})?", re.I)
_TIMES = re.compile(rf"(?P<count>\d+)\s*[x×*·]\s*{_AMOUNT}")
_KEYWORD = re.compile(
    r"(limit|resolution|res|readings|offset|gain)(?![^\W\d])\s*(?:error\b)?\s*[:=]?\s*(?:of\b)?(.*)",
    re.I,
)
_STEP = re.compile(rf"[,;] ?(?:1 )?digit ?[=:]? ?({_NUMBER}[^,;]*)", re.I)
_PER = {"%": 1e-2, "‰": 1e-3, "ppm": 1e-6, "percent": 1e-2, "per cent": 1e-2}


@dataclass(frozen=True)
class RulePart:
    """One source of uncertainty, of size (`share`·|value| + Σ `amounts`) / `divisor`.

    Each amount has its unit, which is empty for that of the column. `names` are the columns that it
    mentions: readings, counts, or the V of "2 % of V".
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


def parse_rule(text: str) -> tuple[RulePart, ...]:
    if len(text) > MAX_LENGTH:
        raise refusal("rules.too_long", limit=MAX_LENGTH)
    if step := _STEP.search(text):
        text = with_digit(text.replace(step[0], "", 1), step[1].strip())
    return tuple(_part(" ".join(piece.split())) for piece in text.split(";") if piece.strip())


def with_digit(text: str, digit: str) -> str:
    """The rule with the size of a digit written in, wherever it is missing.

    Given that size, the 2 of "0.5 % + 2" counts digits, as it does on a data sheet.
    """
    text = re.sub(r"(% ?(?:rdg|of reading)? ?\+ ?\d)(?= ?\)? ?(?:;|$))", r"\1 digits", text)
    alone = r"\d\s*(?:digits?|dgts?\.?|dig\.?|lsd)"
    in_a_sum = r"[+±]\s*[\d.]+\s*(?:counts?|d)"
    unsized = rf"(?i)(?:{alone}|{in_a_sum})(?=\s*(?:[;+±)]|$))"
    return re.sub(unsized, lambda found: f"{found[0]} of {digit}", text)


def _part(text: str) -> RulePart:
    if text.lower() == "stated":
        return RulePart("stated", text)
    if text.lower() == "repeats":
        return RulePart("repeats", text)
    if text.lower() in ("poisson", "counts", "sqrt", "√"):
        return RulePart("counts", text)
    if root := re.fullmatch(r"√ ?(\w+)|(?:√|sqrt) ?\( ?(\w+) ?\)", text):
        name = root[1] or root[2]
        return RulePart("counts", text, names=(name,))
    if after := re.fullmatch(r"(?i)(.*\d.*) (resolution|offset|gain|limit)(?: error)?", text):
        return _named_part(after[2].lower(), after[1], text)
    keyword = _KEYWORD.fullmatch(text)
    # In "gain*V" and "res/2" these words are the names of columns.
    if keyword and not re.match(r"[*/^_·×]", keyword[2]):
        word = keyword[1].lower()
        return _named_part("resolution" if word == "res" else word, keyword[2].strip(), text)
    if re.fullmatch(rf"[-−] ?{_NUMBER} ?(%|{_UNIT})?", text):
        raise refusal("rules.negative", text=text)
    sized = _sum_of_terms(text, text)
    if sized is None and re.search(r"\d ?%", text) and "`" not in text:
        raise refusal("rules.stray_percentage", text=text, examples=EXAMPLES)
    if sized is None:
        return RulePart("formula", text)
    if sized.kind == "limit" and not sized.share and not re.search(rf"(?i)%|{_COUNT}", text):
        raise refusal("rules.unclear_sum", text=text)
    return sized


def _named_part(keyword: str, rest: str, text: str) -> RulePart:
    if keyword == "readings":
        names = tuple(re.split(r" ?, ?" if "," in rest else " ", rest.strip("() ")))
        if len(set(names)) < max(2, len(names)):
            raise refusal("rules.too_few_readings", text=text)
        return RulePart("readings", text, names=names)
    is_limit = keyword == "limit" or rest.lower().startswith("limit")
    sized = _sum_of_terms(re.sub(r"(?i)^limit", "", rest), text)
    if sized is None:
        raise refusal("rules.no_size", text=text, keyword=keyword, examples=EXAMPLES)
    if keyword == "gain" and sized.amounts:
        raise refusal("rules.absolute_gain", text=text)
    if keyword in ("offset", "resolution") and sized.share:
        raise refusal("rules.relative_amount", text=text, keyword=keyword)
    divisor = math.sqrt(3) if is_limit else sized.divisor
    kinds: dict[str, Kind] = {"offset": "offset", "gain": "gain", "resolution": "resolution"}
    return RulePart(
        kinds.get(keyword, "limit"),
        text,
        sized.share,
        sized.amounts,
        math.sqrt(12) if keyword == "resolution" else divisor,
        sized.names,
    )


def _sum_of_terms(terms: str, text: str) -> RulePart | None:
    """A size such as "2 %" or "±(0.5 % + 2 digits of 0.01)"; None if the terms are not one."""
    pieces = _pieces(terms)
    has_share = any(re.match(_SHARE, piece) for piece in pieces)
    share, amounts, names, is_limit = 0.0, [], [], len(pieces) > 1
    for piece in pieces:
        digits = _DIGITS.fullmatch(piece) or (_TIMES.fullmatch(piece) if has_share else None)
        if found := _OF_READING.fullmatch(piece):
            share += _share(found)
        elif found := _OF_RANGE.fullmatch(piece):
            unit = re.sub(rf"(?i)(^| ){_RANGE}$", "", found["unit"] or "")
            amounts.append((_share(found) * _number(found["size"]), unit))
            is_limit = True
        elif _OF_SOME_RANGE.fullmatch(piece):
            raise refusal("rules.no_range", text=text, piece=piece)
        elif found := _OF_COLUMN.fullmatch(piece):
            share += _share(found)
            names.append(found["name"])
        elif digits and (is_limit or _says_digits(piece)):
            if not digits["size"]:
                raise refusal("rules.no_digit_size", text=text, piece=piece)
            amounts.append(
                (_number(digits["count"]) * _number(digits["size"]), digits["unit"] or "")
            )
            is_limit = True
        elif found := re.fullmatch(_AMOUNT, piece):
            amounts.append((_number(found["size"]), found["unit"] or ""))
        else:
            return None
    if is_limit:
        return RulePart("limit", text, share, tuple(amounts), math.sqrt(3), tuple(names))
    return RulePart("standard", text, share, tuple(amounts), names=tuple(names))


def _pieces(terms: str) -> list[str]:
    """The terms of a sum. Data sheets join them by ± as often as by +."""
    terms = re.sub(r"^± ?", "", re.sub(r"\+ ?/? ?[-−]", "±", terms.strip()))
    terms = re.sub(r"^\(([^()]*(?:\([^()]*\))?)\)$", r"\1", terms)
    terms = re.sub(r"(?i)(digits?|dgts?) ?\(([^()]*)\)", r"\1 of \2", terms)
    terms = re.sub(r"(?<=\d) ?[×x*·] ?10\^\(?([-+]?\d+)\)?(?=\s*[^\W\d])", r"e\1", terms)
    return [piece.strip() for piece in re.split(r"(?<![\d.][eE])\+|±", terms)]


def _says_digits(piece: str) -> bool:
    """Alone, "2 d" and "3 counts" are amounts with a unit."""
    return re.search(r"(?i)digit|dgt|lsd", piece) is not None


def _share(found: re.Match[str]) -> float:
    return _number(found["share"]) * _PER[found["per"].lower()]


def _number(text: str) -> float:
    if re.fullmatch(r"[1-9]\d{0,2},\d{3}", text):
        raise refusal(
            "rules.unclear_comma",
            text=text,
            decimal=text.replace(",", "."),
            whole=text.replace(",", ""),
        )
    number = float(text.replace(",", "."))
    if number == math.inf:
        raise refusal("rules.too_large", text=text[:20])
    return number
