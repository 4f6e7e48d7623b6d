"""Atomic writes, and CSV for spreadsheets."""

import csv
import errno
import io
import ntpath
import os
import stat
import subprocess
import sys
import time
from itertools import count
from pathlib import Path

import numpy as np
import pytest

from eivwidgets import Data, InputError
from eivwidgets.io import csv_text, data_csv, home_expanded, write_atomically
from support.tables import UY, X, Y, read_text


def test_a_write_keeps_the_mode_follows_a_link_and_leaves_nothing_else(tmp_path):
    target, link = tmp_path / "target", tmp_path / "link"
    write_atomically(target, b"old")
    target.chmod(0o640)
    link.symlink_to(target)
    write_atomically(link, b"new")
    assert (target.read_bytes(), stat.S_IMODE(target.stat().st_mode)) == (b"new", 0o640)
    assert link.is_symlink() and sorted(tmp_path.iterdir()) == [link, target]


def test_a_failed_write_says_why_and_leaves_the_old_file(tmp_path, monkeypatch):
    def full(_):
        raise OSError(errno.ENOSPC, "No space left on device")

    target = tmp_path / "wire.eiv"
    target.write_bytes(b"old")
    monkeypatch.setattr(os, "fsync", full)
    with pytest.raises(InputError, match=r"wire.eiv was not written: No space left"):
        write_atomically(target, b"new")
    assert (target.read_bytes(), list(tmp_path.iterdir())) == (b"old", [target])


@pytest.mark.parametrize("refusals", [3, 100])
def test_a_refused_rename_is_tried_again_and_then_explained(tmp_path, monkeypatch, refusals):
    target, rename, tries = tmp_path / "lab.pdf", os.replace, count(1)

    def held(old, new):
        if next(tries) <= refusals:
            raise PermissionError(errno.EACCES, "Access is denied")
        rename(old, new)

    target.write_bytes(b"old")
    monkeypatch.setattr(os, "replace", held)
    monkeypatch.setattr(time, "sleep", lambda seconds: None)
    if refusals < 100:
        write_atomically(target, b"new")
    else:
        with pytest.raises(InputError, match=r"lab.pdf was not written.*Close the file"):
            write_atomically(target, b"new")
    assert target.read_bytes() == (b"new" if refusals < 100 else b"old")
    assert list(tmp_path.iterdir()) == [target]


def test_the_next_write_removes_what_a_killed_one_left(tmp_path):
    target, others = tmp_path / "wire.eiv", tmp_path / ".wire.eiv.mine.tmp"
    others.touch()
    script = (
        "import os, sys; from eivwidgets.io import write_atomically;"
        "os.fsync = lambda _: os._exit(9); write_atomically(sys.argv[1], b'half')"
    )
    assert subprocess.run([sys.executable, "-c", script, target], check=False).returncode == 9
    assert len(list(tmp_path.iterdir())) == 2
    write_atomically(target, b"new")
    assert sorted(tmp_path.iterdir()) == [others, target]


def test_two_writes_at_once_both_succeed(tmp_path, monkeypatch):
    target, sync, calls = tmp_path / "wire.eiv", os.fsync, count()

    def interrupted(descriptor):
        if next(calls) == 0:
            write_atomically(target, b"second")
        sync(descriptor)

    monkeypatch.setattr(os, "fsync", interrupted)
    write_atomically(target, b"first")
    assert (target.read_bytes(), list(tmp_path.iterdir())) == (b"first", [target])


def test_a_tilde_before_a_file_name_is_no_home_even_on_windows(tmp_path, monkeypatch):
    monkeypatch.setenv("USERPROFILE", str(tmp_path / "ada"))
    monkeypatch.setenv("USERNAME", "ada")
    monkeypatch.setattr(os.path, "expanduser", ntpath.expanduser)
    assert home_expanded("~run.csv") == Path("~run.csv")
    assert home_expanded("~old/run.csv") == Path("~old/run.csv")
    assert home_expanded("~/run.csv") == tmp_path / "ada" / "run.csv"


@pytest.mark.parametrize(("name", "cause"), [("no/file", "does not exist"), ("", "is a folder")])
def test_a_place_that_cannot_hold_the_file(tmp_path, name, cause):
    with pytest.raises(InputError, match=cause):
        write_atomically(tmp_path / name, b"new")


@pytest.mark.parametrize("text", ["=1+1", "+A1", "-2+3", "@SUM(A1)", "\t=1", " =1", "\r=1", "＝1"])
def test_no_text_becomes_a_formula_and_negative_numbers_stay_numbers(text):
    written = csv_text([[text, -1.5, np.int64(-2), None]], comments=[f"a,{text}\n{text}"])
    *comments, row = csv.reader(io.StringIO(written, newline=""))
    assert row == [f"'{text}", "-1.5", "-2", ""]
    assert all(len(cells) == 1 and cells[0].startswith("#") for cells in comments)


def test_data_are_written_under_plain_headings():
    data = Data([1, 2], [-0.5, 1e-7], uy=0.25, x_name="L", x_unit="cm", y_name="R", y_unit="Ω")
    assert data_csv(data, comments=["Simulated"], decimal=",") == (
        "# Simulated\nL (cm);R (Ω);u(R) (Ω)\n1,0;-0,5;0,25\n2,0;1,0e-07;0,25\n"
    )


@pytest.mark.parametrize(
    "names", [("x", "dx"), ("V", "V"), ("=A1", "-y"), ("Trial", "error"), ("a (b)", ""), ("1", "2")]
)
def test_names_that_look_like_something_else_come_back_too(names):
    data = Data(X, Y, uy=UY, x_name=names[0], y_name=names[1])
    assert read_text(data_csv(data)) == data
