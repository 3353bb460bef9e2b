"""A curve with one more parameter, the size of the scatter, and its first guess."""

from collections.abc import Mapping

import numpy as np

from growthlab.checks import Array, Data, Numbers, Problem
from growthlab.fitting.equation import POSITIVE, Equation, Estimates, MeanAndJacobian, Params
from growthlab.fitting.error_models import ErrorModel, LeastSquares
from growthlab.fitting.search import Search
from growthlab.methods.ages.likelihood import SCATTER, Sampling


class WithScatter(Equation):
    def __init__(self, base: Equation, errors: Sampling, data: Data) -> None:
        self.base, self.errors, self.name = base, errors, SCATTER[errors.error]
        self.inputs, self.rates, self.allows = base.inputs, base.rates, base.allows
        self.working, self.fast, ages = (*base.working, self.name), base.fast, errors.true_ages
        # With less scatter than this, a length could fall between the points of the true ages.
        unit = 1.0 if errors.error == "additive" else float(data["length"].mean())
        least = max(ages.spacing / 5 if ages else 0, 1e-6) * max(np.ptp(data["length"]), 1e-9)
        lower, upper = (np.broadcast_to(end, len(base.working)) for end in base.bounds)
        self.bounds = (np.append(lower, np.log(least / unit)), np.append(upper, np.inf))

    def starts(self, data: Data) -> list[Array]:
        """The least-squares curve and its scatter."""
        squares = LeastSquares("length", logged=self.errors.logged)
        curve = Search().run(self.base, squares, data).ended
        mu, ages = self.base.expected(curve, data), self.errors.true_ages
        unit = self.errors.spread(mu, 1.0)
        squared = (squares.misfit(mu, data) / unit) ** 2
        variance = whole = squared.mean(axis=1, keepdims=True) + 1e-30
        if ages is None:
            return [np.column_stack([curve, np.log(variance) / 2])]
        older = self.base.expected(curve, {"age": data["age"] * (1 + ages.cv / 10)})
        misread = (10 * squares.misfit(mu, {"length": older}) / unit) ** 2
        for _ in range(4):  # take out the readers' part, going by the animals that it affects least
            weight = (variance + misread) ** -2
            left = np.average(squared - misread, axis=1, weights=weight, keepdims=True)
            variance = np.maximum(left, whole / 50)
        return [np.column_stack([curve, np.log(variance) / 2])]

    def predict(self, values: Data) -> Numbers:
        return self.base.predict(values)

    def fast_form(self, theta: Array, data: Data) -> MeanAndJacobian:
        mean, jacobian = self.base.fast_form(theta[:, :-1], data)
        return mean, [*jacobian, np.broadcast_to(0.0, mean.shape)]

    def report(self, theta: Array, data: Data) -> Params:
        return self.base.report(theta[:, :-1], data) | {self.name: np.exp(theta[:, -1])}

    def usable(self, params: Params) -> Array:
        return self.base.usable(params)

    def derived(self, estimates: Estimates) -> Mapping[str, Numbers]:
        return self.base.derived(estimates)

    def curve(self, estimates: Estimates, birth_length: float | None) -> object:
        return self.base.curve(estimates, birth_length)

    def pin(self, theta: Array, data: Data, name: str, value: Numbers) -> Array:
        if name == self.name:
            return super().pin(theta, data, name, np.log(value))
        return np.column_stack([self.base.pin(theta[:, :-1], data, name, value), theta[:, -1]])

    def limits(self, name: str, estimate: float) -> tuple[float, float]:
        return POSITIVE if name == self.name else self.base.limits(name, estimate)

    def ran_off(self, theta: Array, data: Data) -> Array:
        return self.on_bound(theta)[:, -1]


class ScatterSearch(Search):
    def explain(self, equation: Equation, errors: ErrorModel, data: Data, ended: Array) -> Problem:
        if not equation.on_bound(ended)[0, -1]:
            return super().explain(equation, errors, data, ended)
        if isinstance(errors, Sampling) and errors.true_ages:
            return Problem(
                "age_error_explains_all",
                "Error in the ages explains all the scatter in length, and leaves none for the "
                "animals themselves, so there is no best fit. Either age_cv is too large, or the "
                "sample is too small to tell the two apart. Try a smaller age_cv, or none.",
            )
        said = "The lengths have no scatter about the curve, and a likelihood needs some."
        return Problem("no_scatter", said)
