"""Several groups' likelihood fits as one, with some parameters in common: for Kimura's tests."""

from collections.abc import Collection, Sequence
from dataclasses import dataclass, replace

import numpy as np

from growthlab.checks import Array, Data
from growthlab.fitting.equation import Equation, Form, PlainForm
from growthlab.fitting.errors import Errors, Terms
from growthlab.fitting.model import Model
from growthlab.fitting.record import Record
from growthlab.fitting.solver import Cost, Solution, Tolerance
from growthlab.methods.ages.likelihood import Sampling
from growthlab.methods.ages.likelihood_form import WithScatter


class Named(PlainForm):
    """A curve in the parameters that users see, since those are what groups may share."""

    rates = ()

    def __init__(self, equation: Equation, names: Sequence[str]) -> None:
        self.equation, self.working = equation, tuple(names)


class Joined(Form):
    """One theta for all groups. Each group's `slots` say where its own parameters lie in it.

    The groups share the scatter and the `shared` parameters. Each keeps its own true ages.
    """

    rates = ()

    def __init__(self, forms: Sequence[WithScatter], shared: Collection[str]) -> None:
        labels = [
            [name if name in (*shared, form.name) else f"{name} {group}" for name in form.working]
            for group, form in enumerate(forms)
        ]
        self.working = tuple(dict.fromkeys(label for own in labels for label in own))
        self.forms = forms
        self.slots = [np.array([self.working.index(label) for label in own]) for own in labels]
        self.bounds = (self.pooled([form.bounds[0] for form in forms])[0], np.inf)

    def pooled(self, each: Sequence[Array | float]) -> Array:
        """Theta from each group's own, with the shared parameters averaged."""
        slots = np.hstack(self.slots)
        return (np.bincount(slots, np.hstack(each)) / np.bincount(slots))[None]

    def by_group(self, theta: Array) -> Array:
        """The parameters of the curve, with a column for each group."""
        return np.column_stack([theta[0, slots[: self.forms[0].p]] for slots in self.slots])


@dataclass(frozen=True)
class Together(Errors):
    """The sum of the groups' log-likelihoods."""

    joined: Joined
    codes: Array  # each row's group

    def tolerance(self, data: Data) -> Tolerance:
        return self.joined.forms[0].errors.tolerance(data)

    def _groups(self, data: Data) -> list[tuple[WithScatter, Array, Data]]:
        tables = [
            {name: values[:, self.codes == group] for name, values in data.items()}
            for group in range(len(self.joined.forms))
        ]
        return list(zip(self.joined.forms, self.joined.slots, tables, strict=True))

    def cost(self, form: Form, theta: Array, data: Data) -> Cost:
        count, size = theta.shape
        cost, slope, bend = np.zeros(count), np.zeros((count, size)), np.zeros((count, size, size))
        for own, slots, table in self._groups(data):
            own_cost, own_slope, own_bend = own.errors.cost(own, theta[:, slots], table)
            cost += own_cost
            slope[:, slots] += own_slope
            bend[:, slots[:, None], slots] += own_bend
        return cost, slope, bend

    def terms(self, form: Form, theta: Array, data: Data) -> Terms:
        scores = np.zeros((theta.shape[1], len(self.codes)))
        for group, (own, slots, table) in enumerate(self._groups(data)):
            rows = np.flatnonzero(self.codes == group)
            scores[slots[:, None], rows] = np.vstack(
                own.errors.terms(own, theta[:, slots], table)[0]
            )
        columns = list(scores[:, None])
        return columns, columns, np.ones((1, len(self.codes)))


def fit_together(
    fits: Sequence[Record], shared: Collection[str], codes: Array, data: Data, starts: list[Array]
) -> tuple[Model, Solution, Array]:
    """Refit the groups' likelihood `fits` with these parameters in common.

    Each start, like the last result, has a row for each parameter and a column for each group.
    """
    model, forms, rest = fits[0].model, [], []
    for fit in fits:
        errors = fit.model.errors
        assert isinstance(errors, Sampling)
        named = Named(model.equation, list(fit.params.index[:-1]))
        forms.append(WithScatter(replace(errors, curve=named), fit.data))
        rest.append(fit.solution.theta[0, len(errors.curve.working) :])
    joined = Joined(forms, shared)
    together = Together("length", joined, codes)
    thetas = [
        joined.pooled([np.hstack(parts) for parts in zip(start.T, rest, strict=True)])
        for start in starts
    ]
    found = model.search.from_starts(joined, together, data, thetas)
    return replace(model, form=joined, errors=together), found, joined.by_group(found.theta)
