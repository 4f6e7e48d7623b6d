"""The sums of `Points` as a plain loop, which for a few points is quicker than NumPy's calls."""

import numpy as np

from eivwidgets.fitting.line.points import Points, Real, Sums

MOST_FEW = 20


class FewPoints(Points):
    """A few points with uncorrelated errors and a free intercept."""

    _rows: list[tuple[float, float, float, float]] | None = None

    def sums(self, slope: Real) -> Sums:
        if self._rows is None:
            columns = self.x.tolist(), self.y.tolist(), self.var_x.tolist(), self.var_y.tolist()
            self._rows = list(zip(*columns, strict=True))
        try:
            return _sums(self._rows, float(slope))
        except ZeroDivisionError:
            return super().sums(slope)


def _sums(rows: list[tuple[float, float, float, float]], m: float) -> Sums:
    m2 = m * m
    total = centre_x = centre_y = 0.0
    for x, y, var_x, var_y in rows:
        w = 1.0 / (var_y + m2 * var_x)
        total += w
        centre_x += w * x
        centre_y += w * y
    centre_x /= total
    centre_y /= total

    s = xx = xr = xq = qq = sum_q = rr = stiffness = 0.0
    for x, y, var_x, var_y in rows:
        w = 1.0 / (var_y + m2 * var_x)
        x -= centre_x
        r = y - centre_y - m * x
        k = w * var_x
        if k > stiffness:
            stiffness = k
        q = k * r  # q over the slope, which multiplies the sums instead
        wr = w * r
        wq = w * q
        s += wr * r
        xx += w * x * x
        xr += wr * x
        xq += wq * x
        qq += wq * q
        sum_q += wq
        rr += wq * r
    # The search divides by these, and counts on NumPy's infinities in the place of exceptions.
    slope, spread, stiffest = np.float64(m), np.float64(xx), np.float64(stiffness)
    about = (s, spread, xr, m * rr, m * xq, m2 * qq, m * sum_q, rr, stiffest)
    return Sums._make((slope, centre_x, centre_y, 1.0 / total, *about))
