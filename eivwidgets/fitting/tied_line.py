"""`TiedLine`: a line whose parameters are shared, fixed or bounded."""

from eivwidgets.fitting.curve import CurveFit


class TiedLine(CurveFit):
    """It is fitted as a curve, and has a line's names for its numbers."""

    @property
    def slope(self) -> float:
        """The slope, in y's unit per x's."""
        return self.plain_parameters[0].value

    @property
    def intercept(self) -> float:
        """The height of the line at x = 0."""
        return self.plain_parameters[1].value

    @property
    def u_slope(self) -> float:
        """The standard uncertainty of the slope."""
        return self.plain_parameters[0].u

    @property
    def u_intercept(self) -> float:
        """The standard uncertainty of the intercept."""
        return self.plain_parameters[1].u

    @property
    def covariance(self) -> float:
        """The covariance of slope and intercept."""
        return float(self.covariance_matrix[0, 1])

    def slope_interval(self, level: float = 0.95) -> tuple[float, float]:
        """The `interval` of the slope.

        Parameters
        ----------
        level
            The probability that it holds the true slope.
        """
        return self.interval("slope", level)
