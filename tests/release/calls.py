"""A call of every public method. `record.py` writes down what a release returns from each."""

import io
from functools import cache, partial
from pathlib import Path

import numpy as np
import pandas as pd

import growthlab as gl
from tests import samples
from tests.methods.tags.growth_sd_by_hand import LENGTHS, simulated

CASES = Path(__file__).parents[1] / "cases"
load = gl.datasets.load
REFUSED = "refused"

WILD = load("sevengill").query("setting == 'wild'")
FEMALES, PUPS = WILD.query("sex == 'F'"), load("dusky_tags_simulated")
MEANS = load("night_means").query("kind == 'back_calculated' and sex != 'both'")
DUSKY = load("dusky_means").query("kind == 'back_calculated'")
NERVOUS = load("nervous_simulated").query("not embryo")
SHARK = {"linf": 200, "k": 0.2, "birth_length": 50, "seed": 1}
TAGS = gl.simulate_tags(**SHARK, n=120, release_ages=(0, 12), error_sd=1.5, k_cv=0.15)
SEASONS = TAGS.assign(release_time=np.linspace(2000, 2003, 120))
SEASONS["recapture_length"] += np.sin(2 * np.pi * (SEASONS.release_time + SEASONS.years))
SPEEDING = TAGS.assign(
    recapture_length=TAGS.release_length * np.exp(0.05 * TAGS.years) + np.resize([-1, 1], 120)
)
AGES = gl.simulate_ages(n=80, ages=(0, 25), error_sd=6, seed=1).assign(sex=["F", "M"] * 40)
BONES = gl.simulate_vertebrae(n=90, linf_cv=0.1, radius_cv=0.03, birth_season=3, seed=1)
READINGS = gl.simulate_readings(np.arange(60) % 20, readers=3, missed=0.2, seed=1)
CATCH = gl.simulate_lengths(k=0.3, k_cv=0.05, seed=1)
TRUTH = {"linf": 300, "k": 0.1, "birth_length": 45, "error_sd": 2, "linf_cv": 0.1}
METHODS = ["gulland_holt", "fabens", "james", "wang", "francis"]
CURVES = ["von_bertalanffy", "gompertz", "logistic", "schnute", "schnute_richards", "linear"]


@cache
def curves():
    return {name: gl.fit_curve(AGES, name) for name in CURVES}


def case(name):
    return pd.read_csv(CASES / f"{name}.csv")


def whole(method, *arguments, **options):
    """A fit with its intervals, and its curve if it has one."""

    def call():
        fit = method(*arguments, **options)
        refits = fit.bootstrap(8, seed=1)
        found = {"fit": fit, "wald": fit.confint(0.9, method="wald"), "failed": refits.failed}
        found["in standard errors"] = (refits.samples - fit.params) / fit.se
        for name, part in {
            "profile": lambda: fit.confint(method="profile"),
            "curve": lambda: repr(fit.curve(None if hasattr(fit, "band") else 45)),
            "band": lambda: hasattr(fit, "band") and fit.band([1, 9], "prediction"),
            "age_at": lambda: hasattr(fit, "band") and fit.age_at([120, 200]),
            "runs": lambda: gl.runs_test(fit, seed=1),
        }.items():
            try:
                found[name] = part()
            except gl.DataError:
                found[name] = REFUSED
        return found

    return call


CALLS = {
    **{f"{m}, wild": whole(getattr(gl, m), WILD) for m in METHODS},
    **{f"{m}, simulated": whole(getattr(gl, m), TAGS) for m in METHODS},
    **{f"{m}, speeding up": whole(getattr(gl, m), SPEEDING) for m in ("fabens", "francis")},
    **{f"{m}, pups": partial(getattr(gl, m), PUPS) for m in METHODS},
    **{f"random_k, {d}": whole(gl.random_k, FEMALES, d) for d in ("gamma", "weibull", "lognormal")},
    **{f"fit_curve, {c}": whole(gl.fit_curve, AGES, c) for c in CURVES},
    **{f"{c}, born": whole(gl.fit_curve, AGES, c, birth_length=70) for c in CURVES[:3]},
    **{f"{c}, free": whole(gl.fit_curve, AGES, c, birth_length="free") for c in CURVES[:3]},
    **{f"{c}, logs": whole(gl.fit_curve, AGES, c, error="multiplicative") for c in CURVES[::3]},
    "fit_curve, weighted": whole(gl.fit_curve, DUSKY, weights="n"),
    "fit_curve, reference ages": whole(gl.fit_curve, NERVOUS, "schnute", reference_ages=(3, 12)),
    "fit_curve, no asymptote": whole(gl.fit_curve, case("ages_no_asymptote")),
    "fit_curve, only old": lambda: gl.fit_curve(case("ages_only_old")),
    "fabens, born": whole(gl.fabens, FEMALES, birth_length=45),
    "fabens, mixed units": lambda: gl.fabens(gl.read_tags(CASES / "tags_mixed_units.csv")).ok,
    "francis, linear": whole(gl.francis, PUPS, linear=True, terms=("v", "s", "m")),
    "francis, outliers": lambda: gl.francis(WILD, alpha=100, beta=250, terms=("s", "p")),
    "francis, seasons": whole(gl.francis, SEASONS, terms=("v", "s", "season")),
    "francis, on a bound": whole(gl.francis, WILD.query("sex == 'M'")),
    "francis_models": lambda: gl.francis_models(PUPS, alpha=75, beta=100, terms=("s", "v")),
    "maturity": whole(gl.maturity, NERVOUS),
    "maturity by age": whole(gl.maturity, NERVOUS, "age"),
    "maturity, flat": lambda: gl.maturity(case("maturity_flat")),
    "predict": lambda: [
        gl.fabens(WILD).predict(release_length=[[100], [200]], years=[1, 2]),
        gl.gulland_holt(WILD).predict(WILD.head(3)),
        gl.gulland_holt(WILD).predict(150),
    ],
    "bootstrap by": lambda: gl.fit_curve(AGES.assign(n=np.arange(80) // 4)).bootstrap(
        8, seed=1, by="n"
    ),
    "bootstrap interval": lambda: gl.fabens(FEMALES).bootstrap(200, seed=1).confint(),
    "short_term_error": lambda: gl.short_term_error(PUPS),
    "birth_size": lambda: gl.birth_size(PUPS.query("known_age")),
    "known_ages": lambda: gl.known_ages(PUPS.query("known_age")),
    "from_conception": lambda: gl.from_conception(NERVOUS, 0.9),
    "compare": lambda: gl.compare(curves()),
    "kullback_leibler": lambda: gl.kullback_leibler(curves()),
    "likelihood_ratio": lambda: [
        gl.likelihood_ratio(curves()["gompertz"], curves()["schnute"]),
        gl.likelihood_ratio(gl.fabens(TAGS), gl.wang(TAGS)),
        gl.likelihood_ratio(gl.francis(TAGS, terms="s"), gl.francis(TAGS)),
    ],
    "average_curve": lambda: gl.average_curve(curves(), [1, 20]),
    "largest_difference": lambda: gl.largest_difference(*list(curves().values())[:2], (0, 20)),
    "fit_groups": lambda: gl.fit_groups(gl.fabens, WILD, "sex"),
    "compare_lines": lambda: gl.compare_lines(gl.linearise(MEANS, 300), "age", "linearised", "sex"),
    "compare_samples": lambda: gl.compare_samples(WILD, ["release_length", "days"], "sex"),
    "kimura": lambda: gl.kimura(MEANS, "sex"),
    "kimura, weighted": lambda: gl.kimura(AGES.assign(n=np.arange(1, 81)), "sex", weights="n"),
    "kappenman": lambda: gl.kappenman(AGES, "sex", "gompertz"),
    "bernard": lambda: gl.bernard(*gl.fit_groups(gl.fit_curve, MEANS, "sex").fits.values()),
    "age_at_maturity": lambda: [
        gl.age_at_maturity(gl.fit_curve(NERVOUS), gl.maturity(NERVOUS), n=99, seed=1),
        gl.age_at_maturity(gl.fabens(WILD), 220, birth_length=45, n=99, seed=1),
    ],
    "rules of thumb": lambda: [
        gl.longevity(0.11),
        gl.linf_from_largest(133),
        gl.pauly_mortality(124, 0.2, 23),
    ],
    **{
        f"back_calculate, {method}": partial(gl.back_calculate, BONES, method)
        for method in ("fraser_lee", "dahl_lea", "regression")
    },
    "lee_phenomenon": lambda: gl.lee_phenomenon(gl.back_calculate(BONES).lengths),
    "marginal_increments": lambda: gl.marginal_increments(BONES, "proportion"),
    "edge_analysis": lambda: gl.edge_analysis(BONES),
    "assign_age": lambda: gl.assign_age([0, 1, 5], [2, 7, 11], birth_month=11, band_month=6),
    "ageing_precision": lambda: gl.ageing_precision(READINGS),
    "age_bias": lambda: gl.age_bias(READINGS, "reader_1", "reader_2"),
    "shepherd": lambda: gl.shepherd(CATCH, linf=range(222, 330, 10), k=np.linspace(0.1, 0.5, 21)),
    "age_length_key": lambda: gl.age_length_key(AGES.round(), CATCH, width=20),
    "Conversion": lambda: gl.Conversion.published("dusky", "total_length", "fork_length"),
    "VonBertalanffy": lambda: gl.VonBertalanffy(270, 0.1, birth_length=70).age([100, 300]),
    "Schnute": lambda: gl.Schnute(64, 126, 0.1, 2, (1, 16)).describe(),
    "RandomGrowth": lambda: [
        gl.RandomGrowth(300, 0.1, 0.5, "weibull").transition_matrix(range(50, 301, 50)),
        gl.RandomGrowth(300, 0.1, 0.5).density([-1, 5, 20], 100, 2),
    ],
    "simulators": lambda: [TAGS, AGES, BONES, READINGS, CATCH],
    "stand-ins": lambda: [load(f"{n}_simulated", seed=5) for n in ("dusky_tags", "nervous")],
    "repeat_studies": lambda: gl.repeat_studies(METHODS, **TRUTH, studies=20, n=100, seed=1),
    "check_design": lambda: gl.check_design(WILD, **TRUTH, methods="fabens", studies=20, seed=1),
    "describe": lambda: gl.datasets.describe("sevengill").columns,
    "read_tags": lambda: gl.read_tags(
        gl.datasets.field_sheet(), recapture_length="TL on deck (cm)"
    )[["release_length", "recapture_length", "years"]],
    "first_analysis, tags": lambda: gl.first_analysis(FEMALES),
    "first_analysis, ages": lambda: gl.first_analysis(NERVOUS),
}


# What 95fc940 added.

LIVES, OFTEN = samples.lives(20, 1), samples.recaptured_often(25, 1)
SOUND, VARIED = samples.sound_ages(120, 0.05, 1), samples.sound_tags(160, 0.1, 1)
NETTED = samples.catch(1, 110, 240, n=200).assign(sex=["F", "M"] * 100)
MISREAD = samples.misread(1, 0.1, n=200).assign(sex=["F", "M"] * 100)
BOTH = samples.tagged_and_aged(1, n=150, oldest_tagged=20)
WILD_TAGS = TAGS.assign(recapture_length=TAGS.recapture_length + 30 * (np.arange(120) % 25 == 0))
PRIORS = {"linf": (270, 30), "birth_length": (70, 10)}
HYPERBOLA = (
    "Hyperbola",
    lambda age, linf, half, born: born + (linf - born) * age / (half + age),
    lambda age, length: {"linf": 1.5 * length.max(), "half": age.mean(), "born": length.min()},
)


def briefly(method, *arguments, **options):
    """A slow fit, with a few refits and no profile."""

    def call():
        fit = method(*arguments, **options)
        refits = (fit.bootstrap(3, seed=1).samples - fit.params) / fit.se
        found = {"fit": fit, "fitted": fit.fitted, "in standard errors": refits}
        return found | {name: getattr(fit, name, None) for name in ("agreement", "apart", "age_cv")}

    return call


def posterior(table, **priors):
    found = gl.bayes(table, **priors)
    return [found, found.confint(0.9), repr(found.curve(45))]


def frames(name):
    """The numbers behind a lab's verdict, as it opens and at each preset."""
    lab = getattr(gl.labs, name)
    return [dict(lab.frame(**preset).numbers) for preset in [{}, *lab.presets.values()]]


def hand_out(name, seed):
    """A project, and the files of it that the instructors' page writes."""
    project = gl.datasets.project(name, seed, key=True)
    data = pd.read_csv(io.StringIO(project.data.to_csv()), index_col=0)
    return {"data": data, "brief": project.brief.get("value"), "key": project.key}


def read(reader, source, **options):
    try:
        table = reader(source, **options)
    except gl.DataError:
        return REFUSED
    return {"table": table, "columns": table.attrs["columns"], "problems": table.attrs["problems"]}


def read_and_fit(path):
    try:
        report = gl.first_analysis(path)
    except gl.DataError:
        return REFUSED
    return {name: [fit.n, fit.params, fit.se] for name, fit in report.fits.items()}


CALLS |= {
    **{
        f"francis, {form} SD": whole(gl.francis, simulated(form, 300, 0), **LENGTHS, growth_sd=form)
        for form in ("capped", "exponential", "power")
    },
    **{
        f"francis, no need of a {form} SD": partial(gl.francis, VARIED, growth_sd=form)
        for form in ("capped", "exponential", "power")
    },
    "francis, five terms": lambda: gl.francis(
        WILD_TAGS.assign(release_time=SEASONS.release_time), terms=("v", "s", "m", "p", "season")
    ),
    "francis_models, four terms": lambda: gl.francis_models(PUPS, alpha=75, beta=100),
    "francis_models, forms": lambda: gl.francis_models(
        simulated("power", 200, 1), terms=("s", "v"), growth_sd=["power", "capped"]
    ),
    "laslett": briefly(gl.laslett, VARIED, birth_length=50),
    "laslett, lognormal": briefly(gl.laslett, VARIED, birth_length=50, distribution="lognormal"),
    "laslett, wild": lambda: gl.laslett(WILD, birth_length=45).params,
    "tags_and_ages": briefly(gl.tags_and_ages, *BOTH),
    "tags_and_ages, born": briefly(gl.tags_and_ages, *BOTH, birth_length=75),
    "bayes, tags": lambda: posterior(WILD, linf=(300, 30)),
    "bayes, ages": lambda: posterior(AGES, **PRIORS),
    "bayes, means": lambda: posterior(DUSKY, **PRIORS, weights="n", seed=3),
    "caught": whole(gl.fit_curve, NETTED, caught=(110, 240)),
    "caught, logs": briefly(gl.fit_curve, NETTED, caught=(110, None), error="multiplicative"),
    "proportional": whole(gl.fit_curve, SOUND, "gompertz", error="proportional"),
    "age_cv": briefly(gl.fit_curve, MISREAD, age_cv=0.1),
    "age_cv, readers": briefly(gl.fit_curve, MISREAD, "logistic", age_cv=["first", "second"]),
    "Curve": lambda: whole(gl.fit_curve, AGES, gl.Curve(*HYPERBOLA))(),
    "kimura, Curve": lambda: gl.kimura(AGES, "sex", curve=gl.Curve(*HYPERBOLA)),
    "kimura, logistic": lambda: gl.kimura(AGES, "sex", curve="logistic", birth_length="free"),
    "kimura, schnute": lambda: gl.kimura(SOUND, "sex", curve="schnute"),
    "kimura, caught": lambda: gl.kimura(NETTED, "sex", caught=(110, 240)),
    "kimura, age_cv": lambda: gl.kimura(MISREAD, "sex", age_cv=0.1),
    "by animal, fit_curve": whole(gl.fit_curve, LIVES),
    **{f"by animal, {m}": whole(getattr(gl, m), OFTEN) for m in METHODS},
    "by animal, laslett": lambda: gl.laslett(OFTEN, birth_length=50),
    "by animal, tests": lambda: [
        gl.kimura(LIVES, "sex"),
        gl.kimura(LIVES, "sex", error="proportional"),
        gl.kappenman(LIVES, "sex"),
        gl.compare_lines(LIVES, "age", "length", "sex"),
        gl.likelihood_ratio(gl.fit_curve(LIVES), gl.fit_curve(LIVES, "schnute")),
        gl.likelihood_ratio(gl.francis(OFTEN, terms="s"), gl.francis(OFTEN)),
    ],
    "counts": lambda: gl.fit_curve(
        load("night_counts").rename(columns={"length_class_midpoint": "length"})
    ),
    "length_weight": whole(gl.length_weight, SOUND),
    "mortality": lambda: [
        gl.mortality(linf=270, k=0.112, t0=-2.7, max_age=17, temperature=24),
        gl.mortality(linf=270, k=0.112, t0=-2.7, age=[1, 10], weight=[5, 70]),
    ],
    "elefan": lambda: gl.elefan(CATCH, linf=range(222, 330, 10), k=np.linspace(0.1, 0.5, 21)),
    "back_calculate, intercept": lambda: gl.back_calculate(BONES, intercept=40),
    "age groups": lambda: [
        gl.marginal_increments(BONES, age_groups=[4]).by_age,
        gl.edge_analysis(BONES, age_groups=[4]).by_age,
    ],
    "simulated lost years": lambda: gl.simulate_vertebrae(yearly_until=8, later_rate=0.4, seed=2),
    "repeat_studies, one by one": lambda: gl.repeat_studies(
        ["laslett", "tags_and_ages", "bayes"], **TRUTH, studies=3, n=160, prior=(300, 30), seed=1
    ),
    **{
        f"project, {name} {seed}": partial(hand_out, name, seed)
        for name in ("budget", "population", "referee")
        for seed in (7, 10**17)
    },
    **{
        f"field_sheet, {layout}": lambda layout=layout: read_and_fit(
            gl.datasets.field_sheet(layout)
        )
        for layout in ("captures", "animals", "bands", "counts", "subsample", "radii")
    },
    **{
        f"read, {path.name}": lambda path=path: read(
            gl.read_tags if path.name.startswith("tags") else gl.read_ages, path
        )
        for path in sorted((CASES / "tables").iterdir())
    },
    **{
        f"lab, {name}": partial(frames, name)
        for name in gl.labs.__all__
        if isinstance(getattr(gl.labs, name), gl.labs.Lab)
    },
}
