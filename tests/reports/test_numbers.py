"""Columns of numbers, and numbers inside formulas."""

import numpy as np
import pytest

from eivwidgets.formatting import Style
from eivwidgets.reports.numbers import Numbers, as_factor

NUMBERS = Numbers(Style())


@pytest.mark.parametrize(
    ("values", "u", "expected"),
    [
        ([15, 30.1], 0.3, ["15.0", "30.1"]),
        ([100, 200], 30, ["100", "200"]),
        ([0.1 + 0.2, -1.25], None, ["0.30", "−1.25"]),
        ([1.23456, 2.5], 0.5, ["1.23456", "2.50000"]),
        ([1 / 3, 2 / 3], 0.01, ["0.3333", "0.6667"]),
        ([1700000000.25, 1700000001.5], 0.1, ["1700000000.25", "1700000001.50"]),
        ([1.6e-19, 3.25e-19], 1e-20, ["1.60 × 10⁻¹⁹", "3.25 × 10⁻¹⁹"]),
        ([np.nan, 0], None, ["", "0"]),
    ],
)
def test_typed_numbers_keep_their_digits_and_computed_ones_follow_their_u(values, u, expected):
    us = None if u is None else np.full(2, u)
    assert list(NUMBERS.measured(np.array(values, dtype=float), us)) == expected


def test_a_factor_is_bracketed_only_where_it_could_be_misread():
    comma = Numbers(Style(decimal=","))
    assert [as_factor(comma.exact(value)) for value in (0.5, -2.0, 1.5e-7)] == [
        "0{,}5",
        "(-2)",
        r"(1{,}5 \times 10^{-7})",
    ]


def test_a_sentence_takes_the_comma_except_in_what_it_quotes():
    sentence = Numbers(Style(decimal=",")).sentence('Row 1 of v1.2.csv holds "2.9O", not 2.95.')
    assert sentence == 'Row 1 of v1.2.csv holds "2.9O", not 2,95.'
