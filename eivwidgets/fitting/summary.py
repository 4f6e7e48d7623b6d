"""A fit as plain text."""

from collections.abc import Iterable, Mapping

from eivwidgets.fitting.diagnostics.tone import is_advice
from eivwidgets.fitting.solution import Solution, p_value_of
from eivwidgets.formatting import format_number, format_pair
from eivwidgets.messages import Message, Voice
from eivwidgets.units import display


def summary_of(solution: Solution, warnings: Iterable[Message], voice: Voice) -> str:
    """The rounded result, what its ± means, and its warnings."""
    rows = _parameter_rows(solution, voice)
    rows += _quality_rows(solution, solution.chi2, solution.own_dof, voice)
    lines = [voice.say(_title_of(solution)), *_aligned(rows), _meaning(solution, voice)]
    return "\n".join([*lines, *_notes(warnings, voice)])


def summary_of_series(
    solutions: Mapping[str, Solution],
    chi2: float | None,
    dof: int,
    warnings: Iterable[Message],
    voice: Voice,
) -> str:
    lines = []
    for name, solution in solutions.items():
        rows = _parameter_rows(solution, voice)
        rows += _quality_rows(solution, solution.chi2, solution.own_dof, voice)
        lines.append(f"{name}: {voice.say(_title_of(solution))}")
        lines += [f"  {row}" for row in _aligned(rows)]
    if chi2 is not None and dof > 0:
        lines.append(voice.word("fit_summary.whole", text=_chi2_text(chi2, dof, voice)))
    lines += dict.fromkeys(_meaning(solution, voice) for solution in solutions.values())
    return "\n".join([*lines, *_notes(warnings, voice)])


def _parameter_rows(solution: Solution, voice: Voice) -> list[tuple[str, str]]:
    rows = []
    for i, name in enumerate(solution.names):
        text = format_pair(float(solution.values[i]), float(solution.u[i]), solution.units[i])
        if name in (solution.settings.fixed or ()):
            text = voice.word("fit_summary.fixed", value=text)
        elif name in solution.settings.shared:
            text = voice.word("fit_summary.shared", value=text)
        rows.append((name, text))
    return rows


def _quality_rows(
    solution: Solution, chi2: float | None, dof: int, voice: Voice
) -> list[tuple[str, str]]:
    """The fitted scatter and χ², where there are any."""
    rows = []
    if solution.excess is not None:
        size = f"{format_number(solution.excess.size, 2)} {display(solution.data.y_unit)}"
        rows.append((voice.word("fit_summary.scatter"), size.strip()))
    if chi2 is not None and dof > 0:
        rows.append(("χ²", _chi2_text(chi2, dof, voice)))
    return rows


def _chi2_text(chi2: float, dof: int, voice: Voice) -> str:
    p = p_value_of(chi2, dof) or 0.0
    chance = "p < 0.001" if p < 0.001 else f"p = {format_number(p, 2)}"
    return voice.word("fit_summary.chi2", chi2=format_number(chi2, 3), n=dof, chance=chance)


def _aligned(rows: list[tuple[str, str]]) -> list[str]:
    width = max((len(name) for name, _ in rows), default=0)
    return [f"{name:{width}}  {text}" for name, text in rows]


def _meaning(solution: Solution, voice: Voice) -> str:
    """What the ± stands for."""
    kind = "scaled" if solution.scaled else "widened" if solution.settings.scatter else "stated"
    source = Message(f"fit_summary.source.{kind}")
    convention = solution.settings.convention(solution.weights.method)
    if convention != "propagation":
        source = Message("fit_summary.by_convention", source=source, convention=convention)
    if solution.spread.shared:
        source = Message("fit_summary.and_shared", source=source)
    return voice.word("fit_summary.meaning", source=source)


def _notes(warnings: Iterable[Message], voice: Voice) -> list[str]:
    return [
        voice.word("fit_summary.advice" if is_advice(each) else "fit_summary.warning", text=each)
        for each in warnings
    ]


def _title_of(solution: Solution) -> Message:
    data, settings = solution.data, solution.settings
    label = solution.weights.method.label
    title = Message("fit_summary.title", method=label, x=data.x_name, y=data.y_name, n=len(data))
    if solution.through is not None:
        x, y = solution.through
        title = Message("fit_summary.through", title=title, x=x, y=y)
    if settings.model is not None:
        model = getattr(settings.model, "__name__", settings.model)
        title = Message("fit_summary.model", title=title, model=model)
    return title
