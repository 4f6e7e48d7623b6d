"""A formula's text as a run of numbers, names, signs and units."""

import re
from collections.abc import Collection, Iterator
from typing import NamedTuple

from eivwidgets.formulas.constants import PREFIX
from eivwidgets.formulas.functions import WITH_A_UNIT, function_of_two_named
from eivwidgets.formulas.tree import error_at
from eivwidgets.messages import Message

_RAISED = "⁰¹²³⁴⁵⁶⁷⁸⁹"
NAME = re.compile(rf"[^\W\d_{_RAISED}π½¼¾][^\W{_RAISED}π]*['′]*")
_IN_A_NAME = re.compile(rf"[^\W{_RAISED}]")
_TOKEN = re.compile(
    r"(?P<number>(?:[0-9]+\.?[0-9]*|\.[0-9]+)(?:[eE][-+−]?[0-9]+)?°?)"
    rf"|(?P<raised>[⁻⁺]?[{_RAISED}]+)|(?P<name>(?:{re.escape(PREFIX)})?{NAME.pattern}|π|√)"
    r"|(?P<quoted>`[^`]+`)|(?P<sign>\*\*|[-+*/^()−–×·⋅÷])"
)
_SIGNS = {"**": "^", "−": "-", "–": "-", "×": "*", "·": "*", "⋅": "*", "÷": "/"}
_STRAY = {
    ",": "comma",
    "=": "equals",
    "%": "per_cent",
    "±": "plus_minus",
    "|": "bar",
    **dict.fromkeys("[]{}", "bracket"),
}


class Token(NamedTuple):
    kind: str
    text: str
    start: int
    end: int


def tokens_of(text: str, known: Collection[str]) -> Iterator[Token]:
    unusual = sorted((name for name in known if name in text and _is_unusual(name)), key=len)[::-1]
    # The word before each bracket that is open, which says whether a comma may stand in it.
    callers, last, position = [""], "", 0
    while position < len(text):
        if text[position].isspace():
            position += 1
            continue
        whole = next((name for name in unusual if text.startswith(name, position)), None)
        if whole and not _IN_A_NAME.match(text, position + len(whole)):
            token = Token("quoted", whole, position, position + len(whole))
        elif match := _TOKEN.match(text, position):
            word = _SIGNS.get(match[0], match[0]).strip("`")
            kind = word if match.lastgroup == "sign" else str(match.lastgroup)
            token = Token(kind, word, position, match.end())
        elif text[position] == "," and callers[-1].lower() in WITH_A_UNIT:
            end = closing_bracket(text, position)
            token = Token("unit", text[position + 1 : end].strip().strip("\"'"), position, end)
        elif text[position] == "," and function_of_two_named(callers[-1]):
            token = Token(",", ",", position, position + 1)
        else:
            key = f"formula.stray.{_STRAY.get(text[position], 'other')}"
            raise error_at(text, position, Message(key, sign=text[position]))
        if token.kind == "(":
            callers.append(last)
        elif token.kind == ")" and len(callers) > 1:
            callers.pop()
        yield token
        last, position = token.text if token.kind == "name" else "", token.end
    yield Token("end", "", position, position)


def closing_bracket(text: str, start: int) -> int:
    """The place of the bracket that closes the one which is open at `start`, or else the end."""
    depth = 0
    for position in range(start, len(text)):
        depth += {"(": 1, ")": -1}.get(text[position], 0)
        if depth < 0:
            return position
    return len(text)


def _is_unusual(name: str) -> bool:
    """Whether this is a name such as "V out", "2θ" or "T²", which is one only if it is known."""
    has_operator = re.search(r"[-+*/^(−–×·⋅÷`]", name) or name != name.strip()
    return any(map(str.isalpha, name)) and not (NAME.fullmatch(name) or has_operator)
