"""What a column's numbers show of its meaning, in whatever language it is headed."""

import numpy as np

from eivwidgets.arrays import FloatArray
from eivwidgets.io.columns.field import Field
from eivwidgets.io.vocabulary import looks_like_unit
from eivwidgets.units import difference_factor, value_conversion

_ROWS_JUDGED = 500
_PLACEHOLDERS = (-127, -999.25, -6999, -7777, -7999, -8888, 32767, -32767, -32768, 65535)
# What a spreadsheet's next column is often worked out by.
_FUNCTIONS = (
    np.positive, np.square, np.reciprocal, np.log, np.sqrt,
    lambda x: np.sin(np.radians(x)), lambda x: 1 / (x + 273.15),
)  # fmt: skip


def judged(*columns: Field) -> FloatArray:
    """Rows from all over the table in which each of the columns has a number, [column, row]."""
    step = -(-len(columns[0].values) // _ROWS_JUDGED) or 1
    rows = np.array([column.values[::step] for column in columns])
    return rows[:, np.isfinite(rows).all(axis=0)]


def _has_digits(values: FloatArray, digits: int) -> bool:
    """Whether no value has more than so many significant digits."""
    sizes = np.abs(values[values != 0])
    scaled = sizes / 10 ** (np.floor(np.log10(sizes) + 1e-12) - digits + 1)
    return bool((np.abs(scaled - np.rint(scaled)) < 1e-6).all())


def _last_digit(values: FloatArray) -> float:
    """The size of the last digit that any value has, but no less than a billionth of them."""
    largest = float(np.abs(values).max()) or 1.0
    steps = 10.0 ** (np.floor(np.log10(largest)) - np.arange(10))
    scaled = values / steps[:, None]
    is_enough = (np.abs(scaled - np.rint(scaled)) < 1e-4).all(axis=1)
    return float(steps[is_enough.argmax()] if is_enough.any() else steps[-1])


def is_setting(column: Field) -> bool:
    """Whether a column is constant, or steps through a few round values as a meter's range does."""
    (values,) = judged(column)
    if len(values) < 3 or column.holds != "numbers":
        return False
    changes = np.count_nonzero(np.diff(values))
    if changes == 0:
        return bool(np.nanmin(column.values) == np.nanmax(column.values))
    sizes = np.sort(np.abs(values))
    is_coarse = sizes[0] > 0 and sizes[-1] >= 2 * sizes[0] and _has_digits(values, 2)
    return bool(is_coarse and changes <= 3 and 2 * (changes + 1) <= len(values) - 1)


def is_like_lone_u(column: Field) -> bool:
    """Whether a column is a few coarse, positive numbers of one size, over and over."""
    (values,) = judged(column)
    if len(values) < 5 or column.holds != "numbers" or values.min() <= 0:
        return False
    is_repeated = len(set(values.tolist())) <= 0.6 * len(values)
    return bool(is_repeated and values.max() <= 4 * values.min() and _has_digits(values, 2))


def is_converted(column: Field, source: Field) -> bool:
    """Whether a column is another in a different unit, to its last digit."""
    y, x = judged(column, source)
    if len(x) < 3 or not (column.unit and source.unit) or column.unit == source.unit:
        return False
    found = value_conversion(source.unit, column.unit)
    if found is None or np.ptp(y) < 5 * _last_digit(y):
        return False
    return bool(np.abs(x * found[0] + found[1] - y).max() <= 0.51 * _last_digit(y))


def is_counter(column: Field) -> bool:
    """Whether a column counts up from 0 or 1, once or over and over."""
    values = column.values
    if len(values) < 3 or values[0] not in (0, 1) or values[1] != values[0] + 1:
        return False
    if looks_like_unit(column.unit):
        return False
    return bool(((np.diff(values) == 1) | (values[1:] == values[0])).all())


def follows_from(column: Field, source: Field) -> bool:
    """Whether a column is another again, converted or worked out, to its last digit."""
    y, x = judged(column, source)
    if len(x) < 3 or np.ptp(x) == 0 or np.ptp(y) == 0:
        return False
    digit = _last_digit(y)
    has_units = bool(column.unit and source.unit) and column.unit != source.unit
    is_convertible = has_units and difference_factor(column.unit, source.unit) is not None
    ratio = y[np.abs(x).argmax()] / x[np.abs(x).argmax()]
    if ratio > 0 and np.allclose(y, x * 10 ** np.rint(np.log10(ratio)), rtol=1e-9, atol=0):
        return is_convertible or not _has_digits(y, 1)
    # Readings to few digits can lie on a line by themselves, and so can a few to many.
    needed = 10 if is_convertible and column.name == source.name else 300 if len(x) > 4 else 3000
    if np.ptp(y) < needed * digit:
        return False
    for function in _FUNCTIONS:
        worked = function(x)
        if np.isfinite(worked).all() and np.abs(_residuals(worked, y, 1)).max() <= 0.75 * digit:
            return True
    return False


def agree(one: Field, other: Field) -> bool:
    """Whether two columns are alike enough to be readings of the same things."""
    a, b = judged(one, other)
    if len(a) < 2 or (one.unit and other.unit and one.unit != other.unit):
        return False
    return bool(np.abs(a - b).mean() <= 0.08 * max(np.ptp(a), 0.3 * np.abs(a).mean()))


def behaves_like_u(column: Field, value: Field, scatter: float | None = None) -> bool:
    """Whether a column is small and positive, and varies as uncertainties of the value do.

    `scatter` is that of the value about a smooth curve, which its uncertainty should be like.
    """
    u, values = judged(column, value)
    if len(u) < 3 or column.holds != "numbers" or u.min() <= 0 or is_counter(column):
        return False
    is_coarse = _has_digits(u, 2)
    if column.unit == "%" and "%" not in value.unit:
        return bool(u.max() <= 10 and is_like_lone_u(column))
    if column.unit:
        u = u * ((difference_factor(column.unit, value.unit) if value.unit else None) or np.inf)
    typical, spread = float(np.sort(u)[len(u) // 2]), u.max() / u.min()
    if not typical <= 0.2 * min(np.ptp(values), 1.5 * np.abs(values).mean()):
        return False
    if _follows_a_rule(u, np.abs(values)):
        return True
    steps = np.diff(u[np.argsort(values, kind="stable")])
    has_trend = bool((steps > 0).all() or (steps < 0).all())
    if scatter:
        low, high = (0.1, 50) if is_coarse else (0.3, 5)
        return low <= typical / scatter <= high and spread <= (10 if is_coarse else 5)
    if is_coarse:
        return bool(spread < 2 or (spread <= 10 and not has_trend))
    is_unrelated = spread == 1 or abs(np.corrcoef(u, values)[0, 1]) < 0.7
    return bool(spread < 3 and is_unrelated and typical <= 0.03 * np.ptp(values))


def _follows_a_rule(u: FloatArray, sizes: FloatArray) -> bool:
    """Whether u is the root of a count, or a few whole per cent of the value."""
    share = u[sizes.argmax()] / sizes.max()
    digit = max(_last_digit(u), u.max() * 1e-3)
    rules = (np.sqrt(sizes), float(f"{share:.1g}") * sizes)
    return u.max() > 10 * digit and any(np.abs(u - rule).max() <= 0.51 * digit for rule in rules)


def scatter_of(y: Field, x: Field) -> float | None:
    """How far y lies from a smooth curve, if there are points enough and they show any scatter."""
    points = judged(x, y)
    xs, ys = points[:, np.argsort(points[0], kind="stable")]
    if len(xs) < 4 or np.ptp(xs) == 0:
        return None
    sizes = []
    # Piece by piece, a parabola follows any smooth curve.
    for rows in np.array_split(np.arange(len(xs)), min(20, max(1, len(xs) // 6))):
        rows, degree = rows[:8], 2 if len(rows) > 4 else 1
        left = _residuals(xs[rows], ys[rows], degree)
        sizes.append(np.sqrt((left**2).sum() / (len(rows) - degree - 1)))
    scatter = float(np.sort(sizes)[len(sizes) // 2])
    return scatter if scatter > 1e-9 * np.abs(ys).max() else None


def _residuals(x: FloatArray, y: FloatArray, degree: int) -> FloatArray:
    powers = np.vander((x - x.mean()) / (np.ptp(x) or 1), degree + 1)
    centred = y - y.mean()
    if not (np.isfinite(powers).all() and np.isfinite(centred).all()):
        return np.full(len(y), np.inf)
    left: FloatArray = centred - powers @ np.linalg.lstsq(powers, centred, rcond=None)[0]
    return left


def placeholder_in(values: FloatArray) -> float | None:
    """A number such as −9999 that stands far from all the others, as a mark for none does."""
    for extreme in (np.fmin.reduce(values), np.fmax.reduce(values)):
        digits = f"{abs(extreme):.7g}".partition("e")[0].replace(".", "")
        is_nines = set(digits) == {"9"} and (len(digits) > 2 or extreme == -99 or extreme > 1e30)
        if is_nines or extreme in _PLACEHOLDERS or abs(extreme) > 9e36:
            others = values[
                (values != extreme) & (np.abs(values) != abs(extreme)) & ~np.isnan(values)
            ]
            if len(others) >= 2 and extreme <= -999 and others.min() >= 0:
                return float(extreme)
            if len(others) >= 2 and np.abs(others - extreme).min() > 2 * np.ptp(others):
                is_next_decade = (
                    0 < extreme <= 11 * others.max() and others.max() > 50 * others.min() > 0
                )
                return None if is_next_decade else float(extreme)
    return None
