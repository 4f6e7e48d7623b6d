"""A heading, as a name and a unit."""

import re
import unicodedata
from collections.abc import Sequence
from dataclasses import dataclass

from eivwidgets.io.vocabulary import SPELT_UNITS, UNCERTAINTY, looks_like_unit, plain

_LONGEST = 200
_NEIGHBOURS = 50
_FULL_WIDTH = re.compile("[\uff01-\uff5e\u3000]")
_SPREAD = re.compile(
    r",?\s*(?:±|\+/-)\s*(?P<spread>\d+(?:[.,]\d+)?(?: ?(?P<unit>[^\s\d()\[\]][^\s()\[\]]*))?)"
    r"(?=\s*(?:$|[)\]]))"
)
_RUN_NAME = r"[^\W\d_]{2}[^\s()\[\]]*(?: [^\W\d_]+)?[ .°#]{0,2}\d+"
_RUN_AFTER = re.compile(
    rf"(?P<rest>.*[)\]])[ ,:-]+(?P<run>{_RUN_NAME})|(?P<bare>.+?) (?P<tag>\w+ #\d+)"
)
_RUN_BEFORE = re.compile(rf"(?P<run>{_RUN_NAME}|Latest|Data Set) ?: ?(?P<rest>.+)")
_UNIT_INSIDE = re.compile(r"(.+? )[(\[]([^()\[\]]+)[)\]] ([^\W\d_][\w .]*)")
_PAIRS = {")": "(", "]": "[", "}": "{"}
_FUNCTIONS = frozenset({"ln", "log", "lg", "log10", "exp", "sin", "cos", "tan", "sqrt", "√", "var"})
_OF_UNCERTAINTY = frozenset({"u", "uc", "u_c", "ur", "u_r", "u_rel", "σ", "sigma", "δ", "delta"})
_SUFFIXES = (
    re.compile(r"(.+?)\s+/\s*(.+)"),
    re.compile(r"(.+?)\s*,\s*(.+)"),
    re.compile(r"(.+)\s+(?:in|en|em|w|v|в)\s+(.+)"),
    re.compile(r"(.+?)/(.+)"),
    re.compile(r"(.+?)\s*(%)"),
    re.compile(r"(.+)_([^_]+)"),
    # After a mere blank, only a prefix tells a unit from the symbol of "Voltage V".
    re.compile(r"(.+) ([mcµμk](?:[mgsAVNKWJΩ]|Pa|Hz|[Oo]hm))"),
)


@dataclass(frozen=True)
class ColumnHeading:
    """`text` is the heading as written, and `alias` the cell above it, if there is one.

    `spread` is the uncertainty that a heading such as "L (cm) ± 0.3" gives to all rows, and `run`
    is the "Run #2" of "Time (s) Run #2".
    """

    text: str = ""
    name: str = ""
    unit: str = ""
    alias: str = ""
    spread: str = ""
    run: str = ""


def heading_from(
    text: str, unit: str = "", others: Sequence[str] = (), alias: str = ""
) -> ColumnHeading:
    """`unit` is that of a row of units, and `others` are the table's other headings."""
    text = _tidy(text)
    if len(text) > _LONGEST:
        return ColumnHeading(text, text, unit)
    rest, run = _without_run(text)
    rest, spread, spread_unit = _without_spread(rest)
    name, own_unit = _split(rest, others)
    # A row of units that repeats the L of u(L) gives no unit.
    unit = "" if text.endswith(f"({unit})") else unit
    return ColumnHeading(text, name, own_unit or unit or spread_unit, _tidy(alias), spread, run)


def _without_run(text: str) -> tuple[str, str]:
    match = _RUN_AFTER.fullmatch(text)
    if match and (match["tag"] or _split(match["rest"], ())[1]):
        return match["rest"] or match["bare"], match["run"] or match["tag"]
    # A run in front stays in the name, by which the column has always been called.
    before = _RUN_BEFORE.fullmatch(text)
    return text, before["run"] if before else ""


def _without_spread(text: str) -> tuple[str, str, str]:
    """A heading without its "± 0.3 cm", then that, then its unit unless it is per cent."""
    match = _SPREAD.search(text)
    unit = match["unit"] or "" if match else ""
    if not match or not match.start() or (unit and not looks_like_unit(unit)):
        return text, "", ""
    # ±2s is twice a standard deviation.
    if re.fullmatch("[123]s", match["spread"]):
        return text, "", ""
    rest = re.sub(r"\s*(?:\(\s*\)|\[\s*\])", "", text[: match.start()] + text[match.end() :])
    return rest.strip(" ,/"), match["spread"], "" if unit == "%" else unit


def unit_from(cell: str) -> str:
    """The unit in a cell of a row of units."""
    text = _tidy(cell)
    bracketed = _last_bracket(text)
    if bracketed and not bracketed[0]:
        text = bracketed[1]
    text = re.sub(r"^(?:/|in )\s*", "", text)
    if text.istitle():
        text = SPELT_UNITS.get(text.lower(), text)
    return "" if text in ("-", "–", "—", "1", "none") else text


def _tidy(text: str) -> str:
    text = _FULL_WIDTH.sub(lambda match: unicodedata.normalize("NFKC", match[0]), text)
    text = " ".join(re.sub("[\u200b-\u200f\ufeff]", "", text).split())
    # The apostrophe that keeps a spreadsheet from taking text for a formula.
    return text[1:] if re.match(r"'[-=+@]", text) else text


def _last_bracket(text: str) -> tuple[str, str] | None:
    """What stands before the bracket that ends a text, and what stands in it."""
    closing = text[-1:]
    if closing not in _PAIRS:
        return None
    depth = 0
    for at in reversed(range(len(text))):
        depth += (text[at] == closing) - (text[at] == _PAIRS[closing])
        if depth == 0:
            return text[:at], text[at + 1 : -1].strip()
    return None


def _split(text: str, others: Sequence[str]) -> tuple[str, str]:
    if bracketed := _last_bracket(text):
        before, inner = bracketed
        name = before.strip()
        if "=" in inner and (own := _split(name, others))[1]:
            # As in "U [V] (d = 2 cm)", where the last bracket tells a condition.
            return f"{own[0]} {text[len(before) :]}", own[1]
        if name.endswith("/") and name[:-1].strip() and (before != name or looks_like_unit(inner)):
            return name[:-1].strip(), inner
        if name and _is_unit_in_brackets(before, inner, text[-1]):
            return name.rstrip("_,"), unit_from(inner)
    if (inside := _UNIT_INSIDE.fullmatch(text)) and looks_like_unit(inside[2]):
        is_operand = plain(inside[1].strip()) in _FUNCTIONS | _OF_UNCERTAINTY
        if not is_operand and not re.match(r"(?:in|en|em|w|v|в) ", inside[3]):
            return inside[1] + inside[3], inside[2]
    for pattern in _SUFFIXES:
        match = pattern.fullmatch(text)
        if match and _is_unit_after(match[1], match[2], text, others):
            return match[1].strip(), match[2].strip()
    return text, ""


def _is_unit_in_brackets(before: str, inner: str, closing: str) -> bool:
    name = plain(before.strip())
    if re.split(r"[\s/*]", name)[-1] in _FUNCTIONS or before[-1] in "^/*":
        return False
    if closing == "}":
        return before[-1] == " "
    if closing == "]" or before[-1] in " )":
        return True
    return name not in _OF_UNCERTAINTY | UNCERTAINTY and (looks_like_unit(inner) or len(name) > 3)


def _is_unit_after(name: str, unit: str, text: str, others: Sequence[str]) -> bool:
    link = text[len(name) : len(text) - len(unit)]
    if name.count("(") != name.count(")") or not re.search(r"[^\W\d]|±", name):
        return False
    # With a column called m, "F/m" is a quotient.
    is_column = any(
        other != text and other.startswith(unit) and other[len(unit) :].lstrip()[:1] in "(["
        for other in others[:_NEIGHBOURS]
    )
    if link == "_":
        is_symbol = len(name) == 1 or plain(name) in _OF_UNCERTAINTY | UNCERTAINTY
        is_index = is_symbol and (len(unit) == 1 or unit in ("in", "min"))
        return looks_like_unit(unit) and not is_column and not is_index
    if link.strip() == "/":
        return not is_column and (looks_like_unit(unit) or (link == " / " and len(unit) > 1))
    return looks_like_unit(unit)
