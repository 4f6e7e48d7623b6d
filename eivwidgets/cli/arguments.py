"""What can be typed. Each option is named after the Python argument that it stands for."""

import re
from argparse import ArgumentParser, Namespace, RawDescriptionHelpFormatter
from collections.abc import Iterable, Sequence
from pathlib import Path
from typing import Any, NoReturn

from eivwidgets import __version__
from eivwidgets.cli.assignments import by_name
from eivwidgets.errors import refusal

READING = (
    *("sheet", "x", "y", "ux", "uy", "rho", "fill_u"),
    *("separator", "decimal", "encoding", "header", "lines", "dates", "clock"),
    *("missing", "repeats", "power", "confirm", "kx", "ky"),
)
SERIES = ("by", "sheets", "series")
FITTING = (
    *("model", "start", "fixed", "bounds", "shared"),
    *("method", "uncertainty", "scale", "scatter", "through", "ratio"),
)
RECIPES = ("with_ux", "with_uy", "digit", "merge_repeats", "transform_x", "transform_y")
LAYOUT = ("title", "author", "templates", "logo", "language")
REPORT = ("sections", "length", "appendix")
HANDOUT = (
    *("roster", "format", "seed", "jobs", "combined", "readings", "hold"),
    *("slope_range", "intercept_range", "outlier", "offset"),
)

_SWITCH: dict[str, Any] = {"action": "store_const", "const": True}
_GETTING_STARTED = """\
to get started:
  eivwidgets lab                         drag the points of an example, in JupyterLab
  eivwidgets lab data.csv                the same with your own file
  eivwidgets fit data.csv                the slope and the intercept, with uncertainties
  eivwidgets fit data.csv --model "A*exp(-t/tau)"
  eivwidgets report data.csv -o fit.html
  eivwidgets handout data.csv --roster class.csv -o handouts

A data file is CSV, other text or a spreadsheet, with headings such as
  L (cm), R (ohm), u(L), u(R)
"eivwidgets COMMAND --help" lists a command's options."""


class _Parser(ArgumentParser):
    def __init__(self, **options: Any) -> None:
        super().__init__(allow_abbrev=False, formatter_class=RawDescriptionHelpFormatter, **options)
        # Before Python 3.13, argparse takes -1e-3 for an option.
        self._negative_number_matcher = re.compile(r"-\.?\d")

    def error(self, message: str) -> NoReturn:
        raise refusal("command.bad_usage", fault=message, command=self.prog)


def parse(argv: Sequence[str]) -> Namespace:
    """The arguments. Those of `lab` that are JupyterLab's own are in `for_jupyter`."""
    parser = _parser()
    arguments, unknown = parser.parse_known_args(argv or ["--help"])
    if unknown and (arguments.command != "lab" or not unknown[0].startswith("-")):
        raise refusal("command.unknown_word", word=unknown[0], command=arguments.command)
    arguments.for_jupyter = unknown
    files = arguments.file if isinstance(arguments.file, list) else [arguments.file]
    arguments.file, arguments.files = files[0], files
    if arguments.y is not None and len(arguments.y) == 1:
        arguments.y = arguments.y[0]
    if arguments.missing is not None and len(arguments.missing) == 1:
        arguments.missing = arguments.missing[0]
    if arguments.sheets == []:
        arguments.sheets = True
    for name in ("start", "fixed", "bounds"):
        if (words := getattr(arguments, name)) is not None:
            setattr(arguments, name, by_name(name, words))
    if any("=" in word for word in getattr(arguments, "hold", None) or ()):
        arguments.hold = by_name("hold", arguments.hold)
    if arguments.shared is not None:
        arguments.shared = _words(" ".join(arguments.shared))
    return arguments


def given(arguments: Namespace, names: Iterable[str]) -> dict[str, Any]:
    """Those of the named options that were typed, as keywords."""
    values = {name: getattr(arguments, name, None) for name in names}
    return {name: value for name, value in values.items() if value is not None}


def _parser() -> ArgumentParser:
    parser = _Parser(
        prog="eivwidgets",
        description="Fit a line or a curve to points that are uncertain in both x and y.",
        epilog=_GETTING_STARTED,
    )
    parser.add_argument("--version", action="version", version=f"eivwidgets {__version__}")
    commands = parser.add_subparsers(dest="command", metavar="COMMAND", required=True)
    for name, summary, add_options in (
        ("lab", "open JupyterLab, with the data ready to drag", _lab),
        ("fit", "print the fit", _fit),
        ("report", "write the analysis as HTML, a notebook, PDF or Word", _report),
        ("handout", "make a sheet and a key for each student", _handout),
    ):
        command = commands.add_parser(name, help=summary, description=summary)
        count = "?" if name == "lab" else "+"
        command.add_argument(
            "file", metavar="FILE", type=Path, nargs=count, help="data, or an .eiv session"
        )
        add_options(command)
        _reading(command)
        _series(command)
        if name != "lab":
            _recipes(command)
        _fitting(command)
    return parser


def _lab(parser: ArgumentParser) -> None:
    parser.epilog = (
        "Without FILE, it opens an example. Any other --option=value goes to JupyterLab."
    )
    parser.add_argument("--no-browser", action="store_true", help="only print the address")
    parser.add_argument(
        "--port", type=int, help="the port to listen on (default: 8888, or the next)"
    )
    parser.add_argument("--ip", help="the address to listen on (default: localhost)")


def _fit(parser: ArgumentParser) -> None:
    parser.add_argument("--json", action="store_true", help="print unrounded numbers as JSON")


def _report(parser: ArgumentParser) -> None:
    add = parser.add_argument
    add(
        "-o",
        "--output",
        metavar="OUT",
        type=Path,
        required=True,
        help=".html, .ipynb, .pdf or .docx",
    )
    add("--length", choices=("short", "full"), help="default: full")
    add("--appendix", **_SWITCH, help="add the working to a short report")
    add("--discussion", metavar="MD", type=Path, help="a Markdown file of your own words")
    add("--sections", metavar="A,B", type=_words, help="only these, such as result,data,figure")
    _layout(parser)


def _handout(parser: ArgumentParser) -> None:
    add = parser.add_argument
    add("-o", "--output", metavar="DIR", type=Path, required=True, help="the folder to write into")
    add("--roster", metavar="CSV", type=Path, help="the students' ids (default: one sheet for all)")
    add("--format", choices=("html", "ipynb", "pdf", "docx"), help="default: html")
    add("--combined", **_SWITCH, help="also one PDF of all sheets, and one of all keys")
    add("--readings", **_SWITCH, help="give the measured columns, not the axes' formulas")
    add("--seed", metavar="N", type=int, help="default: one that follows from the data")
    add("--jobs", metavar="N", type=int, help="the cores to use (default: at most 4)")
    add("--slope-range", metavar=("LOW", "HIGH"), nargs=2, type=float, help="of the true lines")
    add("--intercept-range", metavar=("LOW", "HIGH"), nargs=2, type=float, help="the same")
    add("--outlier", metavar="K", type=float, help="plant one point K uncertainties from the line")
    add("--offset", metavar="SIZE", type=float, help="plant this error in every y")
    add(
        "--hold",
        metavar="NAME[=VALUE]",
        nargs="+",
        help="keep a derived quantity near its true value",
    )
    add("--introduction", metavar="MD", type=Path, help="a Markdown file that opens each sheet")
    add("--tasks", metavar="MD", type=Path, help="a Markdown file of your own tasks")
    _layout(parser)


def _layout(parser: ArgumentParser) -> None:
    add = parser.add_argument
    add("--title", metavar="TEXT")
    add("--author", metavar="TEXT")
    add("--language", metavar="CODE", help="en, de, es, fr, or a course's .po file")
    add("--decimal-comma", action="store_true", help="write 1,5 for 1.5")
    add("--templates", metavar="DIR", type=Path, help="a course's own templates")
    add("--logo", metavar="IMAGE", type=Path, help="PNG, JPEG or SVG, for the first page")


def _words(text: str) -> list[str]:
    return text.replace(",", " ").split()


def _selector(text: str) -> str | int:
    """An index, or a name. A name that is a number keeps a second pair of quotes: '"2024"'."""
    if re.fullmatch(r"-?[0-9]{1,9}", text):
        return int(text)
    return text[1:-1] if re.fullmatch(r'"[0-9]+"', text) else text


def _selector_or_none(text: str) -> str | int:
    return False if text == "none" else _selector(text)


def _reading(parser: ArgumentParser) -> None:
    add = parser.add_argument_group(
        "reading the file",
        "What is not given is found from the file. A COLUMN is a heading, with or without\n"
        "its unit, or an index from 0.",
    ).add_argument
    add("--sheet", type=_selector, help="a workbook's sheet: its name, or an index")
    add("--x", metavar="COLUMN", type=_selector, help="default: the first column of values")
    add(
        "--y",
        metavar="COLUMN",
        type=_selector,
        action="append",
        help="default: the second; several are series",
    )
    add("--ux", metavar="COLUMN", type=_selector_or_none, help='the uncertainty of x, or "none"')
    add("--uy", metavar="COLUMN", type=_selector_or_none, help="the same for y")
    add("--rho", metavar="COLUMN", type=_selector_or_none, help="the correlation of the two errors")
    add("--fill-u", **_SWITCH, help="use the first row's u for all rows")
    add("--separator", metavar="SIGN", help='such as ";", "tab" or "space"')
    add("--decimal", metavar="SIGN", help='"." or ",", as the file has it')
    add("--encoding", metavar="NAME", help="such as cp1250")
    add("--header", metavar="LINE", type=_selector_or_none, help='counted from 1, or "none"')
    add("--lines", metavar=("FIRST", "LAST"), nargs=2, type=int, help="the lines of the data")
    add("--dates", metavar="ORDER", help="dmy, mdy or ymd, for dates such as 01/02/2024")
    add("--clock", metavar="UNITS", help="h:m or m:s, for times such as 1:30")
    add(
        "--missing",
        metavar="VALUE",
        nargs="+",
        type=_number_or_none,
        help="what stands for no reading",
    )
    add(
        "--repeats",
        metavar="none",
        nargs="?",
        const=True,
        type=_selector_or_none,
        help="whether columns beside y repeat it",
    )
    add("--kx", metavar="K", type=float, help="divide u(x) by this, if it is a limit or expanded")
    add("--ky", metavar="K", type=float, help="the same for y")
    add("--power", metavar="HOW", help="multiply, divide or keep, for a heading's power of ten")
    add("--confirm", metavar="CODE", nargs="+", help="the doubts whose reading is right")


def _number_or_none(text: str) -> float | bool:
    return False if text == "none" else float(text)


def _open_end(text: str) -> float | None:
    return None if text.lower() == "none" else float(text)


def _series(parser: ArgumentParser) -> None:
    add = parser.add_argument_group(
        "several series, and a part of the points", "Each FILE is a series too."
    ).add_argument
    add("--by", metavar="COLUMN", type=_selector, help="a series for each label in this column")
    add(
        "--sheets", metavar="SHEET", nargs="*", type=_selector, help="one for each of these, or all"
    )
    add("--series", **_SWITCH, help="one for each of the runs that stand side by side")
    add(
        "--shared",
        metavar="NAME",
        nargs="+",
        action="extend",
        help="parameters that all have in common",
    )
    if not parser.prog.endswith(" lab"):
        add(
            "--range", metavar=("LOW", "HIGH"), nargs=2, type=_open_end, help='of x; "none" is open'
        )


def _recipes(parser: ArgumentParser) -> None:
    add = parser.add_argument_group("uncertainties and axes that are not in the file").add_argument
    add("--with-ux", metavar="RULE", help='such as 0.3, "2 %%" or "resolution 0.1"')
    add("--with-uy", metavar="RULE", help='such as "0.5 %% + 0.02"')
    add("--digit", metavar="STEP", type=float, help='the last digit, for "0.5 %% + 2 digits"')
    add("--merge-repeats", **_SWITCH, help="make one point of the rows with the same x")
    add("--transform-x", metavar="FORMULA", help='a formula of the columns, such as "1/u"')
    add("--transform-y", metavar="FORMULA", help='such as "T^2"')


def _fitting(parser: ArgumentParser) -> None:
    add = parser.add_argument_group("the fit").add_argument
    add(
        "--model",
        metavar="FORMULA",
        help='such as "A*exp(-t/tau) + c", or a name such as quadratic',
    )
    by_parameter: dict[str, Any] = {"nargs": "+", "action": "extend"}
    add("--start", metavar="NAME=VALUE", **by_parameter, help="none are needed")
    add("--fixed", metavar="NAME=VALUE", **by_parameter, help='such as c=0 "R=100 +- 1 ohm"')
    add("--bounds", metavar="NAME=LOW,HIGH", **by_parameter, help="such as tau=0,none")
    add("--method", help="auto (the default), york, wls, ols, deming or orthogonal")
    add("--uncertainty", metavar="CONVENTION", help="propagation (default), adjusted or curvature")
    add("--scale", **_SWITCH, help="take the size of u from the scatter")
    add("--scatter", **_SWITCH, help="fit the scatter that the uncertainties leave unexplained")
    add("--through", metavar=("X", "Y"), nargs=2, type=float, help="hold the line at this point")
    add("--ratio", type=float, help="u(y)/u(x), for --method deming")
