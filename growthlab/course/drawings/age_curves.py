"""Pictures of fitting and comparing curves of length at age."""

import numpy as np
import pandas as pd
import scipy
from matplotlib.axes import Axes

from growthlab import datasets
from growthlab.checks import Array
from growthlab.course.drawings.drawing import Drawing, note
from growthlab.curves import Schnute, VonBertalanffy
from growthlab.methods.ages.fit_curve import fit_curve
from growthlab.plots.style import (
    DATA,
    ESTIMATE,
    GRID,
    INK,
    MORE,
    OTHER,
    RIVAL,
    TRUTH,
    Look,
    canvas,
    dress,
    stamp,
)
from growthlab.simulate.ages import simulate_ages

NIGHT = VonBertalanffy(270, 0.112, birth_length=70)
TEXT: Look = {"fontsize": 10, "color": INK}


def night_shark_sample(ax: Axes | None) -> Axes:
    """The aged night sharks, with a circle's area for their number, and the ages that they lack."""
    ax = canvas(ax, "Age (years)", "Length (cm)")
    night = datasets.load("night_counts")
    circles: Look = {"color": DATA.colour, "alpha": 0.55, "linewidths": 0}
    ax.scatter(night["age"], night["length_class_midpoint"], 11 * night["n"], **circles)
    ax.plot(0, 66.8, RIVAL.marker, color=RIVAL.colour)
    note(ax, "length at birth: no shark under 2 was caught", (0.2, 66.8), (2, 66.8))
    note(ax, "most are aged 4 to 6", (5.5, 152), (8, 130))
    note(ax, "a few old sharks must\nshow where growth ends", (16.8, 238), (10.5, 172))
    ax.set(xlim=(-0.6, 18), ylim=(50, 260), xticks=range(0, 19, 3))
    return ax


def cut_bell(ax: Axes | None) -> Axes:
    """The lengths of one age in the sea, and in the catch of gear with an upper limit."""
    ax = canvas(ax, "Length of a 13-year-old shark (cm)", "Probability density (per cm)")
    mean, limit = float(NIGHT.length(13)), 210
    sea = scipy.stats.norm(mean, 0.07 * mean)
    every, taken = np.linspace(170, 280, 200), np.linspace(170, limit, 100)
    share = sea.cdf(limit)
    ax.fill_between(taken, sea.pdf(taken), color=DATA.colour, alpha=0.35, linewidth=0)
    ax.plot(every, sea.pdf(every), color=DATA.colour, linewidth=2)
    ax.fill_between(taken, sea.pdf(taken) / share, color=RIVAL.colour, alpha=0.15, linewidth=0)
    ax.plot(taken, sea.pdf(taken) / share, color=RIVAL.colour, linewidth=2)
    ax.axvline(limit, color=INK, linewidth=1.2, linestyle=":")
    arrow = {"arrowstyle": "->", "color": INK}
    ax.annotate("", (206, sea.pdf(206) / share), (206, sea.pdf(206)), arrowprops=arrow)
    ax.text(205, 0.03, "× 5", ha="right", **TEXT)
    ax.text(212, 0.092, "the gear takes nothing\nlonger than 210 cm", va="center", **TEXT)
    ax.text(171, 0.07, "in the catch:\nthe same shape,\nfive times as tall", **TEXT)
    ax.text(236, 0.022, "in the sea:\nthe whole bell", **TEXT)
    ax.text(209, 0.002, "a fifth", ha="right", **TEXT)
    ax.text(213, 0.002, "four fifths, missed", **TEXT)
    ax.set(xlim=(170, 280), ylim=(0, 0.1))
    return ax


def runs_of_signs(ax: Axes | None) -> Axes:
    """Two made-up sets of twenty residuals, with each run shaded."""
    ax = canvas(ax, "Sharks, from youngest to oldest", "")
    rows = {"Chance": ("++-+--+++-+---++--+-", 4.2), "A wave": ("----++++++------++++", 0.0)}
    sizes = np.random.default_rng(0).uniform(0.35, 1, 20)
    for name, (marks, level) in rows.items():
        signs, places = np.array([1 if mark == "+" else -1 for mark in marks]), np.arange(1, 21)
        runs = np.split(places, np.flatnonzero(np.diff(signs)) + 1)
        for run in runs:
            box = (level, level + 1.25 * signs[run[0] - 1])
            ax.fill_between([run[0] - 0.45, run[-1] + 0.45], *box, color=GRID, linewidth=0)
        ax.plot([0.3, 20.7], [level, level], **ESTIMATE.line)
        ax.plot(places, level + signs * sizes, **DATA.points())
        ax.text(0.5, level + 1.55, f"{name}: {len(runs)} runs", fontsize=11, color=INK)
    ax.set_yticks([-0.7, 0.7, 3.5, 4.9], ["below\nthe curve", "above\nthe curve"] * 2)
    ax.set(xticks=[1, 5, 10, 15, 20], xlim=(0.3, 20.7), ylim=(-1.6, 6.4))
    ax.grid(False)
    return ax


def schnute_shapes(ax: Axes | None) -> Axes:
    """Schnute curves that share their two reference lengths and a, and differ in b."""
    ax = canvas(ax, "Age (years)", "Length (cm)")
    ages = np.linspace(0, 15, 300)
    shapes = {
        "b = 3": (3, RIVAL, 3.4),
        "b = 1": (1, MORE[0], 3.8),
        "b = 0": (0, MORE[1], 4.8),
        "b = −1": (-1, OTHER, 6.2),
    }
    for name, (b, style, age) in shapes.items():
        curve = Schnute(20, 115, 0.3, b, (1, 12))
        ax.plot(ages, curve.length(ages), **style.line)
        before, length, after = curve.length([age - 0.5, age, age + 0.5])
        tilt = {"rotation": np.degrees(np.arctan(after - before)), "transform_rotates_text": True}
        ax.text(age, length + 4, name, ha="center", rotation_mode="anchor", **tilt, **TEXT)
    ax.text(
        8, 22, "b = 1 is von Bertalanffy\nb = 0 is the Gompertz\nb = −1 is the logistic", **TEXT
    )
    ax.plot([1, 12], [20, 115], "o", color=INK, markersize=7)
    note(ax, "L₁, at age τ₁", (1, 20), (2.8, 10))
    note(ax, "L₂, at age τ₂", (12, 115), (11.3, 92))
    ax.set(xlim=(0, 15), ylim=(0, 135), xticks=range(0, 16, 3))
    return ax


def _two_sexes() -> pd.DataFrame:
    """A few simulated sharks of each sex. The males level off sooner."""
    rng, tables = np.random.default_rng(1), []
    for sex, linf, first in (("females", 290, 1.0), ("males", 235, 2.0)):
        age = np.arange(first, 21, 2)
        length = VonBertalanffy(linf, 0.112, birth_length=70).length(age) + rng.normal(0, 6, 10)
        tables.append(pd.DataFrame({"sex": sex, "age": age, "length": length}))
    return pd.concat(tables, ignore_index=True)


def one_curve_or_two(ax: Axes | None) -> Axes:
    """The same sharks' residuals from one curve for both sexes, and from a curve for each."""
    ax = canvas(ax, "", "")
    ax.set_axis_off()
    stamp(ax)
    sharks, ages = _two_sexes(), np.linspace(0, 21, 100)
    sexes = [rows for _, rows in sharks.groupby("sex")]
    for left, name, groups in ((0.0, "One curve", [sharks]), (0.52, "Two curves", sexes)):
        panel = dress(ax.inset_axes((left, 0, 0.48, 1)), "Age (years)", "")
        fits = [fit_curve(rows) for rows in groups]
        for rows, fit in zip(groups, fits, strict=True):
            panel.plot(ages, fit.predict(ages), **ESTIMATE.line)
            panel.vlines(rows["age"], rows["length"], fit.predict(rows["age"]), INK, linewidth=1)
        for rows, style in zip(sexes, (RIVAL, OTHER), strict=True):
            panel.plot(rows["age"], rows["length"], **style.points())
        rss = sum(fit.rss for fit in fits)
        panel.text(21, 62, f"{name}\nRSS {rss:,.0f} cm²", ha="right", fontsize=11, color=INK)
        panel.text(11, 252, "females", ha="right", **TEXT)
        panel.text(14, 172, "males", **TEXT)
        panel.set(xlim=(0, 21.5), ylim=(50, 290))
        panel.tick_params(labelleft=not left)
        if not left:
            dress(panel, "Age (years)", "Length (cm)")
    return ax


def leave_one_shark_out(ax: Axes | None) -> Axes:
    """One male is held back, and predicted from the common curve and from the males' curve."""
    ax = canvas(ax, "Age (years)", "Length (cm)")
    stamp(ax)
    sharks, ages, age = _two_sexes(), np.linspace(7, 21, 100), 12
    held, rest = sharks[sharks["age"] == age], sharks[sharks["age"] != age]
    length = held["length"].item()
    for (_, rows), style in zip(rest.groupby("sex"), (RIVAL, OTHER), strict=True):
        ax.plot(rows["age"], rows["length"], **style.points())
    curves = {"common\ncurve": (rest, "--"), "males’\ncurve": (rest[rest["sex"] == "males"], "-")}
    for name, (rows, dashes) in curves.items():
        fit = fit_curve(rows)
        ax.plot(ages, fit.predict(ages), color=ESTIMATE.colour, linewidth=2, linestyle=dashes)
        ax.plot([age, age], [length, fit.predict(age)], "_-", color=INK, markevery=[1], ms=9)
        ax.text(21.2, float(fit.predict(21)), name, va="center", **TEXT)
    ax.plot(age, length, OTHER.marker, color=OTHER.colour, markerfacecolor="white", ms=10, mew=2)
    note(ax, "the male left out\nof both fits", (age + 0.3, length), (15, 178))
    ax.text(12.4, 246, "females", ha="right", **TEXT)
    ax.set(xlim=(7.5, 23.5), ylim=(155, 275), xticks=range(8, 21, 4))
    return ax


def along_or_across(ax: Axes | None) -> Axes:
    """Estimates from many studies of one population, and two other curves set against them."""
    ax = canvas(ax, "L∞ (cm)", "k (per year)")
    stamp(ax)
    sharks = simulate_ages(n=60, error_sd=10, seed=1)
    rng, ages = np.random.default_rng(1), sharks["age"].to_numpy()

    def length(age: Array, linf: float, k: float, t0: float) -> Array:
        return linf * (1 - np.exp(-k * (age - t0)))

    studies = NIGHT.length(ages) + rng.normal(0, 10, (150, len(ages)))
    start = [NIGHT.linf, NIGHT.k, NIGHT.t0]
    fits = np.array([scipy.optimize.curve_fit(length, ages, y, start)[0] for y in studies])
    ax.plot(fits[:, 0], fits[:, 1], **ESTIMATE.points(len(fits)))
    ax.plot(NIGHT.linf, NIGHT.k, **{**TRUTH.points(), "markersize": 8, "alpha": 1})
    arrow = {"arrowstyle": "-|>", "color": INK, "linewidth": 1.5, "shrinkA": 5, "shrinkB": 0}
    for end in ((284, 0.098), (279, 0.123)):
        ax.annotate("", end, (NIGHT.linf, NIGHT.k), arrowprops=arrow)
    ax.text(280, 0.124, "a short step across:\nchance does not do this", **TEXT)
    note(ax, "a longer step along:\nchance could do this", (277, 0.105), (252, 0.092))
    note(ax, "truth", (269.5, 0.1115), (258, 0.106))
    ax.set(xlim=(248, 305), ylim=(0.08, 0.15))
    return ax


DRAWINGS: list[Drawing] = [
    night_shark_sample,
    cut_bell,
    runs_of_signs,
    schnute_shapes,
    one_curve_or_two,
    leave_one_shark_out,
    along_or_across,
]
