"""The special methods by which an `Estimate` takes part in arithmetic."""

import operator
import sys
from collections.abc import Callable
from dataclasses import fields
from functools import partial
from numbers import Real
from typing import TYPE_CHECKING, Any, Self

import numpy as np

from eivwidgets.errors import refusal
from eivwidgets.messages import Message, announce
from eivwidgets.uncertainty.arithmetic import OPERATIONS, operated
from eivwidgets.uncertainty.bare_estimate import BareEstimate
from eivwidgets.uncertainty.given import from_arguments, from_sequence
from eivwidgets.uncertainty.stated import finite_number
from eivwidgets.units.foreign import taken_apart

_ASTROPY_ARITHMETIC = "astropy.units.quantity_helper.converters"


def _operator(operation: str, is_reflected: bool = False) -> Callable[..., Any]:
    def method(self: "Operators", *others: Any) -> Any:
        return self._apply(operation, [*others, self] if is_reflected else [self, *others])

    return method


def _ordering(holds: Callable[[float, float], bool]) -> Callable[[Any, Any], Any]:
    def method(self: "Operators", other: Any) -> Any:
        operand = _operand(other)
        if not isinstance(operand, BareEstimate | float):
            return NotImplemented
        if operand == 0:
            return holds(self.value, 0)
        return holds(operated("subtract", [self, operand])[0].value, 0)

    return method


class Operators(BareEstimate):
    """The results keep their units and their correlations. < and > compare the values."""

    __add__, __radd__ = _operator("add"), _operator("add", is_reflected=True)
    __sub__, __rsub__ = _operator("subtract"), _operator("subtract", is_reflected=True)
    __mul__, __rmul__ = _operator("multiply"), _operator("multiply", is_reflected=True)
    __truediv__, __rtruediv__ = _operator("divide"), _operator("divide", is_reflected=True)
    __pow__, __rpow__ = _operator("power"), _operator("power", is_reflected=True)
    __neg__, __pos__, __abs__ = _operator("negative"), _operator("positive"), _operator("absolute")
    __lt__, __le__ = _ordering(operator.lt), _ordering(operator.le)
    __gt__, __ge__ = _ordering(operator.gt), _ordering(operator.ge)

    def __array_ufunc__(self, ufunc: np.ufunc, method: str, *inputs: Any, **options: Any) -> Any:
        if ufunc.__name__ in OPERATIONS and method == "__call__" and not options:
            return self._apply(ufunc.__name__, list(inputs))
        held = [np.array(x, dtype=object) if isinstance(x, Operators) else x for x in inputs]
        return getattr(ufunc, method)(*held, **options)

    if not TYPE_CHECKING:

        @property
        def unit(self) -> str:
            """The unit, as text."""
            # In quantity * estimate, astropy takes anything with a .unit and a .value for one of
            # its own, and so drops u. Only a TypeError here makes it leave the work to us.
            if sys._getframe(1).f_globals.get("__name__") == _ASTROPY_ARITHMETIC:
                raise TypeError("An Estimate is not an astropy quantity.")
            return str(self._unit)

        def __getattr__(self, name: str) -> Any:
            # For an array of objects, np.sqrt calls the sqrt of each.
            if name not in OPERATIONS:
                raise AttributeError(f"{type(self).__name__!r} object has no attribute {name!r}")
            return partial(_operator(name), self)

    @classmethod
    def _of(cls, bare: BareEstimate) -> Self:
        return bare if isinstance(bare, cls) else object.__new__(cls)._filled(bare)

    def _filled(self, bare: BareEstimate) -> Self:
        for each in fields(BareEstimate):
            if each.name != "unit":
                object.__setattr__(self, each.name, getattr(bare, each.name))
        return self

    def _apply(self, operation: str, given: list[Any]) -> Any:
        operands = [_operand(each) for each in given]
        if any(operand is None for operand in operands):
            return NotImplemented
        if any(isinstance(operand, np.ndarray) for operand in operands):
            columns = np.broadcast(*(np.array(operand, dtype=object) for operand in operands))
            results = [self._apply(operation, list(row)) for row in columns]
            return np.array(results, dtype=object).reshape(columns.shape)
        # sum() starts from a zero that has no unit.
        if operation == "add" and operands[0] == 0 and isinstance(operands[1], BareEstimate):
            return self._of(operands[1])
        result, warnings = operated(operation, operands)
        announce(warnings)
        return self._of(result)


def _operand(given: Any) -> Any:
    """An estimate, a float or an array of them, or None for what takes no part in arithmetic."""
    if isinstance(given, BareEstimate):
        return given
    if isinstance(given, Real) and not isinstance(given, np.timedelta64):
        return finite_number(float(given), Message("estimate.place.operand"))
    found = taken_apart(given)
    if found is not None and not found.values.ndim:
        return from_arguments(given, None, "", None, None)
    if not isinstance(given, np.ndarray) and (found is None or isinstance(given, list | tuple)):
        return None
    if found is None or (found.mask is None and type(given) is np.ndarray and found.errors):
        return given if given.ndim else _operand(given.item())
    if found.mask is not None and found.mask.any():
        raise refusal("estimate.masked")
    return np.array(from_sequence(given.ravel()), dtype=object).reshape(found.values.shape)
