"""`explore`, and the kernel's side of the explorer, driven by the messages that a browser sends."""

import json
import shutil

import ipywidgets
import numpy as np
import pandas as pd
import pytest

import eivwidgets as eiv
from eivwidgets.bundles import STATIC
from eivwidgets.examples import example_path
from eivwidgets.session import edits
from eivwidgets.session.autosave import flush_all
from eivwidgets.session.payload import layout_of, packed, plot_json
from eivwidgets.widgets import tabs
from eivwidgets.widgets.panels import Guide, Panel


class Probe(Panel):
    def build(self):
        self.slopes = []
        return ipywidgets.Label()

    def refresh(self):
        self.slopes.append(self.session.fit.slope)
        self.draw([Guide("probe", 1, 0)])


@pytest.fixture(autouse=True)
def probes_for_panels(monkeypatch):
    monkeypatch.setattr(tabs, "build_part", lambda module, name, explorer: Probe(explorer))


@pytest.fixture
def wire(tmp_path):
    return shutil.copy(example_path("wire"), tmp_path)


def send(explorer, serial, *batch, layout=None, after=0):
    buffers = []

    def pack(value):
        if not isinstance(value, list):
            return value
        buffers.append(packed(value))
        return {"buffer": len(buffers) - 1}

    layout = layout or layout_of(explorer.session.state)
    sent = [{name: pack(value) for name, value in e.items()} | {"layout": layout} for e in batch]
    message = {"type": "edits", "client": "tab", "serial": serial, "after": after, "edits": sent}
    explorer._screen._handle_custom_msg(message, buffers)


def move(y):
    return {"kind": "suppose", "points": [2], "y": [y]}


def test_it_takes_a_path_data_a_session_a_frame_or_nothing(wire):
    data = eiv.read(wire)
    for source in (wire, data, eiv.Session(data), pd.read_csv(wire)):
        assert eiv.explore(source, method="wls").fit.slope == eiv.fit(data, method="wls").slope
    assert eiv.explore(wire, x="R", y="L").session.measured.x_name == "R"
    empty = eiv.explore()
    assert "Too few points" in empty._screen.answer["result"]["refusal"]
    assert "application/vnd.jupyter.widget-view+json" in empty._repr_mimebundle_()


@pytest.mark.parametrize(
    ("source", "keywords", "message"),
    [
        ([1, 2, 3], {}, "not a list"),
        ("missing.csv", {}, "missing.csv"),
        (eiv.Data([1, 2, 3], [1, 2, 4]), {"cov_y": np.eye(3)}, "covariance matrices"),
        (eiv.Data([1, 2, 3], [1, 2, 4]), {"sheet": 2}, "sheet="),
        (None, {"method": "best"}, "best"),
    ],
)
def test_what_it_cannot_take_is_refused_by_name(source, keywords, message):
    with pytest.raises(eiv.InputError, match=message):
        eiv.explore(source, **keywords)


def test_the_same_call_brings_the_work_back_even_with_the_data_file_gone(wire, tmp_path):
    saved = tmp_path / "wire.eiv"
    first = eiv.explore(wire, session=saved)
    send(first, 1, move(3.5))
    first.close()
    assert eiv.explore(wire, session=saved).fit.slope == first.fit.slope
    assert eiv.explore(saved).fit.slope == first.fit.slope
    (tmp_path / "wire.csv").unlink()
    last = eiv.explore(wire, session=saved)
    assert last.fit.slope == first.fit.slope != first.session.measured_fit.slope
    assert "wire.csv" in last._screen.problem["message"]
    flush_all()


def test_a_batch_is_answered_once_and_each_of_its_edits_can_be_undone(wire):
    explorer, answers = eiv.explore(wire), []
    explorer._screen.observe(answers.append, "answer")
    send(explorer, 1, move(3.1), move(3.2), move(3.3), {"kind": "undo"})
    assert explorer.session.current.y[2] == 3.2
    (answer,) = (change["new"] for change in answers)
    assert (answer["answered"], answer["revision"]) == ({"tab": 1}, 4)
    assert answer["result"]["fit"]["slope"] == explorer.fit.slope

    send(explorer, 1, move(3.1), move(3.2), move(3.3), {"kind": "undo"})
    assert (explorer.session.revision, len(answers)) == (4, 2)


def test_a_gesture_on_rows_that_have_since_moved_is_refused_and_answered(wire):
    explorer = eiv.explore(wire)
    old = layout_of(explorer.session.state)
    explorer.selection = [4]
    explorer.session.apply(edits.delete_rows, [0])
    assert explorer.selection == ()
    send(explorer, 1, move(9.0), layout=old)
    assert not explorer.session.state.what_if
    assert "The data changed" in explorer._screen.problem["message"]
    assert explorer._screen.answer["answered"] == {"tab": 1}
    with pytest.raises(eiv.InputError, match="no point with the index 5"):
        explorer.selection = [5]


def test_a_batch_waits_for_a_lost_one_that_was_sent_before_it(wire):
    explorer = eiv.explore(wire)
    send(explorer, 2, move(5.0), after=1)
    assert not explorer.session.can_undo
    send(explorer, 1, move(4.0))
    send(explorer, 2, move(5.0), after=1)
    assert explorer.session.current.y[2] == 5.0
    explorer.session.undo()
    assert explorer.session.current.y[2] == 4.0


def test_only_the_open_tab_is_built_and_refreshed_and_only_after_a_pause(wire):
    explorer = eiv.explore(wire)
    data = explorer._tabs.panels["Data"]
    assert list(explorer._tabs.panels) == ["Data"]
    for serial in range(1, 20):
        send(explorer, serial, move(3 + serial / 10))
    assert len(data.slopes) == 1
    explorer._screen._handle_custom_msg({"type": "paused"}, [])
    assert data.slopes[1:] == [explorer.fit.slope]

    methods = explorer._tabs.choose("Methods")
    explorer.session.reset()
    assert (len(data.slopes), len(methods.slopes)) == (2, 2)
    explorer._tabs.choose("Data")
    assert data.slopes[2:] == [explorer.fit.slope]
    assert explorer._screen.guides["lines"] == [{"label": "probe", "slope": 1, "intercept": 0}]


def test_exceptions_are_shown_as_text_and_go_when_their_cause_does(wire):
    explorer = eiv.explore(wire)
    panel = explorer._tabs.panels["Data"]
    explorer.session.leave_out([0, 1, 2, 3, 4])
    assert "Too few points" in panel._alert.value
    assert explorer._screen.guides["lines"] == []
    explorer.session.undo()
    assert panel._alert.value == ""

    panel.guard(lambda: {}["<b>"])()
    assert "KeyError" in panel._alert.value and "<b>" not in panel._alert.value
    send(explorer, 1, {"kind": "add", "x": None, "y": 1}, move(3.5))
    assert explorer._screen.problem["message"]
    assert explorer.session.current.y[2] == 3.5


def test_warnings_mark_points_by_their_place_on_the_plot():
    x = np.arange(12.0)
    explorer = eiv.explore(eiv.Data(x, np.where(x == 7, 20, x + 0.1 * (-1) ** x), None, 0.1))
    explorer.session.leave_out([0, 1])
    warnings = explorer._screen.answer["result"]["warnings"]
    assert [w["points"] for w in warnings if w["code"] == "outlier"] == [[7]]


def test_a_reports_data_cannot_end_their_script_and_hold_no_what_if():
    name = "</script><!-- &"
    session = eiv.Session(eiv.Data([1, 2, 3], [1, 2, 4], None, 0.1, x_name=name))
    session.suppose(0, y=5)
    text = plot_json(session.analysis)
    assert not set(text) & set("<>&")
    assert json.loads(text)["measured"]["names"]["x"]["name"] == name
    assert json.loads(text)["result"]["fit"]["slope"] == session.measured_fit.slope


def test_all_that_an_explorer_loads_stays_under_150_kb():
    sizes = {file.name: file.stat().st_size for file in STATIC.iterdir() if file.stem != "report"}
    assert "explorer.js" in sizes
    assert sum(sizes.values()) < 150_000, sizes


def test_the_screen_names_controls_where_python_names_keywords():
    explorer = eiv.explore(eiv.Data([1, 2, 3, 4, 5], [2, 5, 5, 9, 9], 0.01))
    messages = [each["message"] for each in explorer._screen.answer["result"]["warnings"]]
    assert any("scaled convention in the Methods tab" in message for message in messages)
    explorer.session.configure(method="wls")
    assert explorer._screen.answer["result"]["refusal"].endswith("u(y), or use the method Auto.")
