"""One optimiser for every method. It fits a whole batch of datasets at once."""

from collections.abc import Callable
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from growthlab.checks import Array, Data, Numbers
from growthlab.fitting.batches import NUDGE, blocks, magnitude, solve, take, unit_diagonal

Cost = tuple[Array, Array, Array]  # each dataset's cost, its gradient and its approximate Hessian
Objective = Callable[[Array, Data], Cost]

UNBOUNDED = (-np.inf, np.inf)
PIECE = 25_000  # numbers in one column of the datasets that are evaluated together
MOST_STEPS = 200
PATIENCE = 12  # steps on the approximate Hessian before the exact one is tried as well
LEARNING = 20  # steps of a quasi-Newton search, before the usual ones
SINGULAR = 1e-8  # where the rescaled Hessian is flatter than this, rounding error steers a search


class Tolerance(NamedTuple):
    """A gain below `relative` × cost + `absolute` is too small to be worth another step."""

    relative: float
    absolute: Numbers
    least_cost: Numbers = -np.inf  # that of an exact fit; below it, costs differ only by rounding


@dataclass
class Solution:
    """Where the search `ended` for each dataset, and the `lowest` cost that it reached.

    A search that has not `converged` ended wherever rounding error stopped it, which differs
    between processors. So it has no `theta` and no `cost`, and results are made from those alone.
    """

    ended: Array
    lowest: Array
    converged: Array

    @property
    def theta(self) -> Array:
        return np.where(self.converged[:, None], self.ended, np.nan)

    @property
    def cost(self) -> Array:
        return np.where(self.converged, self.lowest, np.nan)

    def adopt(self, rows: Array, other: "Solution") -> None:
        """Replace these rows by those of another solution."""
        self.ended[rows], self.lowest[rows] = other.ended, other.lowest
        self.converged[rows] = other.converged


def identifiable(theta: Array, hessian: Array, negligible: Array, held: int = 0) -> Array:
    """Whether the cost depends on every parameter, and on each in a way of its own.

    `held` counts the directions that are meant to be flat, as one is in a profile.
    """
    scaled, _ = unit_diagonal(hessian)
    effect = np.diagonal(hessian, axis1=1, axis2=2) * magnitude(theta) ** 2
    idle = np.sum(~(effect > negligible[:, None]), axis=1)
    distinct = np.linalg.det(scaled) > 3 * SINGULAR  # enough, and quicker than the eigenvalues
    if not distinct.all():
        distinct = np.linalg.eigvalsh(np.nan_to_num(scaled))[:, held] > SINGULAR
    return (idle <= held) & distinct


def _if_convex(exact: Array, fallback: Array) -> Array:
    """The exact Hessian where it curves upward in every direction, or else the fallback."""
    exact = np.where(np.isfinite(exact), exact, 0.0)
    scaled = unit_diagonal(exact)[0]
    held = np.eye(exact.shape[1]) * (fallback == 0)  # directions in which nothing can move
    upward = np.linalg.eigvalsh(scaled + held)[:, 0] > SINGULAR / 10
    return np.where(upward[:, None, None], exact, fallback)


def _bfgs(hessian: Array, step: Array, change: Array) -> Array:
    """The BFGS update: make the Hessian agree with how the gradient changed over a step."""
    expected = (hessian @ step[..., None])[..., 0]
    seen, promised = (np.vecdot(step, along)[:, None, None] for along in (change, expected))
    new = hessian + change[..., None] * change[:, None] / seen
    new -= expected[..., None] * expected[:, None] / promised
    return np.where((seen > promised / 20) & (seen < promised * 20), new, hessian)


@np.errstate()  # on the way out, it puts back the size of the buffer
def evaluate(objective: Objective, theta: Array, data: Data, rows: Array) -> Cost:
    """The objective for these rows, a piece at a time so that the work stays in the cache."""
    datasets, animals = max(map(np.shape, data.values()))
    if animals > 100:
        np.setbufsize(128)  # NumPy then multiplies row by row, which is twice as fast
    if datasets == len(rows) == 1:
        cost, gradient, hessian = objective(theta, data)
    else:
        pieces = [
            objective(theta[part], take(data, part if len(rows) == datasets else rows[part]))
            for part in blocks(len(rows), animals, PIECE)
        ]
        cost, gradient, hessian = map(np.concatenate, zip(*pieces, strict=True))
    valid = np.isfinite(cost + gradient.sum(axis=1) + hessian.sum(axis=(1, 2)))
    return np.where(valid, cost, np.inf), gradient, hessian


def exact_hessian(objective: Objective, theta: Array, data: Data) -> Array:
    """The second derivatives of the cost: central differences of its gradient, as one batch."""
    datasets, size = theta.shape
    steps = NUDGE * magnitude(theta)[:, None] * np.eye(size)
    moved = theta[:, None, None] + np.stack([steps, -steps], axis=1)
    rows = np.arange(datasets).repeat(2 * size)
    gradients = evaluate(objective, moved.reshape(-1, size), data, rows)[1].reshape(moved.shape)
    second = (gradients[:, 0] - gradients[:, 1]) / (2 * steps.sum(axis=2, keepdims=True))
    return (second + second.mT) / 2


@np.errstate(all="ignore")
def minimise(
    objective: Objective,
    start: Array,
    data: Data,
    tolerance: Tolerance,
    bounds: tuple[Numbers, Numbers] = UNBOUNDED,
    *,
    most_steps: int = MOST_STEPS,
    quasi_newton: bool = False,
    slack: float = 1,
    held: int = 0,
) -> Solution:
    """Walk downhill from `start` by damped Newton steps (the Levenberg–Marquardt method).

    A step that raises the cost is refused and the next is made shorter, so the result is never
    worse than the start. A parameter that presses on its bound is held there. With `quasi_newton`,
    the first steps inside the bounds correct the approximate Hessian, and halve a refused step.

    A dataset has converged, and leaves the batch, once a full step would gain less than `slack`
    times the `tolerance`, would hardly move it, and its parameters are `identifiable`. The gain
    alone is not enough: it also vanishes when a parameter runs off towards infinity.
    """
    lower, upper = bounds
    theta = np.clip(np.array(start, float), lower, upper)
    costs, gradients, hessians = evaluate(objective, theta, data, np.arange(len(theta)))
    converged, damping = np.zeros(len(theta), bool), np.zeros(len(theta))
    learning, learned = np.full(len(theta), quasi_newton), hessians.copy()
    caution, rows = np.ones((len(theta), 1, 1)), np.flatnonzero(np.isfinite(costs))

    for steps in range(most_steps):
        # The Newton step, among the parameters that are free to move.
        here, gradient, hessian, both = theta[rows], gradients[rows], hessians[rows], np.True_
        if quasi_newton:
            learning[rows] &= (steps < LEARNING) & ((here > lower) & (here < upper)).all(axis=1)
            hessian = np.where(learning[rows, None, None], (learned * caution)[rows], hessian)
        if bounds is not UNBOUNDED:
            free = ~((here <= lower) & (gradient > 0) | (here >= upper) & (gradient < 0))
            both = free[:, :, None] & free[:, None, :]
            gradient, hessian = gradient * free, hessian * both
        step = solve(hessian, -gradient)
        short = (np.abs(step) <= 1e-3 * magnitude(here)).all(axis=1)
        patience = PATIENCE + LEARNING * quasi_newton
        if steps >= patience and (steps % 2 == 0 or steps >= most_steps // 2):
            hessian = _if_convex(exact_hessian(objective, here, take(data, rows)) * both, hessian)
            step = solve(hessian, -gradient)

        # Which datasets are done, and which are lost on level ground?
        negligible = slack * (tolerance.relative * np.abs(costs) + tolerance.absolute)[rows]
        flat = -0.5 * np.vecdot(step, gradient) <= negligible
        lost = np.zeros_like(flat)
        if flat.any():
            lost[flat] = ~identifiable(here[flat], hessians[rows[flat]], negligible[flat], held)
        done = flat & short & ~lost
        converged[rows[done]] = True
        theta[rows[done]] = np.clip(here[done] + step[done], lower, upper)  # too short to check
        going = ~done & ~lost & (damping[rows] < 1e10)
        if not going.any():
            break

        # The others try their step, and keep it if the cost falls.
        rows, here, gradient, hessian = rows[going], here[going], gradient[going], hessian[going]
        step = solve(hessian, -gradient, damping[rows]) if damping[rows].any() else step[going]
        trial = np.clip(here + step, lower, upper)
        new_costs, new_gradients, new_hessians = evaluate(objective, trial, data, rows)
        gain, promised = costs[rows] - new_costs, -0.5 * np.vecdot(step, gradient)
        unseen = flat[going] & (np.abs(gain) < negligible[going] / 1000)  # lost in rounding
        better, bolder = (gain > 0) | unseen, (gain > 0.25 * promised) | unseen | learning[rows]
        shorter = np.where(damping[rows] > 0, damping[rows] * 4, 1e-4)
        damping[rows] = np.where(bolder, damping[rows] / 5, shorter)
        if quasi_newton:
            learned[rows] = _bfgs(learned[rows], trial - here, new_gradients - gradients[rows])
            caution[rows] = np.where(better[:, None, None], 1, 2 * caution[rows])
        moved = rows[better]
        theta[moved], costs[moved] = trial[better], new_costs[better]
        gradients[moved], hessians[moved] = new_gradients[better], new_hessians[better]

    return Solution(theta, np.maximum(costs, tolerance.least_cost), converged)
