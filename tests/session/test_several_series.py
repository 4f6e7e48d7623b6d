import numpy as np
import pytest

import eivwidgets as eiv
from eivwidgets.session import columns, edits, series
from eivwidgets.session.state import Cell


def pair(estimate):
    return estimate.value, estimate.u


def test_two_wires_with_a_shared_intercept_and_the_ratio_of_their_slopes(wires, path):
    session = eiv.Session(wires, shared=["intercept"])
    ratio = session.derive("ratio", "slope_thin / slope_thick")
    fits = eiv.fit(wires, shared=["intercept"])
    slopes = {name: fit.parameters["slope"] for name, fit in fits.items()}
    assert pair(ratio) == pytest.approx(pair(eiv.propagate("thin / thick", slopes)))
    session.save(path)
    again = eiv.Session.load(path)
    assert pair(again.analysis.measured_derived[0].estimate) == pair(ratio)
    assert again.measured_fits.chi2 == fits.chi2


def test_a_formula_of_a_plain_parameter_is_worked_out_for_each_series(wires):
    session = eiv.Session(wires)
    session.derive("rho", "slope*pi*d^2/4", {"d": "0.40 mm", "d_thick": "0.65 mm"})
    ratio = session.derive("ratio", "rho_thin / rho_thick")
    thin, thick = (each.measured_derived[0] for each in session.analysis.each)
    slopes = [eiv.fit(data).slope for data in wires.values()]
    assert thin.per_series and thick.per_series
    assert ratio.value == pytest.approx(slopes[0] / slopes[1] * (0.40 / 0.65) ** 2)
    session.activate("thick")
    assert session.analysis.measured_derived[1].estimate.value == ratio.value


def test_quantities_follow_a_new_name_and_say_when_their_series_has_gone(wires):
    session = eiv.Session(wires)
    before = session.derive("ratio", "slope_thin / slope_thick")
    session.read_off("R_50", x=50, series="thick")
    session.apply(series.rename, "thick", "0.65 mm")
    ratio, reading = session.analysis.measured_derived
    assert (ratio.derived.formula, pair(ratio.estimate)) == (
        "slope_thin / slope_0_65_mm",
        pair(before),
    )
    assert reading.estimate.value == pytest.approx(eiv.fit(wires["thick"]).predict(50).value)
    session.apply(series.remove, 1)
    assert [bool(each.error) for each in session.analysis.measured_derived] == [True, True]


def test_a_position_in_a_name_goes_on_meaning_the_same_series(wires):
    session = eiv.Session({**wires, "again": wires["thin"][:4]})
    session.read_off("R_2", x=50)
    second = session.derive("a", "slope_2 * R_2 * d_2", {"d_2": 3})
    session.derive("b", "slope_1")
    session.apply(series.remove, "thin")
    session.read_off("R_2", x=50, series="again")
    _, a, b = session.analysis.measured_derived
    assert a.derived.formula == "slope_thick * R_2 * d_2"
    assert (a.estimate.unit, b.estimate) == (second.unit, None)


def test_a_series_that_cannot_be_fitted_does_not_hide_the_others(wires):
    session = eiv.Session(wires, shared=["intercept"])
    session.apply(series.add)
    thin, thick, blank = session.analysis.each
    assert (blank.name, blank.measured.x_unit) == ("C", "cm")
    assert blank.failure is not None
    assert thick.fit.chi2 == eiv.fit(wires, shared=["intercept"])["thick"].chi2
    assert session.derive("twice", "2*slope_thin").value == 2 * thin.fit.parameters["slope"].value


def test_a_what_if_belongs_to_one_series(wires):
    session = eiv.Session(wires)
    session.apply(series.on, "thick", lambda state: edits.leave_out(state, 0))
    session.activate("thick")
    session.suppose(1, y=2)
    assert session.fits["thin"].slope == session.measured_fits["thin"].slope
    assert session.fits["thick"].slope != session.measured_fits["thick"].slope
    assert repr(session) == "<Session: 9 measured points in 2 series, with what-ifs>"


def test_a_series_in_other_units_is_plotted_in_the_first_ones_and_stored_in_its_own(wires):
    thick = wires["thick"]
    metres = eiv.Data(thick.x / 100, thick.y * 1000, 0.002, 20, None, "L", "m", "R", "mohm")
    session = eiv.Session(wires["thin"])
    session.add_series("thick", metres)
    assert session.fit.slope == pytest.approx(eiv.fit(thick).slope)
    session.suppose(0, uy=0.05)
    session.keep_uncertainties()
    assert session.state.table.columns[1].u[:2] == pytest.approx([50, 20])


def test_a_series_in_a_unit_that_does_not_convert_is_named(wires):
    session = eiv.Session(wires["thin"])
    session.add_series("volts", eiv.Data([1, 2, 3], [1, 2, 4], x_unit="V", y_unit="ohm"))
    thin, volts = session.analysis.each
    assert "volts" in volts.failure.message
    assert thin.fit.slope == eiv.fit(wires["thin"]).slope


def test_an_axis_applies_to_all_series_whatever_their_columns_are_called(wires):
    other = eiv.Data([1, 2, 3], [2, 3, 5], None, 0.1, None, "L", "cm", "R2", "ohm")
    session = eiv.Session({"thin": wires["thin"], "other": other})
    session.apply(columns.set_axes, y="R^2")
    session.add_series("thick", wires["thick"])
    _, other, thick = session.analysis.each
    assert other.measured.y.tolist() == [4, 9, 25]
    assert thick.measured.y == pytest.approx(wires["thick"].y ** 2)


def test_the_series_of_one_file_are_mended_together(tmp_path):
    rows = [
        f"{name},{x},{k * x + x % 2 / 10}" for name, k in (("A", 2), ("B", 3)) for x in range(5)
    ]
    (tmp_path / "two.csv").write_text("\n".join(["wire,R,L", *rows]))
    session = eiv.Session(eiv.read_series(tmp_path / "two.csv", by="wire"))
    table = session.state.table
    session.apply(columns.relabel, table.y, "length", "cm")
    session.apply(columns.set_role, table.y, "x")
    labels = [(each.fit.data.x_name, each.fit.data.x_unit) for each in session.analysis.each]
    assert labels == [("length", "cm")] * 2


def test_youngs_modulus_from_the_straight_part_of_a_curve(path):
    strain = np.linspace(0, 0.01, 200)
    stress = np.minimum(7e4 * strain, 280 + 900 * strain) + np.sin(np.arange(200))
    data = eiv.Data(strain, stress, uy=1, y_unit="MPa")
    session = eiv.Session(data)
    session.set_range(0.0005, 0.0035)
    modulus = session.derive("E", "slope", unit="GPa")
    assert modulus.value == pytest.approx(eiv.fit(data.select(x=(0.0005, 0.0035))).slope / 1000)
    session.save(path)
    again = eiv.Session.load(path)
    assert (again.measured, again.state.left_out) == (session.measured, {})
    assert again.analysis.plotted.outside.sum() == 200 - len(again.measured)


def test_a_point_dragged_out_of_the_range_leaves_the_current_fit_alone(session):
    session.set_range(None, 80)
    session.suppose(4, x=85)
    assert (len(session.measured), len(session.current)) == (5, 4)


def test_a_range_holds_the_same_points_on_another_axis(session):
    session.set_range(20, 80)
    before = session.measured.y
    session.apply(columns.set_axes, x="1/L")
    assert session.measured.y.tolist() == before.tolist()


def test_an_empty_range_is_named(session):
    session.set_range(200, 300)
    with pytest.raises(eiv.InputError, match="No point lies in the range from 200 to 300"):
        _ = session.fit


def test_the_end_point_of_a_titration(path):
    volume = np.arange(12.0)
    data = eiv.Data(volume, np.abs(volume - 5.5) + 1 + 0.02 * np.sin(volume), uy=0.02)
    session = eiv.Session({"acid": data})
    session.add_series("base", "acid")
    assert "shared_points" in [warning.code for warning in session.fit.warnings]
    session.set_range(6, None)
    session.activate("acid")
    session.set_range(None, 5)
    end = session.crossing("V_end", "acid", "base")
    branches = eiv.fit({"acid": data[:6], "base": data[6:]})
    assert pair(end) == pytest.approx(pair(branches.crossing("acid", "base")[0]))

    session.save(path)
    again = eiv.Session.load(path)
    again.apply(edits.set_cells, {Cell(11, 1): 6.6})
    again.apply(series.remove, "acid")
    assert (again.measured.y[-1], len(again.measured), len(again.state.log)) == (6.6, 6, 1)


def test_fitting_again_after_a_change_leaves_earlier_results_true(wires):
    session = eiv.Session(wires, model="quadratic")
    name = session.fit.plain_parameters[0].name
    before = session.derive("gap", f"{name}_thin - {name}_thick")
    session.suppose(0, y=2)
    assert session.analysis.derived[0].estimate.value != before.value
    assert pair(session.derive("same", f"gap - {name}_thin + {name}_thick")) == pytest.approx(
        (0, 0)
    )


def test_a_comparison_is_kept(wires):
    session = eiv.Session(wires)
    assert session.compare("intercept").chi2 == eiv.fit(wires).compare("intercept").chi2
    assert session.state.compared == ("intercept",)


def test_points_left_out_for_one_reason_are_one_group(session):
    session.leave_out([4, 0], "loose clip")
    session.leave_out(2)
    groups = [(reason, rows.tolist()) for reason, rows in session.analysis.left_out_groups]
    assert groups == [("loose clip", [0, 4]), ("", [2])]


@pytest.mark.parametrize(
    ("act", "message"),
    [
        (lambda s: s.activate("middle"), 'no series "middle". Choose "thin" or "thick"'),
        (lambda s: s.add_series("thin", "thick"), "already a series"),
        (lambda s: s.add_series("more", [1, 2]), "Data"),
        (lambda s: s.set_range(3, 1), "lower end first"),
        (lambda s: s.set_range("a", 1), "not a range"),
        (lambda s: s.compare("tau"), "tau"),
        (lambda s: s.crossing("x0", "thin", "middle"), 'no series "middle"'),
        (lambda s: s.read_off("r", x=1, y=2), "either x or y"),
    ],
)
def test_a_refused_change_changes_nothing(wires, act, message):
    session = eiv.Session(wires)
    before = session.state
    with pytest.raises(eiv.InputError, match=message):
        act(session)
    assert session.state is before
