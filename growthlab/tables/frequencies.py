"""A table of length frequencies, checked."""

from typing import NamedTuple

import numpy as np
import pandas as pd

from growthlab.checks import (
    Array,
    DataError,
    Limit,
    Note,
    at_most,
    code_of,
    number,
    numbers,
    refuse,
    require_columns,
)
from growthlab.tables import classes
from growthlab.tables.read import read_quietly
from growthlab.tables.rows import several_species

COLUMNS = ("length", "time", "n")

PASSED_ON = ("class_limits", "unclear_counts", "rows_left_out")  # from the reading of the table


class Catch(NamedTuple):
    """The class that starts at each `lower` limit held `n` animals in the sample of that `time`."""

    lower: Array
    time: Array
    n: Array
    width: float
    remarks: tuple[Note, ...] = ()


def _tidy(frequencies: pd.DataFrame) -> tuple[pd.DataFrame, list[Note]]:
    """The table, read if it is not yet tidy; and what its reading leaves to be said."""
    require_columns(frequencies, [])
    said: list[Note] = []
    if not set(COLUMNS) <= set(frequencies) and "kind" not in frequencies.attrs:
        frequencies = read_quietly(frequencies, {"kind": "lengths"})
        said += frequencies.attrs["problems"]
    record = [*frequencies.attrs.get("problems", ()), *frequencies.attrs.get("notes", ())]
    said += [note for note in record if code_of(note) in PASSED_ON]
    return frequencies, [*several_species(frequencies), *said]


def catch_of(frequencies: pd.DataFrame, width: float | None, method: str) -> Catch:
    """Check the table, and add up the rows that share a class and a time."""
    frequencies, said = _tidy(frequencies)
    table = pd.DataFrame({name: numbers(frequencies, name) for name in COLUMNS})
    negative = (table[["length", "n"]] < 0).any(axis=1)
    refuse(frequencies, negative, "A value is negative", "Check it.", code="negative_values")
    lengths = table["length"].to_numpy()
    if len(np.unique(lengths[table["n"] > 0])) < 3:
        text = f"{method} needs animals in 3 or more length classes."
        raise DataError(text, code="too_few_classes")
    if table["time"].nunique() > 1 and not (table["time"] % 1).any() and table["time"].max() <= 366:
        text = "Column 'time' looks like months or days. Give years: (month − 0.5)/12."
        raise DataError(text, code="time_not_in_years")
    if width is None:
        width = float(np.diff(np.unique(lengths)).min())
        if frequencies.attrs.get("single_fish") and np.ptp(lengths) > classes.MOST_CLASSES * width:
            width = classes.round_width(lengths, classes.MOST_CLASSES)
    width = number("width", width, above=0)
    if (table["n"] == 1).all() and not classes.in_classes(lengths, width):
        table["length"] = classes.put_in_classes(lengths, width)
        text = f"The fish were put in classes {width:g} wide. To change that, pass width=."
        said.append(Note("classes_made", text))
    lower, time, n = table.groupby(["length", "time"], as_index=False).sum().to_numpy().T
    said += classes.uneven_classes(table)
    return Catch(lower, time, n, width, tuple(dict.fromkeys(said)))


def by_sample(catch: Catch) -> pd.DataFrame:
    """The counts, with a column for each time and a row for every class, empty ones included."""
    cure = "Each 'length' must be the lower limit of its class: length // width * width."
    lowest = catch.lower.min()
    if np.ptp(catch.lower) >= Limit.CLASSES * catch.width:
        said = f"A width of {catch.width:g} makes more than {Limit.CLASSES:,} length classes."
        raise DataError(f"{said} {cure}", code="over_limit")
    steps = (catch.lower - lowest) / catch.width
    if (between := np.abs(steps - steps.round()) > 1e-3).any():
        raise DataError(
            f"Classes of width {catch.width:g} that start at {lowest:g} have no limit at "
            f"{catch.lower[between][0]:g}. {cure}",
            code="uneven_classes",
        )
    times, sample = np.unique(catch.time, return_inverse=True)
    pool = "Give the animals of one month one time."
    at_most("The number of sample times", len(times), Limit.SAMPLES, pool)
    counts = np.zeros((round(steps.max()) + 1, len(times)))
    np.add.at(counts, (steps.round().astype(int), sample), catch.n)
    if (empty := ~counts.any(axis=0)).any():
        shown = ", ".join(f"{time:g}" for time in times[empty][:12])
        said = f"Column 'n' is zero in every row of time {shown}. Leave those rows out."
        raise DataError(said, code="no_animals")
    lower = np.round(lowest + catch.width * np.arange(len(counts)), 9)
    return pd.DataFrame(counts, pd.Index(lower, name="length"), pd.Index(times, name="time"))
