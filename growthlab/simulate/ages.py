"""Simulated samples of aged sharks, and the readings of their ages."""

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike

from growthlab.checks import (
    Array,
    Data,
    Limit,
    at_most,
    count,
    generator,
    interval,
    number,
    numbers,
    refuse,
)
from growthlab.simulate.sharks import Population, labelled
from growthlab.simulate.tags import Draws, between

CROWDED = 10  # bands beyond this one may be missed


def aged(sharks: Population, draws: Draws, ages: tuple[float, float], error_sd: float) -> Data:
    """Age and measured length, as the solver takes them."""
    age = between(ages, draws.uniform[0])
    return {"age": age, "length": sharks.lengths(draws.normal, age)[0] + error_sd * draws.normal[2]}


def simulate_ages(
    *,
    linf: float = 270,
    k: float = 0.112,
    birth_length: float = 70,
    n: int = 200,
    ages: tuple[float, float] = (0, 20),
    error_sd: float = 0,
    linf_cv: float = 0,
    k_cv: float = 0,
    seed: int | None = None,
) -> pd.DataFrame:
    """Simulate `n` sharks of known `age`, uniform within `ages`, and their measured `length`.

    The default curve is the night shark's. The other settings are those of `simulate_tags`.
    """
    sharks = Population(linf, k, birth_length, linf_cv, k_cv)
    draws = Draws.draw(generator(seed), 1, count("n", n, most=Limit.SHARKS))[0]
    ages, error_sd = interval("ages", ages, least=0), number("error_sd", error_sd, least=0)
    return labelled(pd.DataFrame(aged(sharks, draws, ages, error_sd)))


def counted(bands: Array, score: Array, cv: float, missed: float) -> Array:
    visible = bands - missed * np.maximum(bands - CROWDED, 0)
    return np.maximum(np.round(visible * (1 + cv * score)), 0)


def simulate_readings(
    bands: ArrayLike,
    *,
    readers: int = 2,
    cv: float = 0.07,
    missed: float = 0,
    seed: int | None = None,
) -> pd.DataFrame:
    """Simulate readers counting vertebrae whose true numbers of `bands` are given.

    Every reader misses the share `missed` of the bands beyond the tenth, which crowd together.
    Each then errs on their own, with this `cv`, and rounds. Returns `reader_1`, `reader_2`, ….
    """
    truth = pd.DataFrame({"bands": bands if isinstance(bands, pd.Series) else np.ravel(bands)})
    true = numbers(truth, "bands")
    refuse(truth, true < 0, "bands is negative", "It is a count.", code="negative_values")
    readers = count("readers", readers, most=Limit.READERS)
    at_most("readers times vertebrae", readers * len(true), Limit.SIMULATED_VALUES)
    scores = generator(seed).standard_normal((readers, len(true)))
    cv, missed = number("cv", cv, least=0, below=1), number("missed", missed, least=0, below=1)
    counts = counted(true, scores, cv, missed).astype(int)
    columns = {f"reader_{i}": column for i, column in enumerate(counts, 1)}
    return labelled(pd.DataFrame(columns, truth.index))
