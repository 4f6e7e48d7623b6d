"""Reports of curves, several series, a range, repeats, extra scatter and values read off."""

import re

import numpy as np
import pytest

import eivwidgets as eiv
from eivwidgets.reports.formats import FORMATS
from eivwidgets.reports.report import report_bytes
from eivwidgets.session import columns
from support.reported import (
    BEYOND_LINES,
    X,
    Y,
    discharge,
    example,
    html_text,
    simulated,
    two_wires,
)

SAID = [
    (
        "curve",
        ["The curve U=", "correlation coefficients", "Share of τ", "kept from falling below 0 s"],
        ["Slope", "slope m", "Other methods", "calculator", "straight line", "York"],
    ),
    ("function", ["given in Python, as “decay”", "(fixed)", "c was not fitted"], ["Slope"]),
    ("series", ["to 2 series, with 14 points", "parameters of each series"], ["lines cross"]),
    (
        "shared parameter",
        ["one value of b for all", "(shared)", "k (thin)", "k (thick)"],
        ["Monte"],
    ),
    ("failed series", ["short: There is no fit", "to 2 series"], []),
    (
        "titration",
        ["V up to 9 mL", "from 13 to 20 mL", "cross where V is Ve = 11.3"],
        ["No reason"],
    ),
    ("repeats", ["mean of 3 readings", "pooled", "mean of T1 / s", "T3 / s"], []),
    ("merged", ["standard errors of repeated readings"], []),
    ("scatter", ["extra scatter of", "Scaling would instead", "dotted lines"], ["not scaled"]),
    (
        "calibration",
        ["Read off the fit at A = 5.13 ± 0.12", "budget of c1", "5.1, 5.3 and 5.0"],
        [],
    ),
    ("doubts", ["Monte Carlo", "20.0"], []),
]


@pytest.mark.parametrize(("case", "said", "unsaid"), SAID, ids=[row[0] for row in SAID])
def test_what_is_said_fits_the_case(case, said, unsaid):
    text = html_text(BEYOND_LINES[case]())
    assert [words for words in said if words not in text] == []
    assert [words for words in unsaid if words in text] == []


@pytest.mark.parametrize("format", FORMATS)
@pytest.mark.parametrize("case", ["curve", "shared parameter"])
def test_each_format_is_written(case, format):
    assert len(report_bytes(BEYOND_LINES[case](), format, length="short", appendix=True)) > 20_000


def test_a_curve_s_parameters_and_correlations_are_those_of_least_squares():
    x, y = np.arange(6.0), np.array([1.1, 1.9, 5.2, 9.8, 17.1, 26.2])
    values, covariance = np.polyfit(x, y, 2, w=np.full(6, 5), cov="unscaled")
    u = np.sqrt(np.diag(covariance))
    text = html_text(eiv.fit(x, y, uy=0.2, model="a*x^2 + b*x + c"))
    for name, value, size in zip("abc", values, u, strict=True):
        assert f"{name} = {eiv.Estimate(value, size)}" in text
    row = " ".join(f"{r:.3f}".replace("-", "−") for r in covariance[0] / u / u[0])
    assert f"a {row}" in text


def test_series_stand_side_by_side_and_are_compared():
    fits = eiv.fit(two_wires())
    rows = eiv.table(fits, "parameters").splitlines()[2:]
    for row, (name, data) in zip(rows, two_wires().items(), strict=True):
        alone = eiv.fit(data)
        assert row.startswith(f"| {name} | 7 | {eiv.Estimate(alone.slope, alone.u_slope)} |")
    assert str(fits.compare("slope").message) in html_text(fits, length="short")
    assert len(eiv.table(fits, "data").splitlines()) == 2 + 14
    assert eiv.table(fits, "residuals (thick)") == eiv.table(fits["thick"], "residuals")


def test_two_lines_that_cross_among_their_points_say_where():
    x = np.arange(5.0)
    series = {"up": eiv.Data(x, x, uy=0.1), "down": eiv.Data(x, 5 - x, uy=0.1)}
    assert re.search(r"cross at x = 2\.500 ± 0\.03\d and y = 2\.500", html_text(series))


def test_one_series_in_a_dict_is_as_simple_as_its_data():
    assert html_text({"only": example("wire")}) == html_text(example("wire"))


def test_a_hundred_series_are_all_listed():
    series = {f"run {index}": simulated(4, index) for index in range(100)}
    text = html_text(series, length="short")
    assert all(f"{name} 4 " in text for name in series)


def test_a_range_is_one_sentence_and_one_reason_is_given_once():
    session = eiv.Session(simulated(200))
    session.set_range(2, 6)
    session.leave_out([*range(60, 90), 95], "The lamp flickered")
    text = html_text(session)
    assert text.count("Only the range of x from 2 to 6 was fitted") == 1
    assert text.count("The lamp flickered") == 1
    assert "Rows 61–90 and 96 were left out" in text


def test_the_record_names_the_columns_that_were_really_used(tmp_path):
    rows = "".join(f"{x},{y},{3 * y + x * x}\n" for x, y in zip(X, Y, strict=True))
    (tmp_path / "run.csv").write_text(f"t,first,second\n{rows}", encoding="utf-8")
    session = eiv.Session(eiv.read(tmp_path / "run.csv", x="t", y="first"))
    session.apply(columns.set_role, 2, "y")
    record = html_text(session, sections=["record"])
    assert "“t” as x and “second” as y" in record
    assert "first" not in record


def test_a_formula_is_shown_with_its_values_as_they_were_taken():
    session = eiv.Session(discharge(), model="U0*exp(-t/tau) + c")
    session.derive("C", "tau / R", {"R": "27.0 ± 0.3 kohm"})
    assert re.search(r"C=τR=\(1\d\.\d+s\)\(27\.0+kΩ\)", html_text(session, length="short"))
