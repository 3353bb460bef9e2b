"""Pups tagged with an open umbilical scar, whose age is therefore known."""

import numpy as np
import pandas as pd

from growthlab.checks import DataError, lengths, number, warn
from growthlab.report import titled
from growthlab.tables.rows import rows_of
from growthlab.tables.tags import tag_data


def birth_size(pups: pd.DataFrame, *, length: str = "release_length") -> pd.Series:
    """Fit a normal distribution to the lengths of newborn pups.

    Returns the maximum-likelihood `mean` and `sd`, the standard error `se` of the mean, and `n`.
    Pass only the pups with open scars. They are a few weeks old, so the mean runs a little above
    the true birth length, and `sd` includes measurement error.

    Source: Simpfendorfer (2000).
    """
    rows = rows_of(pups, [length])
    values = lengths(rows.table, length)
    if (n := len(values)) < 2:
        raise DataError("A birth size needs at least 2 pups.", code="too_few_animals")
    warn(rows.remarks)
    fitted = {"mean": values.mean(), "sd": values.std(), "se": values.std(ddof=1) / np.sqrt(n)}
    return pd.Series({**fitted, "n": n}, name=titled("birth size", pups))


def known_ages(pups: pd.DataFrame, *, release_age: float = 21 / 365.25) -> pd.DataFrame:
    """Turn the recaptures of newborn pups into length at age, for `fit_curve`.

    Adds `age`, the time at liberty plus the `release_age` (three weeks, as a scar closes in four
    to six), and `length`, the length at recapture. Pass only the pups with open scars.

    Source: Simpfendorfer (2000).
    """
    data = tag_data(pups)
    age = data["years"][0] + number("release_age", release_age, least=0)
    return pups.assign(age=age, length=data["recapture_length"][0])
