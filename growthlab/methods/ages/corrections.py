"""Turn a least-squares curve into one that allows for the gear, or for error in the ages."""

from collections.abc import Sequence
from dataclasses import replace

import numpy as np
import pandas as pd

from growthlab.checks import Data, DataError, Limit, at_most
from growthlab.fitting.batches import regress
from growthlab.fitting.head_start import HeadStart
from growthlab.fitting.model import Model
from growthlab.fitting.record import Record
from growthlab.methods.ages import gear
from growthlab.methods.ages.age_error import readers_cv
from growthlab.methods.ages.gear import EVERY_LENGTH, Limits
from growthlab.methods.ages.likelihood import SCATTER, Sampling
from growthlab.methods.ages.likelihood_form import WithScatter
from growthlab.methods.ages.true_ages import TrueAges
from growthlab.tables.rows import Rows

Caught = tuple[float | None, float | None] | None
AgeCV = float | Sequence[str] | None

FAILURE = (
    "The search ran off and did not settle, so there is no best fit. Too little of the curve may "
    "show in these lengths. Fix birth_length=, or add other sizes."
)
WAVE = 20  # χ² of the residuals on six waves, which chance passes once in 300 samples or less
WRONG_SCATTER = 3  # standard errors by which the scatter must lean towards the other kind


def by_likelihood(
    model: Model, data: Data, error: str, caught: Limits = EVERY_LENGTH, age_cv: float = 0
) -> Model:
    """The same curve, with the scatter as a parameter."""
    true_ages = TrueAges.behind(data["age"][0], age_cv) if age_cv else None
    errors = Sampling(
        "length", error, model.form, caught, true_ages, logged=error == "multiplicative"
    )
    return replace(model, form=WithScatter(errors, data), errors=errors, search=HeadStart(FAILURE))


def corrected(
    model: Model, rows: Rows, data: Data, error: str, caught: Caught, age_cv: AgeCV
) -> tuple[Model, Rows]:
    """Check the settings of `fit_curve`. The rows gain notes on what is assumed."""
    if rows.means or "row_weight" in data:
        raise DataError(
            "caught, age_cv and error='proportional' describe single animals, so they take no "
            "means and no weights. Give a row for each animal, or counts in a column 'n'."
        )
    if SCATTER[error] in model.form.working:
        raise DataError(f"{SCATTER[error]!r} names the scatter here. Rename the curve's parameter.")
    ends = gear.gear_limits(caught, rows.table, data["length"][0])
    cv, notes, problems = readers_cv(rows.table, 0 if age_cv is None else age_cv)
    title = model.title
    if ends != EVERY_LENGTH:
        title += f", caught {gear.in_words(ends)}"
    if age_cv is not None:
        at_most("With age_cv, the number of rows", len(rows.table), Limit.MISREAD_ROWS)
        title += ", with error in the ages"
        notes.append(f"Each age was taken to be read with a CV of {cv:.3g}, and with no bias.")
        if exact := int(np.sum(data["age"] <= 0)):
            notes.append(f"Ages of zero or less were taken to be exact: {exact}.")
    if rows.animals is not None and (cv or ends != EVERY_LENGTH):
        problems.append(
            "caught and age_cv take each row for one capture and one reading. They do not suit "
            "back-calculated lengths, which the gear never selected, nor repeated readings."
        )
    rows = replace(rows, notes=(*rows.notes, *notes), problems=(*rows.problems, *problems))
    return replace(by_likelihood(model, data, error, ends, cv), title=title), rows


def diagnose_sampling(fit: Record) -> list[str]:
    """Do the data agree with what the correction assumes?"""
    errors = fit.model.errors
    if not (isinstance(errors, Sampling) and fit.ok):
        return []
    problems = []
    for end, name in enumerate(["lower", "upper"]):
        if np.isfinite(limit := errors.limits[end]):
            problems += gear.blunt_limit(name, limit, *errors.just_inside(fit.values, end))
    if errors.limits != EVERY_LENGTH or errors.true_ages:
        problems += _wrong_shape(fit, errors) or _wrong_scatter(fit, errors)
    return problems


def _wrong_shape(fit: Record, errors: Sampling) -> list[str]:
    """A correction takes any misfit of the curve for a fault of the sample, and may magnify it."""
    misses = errors.standardised_residuals(fit.values)[0]
    rank = pd.Series(fit.column("age")).rank(pct=True).to_numpy()
    waves = np.polynomial.legendre.legvander(2 * rank - 1, 5)
    explained = np.sum((waves @ np.linalg.lstsq(waves, misses, rcond=1e-9)[0]) ** 2)
    if not explained > WAVE:
        return []
    return [
        "The residuals make a wave, so this curve has the wrong shape, and the correction can then "
        "do more harm than good. Try another curve, and set the plain fit beside this one."
    ]


def _wrong_scatter(fit: Record, errors: Sampling) -> list[str]:
    """Both corrections are worked out from the scatter, so its kind must be right.

    This is a score test. Do the long animals pull the size of the scatter one way, and the short
    ones the other, more than the other parameters can account for?
    """
    scores = errors.at(fit.solution.theta, fit.data).scores[0]
    tilt = scores[:, -1] * np.log(np.abs(fit.values["mu"][0]))
    tilt -= scores @ regress(tilt[None], *scores.T[:, None])[0]
    z, additive = tilt.sum() / np.linalg.norm(tilt), errors.error == "additive"
    if not (z if additive else -z) > WRONG_SCATTER:
        return []
    how, other = ("more", "proportional") if additive else ("less", "additive")
    return [
        f"The scatter grows {how} with length than error={errors.error!r} assumes, and the "
        f"correction depends on that. Try error={other!r}. If neither suits, report both."
    ]
