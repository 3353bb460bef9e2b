"""The result of every estimator."""

from collections.abc import Callable, Iterable
from dataclasses import dataclass, replace
from typing import TYPE_CHECKING, Any

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike

from growthlab.checks import (
    Array,
    Data,
    DataError,
    Note,
    Problem,
    choice,
    notes_in,
    problems_in,
    warn,
)
from growthlab.fitting.bootstrap import Bootstrap, run_bootstrap
from growthlab.fitting.error_models import LeastSquares
from growthlab.fitting.intervals import critical_value, profile_end, robust_ends
from growthlab.fitting.model import Model
from growthlab.fitting.record import Record
from growthlab.fitting.solver import Solution
from growthlab.report import Printed, TableReport, draw, inherit, titled
from growthlab.tables.rows import Rows

if TYPE_CHECKING:
    from matplotlib.axes import Axes


@dataclass(frozen=True, repr=False, eq=False)
class Fit(Printed):
    """An estimate, its uncertainty, and what is wrong with it.

    Failure is a result: `ok` is False when the method gives no usable estimate. `problems` are
    reasons to doubt it, and `notes` say what was done. A fit never changes: its tables are copies.

    A row is taken for one animal, unless the table says otherwise. With a column `n` it stands for
    that many. With a column `animal` in which names repeat, errors and intervals go by animal.

    A search can run off, with a fit that keeps improving as a parameter heads for an extreme.
    There is then no best fit: the estimates, residuals and log-likelihood are all NaN, and no
    ranking or average uses it. A best fit with k ≤ 0 has failed too, but keeps its numbers.
    """

    record: Record  # for the methods that build on a fit. It is not public, and may change.

    @property
    def ok(self) -> bool:
        """Whether there is a usable estimate. Read `problems` before you trust it."""
        return self.record.ok

    @property
    def problems(self) -> tuple[Problem, ...]:
        """What is wrong or doubtful, and what to try: sentences, each with a stable `code`."""
        return problems_in(self.record.remarks)

    @property
    def method(self) -> str:
        """The name of the method."""
        return self.record.model.title

    @property
    def notes(self) -> tuple[Note, ...]:
        """What was done: what a row was taken to be, what was left out, what was not checked."""
        return notes_in(self.record.remarks)

    @property
    def response(self) -> str:
        """The name of what the method predicts, such as "length" or "increment"."""
        return self.record.model.errors.response

    @property
    def data(self) -> pd.DataFrame:
        """The rows that were fitted. A row with a count stands here once for each animal."""
        return self.record.table.copy()

    @property
    def n(self) -> int:
        """The number of rows that were fitted."""
        return len(self.record.table)

    @property
    def params(self) -> pd.Series:
        """The estimates, by name. NaN where there is none."""
        return self.record.params.copy()

    @property
    def derived(self) -> pd.Series:
        """What follows from the estimates, such as Schnute's L∞. NaN where it does not exist."""
        return self.record.derived

    @property
    def cov(self) -> pd.DataFrame:
        """The covariance matrix of the estimates."""
        return self.record.cov.copy()

    @property
    def se(self) -> pd.Series:
        """Standard errors, by name. NaN for a parameter on its bound."""
        return self.record.se.copy()

    @property
    def fitted(self) -> pd.DataFrame:
        """The columns that the method used, with each row's `predicted` value and expected `sd`."""
        fit = self.record
        columns = {name: fit.data[name][0] for name in (*fit.model.equation.inputs, *fit.data)}
        table = pd.DataFrame(columns, fit.table.index)
        return inherit(table.assign(predicted=fit.expected, sd=fit.sd), fit.table)

    @property
    def residuals(self) -> pd.Series:
        """Observed minus predicted, row by row; of logarithms if the error is multiplicative.

        With `caught` or `age_cv`, they are from the mean length of such animals as are caught
        and read as that age, which is not quite on the curve.
        """
        return pd.Series(self.record.residuals, self.record.table.index, name="residual")

    @property
    @np.errstate(all="ignore")
    def rss(self) -> float:
        """The sum of squared residuals, weighted if the fit was."""
        return float(np.sum(self.record.residuals**2 * self.record.data.get("row_weight", 1)))

    @property
    @np.errstate(all="ignore")
    def loglik(self) -> float:
        """The log-likelihood with all its constants, as R reports it. NaN with no best fit."""
        fit = self.record
        return float(fit.model.errors.loglik(fit.model.equation, fit.theta, fit.data)[0])

    @property
    def aic(self) -> float:
        """Akaike's criterion, 2p − 2 loglik, where p counts the error variance too."""
        return 2 * self.record.model.estimated - 2 * self.loglik

    @property
    def aicc(self) -> float:
        """AIC corrected for a small sample: AIC + 2p(p + 1)/(n − p − 1)."""
        return corrected_aic(self.loglik, self.record.model.estimated, self.n)

    def predict(
        self, new: pd.DataFrame | ArrayLike | None = None, /, **columns: ArrayLike
    ) -> Array:
        """The expected response, for the fitted rows or for new ones.

        Pass a DataFrame, or the columns by name: ``predict(age=[5, 10])`` gives lengths, and
        ``predict(release_length=100, years=1)`` the growth of a tagged shark. Gulland–Holt
        predicts a growth rate from ``mean_length``, and a maturity fit the share mature.
        """
        equation = self.record.model.equation
        if new is not None and not isinstance(new, pd.DataFrame):
            columns, new = {equation.inputs[0]: new, **columns}, None
        if unknown := [name for name in columns if name not in equation.inputs]:
            raise DataError(f"{self.method} predicts from {[*equation.inputs]}, not {unknown}.")
        shape: tuple[int, ...] = (-1,)
        if new is not None:
            table = new.assign(**columns)
        elif columns:
            arrays = np.broadcast_arrays(*columns.values())
            table = pd.DataFrame(dict(zip(columns, map(np.ravel, arrays), strict=True)))
            shape = arrays[0].shape
        else:
            return self.record.expected
        data = equation.read_inputs(table)
        return equation.expected(self.record.theta, data)[0].reshape(shape)[()]

    def curve(self, birth_length: float | None = None) -> Any:  # its class depends on the method
        """The estimate as a `VonBertalanffy`, `Schnute` or `RandomGrowth`.

        Tags hold no ages, so a von Bertalanffy curve from tags needs a `birth_length`.
        """
        if not self.ok:
            raise no_estimate("This fit failed, so it has no curve.", self.problems)
        estimates = self.derived.to_dict() | self.params.to_dict()
        if (curve := self.record.model.equation.curve(estimates, birth_length)) is None:
            raise DataError(f"{self.method} has no curve object. Use predict() for its values.")
        return curve

    def confint(
        self,
        level: float = 0.95,
        *,
        method: str | None = None,
        n: int = 1000,
        seed: int | None = None,
    ) -> pd.DataFrame:
        """Confidence intervals, as columns `lower` and `upper`.

        "wald" is the estimate plus and minus a multiple of its standard error. "robust" allows
        for two things more: L∞ can be much further above its estimate than below, and the scatter
        may not be of the kind assumed. "profile" keeps every value that fits nearly as well as the
        best. Those two may have no end (±inf). "bootstrap" takes percentiles of `n` refits, and
        warns if any of them failed.

        The default is "robust" for `wang`, `laslett`, `tags_and_ages` and a curve with `caught`,
        and "profile" for a free `ceiling`: their Wald intervals miss too often. Otherwise it is
        "wald".
        """
        method = self.record.model.interval if method is None else method
        choice("method", method, ["wald", "robust", "profile", "bootstrap"])
        fit, critical = self.record, critical_value(level, self.record.df)
        if method == "bootstrap":
            refits = self.bootstrap(n, seed=seed)
            warn([*refits.notes, *(p for p in refits.problems if p not in self.problems)])
            return refits.confint(level)
        params, se = self.params, self.se
        table = pd.DataFrame({"lower": params - critical * se, "upper": params + critical * se})
        if method == "wald" or not fit.settled:
            return table
        if method == "robust":
            return robust_ends(fit, critical)
        if np.isnan(self.loglik):
            cure = "Use the bootstrap."
            raise DataError(f"{self.method} has no likelihood to profile. {cure}", code="no_loglik")
        if fit.solution.cost[0] <= fit.model.errors.tolerance(fit.data).least_cost:
            return table  # an exact fit
        widening = (se / replace(fit, rows=Rows(fit.table)).se).fillna(1)  # for repeated rows
        for name in params.index[np.isfinite(params)]:
            stride, reach = se[name] if np.isfinite(se[name]) else 0.05, critical * widening[name]
            table.loc[name] = [profile_end(fit, name, way, reach) for way in (-stride, stride)]
        return table

    def bootstrap(
        self, n: int = 1000, *, seed: int | None = None, by: str | None = None
    ) -> Bootstrap:
        """Refit `n` resampled datasets, up to a million.

        Rows are drawn with replacement; Francis's method simulates from the fitted model
        instead. If an animal has several rows, whole animals are drawn. `by` names another column
        whose groups are to be drawn whole, such as hauls.
        """
        if not self.record.settled:
            raise no_estimate("There is no estimate to bootstrap.", self.problems)
        return run_bootstrap(self.record, n, seed, by)

    def plot(self, ax: "Axes | None" = None) -> "Axes":
        """Draw the data and the fit, and return the axes."""
        return draw(self, ax)

    def _report(self) -> TableReport:
        title = f"{titled(self.method, self.record.table)}, n = {self.n}"
        if not self.ok:
            title += ": no usable estimate"
        elif isinstance(self.record.model.errors, LeastSquares):
            title += f", RSS {self.rss:.5g}"
        elif not np.isnan(self.loglik):
            title += f", log-likelihood {self.loglik:.2f}"
        rows = self.params.to_dict() | self.derived.add_suffix(" (derived)").to_dict()
        table = pd.DataFrame({"estimate": rows}).join(self.se)
        return TableReport(title, self.record.remarks, table)


def corrected_aic(loglik: float, p: int, n: int) -> float:
    """AICc, for p parameters and n rows."""
    return 2 * p - 2 * loglik + (2 * p * (p + 1) / (n - p - 1) if n > p + 1 else np.inf)


def no_estimate(consequence: str, problems: tuple[Problem, ...]) -> DataError:
    """The error for asking more of a fit that failed. It gives the fit's first problem."""
    return DataError(f"{consequence} {problems[0]}", code="no_estimate")


@np.errstate(all="ignore")
def estimate(
    model: Model,
    rows: Rows,
    data: Data,
    diagnose: Callable[[Record], Iterable[Note]] | None,
    found: Solution | None = None,
) -> Fit:
    """Fit a model to one table, unless its best fit is `found` already. `diagnose` is its checks.

    The plain equations have the last word. If you change one, its fast form no longer agrees with
    it, and the fit is made again without that.
    """
    if len(rows.table) <= (parameters := len(model.equation.working)):
        raise DataError(
            f"Too few animals: {model.title} needs at least {parameters + 1} usable rows, and the "
            f"table has {len(rows.table)}. Pool groups, or choose a simpler model.",
            code="too_few_animals",
        )
    solution = found or model.solve(data)
    if model.fast_forms_differ(solution, data):
        model = model.without_fast_forms()
        solution = model.solve(data)
    return Fit(Record(model, replace(rows, table=rows.table.copy()), data, solution, diagnose))
