import numpy as np
import pytest

import eivwidgets as eiv
from eivwidgets.session import whatifs


def test_what_ifs_change_the_current_data_alone(session, wire):
    session.suppose(2, x=45.5, y=3.5)
    session.suppose([0, 1], uy=0.2)
    session.add_point(100, 6, 0.1, 0.1)
    assert session.measured == eiv.read(wire)
    x, y = [15, 30.1, 45.5, 60.2, 75, 89.8, 100], [1.27, 2.05, 3.5, 3.74, 4.63, 5.41, 6]
    ux, uy = [0.3, 0.3, 0.3, 0.4, 0.4, 0.4, 0.1], [0.2, 0.2, 0.04, 0.04, 0.05, 0.05, 0.1]
    assert session.fit.slope == eiv.fit(x, y, ux, uy).slope
    session.reset()
    assert session.current == session.measured


def test_a_point_moved_back_is_no_what_if(session):
    session.suppose(2, y=3.5)
    session.suppose(2, y=2.96)
    assert not session.state.what_if


def test_undo_and_redo_walk_through_the_steps(session):
    session.suppose(2, y=3.5)
    session.configure(method="wls")
    session.undo()
    assert (session.fit.method, session.current.y[2]) == ("york", 3.5)
    session.undo()
    session.undo()
    assert session.current.y[2] == 2.96
    session.redo()
    session.leave_out(0)
    session.redo()
    assert (session.fit.method, session.current.y[1]) == ("york", 3.5)


def test_undo_leaves_the_authors_text_alone(session):
    session.suppose(2, y=3.5)
    session.amend(report=type(session.state.report)(title="Mine"))
    session.undo()
    assert session.state.report.title == "Mine"


def test_a_slider_keeps_the_proportions_even_after_zero(session):
    session.apply(whatifs.set_typical_u, "ux", 0)
    assert not session.current.ux.any()
    session.apply(whatifs.set_typical_u, "ux", 2)
    assert np.sqrt(np.mean(session.current.ux**2)) == pytest.approx(2)
    assert session.current.ux[5] / session.current.ux[0] == pytest.approx(4 / 3)


def test_keeping_takes_the_uncertainties_but_not_the_moves():
    session = eiv.Session(eiv.Data([1, 2, 3, 4], [2, 4, 7, 9]))
    session.leave_out(3)
    session.apply(whatifs.set_typical_u, "uy", 0.5)
    session.suppose(0, y=3)
    session.keep_uncertainties()
    session.put_back(3)
    assert session.measured == eiv.Data([1, 2, 3, 4], [2, 4, 7, 9], uy=0.5)
    assert session.current.y[0] == 3
    assert "u(y) of 3 points was set by hand" in session.state.log[0].message


def test_a_point_left_out_is_in_neither_data_and_keeps_its_index(session):
    session.leave_out(1, "loose clip")
    session.suppose(2, y=3.5)
    assert session.measured.y.tolist()[:2] == [1.27, 2.96]
    assert session.current.y.tolist()[:2] == [1.27, 3.5]


def test_shared_errors_reach_added_points():
    data = eiv.Data([1, 2, 3], [2, 4, 7], uy=0.1).with_uncertainty(y="gain 10 %")
    session = eiv.Session(data.transform(y="ln(y)"))
    session.add_point(4, 2.4)
    plain = eiv.fit(session.current.x, session.current.y, uy=session.current.uy)
    assert session.fit.u_intercept == pytest.approx(np.hypot(plain.u_intercept, 0.1))


def test_a_ratio_is_remembered_while_another_method_is_tried(session):
    session.configure(method="deming", ratio=2)
    session.configure(method="ols")
    assert session.fit.method == "ols"
    session.configure(method="deming")
    assert session.fit.ratio == 2


@pytest.mark.parametrize(
    ("act", "message"),
    [
        (lambda s: s.suppose(6, y=1), "no point with the index 6"),
        (lambda s: s.suppose(1.5, y=1), "indices"),
        (lambda s: s.suppose(1, uy=-1), "row 2.*negative"),
        (lambda s: s.suppose(1, y=np.nan), "row 2.*NaN"),
        (lambda s: s.configure(method="best"), "york"),
        (lambda s: s.configure(colour="red"), "not a setting"),
        (lambda s: s.configure(cov_y=np.eye(6)), "covariance matrices"),
        (lambda s: s.derive("g", "slope * unknown"), "unknown"),
    ],
)
def test_a_refused_change_changes_nothing(session, act, message):
    before = session.state
    with pytest.raises(eiv.InputError, match=message):
        act(session)
    assert session.state is before


def test_one_input_in_two_quantities_is_one_measurement(session):
    session.derive("area", "pi*d^2/4", {"d": "0.40 ± 0.01 mm"})
    ratio = session.derive("ratio", "area/d^2", {"d": eiv.Estimate(0.4, 0.01, "mm")})
    assert (ratio.value, ratio.u) == pytest.approx((np.pi / 4, 0))


def test_an_input_whose_correlation_would_be_lost_is_refused(session):
    with pytest.raises(eiv.InputError, match="rests on other quantities"):
        session.derive("q", "a/slope", {"a": session.fit.predict(3)})


def test_messages_name_a_point_by_its_row_when_others_are_left_out():
    y = [0, 1, 2.1, 2.9, 4, 7, 6.1, 6.9, 8, 9.1]
    session = eiv.Session(eiv.Data(range(10), y, uy=0.1))
    session.leave_out([0, 1])
    session.suppose(9, y=9)
    for fit in (session.measured_fit, session.fit):
        (outlier,) = (notice for notice in fit.warnings if notice.code == "outlier")
        assert outlier.message.startswith("Point 6 lies")
        assert fit.data.y[list(outlier.points)].tolist() == [7]
    session.suppose([3, 4], uy=0)
    with pytest.raises(eiv.InputError, match="Row 4 and row 5"):
        _ = session.fit
