"""The data and the key of a project: referee a flawed manuscript."""

import numpy as np
import pandas as pd

from growthlab.checks import Note
from growthlab.course.projects.draft import Draft, Rng, new_seed, whole
from growthlab.methods.ages.fit_curve import fit_curve
from growthlab.methods.ages.kimura import kimura
from growthlab.methods.life_history.mortality import mortality
from growthlab.methods.vertebrae.back_calculation import back_calculate
from growthlab.methods.vertebrae.margins import anova
from growthlab.methods.vertebrae.precision import age_bias, ageing_precision
from growthlab.simulate.catches import simulate_vertebrae

OLD = 12  # bands are yearly up to this age
FLAWS = {
    "readers": "Paragraph 2 gives the precision, and misses that reader_2 counts low in the old.",
    "margins": "Paragraph 3 pools all ages. The old have no yearly cycle, and have lost years.",
    "sexes": "Paragraph 4 pools the sexes untested, and they differ.",
    "rows": "Paragraph 5 takes each back-calculated length for a new shark: its interval is too "
    "narrow.",
    "mortality": "Paragraph 6 quotes only the highest of the rules for M, and builds advice on it.",
}
# How each paragraph of the manuscript ends, without its flaw and with it.
SOUND = {
    "readers": "The second reader counted lower in large sharks (McNemar's test, {p_readers}). We "
    "use the first, but cannot show who is right.",
    "margins": "It did so in sharks with up to {old} bands ({p_young}), but not clearly in the "
    "rest ({p_old}). Higher counts may fall short of the age.",
    "sexes": "The sexes differed (Kimura's test, by animal, {p_sexes}), and what follows is for "
    "females.",
    "rows": "The interval allows for the repeated lengths of each shark.",
    "mortality": "Four rules of thumb put M between {m_low:.2f} and {m_high:.2f} per year. An "
    "assessment should be run at both ends.",
}
FLAWED = {
    "readers": "The readers were therefore interchangeable, and we use the first.",
    "margins": "It did so clearly ({p_all}), which validates one band a year throughout life. The "
    "species lives to {top}.",
    "sexes": "Both sexes were well represented, and one curve describes them.",
    "rows": "So large a sample fixes the curve very closely.",
    "mortality": "M is {m_high:.2f} per year, by {rule}. The stock can therefore bear fishing at "
    "that rate.",
}
RULES = {
    "then_max_age": "Then's rule from the greatest age",
    "hamel_cope": "Hamel and Cope's rule",
    "then_growth": "Then's rule from growth",
    "chen_watanabe_mean": "the mean of Chen and Watanabe's rule",
}


def _vertebrae(rng: Rng, linf: int, k: float, born: int, oldest: int) -> pd.DataFrame:
    sexes = [
        simulate_vertebrae(
            linf=size,
            k=k,
            birth_length=born,
            n=150,
            linf_cv=0.06,
            intercept=20,
            slope=12,
            radius_cv=0.02,
            error_sd=1.5,
            mortality=0.11,
            oldest=oldest,
            birth_month=6,
            yearly_until=OLD,
            seed=new_seed(rng),
        ).assign(sex=sex)
        for sex, size in [("F", linf), ("M", round(0.86 * linf))]
    ]
    table = pd.concat(sexes, ignore_index=True).dropna(axis=1, how="all")
    radii = table.filter(like="band_")
    bands = radii.count(axis=1) - 1
    seen = (bands - 0.25 * np.maximum(bands - 7, 0)) * (1 + 0.05 * rng.standard_normal(len(table)))
    readings = {"reader_1": bands, "reader_2": seen.round().astype(int)}
    first = table[["sex", "month", "length"]].round().assign(**readings)
    return pd.concat([first, table["radius"].round(3), radii.round(3)], axis=1)


def _cycle(table: pd.DataFrame) -> float:
    """The p of `marginal_increments`, without its slow test of each pair of months."""
    table = table[table["reader_1"] > 0]
    radii, last = table.filter(like="band_").to_numpy(), table["reader_1"].to_numpy()
    rows = np.arange(len(table))
    outer, inner = radii[rows, last], radii[rows, last - 1]
    ratio = (table["radius"].to_numpy() - outer) / (outer - inner)
    return float(anova(ratio, table["month"].to_numpy())[-1])


def _p(value: float) -> str:
    return "p < 0.001" if value < 0.001 else f"p = {value:.3f}"


def referee(rng: Rng) -> Draft:
    linf, k, born = whole(rng, 170, 230), whole(rng, 160, 200) / 1000, whole(rng, 45, 60)
    oldest = whole(rng, 28, 32)
    flaws = [list(FLAWS)[i] for i in sorted(np.argsort(rng.random(len(FLAWS)))[:3])]
    while True:  # draw again if chance has given the old sharks a cycle
        data = _vertebrae(rng, linf, k, born, oldest)
        if (p_old := _cycle(data.query(f"reader_1 > {OLD}"))) > 0.1:
            break
    p_all, p_young = _cycle(data), _cycle(data.query(f"reader_1 <= {OLD}"))
    readings, top = data[["reader_1", "reader_2"]], int(data["reader_1"].max())
    ape = ageing_precision(readings)["ape"]
    p_readers = age_bias(readings, "reader_1", "reader_2").tests["p"].iloc[0]
    past = back_calculate(data).lengths
    p_sexes = kimura(past, "sex").tests["p"]["all"]
    females = past[past["sex"] == "F"]
    used = past if "sexes" in flaws else females
    fit = fit_curve(used.assign(animal=range(len(used))) if "rows" in flaws else used)
    low, high = fit.confint().loc["linf"]
    rules, t0 = mortality(**fit.params, max_age=top), f"{fit.params['t0']:.2f}".replace("-", "−")
    tests = {"readers": p_readers, "young": p_young, "old": p_old, "all": p_all, "sexes": p_sexes}
    facts = {f"p_{name}": _p(p) for name, p in tests.items()} | {"rule": RULES[str(rules.idxmax())]}
    say = {
        name: text.format(**facts, old=OLD, top=top, m_low=rules.min(), m_high=rules.max())
        for name, text in (SOUND | {name: FLAWED[name] for name in flaws}).items()
    }
    notes = [
        "This manuscript is fiction. Its shark does not exist, and it has faults on purpose.",
        f"1. Sample. We took {len(data)} sharks of {data['length'].min():.0f} to "
        f"{data['length'].max():.0f} cm total length, in all months, with gear that takes all "
        "sizes alike. Pups are born at the start of June.",
        "2. Readings. Two readers counted the bands after the birth mark, knowing neither the "
        f"shark's length nor the other's count. The APE was {ape:.1f}%. {say['readers']}",
        "3. Timing of bands. We asked by analysis of variance whether the marginal increment "
        f"ratio changed with the month. {say['margins']}",
        "4. Lengths. We back-calculated the length at each band by the Fraser–Lee method, with "
        f"the intercept of length on radius. {say['sexes']}",
        f"5. Growth. A von Bertalanffy curve, fitted to {len(used)} lengths by least squares, "
        f"has L∞ {fit.params['linf']:.1f} cm (95% interval {low:.1f} to {high:.1f}), k "
        f"{fit.params['k']:.3f} per year and t₀ {t0} years. {say['rows']}",
        f"6. Mortality. We used that curve, and the highest count, {top}. {say['mortality']}",
    ]

    def solve() -> tuple[list[Note], pd.DataFrame]:
        right = fit_curve(females)
        m = mortality(**right.params, max_age=top)
        at_truth = mortality(max_age=oldest + 1)["hamel_cope"]
        lower, upper = right.confint().loc["linf"]
        rows = {
            "linf_F": (linf, right.params["linf"], fit.params["linf"]),
            "k_F": (k, right.params["k"], fit.params["k"]),
            "linf_margin": (np.nan, (upper - lower) / 2, (high - low) / 2),
            "lifespan": (oldest + 1, np.nan, np.nan if "margins" not in flaws else top),
            "m_low": (np.nan, m.min(), rules.max() if "mortality" in flaws else rules.min()),
            "m_high": (np.nan, m.max(), rules.max()),
        }
        notes = [
            *(Note("flaw", f"Flaw ({name}). {FLAWS[name]}") for name in flaws),
            Note(
                "done_rightly",
                f"Done rightly: {', '.join(name for name in FLAWS if name not in flaws)}.",
            ),
            Note(
                "marking",
                "A step that is done rightly can still inherit an earlier fault. Credit a referee "
                "who says that M from the highest count is too high, since years were lost.",
            ),
            Note(
                "truth",
                f"Bands are yearly to age {OLD}, and then about two form in five years. The counts "
                "cannot give the lifespan. From the true one, Hamel and Cope's M is "
                f"{at_truth:.2f}.",
            ),
            Note(
                "sound_analysis",
                "The sound analysis is of females, by animal. It cannot restore the lost years, so "
                "its L∞ tends to be a little high, and its k low. linf_margin is half the width of "
                "the 95% interval.",
            ),
        ]
        return notes, pd.DataFrame(rows, index=["truth", "sound", "manuscript"]).T

    return Draft("Age and growth of the paper shark: a manuscript", notes, {}, data, solve)
