"""The table of tags: its columns, the checks on them, and what follows from them."""

import numpy as np
import pandas as pd

from growthlab.checks import Array, Data, DataError, lengths, numbers, refuse, require_columns
from growthlab.tables.headers import column_for
from growthlab.tables.rows import Rows, rows_of
from growthlab.tables.slips import refuse_swapped

COLUMNS = ("release_length", "recapture_length", "years")


def tag_batch(release: Array, recapture: Array, years: Array) -> Data:
    """Tags as the solver takes them."""
    return {
        "release_length": release,
        "recapture_length": recapture,
        "years": years,
        "increment": recapture - release,
    }


@np.errstate(all="ignore")
def with_rates(data: Data) -> Data:
    """Add each animal's mean length while at liberty, and its growth per year."""
    middle = (data["release_length"] + data["recapture_length"]) / 2
    rate = data["increment"] / np.where(data["years"] > 0, data["years"], np.nan)
    return data | {"mean_length": middle, "growth_rate": rate}


def years_at_liberty(tags: pd.DataFrame) -> Array:
    years = numbers(tags, "years")
    cure = "A recapture cannot come before its release: check the dates."
    refuse(tags, years < 0, "Column 'years' is negative", cure, code="negative_time")
    return years


def tag_data(tags: pd.DataFrame) -> Data:
    """Check a table of tags, and return it as a batch of one."""
    require_columns(tags, COLUMNS)
    release, recapture = lengths(tags, "release_length"), lengths(tags, "recapture_length")
    years = years_at_liberty(tags)
    if not years.any():
        raise DataError(
            "Column 'years' is zero in every row, so no growth can be measured.",
            code="no_time_at_liberty",
        )
    return tag_batch(release[None], recapture[None], years[None])


def growth_data(tags: pd.DataFrame) -> tuple[Rows, Data]:
    """The rows and columns for an estimate of growth. A table in which all shrink is refused."""
    rows = rows_of(tags, COLUMNS)
    data = tag_data(rows.table)
    refuse_swapped(data["release_length"][0], data["recapture_length"][0])
    return rows, data


def tags_not_ages(table: pd.DataFrame) -> bool:
    """Which of the two a tidy table holds, for a method that takes either."""
    require_columns(table, [])
    tags, ages = set(COLUMNS) <= set(table), {"age", "length"} <= set(table)
    if tags and ages:
        raise DataError(
            "The table has the columns of both tags and ages. Keep one kind: for the tags, "
            "pass table.drop(columns='age'), and for the ages, table.drop(columns='years').",
            code="ambiguous_kind",
        )
    if tags or ages:
        return tags
    if column_for(table, "recapture_length") is None and column_for(table, "age") is None:
        raise DataError(
            f"Expected tags, with the columns {list(COLUMNS)}, or ages, with ['age', 'length']. "
            f"The table has {list(table)}. Load it with gl.read.",
            code="missing_column",
        )
    return column_for(table, "recapture_length") is not None  # its check names what is missing
