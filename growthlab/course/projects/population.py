"""The data and the key of a project: age a population, from readings to M."""

import numpy as np
import pandas as pd

from growthlab.checks import Note
from growthlab.course.projects.draft import Draft, Rng, whole
from growthlab.methods.ages.fit_curve import fit_curve
from growthlab.methods.life_history.maturity import maturity
from growthlab.methods.life_history.mortality import mortality
from growthlab.methods.vertebrae.margins import assign_age
from growthlab.simulate.ages import counted
from growthlab.simulate.sharks import Population


def population(rng: Rng) -> Draft:
    n, born, month = 600, whole(rng, 55, 75), whole(rng, 3, 8)
    linf, k = whole(rng, 210, 280), whole(rng, 120, 170) / 1000
    m = round(k * rng.uniform(1.0, 1.25), 3)
    truth = {
        "F": {"linf": linf, "k": k},
        "M": {"linf": round(linf * rng.uniform(0.84, 0.89)), "k": round(1.2 * k, 3)},
    }
    age = -np.log(1 - rng.random(n) * (1 - np.exp(-5.4))) / m  # none outlives 5.4/M
    sex, length, mature = np.where(rng.random(n) < 0.5, "F", "M"), np.zeros(n), np.zeros(n, int)
    for name, own in truth.items():
        sharks, these = Population(own["linf"], own["k"], born, linf_cv=0.05), sex == name
        own["l50"] = round(own["linf"] * rng.uniform(0.72, 0.78))
        own["age_at_maturity"] = float(sharks.curve().age(own["l50"]))
        grown = sharks.lengths(rng.standard_normal((2, n)), age)[0] + 2 * rng.standard_normal(n)
        ripe = rng.random(n) < 1 / (1 + 19 ** ((own["l50"] - grown) / (0.1 * own["l50"])))
        length[these], mature[these] = grown[these], ripe[these]
    good, poor = ("reader_1", "reader_2")[:: 1 if rng.random() < 0.5 else -1]
    missed = whole(rng, 35, 50) / 100
    counts = {
        good: counted(np.floor(age), rng.standard_normal(n), 0.05, 0),
        poor: counted(np.floor(age), rng.standard_normal(n), 0.05, missed),
    }
    readable = rng.random(n) > 0.04
    known = np.argsort(np.argsort(-np.log(1 - rng.random(n)) / age**3)) < 30  # mostly old ones
    data = pd.DataFrame(
        {
            "sex": sex,
            "month": (month - 1 + (12 * age).astype(int)) % 12 + 1,
            "length": length.round(),
            "mature": mature,
            **{name: np.where(readable, counts[name], np.nan) for name in sorted(counts)},
            "known_years": np.where(known, np.floor(age), np.nan),
        }
    )

    def solve() -> tuple[list[Note], pd.DataFrame]:
        read = data.dropna(subset=good)
        ages = assign_age(read[good], read["month"] + 0.5, birth_month=month, band_month=month)
        rows: dict[str, tuple[float, float]] = {}
        rules = []
        for name, own in truth.items():
            fit = fit_curve(read.assign(age=ages)[read["sex"] == name], error="multiplicative")
            l50 = maturity(data[data["sex"] == name]).params["l50"]
            found = {**fit.params, "l50": l50, "age_at_maturity": float(fit.curve().age(l50))}
            rows |= {f"{part}_{name}": (own[part], found[part]) for part in own}
            rules.append(mortality(**fit.params, max_age=ages.max()))
        rows["oldest"] = (age.max(), ages.max())
        rows |= {"m_low": (m, rules[0].min()), "m_high": (m, rules[0].max())}
        notes = [
            Note(
                "truth",
                f"{poor} misses {missed:.0%} of the bands beyond the tenth. {good} is unbiased.",
            ),
            Note(
                "sound_analysis",
                f"The sound analysis uses {good}, and a curve for each sex with multiplicative "
                "error. m_low and m_high are the ends of the rules for M, from the females' curve "
                "and the oldest age. They are rules of thumb, and need not hold the true M between "
                "them. The oldest age is from the counts: accept a greater one from known_years.",
            ),
        ]
        return notes, pd.DataFrame(rows, index=["truth", "sound"]).T

    brief = {
        "birth_month": (month, "pups are born, and bands completed, at the start of this month"),
        "birth_length": (born, "cm"),
    }
    notes = [f"{n} sharks from an unfished population, caught by gear that takes all sizes alike."]
    return Draft("Age a population", notes, brief, data, solve)
