"""Any table reads back equal, and any bytes give data or an InputError."""

from contextlib import suppress

import numpy as np
import pytest
from hypothesis import HealthCheck, given, settings
from hypothesis import strategies as st

from eivwidgets import Data, InputError
from eivwidgets.io import data_csv, parse_block, parse_cell, preview, read_bytes
from support.tables import rows
from support.workbooks import WRITERS

seeded = settings(
    max_examples=150,
    derandomize=True,
    database=None,
    deadline=None,
    suppress_health_check=list(HealthCheck),
)

FLOATS = st.floats(allow_nan=False, allow_infinity=False)
READINGS = st.builds(
    lambda n, places: n / 10**places, st.integers(-(10**7), 10**7), st.integers(0, 5)
)


@st.composite
def tables(draw, numbers=FLOATS | READINGS, labels=None):
    length = draw(st.integers(1, 8))

    def column(values):
        return st.lists(values, min_size=length, max_size=length)

    ux, uy = (draw(st.none() | column(numbers.map(abs))) for _ in range(2))
    rho = draw(st.none() | column(st.floats(-1, 1))) if ux and uy else None
    names = draw(st.permutations(["L", "U", "t", "Höhe", "Mass", "T"]))
    units = draw(st.permutations(["", "cm", "°C", "m/s^2", "µA"]))
    own = (
        draw(st.tuples(*[labels] * 4))
        if labels is not None
        else (names[0], units[0], names[1], units[1])
    )
    return Data(draw(column(numbers)), draw(column(numbers)), ux, uy, rho, *own)


def columns_of(data, draw):
    unit_form = draw(st.sampled_from(["{} ({})", "{} [{}]", "{} / {}"]))
    u_form = draw(st.sampled_from(["u({})", "d{}", "{}_err", "sigma_{}"]))
    x, y = (
        unit_form.format(name, unit) if unit else name
        for name, unit in ((data.x_name, data.x_unit), (data.y_name, data.y_unit))
    )
    ux, uy = (u_form.format(data.x_name), data.ux), (u_form.format(data.y_name), data.uy)
    orders = [ux, (y, data.y), uy], [(y, data.y), ux, uy], [(y, data.y), uy, ux]
    columns = [(x, data.x), *draw(st.sampled_from(orders)), ("correlation", data.rho)]
    columns = [(name, array.tolist()) for name, array in columns if array is not None]
    if draw(st.booleans()):
        columns.insert(0, ("No.", list(range(1, len(data) + 1))))
    return [[name for name, _ in columns], *map(list, zip(*(c for _, c in columns), strict=True))]


@seeded
@given(tables(), st.data())
def test_any_table_in_any_dialect_reads_back_equal(data, choices):
    def pick(*options):
        return choices.draw(st.sampled_from(options))

    separator, decimal = pick(",", ";", "\t", "   ", "|"), pick(".", ",")
    codec = pick("utf-8", "utf-8-sig", "utf-16", "cp1252")
    minus = "-" if codec == "cp1252" else pick("-", "−")
    form, group = pick("", ".17e", ","), pick(" ", "'", "," if decimal == "." else ".")
    always_quoted = separator != "|" and pick(False, True)

    def spelt(cell):
        if isinstance(cell, float):
            cell = format(cell, form).translate({44: group, 46: decimal, 45: minus})
            is_split = separator == "   " and " " in cell
        else:
            cell, is_split = str(cell), False
        return f'"{cell}"' if always_quoted or is_split or separator in cell else cell

    lines = [separator.join(map(spelt, row)) for row in columns_of(data, choices.draw)]
    lines = [*pick([], ["Bench 2"], ["# a comment", ""]), *lines, *pick([], [""], ["", "The end"])]
    content = pick("\n", "\r\n", "\r").join(lines).encode(codec)
    try:
        back = read_bytes(content, "t")
    except InputError as error:
        assert "decimal=" in str(error)
        back = read_bytes(content, "t", decimal=decimal)
    assert back == data


@pytest.mark.parametrize("write", WRITERS.values(), ids=WRITERS)
@settings(seeded, max_examples=25)
@given(tables(READINGS), st.data())
def test_any_table_in_any_workbook_reads_back_equal(write, data, choices):
    back = read_bytes(write({"Sheet": columns_of(data, choices.draw)}), "book")
    # openpyxl writes 16 digits, which is one short for a correlation.
    assert back.rho == (None if data.rho is None else pytest.approx(data.rho, rel=1e-15, abs=0))
    labels = back.x_name, back.x_unit, back.y_name, back.y_unit
    assert Data(back.x, back.y, back.ux, back.uy, data.rho, *labels) == data


@seeded
@given(
    tables(labels=st.text(max_size=6)),
    st.sampled_from(".,"),
    st.lists(st.text(max_size=9), max_size=2),
)
def test_our_own_csv_reads_back_equal_whatever_the_names(data, decimal, comments):
    text = data_csv(data, decimal=decimal, comments=comments)
    assert read_bytes(text.encode("utf-8-sig"), "t") == data


@pytest.mark.parametrize("separator", [",", ";", "\t", " ", "  ", ", "])
@pytest.mark.parametrize("form", ["{!r}", "{:+.17e}"])
def test_rows_read_in_bulk_are_exact(separator, form):
    rng = np.random.default_rng(5)
    numbers = rng.normal(size=(9000, 2)) * 10.0 ** rng.integers(-300, 300, (9000, 2))
    lines = [separator.join(map(form.format, row)) for row in numbers.tolist()]
    text = "\n".join([f"x{separator}y", *lines, ""])
    text = text if "," in separator else text.replace(".", ",")
    assert read_bytes(text.encode(), "t") == Data(*numbers.T)


@pytest.mark.parametrize("line", ["1.2.3,4", "1,2,3", "1,-e", "1 2,3", "1,2e999", "1,2x"])
def test_a_fault_among_rows_read_in_bulk_is_found(line):
    text = "x,y\n" + "1.5,2.5\n" * 9000 + f"{line}\n" + "1.5,2.5\n" * 50
    with pytest.raises(InputError, match="line 9002"):
        read_bytes(text.encode(), "t")


PIECES = st.sampled_from(
    [
        "1",
        "2.5",
        "3,5",
        "1,234",
        "-4",
        "1e400",
        "0",
        ",",
        ",",
        ";",
        "\t",
        " ",
        "\n",
        "\n",
        "\n",
        "\r",
        '"',
        "#",
        "%",
        "±",
        "(",
        ")",
        "[",
        "]",
        "/",
        ":",
        "x",
        "y",
        "u(x)",
        "dy",
        "error",
        "rho",
        "Mean",
        "No",
        "cm",
        "°C",
        "2σ",
        "10:30",
        "2024-01-02",
        "01/02/03",
        "nan",
        "sep=",
        "é",
        "²",
        "٣",
        "\x00",
        "---",
        "1 V",
        "5 %",
        "1(2)",
    ]
)
SOUP = st.lists(PIECES, max_size=40).map("".join)
GRIDS = st.lists(st.lists(st.lists(PIECES, max_size=2).map("".join), max_size=5), max_size=7).map(
    lambda table: "\n".join(";".join(row) for row in table)
)
SAMPLE = "L (cm),R,u(L),u(R) (%)\n" + rows("{x},{y},{ux},{uy}")


def survives(content):
    with suppress(InputError):
        data = read_bytes(content, "t")
        assert len(data) and np.isfinite([data.x, data.y]).all()
    with suppress(InputError):
        seen = preview(content, "t")
        assert all(len(row) == len(seen.columns) for row in seen.rows)


@settings(seeded, max_examples=400)
@given(st.binary(max_size=200) | (SOUP | GRIDS | GRIDS.map(SAMPLE.__add__)).map(str.encode))
def test_any_bytes_give_data_or_an_input_error(content):
    survives(content)


@pytest.mark.parametrize("form", ["csv", *WRITERS])
def test_a_damaged_file_gives_data_or_an_input_error(form):
    table = [["x", "y"], [1.5, 2], [3, 4], [5, 7]]
    whole = SAMPLE.encode() if form == "csv" else WRITERS[form]({"Sheet": table})
    rng = np.random.default_rng(7)
    for _ in range(100):
        content = np.frombuffer(whole, np.uint8).copy()
        content[rng.integers(len(whole), size=3)] = rng.integers(256, size=3)
        survives(content.tobytes())


@settings(seeded, max_examples=300)
@given(SOUP | GRIDS | st.text(max_size=30))
def test_any_text_can_be_typed_or_pasted(text):
    entries = [parse_cell(text), *(entry for row in parse_block(text).rows for entry in row)]
    assert all(np.isnan(e.value) if e.problem else not np.isinf(e.value) for e in entries)
