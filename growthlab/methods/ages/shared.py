"""What the length-at-age models share: how age is counted, and what can be wrong with a fit."""

import numpy as np
import pandas as pd
import scipy

from growthlab.checks import Problem, number, numbers, refuse
from growthlab.fitting import Problems, Record, diagnosis
from growthlab.tables.slips import suspect_ages


def from_conception(ages: pd.DataFrame, gestation: float) -> pd.DataFrame:
    """Count `age` from conception instead of from birth, by adding the `gestation` in years.

    Embryos enter with a negative age: the time still to go before birth.

    Source: White et al. (2002).
    """
    gestation = number("gestation (in years)", gestation, above=0, below=4)
    age = numbers(ages, "age", blanks=True) + gestation
    cure = "Check the gestation."
    refuse(ages, age < 0, "Column 'age' is before conception", cure, code="negative_values")
    return ages.assign(age=age)


def diagnose_ages(fit: Record) -> Problems:
    """Faults in the records, whatever the curve."""
    age, length = fit.data["age"][0], fit.data["length"][0]
    yield from suspect_ages(fit.table.index, fit.data)
    if np.vecdot(age - age.mean(), length) <= 1e-12 * np.vecdot(np.abs(age), length):
        said = "Length does not rise with age in this sample. Check the columns."
        yield Problem("no_growth", said)


def diagnose_linf(fit: Record, linf: float) -> Problems:
    """The more the lengths scatter, and the more animals there are, the larger the largest is."""
    length, expected = fit.data["length"][0], fit.expected
    of_older = np.abs(length / expected - 1)[expected >= np.median(expected)]
    cv = np.median(of_older) / scipy.special.ndtri(0.75) if fit.ok else 0
    return diagnosis.asymptote(linf, length.max(), cv, len(length))


def no_young(fit: Record, linf: float, advice: str = "") -> Problems:
    age, length = fit.data["age"][0], fit.data["length"][0]
    if age.min() > 1 and (age.min() > age.max() / 2 or length.min() > diagnosis.NO_YOUNG * linf):
        yield Problem(
            "no_young_animals",
            f"There are no young animals (the youngest is {age.min():.3g}), so k and t₀ are not "
            f"determined. Add young animals or back-calculated lengths. {advice}".strip(),
        )
