"""`Estimate`: a value with its standard uncertainty, and the memory of where it came from."""

import math
import re
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass, replace
from functools import cached_property
from typing import TYPE_CHECKING, Any, Literal

from eivwidgets.errors import InputError, Notice
from eivwidgets.formatting import Style, format_pair
from eivwidgets.formulas.dimensions import rescaled
from eivwidgets.formulas.tree import Formula, Name
from eivwidgets.messages import Message
from eivwidgets.notebook_display import Displayed
from eivwidgets.uncertainty import lineage as sources
from eivwidgets.uncertainty.budget import Budget, budget_of
from eivwidgets.uncertainty.lineage import Distribution, Lineage
from eivwidgets.uncertainty.stated import (
    DISTRIBUTIONS,
    Parts,
    Stated,
    finite_number,
    mean_of,
    parse_stated,
)
from eivwidgets.uncertainty.verdict import Comparison, coverage_factor
from eivwidgets.units.algebra import Unit, conversion, is_difference
from eivwidgets.units.spelling import parse_unit
from eivwidgets.units.symbols import ABSOLUTE_ZERO

if TYPE_CHECKING:
    from eivwidgets.uncertainty.montecarlo import MonteCarlo


@dataclass(frozen=True)
class Derivation:
    """How a result was worked out. A sensitivity is in the result's unit per unit of that input."""

    formula: Formula
    inputs: Mapping[str, "Estimate"]
    sensitivities: Mapping[str, float]
    readings: tuple[str, ...]
    warnings: tuple[Message, ...]


@dataclass(frozen=True, eq=False, init=False, repr=False)
class Estimate(Displayed):
    """A value with its standard uncertainty `u`, which is never a half-width. Immutable.

    `Estimate(0.40, 0.01, unit="mm")` and `Estimate("0.40 ± 0.01 mm")` are the same. `distribution`
    is "normal", "rectangular", "triangular" or "t", and `dof` the degrees of freedom of `u`. Using
    one Estimate in two formulas makes their results correlated.
    """

    value: float
    u: float
    unit: str
    distribution: Distribution
    dof: float
    _unit: Unit
    _lineage: Lineage
    _working: Derivation | None

    def __init__(
        self,
        value: float | str,
        u: float | None = None,
        unit: str = "",
        distribution: str | None = None,
        dof: float | None = None,
    ) -> None:
        stated = _checked(value, u, unit, distribution, dof)
        source = sources.new_source(stated.distribution, stated.dof)
        lineage = Lineage(stated.value, {source: stated.u} if stated.u else {})
        vars(self).update(vars(from_lineage(lineage, parse_unit(stated.unit))))
        vars(self).update(distribution=stated.distribution, dof=stated.dof)

    @classmethod
    def from_readings(cls, readings: Iterable[float], unit: str = "") -> "Estimate":
        """The mean of n repeated readings, with u = s/√n and n − 1 degrees of freedom."""
        if isinstance(readings, str) or not isinstance(readings, Iterable):
            raise InputError(f"The readings are {readings!r}. Give a list of numbers.")
        numbers = [finite_number(x, f"Reading {i}") for i, x in enumerate(readings, start=1)]
        return cls(*mean_of(numbers, unit))

    @cached_property
    def budget(self) -> Budget:
        """Each input's sensitivity and share of u², with a row for the correlations."""
        return budget_of(self)

    @cached_property
    def warnings(self) -> tuple[Message, ...]:
        """Reasons for doubt, among them those of a quick Monte Carlo check of first order."""
        from eivwidgets.uncertainty.montecarlo import check_first_order

        return (self._working.warnings if self._working else ()) + check_first_order(self)

    @property
    def derivatives(self) -> dict[str, str]:
        """The derivative with respect to each input, as a formula."""
        from eivwidgets.formulas.derivatives import derivatives_of

        return dict(derivatives_of(self._working.formula)) if self._working else {}

    @property
    def u_latex(self) -> str:
        """The formula for u in LaTeX, with the derivatives written out."""
        from eivwidgets.uncertainty.typeset import typeset

        return typeset(self).u_written_out

    def to(self, unit: str) -> "Estimate":
        """The same quantity in another unit."""
        target = parse_unit(unit)
        found = conversion(self._unit, target)
        if found is None:
            have = f"A quantity in {self.unit}" if self.unit else "A pure number"
            want = f'"{unit}"' + (f" (read as {target})" if str(target) != unit else "")
            raise InputError(
                f"{have} does not convert to {want if target else 'a pure number'}. "
                f"Check the formula and the unit of each input.{_coulomb(self._unit, target)}"
            )
        if self._unit.symbol in ABSOLUTE_ZERO and not self._unit.on_scale:
            target = Unit(target.powers)
        return converted(_doubted(self) if found[1] else self, target, *found)

    def expanded(self, level: float = 0.95) -> float:
        """U = k·u, so that value ± U has this probability. k is Student's for finite `dof`."""
        return coverage_factor(level, self.dof, self.distribution) * self.u

    def compare(self, accepted: Any) -> Comparison:
        """(value − accepted) in units of the combined u. A bare number is in this unit."""
        other = in_unit_of(as_estimate(accepted, "The accepted value"), self, "The accepted value")
        both = {"result": self._lineage, "accepted": other._lineage}
        terms = sources.combined([(1, self._lineage.terms), (-1, other._lineage.terms)])
        correlations = sources.merged(both)
        return Comparison(
            self.value - other.value,
            sources.uncertainty(terms, correlations),
            str(Unit(self._unit.powers)),
            sources.effective_dof(terms, correlations),
        )

    def simulate(self, trials: int = 1_000_000, seed: int | None = 1) -> "MonteCarlo":
        """Propagate the distributions themselves, by the Monte Carlo method of JCGM 101."""
        from eivwidgets.uncertainty.montecarlo import simulate

        return simulate(self, trials, seed)

    def format(
        self,
        *,
        digits: Literal[1, 2, "pdg"] = 2,
        notation: Literal["pm", "parentheses", "latex"] = "pm",
        decimal: Literal[".", ","] = ".",
    ) -> str:
        """As text, with so many digits of u and the value to the same place."""
        return format_pair(self.value, self.u, self.unit, Style(digits, notation, decimal))

    def __repr__(self) -> str:
        return self.format()

    def __format__(self, spec: str) -> str:
        if not re.fullmatch(r"(.?[<^>])?\d*s?", spec):
            raise InputError(
                f'The format "{spec}" is for a number, and an Estimate rounds itself. Use its '
                ".value and .u, or .format(digits=1)."
            )
        return format(self.format(), spec)


def from_lineage(lineage: Lineage, unit: Unit, working: Derivation | None = None) -> Estimate:
    dof = sources.effective_dof(lineage.terms, lineage.correlations)
    shapes = [source.distribution for source in lineage.terms]
    plain = len(shapes) == 1 and working is None
    estimate = object.__new__(Estimate)
    vars(estimate).update(
        value=lineage.value + 0.0,
        u=sources.uncertainty(lineage.terms, lineage.correlations),
        unit=str(unit),
        distribution=shapes[0] if plain else "normal" if dof == math.inf else "t",
        dof=dof,
        _unit=unit,
        _lineage=lineage,
        _working=working,
    )
    return estimate


def converted(estimate: Estimate, unit: Unit, factor: float = 1.0, offset: float = 0.0) -> Estimate:
    """factor·estimate + offset, under another unit and with the same budget."""
    old, working = estimate._lineage, estimate._working
    lineage = Lineage(
        finite_number(old.value * factor + offset, f"The value in {unit}"),
        sources.combined([(factor, old.terms)]),
        old.correlations,
        rescaled(Name((0, 0), "x"), factor, offset),
        {"x": old},
    )
    if working:
        sensitivities = {name: factor * c for name, c in working.sensitivities.items()}
        working = replace(working, sensitivities=sensitivities)
    return from_lineage(lineage, unit, working)


def _coulomb(*units: Unit) -> str:
    symbols = {symbol for unit in units for symbol, _ in unit.powers}
    is_mistaken = "C" in symbols and symbols & {"K", *ABSOLUTE_ZERO}
    return ' "C" is the coulomb: for Celsius write "°C" or "degC".' if is_mistaken else ""


def _doubted(kelvin: Estimate) -> Estimate:
    """A result in K that is about to be shifted to a scale, warned of if it may be a difference."""
    working = kelvin._working
    if working is None or kelvin.unit != "K":
        return kelvin
    weights = [
        working.sensitivities[name]
        for name, each in working.inputs.items()
        if each.unit in ("K", "°C") and not is_difference(name)
    ]
    if len(weights) < 2 or abs(sum(weights)) >= 1e-9 * max(map(abs, weights)):
        return kelvin
    message = (
        f'"{working.formula.text}" was converted as a temperature, with the shift of 273.15 K. If '
        'it is a difference of temperatures, convert it to "delta_degC" instead.'
    )
    warnings = (*working.warnings, Notice("shifted_as_temperature", message))
    return from_lineage(kelvin._lineage, kelvin._unit, replace(working, warnings=warnings))


def in_unit_of(estimate: Estimate, model: Estimate, place: str) -> Estimate:
    """The estimate in the model's unit. One that has no unit is taken to be in it already."""
    if not estimate.unit:
        return converted(estimate, model._unit)
    found = conversion(estimate._unit, model._unit)
    if found is None:
        raise InputError(
            f"{place} is in {estimate.unit}, which does not convert to "
            f"{model.unit or 'a pure number'}. Check its unit."
        )
    return converted(estimate, model._unit, *found)


def as_estimate(given: Any, place: str) -> Estimate:
    """An Estimate, a text, an exact number, (value, u) or (value, u, unit), as an Estimate."""
    if isinstance(given, Estimate):
        return given
    try:
        if not isinstance(given, tuple | list):
            return Estimate(given)
        if len(given) == 2 or (len(given) == 3 and isinstance(given[2], str)):
            return Estimate(*given)
    except InputError as error:
        raise InputError(f"{place}: {error}") from None
    raise InputError(
        f"{place} is a list of {len(given)}, but (value, u) has two numbers. "
        "For repeated readings, use Estimate.from_readings."
    )


def as_text(estimate: Estimate) -> str:
    """Text that reads back with every digit. It cannot say what the estimate is correlated with."""
    numbers = f"({estimate.value!r} ± {estimate.u!r})" if estimate.u else repr(estimate.value)
    shape = "" if estimate.distribution == "normal" else estimate.distribution
    dof = "" if estimate.dof == math.inf else repr(estimate.dof).removesuffix(".0")
    return str(Parts(f"{numbers} {estimate.unit}".strip(), shape, dof=dof))


def correlation(one: Estimate, other: Estimate) -> float:
    """The correlation coefficient that two estimates have through their common inputs."""
    known = sources.merged({"one": one._lineage, "other": other._lineage})
    return sources.correlation(one._lineage.terms, other._lineage.terms, known)


def readings_of(estimate: Estimate) -> Sequence[str]:
    """What was assumed about units in working a result out, in sentences."""
    return estimate._working.readings if estimate._working else ()


def _checked(value: Any, u: Any, unit: str, distribution: Any, dof: Any) -> Stated:
    stated = parse_stated(value) if isinstance(value, str) else Stated(value)
    if (stated.u and u is not None) or (stated.unit and unit):
        raise InputError(f'"{value}" has its own uncertainty or unit. Give each only once.')
    shape = DISTRIBUTIONS.get(
        str(stated.distribution if distribution is None else distribution).lower()
    )
    if shape is None:
        raise InputError(
            f'distribution={distribution!r} is unknown. Use "normal", "rectangular", "triangular" '
            'or "t".'
        )
    size = finite_number(stated.u if u is None else u, "The uncertainty")
    if size < 0:
        raise InputError(f"The uncertainty is {size:g}, but it cannot be negative. Drop the sign.")
    degrees = stated.dof if dof is None else dof
    if not (isinstance(degrees, float) and degrees == math.inf):
        degrees = finite_number(degrees, "dof")
    if degrees < 1:
        raise InputError(f"dof is {degrees:g}, but the degrees of freedom are 1 or more.")
    return Stated(
        finite_number(stated.value, "The value"), size, stated.unit or unit, shape, degrees
    )
