import json
import random

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import eivwidgets as eiv
from eivwidgets.formatting import Style
from eivwidgets.widgets.table.cell_texts import aligned
from support.node import run_typescript
from support.screen import Browser, example, workspace


@pytest.fixture
def table():
    return example("wire")


@pytest.fixture
def session(table):
    return table.session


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
    table = workspace(eiv.Data([1, 2, 3, 4], y))
    session = table.session
    session.amend(style=Style(decimal=decimal))
    for row in range(4):
        table.type(row, 1, table.row(row, 1)[1])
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
    table = workspace(eiv.Data([1, 2, 3], [280, 290, 300], uy=1, y_unit="K"))
    table.type(0, 1, "20.0 ± 0.5 °C")
    data = table.session.measured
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
        table.edit("delete", runs=[[0, 1], [2, 4]]),
        table.edit("insert", runs=[[1, 2]]),
        *(table.setting(1, column, text) for column, text in enumerate(["50", "3", "1", "1"])),
    )
    table.deliver(batch)
    table.deliver(batch)
    assert session.measured.x.tolist() == [30.1, 50, 75, 89.8]
    table.deliver(table.batch(*[{"kind": "undo"}] * 6))
    assert (len(session.measured), session.can_undo) == (6, False)


def test_an_edit_aimed_at_rows_that_have_since_moved_is_refused(table, session):
    late = table.batch(table.setting(3, 1, "9.9"))
    session.apply(lambda state: eiv.Session(eiv.Data([1, 2, 3, 4], [1, 2, 4, 5])).state)
    assert '"9.9"' in table.deliver(late)
    assert session.measured.y[3] == 5


def test_a_browsers_own_moves_stop_only_anothers_late_edit(table, session):
    other = Browser(table.controller, "other")
    late = other.batch(other.setting(3, 1, "9.9"))
    first, typed_ahead = (
        table.batch(table.edit("delete", runs=[[0, 1]])),
        table.batch(table.setting(0, 1, "2")),
    )
    table.deliver(first)
    assert "not applied" in other.deliver(late)
    table.deliver(typed_ahead)
    assert session.measured.y.tolist() == [2, 2.96, 3.74, 4.63, 5.41]


def test_clearing_whole_points_leaves_blank_rows_and_at_last_an_empty_table(table, session):
    table.type(1, 0, "", rows=2, columns=2)
    assert (table.row(1), table.row(3)[0]) == ([""] * 4, "60.2")
    assert (len(session.measured), session.measured.warnings) == (4, ())
    table.type(0, 0, "", rows=7, columns=4)
    table.paste("1\t2\n2\t4\n3\t7")
    assert (session.measured.y.tolist(), session.measured.uy) == ([2, 4, 7], None)


def test_blanking_a_long_column_is_refused_whole():
    table = workspace(eiv.Data(range(1000), np.arange(1000) ** 1.1))
    assert "1,000 points" in table.type(0, 1, "", rows=1000)
    assert not table.session.can_undo


def test_reasons_leave_points_out_and_put_them_back(table, session):
    table.deliver(table.batch(table.edit("leave_out", runs=[[1, 3]])))
    table.type(1, 4, "loose clip")
    assert [table.row(row)[4] for row in range(3)] == ["", "loose clip", "no reason given"]
    table.type(1, 4, "")
    assert session.state.left_out == {2: ""}


def test_typed_data_with_their_headings_are_measured_and_not_edited():
    table = workspace()
    assert table.content["isBlank"]
    for row, (x, y) in enumerate([("20", "0.90"), ("40", "1.27"), ("60", "1.55")]):
        table.type(row, 0, x)
        assert "blank" in table.sheet["unfinished"][str(row)]
        table.type(row, 1, y)
    table.head(0, name="L / cm", rule="± 0.2")
    table.head(1, name="T", unit="s", rule="20 ms")
    labels = {"x_name": "L", "x_unit": "cm", "y_name": "T", "y_unit": "s"}
    assert table.session.measured == eiv.Data([20, 40, 60], [0.9, 1.27, 1.55], 0.2, 0.02, **labels)
    state = table.session.state
    assert (state.log, bool(state.what_if), table.headings) == ((), False, ["L", "T"])


def test_a_heading_says_how_its_unit_was_read_and_refuses_a_bad_rule(table):
    table.head(1, unit="Nm")
    table.head(0, unit="divisions")
    assert "newton·metre" in table.column("R")["typed"]["unit"]["hint"]
    assert "label" in table.column("L")["typed"]["unit"]["hint"]
    assert "junk(" in table.head(1, rule="junk(")


def test_a_wrong_guess_at_a_column_is_seen_and_mended_in_its_heading():
    table = workspace()
    table.upload("a.csv", b"a,b,c\n1,2.1,0.1\n2,3.9,0.2\n3,6.2,0.1\n4,7.8,0.3\n")
    if table.screen["opening"]:
        table.do("opening.accept")
    assert [each["role"] for each in table.sheet["columns"][:2]] == ["x axis", "y axis"]
    table.press("the uncertainty of a", table.sheet["columns"][2])
    assert table.sheet["columns"][2]["role"] == "u of a"
    assert table.session.measured.ux.tolist() == [0.1, 0.2, 0.1, 0.3]
    table.press("Remove this column", table.sheet["columns"][2])
    assert (table.headings, table.session.measured.ux) == (["a", "b"], None)


def test_formula_axes_are_shown_locked_with_their_correlation(table, session):
    before = session.measured
    session.suppose(0, y=2)
    assert "dropped" in table.do("model.axis", axis="y", formula="R/L")
    assert table.headings == ["L", "R", "u(L)", "u(R)", "R/L", "u(R/L)", "ρ of the axes"]
    assert float(table.row(0, 1)[4]) == 1.27 / 15
    assert "formula" in table.type(0, 4, "1")
    assert "Z" in table.do("model.axis", axis="y", formula="Z^2")
    table.do("model.axis", axis="y", formula="R")
    assert session.measured == before


def test_repeats_are_shown_beside_their_mean_and_pooled_unless_that_is_turned_off():
    table = workspace()
    table.press("Add a repeat of y")
    table.paste("1\t2.0\t2.2\n2\t2.8\t3.2\n3\t3.4\t3.6")
    assert table.headings == ["x", "y", "y2", "mean y", "u(y)"]
    assert table.row(0)[3] == "2.1"
    # The three variances are 0.02, 0.08 and 0.02, and each mean is of two readings.
    assert table.session.measured.uy == pytest.approx([(0.04 / 2) ** 0.5] * 3)
    table.press("Pool the scatter")
    assert table.session.measured.uy == pytest.approx([0.1, 0.2, 0.1])


def test_ones_own_data_never_mix_with_an_example():
    table = workspace()
    table.do("opening.example")
    assert table.content["example"]["line"] == "This is an example."
    table.paste("1\t2\n2\t4\n3\t7")
    assert (table.content["example"], table.session.measured) == (
        None,
        eiv.Data([1, 2, 3], [2, 4, 7]),
    )
    table.do("opening.example", name="capacitor")
    table.press("Use my own data")
    assert (table.content["isBlank"], table.session.state.settings.model) == (True, None)


def test_a_series_is_added_under_the_same_headings_renamed_and_removed(table, session):
    table.press("Type or paste another series")
    table.paste("10\t1\n20\t2.1\n30\t2.9")
    table.do("data.rename_series", index=1, name="thick")
    assert (table.content["series"][1], table.headings) == ("thick", ["L", "R"])
    assert session.fits["thick"].data.y.tolist() == [1, 2.1, 2.9]
    table.do("data.remove_series", index=1)
    assert len(session.measured) == 6


def test_what_is_sent_does_not_grow_with_the_table():
    def sent(rows):
        table = workspace(eiv.Data(np.arange(rows), np.arange(rows) % 7))
        table.do("data.pages", pages=[rows // 50 - 1])
        assert table.row(rows - 1)[0] == str(rows - 1)
        return len(json.dumps(table.sheet))

    assert sent(100_000) < 1.2 * sent(200)


def test_no_run_of_edits_fails_unexplained_or_spoils_the_saved_file(table, session, tmp_path):
    rng = random.Random(2)
    texts = ["", "1", "2,5", "-3", "0", "1e999", "n/a", "12:30", "2 %", "3 mΩ", "5(2)", "x", "7.5"]
    typed = {
        "rule": ["", "2 %", "sqrt(N)", "stated; offset 1", "junk("],
        "unit": ["", "m", "9^9^9"],
    }
    kinds = ["set", "set", "paste", "head", "menu", "axis", "insert", "delete", "leave_out", "undo"]
    for _ in range(250):
        row, column = rng.randint(0, table.sheet["count"]), rng.randrange(len(table.keys))
        heading = table.sheet["columns"][column]
        match rng.choice(kinds):
            case "set":
                table.type(row, column, rng.choice(texts), *rng.choices([1, 1, 3], k=2))
            case "paste" if heading["key"] != "out":
                block = "\n".join("\t".join(rng.choices(texts, k=2)) for _ in range(3))
                table.paste(block, row, column)
            case "head" if parts := sorted(typed.keys() & heading.get("typed", {})):
                part = rng.choice(parts)
                table.head(column, **{part: rng.choice(typed[part])})
            case "menu" if offers := heading.get("roles", []) + heading.get("tools", []):
                table.deliver(table.batch(rng.choice(offers)["action"]))
            case "axis":
                table.do("model.axis", axis="y", formula=rng.choice(["", "x + y", "3"]))
            case "undo":
                table.do("undo")
            case "insert" | "delete" | "leave_out" as verb:
                table.deliver(table.batch(table.edit(verb, runs=[[row, row + 2]])))
    session.save(tmp_path / "run.eiv")
    loaded = workspace(eiv.Session.load(tmp_path / "run.eiv"))
    assert loaded.sheet["rows"] == table.sheet["rows"]


def test_the_browsers_forecast_of_unanswered_edits_is_what_python_makes_of_them():
    rng, cases, outcomes = random.Random(1), [], []
    for _ in range(15):
        table = workspace(eiv.Data(range(8), [3, 1, 4, 1, 5, 9, 2, 6]))
        sheet, edits = table.sheet, []
        for _ in range(8):
            count = table.sheet["count"]
            row = rng.randint(0, count)
            edit = rng.choice(
                [
                    table.setting(row, rng.randrange(2), str(rng.randrange(99))),
                    table.edit("insert", runs=[[row, row + rng.randint(1, 2)]]),
                    table.edit("delete", runs=[[row, row + 1], [row + 2, row + 4]]),
                ]
            )
            table.deliver(table.batch(edit))
            edits.append(edit)
        cases.append([sheet, edits])
        outcomes.append([table.row(row)[:2] for row in range(table.sheet["count"])])
    forecast = """(m, cases) => cases.map(([sheet, edits]) =>
        Array.from({ length: m.countAfter(sheet, edits) }, (_, row) =>
            [0, 1].map((i) => m.cellAfter(sheet, edits, row, sheet.columns[i].key)[0])))"""
    assert run_typescript("workspace/table/sheet.ts", forecast, cases) == outcomes


def test_no_copied_text_becomes_a_formula_and_numbers_stay_numbers():
    texts = ["=1+1", " @SUM(A1)", "-2+3", '"=A1"', "a\t=B1\n=C1", "＝1", "-1.5e-3", "+2,5", "clip"]
    safe = ["'=1+1", "'@SUM(A1)", "'-2+3", '\'"=A1"', "a =B1 =C1", "'＝1", *texts[-3:]]
    assert (
        run_typescript("workspace/table/clipboard.ts", "(m, t) => t.map(m.harmless)", texts) == safe
    )
