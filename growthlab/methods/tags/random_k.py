"""Fabens's model with a k that is random among animals."""

from dataclasses import dataclass

import numpy as np
import pandas as pd

from growthlab.checks import Array, Data, Numbers, Problem, choice, refuse
from growthlab.fitting import (
    Equation,
    Fit,
    Likelihood,
    Misfit,
    Model,
    Record,
    Remarks,
    Search,
    Solution,
    estimate,
)
from growthlab.fitting.equation import POSITIVE, Estimates, Params
from growthlab.fitting.misfit import ALARM
from growthlab.methods.tags.random_growth import (
    DISTRIBUTIONS,
    RandomGrowth,
    log_g,
    mean_and_sd,
    own_k,
)
from growthlab.methods.tags.shared import ADVICE, diagnose_sizes
from growthlab.methods.tags.tag_checks import bent, no_sign, scatter_trends, shifted
from growthlab.tables.slips import suspect_tags
from growthlab.tables.tags import growth_data


def log_density(
    distribution: str,
    linf: Array,
    k_mean: Array,
    k_cv: Array,
    release_length: Array,
    increment: Array,
    years: Array,
) -> Array:
    """How likely an increment is, as a logarithm. g is the density of k among sharks."""
    recapture_length = release_length + increment
    k = -np.log1p(-increment / (linf - release_length)) / years  # log1p(x) is ln(1 + x)
    return log_g(k, distribution, k_mean, k_cv) - np.log(years * (linf - recapture_length))


def random_k(tags: pd.DataFrame, distribution: str = "gamma") -> Fit:
    """Estimate `linf`, and the mean `k_mean` and the CV `k_cv` of k among animals.

    Given L∞, each record fixes that animal's own k, and the density of its increment follows
    from the density g of k by a change of variable::

        k = −ln(1 − (L₂ − L₁)/(L∞ − L₁))/Δt        f = g(k) / (Δt (L∞ − L₂))

    `distribution` is "gamma", "weibull" or "lognormal". The likelihood rises without bound as L∞
    falls to the largest recapture length, so the estimate is the interior maximum; if there is
    none, `ok` is False. ``fit.curve()`` gives increments and transition matrices.

    Assumes no measurement error, so every increment must be above zero, and that an animal's k
    is unrelated to its length at release.

    Source: Braccini et al. (2010), after Troynikov (1998).
    """
    choice("distribution", distribution, DISTRIBUTIONS)
    rows, data = growth_data(tags)
    cure = (
        "This model has no measurement error, so every animal must grow. Leaving those rows out "
        "would bias growth upward: use Francis's method, francis(), instead."
    )
    shrank = data["increment"][0] <= 0
    refuse(rows.table, shrank, "The increment is zero or negative", cure, code="no_growth")
    cure = "Leave them out, or use francis()."
    refuse(rows.table, data["years"][0] == 0, "Column 'years' is zero", cure, code="no_time")
    title, search = f"Random k ({distribution})", Search(NO_MAXIMUM)
    model = Model(title, MeanIncrement(distribution), RandomK("increment", distribution), search)
    return estimate(model, rows, data, diagnose)


NO_MAXIMUM = Problem(
    "no_best_fit",
    "The search ran off and did not settle: the likelihood has no interior maximum. It keeps "
    "rising as L∞ falls to the largest recapture length, or as L∞ grows without end. Add "
    "large animals, or use francis().",
)


def diagnose(fit: Record) -> Remarks:
    """What is wrong or doubtful in a fit."""
    yield from suspect_tags(fit.table.index, fit.data)
    if fit.ok:
        yield from diagnose_sizes(fit, fit.params["linf"], fit.params["k_mean"])
        misfit = Misfit(fit)
        if any(trend.p < ALARM / 2 for trend in scatter_trends(misfit)):
            yield Problem(
                "wrong_scatter",
                "The scatter is not that of a k that varies. Error of measurement, or variation in "
                "L∞, would do that, and pushes L∞ up here. Try francis() or laslett().",
            )
        yield from [*shifted(misfit), *bent(misfit)]
        cause = "A link between an animal's k and its length at release"
        yield no_sign(cause, "pushes L∞ up and k down")
    elif fit.model.equation.endless(fit.solution, fit.data)[0]:
        said = f"Growth does not slow with size in this sample, so there is no L∞. {ADVICE}"
        yield Problem("no_asymptote", said)


# For the search. It runs the equation above, with parameters that are easier to move.

FAR = 100  # an L∞ this many times the largest animal is no estimate
ALIKE = 1e-4  # nor is a CV this small: with no scatter at all, the likelihood has no limit


def _arguments(values: Data) -> tuple[Array, Array, Array, Array]:
    return values["linf"], values["k_mean"], values["k_cv"], values["release_length"]


def _largest(data: Data) -> Array:
    return np.max(data["release_length"] + data["increment"], axis=1)


@dataclass(frozen=True)
class RandomK(Likelihood):
    distribution: str

    def log_density(self, equation: Equation, theta: Array, data: Data) -> Array:
        values = equation.values(theta, data)
        return log_density(self.distribution, *_arguments(values), data["increment"], data["years"])

    def sd(self, equation: Equation, theta: Array, data: Data) -> Array:
        values = equation.values(theta, data)
        return mean_and_sd(self.distribution, *_arguments(values), data["years"])[1]


@dataclass
class MeanIncrement(Equation):
    """Works on logarithms, and on k L∞ in place of k because it hardly changes with L∞."""

    distribution: str
    inputs = ("release_length", "years")
    working = ("log_linf", "log_rate", "log_cv")

    def predict(self, values: Data) -> Numbers:
        return mean_and_sd(self.distribution, *_arguments(values), values["years"])[0]

    def curve(self, estimates: Estimates, birth_length: float | None) -> RandomGrowth:
        return RandomGrowth(**estimates, distribution=self.distribution)

    def starts(self, data: Data) -> list[Array]:
        starts = []
        for multiple in (1.6, 1.15, 1.03):
            linf = multiple * _largest(data)
            k = own_k(data["increment"], linf[:, None] - data["release_length"], data["years"])
            mean = k.mean(axis=1)
            starts.append(np.log(np.column_stack([linf, mean * linf, k.std(axis=1) / mean])))
        return starts

    def report(self, theta: Array, data: Data) -> Params:
        linf, rate, cv = np.exp(theta.T)
        return {"linf": linf, "k_mean": rate / linf, "k_cv": cv}

    def pin(self, theta: Array, data: Data, name: str, value: Numbers) -> Array:
        logs = np.log(value) + (theta[:, 0] if name == "k_mean" else 0)
        return super().pin(theta, data, self.working[["linf", "k_mean", "k_cv"].index(name)], logs)

    def limits(self, name: str, estimate: float) -> tuple[float, float]:
        return POSITIVE

    def ran_off(self, theta: Array, data: Data) -> Array:
        linf, _, cv = np.exp(theta.T)
        return (linf > FAR * _largest(data)) | (cv < ALIKE)

    def singular(self, theta: Array, data: Data) -> Array:
        return np.ones(len(theta), bool)  # only an interior maximum is wanted

    def endless(self, solution: Solution, data: Data) -> Array:
        # Where no search settles, the first is kept, and it began from the largest L∞.
        return solution.ended[:, 0] > np.log(FAR * _largest(data))
