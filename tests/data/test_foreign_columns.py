"""Columns of other libraries lose nothing on the way in."""

import datetime

import astropy.units as au
import numpy as np
import pandas as pd
import pint
import polars as pl
import pytest
from astropy.table import Column, MaskedColumn
from uncertainties import correlated_values, ufloat, unumpy

import eivwidgets as eiv
from eivwidgets.messages import DoubtWarning

X, Y = np.array([1.0, 2, 3, 4]), np.array([2.1, 3.9, 6.2, 7.8])
Q = pint.get_application_registry().Quantity


@pytest.mark.parametrize(
    "carry",
    [
        Q,
        lambda values, unit: values * au.Unit(unit),
        lambda values, unit: Column(values, unit=unit),
        lambda values, unit: [Q(value, unit) for value in values],
    ],
)
def test_units_are_kept_and_an_uncertainty_is_converted(carry):
    data = eiv.Data(carry(X, "cm"), carry(Y, "V"), uy=carry(np.full(4, 50.0), "mV"))
    assert (data.x_unit, data.y_unit) == ("cm", "V")
    assert data.y == pytest.approx(Y)
    assert data.uy == pytest.approx([0.05] * 4)
    assert data.warnings == ()


def test_values_are_converted_to_the_unit_that_is_asked_for():
    data = eiv.Data(Q(X, "degC"), Y, ux=Q(0.5, "kelvin"), x_unit="K")
    assert data.x == pytest.approx(X + 273.15)
    assert data.ux == pytest.approx([0.5] * 4)


def test_a_rule_and_a_percentage_take_quantities_too():
    data = eiv.Data(X, Y, y_unit="V")
    assert data.with_uncertainty(y=50 * au.mV).uy == pytest.approx([0.05] * 4)
    assert data.with_uncertainty(y=Q([10, 20, 30, 40], "mV")).uy == pytest.approx(X / 100)
    assert eiv.Data(X, Y * au.V, uy=2 * au.percent).uy == pytest.approx(0.02 * Y)


def test_a_unit_of_the_uncertainty_alone_is_a_doubt():
    with pytest.warns(DoubtWarning, match='y_unit="mV"'):
        data = eiv.Data(X, Y, uy=Column([50.0] * 4, unit="mV"))
    assert [warning.code for warning in data.warnings] == ["unit_of_u"]


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        ({"y": Y * au.V, "uy": 1 * au.kg}, "does not convert"),
        ({"y": Y * au.V, "y_unit": "mV", "uy": 0.1}, "either unit"),
        ({"y": unumpy.uarray(Y, 0.1), "uy": 0.2}, "uncertainties of its own"),
    ],
)
def test_what_cannot_be_reconciled_is_refused(arguments, message):
    with pytest.raises(eiv.InputError, match=message):
        eiv.Data(X, **arguments)


@pytest.mark.parametrize(
    "y",
    [
        unumpy.uarray(Y + 1e-9, X / 7),
        pd.Series(unumpy.uarray(Y + 1e-9, X / 7)),
        [eiv.Estimate(value + 1e-9, u / 7) for value, u in zip(Y, X, strict=True)],
    ],
)
def test_uncertain_values_keep_all_their_digits(y):
    data = eiv.Data(X, y)
    assert data.y.tolist() == (Y + 1e-9).tolist()
    assert data.uy == pytest.approx(X / 7, rel=1e-14)


def test_an_error_in_both_coordinates_correlates_them():
    a, b = unumpy.uarray(X, 0.3), unumpy.uarray(Y, 0.4)
    assert eiv.Data(a, a + b).rho == pytest.approx([0.6] * 4)


def test_an_error_in_all_points_does_not_average_out(tmp_path):
    data = eiv.Data(X, unumpy.uarray(Y, 0.1) * ufloat(1, 0.05))
    expected = eiv.fit(eiv.Data(X, Y, uy=0.1).with_uncertainty(y="gain 5 %"))
    assert eiv.fit(data).u_slope == pytest.approx(expected.u_slope)
    eiv.Session(data).save(tmp_path / "a.eiv")
    assert eiv.Session.load(tmp_path / "a.eiv").fit.u_slope == pytest.approx(expected.u_slope)


def test_values_read_off_one_calibration_keep_its_errors():
    line = eiv.fit(X, Y, uy=0.2)
    read = [line.invert(y, 0.1) for y in Y]
    mean = eiv.propagate("(a + b + c + d)/4", dict(zip("abcd", read, strict=True)))
    assert eiv.fit(X - X.mean(), read).u_intercept == pytest.approx(mean.u)


def test_correlations_that_are_no_shared_errors_are_a_doubt():
    covariance = 0.01 * 0.7 ** np.abs(X[:, None] - X)
    with pytest.warns(DoubtWarning, match="cov_y"):
        data = eiv.Data(X, correlated_values(Y, covariance))
    assert data.uy == pytest.approx([0.1] * 4)


def test_a_masked_column_with_a_unit_keeps_both():
    data = eiv.Data(X, MaskedColumn(Y, name="U", unit="V", mask=[0, 1, 0, 0]))
    assert (data.x.tolist(), data.y_name, data.y_unit) == ([1, 3, 4], "U", "V")
    assert [warning.code for warning in data.warnings] == ["masked_points"]


def test_a_masked_reading_is_no_reading():
    readings = np.ma.masked_equal([[1, 3, 0], [2, 4, 6], [5, 7, 0], [1, 2, 3]], 0)
    assert eiv.Data(X, [2, 4, 6, 2]).with_uncertainty(y=readings).y.tolist() == [2, 4, 6, 2]


NOON = [datetime.datetime(2024, 3, 1, 12, minute, 0, 250_000) for minute in (0, 1, 3, 6)]


@pytest.mark.parametrize(
    "times",
    [NOON, np.array(NOON, dtype="M8[ns]"), pd.Series(NOON).dt.tz_localize("UTC"), pl.Series(NOON)],
)
def test_dates_become_the_time_since_the_first_and_say_so(times):
    data = eiv.Data(times, Y, ux=datetime.timedelta(seconds=30), x_unit="min")
    assert data.x == pytest.approx([0, 1, 3, 6], abs=1e-12)
    assert data.ux == pytest.approx([0.5] * 4)
    assert "2024-03-01 12:00" in data.warnings[0].message
