"""Whether 1,234 and 1.234 are a little over one, or over a thousand."""

import numpy as np

from eivwidgets.arrays import IntArray
from eivwidgets.io.cells import Kind, Mark, content_of
from eivwidgets.io.grid import quick
from eivwidgets.io.questions import Answer, ChoiceNeeded, offer, quoted
from eivwidgets.io.scanning import Scan

_SURE = {".": Mark.POINT, ",": Mark.COMMA}
_UNSURE = {".": Mark.POINT_OR_GROUP, ",": Mark.COMMA_OR_GROUP}
_UNSEEN = {".": Mark.POINT_UNSEEN, ",": Mark.COMMA_UNSEEN}
_OTHER = {".": ",", ",": "."}
NAMES = {".": "point", ",": "comma"}


class Decimals:
    """The evidence of a table's cells on its decimal mark."""

    def __init__(self, scan: Scan, rows: IntArray, columns: list[int]) -> None:
        self._scan, self._rows = scan, rows
        self._seen = {column: self._marks_in(column) for column in columns}
        unsettled = any(
            _UNSEEN[mark] in seen and self._meaning(column, mark) != mark
            for column, seen in self._seen.items()
            for mark in NAMES
        )
        if unsettled:
            for column in columns:
                self._read_again(column, tuple(_UNSEEN.values()), None)
                self._seen[column] = self._marks_in(column)

    def words(self) -> str:
        """The decimal mark, for the account of how the file was read."""
        seen = set().union(*(self._marks_in(column) for column in self._seen))
        used = [NAMES[m] for m in NAMES if seen & {_SURE[m], _UNSURE[m], _UNSEEN[m]}]
        return " and ".join(used)

    def settle(self, column: int, label: str) -> str:
        """Put a column's values right. Returns a doubt that is worth a warning, if there is one."""
        doubt = ""
        for mark in NAMES:
            if _UNSURE[mark] not in self._seen[column]:
                continue
            row = int(
                self._rows[(self._scan.marks[column, quick(self._rows)] == _UNSURE[mark]).argmax()]
            )
            cell = self._scan.grid.cell(row, column)
            place = f"{self._scan.grid.place(row, label)}: {quoted(cell)}"
            small, large = (content_of(cell, m).value for m in (mark, _OTHER[mark]))
            answers = [
                Answer(f"{small:.10g}", {"decimal": mark}),
                Answer(f"{large:.10g}", {"decimal": _OTHER[mark]}),
            ]
            meaning = self._meaning(column, mark)
            if meaning is None:
                raise ChoiceNeeded(
                    f"{place} may have a decimal {NAMES[mark]} or a group of thousands, and the "
                    f"other cells do not tell. {offer(answers)}",
                    answers,
                )
            if meaning != mark:
                self._read_again(column, (_UNSURE[mark],), meaning)
                if _SURE[meaning] not in self._seen[column]:
                    doubt = (
                        f"{place} is read as {large:.10g}, since other columns have a decimal "
                        f"{NAMES[meaning]}. {offer(answers[:1])}"
                    )
        return doubt

    def _marks_in(self, column: int) -> set[Mark]:
        marks = self._scan.marks[column, quick(self._rows)]
        bits = int(np.bitwise_or.reduce(np.int8(1) << marks))
        return {mark for mark in Mark if bits >> mark & 1}

    def _read_again(self, column: int, marks: tuple[Mark, ...], decimal: str | None) -> None:
        scan = self._scan
        rows = self._rows[np.isin(scan.marks[column, quick(self._rows)], marks)]
        for row, cell in zip(rows.tolist(), scan.grid.column(column, rows), strict=True):
            scan.put(column, row, content_of(cell, decimal))

    def _meaning(self, column: int, mark: str) -> str | None:
        """The decimal mark by which to read this column's open cells, if it can be told."""
        other, own = _OTHER[mark], self._seen[column]
        if _SURE[mark] in own:
            return None if _SURE[other] in own and self._is_large(column, _SURE[other]) else mark
        if _SURE[other] in own:
            # Among small numbers, 1.234 is more likely typed with the wrong mark.
            return other if self._is_large(column, _SURE[other]) else None
        if _UNSURE[other] in own:
            return None
        everywhere = set().union(*self._seen.values())
        separator = self._scan.grid.separator
        if _SURE[other] in everywhere:
            return None if _SURE[mark] in everywhere else other
        if _SURE[mark] in everywhere or (mark == "." and separator == ","):
            return mark
        if _UNSURE[other] in everywhere or self._is_large(column, Mark.NONE):
            return None
        return mark if mark == "." or separator == ";" else None

    def _is_large(self, column: int, mark: Mark) -> bool:
        """Whether the cells with this mark reach the hundreds, as neighbours of thousands do."""
        scan, rows = self._scan, self._rows
        is_number = np.isin(scan.kinds[column, quick(rows)], (Kind.NUMBER, Kind.QUANTITY))
        values = scan.values[column, rows[is_number & (scan.marks[column, quick(rows)] == mark)]]
        return bool((np.abs(values) >= 100).any())
