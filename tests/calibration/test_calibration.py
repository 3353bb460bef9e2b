"""A quick slice of the calibration, on other seeds than the reference's.

With so few studies a rate is rough. A case fails if it is short of its target by more than chance
would make it, and the cases together must meet the targets outright.
"""

import re
from functools import cache

import numpy as np
import pytest
from scipy import stats

from growthlab.course.source import ROOT
from tests.calibration.cases import CASES, HEALTHY, SIGN, outcome

NAMED = {case.name: case for case in CASES}
assert len(NAMED) == len(CASES)
SHORT_OF_TARGET = {  # the reference says so
    "francis: k kept for life",
    "random_k: k kept for life",
    "laslett: Gompertz growth",
    "age_cv=: a third of the truth",
    "shepherd: one pulse of births",
    "elefan: one pulse of births",
}


@cache
def outcomes(name):
    case = NAMED[name]
    found = [outcome(case, case.sizes[1], 10_000 + seed) for seed in range(8 if case.slow else 25)]
    return np.array([not codes for codes, _ in found]), np.array([held for _, held in found])


def within_chance(count, of, target):
    return stats.binom.sf(count - 1, of, target) > 0.005


def of_kind(kind):
    return [case.name for case in CASES if case.kind == kind and case.name not in SHORT_OF_TARGET]


def test_healthy_fits_are_clean_and_their_intervals_hold_the_truth():
    alarms, held_when_clean = [], []
    for name in of_kind(HEALTHY):
        clean, held = outcomes(name)
        assert within_chance(np.sum(~clean), len(clean), 0.10), name
        assert within_chance(np.sum(~held[clean], axis=0).max(), clean.sum(), 0.08), name
        alarms += list(~clean)
        held_when_clean += list(held[clean].ravel())
    assert np.mean(alarms) <= 0.10
    assert np.mean(held_when_clean) >= 0.92


def test_a_departure_is_seldom_both_clean_and_wrong():
    silent = []
    for name in of_kind(SIGN):
        clean, held = outcomes(name)
        misses = clean[:, None] & ~held
        assert within_chance(misses.sum(axis=0).max(), len(clean), 0.15), name
        silent += list(misses.any(axis=1))
    assert np.mean(silent) <= 0.15


@pytest.mark.parametrize("name", ["fabens: L∞ varies", "fit_curve: logistic growth"])
def test_the_departures_are_large_enough_to_make_intervals_miss(name):
    assert np.mean(outcomes(name)[1]) < 0.5


def test_the_reference_has_each_case_and_names_each_miss():
    page = (ROOT / "book" / "back" / "error_rates.md").read_text("utf-8")
    tables, short = page.split("## How the checks work")[0], set()
    rows = re.findall(r"^\| `(\S+)` \| ([^|]+) \| (\d+)% \| ([^|]+) \|", tables, re.M)
    assert sorted(f"{method}: {data}" for method, data, *_ in rows) == sorted(NAMED)
    for method, data, problem, second in rows:
        case, rates = NAMED[f"{method}: {data}"], list(map(int, re.findall(r"\d+", second)))
        healthy_miss = case.kind == HEALTHY and (int(problem) > 10 or min(rates) < 92)
        if healthy_miss or (case.kind == SIGN and rates[0] > 15):
            short.add(case.name)
            assert f"**`{method}`, {data}.**" in page
    assert short == SHORT_OF_TARGET
