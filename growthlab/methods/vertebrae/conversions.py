"""Straight lines from one measurement to another."""

from dataclasses import dataclass
from typing import Self

import numpy as np
import pandas as pd
import scipy
from numpy.typing import ArrayLike

from growthlab.checks import Array, DataError, choice, lengths, number, warn
from growthlab.tables.rows import rows_of

# (source, target): (slope, intercept). Lengths are in cm, and the radius in mm.
PUBLISHED = {
    "dusky": {  # Natanson & Kohler (1996)
        ("precaudal_length", "fork_length"): (1.09, 0.10),
        ("fork_length", "total_length"): (1.17, 4.93),
    },
    "night": {  # Santana & Lessa (2004)
        ("fork_length", "total_length"): (1.2049, 1.7972),
        ("interdorsal_space", "total_length"): (3.3467, 30.879),
        ("radius", "total_length"): (13.523, 41.824),
    },
}


@dataclass(frozen=True, repr=False)
class Conversion:
    """`target` = `slope` × `source` + `intercept`. It names its direction, and keeps to it."""

    source: str
    target: str
    slope: float
    intercept: float

    def __post_init__(self) -> None:
        number("slope", self.slope, above=0)
        number("intercept", self.intercept)

    @classmethod
    def fit(cls, table: pd.DataFrame, source: str, target: str) -> Self:
        """Regress the column `target` on the column `source`."""
        rows = rows_of(table, [source, target])
        x, y = lengths(rows.table, source), lengths(rows.table, target)
        if len(x) < 3 or not np.ptp(x):
            said = f"A conversion needs 3 or more rows that differ in {source!r}."
            raise DataError(said, code="too_few_animals")
        line = scipy.stats.linregress(x, y)
        if line.slope * np.ptp(x) <= 1e-12 * y.max():
            raise DataError(
                f"{target!r} falls as {source!r} rises, or stays level. Check that the "
                "two columns belong to the same animals, and that each is in one unit.",
                code="length_falls",
            )
        warn([*rows.problems, *(note for note in rows.notes if note.code == "rows_left_out")])
        return cls(source, target, float(line.slope), float(line.intercept))

    @classmethod
    def published(cls, shark: str, source: str, target: str) -> Self:
        """An equation from the papers, in either direction; lengths in cm, radius in mm.

        "dusky" (Natanson & Kohler 1996) links "fork_length" to "precaudal_length" and
        "total_length". "night" (Santana & Lessa 2004) links "total_length" to "fork_length",
        "interdorsal_space" and "radius".
        """
        choice("shark", shark, PUBLISHED)
        lines = PUBLISHED[shark]
        if (target, source) in lines:
            return cls(target, source, *lines[target, source]).inverse()
        choice("(source, target), or its reverse,", (source, target), lines)
        return cls(source, target, *lines[source, target])

    def convert(self, values: ArrayLike) -> Array:
        """The target measurement, from the source."""
        return self.slope * np.asarray(values, float) + self.intercept

    def inverse(self) -> Self:
        """The same line, solved for the source. A regression the other way would differ."""
        return type(self)(self.target, self.source, 1 / self.slope, -self.intercept / self.slope)

    def __repr__(self) -> str:
        sign = "−" if self.intercept < 0 else "+"
        return f"{self.target} = {self.slope:.5g} × {self.source} {sign} {abs(self.intercept):.5g}"
