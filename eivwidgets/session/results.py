"""The fits of a scene's series, of which some may have failed."""

from collections.abc import Mapping, Sequence
from functools import cached_property

from eivwidgets.data import Data
from eivwidgets.errors import InputError
from eivwidgets.fitting import fit
from eivwidgets.messages import Message, unannounced
from eivwidgets.session.points import CurrentPoints, MeasuredPoints
from eivwidgets.session.state import Scene
from eivwidgets.session.stopgaps import FitResult, Fits


class Results:
    """Each series' fit, or why it has none. A result that is `given` is not worked out again."""

    def __init__(
        self,
        scene: Scene,
        points: Sequence[MeasuredPoints | CurrentPoints],
        given: FitResult | Fits | None = None,
    ) -> None:
        self.names = tuple(series.name for series in scene.series)
        self.settings = scene.settings
        self._ranges = [series.range for series in scene.series]
        self._points, self._given = tuple(points), given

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
                return fit(dict(self._data), **self.settings.keywords())
        except InputError as error:
            return error.reason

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
        return [
            joint[name] if name in joint else self._empty_range(i) or joint.failures[name]
            for i, name in enumerate(self.names)
        ]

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
