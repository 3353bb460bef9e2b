"""A prior beside its posterior."""

import numpy as np
import pandas as pd
import scipy
from matplotlib.axes import Axes

from growthlab.checks import Array
from growthlab.methods.bayes.marginals import Marginal
from growthlab.methods.bayes.priors import Priors
from growthlab.plots.style import ESTIMATE, RIVAL, canvas, key

LABELS = {
    "linf": "L∞ (in the unit of the lengths)",
    "k": "k (per year)",
    "birth_length": "Birth length (in the unit of the lengths)",
    "error_sd": "SD of the error (in the unit of the lengths)",
}


def _prior(name: str, priors: Priors, shown: Array) -> tuple[Array, Array]:
    """A normal prior in full, or a uniform one where the posterior is `shown`."""
    if name in priors.uniform:
        low, high = priors.uniform[name]
        return shown, np.full(len(shown), 1 / (high - low))
    mean, sd = priors.normal[name]
    values = np.linspace(max(mean - 3.5 * sd, 0), mean + 3.5 * sd, 150)
    return values, scipy.stats.norm.pdf(values, mean, sd) / scipy.stats.norm.sf(0, mean, sd)


def prior_and_posterior(
    name: str, priors: Priors, posterior: Marginal, source: pd.DataFrame, ax: Axes | None
) -> Axes:
    """The densities of one parameter before and after the data, each with an area of one."""
    ax = canvas(ax, LABELS[name], "Probability density", source)
    values = np.linspace(posterior.quantile(0.0003), posterior.quantile(0.9997), 150)
    density = posterior.density(values)
    ax.fill_between(values, density, color=ESTIMATE.colour, alpha=0.15, lw=0)
    (after,) = ax.plot(values, density, **ESTIMATE.line)
    (before,) = ax.plot(*_prior(name, priors, values), **RIVAL.line)
    ax.set_ylim(0, 1.15 * ax.get_ylim()[1])
    key(ax, {"Prior": before, "Posterior": after}, loc="upper center", ncols=2)
    return ax
