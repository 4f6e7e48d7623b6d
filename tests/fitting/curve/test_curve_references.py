"""Curves whose answers are known: NIST's certified values, and solutions in 40 digits."""

import json
from pathlib import Path

import numpy as np
import pytest

import eivwidgets as eiv

FOLDER = Path(__file__).parents[2] / "reference"


def cases(name):
    return [pytest.param(c, id=c["name"]) for c in json.loads((FOLDER / name).read_text())]


def numbers(texts):
    return {name: float(text) for name, text in texts.items()}


@pytest.mark.parametrize("convention", ["propagation", "adjusted", "curvature"])
@pytest.mark.parametrize("is_started", [False, True])
@pytest.mark.parametrize("case", cases("curves.json"))
def test_errors_in_x_and_y_agree_with_forty_digits(case, is_started, convention):
    expected = numbers(case["parameters"])
    start = {name: 1.01 * value for name, value in expected.items()} if is_started else None
    fit = eiv.fit(**case["call"], start=start, uncertainty=convention)
    found = fit.plain_parameters
    assert {p.name: p.value for p in found} == pytest.approx(expected, rel=case["rtol"], abs=0)
    u = numbers(case["u"][convention])
    assert {p.name: p.u for p in found} == pytest.approx(u, rel=case["rtol"], abs=0)
    assert fit.chi2 == pytest.approx(float(case["chi2"]), rel=case["rtol"])


@pytest.mark.parametrize("start", [None, 0, 1])
@pytest.mark.parametrize("case", cases("nist_curves.json"))
def test_nist_certified_values_with_their_labels(case, start):
    fit = eiv.fit(**case["call"], start=None if start is None else case["starts"][start])
    found = fit.plain_parameters
    expected = numbers(case["parameters"])
    assert {p.name: p.value for p in found} == pytest.approx(expected, rel=1e-6, abs=0)
    # Lanczos1's residuals are 1e-13, of which doubles hold three digits.
    rel = 3e-3 if case["name"] == "Lanczos1" else 2e-6
    assert {p.name: p.u for p in found} == pytest.approx(numbers(case["u"]), rel=rel, abs=0)
    squares = np.sum(fit.residuals**2)
    assert squares == pytest.approx(case["residual_sum_of_squares"], rel=2 * rel, abs=0)
    assert fit.uncertainty == "adjusted"
