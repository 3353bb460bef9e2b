"""The result of `bayes`."""

from dataclasses import dataclass, field
from typing import TYPE_CHECKING

import pandas as pd

from growthlab.checks import DataError, choice, number
from growthlab.curves import VonBertalanffy
from growthlab.fitting.fit import no_estimate
from growthlab.methods.bayes.marginals import Marginal
from growthlab.methods.bayes.priors import Priors
from growthlab.report import Report, draw

if TYPE_CHECKING:
    from matplotlib.axes import Axes


@dataclass(frozen=True, repr=False, eq=False)
class Posterior(Report):
    """What is believed once the priors and the table are combined.

    `ok` is False when the answer is of no use, as when a bound has set it. `problems` says what
    is wrong or doubtful, and `notes` what was done. `samples` are independent draws of all
    the parameters together, for the uncertainty of whatever follows from them.

    `prior_share` is how far the estimate of L∞ moves when the mean of its prior moves by one:
    near 0 where the data decide, and near 1 where the prior does. `conflict_p` is the p-value of
    a test that the normal priors agree with the data.
    """

    table: pd.DataFrame  # the mean and SD of each parameter
    ok: bool
    n: int
    prior_share: float
    conflict_p: float
    samples: pd.DataFrame = field(repr=False)
    _priors: Priors = field(repr=False)
    _marginals: dict[str, Marginal] = field(repr=False)

    @property
    def params(self) -> pd.Series:
        """The posterior means, by name."""
        return self.table["estimate"].copy()

    @property
    def se(self) -> pd.Series:
        """The posterior SDs, by name."""
        return self.table["se"].copy()

    def confint(self, level: float = 0.95) -> pd.DataFrame:
        """Credible intervals, as columns `lower` and `upper`, with equal chances beyond each."""
        tail = (1 - number("level", level, above=0, below=1 - 1e-9)) / 2
        ends = {
            name: [marginal.quantile(tail), marginal.quantile(1 - tail)]
            for name, marginal in self._marginals.items()
        }
        return pd.DataFrame.from_dict(ends, orient="index", columns=["lower", "upper"])

    def curve(self, birth_length: float | None = None) -> VonBertalanffy:
        """The curve of the posterior medians. Tags need a `birth_length`, here or as a prior.

        The means would not do: where the ridge of L∞ and k bends, they lie off it.
        """
        if not self.ok:
            raise no_estimate("This fit failed, so it has no curve.", self.problems)
        params = {name: marginal.quantile(0.5) for name, marginal in self._marginals.items()}
        if birth_length is None and "birth_length" not in params:
            said = "Tags hold no ages. Pass birth_length= to place the curve in time."
            raise DataError(said, code="no_ages")
        if birth_length is None:
            birth_length = params["birth_length"]
        return VonBertalanffy(params["linf"], params["k"], birth_length=birth_length)

    def plot(self, ax: "Axes | None" = None, *, parameter: str = "linf") -> "Axes":
        """Draw the prior and the posterior of one parameter, and return the axes."""
        choice("parameter", parameter, self._marginals)
        return draw(self, ax, name=parameter, priors=self._priors, marginals=self._marginals)
