"""Results as the output of a notebook's cell."""

import base64

import pytest

import eivwidgets as eiv
from support.reported import BEYOND_LINES, CASES, Page, X, Y, example, fit_of, simulated


def shown(result):
    bundle = result._repr_mimebundle_(include=None, exclude=None)
    assert bundle["text/plain"] == repr(result)
    return Page(bundle["text/html"]), bundle


def test_a_fit_is_a_small_table_with_a_figure():
    page, bundle = shown(eiv.fit(example("pearson_york")))
    assert "slope −0.481 ± 0.058 intercept 5.48 ± 0.29 χ² 11.9 for 8 degrees" in page.text
    assert base64.b64decode(bundle["image/png"]).startswith(b"\x89PNG")
    assert [given["src"][22:] for tag, given in page.tags if tag == "img"] == [bundle["image/png"]]


@pytest.mark.parametrize("case", ["wls", "ols", "one point", "no scatter", "matrices"])
def test_a_fit_shows_its_warnings_and_where_its_u_came_from(case):
    fit = fit_of(CASES[case]())
    text = shown(fit)[0].text
    assert all(notice.message in text for notice in fit.warnings)
    assert ("from the scatter." in text or "from the scatter," in text) == fit.scaled


def test_a_curve_and_several_series_show_each_parameter():
    fit = BEYOND_LINES["function"]()
    page, bundle = shown(fit)
    assert all(f"{name} {value}" in page.text for name, value in fit.parameters.items())
    assert "image/png" in bundle
    fits = eiv.fit(BEYOND_LINES["failed series"](), shared=["intercept"])
    page, bundle = shown(fits)
    assert f"thick {fits['thick'].parameters['slope']}".removesuffix(" Ω/cm") in page.text
    assert all(words in page.text for words in ("(shared)", "short"))
    assert "image/png" in bundle


def test_data_show_their_first_rows_only():
    assert "1 15.0 1.27 0.3 0.03" in shown(example("wire"))[0].text
    page, bundle = shown(simulated(100_000))
    assert "100000 points, of which the first 10 are listed" in page.text
    assert len(bundle["text/html"]) < 300_000
    assert "0 points" in shown(eiv.Data([], []))[0].text


def test_an_estimate_shows_its_budget():
    page, bundle = shown(eiv.propagate("a + b", {"a": (1, 0.3), "b": (2, 0.4)}))
    assert page.text.startswith("3.00 ± 0.50")
    assert "b 2.00 ± 0.40 1.00 0.40 64.0 %" in page.text
    assert "image/png" in bundle
    assert shown(eiv.Estimate(1, 0.1, unit="m"))[0].text == "1.00 ± 0.10 m"


def test_names_stay_text():
    name = "<script>$a_$"
    page, _ = shown(eiv.Data(X, Y, 0.1, x_name=name))
    assert name in page.text
    assert not page.scripts
