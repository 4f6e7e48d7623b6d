"""Which column is taken for what."""

import numpy as np
import pytest

from eivwidgets import InputError
from eivwidgets.data import table_of
from eivwidgets.io import ColumnChoiceNeeded, SingleUncertainty
from support.tables import OTHER, UX, UY, X, Y, assert_points, codes, read_text, rows


def table(header, order, **arguments):
    pattern = ";".join(f"{{{key}}}" for key in order.split())
    return read_text(f"{header}\n{rows(pattern)}", **arguments)


NOTATIONS = (
    "u(#)|u (#)|u_#|u#|u_c(#)|U(#)|d#|D#|Δ#|δ#|∆ #|delta #|Delta_#|σ#|σ_#|σ(#)|sigma_#|sigma#|"
    "sig_#|s#|s_#|s(#)|e#|e_#|?#|#_err|#err|#Err|err#|err_#|# error|Error in #|error (#)|#_unc|"
    "# uncertainty|Uncertainty of #|#_sd|SD #|#_std|# std dev|#.se|#_sigma|#_u|± #|# ±|# +/-|"
    "# (error)|Standard deviation of #|$\\sigma_#$|$\\Delta #$|Fehler #|Unsicherheit von #|"
    "Messunsicherheit #|#-Fehler|incertitude sur #|Écart-type #|Incertidumbre de #|errore su #|"
    "Incerteza #|onzekerheid #|niepewność #|Błąd #|nejistota #|osäkerhet #|погрешность #"
)


@pytest.mark.parametrize("notation", NOTATIONS.split("|"))
@pytest.mark.parametrize(("x", "y"), [("L", "R"), ("x", "y"), ("Mass", "Period"), ("m", "V")])
def test_an_uncertainty_pairs_with_the_column_it_names(notation, x, y):
    header = f"{x};{y};{notation.replace('#', y)};{notation.replace('#', x)}"
    assert_points(table(header, "x y uy ux"))


@pytest.mark.parametrize(
    "word",
    [
        "error",
        "Uncertainty",
        "±",
        "σ",
        "sigma",
        "u",
        "s",
        "SD",
        "Std. Dev.",
        "Fehler",
        "Ablesefehler",
        "incertitude",
        "Δ",
        "Error absoluto",
        "measurement error",
        "virhe",
        "hiba",
        "σφάλμα",
    ],
)
def test_one_that_names_none_pairs_with_the_column_on_its_left(word):
    assert_points(table(f"L (cm);{word} (cm);R (ohm);{word} (ohm)", "x ux y uy"))
    assert_points(table(f"L;{word};R;{word}", "x ux y uy"))


@pytest.mark.parametrize(
    ("header", "order"),
    [
        ("L;R;ux;uy", "x y ux uy"),
        ("mass (g);extension (mm);Δm (g);Δx (mm)", "x y ux uy"),
        ("Time;dt;Position;dx", "x ux y uy"),
        ("m (g);error (g);L (m);error (m)", "x ux y uy"),
        ("m;V;s(V);s(m)", "x y uy ux"),
        ("Temperature (K);u(T) (K);Period (s);u(T) (s)", "x ux y uy"),
        ("Length;u(L);Load;u(L)", "x ux y uy"),
        ("Value;;Error;\nL;R;R;L", "x y uy ux"),
        ("Run 1;Run 1;Run 1;Run 1\nt;V;dt;dV", "x y ux uy"),
        ("L;R;u(L);u(R)\ncm;ohm;L;-", "x y ux uy"),
        ("L;R;y error;x error", "x y uy ux"),
        ("X;Y;dx;dy", "x y ux uy"),
        ("t;T;dT;dt", "x y uy ux"),
        ("d;F;sF;sd", "x y uy ux"),
        ("U;I;u(I);u(U)", "x y uy ux"),
        ("u;v;du;dv", "x y ux uy"),
        ("s;t;Δs;Δt", "x y ux uy"),
        ("1/u;1/v;u(1/u);u(1/v)", "x y ux uy"),
        ("T^2 (s^2);L (m);Δ(T^2);ΔL", "x y ux uy"),
        ("Length;Resistance;dR;dL", "x y uy ux"),
        ("Spannung;dU;Strom;dI", "x ux y uy"),
        ("Länge;Zeit;Zeitfehler;Längenfehler", "x y uy ux"),
        ("długość;opór;niepewność oporu;niepewność długości", "x y uy ux"),
        ("Länge l (cm);Widerstand R (Ω);ΔR (Ω);Δl (cm)", "x y uy ux"),
        ("length_cm;mass_g;mass_err_g;length_err_cm", "x y uy ux"),
        ("x_m;t_s;x_err_m;t_err_s", "x y ux uy"),
        ("x_mean;y_mean;y_std;x_std", "x y uy ux"),
        ("Count rate;Signal;Signal error;Count rate error", "x y uy ux"),
        ("u(R);u(L);L;R", "uy ux x y"),
        ("L (CM);R (OHM);U(L);U(R)", "x y ux uy"),
        ("L;R;T;u(T);u(R);u(L)", "x y t ux uy ux"),
        ("No.;L;R;dL;dR", "n x y ux uy"),
        ("#;L;R;dL;dR", "n x y ux uy"),
        ("Messung Nr.;L;R;dL;dR", "n x y ux uy"),
        ("Trial #;L;R;dL;dR", "n x y ux uy"),
        ("L.p.;L;R;dL;dR", "n x y ux uy"),
        ("№;L;R;dL;dR", "n x y ux uy"),
        ("№ п/п;L;R;dL;dR", "n x y ux uy"),
    ],
)
def test_headings_that_tell_all_four_columns(header, order):
    assert_points(table(header, order))


@pytest.mark.parametrize(
    "header",
    [
        "I (A);U (V);T",
        "U;I;P",
        "v (cm);u (cm);f (cm)",
        "u;v;f",
        "t;s;v",
        "t (s);d (m);E (J)",
        "strain;sigma (MPa);T",
        "f;E;T",
        "1/v;1/u;f",
        "h (m);Δt (s);v",
        "n;Δt;T",
        "F (N);Δx (cm);T",
        "T (K);ΔL (mm);p",
        "t (s);ΔT (K);p",
        "R (ohm);U_R (V);I",
        "I(A);U(V);T(K)",
        "t(s);s(m);v(m/s)",
        "distance;speed;energy",
        "depth;density;salinity",
        "d1;d2;d3",
        "m (kg);s (m);t (s)",
        "m(kg);s(m);t(s)",
        "time;elevation;T",
    ],
)
def test_a_quantity_that_looks_like_an_uncertainty_is_a_value(header):
    data = table(header, "x y t")
    assert_points(data, "x y")
    assert len(table_of(data).columns) == 3


@pytest.mark.parametrize(
    "third", ["Sensor 3", "range (V)", "s", "d (mm)", "U (V)", "E", "dt (s)", "error code", "rho"]
)
def test_a_small_third_column_is_not_an_uncertainty(third):
    data = table(f"x (m);y (m);{third}", "x y uy")
    assert_points(data, "x y")
    assert f'Unused columns: "{third}".' in str(data)


@pytest.mark.parametrize("name", ["n", "t", "Harmonic", "Day"])
def test_a_first_column_that_counts_up_is_x_unless_it_says_otherwise(name):
    assert table(f"{name};f;T", "n y t").x.tolist() == [1, 2, 3, 4, 5]


@pytest.mark.parametrize(
    ("header", "order"),
    [
        ("L (cm);R (ohm);error (s)", "x y uy"),
        ("L;R;error;error", "x y ux uy"),
        ("L (cm);R (ohm);unc (cm);unc (ohm)", "x y ux uy"),
        ("error;L;R", "ux x y"),
        ("L;R;u(T)", "x y uy"),
        ("L;R;R err stat;R err syst", "x y ux uy"),
        ("x;y;y 95% CI", "x y uy"),
        ("Spannung;Strom;dU;dI", "x y ux uy"),
        ("Distance;Δt;Speed", "x y t"),
        ("x;y;sigma", "x y t"),
        ("t;L;R;ux;uy", "t x y ux uy"),
        ("Length;;Resistance;", "x ux y uy"),
        ("x;dx", "x ux"),
        ("Length;Load;u(L)", "x y ux"),
        ("L (CM);U(L) (DIVS);R", "x ux y"),
        ("L;R;uncertainty;", "x y ux uy"),
        ("mass (g);length (cm);Δx (cm)", "x t y"),
        ("Column1;Column2;Column3", "x ux y"),
        ("0;1;2;3", "x ux y uy"),
        ("Trial;T", "n y"),
    ],
)
def test_where_the_rules_give_no_answer_we_ask_and_the_offered_answer_works(header, order):
    with pytest.raises(ColumnChoiceNeeded, match=r"counted from 0, are 0 .*x=") as caught:
        table(header, order)
    arguments = dict(caught.value.answers[0].arguments)
    if "(s)" in header or "CM" in header:
        arguments.update(ux=False, uy=False)
    assert len(table(header, order, **arguments)) == 5


@pytest.mark.parametrize("order", ["x y uy", "x y ux uy"])
def test_more_than_two_unnamed_columns_are_asked_about(order):
    with pytest.raises(ColumnChoiceNeeded, match="x=0, y=1"):
        table("", order)
    positions = {role: at for at, role in enumerate(order.split())}
    assert_points(table("", order, **positions), order)


@pytest.mark.parametrize("y", ["R (ohm)", "R", "r", "R [ohm]", "R/ohm", 3, "3", np.int64(3)])
def test_a_column_is_named_by_heading_name_or_position_and_brings_its_u(y):
    assert_points(table("T;L;dL;R (ohm);dR", "t x ux y uy", x="L", y=y))


def test_swapping_the_axes_swaps_their_uncertainties():
    data = table("x;y;ux;uy", "x y ux uy", x="y", y="x")
    assert (data.x.tolist(), data.ux.tolist(), data.uy.tolist()) == (Y, UY, UX)


def test_any_column_can_be_named_as_an_uncertainty_or_refused_as_one():
    assert_points(table("a;b;c;d", "x ux y uy", ux="b", uy="d"))
    assert_points(table("x;y;ux;uy", "x y ux uy", ux=False), "x y uy")
    assert_points(table("x;y;ux;uy", "x y ux uy", ux="none"), "x y uy")


@pytest.mark.parametrize("arguments", [{"x": "Q"}, {"y": 7}, {"x": 0, "y": 0}, {"x": "V"}])
def test_a_selector_that_fits_no_one_column_lists_them(arguments):
    with pytest.raises(ColumnChoiceNeeded, match='0 "t", 1 "V", 2 "V"'):
        table("t;V;V", "x y t", **arguments)


@pytest.mark.parametrize("name", ["rho", "ρ", "rXY", "r(x,y)", "corr", "Correlation", "err corr"])
def test_a_column_of_correlations(name):
    assert_points(table(f"x;ux;y;uy;{name}", "x ux y uy rho"), "x y ux uy rho")


@pytest.mark.parametrize(
    ("heading", "cell", "expected"),
    [
        ("u(R) (mΩ)", "20", 0.02),
        ("u(R)/kohm", "0.002", 2),
        *((h, "2", 0.02 * np.array(Y)) for h in ("u(R) (%)", "u(R) %", "% error", "dR/R (%)")),
        *((h, "0.02", 0.02 * np.array(Y)) for h in ("u(R)/R", "rel. error R", "u_r(R)")),
        *((h, "2 %", 0.02 * np.array(Y)) for h in ("u(R)", "u(R) (%)", "u(R) (ohm)")),
        ("u(R)", "20 mΩ", 0.02),
        *((h, "0.04", 0.02) for h in ("2σ", "2SE", "R 2s", "U(R) (k=2)", "±2σ (ohm)")),
        ("1σ", "0.04", 0.04),
        ("U(R) (mΩ, k=2)", "40", 0.02),
        ("U (mΩ) [k = 2.5]", "50", 0.02),
    ],
)
def test_an_uncertainty_in_another_measure_is_converted(heading, cell, expected):
    data = read_text(f"L;R (ohm);{heading}\n" + rows("{x};{y};" + cell))
    np.testing.assert_allclose(data.uy, expected, rtol=1e-12)


def test_per_cent_of_a_value_in_per_cent_is_absolute_and_kelvin_serves_celsius():
    assert_points(table("T (°C);h (%);u(T) (K);u(h) (%)", "x y ux uy"))


def test_an_uncertainty_in_a_unit_that_cannot_be_is_refused():
    with pytest.raises(InputError, match=r'"s" cannot be that of "L \(cm\)"'):
        table("L (cm);R;u(L) (s)", "x y ux")


def test_unused_columns_keep_their_uncertainties_for_formulas():
    data = table("L;R;T;u(T)", "x y t ux").transform(y="2*T")
    np.testing.assert_allclose(
        [data.x, data.y, data.uy], [X, 2 * np.array(OTHER), 2 * np.array(UX)]
    )


@pytest.mark.parametrize("text", ["x,y,uy\n1,2,0.1\n2,4,\n3,7,\n", "x y uy\n1 2 0.1\n2 4\n3 7\n"])
def test_a_u_in_the_first_row_alone_is_offered_for_all(text):
    with pytest.raises(SingleUncertainty, match=r"line 2.*0\.1.*fill_u=True") as caught:
        read_text(text)
    data = read_text(text, **caught.value.answers[0].arguments)
    assert (data.uy.tolist(), codes(data)) == ([0.1] * 3, [])


@pytest.mark.parametrize(
    ("cells", "line"), [("0.1|0.1|", 4), ("|0.1|", 2), ("0.1|n/a|0.1", 3), ("||", 2)]
)
def test_any_other_blank_u_is_an_error(cells, line):
    text = "x,y,uy\n" + "".join(f"{i},{i * i},{u}\n" for i, u in enumerate(cells.split("|")))
    with pytest.raises(InputError, match=f'line {line}, column "uy": the uncertainty is blank'):
        read_text(text, fill_u=True)


@pytest.mark.parametrize(
    "heading", ["L (cm) ± 0.3", "L (±0.3 cm)", "L / cm ±0,3", "L (cm, ± 3 mm)", "L [cm] (+/- 0.3)"]
)
def test_a_heading_may_state_the_uncertainty_of_all_its_rows(heading):
    data = table(f"{heading};R ± 2 %", "x y")
    assert (data.x_name, data.x_unit, data.y_name, data.y_unit) == ("L", "cm", "R", "")
    np.testing.assert_allclose([data.ux, data.uy], [[0.3] * 5, 0.02 * np.array(Y)])


def test_a_row_of_uncertainties_is_no_point():
    with pytest.raises(InputError, match=r'line 2.*"±0.3" is an uncertainty'):
        table("L;R\n±0.3;±0.02", "x y")


def test_whole_readings_are_no_row_numbers():
    assert read_text("Reading,T,p\n12,1,2\n25,3,4\n37,5,7\n").x_name == "Reading"


def test_the_numbers_that_pandas_writes_over_unnamed_columns_are_no_point():
    assert_points(table(";0;1", "i x y"), "x y")


def test_correlations_are_found_wherever_they_stand():
    assert_points(table("rho(L,R);L;R;uL;uR", "rho x y ux uy"), "x y ux uy rho")
