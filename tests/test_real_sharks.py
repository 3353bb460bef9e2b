"""Three public sets of real sharks and skates, each read as it stands.

The references are refits by other software, and the figures of Harry et al. (2013, 2019). The data
stay out of the project. The replication page credits them, and quotes the figures found here.
"""

import warnings

import numpy as np
import pandas as pd
import pytest
from pytest import approx

import growthlab as gl
from growthlab.course.source import ROOT
from tests.said import codes, has

SETS = ("common_blacktip", "australian_blacktip", "alaska_skate")
READERS = ["reader_1", "reader_2"]
PAGE = (ROOT / "book" / "back" / "replication.md").read_text("utf-8")

# L∞, k, t₀ or the age at the inflection, and AICc: of the females, and then of the males
CURVES = {
    ("common_blacktip", "von_bertalanffy"): [
        [268.05, 0.13626, -2.4059, 249.25],
        [240.60, 0.16846, -2.0648, 527.23],
    ],
    ("common_blacktip", "logistic"): [
        [254.06, 0.26597, 2.7014, 258.37],
        [233.04, 0.31024, 2.2915, 528.11],
    ],
    ("common_blacktip", "gompertz"): [
        [259.08, 0.19915, 0.84151, 253.13],
        [235.78, 0.23663, 0.64864, 526.23],
    ],
    ("australian_blacktip", "von_bertalanffy"): [
        [224.28, 0.084326, -3.9400, 1474.96],
        [172.87, 0.13996, -3.1678, 1330.07],
    ],
    ("australian_blacktip", "logistic"): [
        [180.44, 0.24502, 2.3107, 1482.67],
        [152.84, 0.31684, 1.0431, 1339.05],
    ],
    ("australian_blacktip", "gompertz"): [
        [192.78, 0.16402, 0.55795, 1476.61],
        [159.34, 0.22807, -0.32483, 1333.13],
    ],
    ("alaska_skate", "von_bertalanffy"): [
        [162.73, 0.066719, -1.9119, 3581.28],
        [186.86, 0.052583, -2.1468, 3192.38],
    ],
    ("alaska_skate", "logistic"): [
        [114.58, 0.26502, 4.8873, 3508.59],
        [114.24, 0.25831, 5.0020, 3127.53],
    ],
    ("alaska_skate", "gompertz"): [
        [125.71, 0.16498, 3.3043, 3529.70],
        [128.03, 0.15611, 3.5284, 3152.06],
    ],
}
KIMURA = dict(zip(SETS, [30.494, 33.846, 10.655], strict=True))
# L₅₀, L₉₅ and A₅₀
MATURITY = {
    ("common_blacktip", "F"): [198.63, 211.58, 7.7820],
    ("common_blacktip", "M"): [200.40, 216.85, 8.4960],
    ("common_blacktip", "both"): [200.16, 216.17, 8.3343],
    ("australian_blacktip", "F"): [np.nan, np.nan, 6.0654],
    ("australian_blacktip", "M"): [119.90, 127.97, 5.2150],
    ("australian_blacktip", "both"): [120.78, 128.25, 5.4912],
    ("alaska_skate", "F"): [91.382, 99.196, 9.8974],
    ("alaska_skate", "M"): [90.340, 97.825, 9.8522],
    ("alaska_skate", "both"): [90.891, 98.640, 9.8904],
}
WEIGHT = dict(zip(SETS, [[-12.341, 3.0610], [-12.640, 3.1203], [-12.437, 3.1424]], strict=True))
# Pairs, APE, CV, agreement, and Bowker's χ² with its degrees of freedom
AGREEMENT = {
    "common_blacktip": [102, 3.7080, 5.2439, 47.059, 35.333, 34],
    "australian_blacktip": [403, 10.005, 14.149, 72.953, 57.063, 26],
}


def four_figures(values):
    return approx(values, rel=1e-4, nan_ok=True)


def quoted(*values, digits=4):
    """The page must quote these as a cell of its own, in the column of our figures."""
    cell = ", ".join(f"{value:#.{digits}g}" for value in values).replace("-", "−")
    assert f"| {cell} |\n" in PAGE, cell


@pytest.fixture(scope="module")
def animals(peer_folder):
    with warnings.catch_warnings():
        warnings.simplefilter("ignore", gl.DataWarning)  # twelve rows have no length
        return {name: gl.read_ages(peer_folder / f"{name}.csv", keep_unaged=True) for name in SETS}


def test_every_animal_is_read_or_named_as_left_out(animals):
    assert sum(len(table) + len(table.attrs["left_out"]) for table in animals.values()) == 2049


@pytest.mark.parametrize(("name", "curve"), CURVES)
def test_curves(animals, name, curve):
    fits = gl.fit_groups(gl.fit_curve, animals[name], "sex", curve=curve).fits
    for sex, expected in zip("FM", CURVES[name, curve], strict=True):
        assert [*fits[sex].params, fits[sex].aicc] == four_figures(expected)
    if curve == "von_bertalanffy":
        quoted(fits["F"].params["linf"], fits["M"].params["linf"])


@pytest.mark.parametrize("name", SETS)
def test_kimura(animals, name):
    chi2, df = gl.kimura(animals[name], "sex").tests.loc["all", ["chi2", "df"]]
    assert [chi2, df] == four_figures([KIMURA[name], 3])
    quoted(chi2)


@pytest.mark.parametrize(("name", "sex"), MATURITY)
def test_maturity(animals, name, sex):
    table = animals[name] if sex == "both" else animals[name].query("sex == @sex")
    found = [*gl.maturity(table).params, gl.maturity(table, "age").params["a50"]]
    assert found == four_figures(MATURITY[name, sex])
    if sex == ("M" if name == "australian_blacktip" else "both"):
        quoted(found[0], found[2])


def test_the_australian_blacktip_females_separate_completely(animals):
    fit = gl.maturity(animals["australian_blacktip"].query("sex == 'F'"))
    assert not fit.ok
    assert has(fit.problems[:1], "no_overlap", 123, 126.5)


@pytest.mark.parametrize("name", SETS)
def test_length_and_weight(animals, name):
    a, b = gl.length_weight(animals[name]).params
    assert [np.log(a), b] == four_figures(WEIGHT[name])
    quoted(np.log(a), b)


@pytest.mark.parametrize("name", AGREEMENT)
def test_readers(animals, name):
    readings = animals[name].dropna(subset="age").query("sex in ['F', 'M']")[READERS]
    found = gl.ageing_precision(readings)[["n", "ape", "cv", "agreement"]].tolist()
    found += gl.age_bias(readings, *READERS).tests.loc["bowker", ["chi2", "df"]].tolist()
    assert found == four_figures(AGREEMENT[name])
    quoted(found[2], found[4])


def test_the_australian_blacktips_published_logistic(animals):
    options = {"curve": "logistic", "birth_length": "free", "error": "multiplicative"}
    fits = gl.kimura(animals["australian_blacktip"], "sex", **options).fits
    assert list(fits["F"].params) == approx([173.9, 0.2676, 64.48], rel=2e-4)
    assert list(fits["M"].params) == approx([147.8, 0.3479, 62.91], rel=2e-4)
    quoted(fits["F"].params["linf"], fits["M"].params["linf"])


def test_the_common_blacktips_published_model(animals):
    """Its program took the second reader's counts. Each newborn is a shark of age zero."""
    sharks = animals["common_blacktip"]
    aged = sharks.dropna(subset="age").eval("age = reader_2 + (month % 12 + 1) / 12")
    newborn = sharks.query("umbilical_scar in ['y', 'p']").assign(age=0.0)
    assert (len(aged), len(newborn)) == (102, 136)
    options = {"birth_length": "free", "error": "proportional", "age_cv": 0.08116}
    tests = gl.kimura(pd.concat([aged, newborn]), "sex", **options)
    found = tests.constrained.loc["birth_length"]
    assert list(found["linf"]) == approx([263.3, 241.9], rel=0.005)
    assert list(found["birth_length"]) == approx([72.77] * 2, rel=0.005)
    assert list(found["k"]) == approx([0.1418, 0.1565], rel=0.02)
    quoted(*found["linf"])
    quoted(*found["k"], digits=3)
    quoted(found["birth_length"].iloc[0], digits=3)


def test_how_near_age_cv_alone_comes_to_it(animals):
    found = gl.fit_groups(gl.fit_curve, animals["common_blacktip"], "sex", age_cv=0.08116).table
    assert list(found["linf"]) == approx([263.3, 241.9], rel=0.03)
    quoted(*found["linf"])


@pytest.mark.parametrize("name", AGREEMENT)
def test_real_readers_give_a_usable_cv_though_many_pups_are_read_as_0_and_1(animals, name):
    fit = gl.fit_curve(animals[name], age_cv=READERS)
    assert fit.ok
    assert 0.05 < fit.age_cv < 0.2


def test_age_cv_magnifies_the_skates_wrong_shape_and_says_so(animals):
    plain, fit = (gl.fit_curve(animals["alaska_skate"], age_cv=cv) for cv in (None, 0.1))
    assert fit.params["linf"] > 2 * plain.params["linf"]
    assert codes(fit)[0] == "wrong_shape"
