"""Tests between groups that need no growth curve: of straight lines, and of distributions."""

from collections.abc import Sequence
from dataclasses import dataclass
from itertools import combinations

import numpy as np
import pandas as pd
import scipy

from growthlab.checks import Array, DataError, Note, numbers
from growthlab.fitting.by_animal import Linearised, chi2_by_animal, shifts
from growthlab.report import Report, titled
from growthlab.tables.groups import groups_to_compare
from growthlab.tables.rows import rows_of

COLUMNS = ["f", "df1", "df2", "p"]


def _sums(x: Array, y: Array) -> Array:
    """The sums of squares and products about the means: Sxx, Sxy and Syy."""
    x, y = x - x.mean(-1, keepdims=True), y - y.mean(-1, keepdims=True)
    return np.array([np.vecdot(x, x), np.vecdot(x, y), np.vecdot(y, y)])


@np.errstate(all="ignore")
def line_tests(x: Array, y: Array, codes: Array) -> dict[str, tuple[Array, int, int, Array]]:
    """F, its two degrees of freedom and p, for slopes and for elevations; a row is a dataset."""

    def rss(sums: Array) -> Array:
        return sums[2] - sums[1] ** 2 / sums[0]

    groups = codes.max() + 1
    each = [_sums(x[..., codes == g], y[..., codes == g]) for g in range(groups)]
    own, parallel, single = sum(map(rss, each)), rss(np.sum(each, axis=0)), rss(_sums(x, y))
    rounding = 1e-13 * _sums(x, y)[2]  # sums of squares below this are zero, in exact arithmetic
    tests = {}
    for name, simple, full, residual_df in [
        ("slope", parallel, own, len(codes) - 2 * groups),
        ("elevation", single, parallel, len(codes) - groups - 1),
    ]:
        gain = np.where(simple - full > rounding, simple - full, 0)
        f = gain / (groups - 1) / (np.maximum(full, rounding) / residual_df)
        tests[name] = (f, groups - 1, residual_df, scipy.special.fdtrc(groups - 1, residual_df, f))
    return tests


@dataclass(frozen=True, repr=False, eq=False)
class LineTests(Report):
    lines: pd.DataFrame
    tests: pd.DataFrame


def compare_lines(table: pd.DataFrame, x: str, y: str, by: str) -> LineTests:
    """Ask whether groups share one straight line of `y` on `x`: the analysis of covariance.

    The "slope" test sets a line for each group against parallel lines (homogeneity of slopes).
    The "elevation" test sets parallel lines against one line, and means little if the slopes
    differ. For two groups F is the square of Student's t. The report has `lines` and `tests`.

    Assumes the same normal scatter in each group. Unsexed animals are left out of a test by sex,
    and if animals have several rows, the tests go by animal.

    Source: as used by Simpfendorfer (2000), Natanson & Kohler (1996) and Santana & Lessa (2004).
    """
    rows, codes, names = groups_to_compare(rows_of(table, [x, y, by]), by)
    xs, ys, found = numbers(rows.table, x), numbers(rows.table, y), []
    for code, name in enumerate(names):
        own = codes == code
        if own.sum() < 3 or not np.ptp(xs[own]):
            said = f"Group {name!r} needs 3 or more rows that differ in {x!r}."
            raise DataError(said, code="too_few_animals")
        line = scipy.stats.linregress(xs[own], ys[own])
        found.append((own.sum(), line.intercept, line.slope, line.stderr))
    lines = pd.DataFrame(found, pd.Index(names, name=by), ["n", "intercept", "slope", "slope_se"])
    tests = pd.DataFrame.from_dict(line_tests(xs, ys, codes), "index", columns=COLUMNS)
    notes = (*rows.problems, *rows.notes)
    if rows.animals is not None:
        tests, lines["slope_se"] = _by_animal(tests, xs, ys, codes, rows.animals)
        notes += (Note("by_animal", f"{rows.repeats}. The errors and the tests go by animal."),)
    return LineTests(titled(f"{y} on {x}, by {by}", table), notes, lines, tests)


def _by_animal(
    tests: pd.DataFrame, x: Array, y: Array, codes: Array, animals: Array
) -> tuple[pd.DataFrame, Array]:
    """The tests, and the standard errors of the slopes, where animals have several rows."""

    def regression(columns: Array) -> Linearised:
        return Linearised(columns, columns, y - columns @ np.linalg.lstsq(columns, y)[0])

    groups, x, count = np.eye(codes.max() + 1)[codes], (x - x.mean())[:, None], animals.max() + 1
    single = np.hstack([np.ones_like(x), x])
    parallel, own = regression(np.hstack([groups, x])), regression(np.hstack([groups, groups * x]))
    found, residual_df = {}, count - groups.shape[1]
    for name, simple, full in [("slope", parallel.jacobian, own), ("elevation", single, parallel)]:
        f, df = tests.loc[name, "f"], groups.shape[1] - 1
        chi2, effective, p = chi2_by_animal(f * df, df, simple, full, animals, residual_df)
        found[name] = (chi2 / effective, effective, effective * residual_df, p)
    slope_se = shifts(own, animals)[:, groups.shape[1] :].std(axis=0) * np.sqrt(count - 1)
    return pd.DataFrame.from_dict(found, "index", columns=COLUMNS), slope_se


@dataclass(frozen=True, repr=False, eq=False)
class SampleTests(Report):
    tests: pd.DataFrame


def compare_samples(table: pd.DataFrame, columns: str | Sequence[str], by: str) -> SampleTests:
    """Ask whether groups were sampled alike, by the two-sample Kolmogorov–Smirnov test.

    The report's `tests` has a row for each column and pair of groups: `d`, the widest gap between
    their cumulative distributions, and `p`. Ties make `p` a little too large.

    Source: Braccini et al. (2010).
    """
    columns = [columns] if isinstance(columns, str) else list(columns)
    rows, codes, names = groups_to_compare(rows_of(table, [*columns, by]), by)
    found = []
    for column in columns:
        values = numbers(rows.table, column)
        for first, second in combinations(range(len(names)), 2):
            test = scipy.stats.ks_2samp(values[codes == first], values[codes == second])
            found.append((column, names[first], names[second], test.statistic, test.pvalue))
    tests = pd.DataFrame(found, columns=["column", "first", "second", "d", "p"]).set_index("column")
    title = titled(f"Kolmogorov–Smirnov tests, by {by}", table)
    return SampleTests(title, tuple(rows.remarks), tests)
