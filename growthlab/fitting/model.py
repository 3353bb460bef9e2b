"""A method, put together from three parts: an equation, an error model and a search."""

from copy import copy
from dataclasses import dataclass, replace

import numpy as np

from growthlab.checks import Array, Data
from growthlab.fitting.batches import blocks, take
from growthlab.fitting.equation import Equation, Params
from growthlab.fitting.error_models import ErrorModel, Likelihood
from growthlab.fitting.search import Search
from growthlab.fitting.solver import Solution

# How far a fast form may be from its equation. A fast cost may round a corner, or hold the steps
# of a histogram off zero, and so gets some room.
SAME_MEAN = 1e-5  # as a share of the largest prediction
SAME_LOGLIK = 0.05


@dataclass(frozen=True)
class Model:
    title: str
    equation: Equation
    errors: ErrorModel
    search: Search = Search()
    interval: str = "wald"  # the kind that `confint` gives, unless it is told which

    @property
    def estimated(self) -> int:
        """The number of parameters that AIC counts."""
        return len(self.equation.working) + self.errors.other_parameters

    def nests(self, other: "Model") -> bool:
        """Whether the other model is this one with some parameters fixed."""
        return bool(other.equation.allows) and other.equation.allows <= self.equation.allows

    def needed(self, data: Data) -> Data:
        """The columns that a search uses."""
        names = {*self.equation.inputs, self.errors.response, "row_weight"}
        return {name: values for name, values in data.items() if name in names}

    @np.errstate(all="ignore")
    def solve(self, data: Data, start: Array | None = None) -> Solution:
        """Fit every dataset in a batch, a block at a time."""
        datasets, animals = data[self.errors.response].shape
        if datasets == 1:
            return self.search.run(self.equation, self.errors, data, start)
        data = self.needed(data)
        parts = [
            self.search.run(self.equation, self.errors, take(data, rows), start)
            for rows in blocks(datasets, animals)
        ]
        fields = zip(*((part.ended, part.lowest, part.converged) for part in parts), strict=True)
        return Solution(*map(np.concatenate, fields))

    @np.errstate(all="ignore")
    def solve_from(self, data: Data, *starts: Array) -> Solution:
        return self.search.from_starts(self.equation, self.errors, data, starts)

    @np.errstate(all="ignore")
    def estimates(self, solution: Solution, data: Data) -> tuple[Params, Array]:
        """The reported parameters of each dataset, and whether they are usable."""
        params = self.equation.report(solution.theta, data)
        return params, solution.converged & self.equation.usable(params)

    @np.errstate(all="ignore")
    def with_covariance(self, solution: Solution, data: Data) -> tuple[Solution, Array]:
        """Add the covariance of theta. A fit that has none is no single best fit."""
        covariance = self.errors.covariance(self.equation, solution.theta, data)
        known = np.isfinite(covariance).all(axis=(1, 2))
        return replace(solution, converged=solution.converged & known), covariance

    def fast_forms_differ(self, solution: Solution, data: Data) -> bool:
        """Whether the plain equations contradict the search at one dataset's best fit."""
        equation, errors, theta = self.equation, self.errors, solution.ended
        if not solution.converged[0]:
            return False
        if equation.fast:
            fast = equation.fast_form(theta, data)[0]
            if np.any(np.abs(equation.expected(theta, data) - fast) > SAME_MEAN * abs(fast).max()):
                return True
        if not isinstance(errors, Likelihood):
            return False
        return not abs(errors.loglik(equation, theta, data) + solution.lowest)[0] < SAME_LOGLIK

    def without_fast_forms(self) -> "Model":
        equation, errors = copy(self.equation), self.errors
        equation.fast = False
        if isinstance(errors, Likelihood):
            errors = replace(errors, fast=False)
        return Model(self.title, equation, errors, self.search, self.interval)
