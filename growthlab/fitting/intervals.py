"""How far an interval reaches. For a profile, fix one parameter and refit the rest."""

import numpy as np
import scipy

from growthlab.checks import Array, Data, number
from growthlab.fitting.batches import derivatives
from growthlab.fitting.record import Record
from growthlab.fitting.solver import Cost, Solution, minimise

FURTHEST = 1e4  # in standard errors: an interval still open this far out has no end


def critical_value(level: float, df: float) -> float:
    """How many standard errors reach to each end of an interval."""
    share = (1 + number("level", level, above=0, below=1)) / 2
    return float(scipy.special.ndtri(share) if np.isinf(df) else scipy.special.stdtrit(df, share))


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
