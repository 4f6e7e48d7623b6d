"""Fit a line or a curve to points that are uncertain in both x and y.

The names in `__all__` are public. Each is imported on first use, so that a script which only fits
loads NumPy and little else.
"""

from importlib import import_module
from typing import TYPE_CHECKING, Any

from eivwidgets import notebook_display as _notebook_display

if TYPE_CHECKING:
    from eivwidgets.data import Data
    from eivwidgets.errors import InputError
    from eivwidgets.fitting.fit import fit
    from eivwidgets.fitting.line.line_fit import Fit
    from eivwidgets.io import read, read_series
    from eivwidgets.messages import DoubtWarning
    from eivwidgets.reports.handouts.handout import handout
    from eivwidgets.reports.parts import figure, table
    from eivwidgets.reports.report import report
    from eivwidgets.session import Session
    from eivwidgets.uncertainty import Estimate, propagate
    from eivwidgets.widgets.explore import explore

__version__ = "0.1.0"

__all__ = [
    "Data",
    "DoubtWarning",
    "Estimate",
    "Fit",
    "InputError",
    "Session",
    "explore",
    "figure",
    "fit",
    "handout",
    "propagate",
    "read",
    "read_series",
    "report",
    "table",
]

_HOMES = {
    "Data": "data",
    "DoubtWarning": "messages",
    "Estimate": "uncertainty",
    "Fit": "fitting",
    "InputError": "errors",
    "Session": "session",
    "explore": "widgets.explore",
    "figure": "reports.parts",
    "fit": "fitting",
    "handout": "reports.handouts.handout",
    "propagate": "uncertainty",
    "read": "io",
    "read_series": "io",
    "report": "reports.report",
    "table": "reports.parts",
}


def _bundle_of(result: Any) -> dict[str, Any]:
    from eivwidgets.reports.display import bundle_of

    return bundle_of(result)


_notebook_display.register(_bundle_of)

if not TYPE_CHECKING:

    def __getattr__(name: str) -> Any:
        if name not in _HOMES:
            raise AttributeError(f"module {__name__!r} has no attribute {name!r}")
        value = globals()[name] = getattr(import_module(f"{__name__}.{_HOMES[name]}"), name)
        return value


def __dir__() -> list[str]:
    return [*__all__, "__version__"]
