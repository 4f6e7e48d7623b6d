import json
import random

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import eivwidgets as eiv
from eivwidgets.examples import example_path
from eivwidgets.formatting import Style
from eivwidgets.widgets.panels.table_numbers import aligned
from support.node import run_typescript
from support.sheet import TableClient


@pytest.fixture
def table():
    return TableClient(eiv.explore(example_path("wire")))


@pytest.fixture
def session(table):
    return table.explorer.session


@pytest.mark.parametrize(
    ("values", "texts"),
    [
        ([1.5, 2.25, -3, np.nan], ["1.50", "2.25", "-3.00", ""]),
        ([0.1 + 0.2, 100.1 - 100], ["0.3", "0.1"]),
        ([1700000000.001, 1700000000.5], ["1700000000.001", "1700000000.500"]),
        ([1.6e-19, 3.25e-19, 0], ["1.60e-19", "3.25e-19", "0"]),
        ([5.2e14, 6.88e14], ["5.20e14", "6.88e14"]),
        ([0.1 + 0.2 - 0.3, 1, 2.5], ["5.6e-17", "1.0", "2.5"]),
        ([1 / 3, 2 / 3], ["0.33333333", "0.66666667"]),
        ([-0.0, 0], ["0", "0"]),
        ([4.98, 0.00123456789], ["4.9800000", "0.0012346"]),
        ([4.98, 1.5e-11], ["4.9800000", "1.5e-11"]),
    ],
)
def test_numbers_are_aligned_and_free_of_noise(values, texts):
    assert aligned(values, 8) == texts


@settings(derandomize=True, max_examples=40, deadline=None)
@given(st.lists(st.floats(-1e100, 1e100), min_size=3, max_size=3), st.sampled_from(".,"))
def test_the_text_of_an_opened_cell_reads_back_as_the_same_float(numbers, decimal):
    y = [*numbers, 1.234]
    table = TableClient(eiv.explore(eiv.Data([1, 2, 3, 4], y)))
    session = table.explorer.session
    session.amend(style=Style(decimal=decimal))
    table.send(*(table.setting(row, 1, table.row(row, 1)[1]) for row in range(4)))
    assert session.measured.y.tolist() == y
    assert not session.can_undo


@pytest.mark.parametrize(
    ("column", "text", "y", "uy"),
    [
        (1, "2,5", 2.5, 0.03),
        (1, "−1.5e1", -15, 0.03),
        (1, "1.234", 1.234, 0.03),
        (1, "1.30 ± 0.07", 1.3, 0.07),
        (1, "1.30(7)", 1.3, 0.07),
        (1, "1300 ± 70 mΩ", 1.3, 0.07),
        (3, "20 mΩ", 1.27, 0.02),
        (3, "10 %", 1.27, 0.127),
    ],
)
def test_a_cell_takes_numbers_as_people_type_them(table, session, column, text, y, uy):
    table.type(0, column, text)
    assert (session.measured.y[0], session.measured.uy[0]) == (y, uy)


def test_a_temperature_is_converted_with_its_zero():
    table = TableClient(eiv.explore(eiv.Data([1, 2, 3], [280, 290, 300], uy=1, y_unit="K")))
    table.type(0, 1, "20.0 ± 0.5 °C")
    data = table.explorer.session.measured
    assert (data.y[0], data.uy[0]) == (293.15, 0.5)


@pytest.mark.parametrize(
    ("column", "text", "cause"),
    [
        (1, "1.2O", "not a number"),
        (1, "1,234", "may be"),
        (1, "3 kg", "is in kg"),
        (1, "", "blank"),
        (3, "-0.1", "negative"),
        (3, "0.1 ± 0.01", "one number"),
    ],
)
def test_a_bad_cell_is_kept_with_its_reason_and_the_fit_stays(table, session, column, text, cause):
    slope = session.fit.slope
    table.type(0, column, text)
    shown, _, reason = table.sheet["rows"]["0"][column]
    assert (shown, cause in reason) == (text, True)
    assert table.sheet["bad"]["message"].startswith("Row 1")
    assert session.fit.slope == slope
    table.type(0, column, "1.25")
    assert table.sheet["bad"] is None


def test_a_batch_is_made_in_order_once_and_undone_edit_by_edit(table, session):
    batch = table.batch(
        {"kind": "delete", "runs": [[0, 1], [2, 4]]},
        {"kind": "insert", "runs": [[1, 2]]},
        *(table.setting(1, column, text) for column, text in enumerate(["50", "3", "1", "1"])),
    )
    table.deliver(batch)
    table.deliver(batch)
    assert session.measured.x.tolist() == [30.1, 50, 75, 89.8]
    table.send(*[{"kind": "undo"}] * 6)
    assert (len(session.measured), session.can_undo) == (6, False)


def test_an_edit_aimed_at_rows_that_have_since_moved_is_refused(table, session):
    late = table.batch(table.setting(3, 1, "9.9"))
    session.apply(lambda state: eiv.Session(eiv.Data([1, 2, 3, 4], [1, 2, 4, 5])).state)
    assert '"9.9"' in table.deliver(late)
    assert session.measured.y[3] == 5


def test_a_browsers_own_moves_stop_only_anothers_late_edit(table, session):
    other = TableClient(table.explorer, "other")
    late = other.batch(other.setting(3, 1, "9.9"))
    first, typed_ahead = (
        table.batch({"kind": "delete", "runs": [[0, 1]]}),
        table.batch(table.setting(0, 1, "2")),
    )
    table.deliver(first)
    assert "not applied" in other.deliver(late)
    table.deliver(typed_ahead)
    assert session.measured.y.tolist() == [2, 2.96, 3.74, 4.63, 5.41]


def test_clearing_whole_points_leaves_blank_rows_and_at_last_an_empty_table(table, session):
    table.type(1, 0, "", rows=2, columns=2)
    assert (table.row(1), table.row(3)[0]) == ([""] * 5, "60.2")
    assert (len(session.measured), session.measured.warnings) == (4, ())
    table.type(0, 0, "", rows=7, columns=4)
    table.paste("1\t2\n2\t4\n3\t7")
    assert (session.measured.y.tolist(), session.measured.uy) == ([2, 4, 7], None)


def test_blanking_a_long_column_is_refused_whole():
    table = TableClient(eiv.explore(eiv.Data(range(1000), np.arange(1000) ** 1.1)))
    assert "1,000 points" in table.type(0, 1, "", rows=1000)
    assert not table.explorer.session.can_undo


def test_the_selection_goes_both_ways_and_has_only_points(table):
    table.explorer.selection = [0, 1, 4]
    assert table.panel._sheet.selection == {"runs": [[0, 2], [4, 5]], "author": ""}
    table.send(table.setting(6, 0, "100"), selection=[[5, 8]])
    assert table.explorer.selection == (5,)
    assert "blank" in table.sheet["unfinished"]["6"]


def test_reasons_leave_points_out_and_put_them_back(table, session):
    table.type(1, 4, "loose clip")
    table.send({"kind": "leaveOut", "runs": [[1, 3]]})
    assert [table.row(row)[4] for row in range(3)] == ["", "loose clip", "no reason given"]
    table.type(1, 4, "")
    assert session.state.left_out == {2: ""}


def test_names_units_and_rules_are_set_by_their_fields(table, session):
    table.field("Name of y", "torque")
    table.field("Unit of y", "Nm")
    assert "newton·metre" in table.sheet["quantities"][1]["hint"]
    table.field("Unit of x", "divisions")
    assert "label" in table.sheet["quantities"][0]["hint"]
    table.field("u(y)", "10 %")
    assert (table.headings[3], table.row(0)[3]) == ("u(torque)", "0.13")
    assert '"10 %"' in table.type(1, 3, "0.5")
    assert session.measured.uy[:2] == pytest.approx([0.127, 0.5])


def test_formula_axes_are_shown_locked_with_their_correlation(table, session):
    session.suppose(0, y=2)
    assert "dropped" in table.field("Formula of the y axis", "R/L")
    assert table.headings == ["L", "R", "u(L)", "u(R)", "R/L", "u(R/L)", "correlation of the axes"]
    assert float(table.row(0, 1)[4]) == 1.27 / 15
    assert "formula" in table.type(0, 4, "1")
    assert "Z" in table.field("Formula of the y axis", "Z^2")
    table.field("Formula of the y axis", "R")
    assert session.measured == eiv.read(example_path("wire"))


def test_repeated_readings_are_shown_beside_their_mean():
    table = TableClient(eiv.explore())
    table.paste("L\tT1\tT2\n1\t2.0\t2.2\n2\t2.8\t3.0\n3\t3.4\t3.6")
    table.field("u(y)", "readings T1, T2")
    assert table.headings == ["L", "T1", "mean T1", "T2", "u(L)", "u(T1)"]
    table.type(0, 3, "2.4")
    assert table.row(0)[1:4] == ["2.0", "2.2", "2.4"]


def test_what_is_sent_does_not_grow_with_the_table():
    def sent(rows):
        table = TableClient(eiv.explore(eiv.Data(np.arange(rows), np.arange(rows) % 7)))
        table.send(pages=[rows // 50 - 1])
        assert table.row(rows - 1)[0] == str(rows - 1)
        return len(json.dumps(table.sheet))

    assert sent(100_000) < 1.2 * sent(200)


def test_no_run_of_edits_fails_unexplained_or_spoils_the_saved_file(table, session, tmp_path):
    rng = random.Random(2)
    texts = ["", "1", "2,5", "-3", "0", "1e999", "n/a", "12:30", "2 %", "3 mΩ", "5(2)", "x", "7.5"]
    fields = {
        "u(y)": ["", "2 %", "sqrt(N)", "stated; offset 1", "junk("],
        "Unit of x": ["", "m", "9^9^9"],
        "Formula of the y axis": ["", "x + y", "3"],
    }
    for _ in range(150):
        row, column = rng.randint(0, table.sheet["count"]), rng.randrange(len(table.keys) - 1)
        match rng.choice(["set", "set", "paste", "field", "insert", "delete", "leaveOut", "undo"]):
            case "set":
                said = table.type(row, column, rng.choice(texts), *rng.choices([1, 1, 3], k=2))
            case "paste":
                block = "\n".join("\t".join(rng.choices(texts, k=2)) for _ in range(3))
                said = table.paste(block, row, column)
            case "field":
                label = rng.choice(list(fields))
                said = table.field(label, rng.choice(fields[label]))
            case kind:
                said = table.send({"kind": kind, "runs": [[row, row + 2]]})
        assert "Something went wrong" not in said
    session.save(tmp_path / "run.eiv")
    loaded = TableClient(eiv.explore(eiv.Session.load(tmp_path / "run.eiv")))
    assert loaded.sheet["rows"] == table.sheet["rows"]


def test_the_browsers_forecast_of_unanswered_edits_is_what_python_makes_of_them():
    rng, cases, outcomes = random.Random(1), [], []
    for _ in range(15):
        table = TableClient(eiv.explore(eiv.Data(range(8), [3, 1, 4, 1, 5, 9, 2, 6])))
        sheet, edits = table.sheet, []
        for _ in range(8):
            count = table.sheet["count"]
            row = rng.randint(0, count)
            edit = rng.choice(
                [
                    table.setting(row, rng.randrange(2), str(rng.randrange(99))),
                    {"kind": "insert", "runs": [[row, row + rng.randint(1, 2)]]},
                    {"kind": "delete", "runs": [[row, row + 1], [row + 2, row + 4]]},
                ]
            )
            table.send(edit)
            edits.append(edit)
        cases.append([sheet, edits])
        outcomes.append([table.row(row)[:2] for row in range(table.sheet["count"])])
    forecast = """(m, cases) => cases.map(([sheet, edits]) =>
        Array.from({ length: m.countAfter(sheet, edits) }, (_, row) =>
            [0, 1].map((i) => m.cellAfter(sheet, edits, row, sheet.columns[i].key)[0])))"""
    assert run_typescript("table/sheet.ts", forecast, cases) == outcomes


def test_no_copied_text_becomes_a_formula_and_numbers_stay_numbers():
    texts = ["=1+1", " @SUM(A1)", "-2+3", '"=A1"', "a\t=B1\n=C1", "＝1", "-1.5e-3", "+2,5", "clip"]
    safe = ["'=1+1", "'@SUM(A1)", "'-2+3", '\'"=A1"', "a =B1 =C1", "'＝1", *texts[-3:]]
    assert run_typescript("table/clipboard.ts", "(m, t) => t.map(m.harmless)", texts) == safe
