"""The fits of a scene's series, of which some may have failed."""

from collections.abc import Mapping, Sequence
from dataclasses import replace
from functools import cached_property

from eivwidgets.data import Data, in_units_of
from eivwidgets.errors import InputError
from eivwidgets.fitting import FitResult, Fits, fit
from eivwidgets.fitting.series.together import fit_series
from eivwidgets.fitting.settings import checked_settings
from eivwidgets.messages import Message, unannounced
from eivwidgets.session.series_points import CurrentPoints, MeasuredPoints
from eivwidgets.session.state import Scene


class Results:
    """Each series' fit, or why it has none.

    A result that is `given` is not worked out again, nor are unchanged series of `earlier` ones.
    """

    def __init__(
        self,
        scene: Scene,
        points: Sequence[MeasuredPoints | CurrentPoints],
        given: FitResult | Fits | None = None,
        earlier: "Results | None" = None,
    ) -> None:
        self.names = tuple(series.name for series in scene.series)
        self.settings = scene.settings
        self.tables = [series.table for series in scene.series]
        self._ranges = [series.range for series in scene.series]
        self._points, self._given = tuple(points), given
        self._latest: Fits | None = earlier._latest if earlier else None

    def serves(self, scene: Scene, points: Sequence[MeasuredPoints | CurrentPoints]) -> bool:
        names = tuple(series.name for series in scene.series)
        return (scene.settings, names, tuple(points)) == (self.settings, self.names, self._points)

    def fit(self, index: int) -> FitResult:
        found = self._each[index]
        if isinstance(found, Message):
            raise InputError(found)
        return found

    def failure(self, index: int) -> Message | None:
        found = self._each[index]
        return found if isinstance(found, Message) else None

    @property
    def fits(self) -> Fits:
        if isinstance(self._joint, Message):
            raise InputError(self._joint)
        return self._joint

    @cached_property
    def _data(self) -> Mapping[str, Data]:
        with unannounced():
            return {name: each.data for name, each in zip(self.names, self._points, strict=True)}

    @cached_property
    def _joint(self) -> Fits | Message:
        if isinstance(self._given, Fits):
            return self._given
        try:
            with unannounced():
                # A series in other units keeps its place, by which formulas may know it.
                blank = self._data[self.names[0]][:0]
                usable = {n: blank if n in self._unlike else d for n, d in self._data.items()}
                settings = checked_settings(**self.settings.keywords())
                fits = self._latest = fit_series(usable, settings, self._latest)
        except InputError as error:
            return error.reason
        empty = {name: self._empty_range(i) for i, name in enumerate(self.names)}
        own = {name: self._unlike.get(name) or empty[name] for name in fits.failures}
        return replace(fits, failures={n: own[n] or why for n, why in fits.failures.items()})

    @cached_property
    def _unlike(self) -> dict[str, Message]:
        """Why each series whose units do not convert to the first one's cannot be fitted."""
        found = {}
        for name, data in self._data.items():
            try:
                in_units_of(data, self._data[self.names[0]], name)
            except InputError as error:
                found[name] = error.reason
        return found

    @cached_property
    def _each(self) -> list[FitResult | Message]:
        if isinstance(self._given, FitResult):
            return [self._given]
        if len(self.names) == 1 and self._given is None:
            return [self._alone(0)]
        joint = self._joint
        if isinstance(joint, Message):
            # A series with a fault of its own says that, and any other what stopped them all.
            alone = map(self._alone, range(len(self.names)))
            return [each if isinstance(each, Message) else joint for each in alone]
        return [joint.failures.get(name) or joint[name] for name in self.names]

    def _alone(self, index: int) -> FitResult | Message:
        keywords = self.settings.keywords()
        keywords.pop("shared", None)
        try:
            with unannounced():
                result: FitResult = fit(self._data[self.names[index]], **keywords)
        except InputError as error:
            return self._empty_range(index) or error.reason
        return result

    def _empty_range(self, index: int) -> Message | None:
        if self._ranges[index] is None or len(self._points[index].rows):
            return None
        low, high = self._ranges[index] or (None, None)
        ends = ["−∞" if low is None else low, "∞" if high is None else high]
        return Message("session.empty_range", low=ends[0], high=ends[1])
