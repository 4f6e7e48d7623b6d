"""`Estimate`: a value with its standard uncertainty, and the memory of where it came from."""

import re
from collections.abc import Iterable
from dataclasses import replace
from functools import cached_property
from itertools import combinations
from typing import Any, Literal, NoReturn

from eivwidgets.errors import InputError, refusal
from eivwidgets.formatting import Style, format_pair
from eivwidgets.formulas.derivatives import derivatives_of
from eivwidgets.messages import Message, announce
from eivwidgets.notebook_display import Displayed
from eivwidgets.probability import coverage_factor
from eivwidgets.uncertainty import lineage as sources
from eivwidgets.uncertainty.bare_estimate import (
    BareEstimate,
    Derivation,
    bare_estimate,
    known_warnings,
    rescaled_estimate,
    with_notes,
)
from eivwidgets.uncertainty.budget import Budget, budget_of
from eivwidgets.uncertainty.given import from_arguments, from_sequence, mean_of_readings
from eivwidgets.uncertainty.lineage import Lineage
from eivwidgets.uncertainty.montecarlo import MonteCarlo, check_first_order, check_limits, simulate
from eivwidgets.uncertainty.operators import Operators
from eivwidgets.uncertainty.stated import text_of
from eivwidgets.uncertainty.typeset import typeset
from eivwidgets.uncertainty.unit_change import in_unit
from eivwidgets.uncertainty.verdict import Comparison, compared, like
from eivwidgets.units.algebra import Unit


class Estimate(Operators, Displayed):
    """A value with its standard uncertainty. It is immutable.

    Arithmetic and NumPy's functions carry the uncertainty and the unit along. Using one Estimate
    twice makes the results correlated.

    Parameters
    ----------
    value
        A number, a text such as "0.40 ± 0.01 mm" or "const.G", a quantity of pint or astropy, a
        value of `uncertainties`, or a duration.
    u
        The standard uncertainty, which is never a half-width. It may be a quantity too.
    unit
        Such as "mm" or "J/(kg K)".
    distribution
        "normal", "rectangular", "triangular" or "t".
    dof
        The degrees of freedom of `u`.

    Examples
    --------
    >>> d = Estimate(0.40, 0.01, unit="mm")
    >>> d**2
    0.1600 ± 0.0080 mm²
    >>> d - d
    0 mm
    """

    def __init__(
        self,
        value: Any,
        u: Any = None,
        unit: str = "",
        distribution: str | None = None,
        dof: float | None = None,
    ) -> None:
        self._filled(from_arguments(value, u, unit, distribution, dof))
        if isinstance(value, str):
            announce(self._notes)

    @classmethod
    def from_readings(cls, readings: Iterable[Any], unit: str = "") -> "Estimate":
        """The mean of n repeated readings, with u = s/√n and n − 1 degrees of freedom.

        Parameters
        ----------
        readings
            Numbers or quantities. Masked ones are left out. Readings that have uncertainties keep
            them, and only the scatter beyond those is added.
        unit
            The unit of bare numbers, or the one to which quantities are converted.

        Examples
        --------
        >>> Estimate.from_readings([0.41, 0.40, 0.38, 0.41], "mm")
        0.4000 ± 0.0071 mm
        """
        return cls._of(mean_of_readings(readings, unit))

    @cached_property
    def budget(self) -> Budget:
        """Each input's sensitivity and share of u², with a row for the correlations."""
        return budget_of(self)

    @cached_property
    def warnings(self) -> tuple[Message, ...]:
        """Doubts about the formula, and the findings of a Monte Carlo check of first order."""
        return known_warnings(self) + check_first_order(self)

    @property
    def derivatives(self) -> dict[str, str]:
        """The derivative with respect to each input, as a formula."""
        return dict(derivatives_of(self._working.formula)) if self._working else {}

    @property
    def u_latex(self) -> str:
        """The formula for u in LaTeX, with the derivatives written out."""
        return typeset(self).u_written_out

    def to(self, unit: str) -> "Estimate":
        """The same quantity in another unit.

        It warns if the formula may have converted already, as `E / 1000` does to kJ.

        Parameters
        ----------
        unit
            A unit of the same kind.

        Examples
        --------
        >>> Estimate("20.0 ± 0.5 °C").to("K")
        293.15 ± 0.50 K
        """
        result, doubts = in_unit(self, unit)
        announce(doubts)
        return self._of(result)

    def expanded(self, level: float = 0.95) -> float:
        """The expanded uncertainty U = k·u. k is Student's for finite `dof`.

        It warns if U passes the limits of a rectangular input that makes up most of u.

        Parameters
        ----------
        level
            The probability that value ± U is to have.

        Examples
        --------
        >>> round(Estimate(10, 0.5).expanded(), 2)
        0.98
        """
        announce(check_limits(self, level))
        return coverage_factor(level, self.dof, self.distribution) * self.u

    def compare(self, accepted: Any) -> Comparison:
        """How far the value lies from an accepted one, in units of their combined uncertainty.

        Parameters
        ----------
        accepted
            Anything that can be an input. A bare number is taken in this unit, with a warning.

        Returns
        -------
        Comparison
            The float (value − accepted)/u, which prints as a sentence.

        Examples
        --------
        >>> Estimate("984 ± 11 cm/s^2").compare("9.81 m/s^2").agreement
        'agree'
        """
        comparison = compared(self, as_estimate(accepted, Message("estimate.place.accepted")))
        announce(comparison.warnings)
        return comparison

    def simulate(self, trials: int = 1_000_000, seed: int | None = 1) -> MonteCarlo:
        """Propagate the distributions themselves, by the Monte Carlo method of JCGM 101.

        Parameters
        ----------
        trials
            From 2 to 10,000,000.
        seed
            The same seed gives the same trials, and None gives new ones.

        Returns
        -------
        MonteCarlo
            The samples, with their mean, their standard deviation and `interval(level)`.
        """
        return simulate(self, trials, seed, self.warnings)

    def format(
        self,
        *,
        digits: int | Literal["pdg"] = 2,
        notation: Literal["pm", "parentheses", "latex"] = "pm",
        decimal: Literal[".", ","] = ".",
        rounding: Literal["nearest", "up"] = "nearest",
    ) -> str:
        """As text, with the value rounded to the last place of u.

        Parameters
        ----------
        digits
            The significant digits of u, from 1 to 15, or "pdg" for the Particle Data Group's rule.
        notation
            "pm" for 1.23 ± 0.04, "parentheses" for 1.23(4), or "latex".
        decimal
            The decimal mark.
        rounding
            "up" never makes u smaller than it is.

        Examples
        --------
        >>> Estimate(1.2345, 0.0412, "V").format(digits=1, rounding="up")
        '1.23 ± 0.05 V'
        """
        style = Style(digits, notation, decimal, rounding)
        return format_pair(self.value, self.u, self.unit, style)

    def __format__(self, spec: str) -> str:
        if not re.fullmatch(r"(.?[<^>])?\d*s?", spec):
            raise refusal("estimate.format", spec=spec)
        return format(self.format(), spec)

    def __setattr__(self, name: str, value: object) -> NoReturn:
        raise AttributeError("An Estimate cannot be changed.")


def from_lineage(lineage: Lineage, unit: Unit, working: Derivation | None = None) -> Estimate:
    """With `working`, its warnings are kept as they stand."""
    if working is None:
        return Estimate._of(bare_estimate(lineage, unit))
    settled = replace(working, questions=())
    return Estimate._of(bare_estimate(lineage, unit, settled, working.warnings))


def converted(
    estimate: BareEstimate, unit: Unit, factor: float = 1.0, offset: float = 0.0
) -> Estimate:
    """factor·estimate + offset, under another unit and with the same budget."""
    return Estimate._of(rescaled_estimate(estimate, unit, factor, offset))


def in_unit_of(estimate: BareEstimate, model: BareEstimate, place: Message | str) -> Estimate:
    """The estimate in the model's unit. One that has no unit is taken to be in it already."""
    return Estimate._of(like(estimate, model, place))


def with_warnings(estimate: BareEstimate, messages: Iterable[Message]) -> Estimate:
    """The same estimate with more `warnings`, which later formulas inherit. None is announced."""
    return Estimate._of(with_notes(estimate, messages))


def as_estimate(given: Any, place: Message | str) -> Estimate:
    """Whatever `Estimate` takes as its value, or (value, u) or (value, u, unit)."""
    if isinstance(given, BareEstimate):
        return Estimate._of(given)
    try:
        if not isinstance(given, tuple | list):
            return Estimate(given)
        if len(given) == 2 or (len(given) == 3 and isinstance(given[2], str)):
            return Estimate(given[0], given[1], given[2] if len(given) == 3 else "")
    except InputError as error:
        raise refusal("estimate.bad_input", place=place, cause=error.reason) from None
    raise refusal("estimate.not_a_pair", place=place, n=len(given))


def as_estimates(given: Iterable[Any], place: Message | str) -> list[Estimate]:
    """The readings of a sequence, in the unit of the first and without those that are masked."""
    return [Estimate._of(each) for each in from_sequence(given, place)]


def as_text(estimate: BareEstimate) -> str:
    """Text that reads back with every digit. It cannot say what the estimate is correlated with."""
    return text_of(estimate.value, estimate.u, estimate.unit, estimate.distribution, estimate.dof)


def correlation(one: BareEstimate, other: BareEstimate) -> float:
    """The correlation coefficient that two estimates have through their common inputs."""
    known = sources.merged({"one": one._lineage, "other": other._lineage})
    return sources.correlation(one._lineage.terms, other._lineage.terms, known)


def input_correlations(estimate: BareEstimate) -> tuple[tuple[str, str, float], ...]:
    """Each pair of a result's inputs that is correlated, whether that is stated or inherited."""
    inputs = estimate._working.inputs if estimate._working else {}
    terms = {name: each._lineage.terms for name, each in inputs.items()}
    known = estimate._lineage.correlations
    pairs = (
        (a, b, sources.correlation(terms[a], terms[b], known)) for a, b in combinations(terms, 2)
    )
    return tuple(pair for pair in pairs if abs(pair[2]) > 1e-12)


def derivation_of(estimate: BareEstimate) -> Derivation | None:
    """How a result was worked out, or None for an estimate that was given."""
    return estimate._working


def lineage_of(estimate: BareEstimate) -> Lineage:
    return estimate._lineage


def unit_read(estimate: BareEstimate) -> Unit:
    return estimate._unit


def readings_of(estimate: BareEstimate) -> tuple[Message, ...]:
    """What was assumed about units in working a result out."""
    return estimate._working.readings if estimate._working else ()
