"""Take the manual's pictures from a running JupyterLab, and from the files that it exports.

    python scripts/manual_images.py [SCENE...]

The scenes `pendulum` and `why` follow the tutorials for students and teachers, step by step.
"""

import io
import math
import shutil
import subprocess
import sys
import tempfile
from pathlib import Path

import pypdfium2
from PIL import Image, ImageDraw, ImageOps
from playwright.sync_api import Locator, sync_playwright

import eivwidgets as eiv

ROOT = Path(__file__).parents[1]
sys.path.insert(0, str(ROOT / "tests"))

from support.lab import Lab  # noqa: E402
from support.menus import open_with  # noqa: E402
from support.pages import centre, launch_chromium, new_context  # noqa: E402
from support.servers import jupyter_server, wait_for  # noqa: E402
from support.workspace import button, enter, point, settled, type_in  # noqa: E402

IMAGES = ROOT / "docs" / "images"
WINDOW = {"width": 1180, "height": 680}
FRAMES = 24
POINTER = [(0, 0), (0, 16), (4, 12), (7, 19), (10, 18), (7, 11), (12, 11)]
PENDULUM = "20\t0.91\n35\t1.18\n50\t1.43\n65\t1.61\n80\t1.80\n95\t1.95\n"


def save(image: Image.Image, name: str) -> None:
    few_colours = image.convert("RGB").quantize(256, Image.Quantize.MAXCOVERAGE, dither=0)
    few_colours.save(IMAGES / f"{name}.png", optimize=True)


def view_of(element: Locator) -> Image.Image:
    return Image.open(io.BytesIO(element.page.screenshot(clip=element.bounding_box())))


def shoot(element: Locator, name: str) -> None:
    element.page.mouse.move(0, 0)
    element.page.wait_for_timeout(700)
    save(view_of(element), name)


def save_pages(name: str, *pages: tuple[Path, int]) -> None:
    """Pages of PDF files, counted from 0, side by side."""
    drawn = [pypdfium2.PdfDocument(path)[page].render(scale=1.1).to_pil() for path, page in pages]
    framed = [ImageOps.expand(image.convert("RGB"), 1, "#999") for image in drawn]
    width, height = framed[0].size
    sheet = Image.new("RGB", ((width + 12) * len(framed) - 12, height), "white")
    for index, image in enumerate(framed):
        sheet.paste(image, ((width + 12) * index, 0))
    save(sheet, name)


def as_pdf(document: Path) -> Path:
    command = ["soffice", "--headless", "--convert-to", "pdf", document.name]
    subprocess.run(command, cwd=document.parent, check=True, capture_output=True)
    return document.with_suffix(".pdf")


def film_a_drag(workspace: Locator, index: int) -> None:
    """Pull one point up, then down, then back. A screenshot has no pointer, so one is drawn in."""
    page, board = workspace.page, workspace.locator(".eiv-board")
    x, y = centre(point(workspace, index))
    box = board.bounding_box()
    page.mouse.move(x, y)
    page.mouse.down()
    frames = []
    for step in range(FRAMES):
        lifted = y - 40 * math.sin(2 * math.pi * (step + 0.5) / FRAMES)
        page.mouse.move(x, lifted)
        page.evaluate("new Promise((done) => requestAnimationFrame(() => setTimeout(done)))")
        frame = view_of(board).convert("RGB")
        outline = [(x - box["x"] + dx, lifted - box["y"] + dy) for dx, dy in POINTER]
        ImageDraw.Draw(frame).polygon(outline, fill="black", outline="white")
        frames.append(frame)
    page.mouse.up()
    # With one palette, the file holds only what changes from frame to frame.
    palette = frames[FRAMES // 4].quantize(64, Image.Quantize.MAXCOVERAGE)
    first, *rest = (frame.quantize(palette=palette, dither=Image.Dither.NONE) for frame in frames)
    first.save(
        IMAGES / "drag.gif", save_all=True, append_images=rest, duration=130, loop=0, optimize=True
    )


def workspace_of(lab: Lab) -> Locator:
    lab.page.evaluate("jupyterapp.shell.collapseLeft()")
    workspace = lab.page.locator(".eiv-workspace")
    settled(workspace)
    return workspace


def opened(lab: Lab, name: str) -> Locator:
    """The workspace on a file in the folder, or else on a copy of that example."""
    if not (lab.folder / name).exists():
        lab.copy_example(name)
    lab.open()
    open_with(lab.page, name, "Fit a line")
    return workspace_of(lab)


def click(workspace: Locator, name: str, role: str = "button") -> None:
    button(workspace, name, role).click()
    settled(workspace)


def pendulum(lab: Lab) -> None:
    lab.open()
    shoot(lab.page.locator(".jp-Launcher-section").first, "launcher")
    lab.page.locator(".jp-LauncherCard", has_text="Fit a line").click()
    workspace = workspace_of(lab)
    shoot(workspace, "start")

    workspace.locator('[data-start="type"]').click()
    settled(workspace)
    type_in(lab, PENDULUM)
    workspace.get_by_label("Name of x").click()
    type_in(lab, "L\ncm\n0.2\nT\ns\n0.01\n")
    settled(workspace)
    shoot(workspace, "typed")

    workspace.locator('[data-axis="y"]').click()
    shoot(workspace, "axis")
    click(workspace, "T²")
    click(workspace, "Result", "tab")
    type_in(lab, "g = 4*pi^2/slope\n")
    enter(workspace, "Accepted value", "9.81 m/s^2")
    shoot(workspace, "result")

    click(workspace, "Data", "tab")
    shoot(workspace, "workspace")
    film_a_drag(workspace, 5)
    click(workspace, "Reset")

    click(workspace, "Report", "tab")
    enter(workspace, "Title", "g from a pendulum")
    button(workspace, "Discussion", "textbox").fill("Next time I would time ten swings.")
    lab.page.keyboard.press("Tab")
    click(workspace, "Export")
    shoot(workspace, "report-tab")
    short = lab.download(button(workspace, "PDF").last.click)
    save_pages("short-report", (short, 0), (short, 1))

    click(workspace, "Why", "tab")
    workspace.get_by_text("Direct fit", exact=True).first.click()
    settled(workspace)
    shoot(workspace, "direct-fit")
    make_handouts(lab, workspace)

    session = eiv.Session.load(lab.folder / "fit.eiv")
    full = eiv.report(session, lab.folder / "full.pdf", language="de")
    save_pages("full-report", (full, 1), (full, 2))
    word = eiv.report(session, lab.folder / "word.docx", length="short", language="fr")
    save_pages("word-report", (as_pdf(word), 0))
    page = lab.page.context.new_page()
    page.goto(eiv.report(session, lab.folder / "short.html", length="short").as_uri())
    page.set_viewport_size({"width": 900, "height": 900})
    save(Image.open(io.BytesIO(page.screenshot())), "html-report")
    page.close()
    lab.open(eiv.report(session, lab.folder / "report.ipynb", length="short").name)
    lab.page.evaluate("jupyterapp.shell.collapseLeft()")
    lab.wait_for_kernel()
    shoot(lab.page.locator(".jp-NotebookPanel"), "notebook-report")


def make_handouts(lab: Lab, workspace: Locator) -> None:
    click(workspace, "Handouts", "tab")
    button(workspace, "Students", "textbox").fill("Student A\nStudent B")
    workspace.get_by_label("Also one PDF of all, to print").check()
    click(workspace, "Preview a sheet")
    workspace.locator(".eiv-preview").wait_for()
    shoot(workspace, "handouts")
    click(workspace, "Make the handouts")
    sheets, keys = (lab.folder / "handouts" / name for name in ("sheets.pdf", "keys.pdf"))
    wait_for(lambda: sheets.exists() and keys.exists(), "the handouts")
    save_pages("sheet-and-key", (sheets, 0), (keys, 0))


def why(lab: Lab) -> None:
    lab.open()
    lab.page.locator(".jp-LauncherCard", has_text="Fit a line").click()
    workspace = workspace_of(lab)
    click(workspace, "Other examples")
    workspace.get_by_text("Pearson's points with York's weights").click()
    settled(workspace)
    click(workspace, "Why", "tab")
    for name in ("Influence", "Methods", "Repeat"):
        workspace.get_by_text(name, exact=True).first.click()
        settled(workspace)
        shoot(workspace, name.lower())


def curve(lab: Lab) -> None:
    workspace = opened(lab, "capacitor.csv")
    workspace.locator("[data-model]").click()
    type_in(lab, "V0*exp(-t/tau)\n")
    settled(workspace)
    shoot(workspace, "curve")


def series(lab: Lab) -> None:
    workspace = opened(lab, "two_wires.csv")
    shoot(workspace, "doubt")
    click(workspace, "Split into series")
    click(workspace, "Result", "tab")
    workspace.get_by_label("Share intercept between the series").check()
    click(workspace, "Are the slopes the same?")
    shoot(workspace, "series")


def picker(lab: Lab) -> None:
    readings = "Zeit (s);U (V);I (mA)\n0;1,02;10,1\n30;2,01;19,8\n60;2,97;30,2\n90;4,03;39,9\n"
    (lab.folder / "run.csv").write_text(readings, encoding="utf-8")
    workspace = opened(lab, "run.csv")
    click(workspace, "Rows")
    workspace.get_by_text("Read the file another way").click()
    settled(workspace)
    shoot(workspace, "picker")


SCENES = {scene.__name__: scene for scene in (pendulum, why, curve, series, picker)}


def main(names: list[str]) -> None:
    if not shutil.which("soffice"):
        sys.exit("Install LibreOffice Writer and Math first, for the picture of a Word report.")
    with (
        tempfile.TemporaryDirectory() as home,
        jupyter_server(Path(home)) as server,
        sync_playwright() as playwright,
    ):
        browser = launch_chromium(playwright)
        for name in names or SCENES:
            folder = server.root / name
            folder.mkdir()
            with new_context(browser, viewport=WINDOW) as context:
                context.set_default_timeout(60_000)
                SCENES[name](Lab(context.new_page(), server, folder))
            server.shut_down_kernels()


if __name__ == "__main__":
    main(sys.argv[1:])
