"""The constants of CODATA 2022. Each name has the prefix "const.", and so is never a user's."""

import math
from typing import NamedTuple

PREFIX = "const."


class Constant(NamedTuple):
    value: float
    u: float
    unit: str


_C, _H, _E, _K, _N = 299792458.0, 6.62607015e-34, 1.602176634e-19, 1.380649e-23, 6.02214076e23

CONSTANTS = {
    PREFIX + name: Constant(*constant)
    for name, constant in {
        "c": (_C, 0.0, "m/s"),
        "h": (_H, 0.0, "J·s"),
        "hbar": (_H / math.tau, 0.0, "J·s"),
        "e": (_E, 0.0, "C"),
        "k_B": (_K, 0.0, "J/K"),
        "N_A": (_N, 0.0, "1/mol"),
        "R": (_N * _K, 0.0, "J/(mol·K)"),
        "F": (_N * _E, 0.0, "C/mol"),
        "sigma": (2 * math.pi**5 * _K**4 / (15 * _H**3 * _C**2), 0.0, "W/(m²·K⁴)"),
        "b_Wien": (_H * _C / (4.965114231744276 * _K), 0.0, "m·K"),
        "g_n": (9.80665, 0.0, "m/s²"),
        "G": (6.67430e-11, 1.5e-15, "N·m²/kg²"),
        "epsilon_0": (8.8541878188e-12, 1.4e-21, "F/m"),
        "mu_0": (1.25663706127e-6, 2.0e-16, "N/A²"),
        "m_e": (9.1093837139e-31, 2.8e-40, "kg"),
        "m_p": (1.67262192595e-27, 5.2e-37, "kg"),
        "m_n": (1.67492750056e-27, 8.5e-37, "kg"),
        "m_u": (1.66053906892e-27, 5.2e-37, "kg"),
        "alpha": (7.2973525643e-3, 1.1e-12, ""),
        "R_inf": (10973731.568157, 1.2e-5, "1/m"),
        "a_0": (5.29177210544e-11, 8.2e-21, "m"),
        "mu_B": (9.2740100657e-24, 2.9e-33, "J/T"),
        "mu_N": (5.0507837393e-27, 1.6e-36, "J/T"),
    }.items()
}
