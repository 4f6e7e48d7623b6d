"""`explore`, and the widget that it gives."""

import inspect
import shutil
import subprocess
import sys

import ipywidgets
import numpy as np
import pandas as pd
import pytest

import eivwidgets as eiv
from eivwidgets.bundles import STATIC
from eivwidgets.examples import example_path
from support.screen import workspace


@pytest.fixture
def wire(tmp_path):
    return shutil.copy(example_path("wire"), tmp_path)


def test_it_takes_a_path_data_a_session_a_frame_or_nothing(wire):
    data = eiv.read(wire)
    for source in (wire, data, eiv.Session(data), pd.read_csv(wire)):
        assert eiv.explore(source, method="wls").fit.slope == eiv.fit(data, method="wls").slope
    assert eiv.explore(wire, x="R", y="L").session.measured.x_name == "R"
    assert "application/vnd.jupyter.widget-view+json" in eiv.explore()._repr_mimebundle_()


def test_it_takes_curves_and_series():
    path, model = example_path("capacitor"), "V0*exp(-t/tau)"
    tau = eiv.fit(eiv.read(path), model=model).parameters["tau"].value
    assert eiv.explore(path, model=model).fit.parameters["tau"].value == tau
    path = example_path("two_wires")
    wires = eiv.read_series(path, by="wire")
    chi2 = eiv.fit(wires, shared=["intercept"]).chi2
    for source, keywords in (
        (wires, {}),
        (path, {"by": "wire"}),
        (pd.read_csv(path, comment="#"), {"by": "wire"}),
    ):
        assert eiv.explore(source, shared=["intercept"], **keywords).session.fits.chi2 == chi2


def test_it_is_one_widget_with_no_stock_ones_and_shows_its_keywords(wire):
    made = []
    ipywidgets.Widget.on_widget_constructed(made.append)
    try:
        explorer = eiv.explore(wire)
    finally:
        ipywidgets.Widget.on_widget_constructed(None)
    assert isinstance(explorer, ipywidgets.DOMWidget)
    assert [each for each in made if isinstance(each, ipywidgets.DOMWidget)] == [explorer]
    assert {"model", "by", "shared", "method", "x"} <= inspect.signature(
        eiv.explore
    ).parameters.keys()


@pytest.mark.parametrize(
    ("source", "keywords", "message"),
    [
        ([1, 2, 3], {}, "not a list"),
        ("missing.csv", {}, "missing.csv"),
        (eiv.Data([1, 2, 3], [1, 2, 4]), {"cov_y": np.eye(3)}, "covariance matrices"),
        (eiv.Data([1, 2, 3], [1, 2, 4]), {"sheet": 2}, "sheet="),
        (None, {"method": "best"}, "best"),
    ],
)
def test_what_it_cannot_take_is_refused_by_name(source, keywords, message):
    with pytest.raises(eiv.InputError, match=message):
        eiv.explore(source, **keywords)


def test_the_same_call_brings_the_work_back_even_with_the_data_file_gone(wire, tmp_path):
    saved = tmp_path / "wire.eiv"
    first = eiv.explore(wire, session=saved)
    first.session.suppose(2, y=3.5)
    first.session.configure(method="wls")
    first.close()
    assert eiv.explore(wire, session=saved).fit.slope == first.fit.slope
    assert eiv.explore(saved).fit.slope == first.fit.slope
    (tmp_path / "wire.csv").unlink()
    last = workspace(wire, session=saved)
    assert last.session.fit.slope == first.fit.slope != first.session.measured_fit.slope
    assert "wire.csv" in last.warning("saved_instead")["line"]
    last.finish()


def test_the_selection_is_checked_and_follows_the_rows(wire):
    explorer = eiv.explore(wire)
    explorer.selection = [4, 1]
    assert explorer._controller.selection == explorer.selection == (1, 4)
    explorer._controller.perform("data.delete", runs=[[0, 1]], epoch=None)
    assert explorer.selection == ()
    with pytest.raises(eiv.InputError, match="no point with the index 5"):
        explorer.selection = [5]


def test_the_bundle_stays_under_250_kb():
    assert sum((STATIC / f"workspace.{kind}").stat().st_size for kind in ("js", "css")) < 250_000


def test_a_controller_needs_no_widget_library_and_no_matplotlib(wire):
    code = (
        "import sys\nfrom eivwidgets.widgets.startup import controller_for\n"
        f"assert controller_for({str(wire)!r}).parts['screen']['content']\n"
        "print(*sys.modules.keys() & {'anywidget', 'ipywidgets', 'matplotlib'})"
    )
    done = subprocess.run([sys.executable, "-c", code], capture_output=True, text=True, check=True)
    assert done.stdout.split() == []
