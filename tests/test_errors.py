import subprocess
import sys

import eivwidgets as eiv


def test_a_notebook_shows_bad_input_as_the_users_line_and_one_message(tmp_path):
    cell = "import eivwidgets as eiv\neiv.fit([1, 2, 3], [2, 4], uy=0.1)"
    script = f"from IPython import InteractiveShell\nInteractiveShell().run_cell({cell!r})"
    done = subprocess.run([sys.executable, "-c", script], capture_output=True, cwd=tmp_path)
    line, message = done.stdout.decode().splitlines()
    assert line == "Line 2: eiv.fit([1, 2, 3], [2, 4], uy=0.1)"
    assert message.startswith("InputError: The lengths differ")


def test_a_name_that_starts_with_a_tilde_is_an_ordinary_one(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    eiv.handout(eiv.Data([1, 2, 3], [2, 4, 7], uy=0.5), "~sheets")
    assert (tmp_path / "~sheets" / "answers.csv").exists()
