"""Published propagations. A result matches to one unit of the last digit written."""

import json
import math
from decimal import Decimal
from pathlib import Path

import pytest

import eivwidgets as eiv

PATH = Path(__file__).parents[1] / "reference" / "propagation.json"
CASES = {case["name"]: case for case in json.loads(PATH.read_text(encoding="utf-8"))}


def result_of(name):
    case = CASES[name]
    inputs = {name: eiv.Estimate(**given) for name, given in case["inputs"].items()}
    return eiv.propagate(case["formula"], inputs, case.get("correlations"))


def written(text, slack=0.0):
    return pytest.approx(float(text), rel=0, abs=10.0 ** Decimal(text).as_tuple().exponent + slack)


@pytest.mark.parametrize("name", CASES)
def test_first_order(name):
    result = result_of(name)
    for attribute, text in CASES[name]["expect"].items():
        assert getattr(result, attribute) == written(text)


@pytest.mark.parametrize("name", [name for name in CASES if "monte_carlo" in CASES[name]])
def test_monte_carlo(name):
    run = result_of(name).simulate(trials=1_000_000, seed=1)
    error = run.u / math.sqrt(run.trials)
    for attribute, text in CASES[name]["monte_carlo"].items():
        if attribute == "interval95":
            assert list(run.interval(0.95)) == [written(end, error) for end in text]
        else:
            assert getattr(run, attribute) == written(text, error)


@pytest.mark.parametrize("name", CASES)
def test_only_the_cases_that_first_order_fails_are_warned_of(name):
    codes = {notice.code for notice in result_of(name).warnings}
    assert codes == {
        "jcgm101-mass": {"first_order_too_small"},
        "jcgm101-stationary": {"first_order_too_small", "first_order_biased"},
    }.get(name, set())
