"""Laslett's likelihood and that of aged sharks, written from the story with SciPy alone."""

import numpy as np
from scipy import optimize, stats

from growthlab.fitting import Fit, Record
from growthlab.methods.tags.laslett_fast import with_equation
from growthlab.methods.tags.release_ages import Flexible

STEPS = 12


def standing_still(fit):
    """The library's first fit, in which the histogram stays where these functions have it."""
    record = fit.record
    model = with_equation(record.model, ages=Flexible(record.model.equation.ages.points))
    return Fit(Record(model, record.rows, record.data, model.solve_from(record.data, record.theta)))


def densities(tags, linf, k, linf_sd, error_sd, born, points):
    """Each shark's density in each step of the histogram, by the bivariate normal's own formula."""
    first, second = (tags[name].to_numpy()[:, None] for name in tags.columns[:2])
    place = (np.arange(STEPS * points) + 0.5) / (STEPS * points)
    mean1 = first.min() + place * np.ptp(first)
    mean2 = linf - (linf - mean1) * np.exp(-k * tags["years"].to_numpy()[:, None])
    own1, own2 = (linf_sd * (mean - born) / (linf - born) for mean in (mean1, mean2))
    sd1, sd2 = np.hypot(own1, error_sd), np.hypot(own2, error_sd)
    z1, z2, rho = (first - mean1) / sd1, (second - mean2) / sd2, own1 * own2 / (sd1 * sd2)
    each = np.exp(-(z1**2 - 2 * rho * z1 * z2 + z2**2) / (2 * (1 - rho**2)))
    each /= 2 * np.pi * sd1 * sd2 * np.sqrt(1 - rho**2)
    return each.reshape(len(tags), STEPS, points).mean(axis=2)


def of_ages(ages, linf, k, linf_sd, error_sd, born):
    done = 1 - np.exp(-k * ages["age"].to_numpy())
    sd = np.hypot(linf_sd * done, error_sd)
    return stats.norm.logpdf(ages["length"], born + (linf - born) * done, sd).sum()


def loglik(tags, params, born, ages=None, points=10):
    """With the histogram that the EM algorithm finds."""
    by_step, shares = densities(tags, *params, born, points), np.full(STEPS, 1 / STEPS)
    for _ in range(3000):
        shares = shares * np.mean(by_step / (by_step @ shares)[:, None], axis=0)
    return np.log(by_step @ shares).sum() + (0 if ages is None else of_ages(ages, *params, born))


def best(tags, start, born, ages=None):
    """L∞, k, the SD of L∞ and that of the error, by a general search that moves the shares too."""

    def cost(x):
        params = start * np.exp(x[:4])
        each = densities(tags, *params, born, 10) @ x[4:]
        aged = 0 if ages is None else of_ages(ages, *params, born)
        return len(tags) * x[4:].sum() - np.log(each + 1e-300).sum() - aged  # shares then add to 1

    guess, bounds = [0] * 4 + [1 / STEPS] * STEPS, [(-2, 2)] * 4 + [(1e-9, 1)] * STEPS
    with np.errstate(all="ignore"):
        found = optimize.minimize(cost, guess, method="L-BFGS-B", bounds=bounds, tol=1e-12)
    return start * np.exp(found.x[:4])
