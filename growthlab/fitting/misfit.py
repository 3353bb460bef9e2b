"""Look for a pattern in the residuals. A fit whose assumptions hold leaves none.

Each test is a regression. It asks whether some column explains the residuals, or their squares,
better than a change in the fit's own parameters could. That is a score test, and needs no refit.
"""

from collections.abc import Iterator
from typing import NamedTuple

import numpy as np
import scipy

from growthlab.checks import Array, Note, Problem, name_rows
from growthlab.fitting.batches import NUDGE, magnitude
from growthlab.fitting.by_animal import linearised, totals
from growthlab.fitting.error_models import LeastSquares
from growthlab.fitting.record import Record
from growthlab.fitting.solver import Solution

# A fit has several tests, and their false alarms add up. The page of error rates has the totals.
ALARM = 0.02  # the p-value below which a main test fails
CAP = 4  # SDs. No row counts for more in a test, so that one slip cannot decide it.
WILD = 5  # SDs from the fit, beyond which a row is an outlier


class Trend(NamedTuple):
    p: float  # two-sided
    rises: bool  # whether the values rise with the first column that was tried

    def up(self, alarm: float) -> bool:
        """The one-sided test."""
        return self.rises and self.p / 2 < alarm


def _rest(values: Array, columns: Array) -> Array:
    """What a regression on these columns leaves of the values."""
    size = np.linalg.norm(columns, axis=0)
    columns = columns[:, size > 0] / size[size > 0]
    return values - columns @ np.linalg.lstsq(columns, values, rcond=1e-7)[0]


def trend(values: Array, tried: Array, allowed: Array, animals: Array | None, df: int = 1) -> Trend:
    """Do the columns `tried` explain the values, beyond what the columns `allowed` do?

    Of all their combinations, the `df` that differ most from the allowed ones are tested. This is
    the F test. If animals have several rows, it goes by each animal's total instead.
    """
    tried = np.nan_to_num(tried)  # a row of another kind is blank, and has no part in the test
    if not np.isfinite(values.sum() + tried.sum() + allowed.sum()):
        return Trend(1.0, False)
    tried = _rest(tried / np.maximum(np.linalg.norm(tried, axis=0), 1e-300), allowed)
    ways, sizes, _ = np.linalg.svd(tried, full_matrices=False)
    ways, left = ways[:, :df][:, sizes[:df] > 1e-5], _rest(values, allowed)
    df, rises = ways.shape[1], bool(left @ tried[:, 0] > 0)
    spare = len(values) - allowed.shape[1] - df
    if df == 0 or spare < 1 or left @ left <= 1e-12 * (values @ values):
        return Trend(1.0, False)
    if animals is not None:
        pulls = totals(ways * left[:, None], animals)
        chi2 = len(pulls) - np.sum(_rest(np.ones(len(pulls)), pulls) ** 2)
        return Trend(float(scipy.special.chdtrc(df, max(chi2, 0))), rises)
    share = min(np.sum((left @ ways) ** 2) / (left @ left), 1 - 1e-12)
    return Trend(float(scipy.special.fdtrc(df, spare, share / (1 - share) * spare / df)), rises)


def waves(along: Array, degree: int) -> Array:
    """Smooth waves, in order of a column: polynomials in its ranks. They are zero at a blank."""
    known = ~np.isnan(along)
    ordered, place = np.sort(along[known]), np.where(known, along, 0)
    rank = (np.searchsorted(ordered, place) + np.searchsorted(ordered, place, "right")) / 2
    return np.polynomial.legendre.legvander(2 * rank / known.sum() - 1, degree) * known[:, None]


def p_of_freeing(fit: Record, free: Solution) -> float:
    """The likelihood-ratio test of one fixed value, against a search in which it was free.

    That search need not have settled. The rows of one animal count as one.
    """
    chi2 = 2 * max(fit.solution.cost[0] - free.lowest[0], 0) * fit.rows.count / len(fit.table)
    return float(scipy.special.chdtrc(1, chi2))


class Misfit:
    """The residuals of a fit that has settled, ready to be tested.

    `z` has them in the SDs that the model expects, and `jacobian` says how each parameter moves
    them. In a likelihood, `by_sd` says how each moves the logarithm of those SDs. Least squares
    expects one SD, which is seldom so. `local` is the multiple of it that is seen at each row.
    """

    by_sd: Array | None

    def __init__(self, fit: Record) -> None:
        self.fit, errors, equation = fit, fit.model.errors, fit.model.equation
        residuals, self.sd = errors.residuals_and_sd(equation, fit.theta, fit.data)[:, 0]
        self.z, self.local = residuals / self.sd, np.ones(len(self.sd))
        if isinstance(errors, LeastSquares):
            self.jacobian = linearised(fit.model, fit.theta, fit.data).jacobian
            self.jacobian = self.jacobian / np.sqrt(fit.dispersion)
            self.by_sd, self.local = None, self._local_scatter()
            return
        steps = (NUDGE * magnitude(fit.theta))[0]
        moved = [fit.theta + step for step in np.diag(steps)]
        after = np.hstack([errors.residuals_and_sd(equation, t, fit.data) for t in moved])
        self.jacobian = ((residuals - after[0]) / self.sd).T / steps
        self.by_sd = np.log(after[1] / self.sd).T / steps

    def _local_scatter(self) -> Array:
        """A regression of the size of the residuals on the prediction, and on any time."""
        size, local = np.minimum(np.abs(self.z), CAP), np.ones(len(self.z))
        times = self.fit.data.get("years", ())
        columns = np.column_stack([local, np.abs(self.fit.expected), *times])
        for _ in range(2 if size.any() and np.isfinite(columns).all() else 0):
            local = size - local * _rest(size / local, columns / local[:, None])
            local = np.maximum(local, 0.3 * size.mean())
        return local / np.sqrt(np.mean(local**2))

    def _both(self, z: Array, of_mean: Array, of_scatter: Array, df: int = 1) -> Trend:
        """In a likelihood a parameter moves both means and SDs, so one regression is of both."""
        assert self.by_sd is not None
        squares, animals = np.minimum(z**2, (CAP - 1) ** 2), self.fit.animals
        values = np.hstack([np.clip(z, -CAP, CAP), (squares - 1) / squares.std()])
        allowed = np.vstack([self.jacobian, 2 * self.by_sd / squares.std()])
        animals = None if animals is None else np.tile(animals, 2)
        return trend(values, np.vstack([of_mean, of_scatter]), allowed, animals, df)

    def mean_follows(self, tried: Array, df: int = 1, *, trust_sd: bool = False) -> Trend:
        """Would the fit be better, if these columns were added to its equation?

        With `trust_sd` the test is stronger if a likelihood has its SDs right, and weaker if not.
        """
        tried = tried.reshape(len(self.z), -1) / (self.sd * self.local)[:, None]
        if trust_sd and self.by_sd is not None:
            return self._both(self.z, tried, np.zeros_like(tried), df)
        values = np.clip(self.z / self.local, -CAP, CAP)
        return trend(values, tried, self.jacobian / self.local[:, None], self.fit.animals, df)

    def makes_a_wave(self, along: Array, parameters: int, alarm: float = ALARM) -> bool:
        """Do the residuals rise and fall along a column, on a curve of so many parameters?

        The likeliest fault is one more bend than the curve can make. It gets a test of its own.
        """
        scale = (self.sd * self.local)[:, None]
        one, several = (scale * waves(along, parameters + more) for more in (0, 4))
        return self.mean_follows(one).p < alarm or self.mean_follows(several, 5).p < alarm / 4

    def scatter_follows(self, tried: Array, apart_from: Array | None = None) -> Trend:
        """Does the scatter change with this column, in a way that the model does not expect?

        A wrong curve swells the residuals too, so some columns can first be taken out of them.
        """
        z, tried = self.z, (tried - np.nanmean(tried))[:, None]
        if apart_from is not None:
            z = _rest(z, np.column_stack([self.jacobian, apart_from / self.sd[:, None]]))
        if self.by_sd is not None:
            return self._both(z, np.zeros_like(tried), tried)
        return trend(np.minimum(z**2, (CAP - 1) ** 2), tried, np.ones_like(tried), self.fit.animals)

    def too_narrow(self) -> float:
        """For least squares: the largest factor by which uneven scatter widens a standard error."""
        cov = self.fit.theta_cov[0]
        moves = (self.jacobian * self.local[:, None]) @ cov
        wider = np.sqrt(np.diag(self.fit.cov_of(moves.T @ moves))) / self.fit.se
        return float(wider.max())

    def outliers(self, advice: str = "") -> Iterator[Note]:
        """Name the rows that lie far from the fit. They are a problem if they move the estimate."""
        z = self.z / self.local
        usual = np.quantile(np.abs(z), 0.8) / scipy.special.ndtri(0.9)
        far = np.abs(z) > usual * max(WILD, -scipy.special.ndtri(1e-4 / len(z)))
        if not (usual > 0 and far.any() and np.isfinite(self.jacobian).all()):
            return
        pull = np.linalg.norm(self.z * far - _rest(self.z * far, self.jacobian))
        rows = name_rows(self.fit.table.index[far])
        said = f"The fit misses by far more than the usual scatter in {rows}."
        if pull > 1:
            cure = f"Check those records. {advice}".strip()
            said += f" That moves the estimate by over a standard error. {cure}"
        yield Problem("outliers", said) if pull > 1 else Note("outliers", said)
