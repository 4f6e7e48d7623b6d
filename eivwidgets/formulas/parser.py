"""Reading a formula as people type it.

The text is never handed to Python or to SymPy. It can become only the six kinds of node in
`tree.py`, so it has no way to call, import or read anything.

    sum     = product {("+" | "-") product}
    product = signed {["*" | "/"] signed}
    signed  = ("+" | "-") signed | power
    power   = atom [superscript | "^" signed]
    atom    = number | name | "(" sum ")" | function "(" sum ")" | function power
"""

import difflib
import math
import re
import unicodedata
from collections.abc import Collection, Iterator
from dataclasses import replace
from typing import NamedTuple

from eivwidgets.errors import InputError
from eivwidgets.formatting import FROM_SUPERSCRIPT
from eivwidgets.formulas.evaluation import check_constants
from eivwidgets.formulas.functions import FUNCTIONS, function_named
from eivwidgets.formulas.tree import (
    Call,
    Formula,
    Name,
    Node,
    Number,
    Power,
    Product,
    Sum,
    error_at,
    names_under,
    walk,
)

MAX_LENGTH = 4000
MAX_DEPTH = 32

_RAISED = "⁰¹²³⁴⁵⁶⁷⁸⁹"
NAME = re.compile(rf"[^\W\d_{_RAISED}π½¼¾][^\W{_RAISED}π]*['′]*")
_IN_A_NAME = re.compile(rf"[^\W{_RAISED}]")
_TOKEN = re.compile(
    r"(?P<number>(?:[0-9]+\.?[0-9]*|\.[0-9]+)(?:[eE][-+−]?[0-9]+)?°?)"
    rf"|(?P<raised>[⁻⁺]?[{_RAISED}]+)|(?P<name>{NAME.pattern}|π|√)|(?P<quoted>`[^`]+`)"
    r"|(?P<sign>\*\*|[-+*/^()−–×·⋅÷])"
)
_SIGNS = {"**": "^", "−": "-", "–": "-", "×": "*", "·": "*", "⋅": "*", "÷": "/"}
_ANGLE_POWERS = {"radians": 1, "degrees": -1}
_MENDS = {
    ",": "Write decimals with a point. Each function takes one argument.",
    "=": "Give only the right-hand side.",
    "%": "Write a percentage as a fraction, such as 0.05.",
    "±": "Give an uncertain value a name, and make it an input.",
    "|": "Write abs(…).",
    **dict.fromkeys("[]{}", "Use round brackets."),
}


class _Token(NamedTuple):
    kind: str
    text: str
    start: int
    end: int


def parse_formula(text: str, known: Collection[str] = ()) -> Formula:
    """The tree of a formula. The `known` names may hold spaces, and come before `pi` and `e`."""
    if not isinstance(text, str):
        raise InputError(f'A formula is text, such as "pi * d^2 / 4", but this one is {text!r}.')
    if not text.strip():
        raise InputError('The formula is empty. Write one such as "pi * d^2 / 4".')
    if len(text) > MAX_LENGTH:
        raise InputError(
            f"The formula has {len(text)} characters, and the limit is {MAX_LENGTH}. "
            "Work it out in steps: a result can be the input of the next formula."
        )
    formula = Formula(text, _Parser(text, known).whole())
    check_constants(formula)
    return formula


def check_names(formula: Formula, known: Collection[str], *, noun: str = "input") -> None:
    """Refuses the first name that has no value."""
    for node in walk(formula.root):
        if isinstance(node, Name) and node.name not in known:
            close = [name for name in known if name.lower() == node.name.lower()]
            close = close or difflib.get_close_matches(node.name, list(known), n=1)
            mend = f'Did you mean "{close[0]}"? ' if close else ""
            if node.name == "e":
                mend = "For Euler's number, write exp(1). "
            listed = ", ".join(list(known)[:20])
            mend += f"The {noun}s are: {listed}." if known else f"Add it to the {noun}s."
            raise formula.error(node, f'the name "{node.name}" is unknown. {mend}')


def _is_unusual(name: str) -> bool:
    """Whether this is a name such as "V out", "2θ" or "T²", which is one only if it is known."""
    has_operator = re.search(r"[-+*/^(−–×·⋅÷`]", name) or name != name.strip()
    return any(map(str.isalpha, name)) and not (NAME.fullmatch(name) or has_operator)


def _tokens(text: str, known: Collection[str]) -> Iterator[_Token]:
    unusual = sorted((name for name in known if name in text and _is_unusual(name)), key=len)[::-1]
    position = 0
    while position < len(text):
        if text[position].isspace():
            position += 1
            continue
        whole = next((name for name in unusual if text.startswith(name, position)), None)
        if whole and not _IN_A_NAME.match(text, position + len(whole)):
            token = _Token("quoted", whole, position, position + len(whole))
        elif match := _TOKEN.match(text, position):
            word = _SIGNS.get(match[0], match[0]).strip("`")
            kind = word if match.lastgroup == "sign" else str(match.lastgroup)
            token = _Token(kind, word, position, match.end())
        else:
            mend = _MENDS.get(text[position], "Use numbers, names, + − * / ^ and brackets.")
            raise error_at(text, position, f'"{text[position]}" has no meaning here. {mend}')
        yield token
        position = token.end
    yield _Token("end", "", position, position)


class _Parser:
    def __init__(self, text: str, known: Collection[str]) -> None:
        self.text = text
        # The micro sign and the Greek mu look the same, and so are the same name.
        self.known = {unicodedata.normalize("NFKC", name): name for name in known}
        self.known |= {name: name for name in known}
        self.tokens = list(_tokens(text, known))
        self.index = 0
        self.depth = 0

    @property
    def next(self) -> _Token:
        return self.tokens[self.index]

    def take(self) -> _Token:
        self.index += 1
        return self.tokens[self.index - 1]

    def since(self, start: int) -> tuple[int, int]:
        return start, self.tokens[self.index - 1].end

    def error(self, message: str) -> InputError:
        return error_at(self.text, self.next.start, message)

    def whole(self) -> Node:
        node = self.sum()
        if self.next.kind == ")":
            raise self.error('this ")" closes nothing. Remove it, or add a "(".')
        return node

    def sum(self) -> Node:
        start, parts = self.next.start, [(1, self.product())]
        while self.next.kind in ("+", "-"):
            parts.append((1 if self.take().kind == "+" else -1, self.product()))
        return Sum(self.since(start), tuple(parts)) if len(parts) > 1 else parts[0][1]

    def product(self) -> Node:
        start, parts = self.next.start, [(1, self.signed())]
        while self.next.kind not in ("+", "-", ")", "end"):
            if self.next.kind in ("*", "/"):
                parts.append((1 if self.take().kind == "*" else -1, self.signed()))
            else:
                self.check_unwritten_product(*parts[-1])
                parts.append((1, self.signed()))
        return Product(self.since(start), tuple(parts)) if len(parts) > 1 else parts[0][1]

    def check_unwritten_product(self, power: int, before: Node) -> None:
        """2x, 4π²L and (a)(b) are products. What could be read two ways is refused."""
        last = self.tokens[self.index - 1]
        plain = isinstance(before, Number) or last.kind in (")", "raised")
        if isinstance(before, Sum) and last.kind == "number":
            plain = isinstance(before.parts[0][1], Number)
        if isinstance(before, Call) and last.kind != ")":
            plain = False
        if self.next.kind in ("number", "raised") or not (plain or self.next.text in ("π", "√")):
            raise self.error(f'an operator is missing before "{self.next.text}". Write * there?')
        if power < 0:
            raise self.error(
                f'it is not clear whether "{self.next.text}" is above or below the line. '
                "Write * before it, or put the denominator in brackets."
            )

    def signed(self) -> Node:
        if self.depth > MAX_DEPTH:
            raise self.error(
                f"the formula is nested too deeply. The limit is {MAX_DEPTH} levels: "
                "work it out in steps."
            )
        self.depth += 1
        if self.next.kind in ("+", "-"):
            sign, node = self.take(), self.signed()
            if sign.kind == "-":
                node = Sum(self.since(sign.start), ((-1, node),))
        else:
            node = self.power()
        self.depth -= 1
        return node

    def power(self) -> Node:
        start, base = self.next.start, self.atom()
        exponent: Node
        if self.next.kind == "raised":
            token = self.take()
            digits = token.text.translate(FROM_SUPERSCRIPT)
            exponent = Number((token.start, token.end), float(digits), digits)
        elif self.next.kind == "^":
            self.take()
            exponent = self.signed()
        else:
            return base
        # In e^(-t/tau) it is Euler's number, and in e^2 the charge of the electron.
        euler = isinstance(base, Name) and base.name == "e" and "e" not in self.known
        if euler and names_under(exponent):
            return Call(self.since(start), "exp", exponent)
        return Power(self.since(start), base, exponent)

    def atom(self) -> Node:
        if self.next.kind == "(":
            return self.bracket()
        if self.next.kind not in ("number", "name", "quoted"):
            found = "the formula ends" if self.next.kind == "end" else f'"{self.next.text}" stands'
            raise self.error(f"{found} where a number, a name or a bracket should be.")
        token = self.take()
        span = token.start, token.end
        if token.kind == "number":
            return Number(span, float(token.text.rstrip("°").replace("−", "-")), token.text)
        name = self.known.get(token.text) or self.known.get(
            unicodedata.normalize("NFKC", token.text)
        )
        function = function_named(token.text) if token.kind == "name" else None
        if function and (self.next.kind == "(" or not name):
            return self.call(token, function)
        if token.text.lower() in _ANGLE_POWERS and self.next.kind == "(":
            return self.converted_angle(token)
        if token.text in ("pi", "π") and not name:
            return Number(span, math.pi, "π")
        if self.next.kind == "(":
            raise error_at(
                self.text,
                token.start,
                f'"{token.text}" is not a function. To multiply, write {token.text}*(…). '
                f"The functions are: {', '.join(FUNCTIONS)}.",
            )
        return Name(span, name or token.text)

    def converted_angle(self, token: _Token) -> Node:
        """radians(θ) is θ·π/180, and degrees(θ) the inverse."""
        angle, power = self.bracket(), _ANGLE_POWERS[token.text.lower()]
        span = self.since(token.start)
        pi, straight = Number(span, math.pi, "π"), Number(span, 180.0, "180")
        return Product(span, ((1, angle), (power, pi), (-power, straight)))

    def call(self, token: _Token, function: str) -> Node:
        squared = [each.text for each in self.tokens[self.index : self.index + 2]] == ["^", "2"]
        if (squared or self.next.text == "²") and FUNCTIONS[function].kind == "of_angle":
            self.index += 1 + squared
            base = self.applied(token, function)
            return Power(base.span, base, Number(base.span, 2.0, "2"))
        return self.applied(token, function)

    def applied(self, token: _Token, function: str) -> Node:
        if self.next.kind == "(":
            argument = self.bracket()
            return Call(self.since(token.start), function, argument)
        if self.next.kind not in ("number", "name", "quoted"):
            raise self.error(
                f"{token.text} needs an argument, as in {token.text}(x) or {token.text}(x)^2."
            )
        argument = self.signed()
        if self.next.kind == "/" and token.text != "√":
            raise self.error(
                f"it is not clear where the argument of {token.text} ends. Add brackets."
            )
        return Call(self.since(token.start), function, argument)

    def bracket(self) -> Node:
        opening, node = self.take(), self.sum()
        if self.next.kind != ")":
            raise error_at(self.text, opening.start, 'this "(" is never closed. Add a ")".')
        self.take()
        return node if isinstance(node, Name) else replace(node, span=self.since(opening.start))
