"""The search for the SDs in francis_sd.py, whose likelihoods can have several summits."""

from collections.abc import Sequence
from dataclasses import dataclass, replace

import numpy as np

from growthlab.checks import Array, Data
from growthlab.fitting.batches import solve
from growthlab.fitting.covariance import invert
from growthlab.fitting.equation import Form
from growthlab.fitting.errors import Errors, Likelihood
from growthlab.fitting.search import Search
from growthlab.fitting.solver import Solution
from growthlab.methods.tags.francis_sd_fast import Bent

TIE = 1e-6  # log-likelihood units
NO_SHAPE = (
    "The search ran off and did not settle, so this form of the SD has no best fit. That is usual "
    "with few animals, or where the scatter hardly widens with growth. Try "
    "growth_sd='proportional', or fewer terms."
)


def at_bend(form: Bent, theta: Array, bend: Array, data: Data) -> tuple[Array, Array]:
    """A rough best theta with the bend held, and its cost. It starts with as much variability."""
    q, x = form.named(theta), form.x(theta, data)
    before, after = (np.mean(form.shape(x, b)[0] ** 2, axis=1) for b in (q["bend"], bend))
    theta = form.pack(q | {"bend": bend, "v": q["v"] * (before / after)[:, None]})
    best, lowest = theta, np.full(len(theta), np.inf)
    for _ in range(3):
        cost, gradient, curvature = form.cost(theta, data)
        best, lowest = np.where((cost < lowest)[:, None], theta, best), np.fmin(cost, lowest)
        free = ~((theta <= form.bounds[0]) & (gradient > 0))
        free[:, form.place] = False
        both = free[:, :, None] & free[:, None, :]
        step = solve(np.nan_to_num(curvature) * both, -gradient * free)
        theta = np.clip(theta + step, *form.bounds)
    return best, lowest


@dataclass(frozen=True)
class BendSearch(Search):
    """The usual search, and then another from the most promising of many bends."""

    failure: str = NO_SHAPE

    def from_starts(
        self, form: Form, errors: Errors, data: Data, starts: Sequence[Array], slack: float = 1
    ) -> Solution:
        assert isinstance(form, Bent)
        best = super().from_starts(form, errors, data, starts, slack)
        bends = form.trial_bends(form.x(best.ended, data))
        trials = [at_bend(form, best.ended, bend[:, None], data) for bend in bends.T]
        thetas, costs = map(np.array, zip(*trials, strict=True))
        ranks = np.argsort(costs.round(6), axis=0, kind="stable")[: form.followed]
        promising = [thetas[rank, np.arange(len(rank))] for rank in ranks]
        other = super().from_starts(form, errors, data, promising, slack)
        gain = best.lowest - other.lowest
        better = np.where(np.abs(gain) < TIE, other.converged & ~best.converged, gain > 0)
        best.adopt(better, other, better)
        return replace(best, ended=form.straightened(best.ended, data))


@dataclass(frozen=True)
class CorneredLikelihood(Likelihood):
    """The likelihood of the capped form, which has a corner wherever a shark reaches the cap."""

    def covariance(self, form: Form, solution: Solution, data: Data) -> Array:
        """From the curvature expected on average. That at a corner would claim far too much."""
        return invert(self.cost(form, solution.theta, data)[2], ~form.on_bound(solution.theta))
