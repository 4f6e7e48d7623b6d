"""The same data by every method and every convention."""

import pytest

import eivwidgets as eiv
from eivwidgets.fitting.diagnostics.comparison import compare_conventions, compare_methods
from support.fitting import pearson_york

X, Y, UX, UY = POINTS = pearson_york()


def test_the_conventions_are_what_the_keywords_give():
    rows = compare_conventions(eiv.fit(*POINTS, uncertainty="adjusted"))
    assert [row.current for row in rows] == [False, True, False, False, False, False]
    for row in rows:
        fit = eiv.fit(*POINTS, uncertainty=row.uncertainty, scale=row.scaled)
        assert (row.u_slope, row.u_intercept) == pytest.approx((fit.u_slope, fit.u_intercept))


@pytest.mark.parametrize(
    ("ux", "uy", "met"),
    [
        (UX, UY, {"york"}),
        (0.3, 0.3, {"york", "deming", "orthogonal"}),
        (0.6, 0.1, {"york", "deming"}),
        (0.001, UY, {"york", "wls"}),
        (None, 0.3, {"york", "wls", "ols", "deming"}),
    ],
)
def test_each_method_says_whether_the_data_meet_its_assumptions(ux, uy, met):
    rows = compare_methods(eiv.fit(X, Y, ux, uy))
    assert {row.method for row in rows if row.met} == met
    assert [row.fit.slope for row in rows] == [
        eiv.fit(X, Y, ux, uy, method=row.method).slope for row in rows
    ]


def test_without_uncertainties_methods_are_unusable_or_cannot_be_judged():
    rows = {row.method: row for row in compare_methods(eiv.fit(X, Y))}
    assert (rows["ols"].met, rows["york"].fit) == (None, None)
    assert "needs u(x) or u(y)" in rows["york"].verdict.message
