"""Fabens's model with a k that is random among animals."""

from functools import partial

import numpy as np
import pandas as pd

from growthlab.checks import Array, Data, Numbers, choice, refuse
from growthlab.fitting.equation import POSITIVE, Params, PlainForm
from growthlab.fitting.errors import Likelihood
from growthlab.fitting.fit import Fit, estimate
from growthlab.fitting.model import Model, Values
from growthlab.fitting.record import Record
from growthlab.fitting.search import Search
from growthlab.fitting.solver import Solution
from growthlab.methods.tags import random_growth
from growthlab.methods.tags.random_growth import DISTRIBUTIONS, RandomGrowth, log_g, own_k
from growthlab.methods.tags.shared import ADVICE, INPUTS, diagnose_sizes, diagnose_tags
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
    refuse(rows.table, data["increment"][0] <= 0, "The increment is zero or negative", cure)
    cure = "Leave them out, or use francis()."
    refuse(rows.table, data["years"][0] == 0, "Column 'years' is zero", cure)
    return estimate(random_k_model(distribution), rows, data, diagnose)


def random_k_model(distribution: str) -> Model:
    """The likelihood, with the mean and the SD of an increment that follow from it."""
    mean = partial(random_growth.mean_increment, distribution)
    sd = partial(random_growth.increment_sd, distribution)
    errors = Likelihood("increment", partial(log_density, distribution), sd)
    failure = (
        "The search ran off and did not settle: the likelihood has no interior maximum. It keeps "
        "rising as L∞ falls to the largest recapture length, or as L∞ grows without end. Add "
        "large animals, or use francis()."
    )
    title, search = f"Random k ({distribution})", Search(failure, interior_only=True)
    curve = partial(as_growth, distribution)
    return Model(title, mean, INPUTS, Logarithms(mean), errors, search, curve=curve)


def as_growth(distribution: str, values: Values, _birth_length: object) -> RandomGrowth:
    """What ``fit.curve()`` returns."""
    return RandomGrowth(values["linf"], values["k_mean"], values["k_cv"], distribution)


def diagnose(fit: Record) -> list[str]:
    """What is wrong or doubtful in a fit."""
    growth = []
    if fit.ok:
        growth = diagnose_sizes(fit, fit.params["linf"], fit.params["k_mean"])
    elif fit.model.form.endless(fit.solution, fit.data)[0]:
        growth = [f"Growth does not slow with size in this sample, so there is no L∞. {ADVICE}"]
    return diagnose_tags(fit, growth)


# For the search. It runs the equation above, with parameters that are easier to move.

FAR = 100  # an L∞ this many times the largest animal is no estimate
ALIKE = 1e-4  # nor is a CV this small: with no scatter at all, the likelihood has no limit


def _largest(data: Data) -> Array:
    return np.max(data["release_length"] + data["increment"], axis=1)


class Logarithms(PlainForm):
    """Works on logarithms, and on k L∞ in place of k because it hardly changes with L∞."""

    working = ("log_linf", "log_rate", "log_cv")

    def starts(self, data: Data) -> list[Array]:
        starts = []
        for multiple in (1.03, 1.15, 1.6):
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

    def endless(self, solution: Solution, data: Data) -> Array:
        # Where no search settles, the one that is kept began from the largest L∞.
        return solution.ended[:, 0] > np.log(FAR * _largest(data))
