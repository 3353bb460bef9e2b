"""All that is known of one fit. Diagnosis and the tests between fits work from this."""

from dataclasses import dataclass

import numpy as np
import pandas as pd

from growthlab.checks import Array, Data
from growthlab.fitting.batches import derivatives
from growthlab.fitting.by_animal import covariance_by_animal
from growthlab.fitting.equation import Equation
from growthlab.fitting.model import Model
from growthlab.fitting.solver import Solution
from growthlab.tables.rows import Rows


@np.errstate(all="ignore")
def delta_method(equation: Equation, theta: Array, theta_cov: Array, data: Data) -> Array:
    """The covariance of the reported parameters, from that of theta."""
    jacobian = derivatives(lambda t: np.column_stack([*equation.report(t, data).values()]), theta)
    jacobian = np.where(equation.on_bound(theta)[:, None, :], 0.0, jacobian)
    return jacobian @ theta_cov @ jacobian.mT


@dataclass(eq=False)
class Record:
    model: Model
    rows: Rows  # the user's table
    data: Data  # its columns, checked, as a batch of one
    solution: Solution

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
        known = self.params.notna().to_numpy() & ~names.isin(self.on_bound)
        cov = delta_method(equation, self.theta, self.theta_cov, data)[0]
        self.cov = pd.DataFrame(np.where(np.outer(known, known), cov, np.nan), names, names)
        self.se = pd.Series(np.sqrt(np.abs(np.diag(self.cov))), names, name="se")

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
