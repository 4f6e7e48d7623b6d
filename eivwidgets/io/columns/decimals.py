"""Whether 1,234 and 1.234 are a little over one, or over a thousand."""

import numpy as np

from eivwidgets.arrays import IntArray
from eivwidgets.io.cells.cell import OTHER_MARK, SURE_MARK, UNSURE_MARK, Kind, Mark, content_of
from eivwidgets.io.cells.scan import Scan
from eivwidgets.io.questions import ChoiceNeeded, choice
from eivwidgets.io.sources.grid import quick
from eivwidgets.messages import Doubt, Message

NAMES = {".": "point", ",": "comma"}


class Decimals:
    """The evidence of a table's cells on its decimal mark."""

    def __init__(self, scan: Scan, rows: IntArray, columns: list[int]) -> None:
        self._scan, self._rows = scan, rows
        self._seen = {column: self._marks_in(column) for column in columns}

    def account(self) -> list[Message]:
        """The decimal mark, if any number has one."""
        seen = set().union(*(self._marks_in(column) for column in self._seen))
        used = [NAMES[m] for m in NAMES if seen & {SURE_MARK[m], UNSURE_MARK[m]}]
        return [Message("read.decimal_mark." + "_and_".join(used))] if used else []

    def settle(self, column: int, label: Message) -> tuple[Doubt, ...]:
        """Put a column's values right, with a doubt if that rests on other columns."""
        doubts = []
        for mark in NAMES:
            if UNSURE_MARK[mark] not in self._seen[column]:
                continue
            meaning = self._meaning(column, mark)
            if meaning == mark:
                continue
            is_open = self._scan.marks[column, quick(self._rows)] == UNSURE_MARK[mark]
            row = int(self._rows[is_open.argmax()])
            cell = self._scan.grid.cell(row, column)
            values = {"place": self._scan.grid.place(row, label), "text": str(cell)}
            mends = [
                choice("number", {"decimal": own}, number=f"{content_of(cell, own).value:.10g}")
                for own in (mark, OTHER_MARK[mark])
            ]
            if meaning is None:
                raise ChoiceNeeded(Message("read_errors.mark_or_group", values, mends))
            self._read_again(column, UNSURE_MARK[mark], meaning)
            if SURE_MARK[meaning] not in self._seen[column]:
                values["number"] = mends[1].values["number"]
                doubts.append(Doubt("read.grouped_digits", values, mends))
        return tuple(doubts)

    def _marks_in(self, column: int) -> set[Mark]:
        marks = self._scan.marks[column, quick(self._rows)]
        bits = int(np.bitwise_or.reduce(np.int8(1) << marks))
        return {mark for mark in Mark if bits >> mark & 1}

    def _read_again(self, column: int, mark: Mark, decimal: str) -> None:
        scan = self._scan
        rows = self._rows[scan.marks[column, quick(self._rows)] == mark]
        for row, cell in zip(rows.tolist(), scan.grid.column(column, rows), strict=True):
            scan.put(column, row, content_of(cell, decimal))

    def _meaning(self, column: int, mark: str) -> str | None:
        """The decimal mark by which to read this column's open cells, if it can be told."""
        other, own = OTHER_MARK[mark], self._seen[column]
        if SURE_MARK[mark] in own:
            return (
                None
                if SURE_MARK[other] in own and self._is_large(column, SURE_MARK[other])
                else mark
            )
        if SURE_MARK[other] in own:
            # Among small numbers, 1.234 is more likely typed with the wrong mark.
            return other if self._is_large(column, SURE_MARK[other]) else None
        if UNSURE_MARK[other] in own:
            return None
        everywhere = set().union(*self._seen.values())
        separator = self._scan.grid.separator
        if SURE_MARK[other] in everywhere:
            return None if SURE_MARK[mark] in everywhere else other
        if SURE_MARK[mark] in everywhere or (mark == "." and separator == ","):
            return mark
        if UNSURE_MARK[other] in everywhere or self._is_large(column, Mark.NONE):
            return None
        return mark if mark == "." or separator == ";" else None

    def _is_large(self, column: int, mark: Mark) -> bool:
        """Whether the cells with this mark reach the hundreds, as neighbours of thousands do."""
        scan, rows = self._scan, self._rows
        is_number = np.isin(scan.kinds[column, quick(rows)], (Kind.NUMBER, Kind.QUANTITY))
        values = scan.values[column, rows[is_number & (scan.marks[column, quick(rows)] == mark)]]
        return bool((np.abs(values) >= 100).any())
