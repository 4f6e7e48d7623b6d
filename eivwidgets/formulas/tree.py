"""A formula as a tree. Each node remembers the stretch of text that it came from."""

from collections.abc import Iterator
from dataclasses import dataclass

from eivwidgets.errors import InputError, refusal
from eivwidgets.formulas.constants import CONSTANTS
from eivwidgets.messages import Message

Span = tuple[int, int]


@dataclass(frozen=True)
class Number:
    span: Span
    value: float
    text: str = ""


@dataclass(frozen=True)
class Name:
    span: Span
    name: str


@dataclass(frozen=True)
class Sum:
    """Terms with their signs, 1 or −1. A negation is a sum of one term."""

    span: Span
    parts: tuple[tuple[int, "Node"], ...]


@dataclass(frozen=True)
class Product:
    """Factors with their powers, 1 or −1."""

    span: Span
    parts: tuple[tuple[int, "Node"], ...]


@dataclass(frozen=True)
class Power:
    span: Span
    base: "Node"
    exponent: "Node"


@dataclass(frozen=True)
class Call:
    span: Span
    function: str
    argument: "Node"


@dataclass(frozen=True)
class BinaryCall:
    span: Span
    function: str
    first: "Node"
    second: "Node"


@dataclass(frozen=True)
class Reading:
    """An explicit spelling, such as kelvin(T) or number(d, mm). A resolved formula has none."""

    span: Span
    function: str
    argument: "Node"
    unit: str


Node = Number | Name | Sum | Product | Power | Call | BinaryCall | Reading


@dataclass(frozen=True)
class Formula:
    text: str
    root: Node

    @property
    def names(self) -> tuple[str, ...]:
        """The names that need a value, which the constants do not."""
        return tuple(name for name in names_under(self.root) if name not in CONSTANTS)

    def quote(self, node: Node) -> str:
        return shortened(self.text[node.span[0] : node.span[1]])

    def error(self, node: Node, cause: Message | str) -> InputError:
        return error_at(self.text, node.span[0], cause)


def children(node: Node) -> list[Node]:
    match node:
        case Sum() | Product():
            return [part for _, part in node.parts]
        case Power():
            return [node.base, node.exponent]
        case Call() | Reading():
            return [node.argument]
        case BinaryCall():
            return [node.first, node.second]
    return []


def walk(node: Node) -> Iterator[Node]:
    """The node and all under it, from left to right."""
    yield node
    for child in children(node):
        yield from walk(child)


def names_under(node: Node) -> tuple[str, ...]:
    return tuple(dict.fromkeys(each.name for each in walk(node) if isinstance(each, Name)))


def error_at(text: str, position: int, cause: Message | str) -> InputError:
    shown = shortened(text, position)
    return refusal("formula.bad_formula", formula=shown, character=position + 1, cause=cause)


def shortened(text: str, position: int = 0) -> str:
    """At most 80 characters around a place in the text."""
    start = max(0, position - 40) if len(text) > 80 else 0
    before, after = "…" if start else "", "…" if len(text) > start + 80 else ""
    return before + text[start : start + 80] + after
