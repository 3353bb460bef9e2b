"""James's estimating equations."""

import numpy as np
import pandas as pd

from growthlab.checks import Array, Data, Problem
from growthlab.curves import span
from growthlab.fitting import (
    Equation,
    ErrorModel,
    Fit,
    Model,
    Record,
    Remarks,
    Search,
    Solution,
    estimate,
)
from growthlab.fitting.batches import products, take
from growthlab.fitting.error_models import Linear
from growthlab.fitting.search import NO_RATE, zero_rates
from growthlab.methods.tags.fabens import Fabens
from growthlab.methods.tags.shared import diagnose_times
from growthlab.methods.tags.wang import diagnose_increments, wang_model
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
    A k within two standard errors of zero is usual here, and gets a note.

    There is no likelihood, so `loglik` and `aic` are NaN. Standard errors are sandwich estimates.

    Source: James (1991). This form was checked by derivation and simulation, not against the
    original paper. It is not his weighted least squares, which other software gives his name.
    """
    rows, data = growth_data(tags)
    return estimate(james_model(), rows, data, diagnose)


def james_model() -> Model:
    """Fabens's equation, solved for a root and not for a least cost."""
    equation = Fabens()
    equation.allows = frozenset()  # with no likelihood, it is nested in no other model
    return Model("James", equation, Sandwich("increment"), Roots(NO_ROOT))


NO_ROOT = Problem(
    "no_root",
    "James's equations have no root for these data, which is common in small samples and "
    "when times at liberty are short. Try fabens() or francis().",
)


RIVAL = 1.5  # another root counts, if its sum of squares is within this multiple of the first's


def diagnose(fit: Record) -> Remarks:
    """What is wrong or doubtful in a fit. The residuals are those of Wang's, a like model."""
    yield from diagnose_times(fit)
    if fit.settled and (roots := _close_roots(fit)) > 1:
        yield Problem(
            "several_roots",
            f"James's equations have {roots} roots that fit about equally well; this is the one "
            "with k nearest zero. Treat it with caution, and compare it with fabens().",
        )
    yield from diagnose_increments(fit.under(wang_model())) if fit.ok else ()


def _close_roots(fit: Record) -> int:
    """Sound data often have a second root, with a huge k and a curve far from the animals."""
    equation, data = fit.model.equation, fit.data
    trials, crossed = _crossings(equation, data)
    theta = _roots(equation, data, trials[:, :-1][crossed], trials[:, 1:][crossed])[0]
    squares = np.sum((data["increment"] - equation.expected(theta, data)) ** 2, axis=1)
    return int(np.sum(squares <= RIVAL * np.sum(fit.residuals**2)))


class Sandwich(ErrorModel):
    """Errors of no stated distribution. Their size comes from the residuals themselves."""

    def linearise(self, equation: Equation, theta: Array, data: Data) -> Linear:
        (mean, jacobian), years = equation.mean_and_jacobian(theta, data), data["years"]
        return list(jacobian), [np.ones_like(years), years], data["increment"] - mean

    def covariance(self, equation: Equation, theta: Array, data: Data) -> Array:
        (jacobian, _, residual), years = self.linearise(equation, theta, data), data["years"]
        (a, c), (b, d) = (imbalance(column, years) for column in jacobian)
        bread = np.moveaxis(np.array([[d, -b], [-c, a]]) / (a * d - b * c), -1, 0)
        meat = products([residual, years * residual]) * years.shape[1] / self.df(equation, data)
        return bread @ meat @ bread.mT

    def sd(self, equation: Equation, theta: Array, data: Data) -> Array:
        return np.full_like(data["years"], self.residuals(equation, theta, data).std(ddof=2))

    def loglik(self, equation: Equation, theta: Array, data: Data) -> Array:
        return np.full(len(theta), np.nan)


# The search. Growth is a straight line in c = k L∞, so Σ r = 0 gives c at any k.

TRIALS = np.array([-2, -1, -0.5, -0.2, 0, 0.2, 0.5, 1, 2, 4, 8])  # k times the mean time at liberty


def _balance(equation: Equation, k: Array, data: Data) -> tuple[Array, Array]:
    """At this k, the c that makes Σ r zero, and the Σ Δt r that is then left."""
    years = data["years"]
    if equation.fast:
        by_c = span(k[:, None], years)
        at_zero = -k[:, None] * data["release_length"] * by_c
    else:
        k = np.where(k == 0, NO_RATE, k)  # the plain equation has no value at zero
        at_zero, at_one = (equation.expected(np.column_stack([0 * k + c, k]), data) for c in (0, 1))
        by_c = at_one - at_zero
    first, second = imbalance(data["increment"] - at_zero, years)
    first_by_c, second_by_c = imbalance(by_c, years)
    c = first / first_by_c
    return c, second - c * second_by_c


def _crossings(equation: Equation, data: Data) -> tuple[Array, Array]:
    """The values of k to try for each dataset, and between which of them Σ Δt r changes sign."""
    trials = TRIALS / data["years"].mean(axis=1, keepdims=True)
    left = np.column_stack([_balance(equation, k, data)[1] for k in trials.T])
    varied = np.ptp(data["years"], axis=1, keepdims=True) > 0
    return trials, (np.diff(left > 0) & np.isfinite(np.diff(left)) & varied)


def _roots(equation: Equation, data: Data, low: Array, high: Array) -> tuple[Array, Array]:
    """Theta at the root between each pair of values of k, and whether one was found."""
    from scipy.optimize.elementwise import find_root  # slow to load

    root = find_root(
        lambda k, row: _balance(equation, k, take(data, row))[1],
        (low, high),
        args=(np.arange(len(low)),),
        tolerances={"xatol": 1e-12, "xrtol": 1e-10},
    )
    theta = np.column_stack([_balance(equation, root.x, data)[0], root.x])
    return zero_rates(equation, theta), root.success


class Roots(Search):
    def run(
        self, equation: Equation, errors: ErrorModel, data: Data, start: Array | None = None
    ) -> Solution:
        trials, crossed = _crossings(equation, data)
        nearest = np.where(crossed, np.abs(TRIALS[:-1] + TRIALS[1:] - 0.01), np.inf).argmin(axis=1)
        rows = np.arange(len(trials))
        theta, found = _roots(equation, data, trials[rows, nearest], trials[rows, nearest + 1])
        return Solution(theta, np.full(len(rows), np.nan), found & crossed.any(axis=1))

    def explain(self, equation: Equation, errors: ErrorModel, data: Data, ended: Array) -> Problem:
        return self.failure
