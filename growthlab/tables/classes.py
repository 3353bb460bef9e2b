"""Length classes: how they are written, and the signs that they are not all of one width."""

import re

import numpy as np
import pandas as pd
from numpy.lib.stride_tricks import sliding_window_view

from growthlab.checks import Array, Note, Problem
from growthlab.tables.cells import Cell
from growthlab.tables.headers import plain

FIGURE = r"(\d+(?:[.,]\d+)?)"
RANGE = re.compile(rf"[\[(]?{FIGURE} ?(?:[-–—;]|, |to) ?<?{FIGURE}[\])]?|[\[(](\d+),\d+[\])]")
OPEN = re.compile(rf"{FIGURE} ?\+|[>≥]=? ?{FIGURE}")
MOST_CLASSES = 60  # into which single fish are put


def lower_limit(cell: Cell) -> Cell:
    """The first number of a class that is written as "10–12", "[10,12)" or "44+"."""
    found = isinstance(cell, str) and (RANGE.fullmatch(cell) or OPEN.fullmatch(cell))
    return next(filter(None, found.groups())) if found else cell


def usual_width(lengths: Array) -> float:
    """The smallest step between lengths."""
    return float(np.diff(np.unique(lengths.round(9))).min(initial=np.inf))


def in_classes(lengths: Array, width: float) -> bool:
    """Whether the lengths are all a whole number of widths apart."""
    steps = (lengths - lengths.min()) / width
    return bool(np.all(np.abs(steps - steps.round()) <= 1e-3))


def put_in_classes(lengths: Array, width: float) -> Array:
    """The lower limit of each length's class. Classes start at multiples of `width`."""
    return np.round(np.floor(lengths / width + 1e-9) * width, 9)


def round_width(lengths: Array, most: int) -> float:
    """The least of 1, 2, 5, 10, 20 and so on that cuts the lengths into about `most` classes."""
    least = np.ptp(lengths) / most or 1.0
    widths = np.array([1, 2, 5, 10]) * 10 ** np.floor(np.log10(least))
    return float(widths[widths >= least * (1 - 1e-9)][0])


def are_midpoints(lengths: Array, header: str, classes: object) -> tuple[bool, Note]:
    """Whether lengths are the midpoints of their classes, or the lower limits; and why."""
    width, words = usual_width(lengths), plain(header)
    offset = round(lengths.min() / width % 1, 3) % 1
    stated = classes or ("midpoint" if "mid" in words else "lower" if "low" in words else None)
    middle = stated == "midpoint" if stated else offset == 0.5
    said = f"{header!r} was taken for the {'midpoints' if middle else 'lower limits'} of classes "
    said += f"{width:g} wide" + (", and moved to their lower limits." if middle else ".")
    if stated:
        return middle, Note("class_limits", said, [header])
    said += f" If that is wrong, pass classes={'lower' if middle else 'midpoint'!r} to gl.read."
    if offset in (0, 0.5):
        return middle, Note("class_limits", said, [header])
    return middle, Problem("class_limits", said, [header])


def _wider(limits: Array, n: Array, width: float) -> tuple[float, float] | None:
    """The width of any classes in one sample that are wider than this, and where they begin.

    They show as three equal steps that are too long, among classes too full for those between to
    be empty by chance; or as a sample that lists its empty classes, and has no other step.
    """
    steps = np.diff(limits).round(6)
    if len(steps) > 2 and not n.all() and np.ptp(steps) == 0 and steps[0] > 1.2 * width:
        return steps[0], limits[0]
    limits, n = limits[n > 0], n[n > 0]
    if len(n) < 4:
        return None
    runs, full = sliding_window_view(np.diff(limits).round(6), 3), sliding_window_view(n, 4)
    wider = (full.min(axis=1) >= 5) & (np.ptp(runs, axis=1) == 0) & (runs[:, 0] > 1.2 * width)
    return (runs[wider][0, 0], limits[wider.argmax()]) if wider.any() else None


def uneven_classes(table: pd.DataFrame) -> list[Problem]:
    """Wider classes hold more animals, and so pass for modes. A plus group is the widest."""
    counts = table[["length", "n"]].assign(time=table.get("time", 0)).round({"length": 9})
    counts = counts.groupby(["time", "length"], as_index=False).sum()
    time, lengths, n = counts.to_numpy(float).T
    width, problems = usual_width(lengths), []
    for sample in np.split(np.arange(len(n)), np.flatnonzero(np.diff(time)) + 1):
        if found := _wider(lengths[sample], n[sample], width):
            wide, start = found
            said = (
                f"The classes are of two widths: {width:g}, but {wide:g} from length {start:g} at "
                f"time {time[sample[0]]:.2f}. The wider ones hold more animals, and pass for "
                f"modes. Give all one width, with .eval('length = length // {wide:g} * {wide:g}')."
            )
            problems.append(Problem("two_class_widths", said))
            break
    totals = counts[n > 0].groupby("length")["n"].sum()
    if len(totals) > 4:
        # Old animals also pile up below L∞, but then the counts rise all the way to the last.
        *below, last = totals.iloc[-4:]
        if last > 15 + 1.5 * max(below) and below[-1] < below[0]:
            problems.append(plus_group(totals.index[-1], "holds far more than those below it"))
    return problems


def plus_group(limit: float, why: str) -> Problem:
    return Problem(
        "plus_group",
        f"The largest class, at {limit:g}, {why}. It seems to be a plus group, of that length and "
        f"all above, which passes for a mode. Leave it out, with .query('length < {limit:g}').",
    )
