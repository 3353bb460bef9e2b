"""How animals scatter about an equation. That sets the cost which the search makes small."""

from collections.abc import Hashable
from dataclasses import dataclass, field
from functools import partial

import numpy as np

from growthlab.checks import Array, Data
from growthlab.fitting.batches import derivatives, invert, products
from growthlab.fitting.equation import Equation
from growthlab.fitting.solver import Cost, Tolerance, exact_hessian

EXACT = 1e-8  # residuals this small, as a share of the response, are rounding error
Linear = tuple[list[Array], list[Array], Array]  # a Jacobian, instruments and residuals


@dataclass(frozen=True)
class ErrorModel:
    """What an error model must say. Each answer has a row for each dataset."""

    response: str  # the column that scatters
    logged: bool = field(default=False, kw_only=True)  # or its logarithm does

    @property
    def modelled(self) -> str:
        """What the likelihood gives the probability of. Only like can be ranked with like."""
        return self.response

    @property
    def assumptions(self) -> Hashable:
        """What two fits must share, if one is to be nested in the other."""
        return self.logged

    @property
    def other_parameters(self) -> int:
        """How many more parameters are estimated than the search moves."""
        return 0

    def cost(self, equation: Equation, theta: Array, data: Data) -> Cost:
        raise NotImplementedError

    def loglik(self, equation: Equation, theta: Array, data: Data) -> Array:
        raise NotImplementedError

    def residuals(self, equation: Equation, theta: Array, data: Data) -> Array:
        return data[self.response] - equation.expected(theta, data)

    def sd(self, equation: Equation, theta: Array, data: Data) -> Array:
        """The SD that the model expects of each residual."""
        raise NotImplementedError

    def residuals_and_sd(self, equation: Equation, theta: Array, data: Data) -> Array:
        """Both, along a new first axis. A slow likelihood finds them in one pass."""
        return np.stack([self.residuals(equation, theta, data), self.sd(equation, theta, data)])

    def linearise(self, equation: Equation, theta: Array, data: Data) -> Linear:
        """The fit as a regression near theta. The estimate makes Σ instrument × residual zero."""
        raise NotImplementedError

    def covariance(self, equation: Equation, theta: Array, data: Data) -> Array:
        """The covariance of theta, if the rows are independent."""
        hessian = exact_hessian(partial(self.cost, equation), theta, data)
        return invert(hessian, ~equation.on_bound(theta))

    def relaxed(self, equation: Equation, theta: Array, data: Data) -> tuple[Array, Array] | None:
        """Theta and its covariance, were a doubtful assumption dropped. For robust intervals."""
        return None

    def df(self, equation: Equation, data: Data) -> float:
        """The degrees of freedom of the t distribution that intervals use."""
        return data[self.response].shape[1] - len(equation.working)

    def dispersion(self, equation: Equation, cost: Array, data: Data) -> Array:
        """The rise in cost that equals one unit of log-likelihood."""
        return np.ones_like(cost)

    def tolerance(self, data: Data) -> Tolerance:
        return Tolerance(relative=1e-13, absolute=1e-9)

    def simulate(
        self, equation: Equation, theta: Array, data: Data, size: int, rng: np.random.Generator
    ) -> Array | None:
        """New responses for a parametric bootstrap; or None, to resample the rows."""
        return None


@dataclass(frozen=True)
class LeastSquares(ErrorModel):
    """Independent normal errors of one variance. The cost is half the sum of squares.

    A column "row_weight", if there is one, divides each row's variance.
    """

    @property
    def other_parameters(self) -> int:
        return 1  # the variance

    def misfit(self, mean: Array, data: Data) -> Array:
        observed = data[self.response]
        return np.log(observed / mean) if self.logged else observed - mean

    def linearise(self, equation: Equation, theta: Array, data: Data) -> Linear:
        mean, jacobian = equation.mean_and_jacobian(theta, data)
        if self.logged:
            jacobian = [column / mean for column in jacobian]
        columns = [*jacobian, self.misfit(mean, data)]
        if "row_weight" in data:
            root = np.sqrt(data["row_weight"])
            columns = [column * root for column in columns]
        return columns[:-1], columns[:-1], columns[-1]

    def cost(self, equation: Equation, theta: Array, data: Data) -> Cost:
        jacobian, _, residuals = self.linearise(equation, theta, data)
        sums = products([*jacobian, residuals])
        return sums[:, -1, -1] / 2, -sums[:, :-1, -1], sums[:, :-1, :-1]

    def residuals(self, equation: Equation, theta: Array, data: Data) -> Array:
        residuals = self.misfit(equation.expected(theta, data), data)
        size = 1.0 if self.logged else np.abs(data[self.response]).max(axis=1, keepdims=True)
        return np.where(np.abs(residuals) < 10 * EXACT * size, 0.0, residuals)

    def rss(self, equation: Equation, theta: Array, data: Data) -> Array:
        """The sum of squares, which is never less than that of an exact fit."""
        squares = self.residuals(equation, theta, data) ** 2 * data.get("row_weight", 1)
        return np.maximum(squares.sum(axis=1), 2 * self.tolerance(data).least_cost)

    def sd(self, equation: Equation, theta: Array, data: Data) -> Array:
        variance = self.rss(equation, theta, data)[:, None] / self.df(equation, data)
        return np.sqrt(variance / data.get("row_weight", np.ones_like(data[self.response])))

    def loglik(self, equation: Equation, theta: Array, data: Data) -> Array:
        n = data[self.response].shape[1]
        loglik = -n / 2 * (np.log(2 * np.pi * self.rss(equation, theta, data) / n) + 1)
        if "row_weight" in data:
            loglik += np.log(data["row_weight"]).sum(axis=1) / 2
        if self.logged:  # the density of a length, not of its logarithm, so that AICs compare
            loglik -= np.log(data[self.response]).sum(axis=1)
        return loglik

    def covariance(self, equation: Equation, theta: Array, data: Data) -> Array:
        cost, _, hessian = self.cost(equation, theta, data)
        variance = 2 * np.maximum(cost, self.tolerance(data).least_cost) / self.df(equation, data)
        return invert(hessian, ~equation.on_bound(theta)) * variance[:, None, None]

    def dispersion(self, equation: Equation, cost: Array, data: Data) -> Array:
        return 2 * cost / self.df(equation, data)

    def tolerance(self, data: Data) -> Tolerance:
        size = np.ones_like(data[self.response]) if self.logged else data[self.response]
        weighted = size * data["row_weight"] if "row_weight" in data else size
        exact = EXACT**2 * np.vecdot(size, weighted)
        return Tolerance(relative=1e-10, absolute=1e-4 * exact, least_cost=exact)


@dataclass(frozen=True)
class Likelihood(ErrorModel):
    """Any distribution. A method writes `log_density` and `sd`; the cost is minus their sum."""

    fast: bool = field(default=True, kw_only=True)  # whether to use `fast_cost`, if there is one

    def log_density(self, equation: Equation, theta: Array, data: Data) -> Array:
        """How likely each row is, as a logarithm, by the method's plain equations."""
        raise NotImplementedError

    def fast_cost(self, equation: Equation, theta: Array, data: Data) -> Cost | None:
        """The same cost with analytic derivatives, where a lab or a bootstrap needs it."""
        return None

    def scores(self, equation: Equation, theta: Array, data: Data) -> Array:
        """The derivatives of each row's log density, with the parameters along the last axis."""
        return derivatives(lambda moved: self.log_density(equation, moved, data), theta)

    def cost(self, equation: Equation, theta: Array, data: Data) -> Cost:
        if self.fast and (cost := self.fast_cost(equation, theta, data)):
            return cost
        scores = Likelihood.scores(self, equation, theta, data)
        return -self.loglik(equation, theta, data), -scores.sum(axis=1), scores.mT @ scores

    def loglik(self, equation: Equation, theta: Array, data: Data) -> Array:
        return self.log_density(equation, theta, data).sum(axis=1)

    def linearise(self, equation: Equation, theta: Array, data: Data) -> Linear:
        """The Jacobian is that of the log densities, and every residual is 1."""
        scores = np.where(equation.on_bound(theta)[:, None], 0, self.scores(equation, theta, data))
        columns = list(np.moveaxis(scores, -1, 0))
        return columns, columns, np.ones_like(columns[0])

    def df(self, equation: Equation, data: Data) -> float:
        return np.inf
