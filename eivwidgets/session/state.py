"""All that a session holds, as immutable values. `schema.py` says how each is stored."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass, field, fields, replace
from pathlib import PurePath
from typing import Any, Literal, Self

import numpy as np

from eivwidgets.arrays import FloatArray, IntArray
from eivwidgets.data.table import Table, empty_table
from eivwidgets.examples import EXAMPLES
from eivwidgets.fitting.methods import METHODS
from eivwidgets.formatting import Style
from eivwidgets.messages import Message
from eivwidgets.session.digest import digest

Field = Literal["x", "y", "ux", "uy"]
# The u of a reading of y that is as uncertain as those behind the points, and follows them.
LIKE_THE_POINTS = "points"
FIELDS: tuple[Field, ...] = ("x", "y", "ux", "uy")
Axis = Literal["x", "y"]
# The lowest and the highest x, both included. None leaves that end open.
Range = tuple[float | None, float | None]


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
        changed: dict[str, Any] = {name: changes}
        return replace(self, **changed)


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
    reason: Message


@dataclass(frozen=True, eq=False)
class Series:
    """One set of points, with all that was done to it.

    `left_out` maps rows to reasons, and `log` has a message for each change to the measured data.
    `opened` is the digest of the table before any edit. `example` names the example that the data
    are, and `example_rows` are the rows that still hold its y. A series that is a `copy_of` another
    differs from it only in its name and its range.
    """

    name: str = ""
    table: Table = field(default_factory=empty_table)
    left_out: Mapping[int, str] = field(default_factory=dict)
    what_if: WhatIf = field(default_factory=WhatIf)
    range: Range | None = None
    bad_cells: tuple[BadCell, ...] = ()
    log: tuple[Message, ...] = ()
    opened: str = ""
    example: str = ""
    example_rows: tuple[int, ...] = ()
    copy_of: str = ""

    @property
    def original(self) -> str:
        """The name of the series whose measurements these are."""
        return self.copy_of or self.name

    @property
    def is_from_a_file(self) -> bool:
        """Whether the table was read from a file, and not typed, pasted or given by a script."""
        source = self.table.source
        return source is not None and bool(source.path or PurePath(source.name).suffix)

    @property
    def is_marked(self) -> bool:
        """Whether a cell was changed, or a point left out, supposed or put out of range."""
        return any((self.log, self.left_out, self.what_if, self.range, self.bad_cells))


@dataclass(frozen=True)
class FitKeywords:
    """The keywords of `fit`. A model that is a function serves a report, but cannot be stored."""

    method: str = "auto"
    uncertainty: str | None = None
    scale: bool | None = None
    through: tuple[float, float] | None = None
    ratio: float | None = None
    model: str | Callable[..., Any] | None = None
    start: Mapping[str, float | str] = field(default_factory=dict)
    fixed: Mapping[str, float | str] = field(default_factory=dict)
    bounds: Mapping[str, tuple[float | str | None, float | str | None]] = field(
        default_factory=dict
    )
    scatter: bool = False
    shared: tuple[str, ...] = ()

    def chosen(self) -> dict[str, Any]:
        """Those that are not at their defaults."""
        usual, names = FitKeywords(), (each.name for each in fields(self))
        return {n: getattr(self, n) for n in names if getattr(self, n) != getattr(usual, n)}

    def keywords(self) -> dict[str, Any]:
        """Those that apply: a ratio is remembered while a method that takes none is tried."""
        chosen = self.chosen()
        if self.method not in METHODS or not METHODS[self.method].takes_ratio:
            chosen.pop("ratio", None)
        return chosen


@dataclass(frozen=True, eq=False)
class Scene:
    """All that decides the fits. `active` is the position of the series that is being worked on."""

    series: tuple[Series, ...] = field(default_factory=lambda: (Series(),))
    active: int = 0
    settings: FitKeywords = field(default_factory=FitKeywords)

    @property
    def shown(self) -> Series:
        """The active series, of which the next properties speak."""
        return self.series[self.active]

    @property
    def table(self) -> Table:
        return self.shown.table

    @property
    def left_out(self) -> Mapping[int, str]:
        return self.shown.left_out

    @property
    def what_if(self) -> WhatIf:
        return self.shown.what_if

    @property
    def range(self) -> Range | None:
        return self.shown.range

    @property
    def bad_cells(self) -> tuple[BadCell, ...]:
        return self.shown.bad_cells

    @property
    def log(self) -> tuple[Message, ...]:
        return self.shown.log

    @property
    def has_what_ifs(self) -> bool:
        """Whether any series has some."""
        return any(each.what_if for each in self.series)

    def of_the_same_file(self) -> list[int]:
        """The positions of the series that were read with the active one. Copies do not count."""

        def reading(series: Series) -> object:
            source = series.table.source
            return source and (source.name, source.sha256, source.arguments)

        own = reading(self.shown)
        originals = ((i, each) for i, each in enumerate(self.series) if not each.copy_of)
        return [index for index, each in originals if own and reading(each) == own]

    def with_series(self, **changes: Any) -> Self:
        """The same with these fields of the active series changed, and its copies kept in step."""
        changed = replace(self.shown, **changes)

        def followed(index: int, other: Series) -> Series:
            if index == self.active:
                return changed
            if other.original != self.shown.original:
                return other
            return replace(changed, name=other.name, range=other.range, copy_of=other.copy_of)

        return replace(self, series=tuple(followed(i, s) for i, s in enumerate(self.series)))


@dataclass(frozen=True, eq=False)
class Pin:
    name: str
    scene: Scene


@dataclass(frozen=True)
class ReadOff:
    """The `axis` of a series' fit where the other is `at` this reading, or these repeated ones.

    Where a curve reaches that y more than once, the x is the one `near` this.
    """

    axis: Axis
    at: tuple[str, ...]
    u: str = ""
    series: str = ""
    near: float | None = None


@dataclass(frozen=True)
class Crossing:
    """The x or the y at which the fits of two series meet, `near` this x if they do so twice."""

    first: str
    second: str
    axis: Axis = "x"
    near: float | None = None


@dataclass(frozen=True)
class Derived:
    """A quantity as it was typed: a formula of parameters, earlier quantities and inputs.

    A value that is read off a fit, or a crossing, takes the formula's place.
    """

    name: str
    formula: str = ""
    inputs: Mapping[str, str] = field(default_factory=dict)
    correlations: tuple[tuple[str, str, float], ...] = ()
    unit: str = ""
    accepted: str = ""
    read_off: ReadOff | None = None
    crossing: Crossing | None = None


@dataclass(frozen=True)
class View:
    """How the plot is drawn. `overlays` names the methods whose lines are shown too."""

    band_level: float = 0.95
    overlays: tuple[str, ...] = ()
    show_pins: bool = True
    log_x: bool = False
    log_y: bool = False


@dataclass(frozen=True)
class ReportText:
    """What the author adds to a report. `omitted` names the sections that are not wanted.

    `length` and `appendix` are what the workspace exports.
    """

    title: str = ""
    author: str = ""
    discussion: str = ""
    omitted: tuple[str, ...] = ()
    language: str = "en"
    length: str = "short"
    appendix: bool = False


@dataclass(frozen=True)
class HandoutText:
    """What a teacher adds to handouts. `options` are further keywords of `handout`."""

    introduction: str = ""
    tasks: str = ""
    names: tuple[str, ...] = ()
    options: Mapping[str, Any] = field(default_factory=dict)


@dataclass(frozen=True)
class Beginning:
    """The call that made the session: the digest of the data `given`, and its `settings`.

    Resuming tells by them whether the call has changed. `asked` has the digests of the newer
    versions of single files, about which the user has decided already.
    """

    given: str = ""
    settings: FitKeywords = field(default_factory=FitKeywords)
    asked: tuple[str, ...] = ()


@dataclass(frozen=True, eq=False)
class State(Scene):
    """The whole session. `compared` names the parameters that may be the same in all series."""

    pins: tuple[Pin, ...] = ()
    derived: tuple[Derived, ...] = ()
    compared: tuple[str, ...] = ()
    view: View = field(default_factory=View)
    style: Style = field(default_factory=Style)
    report: ReportText = field(default_factory=ReportText)
    handout: HandoutText = field(default_factory=HandoutText)
    origin: Beginning = field(default_factory=Beginning)

    @property
    def is_untouched_example(self) -> bool:
        """Whether opening the example again would give all this back."""
        if not all(each.example and not each.is_marked for each in self.series):
            return False
        written = (self.report.title, self.report.author, self.report.discussion)
        if any((self.pins, self.derived, self.compared, *written)) or self.handout != HandoutText():
            return False
        example = EXAMPLES.get(self.shown.example)
        if example is None or self.settings != FitKeywords(model=example.model or None):
            return False
        return all(digest(each.table) == each.opened and not each.copy_of for each in self.series)
