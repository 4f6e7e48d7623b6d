"""Several series from one file or from several."""

import numpy as np
import pandas as pd
import pytest

from eivwidgets import InputError
from eivwidgets.data import source_of
from eivwidgets.io import MAX_SERIES, read_series, read_series_bytes
from support.tables import OTHER, UY, X, Y, assert_points, codes, read_text, rows
from support.workbooks import WRITERS


def series(text, **arguments):
    return read_series_bytes([("t.csv", text.encode())], **arguments)


def points(found):
    return {name: (data.x.tolist(), data.y.tolist()) for name, data in found.items()}


@pytest.mark.parametrize("by", ["wire", 4])
def test_by_a_column_of_labels_in_any_order(by):
    found = series("L;R;uL;uR;wire\n" + rows("{x};{y};{ux};{uy};thin\n{x};{t};1;1;thick"), by=by)
    assert list(found) == ["thin", "thick"] and found["thick"].y.tolist() == OTHER
    assert_points(found["thin"])
    assert 'column "wire" is "thin"' in str(found["thin"]) and not found["thin"].warnings


def test_a_blank_row_does_not_shift_the_labels():
    found = series("g;x;y\n1;1;\n1;2;3\n2;3;4\n2;4;5\n", by="g")
    assert points(found) == {"1": ([2], [3]), "2": ([3, 4], [4, 5])}


def test_several_y_bring_their_uncertainties_and_take_the_first_unit():
    text = "L;R1 (ohm);u(R1);R2 (kohm);u(R2)\n" + rows("{x};{y};{uy};{t};{uy}")
    found = series(text, y=["R1", "R2"])
    assert_points(found["R1"], "x y uy")
    assert found["R2"].y_unit == "ohm"
    np.testing.assert_allclose([found["R2"].y, found["R2"].uy], np.multiply([OTHER, UY], 1000))


@pytest.mark.parametrize(
    ("header", "pattern", "names"),
    [
        ("t (s) Run #1;h (m) Run #1;t (s) Run #2;h (m) Run #2", "x y n t", ["Run #1", "Run #2"]),
        ("t (s) Run #1;t (s) Run #2;h (m) Run #1;h (m) Run #2", "x n y t", ["Run #1", "Run #2"]),
        ("Run 1: t (s);Run 1: h (m);Latest: t (s);Latest: h (m)", "x y n t", ["Run 1", "Latest"]),
        ("Copper;;Iron;\nt (s);h (m);t (s);h (m)", "x y n t", ["Copper", "Iron"]),
        ("I_cold;U_cold;I_warm;U_warm", "x y n t", ["cold", "warm"]),
        ("t1;h1;t2;h2", "x y n t", ["1", "2"]),
        ("t;h;t;h", "x y n t", ["1", "2"]),
    ],
)
def test_runs_side_by_side(header, pattern, names):
    text = f"{header}\n" + rows(";".join(f"{{{key}}}" for key in pattern.split()))
    assert points(series(text)) == {names[0]: (X, Y), names[1]: ([1, 2, 3, 4, 5], OTHER)}


def test_runs_of_unlike_lengths_and_their_columns_by_name():
    header = ";".join(f"{name} Run #{n}" for n in (1, 2) for name in ("t (s)", "h (m)", "v (m/s)"))
    text = f"{header}\n1;2;3;4;5;6\n2;3;5;5;6;8\n3;4;7;6;7;9\n4;5;8;;;\n"
    found = series(text, x="h", y="v")
    assert points(found) == {
        "Run #1": ([2, 3, 4, 5], [3, 5, 7, 8]),
        "Run #2": ([5, 6, 7], [6, 8, 9]),
    }
    assert not found["Run #2"].warnings
    assert codes(read_text(text)) == ["other_runs"]


@pytest.mark.parametrize("write", WRITERS.values(), ids=WRITERS)
def test_sheets(write):
    sheets = {
        name: [["L", "R"], *zip(X, own, strict=True)] for name, own in (("A", Y), ("B", OTHER))
    }
    files = [("book", write({"Notes": [["Group", 4]], **sheets}))]
    assert points(read_series_bytes(files, sheets=True)) == {"A": (X, Y), "B": (X, OTHER)}
    assert list(read_series_bytes(files, sheets=["B", 1])) == ["B", "A"]


def test_files_are_converted_to_the_first_or_refused_by_name(tmp_path):
    for name, unit in (("a", "cm"), ("b", "mm"), ("c", "s")):
        (tmp_path / f"{name}.csv").write_text(f"L ({unit}),R\n" + rows("{x},{y}"))
    a, b, c = sorted(tmp_path.iterdir())
    found = read_series([a, b, a])
    assert len(found) == 3
    np.testing.assert_allclose(found["b"].x, np.divide(X, 10))
    with pytest.raises(InputError, match='"c"'):
        read_series([a, c])


@pytest.mark.parametrize("arguments", [{"by": "g"}, {"y": ["a", "b"], "x": "t"}])
def test_each_series_keeps_the_arguments_of_the_call(arguments):
    found = series("g;t;a;b\nA;1;2;3\nA;2;3;5\nB;1;4;6\nB;2;6;9\n", **arguments)
    assert [source_of(data).arguments for data in found.values()] == [arguments] * 2


def test_a_frame():
    frame = pd.DataFrame({"wire": list("AABB"), "L": [1, 2, 1, 2], "R": [3, 5, 2, 3]})
    assert points(read_series(frame, by="wire")) == {"A": ([1, 2], [3, 5]), "B": ([1, 2], [2, 3])}


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        ({"by": "colour"}, 'by="colour".*"g", "x", "y"'),
        ({"by": "g"}, 'line 4, column "g": the label is blank'),
        ({"y": []}, "no series"),
        ({"y": ["y", "z"]}, 'y="z"'),
        ({"sheets": True}, "no sheets"),
    ],
)
def test_what_gives_no_series_is_named(arguments, message):
    with pytest.raises(InputError, match=message):
        series("g;x;y\nA;1;2\nA;2;3\n;3;5\n", **arguments)


def test_the_limit():
    lines = [f"s{n};{n};1\n" for n in range(MAX_SERIES + 1)]
    assert len(series("g;x;y\n" + "".join(lines[:-1]), by="g")) == MAX_SERIES
    with pytest.raises(InputError, match="limit is 1,000"):
        series("g;x;y\n" + "".join(lines), by="g")
