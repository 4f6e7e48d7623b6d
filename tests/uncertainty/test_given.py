import datetime as dt
import math

import astropy.units as au
import numpy as np
import pandas as pd
import pint
import pytest
from astropy.table import MaskedColumn
from scipy import constants, stats
from uncertainties import correlated_values, ufloat

import eivwidgets as eiv
from eivwidgets.formulas.constants import CONSTANTS
from eivwidgets.uncertainty.estimate import as_estimates


def test_a_quantity_keeps_its_unit_and_its_u_is_converted():
    units = pint.UnitRegistry()
    for estimate in (
        eiv.Estimate(2 * au.V, 30 * au.mV),
        eiv.Estimate(2, 30 * au.mV, "V"),
        eiv.Estimate(2, 0.03, au.V),
        eiv.Estimate(2, 0.03, units.volt),
        eiv.Estimate(units.Quantity(2, "V"), units.Quantity(30, "mV")),
        eiv.Estimate(units.Quantity(2, "V").plus_minus(0.03)),
        eiv.Estimate(ufloat(2, 0.03), unit="V"),
        eiv.propagate("V", {"V": (2 * au.V, 30 * au.mV)}),
        eiv.propagate("V", {"V": ufloat(2, 0.03) * units.volt}),
    ):
        assert str(estimate) == "2.000 ± 0.030 V"
    with pytest.raises(eiv.InputError, match="is in s, which does not convert to V"):
        eiv.Estimate(2 * au.V, 1 * au.s)


def test_values_of_uncertainties_keep_their_correlations_between_calls():
    a, b = correlated_values([1, 2], [[0.04, 0.03], [0.03, 0.09]])
    assert eiv.propagate("a - b", {"a": a, "b": b}).u == pytest.approx((a - b).s)
    twice = eiv.propagate("2*a", {"a": a})
    assert eiv.propagate("t - a - a", {"t": twice, "a": a}).u == pytest.approx(0, abs=1e-15)


def test_times_are_inputs():
    start = dt.datetime(2024, 5, 1, 12)
    inputs = {"t0": start, "t1": np.datetime64("2024-05-01T12:03"), "T": pd.Timedelta("90s")}
    assert str(eiv.propagate("(t1 - t0)/T", inputs)) == "2"


@pytest.mark.parametrize(
    "readings",
    [
        np.ma.array([4.0, 0.0, 5.0, 9.0], mask=[0, 1, 0, 0]),
        np.ma.masked_invalid([4.0, np.nan, 5.0, 9.0]),
        list(np.ma.array([4.0, 0.0, 5.0, 9.0], mask=[0, 1, 0, 0])),
        MaskedColumn([40, 0, 50, 90], mask=[0, 1, 0, 0], unit="mm"),
        [4 * au.cm, 50 * au.mm, 0.09 * au.m],
        iter([4, 5, 9]),
        pd.Series([4, 5, 9], index=[7, 8, 9]),
    ],
)
def test_readings_leave_out_the_masked_and_convert_their_units(readings):
    mean = eiv.Estimate.from_readings(readings, "cm")
    assert (mean.value, mean.u, mean.dof) == pytest.approx((6, stats.sem([4, 5, 9]), 2))
    assert mean.unit == "cm"


def test_a_masked_value_is_refused():
    with pytest.raises(eiv.InputError, match=r'Input "a".*masked'):
        eiv.propagate("a", {"a": np.ma.masked})


def test_readings_with_uncertainties_keep_them_and_count_their_scatter_once():
    close = eiv.Estimate.from_readings([ufloat(x, 3) for x in (4, 5, 6)])
    assert close.u == pytest.approx(math.sqrt(3))
    offset = ufloat(0, 2)
    far = eiv.Estimate.from_readings([ufloat(x, 0.1) + offset for x in (4, 5, 9)])
    assert far.u == pytest.approx(math.hypot(2, stats.sem([4, 5, 9])))


def test_a_sequence_keeps_the_correlations_that_were_stated():
    inputs, stated = {"a": eiv.Estimate(1, 3), "b": eiv.Estimate(1, 4)}, [("a", "b", 0.5)]
    total = eiv.propagate("a + b", inputs, stated)
    assert as_estimates([total, total], "y")[1].u == pytest.approx(math.sqrt(37))


CODATA = {
    "c": "speed of light in vacuum", "h": "Planck constant", "hbar": "reduced Planck constant",
    "e": "elementary charge", "k_B": "Boltzmann constant", "N_A": "Avogadro constant",
    "R": "molar gas constant", "F": "Faraday constant", "sigma": "Stefan-Boltzmann constant",
    "b_Wien": "Wien wavelength displacement law constant",
    "g_n": "standard acceleration of gravity", "G": "Newtonian constant of gravitation",
    "epsilon_0": "vacuum electric permittivity", "mu_0": "vacuum mag. permeability",
    "m_e": "electron mass", "m_p": "proton mass", "m_n": "neutron mass",
    "m_u": "atomic mass constant", "alpha": "fine-structure constant", "R_inf": "Rydberg constant",
    "a_0": "Bohr radius", "mu_B": "Bohr magneton", "mu_N": "nuclear magneton",
}  # fmt: skip


@pytest.mark.skipif(constants.m_e != 9.1093837139e-31, reason="this SciPy has not CODATA 2022")
@pytest.mark.parametrize("name", CONSTANTS)
def test_a_constant_is_codatas(name):
    value, unit, u = constants.physical_constants[CODATA[name.removeprefix("const.")]]
    found = eiv.propagate(name).to(unit)
    assert (found.value, found.u) == pytest.approx((value, u), rel=1e-13, abs=0)


def test_a_constant_cannot_capture_a_name_and_is_one_measurement():
    assert eiv.propagate("e * h * c", {"e": 2, "h": 3, "c": 4}).value == 24
    with pytest.raises(eiv.InputError, match=r"write const\.h"):
        eiv.propagate("h")
    assert (eiv.propagate("2 * const.G") / eiv.Estimate("const.G")).u == pytest.approx(0, abs=1e-18)
