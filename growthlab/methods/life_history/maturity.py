"""The length or age at which animals mature."""

import numpy as np
import pandas as pd
import scipy

from growthlab.checks import (
    Array,
    Data,
    DataError,
    Note,
    Numbers,
    Problem,
    lengths,
    number,
    numbers,
)
from growthlab.fitting import (
    Cost,
    Equation,
    Fit,
    Likelihood,
    Model,
    Problems,
    Record,
    Remarks,
    Search,
    estimate,
)
from growthlab.fitting.batches import products
from growthlab.fitting.equation import Estimates, Params
from growthlab.fitting.misfit import ALARM, p_of_freeing
from growthlab.fitting.search import RAN_OFF
from growthlab.tables.headers import Header
from growthlab.tables.maturity import mature_rows
from growthlab.tables.slips import odd_sizes, unit_slips

LN19 = np.log(19)  # the log odds of 95%


def share_mature(length: Array, l50: Array, l95: Array, ceiling: Numbers = 1) -> Array:
    """An S-shaped curve that passes one half of its ceiling at L₅₀, and 95% of it at L₉₅."""
    return ceiling / (1 + np.exp(-LN19 * (length - l50) / (l95 - l50)))


def log_chance(mature: Array, length: Array, l50: Array, l95: Array, ceiling: Numbers) -> Array:
    """How likely each animal's state is, as a logarithm. The immature have the mirrored curve."""
    share = share_mature(length, l50, np.where(mature == 1, l95, 2 * l50 - l95), ceiling)
    return np.log(share + (1 - mature) * (1 - ceiling))


def maturity(frame: pd.DataFrame, against: str = "length", *, ceiling: float | str = 1) -> Fit:
    """Estimate `l50` and `l95`, the lengths at which 50% and 95% of animals are mature::

        P(mature) = ceiling / (1 + exp(−ln 19 · (L − L₅₀)/(L₉₅ − L₅₀)))

    `frame` needs `length` and `mature`, which may be kept in any of these ways:

    - for each animal: 1 or 0, True or False, or words such as "mature" and "immature";
    - the same, with a count `n` of the animals that each row stands for;
    - the share, the percentage or the number mature among the `n` animals of each length.

    Numbered stages are refused, since studies differ in which are mature. Blanks are left out.

    `against` names any other numeric column. For an age the parameters are `a50` and `a95`, and
    for what is neither a length nor an age, `x50` and `x95`. This is logistic regression. `ok` is
    False if maturity does not rise, or if juveniles and adults do not overlap.

    The share may level off below one, as when resting adults are scored as immature, or when
    `mature` marks the pregnant females, for a maternity curve. `problems` says if it does. Then
    ``ceiling="free"`` estimates that level, and a number fixes it. L₅₀ and L₉₅ are where the curve
    reaches 50% and 95% of its ceiling.

    Assumes that animals of one size are caught alike, whether mature or not.

    Source: White et al. (2002). The ceiling is Harry, Baremore & Piercy's (2024), known through
    their R code, and was checked by simulation.
    """
    if not isinstance(against, str) or against in ("mature", "mu", "sd", "predicted"):
        raise DataError(f"against must name a column of sizes or ages, not {against!r}.")
    if not (isinstance(ceiling, str) and ceiling == "free"):
        ceiling = number("ceiling (a share, or 'free')", ceiling, above=0)
        if ceiling > 1:
            raise DataError(f"ceiling is a share, and can be at most 1, not {ceiling:g}.")
    rows, letter = mature_rows(frame, against), _letter(against)
    x = lengths(rows.table, against) if letter == "l" else numbers(rows.table, against)
    mature = numbers(rows.table, "mature")
    if not np.ptp(mature):
        state = "mature" if mature[0] else "immature"
        raise DataError(f"Every animal is {state}. Both kinds are needed.", code="one_state")
    title = f"Maturity by {against}"
    if ceiling != 1:
        title += ", free ceiling" if ceiling == "free" else f", ceiling {ceiling:g}"
    search = Search(_failure(x, mature, against, f"{letter.upper()}₅₀"))
    interval = "profile" if ceiling == "free" else "wald"
    model = Model(title, LogOdds(against, x, ceiling), Binomial("mature"), search, interval)
    return estimate(model, rows, {against: x[None], "mature": mature[None]}, diagnose)


def _failure(x: Array, mature: Array, against: str, middle: str) -> Problem:
    """What to say if the search runs off, as it does towards an upright step."""
    low, high = x[mature == 0].max(), x[mature == 1].min()
    if low > high:
        return RAN_OFF
    said = f"Immature and mature animals do not overlap. {middle} lies between {low:g} and {high:g}"
    if low == high:
        said = f"Both states occur only at {against} {low:g}. So {middle} is near {low:g}"
    cure = "Report that, or sample more animals there."
    return Problem("no_overlap", f"{said}, and the steepness is not determined. {cure}")


def _letter(against: str) -> str:
    """What the names of the parameters begin with."""
    return {"length": "l", "age": "a"}.get(Header.of(against).role or "", "x")


def diagnose(fit: Record) -> Remarks:
    """What is wrong or doubtful in a fit."""
    (against,) = fit.model.equation.inputs
    x, mature = fit.data[against][0], fit.data["mature"][0] == 1
    clear = 1 if "ceiling" in fit.params else 2  # SEs. A free ceiling widens them in sound samples.
    if (fit.settled and not fit.ok) or x[mature].max() <= x[~mature].min():
        yield Problem(
            "maturity_does_not_rise",
            f"Maturity does not rise with {against} in this sample, so it has no 50% "
            "point. Check that 1 means mature, and sample both juveniles and adults.",
        )
    elif fit.ok and not x.min() <= fit.params.iloc[0] <= x.max():
        said = "The 50% point lies outside the sample. Sample juveniles and adults."
        yield Problem("maturity_extrapolated", said)
    elif fit.ok and fit.theta[0, 1] < clear * np.sqrt(fit.theta_cov[0, 1, 1]):
        yield Problem(
            "uncertain_steepness",
            f"The rise of maturity with {against} is small beside its standard error, "
            "so its steepness is poorly known. Sample more animals near the 50% point.",
        )
    if _letter(against) == "l":
        yield from unit_slips(fit.table.index, odd_sizes(x))
    if fit.ok:
        yield from diagnose_free_ceiling(fit) if "ceiling" in fit.params else diagnose_levels(fit)


FEW_ADULTS = 10  # beyond the 95% point; with fewer, the sample does not show where the curve ends


def diagnose_free_ceiling(fit: Record) -> Remarks:
    (against,) = fit.model.equation.inputs
    if fit.on_bound:
        yield Note("on_bound", "The ceiling is on its bound of 1, and has no standard error.")
    elif (adults := np.sum(fit.data[against] > fit.params.iloc[1])) < FEW_ADULTS:
        yield Problem(
            "uncertain_ceiling",
            f"Only {adults} animals lie where the curve has levelled off, so the ceiling and the "
            "50% point are poorly known. Add larger animals, or give ceiling= a number.",
        )


def diagnose_levels(fit: Record) -> Problems:
    """Does the share end at the ceiling that was fixed? And does it start at zero?"""
    assert isinstance(equation := fit.model.equation, LogOdds)
    against, fixed = equation.against, equation.ceiling
    top, p = _free_level(fit, fit.data, fit.theta)
    if fixed != 1 and p < ALARM:
        yield Problem(
            "fixed_value_rejected",
            f"The data reject a ceiling of {fixed:g} (p = {p:.1g}): the share levels off near "
            f"{top:.2f}. Use ceiling='free'.",
        )
    elif fixed == 1 and p / 2 < ALARM:
        yield Problem(
            "share_levels_off",
            f"The share mature levels off near {top:.2f}, and this curve must reach 1. That puts "
            "the 50% and 95% points too high. Check the largest immature animals, which may be "
            "resting adults. Or use ceiling='free'.",
        )
    elif fixed == 1:
        mirrored = {
            against: 2 * equation.centre - fit.data[against],
            "mature": 1 - fit.data["mature"],
        }
        top, p = _free_level(fit, mirrored, fit.theta * [-1, 1])
        if p < ALARM:
            yield Problem(
                "small_adults",
                f"About {1 - top:.0%} of the animals are mature however low their {against}, which "
                "flattens the curve. Check how the smallest mature animals were scored.",
            )


def _free_level(fit: Record, data: Data, theta: Array) -> tuple[float, float]:
    """The best ceiling, and the p-value of the likelihood ratio against the one that was fitted."""
    (against,) = fit.model.equation.inputs
    model = Model("", LogOdds(against, data[against][0], "free"), fit.model.errors)
    found = model.solve_from(data, np.append(theta, 0.9)[None], np.append(2 * theta, 0.7)[None])
    return found.ended[0, 2], p_of_freeing(fit, found)


# For the search.


class Binomial(Likelihood):
    """Each animal is mature or not, with the chance that the curve gives."""

    def log_density(self, equation: Equation, theta: Array, data: Data) -> Array:
        values = equation.values(theta, data)
        return log_chance(
            data["mature"], values["length"], values["l50"], values["l95"], values["ceiling"]
        )

    def sd(self, equation: Equation, theta: Array, data: Data) -> Array:
        share = equation.expected(theta, data)
        return np.sqrt(share * (1 - share))

    def fast_cost(self, equation: Equation, theta: Array, data: Data) -> Cost | None:
        """Logistic regression's own derivatives, for the bootstrap of an age at maturity."""
        assert isinstance(equation, LogOdds)
        if equation.ceiling != 1:
            return None
        (level, steepness), x = theta.T[..., None], equation.standardised(data[equation.against])
        odds, mature = level + steepness * x, data["mature"]
        share = scipy.special.expit(odds)
        cost = np.sum(np.logaddexp(0, odds) - mature * odds, axis=1)
        sd = np.sqrt(share * (1 - share))
        gradient = np.column_stack([np.sum(share - mature, 1), np.vecdot(share - mature, x)])
        return cost, gradient, products([sd, sd * x])


class LogOdds(Equation):
    """The search sees the log odds of being mature as a line in standardised length or age."""

    def __init__(self, against: str, x: Array, ceiling: float | str = 1) -> None:
        self.against, self.inputs, self.ceiling = against, (against,), ceiling
        self.working, self.free = ("level", "steepness"), ceiling == "free"
        if self.free:
            self.working += ("ceiling",)
            self.bounds = (np.array([-np.inf, -np.inf, 1e-3]), np.array([np.inf, np.inf, 1]))
        self.allows = set(self.working)
        self.centre, self.unit = x.mean(), x.std() or 1.0
        self.odds = {f"{_letter(against)}50": 0, f"{_letter(against)}95": LN19}
        self.least = -np.inf if _letter(against) == "x" else 0.0  # that a 50% point can be

    def standardised(self, values: Numbers) -> Array:
        return (values - self.centre) / self.unit

    def _where(self, odds: float, level: Array, steepness: Array) -> Array:
        """The length or age with these log odds. A level line has it too far away to matter."""
        return self.centre + self.unit * (odds - level) / np.where(steepness == 0, 1e-12, steepness)

    def values(self, theta: Array, data: Data) -> Data:
        l50, l95 = (self._where(odds, *theta.T[:2, :, None]) for odds in (0, LN19))
        ceiling = theta[:, 2:] if self.free else np.asarray(self.ceiling)
        return {"length": data[self.against], "l50": l50, "l95": l95, "ceiling": ceiling}

    def predict(self, values: Data) -> Numbers:
        return share_mature(values["length"], values["l50"], values["l95"], values["ceiling"])

    def starts(self, data: Data) -> list[Array]:
        """With a ceiling, the curve is half way up near the smallest of the adults."""
        if self.ceiling == 1:
            return [np.zeros((len(data["mature"]), 2))]
        x, mature = np.broadcast_arrays(self.standardised(data[self.against]), data["mature"])
        middle = np.array(
            [np.quantile(x[i][m > 0], 0.15) if m.any() else 0 for i, m in enumerate(mature)]
        )
        above = np.clip(np.mean(mature, axis=1, where=x >= middle[:, None]), 0.05, 0.95)
        guesses = [
            np.column_stack([-slope * middle, slope + 0 * middle, above]) for slope in (2, 6)
        ]
        return [guess[:, : len(self.working)] for guess in guesses]

    def report(self, theta: Array, data: Data) -> Params:
        level, steepness = theta.T[:2]
        rising = (steepness > 1e-6) & (level / steepness < -self.standardised(self.least))
        return {
            name: np.where(rising, self._where(odds, level, steepness), np.nan)
            for name, odds in self.odds.items()
        } | ({"ceiling": theta[:, 2]} if self.free else {})

    def derived(self, estimates: Estimates) -> Estimates:
        return {} if self.free or self.ceiling == 1 else {"ceiling": float(self.ceiling)}

    def pin(self, theta: Array, data: Data, name: str, value: Numbers) -> Array:
        if name == "ceiling":
            return super().pin(theta, data, name, value)
        level = self.odds[name] - theta[:, 1] * self.standardised(value)
        return super().pin(theta, data, "level", level)

    def limits(self, name: str, estimate: float) -> tuple[float, float]:
        return (0.0, 1.0) if name == "ceiling" else (self.least, np.inf)

    def ran_off(self, theta: Array, data: Data) -> Array:
        """Where the two kinds do not overlap, a steeper curve is always better."""
        x, mature = data[self.against], data["mature"] == 1
        adults, young = np.where(mature, x, np.nan), np.where(mature, np.nan, x)
        least, most = np.fmin.reduce, np.fmax.reduce  # these pass over NaN
        return ~((least(adults, 1) < most(young, 1)) & (least(young, 1) < most(adults, 1)))
