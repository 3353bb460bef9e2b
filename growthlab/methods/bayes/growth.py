"""Tags and ages in one form: each animal grew from some start, for some years, to a length."""

from collections.abc import Callable
from dataclasses import dataclass

import numpy as np
import pandas as pd

from growthlab.checks import Array, Data, DataError, Numbers, refuse
from growthlab.tables.ages import age_data, age_rows
from growthlab.tables.rows import Rows
from growthlab.tables.tags import COLUMNS, growth_data, tags_not_ages

Equation = Callable[[Numbers, Numbers, Numbers, Numbers], Numbers]  # of L∞, k, start and years
LONGEST_GESTATION = 4  # years


@dataclass(frozen=True, eq=False)
class Growth:
    start: Array | None  # the lengths at release; None for ages, which start at birth
    years: Array
    length: Array
    weight: Array

    @property
    def unknown_lengths(self) -> int:
        """How many lengths the table speaks of: L∞, and for ages the length at birth too."""
        return 2 if self.start is None else 1

    @property
    def largest(self) -> float:
        return float(self.length.max())


def growth_in(table: pd.DataFrame, weights: str | None) -> tuple[Rows, Growth, Data]:
    """What the rows of a table are, their growth, and their columns."""
    if tags_not_ages(table):
        if weights is not None:
            raise DataError("weights= is for mean lengths at age. Leave it out for tags.")
        rows, data = growth_data(table)
        release, recapture, years = (data[name][0] for name in COLUMNS)
        growth = Growth(release, years, recapture, np.ones(len(years)))
        return rows, growth, data

    rows = age_rows(table, weights)
    data = age_data(rows.table, weights)
    age, length = data["age"][0], data["length"][0]
    cure = "If that marks a missing value, leave those rows out."
    fault = "Column 'age' is too low even for an embryo"
    refuse(rows.table, age < -LONGEST_GESTATION, fault, cure, code="negative_values")
    if not age.any():
        raise DataError("Column 'age' is zero in every row, so it shows no growth.", code="one_age")
    weight = np.ones(len(age)) if weights is None else data["row_weight"][0]
    return rows, Growth(None, age, length, weight), data
