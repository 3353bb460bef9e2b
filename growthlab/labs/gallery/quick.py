"""A search that is quick enough to follow a slider, for the labs whose fits are the slowest.

It uses the library's own models and costs, and only stops sooner. Tests hold its results
close to those of the full search.
"""

import numpy as np

from growthlab.checks import Array, Data
from growthlab.fitting.batches import blocks, solve, take
from growthlab.fitting.model import Model
from growthlab.fitting.solver import Cost, Solution

PIECE = 7_000  # animals that are evaluated together: small arrays are the quickest to make


def _cost(model: Model, theta: Array, data: Data, rows: Array) -> Cost:
    """The cost of these rows of theta, with its gradient and Hessian."""
    animals = data[model.errors.response].shape[1]
    parts = [rows[part] for part in blocks(len(rows), animals, PIECE)]
    pieces = [model.errors.cost(model.equation, theta[part], take(data, part)) for part in parts]
    cost, gradient, hessian = map(np.concatenate, zip(*pieces, strict=True))
    return cost, gradient, hessian


@np.errstate(all="ignore")
def quick_search(model: Model, data: Data, start: Array, steps: int, close: float) -> Solution:
    """Take at most these `steps` downhill, until the best log-likelihood is this `close`.

    A full search spends most of its time on digits that no picture shows, and on a few hopeless
    studies. Here those keep the best estimate that they reached.
    """
    np.setbufsize(128)  # as in the solver; errstate puts it back
    equation, errors, data = model.equation, model.errors, model.needed(data)
    lower, upper = equation.bounds
    theta, stride = start.copy(), np.ones((len(start), 1))
    cost, gradient, hessian = _cost(model, theta, data, np.arange(len(theta)))
    for _ in range(steps):
        free = ((theta > lower) | (gradient < 0)) & ((theta < upper) | (gradient > 0))
        step = solve(hessian * free[:, :, None] * free[:, None, :], -gradient * free)
        promised = -0.5 * np.vecdot(step, gradient) / errors.dispersion(equation, cost, data)
        if not (rows := np.flatnonzero(promised > close)).size:
            break
        trial = np.clip(theta + stride * step, lower, upper)
        new_cost, new_gradient, new_hessian = _cost(model, trial, data, rows)
        better = new_cost < cost[rows]
        moved = rows[better]
        theta[moved], cost[moved] = trial[moved], new_cost[better]
        gradient[moved], hessian[moved] = new_gradient[better], new_hessian[better]
        stride[rows[~better]] /= 3
        stride[moved] = np.minimum(2 * stride[moved], 1)
    return Solution(theta, cost, np.isfinite(cost))
