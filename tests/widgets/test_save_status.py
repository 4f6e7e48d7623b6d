import shutil

import pytest

import eivwidgets as eiv
from eivwidgets.examples import example_path
from eivwidgets.session import series
from support.screen import workspace


@pytest.fixture(autouse=True)
def wire(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    # With a byte of its own, it is no longer taken for the example.
    (tmp_path / "wire.csv").write_bytes(example_path("wire").read_bytes() + b"\n")
    return tmp_path / "wire.csv"


def words(browser):
    browser.finish()
    saving = browser.screen["saving"]
    return " ".join([saving["title"], saving["words"], *(n["line"] for n in saving["notices"])])


def test_an_unsaved_session_says_so_and_offers_a_free_name(tmp_path):
    (tmp_path / "wire.eiv").write_text("older work", encoding="utf-8")
    browser = workspace("wire.csv")
    assert "Not saved" in words(browser)
    assert "exists already" in browser.do("saving.save_as", name="wire")
    browser.do("saving.save_as", name=browser.screen["saving"]["freeName"])
    browser.session.suppose(0, y=1.5)
    assert "wire-2.eiv Saved" in words(browser)
    assert eiv.Session.load("wire-2.eiv").current.y[0] == 1.5
    assert (tmp_path / "wire.eiv").read_text(encoding="utf-8") == "older work"


@pytest.mark.parametrize(("choice", "kept"), [("Overwrite it", 9), ("Load that file", 1.5)])
def test_the_user_settles_a_conflict_between_two_workspaces(choice, kept):
    first, second = (workspace("wire.csv", session="wire.eiv") for _ in range(2))
    second.session.suppose(0, y=1.5)
    assert "Saved" in words(second)
    first.session.suppose(0, y=9)
    assert "Not saved: another workspace" in words(first)
    first.press(choice)
    assert "Saved" in words(first)
    assert first.session.current.y[0] == eiv.Session.load("wire.eiv").current.y[0] == kept


@pytest.mark.parametrize(
    ("choice", "y"), [("Use the new data", 1.31), ("Keep the saved data", 1.27)]
)
def test_the_user_chooses_when_the_data_file_has_changed(wire, choice, y):
    workspace("wire.csv", session="wire.eiv").controller.close()
    wire.write_bytes(wire.read_bytes().replace(b"1.27", b"1.31"))
    browser = workspace("wire.csv", session="wire.eiv")
    assert "wire.csv has changed" in words(browser)
    browser.press(choice)
    assert browser.session.measured.y[0] == y
    assert "has changed" not in words(workspace("wire.csv", session="wire.eiv"))


def test_a_failed_write_is_shown(tmp_path):
    folder = tmp_path / "work"
    folder.mkdir()
    browser = workspace("wire.csv", session=folder / "wire.eiv")
    shutil.rmtree(folder)
    folder.write_bytes(b"")
    browser.session.suppose(0, y=1.5)
    assert "Not saved." in words(browser)
    folder.unlink()
    folder.mkdir()
    browser.press("Try again")
    assert eiv.Session.load(folder / "wire.eiv").current.y[0] == 1.5


@pytest.mark.parametrize("worked_on", [True, False])
def test_opening_other_data_sets_the_earlier_work_aside(tmp_path, worked_on):
    browser = workspace("wire.csv", session="wire.eiv")
    if worked_on:
        browser.session.leave_out(2, "loose clip")
    browser.session.apply(series.open_data, eiv.read(example_path("pendulum")))
    assert ("is in wire-earlier.eiv" in words(browser)) == worked_on
    assert eiv.Session.load("wire.eiv").measured.y_name == "T"
    kept = [eiv.Session.load(path).state.left_out for path in tmp_path.glob("*earlier*")]
    assert kept == ([{2: "loose clip"}] if worked_on else [])


@pytest.mark.parametrize("typed_more", [True, False])
def test_a_paste_that_is_only_read_another_way_leaves_no_copy(tmp_path, typed_more):
    browser = workspace(session="a.eiv")
    text = "c\tA 1\tA 2\n0\t0.002\t0.001\n2\t0.151\t0.155\n4\t0.305\t0.299\n6\t0.452\t0.458\n"
    browser.do("data.paste", row=0, key="value:0", text=text, epoch=None)
    if typed_more:
        browser.type(4, 0, "8")
    browser.press("Use their mean")
    browser.finish()
    assert eiv.Session.load("a.eiv").measured.y_name == "A"
    assert len(list(tmp_path.glob("*earlier*"))) == typed_more


def test_a_host_can_have_each_action_in_the_file_before_it_is_answered():
    browser = workspace("wire.csv", session="wire.eiv")
    browser.controller.saves_at_once = True
    browser.type(0, 1, "1.5")
    assert eiv.Session.load("wire.eiv").measured.y[0] == 1.5
