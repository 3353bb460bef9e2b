"""The general claims about individual growth and tags with ages, on other seeds and designs."""

import numpy as np
import pytest

import growthlab as gl
from tests.samples import tagged_and_aged

NIGHT = {"linf": 270, "k": 0.112, "birth_length": 70, "release_ages": (0, 15)}
each_species = pytest.mark.parametrize("species", [{}, NIGHT], ids=["dusky", "night"])


def scores(parameter, **design):
    result = gl.repeat_studies(["fabens", "wang", "laslett"], studies=12, seed=7, **design)
    return result.summary.xs(parameter, level="parameter")


@each_species
def test_laslett_removes_the_bias_and_keeps_the_precision(species):
    k = scores("k", linf_cv=0.1, error_sd=2, **species)
    spread = k.high - k.low
    assert abs(k.bias_percent["laslett"]) < -k.bias_percent["fabens"] / 2
    assert spread["laslett"] < min(2 * spread["fabens"], spread["wang"] / 2)


@each_species
def test_where_k_varies_its_linf_is_too_low_and_too_sure(species):
    linf = scores("linf", k_cv=0.34, error_sd=2, **species)
    assert linf.bias_percent["laslett"] < -1
    assert linf.coverage["laslett"] < 0.8


def test_lognormal_ages_do_worse_than_fabens_when_ages_are_even_and_error_is_large():
    for seed in range(20, 23):
        tags = gl.simulate_tags(error_sd=8, seed=seed)
        lognormal = gl.laslett(tags, birth_length=75, distribution="lognormal")
        assert lognormal.params["linf"] < min(gl.fabens(tags).params["linf"], 285)


def test_pups_and_ages_together_beat_either_alone():
    ratios = []
    for seed in range(20, 26):
        pups, ages = tagged_and_aged(seed, n=274)
        both = gl.tags_and_ages(pups, ages, birth_length=75).se["k"]
        alone = gl.fit_curve(ages, birth_length=75), gl.laslett(pups, birth_length=75)
        ratios.append([both / fit.se["k"] for fit in alone])
    assert (np.median(ratios, axis=0) < 0.75).all()


def test_large_tagged_sharks_expose_lost_years_more_often_than_pups_do():
    found = {}
    for oldest in (0.2, 30):
        studies = [tagged_and_aged(seed, oldest_tagged=oldest) for seed in range(20, 26)]
        found[oldest] = sum(
            gl.tags_and_ages(
                tags, ages.assign(age=ages.age - 0.6 * (ages.age - 11).clip(0)), birth_length=75
            ).agreement["p"]
            < 0.01
            for tags, ages in studies
        )
    assert found[30] >= 5
    assert found[0.2] <= 3


def test_where_k_varies_about_two_fits_in_three_list_a_problem():
    studies = [gl.simulate_tags(k_cv=0.34, error_sd=1.66, seed=seed) for seed in range(40)]
    listed = [bool(gl.laslett(tags, birth_length=75).problems) for tags in studies]
    assert 0.5 < sum(listed) / 40 < 0.85
