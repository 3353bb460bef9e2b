import numpy as np
import pytest
from pytest import approx

import growthlab as gl
from tests.said import refused

PUPS = {"release_ages": (0, 0.2), "years": (0.17, 2.5)}


# From an independent simulation of 2,000 studies: the shares that fail Gulland–Holt and Fabens,
# and Fabens's median k and L∞, with the Monte Carlo tolerance of each median.
@pytest.mark.parametrize(
    ("design", "error", "linf_cv", "k_cv", "line", "failed", "k", "linf"),
    [
        (PUPS, 0, 0, 0, 0, 0, (0.047, 1e-6), (334, 0.01)),
        (PUPS, 2.35, 0, 0, 0.33, 0, (0.259, 0.004), (132, 1.5)),
        (PUPS, 0, 0.1, 0, 1, 0.29, (0.019, 0.004), (444, 35)),
        (PUPS, 0, 0, 0.34, 1, 0.93, (-0.17, 0.015), (462, 150)),
        (PUPS, 2.35, 0, 0.34, 1, 0.03, (0.164, 0.009), (156, 5)),
        ({}, 2.35, 0, 0, 0, 0, (0.0477, 0.0003), (332, 1)),
        ({}, 8, 0, 0, 0, 0, (0.055, 0.001), (315, 2)),
        ({}, 0, 0.1, 0, 0, 0, (0.0395, 0.0003), (359, 1.5)),
        ({}, 0, 0.2, 0, 0, 0, (0.0235, 0.0005), (464, 6)),
        ({}, 0, 0, 0.34, 0, 0, (0.035, 0.001), (368, 3)),
    ],
)
def test_the_bias_table(design, error, linf_cv, k_cv, line, failed, k, linf):
    noise = {"error_sd": error, "linf_cv": linf_cv, "k_cv": k_cv}
    summary = gl.repeat_studies(
        ["gulland_holt", "fabens"], studies=2000, seed=1, **design, **noise
    ).summary
    assert list(summary.failed[1::2]) == approx([line, failed], abs=0.04)
    assert summary["median"]["fabens", "k"] == approx(k[0], abs=k[1])
    assert summary["median"]["fabens", "linf"] == approx(linf[0], abs=linf[1])


def test_sharks_have_the_stated_variation_and_error():
    tags = gl.simulate_tags(n=40_000, k_cv=0.34, seed=1)
    k = -np.log((334 - tags.recapture_length) / (334 - tags.release_length)) / tags.years
    assert (k.mean(), k.std() / k.mean(), k.skew()) == approx((0.047, 0.34, 0.68), rel=0.06)
    noisy = gl.simulate_tags(n=40_000, k_cv=0.34, error_sd=2, seed=1) - tags
    assert np.cov(noisy.release_length, noisy.recapture_length) == approx(4 * np.eye(2), abs=0.1)


def test_no_shark_shrinks_however_variable():
    tags = gl.simulate_tags(n=20_000, linf=220, linf_cv=0.6, seed=1)
    assert (tags.recapture_length > tags.release_length).all()


def test_a_design_check_sees_the_users_own_sizes():
    truth = {"linf": 334, "k": 0.047, "birth_length": 75, "error_sd": 2.35, "methods": "fabens"}
    bias = [
        gl.check_design(gl.simulate_tags(**design, seed=1), **truth, seed=1).summary.bias_percent[
            "fabens", "k"
        ]
        for design in (PUPS, {})
    ]
    assert bias == approx([100 * (0.259 / 0.047 - 1), 1.5], rel=0.15, abs=1.5)
    with refused("unit_slip", 75):
        gl.check_design(gl.simulate_tags(linf=3340, birth_length=750), **truth)


def test_readers_miss_only_the_outer_bands():
    assert list(gl.simulate_readings([0, 8, 10, 30], cv=0, missed=0.25).reader_2) == [0, 8, 10, 25]
    assert gl.ageing_precision(
        gl.simulate_readings([100] * 3000, readers=30, cv=0.1, seed=1)
    ).cv == approx(10, rel=0.03)


def test_numbers_fall_with_age_at_the_stated_mortality():
    ages = np.bincount(gl.simulate_vertebrae(n=50_000, mortality=0.2, seed=1).age.astype(int))
    assert (len(ages), np.polyfit(range(len(ages)), np.log(ages), 1)[0]) == approx(
        (18, -0.2), abs=0.01
    )
    assert gl.simulate_lengths(n=1001, seed=1).n.sum() == 1001


@pytest.mark.parametrize(
    "simulate", [gl.simulate_tags, gl.simulate_ages, gl.simulate_vertebrae, gl.simulate_lengths]
)
def test_simulators_label_repeat_and_check(simulate):
    table = simulate(seed=3)
    assert "simulated" in repr(table.head())
    assert table.equals(simulate(seed=3))
    for bad in ({"k": -1}, {"n": 2.5}, {"k_cv": 34}, {"birth_length": 999}):
        with refused("bad_setting", *bad):
            simulate(**bad)
