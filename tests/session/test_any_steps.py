"""Whatever is done to a session, it is refused in words or leaves a state that can be stored."""

import random

import numpy as np
import pytest

import eivwidgets as eiv
from eivwidgets.session import choices, columns, edits, mends, series, whatifs
from eivwidgets.session.headings import headings
from eivwidgets.session.state import Cell, Derived
from eivwidgets.session.storage import Encoder


def some_step(state, pick, data):
    """A change and its arguments, which need not make sense."""
    table = state.table
    row, column = pick(range(len(table) + 1)), pick(range(len(table.columns)))
    heading, other = pick(headings(table)), pick(range(len(state.series)))
    number = pick([0.0, 0.05, 0.7, 3.0, 41.0, -2.0])
    cell = Cell(row, heading.column, heading.part)
    role = pick(["x", "y", "u", "repeat", "rho", "unused"])
    filled = {Cell(r, column): 1.5 + r + pick([0.1, 0.2]) for r in range(len(table))}
    return pick(
        [
            (edits.set_cells, {cell: pick([number, np.nan])}),
            (edits.set_cells, filled),
            (edits.insert_rows, row),
            (edits.delete_rows, row),
            (edits.leave_out, row, "why"),
            (edits.put_back, row),
            (whatifs.suppose, row, number, None, None, 0.3),
            (whatifs.add_point, number, number),
            (whatifs.slide_u, column, number),
            (whatifs.keep_uncertainties,),
            (columns.add_column, "", role, column),
            (columns.remove_column, heading.column, heading.part),
            (columns.set_role, heading.column, role, column, heading.part),
            (columns.relabel, column, pick(["L", "R", "res", "x", "a b"]), pick(["", "m", "ohm"])),
            (columns.set_rule, column, pick(["", "0.1", "2 %", "0.01*x", "stated; gain 1 %"])),
            (columns.set_axes, pick(["", "1/x"]), pick(["", "y^2", "ln(y)", "y/x"])),
            (columns.merge_repeats,),
            (columns.set_pooled, pick([True, False])),
            (series.add, pick([None, data])),
            (series.copy, other, "", (number, None)),
            (series.rename, other, pick(["A", "thin", "1"])),
            (series.remove, other),
            (series.activate, other),
            (series.set_range, number, pick([None, 70])),
            (choices.pin,),
            (choices.set_derived, Derived(pick("pq"), pick(["slope", "p*2", "slope_A/slope_B"]))),
            (choices.keep_reading, pick("xy"), number, 0.1),
        ]
    )


def results(session):
    found = []
    for each in session.analysis.each:
        fit = each.failure or [(p.value, p.u) for p in each.fit.plain_parameters]
        derived = [o.reason or (o.estimate.value, o.estimate.u) for o in each.derived]
        found.append(repr((each.name, each.current.x.tolist(), fit, derived)))
    return found


def take_steps(seed, data, count):
    pick = random.Random(seed).choice
    session = eiv.Session(data)
    for _ in range(count):
        try:
            session.apply(*some_step(session.state, pick, data))
        except eiv.InputError:
            continue
        text = Encoder().encode(session.state)
        again = eiv.Session.from_json(text.decode())
        assert Encoder().encode(again.state) == text
        assert results(again) == results(session)
    mends.concerns(session.analysis)
    assert session.can_undo


@pytest.mark.parametrize("seed", range(8))
def test_a_session_comes_back_with_the_same_results(seed, wires):
    take_steps(seed, wires["thin"], 25)
