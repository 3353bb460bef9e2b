"""Kimura's likelihood-ratio tests between the growth curves of groups."""

from collections.abc import Callable, Hashable
from dataclasses import dataclass, field
from functools import partial
from typing import TYPE_CHECKING

import numpy as np
import pandas as pd
import scipy

from growthlab.checks import Array, Data, DataError, Note, Problem
from growthlab.fitting import Fit, Model, Solution
from growthlab.fitting.by_animal import Linearised, chi2_by_animal, linearised
from growthlab.fitting.comparison import f_probability
from growthlab.fitting.fit import no_estimate
from growthlab.fitting.fit_groups import GroupFits, estimates_by_group, said_of_each
from growthlab.methods.ages.corrections import AgeCV, Caught
from growthlab.methods.ages.fit_curve import SCHNUTE, fit_curve
from growthlab.methods.ages.likelihood import Sampling
from growthlab.methods.ages.own_curve import Curve
from growthlab.methods.ages.prediction import CurveFit
from growthlab.methods.ages.shared_parameters import fit_together, side_by_side
from growthlab.report import Report, draw, titled
from growthlab.tables.ages import age_data, age_rows
from growthlab.tables.groups import groups_to_compare, split
from growthlab.tables.rows import Rows

if TYPE_CHECKING:
    from matplotlib.axes import Axes

Constrained = tuple[Model, Solution, Array]  # a hypothesis, its fit, and the parameters by group


def chi_squared(n: int, constrained_rss: Array, separate_rss: float) -> Array:
    """How much worse the groups are fitted when they must have something in common."""
    return n * np.log(constrained_rss / separate_rss)


@dataclass(frozen=True, repr=False, eq=False)
class KimuraTests(Report):
    groups: pd.DataFrame
    tests: pd.DataFrame
    fits: dict[Hashable, Fit]
    pooled: CurveFit
    constrained: pd.DataFrame = field(repr=False)

    def plot(self, ax: "Axes | None" = None) -> "Axes":
        """Each group's data and curve on one plot, with 95% bands. Returns the axes."""
        return draw(self, ax)


@np.errstate(all="ignore")
def kimura(
    ages: pd.DataFrame,
    by: str,
    *,
    weights: str | None = None,
    curve: str | Curve = "von_bertalanffy",
    birth_length: float | str | None = None,
    error: str | None = None,
    caught: Caught = None,
    age_cv: AgeCV = None,
) -> KimuraTests:
    """Test whether two or more groups share `linf`, `k`, `t0`, or all three.

    Each hypothesis forces those parameters to be common, and is set against separate curves::

        χ² = n ln(RSS with the constraint / RSS of separate curves)

    The report has the `tests`, the separate fits as `groups` (a table) and `fits`, the fit to all
    as `pooled`, each group's estimates under each hypothesis as `constrained`, and `plot()`. Read
    the row "all" first: the parameters are correlated, so curves can differ though no single
    parameter does. `p` is from χ². `p_f`, from the F distribution, is the one to trust below about
    50 rows. `weights` names a column. The other settings are as in `fit_curve`, and the parameters
    of that curve are the ones tested. Where it is fitted by likelihood, χ² is twice the loss of
    log-likelihood, and each group has its own spread of true ages.

    Unsexed animals are left out of a test by sex. If animals have several rows, χ² and `df` are
    corrected for that, so `df` may be a fraction, and the two p-values are one. `problems` has
    those of the fits. Heed a wrong shape: it swells the scatter, and can hide a real difference.

    Assumes independent animals, the same scatter in each group, and similar ranges of age.

    Source: Kimura (1980), as described by White et al. (2002); checked against R's fishmethods.
    """
    rows, codes, groups = groups_to_compare(age_rows(ages, weights), by)
    data = age_data(rows.table, weights)
    ends = (data["age"].min(), data["age"].max()) if curve in SCHNUTE else None  # one pair for all
    fit = partial(fit_curve, curve=curve, birth_length=birth_length, weights=weights, error=error)
    pooled = fit(rows.table, caught=caught, age_cv=age_cv)
    model, names = pooled.record.model, curve_parameters(pooled)
    if age_cv is not None:  # one CV for all
        age_cv, rows = pooled.age_cv, pooled.record.rows
    each = fit_each(rows, by, partial(fit, reference_ages=ends, caught=caught, age_cv=age_cv))
    fits = [fit.record for fit in each.fits.values()]
    own = np.array([fit.params[names] for fit in fits])
    common = np.tile(pooled.params[names].to_numpy(), (len(groups), 1))
    starts = [common, np.where(np.isnan(own), common, own)]

    n, found = len(codes), {name: fit_together(fits, [name], codes, data, starts) for name in names}
    if isinstance(model.errors, Sampling):
        found["all"] = fit_together(fits, names, codes, data, starts)
        free, best, _ = fit_together(fits, [], codes, data, starts[1:])
        tests = pd.DataFrame({"loglik": {name: -fit[1].cost[0] for name, fit in found.items()}})
        chi2, apart = 2 * (-best.cost[0] - tests["loglik"]), f"log-likelihood {-best.cost[0]:.2f}"
    else:
        found["all"] = model, pooled.record.solution, common
        free, best = side_by_side(fits, codes)
        tests = pd.DataFrame({"rss": {name: 2 * fit[1].cost[0] for name, fit in found.items()}})
        chi2, apart = chi_squared(n, tests["rss"], 2 * best.cost[0]), f"RSS {2 * best.cost[0]:.5g}"

    tests = tests.rename_axis("in common").assign(chi2=np.maximum(chi2, 0))
    tests["df"] = np.where(tests.index == "all", len(names), 1) * (len(groups) - 1)
    tests["p"] = scipy.special.chdtrc(tests["df"], tests["chi2"])
    tests["p_f"] = f_probability(tests["chi2"], tests["df"], n, n - own.size)
    notes = [*each.problems, *pooled_shape(pooled, each), *each.notes]
    for name in tests.index[tests["chi2"].isna()]:
        said = f"With {name} in common the search ran off and did not settle: that test is blank."
        notes.append(Problem("no_best_fit", said))
    if rows.animals is not None:
        full = linearised(free, best.theta, data)
        tests = _by_animal(tests, found, data, full, rows.animals, len(groups))
        notes.insert(0, Note("by_animal", f"{rows.repeats}. The tests go by animal."))
    constrained = pd.concat(
        {name: pd.DataFrame(fit[2], each.table.index, names) for name, fit in found.items()},
        names=["in common"],
    )
    title = f"{titled(f'Kimura’s tests by {by}', ages)}; separate curves have {apart}"
    return KimuraTests(title, tuple(notes), each.table, tests, each.fits, pooled, constrained)


def pooled_shape(pooled: Fit, each: GroupFits) -> list[Problem]:
    """A wrong curve can hide a difference. All the animals may show that, where no group does."""
    shown = {problem.code for problem in each.problems}
    codes = {"wrong_shape", "fixed_value_rejected"} - shown
    return [problem.about("Pooled") for problem in pooled.problems if problem.code in codes]


def curve_parameters(fit: Fit) -> list[str]:
    """The parameters in which groups are compared. A likelihood's last, its scatter, is not one."""
    names = list(fit.params.index)
    return names[:-1] if isinstance(fit.record.model.errors, Sampling) else names


def fit_each(rows: Rows, by: str, method: Callable[[pd.DataFrame], Fit]) -> GroupFits:
    """Fit every group of a test, all of which must have a best fit. Nothing is said twice."""
    fits, shared = {}, (*rows.problems, *rows.notes)
    for name, group in split(rows.table, by).items():
        leave = f"Leave out the group that has no curve to compare. {name}:"
        try:
            fits[name] = fit = method(group)
        except DataError as error:
            raise DataError(f"{leave} {error}", code=error.code) from error
        if not fit.record.settled:
            raise no_estimate(leave, fit.problems)
    return GroupFits(
        "", (*shared, *said_of_each(fits, but=shared)), estimates_by_group(fits, by), fits
    )


def _by_animal(
    tests: pd.DataFrame,
    constrained: dict[str, Constrained],
    data: Data,
    separate: Linearised,
    animals: Array,
    groups: int,
) -> pd.DataFrame:
    """The tests, corrected for animals that have several rows."""
    corrected, animal_df = tests.astype(float), animals.max() + 1 - groups
    for name, (model, solution, _) in constrained.items():
        if np.isfinite(gain := tests.loc[name, "chi2"]):
            jacobian = linearised(model, solution.theta, data).jacobian
            df, n = tests.loc[name, "df"], len(animals)
            if "rss" in tests:
                gain = n * np.expm1(gain / n)  # the fall in RSS, in variances
            chi2, df, p = chi2_by_animal(gain, df, jacobian, separate, animals, animal_df)
            corrected.loc[name, ["chi2", "df", "p", "p_f"]] = chi2, df, p, p
    return corrected
