"""Fingerprints by which a session recognises its data."""

import hashlib
from collections.abc import Mapping

import numpy as np

from eivwidgets.data.table import Table


def digest(table: Table) -> str:
    """A SHA-256 of all in a table that bears on a result.

    Files store it and handouts are seeded by it, so that of a given table must never change.
    """
    sha = hashlib.sha256(ascii((table.x, table.y, table.plotted)).encode())
    arrays = [table.rho]
    for column in table.columns:
        texts = [recipe and recipe.text for recipe in (column.rule, column.formula)]
        sha.update(ascii((column.name, column.unit, *texts)).encode())
        if column.repeat_of is not None:
            sha.update(ascii((column.repeat_of, table.pooled)).encode())
        arrays += [column.values, column.u]
    for array in arrays:
        if array is None:
            sha.update(b"none")
        else:
            sha.update(np.where(np.isnan(array), np.inf, array).astype("<f8").tobytes())
    return sha.hexdigest()


def joint_digest(digests: Mapping[str, str]) -> str:
    """One digest for the tables of several series, by name. That of a lone table is its own."""
    if len(digests) == 1:
        return next(iter(digests.values()))
    return hashlib.sha256(ascii(list(digests.items())).encode()).hexdigest()
