"""Wang's extension of Fabens's model."""

import numpy as np
import pandas as pd

from growthlab.checks import Array, Data, Numbers
from growthlab.curves import span, span_derivative
from growthlab.fitting import Fit, LeastSquares, Misfit, Model, Record, Remarks, estimate
from growthlab.fitting.batches import regress
from growthlab.fitting.equation import MeanAndJacobian, Params
from growthlab.methods.tags.shared import TagEquation, asymptote_of, diagnose_times
from growthlab.methods.tags.tag_checks import FOR_OUTLIERS, no_sign, shifted
from growthlab.tables.tags import growth_data


def increment(linf: Array, k: Array, b: Array, release_length: Array, years: Array) -> Array:
    """Fabens's equation, with an L∞ that depends on the shark's size at release."""
    own_linf = linf + b * (release_length - release_length.mean())
    return (own_linf - release_length) * (1 - np.exp(-k * years))


def wang(tags: pd.DataFrame) -> Fit:
    """Estimate `linf`, `k` and `b`, letting sharks that are larger at release have a larger L∞::

        L₂ − L₁ = (L∞ + b (L₁ − mean L₁) − L₁) (1 − e^(−k Δt)) + error

    b = 0 is Fabens's model. The extra term soaks up the link between size at release and a
    shark's own L∞, and with it most of Fabens's bias. k then rests only on how growth bends with
    time at liberty, so times must vary widely, and the estimate is far less precise.

    Source: the model of Wang (1998), in the unweighted form that R's FSA package gives. It has
    not been checked against the original paper.
    """
    rows, data = growth_data(tags)
    return estimate(wang_model(), rows, data, diagnose)


def wang_model() -> Model:
    return Model("Wang", Wang(), LeastSquares("increment"), interval="robust")


def diagnose(fit: Record) -> Remarks:
    """What is wrong or doubtful in a fit."""
    yield from diagnose_times(fit)
    yield from diagnose_increments(fit)


def diagnose_increments(fit: Record) -> Remarks:
    """Animals may differ here, and growth need not fall in a straight line with length."""
    if fit.ok:
        misfit = Misfit(fit)
        yield from misfit.outliers(FOR_OUTLIERS)
        yield from shifted(misfit)
    yield no_sign("A link between time at liberty and growth", "biases this method")


class Wang(TagEquation):
    """The search sees growth as (c − d L₁) span(k, Δt), where k no longer sets the slope on L₁."""

    working = ("c", "d", "k")
    rates = ("d", "k")
    allows = frozenset({"fabens", "b"})
    fast = True

    def predict(self, values: Data) -> Numbers:
        c, d, k, release = values["c"], values["d"], values["k"], values["release_length"]
        linf = release.mean() + (c - d * release.mean()) / k
        return increment(linf, k, values["b"], release, values["years"])

    def starts(self, data: Data) -> list[Array]:
        years = data["years"]
        line = regress(data["increment"], years, -data["release_length"] * years)
        return [line[:, [0, 1, 1]]]

    def report(self, theta: Array, data: Data) -> Params:
        (c, d, k), centre = theta.T, data["release_length"].mean(axis=1)
        b = np.where(k == 0, np.nan, 1 - d / k)
        return {"linf": centre + asymptote_of(c - d * centre, k), "k": k, "b": b}

    def pin(self, theta: Array, data: Data, name: str, value: Numbers) -> Array:
        (c, d, k), centre = theta.T, data["release_length"].mean(axis=1)
        if name == "linf":
            return np.column_stack([k * (value - centre) + d * centre, d, k])
        if name == "b":
            return np.column_stack([c, k * (1 - value), k])
        return super().pin(theta, data, name, value)

    def fast_form(self, theta: Array, data: Data) -> MeanAndJacobian:
        c, d, k = theta.T[..., None]
        release, years = data["release_length"], data["years"]
        rate, time = c - d * release, span(k, years)
        return rate * time, [time, -release * time, rate * span_derivative(k, years, time)]
