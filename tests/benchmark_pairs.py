"""The time that laslett and tags_and_ages take. Run: python -m tests.benchmark_pairs"""

from functools import partial
from timeit import repeat

import numpy as np

import growthlab as gl
from tests import plain_pairs, samples


def pairs_speed():
    """Over ten studies of 300 tags. SciPy starts from the truth, and gives no errors or tests."""
    for name in ("laslett", "tags_and_ages"):
        found = []
        for seed in range(10):
            tags, ages = samples.tagged_and_aged(seed, n=300, oldest_tagged=30)
            aged = [ages] if name == "tags_and_ages" else []
            ours = partial(samples.checked, getattr(gl, name), tags, *aged, birth_length=75)
            theirs = partial(plain_pairs.best, tags, np.array([334, 0.047, 33.4, 2.35]), 75, *aged)
            fit, times = ours(), [min(repeat(f, number=1, repeat=2)) for f in (ours, theirs)]
            found.append([*times, np.max(np.abs(theirs() - fit.params) / fit.se)])
        (seconds, plain, gap), slowest = np.median(found, axis=0), np.max(found, axis=0)[0]
        print(
            f"{name}, 300 tags: median {seconds:.2f} s, slowest {slowest:.2f} s. SciPy's L-BFGS-B: "
            f"{plain:.2f} s. They differ by a median of {gap:.3f} standard errors."
        )


if __name__ == "__main__":
    pairs_speed()
