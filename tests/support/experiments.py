"""Experiments as a teacher has them, for handouts."""

import numpy as np

import eivwidgets as eiv
from eivwidgets.data import Column, Table, data_of
from eivwidgets.examples import example_path
from eivwidgets.reports.handouts.plan import plan_of
from eivwidgets.reports.handouts.student_data import simulated
from eivwidgets.reports.subject import Subject


def timed_pendulum(**keywords):
    """Ten swings are timed three times for each length, which is in cm. One timing is missing."""
    lengths = np.array([20.0, 35.0, 50.0, 65.0, 80.0, 95.0, 110.0])
    noise = 0.06 * np.random.default_rng(3).standard_normal((3, 7))
    first, *others = (20 * np.pi * np.sqrt(lengths / 970) + noise).round(2)
    others[1][4] = np.nan
    columns = (
        Column("L", "cm", lengths, np.full(7, 0.2)),
        Column("t", "s", first),
        *(Column(f"t{n}", "s", values, repeat_of=1) for n, values in enumerate(others, start=2)),
    )
    session = eiv.Session(data_of(Table(columns)).transform(y="(t/10)^2"), **keywords)
    session.derive("g", "4*pi^2/slope", unit="m/s^2", accepted="9.81 m/s^2")
    return session


def capacitor(**keywords):
    session = eiv.Session(eiv.read(example_path("capacitor")), model="V0*exp(-t/tau)", **keywords)
    session.derive("C", "tau/R", {"R": "10.0 ± 0.1 kohm"}, unit="uF")
    return session


def two_wires(**keywords):
    session = eiv.Session(eiv.read_series(example_path("two_wires"), by="wire"), **keywords)
    session.derive("rho", "slope*pi*d^2/4", {"d": "0.40 ± 0.01 mm"}, unit="uohm m")
    return session


def class_of(source, size, **options):
    """For each student, the data and the truth of each series, with no file written."""
    plan = plan_of(Subject(source), simulated=True, **options)
    generators = (plan.variation.generator(str(n)) for n in range(size))
    return [simulated(plan.originals, plan.variation, rng) for rng in generators]
