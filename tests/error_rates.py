"""The tables of "Error rates of the methods". Run: python -m tests.error_rates"""

from functools import partial

import numpy as np

import growthlab as gl
from tests import samples


def holds(interval, name="linf", truth=samples.LINF):
    return interval.lower[name] < truth < interval.upper[name]


def by_animal(animals, studies):
    """How often each interval holds L∞, and how often Kimura's test sees a difference of none."""
    found = []
    for seed in range(studies):
        table = samples.lives(animals, seed)
        fit, nameless = gl.fit_curve(table), table.drop(columns="animal")
        found.append(
            {
                "by row": holds(gl.fit_curve(nameless).confint()),
                "by animal": holds(fit.confint()),
                "bootstrap": holds(fit.bootstrap(200, seed=seed).confint()),
                "kimura by row": gl.kimura(nameless, "sex").tests.p["all"] < 0.05,
                "kimura by animal": gl.kimura(table, "sex").tests.p["all"] < 0.05,
            }
        )
    return {name: np.mean([row[name] for row in found]) for name in found[0]}


def alarms(method, make, n, cv, studies):
    return np.mean([bool(method(make(n, cv, seed)).problems) for seed in range(studies)])


def corrected(make, options, studies):
    """Plain, and then corrected: the median L∞ and k, the coverage of each, and any problems."""
    tables = [make(seed) for seed in range(studies)]
    for fits in ([gl.fit_curve(table, **given) for table in tables] for given in ({}, options)):
        linf, k = np.nanmedian([fit.params[["linf", "k"]] for fit in fits], axis=0)
        found = [
            [holds(ends, truth=270), holds(ends, "k", 0.112), bool(fit.problems)]
            for fit, ends in ((fit, fit.confint()) for fit in fits)
        ]
        yield "{:.0f}, {:.3f}, {:.0%}, {:.0%}, {:.0%}".format(linf, k, *np.mean(found, axis=0))


def own_curves(method, make, studies):
    """The median L∞ and k, their coverage and that of error_sd, and how often there is an alarm."""
    found = []
    for seed in range(studies):
        fit = method(*make(seed))
        ends, test = fit.confint(), getattr(fit, "agreement", {"p": np.nan})
        held = [holds(ends, *true) for true in [("linf", 334), ("k", 0.047), ("error_sd", 2.35)]]
        found.append([*fit.params[["linf", "k"]], *held, bool(fit.problems), test["p"] < 0.05])
    medians, shares = np.nanmedian(found, axis=0)[:2], np.mean(found, axis=0)[2:]
    return "{:.0f}, {:.3f}; ".format(*medians) + ", ".join(f"{share:.0%}" for share in shares)


def tagged(seed, **design):
    return samples.tagged_and_aged(seed, **{"n": 274, "oldest_tagged": 30} | design)


def short_of_bands(seed, **design):
    """After the age of 11, two bands form in five years."""
    tags, ages = tagged(seed, **design)
    return tags, ages.assign(age=ages.age - 0.6 * (ages.age - 11).clip(0))


def laslett(tags, _ages):
    return gl.laslett(tags, birth_length=75)


OWN_CURVES = {
    "laslett": (laslett, tagged),
    "laslett, 100": (laslett, partial(tagged, n=100)),
    "laslett, 60": (laslett, partial(tagged, n=60)),
    "laslett, k varies": (laslett, partial(tagged, k_cv=0.34)),
    "both": (gl.tags_and_ages, tagged),
    "both, lost bands": (gl.tags_and_ages, short_of_bands),
    "both, pups": (gl.tags_and_ages, partial(tagged, oldest_tagged=0.2)),
    "both, pups, k varies": (gl.tags_and_ages, partial(tagged, oldest_tagged=0.2, k_cv=0.34)),
    "both, pups, lost bands": (gl.tags_and_ages, partial(short_of_bands, oldest_tagged=0.2)),
}
FAULTS = {
    "above 150": (partial(samples.catch, low=150), {"caught": (150, None)}),
    "below 200": (partial(samples.catch, high=200), {"caught": (None, 200)}),
    "below 200, gradual": (partial(samples.catch, high=200, tail=10), {"caught": (None, 200)}),
    "CV 0.2, even": (partial(samples.misread, n=300), {"age_cv": 0.2}),
    "CV 0.2, peaked": (partial(samples.misread, n=300, ages="peaked"), {"age_cv": 0.2}),
}
FOR_AGES = {
    "von_bertalanffy": gl.fit_curve,
    "gompertz": partial(gl.fit_curve, curve="gompertz"),
    "logistic": partial(gl.fit_curve, curve="logistic"),
    "schnute": partial(gl.fit_curve, curve="schnute"),
    "maturity": gl.maturity,
    "length_weight": gl.length_weight,
}
FOR_TAGS = {m.__name__: m for m in (gl.fabens, gl.gulland_holt, gl.francis, gl.james, gl.wang)}
DESIGNS = [(60, 0.05), (160, 0.1), (1000, 0.15)]

if __name__ == "__main__":
    for name, (make, options) in FAULTS.items():
        print(name, *corrected(make, options, 300), sep="; ")
    for name, (method, make) in OWN_CURVES.items():
        print(name, own_curves(method, make, 200), sep="; ")
    for animals in (6, 12, 40):
        print(animals, {name: f"{share:.1%}" for name, share in by_animal(animals, 500).items()})
    for methods, make in [(FOR_AGES, samples.sound_ages), (FOR_TAGS, samples.sound_tags)]:
        for name, method in methods.items():
            print(name, [f"{alarms(method, make, *design, 300):.1%}" for design in DESIGNS])
