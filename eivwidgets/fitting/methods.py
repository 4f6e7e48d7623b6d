"""The methods. Each is the one sum S with particular weights, so they differ only here."""

import math
from collections.abc import Callable
from typing import NamedTuple, Protocol

import numpy as np

from eivwidgets.arrays import FloatArray
from eivwidgets.data import Data
from eivwidgets.messages import Message

# One uncertainty for all points, or one for each.
Sizes = FloatArray | float


class Method(NamedTuple):
    """What a method assumes and offers. Its words are in messages/english/fit_methods.toml.

    `sizes` turns the stated u(x) and u(y), each 0.0 if there is none, and the ratio that was given
    into the uncertainties that it assumes, or None if it lacks what it `needs`.
    """

    name: str
    sizes: Callable[[Sizes, Sizes, float | None], tuple[Sizes, Sizes] | None]
    x_uncertain: bool = False
    believes_stated: bool = False  # Otherwise the size of u comes from the scatter, with no χ².
    takes_ratio: bool = False
    depends_on_units: bool = False

    @property
    def uses_correlations(self) -> bool:
        """Whether it uses rho, and so all that data can state."""
        return self.x_uncertain and self.believes_stated

    @property
    def iterates(self) -> bool:
        """Whether its line has no closed form."""
        return self.x_uncertain and self.believes_stated

    @property
    def label(self) -> Message:
        return Message(f"fit_methods.label.{self.name}")

    @property
    def assumes(self) -> Message:
        return Message(f"fit_methods.assumes.{self.name}")

    @property
    def needs(self) -> Message:
        return Message(f"fit_methods.needs.{self.name}")


class Weights(NamedTuple):
    """The uncertainties that a method assumes of some data, with any excess scatter added.

    `ratio` is u(y)/u(x) for a method that takes one.
    """

    method: Method
    ratio: float | None
    ux: Sizes
    uy: Sizes
    rho: FloatArray | None
    cov_x: FloatArray | None = None
    cov_y: FloatArray | None = None


def _equal_in_y(ux: Sizes, uy: Sizes, ratio: float | None) -> tuple[Sizes, Sizes]:
    return 0.0, 1.0


def _stated_in_y(ux: Sizes, uy: Sizes, ratio: float | None) -> tuple[Sizes, Sizes] | None:
    return None if isinstance(uy, float) else (0.0, uy)


def _in_one_ratio(ux: Sizes, uy: Sizes, ratio: float | None) -> tuple[Sizes, Sizes] | None:
    if ratio is not None:
        return 1.0, ratio
    sizes = root_mean_square(ux), root_mean_square(uy)
    return sizes if any(sizes) else None


def _equal_in_both(ux: Sizes, uy: Sizes, ratio: float | None) -> tuple[Sizes, Sizes]:
    return 1.0, 1.0


def _as_stated(ux: Sizes, uy: Sizes, ratio: float | None) -> tuple[Sizes, Sizes] | None:
    return None if isinstance(ux, float) and isinstance(uy, float) else (ux, uy)


OLS = Method("ols", _equal_in_y)
WLS = Method("wls", _stated_in_y, believes_stated=True)
DEMING = Method("deming", _in_one_ratio, x_uncertain=True, takes_ratio=True)
ORTHOGONAL = Method("orthogonal", _equal_in_both, x_uncertain=True, depends_on_units=True)
YORK = Method("york", _as_stated, x_uncertain=True, believes_stated=True)

# From the one that uses least of what is stated to the one that uses all.
METHODS = {method.name: method for method in (OLS, WLS, DEMING, ORTHOGONAL, YORK)}

CONVENTIONS = {
    name: Message(f"fit_methods.convention.{name}")
    for name in ("propagation", "adjusted", "curvature")
}


class _HasMethod(Protocol):
    @property
    def method(self) -> str: ...


def method_of(fit: _HasMethod) -> Method:
    """The method that a fit used."""
    return METHODS[fit.method]


def automatic(data: Data) -> Method:
    """The simplest method that uses all that the data state."""
    return YORK if is_stated(data.ux) else WLS if is_stated(data.uy) else OLS


def is_stated(u: FloatArray | None) -> bool:
    """Whether a column of uncertainties holds any that is not zero."""
    return u is not None and len(u) > 0 and bool(u[0] or u.any())


def root_mean_square(values: Sizes | None) -> float:
    """Without overflow or underflow. A missing column counts as zero."""
    largest = 0.0 if values is None else float(np.abs(values).max())
    if values is None or largest == 0:
        return 0.0
    return largest * math.sqrt(np.mean(np.square(values / largest)))
