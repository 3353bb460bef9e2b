"""The fast form of the likelihood of tags and ages. It adds aged animals to Laslett's."""

from dataclasses import dataclass

import numpy as np

from growthlab.checks import Array, Data, Numbers
from growthlab.curves import span, span_derivative
from growthlab.fitting.equation import Equation
from growthlab.fitting.solver import Cost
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


@dataclass(frozen=True)
class Aged:
    """How far each aged animal is from the curve, and how the parameters move its bell curve."""

    residual: Array
    variance: Array
    of_mean: Array  # the derivatives, with a column for each parameter
    of_variance: Array

    @classmethod
    def at(cls, p: Parameters, names: tuple[str, ...], ages: Data) -> "Aged":
        curve = OWN_CURVE if OWN_CURVE[0] in names else ("rate", "k")
        rate, k = p[curve[0]], p[curve[1]]
        time = span(k, ages["age"])
        g, by_curve = rate * time, [time, rate * span_derivative(k, ages["age"], time)]
        of_mean, of_variance = np.zeros((2, len(g), len(names)))
        for name, column in zip(curve, by_curve, strict=True):
            of_mean[:, names.index(name)] = column
        of_variance += 2 * p["linf_sd"] * g[:, None] * of_mean
        of_variance[:, names.index("linf_sd")] = g**2
        of_variance[:, names.index("error_sd")] = 1
        if "birth_length" in names:
            of_mean[:, names.index("birth_length")] = 1
        residual, variance = (
            ages["length"] - p["birth_length"] - g,
            p["linf_sd"] * g**2 + p["error_sd"],
        )
        return cls(residual[:, None], variance[:, None], of_mean, of_variance)

    @property
    def logs(self) -> Array:
        return -(self.residual**2 / self.variance + np.log(2 * np.pi * self.variance))[:, 0] / 2

    @property
    def scores(self) -> Array:
        excess = self.residual**2 / self.variance - 1
        return (self.of_mean * self.residual + self.of_variance * excess / 2) / self.variance

    @property
    def information(self) -> Array:
        """The expected Hessian. With few animals, it guides a search better than scores do."""
        scaled = self.of_variance / self.variance
        return self.of_mean.T @ (self.of_mean / self.variance) + scaled.T @ scaled / 2


def as_tags(study: Data, birth_length: Numbers) -> Data:
    """An aged animal is like one that was tagged at birth. This serves for a first guess."""
    aged = ~np.isnan(study["age"])
    release = np.where(aged, birth_length, study["release_length"])
    years = np.where(aged, study["age"], study["years"]) * np.ones_like(release)
    growth = study[RESPONSE] - np.where(aged, birth_length, 0)
    return {"release_length": release, "years": years, "increment": growth}


@dataclass
class Shared(OwnLinf):
    """Laslett's parameters, with the birth length too if it is NaN.

    If the tables are `apart`, the aged animals have a rate and a k of their own.
    """

    apart: bool = False

    def __post_init__(self) -> None:
        super().__post_init__()
        self.allows = {"tags and ages", *self.more()}

    def more(self) -> tuple[str, ...]:
        born = ("birth_length",) if np.isnan(self.birth_length) else ()
        return born + OWN_CURVE if self.apart else born

    def born_at(self, theta: Array) -> Numbers:
        return theta[:, 4] if np.isnan(self.birth_length) else self.birth_length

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
        at = Aged.at(p, self.equation.working, ages)
        factor = np.empty(len(aged))
        parts = np.zeros((len(aged), 1 + len(self.equation.working), self.equation.ages.steps + 1))
        factor[~aged], parts[~aged], _ = super().parts(p, tags)
        factor[aged], parts[aged, 0, -1], parts[aged, 1:, -1] = at.logs, 1, at.scores
        return factor, parts, aged

    def fast_cost(self, equation: Equation, theta: Array, data: Data) -> Cost:
        found = self.at(theta, data)
        cost, gradient, _ = found.cost
        of_tags = np.where(np.isnan(data["age"])[..., None], found.efficient_scores, 0)
        of_ages = [
            Aged.at(self.equation.named(row), equation.working, parted(study)[1]).information
            for row, study in zip(theta, studies_in(data, len(theta)), strict=True)
        ]
        return cost, gradient, of_tags.mT @ of_tags + np.stack(of_ages)
