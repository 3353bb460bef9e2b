"""A likelihood that averages over unknown ages, whose distribution is a histogram to be fitted.

The search moves only the growth parameters. At each of its steps, the histogram is the one that
suits them best.
"""

from dataclasses import dataclass

import numpy as np

from growthlab.checks import Array
from growthlab.fitting.batches import solve
from growthlab.fitting.solver import Cost

PSEUDOCOUNT = 1e-4  # of an animal, added to each step so that none ends exactly empty


@dataclass(frozen=True)
class Evaluated:
    logs: Array  # each animal's log density
    scores: Array  # its derivative by each parameter
    efficient_scores: Array  # the part of that for which no change in the histogram could make up
    shares: Array  # of the histogram's steps

    @property
    def cost(self) -> Cost:
        cost = -self.logs.sum(axis=1) - PSEUDOCOUNT * np.log(self.shares).sum(axis=1)
        return cost, -self.scores.sum(axis=1), self.efficient_scores.mT @ self.efficient_scores


def with_best_histogram(log_factor: Array, parts: Array, exact: Array) -> Evaluated:
    """Average each animal's density over the steps, with the shares that suit the sample best.

    `parts` has the axes (dataset, animal, value, step). Its first value is the density, were the
    animal's age in that step, divided by e^`log_factor`. The rest are its derivatives by each
    parameter. The last step is no part of the histogram: it holds the animals of `exact` age.
    """
    shares = best_shares(parts[:, :, 0, :-1], exact)
    sums = np.vecdot(parts, np.column_stack([shares, np.ones(len(shares))])[:, None, None])
    scores = sums[..., 1:] / sums[..., :1]
    by_share = parts[:, :, 0, :-1] / sums[..., :1] - ~exact[..., None]
    hessian = by_share.mT @ by_share + np.eye(shares.shape[1]) * (PSEUDOCOUNT / shares**2)[:, None]
    taken = [solve(np.nan_to_num(hessian), row) for row in np.moveaxis(scores.mT @ by_share, 1, 0)]
    own = scores - by_share @ np.stack(taken, axis=-1)
    return Evaluated(log_factor + np.log(sums[..., 0]), scores, own, shares)


def best_shares(by_step: Array, exact: Array) -> Array:
    """The histogram that makes a sample most likely: each step's share, a row for each dataset.

    `by_step` is each animal's density if its true age lay in each step. An animal of `exact` age
    has zeros there. The problem has one maximum, which an interior-point Newton search finds.
    """
    n, steps = np.sum(~exact, axis=1, keepdims=True), by_step.shape[-1]
    shares = (by_step / (by_step.sum(axis=-1, keepdims=True) + exact[..., None])).sum(axis=1) + 1
    shares /= shares.sum(axis=1, keepdims=True)
    dual = 1 / shares  # the multipliers that hold each share away from zero
    for _ in range(60):
        ratios = by_step / (by_step @ shares[..., None] + exact[..., None])
        barrier = np.maximum(0.1 * np.mean(shares * dual, axis=1, keepdims=True), PSEUDOCOUNT)
        gradient = ratios.sum(axis=1) - n + barrier / shares
        hessian = ratios.mT @ ratios + np.eye(steps) * (dual / shares)[:, None]
        move = solve(np.nan_to_num(hessian), gradient)
        if not ((np.vecdot(move, gradient) > 1e-12) | (barrier[:, 0] > PSEUDOCOUNT)).any():
            break
        change = (barrier - dual * (shares + move)) / shares
        furthest = np.maximum(-move / shares, -change / dual).max(axis=1, keepdims=True)
        stride = 1 / np.maximum(furthest / 0.99, 1)
        shares, dual = shares + stride * move, dual + stride * change
    return shares / shares.sum(axis=1, keepdims=True)
