"""Layouts of instruments, of LaTeX and of lab books, each a cousin of one in files/field/."""

import numpy as np
import pytest

from support.tables import UX, UY, X, assert_points, read_text, rows


@pytest.mark.parametrize(
    ("header", "units"),
    [
        ("[mm];[N]\nWeg;Kraft", ("mm", "N")),
        ("mm;N\nWeg;Kraft", ("mm", "N")),
        ("(cm);(s)\nL;T", ("cm", "s")),
        ("Length (cm);Period (s)\nL;T0", ("cm", "s")),
        ("Source;CH1\nSecond;Volt", ("s", "V")),
        ("Time;1\nseconds;volts", ("s", "V")),
        ("Zeit (s) Lauf Nr. 1;Kraft (N) Lauf Nr. 1", ("s", "N")),
        ("Temps (s) Essai n°1;Force (N) Essai n°1", ("s", "N")),
        ("Time (s) Auto;Force (N) Ch A", ("s", "N")),
        ("s [mm];U [V](d = 2 cm)", ("mm", "V")),
    ],
)
def test_a_unit_is_found_wherever_it_stands(header, units):
    data = read_text(f"{header}\n" + rows("{x};{y}"))
    assert_points(data, "x y")
    assert ((data.x_unit, data.y_unit), data.warnings) == (units, ())


def test_a_list_of_settings_is_no_header():
    data = read_text("Model,DSO\nPoints,5\nUnits,V\n\n" + rows("{x},{y}"))
    assert (data.x_name, data.y_name) == ("x", "y")


@pytest.mark.parametrize("heading", ["n (#)", "n/#", "N [#]"])
def test_a_count_of_rows_with_a_unit(heading):
    assert_points(read_text(f"{heading};L;R\n" + rows("{n};{x};{y}")), "x y")
    assert read_text(f"{heading};R\n" + rows("{n};{y}")).x.tolist() == [1, 2, 3, 4, 5]


@pytest.mark.parametrize("form", ["se{}", "sd{}", "{}se", "{}sd", "{}sig"])
def test_a_mark_glued_to_the_name(form):
    header = ";".join(["Rb87", form.format("Rb87"), "Sr87", form.format("Sr87")])
    assert_points(read_text(f"{header}\n" + rows("{x};{ux};{y};{uy}")))


@pytest.mark.parametrize("heading", ["cov(L,R)", "cov_LR", "Covariance"])
def test_a_covariance_gives_the_correlation(heading):
    data = read_text(f"L;R;uL;uR;{heading}\n" + rows("{x};{y};{ux};{uy};-0.002"))
    np.testing.assert_allclose(data.rho, -0.002 / np.multiply(UX, UY))


@pytest.mark.parametrize(
    "text",
    [
        "\\begin{tabular}{cc}\n\\toprule\n{$L$ / \\si{\\centi\\meter}} & $R$ [$\\Omega$] \\\\\n"
        + rows("${x} \\pm {ux}$ & \\num{{{y}+-{uy}}} \\\\ \\hline")
        + "\\end{tabular}\n",
        rows("${x}\\pm{ux}$ & ${y}\\pm{uy}$"),
    ],
)
def test_a_table_from_latex(text):
    data = read_text(text)
    assert_points(data)
    assert (data.x_unit, data.y_unit) in (("centimeter", "Ω"), ("", ""))


@pytest.mark.parametrize(
    ("header", "time"),
    [("t", "9.15.{n}0"), ("t", "01.03.2024 13.01.{n}0"), ("d;t", "01/03/2024;13.01.{n}0")],
)
def test_a_clock_with_dots(header, time):
    data = read_text(f"{header};U\n" + rows(time + ";{y}"))
    assert (data.x.tolist(), data.warnings) == ([0, 10, 20, 30, 40], ())


def test_commas_in_both_roles_and_blanks_among_tabs():
    assert_points(read_text("t, U\n" + rows("{x}, {y}", comma=True)), "x y")
    assert_points(read_text(rows("{x}\t{y}").replace(f"{X[2]}\t", f"{X[2]}  ")), "x y")
