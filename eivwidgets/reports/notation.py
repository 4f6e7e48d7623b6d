"""The symbols of a report's formulas: the quantities' own, wherever their names are symbols."""

import re
from functools import cached_property
from typing import TYPE_CHECKING, cast

from markupsafe import Markup

from eivwidgets.errors import InputError
from eivwidgets.formulas.latex import latex_name, latex_of
from eivwidgets.formulas.parser import parse_formula
from eivwidgets.formulas.tree import Name, Power
from eivwidgets.reports.subject import Subject

if TYPE_CHECKING:
    from eivwidgets.fitting.curve import CurveFit

# The first that no quantity has taken stands for the parameter.
_OF_A_LINE = {"slope": ("m", "a", "k", r"\beta_1"), "intercept": ("b", "a", "d", r"\beta_0")}
# The letters that templates/sections/method.md.j2 and working.md.j2 have a use for.
_OF_THE_METHOD = {*"cfnqrswDHSW", r"\kappa", r"\lambda", r"\nu", r"\rho", r"\sigma"}
_LONGEST = 24


class Symbol:
    """An axis in LaTeX, in each form that the formulas need. It prints as the plain one."""

    def __init__(self, latex: str, is_simple: bool = True, is_factor: bool = True) -> None:
        whole = latex if is_simple else f"({latex})"
        self.plain, self.whole = Markup(latex), Markup(whole)
        self.factor = self.plain if is_factor else self.whole
        self.mean = Markup(rf"\bar{{{latex}}}" if len(latex) == 1 else rf"\overline{{{latex}}}")
        self.delta = Markup(rf"\Delta {whole}")

    def sub(self, mark: str) -> Markup:
        base = f"({self.plain})" if "_" in self.plain and self.plain == self.whole else self.whole
        return Markup(f"{base}_{{{mark}}}")


class Notation:
    """`x` and `y` are the axes, and `m` and `b` a line's slope and intercept.

    An axis whose name is no symbol, or is one of those `avoided`, is called x or y.
    """

    def __init__(self, subject: Subject, avoided: frozenset[str] = frozenset()) -> None:
        self._subject, data = subject, subject.data
        own = () if subject.is_line else (each.name for each in subject.fit.plain_parameters)
        taken = {*avoided, *map(latex_name, own)}
        (x, of_x), (y, of_y) = _symbol(data.x_name), _symbol(data.y_name)
        x = None if x is None or of_x & (taken | {"y"}) else x
        y = None if y is None or of_y & taken or (x is None and "x" in of_y) else y
        if x and y and x.plain == y.plain:
            x = y = None
        self.x, self.y = x or Symbol("x"), y or Symbol("y")
        self.is_own = {"x": x is not None, "y": y is not None}
        derived = subject.state.derived
        taken |= (
            of_x | of_y | {latex_name(n) for each in derived for n in (each.name, *each.inputs)}
        )
        self._line: dict[str, Markup] = {}
        for name, choices in _OF_A_LINE.items():
            free = next((choice for choice in choices if choice not in taken), choices[-1])
            self._line[name] = Markup(free)
            taken.add(free)
        self.m, self.b = self._line.values()

    @cached_property
    def of_method(self) -> "Notation":
        """The same, for formulas that have many letters of their own."""
        return Notation(self._subject, frozenset(_OF_THE_METHOD))

    @property
    def equation(self) -> Markup:
        """The model. One that is a Python function is called f."""
        if self._subject.is_line:
            return Markup(rf"{self.y.plain} = {self.b} + {self.m}\,{self.x.factor}")
        model = cast("CurveFit", self._subject.fit).model
        if model.formula is None:
            names = ", ".join(map(latex_name, model.names))
            return Markup(rf"{self.y.plain} = f({self.x.plain};\,{names})")
        variable = re.escape(latex_name(model.variable))
        alone = rf"(?<![A-Za-z\\])(?<!_\{{){variable}(?![A-Za-z_'])"
        right = re.sub(alone, lambda _: self.x.whole, latex_of(model.formula.root))
        return Markup(f"{self.y.plain} = {right}")

    def is_of_line(self, name: str) -> bool:
        """Whether it is a line's slope or intercept, or one series', such as slope_thin."""
        stem, _, series = name.partition("_")
        is_own = not series or self._subject.is_several
        return self._subject.is_line and stem in self._line and is_own

    def of(self, name: str) -> Markup:
        """The symbol of a parameter, an input or a derived quantity."""
        stem, _, series = name.partition("_")
        if not self.is_of_line(name):
            return Markup(latex_name(name))
        mark = latex_name(f"x_{series}")[1:] if series.isalnum() else f"_{{{latex_name(series)}}}"
        return Markup(f"{{{self._line[stem]}}}{mark}" if series else self._line[stem])

    def within(self, latex: str, names: tuple[str, ...]) -> Markup:
        """A formula of these names, with the line's symbols in the place of its words."""
        for name in sorted(names, key=len, reverse=True):
            if self.of(name) != latex_name(name):
                latex = latex.replace(latex_name(name), f" {self.of(name)}")
        return Markup(latex)


def _symbol(name: str) -> tuple[Symbol | None, set[str]]:
    """A name such as R, U_0, T² or 1/T as mathematics, with the symbols that it is made of."""
    try:
        formula = parse_formula(name) if len(name) <= _LONGEST else None
    except InputError:
        formula = None
    if formula is None or not formula.names or (" " in name.strip() and "(" not in name):
        return None, set()
    letters = set(map(latex_name, formula.names))
    if any(re.match(r"\\mathrm\{[^{}]{4,}", letter) for letter in letters):
        return None, set()
    root = formula.root
    latex = re.sub(r"\\frac\{([^{}]*)\}\{([^{} ]*)\}", r"\1/\2", latex_of(root))
    return Symbol(latex, isinstance(root, Name), isinstance(root, Name | Power)), letters
