"""Schnute's four-parameter curve, and Schnute and Richards's five-parameter one."""

from dataclasses import dataclass

import numpy as np
import scipy

from growthlab.checks import Array, Data, Note, Numbers, Problem, interval, number
from growthlab.curves import Schnute, off_zero, schnute_length, span, span_derivative
from growthlab.fitting import Equation, LeastSquares, Model, Record, Remarks, Search
from growthlab.fitting.equation import Estimates, MeanAndJacobian, Params
from growthlab.methods.ages.curves_fast import Asymptotic
from growthlab.methods.ages.shared import diagnose_linf, no_young

Ages = tuple[float, float]  # the reference ages, τ₁ and τ₂
PARAMETERS: tuple[str, ...] = ("l1", "l2", "a", "b")


def schnute(
    ages: Ages, age: Array, l1: Array, l2: Array, a: Array, b: Array, c: Numbers = 1
) -> Array:
    """Length to the power b grows as von Bertalanffy's does. Schnute and Richards add c."""
    now, first, last = age**c, ages[0] ** c, ages[1] ** c
    progress = (1 - np.exp(-a * (now - first))) / (1 - np.exp(-a * (last - first)))
    return (l1**b * (1 - progress) + l2**b * progress) ** (1 / b)


def schnute_model(name: str, data: Data, errors: LeastSquares, ages: Ages | None) -> Model:
    """The model "schnute" or "schnute_richards". By default its ages are the extremes."""
    if ages is None:
        youngest, oldest = data["age"].min(), data["age"].max()
        ages = youngest, oldest if oldest > youngest else 2 * abs(oldest) + 1
    ages = interval("reference_ages", ages, least=-np.inf if name == "schnute" else 0)
    number("The second reference age", ages[1], above=ages[0])
    anchors = f"(reference ages {ages[0]:.3g} and {ages[1]:.3g})"
    if name == "schnute":
        return Model(f"Schnute {anchors}", SchnuteCurve(ages, errors), errors)
    return Model(f"Schnute–Richards {anchors}", RichardsCurve(ages, errors), errors)


def diagnose_schnute(fit: Record) -> Remarks:
    """What is wrong or doubtful in a fit."""
    linf, t0 = fit.derived.reindex(["linf", "t0"])
    yield from no_young(fit, linf)
    yield from diagnose_linf(fit, linf)
    if fit.ok and np.isnan(linf):
        yield Problem(
            "no_asymptote",
            "This curve never levels off, so it has no L∞. It describes the ages sampled; "
            "do not extend it beyond them.",
        )
    if fit.ok and np.isnan(t0) and "c" not in fit.params:
        yield Note("no_t0", "This curve never reaches zero length, so it has no t₀.")
    if "c" in fit.on_bound:
        said = "c is on its lower bound, 0.02, so the curve is not settled. Try 'schnute'."
        yield Problem("on_bound", said)


@dataclass
class SchnuteCurve(Equation):
    ages: Ages
    errors: LeastSquares
    inputs = ("age",)
    working = PARAMETERS
    rates = ("a", "b")
    allows = frozenset({"von_bertalanffy", "gompertz", "logistic", "line", "birth"})
    fast = True

    def predict(self, values: Data) -> Numbers:
        b = np.where(values["b"] == 0, np.nan, values["b"])  # the equation has only a limit there
        l1, l2, a, c = values["l1"], values["l2"], values["a"], values.get("c", 1)
        return schnute(self.ages, values["age"], l1, l2, a, b, c)

    def starts(self, data: Data) -> list[Array]:
        """Each named curve's best fit, so that Schnute's is never worse than any of them."""
        starts = []
        for b in (1, 0, -1):
            named = Asymptotic(b, data, self.errors)
            theta = Search().run(named, self.errors, data).ended
            ends = named.length_at(theta, np.array([self.ages]))
            ends = np.maximum(ends, data["length"].min() / 10)
            starts.append(np.column_stack([ends, theta[:, -1], np.full(len(ends), b)]))
        # White et al. found curves well beyond von Bertalanffy's b = 1, with a smaller a.
        return [*starts, starts[0] * [1, 1, 0.5, 1.5]]

    def usable(self, params: Params) -> Array:
        return super().usable(params) & (params["l2"] > params["l1"]) & (params["l1"] > 0)

    def derived(self, estimates: Estimates) -> Estimates:
        l1, l2, a, b = (estimates[name] for name in PARAMETERS)
        c = np.float64(estimates.get("c", 1))
        curve = Schnute(l1, l2, a, b, (self.ages[0] ** c, self.ages[1] ** c))
        t0 = np.nan if curve.t0 < 0 and "c" in estimates else curve.t0 ** (1 / c)
        return {"linf": curve.linf, "t0": t0}

    def curve(self, estimates: Estimates, birth_length: float | None) -> Schnute | None:
        l1, l2, a, b = (estimates[name] for name in PARAMETERS)
        return None if "c" in estimates else Schnute(l1, l2, a, b, self.ages)

    def limits(self, name: str, estimate: float) -> tuple[float, float]:
        return (0.0 if name in ("l1", "l2", "c") else -np.inf), np.inf

    def fast_form(self, theta: Array, data: Data) -> MeanAndJacobian:
        l1, l2, a, b = theta.T[..., None]
        return _length_and_jacobian(data["age"], l1, l2, a, b, *self.ages)[:2]


class RichardsCurve(SchnuteCurve):
    """The search's clock is (t/τ₂)^c, so that its a need not swing wildly as c moves."""

    working = ("l1", "l2", "a", "b", "c")
    bounds = (np.array([-np.inf] * 4 + [0.02]), np.inf)
    allows = SchnuteCurve.allows | {"c"}

    def starts(self, data: Data) -> list[Array]:
        theta = Search().run(SchnuteCurve(self.ages, self.errors), self.errors, data).ended
        return [np.column_stack([theta * [1, 1, self.ages[1], 1], np.ones(len(theta))])]

    def report(self, theta: Array, data: Data) -> Params:
        return super().report(theta, data) | {"a": theta[:, 2] / self.ages[1] ** theta[:, 4]}

    def pin(self, theta: Array, data: Data, name: str, value: Numbers) -> Array:
        scale = self.ages[1] ** theta[:, 4] if name == "a" else 1
        return super().pin(theta, data, name, value * scale)

    def fast_form(self, theta: Array, data: Data) -> MeanAndJacobian:
        l1, l2, a, b, c = theta.T[..., None]
        age, first = data["age"] / self.ages[1], self.ages[0] / self.ages[1]
        length, by, by_age, by_first = _length_and_jacobian(age**c, l1, l2, a, b, first**c, 1.0)
        xlogy = scipy.special.xlogy
        return length, [*by, by_age * xlogy(age**c, age) + by_first * xlogy(first**c, first)]


def _length_and_jacobian(
    age: Array, l1: Array, l2: Array, a: Array, b: Array, first: Array | float, last: float
) -> tuple[Array, list[Array], Array, Array]:
    """Schnute's length, and its derivatives: by its four parameters, by age, and by the first age.

    Finite differences are too rough for this curve, whose best fit often lies in a long and
    nearly level valley. This form also passes through a = 0 and b = 0.
    """
    length, b = schnute_length(age, l1, l2, a, b, first, last), off_zero(b)
    part, whole = span(a, age - first), span(a, last - first)
    progress, ratio = part / whole, np.log(l2 / l1)
    grown = np.log(np.where(length > 0, length / l1, 1))  # before t₀, every derivative is zero
    second = progress * np.exp(b * (ratio - grown))  # the share of the length that is due to L₂
    by_part = length * np.exp(-b * grown) * np.expm1(b * ratio) / (b * whole)
    at_zero = ratio**2 * progress * (1 - progress) / 2  # the limit of the derivative by b
    by_a = span_derivative(a, age - first, part)
    by_a = by_a - progress * span_derivative(a, last - first, whole)
    jacobian = [
        length * (1 - second) / l1,
        length * second / l2,
        by_part * by_a,
        length * np.where(np.abs(b) < 1e-8, at_zero, (second * ratio - grown) / b),
    ]
    by_age = by_part * (1 - a * part)
    return length, jacobian, by_age, by_part * progress * (1 - a * whole) - by_age
