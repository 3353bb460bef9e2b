"""A growth curve by likelihood, which can allow for the gear and for error in the ages.

The equations are in gear.py and age_error.py. This file joins them to any curve, for the search.
"""

from collections.abc import Callable, Hashable
from dataclasses import dataclass
from functools import partial

import numpy as np
import scipy

from growthlab.checks import Array, Data, Numbers
from growthlab.fitting import Cost, Equation, Likelihood, Record
from growthlab.fitting.batches import blocks, invert
from growthlab.fitting.equation import MeanAndJacobian
from growthlab.fitting.histogram import Evaluated, with_best_histogram
from growthlab.fitting.solver import Tolerance
from growthlab.methods.ages import age_error, gear
from growthlab.methods.ages.age_error import TrueAges
from growthlab.methods.ages.gear import EVERY_LENGTH, Limits

SCATTER = {"additive": "sd", "proportional": "cv", "multiplicative": "log_sd"}  # its parameter
PIECE = 150  # animals that share a grid of true ages


@dataclass(frozen=True)
class AgeGrid:
    """The curve at the true ages that some animals may have. Those run along the last axis.

    Where ages are exact, each animal has just the one.
    """

    mu: Array
    jacobian: list[Array]  # only for the fast form
    centre: Array  # mu, on the scale where the scatter is normal
    sd: Array
    step: Array  # of the histogram of true ages
    of_reading: Array  # ln p(reading | a)
    of_age: Array  # ln p(a) Δa

    def average(self, values: Array) -> Array:
        """Over the true ages, as likely as they are from the reading alone."""
        chance = scipy.special.softmax(self.of_reading + self.of_age, axis=-1)
        return np.sum(chance * values, axis=-1, keepdims=True)


MeanAt = Callable[[Data], MeanAndJacobian]
Find = Callable[[AgeGrid, Array], Array]


@dataclass(frozen=True)
class Sampling(Likelihood):
    """How lengths scatter about the curve, which of them are caught, and how ages are read."""

    error: str
    limits: Limits = EVERY_LENGTH
    true_ages: TrueAges | None = None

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

    def spread(self, mu: Array, size: Numbers) -> Array:
        """The SD at a true age, among all animals, from the `size` of the scatter."""
        return size * (mu if self.error == "proportional" else np.ones_like(mu))

    def _grid(self, curve: MeanAt, size: Array, reading: Array, shares: Array) -> AgeGrid:
        if self.true_ages is None:
            age, step = reading[..., None], np.zeros(1, int)
            of_reading = of_age = np.zeros((1, 1, 1))
        else:
            age, step, part, of_reading = self.true_ages.near(reading)
            of_age = (part + np.where(step < 0, 0, np.log(shares)[:, step]))[:, None]
            age = age[None, None]
        mu, jacobian = curve({"age": age.reshape(len(age), -1)})
        mu, *jacobian = (values.reshape(-1, *age.shape[1:]) for values in (mu, *jacobian))
        sd = self.spread(mu, size[:, None, None])
        return AgeGrid(mu, jacobian, np.asarray(self.scaled(mu)), sd, step, of_reading, of_age)

    def _for_each(
        self, find: Find, curve: MeanAt, theta: Array, data: Data, shares: Array
    ) -> Array:
        """Find some values for each animal, from its grid of true ages and its length.

        The last of theta is the logarithm of the size of the scatter. With error in the ages the
        animals go a few at a time, by age, to share a short grid.
        """
        age, length = np.broadcast_arrays(data["age"], self.scaled(data["length"]))
        grid = partial(self._grid, curve, np.exp(theta[:, -1]), shares=shares)
        if self.true_ages is None:
            return find(grid(age), length[..., None])
        order = np.argsort(age, axis=1, kind="stable")
        age, length = (np.take_along_axis(values, order, 1) for values in (age, length))
        parts = blocks(age.shape[1], 1, max(PIECE // len(theta), 8))
        found = [find(grid(age[:, part]), length[:, part, None]) for part in parts]
        return np.take_along_axis(np.hstack(found), np.argsort(order, axis=1)[..., None], 1)

    def _plainly(self, find: Find, equation: Equation, theta: Array, data: Data) -> Array:
        """The same with the curve's plain equation, and the histogram that suits theta best."""
        shares = self.at(equation, theta, data).shares if self.true_ages else np.ones((1, 1))
        curve = partial(equation.expected, theta)
        return self._for_each(find, lambda ages: (curve(ages), []), theta, data, shares)

    def log_density(self, equation: Equation, theta: Array, data: Data) -> Array:
        def each(at: AgeGrid, length: Array) -> Array:
            of_length = gear.log_density(length, at.centre, at.sd, *self.scaled_limits)
            logs = age_error.log_density(at.of_reading, of_length, at.of_age)[..., None]
            return logs - length if self.logged else logs  # of a length, not of its logarithm

        return self._plainly(each, equation, theta, data)[..., 0]

    def _residual_and_sd(self, at: AgeGrid, length: Array) -> Array:
        """Among the caught animals that are read as the same age."""
        _, z, square = gear.caught_scores(at.centre, at.sd, self.scaled_limits)
        means = at.centre + at.sd * z
        mean = at.average(means)
        variance = at.average(at.sd**2 * (square - z**2) + (means - mean) ** 2)
        return np.concatenate([length - mean, np.sqrt(variance)], axis=-1)

    def residuals_and_sd(self, equation: Equation, theta: Array, data: Data) -> Array:
        return np.moveaxis(self._plainly(self._residual_and_sd, equation, theta, data), -1, 0)

    def residuals(self, equation: Equation, theta: Array, data: Data) -> Array:
        return self.residuals_and_sd(equation, theta, data)[0]

    def sd(self, equation: Equation, theta: Array, data: Data) -> Array:
        return self.residuals_and_sd(equation, theta, data)[1]

    def strip(self, fit: Record, end: int) -> gear.Strip:
        """The lengths that lie within half an SD of one limit."""
        (low, high), size = self.scaled_limits, np.exp(fit.theta[0, -1])
        width = min(float(self.spread(np.array(self.limits[end]), size)), high - low) / 2
        strip = (high - width, high) if end else (low, low + width)

        def chance(at: AgeGrid, _length: Array) -> Array:
            near = gear.caught_scores(at.centre, at.sd, strip)[0]
            return at.average(np.exp(near - gear.caught_scores(at.centre, at.sd, (low, high))[0]))

        length = self.scaled(fit.data["length"])
        seen = int(np.sum((length >= strip[0]) & (length <= strip[1])))
        chances = self._plainly(chance, fit.model.equation, fit.theta, fit.data).ravel()
        return gear.Strip(width * (self.limits[end] if self.logged else 1), seen, chances)

    def relaxed(self, equation: Equation, theta: Array, data: Data) -> tuple[Array, Array] | None:
        """The correction for gear rests on how the scatter grows with length, which is not known.

        So let the SD go as any power of the length, and take one Newton step towards that fit.
        """
        if self.limits == EVERY_LENGTH:
            return None
        scores = self.scores(equation, theta, data)[0]
        size = np.log(np.abs(equation.expected(theta, data)[0]))
        scores = np.column_stack([scores, scores[:, -1] * (size - size.mean())])
        cov = invert((scores.T @ scores)[None], np.ones((1, scores.shape[1]), bool))
        step = (cov @ scores.sum(axis=0))[:, :-1]
        return (theta + step, cov[:, :-1, :-1]) if np.isfinite(cov).all() else None

    def df(self, equation: Equation, data: Data) -> float:
        return data["length"].shape[1] - len(equation.working) + 1  # the scatter does not count

    def tolerance(self, data: Data) -> Tolerance:
        return Tolerance(relative=1e-13, absolute=1e-7)

    # The fast form. It gives the same log-likelihood, with its derivatives.

    def _by_step(self, at: AgeGrid, length: Array) -> Array:
        """Each animal's density, were its true age in each step; and the derivatives of those.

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
        by_curve, top = at.jacobian[:-1], top - length if self.logged else top
        if self.true_ages is None:
            return np.concatenate([top, density, *(by_mu * s for s in by_curve), by_size], axis=-1)
        steps = np.eye(self.steps + 1)[at.step]
        by_steps = by_mu @ np.concatenate([column.mT * steps for column in by_curve], axis=-1)
        return np.concatenate([top, density @ steps, by_steps, by_size @ steps], axis=-1)

    def at(self, equation: Equation, theta: Array, data: Data) -> Evaluated:
        """The likelihood at theta, with the histogram of true ages that suits theta best."""
        ones, curve = np.ones((1, self.steps)), partial(equation.mean_and_jacobian, theta)
        found = self._for_each(self._by_step, curve, theta, data, ones)
        if self.true_ages is None:
            return Evaluated(found[..., 0], found[..., 2:], found[..., 2:], ones)
        parts = found[..., 1:].reshape(*found.shape[:2], -1, self.steps + 1)
        exact = np.broadcast_to(data["age"] <= 0, found.shape[:2])
        return with_best_histogram(found[..., 0], parts, exact)

    def fast_cost(self, equation: Equation, theta: Array, data: Data) -> Cost:
        return self.at(equation, theta, data).cost

    def scores(self, equation: Equation, theta: Array, data: Data) -> Array:
        return self.at(equation, theta, data).efficient_scores
