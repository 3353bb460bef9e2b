"""Choose among fits to the same data: by test, by AICc, and by their residuals."""

from collections.abc import Collection, Hashable, Iterable, Mapping

import numpy as np
import pandas as pd
import scipy
from numpy.typing import ArrayLike

from growthlab.checks import (
    Array,
    DataError,
    Name,
    Numbers,
    Problem,
    expect,
    generator,
    numbers,
    warn,
)
from growthlab.fitting.by_animal import chi2_by_animal, linearised
from growthlab.fitting.error_models import LeastSquares
from growthlab.fitting.fit import Fit, no_estimate
from growthlab.report import TableReport, inherit, titled
from growthlab.tables.rows import several_species

Fits = Mapping[Name, Fit] | Iterable[Fit]
AICC_BY_ROW = ("AICc", "favours too many parameters")


def _records(fit: Fit, columns: list[str]) -> Array:
    rows = np.column_stack([fit.record.data[name][0] for name in columns])
    return rows[np.lexsort(rows.T)]


def same_data(fits: Fits) -> dict[Hashable, Fit]:
    """Name the fits, and insist that their likelihoods are of the same observations."""
    expect(fits, Iterable, "a list or a dictionary of fits")
    listed = list(fits.values() if isinstance(fits, Mapping) else fits)
    if len(listed) < 2 or not all(isinstance(fit, Fit) for fit in listed):
        raise DataError("Give two or more fits, in a list or in a dictionary that names them.")
    named = dict(fits) if isinstance(fits, Mapping) else {fit.method: fit for fit in listed}
    if len(named) < len(listed):
        raise DataError("Two of these fits use one method. Name them in a dictionary.")
    first = listed[0]
    for name, fit in named.items():
        shared = list(first.record.data.keys() & fit.record.data.keys() - {"row_weight"})
        if fit.response != first.response or not np.array_equal(
            _records(fit, shared), _records(first, shared), equal_nan=True
        ):
            raise DataError(
                f"{name!r} and {next(iter(named))!r} were fitted to different data, so their "
                "likelihoods cannot be compared. Fit each to the same rows and the same response.",
                code="different_data",
            )
        own, other = (each.record.model.errors.modelled for each in (fit, first))
        if own != other:
            raise DataError(
                f"A likelihood of {own} cannot be compared with one of {other}. Give the same "
                "caught= to every fit, and age_cv= to every fit, or to none.",
                code="different_likelihoods",
            )
    return named


def likelihood_ratio(simple: Fit, full: Fit) -> pd.Series:
    """Test whether the extra parameters of the `full` model earn their place::

        χ² = 2 (loglik of full − loglik of simple),    df = the number of extra parameters

    `simple` must be `full` with some parameters fixed, fitted to the same data. Returns `chi2`,
    `df` and `p`. Least-squares fits also get `p_f`, from the F distribution: prefer it below
    about 50 rows, where χ² gives too many false alarms. If animals have several rows, χ² and `df`
    are corrected for that, so `df` may be a fraction, and the two p-values are one. The test is
    only as sound as the `full` model, whose problems come as a `DataWarning`.

    Source: Kimura (1980), as described by White et al. (2002).
    """
    result = ratio_test(simple, full)
    warn(full.problems)
    return result


def ratio_test(simple: Fit, full: Fit) -> pd.Series:
    """The test alone, for a check on a fit."""
    same_data({"simple": simple, "full": full})
    small, large = simple.record, full.record
    one, other = (np.sort(fit.data.get("row_weight", np.ones(full.n))) for fit in (small, large))
    alike = small.model.errors.assumptions == large.model.errors.assumptions
    df = large.model.estimated - small.model.estimated
    if not (large.model.nests(small.model) and alike and np.allclose(one, other) and df > 0):
        raise DataError(
            f"{simple.method!r} is not a special case of {full.method!r}. Put the simpler fit "
            "first, or rank models that are not nested with compare().",
            code="not_nested",
        )
    for fit in (simple, full):
        if not fit.record.settled:
            raise no_estimate(f"{fit.method!r} has no best fit to test.", fit.problems)
    chi2 = max(2 * (full.loglik - simple.loglik), 0.0)
    with np.errstate(invalid="ignore"):  # a likelihood has endless df, and no F test
        p, p_f = scipy.special.chdtrc(df, chi2), f_probability(chi2, df, full.n, large.df)
    result = {"chi2": chi2, "df": df, "p": p, "p_f": p_f}
    if (animals := large.animals) is not None:
        inner, outer = (linearised(f.model, f.theta, f.data) for f in (small, large))
        if not np.array_equal(small.data[full.response][0], large.data[full.response][0]):
            said = "Fit both models to one table, with its rows in one order."
            raise DataError(said, code="different_data")
        if isinstance(large.model.errors, LeastSquares):
            chi2 = full.n * np.expm1(chi2 / full.n)  # the fall in RSS, in variances
        found = chi2_by_animal(chi2, df, inner.jacobian, outer, animals, large.rows.count - 1)
        result = dict(zip(result, (*found, found[2]), strict=True))
    if not isinstance(large.model.errors, LeastSquares):
        del result["p_f"]
    return pd.Series(result, name=titled("likelihood ratio", large.table))


def f_probability(chi2: Numbers, df: int, n: int, residual_df: float) -> Array:
    """The p-value of the F test that matches χ² = n ln(RSS of simple / RSS of full)."""
    return scipy.special.fdtrc(df, residual_df, np.expm1(chi2 / n) * residual_df / df)


def by_row_only(fit: Fit, method: str, effect: str) -> list[Problem]:
    """What a method must say if it takes the rows for separate animals of one species."""
    rows = fit.record.rows
    said = list(several_species(rows.table))
    if rows.animals is not None:
        text = f"{rows.repeats}. {method} does not allow for that, and so {effect}."
        said.append(Problem("repeated_animals", text))
    return said


def passed_on(fits: Mapping[Name, Fit], but: Collection[str] = ()) -> list[Problem]:
    """The problems of some fits, each under its fit's name, for whatever is built on them."""
    return [p.about(name) for name, fit in fits.items() for p in fit.problems if p not in but]


def compare(fits: Fits) -> TableReport:
    """Rank fits to the same data by AICc. They need not be nested::

        delta = AICc − the smallest AICc,    weight ∝ e^(−delta/2)

    `fits` is a list, or a dictionary that names them. The report's `table` has the best first.
    A fit that failed is listed, with no weight. A weight says how well a model does among
    these rivals, not whether any of them is right, so the report has the best one's `problems`.
    `parameters` counts the scatter too, and with `age_cv` the steps of the histogram of true ages.
    """
    named = same_data(fits)
    table = pd.DataFrame(
        [(fit.record.model.estimated, fit.loglik, fit.aicc) for fit in named.values()],
        index=list(named),
        columns=["parameters", "loglik", "aicc"],
    )
    ranked = np.array([fit.ok and np.isfinite(fit.aicc) for fit in named.values()])
    table["delta"] = table["aicc"].where(ranked) - table["aicc"][ranked].min()
    table["weight"] = np.exp(-table["delta"] / 2) / np.exp(-table["delta"] / 2).sum()
    notes = []
    for name in table.index[~ranked]:
        why = "It has no finite AICc." if named[name].ok else named[name].problems[0]
        notes.append(Problem("not_ranked", f"{name} is not ranked. {why}"))
    first = next(iter(named.values()))
    frame, notes = first.data, notes + by_row_only(first, *AICC_BY_ROW)
    # Two ways of writing one curve tie, but for rounding error, and then keep the order given.
    table = table.sort_values("delta", key=lambda delta: delta.round(6), kind="stable")
    if ranked.any():
        notes += passed_on({table.index[0]: named[table.index[0]]}, but=notes)
    table = inherit(table, frame)
    return TableReport(titled("Models ranked by AICc", frame), tuple(notes), table)


def kullback_leibler(fits: Fits) -> pd.DataFrame:
    """Estimate how much closer each row's model is to the truth than each column's::

        Δ(M₁, M₂) = mean over animals of ln(f₁/f₂) = (loglik₁ − loglik₂)/n

    Below zero, the column's model fits better. Among models with equally many parameters this
    ranks as AIC does, and like AIC it is no test.

    Source: Braccini et al. (2010), who give its sign but not its formula.
    """
    named = same_data(fits)
    each = np.array([fit.loglik / fit.n for fit in named.values()])
    table = pd.DataFrame(np.subtract.outer(each, each), index=list(named), columns=list(named))
    return inherit(table, next(iter(named.values())).data)


def _mean_runs(above: Array, along: ArrayLike) -> float:
    """One run, and one more for each change of sign: within a tie, and from each to the next."""
    _, tie, size = np.unique(along, return_inverse=True, return_counts=True)
    up = np.bincount(tie, above) / size
    within, between = 2 * size * up * (1 - up), up[:-1] * (1 - up[1:]) + up[1:] * (1 - up[:-1])
    return float(1 + within.sum() + between.sum())


def runs_test(fit: Fit, *, by: str | None = None, seed: int | None = None) -> pd.Series:
    """Test whether the residuals change sign as often as chance would have them.

    They are put in order of the column `by` (age, for a curve). Where rows tie, `runs` is the mean
    over all their orders. With a `seed`, one order is drawn at random instead, as in the source.
    With n₊ above the curve and n₋ below, chance gives on average::

        1 + 2 n₊ n₋ / n   runs of one sign

    Too few runs mean that the curve has the wrong shape. Returns `runs`, `expected`, `z` and the
    two-sided `p`, by the normal approximation, which wants ten or more of each sign. A row that
    lies on the curve has no sign, and is not counted. Lengths in wide classes raise false alarms.

    Source: White et al. (2002).
    """
    expect(fit, Fit, "a fit, such as fit_curve returns")
    if not fit.record.settled:
        raise no_estimate("This fit has no residuals to test.", fit.problems)
    warn(by_row_only(fit, "The runs test", "its p-value is only a rough guide"))
    along = fit.fitted.iloc[:, 0] if by is None else numbers(fit.data, by)
    order = np.lexsort([generator(seed).random(fit.n), along])
    residuals = fit.residuals.to_numpy()[order]
    above = residuals[residuals != 0] > 0
    n, pairs = len(above), 2.0 * above.sum() * (~above).sum()
    if pairs <= n:
        raise DataError(
            "The residuals are zero, all have one sign, or are too few, so runs say nothing.",
            code="no_runs",
        )
    runs = _mean_runs(above, np.asarray(along)[order][residuals != 0] if seed is None else range(n))
    expected, variance = 1 + pairs / n, pairs * (pairs - n) / (n**2 * (n - 1.0))
    z = (runs - expected) / np.sqrt(variance)
    result = {"runs": runs, "expected": expected, "z": z, "p": 2 * scipy.special.ndtr(-abs(z))}
    return pd.Series(result, name=titled("runs test", fit.data))
