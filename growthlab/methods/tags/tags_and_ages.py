"""One curve from tags and ages together, and a test of whether the two agree.

The tagged animals have Laslett's likelihood, which is in laslett.py. The aged ones come
from the same population, with the same variation in L∞ and the same error of measurement.
"""

from dataclasses import dataclass, replace
from functools import partial

import numpy as np
import pandas as pd

from growthlab.checks import Array, Data, Numbers, number, numbers, require_columns
from growthlab.fitting.fit import Fit, estimate
from growthlab.fitting.model import Model
from growthlab.methods.tags.fabens import increment
from growthlab.methods.tags.laslett import (
    Pairs,
    check_tags,
    log_normal,
    variance_of_one,
)
from growthlab.methods.tags.laslett_fast import SEARCH, Parameters, fine_enough
from growthlab.methods.tags.release_ages import POINTS, Flexible, least_error
from growthlab.methods.tags.tags_and_ages_agreement import agreement_of, diagnose, disagreement
from growthlab.methods.tags.tags_and_ages_fast import FastTogether, Shared
from growthlab.methods.tags.tags_and_ages_table import (
    INPUTS,
    RESPONSE,
    Tables,
    joined,
    parted,
)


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
    model, found = fine_enough(partial(joint_model, data, birth_length), data)
    fit = estimate(model, rows, data, partial(diagnose, tables), found=found)
    test, apart = agreement_of(fit, two_curves(fit.record.model))
    notes, problems = disagreement(fit, test, apart)
    fit.record.rows = replace(fit.record.rows, notes=(*rows.notes, *notes))
    return JointFit(fit.ok, (*problems, *fit.problems), fit.record, test, apart)


def joint_model(data: Data, birth_length: float | None, points: int = POINTS) -> Model:
    """The likelihood, with this many `points` in each step of the sum over release ages."""
    least = least_error(data["release_length"], points)
    equation = OneCurve(Flexible(points), birth_length or np.nan, least)
    return Model("Tags and ages", equation, Together(RESPONSE, equation), SEARCH)


def two_curves(model: Model) -> Model:
    """The same, with a curve for each table."""
    assert isinstance(model.equation, OneCurve) and isinstance(model.errors, Together)
    equation = replace(model.equation, apart=True)
    return Model(model.title, equation, replace(model.errors, equation=equation), SEARCH)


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
