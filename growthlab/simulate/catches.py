"""Simulated catches from a population with a birth season: their vertebrae, and their lengths."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np
import pandas as pd

from growthlab.checks import (
    Array,
    DataError,
    Limit,
    Numbers,
    at_most,
    count,
    generator,
    number,
    numbers,
)
from growthlab.simulate.sharks import Population, labelled
from growthlab.simulate.tags import Draws


@dataclass(frozen=True)
class Stock:
    """Births are spread evenly over `birth_season` months, centred on `birth_month`.

    A shark dies at the rate `mortality` × e^(`selection` × its growth score), and none passes
    `oldest`. Months run from 1.0 on 1 January.
    """

    sharks: Population
    mortality: float
    oldest: int
    birth_month: float
    birth_season: float
    selection: float = 0

    def __post_init__(self) -> None:
        number("mortality", self.mortality, above=0)
        count("oldest", self.oldest, most=Limit.YEARS)
        number("birth_month", self.birth_month, least=1, below=13)
        number("birth_season (in months)", self.birth_season, least=0, below=12.001)
        number("selection", self.selection, least=0, below=3)

    def ages(self, draws: Draws, time: Array) -> Array:
        """The ages of sharks caught at these times of year."""
        born = (self.birth_month - 1 + self.birth_season * (draws.uniform[1] - 0.5)) / 12
        spreads = np.array([self.sharks.linf_cv, self.sharks.k_cv])
        speed = np.tensordot(spreads / (np.hypot(*spreads) or 1), draws.normal[:2], 1)
        rate = self.mortality * np.exp(self.selection * speed)
        years = -np.log1p(draws.uniform[0] * np.expm1(-rate * (self.oldest + 1))) / rate
        return np.floor(years) + (time - born) % 1


def age_at_band(band: Numbers, yearly_until: float, rate: Numbers) -> Array:
    """The age at which a band forms, if they are yearly at first, and then come at this `rate`."""
    return np.minimum(band, yearly_until) + np.maximum(band - yearly_until, 0) / rate


def own_rate(typical: float, score: Array) -> Array:
    """Old sharks differ in how often they lay a band, but none lays more than one a year."""
    return typical / (typical + (1 - typical) * np.exp(-0.4 * score))


def grow_vertebrae(
    stock: Stock,
    draws: Draws,
    time: Array,
    intercept: float,
    slope: float,
    radius_cv: float,
    laid: Array | None = None,
) -> dict[str, Array]:
    """Sharks and their vertebrae. `bands` has a last axis for the band, with NaN for none yet.

    `laid` has the age at which each band forms. By default that is each birthday.
    """
    age = stock.ages(draws, time)
    birthdays = np.arange(stock.oldest + 1.0) if laid is None else laid
    (length,) = stock.sharks.lengths(draws.normal, age)
    (earlier,) = stock.sharks.lengths(draws.normal[..., None], birthdays)
    own = np.exp(radius_cv * draws.normal[3]) / slope
    bands = np.where(birthdays <= age[..., None], (earlier - intercept) * own[..., None], np.nan)
    return {"age": age, "length": length, "radius": (length - intercept) * own, "bands": bands}


def simulate_vertebrae(
    *,
    linf: float = 270,
    k: float = 0.112,
    birth_length: float = 70,
    n: int = 317,
    linf_cv: float = 0,
    k_cv: float = 0,
    intercept: float = 41.824,
    slope: float = 13.523,
    radius_cv: float = 0,
    error_sd: float = 0,
    mortality: float = 0.15,
    selection: float = 0,
    oldest: int = 17,
    birth_month: float = 1,
    birth_season: float = 0,
    yearly_until: float | None = None,
    later_rate: float | None = None,
    seed: int | None = None,
) -> pd.DataFrame:
    """Simulate `n` sharks caught through the year, and their vertebrae; by default, night sharks.

    Each shark grows as in `simulate_tags`, and lays a band at birth and on each birthday. Births
    are spread over `birth_season` months around `birth_month`. Length is `intercept` + `slope` ×
    radius, and `radius_cv` gives each shark a vertebra large or small for its length. Length at
    capture is measured with `error_sd`.

    Numbers fall with age at the rate `mortality`, up to `oldest` bands. With `selection` above
    zero, a shark one SD faster-growing dies e^selection times as fast.

    Beyond the age `yearly_until`, a shark lays only about `later_rate` bands a year (below 1, and
    0.4 by default), at a pace of its own and in no season. `oldest` is then in years.

    Returns `month`, the true `age`, `length`, `radius`, and `band_0`, `band_1` and so on.
    """
    sharks = Population(linf, k, birth_length, linf_cv, k_cv)
    stock = Stock(sharks, mortality, oldest, birth_month, birth_season, selection)
    intercept, slope = (
        number("intercept", intercept, below=birth_length),
        number("slope", slope, above=0),
    )
    n, rng = count("n", n, most=Limit.SHARKS), generator(seed)
    at_most("n times the number of bands", n * int(oldest + 1), Limit.SIMULATED_VALUES)
    draws, time = Draws.draw(rng, 1, n)[0], rng.random(n)
    radius_cv, laid = number("radius_cv", radius_cv, least=0), None
    if yearly_until is None and later_rate is not None:
        raise DataError("later_rate needs yearly_until, the age from which it applies.")
    if yearly_until is not None:
        rate = 0.4 if later_rate is None else number("later_rate", later_rate, above=0, below=1)
        rates = own_rate(rate, rng.standard_normal((n, 1)))
        yearly_until = number("yearly_until", yearly_until, least=0)
        laid = age_at_band(np.arange(oldest + 1.0), yearly_until, rates)
    grown = grow_vertebrae(stock, draws, time, intercept, slope, radius_cv, laid)
    grown["length"] = grown["length"] + number("error_sd", error_sd, least=0) * draws.normal[2]
    bands = {f"band_{i}": radii for i, radii in enumerate(grown.pop("bands").T)}
    return labelled(pd.DataFrame({"month": (12 * time).astype(int) + 1, **grown, **bands}))


def caught_lengths(
    stock: Stock, draws: Draws, time: Array, birth_sd: float, youngest: float
) -> tuple[Array, Array]:
    """Ages and lengths. A pup born long keeps a lead that fades as the gap to L∞ does."""
    age = youngest + stock.ages(draws, time)
    lead = birth_sd * draws.normal[2] * np.exp(-stock.sharks.k * age)
    return age, stock.sharks.lengths(draws.normal, age)[0] + lead


def simulate_lengths(
    *,
    linf: float = 270,
    k: float = 0.112,
    birth_length: float = 70,
    n: int = 1055,
    linf_cv: float = 0,
    k_cv: float = 0,
    birth_sd: float = 3,
    mortality: float = 0.25,
    youngest: int = 0,
    birth_month: float = 1,
    birth_season: float = 2,
    times: Sequence[float] = (0.125, 0.375, 0.625, 0.875),
    width: float = 5,
    seed: int | None = None,
) -> pd.DataFrame:
    """Simulate the length frequencies of `n` sharks, shared among samples at `times` of year.

    The population is that of `simulate_vertebrae`, with birth lengths of SD `birth_sd`. The gear
    takes 26 age groups, from the `youngest` up. Returns what `shepherd` takes: `time`, the lower
    limit `length` of each class of this `width`, and `n`.
    """
    sharks = Population(linf, k, birth_length, linf_cv, k_cv)
    stock = Stock(sharks, mortality, 25, birth_month, birth_season)
    n, width = count("n", n, most=Limit.SHARKS), number("width", width, above=0)
    birth_sd = number("birth_sd", birth_sd, least=0)
    youngest = count("youngest", youngest, least=0, most=Limit.YEARS)
    draws = Draws.draw(generator(seed), 1, n)[0]
    time = np.resize(numbers(pd.DataFrame({"times": np.ravel(times)}), "times"), n)
    _, length = caught_lengths(stock, draws, time, birth_sd, youngest)
    classes = pd.DataFrame({"time": time, "length": length // width * width})
    cells = classes["time"].nunique() * classes["length"].nunique()
    at_most("Samples times length classes", cells, Limit.SIMULATED_VALUES, "Raise width=.")
    counts = classes.value_counts().unstack(fill_value=0).stack().rename("n").sort_index()
    return labelled(counts.reset_index(), "class")
