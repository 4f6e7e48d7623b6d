"""Write docs/reference.md from the docstrings. The lists here say which members are public."""

import inspect
import re
from pathlib import Path
from typing import Any

import eivwidgets as eiv
from eivwidgets.examples import example_path
from eivwidgets.fitting import FitResult, Fits
from eivwidgets.widgets.explorer import Explorer

PAGE = Path(__file__).parents[1] / "docs" / "reference.md"

INTRODUCTION = """\
# Python reference

<!-- Written by scripts/write_reference.py. -->

`import eivwidgets as eiv`. What this manual names is public, and keeps working in later releases;
all else is internal. `help()` and Shift-Tab add the members' arguments, and examples. Every fit is
a `FitResult`, and a line is also a `Fit`. An `InputError` is a `ValueError`.

An argument with `=` is optional. All uncertainties are standard ones. Indices count from 0;
messages count rows from 1. Each item of a `warnings` has a stable `code`, a `message`, and the
indices of its `points`.
"""

# Each public thing, with its public members. Those after the semicolon need only their names.
PUBLIC: dict[Any, str] = {
    eiv.read: "",
    eiv.read_series: "",
    eiv.Data: "with_uncertainty transform select merge_repeats",
    eiv.fit: "",
    FitResult: """
        parameters covariance_matrix chi2 r_squared normalized_residuals adjusted_points method
        scaled interval curve predict invert derive simulate;
        dof p_value warnings residuals data uncertainty band scatter scatter_interval""",
    eiv.Fit: """
        through influence;
        slope intercept u_slope u_intercept covariance ratio cov_x cov_y slope_interval york_steps
        effective_variance_steps max_min_gradient""",
    Fits: "; chi2 dof p_value parameters warnings derive compare crossing collect covariance_of",
    eiv.Estimate: """
        from_readings derivatives u_latex to expanded compare simulate;
        value u unit distribution dof budget warnings format""",
    eiv.propagate: "",
    eiv.Session: """
        measured current measured_fit fit suppose keep_uncertainties reset activate configure pin
        derive read_off from_json;
        measured_fits fits add_point leave_out put_back set_range add_series crossing compare undo
        redo save load""",
    eiv.explore: "",
    Explorer: "fit close; session",
    eiv.report: "",
    eiv.figure: "",
    eiv.table: "",
    eiv.handout: "",
    eiv.InputError: "",
    eiv.DoubtWarning: "",
    example_path: "",
}
# Users are given these, and never make them.
NOT_CALLED = (FitResult, eiv.Fit, Fits, Explorer, eiv.InputError, eiv.DoubtWarning)
INTERNAL = ("settings", "**others")
# Attributes that only an instance has.
STORED = ("value", "u", "unit", "distribution", "dof")


def sections_of(thing: Any) -> dict[str, str]:
    """The sections of a NumPy-style docstring by their titles. The opening has the title ""."""
    opening, *rest = re.split(r"^(\w+)\n-{3,}\n", inspect.getdoc(thing) or "", flags=re.MULTILINE)
    return {"": opening, **dict(zip(rest[::2], rest[1::2], strict=True))}


def as_markdown(text: str) -> str:
    """One line, with formulas and other texts to type set as code."""
    line = " ".join(text.split())
    line = re.sub(r'`+[^`]*`+|"[^"]*"', lambda found: f"`{found[0].strip('`')}`", line)
    return re.sub(r"docs/([\w-]+)\.md", r"[\1](\1.md)", line)


def summary_of(thing: Any) -> str:
    return as_markdown(sections_of(thing)[""].split("\n\n")[0])


def entries_of(section: str) -> list[str]:
    found = re.findall(r"^(\S.*)\n((?: +.*\n?)+)", section, flags=re.MULTILINE)
    found = [(names, text) for names, text in found if names not in INTERNAL]
    return [f"- `{names}`: {as_markdown(text)}" for names, text in found]


def signature_of(function: Any, with_keywords: bool) -> str:
    """Without types, and without the default None. Keywords that have an entry can be left out."""
    shown = []
    for name, parameter in inspect.signature(function).parameters.items():
        if name == "self":
            continue
        is_keyword = parameter.kind in (parameter.KEYWORD_ONLY, parameter.VAR_KEYWORD)
        # `explore` marks a keyword that was not given with an object that prints as dots.
        is_unset = repr(parameter.default) == "..."
        if not is_unset and parameter.default not in (parameter.empty, None, (), "", False):
            shown.append(f"{name}={parameter.default!r}".replace("'", '"'))
        elif parameter.kind is parameter.VAR_KEYWORD and with_keywords:
            shown.append(f"**{name}")
        elif parameter.default is parameter.empty and not is_keyword:
            shown.append(name)
        elif with_keywords or not is_keyword:
            shown.append(f"{name}=")
        elif "…" not in shown:
            shown.append("…")
    return ", ".join(sorted(shown, key=lambda each: each == "…"))


def member_of(owner: type, name: str) -> str:
    member = None if name in STORED else getattr(owner, name)
    call = f"({signature_of(member, with_keywords=True)})" if callable(member) else ""
    return f"`.{name}{call}`"


def part_for(thing: Any, members: str) -> str:
    sections = sections_of(thing)
    opening = summary_of(thing)
    entries = []
    if thing not in NOT_CALLED:
        home = "eiv" if thing.__name__ in eiv.__all__ else thing.__module__
        call = f"{home}.{thing.__name__}({signature_of(thing, with_keywords=False)})"
        opening = f"`{call}`\n\n{opening}"
        entries = entries_of(sections.get("Parameters", ""))
    attributes = [line.replace("`", "`.", 1) for line in entries_of(sections.get("Attributes", ""))]
    described, _, named = members.partition(";")
    for name in described.split():
        attributes.append(f"- {member_of(thing, name)}: {summary_of(getattr(thing, name))}")
    if named:
        attributes.append("- " + ", ".join(member_of(thing, name) for name in named.split()))
    if thing is eiv.Data:
        attributes.append("- `.x_name, x_unit, y_name, y_unit`, `len(data)`, `data[2:6]`, `==`")
    title = f"Class {thing.__name__}" if isinstance(thing, type) else thing.__name__
    between = "Its members:" if entries and attributes else ""
    paragraphs = [f"## {title}", opening, "\n".join(entries), between, "\n".join(attributes)]
    return "\n\n".join(filter(None, paragraphs)) + "\n"


def page() -> str:
    return "\n".join([INTRODUCTION, *(part_for(*each) for each in PUBLIC.items())])


if __name__ == "__main__":
    PAGE.write_text(page(), encoding="utf-8")
