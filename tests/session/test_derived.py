import warnings

import numpy as np
import pytest

import eivwidgets as eiv
from eivwidgets.messages import Doubt, DoubtWarning
from eivwidgets.session import choices, columns, mends, series
from eivwidgets.session.analysis import Analysis


def pair(estimate):
    return estimate.value, estimate.u


def doubts(session):
    return [c for c in mends.concerns(session.analysis) if isinstance(c.message, Doubt)]


@pytest.fixture
def discharge():
    t = np.linspace(0, 10, 12)
    volts = 5 * np.exp(-t / 2.2) + 0.01 * np.sin(7 * t)
    return eiv.Data(t, volts, 0.02, 0.01, None, "t", "s", "V", "V")


def test_a_capacitor_from_its_discharge(discharge, path):
    keywords = {
        "model": "V0*exp(-t/tau) + c",
        "start": {"tau": "2000 ms"},
        "fixed": {"c": eiv.Estimate(0, 0.002, "V")},
        "bounds": {"tau": (0, np.inf)},
    }
    session = eiv.Session(discharge, **keywords)
    inputs = {"R": "10.0 ± 0.1 kohm"}
    capacity = session.derive("C", "tau / R", inputs, unit="uF")
    direct = eiv.fit(discharge, **keywords).derive("tau / R", inputs).to("uF")
    assert pair(capacity) == pytest.approx(pair(direct))
    session.suppose(2, y=2.5)
    session.save(path)
    again = eiv.Session.load(path)
    assert pair(again.analysis.measured_derived[0].estimate) == pair(capacity)
    assert again.fit.chi2 == session.fit.chi2 != session.measured_fit.chi2


def test_another_model_drops_what_was_chosen_for_the_old_one(discharge):
    session = eiv.Session(discharge, through=(0, 5), scale=True)
    session.configure(model="V0*exp(-t/tau)", start={"tau": 2})
    session.configure(model="quadratic", scatter=True)
    assert session.state.settings.chosen() == {"model": "quadratic", "scatter": True}
    assert session.fit.scatter > 0


def test_a_function_is_refused_by_a_session_and_serves_an_analysis(discharge):
    def decay(t, start, tau):
        return start * np.exp(-t / tau)

    for act in (
        lambda: eiv.Session(discharge, model=decay),
        lambda: eiv.Session().configure(model=decay),
    ):
        with pytest.raises(eiv.InputError, match="cannot store a Python function"):
            act()
    fit = eiv.fit(discharge, model=decay)
    assert Analysis(series.state_of(discharge, model=decay), fitted=fit).measured_fit is fit


@pytest.mark.parametrize("unit", ["", "mm", "km"])
def test_the_unit_in_which_a_quantity_is_shown_changes_no_later_one(session, unit):
    session.derive("leads", "intercept / slope", unit=unit)
    with warnings.catch_warnings():
        warnings.simplefilter("ignore", DoubtWarning)
        size = session.derive("size", "log10(leads)")
    assert size.value == pytest.approx(np.log10(session.fit.intercept / session.fit.slope))


def test_a_value_read_off_is_kept_with_its_covariance(session, path):
    length = session.read_off("L_1", y=[3.0, 3.1], u=0.04, unit="m")
    assert pair(length) == pytest.approx(pair(session.fit.invert([3.0, 3.1], 0.04).to("m")))
    session.apply(choices.keep_reading, "y", 50.0, 0.0)
    session.apply(choices.keep_reading, "y", "0.5 m")
    session.save(path)
    assert pair(eiv.Session.load(path).derive("none", "R_1 - R_2")) == pytest.approx((0, 0))


def test_later_formulas_follow_a_new_name(session):
    session.derive("a", "2*slope")
    before = session.derive("b", "a^2 + 2a*a")
    first = session.state.derived[0]
    session.apply(choices.set_derived, type(first)("twice", first.formula), replacing="a")
    assert session.state.derived[1].formula == "twice^2 + 2twice*twice"
    assert pair(session.analysis.derived[1].estimate) == pair(before)


def test_a_doubt_is_announced_to_the_script_that_derives_and_its_answer_is_stored(session, path):
    with pytest.warns(DoubtWarning) as heard:
        session.derive("p", "6.112*exp(17.62*T/(243.12+T))", {"T": "20.0 ± 0.1 degC"})
    assert [each.filename for each in heard] == [__file__]
    found = []
    for choice in (0, 1):
        with warnings.catch_warnings():
            warnings.simplefilter("error")
            own = eiv.Session.from_json(_saved(session, path))
            (doubt,) = doubts(own)
            own.apply(mends.follow, doubt.message, doubt.message.mends[choice], doubt.quantity)
            again = eiv.Session.from_json(_saved(own, path))
            assert doubts(again) == []
        found.append(again.analysis.derived[0].estimate.value)
    assert sorted(found) == pytest.approx([23.33, 93170], rel=1e-3)


def _saved(session, path):
    session.save(path, overwrite=True)
    return path.read_text(encoding="utf-8")


def test_a_doubt_about_an_accepted_value_is_answered(session):
    with pytest.warns(DoubtWarning):
        session.derive("r", "slope", accepted=5.6)
    (doubt,) = doubts(session)
    session.apply(mends.follow, doubt.message, doubt.message.mends[-1], doubt.quantity)
    assert doubts(session) == []


@pytest.mark.parametrize("is_uploaded", [False, True])
def test_a_file_with_groups_is_split_or_confirmed(tmp_path, wires, is_uploaded):
    rows = [
        f"{name},{x},{y}"
        for name, data in wires.items()
        for x, y in zip(data.x, data.y, strict=True)
    ]
    content = "\n".join(["wire,L (cm),R (ohm)", *rows]).encode()
    (tmp_path / "wires.csv").write_bytes(content)
    with pytest.warns(DoubtWarning):
        data = (
            eiv.io.read_bytes(content, "wires.csv")
            if is_uploaded
            else eiv.read(tmp_path / "wires.csv")
        )
    counts = []
    for mend in doubts(eiv.Session(data))[0].message.mends:
        session = eiv.Session(data)
        (doubt,) = doubts(session)
        session.apply(mends.follow, doubt.message, mend, content=content if is_uploaded else None)
        assert doubts(session) == []
        counts.append(len(session.state.series))
    assert sorted(counts) == [1, 2]


def test_the_button_of_an_outlier_leaves_out_its_row():
    session = eiv.Session(eiv.Data(range(10), [0, 1, 2.1, 2.9, 4, 7, 6.1, 6.9, 8, 9.1], uy=0.1))
    session.leave_out([0, 1])
    (concern,) = (c for c in mends.concerns(session.analysis) if c.message.code == "outlier")
    (mend,) = (mend for mend in concern.message.mends if mend.action == "leave_out")
    session.apply(mends.follow, concern.message, mend)
    assert (concern.rows, list(session.state.left_out)) == ((5,), [0, 1, 5])


def test_a_doubt_about_an_axis_is_answered():
    session = eiv.Session(eiv.Data([1, 2, 3], [76, 57, 44], None, 0.5, y_name="T", y_unit="%"))
    session.apply(columns.set_axes, y="2-log10(T)")
    (doubt,) = doubts(session)
    found = []
    for mend in doubt.message.mends:
        session.apply(mends.follow, doubt.message, mend)
        assert doubts(session) == []
        found.append(session.measured.y[0])
        session.undo()
    assert sorted(found) == pytest.approx([0.1192, 2.1192], abs=1e-4)
