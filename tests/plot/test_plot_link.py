"""What the plot's edits do to a session, and what the plot is sent."""

import base64
import json
from gettext import NullTranslations
from itertools import count

import numpy as np
import pytest

import eivwidgets as eiv
from eivwidgets.messages import Language, Voice
from eivwidgets.session.payload import layout_of, packed, plot_json
from eivwidgets.widgets.gestures import PlotLink

REVISIONS = count(1)


@pytest.fixture
def session():
    return eiv.Session(eiv.Data([1, 2, 3, 4], [2.1, 3.9, 6.2, 7.8], 0.1, 0.2))


def edit(session, kind, **fields):
    sender = {"client": "one", "revision": next(REVISIONS), "series": 0}
    return {"kind": kind, "layout": layout_of(session.state), **sender, **fields}


def test_only_what_has_changed_is_sent_and_the_result_names_the_parts_that_it_is_of(session):
    link = PlotLink()
    first = link.parts(session)
    assert link.parts(session) == {}
    move = edit(session, "suppose", points=[1], y=[4.5])
    link.perform(session, move)
    second = link.parts(session)
    assert set(second) == {"supposed", "result"}
    stamps = {"measured": first["measured"]["stamp"], "supposed": second["supposed"]["stamp"]}
    assert second["result"]["stamps"] == stamps != first["result"]["stamps"]
    assert second["result"]["answered"] == {"one": move["revision"]}
    assert link.parts(session, everything=True) == first | second


def test_an_edit_that_comes_twice_is_performed_once(session):
    link, add = PlotLink(), edit(session, "add", x=5, y=10)
    link.perform(session, add)
    link.perform(session, add)
    assert len(session.current) == 5


def test_long_lists_come_in_base64(session):
    points, y = ({"base64": base64.b64encode(packed(v)).decode()} for v in ([0, 3], [0.1, 1 / 3]))
    PlotLink().perform(session, edit(session, "suppose", points=points, y=y))
    assert list(session.current.y) == [0.1, 3.9, 6.2, 1 / 3]


def test_a_gesture_on_other_axes_is_refused_and_still_answered(session):
    link, late = PlotLink(), edit(session, "suppose", points=[1], y=[4.5])
    link.selection = (1,)
    link.parts(session)
    other = eiv.Session(session.measured.transform(y="y^2"))
    with pytest.raises(eiv.InputError, match="changed before your last gesture"):
        link.perform(other, late)
    assert not other.state.what_if
    assert link.parts(other)["result"]["answered"] == {"one": late["revision"]}
    assert link.selection == ()


def test_the_history_changes_with_all_but_one_plots_own_edits(session):
    link = PlotLink()

    def history():
        return link.parts(session, everything=True)["result"]["history"]

    session.observe(history)
    seen = [history()]
    for change in (
        lambda: link.perform(session, edit(session, "add", x=5, y=10)),
        lambda: link.perform(session, edit(session, "undo")),
        lambda: session.leave_out(0),
        lambda: link.perform(session, edit(session, "add", x=5, y=10)),
        lambda: link.perform(session, edit(session, "reset", client="two")),
    ):
        change()
        seen.append(history())
    assert list(np.array(seen[1:]) != seen[:-1]) == [False, False, True, False, True]


def test_a_report_starts_from_the_measured_points_and_has_its_own_words(session):
    class Shouted(NullTranslations):
        def pgettext(self, context, message):
            return message.upper() if context == "plot.reset" else message

    session.suppose(1, y=5)
    session.derive("twice", "2 * slope")
    session.leave_out(0, "</script>")
    text = plot_json(session.analysis, Voice("paper", Language(translations=Shouted())))
    result = json.loads(text)["result"]
    assert "<" not in text
    assert result["series"][0]["fit"]["values"][0] == session.measured_fit.slope
    assert result["derived"][0][0]["now"]["value"] == 2 * session.measured_fit.slope
    assert result["words"] == {"reset": "RESET"}


def test_a_quantity_that_the_browser_could_not_follow_has_no_recipe(session):
    inputs = {"d": "2 ± 0.1"}
    session.derive("free", "slope * d", inputs)
    session.derive("tied", "slope * d", inputs, correlations=[("slope", "d", 0.5)])
    (quantities,) = PlotLink().parts(session)["result"]["derived"]
    assert [each["recipe"] is None for each in quantities] == [False, True]
