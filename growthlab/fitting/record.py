"""All that is known of one fit. Diagnosis and the tests between fits work from this."""

from collections.abc import Callable, Iterable
from dataclasses import dataclass
from functools import cached_property

import numpy as np
import pandas as pd

from growthlab.checks import Array, Data, Note, problems_in
from growthlab.fitting.batches import derivatives
from growthlab.fitting.by_animal import covariance_by_animal
from growthlab.fitting.diagnosis import few_animals
from growthlab.fitting.equation import Equation
from growthlab.fitting.model import Model
from growthlab.fitting.search import UNDETERMINED
from growthlab.fitting.solver import Solution
from growthlab.tables.rows import Rows, several_species


@np.errstate(all="ignore")
def reported_jacobian(equation: Equation, theta: Array, data: Data) -> Array:
    """The derivatives of the reported parameters by theta. One on its bound is held there."""
    jacobian = derivatives(lambda t: np.column_stack([*equation.report(t, data).values()]), theta)
    return np.where(equation.on_bound(theta)[:, None, :], 0.0, jacobian)


@np.errstate(all="ignore")
def delta_method(equation: Equation, theta: Array, theta_cov: Array, data: Data) -> Array:
    """The covariance of the reported parameters, from that of theta."""
    jacobian = reported_jacobian(equation, theta, data)
    return jacobian @ theta_cov @ jacobian.mT


@dataclass(eq=False)
class Record:
    model: Model
    rows: Rows  # the user's table
    data: Data  # its columns, checked, as a batch of one
    solution: Solution
    diagnose: Callable[["Record"], Iterable[Note]] | None = None  # the method's own checks

    @np.errstate(all="ignore")
    def __post_init__(self) -> None:
        model, data, equation = self.model, self.data, self.model.equation
        self.solution, self.theta_cov = model.with_covariance(self.solution, data)
        self.table, self.theta = self.rows.table, self.solution.theta
        self.settled = bool(self.solution.converged[0])  # on one best fit, usable or not
        self.df = model.errors.df(equation, data)

        # Errors go by animal where an animal has several rows. That takes two or more animals.
        self.animals = self.rows.animals if self.rows.count > 1 else None
        if self.animals is not None:
            self.df = self.rows.count - 1
        if self.animals is not None and self.settled:
            by_row = self.theta_cov
            self.theta_cov = covariance_by_animal(model, self.theta, data, self.animals, by_row)

        params, usable = model.estimates(self.solution, data)
        names = pd.Index(params)
        self.ok = bool(usable[0])
        self.params = pd.Series(np.hstack([*params.values()]), names, name="estimate")
        bound = equation.on_bound(self.theta).any()
        self.on_bound = equation.names_on_bound(self.theta) if bound else []
        self.cov = pd.DataFrame(self.cov_of(self.theta_cov[0]), names, names)
        self.se = pd.Series(np.sqrt(np.abs(np.diag(self.cov))), names, name="se")

    def cov_of(self, theta_cov: Array) -> Array:
        """The covariance of the estimates, from one of theta. It is NaN for those on a bound."""
        known = self.params.notna().to_numpy() & ~self.params.index.isin(self.on_bound)
        cov = delta_method(self.model.equation, self.theta, theta_cov[None], self.data)[0]
        return np.where(np.outer(known, known), cov, np.nan)

    def under(self, model: Model) -> "Record":
        """The same rows, fitted by another model."""
        return Record(model, self.rows, self.data, model.solve(self.data))

    @property
    def about_rows(self) -> tuple[Note, ...]:
        """What a row was taken to be, and which were left out."""
        if self.animals is None:
            return self.rows.notes
        by_animal = Note("by_animal", f"{self.rows.repeats}. Errors and intervals go by animal.")
        return (*self.rows.notes, by_animal)

    @cached_property
    @np.errstate(all="ignore")
    def remarks(self) -> tuple[Note, ...]:
        """All the problems and notes. The checks run when these are first asked for."""
        model, found = self.model, list[Note]()
        species = several_species(self.table)  # they would be to blame for whatever looks wrong
        if not species:
            found += self.diagnose(self) if self.diagnose else ()
            found += few_animals(self.rows, len(model.equation.working))
        if not self.settled:
            ended = self.solution.ended
            found.insert(0, model.search.explain(model.equation, model.errors, self.data, ended))
        elif not (self.ok or problems_in(found) or species):
            found.insert(0, UNDETERMINED)
        return (*species, *self.about_rows, *found, *self.rows.problems)

    @property
    @np.errstate(all="ignore")
    def derived(self) -> pd.Series:
        values = self.model.equation.derived(dict(self.params)) if self.ok else {}
        return pd.Series(values, dtype=float, name="estimate")

    @property
    def expected(self) -> Array:
        return self.model.equation.expected(self.theta, self.data)[0]

    @property
    @np.errstate(all="ignore")
    def residuals(self) -> Array:
        return self.model.errors.residuals(self.model.equation, self.theta, self.data)[0]

    @property
    @np.errstate(all="ignore")
    def sd(self) -> Array:
        """The SD that the model expects of each residual."""
        return self.model.errors.sd(self.model.equation, self.theta, self.data)[0]

    @property
    def dispersion(self) -> float:
        return self.model.errors.dispersion(self.model.equation, self.solution.cost, self.data)[0]
