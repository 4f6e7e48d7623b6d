"""A fit's parameters by name. Their `Estimate`s are made only when they are asked for."""

from collections.abc import Iterator, Mapping, Sequence
from typing import TYPE_CHECKING

from eivwidgets.errors import InputError
from eivwidgets.fitting.solution import Solution
from eivwidgets.messages import Message

if TYPE_CHECKING:
    from eivwidgets.uncertainty import Estimate


class UnknownName(InputError, KeyError):
    """A name that a mapping lacks. As a KeyError it keeps `in` and `get` working."""

    def __str__(self) -> str:
        return self.reason.message


class Parameters(Mapping[str, "Estimate"]):
    """`places` gives for each name the solution that has the parameter, and its name there."""

    def __init__(self, places: Mapping[str, tuple[Solution, str]]) -> None:
        self._places = places
        self._made: dict[str, Estimate] = {}

    def __getitem__(self, name: str) -> "Estimate":
        from eivwidgets.fitting.estimates import parameter_estimate

        if name not in self._places:
            raise unknown_parameter(name, tuple(self))
        if name not in self._made:
            solution, own_name = self._places[name]
            self._made[name] = parameter_estimate(solution, solution.names.index(own_name))
        return self._made[name]

    def __contains__(self, name: object) -> bool:
        return name in self._places

    def __iter__(self) -> Iterator[str]:
        return iter(self._places)

    def __len__(self) -> int:
        return len(self._places)

    def __repr__(self) -> str:
        return repr(dict(self))


def index_of(solution: Solution, name: str | None) -> int:
    """The position of a parameter. None is the slope, or a curve's first free parameter."""
    if name is None:
        return solution.main
    if name not in solution.names:
        raise unknown_parameter(name, solution.names)
    return solution.names.index(name)


def unknown_parameter(name: object, names: Sequence[str]) -> UnknownName:
    return UnknownName(Message("fit.unknown_parameter", name=str(name), names=names))
