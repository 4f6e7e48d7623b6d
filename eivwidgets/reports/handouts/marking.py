"""The answers to a sheet, their tolerances, and what the usual mistakes would give."""

import math
from collections.abc import Iterator, Mapping, Sequence
from contextlib import suppress
from dataclasses import replace
from functools import cached_property
from typing import NamedTuple

from eivwidgets import units
from eivwidgets.data import Data, Table, table_of
from eivwidgets.data.data import with_points
from eivwidgets.data.repeats import repeats_of
from eivwidgets.data.resolver import Resolver
from eivwidgets.errors import InputError, refusal
from eivwidgets.fitting.methods import OLS, WLS, is_stated, method_of
from eivwidgets.fitting.result import Parameter
from eivwidgets.messages import Message
from eivwidgets.reports.numbers import parameters_of
from eivwidgets.session import Analysis, State
from eivwidgets.session.derived import Outcome
from eivwidgets.uncertainty import Estimate
from eivwidgets.uncertainty.budget import BudgetRow
from eivwidgets.uncertainty.estimate import as_estimate, as_text
from eivwidgets.units.spelling import parse_unit
from eivwidgets.units.symbols import size_of

# templates/key.md.j2 says these in words.
_TOLERANCE, _TOLERANCE_OF_U = 0.5, 0.2

# A name, and the series that it belongs to if each has a value of its own.
AnswerKey = tuple[str, str]


class Solved(NamedTuple):
    """A fitted parameter, or a derived quantity with its `outcome`."""

    name: str
    series: str
    value: float
    u: float
    unit: str
    outcome: Outcome | None = None

    @property
    def key(self) -> AnswerKey:
        return self.name, self.series

    @property
    def is_derived(self) -> bool:
        return self.outcome is not None

    @property
    def accepted(self) -> tuple[float, float]:
        return self.value - _TOLERANCE * self.u, self.value + _TOLERANCE * self.u

    @property
    def accepted_u(self) -> tuple[float, float]:
        return (1 - _TOLERANCE_OF_U) * self.u, (1 + _TOLERANCE_OF_U) * self.u


class Mistake(NamedTuple):
    """A forgotten `unit` is that of the quantity so named."""

    kind: str
    answers: Mapping[AnswerKey, Solved]
    name: str = ""
    unit: str = ""


def solved(analysis: Analysis, *, strict: bool = True) -> dict[AnswerKey, Solved]:
    """The parameters, and then the derived quantities. If not `strict`, some may be missing."""
    parameters, derived = [], []
    is_several, settings = len(analysis.state.series) > 1, analysis.state.settings
    for each in analysis.each:
        for name, value, u, unit, fixed in parameters_of(each.measured_fit):
            series = each.name if is_several and name not in settings.shared else ""
            if not (fixed or (settings.through and not u)):
                parameters.append(Solved(name, series, value, u, unit))
        for outcome in each.measured_derived:
            name, found = outcome.derived.name, outcome.estimate
            if found is not None and not outcome.reason:
                series = each.name if outcome.per_series else ""
                derived.append(Solved(name, series, found.value, found.u, found.unit, outcome))
            elif strict:
                raise refusal("handout.bad_quantity", name=name, reason=outcome.reason)
    return {answer.key: answer for answer in (*parameters, *derived)}


def with_tables(state: State, tables: Sequence[Table]) -> State:
    series = (replace(each, table=table) for each, table in zip(state.series, tables, strict=True))
    return replace(state, series=tuple(series))


class Marking:
    """What the first page of a key says."""

    def __init__(self, analysis: Analysis, compared: Sequence[str]) -> None:
        self._analysis, self._state = analysis, analysis.state
        self.answers = list(solved(analysis).values())
        style = self._state.style
        self.agreements = [analysis.comparison(name).worded(style) for name in compared]

    @cached_property
    def first_row(self) -> dict[str, list[Parameter]]:
        """The means and the computed values in it, by which a student's table is checked."""
        found: dict[str, list[Parameter]] = {"means": [], "axes": []}
        table = self._state.table
        resolver = Resolver(table)
        for index in table.needed_by(table.plotted):
            if table.columns[index].formula or repeats_of(table, index):
                each = resolver.quantity(index)
                u = 0.0 if each.u is None else float(each.u[0])
                value = Parameter(each.name, each.values[0], u, units.display(each.unit), False)
                found["axes" if table.columns[index].formula else "means"].append(value)
        return found

    def largest(self, answer: Solved) -> BudgetRow | None:
        """The input that contributes most, if there is a choice and the inputs are independent."""
        outcome = answer.outcome
        if outcome is None or outcome.estimate is None or not outcome.derived.formula:
            return None
        rows = list(outcome.estimate.budget)
        if any(row.kind != "input" for row in rows):
            return None
        return max(rows, key=lambda row: row.share) if answer.u and rows[1:] else None

    def doubts(self, answer: Solved) -> tuple[Message, ...]:
        return answer.outcome.doubts if answer.outcome else ()

    @cached_property
    def mistakes(self) -> list[Mistake]:
        """One that gives no result at all is left out."""
        found = []
        for kind, state in self._other_fits():
            with suppress(InputError):
                found.append(Mistake(kind, solved(Analysis(state), strict=False)))
        right = {answer.key: answer for answer in self.answers if answer.is_derived}
        for name, unit, state in self._forgotten_units() if right else ():
            with suppress(InputError):
                given = solved(Analysis(state, self._analysis), strict=False)
                wrong = {k: given[k] for k in right if k in given and _differs(given[k], right[k])}
                found += [Mistake("unit", wrong, name, unit)] if wrong else []
        return found

    def mistakes_in(self, answers: Sequence[Solved]) -> list[Mistake]:
        """Those that give a number for any of these answers."""
        return [m for m in self.mistakes if any(each.key in m.answers for each in answers)]

    def _other_fits(self) -> Iterator[tuple[str, State]]:
        state, fit = self._state, self._analysis.measured_fit
        settings, method = replace(state.settings, ratio=None), method_of(fit)
        if settings.model is not None and len(state.series) == 1:
            start = {each.name: each.value for each in fit.plain_parameters if not each.fixed}
            settings = replace(settings, start=start)
        if method.x_uncertain and is_stated(fit.data.ux) and is_stated(fit.data.uy):
            yield "no_ux", replace(state, settings=replace(settings, method=WLS.name))
        if method is not OLS:
            plain = replace(settings, method=OLS.name, scale=None, scatter=False)
            yield "no_weights", replace(state, settings=plain)
        if settings.model is None and not (settings.fixed or settings.bounds or settings.start):
            through, ratio = state.settings.through, state.settings.ratio
            turned = replace(
                settings,
                method="auto" if method.believes_stated else settings.method,
                through=through and (through[1], through[0]),
                ratio=ratio and 1 / ratio,
            )
            tables = [table_of(_swapped(each.measured)) for each in self._analysis.each]
            yield "swapped", replace(with_tables(state, tables), settings=turned)

    def _forgotten_units(self) -> Iterator[tuple[str, str, State]]:
        """Each number that is taken to be in SI units, though it is not."""
        state, settings = self._state, self._state.settings
        if not (settings.fixed or settings.bounds or settings.start or any(settings.through or ())):
            table = state.table
            columns = (table.columns[index] for index in table.measured_columns())
            units_of = {each.name: each.unit for each in columns if each.repeat_of is None}
            for name, unit in units_of.items():
                if (size := _size_of(unit)) != 1:
                    tables = [_rescaled(each.table, name, 1 / size) for each in state.series]
                    yield name, unit, with_tables(state, tables)
        typed = dict.fromkeys(pair for each in state.derived for pair in each.inputs.items())
        for name, text in typed:
            given = as_estimate(text, name)
            if (size := _size_of(given.unit)) != 1:
                wrong = as_text(Estimate(given.value / size, given.u / size, given.unit))
                derived = (
                    replace(each, inputs={**each.inputs, name: wrong})
                    if each.inputs.get(name) == text
                    else each
                    for each in state.derived
                )
                yield name, given.unit, replace(state, derived=tuple(derived))


def _differs(wrong: Solved, right: Solved) -> bool:
    """A value that is read off is in the unit of its axis, and needs no converting."""
    is_formula = right.outcome is not None and bool(right.outcome.derived.formula)
    return is_formula and abs(wrong.value - right.value) > 0.01 * right.u


def _swapped(data: Data) -> Data:
    """Under the old names and units, as the student takes the slope for the one that was asked."""
    return with_points(data, data.y, data.x, data.uy, data.ux, data.rho)


def _size_of(unit: str) -> float:
    """That of the unit in SI's own."""
    powers = parse_unit(unit).powers if units.is_known(unit) else ()
    size: float = math.prod(size_of(symbol).factor ** float(power) for symbol, power in powers)
    return 1.0 if abs(size - 1) < 1e-9 else size


def _rescaled(table: Table, name: str, factor: float) -> Table:
    named = [i for i in table.measured_columns() if table.columns[i].name == name][:1]
    for index in (*named, *(repeat for i in named for repeat in repeats_of(table, i))):
        column = table.columns[index]
        u = None if column.u is None else factor * column.u
        table = table.with_column(index, values=factor * column.values, u=u)
    return table
