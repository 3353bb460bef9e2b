"""Laslett, Eveson and Polacheck's likelihood: each shark has its own L∞, and an unknown age.

Every shark is born at one length, L₀, and all share one k. If the average shark has grown g since
birth, any other has grown g times a factor of its own, which has a mean of 1 and an SD of c::

    g = (L∞ − L₀) (1 − e^(−k age))        c = SD of L∞ / (L∞ − L₀)

Below, y is a measured length less L₀, 1 marks release and 2 recapture, and σ is the error's SD.
"""

from dataclasses import dataclass
from functools import partial

import numpy as np
import pandas as pd
import scipy

from growthlab.checks import (
    Array,
    Data,
    DataError,
    Limit,
    Note,
    Numbers,
    Problem,
    at_most,
    choice,
    number,
)
from growthlab.fitting import (
    Equation,
    Fit,
    Misfit,
    Model,
    Problems,
    Record,
    Remarks,
    diagnosis,
    estimate,
)
from growthlab.fitting.misfit import ALARM, p_of_freeing
from growthlab.methods.tags.fabens import increment
from growthlab.methods.tags.laslett_fast import (
    SEARCH,
    FastPairs,
    OwnLinf,
    Parameters,
    fit_pairs,
    in_pieces,
    studies_in,
    with_equation,
)
from growthlab.methods.tags.release_ages import POINTS, Flexible, LogNormal, least_error
from growthlab.methods.tags.shared import USUAL_CV
from growthlab.methods.tags.tag_checks import (
    FOR_OUTLIERS,
    below_birth_length,
    bent,
    no_sign,
    shifted,
    widens,
)
from growthlab.tables.slips import suspect_tags
from growthlab.tables.tags import growth_data


def log_normal(value: Numbers, mean: Numbers, variance: Numbers) -> Array:
    """The logarithm of the height of the bell curve."""
    return -((value - mean) ** 2 / variance + np.log(2 * np.pi * variance)) / 2


def variance_of_one(g: Array, c: float, sigma: float) -> Array:
    """Sharks of one age differ by their own factors, and by the slips of the tape."""
    return (c * g) ** 2 + sigma**2


def second_length(y1: Array, g1: Array, g2: Array, c: float, sigma: float) -> tuple[Array, Array]:
    """The mean and the variance of y₂. A shark that was large for its age probably still is."""
    factor = 1 + c**2 * g1 * (y1 - g1) / variance_of_one(g1, c, sigma)
    variance_of_factor = (c * sigma) ** 2 / variance_of_one(g1, c, sigma)
    return factor * g2, variance_of_factor * g2**2 + sigma**2


def log_density(y1: Array, y2: Array, g1: Array, g2: Array, c: float, sigma: float) -> Array:
    """How likely a shark's two lengths are, were its age known. `Pairs` averages over the ages."""
    first = log_normal(y1, g1, variance_of_one(g1, c, sigma))
    return first + log_normal(y2, *second_length(y1, g1, g2, c, sigma))


def laslett(
    tags: pd.DataFrame, *, birth_length: float | None = None, distribution: str = "flexible"
) -> Fit:
    """Estimate the mean `linf`, `k`, the SD of L∞ among animals `linf_sd`, and `error_sd`.

    Both lengths of a tagged animal are measured with error, and lie on a curve of its own. Its age
    at release is unknown, so the likelihood is averaged over the ages that it might have had::

        p(L₁, L₂) = ∫ p(L₁, L₂ | age) p(age) d age

    p(age) is estimated too. Its `distribution` is "flexible", a histogram of 12 steps, or
    "lognormal", which can do worse than Fabens's method where it does not suit the ages.

    Give the `birth_length` of a shark: it is where all the curves meet. Without it they meet at a
    length of zero. ``predict()`` gives the growth of an animal with the mean L∞. Residuals are from
    the mean growth of all animals of that release length, which is not quite the same.

    The histogram moves with the animals during the search, since fixed edges would give a false
    precision. The standard errors allow for its steps, and that of L∞ is at least `linf_sd`/√n.

    Assumes that L∞ is normal among animals and that k does not vary. Where it is k that varies,
    L∞ comes out too low, and `problems` usually says so. Needs about 100 tags, and takes 20,000.

    Source: Laslett, Eveson and Polacheck (2002), known to us through R's fishmethods.
    """
    choice("distribution", distribution, ["flexible", "lognormal"])
    if birth_length is not None:
        birth_length = number("birth_length", birth_length, above=0)
    rows, data = growth_data(tags)
    check_tags(data, birth_length)
    model, found = fit_pairs(partial(laslett_model, data, birth_length, distribution), data)
    if birth_length is None:
        said = "With no birth_length=, all animals' curves were taken to meet at a length of zero."
        rows = rows.saying(Note("no_birth_length", said))
    return estimate(model, rows, data, partial(diagnose, birth_length), found=found)


FEWEST = 15  # tags: as many as there are parameters, with the histogram's


def check_tags(data: Data, birth_length: float | None) -> None:
    """Refuse the tags that this likelihood cannot take."""
    release = data["release_length"]
    at_most("The tags for Laslett's likelihood", release.size, Limit.OWN_CURVES, "Take a sample.")
    if release.size < FEWEST:
        raise DataError(
            f"Too few animals: Laslett's likelihood needs at least {FEWEST} tags, and the table "
            f"has {release.size}. Pool groups, or choose a simpler model.",
            code="too_few_animals",
        )
    if np.ptp(release) < 1e-6 * release.max():
        raise DataError(
            "Every release length is the same, so there are no ages to tell apart. If the animals "
            "were newborn, use known_ages(), and then fit_curve().",
            code="one_size",
        )
    if birth_length is not None and np.median(release) < 0.8 * birth_length:
        raise DataError(
            f"Most release lengths are well below the birth_length of {birth_length:g}. Give it in "
            "the unit of the table, and as the same kind of length.",
            code="different_units",
        )


def laslett_model(
    data: Data, birth_length: float | None, distribution: str, points: int = POINTS
) -> Model:
    """The likelihood, with this many `points` in each step of the sum over ages."""
    ages = Flexible(points) if distribution == "flexible" else LogNormal(points)
    equation = OwnLinf(ages, birth_length or 0.0, least_error(data["release_length"], points))
    title, errors = f"Laslett ({distribution} ages)", Pairs("increment", equation)
    return Model(title, equation, errors, SEARCH, interval="robust")


# What can be wrong with a fit.

ADVICE = "Add aged animals with tags_and_ages(), or what is known of L∞ with bayes()."
WIDE = 0.25  # a CV of L∞ that no species is likely to have
FEW_TAGS = 100  # in simulations with 60, one 95% interval in seven misses


def diagnose(birth_length: float | None, fit: Record) -> Remarks:
    """What is wrong or doubtful in a fit."""
    longest = np.max([fit.data["release_length"], fit.data["recapture_length"]])
    yield from suspect_tags(fit.table.index, fit.data)
    yield from diagnose_growth(fit, longest, ADVICE)
    if fit.rows.count < FEW_TAGS:
        yield Problem(
            "too_few_animals",
            f"{fit.rows.count} animals are few for this method, which has to estimate their ages "
            "as well. It can then follow chance, and its intervals are too narrow. Set the result "
            "beside that of fabens() or bayes().",
        )
    small = list(below_birth_length(fit, birth_length))
    yield from small
    if not small and fit.params["linf_sd"] > 4 * fit.se["linf_sd"]:  # where the curves fan out
        yield from fixed_birth_length(fit)
    if fit.ok:
        yield from diagnose_pairs(Misfit(fit))


def fixed_birth_length(fit: Record) -> Problems:
    """The likelihood-ratio test against a fit that estimates it."""
    assert isinstance(fit.model.equation, OwnLinf)
    if not (fit.ok and (born := fit.model.equation.birth_length) > 0):
        return
    model, start = with_equation(fit.model, birth_length=np.nan), np.append(fit.theta, born)[None]
    free = model.solve_from(fit.data, start)
    if (p := p_of_freeing(fit, free)) < ALARM / 4:
        yield Problem(
            "fixed_value_rejected",
            f"The data reject a birth length of {born:g} (p = {p:.1g}), and put it near "
            f"{free.ended[0, -1]:.3g}. Check the value, its unit and its kind of length.",
        )


def diagnose_pairs(misfit: Misfit) -> Remarks:
    """What the residuals of the tags say."""
    meaning = "The animals may differ in k. That pushes L∞ down and k up here: see francis()."
    yield from misfit.outliers(FOR_OUTLIERS)
    yield from list(widens(misfit, meaning)) or bent(misfit, "Or the animals differ in k.")
    yield from shifted(misfit)
    yield no_sign("Among pups or few animals, variation in k", "pushes L∞ down and k up")


def diagnose_growth(fit: Record, longest: float, advice: str) -> Remarks:
    """Do the data settle the curve, and tell the two kinds of scatter apart?"""
    linf, k, cv = fit.params["linf"], fit.params["k"], fit.params["linf_sd"] / fit.params["linf"]
    of_curve = [*diagnosis.slowing(k, fit.se["k"], advice), *diagnosis.implausible_k(k)]
    of_curve += diagnosis.asymptote(linf, longest, np.fmax(cv, USUAL_CV), len(fit.table))
    yield from of_curve
    if cv > WIDE and not of_curve:
        yield Problem(
            "implausible_variation",
            f"L∞ has a CV of {cv:.2f}, so some adults would be over twice as long as others. If "
            "not, something else varies, such as k, and this model does not suit the sample.",
        )
    if "error_sd" in fit.on_bound or fit.params["error_sd"] < 2 * fit.se["error_sd"]:
        yield Problem(
            "no_measurement_error",
            "The error of measurement fell to about zero, and all the scatter was put down to "
            "differences in L∞. The two are hard to tell apart. If the lengths do have error, L∞ "
            "and k may be off by more than their intervals say.",
        )
    elif "linf_sd" in fit.on_bound:
        yield Note(
            "no_variation",
            "The SD of L∞ fell to zero, and all the scatter was put down to error of measurement. "
            "Animals do differ, so these data cannot show by how much. See the profile interval.",
        )


# The average over the unknown ages. The fast form of it is in laslett_fast.py.


@dataclass(frozen=True)
class Pairs(FastPairs):
    """How a shark's two lengths scatter."""

    def each_animal(self, p: Parameters, shares: Array, study: Data) -> Array:
        """Three rows: each animal's log density, its residual, and the SD of that."""
        points = self.equation.ages.at(p, study["release_length"])
        c, sigma = np.sqrt(p["linf_sd"]), np.sqrt(p["error_sd"])
        g1, of_age, found = points.grown, np.log(points.weights @ shares), []
        for tags in in_pieces(study, points):
            y1 = tags["release_length"][:, None] - p["birth_length"]
            y2 = y1 + tags["increment"][:, None]
            g2 = g1 + increment(p["rate"] / p["k"], p["k"], g1, tags["years"][:, None])
            logs = scipy.special.logsumexp(of_age + log_density(y1, y2, g1, g2, c, sigma), axis=1)

            of_first = log_normal(y1, g1, variance_of_one(g1, c, sigma))
            chance = scipy.special.softmax(of_age + of_first, axis=1)  # of each age, from L₁ alone
            means, variances = second_length(y1, g1, g2, c, sigma)
            mean = np.vecdot(chance, means)[:, None]
            variance = np.vecdot(chance, variances + (means - mean) ** 2)
            found.append([logs, (y2 - mean)[:, 0], np.sqrt(variance)])
        return np.hstack(found)

    def each_study(self, theta: Array, data: Data) -> Array:
        """The same three, for each study of a batch, with the histogram that suits it."""
        named, shares = map(self.equation.named, theta), self.at(theta, data).shares
        found = map(self.each_animal, named, shares, studies_in(data, len(theta)))
        return np.stack(list(found), axis=1)

    def log_density(self, equation: Equation, theta: Array, data: Data) -> Array:
        return self.each_study(theta, data)[0]

    def residuals_and_sd(self, equation: Equation, theta: Array, data: Data) -> Array:
        return self.each_study(theta, data)[1:]

    def residuals(self, equation: Equation, theta: Array, data: Data) -> Array:
        return self.each_study(theta, data)[1]

    def sd(self, equation: Equation, theta: Array, data: Data) -> Array:
        return self.each_study(theta, data)[2]
