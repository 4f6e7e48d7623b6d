import numpy as np
from playwright.sync_api import expect

import eivwidgets as eiv
from support.pages import accessibility_violations
from support.table import cell, empty_explorer, expect_row, paste, press

MEASURED = "explorer.session.measured"


def open_dialog(explorer):
    explorer.get_by_role("button", name="Open…").click()
    dialog = explorer.get_by_role("dialog")
    expect(dialog).to_be_focused()
    return dialog


def test_a_file_in_a_folder_is_settled_in_the_picker_and_a_session_is_opened(lab):
    (lab.folder / "runs").mkdir()
    rows = "1 2.1 0.1\n2 3.9 0.1\n3 6.2 0.2\n4 7.8 0.2\n"
    (lab.folder / "runs" / "bare.txt").write_text(rows, encoding="utf-8")
    eiv.Session(eiv.Data([1, 2, 3], [5, 7, 8])).save(lab.folder / "runs" / "old.eiv")
    explorer = lab.explore("wire.csv")
    dialog = open_dialog(explorer)
    press(lab, "Escape")
    expect(dialog).to_be_hidden()
    expect(explorer.get_by_role("button", name="Open…")).to_be_focused()

    open_dialog(explorer).get_by_role("button", name="runs/").click()
    assert accessibility_violations(dialog) == []
    dialog.get_by_role("button", name="bare.txt").click()
    dialog.get_by_label("Role of column 2").select_option("u(x)")
    expect(dialog).to_contain_text("u(y): none")
    assert accessibility_violations(dialog) == []
    dialog.get_by_role("button", name="Use these data").click()
    expect_row(explorer, 2, "3", "6.2", "0.2", "")
    expect(explorer.locator(".eiv-data")).to_contain_text("How bare.txt was read")

    open_dialog(explorer).get_by_role("button", name="old.eiv").click()
    dialog.get_by_role("button", name="Open it anyway").click()
    expect_row(explorer, 2, "3", "8")
    expect(explorer).to_contain_text("Saved in old.eiv")
    assert lab.errors == []


def test_uploads_pass_the_servers_limit_on_a_message_and_a_lone_u_is_offered(lab, tmp_path):
    large, lone = tmp_path / "large.csv", tmp_path / "lone.csv"
    note = "n" * 600
    lines = "".join(f"{i},{3 * i + i % 2},{note}\n" for i in range(20_000))
    large.write_text(f"t (s),s (m),remark\n{lines}", encoding="utf-8")
    lone.write_text("t;s;u(s)\n1;2,5;0,2\n2;4,1;\n3;6,6;\n", encoding="utf-8")
    assert large.stat().st_size > 12e6
    explorer = empty_explorer(lab)
    dialog = open_dialog(explorer)
    dialog.locator("input[type=file]").set_input_files(large)
    expect(explorer.locator(".eiv-data")).to_contain_text("20,000 rows")
    assert lab.evaluate(f"{MEASURED}.y") == (3 * np.arange(20_000) + np.arange(20_000) % 2).tolist()

    open_dialog(explorer).locator("input[type=file]").set_input_files(lone)
    dialog.get_by_role("button", name="Use the same in all rows").click()
    expect_row(explorer, 2, "3", "6.6", "", "0.2")


def test_three_pasted_columns_with_no_header_are_asked_about(lab):
    explorer = empty_explorer(lab)
    cell(explorer, 0, 0).click()
    paste(lab, "1\t2.1\t0.1\n2\t3.9\t0.1\n3\t6.2\t0.2\n")
    dialog = explorer.get_by_role("dialog")
    expect(dialog).to_be_in_viewport()
    dialog.get_by_role("button", name="Use these data").click()
    expect_row(explorer, 2, "3", "6.2", "", "0.2")
