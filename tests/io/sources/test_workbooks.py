"""xlsx, xls and ods."""

from datetime import date, datetime, time, timedelta

import numpy as np
import pytest

from eivwidgets import InputError
from eivwidgets.io import preview, read_bytes
from support.tables import UX, UY, X, Y, assert_points, codes
from support.workbooks import DIVISION_ERROR, WRITERS, Percent, Tall

HEAD = ["L (cm)", "R (ohm)", "u(L)", "u(R)"]
POINTS = [list(row) for row in zip(X, Y, UX, UY, strict=True)]

pytestmark = pytest.mark.parametrize("write", WRITERS.values(), ids=WRITERS)


def read_rows(write, rows, **arguments):
    return read_bytes(write({"Sheet": rows}), "book", **arguments)


def test_a_sheet_with_a_title_margins_notes_and_a_footer(write):
    rows = [[], [None, "Wire"], [], [None, *HEAD], *([None, *row] for row in POINTS)]
    rows[5] += [None, "d", 0.4]
    data = read_rows(write, [*rows, [], [None, "Mean", 2.488]])
    assert_points(data)
    assert (data.x_unit, codes(data)) == ("cm", [])


def test_numbers_stored_as_text_and_places_counted_as_in_the_sheet(write):
    rows = [[], HEAD, ["12,5", "0.82", 0.2, 0.02], *POINTS[1:]]
    assert_points(read_rows(write, rows))
    with pytest.raises(InputError, match=r'row 8, column "R \(ohm\)": "5.O1"'):
        read_rows(write, [*rows, [70, "5.O1", 0.1, 0.1]])


@pytest.mark.parametrize("heading", ["u(R)", "u(R) (%)", "rel. error"])
def test_cells_shown_as_per_cent_are_per_cent(write, heading):
    rows = [[x, y, Percent(0.01234)] for x, y in zip(X, Y, strict=True)]
    data = read_rows(write, [["L", "R", heading], *rows])
    np.testing.assert_allclose(data.uy, 0.01234 * np.array(Y), rtol=1e-14)


def test_an_error_cell_is_an_error_and_no_blank(write):
    with pytest.raises(InputError, match=r'row 7, column "L \(cm\)": "#.*formula'):
        read_rows(write, [HEAD, *POINTS, [DIVISION_ERROR, 5.0, 0.1, 0.1]])


@pytest.mark.parametrize(
    ("cells", "expected"),
    [
        ([date(2024, 2, 1), date(2024, 3, 1)], [0, 29]),
        ([datetime(2024, 2, 1, 23, 59, 30), datetime(2024, 2, 2)], [0, 30]),
        ([time(23, 59, 30), time(0, 0, 15)], [0, 45]),
        ([time(0, 0, 30), time(0, 1, 15)], [30, 75]),
        ([timedelta(hours=h) for h in (2, 4, 16)], [7200, 14400, 57600]),
        ([timedelta(hours=h) for h in (20, 30)], [72000, 108000]),
    ],
)
def test_dates_and_times(write, cells, expected):
    data = read_rows(write, [["t", "T"], *([cell, 1.5] for cell in cells)])
    assert data.x.tolist() == expected


def test_the_first_sheet_with_a_table_is_read_and_the_others_are_named(write):
    book = write(
        {"Notes": [["Wire lab"], ["Group", 4]], "Run 1": [HEAD, *POINTS], "2": [[1, 2], [3, 4]]}
    )
    data = read_bytes(book, "book")
    assert_points(data)
    assert 'also has "Notes", "2"' in str(data)
    assert read_bytes(book, "book", sheet="run 1") == read_bytes(book, "book", sheet=1) == data
    assert read_bytes(book, "book", sheet="2").x.tolist() == [1, 3]
    assert preview(book, "book", sheet=0).sheets == ("Notes", "Run 1", "2")
    with pytest.raises(InputError, match=r'no sheet "Run 9".*"Run 1"'):
        read_bytes(book, "book", sheet="Run 9")


def test_a_workbook_that_was_cut_off_is_refused_by_name(write):
    with pytest.raises(InputError, match="book cannot be read as a workbook"):
        read_bytes(write({"Sheet": [HEAD, *POINTS]})[:700], "book")


def test_a_merged_cell_holds_for_each_of_its_rows(write):
    data = read_rows(
        write, [["L", "R"], [Tall(10), 1.1], [None, 0.9], [Tall(20), 2.1], [None, 1.8]]
    )
    assert (data.x.tolist(), codes(data)) == ([10, 10, 20, 20], [])
