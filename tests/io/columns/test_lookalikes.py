"""Columns that are not quite the standard uncertainty that their heading suggests."""

import numpy as np
import pytest

from eivwidgets.io import ColumnChoiceNeeded, parse_block, read_frame
from support.tables import OTHER, UX, UY, X, Y, assert_points, codes, read_text, rows


def three(header, third=UY, **arguments):
    lines = (f"{x};{y};{own}" for x, y, own in zip(X, Y, third, strict=True))
    return read_text("\n".join([header, *lines]), **arguments)


@pytest.mark.parametrize(
    "header",
    [
        "L (m);T (s);u(T²)",
        "L (m);T^2 (s^2);u(T)",
        "L (m);T squared;error in T",
        "t;V;u(ln V)",
        "t;ln V;u(V)",
        "t;ln(V);u(V)",
        "t;sin θ;u(θ)",
        "p;1/V;u(V)",
        "L (m);10T (s);u(T) (s)",
        "x;y;Squared error",
        "x;y;σ²",
        "x;y;u(y)^2",
        "x;y;u(y) (1e-3)",
        "x;y;error x 1000",
        "x;y;u(y) ×10^-3",
    ],
)
def test_the_uncertainty_of_another_quantity_is_neither_used_nor_offered(header):
    with pytest.raises(ColumnChoiceNeeded, match="converted in the file") as caught:
        three(header)
    (answer,) = caught.value.answers
    assert_points(three(header, **answer.arguments), "x y")
    assert_points(three(header, uy=2), "x y uy")


@pytest.mark.parametrize(
    "header",
    [
        "L;T²;u(T²)",
        "L;T^2;u(T2)",
        "L;T² (s²);error",
        "L;T squared;u(T^2)",
        "t;ln V;u(ln V)",
        "t;lnV;dlnV",
        "t;ln(V);error",
        "p;1/V;u(1/V)",
        "t;a (m/s^2);error (m/s^2)",
        "t;Area (cm²);u(Area) (cm²)",
        "L;10T;u(10T)",
        "t;Cost;Cost error",
        "t;Tank level;Tank error",
        "t;level;Logger error",
        "t;level;Expt error",
        "t;y (×10^-3);u(y) (×10^-3)",
        "x;y;error (68% CL)",
        "T;c (wt%);u(c) (%)",
        "T;RH (%RH);u(RH) (%)",
        "T;c (% w/v);u(c) (%)",
    ],
)
def test_the_uncertainty_of_the_same_quantity_is_used_as_it_stands(header):
    data = three(header)
    assert_points(data, "x y uy")
    assert not data.warnings


@pytest.mark.parametrize("symbol", ["Δ", "d", "delta "])
@pytest.mark.parametrize(
    "change",
    [
        np.subtract(Y, Y[0]),
        np.subtract(Y, 0.5),
        np.subtract(5, Y),
        np.abs(np.subtract(Y, np.mean(Y))),
        np.diff(Y, prepend=0),
        ["", *np.diff(Y)],
    ],
)
def test_an_extension_or_a_lap_time_is_a_value(symbol, change):
    data = three(f"m (g);L (cm);{symbol}L (cm)", change)
    assert_points(data, "x y")
    assert f'Unused columns: "{symbol}L (cm)"' in str(data)


@pytest.mark.parametrize("u", [UY, np.multiply(Y, 0.1), [0.75] * 5])
def test_a_real_uncertainty_is_not_taken_for_a_change(u):
    assert three("m;L;ΔL", u).uy.tolist() == list(u)


@pytest.mark.parametrize(
    ("heading", "cells"),
    [
        ("Error", np.subtract(X, Y)),
        ("% error", np.round(100 * np.subtract(X, Y) / X, 3)),
    ],
)
def test_an_error_that_is_the_difference_of_two_columns_is_warned_of(heading, cells):
    (warning,) = three(f"Reference;Reading;{heading}", cells).warnings
    assert "equals the difference" in warning.message
    assert not three(f"Reference;Reading;{heading}", cells, uy=False).warnings
    assert not three(f"Reference;Reading;{heading}").warnings


@pytest.mark.parametrize(
    ("header", "held"),
    [
        ("x;y;var(y)", "variances"),
        ("L;R;R_variance", "variances"),
        ("L;R;w(x)", "weights"),
        ("x;y;1/σ²", "uncertainties"),
        ("x;y;1/error", "uncertainties"),
        ("1/u;1/v;Δv", "uncertainties"),
    ],
)
def test_an_unused_column_that_may_give_a_missing_uncertainty_is_warned_of(header, held):
    data = three(header)
    assert_points(data, "x y")
    assert [f"may hold {held}" in warning.message for warning in data.warnings] == [True]


def test_variances_become_uncertainties_by_a_formula():
    data = three("x;y;var(y)", np.square(UY)).with_uncertainty(y="sqrt(`var(y)`)")
    np.testing.assert_allclose(data.uy, UY)


@pytest.mark.parametrize("heading", ["weight (kg)", "error code", "U (V)"])
def test_other_unused_columns_are_not_warned_of(heading):
    assert not three(f"L;R;{heading}").warnings
    assert not three("L;R;weight", OTHER).warnings


@pytest.mark.parametrize("heading", ["zero error", "syst. error", "SD (‰)"])
def test_a_doubtful_kind_of_uncertainty_is_warned_of(heading):
    assert codes(three(f"x;y;{heading}")) == ["uncertainty_reading"]


@pytest.mark.parametrize("heading", ["error (90%)", "error (95% CL)", "uncertainty 99.7 %"])
def test_an_uncertainty_at_a_level_of_confidence_is_asked_about(heading):
    with pytest.raises(ColumnChoiceNeeded, match="is an interval"):
        three(f"x;y;{heading}")


@pytest.mark.parametrize(
    ("header", "offered"),
    [
        ("L;R;error;error", [(2, 3)]),
        ("L;R;SD;SEM", [(False, "SD"), (False, "SEM")]),
        ("L;R;err+;err-", [(False, "err+"), (False, "err-")]),
    ],
)
def test_a_second_uncertainty_of_y_is_not_offered_for_x(header, offered):
    with pytest.raises(ColumnChoiceNeeded) as caught:
        read_text(f"{header}\n{rows('{x};{y};{ux};{uy}')}")
    assert [(a.arguments["ux"], a.arguments["uy"]) for a in caught.value.answers] == offered


@pytest.mark.parametrize(
    ("header", "units", "factor", "is_guess"),
    [
        ("TIME (S);VOLTAGE (V);ERROR (MV)", ("s", "V"), 1e-3, True),
        ("DIST (M);TIME (S);TIME ERROR (MS)", ("m", "s"), 1e-3, True),
        ("F (N);L (CM);U(L) (MM)", ("N", "CM"), 0.1, False),
        ("MASS (G);SPEED (M/S);ERROR", ("g", "m/s"), 1, False),
        ("CONC (M);CONDUCTANCE (S);ERROR (S)", ("M", "S"), 1, False),
        ("FIELD (G);VOLTAGE (V);ERROR", ("G", "V"), 1, False),
        ("U (MV);I (A);U(I)", ("MV", "A"), 1, False),
        ("Voltage (MV);Current (A);error", ("MV", "A"), 1, False),
    ],
)
def test_units_in_a_header_of_capitals(header, units, factor, is_guess):
    frame = dict(zip(header.split(";"), (X, Y, UY), strict=True))
    for data in (three(header), read_frame(frame)):
        assert (data.x_unit, data.y_unit) == units
        np.testing.assert_allclose(data.uy, np.multiply(UY, factor))
        assert codes(data) == ["unit_in_capitals"] * is_guess
    block = parse_block(f"{header}\n{rows('{x};{y};{uy}')}".replace(";", "\t"))
    assert block.rows[0][2].value == pytest.approx(UY[0] * factor)


def test_an_uncertainty_in_megaamperes_beside_amperes_is_asked_about():
    with pytest.raises(ColumnChoiceNeeded, match="means mega"):
        three("V (V);I (A);u(I) (MA)")


def test_a_vast_uncertainty_in_a_unit_with_no_capital_m_is_not_blamed_on_mega():
    with pytest.raises(ColumnChoiceNeeded, match=r'far larger than "λ \(nm\)", so'):
        three("T;λ (nm);u(λ) (m)")


def test_a_concentration_that_counts_up_is_not_the_czech_row_number():
    assert read_text(f"c;A;T\n{rows('{n};{y};{t}')}").x.tolist() == [1, 2, 3, 4, 5]
    assert_points(read_text(f"Č.;L;R\n{rows('{n};{x};{y}')}"), "x y")


@pytest.mark.parametrize("names", [("L (cm)", "R", "dL"), ("L", "R", "u(L)")])
def test_a_short_table_with_a_quantity_in_each_row_is_turned(names):
    lines = (";".join(map(str, [n, *own[:3]])) for n, own in zip(names, (X, Y, UX), strict=True))
    data = read_text("\n".join(lines))
    assert (data.x.tolist(), data.y.tolist(), data.ux.tolist()) == (X[:3], Y[:3], UX[:3])


@pytest.mark.parametrize("header", ["Hg (ppm);Se (ppm);Zn (ppm)", "Std conc (mg/L);Abs;T"])
def test_selenium_and_a_standard_are_values(header):
    assert_points(three(header), "x y")


def test_tin_is_a_value_unless_it_counts_up():
    assert read_text("Sn;Pb;Zn\n12;40;20\n5;35;21\n33;30;22").x.tolist() == [12, 5, 33]
    assert_points(read_text(f"Sn;L;R\n{rows('{n};{x};{y}')}"), "x y")


def test_the_voltage_across_a_resistor_is_not_quietly_its_uncertainty():
    assert "voltage" in three("I;R;U_R").warnings[0].message
    assert_points(three("I;R (ohm);U_R (V)"), "x y")
