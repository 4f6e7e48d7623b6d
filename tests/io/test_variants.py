"""Less usual ways of writing a table, each of which invites a quiet misreading."""

import numpy as np
import pandas as pd
import pytest

from eivwidgets import InputError, read
from eivwidgets.io import read_frame
from support.tables import UY, X, Y, assert_points, codes, read_text, rows


@pytest.mark.parametrize(
    ("header", "pattern", "has"),
    [
        ("L;R;erro em R;fout op L", "{x};{y};{uy};{ux}", "x y ux uy"),
        ("L;error;R;error.1", "{x};{ux};{y};{uy}", "x y ux uy"),
        ("Zeit;Weg;Ungenauigkeit", "{x};{y};{uy}", "x y uy"),
        ("t;V;dy", "{x};{y};{uy}", "x y uy"),
        ("t;x;dy", "{x};{y};{uy}", "x y"),
        ("L:R:uL:uR", "{x}:{y}:{ux}:{uy}", "x y ux uy"),
        ("x y dx dy", "{x}\t{y}\t{ux}\t{uy}", "x y ux uy"),
        ("L;R\ncm;1", "{x};{y}", "x y"),
        ("Nr pomiaru;L;R", "{n};{x};{y}", "x y"),
        ("№ опыта;L;R", "{n};{x};{y}", "x y"),
        ("Data point;L;R", "{n};{x};{y}", "x y"),
        ("n.;L;R", "{n};{x};{y}", "x y"),
    ],
)
def test_layouts(header, pattern, has):
    assert_points(read_text(f"{header}\n{rows(pattern)}"), has)


@pytest.mark.parametrize(
    ("header", "factor"),
    [
        ("L;R;uR\n# cm;V;mV", 1e-3),
        ("L;R (V);error mV", 1e-3),
        ("L;R (В);u(R) (мВ)", 1e-3),
        ("L;R (Ом);u(R) (кОм)", 1e3),
        ("L;R (V);uR (percent)", np.array(Y) / 100),
        ("L;R (V);u_rel(R)", np.array(Y)),
    ],
)
def test_the_unit_of_an_uncertainty_is_not_lost(header, factor):
    data = read_text(f"{header}\n" + rows("{x};{y};{uy}"))
    np.testing.assert_allclose(data.uy, factor * np.array(UY))


@pytest.mark.parametrize("header", ["X;sx;Y;sy", "L;σ;R;σ", "Load;Δ load;Sag;Δ sag"])
def test_large_uncertainties_count_if_both_are_marked_alike(header):
    data = read_text(f"{header}\n" + rows("{x};30;{y};2"))
    assert (data.y.tolist(), data.ux[0], data.uy[0]) == (Y, 30, 2)


def test_a_concise_uncertainty_after_a_blank():
    assert read_text("L R\n1 1.27 (3)\n2 2.05 (4)\n").uy.tolist() == [0.03, 0.04]


@pytest.mark.parametrize(
    ("header", "codec"),
    [("длина;погрешность;ток", "koi8-r"), ("T (°C);error;L (µm)", "cp437")],
)
def test_code_pages_that_look_alike(header, codec):
    text = f"{header}\n" + rows("{x};{ux};{y}")
    data, plain = read_text(text, codec), read_text(text)
    assert_points(data, "x y ux")
    assert (data.x_name, data.x_unit, data.y_unit) == (plain.x_name, plain.x_unit, plain.y_unit)


def test_a_column_r_is_unused_with_a_warning():
    text = "x;ux;y;uy;r\n" + rows("{x};{ux};{y};{uy};{rho}")
    assert_points(read_text(text))
    assert codes(read_text(text)) == ["column_reading"]
    assert_points(read_text(text, rho="r"), "x y ux uy rho")
    assert codes(read_text(text, rho=False)) == []


def test_a_column_i_is_x_with_a_warning():
    data = read_text("i;L;R\n" + rows("{n};{x};{y}"))
    assert (data.x_name, codes(data)) == ("i", ["column_reading"])


def test_a_number_of_things_is_no_row_number():
    assert read_text("Number;L;R\n" + rows("{n}0;{x};{y}")).x.tolist() == [10, 20, 30, 40, 50]


def test_a_last_half_point_after_a_gap_is_not_dropped_in_silence():
    data = read_text("x;y\n" + rows("{x};{y}") + "\n70;\n")
    assert_points(data, "x y")
    assert "line 8" in data.warnings[0].message


@pytest.mark.parametrize("time", ["10h1{n}", "2024030{n}T100000", "Mo 10:1{n}"])
def test_times_of_an_unknown_form_are_not_passed_over(time):
    text = "t;L;R\n" + rows(time + ";{x};{y}")
    with pytest.raises(InputError, match=r"line 2.*Write a time as"):
        read_text(text)
    assert_points(read_text(text, x="L", y="R"), "x y")


@pytest.mark.parametrize("month", ["марта", "października"])
def test_months_in_slavic_languages(month):
    assert read_text("t;y\n" + rows(f"{{n}} {month} 2024;{{y}}")).x.tolist() == [0, 1, 2, 3, 4]


def test_each_named_level_of_an_index_is_a_column():
    frame = pd.DataFrame({"site": "A", "L": X, "R": Y, "T": 20}).set_index(["site", "L"])
    assert_points(read_frame(frame), "x y")


def test_the_mean_of_an_aggregated_frame_is_no_unit():
    frame = pd.DataFrame({"L": X * 2, "R": Y * 2}).groupby("L").agg(["mean", "sem"])
    assert (read_frame(frame).y_name, read_frame(frame).y_unit) == ("R", "")


@pytest.mark.parametrize("row", [0, 3])
def test_a_reading_with_a_word_before_it_is_an_error_in_the_end_rows_too(tmp_path, row):
    lines = ["1.0,2.1,0.1", "2.0,3.9,0.1", "3.0,6.2,0.1", "4.0,7.8,0.1"]
    lines[row] = f"ca. {lines[row]}"
    path = tmp_path / "rough.csv"
    path.write_text("\n".join(["x,y,uy", *lines]), encoding="utf-8")
    with pytest.raises(InputError, match=rf'line {row + 2}, column "x": "ca\. '):
        read(path)
