"""Errors and tests for a table in which an animal has several rows.

A shark that is large at one band is large at the next, so its rows err together. The estimate can
stay as it is. Its uncertainty must come from how animals differ, and not from how rows do.
"""

from dataclasses import dataclass

import numpy as np
import scipy

from growthlab.checks import Array, Data
from growthlab.fitting.batches import solve
from growthlab.fitting.error_models import Likelihood
from growthlab.fitting.model import Model


@dataclass(frozen=True)
class Linearised:
    """A fit, seen as a regression near its estimate, at which Σ instrument × residual is zero.

    `jacobian` and `instruments` have a row for each row of the table, and a column for each
    parameter. In least squares they are the same.
    """

    jacobian: Array
    instruments: Array
    residuals: Array


@np.errstate(all="ignore")
def linearised(model: Model, theta: Array, data: Data) -> Linearised:
    *matrices, residuals = model.errors.linearise(model.equation, theta, data)
    jacobian, instruments = (np.concatenate(np.broadcast_arrays(*m)).T for m in matrices)
    return Linearised(jacobian, instruments, residuals[0])


def totals(values: Array, animals: Array) -> Array:
    """The sum over each animal's rows."""
    sums = np.zeros((animals.max() + 1, *values.shape[1:]))
    np.add.at(sums, animals, values)
    return sums


def shifts(fit: Linearised, animals: Array) -> Array:
    """How far each animal moves the estimate: the fit with it, less the fit without it."""
    own = totals(fit.instruments[:, :, None] * fit.jacobian[:, None, :], animals)
    return solve(own.sum(axis=0) - own, totals(fit.instruments * fit.residuals[:, None], animals))


def covariance_by_animal(
    model: Model, theta: Array, data: Data, animals: Array, by_row: Array
) -> Array:
    """The covariance of theta: the jackknife, which leaves out each of the G animals in turn::

        V = (G − 1)/G · Σ (shift − mean shift)(shift − mean shift)′

    A likelihood has the sandwich instead, with the covariance `by_row` for its bread.
    """
    fit, count = linearised(model, theta, data), animals.max() + 1
    if isinstance(model.errors, Likelihood):
        moves = totals(fit.instruments, animals) @ by_row[0] * count / (count - 1)
    else:
        moves = shifts(fit, animals)
    moves = moves - moves.mean(axis=0)
    return (moves.T @ moves * (count - 1) / count)[None]


def _basis(columns: Array) -> Array:
    size = np.linalg.norm(columns, axis=0)
    return scipy.linalg.orth(columns[:, size > 0] / size[size > 0], rcond=1e-9)


def chi2_by_animal(
    chi2: float, df: int, simple: Array, full: Linearised, animals: Array, animal_df: int
) -> tuple[float, float, float]:
    """A likelihood-ratio test, corrected for repeated rows. Returns χ², its df, and p.

    The full model can move the fit in `df` ways that the `simple` one, given by its Jacobian,
    cannot. Along each, chance moves whole animals λ times as far, in variance, as it would move
    independent rows. So χ² is a sum of squares weighted by λ, and Satterthwaite's approximation
    turns it into an ordinary one::

        χ² · Σλ / Σλ²    on    (Σλ)² / Σλ²    degrees of freedom

    λ is itself estimated, on `animal_df` degrees of freedom, so p comes from the F distribution.
    """
    inside, whole = _basis(simple), _basis(full.jacobian)
    extra = np.linalg.svd(whole - inside @ (inside.T @ whole), full_matrices=False)[0][:, :df]
    if_left_out = full.residuals + np.vecdot(full.jacobian, shifts(full, animals)[animals])
    moves = totals(extra * if_left_out[:, None], animals) / np.sqrt(np.mean(full.residuals**2))
    weights = np.linalg.eigvalsh(moves.T @ moves)
    if animal_df < 1 or not weights.sum() > 0:
        return np.nan, df, np.nan
    effective = weights.sum() ** 2 / np.sum(weights**2)
    p = scipy.special.fdtrc(effective, effective * animal_df, chi2 / weights.sum())
    return chi2 * effective / weights.sum(), effective, p
