"""Simulated tagging studies."""

from dataclasses import dataclass

import numpy as np
import pandas as pd

from growthlab.checks import Array, Data, Limit, count, generator, interval, number
from growthlab.simulate.sharks import Population, labelled
from growthlab.tables.tags import COLUMNS, tag_batch


@dataclass(frozen=True)
class Draws:
    """The random draws behind some studies, apart from any setting."""

    uniform: Array  # for age at release and time at liberty
    normal: Array  # for L∞, k, and the errors at release and at recapture

    @classmethod
    def draw(cls, rng: np.random.Generator, studies: int, n: int) -> "Draws":
        return cls(rng.random((2, studies, n)), rng.standard_normal((4, studies, n)))

    def __getitem__(self, part: int | tuple[slice, slice]) -> "Draws":
        index = (slice(None), *part) if isinstance(part, tuple) else (slice(None), part)
        return Draws(self.uniform[index], self.normal[index])


def between(ends: tuple[float, float], uniform: Array) -> Array:
    return ends[0] + (ends[1] - ends[0]) * uniform


def measure(sharks: Population, draws: Draws, age: Array, years: Array, error_sd: float) -> Data:
    """Grow each shark along its own curve, and measure it with error at both ends."""
    release, recapture = sharks.lengths(draws.normal, age, age + years)
    release, recapture = (
        release + error_sd * draws.normal[2],
        recapture + error_sd * draws.normal[3],
    )
    return tag_batch(release, recapture, np.broadcast_to(years, release.shape))


@dataclass(frozen=True)
class Design:
    """Who is tagged, for how long, and how well they are measured."""

    release_ages: tuple[float, float]
    years: tuple[float, float]
    error_sd: float

    def __post_init__(self) -> None:
        interval("release_ages", self.release_ages, least=0)
        interval("years", self.years, least=0)
        number("error_sd", self.error_sd, least=0)

    def run(self, sharks: Population, draws: Draws) -> Data:
        age = between(self.release_ages, draws.uniform[0])
        return measure(sharks, draws, age, between(self.years, draws.uniform[1]), self.error_sd)


def simulate_tags(
    *,
    linf: float = 334,
    k: float = 0.047,
    birth_length: float = 75,
    n: int = 274,
    release_ages: tuple[float, float] = (0, 30),
    years: tuple[float, float] = (0.17, 4),
    error_sd: float = 0,
    linf_cv: float = 0,
    k_cv: float = 0,
    seed: int | None = None,
) -> pd.DataFrame:
    """Simulate one tagging study, shark by shark. The default curve is the dusky shark's.

    Each of `n` sharks gets an age at release and a time at liberty, uniform within
    `release_ages` and `years`, and its own L∞ and k for life. It is measured at both release and
    recapture with a normal error of SD `error_sd`.

    k is gamma with CV `k_cv`. L∞ is normal with CV `linf_cv`, held within 0.9 (L∞ − L₀) of its
    mean so that it stays above the birth length L₀. The same seed gives the same sharks
    whatever the other settings, `n` apart.

    Returns `release_length`, `recapture_length`, `years` and the true `release_age`.
    """
    sharks = Population(linf, k, birth_length, linf_cv, k_cv)
    draws = Draws.draw(generator(seed), 1, count("n", n, most=Limit.SHARKS))
    data = Design(release_ages, years, error_sd).run(sharks, draws)
    table = pd.DataFrame({name: data[name][0] for name in COLUMNS})
    return labelled(table.assign(release_age=between(release_ages, draws.uniform[0, 0])))
