"""Stand-ins for names that the layers below are about to give."""
# mypy: ignore-errors

from importlib import import_module
from types import SimpleNamespace

from eivwidgets.messages import Message


def _given(module, name, stand_in):
    try:
        return getattr(import_module(f"eivwidgets.{module}"), name)
    except (ImportError, AttributeError):
        return stand_in


def _verdict(comparison, style):
    from eivwidgets.uncertainty.verdict import verdict

    return Message.verbatim(verdict(comparison, style))


def _unit(row, result):
    from eivwidgets.formatting import format_number
    from eivwidgets.uncertainty.budget import cells

    return cells(row, result=result)[2].removeprefix(format_number(row.sensitivity, 3)).strip()


def _correlations(estimate):
    from itertools import combinations

    from eivwidgets.uncertainty.lineage import correlation

    inputs = estimate._working.inputs if estimate._working else {}
    known = estimate._lineage.correlations
    return [
        (a, b, correlation(inputs[a]._lineage.terms, inputs[b]._lineage.terms, known))
        for a, b in combinations(inputs, 2)
    ]


derivation_of = _given("uncertainty.estimate", "derivation_of", lambda e: e._working)
input_correlations = _given("uncertainty.estimate", "input_correlations", _correlations)
sensitivity_unit = _given("uncertainty.budget", "sensitivity_unit", _unit)
beyond_limits = _given("uncertainty.montecarlo", "beyond_limits", lambda *_: None)
values_put_in = _given("uncertainty.typeset", "values_put_in", lambda *_: SimpleNamespace(latex=""))
verdict_of = _given("uncertainty.verdict", "verdict_of", _verdict)
changes_numbers = _given("io", "changes_numbers", lambda _: False)
names_columns = _given("io", "names_columns", lambda _: False)
CurveFit = _given("fitting.curve", "CurveFit", type("CurveFit", (), {}))
name_of = _given("models.python_function", "name_of", None)
traced = _given("models.python_function", "traced", None)
Fits = _given("fitting", "Fits", type("Fits", (), {}))
is_advice = _given("fitting.diagnostics.health", "is_advice", lambda _: False)


def agreement_of(comparison):
    p = comparison.p_value
    return "agree" if p > 0.0455 else "doubtful" if p > 0.0027 else "disagree"


def as_messages(lines):
    return [Message.verbatim(line) if isinstance(line, str) else line for line in lines]


def plot_json(analysis, voice):
    from eivwidgets.session.payload import plot_json as own

    return own(analysis, voice) if own.__code__.co_argcount > 1 else own(analysis)
