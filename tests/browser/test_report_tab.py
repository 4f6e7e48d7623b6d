"""The Report tab in JupyterLab."""

import zipfile

from playwright.sync_api import expect
from pypdf import PdfReader

from support.pages import accessibility_violations


def open_tab(lab):
    explorer = lab.explore("wire.csv")
    explorer.get_by_role("tab", name="Report").click()
    return explorer.locator(".eiv-report")


def button(tab, name):
    return tab.get_by_role("button", name=name, exact=True)


def enter(tab, label, text):
    field = tab.get_by_label(label, exact=True)
    field.fill(text)
    field.blur()


def test_the_authors_text_reaches_the_preview_and_the_download(lab):
    tab = open_tab(lab)
    preview = tab.frame_locator("iframe")
    expect(preview.locator("main")).to_contain_text("Goodness of fit")
    enter(tab, "Title", "Żółć </script>")
    tab.get_by_placeholder("Your own words").fill("The leads add **about** $R_0$.")
    tab.get_by_role("checkbox", name="Goodness of fit").uncheck()
    expect(preview.locator("h1")).to_have_text("Żółć </script>")
    expect(preview.locator("main")).to_contain_text("The leads add about")
    expect(preview.locator("main")).not_to_contain_text("Goodness of fit")
    tab.get_by_label("Format").select_option("PDF")
    reader = PdfReader(lab.download(button(tab, "Download").click))
    assert "The leads add" in " ".join(page.extract_text() for page in reader.pages)


def test_saving_asks_before_it_replaces_a_file(lab):
    earlier = lab.folder / "wire.html"
    earlier.write_text("earlier", encoding="utf-8")
    tab = open_tab(lab)
    button(tab, "Save").click()
    expect(tab).to_contain_text("wire.html exists already")
    assert earlier.read_text(encoding="utf-8") == "earlier"
    button(tab, "Replace").click()
    expect(tab).to_contain_text("Saved as wire.html")
    assert "<math" in earlier.read_text(encoding="utf-8")


def test_a_teacher_makes_handouts_from_an_uploaded_roster(lab):
    tab = open_tab(lab)
    button(tab, "Handouts").click()
    with lab.page.expect_file_chooser() as chooser:
        tab.get_by_role("button", name="Upload").click()
    roster = {"name": "class.csv", "mimeType": "text/csv", "buffer": b"id\ns001\ns002\n"}
    chooser.value.set_files(roster)
    expect(tab.get_by_label("Roster")).to_have_value("class.csv")
    enter(tab, "Outlier, in u", "6")
    button(tab, "Make the handouts").click()
    expect(tab).to_contain_text("Wrote 2 sheets and keys")
    assert accessibility_violations(tab) == []
    archive = zipfile.ZipFile(lab.download(button(tab, "Download them").click))
    assert len(archive.namelist()) == 7
    assert b"An outlier was planted" in archive.read("keys/s002.html")
    button(tab, "Make the handouts").click()
    expect(tab).to_contain_text("holds handouts already")
