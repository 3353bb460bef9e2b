"""James's estimating equations."""

from dataclasses import replace

import numpy as np
import pandas as pd

from growthlab.checks import Array, Data
from growthlab.curves import span
from growthlab.fitting.batches import products, take
from growthlab.fitting.equation import Form
from growthlab.fitting.errors import Errors, Terms
from growthlab.fitting.fit import Fit, estimate
from growthlab.fitting.model import Model
from growthlab.fitting.record import Record
from growthlab.fitting.search import Search, settle
from growthlab.fitting.solver import Solution
from growthlab.methods.tags.fabens import RateAndK, increment
from growthlab.methods.tags.shared import diagnose_tags, same_times, tag_model
from growthlab.tables.tags import growth_data


def imbalance(residual: Array, years: Array) -> tuple[Array, Array]:
    """The two sums of Fabens's residuals that James makes zero: Σ r and Σ Δt r."""
    return residual.sum(axis=1), np.vecdot(years, residual)


def james(tags: pd.DataFrame) -> Fit:
    """Estimate `linf` and `k` by making the Fabens residuals r balance::

        Σ r = 0  and  Σ Δt r = 0,    r = L₂ − L₁ − (L∞ − L₁) (1 − e^(−k Δt))

    Least squares also weights each residual by L₁, which shares an error with it; that is the
    source of Fabens's bias. These equations do not, so they remove most of the bias, at a great
    cost in precision. They assume that time at liberty is unrelated to growth, and need it to
    vary. They can have no root (`ok` is False) or several (the one nearest k = 0 is given).

    There is no likelihood, so `loglik` and `aic` are NaN. Standard errors are sandwich estimates.

    Source: James (1991). This form was checked by derivation and simulation, not against the
    original paper. It is not his weighted least squares, which other software gives his name.
    """
    rows, data = growth_data(tags)
    return estimate(james_model(), rows, data, diagnose, same_times(data))


def james_model() -> Model:
    """Fabens's equation, solved for a root and not for a least cost."""
    return replace(tag_model("James", increment, RateAndK(), Sandwich("increment")), search=Roots())


def diagnose(fit: Record) -> list[str]:
    """What is wrong or doubtful in a fit."""
    problems = diagnose_tags(fit)
    if (roots := _crossings(fit.data)[1].sum()) > 1:
        problems.append(
            f"James's equations have at least {roots} roots here; this is the one with k "
            "nearest zero. Treat it with caution, and compare it with fabens()."
        )
    return problems


class Sandwich(Errors):
    """Errors of no stated distribution. Their size comes from the residuals themselves."""

    def terms(self, form: Form, theta: Array, data: Data) -> Terms:
        (mean, slopes), years = form.mean_and_slopes(theta, data), data["years"]
        return list(slopes), [np.ones_like(years), years], data["increment"] - mean

    def covariance(self, form: Form, solution: Solution, data: Data) -> Array:
        mean, slopes = form.mean_and_slopes(solution.theta, data)
        years, residual = data["years"], data["increment"] - mean
        (a, c), (b, d) = (imbalance(slope, years) for slope in slopes)
        bread = np.moveaxis(np.array([[d, -b], [-c, a]]) / (a * d - b * c), -1, 0)
        filling = products([residual, years * residual]) * years.shape[1] / self.freedom(form, data)
        return bread @ filling @ bread.mT

    def scatter(self, values: Data, dispersion: Array) -> Array:
        return np.full_like(values["years"], self.residuals(values).std(ddof=2))

    def loglik(self, values: Data, cost: Array) -> Array:
        return np.full_like(cost, np.nan)

    def freedom(self, form: Form, data: Data) -> float:
        return data["years"].shape[1] - 2


# The fast form. Σ r = 0 gives c = k L∞ at any k, so the search is along k alone.

LADDER = np.array([-2, -1, -0.5, -0.2, 0, 0.2, 0.5, 1, 2, 4, 8])  # k times the mean time at liberty


def _balance(k: Array, data: Data) -> tuple[Array, Array]:
    """At this k, the c that makes Σ r zero, and the Σ Δt r that is then left."""
    time, years = span(k[:, None], data["years"]), data["years"]
    without_c = data["increment"] + k[:, None] * data["release_length"] * time
    (first, second), (first_by_c, second_by_c) = imbalance(without_c, years), imbalance(time, years)
    c = first / first_by_c
    return c, second - c * second_by_c


def _crossings(data: Data) -> tuple[Array, Array]:
    """The rungs of k for each dataset, and between which of them Σ Δt r changes sign."""
    rungs = LADDER / data["years"].mean(axis=1, keepdims=True)
    left = np.column_stack([_balance(k, data)[1] for k in rungs.T])
    varied = np.ptp(data["years"], axis=1, keepdims=True) > 0
    return rungs, (np.diff(left > 0) & np.isfinite(np.diff(left)) & varied)


class Roots(Search):
    def run(self, form: Form, errors: Errors, data: Data, start: Array | None) -> Solution:
        from scipy.optimize.elementwise import find_root  # slow to load

        rungs, crossed = _crossings(data)
        nearest = np.where(crossed, np.abs(LADDER[:-1] + LADDER[1:] - 0.01), np.inf).argmin(axis=1)
        rows = np.arange(len(rungs))
        root = find_root(
            lambda k, row: _balance(k, take(data, row))[1],
            (rungs[rows, nearest], rungs[rows, nearest + 1]),
            args=(rows,),
            tolerances={"xatol": 1e-12, "xrtol": 1e-10},
        )
        theta = np.column_stack([_balance(root.x, data)[0], root.x])
        found = root.success & crossed.any(axis=1)
        return settle(form, errors, Solution(theta, np.full(len(rows), np.nan), found), data)

    def explain(self, form: Form, errors: Errors, data: Data) -> str:
        return (
            "James's equations have no root for these data, which is common in small samples and "
            "when times at liberty are short. Try fabens() or francis()."
        )
