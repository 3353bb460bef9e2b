"""Growth curves: length at age, age at length, and growth rate."""

from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike

from growthlab.checks import Array, DataError, Numbers, interval, number


def off_zero(k: Numbers) -> Array:
    """Move k a hair away from zero, so that formulas that divide by it take their limit."""
    return np.where(np.abs(k) < 1e-100, 1e-100, k)


def span(k: Numbers, t: Numbers) -> Array:
    """(1 − e^(−kt))/k: the years of full-speed growth that t years of slowing growth are worth.

    It equals t at k = 0. A model written with it passes smoothly from slowing growth, through
    a straight line, to growth that speeds up, where one written with L∞ runs off to infinity.
    """
    if np.abs(k).min(initial=1) > 0.003:  # exp is twice as fast, and accurate away from zero
        return (np.exp(-k * t) - 1) * (-1 / k)
    k = off_zero(k)
    return np.expm1(-k * t) * (-1 / k)


def span_derivative(k: Numbers, t: Numbers, value: Array) -> Array:
    """The derivative of span(k, t) with respect to k, given its value."""
    if np.abs(k).min(initial=1) > 1e-8:
        return (t - value) * (1 / k) - t * value
    near_zero = np.abs(k) <= 1e-8  # t − value is then mostly rounding error
    return np.where(near_zero, -t * t / 2, (t - value) * (1 / off_zero(k)) - t * value)


@dataclass(frozen=True, init=False)
class VonBertalanffy:
    """The von Bertalanffy curve, in which growth slows in proportion to length::

        L(t) = L∞ (1 − e^(−k (t − t₀)))  =  L∞ − (L∞ − L₀) e^(−k t)

    Give `t0`, the age at which the curve would have zero length, or `birth_length`, L₀.
    The other is worked out. `linf` is in any unit of length, and `k` is per year.
    """

    linf: float
    k: float
    t0: float

    def __init__(
        self, linf: float, k: float, t0: float | None = None, *, birth_length: float | None = None
    ) -> None:
        linf, k = number("linf", linf, above=0), number("k", k, above=0)
        if (t0 is None) == (birth_length is None):
            raise DataError("Give either t0 or birth_length: each one fixes the other.")
        if t0 is None:
            t0 = np.log1p(-number("birth_length", birth_length, least=0, below=linf) / linf) / k
        for name, value in [("linf", linf), ("k", k), ("t0", number("t0", t0))]:
            object.__setattr__(self, name, value)

    @property
    def birth_length(self) -> float:
        """The length at age zero."""
        return float(self.length(0))

    def length(self, age: ArrayLike) -> Array:
        """The length at an age."""
        return -self.linf * np.expm1(-self.k * (np.asarray(age, float) - self.t0))

    def age(self, length: ArrayLike) -> Array:
        """The age at a length: t₀ − ln(1 − L/L∞)/k. Infinite for a length never reached."""
        with np.errstate(divide="ignore"):
            return self.t0 - np.log1p(-np.minimum(np.asarray(length) / self.linf, 1)) / self.k

    def growth_rate(self, length: ArrayLike) -> Array:
        """The speed of growth at a length, per year: k (L∞ − L)."""
        return self.k * (self.linf - np.asarray(length, float))

    def increment(self, length: ArrayLike, years: ArrayLike = 1) -> Array:
        """The growth from a length over a time: (L∞ − L)(1 − e^(−k t))."""
        return self.growth_rate(length) * span(self.k, np.asarray(years, float))


def schnute_length(
    age: Numbers, l1: Numbers, l2: Numbers, a: Numbers, b: Numbers, first: Numbers, last: Numbers
) -> Array:
    """Schnute's curve, written so that it stays accurate as a or b passes through zero."""
    b, whole = off_zero(b), span(a, last - first)
    progress, power = span(a, age - first) / whole, b * np.log(l2 / l1)
    with np.errstate(divide="ignore", over="ignore"):
        logs = np.log1p(np.maximum(progress * np.expm1(power), -1))
        if np.any(power < -5):  # L₂^b is then lost beside L₁^b, unless each has its own term
            to_go = np.exp(-a * (age - first)) * span(a, last - age) / whole
            apart = np.log(np.maximum(to_go + progress * np.exp(power), 0))
            logs = np.where(power < -5, apart, logs)
        return l1 * np.exp(logs / b)


@dataclass(frozen=True)
class Schnute:
    """Schnute's (1981) family of curves, as given by White et al. (2002)::

        L(t)^b = L₁^b + (L₂^b − L₁^b) (1 − e^(−a (t − τ₁))) / (1 − e^(−a (τ₂ − τ₁)))

    `l1` and `l2` are the lengths at the two `reference_ages`, τ₁ and τ₂. `a` and `b` may have
    any sign. With a > 0, b = 1 is von Bertalanffy's curve, b = 0 Gompertz's and b = −1 the
    logistic; a = 0, b = 1 is a straight line. Length is zero before t₀.
    """

    l1: float
    l2: float
    a: float
    b: float
    reference_ages: tuple[float, float]

    def __post_init__(self) -> None:
        number("l2", self.l2, above=number("l1", self.l1, above=0))
        number("a", self.a)
        number("b", self.b)
        first, last = interval("reference_ages", self.reference_ages)
        number("The second reference age", last, above=first)

    def length(self, age: ArrayLike) -> Array:
        """The length at an age."""
        age = np.asarray(age, float)
        return schnute_length(age, self.l1, self.l2, self.a, self.b, *self.reference_ages)

    @property
    def _rise(self) -> float:
        """The yearly change in (L/L₁)^b at the first reference age."""
        first, last = self.reference_ages
        change = np.expm1(off_zero(self.b) * np.log(self.l2 / self.l1))
        return float(change / span(self.a, last - first))

    @property
    def linf(self) -> float:
        """The length at which the curve levels off, or NaN if it never does."""
        if self.a <= 0 or self._rise / self.a <= -1:
            return np.nan
        with np.errstate(over="ignore"):
            return float(self.l1 * np.exp(np.log1p(self._rise / self.a) / off_zero(self.b)))

    @property
    def t0(self) -> float:
        """The age at which length is zero, or NaN if it never is."""
        a = off_zero(self.a)
        if self.b <= 0 or a / self._rise <= -1:
            return np.nan
        return float(self.reference_ages[0] - np.log1p(a / self._rise) / a)

    def describe(self) -> str:
        """Say in words whether this curve has an L∞ and a t₀."""
        top = f"The curve levels off at L∞ = {self.linf:.4g}."
        if np.isnan(self.linf):
            top = "The curve never levels off, so it has no L∞."
        if np.isnan(self.t0):
            return f"{top} It never reaches zero length, so it has no t₀."
        return f"{top} It has zero length at t₀ = {self.t0:.3g} years."
