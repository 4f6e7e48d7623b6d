"""No row is dropped in silence, and nothing but a point is taken for one."""

import pytest

from eivwidgets import InputError
from support.tables import X, assert_points, codes, read_text, rows

TWO = "x,y\n" + rows("{x},{y}")
FOUR = "x,y,ux,uy\n" + rows("{x},{y},{ux},{uy}")
NUMBERED = "No,x,y\n" + rows("{n},{x},{y}")


@pytest.mark.parametrize("table", [TWO, FOUR, NUMBERED, TWO[4:], TWO.replace(",", " ")])
@pytest.mark.parametrize("cell", ["12.5", "0.82", "37.5", "66.5", "4.28"])
@pytest.mark.parametrize("typo", ["l2.5", "1..5", "abc", "3.5A", "#DIV/0!", "inf", "<0.5", "1e999"])
def test_a_typo_in_any_row_is_an_error_that_shows_it(table, cell, typo):
    text = table.replace(cell, typo)
    line = text[: text.index(typo)].count("\n") + 1
    with pytest.raises(InputError, match=f"line {line}, column") as caught:
        read_text(text)
    assert typo in str(caught.value)


@pytest.mark.parametrize("blank", ["", " ", "NaN", "n/a", "#N/A", "-"])
@pytest.mark.parametrize(("cell", "line"), [("12.5", 2), ("2.41", 4), ("66.5", 6), ("4.28", 6)])
@pytest.mark.parametrize("table", [TWO, FOUR, NUMBERED])
def test_a_row_with_a_blank_x_or_y_is_left_out_with_a_warning(table, blank, cell, line):
    data = read_text(table.replace(cell, blank))
    assert data.x.tolist() == X[: line - 2] + X[line - 1 :]
    assert codes(data) == ["blank_rows"]
    assert f"line {line}:" in data.warnings[0].message


@pytest.mark.parametrize(
    "text",
    [
        NUMBERED + "Mean,38.3,2.488\n",
        NUMBERED + "Média,38.3,2.488\nDesvio,21.4,1.38\n",
        NUMBERED + "\nMax,66.5,4.28\nMin,12.5,0.82\n",
        NUMBERED + ",38.3,2.49\n",
        TWO + "\n38.3,2.488\n",
        TWO + ",\n191.5,12.44\n",
        TWO + "38.3,2.488,mean\n",
        TWO + "\nMean\n38.3,2.488\n",
        TWO + "Room temperature,21.5\n",
        TWO + "\nx,y\n1,2\n3,4\n5,6\n",
        TWO + "x,y\n1,2\n3,4\n5,6\n",
        TWO + "\nSecond wire\nL,R,T\n1,2,3\n3,4,5\n5,6,7\n",
        TWO + "\nslope,intercept\n0.064,0.02\n",
        "d,u(d)\n0.4,0.01\n\n" + TWO,
        TWO.replace("37.5", "changed the range\n37.5"),
        NUMBERED.replace("3,37", "Mean,18.25,1.195\n3,37"),
    ],
)
def test_numbers_that_are_no_points_are_left_out_with_a_warning(text):
    data = read_text(text)
    assert_points(data, "x y")
    assert data.warnings


def test_a_last_row_that_may_be_a_mean_is_kept_with_a_warning():
    data = read_text(TWO + "38.3,2.488\n")
    assert (len(data), codes(data)) == (6, ["possible_summary_row"])
    assert "lines=(2, 6)" in data.warnings[0].message


def test_the_warning_of_a_second_table_shows_how_to_read_it():
    text = TWO + "\nt,v\n1,2\n3,4\n5,6\n"
    assert "lines=(9, 11)" in read_text(text).warnings[0].message
    second = read_text(text, lines=(9, 11))
    assert (second.x_name, second.y.tolist()) == ("t", [2, 4, 6])
    assert read_text(text, lines=(2, 11)).x.tolist() == [*X, 1, 3, 5]


def test_a_second_run_after_a_gap_is_joined_with_a_warning():
    data = read_text(TWO + "\n\n" + rows("{x},{t}"))
    assert (data.x.tolist(), codes(data)) == (X + X, ["joined_tables"])


def test_samples_may_be_called_max():
    assert_points(read_text("who,x,y\n" + rows("Max,{x},{y}")), "x y")


def test_words_in_the_middle_are_no_second_header():
    with pytest.raises(InputError, match='line 4, column "x": "over"'):
        read_text(TWO.replace("37.5,2.41", "over,over"))


def test_numbers_as_headings_need_the_header_named():
    text = "t,450,500\n" + rows("{x},{y},{t}")
    with pytest.raises(InputError, match="header=1"):
        read_text(text, x=0, y=1)
    assert read_text(text, header=1).y_name == "450"


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("x,y\n" + rows("{x},{y}", comma=True), "line 2.*4 cells.*decimal mark"),
        (FOUR.replace("37.5", "37,5"), "line 4.*5 cells"),
        (TWO[4:].replace("37.5", "37,5"), "line 3.*3 cells"),
        (FOUR.replace(",", " ").replace("2.41 ", ""), "line 4.*fewer cells"),
        (FOUR[:-9], 'line 6, column "ux".*blank'),
        ("x,y,T\n" + rows("{x},{y} apples,{t}"), '"0.82 apples" is not a number'),
        ("x\n" + rows("{x}", comma=True), "2 cells"),
        ("x\n" + rows("{x}"), "two columns"),
        ("x,y\n", "no rows of numbers"),
        ("x,y (V),T\n" + rows("{x},about {y},{t}"), '"about 0.82" is not a number'),
        (" \n", "is empty"),
    ],
)
def test_cells_that_may_have_slipped_are_refused(text, message):
    with pytest.raises(InputError, match=message):
        read_text(text)


def test_a_cut_off_last_line_is_warned_of():
    text = "x,y,T\n" + rows("{x},{y},{t}")
    assert codes(read_text(text[:-7])) == ["short_rows"]
    assert codes(read_text(TWO[:-2])) == ["cut_off"]


def test_an_empty_column_that_would_have_been_y_is_warned_of():
    assert codes(read_text("t,V,T\n" + rows("{x},,{t}"))) == ["empty_column"]
    overloaded = "t,V,T\n" + rows("{x},over,{t}").replace("over", "1.5", 1)
    assert codes(read_text(overloaded)) == ["empty_column"]


def test_a_typo_in_an_unused_column_does_not_matter():
    assert_points(read_text("x,y,T\n" + rows("{x},{y},{t}").replace("21.3", "2l.3")), "x y")


def test_a_sparse_column_can_be_chosen():
    text = "t,a,b,c\n" + "".join(f"{i},{i}.5,1,{'' if i % 4 else i}\n" for i in range(12))
    data = read_text(text, x="t", y="c", ux=False, uy=False)
    assert (data.y.tolist(), codes(data)) == ([0, 4, 8], ["blank_rows"])
