"""The equation that a student reads is the one that runs: break it, and the fit must change."""

import ast
import importlib
import inspect
import sys
import warnings
from functools import partial

import numpy as np
import pytest
from pytest import approx
from scipy import optimize, stats

import growthlab as gl
from tests import samples
from tests.methods.tags.growth_sd_by_hand import simulated

SHARK = {"linf": 200, "k": 0.2, "birth_length": 50, "seed": 1}
TAGS = gl.simulate_tags(**SHARK, n=80, release_ages=(0, 8), years=(0.3, 6), error_sd=1)
GROWN = gl.simulate_tags(**SHARK, n=60, release_ages=(0, 8), k_cv=0.3)
VARIED = simulated("power", 120, 0).assign(release_time=np.linspace(2000, 2003, 120))
AGES = samples.sound_ages(80, 0.04, seed=1)
PAIRS, AGED = samples.tagged_and_aged(1, n=30, aged=15, oldest_tagged=30)
CATCH = gl.simulate_lengths(k=0.3, seed=1)
GRID = {"linf": np.arange(230, 320, 20), "k": np.arange(0.15, 0.5, 0.05)}
VERTEBRAE = gl.simulate_vertebrae(n=30, seed=1)

francis = partial(gl.francis, VARIED, terms=("v", "s", "season"), growth_sd="power")
laslett = partial(gl.laslett, PAIRS, birth_length=75)
tags_and_ages = partial(gl.tags_and_ages, PAIRS, AGED, birth_length=75)
curve = partial(gl.fit_curve, AGES)
misread = partial(gl.fit_curve, samples.misread(1, cv=0.1, n=40), age_cv=0.1)
elefan = partial(gl.elefan, CATCH, **GRID)
rules = partial(gl.mortality, linf=270, k=0.1, t0=-2, max_age=20, age=5, weight=30)

# Each equation, by its file and its name, with a call that must depend on it.
FITS = {
    "tags.fabens.increment": partial(gl.fabens, TAGS),
    "tags.gulland_holt.growth_rate": partial(gl.gulland_holt, TAGS),
    "tags.james.imbalance": partial(gl.james, TAGS),
    "tags.wang.increment": partial(gl.wang, TAGS),
    "tags.random_k.log_density": partial(gl.random_k, GROWN),
    "tags.random_growth.log_g": partial(gl.random_k, GROWN),
    "tags.random_growth.weibull_shape": partial(gl.random_k, GROWN, "weibull"),
    "tags.random_growth.mean_and_sd": partial(gl.random_k, GROWN),
    "tags.francis.growth": francis,
    "tags.francis.growing_time": francis,
    "tags.francis.growth_sd": francis,
    "tags.francis.scatter": francis,
    "tags.francis.log_density": francis,
    "tags.laslett.log_normal": laslett,
    "tags.laslett.variance_of_one": laslett,
    "tags.laslett.second_length": laslett,
    "tags.laslett.log_density": laslett,
    "tags.tags_and_ages.length_at": tags_and_ages,
    "tags.tags_and_ages.log_density_of_aged": tags_and_ages,
    "ages.fit_curve.von_bertalanffy": curve,
    "ages.fit_curve.gompertz": partial(curve, "gompertz"),
    "ages.fit_curve.logistic": partial(curve, "logistic"),
    "ages.fit_curve.linear": partial(curve, "linear"),
    "ages.fit_curve.from_birth": partial(curve, birth_length="free"),
    "ages.schnute.schnute": partial(curve, "schnute"),
    "ages.gear.log_density": partial(gl.fit_curve, samples.catch(1, 130, n=80), caught=(130, None)),
    "ages.age_error.log_density": misread,
    "ages.age_error.log_reading": misread,
    "life_history.length_weight.power_law": partial(gl.length_weight, AGES),
    "life_history.maturity.share_mature": partial(gl.maturity, AGES),
    "life_history.maturity.log_chance": partial(gl.maturity, AGES),
}
OTHERS = {
    "ages.kimura.chi_squared": lambda: gl.kimura(AGES, "sex").tests["p"],
    "bayes.bayes.length_after": lambda: gl.bayes(TAGS, linf=(200, 20)).params,
    "lengths.shepherd.score": lambda: gl.shepherd(CATCH, **GRID).peaks["score"][:1],
    **{
        f"lengths.elefan.{name}": lambda: elefan().peaks["score"][:1]
        for name in ("restructure", "peaks_in", "available", "oldest", "explained", "rn")
    },
    "vertebrae.back_calculation.earlier_length": lambda: gl.back_calculate(VERTEBRAE).by_age[:1],
    **{
        f"life_history.mortality.{name}": rules
        for name in (
            *("then_max_age", "hamel_cope", "then_growth", "chen_watanabe"),
            *("chen_watanabe_mean", "gislason", "lorenzen"),
        )
    },
}


def distorted(value):
    """Another function of the same arguments, which is near enough to have a best fit too."""
    if isinstance(value, tuple):  # a pair of results
        return tuple(part + 0.5 for part in value)
    if isinstance(value, list):  # of peaks
        return value[:1]
    return value * (0.9 + 0.05 * np.tanh(value / 100)) - 0.01


def replace(monkeypatch, path, change):
    """Have an equation's result changed, as an edit to its file would: in all that import it."""
    module, name = f"growthlab.methods.{path}".rsplit(".", 1)
    true = getattr(importlib.import_module(module), name)
    for module in [m for key, m in sys.modules.items() if key.startswith("growthlab.methods.")]:
        if getattr(module, name, None) is true:
            monkeypatch.setattr(module, name, lambda *a, **k: change(true(*a, **k)))


def numbers(fit):
    return [fit.loglik, fit.rss, *fit.params]


@pytest.mark.parametrize("path", FITS)
def test_a_fit_notices_a_broken_equation(path, monkeypatch):
    sound = FITS[path]()
    assert sound.ok
    before = numbers(sound)
    replace(monkeypatch, path, distorted)
    after, fit = numbers(broken := FITS[path]()), broken.record
    assert after != approx(before, rel=1e-3, nan_ok=True)
    if np.isfinite(broken.loglik):  # the search followed the broken equation, not its fast form
        assert not fit.model.fast_forms_differ(fit.solution, fit.data)


@pytest.mark.parametrize("path", OTHERS)
def test_a_result_that_is_no_fit_notices_too(path, monkeypatch):
    before = np.ravel(OTHERS[path]())
    replace(monkeypatch, path, (lambda age: age / 5) if path.endswith("oldest") else distorted)
    with warnings.catch_warnings(action="ignore"):
        assert np.ravel(OTHERS[path]()) != approx(before, rel=1e-3, nan_ok=True)


def test_every_equation_is_broken_here():
    """A method's file opens on its equations: the functions above its first public one."""
    found = set()
    for name in gl.__all__:
        module = inspect.getmodule(getattr(gl, name))
        if not module.__name__.startswith("growthlab.methods."):
            continue
        for node in ast.parse(inspect.getsource(module)).body:
            if getattr(node, "name", None) in gl.__all__:
                break
            if isinstance(node, ast.FunctionDef) and not node.name.startswith("_"):
                found.add(f"{module.__name__.removeprefix('growthlab.methods.')}.{node.name}")
    # These are steps of a method. None has a fast form, and none is its equation.
    steps = {
        "anova",
        "line_tests",
        "length_function",
        "left_out_errors",
        "shape_and_scale",
        "own_k",
    }
    assert {path.rpartition(".")[2] for path in found - {*FITS, *OTHERS}} == steps


@pytest.mark.parametrize("method", [gl.fabens, gl.james])
def test_a_constant_in_place_of_fabenss_equation_has_no_estimate(method, monkeypatch):
    replace(monkeypatch, "tags.fabens.increment", lambda value: np.full_like(value, 7))
    fit = method(TAGS)
    assert not fit.ok
    assert fit.params.isna().all()


def test_an_edited_equation_is_fitted_as_scipy_fits_it(monkeypatch):
    def edited(tags, linf, k):
        return (linf - tags.release_length) * (1 - np.exp(-k * tags.years)) + 2

    replace(monkeypatch, "tags.fabens.increment", lambda value: value + 2)
    grown = TAGS.recapture_length - TAGS.release_length
    best, cov = optimize.curve_fit(edited, TAGS, grown, [200, 0.2])
    fit = gl.fabens(TAGS)
    assert [*fit.params, *fit.se] == approx([*best, *np.sqrt(np.diag(cov))], rel=1e-4)
    assert list(fit.residuals) == approx(list(grown - edited(TAGS, *best)), abs=1e-3)
    assert fit.bootstrap(50, seed=1).samples["k"].mean() == approx(best[1], abs=fit.se["k"])


def test_an_edited_likelihood_is_fitted_as_scipy_fits_it(monkeypatch):
    def cost(x):
        linf = (200 * x[0] - 80 * x[1]) / (x[0] - x[1])
        mu = (linf - VARIED.release_length) * (1 - (1 - (x[0] - x[1]) / 120) ** VARIED.years)
        grown = VARIED.recapture_length - VARIED.release_length
        return -stats.norm.logpdf(grown, mu, 2 * np.hypot(x[2] * mu, x[3])).sum()

    replace(monkeypatch, "tags.francis.scatter", lambda sd: 2 * sd)
    best = optimize.minimize(cost, [12, 6, 0.1, 0.5])
    fit = gl.francis(VARIED, alpha=80, beta=200)
    assert [*fit.params, fit.loglik] == approx([*np.abs(best.x), -best.fun], rel=1e-3)
