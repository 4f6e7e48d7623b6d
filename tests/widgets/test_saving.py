import shutil

import pytest

import eivwidgets as eiv
from eivwidgets.examples import example_path
from eivwidgets.session import column_edits as recipes
from eivwidgets.session.autosave import flush_all


@pytest.fixture(autouse=True)
def wire(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    return shutil.copyfile(example_path("wire"), tmp_path / "wire.csv")


def shown(explorer):
    flush_all()
    rows = [row for row in explorer._status_bar.body.children if row.layout.display != "none"]
    return [widget for row in rows for widget in row.children]


def words(explorer):
    return " ".join(getattr(widget, "value", "") for widget in shown(explorer))


def click(explorer, label):
    next(widget for widget in shown(explorer) if widget.description == label).click()


def test_an_unsaved_session_says_so_and_offers_a_free_name(tmp_path):
    (tmp_path / "wire.eiv").write_text("older work", encoding="utf-8")
    explorer = eiv.explore("wire.csv")
    assert "Nothing is being saved" in words(explorer)
    click(explorer, "Save…")
    click(explorer, "Save")
    explorer.session.suppose(0, y=1.5)
    assert "Saved in wire-2.eiv" in words(explorer)
    assert eiv.Session.load("wire-2.eiv").current.y[0] == 1.5
    assert (tmp_path / "wire.eiv").read_text(encoding="utf-8") == "older work"


@pytest.mark.parametrize(("choice", "kept"), [("Overwrite it", 9), ("Load that file", 1.5)])
def test_the_user_settles_a_conflict_between_two_explorers(choice, kept):
    first, second = (eiv.explore("wire.csv", session="wire.eiv") for _ in range(2))
    second.session.suppose(0, y=1.5)
    assert "Saved in" in words(second)
    first.session.suppose(0, y=9)
    assert "Not saved: another explorer" in words(first)
    click(first, choice)
    assert "Saved in" in words(first)
    assert first.session.current.y[0] == eiv.Session.load("wire.eiv").current.y[0] == kept


@pytest.mark.parametrize(
    ("choice", "y"), [("Use the new data", 1.31), ("Keep the saved data", 1.27)]
)
def test_the_user_chooses_when_the_data_file_has_changed(wire, choice, y):
    eiv.explore("wire.csv", session="wire.eiv").close()
    wire.write_bytes(wire.read_bytes().replace(b"1.27", b"1.31"))
    explorer = eiv.explore("wire.csv", session="wire.eiv")
    assert "wire.csv has changed" in words(explorer)
    click(explorer, choice)
    assert explorer.session.measured.y[0] == y
    assert "has changed" not in words(eiv.explore("wire.csv", session="wire.eiv"))


def test_a_failed_write_is_shown(tmp_path):
    folder = tmp_path / "work"
    folder.mkdir()
    explorer = eiv.explore("wire.csv", session=folder / "wire.eiv")
    shutil.rmtree(folder)
    folder.write_bytes(b"")
    explorer.session.suppose(0, y=1.5)
    assert "Not saved." in words(explorer)
    folder.unlink()
    folder.mkdir()
    click(explorer, "Try again")
    assert eiv.Session.load(folder / "wire.eiv").current.y[0] == 1.5


@pytest.mark.parametrize("worked_on", [True, False])
def test_opening_other_data_sets_the_earlier_work_aside(tmp_path, worked_on):
    explorer = eiv.explore("wire.csv", session="wire.eiv")
    if worked_on:
        explorer.session.leave_out(2, "loose clip")
    explorer.session.apply(recipes.open_data, eiv.read(example_path("pendulum")))
    assert ("is in wire-earlier.eiv" in words(explorer)) == worked_on
    assert eiv.Session.load("wire.eiv").measured.y_name == "T"
    kept = [eiv.Session.load(path).state.left_out for path in tmp_path.glob("*earlier*")]
    assert kept == [{2: "loose clip"}] * worked_on
