"""The figure and the tables for one's own document."""

import csv
import io
import re

import matplotlib.figure
import pytest
from PIL import Image

import eivwidgets as eiv
from support.reported import CASES, X, Y, edited, example, pdf_text, simulated, wire_session

NAMES = ["result", "data", "working", "sums", "residuals", "influence", "methods", "conventions"]


def rows_of(text, delimiter=","):
    return list(csv.reader(io.StringIO(text), delimiter=delimiter))


def test_the_figure_is_written_in_each_format_and_can_be_changed(tmp_path):
    for ending in ("pdf", "svg", "png"):
        figure = eiv.figure(example("wire"), tmp_path / f"wire.{ending}", size=(3.4, 2.8))
    assert isinstance(figure, matplotlib.figure.Figure)
    assert figure.axes[0].get_ylabel() == "R / Ω"
    assert "L / cm" in pdf_text((tmp_path / "wire.pdf").read_bytes())
    assert b"<svg" in (tmp_path / "wire.svg").read_bytes()
    with Image.open(tmp_path / "wire.png") as image:
        assert image.size == (1020, 840)
    assert len(eiv.figure(example("wire"), residuals=False).axes) == 1


@pytest.mark.parametrize(
    "arguments", [{"path": "a.jpg"}, {"size": (600, 400)}, {"size": 3}, {"level": 95}]
)
def test_a_bad_argument_of_figure_is_refused(arguments):
    with pytest.raises(eiv.InputError):
        eiv.figure(example("wire"), **arguments)


@pytest.mark.parametrize("name", [*NAMES, "budget of rho", "left_out", "pins"])
def test_each_table_has_the_same_shape_in_each_format(name):
    session = edited()
    rows = rows_of(eiv.table(session, name, format="csv"))
    markdown = eiv.table(session, name).splitlines()
    latex = [line for line in eiv.table(session, name, format="latex").splitlines() if "&" in line]
    assert len(rows) == len(markdown) - 1 == len(latex) > 1
    assert {line.count(" & ") + 2 for line in latex} == {line.count("|") for line in markdown}
    assert "".join(latex).isascii()


def test_csv_has_every_row_unrounded_and_reads_back(tmp_path):
    data = simulated(300)
    for decimal in ".,":
        text = eiv.table(data, format="csv", decimal=decimal)
        (tmp_path / "points.csv").write_text(text, encoding="utf-8")
        assert eiv.read(tmp_path / "points.csv") == data
    fit = eiv.fit(data)
    head, slope, _ = rows_of(eiv.table(fit, "result", format="csv"))
    assert head == ["Quantity", "Value", "u(Value)", "Unit"]
    assert slope == ["slope", repr(fit.slope), repr(fit.u_slope), "V"]


def test_latex_leaves_the_numbers_to_siunitx():
    result = eiv.table(wire_session(), "result", format="latex")
    assert r"slope & \num{0.05576 \pm 0.00070} & $\Omega$/cm \\" in result
    assert r"\num{7.01 \pm 0.36 e-7}" in result
    data = eiv.table(example("wire"), format="latex", decimal=",")
    assert "output-decimal-marker={,}" in data
    assert "S[table-format=2.1]" in data
    assert r"1 & 15.0 & 0.3 & 1.27 & 0.03 \\" in data


def test_a_name_is_no_command_in_latex_and_no_formula_in_a_spreadsheet():
    name = r"=a_b & 5% #1 $x$ ^~ {\input{f}}"
    data = eiv.Data(X, Y, x_name=name, y_name="λ²")
    head = eiv.table(data, format="latex").splitlines()[4]
    assert r"=a\_b \& 5\% \#1 \$x\$ \textasciicircum{}\textasciitilde{}" in head
    assert not re.search(r"\\input", head)
    assert r"$\lambda${}$^{2}$" in head
    assert rows_of(eiv.table(data, format="csv"))[0][1] == f"'{name}"


def test_a_table_that_is_not_there_is_refused_with_those_that_are():
    assert "d" in eiv.table(wire_session(), "budget")
    assert "T2 / s" in eiv.table(CASES["readings"](), "readings")
    with pytest.raises(eiv.InputError, match="'budget of rho', 'budget of sigma'"):
        eiv.table(edited(), "budget")
    with pytest.raises(eiv.InputError, match="no table 'pins'"):
        eiv.table(example("wire"), "pins")
    with pytest.raises(eiv.InputError, match="one of result, parameters"):
        eiv.table(example("wire"), "points")
    with pytest.raises(eiv.InputError, match="markdown, latex, csv"):
        eiv.table(example("wire"), format="tex")


def test_a_column_has_the_digits_that_its_uncertainty_earns():
    periods = eiv.Data([20, 40, 80], [0.9, 1.27, 1.8], 0.2).with_uncertainty(y="2 %")
    row = eiv.table(periods.transform(y="y^2")).splitlines()[-2]
    assert [cell.strip() for cell in row.split("|")[2:-1]] == ["40.0", "0.2", "1.6129", "0.0645"]


def test_a_data_frame_serves_as_data_for_a_session_and_a_report():
    import pandas as pd

    frame = pd.DataFrame({"L (cm)": [15, 30, 45, 60], "R (ohm)": [1.3, 2.0, 3.0, 3.7]})
    assert eiv.Session(frame).measured == eiv.read(frame)
    assert eiv.table(frame, "result") == eiv.table(eiv.read(frame), "result")
