"""A formula as a tree. Each node remembers the stretch of text that it came from."""

from collections.abc import Iterator
from dataclasses import dataclass

from eivwidgets.errors import InputError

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


Node = Number | Name | Sum | Product | Power | Call


@dataclass(frozen=True)
class Formula:
    text: str
    root: Node

    @property
    def names(self) -> tuple[str, ...]:
        return names_under(self.root)

    def quote(self, node: Node) -> str:
        return _shortened(self.text[node.span[0] : node.span[1]], 0)

    def error(self, node: Node, message: str) -> InputError:
        return error_at(self.text, node.span[0], message)


def children(node: Node) -> list[Node]:
    match node:
        case Sum() | Product():
            return [part for _, part in node.parts]
        case Power():
            return [node.base, node.exponent]
        case Call():
            return [node.argument]
    return []


def walk(node: Node) -> Iterator[Node]:
    """The node and all under it, from left to right."""
    yield node
    for child in children(node):
        yield from walk(child)


def names_under(node: Node) -> tuple[str, ...]:
    return tuple(dict.fromkeys(each.name for each in walk(node) if isinstance(each, Name)))


def error_at(text: str, position: int, message: str) -> InputError:
    return InputError(
        f'Formula "{_shortened(text, position)}", character {position + 1}: {message}'
    )


def _shortened(text: str, position: int) -> str:
    start = max(0, position - 40) if len(text) > 80 else 0
    return "…" * (start > 0) + text[start : start + 80] + "…" * (len(text) > start + 80)
