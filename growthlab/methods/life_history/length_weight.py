"""The weight of an animal of a given length."""

from functools import partial

import numpy as np
import pandas as pd
import scipy

from growthlab.checks import Array, Data, Numbers, lengths, name_rows, numbers
from growthlab.fitting import diagnosis
from growthlab.fitting.batches import regress, unpack
from growthlab.fitting.equation import POSITIVE, Form, Params, Slopes
from growthlab.fitting.errors import LeastSquares
from growthlab.fitting.fit import Fit, estimate
from growthlab.fitting.model import Model, Values
from growthlab.fitting.record import Record
from growthlab.tables.rows import rows_of

PLAUSIBLE_B = (2.0, 4.0)


def power_law(length: Array, a: Numbers, b: Numbers) -> Array:
    """An animal that kept its shape as it grew would have b = 3."""
    return a * length**b


def correction(data: Data, values: Values) -> Values:
    """The mean weight at a length, as a multiple of the median: e^(s²/2)."""
    misses = np.log(data["weight"] / power_law(data["length"], values["a"], values["b"]))
    return {"correction": np.exp(np.sum(misses**2) / (misses.size - 2) / 2)}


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
    rows = rows.without(numbers(rows.table, weight) <= 0, "with a weight of zero or less")
    data = {
        "length": lengths(rows.table, length)[None],
        "weight": lengths(rows.table, weight)[None],
    }
    form, errors = Logarithms(data), LeastSquares("weight", logged=True)
    derived = partial(correction, data)
    model = Model("Length–weight", power_law, ("length",), form, errors, derived=derived)
    return estimate(model, rows, data, diagnose)


def diagnose(fit: Record) -> list[str]:
    """What is wrong or doubtful in a fit."""
    problems, b = [], fit.params["b"]
    misses = fit.model.errors.residuals(fit.values)[0]
    misses = np.abs(misses - np.median(misses))
    spread = np.median(misses) / scipy.special.ndtri(0.75)  # an SD that slips do not swell
    if (slips := misses > np.maximum(6 * spread, np.log(2))).any():
        problems.append(
            f"The weight in {name_rows(fit.table.index[slips])} is over twice, or under half, what "
            "that length should weigh. Check both measurements, and their units."
        )
    if not PLAUSIBLE_B[0] <= b <= PLAUSIBLE_B[1] and fit.ok:
        problems.append(
            f"b = {b:.3g}, but nearly all fish have a b near 3. Check the columns, and that the "
            "sample covers a wide range of lengths."
        )
    return problems + diagnosis.few_animals(fit)


# The fast form. All that follows is for the search, and gives the same weights as the equation.


class Logarithms(Form):
    """ln W is a line in ln L, with its `level` at the middle of the sample."""

    working = ("level", "b")

    def __init__(self, data: Data) -> None:
        self.centre = np.log(data["length"]).mean()

    def mean_and_slopes(self, theta: Array, data: Data) -> Slopes:
        (level, b), x = unpack(theta), np.log(data["length"]) - self.centre
        weight = np.exp(level + b * x)
        return weight, [weight, weight * x]

    def starts(self, data: Data) -> list[Array]:
        return [regress(np.log(data["weight"]), np.ones(1), np.log(data["length"]) - self.centre)]

    def report(self, theta: Array, data: Data) -> Params:
        level, b = theta.T
        return {"a": np.exp(level - b * self.centre), "b": b}

    def pin(self, theta: Array, data: Data, name: str, value: Numbers) -> Array:
        if name == "b":
            return super().pin(theta, data, name, value)
        return np.column_stack([np.log(value) + theta[:, 1] * self.centre, theta[:, 1]])

    def limits(self, name: str, estimate: float) -> tuple[float, float]:
        return POSITIVE if name == "a" else super().limits(name, estimate)
