"""One curve from tags and ages together, and a test of whether the two agree.

The tagged animals have Laslett's likelihood, which is in laslett.py. The aged ones come
from the same population, with the same variation in L∞ and the same error of measurement.
"""

from dataclasses import dataclass
from functools import partial

import numpy as np
import pandas as pd
import scipy

from growthlab.checks import Array, Data, Note, Numbers, Problem, number, numbers, require_columns
from growthlab.fitting import Fit, Misfit, Model, Record, Remarks, estimate
from growthlab.fitting.comparison import ratio_test
from growthlab.fitting.misfit import ALARM
from growthlab.methods.ages.curve_checks import wrong_shape
from growthlab.methods.tags.fabens import increment
from growthlab.methods.tags.laslett import (
    Pairs,
    check_tags,
    diagnose_growth,
    diagnose_pairs,
    fixed_birth_length,
    log_normal,
    variance_of_one,
)
from growthlab.methods.tags.laslett_fast import SEARCH, Parameters, fit_pairs, with_equation
from growthlab.methods.tags.release_ages import POINTS, Flexible, least_error
from growthlab.methods.tags.shared import asymptote_of
from growthlab.methods.tags.tags_and_ages_fast import FastTogether, Shared
from growthlab.methods.tags.tags_and_ages_table import INPUTS, RESPONSE, Tables, joined, parted
from growthlab.tables.rows import several_species
from growthlab.tables.slips import suspect_ages, suspect_tags


def length_at(linf: Numbers, k: Numbers, birth_length: Numbers, age: Array) -> Array:
    """An aged animal is like one that was tagged at birth."""
    return np.asarray(birth_length + increment(linf, k, birth_length, age))


def log_density_of_aged(y: Array, g: Array, c: float, sigma: float) -> Array:
    """How likely a length is, at a known age. y is that length less L₀, and g its mean."""
    return log_normal(y, g, variance_of_one(g, c, sigma))


@dataclass(frozen=True, repr=False, eq=False)
class JointFit(Fit):
    """A fit to tags and ages. Its `data` has the tags and then the ages.

    ``predict(age=…)`` gives lengths, and ``predict(release_length=…, years=…)`` growth. ``plot()``
    draws the curve and the aged animals, with each tag as a stroke.
    """

    _agreement: pd.Series
    _apart: pd.DataFrame

    @property
    def agreement(self) -> pd.Series:
        """`chi2`, `df` and `p` of the test of one curve against two. NaN if it cannot be made."""
        return self._agreement.copy()

    @property
    def apart(self) -> pd.DataFrame:
        """Those two curves: the `linf`, `k` and `birth_rate`, a year, of the tags and the ages."""
        return self._apart.copy()


def tags_and_ages(
    tags: pd.DataFrame, ages: pd.DataFrame, *, birth_length: float | None = None
) -> JointFit:
    """Estimate `linf`, `k`, `linf_sd` and `error_sd` from both tables at once::

        log-likelihood = that of the tags, as in laslett() + that of the lengths at age

    The `birth_length` is estimated too, unless it is given. Both tables must hold the same kind of
    length, in one unit.

    `agreement` is a likelihood-ratio test of this one curve against an L∞ and a k for each table,
    which are in `apart`. Below p = 0.01, `problems` says so. Bands that under-count the years are
    one cause. The test has little power beyond the sizes that were both tagged and aged.

    Assumes what `laslett` does, and that the ages are exact and all animals born at one length.

    Source: built on Laslett, Eveson and Polacheck (2002), and checked by simulation alone.
    """
    if birth_length is not None:
        birth_length = number("birth_length", birth_length, above=0)
    tables = Tables.read(tags, ages)
    check_tags(tables.tags, birth_length)
    data, rows = joined(tables.tags, tables.ages), tables.rows()
    model, found = fit_pairs(partial(joint_model, data, birth_length), data)
    fit = estimate(model, rows, data, None, found=found)
    test, apart = agreement_of(fit)
    said = disagreement(fit, test, apart)
    fit.record.diagnose = partial(diagnose, tables, said)
    if fit.ok:  # it is said even of several species, for which the checks are not run
        fit.record.rows = fit.record.rows.saying(said)
    return JointFit(fit.record, test, apart)


def joint_model(data: Data, birth_length: float | None, points: int = POINTS) -> Model:
    """The likelihood, with this many `points` in each step of the sum over release ages."""
    least = least_error(data["release_length"], points)
    equation = OneCurve(Flexible(points), birth_length or np.nan, least)
    return Model("Tags and ages", equation, Together(RESPONSE, equation), SEARCH, "robust")


# What can be wrong with a fit, and above all whether the two tables agree.

DISAGREE = 0.01  # the p-value below which the tables are said to disagree
ADVICE = "Add older animals to the ages."


def diagnose(tables: Tables, agreement: Note, fit: Record) -> Remarks:
    """Whether the tables agree. Then faults in each, in the growth, and in the residuals."""
    if agreement.code == "tables_disagree":
        yield agreement
    longest = max(tables.tags["recapture_length"].max(), tables.ages["length"].max())
    of_tags = suspect_tags(tables.tag_rows.table.index, tables.tags)
    of_ages = suspect_ages(tables.age_rows.table.index, tables.ages)
    yield from (problem.about("In the tags") for problem in of_tags)
    yield from (problem.about("In the ages") for problem in of_ages)
    if fit.params.get("birth_length", 0) < 0:
        yield Problem(
            "negative_birth_length",
            f"The birth length comes out at {fit.params['birth_length']:.3g}, below zero. If it is "
            "known, give it as birth_length=.",
        )
    yield from diagnose_growth(fit, longest, ADVICE)
    z = (fit.residuals / fit.sd)[~np.isnan(fit.data["age"][0])]
    times = np.sqrt(np.mean(z**2))
    if times > 1.2 and scipy.special.chdtrc(len(z), np.sum(z**2)) < DISAGREE / 5:
        yield Problem(
            "excess_scatter",
            f"The aged animals scatter {times:.1f} times as widely as this fit expects. Error in "
            "the ages, or a spread of birth lengths, would do that. The intervals are then too "
            "narrow.",
        )
    rejected = list(fixed_birth_length(fit))
    yield from rejected
    if fit.ok and not rejected and agreement.code != "tables_disagree":  # either leaves a pattern
        misfit, cure = Misfit(fit), "Fit the ages alone with fit_curve(), which has other curves."
        yield from wrong_shape(misfit, "age", 2, lambda: cure, ALARM / 2)
        yield from diagnose_pairs(misfit)


@np.errstate(all="ignore")
def agreement_of(fit: Fit) -> tuple[pd.Series, pd.DataFrame]:
    """The test of a fit against one with two curves, and those curves.

    They share the birth length and both kinds of scatter, so that the test is of the curves alone.
    """
    one, model = fit.record, with_equation(fit.record.model, apart=True)
    test = pd.Series(np.nan, ["chi2", "df", "p"], name="agreement")
    apart = pd.DataFrame(np.nan, ["tags", "ages"], ["linf", "k", "birth_rate"])
    if not one.settled or fit.n <= len(model.equation.working) or several_species(one.table):
        return test, apart
    start = np.column_stack([one.theta, one.theta[:, :2]])
    found = model.solve_from(one.data, start)
    two = estimate(model, one.rows, one.data, None, found=found)
    if two.record.settled:
        test[:] = ratio_test(fit, two)[test.index]
        rate, k = found.theta[0, [0, -2]], found.theta[0, [1, -1]]
        apart[:] = np.column_stack([two.predict(age=0) + asymptote_of(rate, k), k, rate])
    return test, apart


def disagreement(fit: Fit, test: pd.Series, apart: pd.DataFrame) -> Note:
    """What the test found: as a note if the tables agree, and as a problem if they do not."""
    if np.isnan(test["p"]):
        pooled = several_species(fit.record.table)
        cause = "they hold several species" if pooled else "a curve for each has no best fit"
        untested = f"Whether the tags and the ages agree could not be tested: {cause}."
        return Problem("agreement_untested", untested)
    result = f"χ² = {test['chi2']:.1f} on {test['df']:.2g} df, p = {test['p']:.2g}"
    if test["p"] >= DISAGREE:
        return Note("tables_agree", f"The tags and the ages do not clearly disagree ({result}).")
    rows = fit.fitted
    grown = np.nanmedian(rows["release_length"]) - fit.predict(age=0)
    by_tags, by_ages = apart["birth_rate"] - apart["k"] * grown
    cause = "under-count" if by_ages > by_tags else "over-count"
    return Problem(
        "tables_disagree",
        f"The tags and the ages disagree ({result}), so this curve suits neither. At the median "
        f"release length the tags show growth of {by_tags:.3g} a year, and the ages {by_ages:.3g}. "
        f"Bands that {cause} the years would do that. So can an effect of the tag, two units or "
        "kinds of length, or animals from two populations. See .apart for the two curves.",
    )


# For the search.


class OneCurve(Shared):
    """For the average animal: its length if it was aged, and its growth if it was tagged."""

    inputs = INPUTS

    def predict(self, values: Data) -> Numbers:
        born = values.get("birth_length", self.birth_length)
        rate, k = values.get("aged_rate", values["rate"]), values.get("aged_k", values["k"])
        length = length_at(born + rate / k, k, born, values["age"])
        return np.where(np.isnan(values["age"]), super().predict(values), length)

    def read_inputs(self, table: pd.DataFrame) -> Data:
        """A length and a time at liberty, or else an age."""
        needs = INPUTS[1:] if "release_length" in table else INPUTS[:1]
        require_columns(table, needs)
        blank = np.full(len(table), np.nan)
        return {name: (numbers(table, name) if name in needs else blank)[None] for name in INPUTS}


@dataclass(frozen=True)
class Together(FastTogether, Pairs):
    """How tagged and aged animals scatter. The fast form is in tags_and_ages_fast.py."""

    def each_animal(self, p: Parameters, shares: Array, study: Data) -> Array:
        tags, ages, aged = parted(study)
        c, sigma, born = np.sqrt(p["linf_sd"]), np.sqrt(p["error_sd"]), p["birth_length"]
        rate, k = p.get("aged_rate", p["rate"]), p.get("aged_k", p["k"])
        y, g = ages["length"] - born, length_at(born + rate / k, k, born, ages["age"]) - born
        found = np.empty((3, len(aged)))
        found[:, ~aged] = super().each_animal(p, shares, tags)
        sd = np.sqrt(variance_of_one(g, c, sigma))
        found[:, aged] = log_density_of_aged(y, g, c, sigma), y - g, sd
        return found
