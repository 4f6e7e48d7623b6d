"""What is known of a formula's parts while units are carried through it."""

from collections.abc import Callable, Iterable, Mapping
from dataclasses import dataclass, field
from functools import cached_property
from typing import Any, NamedTuple

from eivwidgets.arrays import FloatArray
from eivwidgets.errors import InputError
from eivwidgets.formulas.constants import CONSTANTS
from eivwidgets.formulas.rewrite import Wrap
from eivwidgets.formulas.tree import (
    Formula,
    Name,
    Node,
    Number,
    Product,
    Reading,
    Sum,
    children,
    names_under,
)
from eivwidgets.messages import Message
from eivwidgets.units.algebra import Unit, as_named
from eivwidgets.units.spelling import parse_unit


@dataclass(frozen=True)
class Term:
    """The part `typed` of a formula, as a `node` of plain numbers in a `unit`.

    `zeros` counts how often the zero of a temperature scale is in the term. It is 1 for T and for
    (T1 + T2)/2, which are temperatures, and 0 for the difference T1 − T2. A term `is_reading` if it
    is the number on a named scale, as celsius(T) is, or a sum of such.
    """

    typed: Node
    node: Node
    unit: Unit = field(default_factory=Unit)
    zeros: float = 0.0
    is_reading: bool = False

    @property
    def is_bare(self) -> bool:
        return not self.unit and not names_under(self.node)


class Fork(NamedTuple):
    """A part that can be read in two ways, with the spellings that write each of them out.

    `key` is that of the doubt. One that is not `is_open` raises none by itself, but goes along with
    an open fork of the same key: the T² of 1 + A·T + B·T² is read as its T is.
    """

    key: str
    typed: Node
    taken: tuple[Wrap, ...]
    other: tuple[Wrap, ...]
    is_open: bool = True
    unit: str = ""


class Mismatch(InputError):
    """Units that do not fit, and might if some inputs were bare numbers."""


@dataclass
class Context:
    """A formula with its inputs, and the record of how it was read."""

    formula: Formula
    units: Mapping[str, Unit]
    exact: Mapping[str, float]
    values: Mapping[str, FloatArray]
    titles: Mapping[str, str]
    of_columns: bool
    forks: list[Fork] = field(default_factory=list)
    readings: list[Message] = field(default_factory=list)
    warnings: list[Message] = field(default_factory=list)
    taken: list[Term] = field(default_factory=list)

    def title(self, name: Name) -> str:
        return self.titles.get(name.name, name.name)

    def unit_of(self, name: Name) -> Unit:
        return self.named_units[name.name]

    @cached_property
    def named_units(self) -> dict[str, Unit]:
        """The unit of each name in the formula, with what the name says of it."""
        return {
            name: as_named(self.units[name], self.titles.get(name, name))
            if name in self.units
            else parse_unit(CONSTANTS[name].unit)
            for name in names_under(self.formula.root)
        }

    def fork(
        self,
        key: str,
        typed: Node,
        taken: Iterable[Wrap],
        other: Iterable[Wrap],
        is_open: bool = True,
        unit: Unit | str = "",
    ) -> None:
        self.forks.append(Fork(key, typed, tuple(taken), tuple(other), is_open, str(unit)))

    def open_forks(self, key: str, within: Node) -> None:
        start, end = within.span
        self.forks[:] = [
            fork._replace(is_open=True)
            if fork.key == key and start <= fork.typed.span[0] < end
            else fork
            for fork in self.forks
        ]

    def checkpoint(self) -> Callable[[], None]:
        """A function that forgets all that is recorded from now on."""
        records: list[list[Any]] = [self.forks, self.readings, self.warnings, self.taken]
        lengths = [len(record) for record in records]

        def undo() -> None:
            for record, length in zip(records, lengths, strict=True):
                del record[length:]

        return undo

    def note(self, key: str, term: Term) -> Term:
        """Records how the term was taken."""
        unit = str(term.unit).removeprefix("Δ")
        self.readings.append(Message(key, part=self.formula.quote(term.typed), unit=unit))
        self.taken.append(term)
        return term

    def describe(self, term: Term) -> Message:
        part, unit = self.formula.quote(term.typed), str(term.unit).removeprefix("Δ")
        if unit:
            return Message("meaning.is_in", part=part, unit=unit)
        return Message("meaning.has_no_unit", part=part)

    def mismatch(self, term: Term, cause: Message) -> Mismatch:
        return Mismatch(self.formula.error(term.typed, cause).reason)


def rescaled(node: Node, factor: float, offset: float = 0.0) -> Node:
    if factor != 1:
        node = Product(node.span, ((1, node), (1, Number(node.span, factor))))
    return Sum(node.span, ((1, node), (1, Number(node.span, offset)))) if offset else node


def unspelled(node: Node) -> list[Node]:
    """The node and all under it, but for what an explicit spelling has settled."""
    below = [] if isinstance(node, Reading) else children(node)
    return [node, *(each for child in below for each in unspelled(child))]


def free_names(node: Node) -> list[Name]:
    return [each for each in unspelled(node) if isinstance(each, Name)]
