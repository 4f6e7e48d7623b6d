import math
import pickle

import latex2mathml.converter
import pytest

import eivwidgets as eiv
from eivwidgets.formatting import Style
from eivwidgets.messages import SCREEN, DoubtWarning, unannounced
from eivwidgets.uncertainty.montecarlo import beyond_limits
from eivwidgets.uncertainty.typeset import typeset, values_put_in
from eivwidgets.uncertainty.verdict import verdict_of

pytestmark = pytest.mark.filterwarnings("error")


@pytest.mark.parametrize(
    ("result", "accepted", "offered"),
    [
        ("984 ± 11 cm/s^2", 9.81, ["9.81 cm/s²", "9.81 m/s²"]),
        ("9.84 ± 0.11 m/s^2", "981", ["981.0 m/s²", "981.0 cm/s²"]),
        ("9.84 ± 0.11 m/s^2", 9.81, ["9.81 m/s²"]),
        ("2710 ± 30 kg/m3", 2.7, ["2.7 kg/m³", "2.7 g/cm³"]),
        ("(74 ± 2) %", 0.75, ["0.75 %", "75.0 %"]),
        ("3 ± 5 K", -273.15, ["-273.15 K", "-273.15 °C"]),
    ],
)
def test_an_accepted_value_with_no_unit_is_a_doubt(result, accepted, offered):
    result = eiv.Estimate(result)
    with pytest.warns(DoubtWarning, match="has no unit"):
        comparison = result.compare(accepted)
    (doubt,) = pickle.loads(pickle.dumps(comparison)).warnings
    assert [mend.arguments["accepted"] for mend in doubt.mends] == offered
    assert result.compare(offered[0]) == comparison
    assert result.compare(offered[-1]).agreement == "agree"


def test_zero_and_pure_numbers_need_no_unit():
    assert eiv.Estimate("1 ± 2 mV").compare(0).warnings == ()
    assert eiv.Estimate("1.5 ± 0.1").compare(1.52).warnings == ()


def test_comparing_converts_and_so_can_doubt():
    efficiency = eiv.propagate("Po/Pi*100", {"Po": "30 ± 1 W", "Pi": "40 W"})
    with pytest.warns(DoubtWarning, match="7500 %.*75.00 %"):
        efficiency.compare("75 %")


def test_the_verdict_has_a_short_line():
    comparison = eiv.Estimate("984 ± 11 cm/s^2").compare("9.81 m/s^2")
    assert SCREEN.line(verdict_of(comparison)) == "agrees with 9.81 m/s²"


def test_k_u_beyond_a_rectangular_input_warns_and_gives_the_interval():
    inputs = {"a": "0 ± 1 mm, half-width", "b": "0 ± 0.05 mm"}
    for formula in ("a", "a + b"):
        result = eiv.propagate(formula, inputs)
        with pytest.warns(DoubtWarning, match=r"95 % interval from −0\.9[56] to 0\.9[56] mm"):
            assert result.expanded() == pytest.approx(1.96 * result.u, rel=1e-4)
        assert beyond_limits(result, 0.68) is None
    assert eiv.Estimate(inputs["a"]).expanded() == pytest.approx(0.95)
    assert eiv.propagate("a + 10*b", inputs).expanded() == pytest.approx(
        1.96 * math.sqrt(7 / 12), 1e-4
    )


@pytest.mark.parametrize(
    ("formula", "inputs", "text"),
    [
        ("pi*d^2/4", {"d": "0.40 ± 0.01 mm"}, "π × (0.400 mm)^2 / 4"),
        ("R*T", {"R": "8.314 J/mol K", "T": "20 ± 0.5 °C"}, "(8.314 J/(mol·K)) × (293.15 K)"),
        ("1 + a*T", {"a": "4e-3 1/°C", "T": "68 °F"}, "1 + (0.004 °C⁻¹) × (20 °C)"),
        ("T/(243 + T)", {"T": "20 °C"}, "(293.15 K) / kelvin(243 °C + 20 °C)"),
        ("331 + 0.6*T", {"T": "20 °C"}, "331 + 0.6 × (20 °C)"),
        ("sin((60 + D)/2)/sin(30)", {"D": "38°"}, "sin((60° + 38°) / 2) / sin(30 rad)"),
        ("2 - log10(T)", {"T": "43 %"}, "2 − log10(0.43)"),
        ("2 - log10(number(T, %))", {"T": "43 %"}, "2 − log10(43)"),
        ("2x - max(x, y)", {"x": -3, "y": 2}, "2 × (−3) − max(−3, 2)"),
    ],
)
def test_the_values_are_put_in_as_they_were_taken(formula, inputs, text):
    with unannounced():
        result = eiv.propagate(formula, inputs)
    put_in = values_put_in(result)
    assert put_in.text == text
    for latex in (put_in.latex, typeset(result).formula, result.u_latex):
        assert "\\" not in latex2mathml.converter.convert(latex)


def test_the_values_follow_the_style():
    result = eiv.propagate("d^2", {"d": "0.40 ± 0.01 mm"})
    assert (
        values_put_in(result, Style(1, decimal=",")).latex
        == r"\left(0{,}40\,\mathrm{mm}\right)^{2}"
    )
