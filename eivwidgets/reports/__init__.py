"""Reports: one description, written as a PDF, a Word file, HTML or a notebook.

The way from a session to a file has three steps:

1. `Subject` (subject.py) holds the measured fits. overview.py, facts.py, origins.py, quantities.py,
   departures.py, worked_fit.py, notation.py, illustrations.py and notebook_cells.py work out from
   it, on demand, all that the templates say.
2. `compose` (composer.py) fills in a Markdown template of templates/, and reads the result into
   the blocks of a `Document` (document.py). `describe` (outline.py) does so for a report. Another
   kind of document needs only a template of its own:

       templates = Templates(folder, language)
       blocks = compose("own.md.j2", templates, Style(), draw=lambda: data_figure(data))
       document = Document(title, blocks)

   Such a template has the methods of `Composer`, those of `Numbers` and of `Phrasebook`, and the
   macros of macros.md.j2. Every value in it is quoted. A document holds only what its blocks show.
3. `render` (report.py) gives the bytes, by one of writers/.

parts.py and clipboard.py give the figure and the tables alone, and display.py a result's output in
a notebook.
"""
