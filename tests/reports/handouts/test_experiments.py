"""Raw readings, curves, series, held values, and what a key says of them."""

import csv
import html
import json
import re
from dataclasses import replace
from datetime import date
from pathlib import Path

import numpy as np
import pytest
from babel.dates import format_date

import eivwidgets as eiv
from eivwidgets.data import data_of, table_of
from eivwidgets.data.recipes import with_rule
from eivwidgets.examples import example_path
from eivwidgets.reports.handouts.ruled_paper import empty_paper
from support.experiments import capacitor, class_of, timed_pendulum, two_wires
from support.made_up_language import write_made_up_language

WIRE = eiv.read(example_path("wire"))
TIMES = np.arange(0.0, 50, 5)
COUNTS = eiv.Data(TIMES, (900 * np.exp(-TIMES / 20)).round(), x_name="t", y_name="N")
ROUGH = np.array([0.3, -0.2, 0.1, -0.35, 0.25, -0.1])
RAW = {
    "repeats": timed_pendulum,
    "counts": lambda: COUNTS.with_uncertainty(y="sqrt(N)").transform(y="ln(N)"),
    "one_reading_on_both_axes": lambda: WIRE.transform(x="L/R", y="1/R"),
    "u_on_the_axis": lambda: (
        eiv.Data(WIRE.x, WIRE.y**0.5).transform(y="y^2").with_uncertainty(y=0.1)
    ),
}


@pytest.fixture(autouse=True)
def in_a_folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)


def made(source, **options):
    """The first student's row of the answers."""
    eiv.handout(source, "out", ["s1"], **options)
    with Path("out/answers.csv").open(encoding="utf-8", newline="") as file:
        return next(csv.DictReader(file))


def shown(part):
    page = Path(f"out/{part}/s1.html").read_text(encoding="utf-8").partition("<body")[2]
    page = re.sub(r"(?s)<math.*?</math>", "", page).replace("</t", " </t")
    return " ".join(html.unescape(re.sub("<[^>]*>", "", page)).split())


@pytest.mark.parametrize("name", RAW)
def test_readings_scatter_as_their_uncertainties_say(name):
    drawn = [first for (first,) in class_of(RAW[name](), 150, readings=True, seed=1)]
    fits = [eiv.fit(data) for data, _ in drawn]
    pulls = [(f.slope - t.slope) / f.u_slope for f, (_, t) in zip(fits, drawn, strict=True)]
    # The standard errors are about 0.06 and 0.08, and a pooled s of 13 dof adds up to 18 % to χ².
    assert np.mean([f.chi2 / f.dof for f in fits]) == pytest.approx(1, abs=0.25)
    assert (np.mean(pulls), np.std(pulls)) == pytest.approx((0, 1), abs=0.25)


def test_counts_stay_whole_and_keep_their_rule():
    (((data, _),),) = class_of(RAW["counts"](), 1, readings=True)
    counts = table_of(data).columns[1]
    assert not (counts.values % 1).any()
    assert counts.u == pytest.approx(np.sqrt(counts.values), rel=0.05)


def test_a_student_who_linearises_the_readings_gets_the_keys_numbers():
    row = made(timed_pendulum(), readings=True)
    table = np.genfromtxt("out/students/s1.csv", delimiter=",", skip_header=2)
    length, u_length, times = table[:, 0], table[:, 1], table[:, 2:]
    count, mean = np.isfinite(times).sum(axis=1), np.nanmean(times, axis=1)
    assert count.tolist() == [3, 3, 3, 3, 2, 3, 3]
    s = np.sqrt(np.nansum((times - mean[:, None]) ** 2) / (count - 1).sum())
    by_hand = eiv.fit(length, (mean / 10) ** 2, u_length, 2 * mean / 100 * s / np.sqrt(count))
    read = eiv.read("out/students/s1.csv", repeats=True)
    for fit in (by_hand, eiv.fit(read.transform(y=f"({read.y_name}/10)^2"))):
        assert [float(row["slope"]), float(row["u_slope"])] == pytest.approx(
            [fit.slope, fit.u_slope]
        )
    assert "York" not in shown("students")


def test_a_rule_that_lists_readings_gives_them_as_repeats():
    table = table_of(timed_pendulum().measured)
    columns = (replace(each, repeat_of=None) for each in table.columns)
    data = data_of(with_rule(replace(table, columns=tuple(columns)), 1, "readings t, t2, t3"))
    eiv.handout(data, "out", readings=True)
    given = eiv.read("out/students/handout.csv", repeats=True)
    assert (given.y / 10) ** 2 == pytest.approx(data.y)
    assert "is their standard deviation" in Path("out/students/handout.html").read_text("utf-8")


def test_without_a_roster_the_readings_are_the_measured_ones():
    session = timed_pendulum()
    eiv.handout(session, "out", readings=True, format="ipynb")
    cells = json.loads(Path("out/students/handout.ipynb").read_bytes())["cells"]
    names = {}
    exec("".join(next(c for c in cells if c["cell_type"] == "code")["source"]), names)
    assert names["readings"]["t 2 (s)"].tolist() == session.state.table.columns[2].values.tolist()


@pytest.mark.parametrize(("hold", "g"), [("g", 9.81), ({"g": "162 cm/s^2"}, 1.62)])
def test_a_quantity_is_held_at_its_true_value(hold, g):
    for ((_, truth),) in class_of(timed_pendulum(), 3, hold=hold, readings=True):
        assert 4 * np.pi**2 / truth.slope / 100 == pytest.approx(g, rel=2e-4)


def test_holding_leaves_the_other_parameters_to_vary():
    truths = [truth.values for ((_, truth),) in class_of(capacitor(), 3, hold={"C": "0.5 mF"})]
    assert [each["tau"] for each in truths] == pytest.approx([5.0] * 3, rel=1e-3)
    assert len({each["V0"] for each in truths}) == 3


def test_the_key_follows_the_tasks_and_gives_the_mistakes_on_that_students_data():
    session = eiv.Session(WIRE)
    inputs = {"d": "0.40 ± 0.01 mm"}
    session.derive("rho", "slope*pi*d^2/4", inputs, unit="ohm m")
    row = made(session)
    data, first_page = eiv.read("out/students/s1.csv"), shown("keys").partition("Figure 1")[0]
    numbers = r"(?<!\S)(\d)\. (?=[A-Z=])"
    assert re.findall(numbers, shown("students").partition("Tasks")[2]) == ["1", "2", "3", "4"]
    assert re.findall(numbers, first_page) == ["1", "2", "3", "4"]
    for label, fit in {
        "Ignoring u(L)": eiv.fit(data.x, data.y, uy=data.uy),
        "Ignoring all the weights": eiv.fit(data.x, data.y),
        "Swapping the axes": eiv.fit(data.y, data.x, data.uy, data.ux),
    }.items():
        assert f"{label} {eiv.Estimate(fit.slope, fit.u_slope)}" in first_page
    rho = np.array([float(row["rho"]), float(row["u_rho"])])
    assert f"L from cm {eiv.Estimate(*rho / 100)}" in first_page
    assert f"d from mm {eiv.Estimate(*rho * 1e6)}" in first_page
    slope, u = float(row["slope"]), float(row["u_slope"])
    assert f"{slope - u / 2:.5f} to {slope + u / 2:.5f}" in first_page


def test_a_curves_key_is_the_fit_of_the_students_file():
    row = made(capacitor(), outlier=6)
    fit = eiv.fit(eiv.read("out/students/s1.csv"), model="V0*exp(-t/tau)")
    for name, estimate in fit.parameters.items():
        assert [float(row[name]), float(row[f"u_{name}"])] == pytest.approx(
            [estimate.value, estimate.u]
        )
        assert (
            abs(float(row[f"{name}_without_outlier"]) - float(row[f"true_{name}"])) < 4 * estimate.u
        )
    assert np.abs(fit.normalized_residuals).argmax() + 1 == int(row["outlier_row"])


def test_a_narrow_peak_far_from_zero_stays_among_the_points():
    x = np.linspace(655, 658, 25)
    y = 10 * np.exp(-((x - 656.3) ** 2) / 0.18) + 1 + 0.1 * np.sin(40 * x)
    fit = eiv.fit(x, y, uy=0.1, model="A*exp(-(x-mu)^2/(2*w^2)) + c", fixed={"c": 1})
    truths = [truth.values for ((_, truth),) in class_of(fit, 30)]
    assert 0.02 < np.ptp([each["mu"] for each in truths]) < 0.3
    assert {each["c"] for each in truths} == {1}


@pytest.mark.parametrize("shared", [[], ["intercept"]])
def test_several_series_share_a_file_and_their_shared_parameters(shared):
    row = made(two_wires(shared=shared))
    fits = eiv.fit(eiv.read_series("out/students/s1.csv", by="series"), shared=shared)
    for name, fit in fits.items():
        assert float(row[f"slope_{name}"]) == pytest.approx(fit.parameters["slope"].value)
    assert (row["true_intercept_thin"] == row["true_intercept_thick"]) == bool(shared)
    assert ("Fit all the series together" in shown("students")) == bool(shared)


def test_only_the_points_in_the_range_are_handed_out():
    session = eiv.Session(WIRE)
    session.set_range(WIRE.x[1], WIRE.x[4])
    made(session)
    assert eiv.read("out/students/s1.csv").x == pytest.approx(WIRE.x[1:5], abs=3)


@pytest.mark.parametrize("readings", [False, True])
def test_extra_scatter_is_simulated(readings):
    data = eiv.Data(WIRE.x, np.sqrt(WIRE.y + ROUGH), uy=0.01).transform(y="y^2")
    fit = eiv.fit(data, scatter=True)
    fits = [eiv.fit(d.x, d.y) for ((d, _),) in class_of(fit, 150, readings=readings)]
    variance = np.mean([each.residuals @ each.residuals / each.dof for each in fits])
    assert variance == pytest.approx(fit.scatter**2 + np.mean(data.uy**2), rel=0.2)


@pytest.mark.parametrize("source", [timed_pendulum, capacitor, two_wires])
def test_no_english_is_left_in_another_language(source):
    language = write_made_up_language(Path("pl.po"))
    made(source(), language=language, readings=True, outlier=5, offset=0.1, hold=[])
    own = {"thin", "thick", "csv", "kohm", "rho", "tau"}
    own |= {format_date(date.today(), "MMMM", "pl")}
    for part in ("students", "keys"):
        assert set(re.findall(r"[a-zA-Zźś]{3,}", shown(part))) <= own


def test_a_key_names_no_largest_share_of_correlated_inputs_and_has_no_empty_row():
    session = two_wires()
    session.derive("R0", "intercept + slope*L0", {"L0": "10 cm"})
    made(session)
    first_page = shown("keys").partition("Figure 1")[0]
    assert first_page.count("The largest share") == 2
    assert not re.search(r"from [cm]m (?![\d(])", first_page)


def test_graph_paper_is_labelled_and_does_not_show_the_points():
    figure = empty_paper([WIRE], ",")
    assert {"L / cm", "R / Ω"} <= {text.get_text() for text in figure.texts}
    assert not any(line.get_marker() for line in figure.artists)
