"""The fields in which a derived quantity is typed."""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import replace
from functools import partial
from itertools import combinations

import ipywidgets

from eivwidgets.errors import InputError
from eivwidgets.fitting.predict import LINE_NAMES
from eivwidgets.session.state import Derived
from eivwidgets.uncertainty.stated import Parts, is_mean, split_options
from eivwidgets.widgets.panels import derive_view as view
from eivwidgets.widgets.panels.fields import Action, Fields, discard, row_of, show_only

# What the number after ± is: a standard uncertainty, or the half-width of the distribution.
_SHAPES = {
    "normal": ("", False),
    "Student": ("t", False),
    "rectangular": ("rectangular", False),
    "triangular": ("triangular", False),
    "rect. half-width": ("rectangular", True),
    "tri. half-width": ("triangular", True),
}


class InputRow(ipywidgets.VBox):  # type: ignore[misc]
    """One name's value, distribution and degrees of freedom, kept in the session as one text."""

    def __init__(self, name: str, fields: Fields, changed: Action) -> None:
        self._quantity = fields.text(name, "0.40 +- 0.01 mm", changed)
        self._shape = fields.dropdown("Distribution", list(_SHAPES), changed)
        self._dof = fields.text("dof", "∞", changed)
        self._reading = ipywidgets.HTML()
        self._quantity.add_class("eiv-form-wide").add_class("eiv-derive-input")
        self._dof.add_class("eiv-form-narrow")
        super().__init__([row_of(self._quantity, self._shape, self._dof), self._reading])

    @property
    def text(self) -> str:
        typed = split_options(self._quantity.value)
        if self._shape.disabled or is_mean(typed.quantity):
            return str(typed)
        shape, half_width = _SHAPES[self._shape.value]
        if typed.distribution or typed.half_width:
            shape, half_width = typed.distribution, typed.half_width
        dof = typed.dof or self._dof.value.strip().replace(",", ".")
        if dof and split_options(f"0, dof {dof}").dof != dof:
            raise InputError(
                f'The degrees of freedom of {self._quantity.description} cannot be "{dof}". '
                "Type a number of 1 or more, or nothing for infinitely many."
            )
        return str(Parts(typed.quantity, shape, half_width, dof)) if typed.quantity else ""

    def show(self, text: str) -> None:
        parts = split_options(text)
        is_settled = self._shape.disabled = self._dof.disabled = is_mean(parts.quantity)
        self._quantity.value = text if is_settled else parts.quantity
        self._reading.value = view.reading(text)
        if is_settled:
            self._shape.value, self._dof.value = "Student", "n − 1"
        # What was chosen before any value was typed is in no session yet, and must stay.
        elif text or self._dof.value == "n − 1":
            shape = parts.distribution or "rectangular" * parts.half_width
            matching = (k for k, each in _SHAPES.items() if each == (shape, parts.half_width))
            self._shape.value, self._dof.value = next(matching, "normal"), parts.dof


class Form(ipywidgets.VBox):  # type: ignore[misc]
    """Each finished edit of a field is handed to `commit`, as the whole quantity."""

    def __init__(self, fields: Fields, commit: Callable[[Derived], None]) -> None:
        self._fields, self._commit = fields, commit
        self._shown = Derived("", "")
        self._rows: dict[str, InputRow] = {}
        self._name = fields.text("Name", "rho", self._changed).add_class("eiv-derive-name")
        self.formula = fields.text("Formula", "slope * pi * d^2 / 4", self._changed)
        self.formula.add_class("eiv-form-wide")
        self._unit = fields.text("Unit of the result", "automatic", self._changed)
        self._accepted = fields.text("Accepted value", "optional", self._changed)
        self._accepted.add_class("eiv-form-wide")
        self._hint, self._inputs = ipywidgets.HTML(), ipywidgets.VBox()
        self._pair = fields.dropdown("Correlation of", (), self._show_correlation)
        self._pair.add_class("eiv-form-wide")
        self._r = fields.text("r", "0", self._correlate).add_class("eiv-form-narrow")
        self._stated = ipywidgets.HTML()
        self._correlations = ipywidgets.VBox([row_of(self._pair, self._r), self._stated])
        head = ipywidgets.VBox([row_of(self._name, self.formula), self._hint])
        super().__init__(
            [head, self._inputs, self._correlations, row_of(self._unit, self._accepted)]
        )
        self.add_class("eiv-derive-form")
        self._inputs.add_class("eiv-derive-form")

    @property
    def asked(self) -> Sequence[str]:
        return list(self._rows)

    def show(self, derived: Derived, asked: Sequence[str], used: Sequence[str], hint: str) -> None:
        # A name that was typed before the first formula is in no session yet, and must stay.
        if derived != self._shown or derived.formula:
            self._name.value, self.formula.value = derived.name, derived.formula
            self._unit.value, self._accepted.value = derived.unit, derived.accepted
        self._shown, self._hint.value = derived, hint
        self._show_inputs(asked, derived.inputs)
        pairs = [pair for pair in combinations(used[:30], 2) if set(pair) != set(LINE_NAMES)]
        options = tuple((" and ".join(pair), pair) for pair in pairs)
        if options != tuple(self._pair.options):
            self._pair.options = options
            self._pair.index = 0 if options else None
        self._stated.value = view.correlations(derived.correlations)
        self._show_correlation()
        show_only(self._correlations, bool(pairs))

    def _show_inputs(self, names: Sequence[str], texts: Mapping[str, str]) -> None:
        new = partial(InputRow, fields=self._fields, changed=self._changed)
        old, self._rows = self._rows, {name: self._rows.get(name) or new(name) for name in names}
        for name, row in self._rows.items():
            row.show(texts.get(name, ""))
        self._inputs.children = list(self._rows.values())
        show_only(self._inputs, bool(names))
        for name in old.keys() - self._rows.keys():
            discard(old[name])

    def _typed(self) -> Derived:
        return Derived(
            self._name.value.strip(),
            self.formula.value.strip(),
            {name: row.text for name, row in self._rows.items() if row.text},
            self._shown.correlations,
            self._unit.value.strip(),
            self._accepted.value.strip(),
        )

    def _changed(self) -> None:
        self._commit(self._typed())

    def _show_correlation(self) -> None:
        pair = set(self._pair.value or ())
        stated = (f"{r:.12g}" for *names, r in self._shown.correlations if set(names) == pair)
        with self._fields.quietly():
            self._r.value = next(stated, "")

    def _correlate(self) -> None:
        one, other = self._pair.value
        try:
            r = float(self._r.value.strip().replace(",", ".").replace("−", "-") or 0)
        except ValueError:
            r = float("nan")
        if not -1 <= r <= 1:
            raise InputError(
                f'The correlation of {one} and {other} cannot be "{self._r.value}". '
                "Type a number between −1 and 1."
            )
        others = [each for each in self._shown.correlations if set(each[:2]) != {one, other}]
        stated = [(one, other, r)] if r else []
        self._commit(replace(self._typed(), correlations=(*others, *stated)))
