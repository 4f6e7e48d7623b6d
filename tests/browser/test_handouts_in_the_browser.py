"""A teacher pastes a class, looks at a sheet, and makes the handouts."""

from playwright.sync_api import expect

from support.workspace import button, enter, settled


def test_from_pasted_names_to_a_folder_of_handouts(lab):
    workspace = lab.explore("wire.csv")
    button(workspace, "Handouts", "tab").click()
    workspace.get_by_label("Students", exact=True).fill("Li Wei\nLi Wei")
    enter(workspace, "Title", "A wire")
    expect(workspace.get_by_label("Give the raw readings")).to_be_checked()
    button(workspace, "Preview a sheet").click()
    settled(workspace)
    sheet = workspace.frame_locator("iframe").locator("body")
    expect(sheet).to_contain_text("A wire")
    expect(sheet).to_contain_text("Sheet for Li Wei")
    button(workspace, "Make the handouts").click()
    expect(workspace).to_contain_text("Wrote 2 sheets")
    assert (lab.folder / "handouts/students/Li Wei (2).csv").exists()
