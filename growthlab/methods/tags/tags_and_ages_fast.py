"""The fast form of the likelihood of tags and ages. It adds aged animals to Laslett's."""

from dataclasses import dataclass

import numpy as np

from growthlab.checks import Array, Data, Numbers
from growthlab.curves import span, span_derivative
from growthlab.fitting import Cost, Equation
from growthlab.methods.tags.fabens import fabens_model
from growthlab.methods.tags.laslett_fast import (
    FastPairs,
    OwnLinf,
    Parameters,
    rough_fit,
    shares_to_try,
    studies_in,
)
from growthlab.methods.tags.tags_and_ages_table import RESPONSE, parted

OWN_CURVE = ("aged_rate", "aged_k")


def of_ages(p: Parameters, names: tuple[str, ...], ages: Data) -> tuple[Array, Array, Array]:
    """Each aged animal's log density, its derivatives by `names`, and the expected Hessian.

    With few animals, that Hessian guides a search better than the derivatives do.
    """
    curve = OWN_CURVE if OWN_CURVE[0] in names else ("rate", "k")
    rate, k, age = p[curve[0]], p[curve[1]], ages["age"]
    time = span(k, age)
    g = rate * time
    residual, variance = ages["length"] - p["birth_length"] - g, p["linf_sd"] * g**2 + p["error_sd"]

    # How each parameter moves the mean and the variance of a length, with a row for each.
    by_g = dict(zip(curve, [time, rate * span_derivative(k, age, time)], strict=True))
    by_variance = {name: 2 * p["linf_sd"] * g * column for name, column in by_g.items()}
    by_variance |= {"linf_sd": g**2, "error_sd": np.ones_like(g)}
    by_mean, zero = by_g | {"birth_length": np.ones_like(g)}, np.zeros_like(g)
    means = np.array([by_mean.get(name, zero) for name in names])
    spreads = np.array([by_variance.get(name, zero) for name in names]) / variance
    z2 = residual**2 / variance
    scores = means * residual / variance + spreads * (z2 - 1) / 2
    hessian = means / variance @ means.T + spreads @ spreads.T / 2
    return -(z2 + np.log(2 * np.pi * variance)) / 2, scores.T, hessian


def as_tags(study: Data, birth_length: Numbers) -> Data:
    """An aged animal is like one that was tagged at birth. This serves for a first guess."""
    aged = ~np.isnan(study["age"])
    release = np.where(aged, birth_length, study["release_length"])
    years = np.where(aged, study["age"], study["years"]) * np.ones_like(release)
    growth = study[RESPONSE] - np.where(aged, birth_length, 0)
    return {"release_length": release, "years": years, "increment": growth}


@dataclass
class Shared(OwnLinf):
    """Laslett's parameters. If the tables are `apart`, the aged have their own rate and k."""

    apart: bool = False

    def __post_init__(self) -> None:
        super().__post_init__()
        self.allows = {"tags and ages", *self.more()}

    def more(self) -> tuple[str, ...]:
        return super().more() + (OWN_CURVE if self.apart else ())

    def _guess_birth_length(self, study: Data) -> float:
        """The best, by least squares, of some lengths up to that of the smallest animals."""
        tags, ages, _ = parted(study)
        smallest = np.quantile(np.hstack([tags["release_length"], ages["length"]]), 0.02)
        tried = smallest * np.linspace(0.1, 1.1, 11)
        fits = fabens_model().solve(as_tags(study, tried[:, None]))
        return tried[np.argmin(fits.lowest)]

    def guesses(self, study: Data) -> list[list[float]]:
        free = np.isnan(self.birth_length)
        born = self._guess_birth_length(study) if free else self.birth_length
        rate, k, c2, _ = rough_fit(as_tags(study, born), born)
        s2 = rough_fit(parted(study)[0], born)[3]  # the tags show the error best
        named = {"birth_length": born, "aged_rate": rate, "aged_k": k}
        more = [named[name] for name in self.more()]
        return [[rate, k, c2 * part, s2 * (1 - part), *more] for part in shares_to_try(study)]


@dataclass(frozen=True)
class FastTogether(FastPairs):
    """The cost of tags and ages. An aged animal is in no step of the histogram."""

    def parts(self, p: Parameters, study: Data) -> tuple[Array, Array, Array]:
        tags, ages, aged = parted(study)
        logs, scores, _ = of_ages(p, self.equation.working, ages)
        factor = np.empty(len(aged))
        parts = np.zeros((len(aged), 1 + len(self.equation.working), self.equation.ages.steps + 1))
        factor[~aged], parts[~aged], _ = super().parts(p, tags)
        factor[aged], parts[aged, 0, -1], parts[aged, 1:, -1] = logs, 1, scores
        return factor, parts, aged

    def fast_cost(self, equation: Equation, theta: Array, data: Data) -> Cost:
        found = self.at(theta, data)
        cost, gradient, _ = found.cost
        of_tags = np.where(np.isnan(data["age"])[..., None], found.efficient_scores, 0)
        hessians = [
            of_ages(self.equation.named(row), equation.working, parted(study)[1])[2]
            for row, study in zip(theta, studies_in(data, len(theta)), strict=True)
        ]
        return cost, gradient, of_tags.mT @ of_tags + np.stack(hessians)
