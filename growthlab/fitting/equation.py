"""A method's equation, as the search sees it."""

from collections.abc import Mapping, Sequence, Set

import numpy as np
import pandas as pd

from growthlab.checks import Array, Data, Numbers, numbers
from growthlab.fitting.batches import derivatives
from growthlab.fitting.solver import UNBOUNDED, Solution

Params = dict[str, Array]  # by name, with one value a dataset
Estimates = dict[str, float]  # those of one fit, by name
MeanAndJacobian = tuple[Array, Sequence[Array]]  # a prediction, and its derivative by each of theta
POSITIVE = (0.0, np.inf)


class Equation:
    """Joins a method's plain equation to `theta`, the parameters that the search moves.

    They are named in `working`, and need not be those that biologists quote. A search in L∞ would
    run off where growth does not slow. One in k L∞ passes through k = 0, and can report it.

    A method writes `predict` and `starts`. The rest have defaults.
    """

    inputs: tuple[str, ...]  # the columns that it needs
    working: tuple[str, ...]
    bounds: tuple[Numbers, Numbers] = UNBOUNDED
    rates: tuple[str, ...] = ("k",)  # the working parameters whose sign decides an outcome
    allows: Set[str] = frozenset()  # the kinds of growth that it covers; a nested one has fewer
    fast = False  # whether to search with `fast_form`

    def predict(self, values: Data) -> Numbers:
        """Call the plain equation. `values` holds the columns and the parameters, by name."""
        raise NotImplementedError

    def starts(self, data: Data) -> list[Array]:
        """One or more first guesses at theta."""
        raise NotImplementedError

    def fast_form(self, theta: Array, data: Data) -> MeanAndJacobian:
        """The same prediction with its derivatives, for labs and bootstraps."""
        raise NotImplementedError

    # From theta to predictions.

    def values(self, theta: Array, data: Data) -> Data:
        """The columns, the working parameters and the reported ones, shaped for `predict`."""
        values = data | dict(zip(self.working, theta.T[..., None], strict=True))
        for name, estimates in self.report(theta, data).items():
            values[name] = estimates[:, None]
        return values

    @np.errstate(all="ignore")
    def expected(self, theta: Array, data: Data) -> Array:
        """The plain equation's result. Only where it has none, as at k = 0, is the fast form's."""
        plain = np.asarray(self.predict(self.values(theta, data)))
        if not self.fast or np.isfinite(plain).all():
            return plain
        return np.where(np.isfinite(plain), plain, self.fast_form(theta, data)[0])

    def mean_and_jacobian(self, theta: Array, data: Data) -> MeanAndJacobian:
        if self.fast:
            return self.fast_form(theta, data)
        jacobian = derivatives(lambda moved: self.expected(moved, data), theta)
        return self.expected(theta, data), list(np.moveaxis(jacobian, -1, 0))

    def read_inputs(self, table: pd.DataFrame) -> Data:
        """The columns for a prediction, from a user's table."""
        return {name: numbers(table, name)[None] for name in self.inputs}

    # From theta to what a user sees.

    def report(self, theta: Array, data: Data) -> Params:
        """The parameters that biologists quote."""
        return dict(zip(self.working, theta.T, strict=True))

    def usable(self, params: Params) -> Array:
        """Whether each estimate means anything."""
        return np.isfinite(sum(params.values()))

    def derived(self, estimates: Estimates) -> Mapping[str, Numbers]:
        """What follows from a usable estimate."""
        return {}

    def curve(self, estimates: Estimates, birth_length: float | None) -> object:
        """What ``fit.curve()`` returns, or None."""
        return None

    # For profile intervals.

    def pin(self, theta: Array, data: Data, name: str, value: Numbers) -> Array:
        """Theta, changed so that one reported parameter has this value."""
        theta = theta.copy()
        theta[:, self.working.index(name)] = value
        return theta

    def limits(self, name: str, estimate: float) -> tuple[float, float]:
        """The values that a reported parameter can take."""
        return (0.0 if name == "linf" else -np.inf), np.inf

    # Where a search can end without an ordinary estimate.

    def on_bound(self, theta: Array) -> Array:
        return (theta <= self.bounds[0]) | (theta >= self.bounds[1])

    def names_on_bound(self, theta: Array) -> list[str]:
        """The parameters of one fit that are on a bound, and so have no standard error."""
        return np.array(self.working)[self.on_bound(theta)[0]].tolist()

    def ran_off(self, theta: Array, data: Data) -> Array:
        """Where theta is so far out that only rounding error can have stopped the search."""
        return np.zeros(len(theta), bool)

    def singular(self, theta: Array, data: Data) -> Array:
        """Where a search that did not settle is climbing a spike of the likelihood.

        However high that is, it is no estimate, and loses to any ordinary maximum.
        """
        return np.zeros(len(theta), bool)

    def endless(self, solution: Solution, data: Data) -> Array:
        """Where L∞ is missing because it is larger than any number."""
        return solution.converged & np.isnan(self.report(solution.theta, data).get("linf", 0.0))
