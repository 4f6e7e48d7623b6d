"""NumPy's kernels, and the public functions that stand in for them, behave alike."""

import numpy as np
import pytest

from eivwidgets.fitting.curve.small_matrices import kernel


@pytest.mark.parametrize("is_missing", [False, True])
@pytest.mark.parametrize(
    ("name", "public", "right", "expected"),
    [
        ("cholesky_lo", np.linalg.cholesky, [], [[2, 0], [1, 1]]),
        ("inv", np.linalg.inv, [], [[0.5, -0.5], [-0.5, 1]]),
        ("solve1", np.linalg.solve, [np.array([8.0, 6.0])], [1, 2]),
    ],
)
def test_the_answer_is_right_or_else_not_a_number(name, public, right, expected, is_missing):
    work = kernel("missing" if is_missing else name, public)
    assert work(np.array([[4.0, 2], [2, 2]]), *right) == pytest.approx(np.array(expected))
    with np.errstate(all="ignore"):
        assert np.isnan(work(np.ones((2, 2)), *right)).all()
