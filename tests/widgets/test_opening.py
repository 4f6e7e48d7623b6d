import shutil
from pathlib import Path

import openpyxl
import pytest

import eivwidgets as eiv
from eivwidgets.examples import EXAMPLES, example_path
from eivwidgets.session.autosave import flush_all
from support.sheet import TableClient, dialog_view, tell_dialog, upload

BARE = b"1 0.1 2.1 0.3\n2 0.1 3.9 0.3\n3 0.2 6.2 0.4\n4 0.2 7.8 0.4\n"


@pytest.fixture
def explorer(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    shutil.copyfile(example_path("wire"), "wire.csv")
    explorer = eiv.explore("wire.csv")
    explorer._open()
    return explorer


def is_shut(explorer):
    return explorer._dialog().layout.display == "none"


def roles(view):
    return [column["role"] for column in view["picker"]["columns"]]


def test_a_folder_lists_its_data_files_in_natural_order(explorer):
    Path("runs/old").mkdir(parents=True)
    for name in ("run10.csv", "run2.XLSX", "notes.docx", ".hidden.csv", "a.eiv"):
        Path("runs", name).touch()
    entries = tell_dialog(explorer, "path", path="runs")["files"]["entries"]
    assert [e["name"] for e in entries] == ["..", "a.eiv", "run2.XLSX", "run10.csv", "old"]
    assert tell_dialog(explorer, "path", path="..")["files"]["path"] == str(Path.cwd())


@pytest.mark.parametrize(("bad", "column", "good"), [("4,O;0,1", 1, "4,0"), ("4,0;-0,1", 3, "0,1")])
def test_a_file_with_a_bad_cell_can_be_opened_for_mending(explorer, bad, column, good):
    text = "t (s);s (m);u(s)\n1;2,5;0,1\n2;{}\n3;7,5;0,2\n4;9,5;0,2\n"
    assert upload(explorer, "slip.csv", text.format(bad).encode())["picker"]["canMend"]
    tell_dialog(explorer, "mend")
    assert is_shut(explorer)
    table = TableClient(explorer)
    assert (table.sheet["bad"]["row"], table.sheet["bad"]["column"]) == (1, column)
    assert explorer.session.state.table.source.name == "slip.csv"
    assert explorer.session.state.log == ()
    table.type(1, column, good)
    assert explorer.fit.slope == pytest.approx(
        eiv.fit([1, 2, 3, 4], [2.5, 4, 7.5, 9.5], None, [0.1, 0.1, 0.2, 0.2]).slope
    )


def test_mending_is_not_offered_where_the_columns_are_in_doubt(explorer):
    assert not upload(explorer, "bare.txt", BARE)["picker"]["canMend"]


def test_a_clear_file_opens_at_once_says_how_it_was_read_and_can_be_undone(explorer):
    Path("b.csv").write_text("t (s);s (m)\n1;2,5\n2;4\n3;7\n", encoding="utf-8")
    explorer._tabs.selected_index = None
    tell_dialog(explorer, "path", path=' "b.csv" ')
    assert is_shut(explorer)
    assert explorer._tabs.selected_index == 0
    assert explorer.session.state.table.source.path == str(Path.cwd() / "b.csv")
    assert "Separator: semicolons" in str(TableClient(explorer).sheet["notes"])
    explorer.session.undo()
    assert explorer.session.measured == eiv.read("wire.csv")


@pytest.mark.parametrize("name", EXAMPLES)
def test_an_example_comes_with_its_credit(explorer, name):
    tell_dialog(explorer, "example", name=name)
    assert explorer.session.measured == eiv.read(example_path(name))
    assert EXAMPLES[name].credit in explorer.session.state.table.source.description


def test_the_picker_shows_a_guess_and_takes_the_users_roles(explorer):
    assert roles(upload(explorer, "bare.txt", BARE)) == ["x", "y", "ux", "uy"]
    view = tell_dialog(explorer, "role", column=1, role="ux")
    assert (roles(view), view["picker"]["obstacle"]) == (
        ["x", "ux", "", "uy"],
        "Choose a column for y.",
    )
    tell_dialog(explorer, "accept")
    assert not is_shut(explorer)
    tell_dialog(explorer, "role", column=2, role="y")
    tell_dialog(explorer, "accept")
    data = explorer.session.measured
    assert (data.y[0], data.ux[0], data.uy[0]) == (2.1, 0.1, 0.3)


def test_the_picker_keeps_uncertainties_that_stand_in_the_cells(explorer):
    upload(explorer, "a.csv", "a,b,c\n1,5,2 ± 0.1\n2,3,4 ± 0.1\n3,4,7 ± 0.2\n".encode())
    explorer._dialog().read_again()
    tell_dialog(explorer, "role", column=2, role="y")
    tell_dialog(explorer, "accept")
    assert explorer.session.measured.uy.tolist() == [0.1, 0.1, 0.2]


def test_explore_asks_once_and_the_session_remembers(explorer):
    Path("bare.txt").write_bytes(BARE)
    first = eiv.explore("bare.txt", session="bare.eiv")
    assert "bare.txt" in dialog_view(first)["title"]
    tell_dialog(first, "accept")
    second = eiv.explore("bare.txt", session="bare.eiv")
    assert len(second.session.measured) == 4
    assert second.session.measured == first.session.measured


def test_a_workbook_with_several_sheets_asks_which(explorer):
    book = openpyxl.Workbook()
    for sheet, slope in ((book.active, 2), (book.create_sheet("second"), 5)):
        for row in [("t", "s"), *((t, slope * t + t % 2) for t in range(4))]:
            sheet.append(row)
    book.save("book.xlsx")
    assert (
        tell_dialog(explorer, "path", path="book.xlsx")["picker"]["options"][0]["value"] == "Sheet"
    )
    tell_dialog(explorer, "option", name="sheet", value="second")
    tell_dialog(explorer, "accept")
    assert explorer.session.measured.y.tolist() == [0, 6, 10, 16]


def test_an_uncertainty_in_the_first_row_alone_is_offered_for_all(explorer):
    picker = upload(explorer, "a.csv", b"x,y,u(y)\n1,2,0.2\n2,4,\n3,7,\n")["picker"]
    assert "fill_u" not in picker["obstacle"]
    tell_dialog(explorer, "answer", index=0)
    assert explorer.session.measured.uy.tolist() == [0.2] * 3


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
def test_a_file_that_cannot_be_read_is_refused_by_name_and_nothing_is_lost(explorer, name, content):
    view = upload(explorer, name, content)
    picker = view.get("picker", {})
    complaint = f"{view['problem']} {picker.get('question')} {picker.get('obstacle')}"
    assert name in complaint + view["title"]
    assert view["problem"] or picker["obstacle"]
    assert "Something went wrong" not in complaint
    assert not explorer.session.can_undo


def test_an_upload_that_is_too_large_or_has_a_gap_is_refused(explorer):
    assert "limit" in tell_dialog(explorer, "upload", b"1", name="a", size=1e9, offset=0)["problem"]
    tell_dialog(explorer, "upload", BARE[:9], name="a", size=len(BARE), offset=0)
    view = tell_dialog(explorer, "upload", BARE[20:], name="a", size=len(BARE), offset=20)
    assert "lost" in view["problem"]


def test_a_session_on_the_server_is_kept_in_its_file_and_unsaved_work_is_asked_about(explorer):
    eiv.Session(eiv.Data([1, 2, 3], [5, 7, 8])).save("old.eiv")
    explorer.session.suppose(0, y=2)
    assert "not saved" in tell_dialog(explorer, "path", path="old.eiv")["warning"]
    assert explorer.session.current.y[0] == 2
    tell_dialog(explorer, "discard")
    explorer.session.leave_out(0)
    flush_all()
    assert eiv.Session.load("old.eiv").measured.y.tolist() == [7, 8]
    assert TableClient(explorer).row(0)[-1] == "no reason given"


def test_opening_a_session_leaves_the_saved_one_whole(explorer):
    eiv.Session(eiv.Data([1, 2, 3], [5, 7, 8])).save("old.eiv")
    saved = eiv.explore("wire.csv", session="wire.eiv")
    saved.session.suppose(0, y=2)
    tell_dialog(saved, "path", path="old.eiv")
    flush_all()
    assert saved.session.measured.y[0] == 5
    assert eiv.Session.load("wire.eiv").current.y[0] == 2


def test_an_uploaded_session_brings_its_work_and_can_be_undone(explorer):
    theirs = eiv.Session(eiv.Data([1, 2, 3], [5, 7, 8]))
    theirs.suppose(1, y=6)
    theirs.save("theirs.eiv")
    upload(explorer, "theirs.eiv", Path("theirs.eiv").read_bytes())
    assert explorer.session.current.y.tolist() == [5, 6, 8]
    explorer.session.undo()
    assert len(explorer.session.measured) == 6
