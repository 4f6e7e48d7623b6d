"""Linear algebra for matrices of a few rows. Where there is no answer, it is NaN.

The checks in numpy.linalg take five times as long as its kernels, and so a seventh of a small fit.
The kernels are therefore called directly where NumPy has them. The caller silences its warnings.
"""

from collections.abc import Callable

import numpy as np

from eivwidgets.arrays import FloatArray


def kernel(name: str, public: Callable[..., FloatArray]) -> Callable[..., FloatArray]:
    """NumPy's kernel of this name, or else its public function made to behave alike."""

    def checked(*arrays: FloatArray) -> FloatArray:
        try:
            return public(*arrays)
        except np.linalg.LinAlgError:
            return np.full(arrays[-1].shape, np.nan)

    return getattr(getattr(np.linalg, "_umath_linalg", None), name, checked)


cholesky = kernel("cholesky_lo", np.linalg.cholesky)
inverted = kernel("inv", np.linalg.inv)
solved = kernel("solve1", np.linalg.solve)
