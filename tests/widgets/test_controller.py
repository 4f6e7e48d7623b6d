"""The order of actions, what is worked out when, long work, and the warnings under the plot."""

import threading

import numpy as np
import pytest

import eivwidgets as eiv
from eivwidgets.widgets.tabs.why_tab import WhyTab
from support.screen import example, workspace


def move(browser, y):
    return browser.gesture("suppose", points=[2], y=[y])


def test_a_batch_is_answered_once_and_each_of_its_actions_can_be_undone():
    wire = example("wire")
    batch = wire.batch(*(move(wire, y) for y in (3.1, 3.2, 3.3)), {"kind": "undo"})
    wire.deliver(batch)
    assert (wire.session.current.y[2], len(wire.published)) == (3.2, 1)
    wire.deliver(batch)
    assert (wire.session.revision, wire.screen["clients"]["browser"]["serial"]) == (4, 1)


def test_a_batch_waits_for_a_lost_one_that_was_sent_before_it():
    wire = example("wire")
    first, second = wire.batch(move(wire, 4.0)), wire.batch(move(wire, 5.0), after=1)
    wire.deliver(second)
    assert not wire.session.can_undo
    wire.deliver(first)
    wire.deliver(second)
    wire.session.undo()
    assert wire.session.current.y[2] == 4.0


def test_a_slow_tab_is_worked_out_only_while_open_and_after_the_gestures(monkeypatch):
    runs = []
    monkeypatch.setattr(WhyTab, "content", lambda tab: runs.append(tab.session.fit.slope) or {})
    wire = example("wire")
    wire.open("why")
    for y in (3.1, 3.2, 3.3):
        wire.deliver(wire.batch(move(wire, y)))
    assert (len(runs), wire.screen["stale"]) == (1, True)
    wire.do("refresh")
    assert runs[1:] == [wire.session.fit.slope]
    wire.open("data")
    wire.session.reset()
    assert (len(runs), wire.screen["stale"]) == (2, False)


def test_a_fault_of_ours_is_shown_and_holds_up_nothing(monkeypatch):
    monkeypatch.setattr(WhyTab, "content", lambda _: {}["<b>"])
    wire = example("wire")
    wire.controller.receive(wire.batch({"kind": "data.nonsense"}, move(wire, 3.5)))
    (outcome,) = wire.screen["clients"]["browser"]["outcomes"].values()
    assert ("AttributeError" in outcome["traceback"], wire.session.current.y[2]) == (True, 3.5)
    wire.do("tab", name="why")
    assert "KeyError" in wire.screen["failure"]["more"]


def test_long_work_shows_its_progress_leaves_the_screen_alive_and_can_be_cancelled():
    wire, results = example("wire"), []
    halfway, go_on, ended = threading.Event(), threading.Event(), threading.Event()

    def work(progress):
        try:
            progress(0.5)
            halfway.set()
            go_on.wait(60)
            progress(0.6)
            results.append("went on")
        finally:
            ended.set()

    wire.controller.start("Working…", work, results.append)
    halfway.wait(60)
    wire.type(0, 1, "1.3")
    assert wire.screen["job"] == {"label": "Working…", "share": 0.5}
    assert "still running" in wire.do("report.download", format="html")
    wire.do("cancel")
    go_on.set()
    ended.wait(60)
    assert (wire.screen["job"], results, wire.session.measured.y[0]) == (None, [], 1.3)


def with_outlier():
    x = np.arange(12.0)
    return eiv.Data(x, np.where(x == 7, 20, x + 0.1 * (-1) ** x), None, 0.1)


def test_a_warning_marks_its_place_on_the_plot_and_its_button_leaves_that_point_out():
    browser = workspace(with_outlier())
    browser.session.leave_out([0, 1])
    warning = browser.warning("outlier")
    assert (warning["points"], len(warning["line"]) < 60, bool(warning["more"])) == (
        [7],
        True,
        True,
    )
    browser.press("Leave", warning)
    assert list(browser.session.state.left_out) == [0, 1, 7]
    assert "no longer applies" in browser.press("Leave", warning)


def test_a_dragged_point_is_not_scolded():
    x = np.arange(12.0)
    browser = workspace(eiv.Data(x, x + 0.1 * (-1) ** x, None, 0.1))
    browser.session.suppose(7, y=20)
    assert "slip" in str(workspace(with_outlier()).warning("outlier"))
    assert "slip" not in str(browser.warning("outlier"))


def test_too_much_scatter_offers_buttons_and_no_keywords():
    browser = workspace(eiv.Data([1, 2, 3, 4, 5, 6], [2, 5, 5, 9, 9, 13], None, 0.01))
    warning = browser.warning("scatter_too_large")
    assert ("=True" not in str(warning), len(warning["offers"])) == (True, 2)
    browser.deliver(browser.batch(warning["offers"][0]["action"]))
    assert browser.session.fit.scatter > 0.5
    assert browser.warning("scatter_too_large") is None


def test_ordinary_uneven_spacing_is_advice():
    x = np.array([1, 2, 5, 10, 20, 50.0])
    browser = workspace(eiv.Data(x, 2 * x + [0.1, -0.1, 0.05, -0.1, 0.1, 0], None, 0.1))
    assert {each["tone"] for each in browser.screen["notices"]} <= {"advice"}


def test_curved_residuals_offer_models_with_their_chi2():
    x = np.arange(1.0, 13)
    browser = workspace(eiv.Data(x, 0.3 * x**2 + 0.1 * (-1) ** x, None, 0.1))
    browser.deliver(browser.batch(browser.warning("curved_residuals")["offers"][0]["action"]))
    browser.finish()
    browser.press("Quadratic, χ² = ")
    assert browser.session.fit.chi2 == pytest.approx(12, abs=1)


def test_the_models_menu_takes_a_formula_and_fixes_a_parameter():
    browser = example("capacitor")
    assert "foo" in browser.do("model.choose", text="A*foo(t)")
    assert browser.screen["model"]["label"] == "Line"
    browser.do("model.choose", text="V0*exp(-t/tau) + c")
    browser.do("model.constrain", name="c", what="fixed", text="0")
    tau = eiv.fit(browser.session.measured, model="V0*exp(-t/tau)").parameters["tau"]
    assert browser.session.fit.parameters["tau"].value == pytest.approx(tau.value)
    assert [(p["name"], p["fixed"]) for p in browser.screen["model"]["parameters"]] == [
        ("V0", ""),
        ("tau", ""),
        ("c", "0"),
    ]
