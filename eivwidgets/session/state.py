"""All that a session holds, as immutable values.

The names of these fields are the keys of the .eiv file. A change to them is a change of its format.
"""

from collections.abc import Mapping
from dataclasses import dataclass, field
from typing import Any, Literal

import numpy as np

from eivwidgets.arrays import FloatArray, IntArray
from eivwidgets.data.table import Table, empty_table
from eivwidgets.formatting import Style

Field = Literal["x", "y", "ux", "uy"]
FIELDS: tuple[Field, ...] = ("x", "y", "ux", "uy")


@dataclass(frozen=True, eq=False)
class Changes:
    """The values supposed for one field in some rows, which are in rising order."""

    rows: IntArray = field(default_factory=lambda: np.empty(0, dtype=np.intp))
    values: FloatArray = field(default_factory=lambda: np.empty(0))

    def __len__(self) -> int:
        return len(self.rows)


@dataclass(frozen=True)
class AddedPoint:
    x: float
    y: float
    ux: float
    uy: float


@dataclass(frozen=True, eq=False)
class WhatIf:
    """How the points on the screen differ from the measured ones, in the plot's coordinates."""

    x: Changes = field(default_factory=Changes)
    y: Changes = field(default_factory=Changes)
    ux: Changes = field(default_factory=Changes)
    uy: Changes = field(default_factory=Changes)
    added: tuple[AddedPoint, ...] = ()

    def __bool__(self) -> bool:
        return any((self.x, self.y, self.ux, self.uy, self.added))

    def of(self, name: Field) -> Changes:
        changes: Changes = getattr(self, name)
        return changes

    def with_changes(self, name: Field, changes: Changes) -> "WhatIf":
        return WhatIf(**{**vars(self), name: changes})


@dataclass(frozen=True)
class Cell:
    """A place in the table. The correlation belongs to no column, and has the column 0."""

    row: int
    column: int
    part: Literal["value", "u", "rho"] = "value"


@dataclass(frozen=True)
class BadCell:
    """Text that was typed and cannot be used. The cell keeps its last good number meanwhile."""

    cell: Cell
    text: str
    reason: str


@dataclass(frozen=True)
class FitKeywords:
    """The keywords of `fit`."""

    method: str = "auto"
    uncertainty: str = "propagation"
    scale: bool | None = None
    through: tuple[float, float] | None = None
    ratio: float | None = None

    def keywords(self) -> dict[str, Any]:
        """Those that apply: a ratio is remembered for Deming's method while another is tried."""
        return {**vars(self), "ratio": self.ratio if self.method == "deming" else None}


@dataclass(frozen=True, eq=False)
class Scene:
    """All that decides the fit. `left_out` maps rows to reasons."""

    table: Table = field(default_factory=empty_table)
    left_out: Mapping[int, str] = field(default_factory=dict)
    what_if: WhatIf = field(default_factory=WhatIf)
    settings: FitKeywords = field(default_factory=FitKeywords)


@dataclass(frozen=True, eq=False)
class Pin:
    name: str
    scene: Scene


@dataclass(frozen=True)
class Derived:
    """A quantity as it was typed: a formula of slope, intercept, earlier quantities and inputs."""

    name: str
    formula: str
    inputs: Mapping[str, str] = field(default_factory=dict)
    correlations: tuple[tuple[str, str, float], ...] = ()
    unit: str = ""
    accepted: str = ""


@dataclass(frozen=True)
class View:
    """How the plot is drawn. `overlays` names the methods whose lines are shown too."""

    band_level: float = 0.95
    overlays: tuple[str, ...] = ()
    show_pins: bool = True


@dataclass(frozen=True)
class ReportText:
    """What the author adds to a report. `omitted` names the sections that are not wanted."""

    title: str = ""
    author: str = ""
    discussion: str = ""
    omitted: tuple[str, ...] = ()


@dataclass(frozen=True)
class Origin:
    """What the session started from, so that resuming it can tell when that has changed.

    `given` is the digest of the data in the call that made it, and `settings` are that call's.
    `opened` is the digest of the present table before any edit.
    """

    given: str = ""
    opened: str = ""
    settings: FitKeywords = field(default_factory=FitKeywords)


@dataclass(frozen=True, eq=False)
class State(Scene):
    """The whole session. `log` has a sentence for each change to the measured data."""

    bad_cells: tuple[BadCell, ...] = ()
    log: tuple[str, ...] = ()
    pins: tuple[Pin, ...] = ()
    derived: tuple[Derived, ...] = ()
    view: View = field(default_factory=View)
    style: Style = field(default_factory=Style)
    report: ReportText = field(default_factory=ReportText)
    origin: Origin = field(default_factory=Origin)
