import datetime as dt
import subprocess
import sys

import astropy.units as au
import numpy as np
import pandas as pd
import pint
import polars as pl
import pytest
from astropy.table import MaskedColumn
from astropy.time import Time
from astropy.utils.masked import Masked
from uncertainties import ufloat

import eivwidgets as eiv
from eivwidgets.units import difference_factor
from eivwidgets.units.foreign import covariance_of, taken_apart
from eivwidgets.units.sizes import SIZES


@pytest.fixture(scope="module")
def registry():
    return pint.UnitRegistry()


def test_the_table_of_sizes_is_pints(registry):
    for name, size in SIZES.items():
        base = registry.Quantity(1.0, name).to_base_units()
        # The dalton moved in its tenth digit between the adjustments of 2018 and 2022.
        assert size.factor == pytest.approx(base.magnitude, rel=2e-9, abs=0), name
        assert dict(size.dimensions) == dict(base.dimensionality), name


@pytest.mark.parametrize(
    ("theirs", "ours"),
    [
        *(("kohm*m", "kΩ·m"), ("1/ms", "1/ms"), ("degC", "°C"), ("delta_degC", "Δ°C")),
        *(("J/kg/K", "J/(kg·K)"), ("rpm", "rpm"), ("percent", "%"), ("keV", "keV"), ("year", "yr")),
        *(("deg", "°"), ("mmHg", "mmHg"), ("mL", "mL"), ("", "")),
    ],
)
def test_a_pint_unit_keeps_its_meaning(registry, theirs, ours):
    assert taken_apart(registry.Quantity(2.0, theirs)).unit == ours


@pytest.mark.parametrize(
    "unit",
    [
        "mV",
        "um/s2",
        "Gs",
        "Tm",
        "kOhm",
        "Myr",
        "AA",
        "keV",
        "deg",
        "%",
        "cm-3",
        "km/h",
        "hPa",
        "mas",
    ],
)
def test_an_astropy_unit_keeps_its_size(unit):
    quantity = 2 * au.Unit(unit)
    found, si = taken_apart(quantity), taken_apart(quantity.decompose())
    assert found.values * difference_factor(found.unit, si.unit) / si.values == pytest.approx(1)


def test_a_list_is_converted_to_its_first_unit(registry):
    found = taken_apart([registry.Quantity(ufloat(1, 0.1), "V"), 500 * au.mV, None])
    assert (found.unit, list(found.values[:2]), list(found.u)) == ("V", [1, 0.5], [0.1, 0, 0])
    assert list(found.mask) == [False, False, True]
    with pytest.raises(eiv.InputError, match="Value 2 is in the unit s"):
        taken_apart([1 * au.m, 1 * au.s])


@pytest.mark.parametrize(
    "given",
    [
        np.ma.array([1, 0, 3], mask=[0, 1, 0]),
        MaskedColumn([1, 0, 3], mask=[0, 1, 0], unit="m"),
        Masked([1, 0, 3] * au.m, mask=[False, True, False]),
        [1, np.ma.masked, 3],
    ],
)
def test_a_mask_is_kept(given):
    found = taken_apart(given)
    assert list(found.values[~found.mask]) == [1, 3]


def test_times_are_seconds():
    days = [dt.datetime(1970, 1, 2), dt.datetime(1970, 1, 3)]
    zoned = pd.Series(days).dt.tz_localize("UTC").dt.tz_convert("Asia/Tokyo")
    for given in (days, np.array(days, "M8[D]"), pd.Series(days), pl.Series(days), zoned):
        found = taken_apart(given)
        assert (list(found.values), found.unit, found.is_time) == ([86400, 172800], "s", True)
    assert taken_apart(Time("2001-09-09T01:46:40")).values == pytest.approx(1e9, abs=1e-3)
    for given in (dt.timedelta(minutes=2), np.timedelta64(2, "m"), pd.Timedelta("2min")):
        assert taken_apart(given)[:5] == (120, None, "s", None, False)


def test_correlated_values_give_their_covariance():
    a, b = ufloat(1, 0.3), ufloat(1, 0.4)
    assert covariance_of([a, b]) is None
    np.testing.assert_allclose(covariance_of(pd.Series([a, a + b])), [[0.09, 0.09], [0.09, 0.25]])


@pytest.mark.parametrize("given", [1, 2.5, "3 m", [1, 2.0], np.arange(3), pd.Series([1.0]), None])
def test_plain_numbers_are_left_to_the_caller(given):
    assert taken_apart(given) is None


def test_an_everyday_formula_loads_none_of_the_libraries():
    script = """
import sys, eivwidgets as eiv
eiv.propagate("V/I", {"V": "2 ± 0.1 mV", "I": (3, 0.1, "uA")}).to("kohm").u_latex
print(*{"pint", "astropy", "uncertainties", "pandas", "polars", "sympy"} & set(sys.modules))
"""
    assert subprocess.check_output([sys.executable, "-c", script], text=True).strip() == ""
