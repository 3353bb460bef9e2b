"""The unknown ages of tagged sharks, as the points of a sum over them.

An age matters only through the growth since birth of the average shark of that age. So each point
is such a growth, with a weight.
"""

from collections.abc import Mapping
from dataclasses import dataclass, field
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
    """A histogram, with equal steps from the shortest release length to the longest.

    A pair of lengths can fix an animal's age more closely than one step does. A change in k then
    carries animals across the edges of the steps, and the likelihood jumps as they cross. Those
    jumps say nothing about growth, yet they pull the estimate aside, and make it look precise. So
    after a first fit, the histogram is made to move with the animals: see `following`.
    """

    points: int = POINTS
    anchor: Mapping[str, float] = field(default_factory=dict)  # the parameters of a first fit
    drift: Mapping[str, Array] = field(default_factory=dict)  # of each point, with each of those
    working: ClassVar[tuple[str, ...]] = ()
    steps: ClassVar[int] = STEPS

    def at(self, parameters: Mapping[str, float], release: Array) -> Points:
        place = (np.arange(STEPS * self.points) + 0.5) / (STEPS * self.points)
        length = release.min() + place * np.ptp(release)
        weights = np.repeat(np.eye(STEPS), self.points, axis=0) / self.points
        if not self.drift:
            return Points(length - parameters["birth_length"], weights, {"birth_length": -1.0})
        moved = sum(by * (parameters[name] - self.anchor[name]) for name, by in self.drift.items())
        return Points(length - self.anchor["birth_length"] + moved, weights, self.drift)

    def following(self, p: Mapping[str, float], release: Array, years: Array) -> "Flexible":
        """A histogram whose points go on explaining the same pairs of lengths, as p changes.

        A parameter moves the two mean lengths at a point. The point moves back by as much as best
        undoes that, for the usual times at liberty: a regression, weighted by their covariance.
        """
        g1, t = (
            self.at(p, release).grown,
            np.quantile(years, np.linspace(0.025, 0.975, 20))[:, None],
        )
        time, decay = span(p["k"], t), np.exp(-p["k"] * t)
        g2 = g1 * decay + p["rate"] * time
        # The weights of the two lengths. An error that stretches both alike counts for little.
        alike = p["linf_sd"] * (g1 + decay * g2) / (p["error_sd"] + p["linf_sd"] * (g1**2 + g2**2))
        first, second = 1 - alike * g1, decay - alike * g2
        by_k = p["rate"] * span_derivative(p["k"], t, time) - t * decay * g1
        pulls = {"rate": second * time, "k": second * by_k, "birth_length": first + second}
        whole = np.sum(first + second * decay, axis=0)
        return Flexible(
            self.points, p, {name: -by.sum(axis=0) / whole for name, by in pulls.items()}
        )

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

    def following(self, p: Mapping[str, float], release: Array, years: Array) -> "LogNormal":
        """It has no edges, and its own parameters move it."""
        return self


ReleaseAges = Flexible | LogNormal


def least_error(release: Array, points: int) -> float:
    """The smallest error_sd for which the sum is sound: half the way between its points."""
    return float(np.nanmax(release) - np.nanmin(release)) / (STEPS * points) / 2
