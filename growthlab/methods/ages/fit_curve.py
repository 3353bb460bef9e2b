"""Fit a growth curve to lengths at age, by making the sum of squared residuals small."""

from collections.abc import Callable
from dataclasses import dataclass
from functools import partial

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike

from growthlab.checks import (
    Array,
    Data,
    DataError,
    Note,
    Numbers,
    Problem,
    choice,
    number,
    problems_in,
    refuse,
)
from growthlab.curves import Schnute, VonBertalanffy
from growthlab.fitting import (
    Equation,
    LeastSquares,
    Misfit,
    Model,
    Record,
    Remarks,
    Solution,
    diagnosis,
    estimate,
)
from growthlab.fitting.batches import regress
from growthlab.fitting.equation import Estimates, MeanAndJacobian
from growthlab.fitting.fit import corrected_aic
from growthlab.fitting.misfit import ALARM
from growthlab.methods.ages.corrections import AgeCV, Caught, corrected, diagnose_sampling
from growthlab.methods.ages.curve_checks import NO_SIGN, diagnose_residuals
from growthlab.methods.ages.curves_fast import Asymptotic
from growthlab.methods.ages.likelihood import SCATTER
from growthlab.methods.ages.own_curve import Curve, OwnCurve
from growthlab.methods.ages.prediction import CurveFit
from growthlab.methods.ages.schnute import diagnose_schnute, schnute_model
from growthlab.methods.ages.shared import diagnose_ages, diagnose_linf, no_young
from growthlab.tables.ages import age_data, age_rows


def von_bertalanffy(age: Array, linf: Array, k: Array, t0: Array) -> Array:
    return linf * (1 - np.exp(-k * (age - t0)))


def gompertz(age: Array, linf: Array, k: Array, t_inflection: Array) -> Array:
    return linf * np.exp(-np.exp(-k * (age - t_inflection)))


def logistic(age: Array, linf: Array, k: Array, t_inflection: Array) -> Array:
    return linf / (1 + np.exp(-k * (age - t_inflection)))


def linear(age: Array, intercept: Array, slope: Array) -> Array:
    return intercept + slope * age


def from_birth(b: int, age: Array, linf: Array, k: Array, birth_length: Numbers) -> Array:
    """Von Bertalanffy's (b = 1), Gompertz's (0) or the logistic (−1), from the length at birth."""
    left = np.exp(-k * age)  # the share of the way that is still to go
    if b == 0:
        return linf * (birth_length / linf) ** left
    return (linf**b - (linf**b - birth_length**b) * left) ** (1 / b)


ASYMPTOTIC = {"von_bertalanffy": 1, "gompertz": 0, "logistic": -1}  # each with its b
SCHNUTE = ("schnute", "schnute_richards")


def fit_curve(
    ages: pd.DataFrame,
    curve: str | Curve = "von_bertalanffy",
    *,
    birth_length: float | str | None = None,
    weights: str | ArrayLike | None = None,
    error: str | None = None,
    reference_ages: tuple[float, float] | None = None,
    caught: Caught = None,
    age_cv: AgeCV = None,
) -> CurveFit:
    """Fit a growth curve to the columns `age` and `length`, by least squares::

        RSS = Σ w (L − curve at that age)²

    The curves, and their parameters::

        "von_bertalanffy"   L∞ (1 − e^(−k (t − t₀)))          linf, k, t0
        "gompertz"          L∞ exp(−e^(−k (t − tᵢ)))          linf, k, t_inflection
        "logistic"          L∞ / (1 + e^(−k (t − tᵢ)))        linf, k, t_inflection
        "linear"            a + b t                           intercept, slope
        "schnute"           see Schnute                       l1, l2, a, b
        "schnute_richards"  Schnute's, with t^c for age       l1, l2, a, b, c

    For any other, pass a `Curve`.

    For the first three, ``birth_length="free"`` reports `birth_length` as the third parameter,
    and a number forces the curve through that length at age zero. Schnute's `l1` and `l2` are
    the lengths at `reference_ages`, by default the youngest and the oldest; `derived` holds L∞
    and t₀ where they exist.

    `weights` (w) is a column name, or one number for each row: use the sample size for means.
    `error` is the kind of scatter. "additive" is the same at every length. "multiplicative" grows
    in proportion to length: the fit is to logarithms, and the curve is the median length.
    "proportional" grows likewise, but is normal about the mean, and is fitted by likelihood.

    Two faults of a sample can be allowed for, alone or together. The fit is then by likelihood,
    and the size of the scatter is one more parameter: `sd`, `log_sd` or `cv`.

    - ``caught=(low, high)`` gives the lengths that the gear could take, with None for no limit.
      The limits must be sharp, and every length within them equally easy to catch. With
      `caught`, `error` is "proportional" by default. Otherwise it is "additive".
    - `age_cv` is the CV of a reading about the true age, such as 0.08. Or it lists the columns of
      two or more readings, whose agreement gives the CV. The spread of the true ages is estimated
      too, as a histogram. An age of zero or less is exact. This allows for readers who scatter,
      and not for bands that are missed or were never laid down.

    Both lean on the shape of the curve and on the kind of scatter. With `caught`, `confint` allows
    for doubt about that kind, so it is wider than the standard errors imply.

    `problems` says if the lengths reject the shape of the curve, the kind of scatter, or a value
    that you fixed. If the shape is wrong, it names a curve that fits better.

    A column `n` counts the animals in each row, unless the table has one row for each age, or a
    column `sd`: the rows are then means, and count equally without `weights`. Rows with no age are
    left out. If names repeat in a column `animal`, the errors go by animal.

    Assumes independent animals and, but for those two settings, exact ages and a sample that is
    fair to the sizes at each age.

    Source: White et al. (2002), through whom we know Schnute (1981). The Schnute–Richards (1990)
    curve, L∞ (1 + α e^(−a t^c))^(1/b), has not been checked against the original paper. The
    likelihood for gear is Schueller et al.'s (2014), known through R's fishmethods.
    """
    if not isinstance(curve, Curve):
        choice(
            "curve, unless it is a gl.Curve of your own,", curve, [*ASYMPTOTIC, *SCHNUTE, "linear"]
        )
    if error is None:
        error = "additive" if caught is None else "proportional"
    choice("error", error, SCATTER)
    rows, errors = age_rows(ages, weights), LeastSquares("length", logged=error == "multiplicative")
    data = age_data(rows.table, weights)
    if curve == "schnute_richards":
        cure = "This curve needs ages from zero up: count them with from_conception()."
        negative = data["age"][0] < 0
        refuse(rows.table, negative, "Column 'age' is negative", cure, code="negative_values")
    name = curve.title if isinstance(curve, Curve) else curve
    if birth_length is not None and curve not in ASYMPTOTIC:
        raise DataError(f"birth_length applies to {list(ASYMPTOTIC)}, not to {name!r}.")
    if reference_ages is not None and curve not in SCHNUTE:
        raise DataError(f"reference_ages applies to Schnute's curves, not to {name!r}.")

    own: Callable[[Record], Remarks] | None = None  # the checks for this kind of curve
    if isinstance(curve, Curve):
        model = Model(name, OwnCurve(curve, data), errors)
    elif curve in SCHNUTE:
        model = schnute_model(curve, data, errors, reference_ages)
        own = diagnose_schnute
    elif curve == "linear":
        model = linear_model(errors)
    else:
        model = asymptotic_model(curve, data, errors, birth_length)
        own = partial(diagnose_asymptote, curve)
    title = model.title + ("" if error == "additive" else f", {error} error")
    title += "" if weights is None else ", weighted"
    model = Model(title, model.equation, errors)
    if error == "proportional" or caught is not None or age_cv is not None:
        model, rows = corrected(model, rows, data, error, caught, age_cv)
    return CurveFit(estimate(model, rows, data, partial(diagnose, own)).record)


def linear_model(errors: LeastSquares) -> Model:
    return Model("Linear growth", Line(errors.logged), errors)


def asymptotic_model(
    name: str, data: Data, errors: LeastSquares, birth_length: float | str | None = None
) -> Model:
    """One of the three curves that level off. Its birth length may be "free", or a number."""
    title = name.replace("_", " ").title()
    if birth_length not in (None, "free"):
        birth_length = number("birth_length (a number, or 'free')", birth_length, above=0)
        title += f", born at {birth_length:g}"
    return Model(title, NamedCurve(name, data, errors, birth_length), errors)


# What can be wrong with a fit.


def diagnose(own: Callable[[Record], Remarks] | None, fit: Record) -> Remarks:
    """Faults in the records, then in the residuals, and then in the estimates."""
    yield from diagnose_ages(fit)
    if fit.ok:
        misfit, curve = Misfit(fit), getattr(fit.model.equation, "base", fit.model.equation)
        rival = partial(better_curve, fit, curve)
        # A wrong birth length would be to blame for a wrong shape.
        yield from (of_birth := list(fixed_birth_length(misfit, curve)))
        if not problems_in(of_birth):
            yield from diagnose_residuals(misfit, len(curve.working), rival)
        yield from diagnose_sampling(misfit)
        yield NO_SIGN
    yield from own(fit) if own else ()


def diagnose_asymptote(name: str, fit: Record) -> Remarks:
    """For the three curves that level off."""
    linf, k, free = fit.params["linf"], fit.params["k"], "birth" in fit.model.equation.allows
    advice = "Add older animals, or fit a line ('linear')."
    yield from no_young(fit, linf, FIX_BIRTH) if free else ()
    yield from diagnosis.slowing(k, fit.se["k"], f"{advice} {FIX_BIRTH}" if free else advice)
    yield from diagnosis.implausible_k(k)
    yield from diagnose_linf(fit, linf)
    if name != "von_bertalanffy" and fit.ok:
        yield Note(
            "other_k",
            "This k is not von Bertalanffy's: keep it out of longevity() and mortality().",
        )


FIX_BIRTH = (
    "A known birth_length= can help. But a wrong one forces a wrong curve, so check that the new "
    "fit does not reject it."
)


def fixed_birth_length(misfit: Misfit, curve: Equation) -> Remarks:
    """Would the fit be better if the curve could start elsewhere?"""
    if not (isinstance(curve, NamedCurve) and curve.fixed):
        return
    fit, born = misfit.fit, curve.fixed["birth_length"]
    age, linf, k = fit.data["age"][0], fit.params["linf"], fit.params["k"]
    lower, higher = (from_birth(curve.b, age, linf, k, born * by) for by in (1, 1.0001))
    found = misfit.mean_follows(np.log(higher / lower) if curve.errors.logged else higher - lower)
    if found.p < ALARM:
        yield Problem(
            "fixed_value_rejected",
            f"The data reject a birth length of {born:g} (p = {found.p:.1g}): this curve needs a "
            f"{'greater' if found.rises else 'smaller'} one. L∞ and k are bent to make up for it. "
            "Check the value, and whether age zero means newborn. Or leave out birth_length=, or "
            f"try another shape. {better_curve(fit, curve)}",
        )
    elif age.min() > 1:
        yield Note(
            "unseen_bias",
            f"Only young animals can test the birth length, and the youngest is {age.min():.3g}. A "
            "wrong value would bias L∞ and k, and leave no sign. Try a range of values.",
        )


def better_curve(fit: Record, curve: Equation) -> str:
    """Name the usual curve that fits best, if it is clearly better. All go by least squares."""
    data, errors = fit.data, LeastSquares("length", logged=fit.model.errors.logged)

    def aicc(model: Model, found: Solution | None = None) -> float:
        found = found or model.solve(data)
        loglik = errors.loglik(model.equation, found.theta, data)[0]
        usable = model.estimates(found, data)[1][0]
        return corrected_aic(loglik, model.estimated, len(fit.table)) if usable else np.inf

    own = aicc(Model("", curve, errors), fit.solution if fit.model.errors == errors else None)
    rivals = {name: asymptotic_model(name, data, errors) for name in ASYMPTOTIC}
    rivals["linear"] = linear_model(errors)
    scores = {name: aicc(m) for name, m in rivals.items() if m.equation.allows != curve.allows}
    best = min(scores, key=scores.__getitem__)
    if 2 < own - scores[best] < np.inf:
        free = ", with no birth_length=," if isinstance(curve, NamedCurve) and curve.fixed else ""
        return f"curve={best!r}{free} fits better, by {own - scores[best]:.0f} in AICc."
    return "See plots.residuals(fit, 'age'). Wrong ages or selective gear can bend a curve too."


# For the search.


class NamedCurve(Asymptotic):
    """Von Bertalanffy's, Gompertz's or the logistic curve."""

    def __init__(
        self, name: str, data: Data, errors: LeastSquares, birth_length: float | str | None
    ) -> None:
        super().__init__(ASYMPTOTIC[name], data, errors, birth_length)
        self.fixed = {"birth_length": birth_length} if isinstance(birth_length, int | float) else {}
        self.allows = {name} if self.fixed else {name, "birth", *(["line"] if self.b == 1 else [])}
        self.ends = float(data["age"].min()), float(data["age"].max())

    def predict(self, values: Data) -> Numbers:
        age, linf, k = values["age"], values["linf"], values["k"]
        if self.fixed or self.free_birth:
            return from_birth(self.b, age, linf, k, (values | self.fixed)["birth_length"])
        if self.b == 1:
            return von_bertalanffy(age, linf, k, values["t0"])
        return (gompertz if self.b == 0 else logistic)(age, linf, k, values["t_inflection"])

    def derived(self, estimates: Estimates) -> Estimates:
        if not (self.fixed and self.b == 1):
            return {}
        return {"t0": np.log1p(-self.fixed["birth_length"] / estimates["linf"]) / estimates["k"]}

    def curve(self, estimates: Estimates, birth_length: float | None) -> VonBertalanffy | Schnute:
        linf, k = estimates["linf"], estimates["k"]
        if self.b != 1:
            values = {name: np.array(value) for name, value in estimates.items()}
            l1, l2 = np.ravel(self.predict(values | {"age": np.array(self.ends)})).tolist()
            return Schnute(l1, l2, k, self.b, self.ends)
        t0 = np.log1p(-estimates["birth_length"] / linf) / k if self.free_birth else estimates["t0"]
        return VonBertalanffy(linf, k, t0)


@dataclass
class Line(Equation):
    logged: bool
    inputs = ("age",)
    working = ("intercept", "slope")
    allows = frozenset({"line"})

    def predict(self, values: Data) -> Numbers:
        return linear(values["age"], values["intercept"], values["slope"])

    def mean_and_jacobian(self, theta: Array, data: Data) -> MeanAndJacobian:
        return linear(data["age"], *theta.T[..., None]), [np.ones_like(data["age"]), data["age"]]

    def starts(self, data: Data) -> list[Array]:
        line = regress(data["length"], np.ones(1), data["age"])
        flat = np.column_stack([data["length"].mean(axis=1), np.zeros(len(line))])
        return [flat if self.logged else line]  # a line that dips below zero has no logarithm
