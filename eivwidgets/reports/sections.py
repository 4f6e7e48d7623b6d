"""The sections that a report can have."""

from eivwidgets.reports.templates import Templates

SECTIONS = (
    *("result", "figure", "data", "method", "goodness"),
    *("limits", "derived", "what_ifs", "discussion", "record"),
)


def section_titles(templates: Templates | None = None) -> dict[str, str]:
    """The name of each section with its title, in the order of the report."""
    titles = (templates or Templates()).words()["sections"]
    return {name: titles[name] for name in SECTIONS}
