"""Each sentence is true of the data at hand."""

import re

import numpy as np
import pytest

import eivwidgets as eiv
from eivwidgets.formatting import Style
from support.reported import CASES, X, Y, edited, example, explored, html_text, simulated

SAID = [
    (
        "wire",
        ["not scaled by their scatter", "consistent with", "they agree", "within 0.5 %"],
        ["Warning", "edit"],
    ),
    (
        "york",
        ["−0.481 ± 0.058", "5.48 ± 0.29", "χ2=11.87", "K. Pearson"],
        ["where y is", "they agree to"],
    ),
    ("scaled", ["−0.481 ± 0.070", "scaled to match the scatter"], ["not scaled"]),
    ("adjusted", ["adjusted points", "not the convention of the result"], ["law of propagation"]),
    ("curvature", ["The curvature of"], ["law of propagation"]),
    ("origin", ["through the origin", "(fixed)"], ["correlation coefficient", "weighted means"]),
    ("through", ["the point at x = 1 and y = 5"], ["(fixed)"]),
    ("wls", ["do not meet that assumption", "ignores the stated u(x)"], ["suits these data."]),
    ("ols", ["from the scatter", "No uncertainty is stated for y"], ["error bars", "probability"]),
    ("only u(x)", ["takes y as exact"], ["Both x and y", "Halving u(y)"]),
    ("deming", ["root-mean-square", "closed form"], ["numerical search"]),
    ("deming with a ratio", ["= 3.0000"], ["root-mean-square"]),
    ("correlated", ["The ellipses", "and their correlation"], ["From x", "same reading"]),
    ("common column", ["both depend on the same reading"], []),
    ("exact point", ["which has no uncertainty", "points that have an uncertainty"], []),
    ("two points", ["no degrees of freedom"], ["Below are the residuals", "farthest point"]),
    ("transformed", ["T² is computed as “T^2”", "The readings from which", "Simulated"], []),
    ("readings", ["standard error", "T1, T2 and T3", "T3 / s"], ["No uncertainty is stated"]),
    ("shared", ["share one offset error", "share one gain error", "rectangular"], []),
    ("no scatter", ["lie exactly on the fit"], ["confidence interval", "Monte Carlo"]),
    ("unbounded", ["do not bound the slope"], ["interval of the slope runs", "That confirms"]),
    ("matrices", ["correlated between points", "covariance matrix of y"], ["calculator"]),
    ("large", ["too many for error bars", "The 10 points"], ["Monte Carlo"]),
]


@pytest.mark.parametrize(("case", "said", "unsaid"), SAID, ids=[row[0] for row in SAID])
def test_what_is_said_fits_the_case(case, said, unsaid):
    text = html_text(CASES[case]())
    assert [words for words in said if words not in text] == []
    assert [words for words in unsaid if words in text] == []


@pytest.mark.parametrize(
    ("u", "verdict"),
    [
        (0.05, "scatter more than"),
        (0.13, "somewhat large"),
        (0.2, "consistent with"),
        (0.9, "somewhat small"),
        (5, "scatter less than"),
    ],
)
def test_the_verdict_follows_the_probability(u, verdict):
    # Σr² is 0.163, and the 99, 95, 5 and 1 % points of χ² for ν = 3 are 11.3, 7.8, 0.35 and 0.11.
    assert verdict in html_text(eiv.Data(X, Y, uy=u), sections=["goodness"])


def test_the_headline_is_the_measured_result_and_the_what_if_stands_apart():
    session = explored()
    measured, supposed = (
        str(eiv.Estimate(f.slope, f.u_slope)) for f in (session.measured_fit, session.fit)
    )
    before, after = html_text(session).split("Changes and what-ifs")
    assert measured in before
    assert supposed not in before
    assert supposed in after
    for words in (
        "Row 5: R is 4.90 Ω instead of 4.63 Ω",
        "u(L) of 2 points is multiplied by 2.00",
        "A point is added at L = 100",
        "Row 3 was left out: “Loose clip”",
        "3 44.9 2.96",
        "put back, the fit would give m = 0.05576 ± 0.00070 Ω/cm",
    ):
        assert words in after


def test_edits_kept_uncertainties_and_pins_are_reported():
    text = html_text(edited())
    assert "R was changed from 1.27 to 1.25" in text
    assert "uncertainties of L were set by hand" in text
    assert "Before the edit" in text
    assert "from data that have since changed, with what-ifs" in text


def test_leaving_sections_out_cannot_hide_omissions_edits_or_warnings():
    session = edited()
    session.configure(method="ols")
    text = html_text(session, sections=["result"])
    assert all(words in text for words in ("1 row was left out", "were edited", "ignores the"))


def test_what_if_points_are_never_passed_off_as_measured():
    session = explored()
    for source in (session.fit, session.current):
        assert "nothing in this report is a measured result" in html_text(source)
    for source in (session, session.measured_fit, session.measured):
        assert "nothing in this report" not in html_text(source)


def test_points_are_named_by_their_rows_when_others_are_left_out():
    data = simulated(12)
    y = data.y + 5 * (np.arange(12) == 7)
    session = eiv.Session(eiv.Data(data.x, y, data.ux, data.uy))
    session.leave_out([0, 2])
    text = html_text(session)
    assert "Row 8 lies" in text
    assert "The farthest point is row 8" in text
    assert "No reason was given" in text


def test_what_has_no_result_says_why_and_spoils_nothing_else():
    session = eiv.Session(example("wire"))
    session.derive("root", "sqrt(intercept / r0)", {"r0": "1 ohm"})
    session.configure(through=(0, -1))
    session.suppose(range(6), x=[0] * 6)
    session.pin("No line")
    text = html_text(session)
    assert all(words in text for words in ("has no value", "would be no fit", "No fit"))


def test_the_budget_has_the_closed_form_shares():
    session = eiv.Session(eiv.Data([-1, 1], [1, 5], uy=0.1 * 2**0.5))
    session.derive("p", "slope * k", {"k": "3.0 ± 0.2"}, accepted=7.5)
    text = html_text(session, sections=["derived"])
    # The slope is 2.0 ± 0.1, so the contributions are 0.4 and 0.3.
    assert "6.00 ± 0.50" in text
    assert "k 3.00 ± 0.20 2.00 0.400 64.0 slope 2.00 ± 0.10 3.00 0.300 36.0" in text
    assert "3.0 times the combined uncertainty" in text


def test_a_budget_names_the_correlations_between_its_inputs():
    session = eiv.Session(example("pearson_york"))
    inputs = {"a": "1.0 ± 0.1", "c": "2.0 ± 0.1"}
    session.derive("q", "intercept / slope + a * c", inputs, correlations=[("a", "c", 0.5)])
    fit, text = session.fit, html_text(session, sections=["derived"])
    r = -fit.covariance / fit.u_slope / fit.u_intercept
    assert f"coefficient of intercept and slope is −{r:.3f}." in text
    assert "coefficient of a and c is 0.500." in text
    assert text.count("correlation coefficient") == 2


def test_the_session_s_rounding_is_followed():
    session = eiv.Session(example("wire"))
    session.amend(style=Style(1, "parentheses", ","))
    assert "0,0558(7) Ω/cm" in html_text(session)
    session.amend(style=Style(notation="latex"))
    assert "0.05576 ± 0.00070 Ω/cm" in html_text(session)


def test_a_warning_in_a_report_names_no_keyword():
    text = html_text(eiv.fit(X, Y, 1e-4, 1e-4, method="wls"))
    assert all(words in text for words in ("ignores the stated u(x)", "scaled to the scatter"))
    assert not re.search(r"(scale|scatter|method)=", text)
