"""Working out a session's derived quantities from their texts."""

from dataclasses import dataclass, replace
from typing import TYPE_CHECKING

from eivwidgets.data.repeats import readings_per_point
from eivwidgets.errors import InputError, refusal
from eivwidgets.fitting.series.names import suffixes_of
from eivwidgets.messages import Doubt, Message, unannounced
from eivwidgets.session.results import Results
from eivwidgets.session.state import LIKE_THE_POINTS, Crossing, Derived, ReadOff

if TYPE_CHECKING:
    from eivwidgets.uncertainty import Estimate
    from eivwidgets.uncertainty.verdict import Comparison


@dataclass(frozen=True, eq=False)
class Outcome:
    """A derived quantity's result, or the `reason` why it has none.

    If only the unit or the accepted value is at fault, there is both an `estimate` and a reason.
    Later formulas take the result `as_worked_out`, whatever unit it is shown in. One that is
    `per_series` has a value for each series, and this is the active one's.
    """

    derived: Derived
    estimate: "Estimate | None" = None
    reason: Message | None = None
    comparison: "Comparison | None" = None
    as_worked_out: "Estimate | None" = None
    per_series: bool = False

    @property
    def error(self) -> str:
        return self.reason.message if self.reason else ""

    @property
    def settled_comparison(self) -> "Comparison | None":
        """None where the values seem to differ, but perhaps only by a unit that is in doubt."""
        found = self.comparison
        if found is None or found.agreement == "agree":
            return found
        return None if any(isinstance(each, Doubt) for each in found.warnings) else found

    @property
    def warnings(self) -> tuple[Message, ...]:
        """Those of the value, and of its comparison with the accepted one."""
        parts = (part for part in (self.estimate, self.comparison) if part is not None)
        with unannounced():
            return tuple(dict.fromkeys(message for part in parts for message in part.warnings))

    @property
    def doubts(self) -> tuple[Message, ...]:
        """The same without the Monte Carlo check, which is slow and never doubts."""
        from eivwidgets.uncertainty.estimate import derivation_of

        derivation = None if self.estimate is None else derivation_of(self.estimate)
        parts = (part for part in (derivation, self.comparison) if part is not None)
        return tuple(m for part in parts for m in part.warnings if isinstance(m, Doubt))


class Quantities:
    """The derived quantities of one set of fits. One that fails stops only those that use it.

    Inputs of the same name and value are one measurement, whichever quantities use them.
    """

    def __init__(self, derived: tuple[Derived, ...], results: Results) -> None:
        self.derived, self.results = derived, results
        self._outcomes: dict[tuple[int, int | None], Outcome] = {}
        self._suffixes = list(suffixes_of(results.names).values())
        self._varies: dict[int, bool] = {}
        self._measurements: dict[tuple[str, str], Estimate] = {}

    def outcomes(self, series: int) -> tuple[Outcome, ...]:
        with unannounced():
            return tuple(self._outcome(place, series) for place in range(len(self.derived)))

    def names(self) -> tuple[str, ...]:
        shared = self.results.settings.shared
        own = [name for name in self._parameters() if name not in shared]
        own += [each.name for place, each in enumerate(self.derived) if self._is_per_series(place)]
        several = self._suffixes if len(self._suffixes) > 1 else []
        of_series = [f"{name}_{suffixes[0]}" for name in own for suffixes in several]
        return (*self._parameters(), *(each.name for each in self.derived), *of_series)

    def key_of(self, name: str, place: int, series: int | None) -> str:
        """Where the value of an input is kept.

        d_thin takes the place of d for that series, unless it is an input in its own right.
        """
        if series is None or not self._is_per_series(place):
            return name
        own = (f"{name}_{suffix}" for suffix in self._suffixes[series])
        given = self.derived[place].inputs
        return next((key for key in own if key in given and key not in self._used(place)), name)

    def _fitted(self) -> int:
        """A series that has a fit, if any has."""
        indices = range(len(self.results.names))
        return next((index for index in indices if not self.results.failure(index)), 0)

    def _parameters(self) -> list[str]:
        index = self._fitted()
        if self.results.failure(index):
            return []
        return [parameter.name for parameter in self.results.fit(index).plain_parameters]

    def _used(self, place: int) -> tuple[str, ...]:
        from eivwidgets.formulas.column_formula import names_in

        derived = self.derived[place]
        known = [*derived.inputs, *(earlier.name for earlier in self.derived[:place])]
        correlated = (name for pair in derived.correlations for name in pair[:2])
        return (*names_in(derived.formula, [*known, *self._parameters()]), *correlated)

    def _is_per_series(self, place: int) -> bool:
        if len(self.results.names) == 1:
            return False
        if place not in self._varies:
            derived = self.derived[place]
            varying = set(self._parameters()) - set(self.results.settings.shared)
            varying |= {self.derived[i].name for i in range(place) if self._is_per_series(i)}
            try:
                used = self._used(place) if derived.formula else ()
            except InputError:
                used = ()
            is_read_off_each = derived.read_off is not None and not derived.read_off.series
            self._varies[place] = is_read_off_each or bool(varying & {*used} - {*derived.inputs})
        return self._varies[place]

    def _outcome(self, place: int, series: int) -> Outcome:
        key = place, series if self._is_per_series(place) else None
        if key not in self._outcomes:
            derived = self.derived[place]
            outcome = Outcome(derived, per_series=key[1] is not None)
            try:
                value = self._value(place, key[1])
                outcome = replace(outcome, estimate=value, as_worked_out=value)
                shown = value.to(derived.unit) if derived.unit else value
                outcome = replace(outcome, estimate=shown)
                if derived.accepted:
                    outcome = replace(outcome, comparison=shown.compare(derived.accepted))
            except InputError as error:
                outcome = replace(outcome, reason=error.reason)
            self._outcomes[key] = outcome
        return self._outcomes[key]

    def _value(self, place: int, series: int | None) -> "Estimate":
        derived = self.derived[place]
        if derived.name in self._parameters():
            raise refusal("session.name_of_parameter", name=derived.name)
        if derived.crossing:
            return self._crossing(derived.crossing)
        if derived.read_off:
            return self._read_off(derived.read_off, series or 0)
        fit = self.results.fit(self._fitted() if series is None else series)
        found = ((name, self._input(name, place, series)) for name in self._used(place))
        inputs = {name: estimate for name, estimate in found if estimate is not None}
        if series is not None or len(self.results.names) == 1:
            return fit.derive(derived.formula, inputs, derived.correlations)
        fits = self.results.fits
        own = {
            n: each for n, each in inputs.items() if n in derived.inputs or n not in fits.parameters
        }
        return fits.derive(derived.formula, own, derived.correlations)

    def _input(self, name: str, place: int, series: int | None) -> "Estimate | None":
        """What a name stands for. The fit knows its own parameters, and refuses unknown names."""
        from eivwidgets.uncertainty.estimate import as_estimate, as_text

        given = self.derived[place].inputs
        if (key := self.key_of(name, place, series)) in given:
            typed = as_estimate(given[key], Message("session.input", name=key))
            return self._measurements.setdefault((key, as_text(typed)), typed)
        earlier = {each.name: index for index, each in enumerate(self.derived[:place])}
        if name in earlier:
            return self._earlier(earlier[name], series or 0)
        return self._of_a_series(name, earlier)

    def _of_a_series(self, name: str, earlier: dict[str, int]) -> "Estimate | None":
        """The parameter or the quantity of one series, such as slope_thin."""
        parameters = self._parameters()
        for index, suffixes in enumerate(self._suffixes if name not in parameters else ()):
            for stem in (name.removesuffix(f"_{suffix}") for suffix in suffixes):
                if stem in earlier:
                    return self._earlier(earlier[stem], index)
                if stem in parameters:
                    return self.results.fit(index).parameters[stem]
        return None

    def _earlier(self, place: int, series: int) -> "Estimate":
        value = self._outcome(place, series).as_worked_out
        if value is None:
            raise refusal("session.no_value_yet", name=self.derived[place].name)
        return value

    def _index(self, name: str) -> int:
        if name not in self.results.names:
            raise refusal("session.series_gone", name=name)
        return self.results.names.index(name)

    def _read_off(self, reading: ReadOff, series: int) -> "Estimate":
        from eivwidgets.fitting.mean_reading import u_of_one_reading

        index = self._index(reading.series) if reading.series else series
        fit = self.results.fit(index)
        values = [_number_or_text(text) for text in reading.at]
        at = values[0] if len(values) == 1 else values
        if reading.axis == "y":
            return fit.predict(at, reading.u or 0)
        u: float | str | None = reading.u or None
        if u == LIKE_THE_POINTS:
            u = u_of_one_reading(fit, readings_per_point(self.results.tables[index]))
        return fit.invert(at, u, near=reading.near)

    def _crossing(self, crossing: Crossing) -> "Estimate":
        for name in (crossing.first, crossing.second):
            self.results.fit(self._index(name))
        x, y = self.results.fits.crossing(crossing.first, crossing.second, near=crossing.near)
        return x if crossing.axis == "x" else y


def _number_or_text(text: str) -> float | str:
    try:
        return float(text)
    except ValueError:
        return text
