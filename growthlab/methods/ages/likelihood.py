"""A growth curve by likelihood, which can allow for the gear and for error in the ages.

The equations are in gear.py and age_error.py. This file joins them to any curve, for the search.
"""

from collections.abc import Callable, Hashable
from dataclasses import dataclass
from typing import ClassVar

import numpy as np
import scipy

from growthlab.checks import Array, Data, Numbers
from growthlab.fitting.batches import blocks
from growthlab.fitting.equation import THETA, Form
from growthlab.fitting.errors import Errors, Terms
from growthlab.fitting.histogram import Evaluated, with_best_histogram
from growthlab.fitting.solver import Cost, Tolerance
from growthlab.methods.ages import age_error, gear
from growthlab.methods.ages.gear import EVERY_LENGTH, Limits
from growthlab.methods.ages.true_ages import TrueAges

SCATTER = {"additive": "sd", "proportional": "cv", "multiplicative": "log_sd"}  # its parameter
PIECE = 150  # animals that share a ladder of true ages


@dataclass(frozen=True)
class Ladder:
    """The curve at the true ages that some animals may have. Those run along the last axis.

    Where ages are exact, each animal has just the one.
    """

    mu: Array
    slopes: list[Array]
    centre: Array  # mu, on the scale where the scatter is normal
    sd: Array
    step: Array  # of the histogram of true ages
    of_reading: Array  # ln p(reading | a)
    of_age: Array  # ln p(a) Δa

    def average(self, values: Array) -> Array:
        """Over the true ages, as likely as they are from the reading alone."""
        chance = scipy.special.softmax(self.of_reading + self.of_age, axis=-1)
        return np.sum(chance * values, axis=-1, keepdims=True)


@dataclass(frozen=True)
class Sampling(Errors):
    """How lengths scatter about the curve, which of them are caught, and how ages are read."""

    error: str
    curve: Form
    limits: Limits = EVERY_LENGTH
    true_ages: TrueAges | None = None
    sandwich: ClassVar[bool] = True

    @property
    def assumptions(self) -> Hashable:
        return self.error, self.limits, self.true_ages.cv if self.true_ages else 0

    @property
    def modelled(self) -> str:
        among = "" if self.limits == EVERY_LENGTH else f" caught {gear.in_words(self.limits)}"
        return f"length{among}{' and age' if self.true_ages else ''}"

    @property
    def steps(self) -> int:
        """The number of steps in the histogram of true ages."""
        return len(self.true_ages.borders) - 1 if self.true_ages else 1

    @property
    def other_parameters(self) -> int:
        return self.steps - 1  # their shares, which add up to 1

    def scaled(self, length: Numbers) -> Numbers:
        """Lengths on the scale where their scatter is normal."""
        return np.log(length) if self.logged else length

    @property
    def scaled_limits(self) -> Limits:
        low, high = (float(self.scaled(end)) if np.isfinite(end) else end for end in self.limits)
        return low, high

    def sd(self, mu: Array, size: Numbers) -> Array:
        """The SD at a true age, among all animals, from the `size` of the scatter."""
        return size * (mu if self.error == "proportional" else np.ones_like(mu))

    def _ladder(self, theta: Array, reading: Array, shares: Array) -> Ladder:
        """Theta holds the curve's parameters, and last the logarithm of the size of the scatter."""
        if self.true_ages is None:
            age, step = reading[..., None], np.zeros(1, int)
            of_reading = of_age = np.zeros((1, 1, 1))
        else:
            age, step, part, of_reading = self.true_ages.near(reading)
            of_age = (part + np.where(step < 0, 0, np.log(shares)[:, step]))[:, None]
            age = age[None, None]
        mu, slopes = self.curve.mean_and_slopes(theta[:, :-1], {"age": age.reshape(len(age), -1)})
        mu, *slopes = (values.reshape(-1, *age.shape[1:]) for values in (mu, *slopes))
        sd = self.sd(mu, np.exp(theta[:, -1, None, None]))
        return Ladder(mu, slopes, np.asarray(self.scaled(mu)), sd, step, of_reading, of_age)

    def _for_each(
        self, find: Callable[[Ladder, Array], Array], theta: Array, data: Data, shares: Array
    ) -> Array:
        """Find some values for each animal, from its ladder and its length.

        With error in the ages the animals go a few at a time, by age, to share a short ladder.
        """
        age, length = np.broadcast_arrays(data["age"], self.scaled(data["length"]))
        if self.true_ages is None:
            return find(self._ladder(theta, age, shares), length[..., None])
        order = np.argsort(age, axis=1, kind="stable")
        age, length = (np.take_along_axis(values, order, 1) for values in (age, length))
        parts = blocks(age.shape[1], 1, max(PIECE // len(theta), 8))
        found = [find(self._ladder(theta, age[:, p], shares), length[:, p, None]) for p in parts]
        return np.take_along_axis(np.hstack(found), np.argsort(order, axis=1)[..., None], 1)

    def _at_estimate(self, find: Callable[[Ladder, Array], Array], values: Data) -> Array:
        theta = values[THETA]
        shares = self.at(theta, values).shares if self.true_ages else np.ones((1, 1))
        return self._for_each(find, theta, values, shares)

    def loglik(self, values: Data, cost: Array) -> Array:
        def log_density(at: Ladder, length: Array) -> Array:
            of_length = gear.log_density(length, at.centre, at.sd, *self.scaled_limits)
            each = age_error.log_density(at.of_reading, of_length, at.of_age)[..., None]
            return each - length if self.logged else each  # of a length, not of its logarithm

        return self._at_estimate(log_density, values).sum(axis=(1, 2))

    def _misses(self, at: Ladder, length: Array) -> Array:
        """The residual and its SD, among the caught animals that are read as the same age."""
        _, z, square = gear.caught_scores(at.centre, at.sd, self.scaled_limits)
        means = at.centre + at.sd * z
        mean = at.average(means)
        variance = at.average(at.sd**2 * (square - z**2) + (means - mean) ** 2)
        return np.concatenate([length - mean, np.sqrt(variance)], axis=-1)

    def residuals(self, values: Data) -> Array:
        return self._at_estimate(self._misses, values)[..., 0]

    def scatter(self, values: Data, dispersion: Array) -> Array:
        return self._at_estimate(self._misses, values)[..., 1]

    def standardised_residuals(self, values: Data) -> Array:
        misses = self._at_estimate(self._misses, values)
        return misses[..., 0] / misses[..., 1]

    def just_inside(self, values: Data, end: int) -> tuple[int, Array]:
        """How many animals lie within half an SD of one limit, and each one's chance of it."""
        low, high = self.scaled_limits
        size = np.exp(values[THETA][0, -1])
        width = min(float(self.sd(np.array(self.limits[end]), size)), high - low) / 2
        strip = (high - width, high) if end else (low, low + width)

        def chance(at: Ladder, _length: Array) -> Array:
            near, caught = (
                gear.caught_scores(at.centre, at.sd, e)[0] for e in (strip, (low, high))
            )
            return at.average(np.exp(near - caught))

        length = self.scaled(values["length"])
        seen = int(np.sum((length >= strip[0]) & (length <= strip[1])))
        return seen, self._at_estimate(chance, values).ravel()

    def freedom(self, form: Form, data: Data) -> float:
        return data["length"].shape[1] - len(self.curve.working)

    def tolerance(self, data: Data) -> Tolerance:
        return lambda cost: 1e-7 + 1e-13 * np.abs(cost)

    # The fast form. It gives the same log-likelihood, with its slopes.

    def _by_step(self, at: Ladder, length: Array) -> Array:
        """Each animal's density, were its true age in each step; and the slopes of those.

        Along the last axis comes ln of a factor common to all, then the densities, and then the
        same for each parameter. The last step is for exact ages.
        """
        z = (length - at.centre) / at.sd
        share, usual_z, usual_square = gear.caught_scores(at.centre, at.sd, self.scaled_limits)
        square = z * z
        each = (at.of_age + gear.log_bell(np.zeros(1)) - np.log(at.sd) - share) - square / 2
        each += at.of_reading
        top = each.max(axis=-1, keepdims=True)
        density = np.exp(np.maximum(each - top, -100))  # far below that, exp is slow
        by_size = density * (square - usual_square)
        by_mu = density * (z - usual_z) / (at.sd * at.mu if self.logged else at.sd)
        if self.error == "proportional":
            by_mu += by_size / at.mu
        if self.true_ages is None:
            return np.concatenate([top, density, *(by_mu * s for s in at.slopes), by_size], axis=-1)
        steps = np.eye(self.steps + 1)[at.step]
        by_curve = by_mu @ np.concatenate([slope.mT * steps for slope in at.slopes], axis=-1)
        return np.concatenate([top, density @ steps, by_curve, by_size @ steps], axis=-1)

    def at(self, theta: Array, data: Data) -> Evaluated:
        """The likelihood at theta, with the histogram of true ages that suits theta best."""
        ones = np.ones((1, self.steps))
        found = self._for_each(self._by_step, theta, data, ones)
        if self.true_ages is None:
            return Evaluated(found[..., 0], found[..., 2:], found[..., 2:], ones)
        parts = found[..., 1:].reshape(*found.shape[:2], -1, self.steps + 1)
        exact = np.broadcast_to(data["age"] <= 0, found.shape[:2])
        return with_best_histogram(found[..., 0], parts, exact)

    def cost(self, form: Form, theta: Array, data: Data) -> Cost:
        return self.at(theta, data).cost

    def terms(self, form: Form, theta: Array, data: Data) -> Terms:
        scores = np.where(form.on_bound(theta)[:, None], 0, self.at(theta, data).own_scores)
        columns = list(np.moveaxis(scores, -1, 0))
        return columns, columns, np.ones_like(columns[0])
