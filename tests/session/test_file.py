import errno
import json
import os
import sys
import threading

import numpy as np
import pytest

import eivwidgets as eiv
from eivwidgets.messages import unannounced
from eivwidgets.session import autosave, columns, edits, series
from eivwidgets.session import resume as resuming
from eivwidgets.session.autosave import Autosaver
from eivwidgets.session.state import Cell, ReportText
from eivwidgets.session.storage import Encoder


@pytest.fixture
def busy(session):
    session.apply(columns.set_rule, 1, "stated; gain 1 %")
    session.pin("first")
    session.apply(columns.set_axes, y="R^2")
    session.suppose(2, y=0.1 + 0.2, ux=1 / 3)
    session.add_point(5e-324, 1e22)
    session.leave_out(1, 'a "loose" clip\n')
    session.pin("second")
    session.amend(report=ReportText("Żółć </script> \ud83d", discussion="$x$ NaN"))
    return session


def test_a_session_comes_back_exactly(busy, path):
    busy.save(path)
    loaded = eiv.Session.load(path)
    assert loaded.current == busy.current
    assert loaded.measured == busy.measured
    assert loaded.state.report == busy.state.report
    assert Encoder().encode(loaded.state, path.parent) == path.read_bytes()


def test_the_file_is_strict_json_with_no_path_of_this_computer(busy, path):
    busy.save(path)
    document = json.loads(path.read_text(encoding="utf-8"), parse_constant=pytest.fail)
    assert document["version"] == 2
    assert document["series"][0]["table"]["source"]["path"] == "wire.csv"


@pytest.mark.parametrize(
    ("spoil", "message"),
    [
        (lambda text: text[:300], "is damaged: at line"),
        (lambda text: text.replace('"version": 2', '"version": 3'), "was saved by a newer"),
        (lambda text: text.replace("1.27, ", ""), "is damaged.*rows"),
        (
            lambda text: text.replace("1.27", '"x"'),
            r"is damaged: series\[0\].table.columns\[1\].values",
        ),
        (lambda text: text.replace("R^2", "open(R)"), "is damaged"),
        (lambda text: "[1, 2]", "is not a session file"),
        (lambda text: "[" * 100_000, "is damaged"),
    ],
)
def test_an_unreadable_file_is_refused_by_name_and_left_alone(busy, path, spoil, message):
    busy.save(path)
    spoiled = spoil(path.read_text(encoding="utf-8")).encode()
    path.write_bytes(spoiled)
    for act in (eiv.Session.load, resuming.resume, eiv.Session().save):
        with pytest.raises(eiv.InputError, match=f"wire.eiv {message}"):
            act(path)
    assert path.read_bytes() == spoiled


def test_the_data_file_is_never_written_to(session, wire):
    with pytest.raises(eiv.InputError, match=r"End it in \.eiv"):
        session.save(wire, overwrite=True)


def test_a_change_is_saved_without_being_asked(session, path):
    saved = threading.Event()
    saver = Autosaver(session, path, lambda status: status.kind == "saved" and saved.set())
    saver.flush()
    saved.clear()
    session.suppose(0, y=1.5)
    assert saved.wait(30)
    assert eiv.Session.load(path).current.y[0] == 1.5


def test_two_sessions_never_overwrite_each_other_unnoticed(session, path):
    first = Autosaver(session, path)
    other = resuming.resume(path)
    second = Autosaver(other, path)
    other.suppose(0, y=1.5)
    assert second.flush().kind == "saved"
    session.suppose(0, y=9)
    assert first.flush().kind == "conflict"
    with pytest.raises(eiv.InputError, match="another explorer"):
        session.save(path)
    assert eiv.Session.load(path).current.y[0] == 1.5
    assert first.flush(overwrite=True).kind == "saved"
    assert eiv.Session.load(path).current.y[0] == 9


def test_a_failed_write_is_reported_and_leaves_the_old_file(session, path, monkeypatch):
    def full_disk(_):
        raise OSError(28, "No space left on device")

    saver = Autosaver(session, path)
    saver.flush()
    before = path.read_bytes()
    with monkeypatch.context() as patch:
        patch.setattr(os, "fsync", full_disk)
        session.suppose(0, y=1.5)
        assert "No space left" in saver.flush().message
        assert path.read_bytes() == before
    assert saver.flush().kind == "saved"


def test_running_the_same_call_again_keeps_what_was_chosen_on_the_screen(wire, path):
    session = resuming.resume(path, eiv.read(wire), method="york")
    session.configure(method="ols")
    session.save(path)
    assert resuming.resume(path, eiv.read(wire), method="york").fit.method == "ols"
    assert resuming.resume(path, eiv.read(wire), method="wls").fit.method == "wls"


@pytest.mark.parametrize("use_new", [True, False])
@pytest.mark.parametrize("is_given", [True, False])
def test_a_changed_data_file_is_a_question_asked_once(session, wire, path, use_new, is_given):
    session.apply(columns.set_rule, 1, "0.5")
    session.save(path)
    assert resuming.changed_data(session.state, eiv.read(wire)) is None
    wire.write_bytes(wire.read_bytes().replace(b"1.27", b"1.31"))
    given = eiv.read(wire) if is_given else None
    resumed = resuming.resume(path, given)
    assert resumed.measured.y[0] == 1.27
    changed = resuming.changed_data(resumed.state, given)
    assert "wire.csv has changed" in changed.message
    resuming.answer(resumed, changed, use_new=use_new)
    assert resumed.measured.y[0] == (1.31 if use_new else 1.27)
    assert np.all(resumed.measured.uy == 0.5)
    assert resuming.changed_data(resumed.state, given) is None


@pytest.mark.parametrize("has_orjson", [True, False])
def test_every_float_comes_back_bit_for_bit(path, monkeypatch, has_orjson):
    if not has_orjson:
        monkeypatch.setitem(sys.modules, "orjson", None)
    numbers = np.random.default_rng(1).integers(0, 2**64, 60_000, dtype=np.uint64).view(np.float64)
    numbers = np.append(numbers[np.isfinite(numbers)], [-0.0, 5e-324, 1.7976931348623157e308])
    eiv.Session(eiv.Data(numbers, numbers[::-1])).save(path)
    stored = json.loads(path.read_bytes())["series"][0]["table"]["columns"][0]["values"]
    assert np.array(stored).tobytes() == numbers.tobytes()
    assert eiv.Session.load(path).measured.x.tobytes() == numbers.tobytes()


def test_a_file_that_an_editor_gave_a_byte_order_mark_still_opens(session, path):
    session.save(path)
    path.write_text(path.read_text(encoding="utf-8"), encoding="utf-8-sig")
    assert eiv.Session.load(path).measured == session.measured


def test_a_change_that_comes_as_a_write_ends_is_not_lost_at_exit(session, path, monkeypatch):
    monkeypatch.setattr(autosave, "DELAY_SECONDS", 600)
    saver = Autosaver(session, path)
    session.suppose(0, y=1.5)
    saver.status = autosave.Status("saved")
    autosave.flush_all(path)
    assert eiv.Session.load(path).current.y[0] == 1.5


@pytest.mark.parametrize("missing", ["threads", "orjson", "filelock", "fcntl", "flock"])
def test_autosaving_needs_little(busy, path, monkeypatch, missing):
    def refuse(*_):
        raise RuntimeError("can't start new thread")

    def unsupported(*_):
        raise OSError(errno.ENOSYS, "Function not implemented")

    busy.apply(edits.insert_rows, 0)
    if missing == "threads":
        monkeypatch.setattr(threading.Thread, "start", refuse)
    elif missing == "flock":
        monkeypatch.setattr(pytest.importorskip("fcntl"), "flock", unsupported)
    else:
        monkeypatch.setitem(sys.modules, missing, None)
    saver = Autosaver(busy, path)
    busy.suppose(1, y=1.5)
    if missing != "threads":
        saver.close()
    assert saver.status.kind == "saved"
    assert eiv.Session.load(path).current == busy.current


def names_in(folder):
    return sorted(each.name for each in folder.glob("*.eiv"))


@pytest.mark.parametrize(
    "work",
    [
        lambda s: s.leave_out(1, "loose clip"),
        lambda s: s.suppose(1, y=3),
        lambda s: s.derive("twice", "2*slope"),
        lambda s: s.configure(method="wls"),
        lambda s: s.set_range(20, 80),
        lambda s: s.pin(),
        lambda s: s.amend(report=ReportText(discussion="An hour's work")),
        lambda s: s.apply(columns.set_axes, y="R^2"),
        lambda s: s.apply(series.open_data, eiv.Data([1, 2, 3], [2, 4, 7])),
    ],
)
def test_a_fresh_session_keeps_the_work_that_it_is_saved_over(session, wire, path, work, caplog):
    work(session)
    session.save(path)
    before = path.read_bytes()
    for _ in range(2):
        eiv.Session(eiv.read(wire)).save(path)
    assert names_in(path.parent) == ["wire-earlier.eiv", "wire.eiv"]
    assert path.with_name("wire-earlier.eiv").read_bytes() == before
    assert caplog.messages == ["wire.eiv held other work, which is now in wire-earlier.eiv."]


@pytest.mark.parametrize("saves_as_it_goes", [False, True])
def test_a_script_that_is_run_again_and_grows_leaves_no_litter(wire, path, saves_as_it_goes):
    for quantities in (["a"], ["a"], ["a", "b"]):
        session = eiv.Session(eiv.read(wire))
        if saves_as_it_goes:
            session.save(path)
        session.leave_out(1)
        session.pin()
        for name in quantities:
            session.derive(name, "2*slope")
        session.save(path)
    assert names_in(path.parent) == ["wire.eiv"]


def test_typed_data_are_set_aside_when_a_blank_table_takes_their_place(path):
    session = eiv.Session()
    saver = Autosaver(session, path)
    session.apply(edits.set_cells, {Cell(0, 0): 1.0, Cell(0, 1): 2.0})
    session.apply(series.start_blank)
    saver.close()
    assert eiv.Session.load(saver.set_aside).measured.y.tolist() == [2]


def test_a_newer_version_of_one_file_leaves_the_other_series_alone(wire, wires, path):
    session = eiv.Session({"typed": wires["thin"], "read": eiv.read(wire)})
    session.leave_out(0)
    session.add_series("short", "read")
    session.set_range(None, 50)
    wire.write_bytes(wire.read_bytes().replace(b"1.27", b"1.31"))
    resuming.answer(session, resuming.changed_data(session.state), use_new=True)
    typed, read, short = (each.measured.y for each in session.analysis.each)
    assert (len(typed), read[0], short.tolist()) == (4, 1.31, [1.31, 2.05, 2.96])
    assert resuming.changed_data(session.state) is None


@pytest.mark.parametrize("how", [{"by": "run", "y": "R1"}, {"y": ["R1", "R2"]}])
def test_a_newer_version_of_a_file_of_several_series(tmp_path, path, how):
    rows = [f"{run},{x},{2 * x + x % 2}.5,{3 * x - x % 2}.25" for run in "AB" for x in range(1, 5)]
    file = tmp_path / "runs.csv"
    file.write_text("\n".join(["run,L,R1,R2", *rows]))
    with unannounced():
        session = eiv.Session(eiv.read_series(file, x="L", **how))
    session.apply(columns.set_axes, y="2*R1")
    session.save(path)
    file.write_text(file.read_text().replace("3.5", "3.75"))
    resumed = resuming.resume(path)
    resuming.answer(resumed, resuming.changed_data(resumed.state), use_new=True)
    assert [each.name for each in resumed.state.series] == list(session.fits)
    assert resumed.measured.y[0] == 7.5
    assert resuming.changed_data(resumed.state) is None
