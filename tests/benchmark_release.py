"""Time bootstraps, labs and the import beside a release: python -m tests.benchmark_release

The release is unpacked from the git history, and runs in a process of its own. The two take turns
at each job, so that a busy spell falls on both, and the median of the turns counts. This file runs
on both sides, and so uses only what the release has too.
"""

import os
import subprocess
import sys
import tempfile
import warnings
from functools import partial
from pathlib import Path
from statistics import median
from timeit import timeit

RELEASE = "95fc940"
ROOT = Path(__file__).parents[1]
OTHER_SDS = ("capped", "exponential", "power")
TURNS = 15


def importing():
    code = "from timeit import timeit; print(timeit('import growthlab', 'gc.enable()', number=1))"
    return float(subprocess.check_output([sys.executable, "-P", "-c", code]))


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
        work = partial(fit.bootstrap, refits, seed=1)
        yield f"bootstrap: {name}", partial(timeit, work, number=1)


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
                yield timeit(partial(move, value), number=1)


def labs():
    import growthlab as gl

    def afresh(lab):
        for name, module in list(sys.modules.items()):
            for thing in vars(module).values() if name.startswith("growthlab.labs.gallery") else ():
                if hasattr(thing, "cache_clear"):
                    thing.cache_clear()
        return sum(moves(lab))

    for lab in list(vars(gl.labs).values()):
        if isinstance(lab, gl.labs.Lab):
            yield f"lab: {lab.name}", partial(afresh, lab)


def serve():
    """Name the jobs. Then do each that is asked for, and give its seconds."""
    warnings.simplefilter("ignore")
    jobs = dict([("import growthlab", importing), *bootstraps(), *labs()])
    print(*jobs, sep="\t", flush=True)
    for line in sys.stdin:
        print(jobs[line.strip()](), flush=True)


def server(folder):
    env = os.environ | {"PYTHONPATH": str(folder), "PYTHONDONTWRITEBYTECODE": ""}
    env |= {"MPLBACKEND": "agg", "TQDM_DISABLE": "1", "OPENBLAS_NUM_THREADS": "1"}
    # Whether Linux keeps freed memory depends on what ran before, and can double a time.
    env |= {"MALLOC_MMAP_THRESHOLD_": str(2**25), "MALLOC_TRIM_THRESHOLD_": str(2**28)}
    pipes = {"stdin": subprocess.PIPE, "stdout": subprocess.PIPE, "text": True}
    return subprocess.Popen([sys.executable, "-P", __file__, "serve"], env=env, **pipes)


def ask(side, job):
    print(job, file=side.stdin, flush=True)
    return 1000 * float(side.stdout.readline())


def beside_the_release():
    with tempfile.TemporaryDirectory() as release:
        files = subprocess.check_output(["git", "archive", RELEASE, "growthlab"], cwd=ROOT)
        subprocess.run(["tar", "-x", "-C", release], input=files, check=True)
        with server(release) as old, server(ROOT) as new:
            jobs, _ = (side.stdout.readline().strip().split("\t") for side in (old, new))
            print(f"{'':40}{RELEASE:>10}{'now':>10}  ratio")
            for job in jobs:
                turns = [(ask(old, job), ask(new, job)) for _ in range(TURNS)]
                then, now = map(median, zip(*turns, strict=True))
                ratio = median(second / first for first, second in turns)
                print(f"{job:40}{then:7.0f} ms{now:7.0f} ms{ratio:7.2f}")


if __name__ == "__main__":
    serve() if sys.argv[1:] else beside_the_release()
