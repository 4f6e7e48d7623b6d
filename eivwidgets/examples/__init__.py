"""Small data files to try the package on."""

from collections.abc import Mapping
from dataclasses import dataclass, field
from pathlib import Path
from types import MappingProxyType

from eivwidgets.errors import refusal
from eivwidgets.messages import Message


@dataclass(frozen=True)
class Example:
    """What an example shows, and where its numbers come from.

    `arguments` are those of `read_series`, if it holds several series. `model` is its curve, if it
    is no line.
    """

    name: str
    arguments: Mapping[str, str] = field(default_factory=dict)
    model: str = ""

    @property
    def title(self) -> str:
        return Message(f"examples.title.{self.name}").message

    @property
    def origin(self) -> Message:
        return Message(f"examples.origin.{self.name}")

    @property
    def credit(self) -> str:
        return self.origin.message


# The first has error bars that are long enough to be seen and grabbed.
_ALL = (
    Example("spring"),
    Example("pendulum"),
    Example("wire"),
    Example("two_wires", arguments={"by": "wire"}),
    Example("capacitor", model="V0*exp(-t/tau)"),
    Example("calibration"),
    Example("pearson_york"),
)
EXAMPLES: Mapping[str, Example] = MappingProxyType({example.name: example for example in _ALL})


def example_path(name: str) -> Path:
    """The file of an example.

    Parameters
    ----------
    name
        "spring", "pendulum", "wire", "two_wires", "capacitor", "calibration" or "pearson_york",
        with or without ".csv".

    Returns
    -------
    pathlib.Path

    Examples
    --------
    >>> example_path("wire").name
    'wire.csv'
    """
    stem = name.removesuffix(".csv")
    if stem not in EXAMPLES:
        raise refusal("examples.unknown_example", name=name, names=list(EXAMPLES))
    return Path(__file__).with_name(f"{stem}.csv")
