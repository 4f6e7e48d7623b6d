"""Class lists."""

import pytest

from eivwidgets import InputError
from eivwidgets.io import Student, read_roster
from support.workbooks import WRITERS


@pytest.fixture
def roster(tmp_path):
    def read(content):
        path = tmp_path / "class.csv"
        path.write_bytes(content.encode() if isinstance(content, str) else content)
        return read_roster(path)

    return read


@pytest.mark.parametrize(
    "content",
    [
        "id\n007\ns002\n",
        "007\ns002",
        "\ufeff ID \r\n 007 \r\n\r\ns002\r\n",
        "id\n007\ns002\n".encode("utf-16"),
        "group,id\nA,007\nA,s002\n",
        "sep=;\nLab class, Monday;\n;\ngroup;Id\nA;007\nB;s002\n;\n",
        "# Exported today\nStudent ID\tgroup\n007\tA\ns002\tA\n",
        "Kennung\n007\ns002\n",
        "| id |\n|---|\n| 007 |\n| s002 |\n",
        'id\n"=""007"""\ns002\n',
        ",id\n0,007\n1,s002\n",
        "id group\n007 A\ns002 B\n",
        "id,group\n007,A\n// left\ns002,A\n,,see note\n\nTotal: 2 students\n",
        "Group,A\n\nMatrikel,Gruppe\n007,A\ns002,A\n",
    ],
)
def test_ids_stay_text(roster, content):
    assert roster(content) == (Student("007"), Student("s002"))


@pytest.mark.parametrize(
    ("content", "name"),
    [
        ('name,id\n"Ä, B",s001\n', "Ä, B"),
        ("id;Name\ns001;Ä, B\n".encode("cp1252"), "Ä, B"),
        ("id,Last name,First name\ns001,B,A\n", "A B"),
        ("id;Name;Vorname\ns001;B;A\n", "A B"),
    ],
)
def test_names(roster, content, name):
    assert roster(content) == (Student("s001", name),)


@pytest.mark.parametrize("write", WRITERS.values(), ids=WRITERS)
def test_whole_numbers_in_a_workbook_have_no_decimals(roster, write):
    book = write({"Class": [["id", "name"], [20240001, "A"], ["007", None]]})
    assert roster(book) == (Student("20240001", "A"), Student("007"))


@pytest.mark.parametrize(
    ("content", "message"),
    [
        ("id\ns001\ns002\ns001\n", 'line 4: the id "s001" is also in line 2'),
        ("id\ns001\nS001\n", '"S001" is also'),
        ("id,name\ns001,A\n,B\n", "line 3: the id is blank"),
        ("id,name\n", "no students"),
        ("", "is empty"),
    ],
)
def test_a_bad_roster_is_refused(roster, content, message):
    with pytest.raises(InputError, match=message):
        roster(content)


@pytest.mark.parametrize("heading", ["Name\n", ""])
def test_two_students_may_have_the_same_name(roster, heading):
    students = roster(f"{heading}Li Wei\nAda Lee\nLi Wei\n")
    assert (len(students), students[2]) == (3, Student("Li Wei (2)", "Li Wei"))
