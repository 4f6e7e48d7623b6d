"""Reports: one description, written as HTML, as a notebook or as a PDF.

`report(source, path, ...)` is public. For the explorer and the handouts:

    report_bytes(source, "html", title=..., sections=..., live=False)   a format's bytes
    section_titles()                 {"result": "Result", ...}, in the order of `SECTIONS`
    Subject(source).write(path, content)                  writes, but never over the data file

The way from a session to a file has three steps:

1. `Subject` (`subject.py`) holds the measured fit. `facts.py`, `working.py`, `departures.py` and
   `cells.py` work out from it, on demand, all that the templates say.
2. `compose` (`composing.py`) fills in a Markdown template of templates/, and reads the result into
   the blocks of a `Document` (`document.py`). `describe` does so for a report. Another kind of
   document needs only a template of its own:

       templates = Templates(folder)
       blocks = compose("sheet.md.j2", templates, Style(), paper=lambda: graph_paper(data))
       document = Document(title, blocks, logo=logo_of(None, templates))

   Such a template has the methods of `Composer` (table, picture, markdown, room, page_break, and
   attach for a notebook's `Code`), the methods of `Numbers` as filters, and the macros of
   macros.md.j2. Every value in it is quoted. A document holds nothing that its blocks do not show.
3. `render(document, format, templates)` gives the bytes, by `to_html.py`, `to_notebook.py` or
   `to_pdf.py`, in the frames page.html.j2 and page.typ.j2.

`parts.py` gives the figure and the tables alone, and `display.py` a result's notebook output.
"""
