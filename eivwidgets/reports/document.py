"""The one description of a report or a handout, which every format is written from.

All text in it is plain: no renderer may let any of it act as markup.
"""

import re
from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass
from typing import TYPE_CHECKING, Literal, TypeAlias

if TYPE_CHECKING:
    from matplotlib.figure import Figure

MAX_ROWS = 200

_UNPRINTABLE = re.compile(r"[\x00-\x08\x0b-\x1f\x7f-\x9f\ud800-\udfff\u2028\u2029\ufffe\uffff]")

# In a template's output the first stands, with an index, for blocks that Markdown cannot describe.
# The second encloses a number with its unit, which must not be broken over two lines.
MARK = "\ufffc"
NUMBER = "\ufff9"


@dataclass(frozen=True)
class Span:
    """`text` is LaTeX for "math", and the address for a "link"."""

    kind: Literal["text", "number", "math", "code", "em", "strong", "link", "break"]
    text: str = ""
    children: "Line" = ()


Line: TypeAlias = tuple[Span, ...]
# A text here may be a `numbers.Shown`, which remembers the number that it was rounded from.
Cell: TypeAlias = str | Line


@dataclass(frozen=True)
class SectionHeading:
    level: int
    line: Line


@dataclass(frozen=True)
class Paragraph:
    line: Line


@dataclass(frozen=True)
class Equation:
    latex: str


@dataclass(frozen=True)
class Verbatim:
    text: str


@dataclass(frozen=True)
class Quote:
    blocks: "Blocks"


@dataclass(frozen=True)
class Items:
    """A list, numbered from `start` if there is one."""

    items: tuple["Blocks", ...]
    start: int | None = None


@dataclass(frozen=True)
class TableColumn:
    heading: Line
    cells: Sequence[Cell]
    numeric: bool = False


@dataclass(frozen=True)
class TableBlock:
    """`name` is the one that `eiv.table` knows it by."""

    columns: tuple[TableColumn, ...]
    caption: Line = ()
    name: str = ""

    def rows(self) -> Iterator[tuple[Cell, ...]]:
        return zip(*(column.cells for column in self.columns), strict=True)


@dataclass(frozen=True)
class Picture:
    """A figure, drawn only if a format needs it. A notebook shows it as the output of `code`.

    `live` gives the JSON of a draggable plot, which takes its place in HTML on a screen.
    """

    draw: Callable[[], "Figure"]
    caption: Line = ()
    code: str = ""
    live: Callable[[], str] | None = None


@dataclass(frozen=True)
class Room:
    """Empty lines to write on. In a notebook it is a cell that holds `prompt`."""

    lines: int
    prompt: str = ""


@dataclass(frozen=True)
class PageBreak:
    pass


@dataclass(frozen=True)
class Code:
    """A cell that only the notebook has. `output` gives what it prints.

    Each is called only for a notebook, as the source may hold all of the data.
    """

    source: Callable[[], str]
    output: Callable[[], str] | None = None
    folded: bool = False


Block: TypeAlias = (
    SectionHeading
    | Paragraph
    | Equation
    | Verbatim
    | Quote
    | Items
    | TableBlock
    | Picture
    | Room
    | PageBreak
    | Code
)
Blocks: TypeAlias = tuple[Block, ...]


@dataclass(frozen=True)
class Logo:
    content: bytes
    format: Literal["png", "jpeg", "svg"]


@dataclass(frozen=True)
class Document:
    title: str
    blocks: Blocks
    author: str = ""
    date: str = ""
    logo: Logo | None = None
    # Whether what is loaded to write it will soon be needed again.
    is_one_of_many: bool = False


def plain_text(line: Cell) -> str:
    if isinstance(line, str):
        return line
    return "".join(
        " " if span.kind == "break" else plain_text(span.children) if span.children else span.text
        for span in line
    )


def printable(text: str) -> str:
    """The text without what no format can hold: control characters and half surrogate pairs."""
    return _UNPRINTABLE.sub(" ", text)
