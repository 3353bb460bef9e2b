"""When in the year a band forms, and the age that follows from a count of bands."""

from dataclasses import dataclass, field, replace
from functools import lru_cache, partial
from itertools import combinations

import numpy as np
import pandas as pd
import scipy
from numpy.typing import ArrayLike

from growthlab.checks import Array, DataError, Problem, choice, left_out, number, numbers, refuse
from growthlab.methods.vertebrae.age_groups import ROUGH, each_age_group
from growthlab.report import Report, inherit, titled
from growthlab.tables.radii import outermost, read_radii
from growthlab.tables.rows import rows_of

MEASURES = ("ratio", "proportion", "percent")


def _months(vertebrae: pd.DataFrame) -> Array:
    month = numbers(vertebrae, "month")
    wrong = ~np.isin(month, range(1, 13))
    refuse(vertebrae, wrong, "Column 'month' is not 1 to 12", "Correct it.", code="not_a_month")
    return month.astype(int)


def _margins(
    vertebrae: pd.DataFrame, measure: str, prefix: str, width: float = 0.13
) -> tuple[pd.DataFrame, list[str]]:
    """Each animal's month and margin, and notes on those that have none."""
    choice("measure", measure, MEASURES)
    radii, month = read_radii(vertebrae, prefix), _months(vertebrae)
    rows, at = np.arange(len(month)), outermost(radii.bands)
    last, previous = radii.bands[rows, at], np.where(at > 0, radii.bands[rows, at - 1], np.nan)
    band_width = {
        "ratio": last - previous,
        "proportion": last - np.where(at > 0, previous, 0),
        "percent": width * last / 100,
    }[measure]
    with np.errstate(all="ignore"):
        margin = (radii.edge - last) / band_width
    notes = radii.notes
    if (single := np.isnan(margin) & radii.usable).any():
        notes.append(left_out("with no complete band to measure by", vertebrae.index[single]))
    table = pd.DataFrame({"month": month, "margin": margin}, vertebrae.index)
    return inherit(table[radii.usable & ~single], vertebrae), notes


def anova(values: Array, groups: Array) -> tuple[Array, int, int, Array]:
    """One-way analysis of variance: F, its degrees of freedom, and p. A row is a dataset."""
    samples = [values[..., groups == group] for group in np.unique(groups)]
    test = scipy.stats.f_oneway(*samples, axis=-1)
    return test.statistic, len(samples) - 1, len(groups) - len(samples), test.pvalue


@lru_cache
def _studentised_range(groups: int, df: int) -> float:
    """Its 95% point, which is slow to find."""
    return float(scipy.stats.studentized_range.ppf(0.95, groups, df))


def _tukey(by_month: pd.DataFrame, variance: float, df: int) -> pd.DataFrame:
    """Tukey and Kramer's honest significant difference, at 5% over all pairs of months."""
    critical = _studentised_range(len(by_month), df)
    pairs = pd.MultiIndex.from_tuples(combinations(by_month.index, 2), names=["first", "second"])
    first, second = (by_month.loc[pairs.get_level_values(i)].set_axis(pairs) for i in (0, 1))
    hsd = critical * np.sqrt(variance / 2 * (1 / first["n"] + 1 / second["n"]))
    difference = first["mean"] - second["mean"]
    return pd.DataFrame({"difference": difference, "hsd": hsd, "differs": difference.abs() > hsd})


@dataclass(frozen=True, repr=False, eq=False)
class MarginalIncrements(Report):
    anova: pd.DataFrame
    by_month: pd.DataFrame = field(repr=False)
    margins: pd.DataFrame = field(repr=False)
    tukey: pd.DataFrame = field(repr=False)
    by_age: pd.DataFrame = field(default_factory=pd.DataFrame)
    groups: dict[str, "MarginalIncrements"] = field(default_factory=dict)


def marginal_increments(
    vertebrae: pd.DataFrame,
    measure: str = "ratio",
    *,
    width: float = 0.13,
    prefix: str = "band_",
    age_groups: ArrayLike | None = None,
) -> MarginalIncrements:
    """Follow the growth beyond the last band through the year.

    `vertebrae` needs `month` (1 to 12), `radius` (R) and the band radii `band_0`, `band_1` and so
    on. With Rₙ the last band, the measures are::

        "ratio"       (R − Rₙ) / (Rₙ − Rₙ₋₁)                      Natanson & Kohler (1996)
        "proportion"  the same, or (R − Rₙ)/Rₙ with one ring      White et al. (2002)
        "percent"     100 (R − Rₙ) / (width · Rₙ)                 Santana & Lessa (2004)

    `width` is the expected width of a band over its radius; 0.13 is the night shark's. If one
    band forms a year, the margin rises and drops once a year.

    The report has each animal's `margins`, their means `by_month`, the `anova` among months, and
    `tukey`: for each pair of months, whether their difference exceeds Tukey's HSD at 5%.

    Young animals can make a cycle on their own, and hide the old ones' lack of it. So give
    `age_groups`, the counts of bands at which a new group starts: ``[3, 8]`` makes three groups.
    `by_age` then has each group's test, and `groups` its whole report.
    """
    rows = rows_of(vertebrae)
    margins, notes = _margins(rows.table, measure, prefix, number("width", width, above=0))
    notes += rows.remarks
    each = margins.groupby("month")["margin"]
    by_month = pd.DataFrame({"n": each.size(), "mean": each.mean(), "se": each.sem()})
    within = (margins["margin"] - each.transform("mean")) ** 2
    if len(by_month) < 2 or not within.sum() > 1e-20 * (margins["margin"] ** 2).sum():
        said = "Months can be compared only if there are two or more, with some scatter."
        raise DataError(said, code="too_few_months")
    f, df1, df2, p = anova(margins["margin"].to_numpy(), margins["month"].to_numpy())
    tukey = _tukey(by_month, within.sum() / df2, df2)
    notes.append(f"{tukey['differs'].sum()} of {len(tukey)} pairs of months differ by Tukey's HSD.")
    if unsampled := sorted(set(range(1, 13)) - set(by_month.index)):
        notes.append(Problem("month_gap", f"There are no animals from the months {unsampled}."))
    test = pd.DataFrame({"f": f, "df1": df1, "df2": df2, "p": p}, index=["month"])
    title = titled(f"Marginal increment ({measure})", vertebrae)
    by_month = inherit(by_month, vertebrae)
    report = MarginalIncrements(title, tuple(notes), test, by_month, margins, tukey)
    if age_groups is None:
        return report
    method = partial(marginal_increments, measure=measure, width=width, prefix=prefix)
    told, by_age, groups = each_age_group(method, _f_test, report, rows.table, age_groups, prefix)
    return replace(report, notes=told, by_age=by_age, groups=groups)


def _f_test(report: MarginalIncrements) -> dict[str, float]:
    return {"n": len(report.margins), **report.anova.iloc[0]}


@dataclass(frozen=True, repr=False, eq=False)
class Edges(Report):
    counts: pd.DataFrame
    shares: pd.DataFrame = field(repr=False)
    chi2: float
    df: int
    p: float
    by_age: pd.DataFrame = field(default_factory=pd.DataFrame)
    groups: dict[str, "Edges"] = field(default_factory=dict)


def edge_analysis(
    vertebrae: pd.DataFrame, *, prefix: str = "band_", age_groups: ArrayLike | None = None
) -> Edges:
    """Count the kinds of edge in each month, and test whether their mix changes.

    If the table has a column `edge`, as judged under the microscope, its classes are used.
    Otherwise they come from the marginal increment ratio: "band" below 0.1, "narrow" below 0.55,
    and "broad". The report has the `counts` and `shares` by month, and `chi2`, `df` and `p`.
    `age_groups` is as in `marginal_increments`. With no band radii, a column `age` sets the groups.

    Source: the three classes of Santana & Lessa (2004). The χ² test is our addition.
    """
    rows = rows_of(vertebrae)
    vertebrae, notes = rows.table, list[str](rows.remarks)
    if "edge" in vertebrae:
        blank = vertebrae["edge"].isna()
        refuse(vertebrae, blank, "Column 'edge' is blank", "Leave them out.", code="blank_values")
        month = _months(vertebrae)
        edge = vertebrae["edge"].astype(str).str.strip().str.lower().array
    else:
        margins, unmeasured = _margins(vertebrae, "ratio", prefix)
        notes += unmeasured
        limits, kinds = [-np.inf, 0.1, 0.55, np.inf], ["band", "narrow", "broad"]
        month = margins["month"].to_numpy()
        ratios = margins["margin"].to_numpy().round(9)  # (5.1 − 5)/(5 − 4) is 0.0999…
        edge = pd.cut(ratios, limits, right=False, labels=kinds)
    counts = pd.crosstab(month, edge, rownames=["month"], colnames=["edge"])
    if min(counts.shape) < 2:
        said = "Edge analysis needs two or more months, and two or more kinds of edge."
        raise DataError(said, code="too_few_months")
    chi2, p, df, expected = scipy.stats.chi2_contingency(counts, correction=False)
    notes.append(f"χ² = {chi2:.1f} on {df} degrees of freedom, p = {p:.3g}.")
    if np.mean(expected < 5) > 0.2:
        notes.append(ROUGH)
    shares = inherit(counts.div(counts.sum(axis=1), axis=0), vertebrae)
    report = Edges(titled("Edges by month", vertebrae), tuple(notes), counts, shares, chi2, df, p)
    if age_groups is None:
        return report
    method = partial(edge_analysis, prefix=prefix)
    told, by_age, groups = each_age_group(method, _chi2_test, report, vertebrae, age_groups, prefix)
    return replace(report, notes=told, by_age=by_age, groups=groups)


def _chi2_test(edges: Edges) -> dict[str, float]:
    return {"n": edges.counts.to_numpy().sum(), "chi2": edges.chi2, "df": edges.df, "p": edges.p}


def assign_age(
    bands: ArrayLike, capture_month: ArrayLike, *, birth_month: float, band_month: float
) -> Array:
    """Age in years, from the number of `bands` after the birth mark and the month of capture.

    Months run from 1.0 on 1 January to 13.0 at the end of December, so mid-March is 3.5. All
    animals are taken to be born at `birth_month`, and to complete a band at each `band_month`::

        age = (wait for the first band) + (bands − 1) + (time since the last band)

    An animal with no band is as old as the time since `birth_month`. If the two months are the
    same, the first band comes at one year.

    Source: White et al. (2002).
    """
    birth = number("birth_month", birth_month, least=1, below=13)
    band = number("band_month", band_month, least=1, below=13)
    counts, months = np.broadcast_arrays(bands, capture_month)
    table = pd.DataFrame({"bands": counts.ravel(), "capture_month": months.ravel()})
    count, month = numbers(table, "bands"), numbers(table, "capture_month")
    no_count, no_month = (count < 0) | (count % 1 > 0), (month < 1) | (month >= 13)
    refuse(table, no_count, "bands is not a count", "Use 0, 1, 2 and so on.", code="not_a_count")
    refuse(table, no_month, "capture_month is not from 1 to 13", "Correct it.", code="not_a_month")
    wait = (band - birth) % 12 or 12
    age = np.where(count > 0, wait + 12 * (count - 1) + (month - band) % 12, (month - birth) % 12)
    return (age / 12).reshape(counts.shape)[()]
