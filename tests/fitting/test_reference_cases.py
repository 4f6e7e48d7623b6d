"""Published results, and hard cases solved in 50-digit arithmetic.

Running this file rewrites the tables of docs/reference-cases.md.
"""

from decimal import Decimal
from pathlib import Path

import pytest

import eivwidgets as eiv
from support.fitting import reference_cases

PAGE = Path(__file__).parents[2] / "docs" / "reference-cases.md"
CASES = reference_cases("published") + reference_cases("hard")


def compared(case):
    """Each quantity's name, its reference value as written, and ours."""
    fit = eiv.fit(**case["call"])
    for name, written in case["expect"].items():
        yield name, written, getattr(fit, name)
    for method in ("predict", "invert"):
        for call in case.get(method, ()):
            arguments = {key: call[key] for key in call if key not in ("value", "u")}
            estimate = getattr(fit, method)(**arguments)
            label = f"{method}({', '.join(map(str, arguments.values()))})"
            yield f"{label}.value", call["value"], estimate.value
            yield f"{label}.u", call["u"], estimate.u


@pytest.mark.parametrize("case", CASES, ids=lambda case: case["name"])
def test_the_result_is_within_the_last_digit_of_the_reference(case):
    for name, written, ours in compared(case):
        last_digit = 0 if name == "dof" else 10.0 ** Decimal(written).as_tuple().exponent
        expected = pytest.approx(float(written), abs=last_digit, rel=case.get("rtol", 0))
        assert ours == expected, name


def table(cases, wanted):
    """One quantity of each case: the one wanted, if the source gives it."""
    lines = ["| case | source | quantity | reference | eivwidgets |", "|---|---|---|--:|--:|"]
    for case in cases:
        source = case["source"].replace("computed in 50-digit arithmetic; ", "")
        source = source.replace("as quoted by other projects' tests", "as quoted")
        name, written, ours = max(compared(case), key=lambda row: row[0] == wanted)
        digits = min(len(Decimal(written).as_tuple().digits) + 1, 9)
        lines.append(f"| {case['name']} | {source} | `{name}` | {written} | {ours:#.{digits}g} |")
    return "\n".join(lines)


def page():
    introduction = PAGE.read_text(encoding="utf-8").split("## Published cases")[0]
    published = table(reference_cases("published"), "u_slope")
    hard = table(reference_cases("hard"), "slope")
    return (
        f"{introduction}## Published cases\n\n{published}\n\n"
        "## Hard cases\n\nTheir reference values were computed in 50-digit arithmetic.\n\n"
        f"{hard}\n"
    )


def test_the_manual_shows_the_results_of_this_version():
    assert PAGE.read_text(encoding="utf-8") == page()


if __name__ == "__main__":
    PAGE.write_text(page(), encoding="utf-8")
