"""Rules, headings and readings as they come from a data sheet, a logger or a lab book."""

import numpy as np
import pytest
from scipy.stats import sem

import eivwidgets as eiv
from eivwidgets.session import columns

X, Y = np.array([1.0, 2, 3]), np.array([10.0, 20, 30])
SPECIFIED = (0.005 * Y + 0.02) / np.sqrt(3)


def column(name="V", unit="V"):
    return eiv.Data(X, Y, uy=0.1, y_name=name, y_unit=unit)


def codes(data):
    return [notice.code for notice in data.warnings]


@pytest.mark.parametrize(
    "rule",
    [
        *("±0.5% ±2 digits of 0.01", "+/-0.5 % +/- 0.02", "0.5 % + 2 digits (0.01)"),
        *("0.5 % + 2 digits, digit 10 mV", "0.5 % + 2d; digit=0.01", "0.5 % + 2 × 0.01"),
        *("0.5 percent + 2*10^-2 V", "0.5 % of V + 0.1 % FS 20", "0.5% + 0.1% of 20 V range"),
    ],
)
def test_one_specification_has_many_spellings(rule):
    assert column().with_uncertainty(y=rule).uy == pytest.approx(SPECIFIED)


@pytest.mark.parametrize("digit", [0.01, np.float64(0.01), "10 mV"])
@pytest.mark.parametrize(
    "rule", ["±0.5% ±2 digits", "0.5% + 2d", "0.5 % of reading + 2 counts", "±(0.5 % + 2)"]
)
def test_the_size_of_a_digit_serves_each_word_for_it(rule, digit):
    assert column().with_uncertainty(y=rule, digit=digit).uy == pytest.approx(SPECIFIED)


@pytest.mark.parametrize("rule", ["resolution=0.1", "res 0.1", "100 mV resolution"])
def test_a_resolution_has_many_spellings(rule):
    assert column().with_uncertainty(y=rule).uy == pytest.approx([0.1 / np.sqrt(12)] * 3)


@pytest.mark.parametrize("unit", ["°C", "°F", "%", "K", "deg"])
@pytest.mark.parametrize(
    ("rule", "expected"), [("0.02*T", 0.02 * Y), ("0.3 + 0.005*abs(T)", 0.3 + 0.005 * Y)]
)
def test_a_formula_for_u_is_of_the_reading_as_it_stands(unit, rule, expected):
    assert column("T", unit).with_uncertainty(y=rule).uy == pytest.approx(expected)


@pytest.mark.parametrize(
    ("unit", "rule", "message"),
    [
        ("%", "2 %", "two ways"),
        ("V", "1,000", "decimals or thousands"),
        ("V", "0.5 % + 0.1 % FS", "which range"),
        ("V", "2 % of x", "of the column itself"),
        ("V", "2 % and 0.1", "has a percentage"),
        ("V", ["2 %", None], "not a real number"),
        ("V", True, "not an uncertainty"),
        ("V", [[1, 2], [3], [4, 5]], "Row 2.*two or more"),
    ],
)
def test_what_has_no_one_meaning_is_refused(unit, rule, message):
    with pytest.raises(eiv.InputError, match=message):
        column(unit=unit).with_uncertainty(y=rule)


def test_a_rule_that_does_not_suit_the_values_is_warned_of():
    assert codes(column().with_uncertainty(y="0.5 % + 2")) == ["amount_or_digits"]
    assert codes(column().with_uncertainty(y="5 % + 2")) == []
    assert codes(column().with_uncertainty(y="√N")) == []
    rates = eiv.Data(X, Y / 60).with_uncertainty(y="√N").transform(y="ln(y)")
    assert "not_counts" in codes(eiv.fit(rates))


@pytest.mark.parametrize("given", [["0.1", "0.2", "0.3"], (u for u in (0.1, 0.2, 0.3))])
def test_one_number_a_row_is_never_added_in_quadrature(given):
    assert column().with_uncertainty(y=given).uy.tolist() == [0.1, 0.2, 0.3]


def test_a_list_of_uncertainties_adds_to_a_rule():
    assert column().with_uncertainty(y=[X, "2 %"]).uy == pytest.approx(np.hypot(X, 0.02 * Y))


@pytest.mark.parametrize(
    "rows",
    [[[10, 10.4, 9.9], [20, 20.3], [30, 29, 31, 30.4]], np.array([[10, 11], [20, 19], [30, 32]])],
)
def test_a_list_of_readings_for_each_point_gives_its_mean_and_standard_error(rows):
    data = column().with_uncertainty(y=rows)
    assert data.y == pytest.approx([np.mean(row) for row in rows])
    assert data.uy == pytest.approx([sem(row) for row in rows])
    assert data.warnings == ()


def test_pairs_of_error_bars_do_not_pass_for_readings_unnoticed():
    assert codes(column().with_uncertainty(y=[[0.1, 0.2]] * 3)) == ["values_replaced"]


@pytest.mark.parametrize(
    "name",
    [
        *("V out", "Länge", "Temp. é", "Run 2: Time", "2θ", "T²", "x'", "R.1", "时间"),
        *("λ", "lambda", "I", "E", "N", "e", "pi", "π", "log", "gain"),
    ],
)
def test_a_heading_can_be_typed_as_it_stands(name):
    data = column(name)
    assert data.transform(y=f"x*{name}").y == pytest.approx(X * Y)
    assert data.transform(y=f"1/{name}^2").uy == pytest.approx(0.2 / Y**3)
    assert data.with_uncertainty(y=f"0.1*{name}").uy == pytest.approx(Y / 10)
    assert data.transform(x=name).x.tolist() == Y.tolist()


def test_headings_that_look_alike_stay_apart():
    data = eiv.Data(X, Y, x_name="T²", y_name="T2").transform(x="T2", y="T²")
    assert (data.x.tolist(), data.y.tolist()) == (Y.tolist(), X.tolist())


def test_an_axis_is_labelled_with_the_unit_that_was_divided_by():
    assert column("V out", "mV").transform(y="ln(V out)").y_name == "ln(V out/mV)"
    data = column("T", "°C").transform(y="ln(T)")
    assert (data.y_name, data.y) == ("ln(T/K)", pytest.approx(np.log(Y + 273.15)))


@pytest.mark.parametrize(
    ("name", "unit", "zero"), [("T", "°C", 273.15), ("Temp", "C", 273.15), ("ΔT", "°C", 0)]
)
def test_a_temperature_is_known_by_its_heading_under_either_name(name, unit, zero):
    for formula in (f"1/{name}", "1/y"):
        assert column(name, unit).transform(y=formula).y == pytest.approx(1 / (Y + zero))


def test_a_worked_out_temperature_keeps_its_zero_in_another_unit():
    session = eiv.Session(column("T", "°C").transform(y="T + 273.15"))
    session.apply(columns.relabel, 2, "T", "°F")
    assert session.measured.y == pytest.approx(1.8 * Y + 32)
    assert session.measured.uy == pytest.approx([0.18] * 3)


def test_degrees_with_no_unit_are_warned_of():
    assert codes(column("i", "").transform(y="sin(i)")) == ["angle_in_radians"]
    assert codes(column("i", "deg").transform(y="sin(i)")) == []
    assert codes(column("i", "").transform(y="sin(i*pi/180)")) == []
