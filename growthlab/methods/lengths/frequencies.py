"""A table of length frequencies, checked."""

from typing import NamedTuple

import numpy as np
import pandas as pd

from growthlab.checks import Array, DataError, Limit, at_most, number, numbers, refuse


class Catch(NamedTuple):
    """The class that starts at each `lower` limit held `n` animals in the sample of that `time`."""

    lower: Array
    time: Array
    n: Array
    width: float


def catch_of(frequencies: pd.DataFrame, width: float | None, method: str) -> Catch:
    """Check the table, and add up the rows that share a class and a time."""
    table = pd.DataFrame({name: numbers(frequencies, name) for name in ("length", "time", "n")})
    negative = (table[["length", "n"]] < 0).any(axis=1)
    refuse(frequencies, negative, "A value is negative", "Check it.", code="negative_values")
    lower, time, n = table.groupby(["length", "time"], as_index=False).sum().to_numpy().T
    if len(np.unique(lower[n > 0])) < 3:
        said = f"{method} needs animals in 3 or more length classes."
        raise DataError(said, code="too_few_classes")
    if len(set(time)) > 1 and not (time % 1).any() and time.max() <= 366:
        said = "Column 'time' looks like months or days. Give years: (month − 0.5)/12."
        raise DataError(said, code="time_not_in_years")
    width = number("width", np.diff(np.unique(lower)).min() if width is None else width, above=0)
    return Catch(lower, time, n, width)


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
