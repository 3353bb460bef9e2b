"""Simulated sharks of one population, kept in each of the ways that field workers keep tables."""

from collections.abc import Callable

import numpy as np
import pandas as pd

from growthlab.checks import Array, Numbers, generator

LINF, K, BIRTH_LENGTH, LINF_CV, ERROR_SD = 300.0, 0.12, 45.0, 0.06, 2.0
MALE_LINF = 270.0
L50, L95 = 200.0, 225.0


def _own_linf(rng: np.random.Generator, n: int, mean: Numbers = LINF) -> Array:
    return mean * (1 + LINF_CV * rng.standard_normal(n))


def _length(linf: Array, age: Numbers) -> Array:
    return linf - (linf - BIRTH_LENGTH) * np.exp(-K * age)


def _measured(rng: np.random.Generator, length: Array) -> Array:
    return np.round(length + ERROR_SD * rng.standard_normal(length.shape)).astype(int)


def _share_mature(length: Array) -> Array:
    return 1 / (1 + 19 ** (-(length - L50) / (L95 - L50)))


def _numbered(counts: Array) -> tuple[Array, Array]:
    """For animals with this many rows each: each row's animal, and its place among those rows."""
    return np.repeat(np.arange(len(counts)), counts), np.concatenate([*map(np.arange, counts)])


def captures(rng: np.random.Generator) -> pd.DataFrame:
    times = np.concatenate([[2, 1, 3], rng.choice([1, 2, 3], 197, p=[0.65, 0.3, 0.05])])
    shark, place = _numbered(times)
    gaps = pd.Series(np.where(place == 0, 0, rng.integers(200, 1300, len(shark))))
    days = gaps.groupby(shark).cumsum().to_numpy()
    age = rng.uniform(0, 15, len(times))[shark] + days / 365.25
    first = rng.integers(0, 1500, len(times))[shark]
    date = pd.Timestamp("2012-01-01") + pd.to_timedelta(first + days, "D")
    length = _measured(rng, _length(_own_linf(rng, len(times))[shark], age))
    return pd.DataFrame({"Tag": shark + 501, "Date": date.strftime("%Y-%m-%d"), "TL (cm)": length})


def animals(rng: np.random.Generator) -> pd.DataFrame:
    age, sex = rng.integers(0, 26, 160), np.resize(["F", "M"], 160)
    age[2] = 0
    length = _length(_own_linf(rng, 160, np.where(sex == "F", LINF, MALE_LINF)), age)
    mature = np.where(rng.random(160) < _share_mature(length), "mature", "immature")
    weight = 4e-6 * length**3.05 * np.exp(0.12 * rng.standard_normal(160))
    table = {"Sex": np.where(age == 0, "?", sex), "Age": age, "TL (cm)": _measured(rng, length)}
    return pd.DataFrame(table | {"Weight (kg)": weight.round(1), "Maturity": mature})


def bands(rng: np.random.Generator) -> pd.DataFrame:
    shark, age = _numbered(np.concatenate([[3, 4], rng.integers(3, 22, 28)]))
    length = _measured(rng, _length(_own_linf(rng, 30)[shark], age))
    return pd.DataFrame({"Fish ID": [f"S{n + 1:02}" for n in shark], "Age": age, "TL (cm)": length})


def counts(rng: np.random.Generator) -> pd.DataFrame:
    length, n = np.arange(175, 236, 10), rng.integers(12, 35, 7)
    mature = rng.binomial(n, _share_mature(length))
    return pd.DataFrame({"TL (cm)": length, "n": n, "No. mature": mature})


def subsample(rng: np.random.Generator) -> pd.DataFrame:
    age = rng.geometric(0.45, 400)
    length = _measured(rng, _length(_own_linf(rng, 400), age))
    aged = pd.Series(length).groupby(length // 10).cumcount() < 8  # as many from each class
    order = [0, -1, -2, 1, -3, *range(2, 397)]
    return pd.DataFrame({"TL (cm)": length, "Age": pd.Series(age, dtype="Int64").where(aged)}).iloc[
        order
    ]


def radii(rng: np.random.Generator) -> pd.DataFrame:
    age, linf = np.resize([1, 2, 3], 30), _own_linf(rng, 30)
    ages = np.arange(1, 5.0)
    ages = np.where(
        ages <= age[:, None], ages, np.where(ages == age[:, None] + 1, ages - 0.5, np.nan)
    )
    radius = ((_length(linf[:, None], ages) - 20) / 14).round(1)
    table = {"age": age, "length": _measured(rng, _length(linf, age + 0.5))}
    columns = {f"band_{number}": column for number, column in enumerate(radius.T, 1)}
    return pd.DataFrame(table | {"radius": np.nanmax(radius, axis=1)} | columns)


def readings(rng: np.random.Generator) -> pd.DataFrame:
    """Each vertebra is read by two of three readers, who then agree on a count."""
    age = rng.integers(1, 21, 90)
    read = np.round(age * (1 + 0.08 * rng.standard_normal((3, 90))))
    read[(2 - np.arange(90)) % 3, np.arange(90)] = np.nan
    columns = {f"Reader {who}": counts for who, counts in zip("ABC", read, strict=True)}
    return pd.DataFrame(columns | {"Consensus": np.nanmean(read, axis=0).round()}).astype("Int64")


def lengths(rng: np.random.Generator) -> pd.DataFrame:
    """Four samples of young sharks, all born on 1 January, in classes of 5 cm."""
    limits = np.arange(40, 201, 5)
    table = {"Midpoint (cm)": limits[:-1] + 2.5}
    for date in pd.to_datetime(["2021-02-15", "2021-05-15", "2021-08-15", "2021-11-15"]):
        age = rng.geometric(0.4, 400) - 1 + date.day_of_year / 365
        length = _measured(rng, _length(_own_linf(rng, 400), age))
        table[f"{date:%Y-%m-%d}"] = np.histogram(length, limits)[0]
    return pd.DataFrame(table)


LAYOUTS: dict[str, Callable[[np.random.Generator], pd.DataFrame]] = {
    make.__name__: make
    for make in (captures, animals, bands, counts, subsample, radii, readings, lengths)
}


def in_layout(layout: str, seed: int = 1) -> pd.DataFrame:
    return LAYOUTS[layout](generator(seed))
