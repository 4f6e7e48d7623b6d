import math
from dataclasses import asdict
from decimal import Decimal
from itertools import product

import numpy as np
import pytest
import sciform

import eivwidgets as eiv
from eivwidgets.formatting import Style, fixed_point, format_interval, format_number, format_pair
from support.node import run_typescript

STYLES = [Style(*each) for each in product((1, 2, "pdg"), ("pm", "parentheses", "latex"), ".,")]


@pytest.mark.parametrize(
    ("value", "u", "text"),
    [
        (0.99627, 0.1, "1.00 ± 0.10"),
        (693.1, 11.8, "693 ± 12"),
        (999.9, 9.9, "999.9 ± 9.9"),
        (1.2345, 0.0996, "1.23 ± 0.10"),
        (-0.0004, 0.21, "0.00 ± 0.21"),
        (-2.675, 0.125, "−2.68 ± 0.13"),
        (3.0, 1234.0, "0 ± 1200"),
        (7.0312e-7, 3.66e-8, "(7.03 ± 0.37) × 10⁻⁷"),
        (9.9996e-7, 1e-9, "(1.0000 ± 0.0010) × 10⁻⁶"),
        (2.9979e8, 1.2e6, "(2.998 ± 0.012) × 10⁸"),
        (1e-9, 3e-7, "(0.0 ± 3.0) × 10⁻⁷"),
        (1_700_000_000.123, 0.02, "1700000000.123 ± 0.020"),
        (0.1 + 0.2, 0, "0.3"),
        (1500, 0, "1500"),
        (1.602176634e-19, 0, "1.602176634 × 10⁻¹⁹"),
        (0, 0, "0"),
        (1.5, math.inf, "1.50000 ± ∞"),
    ],
)
def test_u_gets_two_digits_and_the_value_the_same_place(value, u, text):
    assert format_pair(value, u) == text


@pytest.mark.parametrize(
    ("style", "text"),
    [
        ({"digits": 1}, "(7.0 ± 0.4) × 10⁻⁷ Ω·m"),
        ({"notation": "parentheses"}, "7.03(37) × 10⁻⁷ Ω·m"),
        ({"decimal": ","}, "(7,03 ± 0,37) × 10⁻⁷ Ω·m"),
        ({"notation": "latex"}, r"(7.03 \pm 0.37) \times 10^{-7}\,\mathrm{\Omega \cdot m}"),
    ],
)
def test_each_style(style, text):
    assert eiv.Estimate(7.0312e-7, 3.66e-8, "ohm m").format(**style) == text


@pytest.mark.parametrize(
    ("u", "text"),
    [(0.354, "0.83 ± 0.35"), (0.355, "0.8 ± 0.4"), (0.949, "0.8 ± 0.9"), (0.95, "0.8 ± 1.0")],
)
def test_the_pdg_rule_changes_at_355_and_950(u, text):
    assert format_pair(0.827, u, style=Style("pdg")) == text


@pytest.mark.parametrize("style", [{"digits": 0}, {"digits": 2.0}, {"rounding": "down"}])
def test_an_unknown_style_is_refused(style):
    with pytest.raises(eiv.InputError, match=f"{next(iter(style))}=.* is not a rounding style"):
        Style(**style)


@pytest.mark.parametrize(
    ("u", "style", "text"),
    [
        (0.012345, Style(4), "1.23456 ± 0.01235"),
        (0.0121, Style(rounding="up"), "1.235 ± 0.013"),
        (0.0991, Style(rounding="up"), "1.23 ± 0.10"),
        (0.1 + 0.2, Style(1, rounding="up"), "1.2 ± 0.3"),
        (0.41, Style("pdg", rounding="up"), "1.2 ± 0.5"),
    ],
)
def test_u_can_have_more_digits_or_be_rounded_up(u, style, text):
    assert format_pair(1.234561, u, style=style) == text


def test_fixed_point_has_no_exponent_and_no_negative_zero():
    assert [fixed_point(Decimal(x)) for x in ("-0.00", "-1.5", "1e3")] == ["0.00", "-1.5", "1000"]


def test_a_label_cannot_act_as_latex():
    assert r"\input" not in format_pair(1, 0.1, r"}\input{x}", Style(notation="latex"))


def test_both_ends_of_an_interval_have_the_same_place():
    assert format_interval(9.7512, 10.2488, "m") == "9.75 to 10.25 m"
    assert format_interval(-1e-6, 1.84e-4) == "−0.01 × 10⁻⁴ to 1.84 × 10⁻⁴"


def test_significant_digits():
    numbers = [format_number(x, 3) for x in (-0.012345, 999.6, 123456, 0.00012345, 0)]
    assert numbers == ["−0.0123", "1000", "1.23 × 10⁵", "1.23 × 10⁻⁴", "0"]


@pytest.mark.parametrize("digits", [1, 2, "pdg"])
def test_sciform_rounds_to_the_same_numbers(digits):
    rounding = {"round_mode": "pdg"} if digits == "pdg" else {"ndigits": digits}
    formatter = sciform.Formatter(**{"round_mode": "sig_fig", **rounding})
    rng = np.random.default_rng(1)
    for value, u in zip(rng.uniform(1, 900, 300), 10 ** rng.uniform(-5, -1, 300), strict=True):
        assert format_pair(value, u, style=Style(digits)) == formatter(float(value), float(u))


def pairs():
    rng = np.random.default_rng(2)
    sizes = 10.0 ** rng.integers(-12, 12, 150)
    values, us = rng.normal(size=150) * sizes, 10 ** rng.uniform(-6, 2, 150) * sizes
    edges = [0.0, 0.125, 0.0995, 0.0996, 0.355, 0.95, 9.95, 99.5, 1e5, 5e-324, 1.7e308]
    odd = [(math.nan, 1), (1, math.nan), (-math.inf, 0), (1, math.inf)]
    signed = [*edges, -0.0, -0.0004, -2.675, 0.1 + 0.2]
    return [*zip(values.tolist(), us.tolist(), strict=True), *product(signed, edges), *odd]


def test_the_browser_writes_pairs_as_python_does():
    units = ["", "Ω/cm", "°", "%", "µm²", "Δ°C", "s⁻¹", r"a_b {c}\^~"]
    cases = [(*pair, units[i % 8], style) for i, pair in enumerate(pairs()) for style in STYLES]
    written = run_typescript(
        "rounding.ts",
        "(m, cases) => cases.map((each) => m.formatPair(...each))",
        [(*case[:3], asdict(case[3])) for case in cases],
    )
    assert written == [format_pair(*case) for case in cases]


def test_the_browser_writes_numbers_as_python_does():
    cases = [(x, n, style) for x, _ in pairs() for n in (1, 3, 17) for style in STYLES[:6]]
    written = run_typescript(
        "rounding.ts",
        "(m, cases) => cases.map((each) => m.formatNumber(...each))",
        [(x, n, asdict(style)) for x, n, style in cases],
    )
    assert written == [format_number(*case) for case in cases]
