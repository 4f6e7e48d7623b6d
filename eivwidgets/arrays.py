"""The array types that every layer shares."""

import numpy as np
from numpy.typing import NDArray

FloatArray = NDArray[np.float64]
IntArray = NDArray[np.intp]
BoolArray = NDArray[np.bool_]


def frozen(array: FloatArray) -> FloatArray:
    """The same array, made read-only so that results can share it."""
    array.flags.writeable = False
    return array
