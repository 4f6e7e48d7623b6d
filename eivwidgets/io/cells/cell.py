"""What one cell holds."""

import math
import re
import unicodedata
from enum import IntEnum
from functools import lru_cache
from typing import NamedTuple

from eivwidgets.io.cells.stamps import looks_like_time
from eivwidgets.io.sources.grid import Cell, TypedCell
from eivwidgets.io.sources.sheet_formats import UNCALCULATED
from eivwidgets.io.vocabulary import SUMMARY, looks_like_unit, words_of
from eivwidgets.messages import Message


class Kind(IntEnum):
    BLANK = 0
    MISSING = 1  # "n/a", "NaN", a dash
    NUMBER = 2
    QUANTITY = 3  # a number with its unit
    TIME = 4
    TYPO = 5  # more like a number than like a word
    WORD = 6
    SUMMARY = 7  # a word such as "Mean"


class Mark(IntEnum):
    """What a number shows of the decimal mark."""

    NONE = 0
    POINT = 1
    COMMA = 2
    POINT_OR_GROUP = 3  # 1.234
    COMMA_OR_GROUP = 4  # 1,234


class Content(NamedTuple):
    """`value` takes a mark that may be either as the decimal mark, unless told otherwise."""

    kind: Kind
    value: float = math.nan
    mark: Mark = Mark.NONE
    u: float | None = None
    unit: str = ""


_MISSING = frozenset(
    {"nan", "-nan", "na", "n/a", "n.a.", "#n/a", "#nv", "<na>", "nat", "null", "none", "missing"}
    | {"n.d.", "-", "--", "---", ".", "?"}
)
SPREADSHEET_ERROR = re.compile(r"#[^\W\d][\w/¡.]*[!?]|#N/A|#NV|#{3,}(?![^,;\t])|Err:\d+")
TIMELIKE = re.compile(r"(?<![\w:])\d\d?[:h]\d\d(?![\da-z])|^\d{8}[T_]\d{4}|^\d{4}-\d\d$")
_LONGEST_NUMBER = 400
_SAME = str.maketrans(dict.fromkeys("−–—‒‐‑", "-") | dict.fromkeys("’ʼ", "'"))
_SUPERSCRIPT = re.compile(r"(?<=\d)(?=[⁻⁺⁰¹²³⁴-⁹])")
_DIGITS = r"(?:[0-9]+(?:[.,' ][0-9]+)*[.,]?|[.,][0-9]+)"
_POWER = r"(?:[eEdD]|\s?[x×*·⋅]\s?10\s?(?:\^|\*\*))[({]?([-+]?[0-9]{1,4})[)}]?"
_NUMBER = rf"({_DIGITS})(?:{_POWER})?"
_CELL = re.compile(
    rf"(?P<open>\()?(?P<sign>[-+]? ?)(?P<money>[$€£])?{_NUMBER}"
    rf"(?:\s?\((?P<concise>[0-9]+(?:[.,][0-9]+)?)\)"
    rf"|\s?(?P<first_unit>[^\d\s±+][^\s±]*?)??\s?(?:±|\+/?-|\\pm)\s?{_NUMBER})?"
    rf"(?(open)\))(?:{_POWER})?\s?(?P<unit>.*)"
)
_SIMPLE = re.compile(r"-?[0-9]+(?:([.,])[0-9]+)?")
_EITHER = re.compile(r"-?[1-9][0-9]{0,2}[.,][0-9]{3}")
_GROUPS = re.compile(r"[1-9][0-9]{0,2}(?:([.,' ])[0-9]{3}(?:\1[0-9]{3})*|(?:,[0-9]{2})+,[0-9]{3})")
_FRACTION = re.compile(r"[0-9]*|(?:[0-9]{3} )+[0-9]{1,4}")
SURE_MARK = {".": Mark.POINT, ",": Mark.COMMA}
UNSURE_MARK = {".": Mark.POINT_OR_GROUP, ",": Mark.COMMA_OR_GROUP}
OTHER_MARK = {".": ",", ",": "."}
_BLANK = Content(Kind.BLANK)


def content_of(cell: Cell, decimal: str | None = None) -> Content:
    """What a cell holds. `decimal` settles 1,234 and 1.234, and changes no other number."""
    if isinstance(cell, TypedCell):
        kind = Kind.TIME if cell.is_duration else Kind.QUANTITY if cell.unit else Kind.NUMBER
        return Content(kind, cell.value, Mark.NONE, cell.u, "" if cell.is_duration else cell.unit)
    if not isinstance(cell, str):
        if math.isfinite(cell):
            return Content(Kind.NUMBER, cell)
        return _BLANK if math.isnan(cell) else Content(Kind.TYPO)
    text = cell.strip()
    if not text:
        return _BLANK
    if len(text) > _LONGEST_NUMBER:
        return Content(Kind.WORD)
    if len(text) < 300 and (simple := _SIMPLE.fullmatch(text)) and not _EITHER.fullmatch(text):
        return Content(
            Kind.NUMBER, float(text.replace(",", ".")), SURE_MARK.get(simple[1], Mark.NONE)
        )
    return _unusual(text, decimal)


@lru_cache(maxsize=4096)
def _unusual(text: str, decimal: str | None) -> Content:
    if not text.isascii():
        text = re.sub("[\u200b-\u200f\u202a-\u202e\ufeff]", "", text)
        # Folding would turn 10³ into 103.
        text = unicodedata.normalize("NFKC", _SUPERSCRIPT.sub("^", text)).translate(_SAME).strip()
    if not text:
        return _BLANK
    if looks_like_time(text):
        return Content(Kind.TIME)
    if text.lower() in _MISSING:
        return Content(Kind.MISSING)
    # Spreadsheets put the apostrophe and ="…" round numbers that they are to keep as text.
    bare = re.sub(r"""^'|^="(.*)"$|(?<=\d)\s+#.*""", r"\1", text)
    bare = re.sub(r"^(?:±|\+/-)\s?", "", " ".join(bare.split()))
    if (match := _CELL.fullmatch(bare)) and (content := _number(match, decimal)):
        return content
    return Content(_kind_of_text(text))


def _number(match: re.Match[str], decimal: str | None) -> Content | None:
    _, sign, money, digits, power, concise, first_unit, u_digits, u_power, shared, unit = (
        match.groups()
    )
    has_u = bool(concise or u_digits)
    is_relative = bool(u_digits) and unit == "%" and first_unit != "%" and not match["open"]
    if is_relative:
        unit = ""
    elif first_unit and unit not in ("", first_unit):
        return None
    unit = unit or first_unit or money or ""
    # Accountants mean a negative number by (1.5), and others a doubtful one.
    if (unit and not looks_like_unit(unit)) or (match["open"] and not has_u):
        return None
    if not has_u and shared:
        return None
    if concise or power or shared:
        decimal = "," if "," in digits and "." not in digits else "."
    spread = _digits(u_digits or concise or "0", decimal)
    if spread and spread[1] in (Mark.POINT, Mark.COMMA):
        decimal = decimal or ("." if spread[1] == Mark.POINT else ",")
    number = _digits(digits, decimal)
    if not number or not spread:
        return None
    exponent = int(shared or 0)
    value = float(f"{sign.strip()}{number[0]}e{int(power or 0) + exponent}")
    u = None
    if concise:
        places = 0 if "." in spread[0] else len(number[0].partition(".")[2])
        u = float(f"{spread[0]}e{int(power or 0) + exponent - places}")
    elif u_digits:
        u = float(f"{spread[0]}e{int(u_power or 0) + exponent}")
        u = abs(value) * u / 100 if is_relative else u
    if not math.isfinite(value) or not math.isfinite(u or 0):
        return Content(Kind.TYPO)
    return Content(Kind.QUANTITY if unit else Kind.NUMBER, value, number[1] or spread[1], u, unit)


def _digits(text: str, decimal: str | None) -> tuple[str, Mark] | None:
    """The digits as Python writes them, and what they show of the decimal mark."""
    if _EITHER.fullmatch(text):
        mark = text[-4]
        digits = text.replace(mark, "" if decimal == OTHER_MARK[mark] else ".")
        return digits, SURE_MARK[decimal] if decimal else UNSURE_MARK[mark]
    if text.isdigit():
        return text, Mark.NONE
    if _GROUPS.fullmatch(text):
        other = OTHER_MARK.get(text[-4])
        return re.sub(r"\D", "", text), SURE_MARK[other] if other else Mark.NONE
    at = max(text.rfind("."), text.rfind(","))
    whole, mark, fraction = text[:at], text[at], text[at + 1 :]
    is_whole = not whole or whole.isdigit() or _GROUPS.fullmatch(whole)
    if at < 0 or mark in whole or not is_whole or not _FRACTION.fullmatch(fraction):
        return None
    if mark == "," and not fraction:
        return None
    return re.sub(r"\D", "", whole) + "." + fraction.replace(" ", ""), SURE_MARK[mark]


def _kind_of_text(text: str) -> Kind:
    if SPREADSHEET_ERROR.fullmatch(text) or text.lower().lstrip("+-") in ("inf", "infinity", "∞"):
        return Kind.TYPO
    letters = sum(map(str.isalpha, text))
    if (letters == 0 and re.search(r"\d", text) and text[0] not in "#([") or (
        letters <= 2 and re.search(r"\d[.,]\w|\w[.,]\d", text) and "(" not in text
    ):
        return Kind.TYPO
    words = words_of(text)
    is_summary = words and words[0] in SUMMARY and (words[0] != "σ" or text[0] == "Σ")
    return Kind.SUMMARY if is_summary else Kind.WORD


def why_not_a_number(cell: Cell) -> Message:
    """The cause and the mend, for a cell that should hold a number."""
    text = str(cell).strip()[:_LONGEST_NUMBER]
    if text == UNCALCULATED:
        return Message("read.bad_cell.uncalculated")
    if SPREADSHEET_ERROR.fullmatch(text):
        return Message("read.bad_cell.formula", text=text)
    if TIMELIKE.search(text) and not looks_like_time(text):
        return Message("read.bad_cell.time_form", text=text)
    for letters, digit, word in (("Oo", "0", "zero"), ("lI", "1", "one")):
        for letter in letters:
            if letter in text and content_of(text.replace(letter, digit)).kind == Kind.NUMBER:
                return Message(f"read.bad_cell.{word}", text=text, letter=letter)
    return Message("read.bad_cell", text=text)
