"""A check on measurement error that needs no growth model."""

import pandas as pd

from growthlab.checks import DataError, number, warn
from growthlab.report import titled
from growthlab.tables.rows import rows_of
from growthlab.tables.tags import COLUMNS, tag_data


def short_term_error(tags: pd.DataFrame, *, days: float = 30) -> pd.Series:
    """Check measurement error from recaptures too quick to have grown much.

    Returns the mean `m` and the SD `s` of the increments of the `n` animals at liberty for up to
    `days`. They estimate Francis's m and s without any growth model, though what little growth
    there was inflates m.

    Source: Simpfendorfer (2000).
    """
    rows = rows_of(tags, COLUMNS)
    data = tag_data(rows.table)
    quick = data["increment"][data["years"] * 365.25 <= number("days", days, least=0) + 1e-9]
    if len(quick) < 2:
        said = f"Only {len(quick)} animals were back within {days:g} days. Raise days=."
        raise DataError(said, code="too_few_animals")
    warn(rows.remarks)
    values = {"m": quick.mean(), "s": quick.std(ddof=1), "n": len(quick)}
    return pd.Series(values, name=titled(f"within {days:g} days", tags))
