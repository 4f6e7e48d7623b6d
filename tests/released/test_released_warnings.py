"""Each released code is still given for its fault, with the same points. Others may join it."""

from pathlib import Path

import numpy as np
import pandas as pd
import pytest

import eivwidgets as eiv

X = np.arange(1.0, 11)
NOISE = np.array([0.6, -1.1, 0.2, 1.3, -0.7, -0.4, 1.0, -1.4, 0.8, -0.2])
Y = 1 + 2 * X + 0.1 * NOISE
AT_4 = np.arange(10) == 4
TIME = np.linspace(0, 2, 40)
ROWS = "10.5,1.27\n20.1,2.05\n30.4,2.96\n40.2,3.74\n50.3,4.63\n"
TABLE = "L,R\n" + ROWS
THIRD = ROWS.replace("\n", ",0.04\n")


def points_of(result, code):
    notices = [notice for notice in result.warnings if notice.code == code]
    assert isinstance(result.warnings, tuple)
    assert notices, [notice.code for notice in result.warnings]
    assert all(notice.message and isinstance(notice.points, tuple) for notice in notices)
    return [notice.points for notice in notices]


def cross():
    return eiv.fit([-2, 2, 0, 0.1], [0, 0.1, -2, 2], [1, 1, 3, 3], [3, 3, 1, 1])


def saved(name):
    return eiv.fit(eiv.Session.load(Path(__file__).parent / "sessions" / name).measured)


FITS = {
    "scatter_too_large": lambda: eiv.fit(X, Y, 0.005, 0.03),
    "scatter_too_small": lambda: eiv.fit(X, Y, 0.1, 0.5),
    "curved_residuals": lambda: eiv.fit(X, Y + 0.03 * X**2, 0.01, 0.1),
    "outlier": lambda: eiv.fit(X, Y + 1.5 * np.isin(X, (3, 7)), 0.01, 0.1),
    "fixed_point_missed": lambda: eiv.fit(X, Y, 0.01, 0.1, through=(0, 0)),
    "dominant_point": lambda: eiv.fit([*X, 50], [*Y, 101], 0.01, 0.1),
    "second_minimum": cross,
    "lopsided_interval": lambda: eiv.fit(X + 2 * NOISE, 2 * X, 2, 0.1),
    "unbounded_slope": lambda: eiv.fit(X, Y, 20, 0.1),
    "no_degrees_of_freedom": lambda: eiv.fit([1, 2], [2, 5], 0.1, 0.1),
    "rounded_values": lambda: eiv.fit(17 * 10**17 + 300 * np.arange(10), Y, None, 0.1),
    "no_scatter": lambda: eiv.fit(X, 2 * X),
    "line_along_errors": lambda: eiv.fit(X, 0 * X, 0.1, 0),
    "exact_point": lambda: eiv.fit(X, Y, None, 0.1 * ~AT_4),
    "ignored_uncertainty": lambda: eiv.fit(X, Y, 0.01, 0.1, method="wls"),
    "ignored_correlation": lambda: eiv.fit(X, Y, None, 0.1, rho=0.5),
    "orthogonal_units": lambda: eiv.fit(eiv.Data(X, Y, x_unit="s"), method="orthogonal"),
    "transform_bias": lambda: eiv.fit(
        eiv.Data(TIME, 60 * np.exp(-TIME)).with_uncertainty(y="sqrt(y)").transform(y="ln(y)")
    ),
    "unfinished_rows": lambda: saved("typed.eiv"),
    "bad_cells": lambda: saved("typed.eiv"),
}


@pytest.mark.parametrize("code", FITS)
def test_of_a_fit(code, as_released):
    as_released(points_of(FITS[code](), code))


DATA = {
    "masked_points": lambda: eiv.Data(np.ma.masked_equal(X, 3), Y),
    "different_indices": lambda: eiv.Data(pd.Series(X), pd.Series(Y, index=range(1, 11))),
    "not_counts": lambda: eiv.Data(X, Y).with_uncertainty(y="√N"),
    "amount_or_digits": lambda: eiv.Data(X, Y).with_uncertainty(y="0.5 % + 2"),
    "values_replaced": lambda: eiv.Data(X, Y).with_uncertainty(y=[[0.1, 0.2]] * 10),
    "converted_by_hand": lambda: eiv.read("wire.csv").transform(x="L / 100"),
    "angle_in_radians": lambda: eiv.Data(8 * X, Y).transform(x="sin(x)"),
}


@pytest.mark.parametrize("code", DATA)
def test_of_data_and_their_fit(code, as_released):
    data = DATA[code]()
    as_released([points_of(data, code), points_of(eiv.fit(data), code)])


FILES = {
    "blank_rows": TABLE.replace("2.96", ""),
    "text_rows": TABLE.replace("30.4", "changed the range\n30.4"),
    "summary_row": "L,R,u(R)\n" + THIRD + "30.3,2.93,\n",
    "possible_summary_row": TABLE + "30.3,2.93\n",
    "other_table": TABLE + "\n\nt,V\n1,7.5\n2,8.1\n3,9.4\n",
    "joined_tables": TABLE + "\n\n" + ROWS,
    "short_rows": "L,R,T\n" + ROWS.replace("\n", ",21.5\n", 4),
    "cut_off": TABLE[:-2],
    "empty_column": "L,V,R\n" + ROWS.replace(",", ",,"),
    "column_reading": "L,R,u(L),u(R),r\n" + ROWS.replace("\n", ",0.3,0.04,0.2\n"),
    "grouped_digits": "t\tN\n0.5\t1,234\n1.5\t2,456\n2.5\t3,611\n",
    "clock_times": "t,h\n10:00,2.1\n10:15,3.9\n10:30,6.2\n",
    "uncertainty_reading": "L,R,2σ\n" + THIRD,
    "unit_in_capitals": "TIME (S),VOLTAGE (MV)\n" + ROWS,
}


@pytest.mark.parametrize("code", FILES)
def test_of_a_file(code, put, as_released, members):
    data = eiv.read(put("data.csv", FILES[code]))
    as_released(members(data, "x y uy x_unit y_unit") | {"points": points_of(data, code)})


ESTIMATES = {
    "first_order_biased": lambda: eiv.propagate("exp(x)", {"x": (0, 0.6)}),
    "first_order_too_small": lambda: eiv.propagate("x^2", {"x": (0, 0.1)}),
    "first_order_too_large": lambda: eiv.propagate("sin(x)", {"x": (0, 1)}),
    "undefined_in_trials": lambda: eiv.propagate("sqrt(x)", {"x": (1, 0.35)}),
    "depends_on_unit": lambda: eiv.propagate("ln(V)", {"V": "100 ± 1 mV"}),
    "converted_by_hand": lambda: eiv.propagate("d / 1000", {"d": "0.40 ± 0.01 mm"}),
    "angle_in_radians": lambda: eiv.propagate("sin(theta)", {"theta": (30, 0.01)}),
    "shifted_as_temperature": lambda: eiv.propagate("T - T0", {"T": "300 K", "T0": "290 K"}).to(
        "°C"
    ),
    "student_is_wider": lambda: eiv.Estimate("1 ± 0.1, t, dof 4").simulate(2000),
    "no_standard_deviation": lambda: eiv.Estimate("1 ± 0.1, t, dof 2").simulate(2000),
}


@pytest.mark.parametrize("code", ESTIMATES)
def test_of_an_estimate(code):
    assert points_of(ESTIMATES[code](), code) == [()]
