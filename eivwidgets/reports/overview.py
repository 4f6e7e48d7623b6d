"""What the templates say about all the series together, and the way to each of them."""

from collections.abc import Callable
from contextlib import suppress
from functools import cached_property
from typing import NamedTuple

import numpy as np
from markupsafe import Markup

from eivwidgets.arrays import FloatArray, IntArray
from eivwidgets.data import Data
from eivwidgets.errors import InputError
from eivwidgets.fitting import FitResult, Fits
from eivwidgets.fitting.diagnostics.health import is_advice
from eivwidgets.formatting import Style
from eivwidgets.messages import Doubt, Message
from eivwidgets.reports.departures import Departures
from eivwidgets.reports.facts import Facts
from eivwidgets.reports.notation import Notation
from eivwidgets.reports.quantities import DerivedFacts
from eivwidgets.reports.quotes import markdown_text
from eivwidgets.reports.subject import Subject
from eivwidgets.session import State
from eivwidgets.uncertainty import Estimate

# The working, the limits and the budgets are given for so many series.
MOST_IN_DETAIL = 6


class SeriesFacts(NamedTuple):
    """One series. Its fields are the names that a template has for it."""

    subject: Subject
    fit: FitResult | None
    data: Data
    state: State
    facts: Facts
    departures: Departures


class Caution(NamedTuple):
    """A warning, with the names of the series that it concerns unless it concerns all."""

    message: Message
    series: list[str]

    @property
    def kind(self) -> str:
        if isinstance(self.message, Doubt):
            return "doubt"
        return "advice" if is_advice(self.message) else "warning"


class Stacked(NamedTuple):
    """Where a series lacks a column that another has, its part is NaN."""

    names: list[str]
    rows: IntArray
    x: FloatArray | None
    y: FloatArray | None
    ux: FloatArray | None
    uy: FloatArray | None
    rho: FloatArray | None
    precision: tuple[FloatArray | None, FloatArray | None]


class Overview:
    def __init__(self, subject: Subject, style: Style, everything: bool = False) -> None:
        self._subject, self._style = subject, style
        self.notation = Notation(subject)
        self.series = [
            SeriesFacts(
                each,
                None if each.analysis.measured_failure else each.fit,
                each.data,
                each.state,
                Facts(each, style, everything),
                Departures(each),
            )
            for each in subject.series
        ]
        self.fitted = [each for each in self.series if each.fit is not None]
        self.in_detail = self.fitted[:MOST_IN_DETAIL]
        # A copy has the measurements of its original, which are told once.
        self.originals = [each for each in self.series if not each.state.shown.copy_of]

    def each(self, series: list[SeriesFacts], caller: Callable[..., str], level: int = 0) -> Markup:
        """A part of a template for each of these series, under its name.

        The name is a heading of that `level`, or else starts the text. A text that comes out the
        same for several is given once, and without a name if it holds for all.
        """
        names: dict[str, list[str]] = {}
        for one in series:
            text = str(caller(**one._asdict())).strip()
            names.setdefault(text, []).append(one.subject.name)
        is_about_all = len(series) > 1 or series is self.originals
        if not self._subject.is_several or (len(names) == 1 and is_about_all):
            return Markup("".join(f"{text}\n" for text in names if text))
        parts = ["\n\n"] if any(names) else []
        for text, own in names.items():
            title = markdown_text(", ".join(own))
            if text and (level or text.startswith(("- ", "#", "\ufffc"))):
                parts.append(f"{'#' * (level or 4)} {title}\n\n{text}\n\n")
            elif text:
                parts.append(f"**{title.strip()}:** {text}\n\n")
        return Markup("".join(parts))

    @property
    def fits(self) -> Fits:
        return self._subject.analysis.measured_fits

    @property
    def supposed(self) -> FitResult | Fits | None:
        """The result with the what-ifs, if there is one."""
        analysis = self._subject.analysis
        with suppress(InputError):
            return analysis.fits if self._subject.is_several else analysis.fit
        return None

    @property
    def points(self) -> int:
        return sum(len(each.data) for each in self.fitted)

    @property
    def methods(self) -> list[str]:
        """Each series gets the method that suits its own uncertainties."""
        return list(dict.fromkeys(each.facts.method.name for each in self.fitted))

    @cached_property
    def cautions(self) -> list[Caution]:
        """Those of the data and the fits, open doubts included."""
        found: dict[Message, list[str]] = {}
        for each in self.fitted:
            for message in dict.fromkeys((*each.data.warnings, *each.subject.fit.warnings)):
                found.setdefault(message, []).append(each.subject.name)
        whole = self.fits.warnings if self._subject.is_several else ()
        # A series that has no fit is told of with the result.
        found |= {message: [] for message in whole if message.code != "series_not_fitted"}
        return [
            Caution(message, names if len(names) < len(self.series) else [])
            for message, names in found.items()
        ]

    @cached_property
    def quantities(self) -> list[DerivedFacts]:
        """In the session's order. One that has a value for each series is there for each."""
        if not self._subject.state.derived:
            return []
        outcomes = [each.subject.analysis.measured_derived for each in self.fitted]
        return [
            DerivedFacts(outcome, each.subject, self.notation, self._style)
            for alike in zip(*outcomes, strict=True)
            for outcome, each in zip(alike, self.fitted, strict=True)
            if outcome.per_series or each is self.fitted[0]
        ]

    @cached_property
    def agreements(self) -> dict[str, Message]:
        """Whether each parameter that was asked about is the same in all; else a line's slope."""
        subject = self._subject
        if len(self.fitted) < 2:
            return {}
        own = [
            p.name for p in self.fitted[0].facts.free if p.name not in subject.fit.settings.shared
        ]
        usual = own[:1] if subject.is_line else own
        if len(self.originals) == 1:
            usual = []  # Branches of one series are there because they differ.
        found = {}
        for name in subject.state.compared or usual:
            with suppress(InputError):
                found[name] = subject.analysis.comparison(name).worded(self._style)
        return found

    @cached_property
    def crossing(self) -> tuple[Estimate, Estimate] | None:
        """That of two lines, if it lies among their points and was not asked for by name."""
        subject = self._subject
        is_named = any(derived.crossing for derived in subject.state.derived)
        if len(self.fitted) != 2 or is_named or not subject.is_line:
            return None
        if subject.fit.settings.shared or subject.through:
            return None
        xs = np.concatenate([each.data.x for each in self.fitted])
        with suppress(InputError):
            x, y = self.fits.crossing(*(each.subject.name for each in self.fitted))
            if xs.min() < x.value < xs.max() and x.u < 0.25 * np.ptp(xs):
                return x, y
        return None

    @cached_property
    def stacked(self) -> Stacked:
        """The points of all the series, one after another."""
        series = self.series

        def column(arrays: list[FloatArray | None]) -> FloatArray | None:
            if all(array is None for array in arrays):
                return None
            blanks = (np.full(len(each.data), np.nan) for each in series)
            pairs = zip(arrays, blanks, strict=True)
            return np.concatenate([blank if array is None else array for array, blank in pairs])

        x, y, ux, uy, rho = (
            column([getattr(each.data, name) for each in series])
            for name in ("x", "y", "ux", "uy", "rho")
        )
        close_x, close_y = (column([each.facts.precision[i] for each in series]) for i in (0, 1))
        names = [each.subject.name for each in series for _ in range(len(each.data))]
        rows = np.concatenate([each.subject.rows for each in series])
        return Stacked(names, rows, x, y, ux, uy, rho, (close_x, close_y))
