"""Growth in a population in which every animal has its own k."""

from collections.abc import Sized
from dataclasses import dataclass

import numpy as np
import pandas as pd
import scipy
from numpy.typing import ArrayLike

from growthlab.checks import Array, DataError, Limit, Numbers, at_most, choice, number

DISTRIBUTIONS = ("weibull", "gamma", "lognormal")


def weibull_shape(cv: Numbers) -> Array:
    """The Weibull shape with this CV: solves Γ(1 + 2x)/Γ(1 + x)² = 1 + CV² for x = 1/shape."""
    wanted = np.log1p(np.square(cv))
    x = np.sqrt(wanted / 1.3)
    for _ in range(7):  # Newton's method
        gap = scipy.special.gammaln(1 + 2 * x) - 2 * scipy.special.gammaln(1 + x) - wanted
        x = x - gap / (2 * scipy.special.digamma(1 + 2 * x) - 2 * scipy.special.digamma(1 + x))
    return 1 / x


def shape_and_scale(distribution: str, mean: Numbers, cv: Numbers) -> tuple[Numbers, Numbers]:
    """SciPy's two parameters, from a mean and a CV."""
    if distribution == "gamma":
        return 1 / cv**2, mean * cv**2
    if distribution == "lognormal":
        return np.sqrt(np.log1p(cv**2)), mean / np.sqrt(1 + cv**2)
    shape = weibull_shape(cv)
    return shape, mean / scipy.special.gamma(1 + 1 / shape)


def own_k(increment: Array, room: Array, years: Numbers) -> Array:
    """The k with which an animal grows this much, given the `room` L∞ − L₁ that it had left."""
    return -np.log1p(-increment / room) / years


def log_g(k: Array, distribution: str, mean: Numbers, cv: Numbers) -> Array:
    """The log density of k. These are SciPy's formulas, without its slow checks."""
    shape, scale = shape_and_scale(distribution, mean, cv)
    log_k = np.log(k)
    x = log_k - np.log(scale)
    if distribution == "gamma":
        return shape * x - np.exp(x) - scipy.special.gammaln(shape) - log_k
    if distribution == "weibull":
        return np.log(shape) + shape * x - np.exp(shape * x) - log_k
    return -0.5 * (x / shape) ** 2 - np.log(shape * np.sqrt(2 * np.pi)) - log_k


def _of_k(method: str, values: Array, distribution: str, mean: Numbers, cv: Numbers) -> Array:
    family = {"gamma": "gamma", "weibull": "weibull_min", "lognormal": "lognorm"}[distribution]
    shape, scale = shape_and_scale(distribution, mean, cv)
    return getattr(getattr(scipy.stats, family), method)(values, shape, scale=scale)


def mean_and_sd(
    distribution: str, linf: Numbers, k_mean: Numbers, k_cv: Numbers, length: Array, years: Array
) -> tuple[Array, Array]:
    """Of the growth from a length, among animals: by Gauss–Hermite quadrature over their k."""
    scores, weights = np.polynomial.hermite_e.hermegauss(48)
    k = _of_k("isf", np.minimum(scipy.special.ndtr(-scores), 1 - 1e-16), distribution, k_mean, k_cv)
    share, room = 1 - np.exp(-np.multiply.outer(years, k.ravel())), np.maximum(linf - length, 0)
    mean, square = (share**power @ (weights / weights.sum()) for power in (1, 2))
    return room * mean, room * np.sqrt(np.maximum(square - mean**2, 0))


@dataclass(frozen=True)
class RandomGrowth:
    """Von Bertalanffy growth with one L∞, and a k that differs among animals.

    k has mean `k_mean` and coefficient of variation `k_cv`, and its `distribution` is "gamma",
    "weibull" or "lognormal". Build one from published values, or take it from a `random_k` fit
    with ``fit.curve()``. An animal at or above L∞ does not grow.

    Source: Braccini et al. (2010), after Troynikov (1998).
    """

    linf: float
    k_mean: float
    k_cv: float
    distribution: str = "gamma"

    def __post_init__(self) -> None:
        for name in ("linf", "k_mean", "k_cv"):
            number(name, getattr(self, name), above=0)
        choice("distribution", self.distribution, DISTRIBUTIONS)

    def increment(self, length: ArrayLike, years: ArrayLike = 1) -> Array:
        """The mean growth from a length: (L∞ − L) E[1 − e^(−kt)].

        It is less than the growth of an animal with the mean k.
        """
        length, years = np.asarray(length, float), np.asarray(years, float)
        return mean_and_sd(self.distribution, self.linf, self.k_mean, self.k_cv, length, years)[0]

    def density(self, increment: ArrayLike, length: ArrayLike, years: float = 1) -> Array:
        """The probability density of an increment, from a starting length."""
        increment, room = np.asarray(increment, float), self.linf - np.asarray(length, float)
        years = number("years", years, above=0)
        with np.errstate(all="ignore"):
            logs = log_g(own_k(increment, room, years), self.distribution, self.k_mean, self.k_cv)
            density = np.exp(logs) / (years * (room - increment))
        return np.where((increment > 0) & (increment < room), density, 0.0)[()]

    def transition_matrix(self, edges: ArrayLike, years: float = 1) -> pd.DataFrame:
        """The chance of growing from each length class (a row) to each other (a column).

        `edges` are the limits of the classes. Animals start evenly spread through their class,
        and the last class keeps all that outgrow it, so each row sums to one.

        A chain of short steps has nearly the mean of one long step, but less spread: the matrix
        draws k afresh at each step, and so forgets which animals grow fast.
        """
        if isinstance(edges, Sized):
            at_most("The number of classes", len(edges) - 1, Limit.CLASSES, "Use wider ones.")
        edges, years = np.asarray(edges, float), number("years", years, above=0)
        if edges.ndim != 1 or len(edges) < 2 or not (np.diff(edges) > 0).all():
            raise DataError("edges must be two or more lengths in rising order.")
        starts = edges[:-1, None] + np.diff(edges)[:, None] * (np.arange(40) + 0.5) / 40
        needed, room = edges[1:-1] - starts[..., None], self.linf - starts[..., None]
        with np.errstate(all="ignore"):
            k = own_k(needed, room, years)
            below = _of_k("cdf", k, self.distribution, self.k_mean, self.k_cv)
        below = np.where(needed <= 0, 0.0, np.where(needed >= room, 1.0, below)).mean(axis=1)
        labels = [f"{low:g}–{high:g}" for low, high in zip(edges[:-1], edges[1:], strict=True)]
        chances = pd.DataFrame(np.diff(below, prepend=0, append=1), index=labels, columns=labels)
        return chances.rename_axis(index="from", columns="to")
