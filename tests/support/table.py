"""The Data tab and Open…, as a user of a browser handles them."""

from playwright.sync_api import Locator, expect

from support.lab import Lab


def empty_explorer(lab: Lab, arguments: str = "") -> Locator:
    lab.notebook(f"import eivwidgets as eiv\nexplorer = eiv.explore({arguments})\nexplorer")
    explorer = lab.page.locator(".eiv-explorer")
    explorer.get_by_role("grid").wait_for()
    return explorer


def cell(explorer: Locator, row: int, column: int) -> Locator:
    """Both count from 0, and the row must be on the screen."""
    return explorer.locator(f'.eiv-data tr[data-row="{row}"] td').nth(column)


def expect_row(explorer: Locator, row: int, *texts: str) -> None:
    for column, text in enumerate(texts):
        expect(cell(explorer, row, column)).to_have_text(text)


def said(explorer: Locator) -> Locator:
    """The line under the table."""
    return explorer.locator(".eiv-data").get_by_role("status")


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
