"""What can be typed. Each option is named after the Python argument that it stands for."""

import re
from argparse import ArgumentParser, Namespace, RawDescriptionHelpFormatter
from collections.abc import Iterable, Sequence
from pathlib import Path
from typing import Any, NoReturn

from eivwidgets import __version__
from eivwidgets.errors import InputError

READING = (
    *("sheet", "x", "y", "ux", "uy", "rho", "fill_u"),
    *("separator", "decimal", "encoding", "header", "lines", "dates", "clock"),
)
FITTING = ("method", "uncertainty", "scale", "through", "ratio")
RECIPES = ("with_ux", "with_uy", "digit", "transform_x", "transform_y")
LAYOUT = ("title", "author", "templates", "logo")
HANDOUT = (
    *("roster", "format", "seed", "jobs"),
    *("slope_range", "intercept_range", "outlier", "offset"),
)

_GETTING_STARTED = """\
to get started:
  eivwidgets lab                         drag the points of an example, in JupyterLab
  eivwidgets lab data.csv                the same with your own file
  eivwidgets fit data.csv                the slope and the intercept, with uncertainties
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
        raise InputError(f'{message}. See "{self.prog} --help".')


def parse(argv: Sequence[str]) -> Namespace:
    """The arguments. Those of `lab` that are JupyterLab's own are in `for_jupyter`."""
    parser = _parser()
    arguments, unknown = parser.parse_known_args(argv or ["--help"])
    if unknown and (arguments.command != "lab" or not unknown[0].startswith("-")):
        raise InputError(
            f'"{unknown[0]}" is not known. See "eivwidgets {arguments.command} --help".'
        )
    arguments.for_jupyter = unknown
    return arguments


def given(arguments: Namespace, names: Iterable[str]) -> dict[str, Any]:
    """Those of the named options that were typed, as keywords."""
    values = {name: getattr(arguments, name, None) for name in names}
    return {name: value for name, value in values.items() if value is not None}


def _parser() -> ArgumentParser:
    parser = _Parser(
        prog="eivwidgets",
        description="Fit a straight line to points that are uncertain in both x and y.",
        epilog=_GETTING_STARTED,
    )
    parser.add_argument("--version", action="version", version=f"eivwidgets {__version__}")
    commands = parser.add_subparsers(dest="command", metavar="COMMAND", required=True)
    for name, summary, add_options in (
        ("lab", "open JupyterLab, with the explorer running", _lab),
        ("fit", "print the fitted line", _fit),
        ("report", "write the analysis as HTML, a notebook or PDF", _report),
        ("handout", "make a sheet and a key for each student", _handout),
    ):
        command = commands.add_parser(name, help=summary, description=summary)
        optional = "?" if name == "lab" else None
        command.add_argument(
            "file", metavar="FILE", type=Path, nargs=optional, help="data, or an .eiv session"
        )
        add_options(command)
        _reading(command)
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
    add("-o", "--output", metavar="OUT", type=Path, required=True, help=".html, .ipynb or .pdf")
    add("--discussion", metavar="MD", type=Path, help="a Markdown file of your own words")
    add("--sections", metavar="A,B", type=_words, help="only these, such as result,data,figure")
    _layout(parser)


def _handout(parser: ArgumentParser) -> None:
    add = parser.add_argument
    add("-o", "--output", metavar="DIR", type=Path, required=True, help="the folder to write into")
    add("--roster", metavar="CSV", type=Path, help="the students' ids (default: one sheet for all)")
    add("--format", choices=("html", "ipynb", "pdf"), help="default: html")
    add("--seed", metavar="N", type=int, help="default: one that follows from the data")
    add("--jobs", metavar="N", type=int, help="the cores to use (default: at most 4)")
    add("--slope-range", metavar=("LOW", "HIGH"), nargs=2, type=float, help="of the true lines")
    add("--intercept-range", metavar=("LOW", "HIGH"), nargs=2, type=float, help="the same")
    add("--outlier", metavar="K", type=float, help="plant one point K uncertainties from the line")
    add("--offset", metavar="SIZE", type=float, help="plant this error in every y")
    add("--tasks", metavar="MD", type=Path, help="a Markdown file of your own tasks")
    _layout(parser)


def _layout(parser: ArgumentParser) -> None:
    add = parser.add_argument
    add("--title", metavar="TEXT")
    add("--author", metavar="TEXT")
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
    add("--y", metavar="COLUMN", type=_selector, help="default: the second")
    add("--ux", metavar="COLUMN", type=_selector_or_none, help='the uncertainty of x, or "none"')
    add("--uy", metavar="COLUMN", type=_selector_or_none, help="the same for y")
    add("--rho", metavar="COLUMN", type=_selector_or_none, help="the correlation of the two errors")
    add("--fill-u", action="store_const", const=True, help="use the first row's u for all rows")
    add("--separator", metavar="SIGN", help='such as ";", "tab" or "space"')
    add("--decimal", metavar="SIGN", help='"." or ",", as the file has it')
    add("--encoding", metavar="NAME", help="such as cp1250")
    add("--header", metavar="LINE", type=_selector_or_none, help='counted from 1, or "none"')
    add("--lines", metavar=("FIRST", "LAST"), nargs=2, type=int, help="the lines of the data")
    add("--dates", metavar="ORDER", help="dmy, mdy or ymd, for dates such as 01/02/2024")
    add("--clock", metavar="UNITS", help="h:m or m:s, for times such as 1:30")


def _recipes(parser: ArgumentParser) -> None:
    add = parser.add_argument_group("uncertainties and axes that are not in the file").add_argument
    add("--with-ux", metavar="RULE", help='such as 0.3, "2 %%" or "resolution 0.1"')
    add("--with-uy", metavar="RULE", help='such as "0.5 %% + 0.02"')
    add("--digit", metavar="STEP", type=float, help='the last digit, for "0.5 %% + 2 digits"')
    add("--transform-x", metavar="FORMULA", help='a formula of the columns, such as "1/u"')
    add("--transform-y", metavar="FORMULA", help='such as "T^2"')


def _fitting(parser: ArgumentParser) -> None:
    add = parser.add_argument_group("the fit").add_argument
    add("--method", help="auto (the default), york, wls, ols, deming or orthogonal")
    add("--uncertainty", metavar="CONVENTION", help="propagation (default), adjusted or curvature")
    add("--scale", action="store_const", const=True, help="take the size of u from the scatter")
    add("--through", metavar=("X", "Y"), nargs=2, type=float, help="hold the line at this point")
    add("--ratio", type=float, help="u(y)/u(x), for --method deming")
