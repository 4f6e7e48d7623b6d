import math
import pickle

import astropy.units as au
import numpy as np
import pytest
from uncertainties import ufloat, umath

import eivwidgets as eiv
from eivwidgets.messages import DoubtWarning

pytestmark = pytest.mark.filterwarnings("error")


@pytest.mark.parametrize(
    "work",
    [
        lambda a, b, m: a * b - a / b + 2,
        lambda a, b, m: 1 - (a - b) - (a + b),
        lambda a, b, m: a / (b / a) / (2 * b),
        lambda a, b, m: (-a) ** 2 - a**-2 + 2**a + (a**b) ** 2,
        lambda a, b, m: -(a**2) * -3 + (+a) * b,
        lambda a, b, m: m.sqrt(a) * m.exp(-b) + m.log(a * b) + m.sin(a) / m.tanh(b),
        lambda a, b, m: m.hypot(3, a) + m.log1p(a * 1e-12) * 1e12 + m.expm1(b),
        lambda a, b, m: sum(a * k + b for k in range(80)),
    ],
)
def test_arithmetic_agrees_with_the_uncertainties_package(work):
    ours = work(eiv.Estimate(0.7, 0.01), eiv.Estimate(1.9, 0.02), np)
    theirs = work(ufloat(0.7, 0.01), ufloat(1.9, 0.02), umath)
    assert (ours.value, ours.u) == pytest.approx((theirs.n, theirs.s), rel=1e-12)


def test_units_are_carried_and_conversions_are_seen_whole():
    theta, n = eiv.Estimate("30 ± 1 deg"), eiv.Estimate("60 rpm")
    for angle in (theta, theta * np.pi / 180, np.radians(theta), np.pi / 2 - 2 * theta):
        assert np.sin(angle).value == pytest.approx(0.5)
    assert (2 * np.pi * n / 60 * eiv.Estimate("2 m")).to("m/s").value == pytest.approx(4 * math.pi)
    assert str(eiv.Estimate("2 V") / (4 * au.mA)) == "500 Ω"
    assert str(np.arctan2(eiv.Estimate("1 m"), eiv.Estimate("100 cm")).to("deg")) == "45°"
    with pytest.raises(eiv.InputError, match="cannot be added"):
        eiv.Estimate("1 m") + eiv.Estimate("1 s")


def test_arrays_of_estimates_keep_their_correlations():
    g = eiv.Estimate("2.0 ± 0.1 m")
    scaled = np.array([1.0, 2.0, 3.0]) * g
    assert str(np.sqrt(scaled * g)[0]) == str(g)
    assert str(np.mean(scaled)) == "4.00 ± 0.20 m"
    assert (np.sum(scaled) - 6 * g).u == pytest.approx(0, abs=1e-15)
    assert max(scaled) is scaled[2] and g > eiv.Estimate("150 cm") and abs(-g) > 0


def test_a_temperature_with_no_name_is_a_doubt():
    with pytest.warns(DoubtWarning, match="delta_degC") as heard:
        heat = eiv.Estimate("4 J/K") * eiv.Estimate("10 °C") * 2
    assert len(heard) == len(heat.warnings) == 1
    assert str(eiv.Estimate("4 J/K") * (eiv.Estimate("30 °C") - eiv.Estimate("20 °C"))) == "40 J"
    with pytest.warns(DoubtWarning):
        mean = (eiv.Estimate("30 °C") + eiv.Estimate("20 °C")) / 2
    assert (str(mean), mean.warnings) == ("25 °C", ())


def test_what_is_no_number_takes_no_part():
    for other in ("2", [1, 2], None, 1j):
        with pytest.raises(TypeError):
            eiv.Estimate(1, 0.1) + other
    with pytest.raises(TypeError):
        math.sqrt(eiv.Estimate(1, 0.1))


def test_a_result_of_arithmetic_can_be_pickled_and_simulated():
    x = eiv.Estimate(0, 1)
    square = pickle.loads(pickle.dumps(x * x))
    assert (square - x**2).simulate(100).u == 0


def test_an_astropy_quantity_on_the_left_keeps_the_uncertainty():
    length = eiv.Estimate("2.0 ± 0.1 m")
    product, ratio = (3 * au.s) * length, (300 * au.cm) / length
    assert (product.value, product.u) == pytest.approx((6, 0.3))
    assert (ratio.value, ratio.u, ratio.unit) == (pytest.approx(1.5), pytest.approx(0.075), "")
    assert ((3 * au.s) * eiv.Estimate(2, 0.1)).u == pytest.approx(0.3)
