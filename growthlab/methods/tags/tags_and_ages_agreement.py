"""What can be wrong with a fit to tags and ages, and above all whether the two agree."""

import numpy as np
import pandas as pd
import scipy

from growthlab.checks import Note, Problem
from growthlab.fitting import diagnosis
from growthlab.fitting.comparison import likelihood_ratio
from growthlab.fitting.diagnosis import Problems
from growthlab.fitting.fit import Fit, estimate
from growthlab.fitting.model import Model
from growthlab.fitting.record import Record
from growthlab.methods.tags.laslett import diagnose_growth
from growthlab.methods.tags.shared import asymptote_of
from growthlab.methods.tags.tags_and_ages_table import Tables
from growthlab.tables.rows import several_species
from growthlab.tables.slips import suspect_ages, suspect_tags
from growthlab.tables.tags import COLUMNS

ALARM = 0.01  # the p-value below which the tables are said to disagree
ADVICE = "Add older animals to the ages."


def diagnose(tables: Tables, fit: Record) -> Problems:
    """Faults in each table, then in the growth, then in the scatter."""
    tags, length = tables.tags, tables.ages["length"]
    of_tags = suspect_tags(tables.tag_rows.table.index, *(tags[name][0] for name in COLUMNS))
    of_ages = suspect_ages(tables.age_rows.table.index, tables.ages)
    yield from (problem.about("In the tags") for problem in of_tags)
    yield from (problem.about("In the ages") for problem in of_ages)
    if fit.params.get("birth_length", 0) < 0:
        yield Problem(
            "negative_birth_length",
            f"The birth length comes out at {fit.params['birth_length']:.3g}, below zero. If it is "
            "known, give it as birth_length=.",
        )
    yield from diagnose_growth(fit, max(tags["recapture_length"].max(), length.max()), ADVICE)
    z = (fit.residuals / fit.sd)[~np.isnan(fit.data["age"][0])]
    times = np.sqrt(np.mean(z**2))
    if times > 1.2 and scipy.special.chdtrc(len(z), np.sum(z**2)) < ALARM / 5:
        yield Problem(
            "excess_scatter",
            f"The aged animals scatter {times:.1f} times as widely as this fit expects. Error in "
            "the ages, or a spread of birth lengths, would do that. The intervals are then too "
            "narrow.",
        )
    yield from diagnosis.few_animals(fit)


@np.errstate(all="ignore")
def agreement_of(fit: Fit, model: Model) -> tuple[pd.Series, pd.DataFrame]:
    """The test of a fit against the `model` with two curves, and those curves.

    They share the birth length and both kinds of scatter, so that the test is of the curves alone.
    """
    one = fit.record
    test = pd.Series(np.nan, ["chi2", "df", "p"], name="agreement")
    apart = pd.DataFrame(np.nan, ["tags", "ages"], ["linf", "k", "birth_rate"])
    if not one.settled or fit.n <= len(model.equation.working) or several_species(one.table):
        return test, apart
    start = np.column_stack([one.theta, one.theta[:, :2]])
    found = model.solve_from(one.data, start)
    two = estimate(model, one.rows, one.data, lambda _: [], found=found)
    if two.record.settled:
        test[:] = likelihood_ratio(fit, two)[test.index]
        rate, k = found.theta[0, [0, -2]], found.theta[0, [1, -1]]
        apart[:] = np.column_stack([two.predict(age=0) + asymptote_of(rate, k), k, rate])
    return test, apart


def disagreement(
    fit: Fit, test: pd.Series, apart: pd.DataFrame
) -> tuple[list[Note], list[Problem]]:
    """What the test found: as a note if the tables agree, and as a problem if they do not."""
    if np.isnan(test["p"]):
        pooled = several_species(fit.record.table)
        cause = "they hold several species" if pooled else "a curve for each has no best fit"
        untested = f"Whether the tags and the ages agree could not be tested: {cause}."
        return ([Note("agreement_untested", untested)] if fit.ok else []), []
    result = f"χ² = {test['chi2']:.1f} on {test['df']:.2g} df, p = {test['p']:.2g}"
    if test["p"] >= ALARM:
        said = f"The tags and the ages do not clearly disagree ({result})."
        return [Note("tables_agree", said)], []
    rows = fit.fitted
    grown = np.nanmedian(rows["release_length"]) - fit.predict(age=0)
    by_tags, by_ages = apart["birth_rate"] - apart["k"] * grown
    cause = "under-count" if by_ages > by_tags else "over-count"
    said = (
        f"The tags and the ages disagree ({result}), so this curve suits neither. At the median "
        f"release length the tags show growth of {by_tags:.3g} a year, and the ages {by_ages:.3g}. "
        f"Bands that {cause} the years would do that. So can an effect of the tag, two units or "
        "kinds of length, or animals from two populations. See .apart for the two curves."
    )
    return [], [Problem("tables_disagree", said)]
