"""The column picker: a file's content, the choices made so far, and what they come to."""

from collections.abc import Mapping
from dataclasses import dataclass, field, replace
from functools import cached_property
from typing import Any

from eivwidgets.data import Data, data_of, table_of
from eivwidgets.errors import InputError
from eivwidgets.io import (
    ChoiceNeeded,
    ColumnChoiceNeeded,
    Preview,
    parse_cell,
    preview,
    read_bytes,
)
from eivwidgets.io.options import ROLES
from eivwidgets.io.questions import offer

_ROLE_NAMES = {"x": "x", "y": "y", "ux": "u(x)", "uy": "u(y)", "rho": "correlation"}
_COLUMNS_SHOWN = 60
_OPTIONS: Mapping[str, tuple[str, Mapping[Any, str]]] = {
    "separator": ("Separator", {",": "comma", ";": "semicolon", "\t": "tab", " ": "blanks"}),
    "decimal": ("Decimal mark", {".": "point", ",": "comma"}),
    "header": ("Header", {False: "none", **{line: f"line {line}" for line in range(1, 31)}}),
    "encoding": (
        "Encoding",
        {name: name for name in ("utf-8", "utf-16", "cp1250", "cp1251", "cp1252", "cp1253")},
    ),
}

Roles = Mapping[str, int | None]


@dataclass(frozen=True, eq=False)
class Picking:
    """`path` is empty for an upload. `roles` is None while the columns are left to the reader."""

    content: bytes
    name: str
    path: str = ""
    arguments: Mapping[str, Any] = field(default_factory=dict)
    roles: Roles | None = None
    question: str = ""

    @cached_property
    def seen(self) -> Preview:
        return preview(self.content, self.name, **self.arguments)

    def data(self) -> Data:
        table = table_of(read_bytes(self.content, self.name, **self.arguments))
        source = table.source and replace(table.source, path=self.path)
        return data_of(replace(table, source=source))

    def with_guess(self) -> "Picking":
        """Where the columns are in doubt, our guess is put before the user to accept or change."""
        problem = self.seen.problem
        if self.roles or not isinstance(problem, ColumnChoiceNeeded):
            return self
        roles = dict(self.seen.roles)
        if problem.answers:
            arguments = {**self.arguments, **problem.answers[0].arguments}
            roles = dict(preview(self.content, self.name, **arguments).roles)
        question = f"{_cause(problem)} Check the guess below."
        return replace(self._with_roles(roles), question=question)

    def with_role(self, column: int, role: str) -> "Picking":
        """The column in this role alone, or in none. One that had the role gives it up."""
        roles = {r: None if i == column else i for r, i in (self.roles or self.seen.roles).items()}
        return self._with_roles({**roles, role: column} if role else roles)

    def _with_roles(self, roles: Roles) -> "Picking":
        arguments = {k: v for k, v in self.arguments.items() if k not in ROLES}
        if roles["x"] is not None and roles["y"] is not None:
            for role, column in roles.items():
                if column is not None:
                    arguments[role] = column
                elif role == "rho" or not self._has_u_in_cells(roles[role[1]]):
                    arguments[role] = False
        return replace(self, arguments=arguments, roles=roles)

    def _has_u_in_cells(self, index: int | None) -> bool:
        place = [column.index for column in self.seen.columns].index(index or 0)
        return any(parse_cell(row[place], decimal=".").u is not None for row in self.seen.rows)

    def with_option(self, name: str, value: Any) -> "Picking":
        """Another sheet or separator has other columns, so their roles are found afresh."""
        kept = {k: v for k, v in self.arguments.items() if k not in (*ROLES, name, "fill_u")}
        arguments = kept if value is None else {**kept, name: value}
        return Picking(self.content, self.name, self.path, arguments).with_guess()

    def with_answer(self, index: int) -> "Picking":
        problem = self.seen.problem
        if not isinstance(problem, ChoiceNeeded):
            return self
        arguments = {**self.arguments, **problem.answers[index].arguments}
        return replace(self, arguments=arguments).with_guess()

    @property
    def obstacle(self) -> str:
        """Why the file cannot be opened as it stands, or nothing."""
        problem = self.seen.problem
        if self.roles and (missing := [axis for axis in "xy" if self.roles[axis] is None]):
            return f"Choose a column for {' and one for '.join(missing)}."
        return "" if problem is None else _cause(problem)

    def view(self) -> dict[str, Any]:
        """As frontend/src/opening/picker.ts takes it."""
        seen = self.seen
        role_of = {index: role for role, index in (self.roles or seen.roles).items()}
        columns = [
            {
                "index": column.index,
                "heading": column.heading or f"column {column.index}",
                "role": role_of.get(column.index, ""),
                "usable": column.is_numeric or column.index in role_of,
            }
            for column in seen.columns[:_COLUMNS_SHOWN]
        ]
        more = seen.row_count - len(seen.rows)
        lines = [f"{more:,} more row{'s' * (more > 1)}."] * (more > 0)
        return {
            "question": self.question,
            "obstacle": self.obstacle,
            "answers": _answers(seen.problem),
            "roles": [["", "not used"], *map(list, _ROLE_NAMES.items())],
            "columns": columns,
            "rows": [[cell[:40] for cell in row[:_COLUMNS_SHOWN]] for row in seen.rows],
            "options": self._options(),
            "description": " ".join([*lines, *seen.description]),
        }

    def _options(self) -> list[dict[str, Any]]:
        seen, options = self.seen, []
        if seen.sheets:
            sheets = [[sheet, sheet] for sheet in seen.sheets]
            options.append(
                {"name": "sheet", "label": "Sheet", "value": seen.sheet, "choices": sheets}
            )
        for name in ("header",) if seen.sheets else _OPTIONS:
            label, known = _OPTIONS[name]
            value = self.arguments.get(name)
            choices = {None: "automatic", **known}
            choices.setdefault(value, str(value))
            listed = [list(choice) for choice in choices.items()]
            options.append({"name": name, "label": label, "value": value, "choices": listed})
        return options


def _cause(problem: InputError) -> str:
    """The message without its arguments for Python, where the picker has controls for them."""
    text = str(problem).partition(" The columns, counted from 0")[0]
    return (
        text.removesuffix(f" {offer(problem.answers)}")
        if isinstance(problem, ChoiceNeeded)
        else text
    )


def _answers(problem: InputError | None) -> list[str]:
    if not isinstance(problem, ChoiceNeeded) or isinstance(problem, ColumnChoiceNeeded):
        return []
    return [f"Use {answer.label}" for answer in problem.answers]
