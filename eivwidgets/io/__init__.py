"""Tables from files, uploads, data frames and pasted text, and files written whole.

A file passes through four stages, and each imports only from those before it:

    sources/   bytes to lines of text, or to the cells of a sheet or a frame
    cells/     lines to cells, and each cell to its kind and its number
    layout/    which rows are the data, and which the headings
    columns/   what each column means, the table of points, and what is in doubt

`stages.py` runs them in turn. `read`, `read_bytes`, `read_frame`, `read_series` and
`read_series_bytes` give `Data` whose table holds every column of numbers, and whose `Source` says
how it was read. They take the keywords in `READ_ARGUMENTS`.

Where there is no likeliest reading they raise `ChoiceNeeded`. Where there is one, and a sensible
rival, they add a `Doubt` to the warnings. The mends of both hold the keywords to add. A heading
tells a column's role in `columns/claims.py`, and its numbers do in `columns/behaviour.py`.

`preview` serves the column picker, `parse_cell` and `parse_block` the table, and `read_roster`
handouts. Other layers import from here, and not from the modules.
"""

from eivwidgets.io.account import changes_numbers, names_columns
from eivwidgets.io.frames import read_frame
from eivwidgets.io.output import csv_text, data_csv
from eivwidgets.io.paste import Entry, PastedBlock, parse_block, parse_cell
from eivwidgets.io.paths import home_expanded, load
from eivwidgets.io.preview import Preview, PreviewColumn, preview
from eivwidgets.io.questions import ChoiceNeeded, ColumnChoiceNeeded, SingleUncertainty
from eivwidgets.io.read import read, read_bytes
from eivwidgets.io.read_options import READ_ARGUMENTS, ROLES
from eivwidgets.io.rosters import Student, read_roster
from eivwidgets.io.series_files import read_series, read_series_bytes
from eivwidgets.io.size_limits import MAX_ROWS, MAX_SERIES, check_file_size
from eivwidgets.io.sources.frame_columns import is_frame
from eivwidgets.io.sources.pages import text_of
from eivwidgets.io.sources.workbook import is_workbook
from eivwidgets.io.whole_files import write_atomically

__all__ = [
    "MAX_ROWS",
    "MAX_SERIES",
    "READ_ARGUMENTS",
    "ROLES",
    "ChoiceNeeded",
    "ColumnChoiceNeeded",
    "Entry",
    "PastedBlock",
    "Preview",
    "PreviewColumn",
    "SingleUncertainty",
    "Student",
    "changes_numbers",
    "check_file_size",
    "csv_text",
    "data_csv",
    "home_expanded",
    "is_frame",
    "is_workbook",
    "load",
    "names_columns",
    "parse_block",
    "parse_cell",
    "preview",
    "read",
    "read_bytes",
    "read_frame",
    "read_roster",
    "read_series",
    "read_series_bytes",
    "text_of",
    "write_atomically",
]
