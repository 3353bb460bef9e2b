"""All that is known of one fit. Diagnosis and the tests between fits work from this."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np
import pandas as pd

from growthlab.checks import Array, Data
from growthlab.fitting.by_animal import covariance_by_animal
from growthlab.fitting.covariance import delta_method
from growthlab.fitting.model import Model
from growthlab.fitting.solver import Solution
from growthlab.tables.rows import Rows


@dataclass(frozen=True, eq=False)
class Record:
    model: Model
    rows: Rows  # the user's table
    data: Data  # their columns, checked, as a batch of one
    solution: Solution
    cov_by_row: Array  # the covariance of theta, if the rows are independent

    @property
    def table(self) -> pd.DataFrame:
        return self.rows.table

    @property
    def animals(self) -> Array | None:
        """Each row's animal, if the errors go by animal. That takes two or more of them."""
        return self.rows.animals if self.rows.count > 1 else None

    @cached_property
    @np.errstate(all="ignore")
    def working_cov(self) -> Array:
        """The covariance of theta."""
        if self.animals is None or not self.settled:
            return self.cov_by_row
        theta = self.solution.theta
        return covariance_by_animal(self.model, theta, self.data, self.animals, self.cov_by_row)

    def column(self, name: str) -> Array:
        return self.data[name][0]

    @property
    def settled(self) -> bool:
        """Whether the search found one best fit, usable or not."""
        return bool(self.solution.converged[0])

    @cached_property
    def ok(self) -> bool:
        return bool(self.model.estimates(self.solution, self.data)[1][0])

    @cached_property
    def params(self) -> pd.Series:
        params, _ = self.model.estimates(self.solution, self.data)
        return pd.Series({name: value[0] for name, value in params.items()}, name="estimate")

    @cached_property
    @np.errstate(all="ignore")
    def derived(self) -> pd.Series:
        derive = self.model.derived
        values = derive(dict(self.params)) if derive and self.ok else {}
        return pd.Series(values, dtype=float, name="estimate")

    @property
    def on_bound(self) -> list[str]:
        return self.model.form.names_on_bound(self.solution.theta)

    @cached_property
    def cov(self) -> pd.DataFrame:
        matrix = delta_method(self.model.form, self.solution.theta, self.working_cov, self.data)
        names = self.params.index
        known = self.params.notna().to_numpy() & ~names.isin(self.on_bound)
        return pd.DataFrame(np.where(np.outer(known, known), matrix[0], np.nan), names, names)

    @property
    def se(self) -> pd.Series:
        return pd.Series(np.sqrt(np.abs(np.diag(self.cov))), self.cov.index, name="se")

    @cached_property
    def values(self) -> Data:
        return self.model.values(self.solution.theta, self.data)

    @property
    def freedom(self) -> float:
        if self.animals is not None:
            return self.rows.count - 1
        return self.model.errors.freedom(self.model.form, self.data)

    @property
    def dispersion(self) -> Array:
        return self.model.errors.dispersion(self.model.form, self.solution.cost, self.data)
