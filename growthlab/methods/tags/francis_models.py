"""The choice among Francis's nested models, and a check on the error that they estimate."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np
import pandas as pd

from growthlab.checks import DataError, number, warn
from growthlab.fitting.fit import Fit, record_of
from growthlab.methods.tags.francis import Solved, fit_francis, set_up
from growthlab.report import Report, titled
from growthlab.tables.rows import rows_of
from growthlab.tables.tags import COLUMNS, tag_data

PRICE = 1.92  # log-likelihood units a parameter: half of 3.84, the 5% point of chi-squared


def _choose(fits: dict[str, Fit]) -> str:
    """Step to the first nested or nesting model that wins its test, until none does."""
    models = {label: record_of(fit).model for label, fit in fits.items()}
    score = {
        label: fit.loglik - PRICE * models[label].estimated if fit.ok else -np.inf
        for label, fit in fits.items()
    }

    def beats(rival: str, holder: str) -> bool:
        related = models[rival].nests(models[holder]) or models[holder].nests(models[rival])
        related |= rival.partition(";")[0] == holder.partition(";")[0]  # only their SDs differ
        return related and score[rival] > score[holder]

    chosen = next(iter(fits))
    while winners := [label for label in fits if beats(label, chosen)]:
        chosen = winners[0]
    return chosen


@dataclass(frozen=True, repr=False, eq=False)
class FrancisModels(Report):
    table: pd.DataFrame
    best: Fit
    fits: dict[str, Fit]


def francis_models(
    tags: pd.DataFrame,
    *,
    alpha: float | None = None,
    beta: float | None = None,
    terms: Sequence[str] = ("s", "v", "m", "p"),
    growth_sd: str | Sequence[str] = "proportional",
) -> FrancisModels:
    """Fit nested Francis models, and choose among them by likelihood ratio.

    The `terms` are added one at a time in the order given, to linear and to curved growth. The
    choice starts from the simplest model and moves between nested ones: a parameter is added,
    or kept, only if it raises the log-likelihood by 1.92 (Simpfendorfer 2000).

    v, s and p cannot be negative, so zero is on their bound. For them the 1.92 rule is a test at
    about 2.5%, not 5%, and errs towards leaving them out; 1.35 would give 5%.

    `growth_sd` names one or more of the other forms in `francis`. Each is tried beside every
    proportional model that has v, and pays 1.92 for its τ. Between two such forms of one model,
    the higher likelihood wins. Every form tried is one more chance of a false alarm.

    The report has the `table`, the chosen fit as `best`, and all `fits` by the table's labels.
    """
    terms = [terms] if isinstance(terms, str) else list(terms)
    forms = np.ravel(growth_sd).tolist()
    richer = [form for form in forms if form != "proportional"]
    for form in richer:
        set_up(tags, alpha, beta, terms, True, form)  # refuse a slip before any work is done
    solved: Solved = {}
    fits = {}
    for linear in (True, False):
        for size in range(1, max(len(terms), 1) + 1):
            some = terms[:size]
            label = f"{'linear' if linear else 'curved'}: {', '.join(some)}"
            fits[label] = fit_francis(*set_up(tags, alpha, beta, some, linear), solved)
            for form in richer if "v" in some else []:
                parts = set_up(tags, alpha, beta, some, linear, form)
                fits[f"{label}; {form}"] = fit_francis(*parts, solved)
    table = pd.DataFrame(
        [(record_of(fit).model.estimated, fit.loglik, fit.aic, fit.ok) for fit in fits.values()],
        index=list(fits),
        columns=["parameters", "loglik", "aic", "ok"],
    )
    chosen = _choose(fits)
    table["chosen"] = table.index == chosen
    best = fits[chosen]
    note = f"Chosen: {chosen}." if best.ok else f"No model fits. {best.problems[0]}"
    title = titled("Francis models", tags)
    return FrancisModels(title, (note, *record_of(best).rows.remarks), table, best, fits)


def short_term_error(tags: pd.DataFrame, *, days: float = 30) -> pd.Series:
    """Check measurement error from recaptures too quick to have grown much.

    Returns the mean `m` and the SD `s` of the increments of the `n` animals at liberty for up to
    `days`. They estimate Francis's m and s without any growth model, though what little growth
    there was inflates m.

    Source: Simpfendorfer (2000).
    """
    rows = rows_of(tags, COLUMNS)
    data = tag_data(rows.table)
    quick = data["increment"][data["years"] * 365.25 <= number("days", days, least=0) + 1e-9]
    if len(quick) < 2:
        raise DataError(f"Only {len(quick)} animals were back within {days:g} days. Raise days=.")
    warn(rows.remarks)
    values = {"m": quick.mean(), "s": quick.std(ddof=1), "n": len(quick)}
    return pd.Series(values, name=titled(f"within {days:g} days", tags))
