"""Columns of repeated readings."""

from dataclasses import replace

import numpy as np
import pytest

import eivwidgets as eiv
from eivwidgets.data import Column, Table, data_of, table_of
from eivwidgets.data.recipes import with_rule, with_u_of_points
from eivwidgets.data.redraw import redraw
from eivwidgets.data.repeats import as_repeat_columns
from eivwidgets.data.resolver import resolve

READINGS = np.array([[9.0, 9.2, 8.8], [11.8, 12.2, np.nan], [14.0, 14.3, 14.3]])
MEANS = [9.0, 12.0, 14.2]
COUNTS = np.array([3, 2, 3])
POOLED = np.sqrt((0.08 + 0.08 + 0.06) / 5)


def timings(**changes):
    columns = (
        Column("L", "cm", np.array([20.0, 35, 50])),
        Column("t", "s", READINGS[:, 0]),
        Column("t 2", "ms", READINGS[:, 1] * 1000, repeat_of=1),
        Column("t 3", "", READINGS[:, 2], repeat_of=1),
    )
    return Table(columns, **changes)


@pytest.mark.parametrize(
    ("table", "u"),
    [
        (timings(), POOLED / np.sqrt(COUNTS)),
        (timings(pooled=False), np.nanstd(READINGS, axis=1, ddof=1) / np.sqrt(COUNTS)),
        (with_rule(timings(), 1, "0.2"), 0.2 / np.sqrt(COUNTS)),
        (with_rule(timings(), 1, "repeats; 0.1"), np.sqrt(POOLED**2 / COUNTS + 0.01)),
        (with_u_of_points(timings(), 1, np.full(3, 0.3), None), [0.3] * 3),
    ],
)
def test_a_column_with_repeats_gives_their_mean(table, u):
    data = data_of(table)
    assert data.y == pytest.approx(MEANS)
    assert data.uy == pytest.approx(u)


def test_the_account_says_how_the_means_were_got():
    assert "2 to 3 readings" in str(resolve(timings()).y.account)
    assert "s = 0.21 s" in str(resolve(timings()).y.account)


def test_a_transform_is_of_the_mean_and_is_redrawn_with_its_uncertainty():
    data = data_of(timings()).transform(y="t^2")
    assert data.uy == pytest.approx(2 * np.array(MEANS) * POOLED / np.sqrt(COUNTS))
    y = redraw(data, 4000, np.random.default_rng(1))[1]
    assert y.std(axis=0) == pytest.approx(data.uy, rel=0.05)


def test_a_row_that_is_not_used_is_not_pooled():
    used = np.array([True, False, True])
    assert resolve(timings(), used).y.u[used] == pytest.approx(data_of(timings().take(used)).uy)


def test_a_single_reading_has_no_scatter_of_its_own():
    table = timings(pooled=False).with_column(2, values=np.array([9200, np.nan, 14300]))
    with pytest.raises(eiv.InputError, match='Row 2: "t" has only one reading'):
        data_of(table)


def test_a_repeat_in_an_unlike_unit_is_refused():
    with pytest.raises(eiv.InputError, match='"t 2" is in kg'):
        data_of(timings().with_column(2, unit="kg"))


@pytest.mark.parametrize("uy", [None, [0.1, 0.2, 0.3, 0.2, 0.1, 0.4]])
def test_rows_side_by_side_give_the_merged_points(uy):
    data = eiv.Data([2, 1, 2, 1, 2, 3], [5.1, 1.0, 5.2, 1.1, 4.9, 9], ux=0.1, uy=uy)
    table, rows = as_repeat_columns(table_of(data))
    assert rows.tolist() == [0, 1, 0, 1, 0, 2]
    for name in ("x", "y", "ux", "uy"):
        assert getattr(data_of(table), name) == pytest.approx(getattr(data.merge_repeats(), name))


def test_other_columns_lose_no_value_when_rows_are_put_side_by_side():
    table = table_of(eiv.Data([1, 1, 2], [3, 4, 5]))
    extra = Column("T", "K", np.array([290.0, 291, 292]))
    merged, _ = as_repeat_columns(replace(table, columns=(*table.columns, extra)))
    assert 291 in np.concatenate([column.values for column in merged.columns])


def codes_of(readings):
    rows = np.arange(len(readings), dtype=float)
    merged = eiv.Data(np.repeat(rows, readings.shape[1]), readings.ravel()).merge_repeats()
    first, *others = readings.T
    repeats = (Column(f"t{i}", "s", each, repeat_of=1) for i, each in enumerate(others, start=2))
    data = data_of(Table((Column("L", "cm", rows), Column("t", "s", first), *repeats)))
    assert [each.code for each in merged.warnings] == [each.code for each in data.warnings]
    return {each.code: str(each) for each in data.warnings}


@pytest.mark.parametrize("slip", [155.0, 16.5, 1.55])
@pytest.mark.parametrize("repeats", [2, 3])
def test_a_slip_that_would_widen_every_pooled_bar_is_named(slip, repeats):
    wobble = [[2, -3, 10], [1, 5, -2], [12, 0, -3], [-2, 1, -6], [10, 6, 5], [7, 12, -2]]
    readings = np.array([[11], [13.5], [15.5], [17.5], [19], [21]]) + np.array(wobble) / 100
    readings = readings[:, :repeats]
    assert codes_of(readings) == {}
    readings[2, 1] = slip
    assert f"{slip:g} s" in codes_of(readings)["odd_reading"]


def test_honest_repeats_and_a_flickering_last_digit_are_not_taken_for_slips():
    rng, true = np.random.default_rng(1), np.arange(10.0, 70, 10)[:, None]
    alarms = sum(bool(codes_of(true + rng.normal(0, 0.1, (6, 3)))) for _ in range(1000))
    assert alarms <= 4
    on_a_ruler = np.repeat(true + 0.5, 3, axis=1)
    on_a_ruler[3, 0] += 0.5
    assert codes_of(on_a_ruler) == {}
