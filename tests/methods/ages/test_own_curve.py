"""A curve of one's own gets everything that a named one does."""

import re

import numpy as np
import pytest
from pytest import approx
from scipy import optimize, stats

import growthlab as gl
from growthlab.course.source import ROOT
from tests.said import refused

MEANS = gl.datasets.load("night_means").query("kind == 'back_calculated' and sex != 'both'")


@pytest.fixture(scope="module")
def example():
    """The cell of the contributors' page, as it stands there."""
    page = (ROOT / "book" / "back" / "contributors.md").read_text("utf-8")
    code = re.search(r"## A new growth curve.*?ipython3\n(.*?)```", page, re.S)[1]
    assert len(code.splitlines()) <= 15
    exec(code, names := {})
    return names


def test_the_pages_curve_gives_what_scipy_gives(example):
    fit = gl.fit_curve(MEANS, example["curve"])
    best, cov = optimize.curve_fit(example["hyperbola"], MEANS.age, MEANS.length, [400, 10, 60])
    assert (fit.method, fit.ok) == ("Hyperbola", True)
    assert fit.params.tolist() == approx(best, rel=1e-5)
    assert fit.cov.to_numpy() == approx(cov, rel=1e-3)


def test_the_pages_curve_gets_kimuras_test(example):
    def lengths(age, linf, half_age, born_female, born_male):
        born = np.where(MEANS.sex == MEANS.sex.iloc[0], born_female, born_male)
        return example["hyperbola"](age, linf, half_age, born)

    def one_linf(age, linf, first, second, *born):
        return lengths(age, linf, np.where(MEANS.sex == MEANS.sex.iloc[0], first, second), *born)

    best, _ = optimize.curve_fit(one_linf, MEANS.age, MEANS.length, [400, 10, 10, 60, 60])
    tests = gl.kimura(MEANS, "sex", curve=example["curve"]).tests
    assert list(tests.index) == ["linf", "half_age", "birth_length", "all"]
    assert tests.rss["linf"] == approx(np.sum((MEANS.length - one_linf(MEANS.age, *best)) ** 2))


def von_bertalanffy(age, linf, k, t0):
    return linf * (1 - np.exp(-k * (age - t0)))


OWN = gl.Curve("Own", von_bertalanffy, lambda age, length: {"linf": 300, "k": 0.2, "t0": -1})
USES = {
    "wald": lambda curve: gl.fit_curve(MEANS, curve).confint(),
    "profile": lambda curve: gl.fit_curve(MEANS, curve).confint(method="profile"),
    "bootstrap": lambda curve: gl.fit_curve(MEANS, curve).bootstrap(50, seed=1).samples,
    "band": lambda curve: gl.fit_curve(MEANS, curve).band([1, 20], "prediction"),
    "age_at": lambda curve: gl.fit_curve(MEANS, curve).age_at(150),
    "logarithms": lambda curve: gl.fit_curve(MEANS, curve, error="multiplicative").se,
    "kimura": lambda curve: gl.kimura(MEANS, "sex", curve=curve).tests,
    "kappenman": lambda curve: gl.kappenman(MEANS, "sex", curve).errors,
    "bernard": lambda curve: (
        gl.bernard(*gl.fit_groups(gl.fit_curve, MEANS, "sex", curve=curve).fits.values()).t2
    ),
    "plot": lambda curve: gl.fit_curve(MEANS, curve).plot().lines[1].get_ydata(),
}


@pytest.mark.parametrize("use", USES.values(), ids=USES)
def test_a_curve_of_ones_own_does_what_the_named_one_does(use):
    assert np.asarray(use(OWN)) == approx(np.asarray(use("von_bertalanffy")), rel=2e-3)


@pytest.mark.parametrize("curve", ["gompertz", "logistic", "schnute", "linear"])
def test_kimuras_test_takes_a_named_curve(curve):
    report = gl.kimura(MEANS, "sex", curve=curve)
    separate = sum(fit.rss for fit in report.fits.values())
    assert report.tests.rss.between(separate, report.pooled.rss + 1e-6).all()
    if curve == "linear":  # a common slope is the analysis of covariance
        slope = gl.compare_lines(MEANS, "age", "length", "sex").tests.loc["slope"]
        assert report.tests.p_f["slope"] == approx(stats.f.sf(slope.f, slope.df1, slope.df2))


@pytest.mark.parametrize(
    ("length", "guess", "said"),
    [
        (lambda t, a: a * t, lambda age, length: {"a": 1}, "'age'"),
        (von_bertalanffy, lambda age, length: {"linf": 300}, "'linf', 'k', 't0'"),
        (von_bertalanffy, lambda age, length: [300, 0.1, 0], "first_guess"),
        (lambda age, a: np.log(a) * age, lambda age, length: {"a": -1}, "'Faulty'"),
        (von_bertalanffy, {"linf": 300, "k": 0.1, "t0": 0}, "first_guess"),
    ],
)
def test_a_faulty_curve_is_refused_with_its_cause(length, guess, said):
    with refused("bad_setting", said):
        gl.fit_curve(MEANS, gl.Curve("Faulty", length, guess))
