"""Age–length keys, and lengths with a column for each age. Either would pass for readings.

They are refused, since to unfold one takes guesses that change the result: what the columns'
numbers stand for, and which length stands for a class.
"""

import re

import numpy as np
import pandas as pd

from growthlab.checks import DataError
from growthlab.tables import cells, classes
from growthlab.tables.headers import plain
from growthlab.tables.sheet import Sheet

A_READER = re.compile("read|ager|observer")


def _numbered(page: Sheet) -> list[str]:
    """The longest series of headers that differ only by a number, such as A3, A4 and A5."""
    series: dict[str, list[str]] = {}
    for name in page.free:
        stem, numbers = re.subn(r"\d+", "#", plain(name))
        if numbers == 1 and not A_READER.search(stem):
            series.setdefault(stem, []).append(name)
    return max(series.values(), key=len, default=[])


def are_sizes(columns: pd.DataFrame) -> bool:
    """Whether each of three or more columns is above the last, and not just by a band or two."""
    steps = np.diff(columns.to_numpy(float), axis=1)
    steps = steps[np.isfinite(steps)]
    rising = columns.shape[1] > 2 and np.sum(steps > 0) > 0.9 * len(steps)
    return bool(rising and np.median(steps) not in (1, 2))


def _in_even_steps(column: pd.Series) -> bool:
    limits = cells.to_numbers(cells.each_distinct(column, classes.lower_limit), "either")
    steps = np.diff(limits.dropna()).round(6)
    return bool(len(steps) > 3 and steps.all() and np.mean(steps == np.median(steps)) > 0.7)


def _lengths(page: Sheet) -> list[str]:
    found = [*page.headed("length"), *page.headed("length_class")]
    return [name for name in found if plain(name) != "total"]


def class_column(page: Sheet) -> str | None:
    """The column of lengths or of ages, if the table has a row for each class of them."""
    names = [*_lengths(page), *page.headed("age")]
    return next((name for name in names if _in_even_steps(page.table[name])), None)


def refuse_cross_table(page: Sheet) -> None:
    series = _numbered(page)
    aged = bool(set(page.headed("age")) - set(series))
    usable = (aged and _lengths(page)) or any(map(page.has, ("weight", "mature", "date", "time")))
    if len(series) < 3 or usable or page.series or {"age", "n"} & set(page.named):
        return
    span = f"columns {series[0]!r} to {series[-1]!r}"
    unfold = "give each cell a row of its own (pandas' melt does that), with the columns"
    if (rows := class_column(page)) and rows not in series:
        said = (
            f"There is a row for each class of {rows!r}, and {span} run across it. If this is "
            f"an age–length key, {unfold} length, age and n. If each column is a sample of "
            "lengths, put its date in its header, or choose one with n=."
        )
        raise DataError(said, code="cross_table")
    if not aged and are_sizes(page.table[series].apply(cells.to_numbers, args=("either",))):
        said = (
            f"The {span} rise from each to the next. If they are lengths at each age, {unfold} "
            "animal, age and length. If they are radii, list them in bands=."
        )
        raise DataError(said, code="cross_table")
