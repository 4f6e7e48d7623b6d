import math

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import eivwidgets as eiv
from eivwidgets.messages import DoubtWarning
from eivwidgets.uncertainty.estimate import as_text


@pytest.mark.parametrize(
    ("text", "value", "u", "unit"),
    [
        ("0.40 ± 0.01 mm", 0.4, 0.01, "mm"),
        ("0.40+/-0.01mm", 0.4, 0.01, "mm"),
        (" .4 +- .01  mm ", 0.4, 0.01, "mm"),
        ("0.40(1) mm", 0.4, 0.01, "mm"),
        ("(0.40 ± 0.01) mm", 0.4, 0.01, "mm"),
        ("0,40 ± 0,01", 0.4, 0.01, ""),
        ("1,234 ± 0,012", 1.234, 0.012, ""),
        ("12.3(1.2)", 12.3, 1.2, ""),
        ("6.674 30(15)e-11", 6.6743e-11, 1.5e-15, ""),
        ("(1.2 ± 0.1)e-3", 1.2e-3, 1e-4, ""),
        ("(1.2 ± 0.1) x 10^-3 m", 1.2e-3, 1e-4, "m"),
        ("(−1.2 ± 0.1) × 10⁻¹⁰ m", -1.2e-10, 1e-11, "m"),
        ("1.2e-3 ± 1e-4", 1.2e-3, 1e-4, ""),
        ("1.2*10^3 ± 1*10^2", 1200, 100, ""),
        ("-5 V ± 2 %", -5, 0.1, "V"),
        ("5 ± 2% V", 5, 0.1, "V"),
        ("5 V ± 20 mV", 5, 0.02, "V"),
        ("20 °C ± 0.5 K", 20, 0.5, "°C"),
        ("(50 ± 2) %", 50, 2, "%"),
        ("50 % ± 2 %", 50, 2, "%"),
        ("30° ± 0.5°", 30, 0.5, "°"),
        ("2 ± 0.1 1/s", 2, 0.1, "s⁻¹"),
        ("13.6 eV", 13.6, 0, "eV"),
        ("2eV", 2, 0, "eV"),
        ("2 t", 2, 0, "t"),
        ("299 792 458 m/s", 299792458, 0, "m/s"),
        ("10^-3 m", 1e-3, 0, "m"),
        ("1.602e-19 C", 1.602e-19, 0, "C"),
    ],
)
def test_text_is_read_as_people_type_it(text, value, u, unit):
    read = eiv.Estimate(text)
    assert (read.value, read.u) == pytest.approx((value, u), rel=1e-14, abs=0)
    assert read.unit == unit


@pytest.mark.parametrize(
    ("text", "u", "distribution", "dof"),
    [
        ("1 ± 0.3 mm, rectangular", 0.3, "rectangular", math.inf),
        ("1 ± 0.3 mm (triangular)", 0.3, "triangular", math.inf),
        ("1 ± 0.3 mm, half-width", 0.3 / math.sqrt(3), "rectangular", math.inf),
        ("1 ± 0.3 mm, triangular, half-width", 0.3 / math.sqrt(6), "triangular", math.inf),
        ("1 ± 0.3 mm, t, dof 4", 0.3, "t", 4),
        ("1 ± 0.3 mm; dof=9", 0.3, "normal", 9),
        ("mean(0.9, 1.0, 1.1) mm", 0.1 / math.sqrt(3), "t", 2),
        ("mean(0,9; 1,0; 1,1) mm", 0.1 / math.sqrt(3), "t", 2),
    ],
)
def test_text_can_give_the_distribution_and_dof(text, u, distribution, dof):
    for read in (eiv.Estimate(text), eiv.Estimate(as_text(eiv.Estimate(text)))):
        assert (read.value, read.u) == pytest.approx((1, u))
        assert (read.unit, read.distribution, read.dof) == ("mm", distribution, dof)


@pytest.mark.parametrize(
    "text",
    [
        *("", "abc", "0.4 ±", "± 0.1", "0.4 ± -0.1", "0.4 0.01 mm", "0.4 + 0.01", "1/3", "2*pi"),
        *("1.2.3", "2.9O", "1,234 ± 5", "1 ± 2 ± 3", "1 m ± 1 s", "1.2 ± 0.1 × 10^-3", "nan"),
        *("1e999", "9^9^9", "0.4 ± 0.01 mm, squarish", "1 ± 1, dof 0", "mean(1)", "1 " * 5000),
        *("0.41, 0.40, 0.39", "1 ± 0.1, normal, half-width", "0.4 (0.01 mm)", "1e" + "9" * 400),
    ],
)
def test_text_that_could_be_misread_is_refused_with_the_name_of_its_input(text):
    with pytest.raises(eiv.InputError, match='Input "d"'):
        eiv.propagate("d", {"d": text})


@settings(derandomize=True, max_examples=300, deadline=None, database=None)
@given(
    st.floats(-1e30, 1e30),
    st.just(0.0) | st.floats(1e-30, 1e30),
    st.sampled_from(
        ["", "mm²", "%", "°", "°C", "Δ°C", "1/ms", "a.u.", "10^-3 m", "eV", "%/K", "e"]
    ),
    st.sampled_from(["pm", "parentheses"]),
)
def test_what_is_printed_reads_back(value, u, unit, notation):
    estimate = eiv.Estimate(value, u, unit)
    read = eiv.Estimate(estimate.format(notation=notation))
    assert read.unit == estimate.unit
    assert read.u == pytest.approx(u, rel=0.05, abs=0)
    assert read.value == pytest.approx(value, rel=1e-11, abs=0.06 * u)
    whole = eiv.Estimate(as_text(estimate))
    assert (whole.value, whole.u, whole.unit) == (value, u, estimate.unit)


@pytest.mark.filterwarnings("error")
@pytest.mark.parametrize(
    ("after", "k"),
    [
        *((" (k = 2)", 2), (", k=2", 2), (" k = 2,5", 2.5), (" (2σ)", 2), (" (1 sigma)", 1)),
        *((" (95 %)", 1.959964), (" (99% confidence)", 2.575829), (" at 95 % CL", 1.959964)),
        *((" (k = 2, 95 %)", 2), (" (95 %, k=2)", 2), (" (95 %), dof 4", 2.776445)),
        *((", rectangular (95 %)", 0.95 * math.sqrt(3)), (" [k=3]", 3)),
    ],
)
def test_a_certificate_gives_an_expanded_uncertainty(after, k):
    for quantity in ("100.00 ± 0.04 g", "(100.00 ± 0.04) g", "100 g ± 0.04 %", "100 g ± 40 mg"):
        read = eiv.Estimate(quantity + after)
        assert (read.value, read.u, read.unit) == (100, pytest.approx(0.04 / k), "g")


@pytest.mark.parametrize(
    "text", ["100 g (95 %)", "100 ± 1 g (5 %)", "100 ± 1 g (k = 0)", "3 x 108 m/s"]
)
def test_what_follows_a_value_is_refused_if_it_cannot_be_placed(text):
    with pytest.raises(eiv.InputError):
        eiv.Estimate(text)


@pytest.mark.parametrize(
    "remark", ["(dry)", "approx", "at 20 °C", "(n = 5)", "[from the label]", "measured twice"]
)
def test_a_remark_is_no_part_of_the_unit(remark):
    for quantity in ("5.0 ± 0.1 g/mL", "5 g/mL ± 2 %", "5 g/mL ± 100 g/L"):
        with pytest.warns(DoubtWarning, match="a remark") as heard:
            result = eiv.propagate("m", {"m": f"{quantity} {remark}"})
        assert (str(result), len(heard)) == ("5.00 ± 0.10 g/mL", 1)
        for mend in result.warnings[0].mends:
            assert eiv.propagate("m", mend.arguments["inputs"]).warnings == ()


@pytest.mark.filterwarnings("error")
@pytest.mark.parametrize(
    "unit", ["V rms", "mg protein", "g NaCl", "J/(kg K)", "J / (kg K)", "N m", "mm Hg", "g per mL"]
)
def test_a_unit_of_several_words_is_no_remark(unit):
    assert eiv.Estimate(f"5 ± 1 {unit}").unit == eiv.Estimate(5, 1, unit).unit


def test_a_power_of_ten_that_lost_its_superscript_is_read():
    assert str(eiv.Estimate("(5.0 ± 0.2) x 10-3 m")) == str(eiv.Estimate("0.0050 ± 0.0002 m"))
    assert eiv.Estimate("1.6×10-19 C").value == 1.6e-19


@pytest.mark.parametrize(
    ("text", "shares"), [("80 ± 2 %", (80, 0.8)), ("400 ± 5 ppm", (400, 4e-4))]
)
def test_a_bare_value_before_a_share_may_be_a_share_itself(text, shares):
    with pytest.warns(DoubtWarning):
        result = eiv.propagate("eta * P", {"eta": text, "P": "1 W"})
    assert result.value == shares[0]
    (doubt,) = result.warnings
    for mend, share in zip(doubt.mends, shares, strict=True):
        chosen = eiv.propagate("eta * P", {"P": "1 W", **mend.arguments["inputs"]})
        assert chosen.to("W").value == pytest.approx(share) and not chosen.warnings


@pytest.mark.parametrize("text", ["5 V ± 2 %", "(80 ± 2) %", "1500 ± 2 %", "0.5 ± 2 %"])
def test_a_share_that_is_plain_raises_no_doubt(text):
    assert not eiv.Estimate(text).warnings


def test_a_level_may_be_given_as_a_probability():
    assert eiv.Estimate("100,0 ± 1,96 g (P = 0,95)").u == pytest.approx(1, abs=1e-4)
