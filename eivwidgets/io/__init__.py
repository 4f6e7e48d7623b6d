"""Tables from files, uploads, data frames and pasted text.

Reading. Each gives a `Data` whose table holds every column of numbers, and whose `Source` says how
it was read. Each takes the keywords in `READ_ARGUMENTS`, which `read` explains.

    read(path, ...)   read_bytes(content, name, ...)   read_frame(frame, ...)
    load(path) -> (absolute path, content), within the size limit

Questions. A file that can be read in several ways raises `ChoiceNeeded`, an `InputError`. Each of
its `answers` has a `label` for a button, and the `arguments` to add for the next try.

    ColumnChoiceNeeded   which column is which: show the picker
    SingleUncertainty    a u in the first row alone: the answer is fill_u=True
    ChoiceNeeded itself  1,234, or 01/02/2024, or 1:30

The picker. `preview(content, name, ...)` gives a `Preview`: columns, first rows, our guess of the
roles, the sheets, and the `problem` that reading would raise. Pass the chosen indices back as x=,
y=, ux=, uy= and rho=, with False for "none"; None leaves a role to the reader, as is right for a u
that stands in the cells of x or y.

The Data tab. `parse_cell(text)` gives an `Entry`, and `parse_block(text)` a `Block` of them.

Classes. `read_roster(path)` gives a `Student` for each row.

Writing is in `writing`: `write_atomically(path, content)`, `csv_text(rows)` and `data_csv(data)`.

A file passes through these modules in turn:

    decoding, text | workbooks   bytes to a grid of cells
    cells, bulk, scanning        the kind and value of each cell
    layout, header, row_lengths  which rows are the data, and which the headings
    fields, decimals             the numbers of each column
    stamps, times                dates and clock times as numbers
    u_names, pairing, roles      which column is which
    u_doubts, asking             when that is in doubt, and the question to ask
    assembling                   the table, its warnings and its description
"""

from eivwidgets.io.decoding import text_of
from eivwidgets.io.frames import is_frame, read_frame
from eivwidgets.io.limits import MAX_ROWS, MAX_SERIES, check_file_size
from eivwidgets.io.options import READ_ARGUMENTS, ROLES
from eivwidgets.io.output import csv_text, data_csv, write_atomically
from eivwidgets.io.paste import Block, Entry, parse_block, parse_cell
from eivwidgets.io.preview import Preview, PreviewColumn, preview
from eivwidgets.io.questions import Answer, ChoiceNeeded, ColumnChoiceNeeded, SingleUncertainty
from eivwidgets.io.read import home_expanded, load, read, read_bytes
from eivwidgets.io.rosters import Student, read_roster
from eivwidgets.io.workbooks import is_workbook

__all__ = [
    "MAX_ROWS",
    "MAX_SERIES",
    "READ_ARGUMENTS",
    "ROLES",
    "Answer",
    "Block",
    "ChoiceNeeded",
    "ColumnChoiceNeeded",
    "Entry",
    "Preview",
    "PreviewColumn",
    "SingleUncertainty",
    "Student",
    "check_file_size",
    "csv_text",
    "data_csv",
    "home_expanded",
    "is_frame",
    "is_workbook",
    "load",
    "parse_block",
    "parse_cell",
    "preview",
    "read",
    "read_bytes",
    "read_frame",
    "read_roster",
    "text_of",
    "write_atomically",
]
