"""What is fitted to what: the model with its parameters, and the formula of each axis."""

from contextlib import suppress
from typing import Any

from eivwidgets.data.recipes import symbol
from eivwidgets.data.table import Table
from eivwidgets.errors import InputError
from eivwidgets.io import parse_cell
from eivwidgets.messages import SCREEN, Message
from eivwidgets.models import NAMED_MODELS
from eivwidgets.session import Analysis, State, choices, columns
from eivwidgets.widgets.link import Json
from eivwidgets.widgets.notices import choice, word
from eivwidgets.widgets.pane import Pane

# The formula of an axis, and its label, for a column's symbol.
_FORMS = {
    "square": ("{}^2", "{}²"),
    "root": ("sqrt({})", "√{}"),
    "logarithm": ("ln({})", "ln {}"),
    "reciprocal": ("1/{}", "1/{}"),
}
_PLOTTABLE = ("x", "y", "input", "unused")
_MOST_COLUMNS = 30


class ModelMenu(Pane):
    def content(self) -> Json:
        state = self.session.state
        settings, table = state.settings, state.table
        given = settings.model if isinstance(settings.model, str) else ""
        variable = symbol(table.columns[table.plotted[0]].name)
        is_plain = variable.isidentifier() and not table.columns[table.plotted[0]].formula
        variable = variable if is_plain else "x"
        line = choice("", word("screen.line"), f"slope*{variable} + intercept")
        named = [
            choice(name, word("screen.capital", text=each.label), each.formula_in(variable))
            for name, each in NAMED_MODELS.items()
        ]
        chosen = next((each for each in (line, *named) if each["value"] == given), None)
        units, readings = _parameters(self.session.analysis)
        return {
            "label": chosen["label"] if chosen else given,
            "chosen": given,
            "formula": chosen["hint"] if chosen and given else given,
            "example": f"A*exp(-{variable}/tau) + c",
            "choices": [line, *named],
            "parameters": [_parameter(state, name, unit) for name, unit in units.items()],
            "isCurve": bool(given),
            "canShare": len(state.series) > 1,
            "scatter": settings.scatter,
            "readings": [SCREEN.say(reading) for reading in readings],
            "axes": {axis: _axis(table, axis) for axis in "xy"},
        }

    def on_choose(self, text: str) -> None:
        """A formula that cannot be read is refused. One that only fails to fit is kept, to mend."""
        state = choices.configure(self.session.state, model=text.strip() or None)
        if state.settings.model is not None:
            from eivwidgets.models import model_for

            model_for(state.settings.model, self.session.analysis.current)
        self.session.apply(lambda _: state)

    def on_scatter(self, on: bool) -> None:
        self.session.configure(scatter=on)

    def on_share(self, name: str, on: bool) -> None:
        others = [each for each in self.session.state.settings.shared if each != name]
        self.session.configure(shared=[*others, name] if on else others)

    def on_constrain(self, name: str, what: str, text: str) -> None:
        """`what` is "fixed", "start", "low" or "high", and no text sets it free."""
        settings, value = self.session.state.settings, _number_or_text(text)
        keyword = what
        entry: object = value
        if what not in ("fixed", "start"):
            low, high = settings.bounds.get(name, (None, None))
            ends = (value, high) if what == "low" else (low, value)
            keyword, entry = "bounds", None if ends == (None, None) else ends
        entries = {**getattr(settings, keyword), name: entry}
        self.session.configure(**{keyword: {n: e for n, e in entries.items() if e is not None}})

    def on_axis(self, axis: str, formula: str) -> Message | None:
        before = self.session.state
        table = before.table
        measured = table.columns[table.x if axis == "x" else table.y]
        formulas = dict(zip("xy", columns.axis_formulas(table), strict=True))
        formulas[axis] = "" if formula.strip() == symbol(measured.name) else formula
        self.session.apply(columns.set_axes, **formulas)
        is_dropped = before.has_what_ifs and not self.session.state.has_what_ifs
        return Message("screen.what_ifs_dropped") if is_dropped else None


def _number_or_text(text: str) -> float | str | None:
    entry = parse_cell(text, decimal=None if "," in text else ".")
    is_bare = not (entry.problem or entry.unit) and entry.u is None
    return None if not text.strip() else entry.value if is_bare else text.strip()


def _parameters(analysis: Analysis) -> tuple[dict[str, str], tuple[Message, ...]]:
    """Their names with their units, also where there is no fit, and how the formula was read."""
    settings = analysis.state.settings
    if settings.model is not None:
        from eivwidgets.models import model_for

        with suppress(InputError):
            model = model_for(settings.model, analysis.current)
            return dict(zip(model.names, model.units, strict=True)), tuple(model.readings)
    fitted = next((own.fit for own in analysis.each if not own.failure), None)
    known = {each.name: each.unit for each in fitted.plain_parameters} if fitted else {}
    return known or dict.fromkeys(settings.shared, ""), ()


def _parameter(state: State, name: str, unit: str) -> Json:
    settings = state.settings
    low, high = settings.bounds.get(name, (None, None))
    given = {"fixed": settings.fixed.get(name), "start": settings.start.get(name)}
    texts = {key: _typed(value) for key, value in {**given, "low": low, "high": high}.items()}
    return {"name": name, "unit": unit, "shared": name in settings.shared, **texts}


def _typed(value: Any) -> str:
    return "" if value is None else value if isinstance(value, str) else f"{value:.15g}"


def _axis(table: Table, axis: str) -> Json:
    shown = table.columns[table.axis(axis)]
    measured = table.x if axis == "x" else table.y
    used = set(shown.formula.columns.values()) if shown.formula else {table.axis(axis)}
    base = used.pop() if len(used) == 1 else measured
    own = symbol(table.columns[base].name)
    forms = [
        choice(formula.format(own), label.format(own), word(f"screen.form.{name}"))
        for name, (formula, label) in _FORMS.items()
    ]
    others = [
        choice(symbol(each.name), each.name, each.unit)
        for each in columns.headings(table)
        if each.part == "value" and each.column != base and each.role in _PLOTTABLE
    ]
    return {
        "formula": shown.formula.text if shown.formula else symbol(shown.name),
        "forms": [choice(own, own, word("screen.form.plain")), *forms],
        "columns": others[:_MOST_COLUMNS],
    }
