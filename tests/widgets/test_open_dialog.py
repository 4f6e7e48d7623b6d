from pathlib import Path

import openpyxl
import pytest

import eivwidgets as eiv
from eivwidgets.examples import EXAMPLES, example_path
from eivwidgets.session.autosave import flush_all
from support.screen import workspace

BARE = b"1 0.1 2.1 0.3\n2 0.1 3.9 0.3\n3 0.2 6.2 0.4\n4 0.2 7.8 0.4\n"


@pytest.fixture
def browser(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    # With a byte of its own, it is no longer taken for the example.
    Path("wire.csv").write_bytes(example_path("wire").read_bytes() + b"\n")
    browser = workspace("wire.csv")
    browser.do("opening.browse")
    return browser


def tell(browser, verb, **fields):
    """The dialog's page after an action, with what was said of that."""
    said = browser.do(f"opening.{verb}", **fields)
    return {**(browser.screen["opening"] or {}), "problem": said}


def upload(browser, name, content):
    said = browser.upload(name, content)
    return {**(browser.screen["opening"] or {}), "problem": said}


def is_shut(browser):
    return browser.screen["opening"] is None


def roles(view):
    return [column["role"] for column in view["picker"]["columns"]]


def test_a_folder_lists_its_data_files_in_natural_order(browser):
    Path("runs/old").mkdir(parents=True)
    for name in ("run10.csv", "run2.XLSX", "notes.docx", ".hidden.csv", "a.eiv"):
        Path("runs", name).touch()
    entries = tell(browser, "go", path="runs")["files"]["entries"]
    assert [e["name"] for e in entries] == ["..", "a.eiv", "run2.XLSX", "run10.csv", "old"]
    assert tell(browser, "go", path="..")["files"]["path"] == str(Path.cwd())


@pytest.mark.parametrize(("bad", "column", "good"), [("4,O;0,1", 1, "4,0"), ("4,0;-0,1", 2, "0,1")])
def test_a_file_with_a_bad_cell_can_be_opened_for_mending(browser, bad, column, good):
    text = "t (s);s (m);u(s)\n1;2,5;0,1\n2;{}\n3;7,5;0,2\n4;9,5;0,2\n"
    upload(browser, "slip.csv", text.format(bad).encode())
    browser.press("Mend it in the table")
    assert is_shut(browser)
    assert (browser.sheet["bad"]["row"], browser.sheet["bad"]["column"]) == (1, column)
    assert browser.session.state.table.source.name == "slip.csv"
    assert browser.session.state.log == ()
    browser.type(1, column, good)
    assert browser.session.fit.slope == pytest.approx(
        eiv.fit([1, 2, 3, 4], [2.5, 4, 7.5, 9.5], None, [0.1, 0.1, 0.2, 0.2]).slope
    )


def test_mending_is_not_offered_where_the_columns_are_in_doubt(browser):
    assert "opening.mend" not in str(upload(browser, "bare.txt", BARE)["picker"])


def test_a_clear_file_opens_at_once_says_how_it_was_read_and_can_be_undone(browser):
    Path("b.csv").write_text("t (s);s (m)\n1;2,5\n2;4\n3;7\n", encoding="utf-8")
    browser.open("result")
    tell(browser, "go", path=' "b.csv" ')
    assert is_shut(browser)
    assert browser.screen["tab"] == "data"
    assert browser.session.state.table.source.path == str(Path.cwd() / "b.csv")
    assert "Separator: semicolons" in str(browser.content["notes"])
    browser.session.undo()
    assert browser.session.measured == eiv.read("wire.csv")


@pytest.mark.parametrize("name", EXAMPLES)
def test_an_example_comes_with_its_credit(browser, name):
    tell(browser, "example", name=name)
    assert EXAMPLES[name].credit in browser.content["example"]["more"]
    assert browser.session.fit.chi2 != 0
    assert [path.name for path in Path().iterdir()] == ["wire.csv"]


def test_the_picker_shows_a_guess_and_takes_the_users_roles(browser):
    assert roles(upload(browser, "bare.txt", BARE)) == ["x", "ux", "y", "uy"]
    view = tell(browser, "role", column=2, role="x")
    assert roles(view) == ["", "ux", "x", "uy"]
    assert view["picker"]["obstacle"]["line"] == "Choose a column for y."
    tell(browser, "accept")
    assert not is_shut(browser)
    tell(browser, "role", column=0, role="y")
    tell(browser, "accept")
    data = browser.session.measured
    assert (data.x[0], data.y[0], data.ux[0], data.uy[0]) == (2.1, 1, 0.1, 0.3)


def test_the_picker_keeps_uncertainties_that_stand_in_the_cells(browser):
    upload(browser, "a.csv", "a,b,c\n1,5,2 ± 0.1\n2,3,4 ± 0.1\n3,4,7 ± 0.2\n".encode())
    tell(browser, "again")
    tell(browser, "role", column=2, role="y")
    tell(browser, "accept")
    assert browser.session.measured.uy.tolist() == [0.1, 0.1, 0.2]


def test_explore_asks_once_and_the_session_remembers(browser):
    Path("bare.txt").write_bytes(BARE)
    first = workspace("bare.txt", session="bare.eiv")
    assert "bare.txt" in first.screen["opening"]["title"]
    tell(first, "accept")
    second = workspace("bare.txt", session="bare.eiv")
    assert len(second.session.measured) == 4
    assert second.session.measured == first.session.measured


def test_a_workbook_with_several_sheets_asks_which(browser):
    book = openpyxl.Workbook()
    for sheet, slope in ((book.active, 2), (book.create_sheet("second"), 5)):
        for row in [("t", "s"), *((t, slope * t + t % 2) for t in range(4))]:
            sheet.append(row)
    book.save("book.xlsx")
    assert tell(browser, "go", path="book.xlsx")["picker"]["options"][0]["value"] == '"Sheet"'
    tell(browser, "option", name="sheet", value='"second"')
    tell(browser, "accept")
    assert browser.session.measured.y.tolist() == [0, 6, 10, 16]

    splits = tell(browser, "again")["picker"]["options"][-1]["choices"]
    value = next(each["value"] for each in splits if each["label"] == "one for each sheet")
    tell(browser, "option", name="split", value=value)
    tell(browser, "accept")
    assert browser.content["series"] == ["Sheet", "second"]


def test_a_file_is_added_as_a_series_in_the_first_ones_units(browser):
    browser.press("Add one from a file")
    upload(browser, "thick.csv", b"L (m),R (ohm)\n0.1,1\n0.2,2.1\n0.3,2.9\n")
    assert browser.content["series"] == ["wire", "thick"]
    assert browser.session.measured.x == pytest.approx([10, 20, 30])


def test_the_doubt_about_an_upload_with_groups_is_two_buttons_and_splits_it(browser):
    upload(browser, "mine.csv", example_path("two_wires").read_bytes())
    (doubt,) = (each for each in browser.screen["notices"] if each["tone"] == "doubt")
    assert len(doubt["offers"]) == 2
    outcomes = []
    for index in range(2):
        doubt = browser.screen["notices"][0]
        browser.deliver(browser.batch(doubt["offers"][index]["action"]))
        assert all(each["tone"] != "doubt" for each in browser.screen["notices"])
        outcomes.append(len(browser.content["series"]))
        browser.do("undo")
    assert sorted(outcomes) == [1, 2]


def test_an_uncertainty_in_the_first_row_alone_is_offered_for_all(browser):
    picker = upload(browser, "a.csv", b"x,y,u(y)\n1,2,0.2\n2,4,\n3,7,\n")["picker"]
    assert "fill_u" not in str(picker["obstacle"])
    tell(browser, "answer", index=0)
    assert browser.session.measured.uy.tolist() == [0.2] * 3


@pytest.mark.parametrize(
    ("name", "content"),
    [
        ("empty.csv", b""),
        ("picture.png", b"\x89PNG\r\n\x1a\n" + bytes(range(256))),
        ("words.txt", b"no numbers\nat all\n"),
        ("one.txt", b"1\n2\n3\n"),
        ("typo.csv", b"x,y\n1,2\n2,4.O\n3,7\n"),
        ("broken.eiv", b'{"format'),
        ("broken.xlsx", b"PK\x03\x04 cut short"),
    ],
)
def test_a_file_that_cannot_be_read_is_refused_by_name_and_nothing_is_lost(browser, name, content):
    view = upload(browser, name, content)
    picker = view.get("picker", {})
    complaint = f"{view['problem']} {picker.get('question')} {picker.get('obstacle')}"
    assert name in complaint + view["title"]
    assert view["problem"] or picker["obstacle"]
    assert "Something went wrong" not in complaint
    assert not browser.session.can_undo


def test_an_upload_that_is_too_large_or_has_a_gap_is_refused(browser):
    def piece(content, size, offset):
        action = {"kind": "opening.upload", "name": "a", "size": size, "offset": offset}
        return browser.deliver(browser.batch({**action, "buffers": 1}), [content])

    assert "limit" in piece(b"1", 10**9, 0)
    assert piece(BARE[:9], len(BARE), 0) == ""
    assert "lost" in piece(BARE[20:], len(BARE), 20)


def test_a_session_on_the_server_is_kept_in_its_file_and_unsaved_work_is_asked_about(browser):
    eiv.Session(eiv.Data([1, 2, 3], [5, 7, 8])).save("old.eiv")
    browser.session.suppose(0, y=2)
    assert "not saved" in tell(browser, "go", path="old.eiv")["question"]["line"]
    assert browser.session.current.y[0] == 2
    browser.press("Open it anyway")
    browser.session.leave_out(0)
    flush_all()
    assert eiv.Session.load("old.eiv").measured.y.tolist() == [7, 8]
    assert browser.row(0)[-1] == "no reason given"


def test_opening_a_session_leaves_the_saved_one_whole(browser):
    eiv.Session(eiv.Data([1, 2, 3], [5, 7, 8])).save("old.eiv")
    saved = workspace("wire.csv", session="wire.eiv")
    saved.session.suppose(0, y=2)
    tell(saved, "go", path="old.eiv")
    flush_all()
    assert saved.session.measured.y[0] == 5
    assert eiv.Session.load("wire.eiv").current.y[0] == 2


def test_an_uploaded_session_brings_its_work_and_can_be_undone(browser):
    theirs = eiv.Session(eiv.Data([1, 2, 3], [5, 7, 8]))
    theirs.suppose(1, y=6)
    theirs.save("theirs.eiv")
    upload(browser, "theirs.eiv", Path("theirs.eiv").read_bytes())
    assert browser.session.current.y.tolist() == [5, 6, 8]
    browser.session.undo()
    assert len(browser.session.measured) == 6
