"""A notebook that is read with no kernel shows the result in the workspace's place."""

import re

import nbformat
import pytest
from nbconvert import HTMLExporter
from nbconvert.preprocessors import ExecutePreprocessor

import eivwidgets as eiv
from eivwidgets.widgets.still import still_of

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


def test_an_open_doubt_stands_beside_the_saved_result():
    session = eiv.Session(eiv.Data([1, 2, 3], [2.1, 3.9, 6.2], uy=0.2))
    with pytest.warns(eiv.DoubtWarning):
        session.derive("F", "slope*sin(theta)", {"theta": "30 ± 1"})
    assert "If it is in degrees" in still_of(session, "a", with_figure=False)["text/plain"]
