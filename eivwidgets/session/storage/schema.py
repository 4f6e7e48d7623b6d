"""The keys of the latest .eiv format, and the kind of each. docs/eiv-format.md says what they mean.

Once a format is released, any change here needs the next `VERSION` and a step in `migrations.py`.
"""

from eivwidgets.data.table import Column, Recipe, Source, Table
from eivwidgets.formatting import Style
from eivwidgets.session import state
from eivwidgets.session.storage.field_kinds import (
    ANY,
    MESSAGE,
    NUMBER,
    NUMBER_OR_TEXT,
    NUMBERS,
    ROWS,
    TEXT,
    TRUTH,
    WHOLE,
    FieldKind,
    by_name,
    by_row,
    list_of,
    one_of,
    optional,
    record,
    row_of,
)

VERSION = 2

AXIS = one_of("x", "y")
RECIPE = record(Recipe, text=TEXT, columns=by_name(WHOLE))
COLUMN = record(
    Column,
    name=TEXT,
    unit=TEXT,
    values=NUMBERS,
    u=optional(NUMBERS),
    u_note=optional(MESSAGE),
    rule=optional(RECIPE),
    formula=optional(RECIPE),
    repeat_of=optional(WHOLE),
    shared=by_name(NUMBERS),
)
SOURCE = record(
    Source, name=TEXT, sha256=TEXT, path=TEXT, arguments=by_name(ANY), description=list_of(MESSAGE)
)
TABLE = record(
    Table,
    columns=list_of(COLUMN),
    x=WHOLE,
    y=WHOLE,
    rho=optional(NUMBERS),
    axes=optional(row_of(WHOLE, WHOLE)),
    pooled=TRUTH,
    source=optional(SOURCE),
    warnings=list_of(MESSAGE),
)
# In its place may stand null, for a copy, or in a pin the position of one of the session's series.
TABLE_OR_PLACE = FieldKind(
    lambda value, place: value if value is None or type(value) is int else TABLE.read(value, place),
    TABLE.write,
)

CHANGES = record(state.Changes, rows=ROWS, values=NUMBERS)
ADDED_POINT = record(state.AddedPoint, x=NUMBER, y=NUMBER, ux=NUMBER, uy=NUMBER)
WHAT_IF = record(
    state.WhatIf, x=CHANGES, y=CHANGES, ux=CHANGES, uy=CHANGES, added=list_of(ADDED_POINT)
)
CELL = record(state.Cell, row=WHOLE, column=WHOLE, part=one_of("value", "u", "rho"))
BAD_CELL = record(state.BadCell, cell=CELL, text=TEXT, reason=MESSAGE)
SERIES = record(
    state.Series,
    name=TEXT,
    copy_of=TEXT,
    table=TABLE_OR_PLACE,
    range=optional(row_of(optional(NUMBER), optional(NUMBER))),
    left_out=by_row(TEXT),
    what_if=WHAT_IF,
    bad_cells=list_of(BAD_CELL),
    log=list_of(MESSAGE),
    opened=TEXT,
    example=TEXT,
    example_rows=list_of(WHOLE),
)

SETTINGS = record(
    state.FitKeywords,
    method=TEXT,
    uncertainty=optional(TEXT),
    scale=optional(TRUTH),
    through=optional(row_of(NUMBER, NUMBER)),
    ratio=optional(NUMBER),
    model=optional(TEXT),
    start=by_name(NUMBER_OR_TEXT),
    fixed=by_name(NUMBER_OR_TEXT),
    bounds=by_name(row_of(optional(NUMBER_OR_TEXT), optional(NUMBER_OR_TEXT))),
    scatter=TRUTH,
    shared=list_of(TEXT),
)
SCENE = record(state.Scene, series=list_of(SERIES), active=WHOLE, settings=SETTINGS)
PIN = record(state.Pin, name=TEXT, scene=SCENE)

READ_OFF = record(
    state.ReadOff, axis=AXIS, at=list_of(TEXT), u=TEXT, series=TEXT, near=optional(NUMBER)
)
CROSSING = record(state.Crossing, first=TEXT, second=TEXT, axis=AXIS, near=optional(NUMBER))
DERIVED = record(
    state.Derived,
    name=TEXT,
    formula=TEXT,
    inputs=by_name(TEXT),
    correlations=list_of(row_of(TEXT, TEXT, NUMBER)),
    unit=TEXT,
    accepted=TEXT,
    read_off=optional(READ_OFF),
    crossing=optional(CROSSING),
)

VIEW = record(
    state.View, band_level=NUMBER, overlays=list_of(TEXT), show_pins=TRUTH, log_x=TRUTH, log_y=TRUTH
)
STYLE = record(Style, digits=ANY, notation=TEXT, decimal=TEXT, rounding=TEXT)
REPORT = record(
    state.ReportText,
    title=TEXT,
    author=TEXT,
    discussion=TEXT,
    omitted=list_of(TEXT),
    language=TEXT,
    length=one_of("short", "full"),
    appendix=TRUTH,
)
HANDOUT = record(
    state.HandoutText, introduction=TEXT, tasks=TEXT, names=list_of(TEXT), options=by_name(ANY)
)
ORIGIN = record(state.Beginning, given=TEXT, settings=SETTINGS, asked=list_of(TEXT))

STATE = record(
    state.State,
    whole=True,
    series=list_of(SERIES),
    active=WHOLE,
    settings=SETTINGS,
    pins=list_of(PIN),
    derived=list_of(DERIVED),
    compared=list_of(TEXT),
    view=VIEW,
    style=STYLE,
    report=REPORT,
    handout=HANDOUT,
    origin=ORIGIN,
)
