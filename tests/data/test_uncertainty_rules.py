import numpy as np
import pytest
from scipy.stats import sem

import eivwidgets as eiv

X, Y = np.array([10.0, 20, 40]), np.array([4.0, 9, 16])
DATA = eiv.Data(X, Y, uy=0.3, x_name="L", x_unit="cm", y_name="V", y_unit="V")
ROOT3 = np.sqrt(3)


@pytest.mark.parametrize(
    ("rule", "expected"),
    [
        (0.02, 0.02),
        ("± 0,02", 0.02),
        ("2e+1 mV", 0.02),
        ("2 %", 0.02 * Y),
        ("50 ppm", 50e-6 * Y),
        ("0.5 % + 0.02", (0.005 * Y + 0.02) / ROOT3),
        ("0.5% + 20 mV", (0.005 * Y + 0.02) / ROOT3),
        ("±(0.5 % rdg + 2 digits of 0.01)", (0.005 * Y + 0.02) / ROOT3),
        ("0.5 % of reading + 0.1 % of range 20 V", (0.005 * Y + 0.02) / ROOT3),
        ("3 digits of 1 mV", 0.003 / ROOT3),
        ("limit 1 %", 0.01 * Y / ROOT3),
        ("resolution 0.1", 0.1 / np.sqrt(12)),
        ("√N", [2, 3, 4]),
        ("sqrt(V)", [2, 3, 4]),
        ("0.01*V + 0.1", 0.01 * Y + 0.1),
        ("0.01*x", 0.01 * X),
        ("0.3; 0.4", 0.5),
        (["stated", 0.4], 0.5),
        ([0.1, 0.2, 0.3], [0.1, 0.2, 0.3]),
        ("offset 0.1", 0.3),
    ],
)
def test_a_rule_gives_its_textbook_uncertainty(rule, expected):
    assert DATA.with_uncertainty(y=rule).uy == pytest.approx(np.broadcast_to(expected, 3))


def test_the_size_of_a_digit_is_asked_for_and_never_guessed():
    with pytest.raises(eiv.InputError, match="how large a digit is"):
        DATA.with_uncertainty(y="0.5 % + 2 digits")
    data = DATA.with_uncertainty(y="0.5 % + 2 digits", digit=0.1)
    assert data.uy == pytest.approx((0.005 * Y + 0.2) / ROOT3)


def test_a_percentage_of_a_negative_reading_is_positive():
    assert eiv.Data([1, 2], [-5, 5]).with_uncertainty(y="2 %").uy == pytest.approx([0.1, 0.1])


def test_repeated_readings_give_their_mean_and_standard_error(tmp_path):
    path = tmp_path / "swings.csv"
    path.write_text("L,T1,T2,T3\n1,2.0,2.2,2.1\n2,2.9,2.7,\n3,3.4,3.5,3.9\n", encoding="utf-8")
    data = eiv.read(path).with_uncertainty(y="readings T1, T2, T3")
    rows = [[2.0, 2.2, 2.1], [2.9, 2.7], [3.4, 3.5, 3.9]]
    assert data.y == pytest.approx([np.mean(row) for row in rows])
    assert data.uy == pytest.approx([sem(row) for row in rows])


def test_shared_errors_add_to_the_result_and_leave_chi2_alone():
    plain = eiv.fit(DATA)
    shared = eiv.fit(DATA.with_uncertainty(y="gain 1 %; offset 200 mV"))
    assert (shared.slope, shared.chi2) == (plain.slope, plain.chi2)
    assert shared.u_slope == pytest.approx(np.hypot(plain.u_slope, 0.01 * plain.slope))
    parts = [plain.u_intercept, 0.01 * plain.intercept, 0.2]
    assert shared.u_intercept == pytest.approx(np.linalg.norm(parts))


def test_random_and_shared_parts_do_not_replace_each_other():
    one_by_one = DATA.with_uncertainty(y="gain 1 %").with_uncertainty(y="2 %")
    assert one_by_one == DATA.with_uncertainty(y="2 %; gain 1 %")


@pytest.mark.parametrize(
    ("rule", "message"),
    [
        (-0.1, "negative"),
        ("-2 %", "negative"),
        ("", "empty"),
        ("0.1 + 0.2", "two ways"),
        ("0.1 s", "does not convert"),
        ("gain 0.1", "per cent"),
        ("offset 1 %", "as an amount"),
        ("resolution", "a size must follow"),
        ("0.1*W", 'no column is called "W"'),
        ("readings V", "two or more"),
        ("readings V, L", "same unit"),
        ("0.01*V - 0.1", "Row 1"),
        ([0.1, 0.2], "lengths differ"),
        ("__import__('os')", "u\\(V\\)"),
    ],
)
def test_a_bad_rule_is_refused_with_its_mend(rule, message):
    with pytest.raises(eiv.InputError, match=message):
        DATA.with_uncertainty(y=rule)
