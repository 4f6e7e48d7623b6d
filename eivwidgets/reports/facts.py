"""What the templates say about the data, the fit's limits and the derived quantities.

Each is worked out only when a section asks for it.
"""

import hashlib
from contextlib import suppress
from functools import cached_property
from itertools import combinations
from typing import NamedTuple

import numpy as np

from eivwidgets.arrays import FloatArray, IntArray
from eivwidgets.data.resolver import Resolver, parts_of
from eivwidgets.data.rules import RulePart
from eivwidgets.data.table import Column, Table
from eivwidgets.errors import InputError
from eivwidgets.examples import EXAMPLES, example_path
from eivwidgets.fitting import Fit
from eivwidgets.fitting.band import believed_uncertainties
from eivwidgets.fitting.diagnostics.comparison import (
    ConventionRow,
    MethodRow,
    compare_conventions,
    compare_methods,
    suitability,
)
from eivwidgets.fitting.diagnostics.influence import (
    Halving,
    Influence,
    halving_gains,
    influence_of,
    slopes_without,
)
from eivwidgets.fitting.line.steps import MaxMin, max_min_gradient
from eivwidgets.fitting.simulation.simulate import Simulation, affordable_trials, simulate
from eivwidgets.formatting import Style
from eivwidgets.reports.subject import Subject
from eivwidgets.reports.worked_fit import Working, working_of
from eivwidgets.session.column_edits import digest
from eivwidgets.session.derived import Outcome
from eivwidgets.session.state import Derived
from eivwidgets.uncertainty import Estimate
from eivwidgets.uncertainty.budget import BudgetRow, cells
from eivwidgets.uncertainty.estimate import as_estimate, in_unit_of, readings_of
from eivwidgets.uncertainty.lineage import correlation
from eivwidgets.uncertainty.typeset import Typeset, typeset
from eivwidgets.uncertainty.verdict import coverage_factor, verdict

SEED = 1
_TRIALS = 10_000
# Fewer trials than this could not tell a wrong uncertainty from a right one.
_FEWEST_TRIALS = 200
# The influence of more points than this is listed for the ten that matter most.
_ALL_LISTED = 20


class DataOrigin(NamedTuple):
    """Where one column's uncertainty came from. `stated` says that it was given as numbers."""

    name: str
    formula: str
    stated: bool
    note: str
    random: list[RulePart]
    shared: list[RulePart]
    has_u: bool
    axis: str


class Reading(NamedTuple):
    name: str
    unit: str
    values: FloatArray
    u: FloatArray | None


class DerivedFacts(NamedTuple):
    """A derived quantity. Without an `estimate` it has only its `error`."""

    derived: Derived
    error: str
    estimate: Estimate | None = None
    latex: Typeset | None = None
    budget: tuple[tuple[BudgetRow, tuple[str, ...]], ...] = ()
    k: float = 0.0
    accepted: Estimate | None = None
    comparison: str = ""
    readings: tuple[str, ...] = ()
    correlations: tuple[tuple[str, str, float], ...] = ()


class Facts:
    """With `everything`, a list of points is never cut down to those that matter most."""

    def __init__(self, subject: Subject, style: Style, everything: bool = False) -> None:
        self._subject, self._fit, self._style = subject, subject.fit, style
        self._table = subject.state.table
        self._everything = everything
        self.seed = SEED

    @property
    def credit(self) -> str:
        """That of the package's own example, if the data are one: most of those are simulated."""
        source = self._table.source
        name = source.name.removesuffix(".csv") if source else ""
        if source is None or name not in EXAMPLES:
            return ""
        is_ours = hashlib.sha256(example_path(name).read_bytes()).hexdigest() == source.sha256
        return EXAMPLES[name].credit if is_ours else ""

    @cached_property
    def origins(self) -> list[DataOrigin]:
        """For the two axes, after the columns that their formulas use."""
        table, resolver = self._table, Resolver(self._table)
        origins = []
        for index in _inputs_first(table):
            column, u = table.columns[index], resolver.quantity(index).u
            parts = parts_of(column)
            random = [part for part in parts if not part.shared]
            origins.append(
                DataOrigin(
                    column.name,
                    column.formula.text if column.formula else "",
                    column.u is not None and not random,
                    column.u_note,
                    random,
                    [part for part in parts if part.shared],
                    u is not None and bool(np.nan_to_num(u[self._subject.rows - 1]).any()),
                    dict(zip(table.plotted, "xy", strict=True)).get(index, ""),
                )
            )
        return origins

    @cached_property
    def readings(self) -> list[Reading]:
        """The columns as they were measured, unless they are just the two axes."""
        table, resolver, rows = self._table, Resolver(self._table), self._subject.rows - 1
        if set(table.needed_by(table.plotted)) == set(table.plotted) == {table.x, table.y}:
            return []
        readings = []
        for index in table.measured_columns():
            column, quantity = table.columns[index], resolver.quantity(index)
            values = column.values if _averages_itself(column, index) else quantity.values
            shows_u = quantity.u is not None and index not in table.plotted
            u = quantity.u[rows] if quantity.u is not None and shows_u else None
            readings.append(Reading(column.name, column.unit, values[rows], u))
        return readings

    @cached_property
    def precision(self) -> tuple[FloatArray, FloatArray]:
        """How closely x and y matter: their u, or else the other's u carried along the line."""
        data, slope = self._fit.data, abs(self._fit.slope)
        ux, uy = believed_uncertainties(self._fit)
        ux = data.ux if data.ux is not None and data.ux.any() else ux
        uy = data.uy if data.uy is not None and data.uy.any() else uy
        with np.errstate(all="ignore"):
            along_x = np.minimum(np.nan_to_num(uy / slope), 0.01 * np.ptp(data.x))
            return ux if ux.any() else along_x, uy if uy.any() else ux * slope

    @cached_property
    def suitability(self) -> tuple[bool | None, str]:
        return suitability(self._fit)

    @cached_property
    def x_share(self) -> float:
        """The part of a typical point's effective variance that u(x) makes up, without ρ."""
        ux, uy = believed_uncertainties(self._fit)
        with np.errstate(all="ignore"):
            along = abs(self._fit.slope) * ux
            return float(np.median(np.nan_to_num(along / np.hypot(along, uy)) ** 2))

    @cached_property
    def working(self) -> Working:
        return working_of(self._fit, self._style)

    @cached_property
    def farthest(self) -> int:
        return int(np.abs(self._fit.normalized_residuals).argmax())

    @cached_property
    def influence(self) -> Influence:
        return influence_of(self._fit)

    @cached_property
    def influential(self) -> IntArray:
        share = self.influence.share
        if self._everything or len(share) <= _ALL_LISTED:
            return np.arange(len(share))
        return np.argsort(-np.abs(share), kind="stable")[:10]

    @cached_property
    def slopes_without(self) -> FloatArray | None:
        return slopes_without(self._fit).slopes if self._fit.dof else None

    @cached_property
    def halving(self) -> Halving:
        return halving_gains(self._fit)

    @cached_property
    def methods(self) -> list[MethodRow]:
        return [row for row in compare_methods(self._fit) if row.fit is not None]

    @cached_property
    def max_min(self) -> MaxMin | None:
        with suppress(InputError):
            return max_min_gradient(self._fit)
        return None

    @cached_property
    def conventions(self) -> tuple[ConventionRow, ...]:
        return compare_conventions(self._fit)

    @cached_property
    def trials(self) -> int:
        """Zero where no Monte Carlo check is made."""
        trials = affordable_trials(self._fit, _slow_trials(self._fit) or _TRIALS)
        return trials if trials >= _FEWEST_TRIALS and self._fit.u_slope > 0 else 0

    @cached_property
    def simulation(self) -> Simulation:
        return simulate(self._fit, self.trials, SEED, progress=False)

    @cached_property
    def quantities(self) -> list[DerivedFacts]:
        if not self._subject.state.derived:
            return []
        return [self._quantity(outcome) for outcome in self._subject.analysis.measured_derived]

    @cached_property
    def digest(self) -> str:
        return digest(self._table)

    def _quantity(self, outcome: Outcome) -> DerivedFacts:
        derived, estimate = outcome.derived, outcome.estimate
        if estimate is None:
            return DerivedFacts(derived, outcome.error)
        accepted = None
        if derived.accepted and not outcome.error:
            accepted = in_unit_of(as_estimate(derived.accepted, ""), estimate, "")
        return DerivedFacts(
            derived,
            outcome.error,
            estimate,
            typeset(estimate, derived.name),
            tuple((row, cells(row, self._style, estimate)) for row in estimate.budget),
            coverage_factor(0.95, estimate.dof, estimate.distribution),
            accepted,
            verdict(estimate.compare(derived.accepted), self._style) if accepted else "",
            tuple(readings_of(estimate)),
            _correlations(estimate),
        )


def _correlations(estimate: Estimate) -> tuple[tuple[str, str, float], ...]:
    """The strongest correlations between the inputs, stated or inherited."""
    inputs = estimate._working.inputs if estimate._working else {}
    known = estimate._lineage.correlations
    pairs = [
        (one, other, correlation(inputs[one]._lineage.terms, inputs[other]._lineage.terms, known))
        for one, other in combinations(inputs, 2)
    ]
    strongest = sorted(pairs, key=lambda pair: -abs(pair[2]))[:10]
    return tuple(pair for pair in strongest if abs(pair[2]) >= 0.0005)


def _slow_trials(fit: Fit) -> int:
    """Matrices together with ρ are refitted one trial at a time, which allows few trials."""
    has_rho = fit.data.rho is not None and bool(fit.data.rho.any())
    if not (has_rho and (fit.cov_x is not None or fit.cov_y is not None)):
        return 0
    return 500 if len(fit.data) <= 50 else 1


def _inputs_first(table: Table) -> list[int]:
    def chain(index: int) -> list[int]:
        formula = table.columns[index].formula
        inputs = sorted(formula.columns.values()) if formula else []
        return [*(earlier for each in inputs for earlier in chain(each)), index]

    return list(dict.fromkeys(index for axis in table.plotted for index in chain(axis)))


def _averages_itself(column: Column, index: int) -> bool:
    """Whether the column holds one of the readings whose mean has taken its place."""
    names = (name for part in parts_of(column) if part.kind == "readings" for name in part.names)
    return any(column.rule and column.rule.columns[name] == index for name in names)
