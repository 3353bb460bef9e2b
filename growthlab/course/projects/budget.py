"""The data and the key of a project: design a tagging study on a budget."""

from itertools import product

import numpy as np
import pandas as pd

from growthlab.checks import Note
from growthlab.course.projects.draft import Draft, Rng, Values, new_seed, whole
from growthlab.curves import VonBertalanffy
from growthlab.simulate.studies import check_design
from growthlab.simulate.tags import simulate_tags


def _planned(given: Values, share: float, careful: bool, years: int) -> pd.DataFrame:
    """The recaptures to expect, if this share of the money for boats is spent offshore."""
    curve = VonBertalanffy(given["linf"], given["k"], birth_length=given["birth_length"])
    money, rng, parts = given["budget"] - years * given["year"], np.random.default_rng(0), []
    for ground, part, ages in [("nursery", 1 - share, (0, 3)), ("offshore", share, (3, 20))]:
        catch = given[f"{ground}_catch"]
        day = given[f"{ground}_day"] + catch * (given["tag"] + careful * given["careful"])
        n = round(part * money // day * catch * (1 - (1 - given[f"{ground}_return"]) ** years))
        even = (np.arange(n) + 0.5) / n
        release, out = curve.length(np.interp(even, (0, 1), ages)), 0.2 + (years - 0.2) * even
        parts.append(pd.DataFrame({"release_length": release, "years": rng.permutation(out)}))
    return pd.concat(parts, ignore_index=True)


def budget(rng: Rng) -> Draft:
    linf, k, born = whole(rng, 260, 320, 10), whole(rng, 80, 120, 5) / 1000, whole(rng, 60, 80)
    brief = {
        "budget": (whole(rng, 180_000, 220_000, 5000), "all that you may spend"),
        "nursery_day": (whole(rng, 700, 1100, 50), "price of a boat day in the nursery"),
        "offshore_day": (whole(rng, 1800, 2600, 100), "price of a boat day offshore"),
        "tag": (whole(rng, 20, 40, 5), "price of a tag, with its share of the rewards"),
        "careful": (whole(rng, 350, 550, 50), "extra price of careful measuring, for each tag"),
        "year": (whole(rng, 16_000, 21_000, 1000), "price of each year of waiting"),
        "aged": (whole(rng, 4000, 6000, 250), "price of one shark of validated age"),
        "nursery_catch": (whole(rng, 6, 9), "sharks tagged in a day, aged 0 to 3"),
        "offshore_catch": (whole(rng, 3, 4), "sharks tagged in a day, aged 3 to 20"),
        "nursery_return": (whole(rng, 4, 6) / 100, "share of those at liberty caught each year"),
        "offshore_return": (whole(rng, 25, 35, 5) / 1000, "the same, for offshore sharks"),
        "rough_sd": (whole(rng, 6, 8), "error SD of the usual measuring, cm"),
        "careful_sd": (2, "error SD of careful measuring, cm"),
        "birth_length": (born, "cm, well known"),
        "linf": (linf, "a guess, good to 10%, cm"),
        "k": (k, "a guess, good to 20%, per year"),
    }
    given = {name: value for name, (value, _) in brief.items()}
    linf, k = round(linf * rng.uniform(0.91, 1.09)), round(k * rng.uniform(0.82, 1.18), 3)
    cv = whole(rng, 3, 10) / 100
    pilot = simulate_tags(
        linf=linf,
        k=k,
        birth_length=born,
        linf_cv=cv,
        n=15,
        release_ages=(0, 8),
        years=(0.2, 2),
        error_sd=given["rough_sd"],
        seed=new_seed(rng),
    )

    def miss(tags: pd.DataFrame, careful: bool, linf_cv: float) -> float:
        found = check_design(
            tags,
            linf=linf,
            k=k,
            birth_length=born,
            linf_cv=linf_cv,
            error_sd=given["careful_sd" if careful else "rough_sd"],
            methods="fabens",
            studies=200,
            seed=0,
        ).estimates
        return float((found["k"] / k - 1).abs().where(found["ok"], 1).clip(upper=1).quantile(0.8))

    def solve() -> tuple[list[Note], pd.DataFrame]:
        rows, cvs = {}, {"miss": cv, "alike": 0.03, "differ": 0.1}
        for share, careful, years in product((0.0, 0.3, 0.6), (False, True), (2, 4, 7)):
            tags = _planned(given, share, careful, years)
            misses = {name: miss(tags, careful, value) for name, value in cvs.items()}
            rows[share, careful, years] = {"recaptures": len(tags), **misses}
        notes = [
            Note("truth", f"The truth is L∞ {linf} cm with a CV of {cv}, and k {k} per year."),
            Note(
                "sound_analysis",
                "Each plan below spends the budget on tags alone, and is fitted by Fabens's "
                "method. Four studies in five miss the true k by less than the share under 'miss', "
                "with no error counted as more than 1. 'alike' and 'differ' are the same for a CV "
                "of 0.03 and 0.1. Other plans and other methods may do better.",
            ),
        ]
        table = pd.DataFrame.from_dict(rows, orient="index")
        return notes, table.rename_axis(["offshore_share", "careful", "years"])

    notes = ["The prices are invented, and in no real currency.", "The data are a pilot study."]
    data = pilot[["release_length", "recapture_length"]].round()
    data["years"] = pilot["years"].round(2)
    return Draft("A tagging study on a budget", notes, brief, data, solve)
