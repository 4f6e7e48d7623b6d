"""Exact derivatives of a formula's tree, compiled to a list of NumPy calls.

Equal parts are stored once, so the value and all its derivatives share their work. Variables are
numbered: 0 is x, and 1, 2, … are the parameters. A derivative is named by the variables that it is
taken by: () is f, (0,) is ∂f/∂x, and (0, 2) is ∂²f/∂x∂p₂.
"""

import operator
from collections.abc import Callable, Mapping, Sequence
from functools import cache
from threading import Lock
from typing import Any, NamedTuple

import numpy as np

from eivwidgets.formulas.functions import FUNCTIONS
from eivwidgets.formulas.parser import parse_formula
from eivwidgets.formulas.tree import Name, Node, Number, Power, Product, Sum, children

Derivative = tuple[int, ...]
# From x and the parameters to the derivatives. One that is the same at every x may be a number.
Program = Callable[[Any, Sequence[Any]], Sequence[Any]]

_OPERATIONS: dict[str, Callable[..., Any]] = {
    "+": operator.add,
    "-": operator.sub,
    "*": operator.mul,
    "/": operator.truediv,
    "^": np.power,
    "negative": operator.neg,
    "sign": np.sign,
    "atan2": np.arctan2,
    "hypot": np.hypot,
    "min": np.minimum,
    "max": np.maximum,
    **{name: function.value for name, function in FUNCTIONS.items()},
}


class _Step(NamedTuple):
    """An operation on earlier steps. A variable and a number have none."""

    operation: str
    inputs: tuple[int, ...]
    variables: frozenset[int]


class Graph:
    """A formula and those of its derivatives that have been asked for."""

    def __init__(self, tree: Node, variables: Sequence[str]) -> None:
        self.count = len(variables)
        self.steps = [_Step("variable", (), frozenset([i])) for i in range(self.count)]
        self.numbers: dict[int, float] = {}
        self._known: dict[object, int] = {}
        # One graph serves every fit of its formula, on any thread, and grows when it is asked.
        self._growing = Lock()
        self._gradients: dict[int, list[int]] = {}
        self.zero, self.one = self.number(0.0), self.number(1.0)
        self.root = self._built(tree, {name: i for i, name in enumerate(variables)})

    def variables_in(self, derivative: Derivative) -> frozenset[int]:
        """The variables on which a derivative depends."""
        return self.steps[self._step_of(derivative)].variables

    def program(self, wanted: Sequence[Derivative]) -> Program:
        """The function that works out these derivatives, and nothing else."""
        results = [self._step_of(derivative) for derivative in wanted]
        needed = self._under(results)
        numbers = [np.float64(self.numbers[i]) for i in needed if i in self.numbers]
        worked = [i for i in needed if self.steps[i].inputs]
        order = [*range(self.count), *(i for i in needed if i in self.numbers), *worked]
        place = {step: i for i, step in enumerate(order)}
        calls = []
        for step in (self.steps[i] for i in worked):
            second = place[step.inputs[1]] if len(step.inputs) > 1 else None
            calls.append((_OPERATIONS[step.operation], place[step.inputs[0]], second))
        places = [place[result] for result in results]

        def run(x: Any, parameters: Sequence[Any]) -> list[Any]:
            values = [x, *parameters, *numbers]
            for call, first, second in calls:
                values.append(
                    call(values[first]) if second is None else call(values[first], values[second])
                )
            return [values[i] for i in places]

        return run

    def number(self, value: float) -> int:
        if value not in self._known:
            self._known[value] = len(self.steps)
            self.numbers[len(self.steps)] = value
            self.steps.append(_Step("number", (), frozenset()))
        return self._known[value]

    def apply(self, operation: str, *inputs: int) -> int:
        """The step for an operation, or a simpler one that has the same value."""
        if all(i in self.numbers for i in inputs):
            with np.errstate(all="ignore"):
                given = [np.float64(self.numbers[i]) for i in inputs]
                return self.number(float(_OPERATIONS[operation](*given)))
        simpler = self._simpler(operation, inputs[0], inputs[-1])
        if (
            simpler is None
            and 0 in self.steps[inputs[0]].variables | self.steps[inputs[-1]].variables
        ):
            simpler = self._with_one_factor(operation, inputs[0], inputs[-1])
        return self._stored(operation, inputs) if simpler is None else simpler

    def _stored(self, operation: str, inputs: tuple[int, ...]) -> int:
        key = (operation, tuple(sorted(inputs)) if operation in ("+", "*") else inputs)
        if key not in self._known:
            self._known[key] = len(self.steps)
            variables = self.steps[inputs[0]].variables | self.steps[inputs[-1]].variables
            self.steps.append(_Step(operation, inputs, variables))
        return self._known[key]

    def _simpler(self, operation: str, a: int, b: int) -> int | None:
        number = self.numbers.get(b)
        match operation:
            case "+" | "-" if b == self.zero:
                return a
            case "+" if a == self.zero:
                return b
            case "-" if a == self.zero:
                return self.apply("negative", b)
            case "*" | "/" if a == self.zero or (operation == "*" and b == self.zero):
                return self.zero
            case "*" | "/" | "^" if b == self.one:
                return a
            case "*" if a == self.one:
                return b
            case "^" if b == self.zero:
                return self.one
            case "^" if number in (2, 3, 4):
                # NumPy's power is some twenty times as slow as a product.
                return self.apply("*", a, self.apply("^", a, self.number(number - 1)))
            case "negative" if self.steps[a].operation == "negative":
                return self.steps[a].inputs[0]
        return None

    def _with_one_factor(self, operation: str, a: int, b: int) -> int | None:
        """What is the same for all points is gathered in one factor, which costs little."""
        (own, rest), (other, others) = self._split(a), self._split(b)
        if operation == "negative":
            factor = self._minus(own)
        elif operation in ("+", "-") and rest == others:
            factor = self.apply(operation, own, other)
        elif operation in ("*", "/"):
            factor = self.apply(operation, own, other)
            if operation == "*" and rest == self.one:
                rest = others
            elif others != self.one:
                rest = self._stored(operation, (rest, others))
        else:
            return None
        if factor in (self.zero, self.one):
            return rest if factor == self.one else self.zero
        return self._stored("*", (factor, rest))

    def _split(self, step: int) -> tuple[int, int]:
        """A factor that does not depend on x, and the rest."""
        operation, inputs, variables = self.steps[step]
        if 0 not in variables:
            return step, self.one
        if operation == "*" and 0 not in self.steps[inputs[0]].variables:
            return inputs[0], inputs[1]
        return self.one, step

    def _built(self, node: Node, names: Mapping[str, int]) -> int:
        match node:
            case Number():
                return self.number(node.value)
            case Name():
                return names[node.name]
            case Sum():
                terms = [(sign, self._built(part, names)) for sign, part in node.parts]
                return self._joined(terms, self.zero, "+", "-")
            case Product():
                return self._joined(self._factors(node, 1, names), self.one, "*", "/")
        operation = "^" if isinstance(node, Power) else node.function
        return self.apply(operation, *(self._built(child, names) for child in children(node)))

    def _factors(self, node: Node, power: int, names: Mapping[str, int]) -> list[tuple[int, int]]:
        if isinstance(node, Product):
            return [f for own, part in node.parts for f in self._factors(part, own * power, names)]
        if isinstance(node, Sum) and len(node.parts) == 1:
            sign, part = node.parts[0]
            return [(1, self.number(float(sign))), *self._factors(part, power, names)]
        return [(power, self._built(node, names))]

    def _joined(self, parts: list[tuple[int, int]], total: int, join: str, undo: str) -> int:
        for sign, part in sorted(parts, key=lambda p: (0 in self.steps[p[1]].variables, -p[0])):
            total = self.apply(join if sign > 0 else undo, total, part)
        return total

    def _under(self, results: Sequence[int]) -> list[int]:
        needed, waiting = set(), list(results)
        while waiting:
            if (step := waiting.pop()) not in needed:
                needed.add(step)
                waiting += self.steps[step].inputs
        return sorted(needed)

    def _step_of(self, derivative: Derivative) -> int:
        step = self.root
        for variable in derivative:
            with self._growing:
                if step not in self._gradients:
                    self._gradients[step] = self._gradient(step)
            step = self._gradients[step][variable]
        return step

    def _gradient(self, result: int) -> list[int]:
        """The chain rule, from the result back to the variables."""
        by = {result: self.one}
        for index in reversed(self._under([result])):
            for place, source in enumerate(self.steps[index].inputs):
                if self.steps[source].variables:
                    share = self._passed_on(by.get(index, self.zero), index, place)
                    by[source] = self.apply("+", by.get(source, self.zero), share)
        return [by.get(variable, self.zero) for variable in range(self.count)]

    def _passed_on(self, outer: int, result: int, place: int) -> int:
        """`outer` times the derivative of a step by one of its inputs."""
        operation, inputs, _ = self.steps[result]
        own, other, apply = inputs[place], inputs[-1 - place], self.apply
        match operation:
            case "+" | "-" | "negative":
                return outer if operation == "+" or place < len(inputs) - 1 else self._minus(outer)
            case "/" if place == 0:
                return apply("/", outer, other)
            case "/":
                return self._minus(apply("*", apply("/", outer, own), result))
            case "*":
                inner = other
            case "^" if place == 0:
                inner = apply("*", other, apply("^", own, apply("-", other, self.one)))
            case "^":
                inner = apply("*", result, apply("ln", other))
            case "atan2":
                square = apply("+", apply("*", own, own), apply("*", other, other))
                inner = apply("/", self._minus(other) if place else other, square)
            case "hypot":
                inner = apply("/", own, result)
            case "min" | "max":
                side = apply("sign", apply("-", own, other))
                twice = apply("+" if operation == "max" else "-", self.one, side)
                inner = apply("*", twice, self.number(0.5))
            case "sign":
                inner = self.zero
            case "abs":
                inner = apply("sign", own)
            case "tanh":
                inner = apply("-", self.one, apply("*", result, result))
            case _:
                inner = self._built(_written(operation), {"x": own})
        return apply("*", outer, inner)

    def _minus(self, step: int) -> int:
        return self.apply("negative", step)


@cache
def _written(function: str) -> Node:
    return parse_formula(FUNCTIONS[function].written).root
