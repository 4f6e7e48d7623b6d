"""A document as a Word file, with styles, captions, and equations that can be edited."""

import re
from datetime import UTC, datetime
from io import BytesIO
from typing import Any

from docx.enum.table import WD_CELL_VERTICAL_ALIGNMENT, WD_TABLE_ALIGNMENT
from docx.enum.text import WD_ALIGN_PARAGRAPH
from docx.opc.constants import RELATIONSHIP_TYPE
from docx.oxml import parse_xml
from docx.shared import Inches, Mm, Pt

from eivwidgets.figures import figure_bytes
from eivwidgets.reports import document as doc
from eivwidgets.reports.document import Block, Cell, Document, Span, plain_text, printable
from eivwidgets.reports.templates import Templates
from eivwidgets.reports.writers.docx_logo import add_logo
from eivwidgets.reports.writers.docx_styles import blank_document, element, text_width
from eivwidgets.reports.writers.mathml import tree_of, width_of
from eivwidgets.reports.writers.omml import display_omml, inline_omml

_DPI = 220
_LONGEST_PROPERTY = 255
_ROWS_KEPT_TOGETHER = 20
_TABLE_POINTS = 9.5
_CHARACTER_STYLES = {"em": "Emphasis", "strong": "Strong", "code": "Code", "link": "Hyperlink"}


def to_docx(document: Document, templates: Templates) -> bytes:
    page = templates.words()["page"]
    word = blank_document(page["paper"], page["language"])
    writer = _Writer(word)
    writer.head(document)
    for block in document.blocks:
        writer.block(block)
    content = BytesIO()
    word.save(content)
    return content.getvalue()


class _Writer:
    def __init__(self, word: Any) -> None:
        self._word = word
        # python-docx searches all styles on each use of one's name.
        self._style_ids = {style.name: style.style_id for style in word.styles}
        self._starts_page = False

    def head(self, document: Document) -> None:
        properties = self._word.core_properties
        properties.title = printable(document.title)[:_LONGEST_PROPERTY]
        properties.author = printable(document.author)[:_LONGEST_PROPERTY]
        properties.comments = properties.last_modified_by = ""
        properties.created = properties.modified = datetime.now(UTC)
        if document.logo:
            holder = self._paragraph("Normal")
            holder.alignment = WD_ALIGN_PARAGRAPH.RIGHT
            add_logo(holder, document.logo, Mm(14))
        self._paragraph("Title", document.title)
        self._paragraph("Subtitle", " · ".join(filter(None, (document.author, document.date))))
        self._field(self._word.sections[0].footer.paragraphs[0], "PAGE", "1")

    def block(self, block: Block, style: str = "Normal") -> None:
        match block:
            case doc.SectionHeading(level, line):
                self._paragraph(f"Heading {min(max(level - 1, 1), 3)}", line)
            case doc.Paragraph(line):
                self._paragraph(style, line)
            case doc.Equation(latex):
                self._equation(latex)
            case doc.Verbatim(text):
                self._paragraph("Source Code").add_run(printable(text))
            case doc.Quote(blocks):
                for inner in blocks:
                    self.block(inner, "Callout")
            case doc.Items(items, start):
                self._list(items, start, depth=0)
            case doc.TableBlock():
                self._table(block)
            case doc.Picture(draw, caption):
                self._picture(draw(), caption)
            case doc.Room(lines):
                for _ in range(lines):
                    self._paragraph("Writing Line").add_run("\t")
            case doc.PageBreak():
                self._starts_page = True

    def _paragraph(self, style: str, line: Cell = "") -> Any:
        paragraph = self._word.add_paragraph()
        self._fill(paragraph, style, line)
        if self._starts_page:
            paragraph.paragraph_format.page_break_before = True
            self._starts_page = False
        return paragraph

    def _fill(self, paragraph: Any, style: str, line: Cell) -> None:
        paragraph._p.style = self._style_ids[style]
        self._spans(paragraph, (Span("text", line),) if isinstance(line, str) else line)

    def _spans(self, paragraph: Any, line: doc.Line, within: tuple[str, ...] = ()) -> None:
        for span in line:
            if span.kind in ("em", "strong"):
                self._spans(paragraph, span.children, (*within, span.kind))
            elif span.kind == "link":
                self._link(paragraph, span, within)
            elif span.kind == "break":
                paragraph.add_run().add_break()
            elif span.kind == "math" and (omml := inline_omml(span.text)):
                paragraph._p.append(parse_xml(omml))
            elif span.kind in ("math", "code"):
                text = span.text if span.kind == "code" else f"${span.text}$"
                self._run(paragraph, text, (*within, "code"))
            elif span.text:
                is_number = span.kind == "number"
                self._run(
                    paragraph, span.text.replace(" ", "\u00a0") if is_number else span.text, within
                )

    def _run(self, paragraph: Any, text: str, within: tuple[str, ...] = ()) -> Any:
        run = paragraph.add_run(re.sub(r"[\n\t]", " ", printable(text)))
        if within:
            run._r.style = self._style_ids[_CHARACTER_STYLES[within[-1]]]
            # A run has one style, so any around it become direct formatting.
            run.bold, run.italic = "strong" in within[:-1] or None, "em" in within[:-1] or None
        return run

    def _link(self, paragraph: Any, span: Span, within: tuple[str, ...]) -> None:
        address = paragraph.part.relate_to(span.text, RELATIONSHIP_TYPE.HYPERLINK, is_external=True)
        link = element(f'<w:hyperlink r:id="{address}"/>')
        link.append(self._run(paragraph, plain_text(span.children), (*within, "link"))._r)
        paragraph._p.append(link)

    def _field(self, paragraph: Any, code: str, shown: str, within: tuple[str, ...] = ()) -> None:
        field = element(f'<w:fldSimple w:instr=" {code} "/>')
        field.append(self._run(paragraph, shown, within)._r)
        paragraph._p.append(field)

    def _equation(self, latex: str) -> None:
        lines = display_omml(latex)
        if lines is None:
            self.block(doc.Verbatim(f"$${latex}$$"))
        for line in lines or ():
            self._paragraph("Equation")._p.append(parse_xml(line))

    def _list(self, items: tuple[doc.Blocks, ...], start: int | None, depth: int) -> None:
        style = "List Bullet" if start is None else "List Number"
        number = None if start is None else self._new_numbering(start)
        for item in items:
            for place, block in enumerate(item):
                if isinstance(block, doc.Items):
                    self._list(block.items, block.start, depth + 1)
                elif isinstance(block, doc.Paragraph):
                    paragraph = self._paragraph("List Continue" if place else style, block.line)
                    if depth:
                        paragraph.paragraph_format.left_indent = Pt(18 * (depth + 1))
                    if number is not None and not place:
                        paragraph._p.pPr.get_or_add_numPr().get_or_add_numId().val = number
                else:
                    self.block(block)

    def _new_numbering(self, start: int) -> int:
        """Each list counts on its own."""
        numbering = self._word.part.numbering_part.element
        of_style = self._word.styles["List Number"].element.pPr.numPr.numId.val
        new = numbering.add_num(numbering.num_having_numId(of_style).abstractNumId.val)
        new.add_lvlOverride(0).add_startOverride(start)
        return int(new.numId)

    def _caption(self, line: doc.Line, sequence: str) -> Any:
        """Its number is a field, so that Word keeps the count when the author adds a figure."""
        label = re.fullmatch(r"(\D{1,20})(\d+)(\W{0,3})", plain_text(line[:1]))
        if label is None or line[0].kind != "strong":
            return self._paragraph("Caption", line)
        paragraph = self._paragraph("Caption")
        self._run(paragraph, label[1], ("strong",))
        self._field(paragraph, rf"SEQ {sequence} \* ARABIC", label[2], ("strong",))
        self._run(paragraph, label[3], ("strong",))
        self._spans(paragraph, line[1:])
        return paragraph

    def _picture(self, figure: Any, caption: doc.Line) -> None:
        width = min(Inches(figure.get_size_inches()[0]), text_width(self._word))
        paragraph = self._paragraph("Figure")
        picture = paragraph.add_run().add_picture(BytesIO(figure_bytes(figure, "png", _DPI)), width)
        if caption:
            picture._inline.docPr.set("descr", printable(plain_text(caption)))
            paragraph.paragraph_format.keep_with_next = True
            self._caption(caption, "Figure")

    def _table(self, block: doc.TableBlock) -> None:
        if block.caption:
            caption = self._caption(block.caption, "Table")
            caption.alignment = WD_ALIGN_PARAGRAPH.CENTER
            caption.paragraph_format.keep_with_next = True
        rows = [tuple(column.heading for column in block.columns), *block.rows()]
        table = self._word.add_table(len(rows), len(block.columns), "Ruled")
        table.alignment, table.autofit = WD_TABLE_ALIGNMENT.CENTER, False
        widths, size = _column_widths(block, text_width(self._word) / Pt(1))
        for column, width in zip(table.columns, widths, strict=True):
            column.width = Pt(width)
        for number, (row, cells) in enumerate(zip(table.rows, rows, strict=True)):
            row._tr.get_or_add_trPr().append(element("<w:cantSplit/>"))
            if not number:
                row._tr.trPr.append(element("<w:tblHeader/>"))
            is_held = number < (len(rows) - 1 if len(rows) <= _ROWS_KEPT_TOGETHER else 2)
            for cell, line, column, width in zip(
                row.cells, cells, block.columns, widths, strict=True
            ):
                cell.width = Pt(width)
                paragraph = cell.paragraphs[0]
                self._fill(paragraph, "Table Text" if number else "Table Heading", line)
                paragraph.paragraph_format.keep_with_next = is_held or None
                if column.numeric:
                    paragraph.alignment = WD_ALIGN_PARAGRAPH.RIGHT
                if not number:
                    cell.vertical_alignment = WD_CELL_VERTICAL_ALIGNMENT.BOTTOM
                for run in paragraph.runs if size < _TABLE_POINTS else ():
                    run.font.size = Pt(size)
        self._paragraph("After Table")


def _column_widths(block: doc.TableBlock, room: float) -> tuple[list[float], float]:
    """The widths and the size of the type, in points. Words wrap first, then the type shrinks."""
    least, most = [], []
    for column in block.columns:
        whole = max(_ems(cell) for cell in (column.heading, *column.cells))
        unbroken = [_ems(cell, longest_word=not column.numeric) for cell in column.cells]
        least.append(max([_ems(column.heading, longest_word=True), *unbroken]) * _TABLE_POINTS + 12)
        most.append(whole * _TABLE_POINTS + 12)
    if sum(least) > room:
        share = room / sum(least)
        return [width * share for width in least], max(5, int(2 * _TABLE_POINTS * share - 1) / 2)
    spare = min(1.0, (room - sum(least)) / max(sum(most) - sum(least), 1e-9))
    return [
        low + spare * (high - low) for low, high in zip(least, most, strict=True)
    ], _TABLE_POINTS


def _ems(line: Cell, longest_word: bool = False) -> float:
    """Roughly how wide a line is, or the widest part of it that cannot be broken."""
    widths = []
    for span in (Span("text", line),) if isinstance(line, str) else line:
        if span.kind == "math" and (tree := tree_of(span.text)):
            widths.append(1.5 * width_of(tree) + 0.5)
        elif span.children:
            widths.append(_ems(span.children, longest_word))
        else:
            words = span.text.split(" ") if longest_word and span.kind == "text" else [span.text]
            widths.append(0.56 * max(map(len, words)) + 0.7)
    return max(widths, default=0) if longest_word else sum(widths)
