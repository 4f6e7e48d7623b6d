"""The Result tab: from the fit's parameters to the quantity that was wanted."""

from dataclasses import replace
from itertools import combinations, count
from typing import Any

from eivwidgets.errors import InputError, refusal
from eivwidgets.fitting.series.names import suffixes_of
from eivwidgets.formulas.column_formula import names_in
from eivwidgets.io import parse_cell
from eivwidgets.session import choices
from eivwidgets.session.mends import in_accepted_unit
from eivwidgets.session.state import Derived
from eivwidgets.widgets.link import Json
from eivwidgets.widgets.notices import word
from eivwidgets.widgets.pane import Host, Pane
from eivwidgets.widgets.result import quantity_card, side_by_side, typed_inputs

_MOST_NAMES_CORRELATED = 12


class ResultTab(Pane):
    def __init__(self, host: Host) -> None:
        super().__init__(host)
        # Only one quantity is unfolded, as its Monte Carlo run takes a while. None is the last.
        self._open: str | None = None

    def content(self) -> Json:
        state, analysis = self.session.state, self.session.analysis
        names = [each.name for each in state.derived]
        unfolded = self._open if self._open in ("", *names) else next(reversed(names), "")
        cards = []
        for measured, current in zip(analysis.measured_derived, analysis.derived, strict=True):
            derived, supposed = measured.derived, current if state.has_what_ifs else None
            asked, used = self._names(derived)
            card = quantity_card.summary(self.host, measured, supposed, asked)
            if derived.name == unfolded:
                card["form"] = {
                    "inputs": [self._field(derived, n, measured.per_series) for n in asked],
                    "pairs": self._pairs(derived, used),
                    "unit": derived.unit,
                    "accepted": derived.accepted,
                }
                card["details"] = quantity_card.details(self.host, current, state.style)
            cards.append(card)
        style = state.style
        return {
            "names": [name for name in analysis.names if name not in names],
            "isLine": state.settings.model is None,
            "quantities": cards,
            "series": side_by_side.content(self.host) if len(state.series) > 1 else None,
            "style": {
                "digits": str(style.digits),
                "notation": style.notation,
                "decimal": style.decimal,
                "rounding": style.rounding,
            },
        }

    def _own_names(self, name: str) -> list[str]:
        """What an input is called when it is the active series' alone, as d_thin is."""
        state = self.session.state
        suffixes = suffixes_of([each.name for each in state.series])[state.shown.name]
        return [f"{name}_{suffix}" for suffix in suffixes]

    def _field(self, derived: Derived, name: str, per_series: bool) -> Json:
        key = self.session.analysis.key_of(derived, name)
        field = typed_inputs.field(name, derived.inputs.get(key, ""))
        if not (per_series and self._own_names(name) and field["text"]):
            return field
        label = word("screen.input.own", name=name, series=self.session.state.shown.name)
        return field | {"own": {"label": label, "is": key != name}}

    def _quantity(self, name: str) -> Derived:
        for derived in self.session.state.derived:
            if derived.name == name:
                return derived
        raise refusal("screen.quantity_gone", name=name)

    def _names(self, derived: Derived) -> tuple[list[str], list[str]]:
        """The names that need a value, and all that are used. A slip of the hand loses none."""
        analysis = self.session.analysis
        quantities = [each.name for each in analysis.state.derived]
        later = quantities[quantities.index(derived.name) :] if derived.name in quantities else []
        given = [n for n in analysis.names if n not in later and n not in derived.inputs]
        try:
            used = list(names_in(derived.formula, [*derived.inputs, *given]))
        except InputError:
            correlated = (name for pair in derived.correlations for name in pair[:2])
            return list(derived.inputs), list(dict.fromkeys([*derived.inputs, *correlated]))
        if all(own.measured_failure for own in analysis.each):
            # With no fit, its parameters cannot be told from inputs.
            return [name for name in used if name in derived.inputs], used
        return [name for name in used if name not in given], used

    def _pairs(self, derived: Derived, used: list[str]) -> list[Json]:
        """Those whose correlation can be stated. The fit knows that of its own parameters."""
        stated = {frozenset(pair[:2]): pair[2] for pair in derived.correlations}
        return [
            {"names": pair, "r": f"{stated[key]:.12g}" if key in stated else ""}
            for pair in combinations(used[:_MOST_NAMES_CORRELATED], 2)
            if (key := frozenset(pair)) in stated or key & derived.inputs.keys()
        ]

    def _put(self, derived: Derived, replacing: str) -> None:
        self.session.apply(choices.set_derived, derived, replacing)
        self._open = derived.name

    def on_open(self, name: str) -> None:
        self._open = name

    def on_formula(self, name: str, text: str) -> None:
        """`text` is "g = 4*pi^2/slope", or a formula alone. With no `name` the quantity is new."""
        if not text.strip():
            self.on_remove(name)
            return
        old = self._quantity(name) if name else Derived(self._free_name())
        typed, equals, formula = (part.strip() for part in text.partition("="))
        if old.read_off or old.crossing:
            self._put(replace(old, name=typed), name)
            return
        typed, formula = (typed, formula) if equals else (old.name, typed)
        asked, used = self._names(replace(old, formula=formula))
        # An input that another quantity has is the same measurement, and is not asked for again.
        known = {
            n: t for each in (*self.session.state.derived, old) for n, t in each.inputs.items()
        }
        inputs = {each: known[each] for each in asked if each in known}
        suffixes = suffixes_of([each.name for each in self.session.state.series]).values()
        of_series = (f"{each}_{suffix}" for each in asked for own in suffixes for suffix in own)
        inputs |= {each: known[each] for each in of_series if each in known and each not in used}
        pairs = tuple(pair for pair in old.correlations if set(pair[:2]) <= set(used))
        new = replace(old, name=typed, formula=formula, inputs=inputs, correlations=pairs)
        self._put(new, name)

    def _free_name(self) -> str:
        taken = {each.name for each in self.session.state.derived}
        names = (f"result{number if number > 1 else ''}" for number in count(1))
        return next(name for name in names if name not in taken)

    def on_input(self, name: str, of: str, part: str, text: str) -> None:
        old = self._quantity(name)
        key = self.session.analysis.key_of(old, of)
        inputs = {**old.inputs, key: typed_inputs.changed(of, old.inputs.get(key, ""), part, text)}
        self._put(replace(old, inputs={n: t for n, t in inputs.items() if t}), name)

    def on_own(self, name: str, of: str, wanted: bool) -> None:
        """Give the active series a value of its own for an input, or the common one again."""
        old, own = self._quantity(name), self._own_names(of)
        inputs = {key: text for key, text in old.inputs.items() if key not in own}
        if wanted:
            inputs[own[0]] = old.inputs[self.session.analysis.key_of(old, of)]
        self._put(replace(old, inputs=inputs), name)

    def on_unit(self, name: str, text: str) -> None:
        self._put(replace(self._quantity(name), unit=text.strip()), name)

    def on_accepted(self, name: str, text: str) -> None:
        derived = replace(self._quantity(name), accepted=text.strip())
        self._put(in_accepted_unit(derived, self.session.analysis), name)

    def on_correlate(self, name: str, names: list[str], text: str) -> None:
        old, entry = self._quantity(name), parse_cell(text.replace(",", ".") or "0")
        if entry.unit or entry.u is not None or not -1 <= entry.value <= 1:
            raise refusal("screen.not_a_correlation", names=names, text=text)
        others = [pair for pair in old.correlations if set(pair[:2]) != set(names)]
        stated = [(names[0], names[1], entry.value)] if entry.value else []
        self._put(replace(old, correlations=(*others, *stated)), name)

    def on_remove(self, name: str) -> None:
        self.session.apply(choices.remove_derived, name)

    def on_style(self, field: str, value: str) -> None:
        change: dict[str, Any] = {field: int(value) if value.isdigit() else value}
        self.session.amend(style=replace(self.session.state.style, **change))

    def on_compare(self, name: str, wanted: bool) -> None:
        self.session.apply(choices.compare, name, wanted)

    def on_cross(self, first: str, second: str) -> None:
        self.session.apply(choices.keep_crossing, first, second)
        self._open = None

    def on_collect(self, parameter: str, heading: str, values: list[str]) -> None:
        self.session.apply(
            side_by_side.collected, self.session.analysis, parameter, heading, values
        )
        self.host.tab = "data"


TAB = ResultTab
