"""S and its derivatives for points whose errors are linked by covariance matrices.

`LinkedPoints` answers the same questions as `Points`, with V⁻¹ in the place of w.
"""

from dataclasses import dataclass
from functools import cached_property

import numpy as np
from numpy.typing import NDArray

from eivwidgets.arrays import FloatArray
from eivwidgets.fitting.line.points import Real, Sums

# Nearer than this to a pole of a singular matrix, V cannot be factorised accurately.
_LOWEST_POLE = 1e-6


def solve(matrix: FloatArray, values: FloatArray) -> FloatArray:
    """matrix⁻¹·values, or NaN where the matrix is not positive definite."""
    from scipy.linalg import lapack

    _, solution, failed = lapack.dposv(matrix, values)
    return np.full_like(values, np.nan) if failed else np.asarray(solution)


@dataclass
class LinkedPoints:
    """Points with covariance matrices for x and y, and a covariance c within each point."""

    x: FloatArray
    y: FloatArray
    cov_x: FloatArray
    cov_y: FloatArray
    c: FloatArray
    fixed: bool

    def __len__(self) -> int:
        return len(self.x)

    @property
    def var_x(self) -> FloatArray:
        return self.cov_x.diagonal()

    @property
    def var_y(self) -> FloatArray:
        return self.cov_y.diagonal()

    def swapped(self) -> "LinkedPoints":
        """With x and y exchanged, so that a slope m becomes 1/m."""
        return LinkedPoints(self.y, self.x, self.cov_y, self.cov_x, self.c, self.fixed)

    def _variance(self, run: float, rise: float) -> FloatArray:
        variance = run * run * self.cov_y + rise * rise * self.cov_x
        variance.flat[:: len(self) + 1] -= 2 * run * rise * self.c
        return variance

    def effective_variance(self, slope: float) -> FloatArray:
        """The diagonal of V."""
        return self.var_y + slope * (slope * self.var_x - 2 * self.c)

    def weigh(self, slope: float, values: FloatArray) -> FloatArray:
        """V⁻¹·values."""
        return solve(self._variance(1.0, slope), values)

    def own_weights(self, slope: float) -> FloatArray:
        """The diagonal of V⁻¹."""
        return self.weigh(slope, np.eye(len(self))).diagonal()

    def shift(self, slope: float, pull: FloatArray) -> FloatArray:
        """G·λ, from the pull λ = V⁻¹·r."""
        return slope * (self.cov_x @ pull) - self.c * pull

    def sums(self, slope: Real) -> Sums:
        """All that the search and the covariance need to know at this slope."""
        w = self.weigh(slope, np.ones(len(self)))
        var_centre = 0.0 if self.fixed else 1 / w.sum()
        centre_x, centre_y = w @ self.x * var_centre, w @ self.y * var_centre
        x = self.x - centre_x
        r = self.y - centre_y - slope * x
        wx, pull = self.weigh(slope, np.array([x, r]).T).T
        q = self.shift(slope, pull)
        return Sums(
            slope=slope,
            centre_x=centre_x,
            centre_y=centre_y,
            var_centre=var_centre,
            s=max(pull @ r, np.float64(0)),
            xx=wx @ x,
            xr=wx @ r,
            qr=pull @ q,
            xq=wx @ q,
            qq=q @ self.weigh(slope, q),
            q=w @ q,
            rr=pull @ self.cov_x @ pull,
            stiffness=self._stiffness(slope),
        )

    def _stiffness(self, slope: float) -> Real:
        """A bound on the largest eigenvalue of V⁻¹·Cx."""
        if not self.c.any():
            share = self.modes[1].max()
            return share / (1 - share + slope * slope * share)
        ratio = self.weigh(slope, self.cov_x)
        square = ratio @ ratio
        return np.sum(square * square.T) ** 0.25

    @cached_property
    def modes(self) -> tuple[FloatArray, FloatArray]:
        """T and d, for which T·Cx·Tᵀ = diag(d) and T·Cy·Tᵀ = diag(1 − d)."""
        from scipy.linalg import eigh

        share, vectors = eigh(self.cov_x, self.cov_x + self.cov_y)
        return vectors.T, np.clip(share, 0.0, 1.0)

    def poles(self) -> NDArray[np.complex128]:
        """The complex slopes at which V is singular."""
        if not self.c.any():
            share = np.clip(self.modes[1], _LOWEST_POLE**2, 1 - _LOWEST_POLE**2)
            return np.asarray(1j * np.sqrt((1 - share) / share))
        # V(m + δ) = V + 2δ·G + δ²·Cx is singular where 1/δ is an eigenvalue of this companion.
        m, n = np.euler_gamma, len(self)
        top = -self.weigh(m, np.hstack([2 * (m * self.cov_x - np.diag(self.c)), self.cov_x]))
        inverse = np.linalg.eigvals(np.vstack([np.nan_to_num(top), np.eye(n, 2 * n)]))
        poles = m + 1 / np.where(np.abs(inverse) > _LOWEST_POLE, inverse, 1j * _LOWEST_POLE)
        return np.asarray(poles.real + 1j * np.maximum(np.abs(poles.imag), _LOWEST_POLE))

    def _across(self, run: float, rise: float) -> tuple[FloatArray, FloatArray, FloatArray]:
        """Distances across the best line in this direction, their pull, and the centre's shares."""
        across = self.y * run - self.x * rise
        w, pull = solve(self._variance(run, rise), np.array([np.ones(len(self)), across]).T).T
        share = 0 * w if self.fixed else w / w.sum()
        level = share @ across
        return across - level, pull - level * w, share

    def profile(self, directions: FloatArray) -> FloatArray:
        """S for the best line in each direction (run, rise), the vertical included."""
        s = np.array([np.dot(*self._across(*d)[:2]) for d in directions])
        return np.where(np.isnan(s), np.inf, s)

    def score(self, angle: FloatArray) -> tuple[Real, Real, Real]:
        """K, S and the reach L in radians, for lines at these angles to the x axis."""
        k, s, reach = np.array([self._score(np.cos(a), np.sin(a)) for a in angle]).T
        return k, s, reach

    def _score(self, run: float, rise: float) -> tuple[Real, Real, Real]:
        across, pull, share = self._across(run, rise)
        moved = run * rise * ((self.cov_y - self.cov_x) @ pull) + (run**2 - rise**2) * self.c * pull
        along = self.x * run + self.y * rise - moved
        along -= share @ along
        k = (pull @ along) ** 2 / (along @ solve(self._variance(run, rise), along))
        poles = self._poles
        reach = np.abs((poles * run - rise) / (run + poles * rise)).min()
        return k, pull @ across, reach

    @cached_property
    def _poles(self) -> NDArray[np.complex128]:
        return self.poles()
