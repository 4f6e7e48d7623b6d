"""The main job, for any host: type a pendulum, derive g, try a what-if, and export the report."""

import math
import time
from pathlib import Path

import pytest
from hosts.windows import Window

import eivwidgets as eiv
from eivwidgets.formatting import format_pair
from support.servers import wait_for

LENGTHS = [20.0, 35.0, 50.0, 65.0, 80.0, 95.0]
PERIODS = [0.91, 1.18, 1.43, 1.61, 1.80, 1.95]
POINT = '[data-point="4"]'
# The drivers have no common way to catch a download, so its content is taken on the way out.
KEEP_DOWNLOADS = """
    const address = URL.createObjectURL;
    URL.createObjectURL = (blob) => {
        blob.text().then((text) => { window.downloaded = text; });
        return address(blob);
    };
"""


def pendulum() -> eiv.Data:
    data = eiv.Data(LENGTHS, PERIODS, 0.2, 0.02, x_name="L", x_unit="cm", y_name="T", y_unit="s")
    return data.transform(y="T^2")


def settled(window: Window) -> None:
    window.ask('.eiv-workspace[data-confirmed="true"]')


def readout(window: Window, name: str = "slope", part: str = "value") -> float:
    return float(window.ask(f'[data-readout="{name}"][data-{part}]', f"dataset.{part}"))


def state(window: Window) -> str:
    return window.ask(".eiv-state strong", "textContent")


def do_the_main_job(window: Window, folder: Path) -> None:
    """In an empty workspace, which keeps its work in the only .eiv file of `folder`."""

    def click(selector: str, text: str = "") -> None:
        window.click(f".eiv-workspace {selector}", text)
        settled(window)

    def type_in(text: str) -> None:
        window.type(text)
        settled(window)

    settled(window)
    window.ask(".eiv-workspace", "scrollIntoView({block: 'center'}) ?? true")
    click('[data-start="type"]')
    type_in("".join(f"{x}\t{y}\n" for x, y in zip(LENGTHS, PERIODS, strict=True)))
    click('[aria-label="Name of x"]')
    type_in("L\ncm\n0.2\nT\ns\n0.02\n")
    assert window.ask('[data-axis="x"]', "textContent").strip() == "L / cm"
    click('[data-axis="y"]')
    click("button", "T²")
    click('[role="tab"]', "Result")
    type_in("g = 4*pi^2/slope\n")
    click('[aria-label="Accepted value"]')
    type_in("9.81 m/s^2\n")

    g = eiv.fit(pendulum()).derive("4*pi^2/slope").to("m/s^2")
    assert (readout(window, "g"), readout(window, "g", "u")) == pytest.approx((g.value, g.u))
    assert state(window) == "Measured"

    slope = drag_a_what_if(window)
    settled(window)
    assert readout(window, "g") == pytest.approx(4 * math.pi**2 / slope / 100)

    def is_saved() -> bool:
        sessions = map(eiv.Session.load, folder.glob("[!.]*.eiv"))
        return [each.fit.slope for each in sessions] == [pytest.approx(slope)]

    wait_for(is_saved, "the what-if to be saved")

    window.run(KEEP_DOWNLOADS)
    click("button", "Export")
    click("button", "HTML")
    report = window.wait_until("window.downloaded")
    assert format_pair(g.value, g.u) in report
    assert report.rstrip().endswith("</html>")
    assert not window.evaluate("Boolean(find('[data-warning=fault], .eiv-still'))")


def drag_a_what_if(window: Window) -> float:
    """Gives the new slope, having seen that no late answer takes it or its label back."""
    measured, (x, y) = readout(window), window.centre(POINT)
    window.drag(POINT, 40)
    window.ask(".eiv-state", text="What-if")
    slope = readout(window)
    assert slope < 0.99 * measured
    deadline = time.monotonic() + 3
    while time.monotonic() < deadline:
        assert (state(window), readout(window)) == ("What-if", pytest.approx(slope))
        assert window.centre(POINT) == pytest.approx((x, y + 40), abs=4)
    return slope
