"""`CurveSolution`: a curve's minimum, as the rest of fitting/ sees it."""

import math
from collections.abc import Callable, Iterator, Mapping, Sequence
from dataclasses import dataclass

import numpy as np

from eivwidgets import probability
from eivwidgets.arrays import FloatArray, frozen
from eivwidgets.data import Data, SharedError
from eivwidgets.fitting.curve.curvature import Curvature
from eivwidgets.fitting.curve.curve_points import with_variances
from eivwidgets.fitting.curve.diagnoses import bound_notices, is_sound, rival_notices
from eivwidgets.fitting.curve.minimum import Lowest, searched
from eivwidgets.fitting.curve.model_doubts import doubts_of
from eivwidgets.fitting.curve.objective import Objective
from eivwidgets.fitting.curve.once import cached_property
from eivwidgets.fitting.curve.profile import profile_limit
from eivwidgets.fitting.curve.refits import Others, Refits
from eivwidgets.fitting.methods import Weights
from eivwidgets.fitting.settings import Settings
from eivwidgets.fitting.solution import Errors, PointTerms, SharedShift, Solution, Spread
from eivwidgets.messages import Message


@dataclass
class Whole:
    """What the solutions of the series of one fit have in common.

    `line` is the line's own solution, where the formula is a straight line.
    """

    objective: Objective
    minimum: Lowest
    datas: list[Data]
    weights: list[Weights]
    settings: Settings
    line: Solution | None
    # Solves other data, from these solutions if any are given.
    again: Callable[[list[Data], Settings, Sequence[Solution] | None], list["CurveSolution"]]

    @cached_property
    def members(self) -> list["CurveSolution"]:
        return [CurveSolution(self, series) for series in range(len(self.datas))]

    @property
    def convention(self) -> str:
        return self.settings.convention(self.weights[0].method)

    @cached_property
    def curvature(self) -> Curvature:
        """Flat at a bound, where the conditions of a smooth minimum do not hold."""
        landing = self.minimum.landing
        assert landing.linearised is not None
        return Curvature(landing.linearised, flat=self.objective.is_at_bound(landing.vector))

    @cached_property
    @np.errstate(all="ignore")
    def root(self) -> FloatArray:
        """That of the covariance in the basis T, without the noise."""
        return self.curvature.root(self.convention)

    @cached_property
    @np.errstate(all="ignore")
    def smooth(self) -> Curvature:
        """The curvature, with an H that has an inverse."""
        if self.curvature.inverse_root is not None:
            return self.curvature
        assert self.minimum.landing.linearised is not None
        return Curvature(self.minimum.landing.linearised, flat=True)

    @cached_property
    @np.errstate(all="ignore")
    def shifts(self) -> list[tuple[str, FloatArray, int | None]]:
        """For each error that is no point's own: its name, what it does to the vector in the basis
        T, and the parameter whose error it is, if any.
        """
        objective = self.objective
        pulls: dict[str, FloatArray] = {}
        for series, data in enumerate(self.datas):
            for error in data._shared:
                pull = pulls.setdefault(error.name, np.zeros(objective.size))
                pull[objective.columns[series]] += self.members[series].pull_of(error)
        found: list[tuple[str, FloatArray, int | None]] = [
            (name, self.smooth.inverse @ pull, None) for name, pull in pulls.items()
        ]
        for index in objective.constraints.u.nonzero()[0].tolist():
            pull = -objective.constraints.u[index] * self._mixed_curvature(index)
            found.append((objective.model.names[index], self.smooth.inverse @ pull, index))
        return found

    def _mixed_curvature(self, fixed: int) -> FloatArray:
        """The column that H would have for a fixed parameter."""
        objective, count = self.objective, len(self.objective.varied)
        bases = np.tile(np.eye(count + 1), (len(self.datas), 1, 1))
        bases[:, :count, :count] = self.smooth.bases
        responses = self.smooth.responses_for((*objective.varied.tolist(), fixed), bases)
        column = np.zeros(objective.size)
        tangents = self.smooth.place.tangents
        for block, own, response in zip(objective.blocks, tangents, responses, strict=True):
            plain = response.gradient[:count] @ (own.weight * response.gradient[count])
            column[objective.columns[block.series]] += plain + response.hessian[:count, count]
        return column


class CurveSolution(Solution):
    """That of one series."""

    def __init__(self, whole: Whole, series: int) -> None:
        objective, landing = whole.objective, whole.minimum.landing
        self.whole, self.series, self.model = whole, series, objective.model
        self.data, self.weights = whole.datas[series], whole.weights[series]
        self.settings, self.names, self.units = whole.settings, self.model.names, self.model.units
        self.values = frozen(objective.values_of(landing.vector, series))
        self.free, self.dof, self.s = objective.constraints.free, objective.dof, landing.place.s
        self.noise = math.sqrt(self.s / self.dof) if self.scaled else 1.0
        if len(whole.datas) > 1:
            tangents = (landing.place.tangents[block] for block in self._blocks)
            self.s = float(sum(each.pull @ each.residual for each in tangents))

    @property
    def _blocks(self) -> range:
        return self.whole.objective.blocks_of[self.series]

    def _joined(self, pieces: Mapping[int, FloatArray]) -> FloatArray:
        """An array for all points, from one for each block."""
        own = [pieces[block] for block in self._blocks]
        return np.concatenate(own, axis=-1)[..., : len(self.data)]

    def _for_all(self, in_basis: FloatArray) -> FloatArray:
        """From rows for the vector in the basis T to rows for all of this series' parameters."""
        objective = self.whole.objective
        if len(objective.series) > 1:
            in_basis = in_basis[objective.columns[self.series]]
        elif objective.is_plain:
            return np.asarray(self.whole.curvature.bases[0].dot(in_basis))
        rows = np.zeros((len(self.names), *in_basis.shape[1:]))
        rows[objective.varied] = self.whole.curvature.bases[self.series].dot(in_basis)
        return rows

    @cached_property
    def spread(self) -> Spread:  # type: ignore[override]
        whole, shared = self.whole, []
        constraints = whole.objective.constraints
        has_shifts = self.settings.fixed or any(data._shared for data in whole.datas)
        for name, shift, fixed in whole.shifts if has_shifts else ():
            shifts = self._for_all(shift)
            if fixed is not None:
                shifts[fixed] = constraints.u[fixed]
            given = None if fixed is None else constraints.given[fixed]
            shared.append(SharedShift(name, shifts, given))
        own = self._for_all(whole.root)
        return Spread(own if self.noise == 1 else self.noise * own, tuple(shared))

    @cached_property
    def terms(self) -> PointTerms:  # type: ignore[override]
        tangents = self.whole.minimum.landing.place.tangents
        pieces = {}
        for block in self._blocks:
            own = tangents[block]
            x, y = own.adjusted, own.value + np.zeros(len(own.adjusted))
            if own.move is not None:
                x, y = x + own.move, y + own.slope * own.move
            pieces[block] = np.array([own.residual * np.sqrt(own.weight), own.weight, x, y])
        return PointTerms._make(frozen(self._joined(pieces)))

    def at(self, x: FloatArray) -> FloatArray:
        return self.model.value(x, list(self.values))

    def slope_at(self, x: FloatArray) -> FloatArray:
        return self.model.derivatives(((0,),), x, list(self.values))[0]

    def gradient_at(self, x: FloatArray) -> FloatArray:
        wanted = tuple((i + 1,) for i in range(len(self.names)))
        return np.stack(self.model.derivatives(wanted, x, list(self.values)), axis=-1)

    @cached_property
    @np.errstate(all="ignore")
    def _responses(self) -> tuple[FloatArray, FloatArray]:
        smooth, pieces = self.whole.smooth, {}
        for block in self._blocks:
            points, own = smooth.objective.blocks[block].points, smooth.place.tangents[block]
            slope = self.slope_at(own.adjusted) if points.var_x is None else None
            pieces[block] = smooth.responses[block].by_readings(points, own, slope)
        by_x, by_y = self._joined(pieces)
        return by_x, by_y

    def sensitivities(self, index: int) -> tuple[FloatArray, FloatArray]:
        columns = self.whole.objective.columns[self.series]
        row = self._for_all(self.whole.smooth.inverse[:, columns])[index]
        return row @ self._responses[0], row @ self._responses[1]

    def pull_of(self, error: SharedError) -> FloatArray:
        """Σ (gx·δx + gy·δy) for an error that these readings share. A gain stretches bars too."""
        data, (ux, uy), terms = self.data, (self.weights.ux, self.weights.uy), self.terms
        pull, slope = terms.normalized * np.sqrt(terms.weight), self.slope_at(terms.adjusted_x)
        pull = 0 * pull if self.whole.smooth.flat else pull
        cov = 0.0 if self.weights.rho is None else self.weights.rho * ux * uy
        x, y = (terms.adjusted_x, terms.adjusted_y) if self.whole.smooth.flat else (data.x, data.y)
        both = (error.x_gain + error.y_gain) * cov
        dx = error.x_offset + error.x_gain * x + pull * (2 * error.x_gain * slope * ux * ux - both)
        dy = error.y_offset + error.y_gain * y + pull * (both * slope - 2 * error.y_gain * uy * uy)
        return np.asarray(self._responses[0] @ dx + self._responses[1] @ dy)

    @np.errstate(all="ignore")
    def limits(self, index: int, level: float) -> tuple[float, float]:
        whole, objective = self.whole, self.whole.objective
        if whole.line is not None and self._is_the_slope(index):
            return whole.line.limits(whole.line.main, level)
        place = objective.varied.tolist().index(index)
        entry, bases = objective.columns[self.series, place], whole.curvature.bases
        toward = np.zeros(objective.size)
        toward[objective.columns[self.series]] = bases[self.series, place]
        stride = np.empty(objective.size)
        stride[objective.columns] = (bases @ toward[objective.columns][:, :, None])[:, :, 0]
        reach = probability.coverage_factor(level, self.u_dof) * self.noise
        stride *= reach / math.sqrt(stride[entry])
        low, high = (
            profile_limit(objective, whole.minimum.landing, entry, side * stride, reach * reach)
            for side in (-1, 1)
        )
        return low, high

    def _is_the_slope(self, index: int) -> bool:
        wanted = ((0,), *((0, i + 1) for i in np.flatnonzero(self.free).tolist()))
        slope, *changes = self.model.derivatives(wanted, 0.0, list(self.values))
        return bool(slope == self.values[index] and np.count_nonzero(changes) == 1)

    def refit(self, data: Data, settings: Settings) -> "CurveSolution":
        datas = [data if i == self.series else own for i, own in enumerate(self.whole.datas)]
        return self.whole.again(datas, settings, self.whole.members)[self.series]

    @np.errstate(all="ignore")
    def refit_trials(self, errors: Errors) -> tuple[FloatArray, FloatArray]:
        whole, terms = self.whole, self.terms
        own = whole.objective.series[self.series]
        x, y = terms.adjusted_x[:, None] + errors.x, terms.adjusted_y[:, None] + errors.y
        x, y = np.broadcast_arrays(x, y)
        points = own.rows((slice(None), None))
        if errors.stated is not None and self.weights.method.believes_stated:
            ux, uy, rho = errors.stated
            is_plain = own.var_x is None
            wider = np.hypot(uy, self.settings.added)
            points = with_variances(x, y, 0.0 if is_plain else ux, wider, rho * uy / wider)
        if len(points.x) > len(x):
            x, y = (np.vstack([a, np.full(a.shape[1], b[-1])]) for a, b in ((x, own.x), (y, own.y)))
        points = points._replace(x=x, y=y)
        usable = np.ones(x.shape[1], dtype=bool)
        if errors.lost is not None:
            usable &= ~errors.lost.reshape(-1, x.shape[1]).any(axis=0)
        alone, basis = whole.objective.with_series([own]), whole.curvature.bases[self.series]
        others = self._others(errors.y, basis) if len(whole.datas) > 1 else None
        refits = Refits(alone, self.values, basis, whole.convention, self.noise or 1.0, others)
        found, count = refits.run(points, usable), len(basis)
        values, u = np.tile(self.values, (len(found), 1)), np.zeros((len(found), len(self.names)))
        values[:, alone.varied], u[:, alone.varied] = found[:, :count], found[:, count:-1]
        if self.scaled:
            u *= np.sqrt(found[:, -1:] / self.dof) if others is None else self.noise
        values[np.isnan(found[:, -1])] = np.nan
        return values, u

    def _others(self, errors: FloatArray, basis: FloatArray) -> Others:
        """The other series' errors enter to first order, drawn here."""
        place = self.whole.minimum.landing.place
        rows = basis.T @ np.concatenate([place.rows[block][:-1] for block in self._blocks], axis=1)
        gram = np.eye(len(basis)) - rows @ rows.T
        sizes, directions = np.linalg.eigh(gram)
        # Seeded by these errors, so that the simulation's seed decides these too.
        random = np.random.default_rng(np.ascontiguousarray(errors[:, 0]).view(np.uint32))
        normal = random.standard_normal((len(basis), errors.shape[1]))
        return Others(gram, self.noise * (directions * np.sqrt(np.maximum(sizes, 0))) @ normal)

    def notices(self) -> Iterator[Message]:
        whole = self.whole
        objective, minimum = whole.objective, whole.minimum
        yield from self.doubts()
        if minimum.has_left_start:
            yield Message("model.start_not_used")
        yield from bound_notices(objective, self.values)
        if len(outside := np.flatnonzero(~np.isfinite(self.residuals))):
            yield Message("model.beyond_the_curve", points=outside)
        with np.errstate(all="ignore"):
            rivals = minimum.rivals
            if rivals is None:
                found = searched(objective, np.full(len(self.names), np.nan))
                rivals = [
                    r for r in (found.landing, *(found.rivals or ())) if is_sound(objective, r)
                ]
            notices = list(rival_notices(objective, minimum.landing, rivals, not self.scaled))
        yield from notices

    def doubts(self) -> tuple[Message, ...]:
        return self._doubts

    @cached_property
    def _doubts(self) -> tuple[Message, ...]:
        if not self.model.choices or self.series:
            return ()
        whole = self.whole
        return doubts_of(
            self.model, whole.members, lambda settings: whole.again(whole.datas, settings, None)
        )
