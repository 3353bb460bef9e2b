"""Francis's forms of the SD, written out with none of the library's code; α = 80, β = 200."""

import numpy as np
import pandas as pd
from scipy import optimize

SD = {
    "proportional": lambda mu, v, tau: v * mu,
    "capped": lambda mu, v, tau: np.minimum(v * mu, tau),
    "exponential": lambda mu, v, tau: tau * (1 - np.exp(-v * mu)),
    "power": lambda mu, v, tau: v * mu**tau,
}
RATES = {"g_alpha": 12, "g_beta": 6}
TRUTHS = {
    "proportional": RATES | {"v": 0.3, "tau": 1, "s": 1},
    "capped": RATES | {"v": 0.4, "tau": 4, "s": 1},
    "exponential": RATES | {"v": 0.12, "tau": 5, "s": 1},
    "power": RATES | {"v": 0.8, "tau": 0.6, "s": 1},
}
LENGTHS = {"alpha": 80, "beta": 200}


def mean_and_sd(form, length, years, g_alpha, g_beta, v, tau, s):
    linf = (200 * g_alpha - 80 * g_beta) / (g_alpha - g_beta)
    mu = (linf - length) * (1 - (1 - (g_alpha - g_beta) / 120) ** years)
    return mu, np.hypot(SD[form](np.abs(mu), v, tau), s)


def simulated(form, n, seed, **changes):
    rng = np.random.default_rng(seed)
    length, years = rng.uniform(70, 220, n), 4 * rng.random(n) ** 2
    grown = rng.normal(*mean_and_sd(form, length, years, **TRUTHS[form] | changes))
    columns = {"release_length": length, "recapture_length": length + grown, "years": years}
    return pd.DataFrame(columns)


@np.errstate(all="ignore")
def by_simplex(form, tags, start, held=None):
    """The log-likelihood that Nelder and Mead's search reaches. It takes no slopes."""
    length, years = tags.release_length.to_numpy(), tags.years.to_numpy()
    grown, held = tags.recapture_length.to_numpy() - length, held or {}
    free = [name for name in start if name not in held]

    def cost(x):
        values = dict(zip(free, np.abs(x), strict=True)) | held
        mu, sd = mean_and_sd(form, length, years, **values)
        return np.sum(np.log(sd * np.sqrt(2 * np.pi)) + ((grown - mu) / sd) ** 2 / 2)

    options = {"xatol": 1e-5, "fatol": 1e-7, "maxfev": 3000}
    first = [start[name] for name in free]
    return -optimize.minimize(cost, first, method="Nelder-Mead", options=options).fun
