"""Three more ways to ask whether groups grow alike: Kappenman's, Bernard's, and a straight line."""

from dataclasses import dataclass
from functools import partial

import numpy as np
import pandas as pd
import scipy

from growthlab.checks import (
    Array,
    DataError,
    Limit,
    Problem,
    at_most,
    expect,
    lengths,
    name_rows,
    number,
    refuse,
)
from growthlab.fitting import Fit
from growthlab.fitting.batches import blocks, solve
from growthlab.fitting.bootstrap import with_progress
from growthlab.fitting.fit_groups import said_of_each
from growthlab.methods.ages.fit_curve import fit_curve
from growthlab.methods.ages.kimura import curve_parameters, fit_each, pooled_shape
from growthlab.methods.ages.own_curve import Curve
from growthlab.report import Report, titled
from growthlab.tables.ages import age_rows
from growthlab.tables.groups import groups_to_compare


@np.errstate(all="ignore")
def left_out_errors(fit: Fit) -> Array:
    """Each row's residual from the curve fitted without its animal; NaN if that ran off."""
    record, errors = fit.record, np.empty(fit.n)
    count = record.rows.count
    animals = np.arange(count) if record.rows.animals is None else record.rows.animals
    for part in with_progress(blocks(count, fit.n), count, "Leaving one out"):
        left_out = np.arange(count)[part, None] == animals
        batch = {name: np.broadcast_to(v, left_out.shape) for name, v in record.data.items()}
        refits = record.model.solve(batch | {"row_weight": 1.0 * ~left_out}, record.theta)
        residuals = record.model.errors.residuals(record.model.equation, refits.theta, batch)
        errors[left_out.nonzero()[1]] = residuals[left_out]
    return errors


@dataclass(frozen=True, repr=False, eq=False)
class KappenmanRule(Report):
    errors: pd.DataFrame
    choice: str


def kappenman(ages: pd.DataFrame, by: str, curve: str | Curve = "von_bertalanffy") -> KappenmanRule:
    """Choose between one curve for all groups and a curve for each, by how well they predict.

    Each animal, with all its rows, is left out in turn, and predicted from the common curve and
    from its own group's. The smaller sum of squared errors wins. It is a rule, with no p-value:
    when the groups are alike it still picks separate curves roughly one time in ten.

    The report has the two sums as `errors`, and `choice`: "common" or "separate". The time taken
    grows with the square of the number of rows, of which there can be 30,000.

    Source: Kappenman (1981), as used by Santana & Lessa (2004). This form has not been checked
    against the original paper.
    """
    rows, codes, _ = groups_to_compare(age_rows(ages), by)
    at_most("The rows in Kappenman's rule", len(codes), Limit.LEFT_OUT_ROWS, "Use kimura().")
    groups = fit_each(rows, by, partial(fit_curve, curve=curve))
    for name, fit in groups.fits.items():
        if (count := fit.record.rows.count) < 8:
            raise DataError(
                f"Group {name!r} has {count} animals, too few to predict from: its wild misses "
                "would decide the rule. Leave it out, or pool it with another.",
                code="too_few_animals",
            )
    pooled = fit_curve(rows.table, curve)
    notes = [*groups.problems, *pooled_shape(pooled, groups), *groups.notes]
    common, separate = left_out_errors(pooled), np.empty(len(codes))
    for code, fit in enumerate(groups.fits.values()):
        separate[codes == code] = left_out_errors(fit)
    known = ~np.isnan(common + separate)
    if not known.any():
        said = "No animal can be predicted in both ways: the searches ran off."
        raise DataError(said, code="no_estimate")
    if not known.all():
        said = (
            f"Without the animal in {name_rows(rows.table.index[~known])}, a search ran off and "
            "did not settle. Both sums leave such animals out."
        )
        notes.append(Problem("refits_failed", said))
    sums = {"common": np.sum(common[known] ** 2), "separate": np.sum(separate[known] ** 2)}
    chosen = "separate" if sums["separate"] < sums["common"] else "common"
    said = {"common": "One common curve predicts", "separate": "Separate curves predict"}[chosen]
    title = titled(f"Kappenman’s rule by {by}", ages)
    table = pd.DataFrame({"squared_error": sums})
    return KappenmanRule(title, (f"{said} better.", *notes), table, chosen)


def distance(difference: Array, covariance: Array) -> Array:
    """δ′V⁻¹δ, one row a dataset."""
    return np.vecdot(difference, solve(covariance, difference))


@dataclass(frozen=True, repr=False, eq=False)
class BernardTest(Report):
    differences: pd.DataFrame
    t2: float
    df: int
    p: float


def bernard(first: Fit, second: Fit) -> BernardTest:
    """Test whether two fits, to independent samples, have the same parameters::

        T² = δ′ (V₁ + V₂)⁻¹ δ

    δ is the difference between the estimates, and V their covariance, so T² allows for L∞, k and
    t₀ moving together. It is referred to Hotelling's distribution. The report has `t2`, `df` and
    `p`, and each parameter's `differences` with their z scores.

    Assumes that the estimates are near normal, which needs large samples with old animals.

    Source: Bernard (1981), as used by Natanson & Kohler (1996). This form has not been checked
    against the original paper.
    """
    for fit in (first, second):
        expect(fit, Fit, "two fits, one for each group")
    if first.method != second.method:
        said = f"Fit both groups alike: {first.method!r} is not {second.method!r}."
        raise DataError(said, code="different_methods")
    for fit in (first, second):
        free = len(fit.params) == len(fit.record.model.equation.working)
        if not (fit.ok and free and (fit.se > 0).all()):
            raise DataError(
                "Bernard's test needs free parameters, each with a standard error. "
                + " ".join(fit.problems[:1]),
                code="no_estimate",
            )
    names = curve_parameters(first)
    delta = (first.params - second.params)[names]
    covariance = (first.cov + second.cov).loc[names, names].to_numpy()
    t2, df = float(distance(delta.to_numpy()[None], covariance[None])[0]), len(delta)
    samples = [fit.record.rows for fit in (first, second)]
    p = float(hotelling_probability(t2, df, samples[0].count + samples[1].count))
    table = pd.DataFrame({"difference": delta, "z": delta / np.sqrt(np.diag(covariance))})
    title = titled("Bernard’s test", first.data, second.data)
    said = f"T² = {t2:.2f} on {df} parameters, p = {p:.3g}."
    remarks = said_of_each({"First": first, "Second": second})
    return BernardTest(title, (said, *remarks), table, t2, df, p)


def hotelling_probability(t2: Array | float, df: int, n: int) -> Array:
    return scipy.special.fdtrc(df, n - df - 1, t2 * (n - df - 1) / ((n - 2) * df))


def linearise(ages: pd.DataFrame, linf: float) -> pd.DataFrame:
    """Straighten von Bertalanffy growth, for `compare_lines`. Adds the column `linearised`::

        −ln(1 − L/L∞) = k (t − t₀)

    The slope on age is k. L∞ is taken as known, and must exceed every length. The scatter swells
    as length nears L∞, which the tests of slope and elevation do not expect: prefer `kimura`.

    Source: Natanson & Kohler (1996), who do not give their transformation; this is the usual one.
    """
    length, linf = lengths(ages, "length"), number("linf", linf, above=0)
    cure = "Use a larger L∞, or kimura()."
    refuse(ages, length >= linf, f"Length reaches L∞ = {linf:g}", cure, code="linf_too_low")
    return ages.assign(linearised=-np.log1p(-length / linf))
