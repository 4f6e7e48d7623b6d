"""What a formula's tree tells of its minima: where it repeats, and which of its terms are alike."""

from collections.abc import Collection, Iterator
from itertools import combinations

from eivwidgets.formulas.tree import (
    Call,
    Name,
    Node,
    Number,
    Power,
    Product,
    Sum,
    children,
    names_under,
    walk,
)

PERIODIC = ("sin", "cos", "tan", "cot")

# Pairs of parameters that trade places.
Exchange = tuple[tuple[str, str], ...]


def angles_in(tree: Node, variable: str) -> list[Node]:
    """The arguments of the periodic functions, where they hold the variable and a parameter."""
    calls = (node for node in walk(tree) if isinstance(node, Call) and node.function in PERIODIC)
    return [call.argument for call in calls if {variable} < set(names_under(call))]


def has_corners(tree: Node) -> bool:
    """Whether the formula's slope can jump."""
    return any(getattr(node, "function", "") in ("abs", "min", "max") for node in walk(tree))


def exchanges_in(tree: Node, variable: str, ignored: Collection[str]) -> list[Exchange]:
    """For each two terms of one shape, their parameters. A place along x comes first in each.

    The `ignored` parameters are amplitudes, which can be solved for afterwards.
    """
    places = {
        name
        for node in walk(tree)
        if isinstance(node, Sum) and any(_is_name(part, variable) for part in children(node))
        for name in names_under(node)
    }
    found: dict[Exchange, None] = {}
    for node in walk(tree):
        for one, other in combinations(children(node), 2):
            a, b = (list(_shape(part, variable, ignored)) for part in (one, other))
            if [kind for kind, _ in a] == [kind for kind, _ in b]:
                pairs = {p: q for (_, p), (_, q) in zip(a, b, strict=True) if p != q}
                if pairs and not set(pairs) & set(pairs.values()):
                    found[tuple(sorted(pairs.items(), key=lambda p: p[0] not in places))] = None
    return list(found)


def _is_name(node: Node, name: str) -> bool:
    return isinstance(node, Name) and node.name == name


def _shape(node: Node, variable: str, ignored: Collection[str]) -> Iterator[tuple[object, str]]:
    """The kind of each node, with the name if it is a parameter."""
    match node:
        case Name() if node.name == variable:
            yield "variable", ""
        case Name() if node.name not in ignored:
            yield "parameter", node.name
        case Number():
            yield node.value, ""
        case Power():
            yield "power", ""
        case Call():
            yield node.function, ""
        case Sum() | Product():
            pass
    for child in children(node):
        yield from _shape(child, variable, ignored)
