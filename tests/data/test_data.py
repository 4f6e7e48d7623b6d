import pickle

import numpy as np
import pandas as pd
import pytest

import eivwidgets as eiv

X, Y = [1, 2, 3], [2.0, 4.1, 5.9]


@pytest.mark.parametrize(
    "kind",
    [list, tuple, iter, np.array, np.ma.array, pd.Series, lambda v: pd.Series(v, dtype="Float64")],
)
def test_any_sequence_of_numbers_is_a_column(kind):
    data = eiv.Data(kind(X), kind(Y), uy=kind([1, 2, 3]))
    assert (data.x.tolist(), data.y.tolist(), data.uy.tolist()) == (X, Y, [1, 2, 3])


def test_one_u_serves_all_points_and_a_missing_one_is_none():
    data = eiv.Data(X, Y, 0.1)
    assert data.ux.tolist() == [0.1] * 3
    assert data.uy is None
    assert data.rho is None


def test_data_cannot_be_changed_from_outside():
    x = np.array([1.0, 2, 3])
    data = eiv.Data(x, Y)
    x[0] = 9
    assert data.x[0] == 1
    with pytest.raises(ValueError, match="read-only"):
        data.x[0] = 9
    with pytest.raises(AttributeError):
        data.x = x


def test_pandas_columns_that_lost_different_rows_are_warned_of():
    frame = pd.DataFrame({"x": [1, None, 3, 4], "y": [2, 4, None, 8]})
    fit = eiv.fit(frame.x.dropna(), frame.y.dropna())
    assert fit.warnings[0].code == "different_indices"
    whole = frame.dropna().sort_values("y", ascending=False)
    assert not eiv.Data(whole.x, whole.y, 0.1, whole.y / 10).warnings


def test_masked_points_are_left_out_with_a_warning():
    data = eiv.Data(np.ma.masked_invalid([1, np.nan, 3]), Y, uy=[0.1, -1, 0.3])
    assert (data.y.tolist(), data.uy.tolist()) == ([2.0, 5.9], [0.1, 0.3])
    assert [notice.code for notice in data.warnings] == ["masked_points"]


def test_rows_are_named_as_given_when_some_are_masked():
    with pytest.raises(eiv.InputError, match=r"u\(y\), row 3"):
        eiv.Data(np.ma.masked_invalid([np.nan, 2, 3]), Y, uy=[0.1, 0.1, -0.3])


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        ({"y": [1, 2]}, "x has 3 values and y has 2, so row 3 has no y"),
        ({"y": 4}, "one number for each point"),
        ({"uy": [0.1]}, "row 2 has no u"),
        ({"y": [1, np.nan, 3]}, "y, row 2.*NaN"),
        ({"y": [1, None, 3]}, "y, row 2.*missing"),
        ({"y": pd.Series([1, pd.NA, 3], dtype="Int64")}, "y, row 2.*missing"),
        ({"x": [1, 2, np.inf]}, "x, row 3.*inf"),
        ({"ux": [0.1, -0.04, 0.1]}, "row 2: -0.04 is negative"),
        ({"rho": [0, 0, 1.5]}, "row 3: 1.5 cannot be a correlation"),
        ({"y": [1, "2.9O", 3]}, "row 2: '2.9O'"),
        ({"y": [1, 2j, 3]}, "not a real number"),
        ({"y": [[1, 2], [3, 4], [5, 6]]}, "shape"),
        ({"uy": "2 %"}, "with_uncertainty"),
        ({"x_unit": None}, "x_unit"),
    ],
)
def test_bad_input_is_refused_with_its_place(arguments, message):
    with pytest.raises(eiv.InputError, match=message):
        eiv.Data(**{"x": X, "y": Y, **arguments})


def test_data_survive_pickling_and_compare_by_value():
    data = eiv.Data(X, Y, 0.1).with_uncertainty(y="2 %; gain 1 %")
    assert pickle.loads(pickle.dumps(data)) == data
    assert data != data.with_uncertainty(y="gain 2 %")
    assert data != data.with_uncertainty(x=0.2)
