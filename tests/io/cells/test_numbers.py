"""Numbers, dates and times in their spellings, and the ones that can be read in two ways."""

import pytest

from eivwidgets import InputError
from eivwidgets.io import ChoiceNeeded, parse_cell
from support.tables import codes, read_text


def column(cells, separator=";", heading="x", y="1", **arguments):
    lines = [f'"{cell}"{separator}{y}' for cell in cells.split("|")]
    return read_text("\n".join([f"{heading}{separator}y", *lines, ""]), y=1, **arguments)


@pytest.mark.parametrize(
    ("text", "value", "u"),
    [
        *((t, -1.5, None) for t in ("−1.5", "–1,5", "- 1.5", "-15e-1", "−15E−1", "-１.５")),
        *((t, 1234.5, None) for t in ("1,234.5", "1.234,5", "1 234,5", "1\u202f234.5", "1'234.5")),
        *((t, 1500, None) for t in ("1.5×10^3", "1,5·10³", "1.5 x 10^3", "1.5D3", "+1500.")),
        *((t, 1234567, None) for t in ("1,234,567", "1.234.567", "12,34,567")),
        (".5", 0.5, None),
        ("1.234", 1.234, None),
        ("0,234", 0.234, None),
        ("0.123 456", 0.123456, None),
        ("2.5×10⁻³", 0.0025, None),
        *((t, 1.27, 0.03) for t in ("1.27(3)", "1,27 (3)", "1.27(0.03)", "1.27±0.03")),
        *((t, 1.27, 0.03) for t in ("1.27 +/- 0.03", "(1.27 ± 0.03) V", "1.27 V ± 0.03 V")),
        *((t, 1270, 30) for t in ("1.27(3)e3", "(1.27 ± 0.03)e3", "1270(30)", "1.27e3 ± 30")),
        ("1.27e3 ± 0.03e3", 1270, 30),
        ("12.345(67)", 12.345, 0.067),
        ("1,234 ± 0,005", 1.234, 0.005),
        ("50 ± 2 %", 50, 1),
        ("(50 ± 2) %", 50, 2),
    ],
)
def test_a_spelling_of_a_number(text, value, u):
    entry = parse_cell(text)
    assert (entry.value, entry.u, entry.problem) == (value, u, None)


@pytest.mark.parametrize(
    "text",
    [
        "1,234",
        "1.2.3",
        "1,2,3",
        "1 2",
        "12 34",
        "1-2",
        "1/2",
        "(1.5)",
        "1e",
        "2.9O",
        "1_000",
        "10³",
        "0x10",
        "1.5 ± ",
        "1 ± -2",
        "1e2e3",
        "1 V ± 2 mV",
        "inf",
        "TRUE",
        "1,5.5",
    ],
)
def test_what_is_not_plainly_a_number_is_a_bad_cell(text):
    assert text.strip() in str(parse_cell(text).problem)


@pytest.mark.parametrize(
    ("cells", "separator", "y", "expected"),
    [
        ("1,234|2,5", "\t", "1", [1.234, 2.5]),
        ("1,234|2,345", "\t", "0,5", [1.234, 2.345]),
        ("1,234|2,345", ";", "1", [1.234, 2.345]),
        ("1.234|2.345", "\t", "1", [1.234, 2.345]),
        ("1.234|500", ",", "1", [1.234, 500]),
        ("950|1,234", ",", "0.5", [950, 1234]),
        ("950|1.234", ";", "0,5", [950, 1234]),
        ("987,5|1.234|1.500,25", ";", "1", [987.5, 1234, 1500.25]),
        ("1,234|1,234,567", ",", "1", [1234, 1234567]),
        ("1,5|2.5|3,5", ";", "1", [1.5, 2.5, 3.5]),
    ],
)
def test_other_cells_tell_a_decimal_mark_from_a_group(cells, separator, y, expected):
    assert column(cells, separator, y=y).x.tolist() == expected


@pytest.mark.parametrize(
    ("cells", "separator"),
    [("1,234|2,345", "\t"), ("1,234|2,345", ","), ("1.234|750", ";"), ("1.234|0,987", ";")],
)
def test_where_they_do_not_we_ask(cells, separator):
    with pytest.raises(ChoiceNeeded, match=r"line 2.*1.234.*decimal=") as caught:
        column(cells, separator)
    firsts = [column(cells, separator, **a.arguments).x[0] for a in caught.value.answers]
    assert firsts == [1.234, 1234]


def test_the_evidence_counts_however_far_down_it_stands():
    assert column("1,234|" * 9000 + "2,5", "\t").x[[0, 8000, -1]].tolist() == [1.234, 1.234, 2.5]
    text = "x\ty\n" + "999\t0,5\n" * 100 + "1.234\t1\n" * 9000
    assert read_text(text).x[-1] == 1234


def test_cells_in_several_units_are_brought_to_one():
    data = column("500 mV|1.5 V|2 V")
    assert (data.x.tolist(), data.x_unit) == ([0.5, 1.5, 2], "V")
    with pytest.raises(InputError, match='"300 K"'):
        column("20 °C|21 °C|300 K")


@pytest.mark.parametrize(
    ("cells", "expected", "unit"),
    [
        ("2024-02-28|2024-03-01|2025-03-01", [0, 2, 367], "d"),
        ("01.02.2024|01.03.2024", [0, 29], "d"),
        ("01/02/2024|13/02/2024", [0, 12], "d"),
        ("1/2/24|1/13/24", [0, 11], "d"),
        ("5 Jan 2024|05-Feb-24|Mar 5, 2024", [0, 31, 60], "d"),
        ("2024-03-01 23:59:30|2024-03-02T00:00:15.25", [0, 45.25], "s"),
        ("2024-03-31T01:59:00+01:00|2024-03-31T03:01:00+02:00", [0, 120], "s"),
        ("01/02/2024 11:59 AM|01/02/2024 12:01 PM", [0, 120], "s"),
        ("14:00:10|14:01:00,5", [0, 50.5], "s"),
        ("23:58:00|23:59:30|00:01:00", [0, 90, 180], "s"),
        ("23:59:00|00:01:00", [0, 120], "s"),
        ("00:01:00|23:59:30|23:58:00", [0, -90, -180], "s"),
        ("11:59 PM|12:01 AM|1:00 AM", [0, 120, 3660], "s"),
        ("00:00:30|00:01:00", [30, 60], "s"),
        ("0:30.5|1:15.0", [30.5, 75], "s"),
    ],
)
def test_times_become_numbers(cells, expected, unit):
    data = column(cells)
    assert (data.x.tolist(), data.x_unit, codes(data)) == (expected, unit, [])


@pytest.mark.parametrize(
    ("cells", "lasts"), [("01/02/2024|03/02/2024", [2, 60]), ("0:30|1:30", [90, 5400])]
)
def test_times_that_can_be_read_in_two_ways_are_asked_about(cells, lasts):
    with pytest.raises(ChoiceNeeded, match=r"line [23]") as caught:
        column(cells)
    assert [column(cells, **a.arguments).x[-1] for a in caught.value.answers] == lasts


def test_a_heading_or_a_warning_says_what_two_part_times_are():
    assert column("0:30|1:30", heading="t (mm:ss)").x.tolist() == [30, 90]
    data = column("10:00|10:15")
    assert (data.x.tolist(), codes(data)) == ([0, 900], ["clock_times"])
    assert codes(column("12:58:00|12:59:00|1:00:00|1:01:00")) == ["clock_times"]


@pytest.mark.parametrize("separator", [",", " "])
def test_a_date_and_a_time_side_by_side_are_one_column(separator):
    text = "Date,Time,T\n2024-03-01,23:59:00,20.5\n2024-03-02,00:01:00,21.5\n"
    data = read_text(text.replace(",", separator))
    assert (data.x.tolist(), data.y.tolist(), data.y_name) == ([0, 120], [20.5, 21.5], "T")


def test_one_date_for_all_rows_is_a_note():
    assert read_text("Date,L,R\n2024-03-01,1,2\n2024-03-01,3,4\n").x_name == "L"


def test_an_impossible_date_is_refused():
    with pytest.raises(InputError, match=r'line 3.*"2023-02-29"'):
        column("2023-02-28|2023-02-29")
