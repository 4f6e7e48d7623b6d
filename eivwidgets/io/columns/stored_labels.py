"""Names and units that no heading can hold, kept in a comment on a file's first line."""

from urllib.parse import quote, unquote

from eivwidgets.data import Data, Table
from eivwidgets.io.sources.grid import Grid

_START = "# Names and units of x and y: "


def labels_comment(data: Data) -> str:
    labels = data.x_name, data.x_unit, data.y_name, data.y_unit
    return _START + "&".join(quote(label, safe="()/^", errors="replace") for label in labels)


def with_stored_labels(table: Table, grid: Grid) -> Table:
    """The table, with the columns headed x and y named as such a comment says."""
    line = grid.line(0)
    labels = [unquote(part) for part in line.removeprefix(_START).rstrip(",; ").split("&")]
    if line.startswith(_START) and len(labels) == 4:
        stored = {"x": labels[:2], "y": labels[2:]}
        for index, column in enumerate(table.columns):
            if column.name in stored:
                name, unit = stored[column.name]
                table = table.with_column(index, name=name, unit=unit)
    return table
