"""What holds for all three of Influence, Methods and Repeat."""

import json
import re

import pytest

import eivwidgets as eiv
from eivwidgets.formatting import Style
from eivwidgets.widgets.panels import repeat
from support.sheets import AWKWARD, charts, complaint, example, said, simulated, tab, text

TITLES = ("Influence", "Methods", "Repeat")


@pytest.mark.filterwarnings("error::RuntimeWarning")
@pytest.mark.parametrize("case", AWKWARD)
def test_each_tab_has_something_to_say_and_to_draw_for_awkward_data(case):
    explorer = eiv.explore(AWKWARD[case]())
    for title in TITLES:
        panel = explorer._tabs.choose(title)
        assert complaint(panel) == ""
        assert re.fullmatch(r"[A-Z].{20,}\.", said(panel, "lead"))
        assert not re.search(r"nan|undefined|None|∞", text(*panel.sheet.content))
        assert not re.search(r"\b(nan|inf)\b", json.dumps(panel.sheet.content, allow_nan=False))
        for chart in charts(panel):
            assert chart["label"]
            assert all(chart[axis]["range"][0] < chart[axis]["range"][1] for axis in "xy")


@pytest.mark.parametrize("title", TITLES)
def test_a_tab_says_when_its_numbers_include_what_ifs(title):
    panel = tab(title, example("wire"))
    measured = panel.sheet.content
    assert said(panel, "scope") == ""
    panel.session.suppose(5, y=6, uy=0.5)
    assert "include your what-ifs" in said(panel, "scope")
    assert said(panel, "lead") != text(measured[0])
    panel.perform(("undo", ""))
    assert panel.sheet.content == measured


@pytest.mark.parametrize("title", TITLES)
def test_a_tab_gives_the_reason_when_there_is_no_line_and_recovers(title):
    panel = tab(title, example("wire"))
    panel.session.leave_out([0, 1, 2, 3, 4])
    assert "Too few points" in complaint(panel)
    panel.session.put_back([0, 1])
    assert complaint(panel) == ""
    assert said(panel, "scope") == "The 3 points that are left out take no part."


@pytest.mark.parametrize("title", TITLES)
def test_a_tab_uses_the_chosen_decimal_mark(title):
    panel = tab(title, example("pearson_york"))
    assert re.search(r"\d\.\d", text(*panel.sheet.content))
    panel.session.amend(style=Style(decimal=","))
    assert not re.search(r"\d\.\d|2,000", text(*panel.sheet.content))


def test_a_closed_tab_computes_nothing(monkeypatch):
    runs, simulate = [], repeat.repeat
    monkeypatch.setattr(repeat, "repeat", lambda *a, **k: runs.append(a) or simulate(*a, **k))
    explorer = eiv.explore(example("wire"))
    assert len(runs) == 0
    explorer._tabs.choose("Repeat")
    explorer._tabs.choose("Influence")
    explorer.session.suppose(0, y=1.5)
    explorer.session.suppose(0, y=1.6)
    assert len(runs) == 1
    explorer._tabs.choose("Repeat")
    assert len(runs) == 2


def test_a_hundred_thousand_points_send_little_and_say_what_was_cut():
    explorer = eiv.explore(simulated(100_000))
    panels = {title: explorer._tabs.choose(title) for title in TITLES}
    assert all(len(json.dumps(panel.sheet.content)) < 100_000 for panel in panels.values())
    assert "Of 100,000 points, these are the 10" in said(panels["Influence"], "cut")
    assert "10 repeats were run and not 2,000" in said(panels["Repeat"], "cut")
    assert "only a rough check" in said(panels["Repeat"], "lead")
    assert "York" not in said(panels["Repeat"], "bias")
