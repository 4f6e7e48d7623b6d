"""Blocks pasted into the table."""

import math

import pytest

from eivwidgets.io import parse_block, parse_cell
from support.tables import UX, X, Y, rows


def values(block):
    return [[None if math.isnan(e.value) else e.value for e in row] for row in block.rows]


@pytest.mark.parametrize(
    ("text", "expected"),
    [
        ("1,5\t2,25\r\n3\t4\r\n", [[1.5, 2.25], [3, 4]]),
        ("1,5\n2,5\n\n3\n", [[1.5], [2.5], [None], [3]]),
        ("1,5", [[1.5]]),
        ("1 234,5\n2 000,5", [[1234.5], [2000.5]]),
        ("1.5,2\n3,4.5", [[1.5, 2], [3, 4.5]]),
        ("1,5;2\n3;4", [[1.5, 2], [3, 4]]),
        ("1.5 2\n3 4", [[1.5, 2], [3, 4]]),
        ("1.5, 2", [[1.5, 2]]),
        ("\t2\n3\t\n4", [[None, 2], [3, None], [4, None]]),
        ("1,234\t0,5", [[1.234, 0.5]]),
        ("10:00:00\t1\n10:01:00\t2", [[0, 1], [60, 2]]),
        ("", []),
    ],
)
def test_cells_keep_their_places(text, expected):
    block = parse_block(text)
    assert (values(block), block.headings, block.bad_cells) == (expected, None, [])


def test_a_header_gives_names_roles_and_uncertainties_in_the_values_units():
    block = parse_block("R (Ω)\tL\tu(L)\n\tcm\tmm\n" + rows("{y}\t{x}\t3", comma=True))
    assert [(h.name, h.unit) for h in block.headings] == [("R", "Ω"), ("L", "cm"), ("u(L)", "cm")]
    assert block.roles == {"x": 0, "y": 1, "uy": 2}
    assert values(block) == [[y, x, 0.3] for x, y in zip(X, Y, strict=True)]


@pytest.mark.parametrize(
    ("text", "names", "expected"),
    [
        ("L (cm)\n1,5\n2,5", ["L"], [[1.5], [2.5]]),
        ("Length, cm\n1,5\n2,5", ["Length"], [[1.5], [2.5]]),
        ("x,y\n1,5\n2,5", ["x", "y"], [[1, 5], [2, 5]]),
        ("L (cm) R (ohm)\n1 5\n2 6", ["L", "R"], [[1, 5], [2, 6]]),
        ("Wire\t\nx\ty\n1\t5", ["x", "y"], [[1, 5]]),
        ("# Wire\nx,y\n1.5,5", ["x", "y"], [[1.5, 5]]),
    ],
)
def test_headers_of_other_shapes(text, names, expected):
    block = parse_block(text)
    assert ([h.name for h in block.headings], values(block)) == (names, expected)


def test_cells_with_their_uncertainties():
    block = parse_block(rows("{x} ± {ux}\t{y}", comma=True))
    assert [(row[0].value, row[0].u, row[1].u) for row in block.rows] == [
        (x, u, None) for x, u in zip(X, UX, strict=True)
    ]


def test_bad_cells_are_reported_by_position_and_the_rest_is_kept():
    block = parse_block("1.O\t2\n3\tabc\n#REF!\t6")
    assert block.bad_cells == [(0, 0), (1, 1), (2, 0)]
    assert values(block) == [[None, 2], [3, None], [None, 6]]
    assert (block.rows[0][0].text, block.headings) == ("1.O", None)
    assert "letter O" in block.rows[0][0].problem.message
    assert parse_block("abc").bad_cells == [(0, 0)]


def test_a_comma_that_may_be_either_is_a_bad_cell_until_the_mark_is_known():
    block = parse_block("1,234\t2\n7\t3")
    assert (block.bad_cells, values(block)[1]) == ([(0, 0)], [7, 3])
    assert values(parse_block("1,234\t2", decimal=",")) == [[1.234, 2]]
    assert parse_cell("1,234", decimal=".").value == 1234


def test_dates_that_may_be_either_are_bad_cells_that_say_so():
    block = parse_block("01/02/2024\t1\n03/02/2024\t2")
    assert block.bad_cells == [(0, 0), (1, 0)]
    assert "2024-01-31" in block.rows[0][0].problem.message


def test_open_roles_are_a_question_and_not_an_error():
    block = parse_block("error\tL\tR\n0.1\t1\t2")
    assert (block.roles, values(block)) == ({}, [[0.1, 1, 2]])
    assert '"error"' in block.question.message
