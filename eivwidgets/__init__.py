"""Fit a straight line to points that are uncertain in both x and y.

The names in `__all__` are public. Each is imported on first use, so that a script which only fits
loads NumPy and little else.
"""

from importlib import import_module
from typing import TYPE_CHECKING, Any

if TYPE_CHECKING:
    from eivwidgets.data import Data
    from eivwidgets.errors import InputError
    from eivwidgets.files import read
    from eivwidgets.fitting import Fit, fit
    from eivwidgets.propagation import Estimate, propagate
    from eivwidgets.reports import figure, handout, report, table
    from eivwidgets.session import Session
    from eivwidgets.widgets import explore

__version__ = "0.1.0"

__all__ = [
    "Data",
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
    "report",
    "table",
]

_HOMES = {
    "Data": "data",
    "Estimate": "propagation",
    "Fit": "fitting",
    "InputError": "errors",
    "Session": "session",
    "explore": "widgets",
    "figure": "reports",
    "fit": "fitting",
    "handout": "reports",
    "propagate": "propagation",
    "read": "files",
    "report": "reports",
    "table": "reports",
}

if not TYPE_CHECKING:

    def __getattr__(name: str) -> Any:
        if name not in _HOMES:
            raise AttributeError(f"module {__name__!r} has no attribute {name!r}")
        value = globals()[name] = getattr(import_module(f"{__name__}.{_HOMES[name]}"), name)
        return value


def __dir__() -> list[str]:
    return [*__all__, "__version__"]
