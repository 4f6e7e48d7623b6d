"""Which rows are the data, among titles, notes, totals and other tables."""

from dataclasses import dataclass, field
from itertools import islice

import numpy as np

from eivwidgets.arrays import BoolArray, IntArray
from eivwidgets.errors import InputError, refusal
from eivwidgets.io.cells.cell import Kind, why_not_a_number
from eivwidgets.io.cells.scan import Scan, is_numeric
from eivwidgets.io.layout.name_and_unit import unit_from
from eivwidgets.io.questions import choice
from eivwidgets.io.read_options import ReadOptions
from eivwidgets.io.vocabulary import WEAK_SUMMARY, looks_like_unit, words_of
from eivwidgets.messages import Doubt, Mend, Message

# A longer table is a logger's, whose last reading may well equal the mean.
_MOST_ROWS_TOTALLED = 2000


@dataclass(frozen=True)
class Body:
    """The rows of data. `core` lists the columns that most of them fill with numbers.

    The header, if there is one, lies between row `ceiling` and the first of `rows`.
    """

    rows: IntArray
    core: list[int]
    ceiling: int = 0
    warnings: tuple[Message, ...] = ()


@dataclass
class _Block:
    """A table: its range of rows, and the notes inside it."""

    start: int
    stop: int
    notes: list[int] = field(default_factory=list)


class _Rows:
    """What each row is, judged by its cells in the core columns."""

    def __init__(self, scan: Scan, within: slice, allowed: BoolArray) -> None:
        self.scan = scan
        numeric = is_numeric(scan.kinds) & allowed
        self.core = core = _core(numeric[:, within])
        kinds = scan.kinds[core]
        is_word = kinds >= Kind.WORD.value
        self.words = is_word.sum(axis=0, dtype=np.int16)
        self.filled = (kinds != 0).sum(axis=0, dtype=np.int16)
        self.numbers = numeric[core].sum(axis=0, dtype=np.int16)
        evidence = self.numbers + (kinds == Kind.TYPO.value).sum(axis=0, dtype=np.int16)
        starts_with_word = np.zeros(len(allowed), bool)
        for column, own in zip(reversed(core), kinds[::-1], strict=True):
            starts_with_word = (own >= Kind.WORD.value) | (starts_with_word & (own == 0))
            is_quantity = own == Kind.QUANTITY.value
            # Above bare numbers, "2s" is a heading.
            if column in scan.units and 2 * is_quantity.sum() < numeric[column].sum():
                evidence -= is_quantity
        self.is_wordy = (self.words > evidence) & (starts_with_word | (evidence == 0))
        first = int(np.argmax((self.numbers >= 2) & (self.words == 0)))
        if first > 1 and self.is_wordy[first - 2] and self.numbers[first - 1]:
            self.is_wordy[first - 1] |= is_units_with_ones(scan.grid.texts(first - 1), core)
        is_summary = (scan.kinds[: core[0] + 1] == Kind.SUMMARY.value).any(axis=0)
        self.is_summary = is_summary & (self.words < 2)
        self.is_data = (self.filled > 0) & allowed
        self.is_data &= ~(self.is_wordy | starts_with_word | self.is_summary)
        self.is_clean = self.is_data & (self.numbers >= 2)
        self.is_gap = (self.filled == 0) & ~scan.is_comment & ~self.is_summary

    def is_remark(self, row: int) -> bool:
        """Whether a row that starts with a word is a remark, and not a point with a bad cell."""
        if self.is_summary[row] or self.filled[row] < len(self.core):
            return True
        label = str(self.scan.grid.cell(row, self.core[0])).strip()
        words = words_of(label)
        # "ca. 15.0" is a reading with a word before it.
        is_phrase = len(words) > 1 and not label[-1].isdigit()
        return label.endswith((":", "=")) or is_phrase or bool(WEAK_SUMMARY & set(words))

    def is_total(self, row: int, start: int, stop: int, chance: float = np.inf) -> bool:
        """Whether each number of a row is the mean, or each the sum, of the rows in a range.

        `chance` is the highest probability allowed that an ordinary point would pass for that.
        """
        if stop - start > _MOST_ROWS_TOTALLED or self.is_clean[start:stop].sum() < 3:
            return False
        own = self.scan.values[self.core, row]
        above = self.scan.values[self.core, start:stop][~np.isnan(own)]
        texts = [str(self.scan.grid.cell(row, c)) for c in np.array(self.core)[~np.isnan(own)]]
        places = np.array([len(t.replace(",", ".").strip().partition(".")[2]) for t in texts])
        own, above = own[~np.isnan(own)], np.where(self.is_data[start:stop], above, np.nan)
        with np.errstate(all="ignore"):
            sums = np.nansum(above, axis=1)
            means = sums / (~np.isnan(above)).sum(axis=1)
            slack = 0.51 * 10.0 ** -places.astype(float) + 1e-9 * np.abs(own)
            spreads = np.fmax.reduce(above, axis=1) - np.fmin.reduce(above, axis=1)
            if np.prod(np.fmin(1, 2 * slack / spreads)) > chance:
                return False
            return len(own) > 1 and any((np.abs(t - own) <= slack).all() for t in (sums, means))


def is_units_with_ones(cells: list[str], core: list[int]) -> bool:
    """Whether a row is such as "cm, 1", in which 1 is the unit of a pure number."""
    own = {cells[column] for column in core if column < len(cells)} - {"", "1"}
    # A lone l is more likely a mistyped 1 than a litre.
    return bool(own) and all(text != "l" and looks_like_unit(unit_from(text)) for text in own)


def _core(numeric: BoolArray) -> list[int]:
    is_full = numeric.sum(axis=0, dtype=np.int16) >= 2
    counts = np.array(
        [np.count_nonzero(own) for own in (numeric & is_full if is_full.any() else numeric)]
    )
    second = np.sort(counts)[-2:][0]
    is_core = (counts > 0) & ((2 * counts > counts.max()) | (counts >= second))
    return [int(column) for column in np.flatnonzero(is_core)]


def find_body(scan: Scan, options: ReadOptions) -> Body:
    grid = scan.grid
    allowed = np.ones(len(grid), bool)
    allowed[: options.header or 0] = False
    if options.lines:
        allowed[: options.lines[0] - 1] = allowed[options.lines[1] :] = False
    if not (is_numeric(scan.kinds) & allowed).any():
        raise _no_numbers(scan, options)
    rows = _Rows(scan, slice(None), allowed)
    blocks = _blocks(rows, join_all=bool(options.lines))
    if len(blocks) > 1 and rows.is_clean.any():
        main = _main(rows, blocks)
        rows = _Rows(scan, slice(main.start, main.stop), allowed)
        blocks = _blocks(rows, join_all=False)
    if not blocks:
        raise _no_numbers(scan, options)
    main = _main(rows, blocks)
    ceiling = max((b.stop for b in blocks if b.stop <= main.start and _size(rows, b)), default=0)
    others = (b for b in blocks if b is not main and (_size(rows, b) or _is_bare(rows, b)))
    warnings = [_other_table(rows, block, main) for block in islice(others, 5)]
    warnings += _take_edges(rows, main, allowed, is_given=bool(options.lines))
    # A row may have numbers in sparse columns alone, and those may be the ones that are asked for.
    span = slice(main.start, main.stop)
    keep = ~rows.is_gap[span] | is_numeric(scan.kinds[:, span]).any(axis=0)
    keep &= ~scan.is_comment[span]
    keep[[note - main.start for note in main.notes]] = False
    if main.notes:
        warnings.append(_left_out(rows, main.notes, "read.text_rows"))
    warnings += [] if options.lines else _restarts(rows, main)
    return Body(main.start + np.flatnonzero(keep), rows.core, ceiling, tuple(warnings))


def _size(rows: _Rows, block: _Block) -> int:
    return int(np.count_nonzero(rows.is_clean[block.start : block.stop]))


def _is_bare(rows: _Rows, block: _Block) -> bool:
    """Whether rows hold numbers with no word beside them, as points that lack their x or y do."""
    kinds = rows.scan.kinds[:, block.start : block.stop]
    return bool(rows.numbers[block.start : block.stop].any() and (kinds < Kind.WORD.value).all())


def _main(rows: _Rows, blocks: list[_Block]) -> _Block:
    """The first table that is not dwarfed by another, as a list of settings is by the data."""
    sizes = [_size(rows, block) for block in blocks]
    least = max(min(3, max(sizes)), max(sizes) / 4)
    return next(block for block, size in zip(blocks, sizes, strict=True) if size >= least)


def _blocks(rows: _Rows, *, join_all: bool) -> list[_Block]:
    edges = np.flatnonzero(np.diff(rows.is_data, prepend=False, append=False)).tolist()
    if len(edges) == 2:
        return [_Block(edges[0], edges[1])]
    clean_before = np.concatenate([[0], np.cumsum(rows.is_clean)])
    is_text = ~rows.is_data & ~rows.is_gap & ~rows.scan.is_comment
    blocks: list[_Block] = []
    for start, stop in zip(edges[::2], edges[1::2], strict=True):
        if blocks:
            last = blocks[-1]
            texts = [row for row in range(last.stop, start) if is_text[row]]
            above = int(clean_before[last.stop] - clean_before[last.start])
            rest = int(clean_before[-1] - clean_before[start])
            if join_all or not _is_break(rows, last, texts, range(start, stop), above, rest):
                last.stop = stop
                last.notes += [
                    row
                    for row in texts
                    if rows.is_summary[row]
                    or (rows.numbers[row] == 0 and (join_all or rows.words[row] < 2))
                ]
                continue
        blocks.append(_Block(start, stop))
    return blocks


def _is_break(
    rows: _Rows, last: _Block, texts: list[int], run: range, above: int, rest: int
) -> bool:
    """Whether a table ends before a run of rows, given the `texts` between the two.

    `above` counts the table's good rows so far, and `rest` those from the run to the file's end.
    """
    has_gap = bool(rows.is_gap[last.stop : run.start].any())
    if not texts:
        if not has_gap or rest > 3 or above < 2:
            return False
        is_thin = bool((rows.filled[run.start : run.stop] < len(rows.core)).all())
        is_thin &= bool(rows.filled[last.stop - 1] == len(rows.core))
        return is_thin or _is_labelled(rows, run.start) or _is_total(rows, run.start, last)
    if has_gap or above == 0:
        return True
    headings = [row for row in texts if rows.is_wordy[row] and rows.words[row] >= 2]
    if headings:
        grid = rows.scan.grid
        earlier = [grid.texts(row) for row in range(max(0, last.start - 4), last.start)]
        return above < 2 or len(texts) > 1 or grid.texts(headings[0]) in earlier
    return rest <= 2 and any(rows.is_summary[row] for row in texts)


def _is_total(rows: _Rows, row: int, block: _Block) -> bool:
    return rows.is_total(row, block.start, min(row, block.stop))


def _is_labelled(rows: _Rows, row: int) -> bool:
    """Whether a word beside a row calls it a mean, a maximum or the like."""
    if (rows.scan.kinds[:, row] == Kind.SUMMARY.value).any():
        return True
    return any(WEAK_SUMMARY & set(words_of(text)[:1]) for text in rows.scan.grid.texts(row))


def _take_edges(rows: _Rows, block: _Block, allowed: BoolArray, *, is_given: bool) -> list[Message]:
    """Move the ends of a table over the bad points next to it, and off a row of totals."""

    def is_bad_point(row: int) -> bool:
        is_candidate = 0 <= row < len(allowed) and allowed[row] and rows.numbers[row] > 0
        return bool(is_candidate and not rows.is_data[row] and not rows.is_remark(row))

    notices = []
    while is_bad_point(block.start - 1) and not rows.is_wordy[block.start - 1]:
        block.start -= 1
    if not is_given and _is_total(rows, block.stop - 1, block):
        if _is_labelled(rows, block.stop - 1) or not _is_complete(rows, block):
            block.stop -= 1
            notices.append(_left_out(rows, [block.stop], "read.summary_row"))
            return notices
        if rows.is_total(block.stop - 1, block.start, block.stop - 1, chance=0.02):
            without = _lines("without_row", block.start, block.stop - 1)
            mends = [without, _lines("keep", block.start, block.stop)]
            place = rows.scan.grid.place(block.stop - 1)
            notices.append(Doubt("read.possible_summary_row", mends=mends, place=place))
    while is_bad_point(block.stop):
        block.stop += 1
    for row, step in ((block.start - 1, -1), (block.stop, 1)):
        while 0 <= row + step < len(allowed) and rows.is_gap[row]:
            row += step
        if 0 <= row < len(allowed) and allowed[row] and not rows.is_data[row]:
            is_near = row in (block.start - 1, block.stop) and not rows.is_summary[row]
            could_be_point = rows.numbers[row] >= (1 if is_near else max(2, len(rows.core) - 1))
            if could_be_point and not (step < 0 and rows.is_wordy[row]):
                notices.append(_left_out(rows, [row], "read.text_rows.remark"))
    return notices


def _is_complete(rows: _Rows, block: _Block) -> bool:
    """Whether the last row fills every column that the one before it does, as a point would."""
    last, before = (rows.scan.kinds[rows.core, block.stop - back] != 0 for back in (1, 2))
    return bool((last >= before).all())


def _restarts(rows: _Rows, block: _Block) -> list[Message]:
    """A warning if the first column starts again after a gap, as a second run does."""
    data = block.start + np.flatnonzero(rows.is_clean[block.start : block.stop])
    gaps = np.flatnonzero(np.diff(data) > 1) + 1
    first = rows.scan.values[rows.core[0], data] if len(gaps) else np.empty(0)
    for at in gaps[:100].tolist():
        before = first[:at]
        is_rising, is_falling = (before[1:] > before[:-1]).all(), (before[1:] < before[:-1]).all()
        goes_back = first[at] < before[-1] if is_rising else first[at] > before[-1]
        if at >= 2 and (is_rising or is_falling) and goes_back:
            mends = [
                _lines("first_part", block.start, data[at - 1] + 1),
                _lines("keep", block.start, block.stop),
            ]
            place = rows.scan.grid.place(int(data[at]))
            return [Doubt("read.joined_tables", mends=mends, place=place)]
    return []


def _lines(name: str, start: int, stop: int) -> Mend:
    return choice(name, {"lines": (start + 1, stop)})


def _other_table(rows: _Rows, block: _Block, main: _Block) -> Message:
    """A doubt if it could be the table that is meant. A few constants or results are none."""
    grid, size = rows.scan.grid, _size(rows, block)
    place = Message("read.place", file=grid.name, where=grid.span(block.start, block.stop - 1))
    mends = [_lines("keep", main.start, main.stop)]
    if size >= 2:
        mends.insert(0, _lines("other_table", block.start, block.stop))
    is_rival = size >= 3 and 4 * size >= _size(rows, main)
    kind = Doubt if is_rival else Message
    return kind("read.other_table", mends=mends, place=place)


def _left_out(rows: _Rows, which: list[int], key: str) -> Message:
    grid = rows.scan.grid
    return Message(key, place=grid.places(which), text=grid.line(which[0])[:100])


def _no_numbers(scan: Scan, options: ReadOptions) -> InputError:
    grid = scan.grid
    if not scan.kinds.any():
        return refusal("read_errors.empty", file=grid.name)
    if options.lines or options.header:
        given = {"lines": options.lines} if options.lines else {"header": options.header}
        whole = grid.span(0, len(grid) - 1)
        return refusal("read_errors.no_numbers.there", file=grid.name, given=given, whole=whole)
    typos = np.argwhere(Kind.TYPO.value == scan.kinds.T)
    if len(typos):
        row, column = typos[0].tolist()
        cause = why_not_a_number(grid.cell(row, column))
        return refusal("read_errors.no_numbers.uncut", place=grid.place(row), cause=cause)
    first = int(scan.kinds.any(axis=0).argmax())
    return refusal("read_errors.no_numbers", file=grid.name, text=grid.line(first))
