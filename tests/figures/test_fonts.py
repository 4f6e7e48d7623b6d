"""Letters that our own fonts lack are taken from the computer's, or warned of."""

import io
import warnings

import pypdf
import pytest
from fontTools.fontBuilder import FontBuilder
from fontTools.pens.ttGlyphPen import TTGlyphPen
from matplotlib import font_manager
from matplotlib.figure import Figure

import eivwidgets as eiv
from eivwidgets.figures import figure_bytes, fonts
from support.reported import X, Y

# Rare ideographs, which a computer's own fonts are unlikely to have.
INSTALLED, ABSENT = "\U0002f9f0", "\U0002f9f1"


@pytest.fixture
def installed(tmp_path, monkeypatch):
    """A font that was installed after matplotlib made its list."""
    pen = TTGlyphPen(None)
    pen.moveTo((100, 0))
    pen.lineTo((500, 700))
    pen.lineTo((900, 0))
    pen.closePath()
    builder = FontBuilder(1000)
    builder.setupGlyphOrder([".notdef", "letter"])
    builder.setupCharacterMap({ord(INSTALLED): "letter"})
    builder.setupGlyf({".notdef": TTGlyphPen(None).glyph(), "letter": pen.glyph()})
    builder.setupHorizontalMetrics({".notdef": (1000, 0), "letter": (1000, 100)})
    builder.setupHorizontalHeader(ascent=800, descent=-200)
    builder.setupNameTable(
        {"familyName": "Ideographs", "styleName": "Regular", "psName": "Ideographs"}
    )
    builder.setupOS2()
    builder.setupPost()
    builder.save(tmp_path / "ideographs.ttf")
    monkeypatch.setattr(font_manager, "findSystemFonts", lambda: [str(tmp_path / "ideographs.ttf")])
    monkeypatch.setattr(font_manager.fontManager, "ttflist", [*font_manager.fontManager.ttflist])
    monkeypatch.setattr(fonts, "_serving", [])
    for cached in (fonts._installed, fonts._family_with):
        cached.cache_clear()
    yield
    for cached in (fonts._installed, fonts._family_with):
        cached.cache_clear()


@pytest.mark.parametrize("own_axes", [False, True])
def test_a_figure_uses_an_installed_font(own_axes, installed):
    ax = Figure().subplots() if own_axes else None
    with warnings.catch_warnings():
        warnings.simplefilter("error")
        pdf = figure_bytes(eiv.figure(eiv.Data(X, Y, y_name=INSTALLED), ax=ax), "pdf")
    used = pypdf.PdfReader(io.BytesIO(pdf)).pages[0]["/Resources"]["/Font"].values()
    assert any("Ideographs" in font.get_object()["/BaseFont"] for font in used)


@pytest.mark.parametrize(("write", "name"), [(eiv.figure, "a.png"), (eiv.report, "a.pdf")])
def test_boxes_are_warned_of_once(write, name, installed, tmp_path):
    with pytest.warns(fonts.MissingFontWarning, match=ABSENT) as caught:
        write(eiv.Data(X, Y, y_name=f"{INSTALLED}{ABSENT} żαΩ"), tmp_path / name)
    assert [each.message.reason.values["letters"] for each in caught] == [ABSENT]


def test_a_page_leaves_its_letters_to_the_reader_s_fonts(installed, tmp_path):
    with warnings.catch_warnings():
        warnings.simplefilter("error")
        path = eiv.report(eiv.Data(X, Y, y_name=ABSENT), tmp_path / "a.html")
    assert ABSENT in path.read_text(encoding="utf-8")
