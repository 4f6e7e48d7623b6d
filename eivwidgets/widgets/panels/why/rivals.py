"""The Methods tab's tables: the other ways to a slope, and the other ways to its uncertainty."""

from typing import NamedTuple

from eivwidgets.errors import InputError
from eivwidgets.fitting.band import line_of
from eivwidgets.fitting.diagnostics.comparison import ConventionRow, MethodRow
from eivwidgets.fitting.diagnostics.residual_checks import has_no_scatter
from eivwidgets.widgets.panels.why.charts import SHORT_NAMES, range_of, strip, swatch
from eivwidgets.widgets.panels.why.markup import (
    Content,
    choice,
    column,
    element,
    field,
    number,
    section,
    sentences,
    table,
)
from eivwidgets.widgets.panels.why.subject import Subject, per

_MARKS = {
    True: ("met", "✓", "Met"),
    False: ("unmet", "✗", "Not met"),
    None: ("unknown", "?", "Unknown"),
}
_CONVENTIONS = {"propagation": "Propagation", "adjusted": "Adjusted", "curvature": "Curvature"}
# A slope further off than this many u would squeeze the others into one spot.
_FARTHEST_SHOWN = 12


class Rival(NamedTuple):
    """A row of the table. `result` is the slope and its u, where the method can be used."""

    name: str
    assumes: str
    met: bool | None
    verdict: str
    result: tuple[float, float] | None


def rivals_of(subject: Subject, methods: tuple[MethodRow, ...]) -> list[Rival]:
    rivals = []
    for row in methods:
        result = None
        if other := row.fit:
            result = other.slope, 0 if other.scaled and has_no_scatter(other) else other.u_slope
        assumes = f"{row.label}: {row.assumes}" if row.method in ("ols", "wls") else row.assumes
        verdict = row.verdict.replace(f"The method {row.method!r}", "It")
        rivals.append(Rival(row.method, assumes, row.met, verdict, result))
    return [*rivals, _max_min(subject)]


def _max_min(subject: Subject) -> Rival:
    fit = subject.fit
    assumes = (
        "The steepest and shallowest lines through the end points' error boxes bound the slope."
    )
    try:
        gradient = fit.max_min_gradient()
    except InputError as error:
        return Rival("max_min", assumes, False, str(error).split(". ")[0] + ".", None)
    unused = len(fit.data) - (1 if fit.through else 2)
    verdict = "It is for comparison only: its ± is not a standard uncertainty"
    if unused > 0:
        verdict += (
            f", and it ignores {subject.count(unused)} of the {subject.count(len(fit.data))} points"
        )
    return Rival("max_min", assumes, False, verdict + ".", (gradient.slope, gradient.u_slope))


def method_table(subject: Subject, rivals: list[Rival]) -> Content:
    fit = subject.fit
    results = [rival.result for rival in rivals if rival.result]
    ends = [slope + sign * u - fit.slope for slope, u in results for sign in (-1, 1)]
    limit = _FARTHEST_SHOWN * fit.u_slope
    shown = range_of([min(limit, max(-limit, end)) for end in ends], 0.05)

    def row(rival: Rival) -> Content:
        name, current = SHORT_NAMES[rival.name], rival.name == fit.method
        use = element("span", "unused", name)
        if rival.name != "max_min":
            use = choice(
                "radio", "method", rival.name, name, checked=current, disabled=not rival.result
            )
        slope: Content = "–"
        picture = None
        if rival.result:
            value, u = rival.result
            slope, off = number(subject.say.pm(value, u), "slope", value, u), value - fit.slope
            if not subject.is_certain:
                picture = strip(shown, 0, fit.u_slope, off, (off - u, off + u), rival.name)
        return element(
            *("tr", "current" * current),
            element("th", "tight", use, scope="row"),
            element("td", "number", slope),
            element("td", "strips", picture),
            element("td", "prose", *_assumption(subject, rival)),
            element("td", "", _line_choice(subject, rival)),
            data_method=rival.name,
        )

    columns = [
        column("", "Method"),
        column("number", per("Slope ± u", subject.slope_unit)),
        column("strips", None if subject.is_certain else f"Beside {subject.method}'s ± u"),
        column("prose", "What it assumes, and whether these data meet that"),
        column("", "On plot"),
    ]
    return table("The slope by each method", "ruled cards", columns, map(row, rivals))


def _assumption(subject: Subject, rival: Rival) -> list[Content]:
    look, sign, word = _MARKS[rival.met]
    mark = element("span", f"mark {look}", sign, role="img", aria_label=word)
    parts = [
        element("div", "quiet", rival.assumes),
        element("div", "verdict", mark, subject.say.sentence(rival.verdict)),
    ]
    if rival.name == "deming":
        ratio = subject.state.settings.ratio
        unit = f", in {subject.slope_unit}" if subject.slope_unit else ""
        text = "" if ratio is None else f"{ratio:.15g}".replace(".", subject.say.style.decimal)
        hint = "as stated" if subject.states_u else ""
        parts.append(field(f"Use it with the ratio u(y)/u(x){unit}", "ratio", text, hint))
    return parts


def _line_choice(subject: Subject, rival: Rival) -> Content:
    if rival.name == subject.fit.method:
        return element("span", "quiet tight", "in use")
    drawn = rival.name in subject.state.view.overlays
    return choice(
        *("checkbox", "overlay", rival.name, swatch(rival.name)),
        checked=drawn,
        disabled=not (rival.result or drawn),
        aria_label=f"Draw {SHORT_NAMES[rival.name]} on the plot",
        data_says="nothing",
    )


def convention_section(subject: Subject, conventions: tuple[ConventionRow, ...]) -> Content:
    exact = has_no_scatter(subject.fit) and not line_of(subject.fit).shared

    def row(way: ConventionRow) -> Content:
        name = _CONVENTIONS[way.uncertainty] + ", scaled" * way.scaled
        value = way.uncertainty + " scaled" * way.scaled
        use = choice("radio", "convention", value, name, checked=way.current, data_says="chosen")
        u_slope, u_intercept = (0, 0) if exact and way.scaled else (way.u_slope, way.u_intercept)
        described = not way.scaled or subject.fit.chi2 is None
        prose = (
            element("div", "quiet", f"{way.description}.") if described else None,
            way.programs and element("div", "", f"As in {way.programs}."),
        )
        return element(
            *("tr", "current" * way.current),
            element("th", "tight", use, scope="row"),
            element("td", "number", number(subject.size(u_slope, 4), "u", u_slope)),
            element("td", "number wide", subject.size(u_intercept, 4)),
            element("td", "prose small", *prose),
            data_convention=value,
        )

    columns = [
        column("", "Convention"),
        column("number", per("u(slope)", subject.slope_unit)),
        column("number wide", per("u(intercept)", subject.y_unit)),
        column("prose", "What it is, and who prints it"),
    ]
    fit = subject.fit
    now = f"The slope is {subject.say.pm(fit.slope, fit.u_slope, subject.slope_unit)}."
    return section(
        "Why programs print different uncertainties for one line",
        sentences("conventions", *_about_conventions(subject, conventions)),
        table("Conventions for the uncertainty", "ruled cards", columns, map(row, conventions)),
        element("p", "", now, data_part="chosen", hidden=True),
    )


def _about_conventions(subject: Subject, conventions: tuple[ConventionRow, ...]) -> list[str]:
    fit = subject.fit
    sizes = [way.u_slope for way in conventions if way.scaled == fit.scaled]
    gap = max(sizes) / min(sizes) - 1 if min(sizes) > 0 else None
    said = []
    if gap is not None and gap < 0.001:
        agree = (
            "give the same u(slope)"
            if gap < 1e-9
            else "agree on u(slope) to one part in a thousand"
        )
        said.append(f"Here the three conventions {agree}.")
    elif gap is not None:
        said.append(f"Here the three conventions differ by {subject.share(gap)} in u(slope).")
    if fit.chi2 is None:
        said.append(f"{subject.method} always scales it by the scatter.")
    elif fit.dof == 0:
        said.append("With no degree of freedom there is no scatter to scale it by.")
    else:
        factor = subject.times((fit.chi2 / fit.dof) ** 0.5)
        part = "the points' own part" if line_of(fit).shared else "it"
        said.append(f"Scaling by the scatter multiplies {part} by √(χ²/dof) = {factor}.")
    return said
