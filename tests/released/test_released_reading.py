"""Each argument of `read`, in Python and as the option of the same name."""

import json

import openpyxl
import pytest

import eivwidgets as eiv
from eivwidgets.cli import main

ROWS = "1,2.1\n2,3.9\n3,6.2\n4,7.8\n"
WIDE = "a,b,c,d,e\n1,2.1,.1,.2,.3\n2,3.9,.1,.3,.2\n3,6.2,.2,.2,.1\n4,7.8,.2,.4,.3\n"
FULL = WIDE.replace("a,b,c,d,e", "L (cm),R (ohm),u(L),u(R),corr")
THIRD = "1,2.1,0.1\n2,3.9,0.2\n3,6.2,0.2\n4,7.8,0.3\n"
FILES = {
    "names": (WIDE, {"x": "b", "y": "a", "ux": "d", "uy": "c", "rho": "e"}),
    "positions": (WIDE, {"x": 1, "y": 0, "ux": 3, "uy": 2, "rho": 4}),
    "by_headings": (FULL, {}),
    "with_units": (FULL, {"x": "R", "y": "L (cm)"}),
    "none": (FULL, {"ux": False, "uy": False, "rho": False}),
    "fill_u": ("x,y,u(y)\n1,2.1,0.2\n2,3.9,\n3,6.2,\n4,7.8,\n", {"fill_u": True}),
    "header": ("t,h\nfirst,second\n" + ROWS, {"header": 1}),
    "no_header": (ROWS, {"header": False}),
    "lines": ("t,h\n" + ROWS + "5,10.3\n", {"lines": (3, 6)}),
    "separator": ("t@h\n" + ROWS.replace(",", "@"), {"separator": "@"}),
    "tab": ("t\th\n" + ROWS.replace(",", "\t"), {"separator": "tab"}),
    "space": ("t  h\n" + ROWS.replace(",", "  "), {"separator": "space"}),
    "decimal": ("t\th\n1\t1,234\n2\t2,456\n3\t3,611\n", {"decimal": ","}),
    "encoding": ("Długość (m),Opór (ohm)\n" + ROWS, {"encoding": "cp1250"}),
    "dmy": ("date,h\n01/02/2024,2.1\n02/03/2024,3.9\n03/04/2024,6.2\n", {"dates": "dmy"}),
    "mdy": ("date,h\n01/02/2024,2.1\n02/03/2024,3.9\n03/04/2024,6.2\n", {"dates": "mdy"}),
    "ymd": ("date,h\n24/02/01,2.1\n24/03/02,3.9\n24/04/05,6.2\n", {"dates": "ymd"}),
    "hours": ("t,h\n0:30,2.1\n1:00,3.9\n1:30,6.2\n", {"clock": "h:m"}),
    "minutes": ("t,h\n0:30,2.1\n1:00,3.9\n1:30,6.2\n", {"clock": "m:s"}),
    "u_in_cells": ("L [cm],V\n1,2.1 ± 0.2\n2,3.9(3)\n3,6.2 +/- 0.2\n", {}),
    "u_in_headings": ("L (cm) ± 0.3,R (±2 %)\n" + ROWS, {}),
    "u_in_per_cent": ("L / cm,R / ohm,u(R) (%)\n" + THIRD, {}),
    "u_in_another_unit": ("t in s,L_cm,u(L) (mm)\n" + THIRD, {}),
    "semicolons": ("Nr.;t (s);h (m)\n1;0,5;2,1\n2;1,5;3,9\n3;2,5;6,2\n", {}),
    "markdown": ("| t | h |\n|---|---|\n| 1 | 2.1 |\n| 2 | 3.9 |\n| 3 | 6.2 |\n", {}),
}


def options(keywords):
    for name, value in keywords.items():
        yield "--" + name.replace("_", "-")
        if value is False:
            yield "none"
        elif value is not True:
            yield from map(str, value if isinstance(value, tuple) else [value])


@pytest.fixture
def check(as_released, of_data, capsys):
    def both_ways(path, keywords):
        fit = eiv.fit(eiv.read(path, **keywords))
        as_released(of_data(fit.data))
        assert main(["fit", path, "--json", *options(keywords)]) == 0
        printed = json.loads(capsys.readouterr().out)
        assert [printed["slope"], printed["u_slope"]] == pytest.approx([fit.slope, fit.u_slope])
        assert printed["x_name"] == fit.data.x_name

    return both_ways


@pytest.mark.parametrize("case", FILES)
def test_a_text_file(case, put, check):
    text, keywords = FILES[case]
    check(put("data.csv", text, keywords.get("encoding", "utf-8")), keywords)


@pytest.mark.parametrize("sheet", [0, 1, "Run 2"])
def test_a_workbook(sheet, check):
    book = openpyxl.Workbook()
    for scale, page in ((1, book.active), (2, book.create_sheet("Run 2"))):
        page.append(["t (s)", "h (m)"])
        for t, h in ((1, 2.1), (2, 3.9), (3, 6.2), (4, 7.8)):
            page.append([t, scale * h])
    book.save("runs.xlsx")
    check("runs.xlsx", {"sheet": sheet})


def test_a_heading_that_is_a_number_is_quoted_in_a_command(put, capsys):
    path = put("years.csv", "t,2023,2024\n1,2.1,5.2\n2,3.9,7.1\n3,6.2,8.8\n")
    assert main(["fit", path, "--json", "--header", "1", "--y", '"2024"']) == 0
    assert json.loads(capsys.readouterr().out)["slope"] == pytest.approx(1.8)
