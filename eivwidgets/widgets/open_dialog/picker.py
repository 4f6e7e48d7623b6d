"""The column picker: a file's content, the choices made so far, and what they come to."""

import json
from collections.abc import Mapping
from dataclasses import dataclass, field, replace
from functools import cached_property
from typing import Any

from eivwidgets.data import Data, data_of, table_of
from eivwidgets.io import (
    ROLES,
    ChoiceNeeded,
    ColumnChoiceNeeded,
    Preview,
    parse_cell,
    preview,
    read_bytes,
    read_series_bytes,
)
from eivwidgets.messages import SCREEN, Message
from eivwidgets.session.series import Given
from eivwidgets.widgets.link import Json
from eivwidgets.widgets.notices import choice, offer, word, worded

_ROLE_NAMES = {"": "not used", "x": "x", "y": "y", "ux": "u(x)", "uy": "u(y)", "rho": "correlation"}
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
class Picker:
    """`path` is empty for an upload. `roles` is None while the columns are left to the reader."""

    content: bytes
    name: str
    path: str = ""
    arguments: Mapping[str, Any] = field(default_factory=dict)
    roles: Roles | None = None
    question: str = ""
    # The keywords of `read_series` that split it, if it is to be split.
    split: Mapping[str, Any] | None = None

    @cached_property
    def seen(self) -> Preview:
        return preview(self.content, self.name, **self.arguments)

    def data(self) -> Given:
        if self.split is None:
            return self._placed(read_bytes(self.content, self.name, **self.arguments))
        arguments = {**self.arguments, **self.split}
        if "sheets" in arguments:
            arguments.pop("sheet", None)
        found = read_series_bytes([(self.name, self.content)], **arguments)
        return {name: self._placed(data) for name, data in found.items()}

    def _placed(self, data: Data) -> Data:
        table = table_of(data)
        return data_of(
            replace(table, source=table.source and replace(table.source, path=self.path))
        )

    def with_guess(self) -> "Picker":
        """Where the columns are in doubt, our guess is put before the user to accept or change."""
        problem = self.seen.problem
        if self.roles or not isinstance(problem, ColumnChoiceNeeded):
            return self
        roles = dict(self.seen.roles)
        if answers := [mend for mend in problem.answers if mend.action == "read"]:
            arguments = {**self.arguments, **answers[0].arguments}
            roles = dict(preview(self.content, self.name, **arguments).roles)
        question = word("screen.check_the_guess", why=SCREEN.text(problem.reason))
        return replace(self._with_roles(roles), question=question)

    def with_role(self, column: int, role: str) -> "Picker":
        """The column in this role alone, or in none. One that had the role gives it up."""
        roles = {r: None if i == column else i for r, i in (self.roles or self.seen.roles).items()}
        return self._with_roles({**roles, role: column} if role else roles)

    def _with_roles(self, roles: Roles) -> "Picker":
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

    def with_option(self, name: str, value: Any) -> "Picker":
        """Another sheet or separator has other columns, so their roles are found afresh."""
        if name == "split":
            return replace(self, split=value)
        kept = {k: v for k, v in self.arguments.items() if k not in (*ROLES, name, "fill_u")}
        arguments = kept if value is None else {**kept, name: value}
        return Picker(self.content, self.name, self.path, arguments).with_guess()

    def with_answer(self, index: int) -> "Picker":
        problem = self.seen.problem
        if not isinstance(problem, ChoiceNeeded):
            return self
        answer = problem.answers[index]
        if answer.action == "read_series":
            return replace(self, split=answer.arguments)
        return replace(self, arguments={**self.arguments, **answer.arguments}).with_guess()

    @property
    def obstacle(self) -> Message | None:
        """Why the file cannot be opened as it stands."""
        if self.split is not None:
            return None
        if self.roles and (missing := [axis for axis in "xy" if self.roles[axis] is None]):
            return Message("screen.choose_columns", axes=missing)
        return None if self.seen.problem is None else self.seen.problem.reason

    def view(self, *, can_mend: bool) -> Json:
        """As frontend/src/workspace/dialog.tsx takes it."""
        seen = self.seen
        role_of = {index: role for role, index in (self.roles or seen.roles).items()}
        columns = [
            {
                "index": column.index,
                "heading": column.heading or word("screen.column", number=column.index),
                "role": role_of.get(column.index, ""),
                "usable": column.is_numeric or column.index in role_of,
            }
            for column in seen.columns[:_COLUMNS_SHOWN]
        ]
        more = seen.row_count - len(seen.rows)
        lines = [Message("screen.more_rows", n=more)] if more > 0 else []
        offers = self._answers()
        if can_mend:
            offers.append(offer(word("screen.mend_in_table"), "opening.mend"))
        return {
            "question": self.question,
            "obstacle": self.obstacle and worded(self.obstacle, "doubt", offers),
            "roles": [choice(role, label) for role, label in _ROLE_NAMES.items()],
            "columns": columns,
            "rows": [[cell[:40] for cell in row[:_COLUMNS_SHOWN]] for row in seen.rows],
            "options": self._options(),
            "description": " ".join(map(SCREEN.text, [*lines, *seen.description])),
        }

    def _answers(self) -> list[Json]:
        problem = self.seen.problem
        if not isinstance(problem, ChoiceNeeded):
            return []
        # Which column is which is answered over the columns themselves.
        is_by_roles = isinstance(problem, ColumnChoiceNeeded)
        return [
            offer(label, "opening.answer", index=index)
            for index, mend in enumerate(problem.answers)
            if (label := SCREEN.label(mend, problem.reason))
            and not (is_by_roles and mend.action == "read")
        ]

    def _options(self) -> list[Json]:
        seen, options = self.seen, []
        if seen.sheets:
            options.append(_option("sheet", "Sheet", seen.sheet, [(s, s) for s in seen.sheets]))
        for name in ("header",) if seen.sheets else _OPTIONS:
            label, known = _OPTIONS[name]
            choices = [(None, word("screen.automatic")), *known.items()]
            options.append(_option(name, label, self.arguments.get(name), choices))
        return [*options, _option("split", "Series", self.split, self._splits())]

    def _splits(self) -> list[tuple[Any, str]]:
        seen, roles = self.seen, self.roles or self.seen.roles
        columns = seen.columns[:_COLUMNS_SHOWN]
        splits: list[tuple[Any, str]] = [(None, word("screen.split.none"))]
        if len(seen.sheets) > 1:
            splits.append(({"sheets": True}, word("screen.split.sheets")))
        free = [column for column in columns if column.index not in roles.values()]
        if roles["y"] is not None and (others := [c.index for c in free if c.is_numeric]):
            splits.append(({"y": sorted([roles["y"], *others])}, word("screen.split.columns")))
            splits.append(({}, word("screen.split.runs")))
        by = [({"by": c.index}, word("screen.split.by", name=c.heading or c.index)) for c in free]
        return [*splits, *by]


def _option(name: str, label: str, value: Any, known: list[tuple[Any, str]]) -> Json:
    """The values travel as JSON texts, which a menu can hold."""
    texts = {json.dumps(each): words for each, words in known}
    chosen = json.dumps(value, default=dict)
    texts.setdefault(chosen, str(value))
    choices = [choice(text, words) for text, words in texts.items()]
    return {"name": name, "label": label, "value": chosen, "choices": choices}
