"""Recipes for the simulated stand-ins for data that the papers did not publish.

Each one's truth is stated in its TOML file. The stored CSV is the recipe's output at the seed
given there, which is the year of the paper.
"""

from collections.abc import Callable

import numpy as np
import pandas as pd

from growthlab.checks import generator
from growthlab.curves import Schnute
from growthlab.simulate.sharks import gamma_factor


def dusky_tags(seed: int) -> pd.DataFrame:
    rng, n = generator(seed), 304
    known_age = rng.permutation(np.arange(n) < 241)
    age = np.where(known_age, rng.uniform(0, 42, n), 42 + rng.exponential(70, n)) / 365.25
    # 30 return within 60 days, and 274 later: seven of those after three years.
    middle = 61 - 300 * np.log1p(rng.random(267) * np.expm1(-(1095 - 61) / 300))
    days = [rng.integers(1, 61, 30), middle, rng.integers(1097, 1716, 6), [1716]]
    liberty = rng.permutation(np.concatenate(days)).astype(int)

    birth, k = rng.normal(75.3, 2.5, n), 0.039 * gamma_factor(rng.standard_normal(n), 0.34)
    true = 334 - (334 - birth) * np.exp(-k * np.array([age, age + liberty / 365.25]))
    release = true[0] + rng.normal(0, 1.2, n)
    recapture = true[1] + rng.normal(0.69, np.sqrt(2.35**2 - 1.2**2), n)
    return pd.DataFrame(
        {
            "sex": rng.permutation(np.repeat(["M", "F", "U"], [153, 143, 8])),
            "injected": rng.permutation(np.arange(n) < 118),
            "known_age": known_age,
            "release_time": (rng.integers(1994, 1997, n) + rng.uniform(0.17, 0.5, n)).round(3),
            "release_length": release.round(1),
            "recapture_length": recapture.round(1),
            "days": liberty,
        }
    )


def nervous(seed: int) -> pd.DataFrame:
    rng, gestation = generator(seed), 11 / 12
    sexes = [
        ("F", 171, 76, 16.4, Schnute(73.1, 115.1, 0.121, 2.16, (3, 12)), 100.7, 107),
        ("M", 57, 65, 12.0, Schnute(73.0, 106.6, 0.261, 1.53, (3, 12)), 91.3, 96),
    ]
    parts = []
    for sex, born, unborn, oldest, curve, l50, l95 in sexes:
        embryos = rng.uniform(3.5 / 12, gestation, unborn) - gestation
        age = np.sort(np.concatenate([embryos, oldest * rng.beta(1, 1.6, born)]))
        length = curve.length(age + gestation) * rng.normal(1, 0.045, len(age))
        mature = rng.random(len(age)) < 1 / (1 + 19.0 ** ((l50 - length) / (l95 - l50)))
        columns = {"age": age.round(3), "length": length.round(1), "mature": mature.astype(int)}
        parts.append(pd.DataFrame({"sex": sex, "embryo": age < 0, **columns}))
    return pd.concat(parts, ignore_index=True)


RECIPES: dict[str, Callable[[int], pd.DataFrame]] = {
    "dusky_tags_simulated": dusky_tags,
    "nervous_simulated": nervous,
}
