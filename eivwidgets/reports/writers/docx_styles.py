"""An empty Word document with the page and the styles of a report."""

from typing import Any

import docx
from docx.enum.style import WD_STYLE_TYPE
from docx.enum.text import WD_ALIGN_PARAGRAPH, WD_TAB_ALIGNMENT, WD_TAB_LEADER
from docx.oxml import parse_xml
from docx.oxml.ns import nsdecls
from docx.shared import Mm, Pt, RGBColor

_PAPER_MM = {"a4": (210, 297), "a5": (148, 210), "us-letter": (216, 279), "us-legal": (216, 356)}
_MARGIN_MM = 20
_FONT = "Times New Roman"
_ACCENT = "1F66B0"
_BLACK, _GREY = RGBColor(0, 0, 0), RGBColor(80, 80, 80)

# The size, and the space before and after, in points.
_PARAGRAPHS = {
    "Normal": (10.5, 0, 5),
    "Title": (18, 0, 2),
    "Subtitle": (10.5, 0, 8),
    "Heading 1": (13, 11, 4),
    "Heading 2": (11, 8, 3),
    "Heading 3": (10.5, 6, 3),
    "Caption": (9.5, 4, 5),
    "List Bullet": (10.5, 0, 3),
    "List Number": (10.5, 0, 3),
    "List Continue": (10.5, 0, 3),
    "Footer": (9.5, 0, 0),
    "Callout": (10.5, 3, 3),
    "Equation": (10.5, 2, 4),
    "Figure": (10.5, 4, 0),
    "Table Text": (9.5, 1, 1),
    "Table Heading": (9.5, 1, 1),
    "After Table": (4, 0, 0),
    "Source Code": (8, 0, 5),
    "Writing Line": (10.5, 11, 0),
}


def element(xml: str) -> Any:
    """An element of WordprocessingML, from markup that uses the prefixes w and r."""
    name_end = min(xml.index(sign) for sign in " />" if sign in xml)
    return parse_xml(f"{xml[:name_end]} {nsdecls('w', 'r')}{xml[name_end:]}")


def text_width(word: Any) -> int:
    section = word.sections[0]
    return int(section.page_width - section.left_margin - section.right_margin)


def blank_document(paper: str, language: str) -> Any:
    word = docx.Document()
    section = word.sections[0]
    section.page_width, section.page_height = map(Mm, _PAPER_MM.get(paper, _PAPER_MM["a4"]))
    section.left_margin = section.right_margin = Mm(_MARGIN_MM)
    section.top_margin, section.bottom_margin, section.footer_distance = Mm(17), Mm(19), Mm(10)
    for name, (size, before, after) in _PARAGRAPHS.items():
        _paragraph_style(word, name, size, before, after)
    _particulars(word)
    for setting in word.styles.element.xpath(".//w:lang"):
        setting.set(f"{{{setting.nsmap['w']}}}val", language.replace("_", "-"))
    # Without this, Word opens the file in the mode for documents of 2007.
    for setting in word.settings.element.xpath(".//w:compatSetting[@w:name='compatibilityMode']"):
        setting.set(f"{{{setting.nsmap['w']}}}val", "15")
    return word


def _paragraph_style(word: Any, name: str, size: float, before: float, after: float) -> None:
    if name not in word.styles:
        word.styles.add_style(name, WD_STYLE_TYPE.PARAGRAPH).base_style = word.styles["Normal"]
    style = word.styles[name]
    for unwanted in style.element.xpath("w:rPr | w:pPr/w:pBdr | w:pPr/w:contextualSpacing"):
        unwanted.getparent().remove(unwanted)
    style.font.size = Pt(size)
    if name == "Title" or "Heading" in name:
        style.font.bold, style.font.color.rgb = True, _BLACK
    spacing = style.paragraph_format
    spacing.space_before, spacing.space_after, spacing.line_spacing = Pt(before), Pt(after), 1


def _particulars(word: Any) -> None:
    styles = word.styles
    styles["Normal"].font.name = _FONT
    styles["Source Code"].font.name = "Courier New"
    styles["Subtitle"].font.color.rgb = _GREY
    for name in ("Equation", "Figure", "Footer"):
        styles[name].paragraph_format.alignment = WD_ALIGN_PARAGRAPH.CENTER
    styles["Writing Line"].paragraph_format.tab_stops.add_tab_stop(
        text_width(word), WD_TAB_ALIGNMENT.RIGHT, WD_TAB_LEADER.DOTS
    )
    styles["Callout"].paragraph_format.left_indent = Pt(8)
    # The order of a paragraph's properties is fixed: borders and shading come before spacing.
    callout, subtitle = (styles[name].element.pPr.spacing for name in ("Callout", "Subtitle"))
    callout.addprevious(element(f"<w:pBdr>{_rule('left', 16, _ACCENT, 6)}</w:pBdr>"))
    callout.addprevious(element('<w:shd w:val="clear" w:color="auto" w:fill="F1F6FB"/>'))
    subtitle.addprevious(element(f"<w:pBdr>{_rule('bottom', 5, '000000', 6)}</w:pBdr>"))
    styles.add_style("Code", WD_STYLE_TYPE.CHARACTER).font.name = "Courier New"
    link = styles.add_style("Hyperlink", WD_STYLE_TYPE.CHARACTER)
    link.font.color.rgb = RGBColor.from_string(_ACCENT)
    styles.element.append(
        element(
            '<w:style w:type="table" w:customStyle="1" w:styleId="Ruled"><w:name w:val="Ruled"/>'
            f"<w:tblPr><w:tblBorders>{_rule('top', 8)}{_rule('bottom', 8)}</w:tblBorders>"
            '<w:tblCellMar><w:left w:w="100" w:type="dxa"/><w:right w:w="100" w:type="dxa"/>'
            '</w:tblCellMar></w:tblPr><w:tblStylePr w:type="firstRow"><w:tcPr><w:tcBorders>'
            f"{_rule('bottom', 4)}</w:tcBorders></w:tcPr></w:tblStylePr></w:style>"
        )
    )


def _rule(side: str, eighths: int, colour: str = "000000", gap: int = 0) -> str:
    return f'<w:{side} w:val="single" w:sz="{eighths}" w:space="{gap}" w:color="{colour}"/>'
