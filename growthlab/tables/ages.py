"""The table of ages: its columns, and the checks on them."""

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike

from growthlab.checks import Data, DataError, lengths, numbers, require_columns
from growthlab.tables.rows import Rows, rows_of


def age_rows(ages: pd.DataFrame, weights: str | ArrayLike | None = None) -> Rows:
    """What the rows of a table of ages are. Weights given row by row become a column."""
    require_columns(ages, [])
    weighted_by = repr(weights) if isinstance(weights, str) else None
    if weights is not None and not isinstance(weights, str):
        if isinstance(weights, pd.Series) and not weights.index.equals(ages.index):
            weights = weights.reindex(ages.index)
        if np.shape(weights) != (len(ages),):
            raise DataError(f"weights must name a column, or hold {len(ages)} numbers: one a row.")
        ages, weighted_by = ages.assign(weights=np.asarray(weights)), "the numbers given"
    rows = rows_of(ages, ["age", "length"], means_along="age", weighted_by=weighted_by)
    return rows.with_values("age")


def age_data(ages: pd.DataFrame, weights: str | ArrayLike | None = None) -> Data:
    """Check the table of `age_rows`, and return it as a batch of one."""
    data = {"age": numbers(ages, "age"), "length": lengths(ages, "length")}
    if weights is not None:
        data["row_weight"] = lengths(ages, weights if isinstance(weights, str) else "weights")
    return {name: values[None] for name, values in data.items()}
