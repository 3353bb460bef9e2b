"""Gulland and Holt's straight line."""

from collections.abc import Sequence
from typing import Any

import numpy as np
import pandas as pd

from growthlab.checks import Array, name_rows
from growthlab.fitting.fit import Fit
from growthlab.fitting.model import LeastSquares, regress, unpack
from growthlab.fitting.solver import Data
from growthlab.tagging.fabens import RateAndK
from growthlab.tagging.tags import growth_data, tag_data


class GullandHolt(RateAndK, LeastSquares):
    title = "Gulland–Holt"
    inputs = ("mean_length",)
    response = "growth_rate"

    def prepare(self, data: Data) -> Data:
        middle = (data["release_length"] + data["recapture_length"]) / 2
        return data | {"mean_length": middle, "growth_rate": data["increment"] / data["years"]}

    def mean(self, theta: Array, data: Data) -> Array:
        c, k = unpack(theta)
        return c - k * data["mean_length"]

    def mean_and_slopes(self, theta: Array, data: Data) -> tuple[Array, Sequence[Array]]:
        return self.mean(theta, data), [np.ones_like(data["mean_length"]), -data["mean_length"]]

    def starts(self, data: Data) -> list[Array]:
        return [regress(data["growth_rate"], np.ones(1), -data["mean_length"])]

    def read_inputs(self, frame: pd.DataFrame) -> Data:
        if "mean_length" in frame:
            return super().read_inputs(frame)
        with np.errstate(all="ignore"):
            return self.prepare(tag_data(frame))

    def diagnose(self, fit: Any) -> list[str]:
        rising = "The line rises with length (a positive slope), so it never reaches zero growth."
        return [
            f"{rising} {problem}" if problem.startswith("Growth does not slow") else problem
            for problem in super().diagnose(fit)
        ]


def gulland_holt(tags: pd.DataFrame) -> Fit:
    """Estimate `linf` and `k` from a line of growth rate against mean length::

        (L₂ − L₁)/t = k L∞ − k (L₁ + L₂)/2

    `tags` needs `release_length` (L₁), `recapture_length` (L₂) and `years` at liberty (t). The
    slope is −k, and the line reaches zero at L∞. If it rises, `ok` is False.

    Assumes times at liberty that are short beside 1/k, yet long enough for growth to outweigh
    measurement error, and a wide range of sizes: the increment is on both axes, which tilts the
    line upward when animals differ. A row with no time at liberty has no rate; it is left out,
    and named in `problems`.

    Source: Gulland & Holt (1959), as described by Simpfendorfer (2000).
    """
    data = growth_data(tags)
    timed = data["years"][0] > 0
    notes = []
    if not timed.all():
        notes.append(f"Left out, with no time at liberty: {name_rows(tags.index[~timed])}.")
    model = GullandHolt()
    with np.errstate(over="ignore"):
        data = model.prepare({name: values[:, timed] for name, values in data.items()})
    return Fit._estimate(model, tags[timed], data, notes)
