"""Simulated samples with a known truth, made without the library's simulators."""

import numpy as np
import pandas as pd

import growthlab as gl

LINF, K = 200, 0.2


def checked(method, *tables, **options):
    """A fit whose checks have run, as they do when it is printed. For the benchmarks."""
    fit = method(*tables, **options)
    repr(fit.problems)
    return fit


def lives(animals, seed):
    """A row for each band. Each animal has its own L∞, and the sexes grow alike."""
    rng = np.random.default_rng(seed)
    bands = rng.integers(4, 18, animals)
    animal = np.repeat(np.arange(animals), bands)
    age = np.concatenate([np.arange(n) for n in bands]).astype(float)
    linf = rng.normal(LINF, 20, animals)[animal]
    length = linf - (linf - 50) * np.exp(-K * age) + rng.normal(0, 2, len(age))
    sex = np.array(["F", "M"])[animal % 2]
    return pd.DataFrame({"animal": animal, "age": age, "length": length, "sex": sex})


def recaptured_often(animals, seed):
    """Four records of each animal, which grows faster or slower than the rest in all of them."""
    rng = np.random.default_rng(seed)
    animal = np.repeat(np.arange(animals), 4)
    release, years = rng.uniform(50, 180, len(animal)), rng.uniform(0.3, 5, len(animal))
    growth = (LINF - release) * (1 - np.exp(-K * years)) * rng.normal(1, 0.15, animals)[animal]
    recapture = release + growth + rng.normal(0, 1, len(animal))
    columns = {"release_length": release, "recapture_length": recapture, "years": years}
    return pd.DataFrame(columns | {"animal": animal})


def sound_ages(n, cv, seed):
    """A row for each animal, with ordinary scatter in its length, its weight and its maturity."""
    rng = np.random.default_rng(seed)
    age = rng.integers(0, 21, n)
    length = (LINF - 150 * np.exp(-K * age)) * np.maximum(rng.normal(1, cv, n), 0.2)
    weight = 4e-6 * length**3.1 * rng.lognormal(0, 0.15, n)
    mature = length > rng.logistic(150, 12, n)
    columns = {"age": age, "length": length, "weight": weight, "mature": mature}
    return pd.DataFrame(columns | {"sex": np.resize(["F", "M"], n)})


def sound_tags(n, cv, seed):
    rng = np.random.default_rng(seed)
    linf, age, years = rng.normal(LINF, cv * LINF, n), rng.uniform(0, 15, n), rng.uniform(0.5, 4, n)
    release, recapture = (
        linf - (linf - 50) * np.exp(-K * t) + rng.normal(0, 2, n) for t in (age, age + years)
    )
    return pd.DataFrame({"release_length": release, "recapture_length": recapture, "years": years})


def database(animals, seed):
    """A row for each capture, in no order; and the first and last length of each animal."""
    rng = np.random.default_rng(seed)
    tag = np.repeat(np.arange(1, animals + 1), rng.choice([1, 2, 3], animals))
    days = pd.Series(rng.integers(30, 900, len(tag))).groupby(tag).cumsum().to_numpy()
    length = LINF - rng.uniform(40, 150, animals + 1)[tag] * np.exp(-K * days / 365.25)
    date = pd.Timestamp("2010-01-01") + pd.to_timedelta(days, "D")
    table = pd.DataFrame({"Tag": tag, "Date": date, "Length": length.round(1)})
    ends = table.groupby("Tag")["Length"].agg(["first", "last", "size"]).query("size > 1")
    return table.sample(frac=1, random_state=seed).reset_index(drop=True), ends


NIGHT = gl.VonBertalanffy(270, 0.112, birth_length=70)


def catch(seed, low=0, high=np.inf, n=300, tail=0, constant=False):
    """Night sharks with a CV of 0.05, from gear whose limits fade over the length `tail`."""
    rng = np.random.default_rng(seed)
    age = rng.uniform(0, 17, 8 * n)
    length = NIGHT.length(age) + (9 if constant else 0.05 * NIGHT.length(age)) * rng.normal(
        size=8 * n
    )
    felt = length + tail * rng.logistic(size=8 * n)
    kept = (length > low) & (length < high) & (felt > low) & (felt < high)
    return pd.DataFrame({"age": age, "length": length})[kept].head(n)


def misread(seed, cv=0.2, n=500, ages="even"):
    """Night sharks read twice. `age` is the first reading."""
    rng = np.random.default_rng(seed)
    age = rng.uniform(0.5, 20, n) if ages == "even" else rng.gamma(3, 3, n)
    first, second = np.abs(age * (1 + cv * rng.normal(size=(2, n))))
    length = NIGHT.length(age) + 7 * rng.normal(size=n)
    return pd.DataFrame({"age": first, "length": length, "first": first, "second": second})


def tagged_and_aged(seed, n=150, aged=40, oldest_tagged=0.2, **varies):
    """Tagged duskies, pups unless told otherwise, and other duskies aged up to 30."""
    sharks = dict(linf=334, k=0.047, birth_length=75, error_sd=2.35, **varies or {"linf_cv": 0.1})
    tags = gl.simulate_tags(n=n, release_ages=(0, oldest_tagged), seed=seed, **sharks)
    return tags, gl.simulate_ages(n=aged, ages=(0, 30), seed=10_000 + seed, **sharks)
