"""Python's answers may come late, in pieces or never, and no point goes back for that."""

from itertools import permutations

import pytest
from playwright.sync_api import expect

import eivwidgets as eiv
from support.pages import centre, drag


@pytest.mark.parametrize("order", list(permutations(["measured", "supposed", "result"])))
def test_parts_that_come_one_by_one_never_show_a_what_if_as_measured(plotted, order):
    plot = plotted(eiv.Data([1, 2, 3, 4], [2.1, 3.9, 6.2, 7.8]))
    plot.enter("Typical u of y", "0.2")
    drag(plot.point(2), 0, -40)
    place, parts = centre(plot.point(2)), plot.perform()
    for name in order:
        assert plot.board.get_attribute("data-confirmed") == "false"
        plot.deliver({name: parts[name]})
        assert centre(plot.point(2)) == pytest.approx(place, abs=0.1)
        assert plot.board.locator(".eiv-state").inner_text().startswith("What-if")
    assert plot.value("slope") == plot.session.fit.slope


def test_a_late_answer_waits_for_the_drag_and_for_the_edits_after_it(plotted):
    plot = plotted("wire")
    drag(plot.point(2), 0, -30)
    late = plot.perform()
    drag(plot.point(2), 0, -30, release=False)
    place = centre(plot.point(2))
    plot.deliver(late)
    assert centre(plot.point(2)) == place
    plot.page.mouse.up()
    assert centre(plot.point(2)) == place
    plot.confirm()
    assert centre(plot.point(2)) == place


def test_undo_works_while_python_is_silent_and_after_a_change_from_elsewhere(plotted):
    plot = plotted("wire")
    measured = plot.numbers()
    drag(plot.point(2), 0, -30)
    plot.page.keyboard.press("Control+z")
    assert plot.numbers() == measured
    plot.confirm()

    drag(plot.point(2), 0, -30)
    plot.confirm()
    moved = plot.numbers()
    plot.session.leave_out(0)
    plot.answer()
    plot.page.keyboard.press("Control+z")
    assert plot.numbers() != measured
    plot.answer()
    assert plot.numbers() == moved


def test_bare_columns_are_drawn_and_dragged_before_python_has_answered(plotted):
    columns = {"x": [1, 2, 3, 4], "y": [2.1, 3.9, 6.2, 7.8], "uy": [0.2, 0.2, 0.3, 0.3]}
    names = {"x": {"name": "I", "unit": "A"}, "y": {"name": "U", "unit": "V"}}
    data = eiv.Data(**columns, x_name="I", x_unit="A", y_name="U", y_unit="V")
    plot = plotted(data, bare={**columns, "names": names})
    assert plot.value("slope") == pytest.approx(eiv.fit(data).slope, rel=1e-12)
    expect(plot.board.locator('[data-readout="slope"]')).to_contain_text("V/A")

    drag(plot.point(1), 0, -40)
    plot.enter("Typical u of I", "0.05")
    place = centre(plot.point(1))
    # The first word from Python knows nothing of the gestures yet.
    plot.deliver(plot.link.parts(plot.session))
    assert centre(plot.point(1)) == place
    plot.confirm()
    assert plot.session.current.y[1] > 4.2
    assert list(plot.session.measured.ux) == [0.05] * 4


def test_an_empty_session_and_one_with_a_single_point_are_drawn(plotted):
    plot = plotted(eiv.Session())
    expect(plot.board.get_by_text("No points yet")).to_be_visible()
    plot.page.mouse.dblclick(*plot.spot(0.5, 0.5))
    plot.answer()
    drag(plot.point(0), 20, 20)
    plot.answer()
    assert plot.numbers() == {}
