"""Each project must work for whichever seed a student is given."""

import re
from functools import cache

import numpy as np
import pandas as pd
import pytest
from pytest import approx

import growthlab as gl
from growthlab.course.projects.referee import FLAWED, SOUND
from tests.said import has, names, refused

NAMES = ["budget", "population", "referee"]


@cache
def solved(name, seed):
    return gl.datasets.project(name, seed, key=True)


def endings(report, texts):
    """The names of those of the `texts` that the manuscript has, whatever figures fill them."""
    patterns = {
        name: ".+".join(map(re.escape, re.split("{.*?}", text))) for name, text in texts.items()
    }
    return [name for name in texts if any(re.search(patterns[name], note) for note in report.notes)]


@pytest.mark.parametrize(
    ("name", "total"), [("budget", 253319.370), ("population", 93747.000), ("referee", 74449.613)]
)
def test_a_seed_gives_the_sharks_that_it_gave_when_released(name, total):
    report = solved(name, 1)
    numbers = report.data.select_dtypes("number").sum().sum()
    assert numbers + sum(report.brief.get("value", [])) == approx(total, abs=0.02)


@pytest.mark.parametrize("name", NAMES)
def test_the_key_is_shown_only_on_request_and_changes_nothing(name):
    plain, keyed = gl.datasets.project(name, 1), solved(name, 1)
    pd.testing.assert_frame_equal(plain.data, keyed.data)
    assert plain.key.empty
    assert {note.code for note in plain.notes} == {"brief"}
    assert keyed.notes[: len(plain.notes)] == plain.notes
    assert has(keyed, "truth") and has(keyed, "sound_analysis")
    assert "simulated" in plain.title
    assert plain.data.attrs == {"simulated": True}
    assert "simulated" in plain.data.to_csv().splitlines()[0]
    assert not plain.data.equals(gl.datasets.project(name, 10**18).data)


@pytest.mark.parametrize(
    ("name", "seed", "key", "cause"),
    [
        ("budgets", 1, False, ["bad_setting", "'budget'"]),
        *[
            ("budget", seed, False, ["bad_setting", "seed"])
            for seed in (None, -1, 1.5, "Ann", np.nan)
        ],
        ("budget", 10**19, False, ["over_limit", "seed"]),
        ("budget", 1, "no", ["bad_setting", "key"]),
    ],
)
def test_a_slip_is_refused(name, seed, key, cause):
    with refused(*cause):
        gl.datasets.project(name, seed, key=key)


def test_no_one_plan_suits_every_budget():
    misses = [solved("budget", seed).key["miss"] for seed in range(6)]
    best = [miss.idxmin() for miss in misses]
    assert len(set(best)) >= 3
    assert {careful for _, careful, _ in best} == {False, True}
    for miss in misses:
        assert miss.min() < 0.22
        assert miss[0.0, False, 2] > 3 * miss.min()  # many pups, quickly and roughly measured


@pytest.mark.parametrize("seed", range(20))
def test_a_population_can_be_aged(seed):
    report = solved("population", seed)
    data, key = report.data, report.key
    off = (key["sound"] / key["truth"] - 1).abs()
    for part, limit in {"linf": 0.06, "k_": 0.17, "l50": 0.04, "age_at": 0.15}.items():
        assert off.filter(like=part).max() < limit
    assert key["sound"]["m_low"] / 1.3 < key["truth"]["m_low"] < key["sound"]["m_high"]
    read = data.dropna(subset="reader_1")
    assert gl.age_bias(read, "reader_1", "reader_2").tests["p"].iloc[1] < 0.01
    errors = read[["reader_1", "reader_2"]].sub(read["known_years"], axis=0).mean()
    (truth,) = [note for note in report.notes if note.code == "truth"]
    assert re.findall(r"reader_\d", truth) == [errors.idxmin(), errors.idxmax()]
    assert errors.max() - errors.min() > 1


@pytest.mark.parametrize("seed", range(10))
def test_a_manuscripts_flaws_show_in_its_data(seed):
    report = solved("referee", seed)
    data, key, paragraphs = report.data, report.key, report.notes
    flaws = [name for name in FLAWED if has(report, "flaw", f"({name})")]
    assert len(flaws) == 3
    assert flaws == endings(report, FLAWED)
    assert sorted(flaws + endings(report, SOUND)) == sorted(FLAWED)

    readings = data[["reader_1", "reader_2"]]
    assert names(paragraphs[2], f"{gl.ageing_precision(readings)['ape']:.1f}%")
    assert gl.age_bias(readings, "reader_1", "reader_2").tests["p"].max() < 0.01
    assert names(paragraphs[3], "p < 0.001")
    assert data["reader_1"].max() < 0.85 * key["truth"]["lifespan"]
    assert key["sound"]["m_high"] > 1.25 * key["sound"]["m_low"]

    past = gl.back_calculate(data).lengths
    assert gl.kimura(past, "sex").tests["p"]["all"] < 0.001
    used = past if "sexes" in flaws else past.query("sex == 'F'")
    by_animal, by_row = gl.fit_curve(used), gl.fit_curve(used.drop(columns="animal"))
    assert by_animal.se["linf"] > 1.5 * by_row.se["linf"]
    fit = by_row if "rows" in flaws else by_animal
    figures = [fit.params["linf"], *fit.confint().loc["linf"]]
    assert names(paragraphs[5], *(f"{figure:.1f}" for figure in figures))
    assert key["sound"]["linf_F"] == approx(key["truth"]["linf_F"], rel=0.09)
    assert key["sound"]["k_F"] == approx(key["truth"]["k_F"], rel=0.16)


@pytest.mark.parametrize("seed", [1, 2])
def test_only_the_young_have_a_cycle(seed):
    report = solved("referee", seed)
    cycle = gl.marginal_increments(report.data, age_groups=[13])
    young, old = cycle.by_age["p"]
    assert max(young, cycle.anova["p"].iloc[0]) < 0.001 < 0.1 < old
    assert "margins" in endings(report, FLAWED) or names(report.notes[3], f"p = {old:.3f}")


def test_each_flaw_is_in_some_manuscripts_and_not_in_others():
    flaws = [endings(solved("referee", seed), FLAWED) for seed in range(10)]
    for name in FLAWED:
        assert {name in found for found in flaws} == {False, True}


def test_the_cell_of_a_released_notebook_still_finds_the_flaws():
    notes = solved("referee", 2).notes
    found = [note for note in notes if note.startswith("Key: Flaw")]
    assert found == [note for note in notes if note.code == "flaw"] != []
