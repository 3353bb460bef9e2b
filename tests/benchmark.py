"""Print the figures of the speed page. To run one part: python -m tests.benchmark fits"""

import io
import os
import shutil
import subprocess
import sys
import tempfile
import time
import warnings
from functools import partial
from itertools import repeat
from pathlib import Path

import matplotlib.pyplot as plt
import numpy as np
from playwright.sync_api import sync_playwright
from scipy import optimize

import growthlab as gl
from growthlab.course.source import ROOT, pages
from growthlab.fitting.batches import blocks
from growthlab.fitting.bootstrap import resample
from growthlab.labs.gallery.tagging_study import studies
from growthlab.labs.live import LiveLab
from tests.benchmark_bayes import bayes_speed
from tests.benchmark_forms import elefan_speed, every_term_speed, growth_sd_speed
from tests.benchmark_pairs import pairs_speed
from tests.benchmark_release import beside_the_release, moves
from tests.benchmark_tables import scaling
from tests.browser.chromium import launch
from tests.calibration.sharks import Study
from tests.samples import checked

LABS = [lab for lab in vars(gl.labs).values() if isinstance(lab, gl.labs.Lab)]
SITE = ROOT / "_build" / "html"


def timed(work, repeats=1):
    """The shortest time, and the result."""
    times = []
    for _ in range(repeats):
        start = time.perf_counter()
        result = work()
        times.append(time.perf_counter() - start)
    return min(times), result


def fabens_by_scipy(data, start):
    def growth(x, linf, k):
        return (linf - x[0]) * (1 - np.exp(-k * x[1]))

    def jacobian(x, linf, k):
        left = np.exp(-k * x[1])
        return np.column_stack([1 - left, (linf - x[0]) * x[1] * left])

    x = (data["release_length"], data["years"])
    return optimize.curve_fit(growth, x, data["increment"], start, jac=jacobian, maxfev=10_000)[0]


def curve_by_scipy(data, start):
    def length(age, linf, k, t0):
        return linf * (1 - np.exp(-k * (age - t0)))

    def jacobian(age, linf, k, t0):
        left = np.exp(-k * (age - t0))
        return np.column_stack([1 - left, linf * (age - t0) * left, -linf * k * left])

    return optimize.curve_fit(length, data["age"], data["length"], start, jac=jacobian)[0]


def francis_by_scipy(data, start):
    def cost(x):
        g1, g2, v, s = x
        room = (250 * g1 - 100 * g2) / (g1 - g2) - data["release_length"]
        mu = room * (1 - (1 + (g1 - g2) / (100 - 250)) ** data["years"])
        variance = (v * mu) ** 2 + s**2
        return np.sum(np.log(variance) + (data["increment"] - mu) ** 2 / variance) / 2

    return np.abs(optimize.minimize(cost, start).x)


def resamples(fit, n, seed):
    """The very datasets that fit.bootstrap(n, seed=seed) refits."""
    rng = np.random.default_rng(seed)
    for block in blocks(n, fit.n):
        size = block.stop - block.start
        batch = resample(fit.record, None, size, rng)
        for i in range(size):
            yield {name: rows[i % len(rows)] for name, rows in batch.items()}


def fits():
    wild = gl.datasets.load("sevengill").query("setting == 'wild'")
    means = gl.datasets.load("night_means").query("sex == 'both' and kind == 'back_calculated'")
    tags = gl.simulate_tags(error_sd=2.35, k_cv=0.34, seed=1)
    for name, fit, plain, n in [
        ("Fabens", gl.fabens(wild), fabens_by_scipy, 2000),
        ("Fabens", gl.fabens(tags), fabens_by_scipy, 2000),
        ("von Bertalanffy", gl.fit_curve(means), curve_by_scipy, 2000),
        (
            "von Bertalanffy",
            gl.fit_curve(gl.simulate_ages(error_sd=8, seed=1)),
            curve_by_scipy,
            2000,
        ),
        ("Francis", gl.francis(tags, alpha=100, beta=250), francis_by_scipy, 500),
    ]:
        start = fit.params.to_numpy()
        ours = theirs = np.inf
        for _ in range(5):  # in turns, so that a busy spell falls on both
            seconds, refits = timed(partial(fit.bootstrap, n, seed=1), 5)
            ours = min(ours, seconds)
            seconds, loop = timed(partial(list, map(plain, resamples(fit, n, 1), repeat(start))))
            theirs = min(theirs, seconds)
        same = np.isclose(refits.samples, loop, rtol=2e-3).all(axis=1).mean()
        print(
            f"{name}, {n} refits of {fit.n} rows: {theirs / ours:.1f} times SciPy "
            f"({1000 * ours:.0f} ms); same answers in {same:.1%}"
        )


def checks():
    """One plain fit of 300 animals, with its checks. A wrong shape has rival curves fitted too."""
    for name, method, make in [
        ("fabens", gl.fabens, Study.tags),
        ("fit_curve", gl.fit_curve, Study.aged),
        ("fit_curve, wrong shape", gl.fit_curve, partial(Study.aged, shape=-1)),
    ]:
        tables = [make(Study(np.random.default_rng(seed), 300)) for seed in range(20)]
        bare = [1000 * timed(partial(method, table), 5)[0] for table in tables]
        whole = [1000 * timed(partial(checked, method, table), 5)[0] for table in tables]
        print(
            f"{name}, 300 animals: median {np.median(whole):.1f} ms, slowest {max(whole):.1f} ms; "
            f"{np.median(bare):.1f} ms before the checks"
        )


def corrections():
    """One fit of 1,000 animals, over ten samples of each design."""
    for name, cv, options in [
        ("caught", 0, {"caught": (110, 240)}),
        ("age_cv of 0.05", 0.05, {"age_cv": 0.05}),
        ("age_cv of 0.2", 0.2, {"age_cv": 0.2}),
        ("both", 0.1, {"caught": (110, 240), "age_cv": 0.1}),
    ]:
        times = []
        for seed in range(10):
            sharks = gl.simulate_ages(n=2000, linf_cv=0.05, error_sd=4, seed=seed)
            if "caught" in options:
                sharks = sharks.query("110 < length < 240")
            noise = 1 + cv * np.random.default_rng(seed + 10).standard_normal(1000)
            table = sharks.head(1000).assign(age=lambda rows, noise=noise: rows["age"] * noise)
            times.append(timed(partial(checked, gl.fit_curve, table, **options), 2)[0])
        print(f"1,000 animals, {name}: median {np.median(times):.2f} s, slowest {max(times):.2f} s")


def methods():
    bayes_speed()
    pairs_speed()
    growth_sd_speed()
    every_term_speed()
    elefan_speed()


def kernel():
    lab = gl.labs.fabens_bias
    live, errors = LiveLab(lab, lab.settings(sample="all")), np.arange(1, 3, 0.1)

    def plain(error_sd):
        _, data = studies(**lab.settings(sample="all", error_sd=error_sd))
        found = np.array(
            [fabens_by_scipy({n: v[i] for n, v in data.items()}, [334, 0.047]) for i in range(200)]
        )
        figure, (left, right) = plt.subplots(1, 2, figsize=(7.5, 3.2), dpi=144)
        left.loglog(*found.T, ".")
        age = np.linspace(0, 40, 13)[:, None]
        right.plot(age, found[:15, 0] - (found[:15, 0] - 75) * np.exp(-found[:15, 1] * age))
        figure.savefig(io.BytesIO(), format="png")
        plt.close(figure)

    ours = np.median(
        [timed(lambda e=e: setattr(live.controls["error_sd"], "value", e), 1)[0] for e in errors]
    )
    theirs = np.median([timed(lambda e=e: plain(e), 1)[0] for e in errors])
    print(
        f"A slider move in a kernel: {1000 * ours:.0f} ms, {theirs / ours:.1f} times the plain way"
    )
    for lab in LABS:
        times = 1000 * np.array(list(moves(lab)))
        print(f"  {lab.name}: median {np.median(times):.0f} ms, slowest {times.max():.0f} ms")


MOVES = """async slider => {
  const times = [], frame = () => new Promise(requestAnimationFrame);
  for (let i = 0; i < 60; i++) {
    await frame();
    const start = performance.now();
    slider.value = i % (Number(slider.max) + 1);
    slider.dispatchEvent(new Event("input", {bubbles: true}));
    await new Promise(painted => setTimeout(painted));  // runs once this frame is painted
    times.push(performance.now() - start);
  }
  return times;
}"""


def source(page):
    return (ROOT / f"{page}.md").read_text(encoding="utf-8")


def site():
    with sync_playwright() as playwright:
        page = launch(playwright).new_page(viewport={"width": 1366, "height": 700})
        for lab in LABS:
            home = next(p for p in pages()[::-1] if f"gl.labs.{lab.name}()" in source(p))
            page.goto((SITE / f"{home}.html").as_uri(), wait_until="networkidle")
            slider = page.get_by_role("group", name=lab.title).get_by_role("slider").last
            slider.scroll_into_view_if_needed()
            slider.focus()
            page.wait_for_timeout(2000)
            middle, slow = np.quantile(slider.evaluate(MOVES), [0.5, 0.95])
            print(f"Move to paint, {lab.name}: median {middle:.1f}, 95th percentile {slow:.1f} ms")
    print(f"Site: {sum(f.stat().st_size for f in SITE.rglob('*') if f.is_file()) / 1e6:.0f} MB")


def imports():
    def load(names):
        code = (
            f"import time; t = time.perf_counter(); import {names}; print(time.perf_counter() - t)"
        )
        compiled = os.environ | {"PYTHONDONTWRITEBYTECODE": ""}  # as an installed package is
        return float(subprocess.check_output([sys.executable, "-c", code], env=compiled))

    base, ours = np.min([(load("numpy, pandas"), load("growthlab")) for _ in range(15)], axis=0)
    print(f"import growthlab: {ours:.2f} s, {ours / base:.2f} times NumPy and pandas")


def memory():
    code = (
        "import growthlab as gl\n"
        "gl.fabens(gl.simulate_tags(n=3000, error_sd=2, seed=1)).bootstrap(10_000, seed=1)\n"
        "print(next(s for s in open('/proc/self/status') if 'VmHWM' in s).split()[1])"
    )
    peak = int(subprocess.check_output([sys.executable, "-c", code], stderr=subprocess.DEVNULL))
    print(f"Peak memory of 10,000 refits of 3,000 rows, whole process: {peak * 1024 / 1e6:.0f} MB")


def release():
    beside_the_release()


def build():
    with tempfile.TemporaryDirectory() as folder:
        shutil.copytree(ROOT / "book", Path(folder, "book"))
        for name in ("_config.yml", "_toc.yml"):
            shutil.copy(ROOT / name, folder)
        command = [Path(sys.executable).with_name("jupyter-book"), "build", folder, "-W"]
        for kind in ("cold", "after a prose edit"):
            seconds, _ = timed(lambda: subprocess.run(command, check=True, capture_output=True), 1)
            print(f"Build, {kind}: {seconds:.0f} s")
            with Path(folder, "book", "tags", "fabens.md").open("a", encoding="utf-8") as chapter:
                chapter.write("\nOne more sentence.\n")


if __name__ == "__main__":
    plt.switch_backend("agg")
    warnings.simplefilter("ignore")
    for part in (
        fits,
        checks,
        corrections,
        methods,
        imports,
        kernel,
        site,
        memory,
        scaling,
        build,
        release,
    ):
        if part.__name__ in sys.argv[1:] or len(sys.argv) == 1:
            part()
