"""An animal's length at each earlier band, and the check of it for Lee's phenomenon."""

from dataclasses import dataclass, field

import numpy as np
import pandas as pd
import scipy

from growthlab.checks import (
    Array,
    DataError,
    Note,
    Problem,
    choice,
    expect,
    left_out,
    lengths,
    number,
    numbers,
    require_columns,
)
from growthlab.methods.vertebrae.conversions import Conversion
from growthlab.report import Report, inherit, titled
from growthlab.tables.radii import outermost, read_radii
from growthlab.tables.rows import rows_of, several_species

METHODS = {"fraser_lee": "Fraser–Lee", "dahl_lea": "Dahl–Lea", "regression": "regression"}


def earlier_length(
    method: str, band: Array, edge: Array, length: Array, a: float, b: float
) -> Array:
    if method == "regression":
        return a + b * band
    a = a if method == "fraser_lee" else 0
    return a + (length - a) * band / edge


def _check_line(line: Conversion, radius: Array, length: Array) -> None:
    expect(line, Conversion, "a Conversion as the line")
    if not 0.75 < np.median(line.convert(radius) / length) < 1.33:
        raise DataError(
            f"The line {line} does not give these lengths from these radii. Check its units, and "
            "its direction: .inverse() turns it round.",
            code="line_does_not_fit",
        )


@dataclass(frozen=True, repr=False, eq=False)
class BackCalculation(Report):
    by_age: pd.DataFrame
    lengths: pd.DataFrame = field(repr=False)
    line: Conversion | None
    left_out: pd.Series


def back_calculate(
    vertebrae: pd.DataFrame,
    method: str = "fraser_lee",
    *,
    line: Conversion | None = None,
    prefix: str = "band_",
    intercept: float | None = None,
) -> BackCalculation:
    """Work out how long each animal was when each of its bands formed.

    `vertebrae` needs `length` (L) and `radius` (R) at capture, and the band radii (Rᵢ) `band_0`
    for the birth mark, `band_1` and so on, blank beyond the last. Another `prefix` is found
    if it is not given, and the widths of rings are added up. With L = a + b R::

        "fraser_lee"   Lᵢ = a + (L − a) Rᵢ/R     Santana & Lessa (2004)
        "dahl_lea"     Lᵢ = L Rᵢ/R               direct proportion
        "regression"   Lᵢ = a + b Rᵢ             Natanson & Kohler (1996)

    The `line` from radius to length is fitted to these animals unless it is given. Fraser–Lee
    needs only a, which can be stated as `intercept`. If the edge was entered as a last radius, a
    column `age` shows that it is no band, and it is not counted.

    The report has the `line`, the means `by_age`, the animals `left_out` with the reason, and
    `lengths`: a row for each band of each `animal`, with its `age` (the band's number), `length`,
    `age_at_capture` (its last band) and the table's other columns. Lengths from one animal are not
    independent, and a fit to that table has its errors by animal.
    """
    choice("method", method, METHODS)
    if intercept is not None and (method != "fraser_lee" or line is not None):
        raise DataError("intercept= is for the method 'fraser_lee', and in place of line=.")
    given = rows_of(vertebrae, ["length", "radius"])
    vertebrae = given.table
    require_columns(vertebrae, vertebrae.columns)  # once each, since all are carried along
    length = lengths(vertebrae, "length", blanks=True)
    radii = read_radii(vertebrae, prefix, length)
    measured = vertebrae[radii.usable]
    if line is not None:
        _check_line(line, radii.edge[radii.usable], length[radii.usable])
    elif intercept is None and (method != "dahl_lea" or measured["radius"].nunique() > 2):
        line = Conversion.fit(measured[["radius", "length"]], "radius", "length")
    a, b = (0.0, 1.0) if line is None else (line.intercept, line.slope)
    if intercept is not None:
        a = number("intercept (in the unit of the lengths)", intercept, below=np.nanmedian(length))
    found = earlier_length(method, radii.bands, radii.edge[:, None], length[:, None], a, b)
    longer = (found > length[:, None] * (1 + 1e-9)) & (method != "regression")
    backwards = radii.usable & (longer | (found <= 0)).any(axis=1)
    notes = [*given.remarks, *radii.notes]
    why = Note("length_falls", "whose length would fall as its radius rises, or pass below zero")
    if backwards.any():
        notes.append(left_out(why, vertebrae.index[backwards], len(vertebrae)))
    reasons = pd.Series([why] * backwards.sum(), vertebrae.index[backwards], object, "reason")

    rows, columns = np.nonzero(~np.isnan(found) & (radii.usable & ~backwards)[:, None])
    choices = [vertebrae.get("animal", vertebrae.index), vertebrae.index, range(len(vertebrae))]
    names = next(index for index in map(pd.Index, choices) if index.is_unique)
    table = pd.DataFrame(
        {
            "animal": names[rows],
            "age_at_capture": radii.numbers[outermost(radii.bands)][rows],
            "age": radii.numbers[columns],
            "length": found[rows, columns],
        }
    )
    spent = [*table, "radius", *radii.columns, *vertebrae.attrs.get("bands", ())]
    starts = (prefix, "band_") if "bands" in vertebrae.attrs else prefix  # a reader adds those
    others = [c for c in vertebrae if c not in spent and not str(c).startswith(starts)]
    table[others] = vertebrae[others].iloc[rows].reset_index(drop=True)
    by_age = table.groupby("age")["length"].agg(n="size", length="mean", sd="std")
    notes.insert(0, f"{len(set(rows))} of {len(vertebrae)} animals give {len(table)} lengths.")
    title = titled(f"Back-calculation by the {METHODS[method]} method", vertebrae)
    title += "" if intercept is None else f", with a stated intercept of {a:g}"
    by_age, table = inherit(by_age, vertebrae), inherit(table, vertebrae)
    return BackCalculation(
        title, tuple(notes), by_age, table, line, pd.concat([radii.reasons, reasons])
    )


@dataclass(frozen=True, repr=False, eq=False)
class LeeTrends(Report):
    trends: pd.DataFrame
    table: pd.DataFrame = field(repr=False)


def lee_phenomenon(back: pd.DataFrame, *, weights: str | None = None) -> LeeTrends:
    """Ask whether animals caught older were smaller when young.

    `back` needs `age_at_capture`, `age` and `length`, as in the `lengths` of `back_calculate`.
    For a table of means, `weights` names the column of sample sizes.

    The report's `table` has the mean length at each age (a column) by age at capture (a row).
    `trends` has, for each age, the `slope` of length on age at capture with its `se` and `p`.
    Lee's phenomenon is a slope below zero. The rows share animals, so they are not separate tests.

    Source: as examined by Natanson & Kohler (1996) and Santana & Lessa (2004).
    """
    rows = pd.DataFrame({name: numbers(back, name) for name in ("age_at_capture", "age", "length")})
    rows["weight"] = 1.0 if weights is None else lengths(back, weights)
    weighted = rows.assign(length=rows["length"] * rows["weight"])
    sums = weighted.groupby(["age_at_capture", "age"]).sum()
    means = (sums["length"] / sums["weight"]).unstack()
    table = means.rename(index="{:g}".format, columns="{:g}".format)
    found = {}
    for age, group in rows.groupby("age"):
        if len(group) > 3 and group["age_at_capture"].nunique() > 1:
            x, y, w = (group[name].to_numpy() for name in ("age_at_capture", "length", "weight"))
            (slope, _), cov = np.polyfit(x, y, 1, w=np.sqrt(w), cov=True)
            with np.errstate(all="ignore"):
                p = 2 * scipy.special.stdtr(len(x) - 2, -abs(slope) / np.sqrt(cov[0, 0]))
            if np.ptp(y) < 1e-9 * y.mean():  # nothing but rounding error
                slope, p = 0.0, 1.0
            found[age] = {"slope": slope, "se": np.sqrt(cov[0, 0]), "p": p}
    if not found:
        said = "No age has 4 or more lengths from animals caught at different ages."
        raise DataError(said, code="too_few_animals")
    trends = pd.DataFrame.from_dict(found, orient="index").rename_axis("age")
    clear = trends["slope"][trends["p"] < 0.05]
    note = (
        f"Length falls clearly (p < 0.05) with age at capture for {(clear < 0).sum()} of the "
        f"{len(trends)} ages, and rises for {(clear > 0).sum()} of them."
    )
    notes = [note, *several_species(back)]
    if weights is None and "n" in back:
        said = "Column 'n' was not used. If the rows are means, pass weights='n'."
        notes.append(Problem("unweighted_means", said))
    title = titled("Lee’s phenomenon", back)
    return LeeTrends(title, tuple(notes), inherit(trends, back), inherit(table, back))
