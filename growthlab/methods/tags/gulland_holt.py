"""Gulland and Holt's straight line."""

import numpy as np
import pandas as pd

from growthlab.checks import Array, Data, Numbers, Problem
from growthlab.fitting import Fit, LeastSquares, Model, Record, Remarks, estimate
from growthlab.fitting.batches import regress
from growthlab.fitting.equation import MeanAndJacobian, Params
from growthlab.methods.tags.fabens import fabens_model
from growthlab.methods.tags.shared import TagEquation, asymptote_of, diagnose_tags
from growthlab.methods.tags.tag_checks import one_curve_for_all
from growthlab.tables.tags import growth_data, tag_data, with_rates


def growth_rate(intercept: Numbers, slope: Numbers, mean_length: Numbers) -> Numbers:
    """Growth per year is a straight line in length. Its slope is −k, and it is zero at L∞."""
    return intercept + slope * mean_length


def gulland_holt(tags: pd.DataFrame) -> Fit:
    """Estimate `linf` and `k` from a line of growth rate against mean length::

        (L₂ − L₁)/Δt = k L∞ − k (L₁ + L₂)/2

    `tags` needs `release_length` (L₁), `recapture_length` (L₂) and `years` at liberty (Δt). The
    slope is −k, and the line reaches zero at L∞. If it rises, `ok` is False.

    Assumes times at liberty that are short beside 1/k, yet long enough for growth to outweigh
    measurement error, and a wide range of sizes: the increment is on both axes, which tilts the
    line upward when animals differ. A row with no time at liberty has no rate; it is left out,
    and named in `notes`.

    Source: Gulland & Holt (1959), as described by Simpfendorfer (2000).
    """
    rows, data = growth_data(tags)
    rows = rows.without(data["years"][0] == 0, "with no time at liberty")
    return estimate(gulland_holt_model(), rows, with_rates(tag_data(rows.table)), diagnose)


def gulland_holt_model() -> Model:
    """The line, with normal errors of one size in the growth rates."""
    return Model("Gulland–Holt", Line(), LeastSquares("growth_rate"))


def diagnose(fit: Record) -> Remarks:
    """What is wrong or doubtful in a fit. Its assumptions are Fabens's, and are checked as his."""
    rising = "The line rises with length (a positive slope), so it never reaches zero growth. "
    yield from diagnose_tags(fit, sign=rising)
    if not fit.ok:
        return
    # Perfect data would not lie on the line: over a time t, its slope is (2/t) tanh(k t/2).
    k, years = fit.params["k"], fit.data["years"][0]
    shortfall = k - np.mean(2 / years * np.tanh(k * years / 2))
    if shortfall > max(0.6 * fit.se["k"], 0.001 * k):
        yield Problem(
            "times_too_long",
            f"The line holds only for short times at liberty. These put k about "
            f"{100 * shortfall / k:.2g}% too low, which its interval does not allow for. Use "
            "fabens().",
        )
    yield from one_curve_for_all(fit.under(fabens_model()))


class Line(TagEquation):
    """A linear regression of growth rate on mean length."""

    inputs = ("mean_length",)
    working = ("intercept", "slope")
    rates = ("slope",)

    def predict(self, values: Data) -> Numbers:
        return growth_rate(values["intercept"], values["slope"], values["mean_length"])

    def starts(self, data: Data) -> list[Array]:
        """The regression has an exact solution, so the search starts on the answer."""
        return [regress(data["growth_rate"], np.ones(1), data["mean_length"])]

    def mean_and_jacobian(self, theta: Array, data: Data) -> MeanAndJacobian:
        (intercept, slope), length = theta.T[..., None], data["mean_length"]
        return np.asarray(growth_rate(intercept, slope, length)), [np.ones_like(length), length]

    def report(self, theta: Array, data: Data) -> Params:
        intercept, slope = theta.T
        k = 0 - slope  # so that a level line has a k of 0, and not of −0
        return {"linf": asymptote_of(intercept, k), "k": k}

    def pin(self, theta: Array, data: Data, name: str, value: Numbers) -> Array:
        if name == "k":
            return super().pin(theta, data, "slope", -value)
        return super().pin(theta, data, "intercept", -theta[:, 1] * value)

    def read_inputs(self, table: pd.DataFrame) -> Data:
        """A table of tags will do in place of mean lengths."""
        return super().read_inputs(table) if "mean_length" in table else with_rates(tag_data(table))
