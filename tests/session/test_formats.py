"""Files of every released format open whole. The samples never change."""

import json
import math
from pathlib import Path

import pytest

import eivwidgets as eiv
from eivwidgets.session.format import VERSION, Encoder

HERE = Path(__file__).resolve().parent


def test_format_1_gives_the_points_and_the_results_that_it_was_saved_with():
    session = eiv.Session.load(HERE / "format_1.eiv")
    assert session.measured.y == pytest.approx([t**2 for t in (0.9, 1.27, 1.55, 1.8, 2.01)])
    assert session.current.x.tolist() == [20, 40, 61, 80, 100, 110]
    fit = session.measured_fit
    assert (fit.slope, fit.u_slope) == pytest.approx((0.040302517586273, 0.00041334751738))
    (g,) = session.analysis.measured_derived
    assert g.estimate.value == pytest.approx(4 * math.pi**2 / fit.slope / 100)
    assert [pin.name for pin in session.state.pins] == ["as read", "moved"]
    assert session.state.report.title == "Wahadło"


def test_what_is_written_today_is_the_format_of_the_latest_sample():
    """If this fails for a new field, raise VERSION, write a migration and add a sample."""
    path = HERE / f"format_{VERSION}.eiv"
    written = json.loads(Encoder().encode(eiv.Session.load(path).state, HERE))
    sample = json.loads(path.read_bytes())
    assert written == {**sample, "written_by": eiv.__version__}
