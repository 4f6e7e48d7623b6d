"""Sessions, the explorer, and the format 1 files in sessions/, which release 0.1.0 wrote."""

import json
from pathlib import Path

import pandas as pd
import pytest

import eivwidgets as eiv
from eivwidgets.cli import main

SESSIONS = Path(__file__).parent / "sessions"
NAMES = ["pendulum", "read_with_warnings", "shown_units", "typed"]


def test_each_step_of_a_session(as_released, of_fit):
    session = eiv.Session(eiv.read("wire.csv"), uncertainty="adjusted")
    steps = [
        lambda: session.leave_out([1, 5], "loose clip"),
        lambda: session.put_back(1),
        lambda: session.suppose(2, x=45.5, y=3.1),
        lambda: session.add_point(100, 6.1, 0.5, 0.06),
        lambda: session.add_point(110, 6.5),
        lambda: session.pin("tried"),
        session.reset,
        session.undo,
        session.redo,
        lambda: session.suppose([0, 3], ux=0.6, uy=[0.1, 0.2]),
        session.keep_uncertainties,
        lambda: session.configure(method="deming", ratio=0.1, through=(0, 0.4)),
    ]
    found = []
    for step in steps:
        step()
        fits = (session.measured_fit, session.fit)
        found.append([len(session.measured), len(session.current)])
        found[-1] += [[fit.slope, fit.u_slope] for fit in fits]
    as_released([*found, of_fit(session.fit)])


def test_inputs_of_one_name_and_value_are_one_measurement(as_released, members):
    session = eiv.Session(eiv.read("wire.csv"))
    d = {"d": "0.40 ± 0.01 mm"}
    rho = session.derive("rho", "slope*pi*d^2/4", d, unit="uohm cm", accepted="69 uohm cm")
    back = session.derive("back", "rho / d^2", d, unit="ohm/m")
    pair = {"a": (1, 0.1), "b": eiv.Estimate(2, 0.1)}
    total = session.derive("total", "a + b", pair, correlations=[("a", "b", 0.5)])
    as_released([members(each, "value u unit") for each in (rho, back, total)])


def test_a_file_that_another_has_changed_needs_overwrite():
    mine = eiv.Session(eiv.read("wire.csv"))
    mine.save("wire.eiv")
    other = eiv.Session.load("wire.eiv")
    other.leave_out(0)
    other.save("wire.eiv")
    mine.pin()
    with pytest.raises(eiv.InputError):
        mine.save("wire.eiv")
    mine.save("wire.eiv", overwrite=True)
    assert eiv.Session.load("wire.eiv").measured == mine.measured


def test_an_explorer_keeps_its_work(shown):
    call = {"session": "wire.eiv", "ux": False, "scale": True}
    explorer = eiv.explore("wire.csv", **call)
    seen = []
    explorer.observe(lambda change: seen.append(tuple(change["new"])), "selection")
    explorer.selection = [1, 3]
    assert seen == [tuple(explorer.selection)] == [(1, 3)]
    assert (explorer.fit.method, explorer.fit.scaled) == ("wls", True)
    explorer.session.suppose(2, y=3.2)
    slope, measured = explorer.fit.slope, explorer.session.measured_fit
    assert slope != measured.slope
    assert str(measured.derive("slope")) in shown(
        eiv.report(explorer, "a.html", sections=["result"])
    )
    explorer.close()
    for again in (eiv.explore("wire.csv", **call), eiv.explore("wire.eiv")):
        assert again.fit.slope == pytest.approx(slope)
        again.close()


def test_the_sources_of_an_explorer():
    data = eiv.read("wire.csv")
    for source in (data, eiv.Session(data), pd.read_csv("wire.csv")):
        explorer = eiv.explore(source)
        assert explorer.session.measured == data
        explorer.close()
    eiv.explore().close()


@pytest.mark.parametrize("way", ["load", "from_json", "saved_again"])
@pytest.mark.parametrize("name", NAMES)
def test_a_file_has_the_same_numbers(name, way, as_released, of_data, of_fit, members):
    path = SESSIONS / f"{name}.eiv"
    text = path.read_text(encoding="utf-8")
    session = eiv.Session.from_json(text) if way == "from_json" else eiv.Session.load(path)
    if way == "saved_again":
        session.save("again.eiv")
        session = eiv.Session.load("again.eiv")
    found = {
        "measured": of_data(session.measured) | of_fit(session.measured_fit),
        "current": of_data(session.current) | of_fit(session.fit),
    }
    for each in json.loads(text)["derived"]:
        estimate = session.derive("probe", each["name"], unit=each["unit"])
        found[each["name"]] = members(estimate, "value u")
    as_released(found)


@pytest.mark.parametrize("name", NAMES)
def test_a_file_has_the_same_words(name, shown, capsys):
    """These sentences are the file's own, so rewording the package does not change them."""
    path = SESSIONS / f"{name}.eiv"
    stored = json.loads(path.read_text(encoding="utf-8"))
    assert stored["version"] == 1
    eiv.Session.load(path).save("again.eiv")
    session = eiv.Session.load("again.eiv")

    notices = [(n.code, n.message, list(n.points)) for n in session.measured.warnings]
    for warning in stored["table"]["warnings"]:
        assert (warning["code"], warning["message"], warning["points"]) in notices
    if source := stored["table"]["source"]:
        assert main(["fit", "again.eiv", "--json"]) == 0
        assert set(source["description"]) <= set(json.loads(capsys.readouterr().out)["notes"])

    sections = ["result", "what_ifs", "discussion"]
    text = shown(eiv.report(session, "a.html", sections=sections))
    words = [stored["report"][key] for key in ("title", "author", "discussion")]
    words += [*stored["log"], *stored["left_out"].values()]
    words += [each["name"] for each in stored["pins"]]
    unquoted = str.maketrans("", "", '"“”')
    assert [w for w in words if w.translate(unquoted) not in text.translate(unquoted)] == []


def test_a_file_keeps_its_shown_units_rounding_and_sections(shown):
    text = shown(eiv.report(eiv.Session.load(SESSIONS / "shown_units.eiv"), "a.html"))
    assert "70(4) µΩ·cm" in text and "0,0558(7) Ω/cm" in text
    assert "SHA-256" not in text
