"""A formula gives what was meant or doubts, and each mend of a doubt settles it."""

import json
import math
import re
import warnings
from pathlib import Path

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import eivwidgets as eiv
from eivwidgets.formulas.column_formula import evaluate
from eivwidgets.formulas.rewrite import with_shown_units
from eivwidgets.messages import SCREEN, Doubt, DoubtWarning, unannounced

HERE = Path(__file__).parent


def student_cases():
    lines = (HERE / "student_formulas.txt").read_text(encoding="utf-8").splitlines()
    for line in filter(None, lines):
        if not line.startswith("#"):
            kind, formula, inputs, unit, value = map(str.strip, line.split("|"))
            yield {
                "name": f"{formula} {inputs}",
                "formula": formula,
                "inputs": dict(each.split("=") for each in inputs.split("; ")),
                "unit": unit,
                "value": eval(value, dict(vars(math))),
                "plain": kind == "plain",
            }


CASES = [*json.loads((HERE / "meanings.json").read_text(encoding="utf-8")), *student_cases()]
PLAIN = [case for case in CASES if case.get("plain")]


def each_of(cases):
    return pytest.mark.parametrize("case", cases, ids=lambda case: ascii(case["name"]))


def result_of(case, **changes):
    case = case | changes
    result = eiv.propagate(case["formula"], case["inputs"])
    return result.to(case["unit"]) if case.get("unit") else result


def doubts_of(result):
    return [message for message in result.warnings if isinstance(message, Doubt)]


def settled(case, formula, depth=0):
    """The results of following every mend of every doubt, until none is left."""
    assert depth < 3
    result = result_of(case, formula=formula)
    if not (doubts := doubts_of(result)):
        return [result.value]
    texts = [mend.arguments["formula"] for mend in doubts[0].mends]
    for text in texts:
        assert doubts[0].key not in [each.key for each in result_of(case, formula=text).warnings]
    taken = result_of(case, formula=texts[0])
    assert (taken.value, taken.u) == pytest.approx((result.value, result.u), abs=0, rel=1e-9)
    return [value for text in texts for value in settled(case, text, depth + 1)]


@each_of(PLAIN)
@pytest.mark.filterwarnings("error")
def test_a_plain_formula_gives_what_was_meant_with_no_warning(case):
    result = result_of(case)
    assert result.value == pytest.approx(case["value"], rel=5e-6, abs=0)
    assert result.warnings == ()


@each_of([case for case in CASES if not case.get("plain")])
def test_any_other_gives_it_or_offers_it(case):
    with warnings.catch_warnings(record=True) as heard:
        warnings.simplefilter("always")
        doubts = doubts_of(result_of(case))
    assert [each.category for each in heard] == [DoubtWarning] * len(doubts)
    with unannounced():
        values = settled(case, case["formula"])
    assert pytest.approx(case["value"], rel=5e-6, abs=0) in values


ALIKE = [
    *(("°C", "K", "°F"), ("m", "cm", "mm", "in"), ("g", "kg", "mg", "lb"), ("s", "ms", "min", "h")),
    *(("°", "rad", "mrad"), ("L", "mL", "m³"), ("V", "mV"), ("Ω", "kΩ"), ("Hz", "kHz")),
    *(("kPa", "atm", "bar"), ("J/(mol·K)", "cal/(mol·K)", "kJ/(mol·K)"), ("kJ/mol", "J/mol")),
    *(("W", "kW", "hp"), ("m/s", "km/h"), ("M", "mM", "mol/m³"), ("J/K", "eV/K")),
]
# A bare number that is added is in the unit at hand, and /100 or /360 may convert that unit.
QUANTITY_EQUATIONS = [
    case
    for case in PLAIN
    if not any(number in case["formula"] for number in ("273", "- 20", "- 10", "100", "360", "0.0"))
    and not {"dT", "rise", "final", "B"} & case["inputs"].keys()
    # A coefficient per °C says that it is for the Celsius reading, so a T in K is a doubt.
    and not any(re.search("[/g]°C", text) for text in case["inputs"].values())
]


@settings(derandomize=True, max_examples=200, deadline=None, database=None)
@given(st.sampled_from(QUANTITY_EQUATIONS), st.data())
def test_a_plain_result_does_not_depend_on_the_units_of_the_inputs(case, data):
    inputs = {}
    for name, text in case["inputs"].items():
        typed = eiv.Estimate(text)
        typed = eiv.Estimate(typed.value, typed.u or abs(typed.value) / 1000, typed.unit)
        units = next((units for units in ALIKE if typed.unit in units), [typed.unit])
        inputs[name] = typed, typed.to(data.draw(st.sampled_from(units)))
    first = eiv.propagate(case["formula"], {name: each[0] for name, each in inputs.items()})
    with warnings.catch_warnings():
        warnings.simplefilter("error", DoubtWarning)
        other = eiv.propagate(case["formula"], {name: each[1] for name, each in inputs.items()})
    with unannounced():
        first, other = (each.to(case.get("unit") or first.unit) for each in (first, other))
    assert (other.value, other.u) == pytest.approx((first.value, first.u), rel=1e-8, abs=0)


def test_a_doubt_gives_both_numbers_in_the_unit_that_was_asked_for():
    inputs = {"R0": "100 ohm", "alpha": "0.00385 1/K", "T": "25 ± 0.1 °C"}
    with pytest.warns(DoubtWarning, match=r"214\.8 Ω.*109\.6 Ω") as heard:
        (doubt,) = eiv.propagate("R0*(1 + alpha*T)", inputs).to("kohm").warnings
    assert len(heard) == 1
    labels = [SCREEN.label(mend, doubt) for mend in doubt.mends]
    assert labels == ["In kelvin: 0.2148 kΩ", "In °C: 0.1096 kΩ"]
    assert doubt.mends[1].arguments == {"formula": "R0*(1 + alpha*celsius(T))"}


def test_a_later_formula_inherits_a_doubt_but_not_its_buttons():
    with pytest.warns(DoubtWarning) as heard:
        later = eiv.propagate("2*v", {"v": eiv.propagate("331.3 + 0.606*T", {"T": "20 °C"})})
    (doubt,) = later.warnings
    assert len(heard) == 1 and [mend.action for mend in doubt.mends] == ["", ""]


@pytest.mark.filterwarnings("error")
@pytest.mark.parametrize(
    ("formula", "value", "unit", "text"),
    [
        ("331.3 + 0.606*celsius(T)", 68, "°F", "343.42"),
        ("0.04*celsius(T)", 293.15, "K", "0.8"),
        ("celsius(T)/(180 + celsius(T))", 20, "°C", "0.1"),
        ("20*sqrt(kelvin(T))", 126.85, "°C", "400"),
        ("exp(300/kelvin(T) - 1)", 26.85, "°C", "1"),
        ("1/kelvin(T)", -23.15, "°C", "0.004 K⁻¹"),
        ("fahrenheit(T)", 100, "°C", "212 °F"),
        ("1/difference(T)", 10, "°C", "0.1 °C⁻¹"),
        ("quantity(331 + 0.6*celsius(T), m/s)", 20, "°C", "343 m/s"),
        ("2 - log10(number(T, %))", 10, "%", "1"),
        ("-log10(number(T, 1))", 10, "%", "1"),
        ("number(T, 'mm')^2", 2, "cm", "400"),
        ("T + quantity(2, mm)", 2, "cm", "2.2 cm"),
        ("sin(quantity(T, deg))", 30, "", "0.5"),
        ("quantity(T, rad/s)/pi", 50, "Hz", "100 rad/s"),
        ("quantity(T, J/(kg K))", 2, "J/(g K)", "2000 J/(kg·K)"),
    ],
)
def test_an_explicit_spelling_means_the_same_for_an_axis(formula, value, unit, text):
    derived = eiv.propagate(formula, {"T": (value, 0, unit)})
    axis = evaluate(formula, {"T": np.array([value])}, {"T": unit})
    assert (str(derived), derived.warnings) == (text, ())
    assert (axis.values[0], axis.unit) == (pytest.approx(derived.value), derived.unit)
    assert axis.warnings == ()


@pytest.mark.parametrize(
    ("formula", "value", "unit"),
    [("2 - log10(T)", 76, "%"), ("ln(T)", 30, "deg"), ("8 - 1730/(233 + T)", 20, "°C")],
)
def test_where_an_axis_and_a_derived_quantity_differ_each_doubts(formula, value, unit):
    axis = evaluate(formula, {"T": np.array([value])}, {"T": unit})
    with pytest.warns(DoubtWarning):
        derived = eiv.propagate(formula, {"T": (value, 0, unit)})
    assert axis.values[0] != pytest.approx(derived.value)
    offered = [
        [mend.values["result"].split()[0] for mend in doubts_of(each)[0].mends]
        for each in (axis, derived)
    ]
    assert offered[0] == offered[1][::-1]


def test_an_axis_goes_by_the_name_of_its_column():
    columns = {"x": np.array([20.0])}, {"x": "°C"}
    assert evaluate("1/x", *columns, titles={"x": "Temperature"}).warnings == ()
    (doubt,) = evaluate("1/x", *columns, titles={"x": "rise"}).warnings
    assert doubt.code == "temperature_or_difference"


@pytest.mark.parametrize(
    ("formula", "text", "shown"),
    [
        ("log10(q)", "2 m", "mm"),
        ("q^2", "50 Hz", "rad/s"),
        ("100 - q", "0.4", "%"),
        ("q - 20", "300 K", "°C"),
    ],
)
def test_a_shown_unit_can_be_written_out(formula, text, shown):
    q = eiv.Estimate(text)
    with unannounced():
        old = eiv.propagate(formula, {"q": q.to(shown)})
    new = eiv.propagate(with_shown_units(formula, ["q"], {"q": (q.unit, shown)}), {"q": q})
    assert str(new) == str(old)


def test_hertz_with_no_formula_are_converted_by_way_of_another_unit():
    f = eiv.Estimate(50, 0.1, "Hz")
    with pytest.warns(DoubtWarning, match=r"50\.00 rad/s.*314\.2 rad/s"):
        (doubt,) = f.to("rad/s").warnings
    through = [f.to(mend.values["through"]).to("rad/s") for mend in doubt.mends]
    assert [each.value for each in through] == pytest.approx([50, 100 * math.pi])
    assert [each.warnings for each in through] == [(), ()]


def test_a_reading_that_may_be_a_difference_is_a_doubt_when_it_changes_scale():
    with pytest.warns(eiv.DoubtWarning):
        (doubt,) = eiv.propagate("rise", {"rise": "20 ± 1 °C"}).to("K").warnings
    chosen = [eiv.propagate(m.arguments["formula"], {"rise": "20 ± 1 °C"}) for m in doubt.mends]
    assert [each.to("K").value for each in chosen] == pytest.approx([293.15, 20])
    assert eiv.propagate("T", {"T": "20 ± 1 °C"}).to("K").warnings == ()
