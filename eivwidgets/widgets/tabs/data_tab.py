"""The Data tab: the measured data as a spreadsheet, their headings, and the series."""

from collections.abc import Sequence
from typing import Any

from eivwidgets.data.resolver import Resolver
from eivwidgets.data.table import Table, empty_table
from eivwidgets.errors import refusal
from eivwidgets.examples import EXAMPLES
from eivwidgets.io import MAX_ROWS
from eivwidgets.messages import SCREEN, Message
from eivwidgets.session import State, columns, edits, series
from eivwidgets.widgets.link import Json
from eivwidgets.widgets.notices import choice, offer, word, worded
from eivwidgets.widgets.pane import Host, Pane
from eivwidgets.widgets.table import typed_cells
from eivwidgets.widgets.table.heading_menus import additions, name_and_unit, owners
from eivwidgets.widgets.table.pasted_block import NAME, paste
from eivwidgets.widgets.table.sheet_rows import REASON, grid_part, reasons, rows_in, texts_of
from eivwidgets.widgets.table.shown_columns import Shown, shown_columns

Runs = Sequence[Sequence[int]]

MAX_COPIED_ROWS = 200_000
_PAGES_REMEMBERED = 8
_LOG_SHOWN = 20


class DataTab(Pane):
    is_quick = True

    def __init__(self, host: Host) -> None:
        super().__init__(host)
        self._pages: list[int] = []
        self._epoch = 0
        # The browser tab that moved rows last, and the epoch before its run of moves.
        self._mover, self._moved_from = "", 0
        self._layout = self._layout_now()
        # The table just after a paste that covered only its top, and the first row of the rest.
        self._rest: tuple[Table, int] | None = None

    def content(self) -> Json:
        self._notice_moves()
        state = self.session.state
        table = state.table
        sheet = grid_part(self.session.analysis, shown_columns(table), {0, 1, *self._pages})
        new_columns = [each for index in owners(table)[::-1] for each in additions(table, index)]
        return {
            "sheet": {**sheet, "epoch": self._epoch},
            "isBlank": _is_blank(state),
            "examples": [choice(name, each.title) for name, each in EXAMPLES.items()],
            "example": _example(state),
            "question": self._question(),
            "newColumns": [*new_columns, offer(word("screen.add.unused"), "data.add_column")],
            "tools": _tools(state),
            "series": [each.name for each in state.series],
            "active": state.active,
            "newSeries": [
                offer(word("screen.series.blank"), "data.add_series"),
                offer(word("screen.series.file"), "opening.browse", as_series=True),
                offer(word("screen.series.copy"), "data.copy_series"),
            ],
            "notes": _notes(state),
        }

    def _layout_now(self) -> tuple[object, ...]:
        state = self.session.state
        table = state.table
        return self.session, state.active, state.shown.opened, len(table), table.x, table.y

    def _notice_moves(self, mover: str = "") -> None:
        """A new epoch begins when rows move. `mover` is the browser tab behind that, if any."""
        if (layout := self._layout_now()) != self._layout:
            if mover != self._mover:
                self._mover, self._moved_from = mover, self._epoch
            self._layout, self._epoch = layout, self._epoch + 1

    def _edit(self, epoch: int | None, change: Any, *arguments: Any, text: str = "") -> None:
        """A browser allows for its own moves, but cannot have known of another's."""
        self._notice_moves()
        known = self._moved_from if self._mover == self.host.client else self._epoch
        if epoch is not None and epoch < known:
            raise refusal("screen.edit_is_late.text" if text else "screen.edit_is_late", text=text)
        self.session.apply(change, *arguments)
        self._notice_moves(self.host.client)

    def _columns(self, keys: Sequence[str]) -> list[Shown]:
        known = {column.key: column for column in shown_columns(self.session.state.table)}
        if not set(keys) <= {*known, REASON}:
            raise refusal("screen.column_gone")
        return [known[key] for key in keys if key != REASON]

    def _rows(self, runs: Runs) -> list[int]:
        return rows_in(runs, len(self.session.state.table))

    def on_pages(self, pages: Sequence[int]) -> None:
        self._pages = list(dict.fromkeys([*pages, *self._pages]))[:_PAGES_REMEMBERED]

    def on_set(self, runs: Runs, keys: Sequence[str], text: str, epoch: int) -> Message | None:
        if list(keys) == [REASON]:
            if text.strip():
                self._edit(epoch, edits.leave_out, self._rows(runs), text.strip(), text=text)
            else:
                self._edit(epoch, edits.put_back, self._rows(runs))
            return None
        before, rows = self.session.state.table, rows_in(runs, MAX_ROWS)
        self._edit(epoch, typed_cells.fill, rows, self._columns(keys), text, text=text)
        return _side_effect(before, self.session.state.table, len(rows))

    def on_leave_out(self, runs: Runs, epoch: int) -> None:
        rows = [row for row in self._rows(runs) if row not in self.session.state.left_out]
        self._edit(epoch, edits.leave_out, rows)

    def on_put_back(self, runs: Runs, epoch: int) -> None:
        self._edit(epoch, edits.put_back, self._rows(runs))

    def on_insert(self, runs: Runs, epoch: int) -> None:
        first, end = runs[0]
        self._edit(epoch, edits.insert_rows, min(first, len(self.session.state.table)), end - first)

    def on_delete(self, runs: Runs, epoch: int) -> None:
        self._edit(epoch, typed_cells.delete_rows, self._rows(runs))

    def on_paste(self, row: int, key: str, text: str, epoch: int | None) -> Message | None:
        self._columns([key])
        before = self.session.state
        pasted, content = paste(before, row, key, text), text.encode(errors="replace")
        if pasted.state is None:
            return self.host.perform("opening.pick", content=content, name=NAME)
        self._edit(epoch, lambda _: pasted.state)
        if pasted.state.table.source is not before.table.source:
            self.host.upload = content
        self._rest = None if pasted.rest is None else (pasted.state.table, pasted.rest)
        return None if self._rest else pasted.message

    def _question(self) -> Json | None:
        table = self.session.state.table
        if self._rest is None or self._rest[0] is not table:
            return None
        first, last = self._rest[1] + 1, len(table)
        asked = Message("screen.rest", n=last - first + 1, first=first, last=last)
        offers = [
            offer(word("screen.rest.delete", n=last - first + 1), "data.rest", delete=True),
            offer(word("screen.rest.keep", n=last - first + 1), "data.rest", delete=False),
        ]
        return worded(asked, "doubt", offers)

    def on_rest(self, delete: bool) -> None:
        rest, self._rest = self._rest, None
        if delete and rest is not None and rest[0] is self.session.state.table:
            self.session.apply(typed_cells.delete_rows, list(range(rest[1], len(rest[0]))))

    def on_copy(self, runs: Runs, keys: Sequence[str]) -> None:
        """The cells of a range that the browser has not seen all of."""
        state, rows = self.session.state, self._rows(runs)
        if len(rows) > MAX_COPIED_ROWS:
            raise refusal("screen.too_many_to_copy", n=len(rows), most=MAX_COPIED_ROWS)
        cells = [texts_of(state, column, rows) for column in self._columns(keys)]
        if REASON in keys:
            cells.append(reasons(state, rows))
        self.host.reply(rows=list(zip(*cells, strict=True)))

    def on_heading(self, key: str, part: str, text: str) -> None:
        """`part` is "name", "unit" or "rule". A name may bring its unit, as in "L / cm"."""
        index = self._columns([key])[0].column
        column = self.session.state.table.columns[index]
        if part == "rule":
            self.session.apply(columns.set_rule, index, text.strip().removeprefix("±"))
        elif part == "unit":
            self.session.apply(columns.relabel, index, column.name, text)
        else:
            name, unit = (text, "") if column.formula else name_and_unit(text)
            self.session.apply(columns.relabel, index, name, unit or column.unit)

    def on_role(self, key: str, role: str, of: int | None) -> None:
        shown = self._columns([key])[0]
        self.session.apply(columns.set_role, shown.column, role, of, shown.part)

    def on_add_column(self, role: str = "unused", of: int | None = None) -> None:
        self.session.apply(columns.add_column, "", role, of)

    def on_remove_column(self, key: str) -> None:
        shown = self._columns([key])[0]
        self.session.apply(columns.remove_column, shown.column, shown.part)

    def on_pool(self, pooled: bool) -> None:
        self.session.apply(columns.set_pooled, pooled)

    def on_merge(self) -> None:
        self.session.apply(columns.merge_repeats)

    def on_clear(self) -> None:
        self.session.apply(series.start_blank)

    def on_add_series(self) -> None:
        self._edit(None, series.add)

    def on_copy_series(self) -> Message:
        self.session.apply(series.copy, self.session.state.active)
        return Message("screen.series_copied")

    def on_rename_series(self, index: int, name: str) -> None:
        self.session.apply(series.rename, index, name)

    def on_remove_series(self, index: int) -> None:
        self.session.apply(series.remove, index)


def _is_blank(state: State) -> bool:
    def labels(table: Table) -> list[object]:
        return [(column.name, column.unit, column.rule) for column in table.columns]

    is_empty = len(state.series) == 1 and not len(state.table)
    return is_empty and labels(state.table) == labels(empty_table())


def _example(state: State) -> Json | None:
    if state.shown.example not in EXAMPLES:
        return None
    example = EXAMPLES[state.shown.example]
    said = Message("screen.example", title=example.title, origin=example.origin)
    return worded(said, "note", [offer(word("screen.own_data"), "data.clear")])


def _tools(state: State) -> list[Json]:
    tools = [offer(word("screen.merge"), "data.merge")]
    if (source := state.table.source) and source.sha256 and not state.shown.example:
        tools.append(offer(word("screen.read_again"), "opening.again"))
    return [*tools, offer(word("screen.clear"), "data.clear")]


def _notes(state: State) -> list[Json]:
    table, log, notes = state.table, state.log, []

    def note(title: str, lines: Sequence[Message]) -> None:
        if lines:
            notes.append({"title": title, "lines": [SCREEN.text(line) for line in lines]})

    if table.source is not None:
        note(word("screen.how_read", name=table.source.name), table.source.description)
    resolver = Resolver(table)
    accounts = (resolver.quantity(index).account for index in owners(table))
    note(word("screen.how_averaged"), [account for account in accounts if account])
    note(word("screen.changes", n=len(log)), log[-_LOG_SHOWN:])
    return notes


def _side_effect(before: Table, after: Table, rows: int) -> Message | None:
    """What an entry did beyond the obvious."""
    for old, new in zip(before.columns, after.columns, strict=False):
        if old.rule and old.rule != new.rule:
            return Message("screen.rule_replaced", name=new.name, rule=old.rule.text)
        if old.u is None and new.u is not None and rows == 1 and len(new.u) > 1:
            return Message("screen.u_for_all", name=new.name)
    return None


TAB = DataTab
