"""Columns are doubted by their numbers, in any language, and each way out works."""

import warnings

import numpy as np
import pytest

from eivwidgets import InputError
from eivwidgets.io import ChoiceNeeded, read_bytes
from eivwidgets.messages import DoubtWarning
from support.tables import OTHER, UX, UY, X, Y, assert_points, codes, doubts, read_text, readings


def table(header, *columns):
    lines = (";".join(map(str, row)) for row in zip(*columns, strict=True))
    return "\n".join([header, *lines, ""])


def only_doubt(text, key, **arguments):
    assert [doubt.key for doubt in doubts(read_text(text, **arguments))] == [f"read.{key}"]
    return readings(text, **arguments)


COUNT = [1, 2, 3, 4, 5]
AGAIN = {
    "in another unit": np.divide(X, 100),
    "in inches": np.round(np.divide(X, 2.54), 2),
    "as a weight": np.round(np.multiply(X, 9.81), 1),
    "in kelvin": np.add(X, 273.15),
    "squared": np.square(X),
    "inverted": np.round(np.reciprocal(X), 5),
}


@pytest.mark.parametrize(
    ("reason", "second"),
    [
        ("constant_y", [200] * 5),
        ("constant_y", [20, 20, 20, 200, 200]),
        ("counter_y", [1, 2, 1, 2, 1]),
        *(("x_again", column) for column in AGAIN.values()),
    ],
)
def test_a_y_that_is_no_result(reason, second):
    meant, kept = only_doubt(table("甲;乙;丙", X, second, Y), f"column_reading.{reason}")
    assert_points(meant, "x y")
    assert kept.y.tolist() == list(second) and not kept.warnings


FEW = [0.2, 0.2, 0.3, 0.3, 0.3]


@pytest.mark.parametrize(
    ("reason", "text"),
    [
        ("constant_y", table("L;R", X, [2] * 5)),
        ("x_again", table("T (°C);T (°F)", X, np.round(np.multiply(X, 1.8) + 32, 1))),
        ("axis_like_u", table("甲;乙", X, FEW)),
        ("axis_like_u", table("dL;R;dR", FEW, Y, UY)),
        ("axis_like_u", table("sigma_x;y;sigma_y", FEW, Y, UY)),
    ],
)
def test_an_axis_is_doubted_where_the_file_has_no_better_column(reason, text):
    (kept,) = only_doubt(text, f"column_reading.{reason}")
    assert kept.y.tolist() == read_text(text).y.tolist() and not kept.warnings


def test_a_small_share_under_any_heading_may_be_a_relative_uncertainty():
    meant = only_doubt(table("甲;乙;丙 (%)", X, Y, [2] * 5), "column_reading.like_u")[0]
    np.testing.assert_allclose(meant.uy, np.multiply(Y, 0.02))


def test_a_bare_uncertainty_beside_cells_in_per_cent_may_be_a_fraction():
    text = table("c;T;u(T)", X, ["12 %", "24 %", "37 %", "48 %", "61 %"], [0.01] * 5)
    meant, kept = only_doubt(text, "uncertainty_reading.fraction")
    assert (meant.uy[0], kept.uy[0], meant.y_unit) == (1, 0.01, "%")


def test_a_difference_as_large_as_its_quantity_is_doubted_as_an_uncertainty():
    text = table("Q;P;dP", X, Y, np.round(np.multiply(Y[::-1], 0.9), 1))
    without, kept = only_doubt(text, "uncertainty_reading.or_quantity")
    assert without.uy is None and kept.uy is not None


def test_a_negative_mark_among_large_positive_readings():
    without, _ = only_doubt(table("L;R", X, [1000, 4000, -9999, 7000, 9800]), "missing_value")
    assert without.y.tolist() == [1000, 4000, 7000, 9800]


def test_times_from_the_small_hours_may_be_durations():
    text = table("t;R", [f"{hours}:00:00" for hours in (2, 4, 8, 12, 16)], Y)
    durations, clock = only_doubt(text, "clock_times.durations")
    assert (durations.x / 3600).tolist() == [2, 4, 8, 12, 16] and not durations.warnings
    assert (clock.x / 3600).tolist() == [0, 2, 6, 10, 14] and not clock.warnings


def test_a_y_that_behaves_like_the_uncertainty_of_x():
    text = table("pituus;poikkeama;vastus;vaihtelu", X, UX, Y, UY)
    assert_points(only_doubt(text, "column_reading.like_u_of_x")[0])


@pytest.mark.parametrize(
    "u",
    [UY, [0.05] * 5, np.round(np.multiply(Y, 0.02), 4), [0.0213, 0.0342, 0.0198, 0.0287, 0.0231]],
)
def test_an_unused_column_that_behaves_like_an_uncertainty(u):
    offered = only_doubt(table("长度;电阻;不确定度", X, Y, u), "column_reading.like_u")
    assert offered[0].uy.tolist() == list(u) and offered[-1].uy is None


def test_two_such_columns_and_the_roots_of_counts():
    assert_points(only_doubt(table("a;b;c;g", X, Y, UX, UY), "column_reading.like_u")[0])
    counts = [1890, 1322, 951, 640, 467]
    text = table("t;N;root", X, counts, np.round(np.sqrt(counts), 1))
    assert only_doubt(text, "column_reading.like_u")[0].uy[0] == 43.5


@pytest.mark.parametrize(
    "text",
    [
        table("L;R;T", X, Y, OTHER),
        table("L (cm);R (ohm);I (A)", X, Y, UY),
        table("t;h;v", COUNT, Y, X),
        table("L;mean;sd;n", X, Y, UY, [3] * 5),
        table("L;T", X, [1.1, 1.3, 1.5, 1.7, 1.9]),
        table("dL;F", [1, 2, 3, 4, 6], Y),
        table("set (V);read (mV)", Y, [1000 * y + 7 * (-1) ** i for i, y in enumerate(Y)]),
        table("U;I;P", COUNT[::-1], [0.5, 0.4, 0.3, 0.2, 0.1], [2.5, 1.6, 0.9, 0.4, 0.1]),
        table("L;R1;R2", X, Y, np.multiply(Y, 2.1)),
        table("who;L;R", "abcde", X, Y),
        table("L;R;note", X, Y, ["", "loose", "", "", "redone"]),
        table("L;R;state", X, Y, ["ok", "ok", "bad", "ok", "ok"]),
        table("Trial;L;R", [1, 1, 1, 2, 2, 2], [1, 2, 3] * 2, [2.1, 3.9, 6.1, 2.0, 4.1, 5.9]),
        table("f;gain", [9, 99, 500, 999, 9999], Y),
        table("p (bar);n", [-0.78, -0.8, -0.7, -0.76, -0.76], [31, 32, 28, 31, 30]),
        table("L (cm);R (ohm)\nL;R", X, Y),
    ],
)
def test_a_plain_table_raises_no_doubt(text):
    with warnings.catch_warnings():
        warnings.simplefilter("error")
        assert not read_text(text).warnings


def test_a_doubt_is_a_python_warning_at_the_line_of_the_call():
    with pytest.warns(DoubtWarning, match='y="I"') as caught:
        read_bytes(table("U;range;I", X, [20] * 5, Y).encode(), "t.csv")
    assert [warning.filename for warning in caught] == [__file__]


@pytest.mark.parametrize(("reason", "first"), [("counter", COUNT), ("constant_x", [7.5] * 5)])
def test_an_x_that_is_no_quantity(reason, first):
    meant, kept = only_doubt(table("序号;L;R", first, X, Y), f"column_reading.{reason}")
    assert_points(meant, "x y")
    assert kept.x.tolist() == first


@pytest.mark.parametrize("name", ["Sr", "Er", "Dr", "U_r"])
def test_a_capital_before_a_name_may_be_a_quantity(name):
    offered = only_doubt(table(f"t;r;{name}", X, Y, UY), "uncertainty_reading.or_quantity")
    assert offered[0].uy is None and offered[-1].uy.tolist() == UY


@pytest.mark.parametrize("name", ["max error", "errore massimo", "Maximaler Fehler", "error limit"])
def test_a_limit_of_error_is_offered_as_one(name):
    limit, standard = only_doubt(table(f"L;R;{name}", X, Y, UY), "uncertainty_reading.limit")
    np.testing.assert_allclose(limit.uy, np.divide(UY, np.sqrt(3)), rtol=1e-4)
    assert standard.uy.tolist() == UY


def test_an_interval_is_offered_with_its_factor():
    text = table("x;y;y 95% CI", X, Y, UY)
    with pytest.raises(ChoiceNeeded) as caught:
        read_text(text)
    data = read_text(text, **caught.value.answers[0].arguments)
    np.testing.assert_allclose(data.uy, np.divide(UY, 1.96))


@pytest.mark.parametrize(
    "mark", [-9999, -999, 9999, -99.99, 999.9, 9.9e37, -127, 65535, -999.25, -8888]
)
def test_a_mark_for_a_missing_reading(mark):
    without, kept = only_doubt(table("L;R", X, [*Y[:2], mark, *Y[3:]]), "missing_value")
    assert (without.x.tolist(), codes(without)) == (X[:2] + X[3:], ["blank_rows"])
    assert kept.y[2] == mark


def test_such_a_mark_among_uncertainties():
    text = table("L;R;u(R)", X, Y, [-9999, *UY[1:]])
    with pytest.raises(InputError, match="missing=") as caught:
        read_text(text)
    assert read_text(text, **caught.value.reason.mends[0].arguments).uy.tolist() == UY[1:]


@pytest.mark.parametrize(
    "heading", ["f x 10^3 (Hz)", "f ×10³ (Hz)", "f*1e3 / Hz", "f / 10^3 (Hz)", "f (Hz) x1000"]
)
def test_a_power_of_ten_in_a_name(heading):
    larger, smaller, kept = only_doubt(table(f"{heading};V", X, Y), "power_of_ten")
    assert (larger.x_name, larger.x_unit, larger.x[0], kept.x[0]) == ("f", "Hz", 12500, 12.5)
    assert smaller.x[0] == pytest.approx(0.0125)


TWICE, STEEPER = X + X, Y + [round(2 * y, 2) for y in Y]


@pytest.mark.parametrize(
    "text",
    [
        table("wire;L;R", "AAAAABBBBB", TWICE, STEEPER),
        table("L;R;材料", TWICE, STEEPER, "铜铜铜铜铜铁铁铁铁铁"),
        table("wire;L;R", ["A", *[""] * 4, "B", *[""] * 4], TWICE, STEEPER),
        table("Run;L;R", [1] * 5 + [2] * 5, TWICE, STEEPER),
        table("L;R;T (K)", TWICE, STEEPER, [293] * 5 + [350] * 5),
        table("d (mm);L;R", [0.4] * 5 + [0.3] * 5, TWICE, STEEPER),
    ],
)
def test_groups_are_offered_as_series(text):
    series, whole = only_doubt(text, "groups")
    assert [data.y.tolist() for data in series.values()] == [Y, STEEPER[5:]]
    assert len(whole) == 10


LATER = [round(y + step, 2) for y, step in zip(Y, [0.02, -0.01, 0.03, -0.04, 0.02], strict=True)]


@pytest.mark.parametrize(
    "header", ["L;t1 (s);t2 (s)", "L;t (s);t (s)", "L;t (s);", "L;t (s);\n;1;2", "L;t (s);\n;t1;t2"]
)
def test_repeats_are_offered_as_their_mean(header):
    mean, *_, kept = only_doubt(table(header, X, Y, LATER), "column_reading.repeats")
    np.testing.assert_allclose(mean.y, np.add(Y, LATER) / 2)
    pooled = np.sqrt(np.mean(np.subtract(Y, LATER) ** 2) / 2)
    np.testing.assert_allclose(mean.uy, pooled / np.sqrt(2))
    assert (mean.y_unit, kept.y.tolist()) == ("s", Y)


@pytest.mark.parametrize(
    "header", ["Length (cm);Resistance (ohm)\n\nfirst;second", "L (mm);R (ohm)\nL (cm);R (ohm)"]
)
def test_a_row_of_headings_that_is_passed_over(header):
    other, kept = only_doubt(table(header, X, Y), "passed_header")
    assert other.x_unit in ("cm", "mm") and other.x_unit != kept.x_unit


@pytest.mark.parametrize(
    ("header", "codec"),
    [
        ("时间 (s);电压 (V)", "gb18030"),
        ("時間 (s);電圧 (V)", "cp932"),
        ("시간 (s);전압 (V)", "cp949"),
        ("時間 (s);電壓 (V)", "big5"),
    ],
)
def test_a_code_page_of_east_asia_is_read_or_offered(header, codec):
    content = table(header, X, Y).encode(codec)
    offered = [read_bytes(content, "t.csv"), *readings(content)]
    assert header[:2] in [data.x_name for data in offered]


def test_a_code_page_that_reads_badly():
    content = table("الطول;المقاومة", X, Y).encode("cp1256")
    assert codes(read_bytes(content, "t.csv")) == ["code_page"]
    assert read_bytes(content, "t.csv", encoding="cp1256").x_name == "الطول"


@pytest.mark.parametrize(
    "text",
    [
        table("x;y", X, Y) + "38.3;2.488\n",
        table("x;y", X, Y) + "\n" + table("t;v", X, OTHER),
        table("x;y", X, Y) + table("", X, OTHER),
        "x;y\n950;0,5\n1.234;1,5\n",
        table("t;y", ["10:00", "10:15", "10:30"], Y[:3]),
        table("t;y", ["01.01.20", "01.01.21", "01.01.22"], Y[:3]),
        table("x;ux;y;uy;r", X, UX, Y, UY, [0.5, 0.4, 0.2, 0.7, 0.1]),
        table("l;r;U(l);U(r)", X, Y, UX, UY),
        table("x;y;var(y)", X, Y, UY),
    ],
)
def test_every_other_doubt_can_be_settled_each_way(text):
    assert readings(text)
