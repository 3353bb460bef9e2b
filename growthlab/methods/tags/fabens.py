"""Fabens's least-squares fit to growth increments."""

from dataclasses import dataclass, replace
from functools import partial

import numpy as np
import pandas as pd

from growthlab.checks import Array, Data, Numbers, number
from growthlab.curves import span, span_slope
from growthlab.fitting.batches import regress, unpack
from growthlab.fitting.equation import Form, Params, Slopes
from growthlab.fitting.errors import LeastSquares
from growthlab.fitting.fit import Fit, estimate
from growthlab.fitting.model import Model
from growthlab.fitting.record import Record
from growthlab.methods.tags.shared import asymptote_of, diagnose_tags, tag_model
from growthlab.tables.tags import growth_data


def increment(linf: Numbers, k: Numbers, release_length: Numbers, years: Numbers) -> Numbers:
    """The room left to grow, times the share of it that is used up."""
    return (linf - release_length) * (1 - np.exp(-k * years))


def fabens(tags: pd.DataFrame, *, birth_length: float | None = None) -> Fit:
    """Estimate `linf` and `k` by least squares on the growth increments::

        L₂ − L₁ = (L∞ − L₁) (1 − e^(−k Δt)) + error

    `tags` needs `release_length` (L₁), `recapture_length` (L₂) and `years` at liberty (Δt).
    Given a `birth_length` L₀, taken as exact, the fit also has `t0` = ln(1 − L₀/L∞)/k.

    Assumes that all animals share one curve and that L₁ is exact. Error in L₁ biases L∞ down
    and k up; variation among animals does the opposite. If the best k is zero or below, `ok`
    is False.

    Source: Fabens (1965), as described by Simpfendorfer (2000) and Braccini et al. (2010).
    """
    if birth_length is not None:
        birth_length = number("birth_length", birth_length, above=0)
    rows, data = growth_data(tags)
    return estimate(fabens_model(birth_length), rows, data, partial(diagnose, birth_length))


def fabens_model(birth_length: float | None = None) -> Model:
    """The equation, with normal errors of one size in the increments."""
    model = tag_model("Fabens", increment, RateAndK(birth_length), LeastSquares("increment"))
    return replace(model, freedoms={"fabens"})  # so that it can be tested against Wang's


def diagnose(birth_length: float | None, fit: Record) -> list[str]:
    """What is wrong or doubtful in a fit."""
    problems = diagnose_tags(fit)
    if birth_length is not None and fit.params["linf"] <= birth_length:
        problems.append("L∞ is below the birth length, so there is no t₀. Check the units.")
    return problems


# The fast form. All that follows is for the search, and gives the same increments as the equation.


@dataclass
class RateAndK(Form):
    """Growth in terms of k and c = k L∞: (c − k L₁) times span, which is (1 − e^(−k Δt))/k."""

    birth_length: float | None = None
    working = ("c", "k")

    def mean_and_slopes(self, theta: Array, data: Data) -> Slopes:
        c, k = unpack(theta)
        release, years = data["release_length"], data["years"]
        rate, time = c - k * release, span(k, years)
        return rate * time, [time, rate * span_slope(k, years, time) - release * time]

    def starts(self, data: Data) -> list[Array]:
        # For small k, growth is the time multiplied by the rate at the length expected midway.
        years = data["years"]
        rate = np.vecdot(data["increment"], years) / np.vecdot(years, years)
        midway = data["release_length"] + rate[:, None] / 2 * years
        return [regress(data["increment"], years, -midway * years)]

    def report(self, theta: Array, data: Data) -> Params:
        c, k = theta.T
        params = {"linf": asymptote_of(c, k), "k": k}
        if self.birth_length is not None:
            params["t0"] = np.log1p(-self.birth_length / params["linf"]) / k
        return params

    def pin(self, theta: Array, data: Data, name: str, value: Numbers) -> Array:
        k = theta[:, 1]
        if name == "linf":
            return np.column_stack([k * value, k])
        if name == "t0" and self.birth_length is not None:
            return np.column_stack([-self.birth_length / span(k, value), k])
        return super().pin(theta, data, name, value)

    def limits(self, name: str, estimate: float) -> tuple[float, float]:
        return (-np.inf, 0.0) if name == "t0" else super().limits(name, estimate)
