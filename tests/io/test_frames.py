"""Frames and tables of other libraries, with nothing rounded and nothing dropped."""

import subprocess
import sys
from datetime import date, datetime, timedelta

import astropy.units as u
import numpy as np
import pandas as pd
import pint
import polars as pl
import pytest
from astropy.table import MaskedColumn, QTable, Table
from astropy.time import Time
from uncertainties import ufloat

import eivwidgets as eiv
from eivwidgets.io import is_frame, read_frame
from support.tables import UX, UY, X, Y, assert_points, codes

COLUMNS = {"L (cm)": X, "R": Y, "u(L)": UX, "u(R)": UY}


@pytest.mark.parametrize("make", [pd.DataFrame, pl.DataFrame, pl.LazyFrame, Table, QTable])
def test_a_frame_of_each_library(make):
    assert is_frame(make(COLUMNS)) and not is_frame(X) and not is_frame(pd.Series(X))
    assert_points(read_frame(make(COLUMNS)))


@pytest.mark.parametrize("make", [Table, QTable, dict])
def test_units_are_kept_and_those_of_uncertainties_converted(make):
    data = read_frame(make({"T": X * u.deg_C, "V": Y * u.V, "u(V)": np.multiply(UY, 1000) * u.mV}))
    assert_points(data, "x y uy")
    assert (data.x_name, data.x_unit, data.y_unit) == ("T", "°C", "V")


@pytest.mark.parametrize(
    "frame",
    [
        Table({"L": X, "R": MaskedColumn(Y, mask=[0, 0, 1, 0, 0], unit="V")}),
        QTable({"L": X, "R": MaskedColumn(Y, mask=[0, 0, 1, 0, 0], unit="V")}),
        {"L": np.ma.array([1, 2, 3, 4, 5], mask=[0, 0, 1, 0, 0]), "R": Y},
        pl.DataFrame({"L": [1, 2, None, 4, 5], "R": Y}),
        pd.DataFrame({"L": X, "R": [ufloat(y, 1) if y != Y[2] else None for y in Y]}),
    ],
)
def test_a_masked_reading_is_left_out(frame):
    data = read_frame(frame)
    assert (data.y.tolist(), codes(data)) == (Y[:2] + Y[3:], ["blank_rows"])


@pytest.mark.parametrize("make", [ufloat, eiv.Estimate])
def test_uncertain_values_keep_all_their_digits(make):
    values, sizes = np.divide(Y, 3), np.divide(UY, 7)
    data = read_frame(pd.DataFrame({"L": X, "R": list(map(make, values, sizes))}))
    assert (data.y.tolist(), data.uy.tolist()) == (values.tolist(), sizes.tolist())


def test_their_correlations_are_kept():
    a, b = ([ufloat(value, 0.1) for value in own] for own in (X, Y))
    data = read_frame(pd.DataFrame({"n": "A", "a": a, "sum": np.add(a, b)}))
    np.testing.assert_allclose(data.rho, np.sqrt(0.5))
    gain = ufloat(1, 0.1)
    plain, scaled = (eiv.fit(read_frame({"L": X, "R": [k * y for y in b]})) for k in (1, gain))
    assert scaled.u_slope == pytest.approx(np.hypot(plain.u_slope, 0.1 * plain.slope))


def test_cells_that_are_quantities_come_to_one_unit():
    quantity = pint.get_application_registry().Quantity
    lengths = [quantity(1, "m"), quantity(150, "cm"), quantity(2, "m")]
    volts = [eiv.Estimate(value, 0.1, unit="V") for value in Y[:3]]
    data = read_frame(pd.DataFrame({"L": pd.Series(lengths, dtype=object), "U": volts}))
    assert (data.x.tolist(), data.x_unit, data.y_unit) == ([1, 1.5, 2], "m", "V")


START = datetime(2024, 3, 1, 10)
HOURS = [timedelta(hours=h) for h in (2, 4, 8, 30)]
TICKS = np.datetime64("2024-03-01T10:00:00", "ns") + np.array([0, 1, 5, 10**9 + 1])


@pytest.mark.parametrize(
    ("frame", "times", "expected"),
    [
        *(
            (make, HOURS, [7200, 14400, 28800, 108000])
            for make in (dict, pd.DataFrame, pl.DataFrame)
        ),
        *((make, TICKS, [0, 1e-9, 5e-9, 1 + 1e-9]) for make in (dict, pd.DataFrame, pl.DataFrame)),
        (pl.DataFrame, [START + step for step in HOURS], [0, 7200, 21600, 100800]),
        (Table, Time([START + step for step in HOURS]), [0, 7200, 21600, 100800]),
        (dict, [date(2024, 2, day) for day in (1, 2, 4, 8)], [0, 1, 3, 7]),
        (dict, [-step for step in HOURS], [-7200, -14400, -28800, -108000]),
    ],
)
def test_times_and_durations(frame, times, expected):
    np.testing.assert_allclose(read_frame(frame({"t": times, "y": Y[:4]})).x, expected, rtol=1e-14)


def test_reading_text_and_plain_columns_loads_numpy_alone():
    script = """
import sys, threading
before = set(sys.modules)
from eivwidgets.io import read_bytes, read_frame
read_bytes(("Zeit;Länge (cm)\\n" + "10:00:00;1,5\\n" * 500).encode("cp1252"), "t")
read_frame({"x": [1, 2], "y": [3.5, 4]})
loaded = {name.partition(".")[0] for name in set(sys.modules) - before}
print(*sorted(loaded - sys.stdlib_module_names), threading.active_count())
"""
    done = subprocess.run(
        [sys.executable, "-c", script], capture_output=True, text=True, check=True
    )
    words = [word for word in done.stdout.split() if word[0] != "_" and word != "cython_runtime"]
    assert words == ["eivwidgets", "numpy", "1"]


def test_read_takes_a_frame_whose_uncertainties_are_durations():
    times = [timedelta(seconds=s) for s in (70, 90, 150, 200, 260)]
    data = eiv.read(pl.DataFrame({"L": X, "t": times, "u(t)": [timedelta(seconds=2)] * 5}))
    assert (data.y[0], data.uy[0], data.y_unit) == (70, 2, "s")


def test_a_range_of_dates_selects_points():
    days = pd.date_range("2024-03-01", periods=5)
    assert eiv.Data(days, Y).select(x=(days[1], days[3])).y.tolist() == Y[1:4]
