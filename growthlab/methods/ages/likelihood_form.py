"""A curve's form with one more parameter, the size of the scatter, and its first guess."""

import numpy as np

from growthlab.checks import Array, Data, Numbers
from growthlab.fitting.equation import POSITIVE, Form, Params, Slopes
from growthlab.fitting.errors import LeastSquares
from growthlab.fitting.search import Search
from growthlab.fitting.solver import Solution
from growthlab.methods.ages.likelihood import SCATTER, Sampling


class WithScatter(Form):
    def __init__(self, errors: Sampling, data: Data) -> None:
        self.errors, self.curve, self.name = errors, errors.curve, SCATTER[errors.error]
        self.p, ages = len(self.curve.working), errors.true_ages
        self.working, self.rates = (*self.curve.working, self.name), self.curve.rates
        # With less scatter than this, a length could fall between the rungs of the true ages.
        unit = 1.0 if errors.error == "additive" else float(data["length"].mean())
        least = max(ages.spacing / 5 if ages else 0, 1e-6) * max(np.ptp(data["length"]), 1e-9)
        lower, upper = (np.broadcast_to(end, self.p) for end in self.curve.bounds)
        self.bounds = (np.append(lower, np.log(least / unit)), np.append(upper, np.inf))

    def starts(self, data: Data) -> list[Array]:
        """The least-squares curve and its scatter."""
        squares = LeastSquares("length", logged=self.errors.logged)
        curve = Search().run(self.curve, squares, data, None).ended
        mu, ages = self.curve.mean(curve, data), self.errors.true_ages
        unit = self.errors.sd(mu, 1.0)
        misses = (squares.misfit(mu, data) / unit) ** 2
        variance = whole = misses.mean(axis=1, keepdims=True) + 1e-30
        if ages is None:
            return [np.column_stack([curve, np.log(variance) / 2])]
        older = self.curve.mean(curve, {"age": data["age"] * (1 + ages.cv / 10)})
        misread = (10 * squares.misfit(mu, {"length": older}) / unit) ** 2
        for _ in range(4):  # take out the readers' part, going by the animals that it affects least
            weight = (variance + misread) ** -2
            left = np.average(misses - misread, axis=1, weights=weight, keepdims=True)
            variance = np.maximum(left, whole / 50)
        return [np.column_stack([curve, np.log(variance) / 2])]

    def mean(self, theta: Array, data: Data) -> Array:
        return self.curve.mean(theta[:, : self.p], data)

    def mean_and_slopes(self, theta: Array, data: Data) -> Slopes:
        mean, slopes = self.curve.mean_and_slopes(theta[:, : self.p], data)
        return mean, [*slopes, np.zeros_like(mean)]

    def report(self, theta: Array, data: Data) -> Params:
        return self.curve.report(theta[:, : self.p], data) | {self.name: np.exp(theta[:, self.p])}

    def pin(self, theta: Array, data: Data, name: str, value: Numbers) -> Array:
        if name == self.name:
            return super().pin(theta, data, name, np.log(value))
        curve = self.curve.pin(theta[:, : self.p], data, name, value)
        return np.column_stack([curve, theta[:, self.p :]])

    def limits(self, name: str, estimate: float) -> tuple[float, float]:
        return POSITIVE if name == self.name else self.curve.limits(name, estimate)

    def ran_off(self, theta: Array, data: Data) -> Array:
        return self.curve.ran_off(theta[:, : self.p], data) | self.on_bound(theta)[:, -1]

    def fault(self, ended: Array) -> str:
        if not self.on_bound(ended)[0, -1]:
            return ""
        if self.errors.true_ages is None:
            return "The lengths have no scatter about the curve, and a likelihood needs some."
        return (
            "Error in the ages explains all the scatter in length, and leaves none for the animals "
            "themselves, so there is no best fit. Either age_cv is too large, or the sample is too "
            "small to tell the two apart. Try a smaller age_cv, or none."
        )

    def endless(self, solution: Solution, data: Data) -> Array:
        own = Solution(solution.ended[:, : self.p], solution.lowest, solution.converged)
        return self.curve.endless(own, data)
