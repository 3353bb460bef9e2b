"""Fabens's least-squares fit to growth increments."""

from dataclasses import dataclass
from functools import partial

import numpy as np
import pandas as pd

from growthlab.checks import Array, Data, Numbers, Problem, number
from growthlab.curves import span, span_derivative
from growthlab.fitting import Fit, LeastSquares, Model, Record, Remarks, estimate
from growthlab.fitting.batches import regress
from growthlab.fitting.equation import MeanAndJacobian, Params
from growthlab.methods.tags.shared import TagEquation, asymptote_of, diagnose_tags
from growthlab.methods.tags.tag_checks import below_birth_length, one_curve_for_all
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
    and k up; variation among animals does the opposite. `problems` says if the residuals show
    such variation, but the error leaves no sign. If the best k is zero or below, `ok` is False.

    Source: Fabens (1965), as described by Simpfendorfer (2000) and Braccini et al. (2010).
    """
    if birth_length is not None:
        birth_length = number("birth_length", birth_length, above=0)
    rows, data = growth_data(tags)
    return estimate(fabens_model(birth_length), rows, data, partial(diagnose, birth_length))


def fabens_model(birth_length: float | None = None) -> Model:
    """The equation, with normal errors of one size in the increments."""
    return Model("Fabens", Fabens(birth_length), LeastSquares("increment"))


def diagnose(birth_length: float | None, fit: Record) -> Remarks:
    """What is wrong or doubtful in a fit."""
    yield from diagnose_tags(fit)
    if np.isfinite(fit.params["linf"]) and not np.isfinite(fit.params.get("t0", 0)):
        said = "L∞ is below the birth length, so there is no t₀. Check the units."
        yield Problem("linf_below_birth_length", said)
    yield from below_birth_length(fit, birth_length)
    yield from one_curve_for_all(fit)


@dataclass
class Fabens(TagEquation):
    """The search moves k and c = k L∞, so that it can pass through k = 0."""

    birth_length: float | None = None
    working = ("c", "k")
    allows = frozenset({"fabens"})  # so that it can be tested against Wang's
    fast = True

    def predict(self, values: Data) -> Numbers:
        linf = values["c"] / values["k"]
        return increment(linf, values["k"], values["release_length"], values["years"])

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

    def fast_form(self, theta: Array, data: Data) -> MeanAndJacobian:
        """The increment is (c − k L₁) times span, which is (1 − e^(−k Δt))/k."""
        c, k = theta.T[..., None]
        release, years = data["release_length"], data["years"]
        rate, time = c - k * release, span(k, years)
        return rate * time, [time, rate * span_derivative(k, years, time) - release * time]
