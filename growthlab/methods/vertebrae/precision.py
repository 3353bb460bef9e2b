"""How well repeated readings of the same vertebrae agree."""

from dataclasses import dataclass, field

import numpy as np
import pandas as pd
import scipy

from growthlab.checks import (
    Array,
    DataError,
    Note,
    Problem,
    loss,
    notes_in,
    problems_in,
    readings_in,
    warn,
)
from growthlab.report import Report, inherit, titled
from growthlab.tables.readings import readers_of
from growthlab.tables.rows import rows_of


def _complete(readings: pd.DataFrame, columns: list[str]) -> Array:
    """The readings of the animals that have them all, a row an animal."""
    counts = readings_in(readings, columns)
    counts = counts[~np.isnan(counts).any(axis=1)]
    if not len(counts):
        said = f"No animal has all of the readings {columns}. Compare fewer of them."
        raise DataError(said, code="no_usable_rows")
    return counts


class Precision(pd.Series):
    """A Series that prints its notes: which columns were the readings, and which were not."""

    @property
    def _constructor(self) -> type["Precision"]:
        return Precision

    def __repr__(self) -> str:
        problems = [f"Problem: {problem}" for problem in self.attrs.get("problems", ())]
        return "\n".join([repr(pd.Series(self)), *problems, *self.attrs.get("notes", ())])


def ageing_precision(readings: pd.DataFrame, *, readers: list[str] | None = None) -> pd.Series:
    """Summarise the agreement among readings: a column a reading, and a row an animal.

    For each animal, with its own R readings x of mean x̄, and then averaged over animals, in per
    cent::

        ape = mean |x − x̄| / x̄      cv = SD(x) / x̄      d = cv / √R

    `d` is Chang's index, and `agreement` the percentage of animals whose readings all agree.
    `n` animals are used. `incomplete` counts those left out with fewer than two readings, and
    `age_zero` those read as zero every time, which count as having no error.

    `readers` lists the columns of readings. By default they are found as `read` finds them, without
    any consensus or known age: those agree with the readers by design. The result prints the
    columns that it used, and keeps them in ``attrs["readers"]``. A column `n` counts animals.

    Precision is not accuracy: readers who all miss the same bands agree perfectly.

    Source: Beamish & Fournier (1981) and Chang (1982), as used by Natanson & Kohler (1996) and
    Santana & Lessa (2004). It is checked against R's FSA, which uses only the animals that have
    every reading; for that, pass ``readings.dropna()``.
    """
    columns, said = readers_of(readings, readers)
    rows = rows_of(readings, columns)
    counts = readings_in(rows.table, columns)
    counts = counts[np.isfinite(counts).sum(axis=1) > 1]
    if not len(counts):
        raise DataError(f"No animal has two of the readings {columns}.", code="no_usable_rows")
    mean, times_read = np.nanmean(counts, axis=1), np.isfinite(counts).sum(axis=1)
    scale = np.where(mean > 0, mean, np.inf)
    cv = 100 * np.nanstd(counts, axis=1, ddof=1) / scale
    summary = {
        "ape": 100 * np.mean(np.nanmean(np.abs(counts - mean[:, None]), axis=1) / scale),
        "cv": np.mean(cv),
        "d": np.mean(cv / np.sqrt(times_read)),
        "agreement": 100 * np.mean(np.nanmax(counts, axis=1) == np.nanmin(counts, axis=1)),
        "n": len(counts),
        "incomplete": len(rows.table) - len(counts),
        "age_zero": np.sum(mean == 0),
    }
    warn([*rows.remarks, *(remark for remark in said if isinstance(remark, Problem))])
    precision = Precision(summary, name=titled("precision", readings))
    used = Note("readers", f"The readings are {columns}.", columns)
    remarks = [used, *said, *rows.remarks]
    precision.attrs = {
        "readers": tuple(columns),
        "notes": notes_in(remarks),
        "problems": problems_in(remarks),
    }
    return precision


@dataclass(frozen=True, repr=False, eq=False)
class AgeBias(Report):
    tests: pd.DataFrame
    by_age: pd.DataFrame = field(repr=False)


def age_bias(readings: pd.DataFrame, reference: str, other: str) -> AgeBias:
    """Ask whether the reading `other` runs above or below the `reference`.

    If it does not, a disagreement is as likely in one direction as in the other. Each of the
    `tests` counts the two directions, a and b, within some cells, and adds up::

        χ² = Σ (a − b)² / (a + b)

    McNemar's has one cell, Evans and Hoenig's one for each size of disagreement, and Bowker's one
    for each pair of ages. `by_age` has the mean `difference` at each reference age, with its 95%
    interval; `plots.age_bias` draws it.

    Source: the tests as R's FSA defines them, against which they are checked.
    """
    given = rows_of(readings, [reference, other])
    readings = given.table
    first, second = _complete(readings, [reference, other]).T
    pairs = pd.DataFrame({"age": first, "difference": second - first})
    unequal = pairs.assign(low=np.minimum(first, second), size=np.abs(second - first), one=1)
    unequal = unequal[unequal["size"] > 0].assign(sign=np.sign(pairs["difference"]))
    rows = {}
    groupings = {"mcnemar": "one", "evans_hoenig": "size", "bowker": ["low", "size"]}
    for name, cells in groupings.items():
        signs = unequal.groupby(cells)["sign"]
        chi2, df = (signs.sum() ** 2 / signs.size()).sum(), signs.ngroups
        rows[name] = {"chi2": chi2, "df": df, "p": scipy.special.chdtrc(df, chi2) if df else 1.0}
    each = pairs.groupby("age")["difference"]
    by_age = pd.DataFrame({"n": each.size(), "difference": each.mean()})
    reach = scipy.special.stdtrit(by_age["n"] - 1, 0.975) * each.sem()
    by_age = by_age.assign(lower=by_age["difference"] - reach, upper=by_age["difference"] + reach)
    higher, lower = np.sum(second > first), np.sum(second < first)
    notes = [f"{other} is higher for {higher} of {len(first)} animals, and lower for {lower}."]
    notes += given.remarks
    if blank := len(readings) - len(first):
        notes.append(loss(f"Left out, with a blank reading: {blank}."))
    tests = pd.DataFrame.from_dict(rows, orient="index")
    title = titled(f"Symmetry of {other} about {reference}", readings)
    return AgeBias(title, tuple(notes), tests, inherit(by_age, readings))
