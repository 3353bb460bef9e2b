"""The unknown ages of tagged sharks, as the points of a sum over them.

An age matters only through the growth since birth of the average shark of that age. So each point
is such a growth, with a weight.
"""

from collections.abc import Mapping
from dataclasses import dataclass
from typing import ClassVar

import numpy as np
import scipy

from growthlab.checks import Array, Numbers
from growthlab.curves import span, span_derivative

STEPS = 12  # more would let the histogram mimic the error of measurement
POINTS = 10  # in each step, unless the sum has to be finer


@dataclass(frozen=True)
class Points:
    grown: Array  # since birth, by the time of release
    weights: Array  # a row for each point and a column for each step; a column adds up to 1
    jacobian: Mapping[str, Numbers]  # the derivatives of `grown`, by the parameters that move it


@dataclass(frozen=True)
class Flexible:
    """A histogram, with equal steps from the shortest release length to the longest."""

    points: int = POINTS
    working: ClassVar[tuple[str, ...]] = ()
    steps: ClassVar[int] = STEPS

    def at(self, parameters: Mapping[str, float], release: Array) -> Points:
        place = (np.arange(STEPS * self.points) + 0.5) / (STEPS * self.points)
        length = release.min() + place * np.ptp(release)
        weights = np.repeat(np.eye(STEPS), self.points, axis=0) / self.points
        return Points(length - parameters["birth_length"], weights, {"birth_length": -1.0})

    def start(self, rate: float, k: float, grown: Array) -> list[float]:
        return []


@dataclass(frozen=True)
class LogNormal:
    """Ages whose logarithms are normal, with a mean and an SD for the search to find."""

    points: int = POINTS  # there are twenty times as many in all
    working: ClassVar[tuple[str, ...]] = ("log_age_mean", "log_age_sd")
    steps: ClassVar[int] = 1

    def at(self, parameters: Mapping[str, float], release: Array) -> Points:
        rate, k = parameters["rate"], parameters["k"]
        z = np.linspace(-6, 6, 20 * self.points + 1)
        age = np.exp(parameters["log_age_mean"] + parameters["log_age_sd"] * z)
        age = np.minimum(age, 30 / max(abs(k), 1e-9))  # older than this, e^(k age) would overflow
        time, by_log_age = span(k, age), rate * np.exp(-k * age) * age
        jacobian = {"rate": time, "k": rate * span_derivative(k, age, time)}
        jacobian |= {"log_age_mean": by_log_age, "log_age_sd": by_log_age * z}
        return Points(rate * time, scipy.special.softmax(-(z**2) / 2)[:, None], jacobian)

    def start(self, rate: float, k: float, grown: Array) -> list[float]:
        """The ages that the first guess at the curve gives to the sharks, kept within reason."""
        age = np.maximum(grown / rate, 0.05 * np.abs(grown / rate).mean())  # at a steady rate
        if k > 0:
            age = -np.log1p(-np.minimum(k * age, 0.95)) / k
        return [np.log(age).mean(), np.log(age).std() + 0.01]


ReleaseAges = Flexible | LogNormal


def least_error(release: Array, points: int) -> float:
    """The smallest error_sd for which the sum is sound: half the way between its points."""
    return float(np.nanmax(release) - np.nanmin(release)) / (STEPS * points) / 2
