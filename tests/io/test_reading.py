"""Paths, arguments, limits, previews, data frames and the examples."""

import hashlib
import io
import json
import sys
from zipfile import ZIP_DEFLATED, ZipFile

import numpy as np
import openpyxl
import pandas as pd
import pytest
import xlsxwriter

import eivwidgets as eiv
from eivwidgets.data import table_of
from eivwidgets.examples import EXAMPLES, example_path
from eivwidgets.io import (
    ColumnChoiceNeeded,
    preview,
    read_bytes,
    read_frame,
    read_series,
    size_limits,
)
from support.tables import OTHER, UX, UY, X, Y, assert_points, codes, read_text, readings, rows
from support.workbooks import ods_of, xlsx

TEXT = "Wire\nNo;L (cm);R;T;u(L) (mm);note\n" + rows("{n};{x};{y};{t};3;ok", comma=True)


def test_the_source_says_how_the_file_was_read(tmp_path, monkeypatch):
    (tmp_path / "wire.xls").write_bytes(TEXT.encode())
    monkeypatch.chdir(tmp_path)
    source = table_of(eiv.read("wire.xls", y="R", lines=(3, 7))).source
    assert (source.name, source.path) == ("wire.xls", str(tmp_path / "wire.xls"))
    assert source.sha256 == hashlib.sha256(TEXT.encode()).hexdigest()
    assert tuple(map(str, source.description)) == (
        "Encoding: utf-8.",
        "Separator: semicolons.",
        "Decimal mark: comma.",
        "Header: line 2.",
        "Data: lines 3 to 7.",
        'Other lines, not read: 1 "Wire".',
        'x: column "L (cm)".',
        'y: column "R".',
        'u(x): column "u(L) (mm)", converted from mm to cm.',
        "u(y): none.",
        'Row numbers: column "No".',
        'Unused columns: "T", "note".',
    )
    again = eiv.read(source.path, **json.loads(json.dumps(source.arguments)))
    assert again.ux.tolist() == [0.3] * 5


@pytest.mark.parametrize(
    ("path", "message"),
    [("absent.csv", "no file absent.csv"), (".", "folder"), ("a\0b", "opened"), (3, "path")],
)
def test_a_bad_path(path, message):
    with pytest.raises(eiv.InputError, match=message):
        eiv.read(path)


@pytest.mark.parametrize(
    "arguments",
    [
        *({"x": 1.5}, {"x": True}, {"x": -1}, {"uy": 0.1}, {"decimal": ";"}, {"sheet": "A"}),
        *({"lines": 3}, {"lines": (50, 60)}, {"header": 99}, {"separator": ""}, {"colour": 1}),
        *({"encoding": "klingon"}, {"encoding": "hex"}, {"dates": "d"}, {"fill_u": [1]}),
    ],
)
def test_a_bad_argument_is_named(arguments):
    with pytest.raises(eiv.InputError, match=rf"\b{next(iter(arguments))}(=| out)"):
        read_text(TEXT, **arguments)


@pytest.mark.parametrize(
    ("content", "message"),
    [
        (b"%PDF-1.4\n1 2\n3 4\n", "a PDF"),
        (b'{"x": [\n1, 2,\n3, 4]}', "JSON"),
        (b"<html><table>\n1 2\n3 4\n", "HTML"),
        (b"x,y\n1,2\n\0\0\0\n3,4\n", "zero bytes"),
        (xlsx({"S": [["x", "y", "T"], [1, "=A2*2", 5], [2, "=A3*2", 6]]}), "no stored value"),
    ],
    ids=["pdf", "json", "html", "damaged", "formulas never worked out"],
)
def test_what_is_no_table_is_refused(content, message):
    with pytest.raises(eiv.InputError, match=message):
        read_bytes(content, "file")


def test_a_file_over_the_limit_is_refused_unread(tmp_path):
    path = tmp_path / "huge.csv"
    with path.open("wb") as stream:
        stream.truncate(size_limits.MAX_FILE_BYTES + 1)
    with pytest.raises(eiv.InputError, match=r"huge.csv is larger than the limit of 500 MB"):
        eiv.read(path)


def test_too_many_rows_columns_or_characters():
    for text, what in (
        ("\n" * (size_limits.MAX_ROWS + 1), "rows"),
        ("1," * (size_limits.MAX_COLUMNS + 1), "columns"),
        ("1," * 1500 + "\n1,2" * 100_000, "cells"),
        ("1" * (size_limits.MAX_LINE_CHARACTERS + 1), "characters"),
    ):
        with pytest.raises(eiv.InputError, match=f"{what}.*the limit is"):
            read_text(text)


def test_a_workbook_that_unpacks_past_the_limit(monkeypatch):
    monkeypatch.setattr(size_limits, "MAX_UNPACKED_BYTES", 1_000_000)
    stream = io.BytesIO(xlsx({"S": [[1, 2], [3, 4]]}))
    with ZipFile(stream, "a", ZIP_DEFLATED) as archive:
        archive.writestr("xl/padding.xml", b" " * 2_000_000)
    with pytest.raises(eiv.InputError, match="unpacks to 2 MB"):
        read_bytes(stream.getvalue(), "book")


def test_a_small_workbook_that_spans_a_vast_sheet():
    def with_far_cell(**contents):
        book, stream = openpyxl.Workbook(), io.BytesIO()
        for row in (["x", "y"], *zip(X, Y, strict=True)):
            book.active.append(row)
        book.active.cell(1_000_000, 1500, **contents).number_format = "0.00"
        book.save(stream)
        return stream.getvalue()

    assert_points(read_bytes(with_far_cell(), "formatted"), "x y")
    repeated = ods_of(
        '<table:table table:name="S"><table:table-row table:number-rows-repeated="1000000">'
        '<table:table-cell table:number-columns-repeated="1000" office:value-type="float" '
        'office:value="1"/></table:table-row></table:table>'
    )
    for content in (with_far_cell(value=1), repeated):
        with pytest.raises(eiv.InputError, match=r"cells.*the limit is"):
            read_bytes(content, "book")


def test_formulas_that_were_stored_as_zeros_are_doubted():
    stream = io.BytesIO()
    with xlsxwriter.Workbook(stream, {"in_memory": True}) as book:
        sheet = book.add_worksheet()
        for at, row in enumerate([["L", "R", "u(R)"], *zip(X, Y, ["=B2/50"] * 5, strict=True)]):
            sheet.write_row(at, 0, row)
    assert codes(read_bytes(stream.getvalue(), "book")) == ["zero_formulas"]
    assert readings(stream.getvalue())[0].uy.tolist() == [0] * 5


def test_a_library_that_does_not_load_is_not_called_missing(tmp_path, monkeypatch):
    (tmp_path / "python_calamine.py").write_text("raise ImportError('DLL load failed')")
    monkeypatch.syspath_prepend(tmp_path)
    monkeypatch.delitem(sys.modules, "python_calamine", raising=False)
    with pytest.raises(eiv.InputError, match=r"installed but does not load \(DLL"):
        read_bytes(xlsx({"S": [[1, 2], [3, 4]]}), "book")


def test_a_preview_of_a_file_that_reads():
    seen = preview(TEXT.encode(), "t.csv")
    assert [(c.index, c.heading, c.is_numeric) for c in seen.columns][-2:] == [
        (4, "u(L) (mm)", True),
        (5, "note", False),
    ]
    assert (seen.rows[0], seen.row_count) == (("1", "12,5", "0,82", "20,4", "3", "ok"), 5)
    assert seen.roles == {"x": 1, "y": 2, "ux": 4, "uy": None, "rho": None}
    assert seen.problem is None


def test_a_preview_where_the_roles_are_open_or_there_is_no_table():
    seen = preview(rows("{x} {y} {ux} {uy}").encode(), "t.csv")
    assert isinstance(seen.problem, ColumnChoiceNeeded)
    assert (len(seen.columns), seen.roles["x"], seen.roles["y"]) == (4, 0, 1)
    seen = preview(b"a,b\nc\n", "t.csv")
    assert (seen.rows, seen.row_count) == ((("a", "b"), ("c", "")), 0)
    assert "no rows of numbers" in str(seen.problem)


def test_a_data_frame_is_read_by_the_rules_for_files():
    columns = {"who": list("abcde"), "L (cm)": X, "R": Y, "T": OTHER, "dR": UY, "dL": UX}
    frame = pd.DataFrame(columns, index=[9, 3, 4, 1, 0])
    for source in (columns, frame, frame.convert_dtypes(), frame.astype(str)):
        assert_points(read_frame(source))
    assert_points(read_frame(frame.set_index("L (cm)")))
    assert read_frame(frame.set_index("L (cm)"), y=2).y_name == "T"
    frame.loc[4, "R"] = np.nan
    for source in (frame, frame.convert_dtypes()):
        assert "row 3" in read_frame(source).warnings[0].message


def test_a_frame_with_times_or_without_headings():
    times = pd.date_range("2024-03-01 10:00", periods=5, freq="90s")
    for index in (times, times.tz_localize("UTC"), times - times[0]):
        data = read_frame(pd.DataFrame({"T": Y}, index=index))
        assert (data.x.tolist(), data.x_unit, codes(data)) == ([0, 90, 180, 270, 360], "s", [])
    with pytest.raises(ColumnChoiceNeeded):
        read_frame(pd.DataFrame(np.column_stack([X, Y, UX, UY])))
    with pytest.raises(eiv.InputError, match="one length"):
        read_frame({"x": X, "y": Y[1:]})


@pytest.mark.parametrize("name", EXAMPLES)
def test_each_example_has_both_uncertainties_and_no_warning(name):
    for data in read_series(example_path(name), **EXAMPLES[name].arguments).values():
        assert (data.ux > 0).all() and (data.uy > 0).all() and not data.warnings


def test_the_examples_give_their_known_results():
    assert eiv.fit(eiv.read(example_path("pearson_york.csv"))).slope == pytest.approx(-0.480533407)
    fit = eiv.fit(eiv.read(example_path("pendulum")).transform(y="T^2"))
    assert abs(fit.slope - 4 * np.pi**2 / 9.81) < 2 * fit.u_slope
