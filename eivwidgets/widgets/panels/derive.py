"""The Derive tab: from the slope and the intercept to the quantity that was wanted."""

from collections.abc import Callable
from dataclasses import replace
from functools import partial
from itertools import count
from typing import Any

import ipywidgets

from eivwidgets.errors import InputError
from eivwidgets.fitting.predict import LINE_NAMES, line_estimates
from eivwidgets.formulas.column_formula import names_in
from eivwidgets.session import choices
from eivwidgets.session.derived import Outcome
from eivwidgets.session.state import Derived
from eivwidgets.widgets.panels import derive_view as view
from eivwidgets.widgets.panels.base import Panel
from eivwidgets.widgets.panels.derive_form import Form
from eivwidgets.widgets.panels.fields import CSS, Fields, discard, show_only

_STYLES: dict[str, tuple[str, dict[str, Any]]] = {
    "digits": ("Digits of u", {"two": 2, "one": 1, "PDG rule": "pdg"}),
    "notation": ("Notation", {"±": "pm", "1.23(4)": "parentheses", "LaTeX": "latex"}),
    "decimal": ("Decimals", {"point": ".", "comma": ","}),
}


class DerivePanel(Panel):
    css = CSS + view.CSS

    def build(self) -> ipywidgets.Widget:
        # With no name selected, the form holds a quantity that is not in the session yet.
        self._selected: str | None = None
        self._is_adding = False
        self._fields = Fields(self.guard)
        self._form = Form(self._fields, self._commit)
        self._choices: list[ipywidgets.Button] = []
        self._list = ipywidgets.Box().add_class("eiv-derive-list")
        self._add = self._fields.button("Add a quantity", self._begin_another)
        self._remove = self._fields.button("Remove", self._remove_selected)
        self._result = ipywidgets.HTML().add_class("eiv-derive-result")
        self._styles = {
            field: self._fields.dropdown(label, options, partial(self._restyle, field))
            for field, (label, options) in _STYLES.items()
        }
        self._rounding = ipywidgets.Box(list(self._styles.values())).add_class("eiv-form-row")
        self._rounding.add_class("eiv-derive-rounding")
        left = ipywidgets.VBox([self._form, self._rounding]).add_class("eiv-derive-left")
        columns = ipywidgets.Box([left, self._result]).add_class("eiv-derive-columns")
        return ipywidgets.VBox([self._list, columns]).add_class("eiv-form").add_class("eiv-derive")

    def refresh(self) -> None:
        state, analysis = self.session.state, self.session.analysis
        measured = {each.derived.name: each for each in analysis.measured_derived}
        supposed = {each.derived.name: each for each in analysis.derived} if state.what_if else {}
        if self._selected not in measured:
            self._selected = None if self._is_adding else next(reversed(measured), None)
        outcome = measured.get(self._selected or "")
        derived = outcome.derived if outcome else Derived(self._free_name(), "")
        asked, used = self._names(derived)
        line = dict(zip(LINE_NAMES, line_estimates(self.session.measured_fit), strict=True))
        units = {name: estimate.unit for name, estimate in line.items()}
        for name in self._earlier():
            estimate = measured[name].estimate
            units[name] = estimate.unit if estimate else ""

        with self._fields.quietly():
            self._form.show(derived, asked, used, view.available(units))
            for field, dropdown in self._styles.items():
                dropdown.value = getattr(state.style, field)
        self._show_list(measured, supposed)
        show_only(self._rounding, outcome is not None and outcome.estimate is not None)
        if outcome is None:
            self._result.value = view.INTRODUCTION
        elif missing := [name for name in asked if name not in derived.inputs]:
            self._result.value = view.request(missing)
        else:
            self._result.value = view.result(outcome, supposed.get(derived.name), state.style)

    def _show_list(self, measured: dict[str, Outcome], supposed: dict[str, Outcome]) -> None:
        while len(self._choices) < len(measured):
            self._choices.append(self._fields.button("", self._selector(len(self._choices))))
        while len(self._choices) > len(measured):
            discard(self._choices.pop())
        for button, (name, outcome) in zip(self._choices, measured.items(), strict=True):
            button.description = view.summary(outcome, supposed.get(name), self.session.state.style)
            (button.add_class if name == self._selected else button.remove_class)("eiv-chosen")
        self._list.children = [*self._choices, self._add, self._remove]
        self._remove.description = f"Remove {self._selected}"
        show_only(self._remove, self._selected is not None)
        (self._add.remove_class if self._selected else self._add.add_class)("eiv-chosen")
        show_only(self._list, bool(measured))

    def _selector(self, index: int) -> Callable[[], None]:
        def select() -> None:
            self._selected, self._is_adding = self.session.state.derived[index].name, False
            self.refresh()

        return select

    def _begin_another(self) -> None:
        self._selected, self._is_adding = None, True
        self.refresh()
        self._form.formula.focus()

    def _remove_selected(self) -> None:
        self.session.apply(choices.remove_derived, self._selected or "")

    def _restyle(self, field: str) -> None:
        style = replace(self.session.state.style, **{field: self._styles[field].value})
        self.session.amend(style=style)

    def _commit(self, typed: Derived) -> None:
        """Put the form into the session, with just the inputs that its formula asks for."""
        if self._selected is None and not typed.formula:
            return
        asked, used = self._names(typed)
        elsewhere = {k: v for each in self.session.state.derived for k, v in each.inputs.items()}
        fresh = {name: text for name, text in elsewhere.items() if name not in self._form.asked}
        texts = {**fresh, **typed.inputs}
        derived = replace(
            typed,
            inputs={name: texts[name] for name in asked if name in texts},
            correlations=tuple(pair for pair in typed.correlations if set(pair[:2]) <= set(used)),
        )
        # The empty name replaces nothing, so a new quantity cannot overwrite an old one.
        state = choices.set_derived(self.session.state, derived, self._selected or "")
        self._selected, self._is_adding = derived.name, False
        if state is self.session.state:
            self.refresh()
        else:
            self.session.apply(lambda _: state)

    def _earlier(self) -> list[str]:
        names = [each.name for each in self.session.state.derived]
        return names[: names.index(self._selected)] if self._selected in names else names

    def _names(self, derived: Derived) -> tuple[list[str], list[str]]:
        """The names that need a value, and all that are used. A slip of the hand loses none."""
        earlier = self._earlier()
        try:
            used = list(names_in(derived.formula, [*derived.inputs, *earlier]))
        except InputError:
            correlated = (name for pair in derived.correlations for name in pair[:2])
            return list(derived.inputs), list(dict.fromkeys([*derived.inputs, *correlated]))
        given = [*LINE_NAMES, *(name for name in earlier if name not in derived.inputs)]
        return [name for name in used if name not in given], used

    def _free_name(self) -> str:
        taken = {each.name for each in self.session.state.derived}
        names = (f"result{number if number > 1 else ''}" for number in count(1))
        return next(name for name in names if name not in taken)
