"""A window of Chromium, Firefox or WebKit, with a real mouse and keyboard.

Each has its own driver, and only a little is asked of it, so that one job serves all three.
"""

import json
import os
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from dataclasses import dataclass
from pathlib import Path
from typing import Any

from playwright.sync_api import sync_playwright

from support.pages import LAPTOP, launch_chromium, new_context
from support.servers import free_port, running, wait_for

Place = tuple[int, int]

# marimo puts a widget in a shadow tree.
FIND = """
    const within = (root, selector) => [
        ...root.querySelectorAll(selector),
        ...[...root.querySelectorAll("*")].flatMap((each) =>
            each.shadowRoot ? within(each.shadowRoot, selector) : []),
    ];
    const find = (selector, text = "") => within(document, selector).find((each) =>
        each.getClientRects().length && each.textContent.includes(text));
"""
WEBDRIVER_KEYS = str.maketrans({"\t": "\ue004", "\n": "\ue006"})


@dataclass(frozen=True)
class Window:
    """`stroke` presses the mouse at its first place, and lets go at the last."""

    goto: Callable[[str], object]
    run: Callable[[str], Any]
    stroke: Callable[[list[Place]], None]
    type: Callable[[str], None]
    screenshot: Callable[[], bytes]

    def evaluate(self, expression: str) -> Any:
        return self.run(f"{FIND} return {expression};")

    def wait_until(self, expression: str) -> Any:
        return wait_for(lambda: self.evaluate(expression), expression)

    def ask(self, selector: str, question: str = "tagName", text: str = "") -> Any:
        """A property of the first element with this text on show, once there is one."""
        return self.wait_until(f"find({json.dumps(selector)}, {json.dumps(text)})?.{question}")

    def centre(self, selector: str, text: str = "") -> Place:
        self.ask(selector, "scrollIntoView({block: 'nearest'}) ?? true", text)
        box = self.ask(selector, "getBoundingClientRect().toJSON()", text)
        return round(box["x"] + box["width"] / 2), round(box["y"] + box["height"] / 2)

    def click(self, selector: str, text: str = "") -> None:
        self.ask(selector, text=text)
        self.stroke([self.centre(selector, text)])

    def drag(self, selector: str, down: int) -> None:
        self.ask(selector)
        x, y = self.centre(selector)
        self.stroke([(x, y + down * step // 5) for step in range(6)])


@contextmanager
def chromium(home: Path) -> Iterator[Window]:
    def stroke(places: list[Place]) -> None:
        page.mouse.move(*places[0])
        page.mouse.down()
        for place in places[1:]:
            page.mouse.move(*place)
        page.mouse.up()

    def type_in(text: str) -> None:
        for key in text:
            page.keyboard.press({"\t": "Tab", "\n": "Enter"}.get(key, key))

    with sync_playwright() as playwright, launch_chromium(playwright) as browser:
        page = new_context(browser).new_page()
        yield Window(
            page.goto,
            lambda script: page.evaluate(f"() => {{ {script} }}"),
            stroke,
            type_in,
            page.screenshot,
        )


@contextmanager
def firefox(home: Path) -> Iterator[Window]:
    from marionette_driver.marionette import Marionette

    def stroke(places: list[Place]) -> None:
        mouse = driver.actions.sequence("pointer", "mouse", {"pointerType": "mouse"})
        mouse.pointer_move(*places[0]).pointer_down()
        for place in places[1:]:
            mouse.pointer_move(*place, duration=20)
        mouse.pointer_up().perform()

    def type_in(text: str) -> None:
        driver.actions.sequence("key", "keys").send_keys(text.translate(WEBDRIVER_KEYS)).perform()

    port = free_port()
    settings = {"marionette.port": port, "browser.download.folderList": 2}
    lines = [
        f"user_pref({json.dumps(name)}, {json.dumps(value)});\n"
        for name, value in {**settings, "browser.download.dir": str(home)}.items()
    ]
    (home / "user.js").write_text("".join(lines), encoding="utf-8")
    arguments = ["--headless", "--marionette", "--profile", str(home)]
    env, log = {**os.environ, "HOME": str(home)}, home / "firefox.log"
    with running(arguments, program="firefox-esr", cwd=home, env=env, log=log, port=port):
        driver = Marionette("127.0.0.1", port=port)
        driver.start_session()
        driver.set_window_rect(width=LAPTOP["width"], height=LAPTOP["height"] + 85)
        yield Window(
            driver.navigate,
            lambda script: driver.execute_script(script, sandbox=None),
            stroke,
            type_in,
            lambda: driver.screenshot(format="binary", full=False),
        )
        driver.delete_session()


@contextmanager
def webkit(home: Path) -> Iterator[Window]:
    from selenium.webdriver import ActionChains, Remote, WebKitGTKOptions

    def stroke(places: list[Place]) -> None:
        actions = ActionChains(driver, duration=20).w3c_actions
        actions.pointer_action.move_to_location(*places[0]).pointer_down()
        for place in places[1:]:
            actions.pointer_action.move_to_location(*place)
        actions.pointer_action.pointer_up()
        actions.perform()

    def type_in(text: str) -> None:
        ActionChains(driver).send_keys(text.translate(WEBDRIVER_KEYS)).perform()

    port = free_port()
    arguments = ["--auto-servernum", "-s", "-screen 0 1400x900x24"]
    arguments += ["WebKitWebDriver", f"--port={port}"]
    env, log = {**os.environ, "HOME": str(home)}, home / "webkit.log"
    with (
        running(arguments, program="xvfb-run", cwd=home, env=env, log=log, port=port),
        Remote(f"http://127.0.0.1:{port}", options=WebKitGTKOptions()) as driver,
    ):
        driver.set_window_size(LAPTOP["width"], LAPTOP["height"] + 40)
        yield Window(
            driver.get, driver.execute_script, stroke, type_in, driver.get_screenshot_as_png
        )
