"""Where the solver starts from, which of its results to keep, and what to say if there is none."""

from collections.abc import Sequence
from dataclasses import dataclass
from functools import partial

import numpy as np

from growthlab.checks import Array, Data, Problem
from growthlab.fitting.batches import take
from growthlab.fitting.equation import Equation
from growthlab.fitting.error_models import ErrorModel
from growthlab.fitting.solver import MOST_STEPS, Solution, identifiable, minimise

NO_RATE = 1e-7  # a rate such as k this near zero is zero: its sign would be rounding error
RAN_OFF = Problem(
    "no_best_fit",
    "The search ran off and did not settle: the fit keeps improving as a parameter heads for "
    "an extreme, so there is no best fit. Try a simpler model, or a wider range of sizes.",
)
UNDETERMINED = Problem(
    "not_identifiable",
    "These data cannot tell the parameters apart, so many estimates fit equally well. The "
    "animals need to differ more in size, age or time at liberty.",
)


def zero_rates(equation: Equation, theta: Array) -> Array:
    """Theta, with any rate that is only rounding error put at zero."""
    is_rate = np.isin(equation.working, equation.rates)
    return np.where(is_rate & (np.abs(theta) < NO_RATE), 0.0, theta)


@dataclass(frozen=True)
class Search:
    """The usual search: downhill from each first guess, keeping the lowest."""

    failure: Problem = RAN_OFF  # what to say when it finds nothing
    most_steps: int = MOST_STEPS
    quasi_newton: bool = False  # for a likelihood whose approximate Hessian may be far off

    def from_starts(
        self,
        equation: Equation,
        errors: ErrorModel,
        data: Data,
        starts: Sequence[Array],
        slack: float = 1,
    ) -> Solution:
        """Search from all starts as one batch, and keep the best result for each dataset."""
        datasets = len(starts[0])
        if len(starts) > 1 and datasets > 1:
            data = take(data, np.tile(np.arange(datasets), len(starts)))
        cost, tolerance = partial(errors.cost, equation), errors.tolerance(data)
        descend = partial(minimise, most_steps=self.most_steps, quasi_newton=self.quasi_newton)
        ends = descend(cost, np.vstack(starts), data, tolerance, equation.bounds, slack=slack)
        theta, lowest = zero_rates(equation, ends.ended), ends.lowest
        converged = ends.converged & ~equation.ran_off(theta, data)
        if not converged.all():
            lowest = np.where(converged | ~equation.singular(theta, data), lowest, np.inf)
        best = np.arange(datasets)
        for other in np.arange(datasets, len(theta)).reshape(-1, datasets):
            tie = np.isclose(lowest[other], lowest[best], rtol=1e-8, atol=0)
            settled = converged[other] & ~converged[best]
            better = np.where(tie, settled, lowest[other] < lowest[best])
            best = np.where(better, other, best)
        return Solution(theta[best], lowest[best], converged[best])

    def run(
        self, equation: Equation, errors: ErrorModel, data: Data, start: Array | None = None
    ) -> Solution:
        """Fit some datasets. Where a given start fails, fall back on the equation's own."""
        if start is None:
            return self.from_starts(equation, errors, data, equation.starts(data))
        # A refit need only come within about a hundredth of a standard error of its best.
        starts = [np.tile(start, (len(data[errors.response]), 1))]
        solution = self.from_starts(equation, errors, data, starts, slack=1e4)
        if (stuck := np.flatnonzero(~solution.converged)).size:
            solution.adopt(stuck, self.run(equation, errors, take(data, stuck)))
        return solution

    def explain(self, equation: Equation, errors: ErrorModel, data: Data, ended: Array) -> Problem:
        """Why one dataset has no best fit. It may leave the parameters open from the start."""
        guess = equation.starts(data)[0]
        cost, _, hessian = errors.cost(equation, guess, data)
        relative, absolute, _ = errors.tolerance(data)
        fixed = identifiable(guess, hessian, relative * np.abs(cost) + absolute)
        return UNDETERMINED if np.isfinite(cost[0]) and not fixed[0] else self.failure
