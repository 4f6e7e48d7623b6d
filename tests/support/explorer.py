"""What browser tests do with an explorer's top half."""

import numpy as np
import pytest
from playwright.sync_api import Locator, expect

from support.lab import Lab
from support.pages import centre, readout


def point(explorer: Locator, index: int) -> Locator:
    return explorer.locator(f'.eiv-board [data-point="{index}"]')


def control(explorer: Locator, name: str, role: str = "button") -> Locator:
    return explorer.locator(".eiv-board").get_by_role(role, name=name, exact=True)


def choose_in_view(explorer: Locator, name: str, role: str = "radio") -> None:
    control(explorer, "View").click()
    control(explorer, name, role).click()
    if control(explorer, "View").get_attribute("aria-expanded") == "true":
        explorer.page.keyboard.press("Escape")


def spot(explorer: Locator, across: float, down: float) -> tuple[float, float]:
    """A place on the page, given as shares of the plot's area."""
    surface = explorer.locator(".eiv-surface")
    surface.scroll_into_view_if_needed()
    box, area = surface.bounding_box(), surface.locator("clipPath rect")
    x, y, width, height = (float(area.get_attribute(n)) for n in ("x", "y", "width", "height"))
    return box["x"] + x + across * width, box["y"] + y + down * height


def sweep(explorer: Locator, start: tuple[float, float], end: tuple[float, float]) -> None:
    mouse = explorer.page.mouse
    mouse.move(*start)
    mouse.down()
    mouse.move(*end, steps=3)
    mouse.up()


def places(explorer: Locator, *indices: int) -> np.ndarray:
    return np.array([centre(point(explorer, index)) for index in indices])


def numbers(explorer: Locator) -> list[float]:
    return [readout(explorer, n, part) for n in ("slope", "intercept") for part in ("value", "u")]


def answered(explorer: Locator) -> None:
    """Wait until the kernel has answered every edit."""
    expect(explorer.locator(".eiv-board")).to_have_attribute("data-confirmed", "true")


def assert_confirmed(lab: Lab, explorer: Locator, name: str = "explorer") -> None:
    """What the browser shows now is what the kernel makes of the same edits, and then shows."""
    at_once = numbers(explorer)
    answered(explorer)
    fit = f"{name}.fit"
    kernel = lab.evaluate(f"{fit}.slope, {fit}.u_slope, {fit}.intercept, {fit}.u_intercept")
    assert numbers(explorer) == kernel
    assert at_once == pytest.approx(kernel, rel=1e-9)
    expect(explorer.locator(".eiv-board .eiv-alert")).to_be_hidden()
    assert lab.errors == []
