"""The last step: a table's columns as points, with all that is in doubt about them."""

from collections.abc import Mapping
from dataclasses import dataclass, replace
from typing import Any

from eivwidgets.arrays import IntArray
from eivwidgets.data import Source, Table
from eivwidgets.errors import InputError
from eivwidgets.io.columns.assembly import Assembly
from eivwidgets.io.columns.axis_doubts import RoleCase, axis_doubt
from eivwidgets.io.columns.capitals import with_case_restored
from eivwidgets.io.columns.field import Field, read_fields, table_columns
from eivwidgets.io.columns.groups import groups_doubt
from eivwidgets.io.columns.role_question import question_of
from eivwidgets.io.columns.roles import Roles, find_roles
from eivwidgets.io.columns.stored_labels import with_stored_labels
from eivwidgets.io.columns.u_doubts import u_doubts
from eivwidgets.io.columns.value_doubts import code_page_doubt, value_doubts
from eivwidgets.io.layout.table_place import TablePlace
from eivwidgets.io.questions import ChoiceNeeded
from eivwidgets.io.read_options import ReadOptions
from eivwidgets.io.sources.grid import Grid
from eivwidgets.messages import Mend, Message


@dataclass(frozen=True)
class FileTable:
    """A table's columns before any has a role, its `rows` in the grid, and how it was found."""

    grid: Grid
    rows: IntArray
    fields: list[Field]
    account: tuple[Message, ...] = ()
    warnings: tuple[Message, ...] = ()
    codecs: tuple[str, ...] = ()


@dataclass(frozen=True)
class FilePoints:
    """`rows` are those of the grid that gave the points."""

    table: Table
    roles: Roles
    rows: IntArray


def columns_at(
    place: TablePlace, options: ReadOptions, columns: list[int] | None = None
) -> FileTable:
    """`columns` are those to take, if not those that make up the table."""
    scan, body = place.scan, place.body
    header, recased, guessed = with_case_restored(place.header, scan.grid.name)
    columns = columns or table_columns(scan, body, header)
    fields, decimal = read_fields(scan, body, header, columns, options)
    account = (*decimal, *place.account, *recased)
    return FileTable(scan.grid, body.rows, fields, account, (*place.warnings, *guessed))


def points_of(found: FileTable, source: Source, options: ReadOptions) -> FilePoints:
    grid, rows, fields = found.grid, found.rows, found.fields

    def works(arguments: Mapping[str, Any]) -> bool:
        return _works(found, options.plus(arguments))

    def made_to_work(mend: Mend) -> Mend | None:
        """Other axes may raise a question about uncertainties, which they can do without."""
        if mend.action != "read" or works(mend.arguments):
            return mend
        bare = {**mend.arguments, "ux": False, "uy": False}
        can_be_bare = "y" in mend.arguments and not {"ux", "uy"} & set(mend.arguments)
        return replace(mend, arguments=bare) if can_be_bare and works(bare) else None

    roles = find_roles(fields, options)
    if roles.question:
        # A bad cell may be why the columns made no sense.
        if len(roles.values) < 2:
            for field in roles.values:
                if field.problem:
                    raise field.problem
        raise question_of(roles, fields, grid.name, works)
    assembly = Assembly(grid, rows, roles, options)
    case = RoleCase(grid.name, fields, roles, options)
    groups, of_axes = groups_doubt(case, grid, rows), axis_doubt(case)
    doubts = [
        code_page_doubt(case, found.codecs),
        *value_doubts(case, grid, rows),
        groups,
        of_axes,
        # What a column is the uncertainty of is moot while the axes are in doubt.
        *([] if of_axes and of_axes.code == "column_reading" else u_doubts(case)),
    ]
    warnings = [
        doubt.changed(mends=filter(None, map(made_to_work, doubt.mends)))
        for doubt in doubts
        if doubt and doubt.code not in (options.confirm or ())
    ]
    warnings = [*found.warnings, *warnings, *assembly.warnings]
    table = replace(
        with_stored_labels(assembly.table, grid),
        source=replace(source, description=(*found.account, *assembly.account(fields))),
        warnings=tuple(w for w in warnings if w.code not in (options.confirm or ())),
    )
    return FilePoints(table, roles, rows if assembly.keep.all() else rows[assembly.keep])


def _works(found: FileTable, options: ReadOptions) -> bool:
    """Whether these arguments give points, or lead on to a question of another kind."""
    roles = find_roles(found.fields, options)
    try:
        return not roles.question and bool(Assembly(found.grid, found.rows, roles, options))
    except InputError as error:
        return isinstance(error, ChoiceNeeded)
