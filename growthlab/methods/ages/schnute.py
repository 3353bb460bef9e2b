"""Schnute's four-parameter curve, and Schnute and Richards's five-parameter one."""

from dataclasses import replace
from functools import partial

import numpy as np
import scipy

from growthlab.checks import Array, Data, Numbers, interval, number
from growthlab.curves import Schnute, off_zero, schnute_length, span, span_slope
from growthlab.fitting.batches import unpack
from growthlab.fitting.equation import Form, Params, Slopes
from growthlab.fitting.errors import LeastSquares
from growthlab.fitting.model import Model, Values, all_finite
from growthlab.fitting.record import Record
from growthlab.fitting.search import Search
from growthlab.methods.ages.curves_fast import Asymptotic
from growthlab.methods.ages.shared import beside_the_largest, diagnose_ages, no_young

Ages = tuple[float, float]  # the reference ages, τ₁ and τ₂


def schnute(
    ages: Ages, age: Array, l1: Array, l2: Array, a: Array, b: Array, c: Numbers = 1
) -> Array:
    """Length to the power b grows as von Bertalanffy's does. Schnute and Richards add c."""
    now, first, last = age**c, ages[0] ** c, ages[1] ** c
    progress = (1 - np.exp(-a * (now - first))) / (1 - np.exp(-a * (last - first)))
    return (l1**b + (l2**b - l1**b) * progress) ** (1 / b)


def schnute_model(name: str, data: Data, errors: LeastSquares, ages: Ages | None) -> Model:
    """The model "schnute" or "schnute_richards". By default its ages are the extremes."""
    if ages is None:
        youngest, oldest = data["age"].min(), data["age"].max()
        ages = youngest, oldest if oldest > youngest else 2 * abs(oldest) + 1
    ages = interval("reference_ages", ages, least=-np.inf if name == "schnute" else 0)
    number("The second reference age", ages[1], above=ages[0])
    anchors = f"(reference ages {ages[0]:.3g} and {ages[1]:.3g})"
    freedoms = {"von_bertalanffy", "gompertz", "logistic", "line", "birth"}
    model = Model(
        f"Schnute {anchors}",
        partial(schnute, ages),
        ("age",),
        SchnuteForm(ages, errors),
        errors,
        usable=_rises,
        derived=partial(_linf_and_t0, ages),
        curve=partial(_as_curve, ages),
        freedoms=freedoms,
    )
    if name == "schnute":
        return model
    title, form = f"Schnute–Richards {anchors}", RichardsForm(ages, errors)
    return replace(model, title=title, form=form, curve=None, freedoms=freedoms | {"c"})


def _rises(params: Params) -> Array:
    return all_finite(params) & (params["l2"] > params["l1"]) & (params["l1"] > 0)


def _as_curve(ages: Ages, values: Values, _birth_length: float | None = None) -> Schnute:
    return Schnute(values["l1"], values["l2"], values["a"], values["b"], ages)


def _linf_and_t0(ages: Ages, values: Values) -> Values:
    c = np.float64(values.get("c", 1))
    curve = _as_curve((ages[0] ** c, ages[1] ** c), values)
    return {
        "linf": curve.linf,
        "t0": np.nan if curve.t0 < 0 and "c" in values else curve.t0 ** (1 / c),
    }


def diagnose_schnute(fit: Record) -> list[str]:
    """What is wrong or doubtful in a fit."""
    linf = fit.derived.get("linf", np.nan)
    problems = no_young(fit, linf) + beside_the_largest(fit, linf)
    if fit.ok and np.isnan(linf):
        problems.append(
            "This curve never levels off, so it has no L∞. It describes the ages sampled; "
            "do not extend it beyond them."
        )
    if fit.ok and np.isnan(fit.derived["t0"]) and "c" not in fit.params:
        problems.append("This curve never reaches zero length, so it has no t₀.")
    if "c" in fit.on_bound:
        problems.append(
            "c is on its lower bound, 0.02, so the curve is not settled. Try 'schnute'."
        )
    return diagnose_ages(fit, problems)


# The fast forms. They give the same lengths as the equation, and also pass through a = 0 and b = 0.


def _length_and_slopes(
    age: Array, l1: Array, l2: Array, a: Array, b: Array, first: Array | float, last: float
) -> tuple[Array, list[Array], Array, Array]:
    """Schnute's length, and its slopes: by its four parameters, by age, and by the first age.

    Slopes by differences are too rough for this curve, whose best fit often lies in a long and
    nearly level valley.
    """
    length, b = schnute_length(age, l1, l2, a, b, first, last), off_zero(b)
    part, whole = span(a, age - first), span(a, last - first)
    progress, ratio = part / whole, np.log(l2 / l1)
    grown = np.log(np.where(length > 0, length / l1, 1))  # before t₀, every slope is zero
    second = progress * np.exp(b * (ratio - grown))  # the share of the length that is due to L₂
    by_part = length * np.exp(-b * grown) * np.expm1(b * ratio) / (b * whole)
    at_zero = ratio**2 * progress * (1 - progress) / 2  # the limit of the slope by b
    slopes = [
        length * (1 - second) / l1,
        length * second / l2,
        by_part
        * (span_slope(a, age - first, part) - progress * span_slope(a, last - first, whole)),
        length * np.where(np.abs(b) < 1e-8, at_zero, (second * ratio - grown) / b),
    ]
    by_age = by_part * (1 - a * part)
    return length, slopes, by_age, by_part * progress * (1 - a * whole) - by_age


class SchnuteForm(Form):
    working: tuple[str, ...] = ("l1", "l2", "a", "b")
    rates = ("a", "b")

    def __init__(self, ages: Ages, errors: LeastSquares) -> None:
        self.ages, self.errors = ages, errors

    def mean_and_slopes(self, theta: Array, data: Data) -> Slopes:
        l1, l2, a, b = unpack(theta)
        return _length_and_slopes(data["age"], l1, l2, a, b, *self.ages)[:2]

    def starts(self, data: Data) -> list[Array]:
        """Each named curve's best fit, so that Schnute's is never worse than any of them."""
        starts = []
        for b in (1, 0, -1):
            named = Asymptotic(b, data, self.errors)
            theta = Search().run(named, self.errors, data, None).ended
            ends = named.mean(theta, {"age": np.array([self.ages])})
            ends = np.maximum(ends, data["length"].min() / 10)
            starts.append(np.column_stack([ends, theta[:, -1], np.full(len(ends), b)]))
        # White et al. found curves well beyond von Bertalanffy's b = 1, with a smaller a.
        return [*starts, starts[0] * [1, 1, 0.5, 1.5]]

    def limits(self, name: str, estimate: float) -> tuple[float, float]:
        return (0.0 if name in ("l1", "l2", "c") else -np.inf), np.inf


class RichardsForm(SchnuteForm):
    """The search's clock is (t/τ₂)^c, so that its a need not swing wildly as c moves."""

    working = ("l1", "l2", "a", "b", "c")
    bounds = (np.array([-np.inf] * 4 + [0.02]), np.inf)

    def mean_and_slopes(self, theta: Array, data: Data) -> Slopes:
        l1, l2, a, b, c = unpack(theta)
        age, first = data["age"] / self.ages[1], self.ages[0] / self.ages[1]
        length, slopes, by_age, by_first = _length_and_slopes(age**c, l1, l2, a, b, first**c, 1.0)
        xlogy = scipy.special.xlogy
        return length, [*slopes, by_age * xlogy(age**c, age) + by_first * xlogy(first**c, first)]

    def starts(self, data: Data) -> list[Array]:
        theta = Search().run(SchnuteForm(self.ages, self.errors), self.errors, data, None).ended
        return [np.column_stack([theta * [1, 1, self.ages[1], 1], np.ones(len(theta))])]

    def report(self, theta: Array, data: Data) -> Params:
        return super().report(theta, data) | {"a": theta[:, 2] / self.ages[1] ** theta[:, 4]}

    def pin(self, theta: Array, data: Data, name: str, value: Numbers) -> Array:
        scale = self.ages[1] ** theta[:, 4] if name == "a" else 1
        return super().pin(theta, data, name, value * scale)
