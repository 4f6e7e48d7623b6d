import numpy as np
import pytest

import eivwidgets as eiv
from eivwidgets.messages import Message
from eivwidgets.session import columns, edits
from eivwidgets.session.state import BadCell, Cell


def codes(data):
    return [notice.code for notice in data.warnings]


def test_an_edit_changes_the_measured_data_and_is_logged(session):
    session.suppose(2, x=50, y=3.5)
    session.apply(edits.set_cells, {Cell(2, 1): 2.97})
    assert session.measured.y[2] == 2.97
    assert (session.current.x[2], session.current.y[2]) == (50, 2.97)
    (entry,) = session.state.log
    assert (entry.code, entry.message) == (
        "cell_changed",
        "Row 3: R was changed from 2.96 to 2.97.",
    )


@pytest.mark.parametrize(
    ("cell", "entry"),
    [
        (Cell(2, 1), BadCell(Cell(2, 1), "2.9O", Message.verbatim("not a number"))),
        (Cell(2, 1), np.nan),
        (Cell(2, 1, "u"), -0.04),
    ],
)
def test_a_bad_cell_is_kept_for_mending_and_the_last_good_fit_stays(session, cell, entry):
    slope = session.fit.slope
    session.apply(edits.set_cells, {cell: entry})
    assert [bad.cell for bad in session.state.bad_cells] == [cell]
    assert session.fit.slope == slope
    assert "bad_cells" in codes(session.fit)
    session.apply(edits.set_cells, {cell: 0.5})
    assert session.state.bad_cells == ()
    assert session.fit.slope != slope


def test_a_table_can_be_typed_from_nothing():
    session = eiv.Session()
    for row, (x, y) in enumerate([(1, 2), (2, 4), (3, 7)]):
        session.apply(edits.set_cells, {Cell(row, 0): x})
        assert codes(session.measured) == ["unfinished_rows"]
        session.apply(edits.set_cells, {Cell(row, 1): y})
    session.apply(edits.set_cells, {Cell(0, 1, "u"): 0.2})
    assert session.measured == eiv.Data([1, 2, 3], [2, 4, 7], uy=0.2)
    assert (session.measured.warnings, session.state.log) == ((), ())


def test_a_new_row_never_gets_an_uncertainty_of_zero(session):
    session.apply(edits.set_cells, {Cell(6, 0): 100, Cell(6, 1): 6})
    assert len(session.measured) == 6
    assert "Row 7 is not in the fit: u(L) is blank" in session.measured.warnings[0].message


def test_blanking_a_whole_column_of_u_removes_it(session):
    session.apply(edits.set_cells, {Cell(row, 0, "u"): np.nan for row in range(6)})
    assert session.measured.ux is None
    assert session.fit.method == "wls"


def test_an_edit_that_would_break_hundreds_of_rows_is_refused():
    session = eiv.Session(eiv.Data(np.arange(300), np.arange(300) ** 2))
    with pytest.raises(eiv.InputError, match="300 points out of the fit"):
        session.apply(edits.set_cells, {Cell(row, 1): np.nan for row in range(300)})
    assert not session.can_undo


def test_marks_follow_their_rows(session):
    session.suppose(3, y=4)
    session.leave_out(4, "clip")
    session.apply(edits.delete_rows, [0, 1])
    session.apply(edits.insert_rows, 1)
    assert session.state.left_out == {3: "clip"}
    assert session.current.y.tolist() == [2.96, 4, 5.41]
    assert session.state.log[0].message == "Row 1 (L = 15, R = 1.27) was deleted."


def test_rules_and_formulas_follow_an_edit_and_a_new_name(session):
    session.apply(columns.set_rule, 1, "0.01*R")
    session.apply(columns.set_axes, y="R^2")
    session.apply(columns.relabel, 1, "resistance", "ohm")
    session.apply(edits.set_cells, {Cell(0, 1): 2.0})
    assert (session.measured.y[0], session.measured.uy[0]) == pytest.approx((4, 0.08))


def test_clearing_a_rule_and_a_formula_brings_back_the_file(session, wire):
    session.apply(columns.set_rule, 1, "5 %")
    session.apply(columns.set_axes, "1/L", "1/R")
    session.apply(columns.set_axes, "1/L", "ln(R)")
    assert len(session.state.table.columns) == 4
    session.apply(columns.set_axes)
    session.apply(columns.set_rule, 1, "")
    assert session.measured == eiv.read(wire)


def test_a_number_for_which_the_formula_has_no_value_is_a_bad_cell(session):
    session.apply(columns.set_axes, y="ln(R)")
    session.apply(edits.set_cells, {Cell(0, 1): -1.0})
    assert len(session.measured) == 6
    assert "has no value at R = −1" in session.state.bad_cells[0].reason.message
