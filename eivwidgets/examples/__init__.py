"""Small data files to try the package on."""

from collections.abc import Mapping
from dataclasses import dataclass
from pathlib import Path
from types import MappingProxyType

from eivwidgets.errors import InputError


@dataclass(frozen=True)
class Example:
    """What an example shows, and where its numbers come from."""

    title: str
    credit: str


EXAMPLES: Mapping[str, Example] = MappingProxyType(
    {
        "wire": Example("Resistance of a wire", "Illustrative numbers, not a measurement."),
        "pearson_york": Example(
            "Pearson's points with York's weights",
            "Points: K. Pearson (1901). Weights: D. York (1966). Both as quoted in later work.",
        ),
        "pendulum": Example("Period of a pendulum", "Simulated, with g = 9.81 m/s²."),
        "calibration": Example(
            "Calibration of a photometer", "Simulated, with A = 0.012 + 0.0615 L/mg · c."
        ),
    }
)


def example_path(name: str) -> Path:
    """The file of an example, named as in `EXAMPLES`, with or without ".csv"."""
    stem = name.removesuffix(".csv")
    if stem not in EXAMPLES:
        raise InputError(f'There is no example "{name}". Choose one of: {", ".join(EXAMPLES)}.')
    return Path(__file__).with_name(f"{stem}.csv")
