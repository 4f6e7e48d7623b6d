"""Files as programs and people save them. Each holds the same five points."""

import pytest

from eivwidgets.io import read_bytes
from support.tables import assert_points, codes, read_text, rows

PLAIN = rows("{x},{y},{ux},{uy}")
HEAD = "L (cm),R (ohm),u(L),u(R)\n"
GERMAN = "L;R;dL;dR\n" + rows("{x};{y};{ux};{uy}", comma=True)
SPACED = rows("{x}  {y}  {ux}  {uy}")

WITH_U = {
    "crlf": (HEAD + PLAIN).replace("\n", "\r\n"),
    "cr": (HEAD + PLAIN).replace("\n", "\r"),
    "cr cr lf": (HEAD + PLAIN).replace("\n", "\r\r\n"),
    "no final line end": HEAD + PLAIN.rstrip(),
    "padded with zeros": HEAD + PLAIN + "\0" * 40,
    "excel sep line": "sep=;\n" + GERMAN,
    "excel odd sep line": "sep=~\nx~y~ux~uy\n" + rows("{x}~{y}~{ux}~{uy}"),
    "excel margins": ";;;;;\n;Titel;;;;\n;L;R;dL;dR;\n" + rows(";{x};{y};{ux};{uy};", comma=True),
    "excel wrapped headings": '"L\n(cm)","R\n(ohm)",u(L),u(R)\n' + PLAIN,
    "excel kept as text": HEAD + rows('"=""{x}""",\'{y},{ux},{uy}'),
    "quoted throughout": '"x","y","ux","uy"\n' + rows('"{x}","{y}","{ux}","{uy}"', comma=True),
    "tabs and commas": "x\ty\tux\tuy\n" + rows("{x}\t{y}\t{ux}\t{uy}", comma=True),
    "spaces and commas": "x y ux uy\n" + rows("{x} {y} {ux} {uy}", comma=True),
    "tabs that align": "Length\tR\tux\tuy\n" + rows("{x}\t\t{y}\t{ux}\t{uy}"),
    "tabs and spaces": "x y ux uy\n" + rows("{x}\t{y} {ux} {uy}"),
    "space after comma": "x, y, ux, uy\n" + rows("{x}, {y}, {ux}, {uy}"),
    "empty column between": "x,y,,ux,uy\n" + rows("{x},{y},,{ux},{uy}"),
    "empty rows between": HEAD + "\n" + PLAIN.replace("\n", "\n\n"),
    "trailing separators": HEAD + rows("{x},{y},{ux},{uy},,"),
    "markdown": "| L | R | u(L) | u(R) |\n|--:|:-:|---|---|\n" + rows("|{x}| {y} |{ux}|{uy}|"),
    "code fence": "```csv\n" + HEAD + PLAIN + "```\n",
    "pandas index": ",x,y,ux,uy\n" + rows("{i},{x},{y},{ux},{uy}"),
    "pandas index twice": ",Unnamed: 0,x,y,ux,uy\n" + rows("{i},{i},{x},{y},{ux},{uy}"),
    "pandas printed": "     x   y   ux   uy\n" + rows("{i}  {x} {y} {ux} {uy}"),
    "r write.csv": '"","x","y","sx","sy"\n' + rows('"{n}",{x},{y},{ux},{uy}'),
    "r write.table": '"x" "y" "sx" "sy"\n' + rows('"{n}" {x} {y} {ux} {uy}'),
    "r with tabs": '"x"\t"y"\t"sx"\t"sy"\n' + rows('"{n}"\t{x}\t{y}\t{ux}\t{uy}'),
    "numpy header": "# x y dx dy\n" + rows("{x:.18e},{y:.18e},{ux:.18e},{uy:.18e}"),
    "fortran": "x y dx dy\n" + rows(" {x:.4E} {y:.4E} {ux:.4E} {uy:.4E}").replace("E", "D"),
    "gnuplot": "# Wire on bench 2\n#\n# L (cm)  R (ohm)  dL (cm)  dR (ohm)\n# -----\n" + SPACED,
    "gnuplot units": "# L R dL dR\n# cm ohm cm ohm\n" + SPACED,
    "gnuplot words": "L in cm R in ohm Delta L in cm Delta R in ohm\n" + SPACED,
    "matlab comment": "% made by a script\n% x y dx dy\n" + SPACED,
    "comment after header": HEAD + "# first run\n" + PLAIN,
    "comments at line ends": "x y dx dy\n" + rows("{x} {y} {ux} {uy} # reading {n}"),
    "commented point": HEAD + PLAIN.replace("24.0", "#20.0,9.9,0.1,0.1\n24.0"),
    "origin": "Length\tResistance\tLength error\tResistance error\ncm\tohm\tcm\tohm\n"
    "ruler\tmeter\tguess\tguess\n" + rows("{x}\t{y}\t{ux}\t{uy}"),
    "settings above": "Operator,s001\nGain,10\nDate,2024-03-01\n\n" + HEAD + PLAIN,
    "settings touching": "Gain,10\nRate,5\n" + HEAD + PLAIN,
    "long preamble": "".join(f"Setting {i}: on\n" for i in range(150)) + HEAD + PLAIN,
    "title with commas": "Wire, group 4, Monday, room 12\n" + HEAD + PLAIN,
    "merged groups": "Length (cm),,Resistance (ohm),\nvalue,error,value,error\n"
    + rows("{x},{ux},{y},{uy}"),
    "plus-minus columns": "L,,,R,,\n" + rows("{x},±,{ux},{y},±,{uy}"),
    "plus-minus headings": "L (cm),± (cm),R (ohm),+/-\n" + rows("{x},{ux},{y},{uy}"),
    "cells with ±": "L,R\n" + rows("{x} ± {ux},{y}+/-{uy}"),
    "cells with ± and commas": "L;R\n" + rows("({x} ± {ux}) cm;{y} ± {uy}", comma=True),
    "cells with ± and blanks": "L R\n" + rows("{x} ± {ux}  {y} +- {uy}"),
    "cells with units": "L,R,uL,uR\n" + rows("{x} cm,{y}Ω,{ux} cm,{uy}Ω"),
    "u with ±": HEAD + rows("{x},{y},±{ux},± {uy}"),
    "labels": "Sample,x,y,ux,uy\n" + rows("wire {n},{x},{y},{ux},{uy}"),
    "labels with hashes": "Trial,x,y,ux,uy\n" + rows("#{n},{x},{y},{ux},{uy}"),
    "ditto marks": "x,y,ux,uy,note\n" + rows('{x},{y},{ux},{uy},"'),
    "notes with commas": "x;y;ux;uy;note\n" + rows("{x};{y};{ux};{uy};1, 2, 3 mean", comma=True),
    "notes beside": "x,y,ux,uy,,d =,0.4\n" + PLAIN.replace("0.02\n", "0.02,,slope,0.06\n"),
    "notes on the left": ",,,x,y,ux,uy\n"
    + rows(",,,{x},{y},{ux},{uy}").replace(",,,12", "d,4,,12"),
    "settings on the left": "d (mm),0.4,,x,y,ux,uy\n"
    + rows(",,,{x},{y},{ux},{uy}").replace(",,,12", "T,21,,12"),
    "note below": HEAD + PLAIN + "Measured on Monday, by group 4\n",
    "results below": HEAD + PLAIN + ",,,\nslope,0.064,,\nintercept,0.02,,\n",
    "mean below": HEAD + PLAIN + "Mean,2.488,,\n",
    "sideways": "L (cm),12.5,24,37.5,51,66.5\nR,0.82,1.57,2.41,3.36,4.28\n"
    "u(L),0.2,0.2,0.3,0.3,0.5\nu(R),0.02,0.03,0.03,0.04,0.06\n",
}

LOGGERS = {
    "logger pro csv": (
        '"Latest: Time (s)","Latest: Force (N)","Latest: Temp (°C)"\n' + rows("{x},{y},{t}"),
        ("Latest: Time", "s", "N"),
    ),
    "logger pro text": (
        "Vernier Format 2\nspring.cmbl 3/1/2024 10:15:02 .\nLatest\nTime\tForce\nt\tF\ns\tN\n\n"
        + rows("{x}\t{y}"),
        ("t", "s", "N"),
    ),
    "capstone": (
        "Run #1,Run #1,Run #2,Run #2\nTime (s),Position (m),Time (s),Position (m)\n"
        + rows("{x},{y},,").replace("0.82,,", "0.82,0,1.5"),
        ("Time", "s", "m"),
    ),
    "tracker": ("mass_A\nt,x,y\n" + rows("{x:E},{y:E},{t:E}"), ("t", "", "")),
    "phyphox": (
        '"Time (s)";"Acceleration x (m/s^2)";"Absolute acceleration (m/s^2)"\n'
        + rows("{x:.9E};{y:.9E};{t:.9E}").replace(".", ","),
        ("Time", "s", "m/s^2"),
    ),
    "picoscope": ("Time,Channel A\n(ms),(V)\n\n" + rows("{x},{y}"), ("Time", "ms", "V")),
    "campbell": (
        '"TOA5","Station","CR300"\n"Depth","Level","Temp"\n"m","mV","degC"\n"Smp","Avg","Avg"\n'
        + rows("{x},{y},{t}"),
        ("Depth", "m", "mV"),
    ),
    "snake case": ("time_s,voltage_mV\n" + rows("{x},{y}"), ("time", "s", "mV")),
    "quantity over unit": ("t/s;U/mV\n" + rows("{x};{y}"), ("t", "s", "mV")),
    "no header": (rows("{x} {y}"), ("x", "", "")),
    "title and no header": ("Wire\n" + rows("{x},{y}"), ("x", "", "")),
    "prose and no header": ("# measured on\n" + rows("{x} {y}"), ("x", "", "")),
}


@pytest.mark.parametrize("name", WITH_U)
def test_a_layout_gives_the_points_and_no_warning(name):
    data = read_text(WITH_U[name])
    assert_points(data)
    assert codes(data) == []


@pytest.mark.parametrize("name", LOGGERS)
def test_a_loggers_export_gives_its_first_two_columns_and_their_units(name):
    text, labels = LOGGERS[name]
    data = read_text(text)
    assert_points(data, "x y")
    assert (data.x_name, data.x_unit, data.y_unit) == labels
    assert codes(data) == []


@pytest.mark.parametrize(
    ("codec", "x", "y"),
    [
        *(
            (codec, "Länge (µm)", "R (Ω)")
            for codec in ("utf-8-sig", "utf-16", "utf-16-le", "utf-16-be", "utf-32", "mac_roman")
        ),
        ("cp1252", "Température (°C)", "Résistance"),
        ("cp1252", "Tensión (V)", "Año"),
        ("cp1252", "Fläche (m²)", "Größe (µm)"),
        ("cp1252", "Højde", "Strøm"),
        ("cp1252", "T (°C)", "R"),
        ("cp1250", "napięcie (V)", "natężenie prądu (A)"),
        ("cp1250", "Napětí", "Proud měřený"),
        ("iso8859-2", "długość", "prędkość"),
        ("cp1251", "Длина, см", "Сопротивление, Ом"),
        ("koi8-r", "Длина", "Сопротивление"),
        ("cp1253", "Μήκος", "Αντίσταση (Ω)"),
        ("cp1254", "Sıcaklık", "Direnç"),
        ("cp850", "Länge (µm)", "Höhe (°)"),
        ("cp932", "時間 (s)", "電圧の測定値 (V)"),
    ],
)
def test_headings_survive_their_encoding(codec, x, y):
    text = f"{x};{y}\n" + rows("{x};{y}")
    assert read_text(text, codec) == read_text(text)


@pytest.mark.parametrize(
    ("heading", "name", "unit"),
    [
        *((h, "L", "cm") for h in ("L (cm)", "L[cm]", "L(cm)", "L / cm", "L/cm", "L in cm")),
        *((h, "L", "cm") for h in ("L, cm", "L_cm", "L（cm）", " L  [ cm ] ", "L / (cm)")),
        ("v (m/s)", "v", "m/s"),
        ("v / m/s", "v", "m/s"),
        ("c (J/(kg K))", "c", "J/(kg K)"),
        ("1/T (1/K)", "1/T", "1/K"),
        ("T^2 / s^2", "T^2", "s^2"),
        ("n (-)", "n", ""),
        *((h, h, "") for h in ("ln(V)", "1/T", "V/I", "f(x)", "2θ", "206Pb/204Pb", "V_A", "I0")),
    ],
)
def test_a_heading_gives_a_name_and_a_unit(heading, name, unit):
    data = read_text(f"{heading};z\n" + rows("{x};{y}"))
    assert (data.x_name, data.x_unit) == (name, unit)


def test_a_stray_byte_does_not_spoil_the_rest_of_a_file():
    content = ("Höhe,y\n" + rows("{x},{y}")).encode() + b"# \xe9"
    assert read_bytes(content, "t").x_name == "Höhe"
