"""Bands around a fitted curve, and ages read from it."""

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike

from growthlab.checks import Array, Numbers, choice, lengths, number
from growthlab.fitting import Fit, Record
from growthlab.fitting.fit import no_estimate
from growthlab.fitting.intervals import critical_value
from growthlab.methods.ages.gear import EVERY_LENGTH
from growthlab.methods.ages.likelihood import SCATTER, Sampling
from growthlab.report import inherit


def _first_reached(target: Array, ages: Array, curve: pd.Series) -> Array:
    """The first age at which a curve reaches each length; infinite if it never does."""
    highest = np.maximum.accumulate(np.nan_to_num(curve, nan=-np.inf))
    return np.where(target > highest[-1], np.inf, np.interp(target, highest, ages))


def _scatter(fit: Record, length: Array) -> Numbers:
    """The variance among all the animals of a true age, where the curve has this length."""
    errors = fit.model.errors
    if isinstance(errors, Sampling):
        return errors.spread(length, fit.params[SCATTER[errors.error]]) ** 2
    return fit.dispersion


class CurveFit(Fit):
    """A `Fit` of length against age, with bands around the curve and ages from lengths."""

    @property
    def caught(self) -> tuple[float, float]:
        """The limits of the gear that the fit allowed for. An end with no limit is infinite."""
        errors = self.record.model.errors
        return errors.limits if isinstance(errors, Sampling) else EVERY_LENGTH

    @property
    def age_cv(self) -> float:
        """The CV of the ages that the fit allowed for, or zero."""
        errors = self.record.model.errors
        return errors.true_ages.cv if isinstance(errors, Sampling) and errors.true_ages else 0.0

    @np.errstate(all="ignore")
    def band(
        self, age: ArrayLike, kind: str = "confidence", *, level: float = 0.95, weight: float = 1
    ) -> pd.DataFrame:
        """The fitted `length` at each age, with the `lower` and `upper` edges of a band.

        The "confidence" band is for the curve, by the delta method. The "prediction" band adds
        the scatter of one new row, of this `weight`: one animal, or one mean if the fit was to
        unweighted means. With `caught` or `age_cv` it is for any animal of that true age, whether
        the gear would take it or not.
        """
        choice("kind", kind, ["confidence", "prediction"])
        fit, age = self.record, np.atleast_1d(np.asarray(age, float))
        length, logged = self.predict(age=age), fit.model.errors.logged
        by = np.vstack(fit.model.equation.mean_and_jacobian(fit.theta, {"age": age[None]})[1]).T
        variance = np.vecdot(by @ fit.theta_cov[0], by) / (length**2 if logged else 1)
        if kind == "prediction":
            variance = variance + _scatter(fit, length) / number("weight", weight, above=0)
        reach = critical_value(level, fit.df) * np.sqrt(variance)
        lower, upper = (length * np.exp(r) if logged else length + r for r in (-reach, reach))
        table = pd.DataFrame({"length": length, "lower": lower, "upper": upper}, index=age)
        return inherit(table.rename_axis("age"), fit.table)

    def age_at(
        self, length: ArrayLike, kind: str = "prediction", *, level: float = 0.95
    ) -> pd.DataFrame:
        """The `age` at which the curve reaches each length, with `lower` and `upper` limits.

        The limits are where a band reaches that length: the "prediction" band for the age of one
        animal, the "confidence" band for the age at which the average animal is that long. An
        age is infinite if the length is not reached within twenty times the oldest age, and is
        never put before birth (or before the youngest embryo).
        """
        if not self.ok:
            raise no_estimate("This fit failed, so it gives no ages.", self.problems)
        target = lengths(pd.DataFrame({"length": np.atleast_1d(length)}), "length")
        fit = self.record
        youngest, oldest = min(fit.data["age"][0].min(), 0), fit.data["age"][0].max()
        ages = youngest + (oldest - youngest) * 20 * np.linspace(0, 1, 6001) ** 2
        band = self.band(ages, kind, level=level)
        edges = {"age": "length", "lower": "upper", "upper": "lower"}
        found = {name: _first_reached(target, ages, band[edge]) for name, edge in edges.items()}
        return inherit(pd.DataFrame(found, index=pd.Index(target, name="length")), fit.table)
