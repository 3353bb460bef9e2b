import numpy as np
import pandas as pd
import pytest
from pytest import approx

import growthlab as gl
from growthlab.methods.lengths.shepherd import score
from tests.said import codes, has

SURFACE = """
 7.1  9.3  8.9  5.2 16.5 24.0 27.5 31.4 32.6 30.5 29.3
10.4  7.4  4.6 16.2 23.9 30.7 32.2 31.7 31.2 22.7 21.4
 6.6  4.2 14.8 23.3 29.9 34.5 30.5 26.7 21.7 23.4 19.8
 9.4  9.1 21.9 27.5 32.9 31.4 24.7 25.8 19.7 14.0 11.0
 4.1 15.4 27.4 35.3 27.6 27.7 24.7 17.6 13.9 10.4  8.1
 9.2 22.4 34.4 29.2 29.1 24.1 18.3 13.6  9.8  8.1  8.5
"""
GRID = {"linf": np.arange(200, 401, 5), "k": np.arange(0.04, 0.6, 0.005)}


def test_thornback_rays_match_r(peer):
    rays = peer("shepherd").set_axis(["length", 0.2, 0.45, 0.8], axis=1)
    rays = rays.melt("length", var_name="time", value_name="n")
    result = gl.shepherd(rays, linf=np.arange(100, 151, 10), k=np.linspace(0.1, 0.3, 11))
    assert list(result.surface.to_numpy().ravel()) == approx(
        [*map(float, SURFACE.split())], abs=0.0501
    )
    assert list(result.params) == approx([140, 0.16, 0.51], abs=0.005)


@pytest.mark.parametrize("seed", range(3))
def test_clear_modes_give_the_truth_with_no_alarm(seed):
    result = gl.shepherd(gl.simulate_lengths(k=0.3, k_cv=0.03, n=3000, seed=seed), **GRID)
    assert list(result.params[:2]) == approx([270, 0.3], rel=0.06)
    assert (result.ok, result.problems) == (True, ())


def test_the_reported_scores_come_from_the_plain_equation(monkeypatch):
    def halved(*curve, **catch):
        return score(*curve, **catch) / 2

    catch = gl.simulate_lengths(k=0.3, seed=1)
    right = gl.shepherd(catch, **GRID).peaks.score
    monkeypatch.setattr(f"{gl.shepherd.__module__}.score", halved)
    assert list(gl.shepherd(catch, **GRID).peaks.score) == approx(list(right / 2))


def test_a_best_score_on_the_edge_is_a_problem():
    catch = gl.simulate_lengths(k=0.3, seed=1)
    result = gl.shepherd(catch, linf=range(200, 321, 10), k=np.linspace(0.05, 0.2, 31))
    assert not result.ok
    assert codes(result)[0] == "edge_of_grid"


def test_two_populations_give_two_peaks():
    catch = pd.concat([gl.simulate_lengths(k=k, n=4000, seed=1) for k in (0.2, 0.21 * 2)])
    peaks = gl.shepherd(catch, linf=range(260, 281, 5), k=GRID["k"]).peaks
    assert sorted(peaks.k[:2]) == approx([0.2, 0.42], rel=0.1)


def test_snapper_match_r(peer):
    table = peer("alkdata").rename(columns={"len": "length"})
    aged = table.drop(columns="nl").melt("length", var_name="age", value_name="n")
    aged["age"] = aged.age.str[1:].astype(int)
    ages = gl.age_length_key(aged, table[["length"]].assign(n=table.nl), width=1).ages
    shares = [0.0003049, 0.0213043, 0.1624476, 0.0925672, 0.15326, 0.1460629, 0.1260362, 0.013255]
    errors = [
        0.0003086,
        0.0055696,
        0.0157472,
        0.0157924,
        0.0185188,
        0.0181676,
        0.0149864,
        0.0050052,
    ]
    assert [*ages.share[:8], *ages.se[:8]] == approx(shares + errors, abs=6e-8)
    assert list(ages.loc[16, ["share", "se"]]) == approx([0.1016788, 0.0063286], abs=6e-8)


def test_classes_that_the_key_lacks_are_reported():
    aged = pd.DataFrame({"length": [101, 104, 112], "age": [2, 3, 3]})
    result = gl.age_length_key(
        aged, pd.DataFrame({"length": [100, 102, 110, 114, 107, 150]}), width=5
    )
    assert result.ages.share.to_dict() == {2: 0.25, 3: 0.75}
    assert result.unmatched.to_dict() == {105: 1, 150: 1}
    assert has(result, "classes_not_in_key", 2, 6, "105, 150")


def test_the_night_shark_key_returns_its_own_ages():
    aged = gl.datasets.load("night_counts").rename(columns={"length_class_midpoint": "length"})
    assert (aged.query("length > 185").n.sum(), aged.n.sum()) == (55, 317)
    assert list(gl.age_length_key(aged, width=5).ages.n) == approx(
        list(aged.groupby("age").n.sum())
    )
