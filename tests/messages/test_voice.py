"""One message, worded for each audience and language, and stored."""

import json
import pickle
import shlex
import warnings

import numpy as np
import pytest

from eivwidgets import InputError
from eivwidgets.errors import refusal
from eivwidgets.messages import (
    PAPER,
    PYTHON,
    SCREEN,
    SHELL,
    Doubt,
    DoubtWarning,
    Mend,
    Message,
    Voice,
    announce,
    catalogue,
    language_named,
    unannounced,
)
from eivwidgets.messages.keywords import as_flags
from eivwidgets.messages.stored import as_json, from_json

ENTRIES = {
    "far": ["{points:capital} is {size:~2} away.", "{points:capital} are {size:~2} away."],
    "far@line": "Far off.",
    "scale": "Use {arguments}.",
    "scale@button": "Scale",
    "look": "Check {=ux} in {column:quoted}.",
}
GERMAN = """
msgid ""
msgstr "Language: de\\nContent-Type: text/plain; charset=utf-8\\n"

msgctxt "made_up.far"
msgid "{points:capital} is {size:~2} away."
msgid_plural "{points:capital} are {size:~2} away."
msgstr[0] "Einer ist {size:~2} entfernt."
msgstr[1] "Mehrere sind {size:~2} entfernt."
"""
MENDS = [
    Mend("made_up.scale", "fit", {"scale": True, "through": (0, 1.5)}),
    Mend("made_up.look", values={"column": "scale=True {size}"}),
]
FAR = Message("made_up.far", size=np.float64(-2.34), points=[2], mends=MENDS)


@pytest.fixture(autouse=True)
def made_up(monkeypatch):
    real = catalogue.catalogue
    monkeypatch.setattr(catalogue, "catalogue", lambda n: ENTRIES if n == "made_up" else real(n))


@pytest.mark.parametrize(
    ("voice", "text"),
    [
        (PYTHON, "Point 3 is −2.3 away. Use scale=True, through=(0, 1.5). Check ux"),
        (SHELL, "Point 3 is −2.3 away. Use --scale --through 0 1.5. Check --ux"),
        (SCREEN, "Point 3 is −2.3 away. Check u(x)"),
        (PAPER, "Row 3 is −2.3 away. Check u(x)"),
    ],
)
def test_each_audience_gets_its_own_mends_and_a_users_text_stays(voice, text):
    assert voice.say(FAR) == f'{text} in "scale=True {{size}}".'


def test_the_screen_gets_a_line_and_buttons():
    assert SCREEN.line(FAR) == "Far off."
    assert [SCREEN.label(mend, FAR) for mend in FAR.mends] == ["Scale", ""]


def test_a_power_of_ten_is_written_out_where_nobody_types_it():
    tiny = FAR.changed(values={"size": 1.63e-7})
    assert ("1.6e-07" in PYTHON.text(tiny), "1.6 × 10⁻⁷" in PAPER.text(tiny)) == (True, True)


def test_many_points_are_cut_short():
    assert PYTHON.text(FAR.changed(points=range(9))).startswith(
        "Points 1, 2, 3, 4, 5 and 4 more are"
    )


def test_a_courses_catalogue_gives_plurals_and_a_decimal_comma(tmp_path):
    (tmp_path / "course.po").write_text(GERMAN, encoding="utf-8")
    voice = pickle.loads(pickle.dumps(Voice("paper", language_named(str(tmp_path / "course.po")))))
    assert voice.text(FAR) == "Einer ist −2,3 entfernt."
    assert voice.text(FAR.changed(points=[1, 2])) == "Mehrere sind −2,3 entfernt."


def test_a_stored_message_holds_no_sentence_and_comes_back_whole():
    message = Doubt("made_up.far", size=np.inf, inner=(FAR, {"a": None}), mends=MENDS, points=[1])
    text = json.dumps(as_json(message), allow_nan=False)
    assert "away" not in text
    assert from_json(json.loads(text)) == message


@pytest.mark.parametrize(
    "stored", [3, {}, {"key": "far"}, {"key": "verbatim.a"}, {"key": "a.b", "c": 1}]
)
def test_what_is_no_stored_message_is_refused(stored):
    with pytest.raises(ValueError, match="not a message"):
        from_json(stored)


def test_a_message_with_no_words_here_still_shows_its_values():
    assert str(Message("later.new_kind", size=3)) == "new kind (size=3)"


def test_an_error_keeps_its_reason_in_another_process():
    error = pickle.loads(pickle.dumps(refusal("made_up.far", points=[0], size=1)))
    assert (str(error), error.reason.code) == ("Point 1 is 1 away.", "far")
    assert str(InputError("As typed.")) == str(InputError("As typed.").reason) == "As typed."


@pytest.mark.parametrize("name", ["R (ohm)", "cost $", 'it\'s "x"', "a\\b", "`id`"])
def test_a_flags_value_survives_the_shell(name):
    assert shlex.split(as_flags({"y": name})) == ["--y", name]


def test_a_doubt_is_announced_at_the_users_line_unless_it_is_shown_otherwise():
    messages = [FAR, Doubt("made_up.far", size=1, points=[0])]
    with warnings.catch_warnings(record=True) as caught:
        warnings.simplefilter("always")
        announce(messages)
        with unannounced():
            announce(messages)
    assert [(each.category, each.filename) for each in caught] == [(DoubtWarning, __file__)]
