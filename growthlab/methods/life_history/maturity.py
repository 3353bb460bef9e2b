"""The length or age at which animals mature."""

import numpy as np
import pandas as pd
import scipy

from growthlab.checks import Array, Data, DataError, Numbers, Problem, lengths, numbers
from growthlab.fitting import (
    Cost,
    Equation,
    Fit,
    Likelihood,
    Model,
    Problems,
    Record,
    Search,
    estimate,
)
from growthlab.fitting.batches import products
from growthlab.fitting.equation import Params
from growthlab.fitting.search import RAN_OFF
from growthlab.tables.headers import Header
from growthlab.tables.maturity import mature_rows
from growthlab.tables.slips import odd_sizes, unit_slips

LN19 = np.log(19)  # the log odds of 95%


def share_mature(length: Array, l50: Array, l95: Array) -> Array:
    """An S-shaped curve that passes one half at L₅₀, and 95% at L₉₅."""
    return 1 / (1 + np.exp(-LN19 * (length - l50) / (l95 - l50)))


def log_chance(mature: Array, length: Array, l50: Array, l95: Array) -> Array:
    """How likely each animal's state is, as a logarithm. The immature have the mirrored curve."""
    return np.log(share_mature(length, l50, np.where(mature == 1, l95, 2 * l50 - l95)))


def maturity(frame: pd.DataFrame, against: str = "length") -> Fit:
    """Estimate `l50` and `l95`, the lengths at which 50% and 95% of animals are mature::

        P(mature) = 1 / (1 + exp(−ln 19 · (L − L₅₀)/(L₉₅ − L₅₀)))

    `frame` needs `length` and `mature`, which may be kept in any of these ways:

    - for each animal: 1 or 0, True or False, or words such as "mature" and "immature";
    - the same, with a count `n` of the animals that each row stands for;
    - the share, the percentage or the number mature among the `n` animals of each length.

    Numbered stages are refused, since studies differ in which are mature. Blanks are left out.

    `against` names any other numeric column. For an age the parameters are `a50` and `a95`, and
    for what is neither a length nor an age, `x50` and `x95`. This is logistic regression. `ok` is
    False if maturity does not rise, or if juveniles and adults do not overlap.

    Assumes that animals of one size are caught alike, whether mature or not.

    Source: White et al. (2002).
    """
    if not isinstance(against, str) or against in ("mature", "mu", "sd", "predicted"):
        raise DataError(f"against must name a column of sizes or ages, not {against!r}.")
    rows, letter = mature_rows(frame, against), _letter(against)
    x = lengths(rows.table, against) if letter == "l" else numbers(rows.table, against)
    mature = numbers(rows.table, "mature")
    if not np.ptp(mature):
        state = "mature" if mature[0] else "immature"
        raise DataError(f"Every animal is {state}. Both kinds are needed.", code="one_state")
    failure = RAN_OFF
    if (low := x[mature == 0].max()) <= (high := x[mature == 1].min()):
        failure = Problem(
            "no_overlap",
            "Immature and mature animals do not overlap, so the search ran off towards an upright "
            f"step. {letter.upper()}₅₀ lies between {low:g} and {high:g}, and the steepness is "
            "not determined. Quote that range, or sample more animals within it.",
        )
    title = f"Maturity by {against}"
    model = Model(title, LogOdds(against, x), Binomial("mature"), Search(failure))
    return estimate(model, rows, {against: x[None], "mature": mature[None]}, diagnose)


def _letter(against: str) -> str:
    """What the names of the parameters begin with."""
    return {"length": "l", "age": "a"}.get(Header.of(against).role or "", "x")


def diagnose(fit: Record) -> Problems:
    """What is wrong or doubtful in a fit."""
    (against,) = fit.model.equation.inputs
    x, mature = fit.data[against][0], fit.data["mature"][0] == 1
    if (fit.settled and not fit.ok) or x[mature].max() <= x[~mature].min():
        yield Problem(
            "maturity_does_not_rise",
            f"Maturity does not rise with {against} in this sample, so it has no 50% "
            "point. Check that 1 means mature, and sample both juveniles and adults.",
        )
    elif fit.ok and not x.min() <= fit.params.iloc[0] <= x.max():
        said = "The 50% point lies outside the sample. Sample juveniles and adults."
        yield Problem("maturity_extrapolated", said)
    elif fit.ok and fit.theta[0, 1] < 2 * np.sqrt(fit.theta_cov[0, 1, 1]):
        yield Problem(
            "uncertain_steepness",
            f"The rise of maturity with {against} is within two standard errors of zero, "
            "so its steepness is poorly known. Sample more animals near the 50% point.",
        )
    if _letter(against) == "l":
        yield from unit_slips(fit.table.index, odd_sizes(x))


class Binomial(Likelihood):
    """Each animal is mature or not, with the chance that the curve gives."""

    def log_density(self, equation: Equation, theta: Array, data: Data) -> Array:
        values = equation.values(theta, data)
        return log_chance(data["mature"], values["length"], values["l50"], values["l95"])

    def sd(self, equation: Equation, theta: Array, data: Data) -> Array:
        share = equation.expected(theta, data)
        return np.sqrt(share * (1 - share))

    def fast_cost(self, equation: Equation, theta: Array, data: Data) -> Cost:
        """Logistic regression's own derivatives, for the bootstrap of an age at maturity."""
        assert isinstance(equation, LogOdds)
        (level, steepness), x = theta.T[..., None], equation.standardised(data[equation.against])
        odds, mature = level + steepness * x, data["mature"]
        share = scipy.special.expit(odds)
        cost = np.sum(np.logaddexp(0, odds) - mature * odds, axis=1)
        sd = np.sqrt(share * (1 - share))
        gradient = np.column_stack([np.sum(share - mature, 1), np.vecdot(share - mature, x)])
        return cost, gradient, products([sd, sd * x])


class LogOdds(Equation):
    """The search sees the log odds of being mature as a line in standardised length or age."""

    working = ("level", "steepness")

    def __init__(self, against: str, x: Array) -> None:
        self.against, self.inputs = against, (against,)
        self.centre, self.unit = x.mean(), x.std() or 1.0
        self.odds = {f"{_letter(against)}50": 0, f"{_letter(against)}95": LN19}
        self.least = -np.inf if _letter(against) == "x" else 0.0  # that a 50% point can be

    def standardised(self, values: Numbers) -> Array:
        return (values - self.centre) / self.unit

    def _where(self, odds: float, level: Array, steepness: Array) -> Array:
        """The length or age with these log odds. A level line has it too far away to matter."""
        return self.centre + self.unit * (odds - level) / np.where(steepness == 0, 1e-12, steepness)

    def values(self, theta: Array, data: Data) -> Data:
        l50, l95 = (self._where(odds, *theta.T[..., None]) for odds in (0, LN19))
        return {"length": data[self.against], "l50": l50, "l95": l95}

    def predict(self, values: Data) -> Numbers:
        return share_mature(values["length"], values["l50"], values["l95"])

    def starts(self, data: Data) -> list[Array]:
        return [np.zeros((len(data["mature"]), 2))]

    def report(self, theta: Array, data: Data) -> Params:
        level, steepness = theta.T
        rising = (steepness > 1e-6) & (level / steepness < -self.standardised(self.least))
        return {
            name: np.where(rising, self._where(odds, level, steepness), np.nan)
            for name, odds in self.odds.items()
        }

    def pin(self, theta: Array, data: Data, name: str, value: Numbers) -> Array:
        level = self.odds[name] - theta[:, 1] * self.standardised(value)
        return super().pin(theta, data, "level", level)

    def limits(self, name: str, estimate: float) -> tuple[float, float]:
        return self.least, np.inf

    def ran_off(self, theta: Array, data: Data) -> Array:
        """Where the two kinds do not overlap, a steeper curve is always better."""
        x, mature = data[self.against], data["mature"] == 1
        adults, young = np.where(mature, x, np.nan), np.where(mature, np.nan, x)
        least, most = np.fmin.reduce, np.fmax.reduce  # these pass over NaN
        return ~((least(adults, 1) < most(young, 1)) & (least(young, 1) < most(adults, 1)))
