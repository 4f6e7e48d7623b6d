"""From a start to the nearest minimum of S, by damped Gauss–Newton steps."""

import math
from typing import NamedTuple

import numpy as np

from eivwidgets.arrays import BoolArray, FloatArray
from eivwidgets.fitting.curve.curvature import Curvature
from eivwidgets.fitting.curve.linearised import Linearised
from eivwidgets.fitting.curve.objective import Objective, Standpoint

MOST_STEPS = 400
# A descent of more steps than this began far from its end.
LONG = 12
# A descent ends when S promises to fall by no more than this share. Each point is then within
# some 2e-7 of its uncertainty of where the last step puts it.
ARRIVED = 3e-14
_EPSILON = 2.3e-16
# Newton's step needs the whole of H, whose cost grows with the cube of its size.
_MOST_FOR_NEWTON = 300


class Landing(NamedTuple):
    """Where a descent ended. `linearised` is None if the formula has no value there."""

    place: Standpoint
    vector: FloatArray
    linearised: Linearised | None = None
    has_converged: bool = False
    steps: int = 0


def descend(
    objective: Objective,
    vector: FloatArray,
    adjusted: list[FloatArray] | None = None,
    held: BoolArray | None = None,
    enough: float = 0.0,
    most: int = MOST_STEPS,
) -> Landing:
    """The minimum, with the `held` entries as they are. The caller silences NumPy's warnings.

    It stops early once S is within `enough` variances of it.
    """
    if objective.constraints.is_bounded:
        vector = np.clip(vector, objective.low, objective.high)
    place = objective.place(vector, adjusted)
    landing = _Descent(objective, held, enough).finished(place, most)
    # A far-off point may belong to either of two flanks, and each gives a minimum of its own.
    nearer = objective.nearer(place) if adjusted is None and math.isfinite(place.s) else None
    if nearer is None:
        return landing
    other = _Descent(objective, held, enough).finished(nearer, most)
    return min(landing, other, key=lambda each: (not each.has_converged, each.place.s))


class _Descent:
    def __init__(self, objective: Objective, held: BoolArray | None, enough: float) -> None:
        self.objective, self.held, self.enough = objective, held, enough
        self.is_bounded = objective.constraints.is_bounded
        self.damping, self.steps = 0.0, 0
        self.settled: Standpoint | None = None
        self.scale = np.zeros(objective.size)

    def inside(self, vector: FloatArray) -> FloatArray:
        if not self.is_bounded:
            return vector
        return np.clip(vector, self.objective.low, self.objective.high)

    def finished(self, place: Standpoint, most: int) -> Landing:
        """The minimum at which each point is measured to its nearest place on the curve."""
        landing = self._run(place, most)
        for _ in range(10):
            nearer = self.objective.nearer(landing.place) if landing.has_converged else None
            if nearer is None:
                break
            landing = self._run(nearer, max(most, self.steps + 15))
        return landing._replace(steps=self.steps) if self.steps else landing

    def _run(self, place: Standpoint, most: int) -> Landing:
        objective, before, idle = self.objective, math.inf, 0
        share = ARRIVED
        linearised = self._linearised(place)
        if linearised is None:
            return Landing(place, place.vector)
        while self.steps < most:
            place, held = linearised.place, self._pressed(linearised)
            step, gain, held = self._free_step(linearised, held)
            variance = place.s / max(objective.dof, 1)
            rounding = self._rounding(linearised)
            is_close = gain <= 1e-6 * variance + 100 * rounding
            idle += is_close and gain >= before and place is not self.settled
            if self.enough and gain + place.error <= self.enough * variance + rounding:
                return Landing(place, place.vector, linearised, True)
            has_arrived = gain <= share * place.s + rounding and objective.has_settled(place)
            if has_arrived or idle > 3:
                return Landing(place, self.inside(place.vector + step), linearised, True)
            is_slow = 0.05 * before < gain < variance and held is None
            if is_slow and objective.size <= _MOST_FOR_NEWTON:
                newton = Curvature(linearised).newton_step(linearised.descent)
                if newton is not None:
                    # Where steps are slow, each promises much less than is left.
                    step, self.damping, share = newton, 0.0, ARRIVED / 1000
            slack = 2 * place.error + 1e-14 * place.s + 4 * math.sqrt(rounding * place.s)
            better = self._downhill(linearised, step, gain, held, slack)
            if better is None:
                # At a corner S has a minimum, though its slope is not zero.
                has_corners = place.has_corners or objective.model.has_corners
                is_exact = place.s < 1e8 * rounding
                return Landing(place, place.vector, linearised, is_close or has_corners or is_exact)
            linearised, before = better, gain
        return Landing(linearised.place, linearised.place.vector, linearised)

    def _free_step(
        self, here: Linearised, held: BoolArray | None
    ) -> tuple[FloatArray, float, BoolArray | None]:
        """The undamped step, with anything held that it would push through its bound."""
        step, gain = here.step(None, held)
        while self.is_bounded:
            beyond = self._at_bounds(here.place.vector, step) & (step != 0)
            if not beyond.any():
                break
            held = beyond if held is None else held | beyond
            step, gain = here.step(None, held)
        return step, gain, held

    def _at_bounds(self, vector: FloatArray, toward: FloatArray) -> BoolArray:
        return np.where(toward < 0, vector <= self.objective.low, vector >= self.objective.high)

    def _rounding(self, linearised: Linearised) -> float:
        """How much of S may be rounding error, judged by the size of the curve's terms."""
        sizes = linearised.norms * linearised.place.vector
        return _EPSILON * _EPSILON * float(sizes.dot(sizes))

    def _pressed(self, linearised: Linearised) -> BoolArray | None:
        """What is held, and what is at a bound and would go beyond it."""
        if not self.is_bounded:
            return self.held
        pressed = self._at_bounds(linearised.place.vector, linearised.descent)
        if self.held is not None:
            return np.asarray(pressed | self.held)
        return pressed if pressed.any() else None

    def _linearised(self, place: Standpoint) -> Linearised | None:
        if not math.isfinite(place.s):
            return None
        linearised = Linearised(self.objective, place)
        if not linearised.is_finite:
            place = self.objective.place(place.vector, place.adjusted, carefully=True)
            linearised = Linearised(self.objective, place)
        return linearised if linearised.is_finite else None

    def _downhill(
        self, here: Linearised, step: FloatArray, whole: float, held: BoolArray | None, slack: float
    ) -> Linearised | None:
        """A lower place, with as little damping as reaches one."""
        # A parameter that has lost its effect keeps its old damping, or it would fly off.
        self.scale = np.maximum(self.scale, here.norms)
        gain, growth = whole, 4.0
        for _ in range(14):
            self.steps += 1
            if self.damping:
                step, gain = here.step(math.sqrt(self.damping) * self._damped(), held)
            if self.is_bounded:
                step = self._up_to_bounds(here.place.vector, step)
                gain = here.gain(step)
            trial = self._moved(here.place, step, gain, here.place.s)
            is_in_valley = self.damping or self.steps >= LONG
            if is_in_valley and here.place.s - trial.s < 0.5 * gain - slack:
                trial = self._back_in_the_valley(trial, gain, here.place.s)
            fall = here.place.s - trial.s
            # A damped step must earn its place, or the descent could creep on for ever.
            is_lower = fall > 0 if self.damping and gain < 0.5 * whole else fall >= -slack
            if is_lower and (there := self._linearised(trial)):
                if fall > 0.5 * gain - slack:
                    self.damping = 0.0 if gain > 0.9 * whole else self.damping / 10
                elif fall < 0.1 * gain:
                    self.damping = 3 * self.damping or 1e-4
                return there
            is_rough = here.place.error > 0.01 * gain or not self.objective.has_settled(here.place)
            if is_rough and here.place is not self.settled:
                # X lags, so S or its slope here is too rough to judge so short a step by.
                self.settled = self._moved(here.place, 0 * step, 1e-6 * gain, math.inf)
                return self._linearised(self.settled)
            if self.damping and gain < 1e-14 * here.place.s:
                break
            self.damping, growth = growth * self.damping or 1e-4, 2 * growth
        self.damping = 0.0
        return None

    def _up_to_bounds(self, vector: FloatArray, step: FloatArray) -> FloatArray:
        """The step, cut short at the first bound. Bending it there would spoil its direction."""
        room = self.inside(vector + step) - vector
        is_cut = (self.inside(vector + step) != vector + step) & (room != 0)
        return step * float(np.min(room[is_cut] / step[is_cut] * (1 + 1e-9), initial=1.0))

    def _damped(self) -> FloatArray:
        """In a long valley, linear parameters are left all but free to follow the others."""
        if self.steps < LONG:
            return self.scale
        return np.where(self.objective.linear, min(1.0, 1e-3 * self.damping), 1.0) * self.scale

    def _moved(
        self, place: Standpoint, step: FloatArray, gain: float, ceiling: float
    ) -> Standpoint:
        vector = self.inside(place.vector + step)
        if self.is_bounded:
            step = vector - place.vector
        return self.objective.place(
            vector, self.objective.after(place, step), 0.05 * abs(gain), ceiling
        )

    def _back_in_the_valley(self, trial: Standpoint, gain: float, ceiling: float) -> Standpoint:
        """A straight step leaves a curved valley. Solving for the linear parameters returns."""
        held = ~self.objective.linear if self.held is None else ~self.objective.linear | self.held
        linearised = None if held.all() else self._linearised(trial)
        if linearised is None:
            return trial
        mended = self._moved(trial, self._free_step(linearised, held)[0], gain, ceiling)
        return mended if mended.s < trial.s else trial
