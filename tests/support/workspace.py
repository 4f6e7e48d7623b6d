"""The workspace, as a user of a browser handles it."""

from playwright.sync_api import Locator, expect

from support.lab import Lab
from support.pages import readout


def started(lab: Lab, arguments: str = "") -> Locator:
    lab.notebook(f"import eivwidgets as eiv\nexplorer = eiv.explore({arguments})\nexplorer")
    return lab.explorer()


def settled(workspace: Locator) -> None:
    """Wait until the kernel has answered everything, and the open tab is up to date."""
    expect(workspace).to_have_attribute("data-confirmed", "true")
    expect(workspace.locator("pre, [data-warning=fault]")).to_have_count(0)


def button(workspace: Locator, name: str, role: str = "button") -> Locator:
    return workspace.get_by_role(role, name=name, exact=True)


def enter(workspace: Locator, label: str, text: str) -> None:
    field = workspace.get_by_label(label, exact=True)
    field.fill(text)
    field.press("Enter")
    settled(workspace)


def point(workspace: Locator, index: int) -> Locator:
    return workspace.locator(f'[data-point="{index}"]').first


def numbers(workspace: Locator) -> list[float]:
    return [readout(workspace, n, part) for n in ("slope", "intercept") for part in ("value", "u")]


def cell(workspace: Locator, row: int, column: int) -> Locator:
    return workspace.locator(f'[data-cell="{row},{column}"]')


def expect_row(workspace: Locator, row: int, *texts: str) -> None:
    for column, text in enumerate(texts):
        expect(cell(workspace, row, column)).to_have_text(text)


def said(workspace: Locator) -> Locator:
    """The line under the table."""
    return workspace.locator(".eiv-said")


def press(lab: Lab, keys: str) -> None:
    """Keys by their names, with blanks between them."""
    for key in keys.split():
        lab.page.keyboard.press(key)


def type_in(lab: Lab, text: str) -> None:
    """As fast as the browser takes it. Tabs and line ends are the keys Tab and Enter."""
    for character in text:
        if character == "\t":
            lab.page.keyboard.press("Tab")
        else:
            lab.page.keyboard.type(character)


def paste(lab: Lab, text: str) -> None:
    lab.page.evaluate("(text) => navigator.clipboard.writeText(text)", text)
    press(lab, "Control+v")


def clipboard(lab: Lab) -> str:
    return lab.page.evaluate("navigator.clipboard.readText()")
