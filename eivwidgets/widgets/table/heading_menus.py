"""A column's heading: the texts that can be typed in it, and its menu of roles and tools."""

from eivwidgets import units
from eivwidgets.data.repeats import repeats_of
from eivwidgets.data.table import Table
from eivwidgets.io import parse_block
from eivwidgets.messages import SCREEN
from eivwidgets.session.columns import Heading
from eivwidgets.widgets.link import Json
from eivwidgets.widgets.notices import offer, word
from eivwidgets.widgets.table.shown_columns import Shown

_LONGEST_NAME = 20


def heading_of(table: Table, shown: Shown, longest_cell: int) -> Json:
    heading, unit = shown.heading, units.display(shown.unit)
    typed = _typed(table, shown, heading) if heading else {}
    role = _role(table, heading) if heading else ""
    is_inherited = heading is None or heading.role in ("u", "repeat")
    unit_width = min(len(shown.unit or unit), 12) + 3 if "unit" in typed else 0
    name_width = min(len(shown.name), _LONGEST_NAME) + unit_width + 2
    rule = typed.get("rule")
    # Letters are narrower than digits, and a role's are smaller too.
    rule_width = round(0.8 * len((rule["value"] or rule["empty"])[:16])) + 5 if rule else 0
    role_width = round(0.7 * len(role[:20])) + 4
    found = {
        "key": shown.key,
        "name": shown.name,
        "unit": unit,
        "width": max(longest_cell + 2, name_width, rule_width, role_width),
        "locked": SCREEN.say(shown.locked) if shown.locked else "",
        "inherits": is_inherited,
        "typed": typed,
    }
    if heading is None:
        return found
    is_plotted = heading.part == "value" and heading.column in table.plotted
    menus = {"roles": _roles(table, shown, heading), "tools": _tools(table, shown, heading)}
    return {**found, "role": role, "plotted": is_plotted, **menus}


def name_and_unit(text: str) -> tuple[str, str]:
    """Of "L / cm" or "L (cm)", as a file's heading would be read."""
    if not any(sign in text for sign in "/(["):
        return text, ""
    found = parse_block(f"{text}\ty\n1\t2").headings
    return (found[0].name, found[0].unit) if found and found[0].unit else (text, "")


def owners(table: Table) -> list[int]:
    """The measured columns whose uncertainty reaches the points."""
    found = {table.x, table.y, *table.plotted}
    # A formula uses only earlier columns, so one pass from the last finds them all.
    for index in reversed(range(len(table.columns))):
        if index in found and (formula := table.columns[index].formula):
            found.update(formula.columns.values())
    return sorted(index for index in found if not table.columns[index].formula)


def _role(table: Table, heading: Heading) -> str:
    if heading.part == "value" and heading.column in table.plotted:
        return word("screen.role.axis", axis="xy"[table.plotted.index(heading.column)])
    if heading.role in ("x", "y"):
        return word("screen.role.measured", axis=heading.role)
    if heading.role == "repeat" and {each.repeat_of for each in table.columns} == {None, table.y}:
        # Repeats of y alone need no more words, and so less room.
        return word("screen.role.repeat.of_y")
    owner = "" if heading.of is None else table.columns[heading.of].name
    return word(f"screen.role.{heading.role}", name=owner)


def _typed(table: Table, shown: Shown, heading: Heading) -> Json:
    if heading.part != "value":
        return {}
    column = table.columns[heading.column]
    typed = {"name": _text(column.name, "", word("screen.hint.name"))}
    if heading.of is None or column.unit != table.columns[heading.of].unit:
        empty = units.display(shown.unit) or word("screen.empty.unit")
        typed["unit"] = _text(column.unit, empty, _unit_in_words(shown.unit))
    if heading.column in owners(table) or column.rule:
        empty = "repeats" if repeats_of(table, heading.column) else "none"
        empty = word(f"screen.empty.{'stated' if column.u is not None else empty}")
        hint = word("screen.hint.rule")
        typed["rule"] = _text(column.rule.text if column.rule else "", empty, hint)
    return typed


def _text(value: str, empty: str, hint: str) -> Json:
    return {"value": value, "empty": empty, "hint": hint}


def _unit_in_words(unit: str) -> str:
    if not unit:
        return word("screen.hint.unit")
    shown = units.display(unit)
    if not units.is_known(unit):
        return word("screen.unit_is_a_label", unit=shown)
    return word("screen.unit_read", unit=shown, words=units.in_words(unit))


def _roles(table: Table, shown: Shown, heading: Heading) -> list[Json]:
    if heading.role == "formula":
        return []
    others = [i for i in owners(table) if i != heading.column or heading.part != "value"]
    roles: list[tuple[str, int | None]] = [("x", None), ("y", None)]
    roles += [(role, of) for role in ("u", "repeat") for of in others]
    roles += [("rho", None), ("unused", None)]

    def item(role: str, of: int | None) -> Json:
        name = "" if of is None else table.columns[of].name
        button = offer(
            word(f"screen.as.{role}", name=name), "data.role", key=shown.key, role=role, of=of
        )
        return {**button, "chosen": (heading.role, heading.of) == (role, of)}

    return [item(role, of) for role, of in roles]


def _tools(table: Table, shown: Shown, heading: Heading) -> list[Json]:
    tools = []
    index = heading.column if heading.of is None else heading.of
    if heading.part == "value" and heading.column in owners(table):
        tools += additions(table, heading.column)
    if heading.role != "u" and repeats_of(table, index):
        pool = offer(word("screen.pool"), "data.pool", pooled=not table.pooled)
        tools.append({**pool, "chosen": table.pooled})
    return [*tools, offer(word("screen.remove_column"), "data.remove_column", key=shown.key)]


def additions(table: Table, index: int) -> list[Json]:
    """The columns that can be added to this one."""
    name = table.columns[index].name
    roles = ("repeat", "u") if table.columns[index].u is None else ("repeat",)
    return [
        offer(word(f"screen.add.{role}", name=name), "data.add_column", role=role, of=index)
        for role in roles
    ]
