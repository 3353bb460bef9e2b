"""Each estimator, on healthy data and with each common departure."""

from collections.abc import Callable
from functools import partial
from typing import NamedTuple

import numpy as np
import pandas as pd

import growthlab as gl
from tests.calibration.sharks import Study

HEALTHY, SIGN, NO_SIGN = "healthy", "sign", "no sign"
TAGS, AGES = (60, 300), (40, 200)  # a small study, and a usual one


def curve(s):
    return {"linf": s.linf, "k": s.k}


def linf_alone(s):
    """Two curves of different shapes have no k in common."""
    return {"linf": s.linf}


class Case(NamedTuple):
    kind: str
    method: str
    data: str
    fit: Callable
    sizes: tuple
    truth: Callable = curve
    slow: bool = False

    @property
    def name(self):
        return f"{self.method}: {self.data}"


def on_tags(method, **faults):
    return lambda s: method(s.tags(**faults))


def on_ages(*curve, options=lambda s: {}, **faults):
    return lambda s: gl.fit_curve(s.aged(**faults), *curve, **options(s))


def prior(s):
    """An honest one: its mean is as far from the truth as its SD says."""
    return {"linf": (s.linf * s.rng.normal(1, 0.1), 0.1 * s.linf)}


def bayes_tags(**faults):
    return lambda s: gl.bayes(s.tags(**faults), **prior(s))


def bayes_ages(**faults):
    return lambda s: gl.bayes(s.aged(**faults), **prior(s), birth_length=(s.born, 0.2 * s.born))


def francis(**faults):
    return lambda s: gl.francis(s.tags(**faults), alpha=0.35 * s.linf, beta=0.75 * s.linf)


def rates(s):
    return {"g_alpha": 0.65 * s.linf * -np.expm1(-s.k), "g_beta": 0.25 * s.linf * -np.expm1(-s.k)}


def laslett(born=1, **faults):
    return lambda s: gl.laslett(s.tags(**faults), birth_length=born * s.born)


def together(varies="linf", born=None, **faults):
    def fit(s):
        tags, ages = s.tags(varies), s.aged(varies, **faults).head(2 * s.n // 3)
        return gl.tags_and_ages(tags, ages, birth_length=born and born * s.born)

    return fit


def born_at(times):
    return lambda s: {"birth_length": times * s.born}


def gear(s):
    return {"caught": s.gear}


def at_extremes(s):
    ages = s.aged("proportional", gear=0.03)
    return gl.fit_curve(ages, caught=(ages.length.min(), ages.length.max()))


def no_young(s):
    return gl.fit_curve(s.aged().query(f"age > {s.oldest / 3}"), birth_length=1.3 * s.born)


def misread(given):
    return on_ages(scatter="even", misread=0.15, options=lambda s: {"age_cv": given})


def ogive(ceiling=1, /, **faults):
    return lambda s: gl.maturity(s.staged(**faults), ceiling=ceiling)


def points(s):
    return {"l50": s.l50, "l95": s.l50 + s.width}


def schnute(s):
    return gl.fit_curve(s.aged("even"), "schnute", reference_ages=(0.1 * s.oldest, 0.8 * s.oldest))


def schnutes(s):
    return {"l2": s.length(0.8 * s.oldest), "a": s.k}


def richards(s):
    ages = (0.1 * s.oldest, 0.8 * s.oldest)
    return gl.fit_curve(s.aged("even"), "schnute_richards", reference_ages=ages)


def line(s):
    age = s.ages(s.n, 4)
    length = s.born * (1 + s.k * age) + s.rng.normal(0, 2 * s.tape, s.n)
    return gl.fit_curve(pd.DataFrame({"age": age, "length": length}), "linear")


def both(s):
    return gl.age_at_maturity(gl.fit_curve(s.aged("even")), gl.maturity(s.staged()), n=200, seed=1)


def age_at_l50(s):
    return {"age": np.log((s.linf - s.born) / (s.linf - s.l50)) / s.k}


def grid(method, pulse=0.1):
    def fit(s):
        linf = s.linf * s.rng.uniform(0.9, 1.1) * np.linspace(0.6, 1.6, 26)
        return method(s.samples(pulse), linf=linf, k=np.geomspace(0.1, 2.5, 60))

    return fit


def weights(**faults):
    return lambda s: gl.length_weight(s.weighed(**faults))


ALIKE, LINF, K = "animals alike", "L∞ varies", "k varies"
tags, ages = partial(Case, sizes=TAGS), partial(Case, sizes=AGES)
pairs = partial(Case, sizes=(100, 300), slow=True)  # with fewer tags, Laslett's always warns
fast_growth = partial(ages, truth=lambda s: {"linf": s.linf, "k": 4 * s.k}, slow=True)
mean_k = partial(tags, truth=lambda s: {"linf": s.linf, "k_mean": s.k})
exponent = partial(ages, truth=lambda s: {"b": 3.1})
GOMPERTZ = 1e-4

CASES = [
    tags(HEALTHY, "gulland_holt", "alike, short times", on_tags(gl.gulland_holt, liberty=0.5)),
    tags(HEALTHY, "fabens", ALIKE, on_tags(gl.fabens)),
    tags(HEALTHY, "bayes", "tags, alike", bayes_tags()),
    tags(HEALTHY, "francis", ALIKE, francis(), truth=rates),
    tags(HEALTHY, "francis", "pace drawn at release", francis(pace=0.2), truth=rates),
    tags(HEALTHY, "james", ALIKE, on_tags(gl.james)),
    tags(HEALTHY, "james", LINF, on_tags(gl.james, varies="linf")),
    tags(HEALTHY, "wang", ALIKE, on_tags(gl.wang)),
    tags(HEALTHY, "wang", LINF, on_tags(gl.wang, varies="linf")),
    mean_k(HEALTHY, "random_k", "k drawn at release", on_tags(gl.random_k, fresh_k=True, tape=0)),
    pairs(HEALTHY, "laslett", LINF, laslett(varies="linf")),
    pairs(HEALTHY, "laslett", ALIKE, laslett()),
    pairs(HEALTHY, "tags_and_ages", LINF, together()),
    ages(HEALTHY, "fit_curve", "even scatter", on_ages(scatter="even")),
    ages(HEALTHY, "fit_curve", "L∞ varies, even ages", on_ages(thinning=0.01)),
    ages(HEALTHY, "fit_curve", "birth length right", on_ages(scatter="even", options=born_at(1))),
    ages(
        HEALTHY,
        "fit_curve",
        "proportional error",
        on_ages(scatter="proportional", options=lambda s: {"error": "proportional"}),
    ),
    ages(
        HEALTHY,
        "fit_curve",
        "Gompertz",
        on_ages("gompertz", scatter="even", shape=GOMPERTZ),
        truth=lambda s: {"linf": s.linf, "k": 1.5 * s.k},
    ),
    ages(
        HEALTHY,
        "fit_curve",
        "logistic",
        on_ages("logistic", scatter="even", shape=-1),
        truth=lambda s: {"linf": s.linf, "k": 2 * s.k},
    ),
    ages(HEALTHY, "fit_curve", "Schnute", schnute, truth=schnutes),
    ages(
        HEALTHY,
        "fit_curve",
        "Schnute–Richards",
        richards,
        truth=lambda s: {"l2": schnutes(s)["l2"]},
        slow=True,
    ),
    ages(HEALTHY, "fit_curve", "linear", line, truth=lambda s: {"slope": s.born * s.k}),
    ages(HEALTHY, "caught=", "sharp limits", on_ages(scatter="proportional", gear=0, options=gear)),
    ages(HEALTHY, "age_cv=", "right", misread(0.15), slow=True),
    ages(HEALTHY, "bayes", "ages, even scatter", bayes_ages(scatter="even")),
    ages(HEALTHY, "maturity", "all adults mature", ogive(), truth=points),
    ages(HEALTHY, "maturity", "free ceiling", ogive("free", ceiling=0.8), truth=points, slow=True),
    ages(HEALTHY, "age_at_maturity", "even scatter", both, truth=age_at_l50, slow=True),
    exponent(HEALTHY, "length_weight", "one power", weights()),
    fast_growth(HEALTHY, "shepherd", "one pulse of births", grid(gl.shepherd)),
    fast_growth(HEALTHY, "elefan", "one pulse of births", grid(gl.elefan)),
    #
    tags(SIGN, "gulland_holt", LINF, on_tags(gl.gulland_holt, varies="linf", liberty=0.5)),
    tags(SIGN, "gulland_holt", "long times", on_tags(gl.gulland_holt, liberty=2)),
    tags(SIGN, "fabens", LINF, on_tags(gl.fabens, varies="linf")),
    tags(SIGN, "fabens", K, on_tags(gl.fabens, varies="k")),
    tags(SIGN, "fabens", "Gompertz growth", on_tags(gl.fabens, shape=GOMPERTZ), truth=linf_alone),
    tags(SIGN, "fabens", "second length too long", on_tags(gl.fabens, shift=2)),
    tags(SIGN, "fabens", "slips", on_tags(gl.fabens, slips=0.03)),
    tags(SIGN, "bayes", "tags, L∞ varies", bayes_tags(varies="linf")),
    tags(SIGN, "francis", LINF, francis(varies="linf"), truth=rates),
    tags(SIGN, "francis", "slips", francis(slips=0.03), truth=rates),
    tags(SIGN, "james", K, on_tags(gl.james, varies="k")),
    tags(SIGN, "james", "second length too long", on_tags(gl.james, shift=2)),
    tags(SIGN, "wang", K, on_tags(gl.wang, varies="k")),
    tags(SIGN, "wang", "second length too long", on_tags(gl.wang, shift=2)),
    mean_k(SIGN, "random_k", LINF, on_tags(gl.random_k, varies="linf", tape=0)),
    tags(SIGN, "francis", "k kept for life", francis(varies="k"), truth=rates),
    mean_k(SIGN, "random_k", "k kept for life", on_tags(gl.random_k, varies="k", tape=0)),
    pairs(SIGN, "laslett", K, laslett(varies="k")),
    pairs(
        SIGN, "laslett", "Gompertz growth", laslett(varies="linf", shape=GOMPERTZ), truth=linf_alone
    ),
    pairs(SIGN, "laslett", "birth length 30% high", laslett(1.3, varies="linf")),
    pairs(SIGN, "tags_and_ages", K, together("k")),
    pairs(SIGN, "tags_and_ages", "bands lost", together(lost=0.5)),
    pairs(SIGN, "tags_and_ages", "birth length 30% high", together(born=1.3)),
    ages(SIGN, "fit_curve", "logistic growth", on_ages(shape=-1), truth=linf_alone),
    ages(SIGN, "fit_curve", "Gompertz growth", on_ages(shape=GOMPERTZ), truth=linf_alone),
    ages(SIGN, "fit_curve", "birth length 30% high", on_ages(options=born_at(1.3))),
    ages(SIGN, "fit_curve", "L∞ varies, few old", on_ages(thinning=3.5)),
    ages(SIGN, "fit_curve", "slips", on_ages(scatter="even", slips=0.03)),
    ages(SIGN, "fit_curve", "gear with sharp limits", on_ages(scatter="proportional", gear=0)),
    ages(SIGN, "caught=", "limits from the sample", at_extremes),
    ages(SIGN, "caught=", "L∞ varies", on_ages(gear=0, options=gear)),
    ages(SIGN, "caught=", "even scatter", on_ages(scatter="even", gear=0, options=gear)),
    ages(SIGN, "age_cv=", "a third of the truth", misread(0.05), slow=True),
    ages(SIGN, "bayes", "ages, logistic growth", bayes_ages(shape=-1), truth=linf_alone),
    ages(SIGN, "maturity", "a tenth of adults immature", ogive(ceiling=0.9), truth=points),
    ages(SIGN, "maturity", "a twentieth of young mature", ogive(floor=0.05), truth=points),
    ages(SIGN, "maturity", "ceiling 0.9 for 0.6", ogive(0.9, ceiling=0.6), truth=points),
    exponent(SIGN, "length_weight", "stouter adults", weights(stouter=0.5)),
    #
    tags(NO_SIGN, "fabens", "a tape four times as bad", on_tags(gl.fabens, tape=4)),
    tags(NO_SIGN, "francis", "a tape four times as bad", francis(tape=4), truth=rates),
    ages(NO_SIGN, "fit_curve", "birth length 30% high, no young", no_young),
    ages(NO_SIGN, "fit_curve", "ages misread", on_ages(misread=0.15)),
    ages(NO_SIGN, "fit_curve", "bands lost", on_ages(lost=0.5)),
    ages(NO_SIGN, "fit_curve", "gear that fades", on_ages(scatter="proportional", gear=0.05)),
    fast_growth(NO_SIGN, "shepherd", "births all year", grid(gl.shepherd, 1)),
    fast_growth(NO_SIGN, "elefan", "births all year", grid(gl.elefan, 1)),
]
ROUGHLY = 0.2  # a method with no interval misses if it is out by more than this share


def outcome(case, n, seed):
    """The codes of one study's problems, and whether each interval holds its truth."""
    study = Study(np.random.default_rng([n, seed]), n)
    truth = case.truth(study)
    try:
        result = case.fit(study)
    except gl.DataError as error:
        return [error.code], [False] * len(truth)
    if hasattr(result, "confint"):
        ends = result.confint()
    elif hasattr(result, "lower"):
        ends = result.table.set_axis(["age"])
    else:
        ends = pd.DataFrame({"lower": 1 / (1 + ROUGHLY), "upper": 1 / (1 - ROUGHLY)}, [*truth])
        ends = ends.mul(result.params[[*truth]], axis=0)
    held = [ends.lower[name] <= true <= ends.upper[name] for name, true in truth.items()]
    return [problem.code for problem in result.problems], held


class Rates(NamedTuple):
    problem: float  # the share of fits that have any
    covers: np.ndarray  # among the clean fits, for each parameter
    silent_miss: float  # the share of all fits that are clean and miss, for the worse parameter
    codes: list


def rates_of(case, n, seeds):
    codes, held = zip(*(outcome(case, n, seed) for seed in seeds), strict=True)
    clean, held = np.array([not found for found in codes]), np.array(held)
    covers = held[clean].mean(axis=0) if clean.any() else np.full(held.shape[1], np.nan)
    silent = (clean[:, None] & ~held).mean(axis=0).max()
    return Rates(1 - clean.mean(), covers, silent, [code for found in codes for code in found])
