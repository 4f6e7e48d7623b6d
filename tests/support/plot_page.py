"""The plot alone on a static page, with a session behind it that answers when a test says so."""

import json
from functools import cache
from pathlib import Path
from tempfile import TemporaryDirectory

import numpy as np
import pytest
from playwright.sync_api import Locator, Page

import eivwidgets as eiv
from eivwidgets.session.payload import as_json
from eivwidgets.widgets.gestures import PlotLink
from support.node import FRONTEND, run_program
from support.pages import centre, readout

MOUNT = """([bare, parts]) => {
    window.outbox = [];
    window.pressed = [];
    window.store = bare ? new plot.Store(plot.bareScene(bare)) : new plot.Store();
    store.onEdit = (edit) => outbox.push(JSON.stringify(edit));
    if (parts) store.receive(JSON.parse(parts));
    const { signal } = new AbortController();
    const onAxis = (axis, button) => pressed.push([axis, button.textContent]);
    window.board = plot.mountPlot(document.querySelector("main"), store, { signal, onAxis });
}"""


@cache
def _page_text() -> str:
    with TemporaryDirectory() as folder:
        options = ("--bundle", "--format=iife", "--global-name=plot", f"--outdir={folder}")
        run_program("esbuild", str(FRONTEND / "src" / "plot" / "index.ts"), *options)
        script, style = (Path(folder, f"index.{end}").read_text("utf-8") for end in ("js", "css"))
    head = f"<title>Plot</title><style>{style}</style><script>{script}</script>"
    return f'<!doctype html><html lang="en">{head}<body style="height:2000px"><main></main>'


class PlotPage:
    """With `bare` columns, the plot hears nothing of the session until `answer` is called."""

    def __init__(self, page: Page, session: eiv.Session, size=(800, 600), bare=None) -> None:
        self.page, self.session, self.link = page, session, PlotLink()
        self.errors: list[Exception] = []
        page.on("pageerror", self.errors.append)
        page.set_content(_page_text())
        self.resize(*size)
        page.evaluate(MOUNT, [bare, None if bare else as_json(self.link.parts(session))])
        self.board = page.locator(".eiv-board")

    def resize(self, width: int, height: int) -> None:
        style = f"width:{width}px;height:{height}px"
        self.page.locator("main").evaluate("(main, style) => { main.style = style; }", style)

    def perform(self) -> dict:
        """Performs the edits so far, and gives the answer without delivering it."""
        for edit in self.page.evaluate("outbox.splice(0)"):
            self.link.perform(self.session, json.loads(edit))
        return self.link.parts(self.session)

    def deliver(self, parts: dict) -> None:
        self.page.evaluate("(parts) => store.receive(JSON.parse(parts))", as_json(parts))

    def answer(self) -> None:
        self.deliver(self.perform())
        assert self.board.get_attribute("data-confirmed") == "true"
        assert self.errors == []

    def confirm(self, tolerance: float = 1e-9) -> None:
        """What the browser shows now is what Python makes of the same edits, and then shows."""
        at_once = self.numbers()
        self.answer()
        estimates = {p.name: p for p in self.session.fit.plain_parameters}
        estimates |= {each.derived.name: each.estimate for each in self.session.analysis.derived}
        python = {name: (each.value, each.u) for name, each in estimates.items()}
        assert self.numbers() == python
        for name, (value, u) in python.items():
            assert at_once[name] == pytest.approx((value, u), rel=tolerance, abs=tolerance * u)

    def numbers(self) -> dict[str, tuple[float, float]]:
        """Each readout that has an uncertainty."""
        read = "(all) => all.map(({ dataset: d }) => [d.readout, d.value, d.u])"
        shown = self.board.locator("[data-readout][data-u]").evaluate_all(read)
        return {name: (float(value), float(u)) for name, value, u in shown}

    def value(self, name: str) -> float:
        return readout(self.board, name)

    def point(self, index: int, series: str = "") -> Locator:
        of_series = f'[data-series="{series}"]' if series else ""
        return self.board.locator(f'[data-point="{index}"]{of_series}')

    def places(self, *indices: int) -> np.ndarray:
        return np.array([centre(self.point(index)) for index in indices])

    def control(self, name: str, role: str = "button") -> Locator:
        return self.board.get_by_role(role, name=name, exact=True)

    def enter(self, name: str, text: str) -> None:
        field = self.control(name, "textbox")
        field.fill(text)
        field.press("Enter")

    def choose_in_view(self, name: str, role: str = "radio") -> None:
        self.control("View").click()
        self.control(name, role).click()
        if self.control("View").get_attribute("aria-expanded") == "true":
            self.page.keyboard.press("Escape")

    def spot(self, across: float, down: float) -> tuple[float, float]:
        """A place on the page, given as shares of the area within the axes."""
        surface = self.board.locator(".eiv-surface")
        box, area = surface.bounding_box(), surface.locator("clipPath rect")
        x, y, width, height = (float(area.get_attribute(n)) for n in ("x", "y", "width", "height"))
        return box["x"] + x + across * width, box["y"] + y + down * height

    def sweep(self, start, end) -> None:
        mouse = self.page.mouse
        mouse.move(*start)
        mouse.down()
        mouse.move(*end, steps=3)
        mouse.up()
