"""A text file that is refused for a few bad cells, opened with those cells marked for mending."""

from eivwidgets.data.table import Source
from eivwidgets.errors import InputError
from eivwidgets.io import is_workbook, parse_block, text_of
from eivwidgets.messages import Message
from eivwidgets.session import State
from eivwidgets.widgets.table.pasted_block import cell_by_cell

# More than this is no slip of the hand, but a file that is being misread.
_MOST_BAD_CELLS = 20
_MOST_BYTES = 200_000
_HOW = Message("typed_cells.cell_by_cell")


def with_bad_cells(state: State, content: bytes, name: str) -> State | None:
    """The state with this file's table, or None if bad cells are not all that is wrong with it."""
    if len(content) > _MOST_BYTES or is_workbook(content):
        return None
    try:
        block = parse_block(text_of(content, name))
        if not block.roles or not block.headings:
            return None
        opened = cell_by_cell(state, block, Source(name, description=(_HOW,)))
    except InputError:
        return None
    return opened if 0 < len(opened.bad_cells) <= _MOST_BAD_CELLS else None
