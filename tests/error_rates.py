"""The later tables of "Error rates of the methods". Run: python -m tests.error_rates"""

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
    return samples.tagged_and_aged(seed, n=274, **design)


def short_of_bands(seed, **design):
    """After the age of 11, two bands form in five years."""
    tags, ages = tagged(seed, **design)
    return tags, ages.assign(age=ages.age - 0.6 * (ages.age - 11).clip(0))


OF_PUPS = {
    "L∞ varies": tagged,
    "k varies": partial(tagged, k_cv=0.34),
    "years lost": short_of_bands,
}
FAULTS = {
    "above 150": (partial(samples.catch, low=150), {"caught": (150, None)}),
    "below 200": (partial(samples.catch, high=200), {"caught": (None, 200)}),
    "below 200, gradual": (partial(samples.catch, high=200, tail=10), {"caught": (None, 200)}),
    "CV 0.2, even": (partial(samples.misread, n=300), {"age_cv": 0.2}),
    "CV 0.2, peaked": (partial(samples.misread, n=300, ages="peaked"), {"age_cv": 0.2}),
}

if __name__ == "__main__":
    for name, (make, options) in FAULTS.items():
        print(name, *corrected(make, options, 300), sep="; ")
    for name, make in OF_PUPS.items():
        print(name, own_curves(gl.tags_and_ages, make, 200), sep="; ")
    for animals in (6, 12, 40):
        print(animals, {name: f"{share:.1%}" for name, share in by_animal(animals, 500).items()})
