"""A notebook that is read with no kernel shows the result in the workspace's place."""

import re
from xml.etree import ElementTree

import nbformat
import numpy as np
import pytest
from nbconvert import HTMLExporter
from nbconvert.preprocessors import ExecutePreprocessor

import eivwidgets as eiv
from eivwidgets.widgets.still import still_of
from eivwidgets.widgets.still_plot import still_plot

CELL = """
import eivwidgets as eiv
eiv.explore(eiv.Data([1, 2, 3, 4], [2.1, 3.9, 6.2, 7.8], uy=0.2))
"""


def test_nbconvert_shows_the_result_in_html_that_needs_no_script(tmp_path):
    notebook = nbformat.v4.new_notebook(cells=[nbformat.v4.new_code_cell(CELL)])
    ExecutePreprocessor().preprocess(notebook, {"metadata": {"path": tmp_path}})
    page, _ = HTMLExporter().from_notebook_node(notebook)
    without_scripts = re.sub(r"<script.*?</script>", "", page, flags=re.DOTALL)
    # The slope is 9.7/5, and its uncertainty 0.2/√5.
    assert "slope = 1.940 ± 0.089" in without_scripts
    assert "data:image/svg+xml;base64" in without_scripts


def test_an_open_doubt_stands_beside_the_saved_result():
    session = eiv.Session(eiv.Data([1, 2, 3], [2.1, 3.9, 6.2], uy=0.2))
    with pytest.warns(eiv.DoubtWarning):
        session.derive("F", "slope*sin(theta)", {"theta": "30 ± 1"})
    assert "If it is in degrees" in still_of(session, "a")["text/plain"]


@pytest.mark.parametrize(
    ("offset", "step", "labels"),
    [
        (0, 1, ["2", "4", "6"]),
        (1.7e9, 0.01, ["1700000000.02", "1700000000.06"]),
        (0, 1e-19, ["2 × 10⁻¹⁹", "4 × 10⁻¹⁹", "6 × 10⁻¹⁹"]),
        (-5e30, 1e29, ["−4.8 × 10³⁰", "−4.4 × 10³⁰"]),
    ],
)
def test_the_plot_puts_each_point_where_its_axes_say(offset, step, labels):
    x, y = offset + step * np.array([1, 2, 4, 7]), np.array([2.1, 3.9, 8.2, 13.8])
    session = eiv.Session(eiv.Data(x, y, uy=0.2, y_name="<R&>", y_unit="ohm"))
    session.suppose(0, y=9.0)
    svg = ElementTree.fromstring(still_plot([session.analysis]))
    texts = svg.findall("{*}text")
    assert "<R&> / Ω" in [text.text for text in texts]
    dots = np.array(re.findall(r"M(\S+) (\S+?)h0", svg.findall(".//{*}g/{*}path")[1].get("d")))
    ticks = [each for each in texts if each.get("text-anchor") == "end" and each.text.isdigit()]
    heights, values = np.array([(float(t.get("y")) - 4, float(t.text)) for t in ticks]).T
    read_off = np.polyval(np.polyfit(heights, values, 1), dots[:, 1].astype(float))
    assert read_off == pytest.approx(y, abs=0.02)
    assert np.diff(dots[:, 0].astype(float)) / np.diff(x) * step == pytest.approx(70.3, abs=0.2)
    assert [each.text for each in texts if each.get("text-anchor") == "middle"] == labels
