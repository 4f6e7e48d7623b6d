"""A document as a notebook with its outputs filled in. No kernel is started, and no cell is run."""

import base64
from collections.abc import Iterator
from itertools import groupby
from typing import Any

import nbformat

from eivwidgets.figures import figure_bytes
from eivwidgets.figures.canvas import SCREEN_DPI
from eivwidgets.reports import document as doc
from eivwidgets.reports.document import Block, Document
from eivwidgets.reports.templates import Templates
from eivwidgets.reports.writers.markdown import (
    blocks_markdown,
    line_markdown,
    paragraph_markdown,
    text_markdown,
)

_KERNEL = {"name": "python3", "display_name": "Python 3", "language": "python"}

Cell = dict[str, Any]


def to_notebook(document: Document, templates: Templates) -> bytes:
    cells = [_heading(document), *_cells(document.blocks)]
    count = 0
    for index, cell in enumerate(cells):
        cell["id"] = f"cell-{index + 1}"
        if cell["cell_type"] == "code":
            # Only the cells at the end that have no output, such as the explorer's, are not run.
            count += 1
            has_run = any(later.get("outputs") for later in cells[index:])
            cell["execution_count"] = count if has_run else None
            for output in cell["outputs"]:
                if output["output_type"] == "execute_result":
                    output["execution_count"] = count
    metadata = {
        "kernelspec": _KERNEL,
        "language_info": {"name": "python"},
        "lang": templates.words()["page"]["language"],
        "title": doc.printable(document.title),
        **({"authors": [{"name": doc.printable(document.author)}]} if document.author else {}),
    }
    notebook = {"cells": cells, "metadata": metadata, "nbformat": 4, "nbformat_minor": 5}
    text: str = nbformat.v4.writes(nbformat.from_dict(notebook))  # type: ignore[no-untyped-call]
    return (text + "\n").encode("utf-8", "backslashreplace")


def _heading(document: Document) -> Cell:
    byline = " · ".join(filter(None, (document.author, document.date)))
    cell = _text(f"# {text_markdown(document.title)}\n\n{paragraph_markdown(byline)}".strip())
    if logo := document.logo:
        content = base64.b64encode(logo.content).decode("ascii")
        if logo.format == "svg":
            # JupyterLab shows no attachment that is an SVG.
            image = f'<img src="data:image/svg+xml;base64,{content}" alt="" height="64">'
        else:
            image = "![](attachment:logo)"
            cell["attachments"] = {"logo": {f"image/{logo.format}": content}}
        cell["source"] = f"{image}\n\n{cell['source']}"
    return cell


def _cells(blocks: doc.Blocks) -> Iterator[Cell]:
    for is_apart, run in groupby(
        blocks, lambda b: isinstance(b, doc.Code | doc.Picture | doc.Room)
    ):
        if is_apart:
            yield from (cell for block in run for cell in _apart(block))
            continue
        sections: list[list[Block]] = [[]]
        for block in run:
            if isinstance(block, doc.SectionHeading):
                sections.append([])
            sections[-1].append(block)
        texts = (blocks_markdown(tuple(section)) for section in sections)
        yield from map(_text, filter(None, texts))


def _apart(block: Block) -> Iterator[Cell]:
    match block:
        case doc.Code(source, output, folded):
            stream = {"output_type": "stream", "name": "stdout"}
            if text := source():
                yield _code(text, [{**stream, "text": output()}] if output else [], folded)
        case doc.Picture(draw, caption, code, _):
            figure = draw()
            png = base64.b64encode(figure_bytes(figure, "png", SCREEN_DPI)).decode("ascii")
            if code:
                data = {"image/png": png, "text/plain": repr(figure)}
                yield _code(code, [{"output_type": "execute_result", "data": data, "metadata": {}}])
            else:
                attachments = {"figure.png": {"image/png": png}}
                yield {**_text("![](attachment:figure.png)"), "attachments": attachments}
            if caption:
                yield _text(line_markdown(caption))
        case doc.Room(_, prompt):
            yield _text(f"*{text_markdown(prompt)}*" if prompt else "")


def _text(source: str) -> Cell:
    return {"cell_type": "markdown", "metadata": {}, "source": source}


def _code(source: str, outputs: list[Cell], folded: bool = False) -> Cell:
    metadata = {"jupyter": {"source_hidden": True}} if folded else {}
    return {"cell_type": "code", "metadata": metadata, "source": source, "outputs": outputs}
