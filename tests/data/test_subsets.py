"""A range, a slice, and one point for each x."""

import numpy as np
import pytest

import eivwidgets as eiv
from eivwidgets.data import in_units_of

X, Y = [10, 20, 30, 40, 50], [2.1, 3.9, 6.2, 7.8, 10.1]


def timed():
    return eiv.Data(X, Y, 0.1, [0.1, 0.2, 0.3, 0.4, 0.5], x_name="t", x_unit="ms")


@pytest.mark.parametrize(
    ("ends", "kept"),
    [
        ((20, 40), [20, 30, 40]),
        ((None, 25), [10, 20]),
        ([35, np.inf], [40, 50]),
        (("0.02 s", "40 ms"), [20, 30, 40]),
    ],
)
def test_a_range_includes_its_ends(ends, kept):
    part = timed().select(x=ends)
    assert part.x.tolist() == kept
    assert part.uy == pytest.approx(np.array(kept) / 100)
    assert (part.x_name, part.x_unit) == ("t", "ms")


def test_a_range_is_of_the_plotted_x_and_forgives_its_rounding():
    data = eiv.Data([1, 2, 3, 4], Y[:4]).transform(x="0.1*x")
    assert data.x[2] > 0.3
    assert len(data.select(x=(0.2, 0.3))) == 2


@pytest.mark.parametrize(
    ("ends", "message"),
    [
        ((60, 70), "No point has t in the range from 60 to 70.*10 ms to 50 ms"),
        ((40, 20), "runs backwards"),
        (20, "not a range"),
        ("20", "not a range"),
        ((np.nan, 3), "not a range"),
        (("1 kg", None), "does not convert"),
    ],
)
def test_a_bad_range_is_refused(ends, message):
    with pytest.raises(eiv.InputError, match=message):
        timed().select(x=ends)


@pytest.mark.parametrize("choice", [slice(1, 4), [1, 2, 3], np.array(X) % 40 != 10])
def test_points_are_chosen_as_from_an_array(choice):
    assert timed()[choice] == timed().select(x=(20, 40))


@pytest.mark.parametrize("choice", ["t", 7, (1, 2), None, [True]])
def test_what_chooses_no_points_is_refused(choice):
    with pytest.raises(eiv.InputError, match="does not choose points"):
        timed()[choice]


def test_a_part_keeps_its_shared_errors_and_other_columns():
    data = timed().with_uncertainty(y="gain 2 %").transform(y="y^2")
    direct = eiv.Data(X[1:], Y[1:], 0.1, [0.2, 0.3, 0.4, 0.5]).with_uncertainty(y="gain 2 %")
    assert eiv.fit(data[1:]).u_slope == pytest.approx(eiv.fit(direct.transform(y="y^2")).u_slope)


def test_a_part_of_what_ifs_is_still_a_what_if():
    from eivwidgets.data import is_supposed

    session = eiv.Session(timed())
    session.suppose(0, y=3)
    assert is_supposed(session.current[1:])


def test_merged_readings_without_u_pool_their_scatter():
    merged = eiv.Data([2, 1, 2, 1, 2, 3], [5, 1, 6, 3, 10, 9], ux=0.1).merge_repeats()
    s = np.sqrt((14 + 2) / 3)
    assert merged.x.tolist() == [2, 1, 3]
    assert merged.y.tolist() == [7, 2, 9]
    assert merged.uy == pytest.approx(s / np.sqrt([3, 2, 1]))
    assert merged.ux == pytest.approx([0.1] * 3)


def test_merging_stated_readings_leaves_the_weighted_fit_as_it_is():
    data = eiv.Data([1, 1, 2, 2, 2, 3, 4], [2, 2.2, 4, 4.1, 3.8, 6.1, 8], uy=np.arange(2, 9) / 20)
    data = data.with_uncertainty(y="offset 0.3")
    whole, merged = eiv.fit(data), eiv.fit(data.merge_repeats())
    assert len(merged.data) == 4
    for name in ("slope", "u_slope", "intercept", "u_intercept"):
        assert getattr(merged, name) == pytest.approx(getattr(whole, name))


def test_merging_after_a_transform_keeps_a_shared_error():
    data = eiv.Data([1, 1, 2, 2, 3, 3], [1, 1, 2, 2, 3, 3], uy=1e-6).with_uncertainty(y="gain 1 %")
    fit = eiv.fit(data.transform(x="x^2", y="y^2").merge_repeats())
    assert fit.u_slope == pytest.approx(0.02, rel=1e-4)


@pytest.mark.parametrize(
    ("y", "uy", "code"),
    [([5, 5, 7, 7], None, "identical_repeats"), ([5, 6, 7, 8], 0.01, "scattered_repeats")],
)
def test_repeats_that_belie_their_uncertainty_get_a_warning(y, uy, code):
    merged = eiv.Data([1, 1, 2, 2], y, uy=uy).merge_repeats()
    assert [warning.code for warning in merged.warnings] == [code]


def test_data_without_repeats_stay_as_they_are():
    assert timed().merge_repeats() == timed()


@pytest.mark.parametrize("rule", [None, "0.2; offset 1"])
def test_a_series_is_converted_to_the_units_of_the_first(rule):
    data = timed().with_uncertainty(x=rule)
    converted = in_units_of(data, eiv.Data(X, Y, x_unit="s"), "second")
    assert converted.x_unit == "s"
    assert converted.ux == pytest.approx(data.ux / 1000)
    assert eiv.fit(converted).u_intercept == pytest.approx(eiv.fit(data).u_intercept)
    assert eiv.fit(converted).slope == pytest.approx(1000 * eiv.fit(data).slope)


@pytest.mark.parametrize("unit", ["kg", ""])
def test_a_series_in_an_unlike_unit_is_refused_by_name(unit):
    with pytest.raises(eiv.InputError, match='"second"'):
        in_units_of(timed(), eiv.Data(X, Y, x_unit=unit), "second")
