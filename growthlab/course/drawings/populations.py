"""Pictures of maturity, mortality, and what a prior does."""

import numpy as np
import pandas as pd
from matplotlib.axes import Axes

from growthlab import datasets
from growthlab.course.drawings.drawing import Drawing, note
from growthlab.curves import VonBertalanffy
from growthlab.methods.life_history.maturity import maturity
from growthlab.methods.tags.fabens import increment
from growthlab.plots.style import DATA, ESTIMATE, INK, OTHER, RIVAL, canvas, stamp
from growthlab.simulate.tags import simulate_tags

PALE = "#c9c9c9"


def maturity_ogive(ax: Axes | None) -> Axes:
    """The share mature in each length class, and the S that runs through them."""
    females = datasets.load("nervous_simulated").query("not embryo and sex == 'F'")
    classes = females.query("80 <= length < 120").groupby(females["length"] // 5 * 5 + 2.5)
    counts = classes["mature"].agg(["sum", "size"])
    shares = counts["sum"] / counts["size"]
    fit = maturity(females)
    ax = canvas(ax, "Length (cm)", "Share mature", females)
    ax.bar(shares.index, shares, 4.6, color=PALE)
    for middle, (mature, n) in zip(counts.index, counts.to_numpy(int), strict=True):
        ax.text(middle, 1.08, f"{mature}/{n}", size=10, color=INK, ha="center")
    ax.text(100, 1.19, "mature / examined, in each 5 cm class", size=10, color=INK, ha="center")
    lengths = np.linspace(80, 120, 200)
    ax.plot(lengths, fit.predict(lengths), **ESTIMATE.line)
    for name, share, words in [("l50", 0.5, "L₅₀: half are mature"), ("l95", 0.95, "L₉₅: 95% are")]:
        length = fit.params[name]
        ax.plot([80, length, length], [share, share, 0], color=INK, lw=0.9, ls="--")
        ax.plot(length, share, **ESTIMATE.points())
        ax.text(80.6, share - 0.08, words, size=10, color=INK)
    ax.set(xlim=(80, 120), ylim=(-0.01, 1.28), yticks=np.linspace(0, 1, 5))
    ax.grid(False)
    return ax


def maternity_ogive(ax: Axes | None) -> Axes:
    """A share that levels off at one half, and the curves with and without a ceiling."""
    females = datasets.load("nervous_simulated").query("not embryo and sex == 'F'")
    rng = np.random.default_rng(1)
    length = rng.uniform(80, 130, 3000)
    pregnant = rng.random(3000) < 0.5 * maturity(females).predict(length)
    mothers = pd.DataFrame({"length": length, "mature": pregnant})
    shares = mothers.groupby(length // 5 * 5 + 2.5)["mature"].mean()
    ax = canvas(ax, "Length (cm)", "Share pregnant", females)
    ax.bar(shares.index, shares, 4.6, color=PALE)
    lengths = np.linspace(80, 130, 200)
    plain, free = (maturity(mothers, ceiling=ceiling).predict(lengths) for ceiling in (1, "free"))
    ax.plot(lengths, plain, color=INK, lw=1.4, ls=":")
    ax.plot(lengths, free, **ESTIMATE.line)
    ax.text(127, plain[-1], "must reach 1", size=10, color=INK, ha="right")
    ax.text(99.5, 0.36, "with a ceiling", size=10, color=INK, ha="right")
    ax.set(xlim=(80, 130), ylim=(-0.01, 1), yticks=np.linspace(0, 1, 5))
    ax.grid(False)
    return ax


def length_to_age(ax: Axes | None) -> Axes:
    """A growth curve read backward, from two lengths at maturity to two ages."""
    curve = VonBertalanffy(334, 0.047, -5.18)
    ax = canvas(ax, "Age (years)", "Fork length (cm)")
    ages = np.linspace(0, 35, 100)
    ax.plot(ages, curve.length(ages), **ESTIMATE.line)
    arrow = {"arrowstyle": "-|>", "color": INK, "linewidth": 1, "shrinkA": 0, "shrinkB": 0}
    for length in (218, 252):
        age = float(curve.age(length))
        ax.annotate("", (age, length), (0, length), arrowprops=arrow)
        ax.annotate("", (age, 0), (age, length), arrowprops=arrow)
        ax.text(0.6, length + 5, f"{length} cm", size=10, color=INK)
        ax.text(age + 0.5, 14, f"{age:.1f} years", size=10, color=INK)
    ax.text(34.8, 290, "published dusky curve", size=10, color=ESTIMATE.colour, ha="right")
    ax.set(xlim=(0, 35), ylim=(0, 315))
    return ax


def dwindling_survivors(ax: Axes | None) -> Axes:
    """A hundred pups, of whom the same share dies each year."""
    ages = np.arange(16)
    alive = 100 * np.exp(-0.2 * ages)
    ax = canvas(ax, "Age (years)", "Sharks alive, of 100 born")
    ax.bar(ages, alive, 0.75, color=DATA.colour)
    died = -np.diff(alive)
    ax.bar(ages[1:], died, 0.75, bottom=alive[1:], color="white", edgecolor=INK, linewidth=0.7)
    for age in (1, 2, 3, 4, 5, 6, 10):
        ax.text(age, 3, f"{alive[age]:.0f}", size=10, color="white", ha="center")
    note(ax, f"{died[0]:.0f} of the 100 die in the first year", (1.2, 91), (3, 95))
    sixth = f"{died[5]:.0f} of {alive[5]:.0f} die in the sixth:\nfewer sharks, the same share"
    note(ax, sixth, (6.1, 34), (6.6, 56))
    ax.set(xlim=(-0.6, 15.6), ylim=(0, 104), xticks=range(0, 16, 5))
    return ax


def prior_times_likelihood(ax: Axes | None) -> Axes:
    """Bayes's rule as three rows of bars, for seven values of the sevengills' L∞."""
    tags = datasets.load("sevengill").query("setting == 'wild' and sex == 'F'")
    start, end, years = tags[["release_length", "recapture_length", "years"]].to_numpy(float).T
    linf, k = np.arange(260, 381, 20), np.arange(0.02, 0.22, 0.001)
    misses = end - start - increment(linf[:, None, None], k[:, None], start, years)
    likelihood = np.exp(-np.sum((misses / 6.5) ** 2, axis=-1) / 2).sum(axis=1)
    likelihood /= likelihood.max()
    prior = np.exp(-(((linf - 300) / 20) ** 2) / 2)
    rows = [
        ("Prior: believable beforehand?", prior, RIVAL),
        ("× Likelihood: fits the sharks?", likelihood, OTHER),
        ("= Posterior, before scaling: both?", prior * likelihood, ESTIMATE),
    ]
    ax = canvas(ax, "L∞ (cm)", "")
    for floor, (words, heights, style) in zip((4.2, 2.1, 0), rows, strict=True):
        ax.bar(linf, heights, 13, bottom=floor, color=style.colour)
        ax.axhline(floor, color=INK, linewidth=0.7)
        ax.text(249, floor + 1.5, words, size=11, color=INK, weight="bold")
        for x, height in zip(linf.tolist(), heights, strict=True):
            ax.text(x, floor + height + 0.08, f"{height:.2f}", size=10, color=INK, ha="center")
    ax.set(xlim=(249, 391), ylim=(0, 6.1), xticks=linf, yticks=[])
    ax.spines["left"].set_visible(False)
    ax.grid(False)
    return ax


def pups_as_hinge(ax: Axes | None) -> Axes:
    """Lines of growth rate to three values of L∞, all of which pass through the pups."""
    pups = simulate_tags(release_ages=(0, 0.2), years=(0.17, 2.5), error_sd=1.66, k_cv=0.34, seed=1)
    growth = pups["recapture_length"] - pups["release_length"]
    middle, rate = pups["release_length"] + growth / 2, growth / pups["years"]
    ax = canvas(ax, "Length (cm)", "Growth (cm per year)")
    ax.plot(middle, rate, **{**DATA.points(len(pups)), "alpha": 0.35})
    for linf in (250, 330, 410):
        ax.plot([75, linf], [12, 0], **ESTIMATE.line)
        ax.plot(linf, 0, **ESTIMATE.points())
        ax.text(linf, -1, f"L∞ {linf}", size=10, color=INK, ha="center", va="top")
    ax.axhline(0, color=INK, linewidth=0.8)
    note(ax, "the pups fix this end", (96, 12.8), (150, 20))
    note(ax, "the prior chooses this one", (408, 0.6), (270, 11))
    ax.text(95, 28.5, f"↑ {np.sum(rate > 30)} more above", size=10, color=DATA.colour)
    ax.set(xlim=(60, 440), ylim=(-4, 30))
    stamp(ax)
    return ax


DRAWINGS: list[Drawing] = [
    maturity_ogive,
    maternity_ogive,
    length_to_age,
    dwindling_survivors,
    prior_times_likelihood,
    pups_as_hinge,
]
