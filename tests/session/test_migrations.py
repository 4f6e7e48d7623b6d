"""Files of every released format open whole. The samples never change."""

import json
import math
from dataclasses import fields, is_dataclass
from pathlib import Path

import numpy as np
import pytest

import eivwidgets as eiv
from eivwidgets.messages import Message
from eivwidgets.session import Analysis
from eivwidgets.session.storage import Encoder, decode
from eivwidgets.session.storage.schema import VERSION

HERE = Path(__file__).resolve().parent
LATEST = HERE / f"format_{VERSION}.eiv"


def test_format_1_gives_the_points_and_the_results_that_it_was_saved_with():
    session = eiv.Session.load(HERE / "format_1.eiv")
    assert session.measured.y == pytest.approx([t**2 for t in (0.9, 1.27, 1.55, 1.8, 2.01)])
    assert session.current.x.tolist() == [20, 40, 61, 80, 100, 110]
    fit = session.measured_fit
    assert (fit.slope, fit.u_slope) == pytest.approx((0.040302517586273, 0.00041334751738))
    (g,) = session.analysis.measured_derived
    assert g.estimate.value == pytest.approx(4 * math.pi**2 / fit.slope / 100)
    assert [pin.name for pin in session.state.pins] == ["as read", "moved"]
    assert session.state.pins[1].scene.table is session.state.table


def places(value):
    keys = value if isinstance(value, dict) else range(len(value))
    for key in list(keys):
        yield value, key
        if isinstance(value[key], dict | list):
            yield from places(value[key])


def texts_in(document):
    return {parent[key] for parent, key in places(document) if isinstance(parent[key], str)}


def test_format_1_keeps_every_word():
    old = json.loads((HERE / "format_1.eiv").read_bytes())
    new = json.loads(Encoder().encode(eiv.Session.load(HERE / "format_1.eiv").state, HERE))
    of_the_format = {old["written_by"], "as in the session", "propagation", "blank_rows"}
    assert texts_in(old) - texts_in(new) <= of_the_format


# The values are those that release 0.1.0 gives.
@pytest.mark.parametrize(
    ("formula", "value", "unit", "is_rewritten"),
    [
        ("log10(leads)", -0.15580905852744187, "", True),
        ("2*leads", 1.3970789114472817, "mm", False),
        ("leads/leads + slope/slope", 2, "", False),
    ],
)
def test_a_shown_unit_that_changed_a_later_result_is_written_out(
    formula, value, unit, is_rewritten
):
    document = json.loads((HERE / "format_1.eiv").read_bytes())
    document["settings"]["through"] = None
    document["derived"] = [
        {"name": "leads", "formula": "abs(intercept/slope)", "unit": "mm"},
        {"name": "later", "formula": formula},
    ]
    later = eiv.Session.from_json(json.dumps(document)).analysis.measured_derived[1]
    assert (later.estimate.value, later.estimate.unit) == (pytest.approx(value), unit)
    assert (later.derived.formula != formula) == is_rewritten


def test_what_is_written_today_is_the_format_of_the_latest_sample():
    """If this fails for a new field, raise VERSION, write a migration and add a sample."""
    written = json.loads(Encoder().encode(eiv.Session.load(LATEST).state, HERE))
    del written["sketch"]
    assert written == {**json.loads(LATEST.read_bytes()), "written_by": eiv.__version__}


def instances(value):
    if is_dataclass(value) and not isinstance(value, Message):
        yield value
        value = tuple(getattr(value, field.name) for field in fields(value))
    for item in value if isinstance(value, tuple) else ():
        yield from instances(item)


def test_the_latest_sample_has_a_value_for_every_field_of_the_state():
    """So a field that the schema lacks, and that saving would lose, is found."""
    every, given = set(), set()
    for instance in instances(eiv.Session.load(LATEST).state):
        for field in fields(instance):
            value, name = getattr(instance, field.name), f"{type(instance).__name__}.{field.name}"
            every.add(name)
            is_empty = value is None or (hasattr(value, "__len__") and len(value) == 0)
            if not is_empty and (isinstance(value, np.ndarray) or value != field.default):
                given.add(name)
    assert every - given == set()


@pytest.mark.slow
@pytest.mark.parametrize("version", range(1, VERSION + 1))
def test_any_wrong_value_gives_a_session_or_an_input_error(version):
    document = json.loads((HERE / f"format_{version}.eiv").read_bytes())
    wrong = [None, -1, 99, 10**400, "text", [], {}, [[]]]
    refused = 0
    for count, (parent, key) in enumerate(places(document)):
        right = parent[key]
        is_in_array = isinstance(parent, list) and isinstance(right, float) and key > 0
        for parent[key] in [] if is_in_array else wrong[count % 2 :: 2]:
            try:
                analysis = Analysis(decode(json.dumps(document).encode(), "wire.eiv"))
                assert all(len(each.current) >= 0 for each in analysis.each)
            except eiv.InputError:
                refused += 1
        parent[key] = right
    assert refused > 500
