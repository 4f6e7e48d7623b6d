"""The menus and the file browser, which JupyterLab and Notebook 7 have in common."""

from playwright.sync_api import Locator, Page


def menu_item(page: Page, label: str) -> Locator:
    return page.locator(".lm-Menu").get_by_text(label, exact=True)


def choose(page: Page, menu: str, label: str) -> None:
    page.locator(".lm-MenuBar").get_by_text(menu, exact=True).click()
    menu_item(page, label).click()


def file_item(page: Page, name: str) -> Locator:
    return page.locator(".jp-DirListing-item").filter(has=page.get_by_text(name, exact=True))


def open_with(page: Page, name: str, viewer: str) -> None:
    file_item(page, name).click(button="right")
    menu_item(page, "Open With").click()
    menu_item(page, viewer).click()
