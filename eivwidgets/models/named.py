"""The models that have a name. A new one is an entry here, and a label in english/model.toml."""

import re
from typing import NamedTuple

from eivwidgets.messages import Message

LINE = "slope*x + intercept"


class NamedModel(NamedTuple):
    """A formula in x that can be asked for by its name."""

    name: str
    formula: str

    @property
    def label(self) -> Message:
        """What a menu or a report calls it."""
        return Message(f"model.label.{self.name.replace(' ', '_')}")

    def formula_in(self, variable: str) -> str:
        """The formula with this name for x, unless it is no plain name or is already in use."""
        taken = re.findall(r"[^\W\d]\w*", self.formula)
        if not variable.isidentifier() or variable in (*taken, "e", "pi", "π"):
            return self.formula
        return re.sub(r"\bx\b", variable, self.formula)


# In the order of the menu.
NAMED_MODELS = {
    model.name: model
    for model in (
        NamedModel("constant", "c"),
        NamedModel("proportional", "a*x"),
        NamedModel("quadratic", "a*x^2 + b*x + c"),
        NamedModel("cubic", "a*x^3 + b*x^2 + c*x + d"),
        NamedModel("exponential", "A*exp(-x/tau) + c"),
        NamedModel("power law", "a*x^n"),
        NamedModel("gaussian", "A*exp(-(x - mu)^2/(2*sigma^2)) + c"),
        NamedModel("lorentzian", "A/(1 + ((x - x0)/gamma)^2) + c"),
        NamedModel("sine", "A*sin(omega*x + phi) + c"),
        NamedModel("damped oscillation", "A*exp(-x/tau)*cos(omega*x + phi) + c"),
        NamedModel("saturation", "A*x/(K + x)"),
    )
}


def model_named(text: str) -> NamedModel | None:
    """The model of this name, in any case: "Gaussian peak" and "power_law" are names too."""
    words = re.split(r"[\s_-]+", text.strip().lower())
    return NAMED_MODELS.get(" ".join(words).removesuffix(" peak"))


def is_line(model: object) -> bool:
    """Whether this asks for the straight line, which is the default."""
    return model is None or (isinstance(model, str) and model.strip().lower() in ("", "line"))
