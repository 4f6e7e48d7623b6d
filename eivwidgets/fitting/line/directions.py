"""The directions in which S is sampled before its valleys are polished.

Each weight is infinite at one complex slope, its pole. S is smooth on the scale of the distance to
the nearest pole, so the grid keeps its spacing under a quarter of that distance.
"""

import math
from functools import lru_cache
from typing import TypeAlias

import numpy as np
from numpy.typing import NDArray

from eivwidgets.arrays import FloatArray, frozen

_COARSEST = 0.25
_AROUND = np.arange(-8.0, 9.0)
_DEEPEST = 100

# Rows of (run, rise), in order around the half circle: slopes from −1 to 1, then the steep ones.
Grid: TypeAlias = FloatArray


def upright_grid(least_ratio: float, greatest_ratio: float) -> Grid:
    """The grid for uncorrelated errors, from the extremes of u(y)/u(x)."""
    return _upright_grid(_halvings(least_ratio), _halvings(1 / greatest_ratio))


def tilted_grid(poles: NDArray[np.complex128], most: int) -> Grid:
    """The grid for any poles. Each half stops being refined once it has `most` directions."""
    return _joined(_nodes(poles, most), _nodes(1 / poles, most))


def _halvings(height: float) -> int:
    return math.ceil(-math.log2(min(1.0, max(height, 2.0**-_DEEPEST))))


@lru_cache(maxsize=256)
def _upright_grid(flat: int, steep: int) -> Grid:
    flat_nodes, steep_nodes = (_nodes(np.array([1j * 2.0**-k]), 10**6) for k in (flat, steep))
    return _joined(flat_nodes, steep_nodes)


def _nodes(poles: NDArray[np.complex128], most: int) -> FloatArray:
    """Slopes from −1 to 1. They are binary fractions, so that those of two poles coincide."""
    poles = poles[np.abs(poles.real) < 2]
    place, height = poles.real, np.abs(poles.imag)
    spacing = _COARSEST
    levels = [_AROUND * spacing]
    count = 0
    for _ in range(_DEEPEST):
        unresolved = height < 4 * spacing
        place, height = place[unresolved], height[unresolved]
        if not len(place) or count > most:
            break
        spacing /= 2
        nearest = 2 * np.unique(np.rint(place / (2 * spacing)))
        levels.append((nearest[:, None] + _AROUND).ravel() * spacing)
        count += len(nearest) * len(_AROUND) // 2
    nodes = np.unique(np.concatenate(levels))
    return np.asarray(nodes[np.abs(nodes) <= 1])


def _joined(flat: FloatArray, steep: FloatArray) -> Grid:
    steep = steep[-2:0:-1]
    run = np.concatenate([np.ones_like(flat), steep])
    rise = np.concatenate([flat, np.ones_like(steep)])
    return frozen(np.column_stack([run, rise]))
