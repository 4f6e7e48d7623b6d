import numpy as np
import pytest

import eivwidgets as eiv
from eivwidgets.session import columns, edits, series, whatifs
from eivwidgets.session.headings import headings, used_columns
from eivwidgets.session.state import Cell

LENGTHS = [20, 35, 50, 65, 80, 95]
TIMES = [[9.02, 8.97, 9.0], [11.85, 11.9, 11.83], [14.2, 14.15, 14.22], [16.2, 16.12, 16.18]]
TIMES += [[17.9, 17.98, 17.95], [19.55, 19.6, 19.51]]


def roles(session):
    return {heading.name: heading.role for heading in headings(session.state.table)}


def fill(session, column, values):
    session.apply(edits.set_cells, {Cell(row, column): value for row, value in enumerate(values)})


def reloaded(session, path):
    session.save(path)
    return eiv.Session.load(path)


@pytest.fixture
def typed():
    session = eiv.Session()
    session.apply(columns.relabel, 0, "L", "cm")
    session.apply(columns.relabel, 1, "t", "s")
    fill(session, 0, LENGTHS)
    fill(session, 1, [row[0] for row in TIMES])
    return session


def test_a_pendulum_from_typed_numbers_to_g(typed, path):
    typed.apply(columns.set_rule, 0, "0.2")
    typed.apply(whatifs.slide_u, 1, 0.1)
    typed.apply(whatifs.slide_u, 1, 0.05)
    typed.apply(columns.set_axes, y="(t/10)^2")
    g = typed.derive("g", "4*pi^2/slope", unit="m/s^2", accepted="9.81 m/s^2")

    t = np.array(TIMES)[:, 0]
    by_hand = eiv.fit(LENGTHS, t**2 / 100, 0.2, 2 * t * 0.05 / 100)
    assert (g.value, g.u / g.value) == pytest.approx(
        (4 * np.pi**2 / by_hand.slope / 100, by_hand.u_slope / by_hand.slope)
    )
    again = reloaded(typed, path)
    assert (again.state.log, bool(again.state.what_if)) == ((), False)
    assert again.analysis.measured_derived[0].estimate.u == g.u


def test_a_slider_on_a_formula_gives_the_measured_column_its_uncertainty(typed):
    typed.apply(columns.set_axes, y="t^2")
    typed.apply(whatifs.slide_u, typed.state.table.axis("y"), 2.0)
    assert np.sqrt(np.mean(typed.measured.uy**2)) == pytest.approx(2)
    typed.apply(columns.set_axes)
    assert np.ptp(typed.measured.uy) == 0 < typed.measured.uy[0]


def test_a_slider_on_a_measured_uncertainty_is_a_what_if(typed):
    typed.apply(columns.set_rule, 1, "0.05")
    typed.apply(columns.set_axes, y="t^2")
    typed.apply(whatifs.slide_u, 1, 0.1)
    assert typed.current.uy == pytest.approx(2 * typed.measured.uy)
    typed.apply(whatifs.slide_u, 1, 0.05)
    assert not typed.state.what_if


def test_three_timings_for_each_length(typed, path):
    for k in (1, 2):
        typed.apply(columns.add_column, role="repeat", of=1)
        fill(typed, 1 + k, [row[k] for row in TIMES])
    assert roles(typed) == {"L": "x", "t": "y", "t2": "repeat", "t3": "repeat"}
    typed.leave_out(5)
    times = np.array(TIMES)[:5]
    again = reloaded(typed, path)
    assert again.measured.y == pytest.approx(times.mean(axis=1))
    assert again.measured.uy == pytest.approx([np.sqrt(times.var(axis=1, ddof=1).mean() / 3)] * 5)
    assert again.analysis.plotted.current["uy"][:5] == pytest.approx(again.measured.uy)
    assert again.state.log == ()
    again.apply(columns.set_pooled, False)
    assert again.measured.uy == pytest.approx(times.std(axis=1, ddof=1) / np.sqrt(3))


def test_merging_rows_keeps_every_reading_and_a_row_left_out_apart():
    session = eiv.Session(eiv.Data([1, 1, 1, 2, 2, 3, 3], [2.0, 2.2, 9, 4.1, 3.9, 6.1, 6.3]))
    session.leave_out(2, "slipped")
    session.apply(columns.merge_repeats)
    assert session.measured.y == pytest.approx([2.1, 4, 6.2])
    assert session.state.left_out == {1: "slipped"}
    session.put_back(1)
    assert (session.measured.x[1], session.measured.y[1]) == (1, 9)


def test_a_wrong_guess_at_an_uncertainty_is_mended_and_can_be_taken_back(session, wire):
    session.apply(columns.set_role, 0, "unused", part="u")
    assert session.measured.ux is None
    assert roles(session) == {"L": "x", "R": "y", "u(R)": "u", "u(L)": "unused"}
    assert [heading.name for heading in used_columns(session.state.table)] == ["L", "R", "u(R)"]
    session.apply(columns.set_role, 2, "u", of=0)
    assert session.measured == eiv.read(wire)
    assert session.state.log == ()


def test_what_was_taken_for_an_uncertainty_can_be_y(session, wire):
    before = eiv.read(wire)
    session.apply(columns.set_role, 1, "y", part="u")
    assert session.measured.y.tolist() == before.uy.tolist()
    assert roles(session)["R"] == "unused"
    session.apply(columns.set_role, 1, "y")
    session.apply(columns.set_role, 2, "u", of=1)
    assert session.measured == before


def test_x_and_y_change_places_with_their_formulas(session, wire):
    session.apply(columns.set_axes, y="R^2")
    session.suppose(0, y=3)
    session.set_range(20, 80)
    session.apply(columns.set_role, 1, "x")
    assert session.current == eiv.read(wire).transform(x="R^2", y="L")


@pytest.mark.parametrize(("unit", "u"), [("ms", [0.002] * 6), ("%", 0.02 * np.array(TIMES)[:, 0])])
def test_a_column_of_uncertainties_has_a_unit_of_its_own(typed, unit, u):
    typed.apply(columns.add_column, "2 sigma?")
    typed.apply(columns.relabel, 2, "2 sigma?", unit)
    fill(typed, 2, [2] * 6)
    typed.apply(columns.set_role, 2, "u", of=1)
    assert typed.measured.uy == pytest.approx(u)
    assert roles(typed)["2 sigma?"] == "u"


def test_a_correlation_is_not_lost_when_another_column_becomes_y():
    data = eiv.Data([1, 2, 3], [2, 4, 7], 0.1, 0.2, rho=0.5)
    session = eiv.Session(data)
    session.apply(columns.add_column, "z")
    fill(session, 2, [3, 2, 1])
    session.apply(columns.set_role, 2, "y")
    assert session.measured.rho is None
    session.apply(columns.set_role, 1, "y")
    session.apply(columns.set_role, 3, "rho")
    assert session.measured == data


def test_formulas_labels_and_the_model_follow_a_new_name(typed):
    typed.apply(columns.set_rule, 1, "0.01*t")
    typed.apply(columns.set_axes, y="t^2")
    typed.configure(model="a*L + b")
    typed.apply(columns.relabel, 1, "T", "s")
    typed.apply(columns.relabel, 0, "length", "cm")
    table = typed.state.table
    assert (table.columns[1].rule.text, typed.measured.y_name) == ("0.01*T", "T²")
    assert typed.state.settings.model == "a*length + b"


def test_a_removed_column_takes_its_role_with_it(typed):
    typed.apply(columns.add_column, "spare")
    typed.apply(columns.add_column, role="u", of=1)
    fill(typed, 3, [0.1] * 6)
    typed.apply(columns.set_axes, y="t^2")
    before = typed.measured
    typed.apply(columns.remove_column, 2)
    assert (typed.measured, typed.state.log) == (before, ())
    typed.apply(columns.remove_column, 2)
    assert typed.measured.uy is None
    assert [entry.message for entry in typed.state.log] == ["The column u(t) was removed."]


@pytest.mark.parametrize(
    ("change", "arguments", "message"),
    [
        (columns.remove_column, (1,), "Make another column y first"),
        (columns.set_role, (1, "u", 0), "Make another column y first"),
        (columns.set_role, (1, "u", 1), "cannot belong"),
        (columns.set_role, (1, "z"), "not a role"),
        (columns.set_role, (7, "x"), "no such column"),
        (columns.relabel, (0, " ", ""), "needs a name"),
        (columns.merge_repeats, (), "same"),
    ],
)
def test_what_cannot_be_done_is_refused(typed, change, arguments, message):
    with pytest.raises(eiv.InputError, match=message):
        typed.apply(change, *arguments)


def test_an_example_is_untouched_until_it_is_changed():
    session = eiv.Session()
    for name in eiv.examples.EXAMPLES:
        session.apply(series.open_example, name)
        assert session.state.is_untouched_example
        assert session.analysis.failure is None
        session.leave_out(0)
        assert not session.state.is_untouched_example


def test_numbers_typed_over_an_example_inherit_nothing_of_it():
    session = eiv.Session()
    session.apply(series.open_example, "wire")
    fill(session, 1, [1, 2, 3, 4, 5])
    assert session.state.shown.example == "wire"
    session.apply(edits.delete_rows, 5)
    state = session.state
    assert (state.shown.example, state.table.source, state.log) == ("", None, ())
    assert (session.measured.ux, session.measured.uy) == (None, None)


def test_ones_own_series_takes_the_place_of_an_example(wires):
    session = eiv.Session()
    session.apply(series.open_example, "capacitor")
    session.pin()
    session.add_series("thin", wires["thin"])
    state = session.state
    assert ([each.name for each in state.series], state.pins) == (["thin"], ())
    assert state.settings.model is None
