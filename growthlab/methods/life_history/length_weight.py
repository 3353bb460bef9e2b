"""The weight of an animal of a given length."""

import numpy as np
import pandas as pd
import scipy

from growthlab.checks import Array, Data, Numbers, Problem, lengths, name_rows, numbers
from growthlab.fitting import Equation, Fit, LeastSquares, Misfit, Model, Record, Remarks, estimate
from growthlab.fitting.batches import regress
from growthlab.fitting.equation import POSITIVE, Estimates, MeanAndJacobian, Params
from growthlab.methods.ages.curve_checks import uneven_scatter, wrong_shape
from growthlab.tables.rows import rows_of
from growthlab.tables.slips import two_units

PLAUSIBLE_B = (2.0, 4.0)


def power_law(length: Array, a: Numbers, b: Numbers) -> Array:
    """An animal that kept its shape as it grew would have b = 3."""
    return a * length**b


def length_weight(table: pd.DataFrame, *, length: str = "length", weight: str = "weight") -> Fit:
    """Estimate `a` and `b` in W = a L^b, by least squares on the logarithms::

        ln W = ln a + b ln L + error

    `length` and `weight` name the columns. Rows that lack either are left out. `a` depends on the
    units of both, and `b` on neither.

    A line through logarithms gives the median weight, which is what `predict` and the plot show.
    The mean is a little more. For it, or for the weight of a whole catch, multiply by
    ``fit.derived["correction"]``, which is e^(s²/2) for errors of variance s².

    Assumes a normal error in ln W of one size at all lengths, and exact lengths. Pregnant females
    may need a fit of their own.

    Source: the usual form. The correction is the mean of a log-normal distribution.
    """
    rows = rows_of(table, [length, weight]).with_values(length, weight)
    rows = rows.without(
        numbers(rows.table, weight) <= 0, "with a weight of zero or less", faulty=True
    )
    columns = {"length": length, "weight": weight}
    data = {name: lengths(rows.table, column)[None] for name, column in columns.items()}
    model = Model("Length–weight", PowerLaw(data), LeastSquares("weight", logged=True))
    return estimate(model, rows, data, diagnose)


def diagnose(fit: Record) -> Remarks:
    """What is wrong or doubtful in a fit."""
    if mixed := two_units(fit.table.index, fit.data["length"][0], fit.data["weight"][0]):
        yield from mixed  # it would be to blame for whatever else looks wrong
        return
    b, deviations = fit.params["b"], np.abs(fit.residuals - np.median(fit.residuals))
    spread = np.median(deviations) / scipy.special.ndtri(0.75)  # an SD that slips do not swell
    if (slips := deviations > np.maximum(6 * spread, np.log(2))).any():
        yield Problem(
            "outlying_weight",
            f"The weight in {name_rows(fit.table.index[slips])} is over twice, or under half, what "
            "that length should weigh. Check both measurements, and their units.",
        )
    if not PLAUSIBLE_B[0] <= b <= PLAUSIBLE_B[1] and fit.ok:
        yield Problem(
            "implausible_b",
            f"b = {b:.3g}, but nearly all fish have a b near 3. Check the columns, and that the "
            "sample covers a wide range of lengths.",
        )
    if fit.ok:
        misfit, cure = Misfit(fit), "Fit the young and the adults apart."
        yield from list(wrong_shape(misfit, "length", 2, lambda: cure)) or uneven_scatter(misfit)


class PowerLaw(Equation):
    """The search sees ln W as a line in ln L, with its `level` at the middle of the sample."""

    inputs = ("length",)
    working = ("level", "b")
    fast = True

    def __init__(self, data: Data) -> None:
        self.data, self.centre = data, np.log(data["length"]).mean()

    def predict(self, values: Data) -> Numbers:
        return power_law(values["length"], values["a"], values["b"])

    def starts(self, data: Data) -> list[Array]:
        return [regress(np.log(data["weight"]), np.ones(1), np.log(data["length"]) - self.centre)]

    def report(self, theta: Array, data: Data) -> Params:
        level, b = theta.T
        return {"a": np.exp(level - b * self.centre), "b": b}

    def derived(self, estimates: Estimates) -> Estimates:
        """The mean weight at a length, as a multiple of the median: e^(s²/2)."""
        residuals = np.log(self.data["weight"] / power_law(self.data["length"], **estimates))
        return {"correction": np.exp(np.sum(residuals**2) / (residuals.size - 2) / 2)}

    def pin(self, theta: Array, data: Data, name: str, value: Numbers) -> Array:
        if name == "b":
            return super().pin(theta, data, name, value)
        return np.column_stack([np.log(value) + theta[:, 1] * self.centre, theta[:, 1]])

    def limits(self, name: str, estimate: float) -> tuple[float, float]:
        return POSITIVE if name == "a" else super().limits(name, estimate)

    def fast_form(self, theta: Array, data: Data) -> MeanAndJacobian:
        (level, b), x = theta.T[..., None], np.log(data["length"]) - self.centre
        weight = np.exp(level + b * x)
        return weight, [weight, weight * x]
