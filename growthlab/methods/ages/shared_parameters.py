"""Several groups' fits as one, with some parameters in common: for Kimura's tests."""

from collections.abc import Collection, Iterator, Sequence
from dataclasses import dataclass

import numpy as np

from growthlab.checks import Array, Data, Numbers
from growthlab.fitting import Cost, Equation, ErrorModel, Model, Record, Solution
from growthlab.fitting.error_models import Linear
from growthlab.fitting.solver import Tolerance
from growthlab.methods.ages.corrections import WithScatter
from growthlab.methods.ages.likelihood import Sampling


class AsReported(Equation):
    """A curve's plain equation, in the parameters that users see: those are what groups share."""

    inputs, rates = ("age",), ()

    def __init__(self, base: Equation, names: Sequence[str]) -> None:
        self.base, self.working = base, tuple(names)

    def predict(self, values: Data) -> Numbers:
        return self.base.predict(values)


class Joined(Equation):
    """One theta for all groups. Each group's `slots` say where its own parameters lie in it."""

    rates = ()

    def __init__(self, parts: Sequence[Equation], shared: Collection[str]) -> None:
        labels = [
            [name if name in shared else f"{name} {group}" for name in part.working]
            for group, part in enumerate(parts)
        ]
        self.working = tuple(dict.fromkeys(label for own in labels for label in own))
        self.parts = parts
        self.slots = [np.array([self.working.index(label) for label in own]) for own in labels]
        lower = [np.broadcast_to(part.bounds[0], len(part.working)) for part in parts]
        self.bounds = (self.pooled(lower)[0], np.inf)

    def pooled(self, each: Sequence[Array]) -> Array:
        """Theta from each group's own, with the shared parameters averaged."""
        slots = np.hstack(self.slots)
        return (np.bincount(slots, np.hstack(each)) / np.bincount(slots))[None]


@dataclass(frozen=True)
class Summed(ErrorModel):
    """The sum of the groups' costs."""

    parts: Sequence[ErrorModel]
    codes: Array  # each row's group

    def tolerance(self, data: Data) -> Tolerance:
        return self.parts[0].tolerance(data)

    def _groups(self, joined: Equation) -> Iterator[tuple[Equation, ErrorModel, Array, Array]]:
        assert isinstance(joined, Joined)
        rows = (np.flatnonzero(self.codes == group) for group in range(len(self.parts)))
        return zip(joined.parts, self.parts, joined.slots, rows, strict=True)

    def cost(self, equation: Equation, theta: Array, data: Data) -> Cost:
        cost, gradient = np.zeros(len(theta)), np.zeros(theta.shape)
        hessian = np.zeros((*theta.shape, theta.shape[1]))
        for own, errors, slots, rows in self._groups(equation):
            part = errors.cost(own, theta[:, slots], {n: v[:, rows] for n, v in data.items()})
            cost += part[0]
            gradient[:, slots] += part[1]
            hessian[:, slots[:, None], slots] += part[2]
        return cost, gradient, hessian

    def linearise(self, equation: Equation, theta: Array, data: Data) -> Linear:
        jacobian, residuals = np.zeros((theta.shape[1], len(self.codes))), np.zeros(len(self.codes))
        for own, errors, slots, rows in self._groups(equation):
            part = errors.linearise(own, theta[:, slots], {n: v[:, rows] for n, v in data.items()})
            jacobian[slots[:, None], rows], residuals[rows] = np.vstack(part[0]), part[2][0]
        return list(jacobian[:, None]), list(jacobian[:, None]), residuals[None]


def side_by_side(fits: Sequence[Record], codes: Array) -> tuple[Model, Solution]:
    """The groups' least-squares fits as one, with nothing in common."""
    joined = Joined([fit.model.equation for fit in fits], shared=())
    model = Model("Separate", joined, Summed("length", [fit.model.errors for fit in fits], codes))
    cost = np.sum([fit.solution.cost for fit in fits], axis=0)
    return model, Solution(np.hstack([fit.theta for fit in fits]), cost, np.ones(1, bool))


def fit_together(
    fits: Sequence[Record], shared: Collection[str], codes: Array, data: Data, starts: list[Array]
) -> tuple[Model, Solution, Array]:
    """Refit the groups with these parameters in common, and with the same scatter.

    Each start, like the last result, has a row for each group and a column for each parameter.
    """
    size, parts = starts[0].shape[1], list[Equation]()
    for fit in fits:
        curve, errors = AsReported(fit.model.equation, fit.params.index[:size]), fit.model.errors
        parts.append(
            WithScatter(curve, errors, fit.data) if isinstance(errors, Sampling) else curve
        )
    joined = Joined(parts, [*shared, *parts[0].working[size:]])
    errors = Summed("length", [fit.model.errors for fit in fits], codes)
    model = Model("Together", joined, errors, fits[0].model.search)
    scatter = np.vstack([fit.theta[:, size:] for fit in fits])  # if it is a parameter
    found = model.solve_from(data, *(joined.pooled([*np.hstack([s, scatter])]) for s in starts))
    return model, found, found.theta[0, np.array(joined.slots)[:, :size]]
