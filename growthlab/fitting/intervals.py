"""How far an interval reaches. For a profile, fix one parameter and refit the rest."""

import numpy as np
import pandas as pd
import scipy

from growthlab.checks import Array, Data, number
from growthlab.fitting.batches import derivatives
from growthlab.fitting.by_animal import covariance_by_animal
from growthlab.fitting.error_models import LeastSquares
from growthlab.fitting.record import Record, reported_jacobian
from growthlab.fitting.solver import Cost, Solution, minimise

FURTHEST = 1e4  # in standard errors: an interval still open this far out has no end


def critical_value(level: float, df: float) -> float:
    """How many standard errors reach to each end of an interval."""
    share = (1 + number("level", level, above=0, below=1)) / 2
    return float(scipy.special.ndtri(share) if np.isinf(df) else scipy.special.stdtrit(df, share))


@np.errstate(all="ignore")
def robust_ends(fit: Record, critical: float) -> pd.DataFrame:
    """Intervals that rest less on the kind of scatter, with Fieller's for L∞.

    Least squares takes its covariance from the jackknife. A likelihood may relax an assumption,
    which moves the centre too. Each interval still holds its estimate.
    """
    model, centre, cov = fit.model, fit.theta, fit.theta_cov
    if fit.animals is None and isinstance(model.errors, LeastSquares):
        cov = covariance_by_animal(model, centre, fit.data, np.arange(len(fit.table)), cov)
    elif fit.animals is None:
        centre, cov = model.errors.relaxed(model.equation, centre, fit.data) or (centre, cov)
    shift = (reported_jacobian(model.equation, fit.theta, fit.data) @ (centre - fit.theta)[0])[0]
    reach = critical * np.sqrt(np.diag(fit.cov_of(cov[0])))
    ends = {"lower": np.minimum(shift - reach, 0), "upper": np.maximum(shift + reach, 0)}
    table = pd.DataFrame({end: fit.params + by for end, by in ends.items()})
    if fit.ok and np.isfinite(fit.se.get("linf", np.nan)):
        lower, upper = (_fieller(fit, centre, cov[0] * critical**2, way) for way in (-1, 1))
        table.loc["linf"] = max(lower, 0), upper
    return table


def _fieller(fit: Record, centre: Array, ellipse: Array, way: int) -> float:
    """The least or the greatest L∞ on the ellipse within which theta errs.

    Theta errs nearly normally. L∞ does not, since it is a ratio with k below the line. If the
    ellipse reaches k = 0, the interval has no upper end.
    """

    def linf(theta: Array) -> Array:
        return way * fit.model.equation.report(theta, fit.data)["linf"]

    theta, furthest = fit.theta, linf(fit.theta)[0]
    for _ in range(15):  # go to where the ellipse touches a line of equal L∞, and look again
        slope = derivatives(linf, theta)[0]
        theta = centre + ellipse @ slope / np.sqrt(slope @ ellipse @ slope + 1e-300)
        if np.isnan(found := linf(theta)[0]):
            return way * np.inf
        furthest = max(furthest, found)
    return way * float(furthest)


def refit_pinned(fit: Record, start: Array, name: str, value: float) -> Solution:
    """The best fit with one reported parameter held at a value.

    The others may then run off. The profile still has a height there: the cost levels off at it.
    """
    equation, errors = fit.model.equation, fit.model.errors

    def pinned(theta: Array) -> Array:
        return equation.pin(theta, fit.data, name, value)

    def objective(theta: Array, data: Data) -> Cost:
        cost, gradient, hessian = errors.cost(equation, pinned(theta), data)
        cost = np.where(np.isnan(equation.report(pinned(theta), data)[name]), np.inf, cost)
        chain = derivatives(pinned, theta)
        return cost, (gradient[:, None, :] @ chain)[:, 0], chain.mT @ hessian @ chain

    tolerance = errors.tolerance(fit.data)
    solution = minimise(objective, start, fit.data, tolerance, equation.bounds, held=1)
    solution.ended = pinned(solution.ended)
    solution.lowest[~solution.converged & equation.singular(solution.ended, fit.data)] = np.inf
    return solution


@np.errstate(all="ignore")
def profile_end(fit: Record, name: str, stride: float, critical: float) -> float:
    """Walk from the estimate in growing strides, until the log-likelihood falls by critical²/2.

    The interval has no end if it levels off first. It stops at the edge of what the parameter
    can be.
    """
    inside, theta, cost = float(fit.params[name]), fit.theta, fit.solution.cost[0]
    edge = fit.model.equation.limits(name, inside)[int(stride > 0)]
    se, room = abs(stride), critical**2 / 2 * fit.dispersion
    limit = cost + room

    def excess(value: float) -> float:
        return min(refit_pinned(fit, theta, name, value).lowest[0] - limit, 3 * room)

    stride /= 2
    while abs(stride) < se * FURTHEST:
        if abs(edge - inside) <= se * 1e-6:
            return edge
        value = inside + np.sign(stride) * min(abs(stride), 0.75 * abs(edge - inside))
        trial = refit_pinned(fit, theta, name, value)
        if trial.lowest[0] > limit:
            if excess(inside) > 0:
                return inside
            return float(scipy.optimize.brentq(excess, inside, value, xtol=se * 1e-6))
        if abs(trial.lowest[0] - cost) < 1e-6 * room and abs(stride) > se:
            return edge
        stride = (value - inside) * 1.5
        inside, theta, cost = value, trial.ended, trial.lowest[0]
    return edge
