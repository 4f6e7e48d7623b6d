"""A report's notebook runs, with no data file, to the outputs that it came with."""

import ast
import contextlib
import io
import json
import shutil

import nbformat
import numpy as np
import pytest
from nbclient import NotebookClient

import eivwidgets as eiv
from eivwidgets.examples import example_path
from eivwidgets.reports.report import report_bytes
from support.reported import (
    BEYOND_LINES,
    CASES,
    edited,
    example,
    explored,
    fit_of,
    mostly_slow,
    simulated,
    two_wires,
)


def notebook_of(source, **options):
    return nbformat.reads(report_bytes(source, "ipynb", **options).decode("utf-8"), 4)


def code_of(notebook):
    return [cell for cell in notebook.cells if cell.cell_type == "code"]


def printed_by(cell):
    return "".join(output.text for output in cell.outputs if output.output_type == "stream")


def run(notebook):
    """The names that the cells leave, after checking that each prints what is stored with it."""
    names = {}
    for cell in code_of(notebook):
        with contextlib.redirect_stdout(io.StringIO()) as printed:
            exec(cell.source.replace("eiv.explore(session)", "session"), names)
        assert printed.getvalue() == printed_by(cell), cell.source
    return names


@pytest.mark.parametrize("case", mostly_slow(CASES))
def test_the_cells_give_exactly_the_reported_fit(case, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    source = CASES[case]()
    notebook = notebook_of(source)
    nbformat.validate(notebook)
    assert "widgets" not in notebook.metadata
    fit, again = fit_of(source), run(notebook)["fit"]
    for name in ("slope", "intercept", "u_slope", "u_intercept", "covariance", "chi2", "method"):
        assert getattr(again, name) == getattr(fit, name)


@pytest.mark.parametrize("case", mostly_slow(BEYOND_LINES, 2))
@pytest.mark.filterwarnings("ignore::eivwidgets.messages.DoubtWarning")
def test_the_cells_of_curves_and_series_print_what_is_stored(case):
    length = {"length": "short", "appendix": True} if len(case) % 2 else {}
    notebook = notebook_of(BEYOND_LINES[case](), **length)
    assert any("±" in printed_by(cell) for cell in code_of(notebook))
    assert run(notebook).keys() & {"fit", "fits"}


def test_a_function_that_cannot_be_written_out_is_refused():
    known = np.array([0.0, 1, 0, 2, 1])

    def model(x, a):
        return a * np.interp(x, np.arange(5.0), known)

    with pytest.raises(eiv.InputError, match="cannot hold the model model"):
        notebook_of(eiv.fit([0, 1, 2, 3, 4], [0.1, 2, 0, 4.1, 2], model=model))


def test_an_svg_logo_is_no_attachment(tmp_path):
    (tmp_path / "logo.svg").write_text(
        '<svg xmlns="http://www.w3.org/2000/svg"/>', encoding="utf-8"
    )
    first = notebook_of(example("wire"), sections=["result"], logo=tmp_path / "logo.svg").cells[0]
    assert first.source.startswith('<img src="data:image/svg+xml;base64,PHN2Zy')


@pytest.mark.parametrize("case", ["explored", "edited", "readings", "shared", "matrices", "large"])
def test_the_cells_are_short_and_use_only_what_is_public(case):
    for cell in code_of(notebook_of(CASES[case]())):
        nodes = list(ast.walk(ast.parse(cell.source)))
        assert not any(isinstance(node, ast.ImportFrom) for node in nodes)
        for node in (node for node in nodes if isinstance(node, ast.Attribute)):
            assert not node.attr.startswith("_")
            assert node.attr not in ("state", "analysis", "apply", "amend")
            assert getattr(node.value, "id", "") != "eiv" or node.attr in eiv.__all__
        if "jupyter" not in cell.metadata:
            assert len(cell.source.splitlines()) <= 20
            assert max(map(len, cell.source.splitlines())) <= 100


def test_a_wide_equation_is_broken_so_that_its_result_stays_in_view():
    text = "".join(cell.source for cell in notebook_of(example("wire"), sections=["method"]).cells)
    assert r"\\ &= -2.1409 \times 10^{-5} \end{aligned}$$" in text


def test_plain_data_can_be_read_and_changed():
    notebook = notebook_of(example("pendulum").transform(y="T^2"))
    first = code_of(notebook)[0]
    assert "y=[0.902, 1.091, 1.271," in first.source
    assert 'data.transform(y="T^2")' in first.source
    names = {}
    exec(first.source.replace("0.902", "0.5"), names)
    assert names["data"].y[0] == 0.25


@pytest.mark.parametrize("sections", [None, ["result"]])
@pytest.mark.parametrize("make", [explored, edited])
def test_it_ends_with_the_whole_session(make, sections):
    session = make()
    notebook = notebook_of(session, sections=sections)
    assert "eiv.explore(session)" in notebook.cells[-1].source
    again = run(notebook)["session"]
    assert (again.measured, again.current) == (session.measured, session.current)
    for name in ("left_out", "log", "derived", "settings"):
        assert getattr(again.state, name) == getattr(session.state, name)
    assert [pin.name for pin in again.state.pins] == [pin.name for pin in session.state.pins]


def test_large_data_keep_their_what_ifs_and_derived_quantities():
    session = eiv.Session(simulated(500).with_uncertainty(y="gain 1 %").transform(x="x + 1"))
    session.leave_out([3, 4], "Warm-up")
    session.suppose(range(500), uy=[1] * 500)
    session.derive("for", "intercept / slope", accepted=-0.5)
    assert run(notebook_of(session))["session"].fit.u_slope == session.fit.u_slope


def test_a_fit_of_what_ifs_keeps_its_shared_errors():
    session = eiv.Session(example("wire").with_uncertainty(y="gain 2 %; offset 0.1"))
    session.suppose(0, y=1.3)
    again = run(notebook_of(session.fit))["fit"]
    assert again.u_slope == pytest.approx(session.fit.u_slope, rel=1e-12)
    session = eiv.Session(session.measured.transform(y="R^2"))
    session.suppose(0, y=1.7)
    again = run(notebook_of(session.fit))["fit"]
    assert again.u_slope == pytest.approx(session.fit.u_slope, rel=1e-12)


def test_one_of_several_fits_that_share_a_parameter_is_refused():
    with pytest.raises(eiv.InputError, match="Report all the series together"):
        notebook_of(eiv.fit(two_wires(), shared=["intercept"])["thin"])


@pytest.mark.slow
def test_a_real_kernel_gives_the_stored_outputs_with_the_data_file_gone(tmp_path):
    path = shutil.copy(example_path("wire"), tmp_path / "gone.csv")
    session = eiv.Session(eiv.read(path))
    session.derive("rho", "slope * pi * d^2 / 4", {"d": "0.40 ± 0.01 mm"})
    session.leave_out(1)
    session.suppose(0, y=1.4)
    stored = notebook_of(session)
    path.unlink()
    fresh = nbformat.from_dict(json.loads(json.dumps(stored)))
    NotebookClient(fresh, timeout=120, resources={"metadata": {"path": tmp_path}}).execute()
    *cells, (_, last) = zip(code_of(stored), code_of(fresh), strict=True)
    for before, after in cells:
        assert printed_by(after) == printed_by(before)
        assert [o.get("data") for o in after.outputs] == [o.get("data") for o in before.outputs]
    assert "application/vnd.jupyter.widget-view+json" in last.outputs[0].data


def test_text_that_is_no_session_is_refused():
    for text in ("{}", "wire.eiv", b"{}"):
        with pytest.raises(eiv.InputError):
            eiv.Session.from_json(text)
