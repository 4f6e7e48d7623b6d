"""Every word on paper goes through one catalogue."""

import datetime
import io
import json
import re

import pypdf
import pytest
from babel.dates import format_date
from babel.messages.pofile import read_po

import eivwidgets as eiv
from eivwidgets.messages.language import LOCALE
from eivwidgets.reports import document as doc
from eivwidgets.reports.report import report_bytes
from support.made_up_language import catalogues, made_up, write_made_up_language
from support.reported import (
    BEYOND_LINES,
    CASES,
    Page,
    document_of,
    edited,
    example,
    html_text,
    mostly_slow,
    notebook_page,
    pdf_text,
    squeezed,
)

# The users' own words in the cases, units, and the names of functions in formulas.
THEIRS = {
    *("Loose", "clip", "Before", "the", "edit", "rho", "sigma", "tau", "thin", "thick", "short"),
    *(
        "ratio",
        "decay",
        "utf",
        "kelvin",
        "before",
        "after",
        "ohm",
        "cov",
        "exp",
        "sin",
        "sqrt",
        "mol",
        "phi",
        "lambda",
    ),
}
_FIELD = re.compile(r"\{=?[a-zA-Z_]\w*(?::[^{}]*)?\}")


@pytest.fixture(scope="module")
def language(tmp_path_factory):
    return write_made_up_language(tmp_path_factory.mktemp("course") / "made-up.po")


def texts_in(blocks):
    for block in blocks:
        match block:
            case doc.Paragraph(line) | doc.SectionHeading(_, line):
                yield line
            case doc.Equation(latex):
                yield (doc.Span("math", latex),)
            case doc.Quote(inner):
                yield from texts_in(inner)
            case doc.Items(items):
                yield from (line for item in items for line in texts_in(item))
            case doc.TableBlock(columns, caption):
                yield caption
                yield from (cell for c in columns for cell in (c.heading, *c.cells[:20]))
            case doc.Picture(_, caption):
                yield caption


def english_in(lines):
    text = " ".join(map(doc.plain_text, lines))
    # Quotations are the user's, and so are the files' names.
    text = re.sub(r'“[^”]*”|"[^"]*"|\\[a-zA-Z]+|\b[0-9a-f]{64}\b|\w+\.csv', " ", text)
    return set(re.findall(r"[A-Za-z]{3,}", text)) - THEIRS


@pytest.mark.parametrize("case", mostly_slow([*CASES, *BEYOND_LINES]))
def test_no_english_word_bypasses_the_catalogue(case, language):
    source = {**CASES, **BEYOND_LINES}[case]()
    length = {"length": "short", "appendix": True} if len(case) % 2 else {}
    document = document_of(source, language=language, **length)
    assert english_in([document.title, *texts_in(document.blocks)]) == set()


def test_each_format_is_whole_in_the_language(language):
    session = edited()
    html, notebook, pdf = (
        report_bytes(session, f, language=language) for f in ("html", "ipynb", "pdf")
    )
    date = format_date(datetime.date.today(), "long", "pl")
    for text in (Page(html).text, notebook_page(notebook).text, pdf_text(pdf)):
        assert all(
            squeezed(words) in squeezed(text) for words in (made_up("Goodness of fit"), date)
        )
        assert re.findall(r".{9}\d\.\d.{9}", re.sub(r"“[^”]*”|\d+\.\d+\.\d\S*", "", text)) == []
    assert ("html", {"lang": "pl"}) in Page(html).tags
    assert pypdf.PdfReader(io.BytesIO(pdf)).root_object["/Lang"] == "pl"
    assert squeezed(made_up("95 % band")) in squeezed(pdf_text(pdf))
    code = "".join("".join(c["source"]) for c in json.loads(notebook)["cells"] if "outputs" in c)
    assert english_in(re.findall("# .*", code)) == set()


def test_a_figure_and_a_table_take_the_language(language):
    axes = eiv.figure(example("wire"), language=language).axes
    assert axes[0].get_legend().get_texts()[0].get_text() == made_up("Points")
    assert axes[1].get_ylabel() == made_up("residual / u")
    table = eiv.table(example("wire"), "result", language=language)
    assert f"| {made_up('slope')} | 0,05576 ± 0,00070 |" in table
    assert "0.05576" in eiv.table(example("wire"), "result", language=language, decimal=".")


@pytest.mark.parametrize(("rows", "form"), [(1, "¹"), (3, "²"), (5, "³")])
def test_plurals_follow_the_language_s_own_rule(rows, form, language):
    session = eiv.Session(example("pendulum"))
    session.leave_out(range(rows))
    text = html_text(session, language=language, sections=["result"])
    assert made_up("left out of the fit.") + form in text


def test_a_course_s_words_stand_above_the_language_s(language, tmp_path):
    (tmp_path / "words.j2").write_text('{% set sections = {"data": "Pomiary"} %}', encoding="utf-8")
    text = html_text(
        example("wire"), language=language, templates=tmp_path, sections=["result", "data"]
    )
    assert "Pomiary" in text
    assert made_up("Result") in text


def test_an_edited_catalogue_is_used_without_a_restart_and_what_it_lacks_stays_english(tmp_path):
    for word in ("Wynik", "Rezultat"):
        (tmp_path / "pl.po").write_text(f'msgid "Result"\nmsgstr "{word}"\n', encoding="utf-8")
        text = html_text(example("wire"), language=tmp_path / "pl.po", sections=["result"])
        assert word in text
        assert "was fitted to 6 points" in text


@pytest.mark.parametrize("given", ["klingon", "absent.po", 5, ""])
def test_an_unknown_language_is_refused_with_those_that_there_are(given):
    with pytest.raises(eiv.InputError, match=r"Use en, de, es, fr, or the path of a \.po file"):
        eiv.table(example("wire"), language=given)


def test_a_file_that_is_no_catalogue_is_refused(tmp_path):
    (tmp_path / "notes.po").write_bytes(b"\xff\xfe these are notes")
    with pytest.raises(eiv.InputError, match=r"notes\.po cannot be read"):
        eiv.table(example("wire"), language=tmp_path / "notes.po")


def math_signs(text):
    return text.count("$"), set(re.findall(r"\\[a-zA-Z]+", text))


def keys_of(catalog):
    return {(message.context, message.id) for message in catalog if message.id}


def test_the_template_for_translators_is_up_to_date():
    with catalogues.TEMPLATE.open("rb") as stream:
        differing = keys_of(read_po(stream)) ^ keys_of(catalogues.template())
    assert not differing, "Run scripts/catalogues.py."


@pytest.mark.parametrize("code", ["de", "fr", "es"])
def test_a_catalogue_has_every_message_with_its_fields(code):
    with (LOCALE / f"{code}.po").open("rb") as stream:
        catalog = read_po(stream)
    faulty = []
    for context, text, _ in catalogues.sentences():
        message = catalog.get(text, context)
        forms = [] if message is None or message.fuzzy else message.string
        forms = [forms] if isinstance(forms, str) else list(forms)
        english = text if isinstance(text, str) else text[1]
        wanted = {field.partition(":")[0].rstrip("}") for field in _FIELD.findall(english)}
        found = [{f.partition(":")[0].rstrip("}") for f in _FIELD.findall(form)} for form in forms]
        has_fields = found and found[-1] == wanted and all(each <= wanted for each in found)
        has_math = has_fields and math_signs(forms[-1]) == math_signs(english)
        if not (all(forms) and has_math):
            faulty.append(english)
    assert not faulty, f"{len(faulty)} texts, such as {faulty[:3]}"
