"""`Model`: a formula or a function, read beside the columns of some data."""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, field, replace
from functools import cached_property, lru_cache
from itertools import combinations_with_replacement
from typing import Any

import numpy as np

from eivwidgets.arrays import FloatArray
from eivwidgets.data import Data
from eivwidgets.data.data import table_of
from eivwidgets.errors import refusal
from eivwidgets.formulas.meanings import Choice
from eivwidgets.formulas.temperatures import SCALES
from eivwidgets.formulas.tree import Formula, Node
from eivwidgets.messages import Message
from eivwidgets.models import python_function, structure
from eivwidgets.models.differences import Differences
from eivwidgets.models.equation import check_left_side, right_side, split_sides
from eivwidgets.models.given_values import given_value
from eivwidgets.models.graph import Derivative, Graph, Program
from eivwidgets.models.interpretation import interpreted
from eivwidgets.models.named import LINE, is_line, model_named
from eivwidgets.models.parameter_units import (
    as_physicists_have_it,
    inferred_units,
    temperatures_among,
    with_radians,
)
from eivwidgets.units.algebra import Unit, as_named, factor_between, single
from eivwidgets.units.spelling import parse_unit

MOST_PARAMETERS = 30


@dataclass(frozen=True, eq=False, repr=False)
class Model:
    """The curve y = f(x; p), with x and y in the units of their columns.

    Attributes
    ----------
    given
        The text or the function that was given.
    label
        Its name, or else its formula.
    formula
        The right-hand side as it was typed. None for a function.
    tree
        The same in plain numbers, with the conversions of units written in. None for a function
        that cannot be traced.
    variable
        What x is called in both.
    names, units
        Those of the parameters, in the order in which they first appear.
    readings
        What was assumed in reading it.
    choices
        The other ways in which it could be meant.
    unlikely
        Those of the choices that are worth a doubt only if the points allow them.
    """

    given: Any
    label: Message
    formula: Formula | None
    tree: Node | None
    variable: str
    names: tuple[str, ...]
    units: tuple[str, ...]
    readings: tuple[Message, ...] = ()
    choices: tuple[Choice, ...] = ()
    unlikely: tuple[Choice, ...] = ()
    function: Callable[..., Any] | None = None
    _programs: dict[Any, Program] = field(default_factory=dict)

    def __repr__(self) -> str:
        return f"<Model: {self.formula.text if self.formula else self.label}>"

    def __reduce__(self) -> tuple[Any, ...]:
        # The compiled programs cannot be pickled, and are made again when they are needed.
        fields = (self.given, self.label, self.formula, self.tree, self.variable, self.names)
        return Model, (
            *fields,
            self.units,
            self.readings,
            self.choices,
            self.unlikely,
            self.function,
        )

    @property
    def is_function(self) -> bool:
        """Whether it is Python code, which a session cannot store."""
        return self.formula is None

    def value(self, x: Any, values: Sequence[Any]) -> FloatArray:
        """f at each x for these values of the parameters, with NaN where it has none."""
        return self.derivatives(((),), x, values)[0]

    def derivatives(
        self, wanted: tuple[Derivative, ...], x: Any, values: Sequence[Any]
    ) -> list[FloatArray]:
        """Derivatives, named as in graph.py, each as an array of the full shape."""
        x = np.asarray(x, dtype=np.float64)
        numbers = [np.asarray(value, dtype=np.float64)[()] for value in values]
        with np.errstate(all="ignore"):
            found = self.mended(wanted)(x, numbers)
        return [np.array(each) for each in np.broadcast_arrays(*found, x, *numbers)[: len(found)]]

    def program(self, wanted: tuple[Derivative, ...]) -> Program:
        """The quickest way to these derivatives. The caller silences NumPy's warnings."""
        if (found := self._programs.get(wanted)) is None:
            found = self._programs[wanted] = self._calculus.program(wanted)
        return found

    def mended(self, wanted: tuple[Derivative, ...]) -> Program:
        """The same with limits filled in: sin(x)/x at 0, and the xⁿ·ln x of a derivative."""
        program = self.program(((), *wanted))

        def run(x: Any, values: Sequence[Any]) -> Sequence[Any]:
            found = program(x, values)
            if all(np.isfinite(each).all() for each in found):
                return found[1:]
            if np.isnan(found[0]).any():
                step = 1e-5 * (np.ptp(x) or np.abs(x).max() or 1.0)
                ahead, behind = program(x + step, values), program(x - step, values)
                further = program(x + 2 * step, values)[0]
                size = np.abs(ahead[0]) + np.fmax.reduce(np.abs(found[0]), axis=None, initial=0.0)
                gaps = np.abs(ahead[0] - behind[0]) + np.abs(ahead[0] - further)
                is_gap = np.isnan(found[0]) & (gaps <= 1e-2 * size)
                sides = zip(ahead, behind, found, strict=True)
                found = [np.where(is_gap, (a + b) / 2, own) for a, b, own in sides]
            has_value = np.isfinite(found[0])
            return [np.where(has_value & ~np.isfinite(each), 0.0, each) for each in found[1:]]

        return run

    def linear_among(self, varied: tuple[int, ...], x: FloatArray) -> tuple[int, ...]:
        """As many of these parameters as f is linear in, all together."""
        linear: list[int] = []
        for i in varied:
            if self._is_linear_in([*linear, i], x):
                linear.append(i)
        return tuple(linear)

    @cached_property
    def is_straight(self) -> bool:
        """Whether it is a straight line, whatever its parameters."""
        return self.tree is not None and 0 not in self._calculus.variables_in((0,))

    @cached_property
    def angles(self) -> list[Graph]:
        """The arguments of its periodic functions."""
        nodes = structure.angles_in(self.tree, self.variable) if self.tree else []
        return [Graph(node, (self.variable, *self.names)) for node in nodes]

    @cached_property
    def has_corners(self) -> bool:
        """Whether its slope may jump."""
        return self.tree is None or structure.has_corners(self.tree)

    @cached_property
    def has_like_terms(self) -> bool:
        """Whether two terms could trade their parameters."""
        return bool(self.exchanges(self.linear_among(tuple(range(len(self.names))), np.ones(1))))

    def exchanges(self, linear: tuple[int, ...]) -> list[tuple[tuple[int, int], ...]]:
        """For each two terms of one shape, the pairs of their other parameters."""
        if self.tree is None:
            return []
        found = structure.exchanges_in(self.tree, self.variable, [self.names[i] for i in linear])
        return [tuple((self.names.index(a), self.names.index(b)) for a, b in e) for e in found]

    @cached_property
    def _calculus(self) -> Graph | Differences:
        if self.tree is not None:
            return _graph_of(self.tree, (self.variable, *self.names))
        assert self.function is not None
        return Differences(self.function, len(self.names) + 1)

    def _is_linear_in(self, chosen: list[int], x: FloatArray) -> bool:
        if self.tree is not None:
            variables = {i + 1 for i in chosen}
            return not any(self._calculus.variables_in((i,)) & variables for i in variables)
        # Of a function that cannot be traced, only trials can tell.
        random, verdicts = np.random.default_rng(0), []
        x = np.append(np.resize(x, 9), random.uniform(0.1, 2, 9))
        for size in (1.0, 1.0, float(np.abs(x).max()), 1 / (float(np.ptp(x)) or 1.0)):
            values = size * random.uniform(0.3, 1.5, len(self.names))
            for i, j in combinations_with_replacement(chosen, 2):
                step = np.zeros(len(values))
                step[[i, j]] = 0.9 * values[[i, j]]
                low, middle, high = (self.value(x, list(values + k * step)) for k in (-1, 0, 1))
                verdicts.append(np.abs(low + high - 2 * middle) > 1e-12 * (abs(low) + abs(high)))
        return not np.any(verdicts)


def model_for(model: Any, data: Data, fixed: Mapping[str, Any] | None = None) -> Model:
    """Read a model beside the names and units of some data.

    Parameters
    ----------
    model
        A formula, a name in `NAMED_MODELS`, a function f(x, a, b, …), or None for the line.
    data
        Its columns give the variable's name, and the parameters' units.
    fixed
        The keyword of `fit`. A parameter that is given with a unit keeps that unit.

    Examples
    --------
    >>> data = Data([0, 1, 2], [5, 3, 2], x_name="t", x_unit="ms", y_name="V", y_unit="V")
    >>> model = model_for("V = V0*exp(-t/tau)", data)
    >>> model.names, model.units
    (('V0', 'tau'), ('V', 'ms'))
    """
    labels = data.x_name, data.x_unit, data.y_name, data.y_unit
    units = tuple((name, given_value(v, "fixed", name).unit) for name, v in (fixed or {}).items())
    if callable(model):
        return _of_function(model, data, units)
    if not (is_line(model) or isinstance(model, str)):
        raise refusal("model_input.not_a_model", given=repr(model))
    if model and "=" in model:
        columns = [column.name for column in table_of(data).columns]
        check_left_side(split_sides(model)[0], data.x_name, data.y_name, columns)
    return _of_text(model, labels, units)


@lru_cache(maxsize=128)
def _of_text(
    given: str | None, labels: tuple[str, str, str, str], fixed: tuple[tuple[str, str], ...]
) -> Model:
    x_name, x_unit, y_name, y_unit = labels
    named = None if given is None else model_named(given)
    text = named.formula_in(x_name) if named else split_sides(given or "")[1]
    if is_line(given):
        text = LINE
    # The parameters of a named model keep their meaning, whatever the column is called.
    if (named and text == named.formula) or is_line(given):
        formula, variable = right_side(text, "x", ())
    else:
        formula, variable = right_side(text, x_name, [name for name, _ in fixed])
    names = _checked_count(tuple(name for name in formula.names if name != variable))
    if variable not in formula.names and not named:
        raise refusal("model.no_variable", formula=text, names=list(dict.fromkeys([x_name, "x"])))
    read = interpreted(
        formula,
        variable,
        _unit_of(x_unit, x_name),
        _unit_of(y_unit, y_name),
        {name: parse_unit(unit) for name, unit in fixed if name in names},
    )
    label = named.label if named else Message("model.formula", formula=text)
    units = tuple(str(read.units[name]) for name in names)
    # A name has one meaning, but for the scale of a temperature.
    choices = tuple(c for c in read.choices if not named or "temperature" in c.key)
    return Model(
        given,
        label,
        formula,
        read.tree,
        variable,
        names,
        units,
        read.readings,
        choices,
        read.unlikely,
    )


def _of_function(
    function: Callable[..., Any], data: Data, fixed: tuple[tuple[str, str], ...]
) -> Model:
    """Python's arithmetic converts nothing, so the units of its parameters are mere labels."""
    variable, *others = arguments = python_function.arguments_of(function, data.x_name)
    names = _checked_count(tuple(others))
    label = Message("model.function", name=python_function.name_of(function), arguments=arguments)
    tree = python_function.traced(function, arguments)
    if tree is None:
        for_arrays = python_function.for_arrays(function, data.x, len(names))
        units = tuple(dict(fixed).get(name, "") for name in names)
        return Model(function, label, None, None, variable, names, units, function=for_arrays)
    units = _units_in(tree, arguments, (data.x_name, data.x_unit, data.y_name, data.y_unit), fixed)
    return Model(function, label, None, tree, variable, names, units)


@lru_cache(maxsize=32)
def _units_in(
    tree: Node, names: tuple[str, ...], labels: tuple[str, ...], fixed: tuple[tuple[str, str], ...]
) -> tuple[str, ...]:
    x_unit, y_unit = _unit_of(labels[1], labels[0]), _unit_of(labels[3], labels[2])
    formula, known = Formula("", tree), {names[0]: x_unit}
    as_free = inferred_units(formula, known, y_unit, dict(fixed))
    for name, unit in fixed:
        # A fixed value is converted to the unit that its place asks for, if it can be.
        if unit and name in as_free and not factor_between(parse_unit(unit), as_free[name]):
            known[name] = parse_unit(unit)
    found = inferred_units(formula, known, y_unit, dict(fixed))
    found = {name: as_physicists_have_it(unit) for name, unit in found.items()}
    found |= with_radians(tree, names[0], found) | known
    on_scale = {names[0]} if x_unit.on_scale else set()
    for name in temperatures_among(tree, on_scale, y_unit.on_scale) & set(found):
        found[name] = replace(found[name], on_scale=found[name].symbol in SCALES)
    return tuple(str(found.get(name, "")) for name in names[1:])


_graph_of = lru_cache(maxsize=128)(Graph)


def _unit_of(text: str, name: str) -> Unit:
    try:
        return as_named(parse_unit(text), name)
    except ValueError:
        return single(f"“{text}”")


def _checked_count(names: tuple[str, ...]) -> tuple[str, ...]:
    if not names:
        raise refusal("model.no_parameters")
    if len(names) > MOST_PARAMETERS:
        raise refusal("model.too_many_parameters", count=len(names), limit=MOST_PARAMETERS)
    return names
