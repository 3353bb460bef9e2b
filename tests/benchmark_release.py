"""Time bootstraps, labs and the import beside a release: python -m tests.benchmark_release

The release is unpacked from the git history. The two take turns, each time in a new process, so
that a busy spell falls on both, and the median of the turns counts. This file runs on both, and so
uses only what the release has too.
"""

import json
import os
import subprocess
import sys
import tempfile
import timeit
import warnings
from functools import partial
from pathlib import Path
from statistics import median

RELEASE = "95fc940"
ROOT = Path(__file__).parents[1]
OTHER_SDS = ("capped", "exponential", "power")
TURNS = {"imports": 40, "bootstraps": 9, "labs": 5}


def imports():
    yield "import growthlab", timeit.timeit("import growthlab", number=1)


def bootstraps():
    import growthlab as gl

    wild = gl.datasets.load("sevengill").query("setting == 'wild'")
    means = gl.datasets.load("night_means").query("sex == 'both' and kind == 'back_calculated'")
    tags = gl.simulate_tags(error_sd=2.35, k_cv=0.34, seed=1)
    ages = gl.simulate_ages(error_sd=8, seed=1)
    ages["mature"] = ages["length"] + 40 * (ages.index % 3) > 220
    ages["weight"] = ages["length"] ** 3 * (9 + ages["age"] % 1)
    for name, fit, refits in [
        ("fabens, 38 tags", gl.fabens(wild), 2000),
        ("fabens", gl.fabens(tags), 2000),
        ("gulland_holt", gl.gulland_holt(tags), 2000),
        ("james", gl.james(tags), 500),
        ("wang", gl.wang(tags), 500),
        ("francis", gl.francis(tags), 500),
        *((f"francis, {sd} SD", gl.francis(tags, growth_sd=sd), 100) for sd in OTHER_SDS),
        ("random_k", gl.random_k(wild), 500),
        ("laslett", gl.laslett(tags, birth_length=75), 10),
        ("von_bertalanffy, 18 means", gl.fit_curve(means), 2000),
        ("von_bertalanffy", gl.fit_curve(ages), 2000),
        ("gompertz", gl.fit_curve(ages, "gompertz"), 2000),
        ("schnute", gl.fit_curve(ages, "schnute"), 500),
        ("caught", gl.fit_curve(ages.query("length > 120"), caught=(120, None)), 200),
        ("age_cv", gl.fit_curve(ages, age_cv=0.08), 20),
        ("maturity", gl.maturity(ages), 2000),
        ("length_weight", gl.length_weight(ages), 2000),
    ]:
        yield name, min(timeit.repeat(partial(fit.bootstrap, refits, seed=1), number=1, repeat=3))


def moves(lab):
    """The seconds for each move of each slider: by a step, to both its ends, and back."""
    from growthlab.labs import Slider
    from growthlab.labs.live import LiveLab

    live = LiveLab(lab, lab.settings())
    for control in lab.controls:
        if isinstance(control, Slider):
            move = partial(setattr, live.controls[control.name], "value")
            ends = control.stops[0], control.stops[-1]
            for value in (control.default + control.step, *ends, control.default):
                yield timeit.timeit(partial(move, value), number=1)


def labs():
    import growthlab as gl

    for lab in list(vars(gl.labs).values()):
        if isinstance(lab, gl.labs.Lab):
            yield lab.name, sum(moves(lab))


def in_a_new_process(part, folder):
    env = os.environ | {"PYTHONPATH": str(folder), "PYTHONDONTWRITEBYTECODE": ""}
    env |= {"MPLBACKEND": "agg", "TQDM_DISABLE": "1"}
    # Whether Linux keeps freed memory depends on what ran before, and can double a time.
    env |= {"MALLOC_MMAP_THRESHOLD_": str(2**25), "MALLOC_TRIM_THRESHOLD_": str(2**28)}
    return json.loads(subprocess.check_output([sys.executable, "-P", __file__, part], env=env))


def beside_the_release():
    with tempfile.TemporaryDirectory() as release:
        files = subprocess.check_output(["git", "archive", RELEASE, "growthlab"], cwd=ROOT)
        subprocess.run(["tar", "-x", "-C", release], input=files, check=True)
        for part, turns in TURNS.items():
            runs = [[in_a_new_process(part, at) for at in (release, ROOT)] for _ in range(turns)]
            print(f"{part}: {RELEASE}, now, and the ratio")
            for job in runs[0][0]:
                then, now = (1000 * median(run[side][job] for run in runs) for side in (0, 1))
                ratio = median(new[job] / old[job] for old, new in runs)
                print(f"  {job:28}{then:7.0f} ms{now:7.0f} ms{ratio:7.2f}")


if __name__ == "__main__":
    if sys.argv[1:]:
        warnings.simplefilter("ignore")
        print(json.dumps(dict(globals()[sys.argv[1]]())))
    else:
        beside_the_release()
