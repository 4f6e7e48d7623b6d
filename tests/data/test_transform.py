import numpy as np
import pytest

import eivwidgets as eiv
from eivwidgets.data.redraw import redraw

L, T = np.array([20.0, 50, 90]), np.array([0.9, 1.4, 1.9])
DATA = eiv.Data(L, T, 0.2, 0.02, x_name="L", x_unit="cm", y_name="T", y_unit="s")


def test_a_square_doubles_the_relative_uncertainty():
    data = DATA.transform(y="T^2")
    assert data.y == pytest.approx(T**2)
    assert data.uy == pytest.approx(2 * T * 0.02)
    assert (data.y_name, data.y_unit, data.rho) == ("T²", "s²", None)
    assert data.x.tolist() == L.tolist()


def test_a_logarithm_is_taken_of_the_number_in_the_columns_unit():
    data = DATA.transform(x="ln(L)")
    assert data.x == pytest.approx(np.log(L))
    assert data.ux == pytest.approx(0.2 / L)
    assert (data.x_name, data.x_unit) == ("ln(L/cm)", "")


@pytest.mark.parametrize("rho", [None, 0.6])
def test_axes_that_share_a_column_are_correlated_as_the_jacobian_says(rho):
    measured = eiv.Data(L, T, 0.2, 0.02, rho, x_name="L", y_name="T")
    data = measured.transform(x="L/T", y="1/T")
    c = (rho or 0) * 0.2 * 0.02
    for i, (length, time) in enumerate(zip(L, T, strict=True)):
        jacobian = np.array([[1 / time, -length / time**2], [0, -1 / time**2]])
        expected = jacobian @ [[0.2**2, c], [c, 0.02**2]] @ jacobian.T
        found = [data.ux[i] ** 2, data.uy[i] ** 2, data.rho[i] * data.ux[i] * data.uy[i]]
        assert found == pytest.approx([expected[0, 0], expected[1, 1], expected[0, 1]])


def test_the_original_columns_are_kept():
    assert DATA.transform(y="T^2").transform(y="T") == DATA


def test_y_means_the_present_axis():
    twice = DATA.transform(y="T^2").transform(y="1/y")
    assert twice.uy == pytest.approx(2 * 0.02 / T**3)


def test_the_axes_can_be_swapped():
    swapped = eiv.Data(L, T, 0.2, 0.02, 0.5).transform(x="y", y="x")
    assert swapped == eiv.Data(T, L, 0.02, 0.2, 0.5, x_name="y", y_name="x")


def test_an_uncertainty_given_afterwards_goes_to_the_axis_or_to_the_named_column():
    squared = DATA.transform(y="T^2")
    assert squared.with_uncertainty(y=0.1).uy == pytest.approx([0.1] * 3)
    assert squared.with_uncertainty(T=0.1).uy == pytest.approx(2 * T * 0.1)


def test_a_gain_error_becomes_an_offset_of_the_logarithm():
    plain = eiv.fit(DATA.transform(y="ln(T)"))
    shared = eiv.fit(DATA.with_uncertainty(y="gain 3 %").transform(y="ln(T)"))
    assert shared.u_slope == pytest.approx(plain.u_slope)
    assert shared.u_intercept == pytest.approx(np.hypot(plain.u_intercept, 0.03))


def test_redrawn_errors_are_normal_in_the_measured_column():
    data = eiv.Data(L, T, 0.2, 0.1, 0.5, y_name="T").transform(y="1/T")
    x, y, _, uy, _ = redraw(data, 40_000, np.random.default_rng(1))
    assert (1 / y).mean(axis=0) == pytest.approx(T, abs=0.002)
    assert (1 / y).std(axis=0) == pytest.approx([0.1] * 3, rel=0.02)
    assert np.corrcoef(x[:, 0], 1 / y[:, 0])[0, 1] == pytest.approx(0.5, abs=0.02)
    assert uy == pytest.approx(0.1 * y**2)


@pytest.mark.parametrize(
    ("formula", "message"),
    [
        ("ln(y - 2)", "Row 1.*no value at y = 2"),
        ("sqrt(y - 2)", "Row 1.*infinitely steep"),
        ("z^2", 'no column is called "z". Use x, y'),
        ("3", "same for every point"),
        (np.log, "not a formula"),
    ],
)
def test_a_bad_formula_is_refused_with_its_place(formula, message):
    with pytest.raises(eiv.InputError, match=message):
        eiv.Data([1, 2, 3], [2, 3, 5], uy=0.1).transform(y=formula)


def test_shared_errors_move_the_line_as_refitting_moved_readings_does():
    u = np.array([15.0, 20, 30, 45, 60])
    v = 1 / (1 / 10 - 1 / u)

    def lens(du=0.0, dv=0.0, rule=None):
        data = eiv.Data(u + du, v + dv, 0.1, 0.2).with_uncertainty(x=rule, y=rule)
        return eiv.fit(data.transform(x="x + y", y="x * y"))

    step, plain = 1e-5, lens()
    moves = [(0.3, 0), (0.01 * u, 0), (0, 0.3), (0, 0.01 * v)]
    slopes = [(lens(step * du, step * dv).slope - plain.slope) / step for du, dv in moves]
    expected = np.linalg.norm([plain.u_slope, *slopes])
    assert lens(rule="offset 0.3; gain 1 %").u_slope == pytest.approx(expected, rel=1e-4)


def test_a_shared_error_where_the_formula_is_infinitely_steep_gives_no_nan():
    data = eiv.Data([0, 1, 2, 3], [0, 1, 4, 9])
    assert eiv.fit(data.with_uncertainty(y="gain 2 %").transform(y="√y")).u_slope == pytest.approx(
        0.01
    )
    with pytest.raises(eiv.InputError, match=r"Row 1.*infinitely steep"):
        data.with_uncertainty(y="offset 0.1").transform(y="√y")


def test_the_symbol_at_the_end_of_a_heading_names_its_column():
    data = eiv.Data(L, [1.0, 1.5, 2.5], 0.2, 0.02, x_name="Force N", y_name="Period T", y_unit="s")
    squared = data.transform(y="T^2")
    assert (squared.y_name, squared.y.tolist()) == ("T²", [1.0, 2.25, 6.25])
    assert data.with_uncertainty(y="sqrt(N)").uy == pytest.approx(np.sqrt(data.y))
    with pytest.raises(eiv.InputError, match='no column is called "T"'):
        eiv.Data(L, T, x_name="Start T", y_name="End T").transform(y="T^2")


def test_an_axis_that_could_be_read_in_two_ways_is_a_doubt_until_it_is_spelt_out():
    data = eiv.Data([1, 2, 3], [75, 50, 10], y_name="T", y_unit="%")
    with pytest.warns(eiv.DoubtWarning) as caught:
        (doubt,) = data.transform(y="2 - log10(T)").warnings
    assert len(caught) == 1
    readings = [data.transform(**mend.arguments) for mend in doubt.mends]
    assert sorted(round(each.y[0], 2) for each in readings) == [0.12, 2.12]
    assert [each.warnings for each in readings] == [(), ()]
