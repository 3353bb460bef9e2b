"""Time ELEFAN and Francis's forms of the SD beside SciPy: python -m tests.benchmark_forms"""

import timeit
from functools import partial

import numpy as np
from scipy import optimize

import growthlab as gl
from growthlab.methods.lengths.elefan import explained, rn
from tests.methods.tags.growth_sd_by_hand import LENGTHS, TRUTHS, by_simplex, simulated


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


def each_by_simplex(form, studies, start):
    return np.array([by_simplex(form, tags, start) for tags in studies])


def each_by_francis(form, studies):
    return np.array([gl.francis(tags, **LENGTHS, growth_sd=form).loglik for tags in studies])


def growth_sd_speed():
    """SciPy makes one search, and is given the truth to start from. We are given no start."""
    for form in ("capped", "exponential", "power"):
        studies = [simulated(form, 300, seed) for seed in range(10)]
        ours, loglik = best_of(partial(each_by_francis, form, studies), 1)
        theirs, plain = best_of(partial(each_by_simplex, form, studies, TRUTHS[form]), 1)
        fit = gl.francis(studies[0], **LENGTHS, growth_sd=form)
        refits, _ = best_of(partial(fit.bootstrap, 200, seed=1), 1)
        ahead = loglik - plain
        print(
            f"Francis, {form} SD, 300 rows: a fit {100 * ours:.0f} ms, a bootstrap refit "
            f"{5 * refits:.1f} ms, SciPy {100 * theirs:.0f} ms; its fit is worse in "
            f"{np.mean(ahead > 0.002):.0%}, better in {np.mean(ahead < -0.002):.0%}"
        )


if __name__ == "__main__":
    elefan_speed()
    growth_sd_speed()
