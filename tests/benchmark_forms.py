"""Time ELEFAN and Francis's forms of the SD beside SciPy: python -m tests.benchmark_forms"""

import timeit
from functools import partial
from itertools import product

import numpy as np
from scipy import optimize

import growthlab as gl
from growthlab.methods.lengths.elefan import explained, rn
from tests.methods.tags.growth_sd_by_hand import LENGTHS, TRUTHS, by_simplex, simulated
from tests.methods.tags.test_francis import EVERY_TERM, TRUTH, from_the_model
from tests.samples import checked


def best_of(work, repeats):
    """The shortest time, and the result."""
    results = []
    times = timeit.repeat(lambda: results.append(work()), number=1, repeat=repeats)
    return min(times), results[-1]


def elefan_by_scipy(result, linfs, ks):
    """The plain score, with a bounded search for each pair's anchor."""
    lower = result.restructured.index.to_numpy()
    edges = np.append(lower, 2 * lower[-1] - lower[-2])
    samples = [(time, points.to_numpy()) for time, points in result.restructured.items()]

    def cost(t0, linf, k):
        return -sum(explained(linf, k, t0, edges, time, points) for time, points in samples)

    search = partial(optimize.minimize_scalar, cost, bounds=(0, 1), options={"xatol": 0.003})
    return rn([[-search(args=(linf, k)).fun for k in ks] for linf in linfs], result.asp)


def elefan_speed():
    catch = gl.simulate_lengths(k=0.3, k_cv=0.05, n=2000, seed=1)
    linfs, ks = np.arange(200, 401, 10), np.arange(0.05, 0.6, 0.025)
    ours, result = best_of(partial(gl.elefan, catch, linf=linfs, k=ks), 5)
    theirs, surface = best_of(partial(elefan_by_scipy, result, linfs, ks), 1)
    ahead = result.surface.to_numpy() - surface
    print(
        f"ELEFAN, {ahead.size} pairs: {1000 * ours:.0f} ms, SciPy {1000 * theirs:.0f} ms; its "
        f"anchor is worse in {np.mean(ahead > 1e-9):.0%}, better in {np.mean(ahead < -1e-9):.0%}"
    )


def growth_sd_speed():
    """SciPy makes one search, and is given the truth to start from. We are given no start."""
    for form in ("capped", "exponential", "power"):
        found = []
        for truth, seed in product((form, "proportional"), range(10)):
            tags = simulated(truth, 300, seed)
            ours, fit = best_of(partial(checked, gl.francis, tags, **LENGTHS, growth_sd=form), 2)
            theirs, plain = best_of(partial(by_simplex, form, tags, TRUTHS[form]), 1)
            found.append([1000 * ours, 1000 * theirs, fit.loglik - plain])
        ours, theirs, ahead = np.transpose(found)
        print(
            f"Francis, {form} SD, 300 tags: median {np.median(ours):.0f} ms, slowest "
            f"{ours.max():.0f} ms. SciPy {np.median(theirs):.0f} ms; its fit is worse in "
            f"{np.mean(ahead > 0.002):.0%}, better in {np.mean(ahead < -0.002):.0%}"
        )


def every_term_speed():
    """Over samples that have every term, and samples that have only v and s."""
    times = []
    for absent, seed in product(({}, {"m": 0, "p": 0, "u": 0}), range(5)):
        tags = from_the_model(1500, seed, **TRUTH | absent)
        times.append(best_of(partial(checked, gl.francis, tags, terms=EVERY_TERM), 1)[0])
    median, slowest = np.median(times), max(times)
    print(f"Francis, five terms, 1,500 tags: median {median:.2f} s, slowest {slowest:.2f} s")


if __name__ == "__main__":
    elefan_speed()
    growth_sd_speed()
    every_term_speed()
