"""Reading a formula as people type it.

The text is never handed to Python. It can become only the kinds of node in
`tree.py`, so it has no way to call, import or read anything.

    sum     = product {("+" | "-") product}
    product = signed {["*" | "/"] signed}
    signed  = ("+" | "-") signed | power
    power   = atom [superscript | "^" signed]
    atom    = number | name | "(" sum ")" | function power
            | function "(" sum {"," sum} ")" | spelling "(" sum ["," unit] ")"
"""

import difflib
import math
import unicodedata
from collections.abc import Collection, Sequence
from dataclasses import replace

from eivwidgets.errors import InputError, refusal
from eivwidgets.formatting import FROM_SUPERSCRIPT
from eivwidgets.formulas.constants import CONSTANTS, PREFIX
from eivwidgets.formulas.evaluation import check_constants
from eivwidgets.formulas.functions import (
    FUNCTIONS,
    FUNCTIONS_OF_TWO,
    OF_A_TEMPERATURE,
    WITH_A_UNIT,
    function_named,
    function_of_two_named,
)
from eivwidgets.formulas.tokens import Token, tokens_of
from eivwidgets.formulas.tree import (
    BinaryCall,
    Call,
    Formula,
    Name,
    Node,
    Number,
    Power,
    Product,
    Reading,
    Span,
    Sum,
    error_at,
    names_under,
    walk,
)
from eivwidgets.messages import Message

MAX_LENGTH = 4000
MAX_DEPTH = 32

_ANGLE_POWERS = {"radians": 1, "degrees": -1}
_ENDS_OF_A_PRODUCT = ("+", "-", ")", ",", "unit", "end")


def parse_formula(text: str, known: Collection[str] = ()) -> Formula:
    """The tree of a formula. The `known` names may hold spaces, and come before `pi` and `e`."""
    if not isinstance(text, str):
        raise refusal("formula.not_text", given=repr(text))
    if not text.strip():
        raise refusal("formula.empty")
    if len(text) > MAX_LENGTH:
        raise refusal("formula.too_long", length=len(text), limit=MAX_LENGTH)
    formula = Formula(text, _FormulaParser(text, known).whole())
    check_constants(formula)
    return formula


def check_names(formula: Formula, known: Collection[str], *, noun: str = "input") -> None:
    """Refuses the first name that has no value."""
    for node in walk(formula.root):
        if not isinstance(node, Name) or node.name in known or node.name in CONSTANTS:
            continue
        close = [name for name in known if name.lower() == node.name.lower()]
        close = close or difflib.get_close_matches(node.name, list(known), n=1)
        advice = [Message("formula.did_you_mean", name=name) for name in close[:1]]
        if node.name == "e":
            advice = [Message("formula.euler")]
        if PREFIX + node.name in CONSTANTS:
            advice.append(Message("formula.constant", name=PREFIX + node.name))
        listing = "known" if known else "none_known"
        advice.append(Message(f"formula.{listing}.{noun}", names=list(known)[:20]))
        raise formula.error(node, Message("formula.unknown_name", name=node.name, advice=advice))


def _nested(span: Span, function: str, arguments: Sequence[Node]) -> Node:
    """max(a, b, c, d) as max(max(a, b), max(c, d))."""
    if len(arguments) == 1:
        return arguments[0]
    half = (len(arguments) + 1) // 2
    first, second = (_nested(span, function, each) for each in (arguments[:half], arguments[half:]))
    return BinaryCall(span, function, first, second)


class _FormulaParser:
    def __init__(self, text: str, known: Collection[str]) -> None:
        self.text = text
        # The micro sign and the Greek mu look the same, and so are the same name.
        self.known = {unicodedata.normalize("NFKC", name): name for name in known}
        self.known |= {name: name for name in known}
        self.tokens = list(tokens_of(text, known))
        self.index = 0
        self.depth = 0

    @property
    def next(self) -> Token:
        return self.tokens[self.index]

    def take(self) -> Token:
        self.index += 1
        return self.tokens[self.index - 1]

    def since(self, start: int) -> tuple[int, int]:
        return start, self.tokens[self.index - 1].end

    def error(self, cause: Message, at: Token | None = None) -> InputError:
        return error_at(self.text, (at or self.next).start, cause)

    def whole(self) -> Node:
        node = self.sum()
        if self.next.kind == ")":
            raise self.error(Message("formula.closes_nothing"))
        return node

    def sum(self) -> Node:
        start, parts = self.next.start, [(1, self.product())]
        while self.next.kind in ("+", "-"):
            parts.append((1 if self.take().kind == "+" else -1, self.product()))
        return Sum(self.since(start), tuple(parts)) if len(parts) > 1 else parts[0][1]

    def product(self) -> Node:
        start, parts = self.next.start, [(1, self.signed())]
        while self.next.kind not in _ENDS_OF_A_PRODUCT:
            if self.next.kind in ("*", "/"):
                parts.append((1 if self.take().kind == "*" else -1, self.signed()))
            else:
                power, before = parts[-1]
                self.check_unwritten_product(power, before)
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
            raise self.error(Message("formula.no_operator", word=self.next.text))
        if power < 0:
            raise self.error(Message("formula.above_or_below", word=self.next.text))

    def signed(self) -> Node:
        if self.depth > MAX_DEPTH:
            raise self.error(Message("formula.too_deep", limit=MAX_DEPTH))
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
            key = "formula.no_operand.end" if self.next.kind == "end" else "formula.no_operand"
            raise self.error(Message(key, word=self.text[self.next.start : self.next.end]))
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
        if token.text in ("pi", "π") and not name:
            return Number(span, math.pi, "π")
        if token.text.startswith(PREFIX) and not name and token.text not in CONSTANTS:
            names = [each.removeprefix(PREFIX) for each in CONSTANTS]
            raise self.error(
                Message("formula.unknown_constant", name=token.text, names=names), token
            )
        if self.next.kind == "(":
            return self.bracketed_call(token)
        return Name(span, name or token.text)

    def bracketed_call(self, token: Token) -> Node:
        """These words are functions only before a bracket: (max − min)/2 has two names."""
        word = token.text.lower()
        if word in _ANGLE_POWERS:
            return self.converted_angle(token)
        if function := function_of_two_named(word):
            return self.binary_call(token, function)
        if word in OF_A_TEMPERATURE or word in WITH_A_UNIT:
            return self.reading(token, word)
        functions = [*FUNCTIONS, *FUNCTIONS_OF_TWO, *OF_A_TEMPERATURE, *WITH_A_UNIT]
        cause = Message("formula.not_a_function", word=token.text, functions=functions)
        raise self.error(cause, token)

    def binary_call(self, token: Token, function: str) -> Node:
        opening, arguments = self.take(), [self.sum()]
        while self.next.kind == ",":
            self.take()
            arguments.append(self.sum())
        self.close(opening)
        if function == "atan2" and (len(arguments) != 2 or token.text.isupper()):
            raise self.error(Message("formula.arguments.atan2"), token)
        if len(arguments) < 2:
            raise self.error(Message("formula.arguments", word=token.text), token)
        return _nested(self.since(token.start), function, arguments)

    def reading(self, token: Token, function: str) -> Node:
        opening, argument = self.take(), self.sum()
        unit = self.take().text if self.next.kind == "unit" else OF_A_TEMPERATURE.get(function)
        self.close(opening)
        if not unit:
            raise self.error(Message("formula.no_unit", word=token.text), token)
        return Reading(self.since(token.start), function, argument, unit)

    def converted_angle(self, token: Token) -> Node:
        """radians(θ) is θ·π/180, and degrees(θ) the inverse."""
        angle, power = self.bracket(), _ANGLE_POWERS[token.text.lower()]
        span = self.since(token.start)
        pi, straight = Number(span, math.pi, "π"), Number(span, 180.0, "180")
        return Product(span, ((1, angle), (power, pi), (-power, straight)))

    def call(self, token: Token, function: str) -> Node:
        squared = [each.text for each in self.tokens[self.index : self.index + 2]] == ["^", "2"]
        if (squared or self.next.text == "²") and FUNCTIONS[function].kind == "of_angle":
            self.index += 1 + squared
            base = self.applied(token, function)
            return Power(base.span, base, Number(base.span, 2.0, "2"))
        return self.applied(token, function)

    def applied(self, token: Token, function: str) -> Node:
        if self.next.kind == "(":
            argument = self.bracket()
            return Call(self.since(token.start), function, argument)
        if self.next.kind not in ("number", "name", "quoted"):
            raise self.error(Message("formula.no_argument", word=token.text))
        argument = self.signed()
        if self.next.kind == "/" and token.text != "√":
            raise self.error(Message("formula.open_argument", word=token.text))
        return Call(self.since(token.start), function, argument)

    def bracket(self) -> Node:
        opening, node = self.take(), self.sum()
        self.close(opening)
        return node if isinstance(node, Name) else replace(node, span=self.since(opening.start))

    def close(self, opening: Token) -> None:
        if self.next.kind != ")":
            raise self.error(Message("formula.never_closed"), opening)
        self.take()
