"""All that a session warns of, and following a warning's mend.

The answer to a doubt is stored by writing the chosen reading out: in the formula, the unit, the
fit's settings or the arguments with which the file is read. So it is never asked again.
"""

from collections.abc import Iterator, Mapping
from contextlib import suppress
from dataclasses import dataclass, replace
from pathlib import Path
from typing import Any

from eivwidgets.data import table_of
from eivwidgets.errors import InputError, refusal
from eivwidgets.messages import Mend, Message, unannounced
from eivwidgets.session import choices, edits, series
from eivwidgets.session.analysis import Analysis
from eivwidgets.session.digest import digest
from eivwidgets.session.plot_axes import axis_formulas, set_axes
from eivwidgets.session.sources import file_digest, read_again, with_version
from eivwidgets.session.state import Derived, State
from eivwidgets.session.texts import as_read_off, stored_text


@dataclass(frozen=True)
class Concern:
    """A warning or a doubt of a series or a quantity. Its points are these `rows` of the plot."""

    message: Message
    series: int
    rows: tuple[int, ...] = ()
    quantity: str = ""


def concerns(analysis: Analysis) -> list[Concern]:
    """Those of the data, of the current fits and of the derived quantities, each told once."""
    found: dict[object, Concern] = {}
    for concern in _concerns(analysis):
        place = concern.series if concern.rows or not concern.message.mends else None
        found.setdefault((concern.message, None if concern.quantity else place), concern)
    return list(found.values())


def _concerns(analysis: Analysis) -> Iterator[Concern]:
    each = analysis.each
    with unannounced():
        for index, own in enumerate(each):
            for message in own.current.warnings if own.failure else own.fit.warnings:
                yield Concern(message, index, _rows(own, message))
        if len(each) > 1 and not all(own.failure for own in each):
            whole = analysis.fits.warnings
            yield from (Concern(message, analysis.state.active) for message in whole)
    for outcome in analysis.derived:
        for message in outcome.warnings:
            yield Concern(message, analysis.state.active, quantity=outcome.derived.name)


def _rows(analysis: Analysis, message: Message) -> tuple[int, ...]:
    rows = analysis.current_rows
    return tuple(int(rows[point]) for point in message.points if point < len(rows))


def follow(
    state: State, message: Message, mend: Mend, quantity: str = "", content: bytes | None = None
) -> State:
    """Do what a mend offers, to the active series or to the derived `quantity` that it is about.

    `content` is that of a file which was uploaded or pasted, and so has no path to be read from.
    """
    arguments = mend.arguments
    if mend.action == "fit":
        return choices.configure(state, **arguments)
    if mend.action == "transform":
        x, y = axis_formulas(state.table)
        return set_axes(state, arguments.get("x") or x, arguments.get("y") or y)
    if mend.action == "formula" and not quantity:
        return _with_axis_rewritten(state, message, arguments["formula"])
    if mend.action == "leave_out":
        return edits.leave_out(state, list(_rows(Analysis(state), message)))
    if mend.action in ("read", "read_series"):
        return _read_otherwise(state, message, mend, content)
    derived = next((each for each in state.derived if each.name == quantity), None)
    if derived is None or mend.action not in ("formula", "derive", "predict", "invert", "crossing"):
        raise refusal("session_use.mend_not_here")
    derived = _mended(derived, arguments)
    if "accepted" in arguments:
        derived = in_accepted_unit(derived, Analysis(state))
    return choices.set_derived(state, derived)


def in_accepted_unit(derived: Derived, analysis: Analysis) -> Derived:
    """A result with no unit of its own choosing is shown in that of the accepted value."""
    from eivwidgets.uncertainty import Estimate

    outcomes = analysis.measured_derived
    estimate = next(each.estimate for each in outcomes if each.derived.name == derived.name)
    with suppress(InputError):
        unit = Estimate(derived.accepted).unit
        if estimate is None or derived.unit or unit in ("", estimate.unit):
            return derived
        if estimate.to(unit).warnings == estimate.warnings:
            return replace(derived, unit=unit)
    return derived


def _with_axis_rewritten(state: State, message: Message, formula: str) -> State:
    resolved = Analysis(state).resolved
    x, y = axis_formulas(state.table)
    if message in resolved.y.warnings:
        return set_axes(state, x, formula)
    if message in resolved.x.warnings:
        return set_axes(state, formula, y)
    raise refusal("session_use.mend_not_here")


def _mended(derived: Derived, arguments: Mapping[str, Any]) -> Derived:
    texts = {n: arguments[n] for n in ("formula", "unit", "accepted") if n in arguments}
    inputs = {n: stored_text(given, n) for n, given in arguments.get("inputs", {}).items()}
    derived = replace(derived, **texts, inputs={**derived.inputs, **inputs})
    if derived.crossing and "near" in arguments:
        return replace(derived, crossing=replace(derived.crossing, near=arguments["near"]))
    if old := derived.read_off:
        given = "y" if old.axis == "x" else "x"
        at, u = arguments.get(given, old.at), arguments.get(f"u{given}", old.u)
        reading = as_read_off(old.axis, at, u, old.series, arguments.get("near", old.near))
        return replace(derived, formula="", read_off=reading)
    return derived


def _read_otherwise(state: State, message: Message, mend: Mend, content: bytes | None) -> State:
    source = state.table.source
    if source is None:
        raise refusal("session_use.mend_not_here")
    arguments = {**source.arguments, **mend.arguments}
    if "confirm" in mend.arguments:
        confirmed = (*source.arguments.get("confirm", ()), *mend.arguments["confirm"])
        arguments["confirm"] = tuple(dict.fromkeys(confirmed))
    if mend.arguments.keys() == {"confirm"}:
        return _confirmed(state, message, arguments["confirm"])
    if content is None and file_digest(Path(source.path)) != source.sha256:
        raise refusal("session_use.file_needed", name=source.name)
    is_split = mend.action == "read_series" or len(state.of_the_same_file()) > 1
    data = read_again(source, arguments, content, as_series=is_split)
    if isinstance(data, Mapping) or digest(table_of(data)) != state.shown.opened:
        return with_version(state, data)
    # The numbers were already the ones meant, so all that was done to them stays.
    fresh = table_of(data)
    table = replace(state.table, source=fresh.source, warnings=fresh.warnings)
    return state.with_series(table=table)


def _confirmed(state: State, message: Message, codes: tuple[str, ...]) -> State:
    """To say that the reading was right takes no file."""

    def settled(own: State) -> State:
        table = own.table
        source = table.source and replace(
            table.source, arguments={**table.source.arguments, "confirm": codes}
        )
        warnings = tuple(each for each in table.warnings if each.key != message.key)
        return own.with_series(table=replace(table, source=source, warnings=warnings))

    for index, each in enumerate(state.series):
        if index == state.active or message in each.table.warnings:
            state = series.on(state, index, settled)
    return state
