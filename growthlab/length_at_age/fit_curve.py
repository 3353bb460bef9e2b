"""Fit a growth curve to lengths at age, and read bands and ages from it."""

from typing import Any

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike

from growthlab.checks import Array, DataError, choice, interval, lengths, number, refuse
from growthlab.fitting.fit import Fit, critical_value
from growthlab.fitting.solver import Data, derivatives
from growthlab.length_at_age.ages import AgeModel, age_data
from growthlab.length_at_age.asymptotic import SHAPES, Asymptotic, Line
from growthlab.length_at_age.schnute import SchnuteModel, SchnuteRichards
from growthlab.report import inherit

CURVES = (*SHAPES, "schnute", "schnute_richards", "linear")


def _first_reached(target: Array, ages: Array, curve: Array) -> Array:
    """The first age at which a curve reaches each length; infinite if it never does."""
    highest = np.maximum.accumulate(np.nan_to_num(curve, nan=-np.inf))
    return np.where(target > highest[-1], np.inf, np.interp(target, highest, ages))


class CurveFit(Fit):
    """A `Fit` of length against age, with bands around the curve and ages from lengths."""

    @np.errstate(all="ignore")
    def band(
        self, age: ArrayLike, kind: str = "confidence", *, level: float = 0.95, weight: float = 1
    ) -> pd.DataFrame:
        """The fitted `length` at each age, with the `lower` and `upper` edges of a band.

        The "confidence" band is for the curve, by the delta method. The "prediction" band adds
        the scatter of one new row, of this `weight`: one animal, or one mean if the fit was to
        unweighted means.
        """
        choice("kind", kind, ["confidence", "prediction"])
        model, age = self._model, np.atleast_1d(np.asarray(age, float))
        length = self.predict(age=age)
        slopes = derivatives(lambda t: model.mean(t, {"age": age[None]}), self._solution.theta)[0]
        logged = getattr(model, "logged", False)
        variance = np.vecdot(slopes @ self._working_cov[0], slopes) / (length**2 if logged else 1)
        if kind == "prediction":
            scatter = model.dispersion(self._solution.cost, self._data)
            variance = variance + scatter / number("weight", weight, above=0)
        reach = critical_value(level, model.freedom(self._data)) * np.sqrt(variance)
        lower, upper = (length * np.exp(r) if logged else length + r for r in (-reach, reach))
        table = pd.DataFrame({"length": length, "lower": lower, "upper": upper}, index=age)
        return inherit(table.rename_axis("age"), self._frame)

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
            raise DataError(f"This fit failed, so it gives no ages. {self.problems[0]}")
        target = lengths(pd.DataFrame({"length": np.atleast_1d(length)}), "length")
        youngest, oldest = min(self._data["age"].min(), 0), self._data["age"].max()
        ages = youngest + (oldest - youngest) * 20 * np.linspace(0, 1, 6001) ** 2
        band = self.band(ages, kind, level=level)
        edges = {"age": "length", "lower": "upper", "upper": "lower"}
        found = {
            name: _first_reached(target, ages, band[e].to_numpy()) for name, e in edges.items()
        }
        return inherit(pd.DataFrame(found, index=pd.Index(target, name="length")), self._frame)


def _model(curve: str, data: Data, birth_length: Any, reference_ages: Any) -> AgeModel:
    if birth_length is not None and curve not in SHAPES:
        raise DataError(f"birth_length applies to {list(SHAPES)}, not to {curve!r}.")
    if reference_ages is not None and not curve.startswith("schnute"):
        raise DataError(f"reference_ages applies to Schnute's curves, not to {curve!r}.")
    if curve == "linear":
        return Line()
    if curve in SHAPES:
        if birth_length is not None and birth_length != "free":
            birth_length = number("birth_length (a number, or 'free')", birth_length, above=0)
        return Asymptotic(curve, data, birth_length)
    if reference_ages is None:
        youngest, oldest = data["age"].min(), data["age"].max()
        reference_ages = youngest, oldest if oldest > youngest else 2 * abs(oldest) + 1
    richards = curve == "schnute_richards"
    first, last = interval("reference_ages", reference_ages, least=0 if richards else -np.inf)
    number("The second reference age", last, above=first)
    return (SchnuteRichards if richards else SchnuteModel)((first, last))


def fit_curve(
    ages: pd.DataFrame,
    curve: str = "von_bertalanffy",
    *,
    birth_length: float | str | None = None,
    weights: str | ArrayLike | None = None,
    error: str = "additive",
    reference_ages: tuple[float, float] | None = None,
) -> CurveFit:
    """Fit a growth curve to the columns `age` and `length`, by least squares.

    The curves, and their parameters::

        "von_bertalanffy"   L∞ (1 − e^(−k (t − t₀)))          linf, k, t0
        "gompertz"          L∞ exp(−e^(−k (t − tᵢ)))          linf, k, t_inflection
        "logistic"          L∞ / (1 + e^(−k (t − tᵢ)))        linf, k, t_inflection
        "linear"            a + b t                           intercept, slope
        "schnute"           see Schnute                       l1, l2, a, b
        "schnute_richards"  Schnute's, with t^c for age       l1, l2, a, b, c

    For the first three, ``birth_length="free"`` reports `birth_length` as the third parameter,
    and a number forces the curve through that length at age zero. Schnute's `l1` and `l2` are
    the lengths at `reference_ages`, by default the youngest and the oldest; `derived` holds L∞
    and t₀ where they exist.

    `weights`, a column name or a number a row, divides each row's variance: use the sample size
    for means. With ``error="multiplicative"`` the scatter grows in proportion to length, the
    fit is to logarithms, and the curve is the median length.

    Assumes exact ages, independent rows, and a sample that is fair to the sizes within each age.

    Source: White et al. (2002), through whom we know Schnute (1981). The Schnute–Richards (1990)
    curve, L∞ (1 + α e^(−a t^c))^(1/b), has not been checked against the original paper.
    """
    choice("curve", curve, CURVES)
    choice("error", error, ["additive", "multiplicative"])
    data = age_data(ages, weights)
    if curve == "schnute_richards":
        cure = "This curve needs ages from zero up: count them with from_conception()."
        refuse(ages, data["age"][0] < 0, "Column 'age' is negative", cure)
    model = _model(curve, data, birth_length, reference_ages)
    model.logged = error == "multiplicative"
    model.title += ", multiplicative error" * model.logged + ", weighted" * (weights is not None)
    return CurveFit._estimate(model, ages, data)
