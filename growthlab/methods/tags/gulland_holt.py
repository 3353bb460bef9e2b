"""Gulland and Holt's straight line."""

from dataclasses import replace

import numpy as np
import pandas as pd

from growthlab.checks import Array, Data, Numbers, numbers
from growthlab.fitting.batches import regress, unpack
from growthlab.fitting.equation import Slopes
from growthlab.fitting.errors import LeastSquares
from growthlab.fitting.fit import Fit, estimate
from growthlab.fitting.model import Model
from growthlab.fitting.record import Record
from growthlab.methods.tags.fabens import RateAndK
from growthlab.methods.tags.shared import diagnose_tags, tag_model
from growthlab.tables.tags import growth_data, tag_data, with_rates


def growth_rate(linf: Numbers, k: Numbers, mean_length: Numbers) -> Numbers:
    """Growth per year falls in a straight line, and reaches zero at L∞."""
    return k * (linf - mean_length)


def gulland_holt(tags: pd.DataFrame) -> Fit:
    """Estimate `linf` and `k` from a line of growth rate against mean length::

        (L₂ − L₁)/Δt = k L∞ − k (L₁ + L₂)/2

    `tags` needs `release_length` (L₁), `recapture_length` (L₂) and `years` at liberty (Δt). The
    slope is −k, and the line reaches zero at L∞. If it rises, `ok` is False.

    Assumes times at liberty that are short beside 1/k, yet long enough for growth to outweigh
    measurement error, and a wide range of sizes: the increment is on both axes, which tilts the
    line upward when animals differ. A row with no time at liberty has no rate; it is left out,
    and named in `problems`.

    Source: Gulland & Holt (1959), as described by Simpfendorfer (2000).
    """
    rows, data = growth_data(tags)
    rows = rows.without(data["years"][0] == 0, "with no time at liberty")
    return estimate(gulland_holt_model(), rows, with_rates(tag_data(rows.table)), diagnose)


def gulland_holt_model() -> Model:
    """The line, with normal errors of one size in the growth rates."""
    model = tag_model("Gulland–Holt", growth_rate, Line(), LeastSquares("growth_rate"))
    return replace(model, inputs=("mean_length",), read_inputs=mean_lengths)


def mean_lengths(table: pd.DataFrame) -> Data:
    """What a prediction needs, from a table of mean lengths or one of tags."""
    if "mean_length" in table:
        return {"mean_length": numbers(table, "mean_length")[None]}
    return with_rates(tag_data(table))


def diagnose(fit: Record) -> list[str]:
    """What is wrong or doubtful in a fit."""
    rising = "The line rises with length (a positive slope), so it never reaches zero growth."
    return [
        f"{rising} {problem}" if problem.startswith("Growth does not slow") else problem
        for problem in diagnose_tags(fit)
    ]


# The fast form. All that follows is for the search, and gives the same line as the equation.


class Line(RateAndK):
    """In terms of its intercept c = k L∞ and its slope −k, the line is a linear regression."""

    def mean_and_slopes(self, theta: Array, data: Data) -> Slopes:
        c, k = unpack(theta)
        length = data["mean_length"]
        return c - k * length, [np.ones_like(length), -length]

    def starts(self, data: Data) -> list[Array]:
        return [regress(data["growth_rate"], np.ones(1), -data["mean_length"])]
