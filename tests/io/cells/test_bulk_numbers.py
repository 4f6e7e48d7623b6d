"""Numbers that are read at once are those that are read one by one."""

import numpy as np
import pytest

from eivwidgets.io.cells.bulk_numbers import plain_numbers
from eivwidgets.io.cells.cell import Kind, content_of
from eivwidgets.io.cells.spans import spans_of

RNG = np.random.default_rng(3)


@pytest.mark.parametrize("form", ["{!r}", "{:.18e}", "{:.6E}", "{:+.3f}", "{:.15g}"])
def test_each_is_the_nearest_float(form):
    numbers = RNG.normal(size=20_000) * 10.0 ** RNG.integers(-12, 12, 20_000)
    texts = [form.format(number) for number in numbers.tolist()]
    found = plain_numbers(spans_of(texts), None)
    assert found.is_plain.mean() > 0.95
    assert (found.values == np.array(list(map(float, texts))))[found.is_plain].all()


def test_a_tie_between_two_floats_is_not_guessed():
    texts = [str(2**53 + odd) for odd in (1, 3, 5)] + ["1e23", "8.41e21", "9" * 20, "5e-324"]
    for text in texts:
        found = plain_numbers(spans_of([text]), None)
        assert not found.is_plain[0] or found.values[0] == float(text)


@pytest.mark.parametrize("decimal", [None, ".", ","])
def test_any_cell_that_is_taken_is_taken_as_alone(decimal):
    letters = np.array(list("00112359..,,-+eE x"))
    texts = ["".join(RNG.choice(letters, RNG.integers(9))) for _ in range(10_000)]
    texts += ["1.234", "-12,345", "0.123", "012.345", "1234.567", ".123", "1.234e3"]
    found = plain_numbers(spans_of(texts), decimal)
    assert found.is_plain.sum() > 1000
    for at in np.flatnonzero(found.is_plain):
        alone = content_of(texts[at], decimal)
        assert (Kind.NUMBER, found.values[at], found.marks[at]) == alone[:3], texts[at]
