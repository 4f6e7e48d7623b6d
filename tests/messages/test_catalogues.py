"""The source and the English catalogues agree."""

import ast
import re
from pathlib import Path

import eivwidgets
from eivwidgets.messages.catalogue import FOLDER, entries
from eivwidgets.messages.voice import FIELD

PACKAGE = Path(eivwidgets.__file__).parent
TREES = {
    str(path.relative_to(PACKAGE)): ast.parse(path.read_text(encoding="utf-8"))
    for path in PACKAGE.rglob("*.py")
}
CATALOGUES = {path.stem for path in FOLDER.glob("*.toml")}
ENTRIES = entries()


def calls(*names):
    """Each call with a literal key: its place, the key, and its node."""
    for path, tree in TREES.items():
        for node in ast.walk(tree):
            if not (isinstance(node, ast.Call) and node.args):
                continue
            name = getattr(node.func, "id", None) or getattr(node.func, "attr", None)
            if name in names and isinstance(key := getattr(node.args[0], "value", None), str):
                yield f"{path}:{node.lineno}", key, node


def fields_of(key):
    texts = [text for name, text in ENTRIES.items() if name.partition("@")[0] == key]
    forms = [form for text in texts for form in (text if isinstance(text, list) else [text])]
    found = {match[1] for form in forms for match in FIELD.finditer(form) if match[1]}
    return {name for name in found if not name.startswith("=")} - {"points"}


def test_each_key_in_the_source_has_a_text():
    found = list(calls("Message", "Doubt", "refusal", "Mend", "word"))
    known = {key.partition("@")[0] for key in ENTRIES}
    assert found
    assert [(place, key) for place, key, _ in found if key not in known] == []


def test_each_message_is_given_the_values_that_its_text_needs():
    lacking = {}
    for place, key, node in calls("Message", "Doubt", "refusal", "word"):
        given = {keyword.arg for keyword in node.keywords}
        is_spelt_out = len(node.args) == 1 and not given & {None, "values"}
        if is_spelt_out and (missing := fields_of(key) - given):
            lacking[place] = missing
    assert lacking == {}


def test_each_brace_in_a_text_is_part_of_a_field():
    forms = {key: "".join(text) for key, text in ENTRIES.items()}
    assert [key for key, text in forms.items() if re.search("[{}]", FIELD.sub("", text))] == []


def test_each_variant_is_for_a_known_audience():
    audiences = {key.partition("@")[2] for key in ENTRIES}
    assert audiences <= {"", "python", "shell", "screen", "paper", "line", "button"}
