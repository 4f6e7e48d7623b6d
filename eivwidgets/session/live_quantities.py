"""Derived quantities as recipes, which frontend/src/twin/quantities.ts follows on each move.

An estimate remembers the formulas that gave it, in plain numbers. A recipe is that memory with the
fits' parameters, and the values read off the fits, left open.
"""

import math
from collections.abc import Hashable

from eivwidgets.errors import InputError
from eivwidgets.messages import unannounced
from eivwidgets.session.analysis import Analysis
from eivwidgets.session.derived import Outcome
from eivwidgets.session.twin_input import Payload, finite, tree_of
from eivwidgets.uncertainty import Estimate
from eivwidgets.uncertainty.estimate import as_estimate, derivation_of, in_unit_of, lineage_of
from eivwidgets.uncertainty.lineage import ErrorSource, Lineage


class _OnlyInPythonError(Exception):
    """The quantity rests on a fit in a way that no step describes."""


def _likeness(lineage: Lineage) -> Hashable:
    """The same for two estimates of one parameter, as a fit and all the fits each make one."""
    return lineage.value, frozenset(lineage.terms.items())


class _FromFits:
    """What in an analysis comes from its fits."""

    def __init__(self, analysis: Analysis) -> None:
        self.analysis = analysis
        self.parameters: dict[Hashable, Payload] = {}
        self.estimates: set[Lineage] = set()
        self.sources: set[ErrorSource] = set()
        self.read_off: dict[Lineage, tuple[int, Outcome]] = {}
        fitted = {i: each.fit for i, each in enumerate(analysis.each) if not each.failure}
        for series, fit in fitted.items():
            for index, estimate in enumerate(fit.parameters.values()):
                lineage = lineage_of(estimate)
                step = {"kind": "parameter", "series": series, "index": index}
                self.parameters.setdefault(_likeness(lineage), step)
                self.estimates.add(lineage)
                self.sources.update(lineage.terms)
        if fitted and len(analysis.state.series) > 1:
            self.estimates.update(map(lineage_of, analysis.fits.parameters.values()))
        self.groups = {source.group for source in self.sources}
        for series, each in enumerate(analysis.each):
            for outcome in each.derived:
                if outcome.as_worked_out is not None and not outcome.derived.formula:
                    self.read_off[lineage_of(outcome.as_worked_out)] = series, outcome

    def parameter(self, lineage: Lineage) -> Payload | None:
        # An exact input may happen to equal an exact parameter.
        may_be_one = lineage in self.estimates or lineage.terms
        return self.parameters.get(_likeness(lineage)) if may_be_one else None

    def index_of(self, name: str, otherwise: int = 0) -> int:
        names = [series.name for series in self.analysis.state.series]
        return names.index(name) if name else otherwise


class _Recipe:
    def __init__(self, fitted: _FromFits) -> None:
        self._fitted = fitted
        self._steps: list[Payload] = []
        self._positions: dict[Lineage, int] = {}
        self._sources: dict[ErrorSource, int] = {}

    def of(self, estimate: Estimate) -> Payload:
        lineage = lineage_of(estimate)
        self._position(lineage)
        if any(source in self._fitted.sources for source, _ in lineage.correlations):
            raise _OnlyInPythonError
        known = self._sources
        groups = list(dict.fromkeys(source.group for source in known))
        sources = [
            {"key": f"input {i}", "group": f"inputs {groups.index(s.group)}", "dof": finite(s.dof)}
            for s, i in known.items()
        ]
        correlations = [
            [known[one], known[other], float(r)]
            for (one, other), r in lineage.correlations.items()
            if one in known and other in known
        ]
        return {"steps": self._steps, "sources": sources, "correlations": correlations}

    def _added(self, step: Payload) -> int:
        self._steps.append(step)
        return len(self._steps) - 1

    def _position(self, lineage: Lineage) -> int:
        if lineage not in self._positions:
            self._positions[lineage] = self._added(self._step(lineage))
        return self._positions[lineage]

    def _step(self, lineage: Lineage) -> Payload:
        if lineage in self._fitted.read_off:
            series, outcome = self._fitted.read_off[lineage]
            if outcome.derived.crossing:
                return self._crossing(outcome)
            return self._read_off(series, outcome)
        if lineage.formula is not None:
            inputs = {name: self._position(each) for name, each in lineage.inputs.items()}
            return {"kind": "formula", "tree": tree_of(lineage.formula), "inputs": inputs}
        if parameter := self._fitted.parameter(lineage):
            return parameter
        if self._fitted.sources & lineage.terms.keys():
            raise _OnlyInPythonError
        terms = [
            [self._sources.setdefault(source, len(self._sources)), float(size)]
            for source, size in lineage.terms.items()
        ]
        return {"kind": "input", "value": float(lineage.value), "terms": terms}

    def _crossing(self, outcome: Outcome) -> Payload:
        crossing = outcome.derived.crossing
        assert crossing is not None
        with unannounced():
            x, _ = self._fitted.analysis.fits.crossing(crossing.first, crossing.second)
        series, other = map(self._fitted.index_of, (crossing.first, crossing.second))
        step = {"kind": "crossing", "series": series, "other": other, "near": x.value}
        if crossing.axis == "x":
            return step
        return {"kind": "height", "series": series, "of": self._added(step)}

    def _read_off(self, series: int, outcome: Outcome) -> Payload:
        wanted, result = outcome.derived.read_off, outcome.as_worked_out
        assert wanted is not None and result is not None
        series = self._fitted.index_of(wanted.series, series)
        derivation = derivation_of(result)
        given = derivation.inputs.get("y" if wanted.axis == "x" else "x") if derivation else None
        if given is None:
            raise _OnlyInPythonError
        reading = lineage_of(given)
        if any(source.group in self._fitted.groups for source in reading.terms):
            share = 1 / math.sqrt(len(wanted.at))
            step = {"kind": "reading", "series": series, "value": given.value, "share": share}
            position = self._added(step)
        else:
            position = self._position(reading)
        if wanted.axis == "y":
            return {"kind": "height", "series": series, "of": position}
        return {"kind": "place", "series": series, "of": position, "near": result.value}


def _valued(outcome: Outcome) -> Payload | None:
    estimate, comparison = outcome.estimate, outcome.settled_comparison
    if estimate is None or not math.isfinite(estimate.value + estimate.u):
        return None
    agreement = None if comparison is None else comparison.agreement
    return {"value": estimate.value, "u": estimate.u, "agreement": agreement}


def _accepted(outcome: Outcome) -> Payload | None:
    if outcome.estimate is None or outcome.settled_comparison is None:
        return None
    given = in_unit_of(as_estimate(outcome.derived.accepted, ""), outcome.estimate, "")
    return {"value": given.value, "u": given.u}


def _recipe(outcome: Outcome, fitted: _FromFits) -> Payload | None:
    try:
        return None if outcome.estimate is None else _Recipe(fitted).of(outcome.estimate)
    except (_OnlyInPythonError, InputError):
        return None


def derived_part(analysis: Analysis) -> list[list[Payload]]:
    """For each series, the quantities as they are while it is the active one."""
    with unannounced():
        fitted = _FromFits(analysis)
        return [
            [
                {
                    "name": now.derived.name,
                    "unit": "" if now.estimate is None else now.estimate.unit,
                    "accepted": _accepted(now),
                    "recipe": _recipe(now, fitted),
                    "now": _valued(now),
                    "measured": _valued(measured),
                }
                for now, measured in zip(each.derived, each.measured_derived, strict=True)
            ]
            for each in analysis.each
        ]
