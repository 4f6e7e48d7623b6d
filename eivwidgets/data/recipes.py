"""Giving a table's columns their rules for uncertainty, and its axes their formulas."""

import re
import unicodedata
from collections.abc import Iterable, Sequence
from dataclasses import replace

import numpy as np

from eivwidgets.arrays import FloatArray, IntArray
from eivwidgets.data.repeats import readings_of, repeats_of
from eivwidgets.data.resolver import Resolved, Resolver, parts_of
from eivwidgets.data.rules import EXAMPLES, RulePart, parse_rule
from eivwidgets.data.table import Column, Recipe, Table
from eivwidgets.errors import InputError, refusal
from eivwidgets.messages import Mend, Message

_SUPERSCRIPTS = str.maketrans("-0123456789", "⁻⁰¹²³⁴⁵⁶⁷⁸⁹")


def symbol(name: str) -> str:
    """What a formula calls the column of this name: "Run 2: Time" is Run_2_Time."""
    return re.sub(r"[^\w'′]+", "_", unicodedata.normalize("NFKC", name)).strip("_")


def find_column(table: Table, name: str) -> int | None:
    """The column that a name means: one so headed, the axis x or y, or T in "Period T"."""
    named = _named_columns(table)
    exact = [index for index, heading in named if heading == name]
    found = exact or [index for index, heading in named if symbol(heading) == symbol(name)]
    if found or name in ("x", "y"):
        return found[0] if found else table.axis(name)
    ending = {index for index, heading in named if heading.split()[1:][-1:] == [name]}
    return ending.pop() if len(ending) == 1 and len(name) <= 2 else None


def _named_columns(table: Table) -> list[tuple[int, str]]:
    # The plotted columns come first, as they are the ones that a repeated heading is meant for.
    columns = ((i, table.columns[i]) for i in (table.x, table.y, *range(len(table.columns))))
    return [(i, c.name) for i, c in columns if c.formula is None or c.name.isidentifier()]


def _names_in(table: Table, formula: str) -> tuple[str, ...]:
    """The names in a formula, where a heading such as "V out" or "pi" is one."""
    from eivwidgets.formulas.column_formula import names_in

    headings = [heading for _, heading in _named_columns(table)]
    return names_in(formula, list(dict.fromkeys([*map(symbol, headings), *headings])))


def require_column(table: Table, name: str, text: str = "", mends: Sequence[Mend] = ()) -> int:
    """The column that a name means. `text` is the formula or rule in which the name stands."""
    index = find_column(table, name)
    if index is None:
        known = list(dict.fromkeys(symbol(c.name) for c in table.columns if not c.formula))
        key = "rules.unknown_column.in_text" if text else "rules.unknown_column"
        raise refusal(key, mends, text=text, name=name, known=known)
    return index


def _bind(
    table: Table, text: str, names: Iterable[str], mends: Sequence[Mend] = ()
) -> dict[str, int]:
    return {name: require_column(table, name, text, mends) for name in names}


def with_rule(table: Table, index: int, text: str) -> Table:
    """The table with this as the column's whole rule; with no text, its stated u apply again."""
    column = table.columns[index]
    parts = parse_rule(text)
    columns: dict[str, int] = {}
    for part in parts:
        names = part.names
        if part.kind == "formula":
            try:
                names = _names_in(table, part.text)
            except InputError as error:
                raise refusal(
                    "rules.bad_formula", name=column.name, reason=error.reason, examples=EXAMPLES
                ) from None
        elif part.kind == "counts" and names in (("N",), ("n",)):
            # √N is the name of the rule as much as a formula, whatever the column is called.
            names = names if any(column.name == names[0] for column in table.columns) else ()
        elif part.kind == "stated" and column.u is None:
            raise refusal("rules.nothing_stated", name=column.name, text=part.text)
        elif part.kind == "repeats" and not repeats_of(table, index):
            raise refusal("rules.no_repeats", name=column.name, text=part.text)
        elif part.share:
            _check_percentage(table, index, part)
            continue
        mends = [Mend(EXAMPLES.key)] if part.kind == "formula" else []
        columns |= _bind(table, part.text, names, mends)
    if sum(part.kind == "readings" for part in parts) > (0 if column.formula else 1):
        raise refusal("rules.readings_twice", text=text)
    rule = Recipe("; ".join(part.text for part in parts), columns) if parts else None
    return table.with_column(index, rule=rule)


def _check_percentage(table: Table, index: int, part: RulePart) -> None:
    column = table.columns[index]
    for name in part.names:
        if require_column(table, name, part.text) != index:
            raise refusal("rules.share_of_another", text=part.text, name=name)
    if column.unit == "%" and part.kind == "standard" and part.text.endswith("%"):
        raise refusal(
            "rules.percent_of_percent",
            text=part.text,
            name=column.name,
            bare=part.text[:-1].strip(),
        )


def kept_rule(column: Column, *, shared: bool) -> str:
    return "; ".join(part.text for part in parts_of(column) if part.shared == shared)


def with_stated_u(table: Table, index: int, u: FloatArray, note: Message | None) -> Table:
    """The table with these numbers as the column's random uncertainties, in place of any rule."""
    column = table.columns[index]
    shared = kept_rule(column, shared=True)
    values = column.values
    if any(part.kind == "readings" for part in parts_of(column)):
        values = Resolver(table).quantity(index).values
    return table.with_column(
        index, values=values, u=u, u_note=note, rule=Recipe(shared) if shared else None
    )


def with_u_of_points(table: Table, index: int, u: FloatArray, note: Message | None) -> Table:
    """As `with_stated_u`, for numbers that are those of the means where the column has repeats."""
    if repeats := repeats_of(table, index):
        u = u * np.sqrt(readings_of(table, index).means.count)
        for repeat in repeats:
            table = table.with_column(repeat, u=None)
    return with_stated_u(table, index, u, note)


def with_axes(table: Table, x: str | None, y: str | None) -> Table:
    """The table with formulas of its columns as axes. Both are read before either takes effect."""
    columns, axes = list(table.columns), list(table.plotted)
    for place, given in enumerate((x, y)):
        if given is None:
            continue
        if not isinstance(given, str):
            raise refusal("rules.not_a_formula", given={"xy"[place]: given})
        text = given.strip()
        is_heading = symbol(text) == text or any(text == h for _, h in _named_columns(table))
        found = find_column(table, text) if is_heading else None
        if found is None:
            formula = Recipe(text, _bind(table, text, _names_in(table, text)))
            if not formula.columns:
                raise refusal("rules.constant_axis", text=text)
            found = len(columns)
            columns.append(Column(_axis_name(table, formula), "", np.empty(0), formula=formula))
        axes[place] = found
    return replace(table, columns=tuple(columns), axes=(axes[0], axes[1]))


def pruned(table: Table) -> Table:
    """The table without the formulas that no axis and no rule uses any more."""
    measured = [index for index, column in enumerate(table.columns) if not column.formula]
    return renumbered(table, table.needed_by([*table.plotted, *measured]))


def renumbered(table: Table, kept: Sequence[int]) -> Table:
    """The table with these columns in this order. They include all that its recipes name."""
    new = {old: place for place, old in enumerate(kept)}

    def moved(recipe: Recipe | None) -> Recipe | None:
        return recipe and Recipe(recipe.text, {name: new[i] for name, i in recipe.columns.items()})

    columns = tuple(
        replace(
            column,
            rule=moved(column.rule),
            formula=moved(column.formula),
            repeat_of=None if column.repeat_of is None else new.get(column.repeat_of),
        )
        for column in (table.columns[index] for index in kept)
    )
    x, y = new[table.x], new[table.y]
    axes = new[table.plotted[0]], new[table.plotted[1]]
    return replace(table, columns=columns, x=x, y=y, axes=None if axes == (x, y) else axes)


def _axis_name(table: Table, formula: Recipe) -> str:
    """The formula as a label: "y^2" is "T²", and "ln(V)" is "ln(V/mV)"."""
    from eivwidgets.units import display, for_name

    resolver = Resolver(table)

    def label(found: re.Match[str]) -> str:
        name = found["inner"] or found["bare"] or found[0]
        if name not in formula.columns:
            return found[0]
        quantity = resolver.quantity(formula.columns[name])
        is_compound = table.columns[formula.columns[name]].formula is not None
        # The square of a column headed T² is not T²².
        is_raised = name[-1] in "⁰¹²³⁴⁵⁶⁷⁸⁹" and formula.text[found.end() :].startswith(("^", "**"))
        own = name if quantity.name.endswith(f" {name}") else quantity.name
        shown = f"({own})" if is_compound or is_raised else own
        if not found["log"]:
            return shown
        unit = display(for_name(quantity.unit, quantity.name))
        unit = "K" if unit in ("°C", "°F") else unit
        unit = f"({unit})" if re.search(r"[/·* ]", unit) else unit
        return f"{found['log']}({shown}/{unit})" if unit else f"{found['log']}({own})"

    names = "|".join(map(re.escape, sorted(formula.columns, key=len, reverse=True)))
    logarithm = rf"(?P<log>ln|log10|log2|log)(?:\(\s*(?P<inner>{names})\s*\)|\s+(?P<bare>{names})$)"
    # A name may follow a digit, as in 2y, and come before a superscript.
    name = rf"(?<![^\W\d])(?:{names})(?![^\W⁰¹²³⁴⁵⁶⁷⁸⁹])"
    text = re.sub(rf"\b{logarithm}|{name}|[^\W\d]\w*", label, formula.text)
    power = r"(?:\^|\*\*)(-?\d+)(?![\d.^])"
    return re.sub(power, lambda found: found[1].translate(_SUPERSCRIPTS), text)


def why_incomplete(table: Table, row: int) -> Message:
    """Why this row gives no point, and the mend."""
    resolver = Resolver(table)
    needed = [*table.measured_columns(), *table.plotted]
    readings = {
        column.rule.columns[name]
        for column in table.columns
        for part in parts_of(column)
        if column.rule and part.kind == "readings"
        for name in part.names
    } - set(table.plotted)
    for index in needed:
        column = table.columns[index]
        if index in readings or column.repeat_of is not None:
            continue
        quantity, rule = resolver.quantity(index), kept_rule(column, shared=False)
        if not np.isfinite(quantity.values[row]):
            if column.formula:
                return _formula_fault("data.no_point.no_value", resolver, column.formula, row)
            return Message("data.no_point.blank", name=column.name)
        if quantity.u is not None and not np.isfinite(quantity.u[row]):
            if rule:
                return Message("data.no_point.rule", rule=rule, name=column.name)
            if column.formula and column.u is None:
                return _formula_fault("data.no_point.steep", resolver, column.formula, row)
            if column.u is None:
                return Message("data.no_point.single_reading", name=column.name)
            return Message("data.no_point.blank_u", name=column.name)
        offsets = (np.broadcast_to(offset, len(table)) for offset, _ in quantity.shared.values())
        if column.formula and not all(np.isfinite(offset[row]) for offset in offsets):
            return _formula_fault("data.no_point.steep", resolver, column.formula, row)
    return Message("data.no_point.blank_correlation")


def _formula_fault(key: str, resolver: Resolver, formula: Recipe, row: int) -> Message:
    where = [
        Message("data.equals", name=name, value=resolver.quantity(index).values[row])
        for name, index in formula.columns.items()
    ]
    return Message(key, formula=formula.text, where=where)


def require_complete(table: Table, resolved: Resolved, rows: IntArray | None = None) -> None:
    """Refuse the first of these rows, or of all, that gives no point."""
    rows = np.arange(len(table)) if rows is None else rows
    broken = rows[~resolved.complete()[rows]]
    if len(broken):
        row = int(broken[0])
        raise refusal("data.no_point", row=row + 1, reason=why_incomplete(table, row))
