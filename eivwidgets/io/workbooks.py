from eivwidgets.io.sources.workbook import is_workbook  # noqa: F401
