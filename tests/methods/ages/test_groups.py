import numpy as np
import pandas as pd
from pytest import approx
from scipy import optimize

import growthlab as gl
from tests.said import refused


def groups(seed, linfs=(270, 270), n=100):
    parts = [
        gl.simulate_ages(linf=linf, n=n, ages=(0, 25), error_sd=8, seed=10 * seed + i).assign(g=i)
        for i, linf in enumerate(linfs)
    ]
    return pd.concat(parts, ignore_index=True)


def von_bertalanffy(age, linf, k, t0):
    return linf * (1 - np.exp(-k * (age - t0)))


def test_hake_match_r(peer):
    result = gl.kimura(peer("kimura"), "sex")
    assert list(result.tests.chi2) == approx([9.486544, 3.731898, 1.229095, 12.077443], rel=1e-5)
    assert list(result.tests.p) == approx([0.002, 0.053, 0.267, 0.007], abs=6e-4)
    assert gl.bernard(*result.fits.values()).t2 == approx(12.21, abs=0.01)


def test_one_curve_for_both_night_shark_sexes():
    sexes = gl.datasets.load("night_means").query("kind == 'back_calculated' and sex != 'both'")
    pooled = gl.kimura(sexes, "sex").pooled
    assert [*pooled.params, pooled.rss] == approx([263.35, 0.1165, -2.6516, 69.87], rel=4e-4)


def test_three_groups_match_scipy():
    table = groups(1, (270, 260, 240))
    tests = gl.kimura(table, "g").tests

    def misses(x):
        return table.length - von_bertalanffy(table.age, x[table.g], x[3], x[4 + table.g])

    best = optimize.least_squares(misses, [260] * 3 + [0.1] + [-3] * 3, x_scale="jac")
    assert tests.rss["k"] == approx(2 * best.cost)
    assert list(tests.df) == [2, 2, 2, 6]


def test_the_tests_hold_their_level():
    found = []
    for seed in range(200):
        result = gl.kimura(groups(seed), "g")
        found.append([*result.tests.p_f, gl.bernard(*result.fits.values()).p])
    assert np.mean(np.array(found) < 0.05, axis=0) == approx(0.05, abs=0.036)


def test_kappenman_matches_a_plain_loop():
    table = groups(1, (270, 240), n=15)

    def left_out(rows):
        for row in rows.index:
            rest = rows.drop(row)
            best, _ = optimize.curve_fit(von_bertalanffy, rest.age, rest.length, [260, 0.1, -3])
            yield (rows.length[row] - von_bertalanffy(rows.age[row], *best)) ** 2

    separate = sum(sum(left_out(rows)) for _, rows in table.groupby("g"))
    result = gl.kappenman(table, "g")
    assert list(result.errors.squared_error) == approx([sum(left_out(table)), separate], rel=1e-4)
    assert result.choice == "separate"


def test_linearised_growth_has_slope_k():
    ages = gl.simulate_ages(seed=1)
    assert np.polyfit(ages.age, gl.linearise(ages, 270).linearised, 1)[0] == approx(0.112)
    with refused("linf_too_low", 200):
        gl.linearise(ages, 200)


def test_groups_that_cannot_be_tested_are_named():
    table = groups(1)
    with refused("too_few_groups"):
        gl.kimura(table.assign(g="all"), "g")
    with refused("too_few_animals", 7):
        gl.kimura(table.assign(g=table.g.mask(table.index < 2, 7)), "g")
