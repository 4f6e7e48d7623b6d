import pytest

import eivwidgets as eiv
from eivwidgets.formatting import Style
from support.screen import example, workspace


@pytest.fixture
def empty():
    return workspace()


@pytest.fixture
def wire():
    return example("wire")


def measured(table):
    return table.session.measured


@pytest.mark.parametrize(
    "text",
    [
        "t (s)\tu(t)\ts (m)\tu(s) (cm)\r\n1,5\t0,1\t2\t10\r\n2,5\t0,1\t4\t20\r\n3,5\t0,1\t7\t30",
        "t / s\ts / m\n1.5 ± 0.1\t2.0(1)\n2.5 ± 0.1\t4.0(2)\n3.5 ± 0.1\t7.0(3)",
        "t [s],s [m],u(s),u(t)\n1.5,2,0.1,0.1\n2.5,4,0.2,0.1\n3.5,7,0.3,0.1\n",
    ],
)
@pytest.mark.parametrize("start", ["empty", "wire"])
def test_a_block_with_a_header_is_read_as_a_file_in_one_step(request, start, text):
    table = request.getfixturevalue(start)
    before = measured(table)
    table.paste(text)
    labels = {"x_name": "t", "x_unit": "s", "y_name": "s", "y_unit": "m"}
    assert measured(table) == eiv.Data([1.5, 2.5, 3.5], [2, 4, 7], 0.1, [0.1, 0.2, 0.3], **labels)
    table.do("undo")
    assert measured(table) == before


def test_a_bad_cell_under_a_header_is_kept_for_mending(empty):
    empty.paste("U (V)\tI (A)\tu(I) (mA)\n1\t2\t100\n2\t4.O\t100\n3\t7\t200")
    assert (empty.headings[:2], empty.row(1)[1]) == (["U", "I"], "4.O")
    empty.type(1, 1, "4")
    assert measured(empty).uy.tolist() == [0.1, 0.1, 0.2]


@pytest.mark.parametrize(
    ("text", "decimal"), [("1.234\t2.345\n2.234\t4.345", "."), ("1,234\t2,345\n2,234\t4,345", ",")]
)
@pytest.mark.parametrize("header", ["", "a\tb\n"])
def test_three_decimals_paste_back_as_the_table_copies_them(empty, header, text, decimal):
    empty.session.amend(style=Style(decimal=decimal))
    empty.paste(header + text)
    assert measured(empty).y.tolist() == [2.345, 4.345]


def test_a_bare_block_goes_by_position_and_extends_the_table(wire):
    assert "R and u(L)" in wire.paste("5,5\t0,5\n6,5\t0,6\n", row=5, column=1)
    assert (wire.row(5), wire.row(6)) == (
        ["89.8", "5.50", "0.5", "0.05"],
        ["", "6.50", "0.6", ""],
    )


def test_a_blank_line_keeps_the_cells_below_it_in_their_rows(wire):
    wire.paste("\n2\n\n4\n", row=0, column=1)
    assert measured(wire).y[:4].tolist() == [1.27, 2, 2.96, 4]


def test_more_rows_under_a_header_go_by_their_headings_and_units(wire):
    wire.paste("R (mΩ)\tu(R)\tL (m)\tu(L)\n6200\t50\t1.05\t0.004", row=6)
    assert wire.row(6) == ["105.0", "6.20", "0.4", "0.05"]


def test_columns_pasted_one_by_one_bring_their_headings(empty):
    empty.paste("t (s)\n1\n2\n3")
    empty.paste("v (m/s)\n2,5\n4,5\n7", column=1)
    assert measured(empty) == eiv.Data(
        [1, 2, 3], [2.5, 4.5, 7], None, None, None, "t", "s", "v", "m/s"
    )


def test_a_block_that_is_too_wide_gets_further_columns():
    table = workspace(eiv.Data([1, 2, 3], [2, 4, 7]))
    table.paste("5\t0.1\n6\t0.2\n8\t0.3", column=1)
    assert (table.row(0), table.sheet["columns"][2]["role"]) == (["1", "5", "0.1"], "unused")


@pytest.mark.parametrize(("answer", "y"), [("Delete them", [5, 6]), ("Keep them", [5, 6, 7, 9])])
def test_a_block_over_a_longer_table_asks_about_the_rest(answer, y):
    table = workspace(eiv.Data([1, 2, 3, 4], [2, 4, 7, 9]))
    table.paste("1\t5\n2\t6")
    assert table.content["question"]["line"] == "Rows 3 to 4 are still from the earlier data."
    table.press(answer)
    assert (measured(table).y.tolist(), table.content["question"]) == (y, None)


def test_pasted_data_can_be_read_again_another_way(empty):
    empty.paste("a\tb\tc\n1\t2\t30\n2\t4\t50\n3\t7\t60")
    empty.press("Read the file another way")
    empty.do("opening.role", column=2, role="y")
    empty.do("opening.accept")
    assert measured(empty).y.tolist() == [30, 50, 60]


@pytest.mark.parametrize(
    "text", ["1\t2\t0.1\n2\t4\t0.1\n3\t7\t0.2", "x\ty\tu(y)\n1\t2\t0.1\n2\t4\t\n3\t7\t"]
)
def test_a_doubt_is_put_to_the_user_and_nothing_is_guessed(empty, text):
    empty.paste(text)
    assert "picker" in empty.screen["opening"]
    assert len(measured(empty)) == 0
