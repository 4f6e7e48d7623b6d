import math

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import eivwidgets as eiv
from eivwidgets.units import difference_factor, display, in_words, is_known, quotient

SPELLINGS = {
    "Ω": "ohm|Ohm|OHMS|\u2126|[ohm]",
    "kΩ": "kOhm|kohms|KOhm|k ohm|kilohm|kilo-ohms|KΩ",
    "Ω·m": "Ωm|ohm m|ohm*m|Ohm-m|ohm.m|ohmm|Ω⋅m|ohm metre",
    "µΩ·cm": "uOhm cm|μΩcm|microohm-cm",
    "N·m": "Nm|N m|N-m|newton meters",
    "eV·s": "eVs|eV s",
    "Pa·s": "Pas",
    "mPa·s": "mPas",
    "J·s": "Js|J.s|joule seconds",
    "A·s": "As",
    "T·m/A": "Tm/A|T m A-1",
    "kW·h": "kWh|kWhr",
    "s^(1/2)": "s1/2|s^0.5|√s",
    "J/(kg·K)": "J/kg K|J/kgK|J/kg/K|J/kg*K|J/kg·K|Jkg-1K-1|JKg-1K-1|J kg^-1 K^-1|J/(kg K)",
    "J/(g·°C)": "J/g°C|J/g deg C|J/(g degC)",
    "J/(mol·K)": "J/molK|J/mol K|Jmol-1K-1",
    "W/(m·K)": "W/mK|W/m K|Wm-1K-1|W/(mK)",
    "W/(m²·K⁴)": "W/m2K4|Wm-2K-4|W m⁻² K⁻⁴",
    "N·m²/kg²": "Nm2/kg2|Nm^2kg^-2|Nm²/kg²",
    "cm³": "cm3|cm^3|cm**3|cc|cubic cm|cm^{3}",
    "m/s": "m s-1|ms-1|ms^-1|ms⁻¹|m.s-1|m/sec|metres per second|m s−1",
    "m/s²": "m/s2|ms-2|m/s/s|m/s^2|m/s**2|m s^(-2)|meters per second squared",
    "kg·m/s": "kgms-1|kg ms-1|kg*m/s",
    "g/cm³": "gcm-3|g/cc|g/cm3|gm/cm^3",
    "km/h": "kmh-1|km/hr|kph",
    "mV/ms": "mV ms-1|mV/ms",
    "1/ms": "/ms|1/msec",
    "s⁻¹": "1/s|/s|s-1|per second",
    "s²/m": "s^2/m|s2 m-1|s²m⁻¹",
    "V/Hz^(1/2)": "V/√Hz|V/sqrt(Hz)|V Hz^-0.5|V/Hz^1/2",
    "°C": "degC|deg C|℃|ºC|oC|degrees Celsius|celsius|° C|degree_Celsius",
    "Δ°C": "delta_degC",
    "K": "kelvin|°K|deg K",
    "°": "deg|degrees|Degree",
    "%": "percent|per cent",
    "µs": "us|usec|\u03bcs|microseconds",
    "mL": "ml|millilitres",
    "mmHg": "mm Hg|mm of Hg",
    "kg": "Kg|kilograms",
    "10⁻³·m": "10^-3 m|×10⁻³ m|1e-3 m",
    "": "1|-|dimensionless|m/m",
}
LABELS = "divisions|div|ch|a.u.|arb. units|px|pH|dB|points|ADC|kgs|cms|CO2|ch1|V rms|$|turns|mass|a"


@pytest.mark.parametrize(("meant", "spellings"), SPELLINGS.items())
def test_a_spelling_is_read_as_a_physicist_means_it(meant, spellings):
    typed = [meant, *spellings.split("|")]
    assert {each: display(each) for each in typed} == dict.fromkeys(typed, meant)


@pytest.mark.parametrize("label", LABELS.split("|"))
def test_an_unknown_unit_is_a_label_that_cancels_only_with_itself(label):
    assert display(label) == label
    assert not is_known(label)
    inputs = {"n": (3, 0.1, label), "k": (2, 0, quotient("V", label)), "t": (1, 0, "s")}
    assert eiv.propagate("n * k", inputs).unit == "V"
    with pytest.raises(eiv.InputError, match="cannot be added"):
        eiv.propagate("n + t", inputs)


@pytest.mark.parametrize(
    ("source", "target", "factor"),
    [
        ("Nm", "J", 1),
        ("eVs", "Js", 1.602176634e-19),
        ("mAh", "C", 3.6),
        ("G", "mT", 0.1),
        ("rpm", "Hz", 1 / 60),
        ("rpm", "rad/s", math.tau / 60),
        ("deg", "rad", math.pi / 180),
        ("°F", "K", 5 / 9),
        ("mM", "mol/m3", 1),
        ("counts/min", "Bq", 1 / 60),
        ("g/100 mL", "kg/m3", 10),
        ("MeV/c^2", "kg", 1.782661922e-30),
        ("furlongs", "m", 201.168),
        ("division", "divisions", 1),
    ],
)
def test_conversion_factors(source, target, factor):
    assert difference_factor(source, target) == pytest.approx(factor, rel=1e-5, abs=0)


def test_units_of_different_kinds_have_no_factor():
    assert difference_factor("m", "s") is None
    assert difference_factor("div", "ch") is None


def test_a_reading_can_be_spelled_out():
    assert in_words("Nm") == "newton·metre"
    assert in_words("C") == "coulomb"
    assert in_words("div") == "div (a label)"


@pytest.mark.parametrize(
    ("formula", "a", "b", "text"),
    [
        ("a * b^2", "2 ohm/cm", "3 mm", "0.0018 Ω·m"),
        ("a * b", "2 mm", "3 mm", "6 mm²"),
        ("a / b", "2 V", "4 mA", "500 Ω"),
        ("a * b", "2 N", "3 m", "6 N·m"),
        ("a * b", "4e-15 V/Hz", "2e-19 C", "8 × 10⁻³⁴ J·s"),
        ("a * b", "2 N", "3 cm", "6 N·cm"),
        ("a * b", "2 kHz", "17 cm", "340 m/s"),
        ("a / b", "2 cm", "4 mm", "5"),
        ("a + b", "2 cm", "4 mm", "2.4 cm"),
        ("a * b", "5 %", "40 V", "2 V"),
        ("(1 - a) * b", "5 %", "40 V", "38 V"),
        ("a * b", "2 rad/s", "3 m", "6 m/s"),
        ("sqrt(a / b)", "40 m", "10 m/s2", "2 s"),
        ("a * sin(b)", "4 N", "30 deg", "2 N"),
        ("a * cos(90 - b)", "4 N", "30°", "2 N"),
        ("a * cos(pi/2 - b)", "4 N", "30°", "2 N"),
        ("a * sin(b * pi/180)", "4 N", "30°", "2 N"),
        ("asin(a / b) * (180/pi)", "1 m", "2 m", "30°"),
        ("a * (1 + b^2)", "4 s", "0.5 rad", "5 s"),
        ("b * 10^(a/20)", "40 dB", "1 V", "100 V"),
        ("exp(a / b) / exp(1)", "1 s", "1000 ms", "1"),
        ("a^b", "3 m", "2", "9 m²"),
        ("a - b", "30 °C", "20 °C", "10 Δ°C"),
        ("a - b", "212 °F", "0 °C", "180 Δ°F"),
        ("a + b", "30 °C", "5 K", "35 °C"),
        ("a - b", "30 °C", "300 K", "3.15 K"),
        ("(a + b) / 2", "30 °C", "20 °C", "25 °C"),
        ("a * b", "2 J/K", "26.85 °C", "600 J"),
        ("a * (b + 273.15)", "2 J/K", "26.85 °C", "600 J"),
        ("a * (b - 20)", "2 J/K", "25 °C", "10 J"),
        ("a * b", "2 ohm/°C", "20 °C", "40 Ω"),
        ("a / b", "326.85 °C", "26.85 °C", "2"),
        ("a^2 * b", "-263.15 °C", "1", "100 K²"),
    ],
)
def test_units_go_through_a_formula(formula, a, b, text):
    assert str(eiv.propagate(formula, {"a": a, "b": b})) == text


def test_celsius_converts_as_a_temperature_and_its_u_as_a_difference():
    temperature = eiv.Estimate(20, 0.5, "°C")
    assert str(temperature.to("K")) == "293.15 ± 0.50 K"
    assert str(temperature.to("°F")) == "68.00 ± 0.90 °F"
    rise = eiv.propagate("T - T0", {"T": temperature, "T0": "15 °C"})
    assert (rise.to("K").value, rise.to("°C").value) == (5, 5)


@pytest.mark.parametrize(("name", "unit"), [("ΔT", "°C"), ("dT", "degC"), ("rise", "Δ°C")])
def test_a_rise_in_temperature_is_not_shifted_by_273(name, unit):
    assert str(eiv.propagate(f"C * {name}", {"C": "2 J/K", name: f"5 {unit}"})) == "10 J"


def test_the_u_of_an_angle_in_degrees_is_converted_too():
    result = eiv.propagate("sin(theta)", {"theta": "60 ± 1 deg"})
    assert result.u == pytest.approx(0.5 * math.pi / 180)


def test_a_logarithm_of_a_quantity_says_that_it_depends_on_the_unit():
    result = eiv.propagate("ln(V)", {"V": "100 ± 1 mV"})
    assert result.value == pytest.approx(math.log(100))
    assert [notice.code for notice in result.warnings] == ["depends_on_unit"]


@pytest.mark.parametrize(
    ("formula", "message"),
    [
        ("L + t", "character 5: L is in m and t is in s"),
        ("L + 1", "1 has no unit"),
        ("exp(t)", "needs a pure number"),
        ("sin(L)", "needs an angle"),
        ("L^1000", "limit is 40"),
    ],
)
def test_units_that_do_not_fit_are_refused(formula, message):
    with pytest.raises(eiv.InputError, match=message):
        eiv.propagate(formula, {"L": "1 ± 0.1 m", "t": "1 ± 0.1 s"})


def test_a_failed_conversion_says_how_the_unit_was_read():
    with pytest.raises(eiv.InputError, match="read as N·m"):
        eiv.Estimate(1, 0.1, "m").to("Nm")


@pytest.mark.parametrize(
    "unit",
    [
        *("m^9^9^9", "9^9^9", "m**9**9**9", "m^(9^9^9)", "m^(9)^(9)", "km^999999999", "m^1e9"),
        *("((m^9)^9)^9", "10^999999", "(" * 50 + "m" + ")" * 50, "m*" * 5000 + "m"),
    ],
)
def test_a_tower_or_a_deep_nest_in_a_unit_is_refused(unit):
    with pytest.raises(eiv.InputError):
        eiv.Estimate(1, 0.1, unit)
    with pytest.raises(eiv.InputError):
        eiv.Estimate(1, 0.1, "m").to(unit)


@settings(derandomize=True, max_examples=300, deadline=None, database=None)
@given(st.text("mskgNK°CΩ%div/*·^()-.120²⁻ √", max_size=10))
def test_any_text_can_be_shown_and_divided(text):
    assert quotient(text, text) == ""
    assert difference_factor(text, display(text)) == 1
