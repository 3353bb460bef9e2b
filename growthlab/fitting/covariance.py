"""From the Hessian of the cost to standard errors and intervals."""

import numpy as np
import scipy

from growthlab.checks import Array, Data, number
from growthlab.fitting.batches import derivatives, unit_diagonal
from growthlab.fitting.equation import Equation


def invert(hessian: Array, free: Array) -> Array:
    """The inverse among the `free` parameters: NaN where the data cannot tell them apart."""
    both, identity = free[:, :, None] & free[:, None, :], np.eye(free.shape[1])
    scaled, scale = unit_diagonal(np.where(both, hessian, identity))
    scaled = np.where(np.isfinite(scaled), scaled, 0.0)
    known = (np.linalg.eigvalsh(scaled)[:, 0] > 1e-12)[:, None, None]
    inverse = np.linalg.inv(np.where(known, scaled, identity)) * both
    return np.where(known, inverse / scale[:, :, None] / scale[:, None, :], np.nan)


@np.errstate(all="ignore")
def delta_method(equation: Equation, theta: Array, theta_cov: Array, data: Data) -> Array:
    """The covariance of the reported parameters, from that of theta."""
    jacobian = derivatives(lambda t: np.column_stack([*equation.report(t, data).values()]), theta)
    jacobian = np.where(equation.on_bound(theta)[:, None, :], 0.0, jacobian)
    return jacobian @ theta_cov @ jacobian.mT


def critical_value(level: float, df: float) -> float:
    """How many standard errors reach to each end of an interval."""
    share = (1 + number("level", level, above=0, below=1)) / 2
    if np.isinf(df):
        return float(scipy.special.ndtri(share))
    return float(scipy.special.stdtrit(df, share))
