"""Pictures of known ages, of a random k, and of the cures for Fabens's bias."""

import numpy as np
import pandas as pd
from matplotlib.axes import Axes

from growthlab import datasets
from growthlab.checks import Array
from growthlab.course.drawings.drawing import DUSKY, Drawing, note
from growthlab.methods.tags.fabens import fabens
from growthlab.methods.tags.known_age import known_ages
from growthlab.methods.tags.random_growth import RandomGrowth, log_g
from growthlab.methods.tags.wang import wang
from growthlab.plots.style import DATA, ESTIMATE, INK, OTHER, RIVAL, TRUTH, Look, canvas, dress, key
from growthlab.simulate.tags import simulate_tags

SEVENGILL = RandomGrowth(343, 0.08, 0.59)  # the fit to the wild females, rounded


def _span(ax: Axes, text: str, start: float, end: float, height: float) -> None:
    """A stretch of time, with its name above it."""
    arrow = {"arrowstyle": "<->", "color": INK, "shrinkA": 0, "shrinkB": 0}
    ax.annotate("", (start, height), (end, height), arrowprops=arrow)
    ax.text((start + end) / 2, height + 0.4, text, fontsize=10, color=INK, ha="center")


def scar_clock(ax: Axes | None) -> Axes:
    """An open scar dates a pup's birth, so its time at liberty gives its age."""
    ax = canvas(ax, "Age (weeks)", "Length (cm)")
    weeks = np.array([0, 3, 43])
    length = DUSKY.length(weeks * 7 / 365.25)
    ax.grid(False)
    ax.axvspan(0, 6, color=RIVAL.colour, alpha=0.15, linewidth=0)
    ax.text(3, 86.6, "scar\nopen", fontsize=10, color=INK, ha="center", va="top")
    ax.plot(weeks, length, **DATA.line)
    ax.plot(weeks[1:], length[1:], **Look(DATA.points(), markersize=9, color=INK))
    ax.vlines(weeks[1:], [71, 68], length[1:], color=DATA.colour, linewidth=0.7)
    note(ax, "tagged: about 3 weeks old", (3.5, length[1] - 0.1), (11, 74.8))
    note(ax, "caught again, and measured", (42.5, length[2] + 0.1), (13, 85.8))
    _span(ax, "at liberty: 40 weeks", 3, 43, 71)
    _span(ax, "age: 3 + 40 = 43 weeks", 0, 43, 68)
    ax.set(xlim=(-1, 46), ylim=(66.5, 87), yticks=[75, 80, 85])
    return ax


def parallel_or_not(ax: Axes | None) -> Axes:
    """Two groups of simulated pups, with a slope each and with one slope between them."""
    pups = known_ages(datasets.load("dusky_tags_simulated").query("known_age and days > 60"))
    ax = canvas(ax, "Age (years)", "Length (cm)", pups)
    within = pups[["age", "length"]] - pups.groupby("injected")[["age", "length"]].transform("mean")
    shared, ends = np.polyfit(within["age"], within["length"], 1)[0], np.array([0, 4.6])
    for injected, name, style in [(False, "Not\ninjected", RIVAL), (True, "Injected", OTHER)]:
        age, length = pups[pups["injected"] == injected][["age", "length"]].to_numpy().T
        own = np.polyval(np.polyfit(age, length, 1), ends)
        ax.plot(age, length, **Look(style.points(len(pups)), markersize=4))
        ax.plot(ends, own, color=style.colour, linewidth=2)
        ax.plot(ends, length.mean() + shared * (ends - age.mean()), "--", color=INK, linewidth=1)
        ax.text(4.68, own[1], name, fontsize=10, color=INK, va="center")
    drawn = {
        "A slope for each group": ax.plot([], color=DATA.colour, linewidth=2)[0],
        "Forced to be parallel": ax.plot([], "--", color=INK, linewidth=1)[0],
    }
    key(ax, drawn, loc="upper left")
    ax.set(xlim=(0, 5.5), ylim=(68, 145))
    return ax


def one_linf_many_k(ax: Axes | None) -> Axes:
    """Sharks of one length head for one L∞, each at its own pace."""
    ax = canvas(ax, "Time since tagging (years)", "Length (cm)")
    years, linf = np.linspace(0, 25, 100), SEVENGILL.linf
    for k in (0.02, 0.04, 0.08, 0.16):
        length = linf - (linf - 100) * np.exp(-k * years)
        ax.plot(years, length, color=DATA.colour, linewidth=1.6)
        ax.text(15, length[60] - 17, f"k = {k}", fontsize=10, color=INK)
    ax.axhline(linf, color=INK, linewidth=1, linestyle="--")
    ax.text(0.3, linf + 6, "one L∞ for all", fontsize=10, color=INK)
    ax.plot(0, 100, **Look(DATA.points(), color=INK, clip_on=False))
    note(ax, "all tagged at 100 cm", (0.2, 99), (3, 85))
    ax.set(xlim=(0, 25), ylim=(70, 370))
    return ax


def k_to_growth(ax: Axes | None) -> Axes:
    """Equal slices of k become unequal slices of growth: the change of variable."""
    ax = canvas(ax, "k (per year)", "Growth in ten years (cm)")
    left, floor = -0.06, -65  # where the two humps stand

    def growth(k: Array) -> Array:
        return (SEVENGILL.linf - 100) * (1 - np.exp(-10 * k))

    def humps(k: Array, colour: str, alpha: float) -> None:
        g = np.exp(log_g(k, "gamma", SEVENGILL.k_mean, SEVENGILL.k_cv))
        f = SEVENGILL.density(growth(k), 100, years=10)
        ax.fill_between(k, floor, floor + 5.5 * g, color=colour, alpha=alpha, linewidth=0)
        ax.fill_betweenx(growth(k), left, left + 7.5 * f, color=colour, alpha=alpha, linewidth=0)

    k = np.linspace(1e-4, 0.25, 200)
    humps(k, DATA.colour, 0.3)
    ax.plot(k, growth(k), color=INK, linewidth=2)
    for start, style in [(0.02, RIVAL), (0.14, OTHER)]:
        part = np.linspace(start, start + 0.02, 20)
        humps(part, style.colour, 0.9)
        ax.fill_between(part, floor, growth(part), color=style.colour, alpha=0.2, linewidth=0)
        ax.fill_betweenx(growth(part), left, part, color=style.colour, alpha=0.2, linewidth=0)
        width = np.ptp(growth(part))
        words = f"0.02 of k\ncovers {width:.0f} cm"
        ax.text(start + 0.024, growth(part)[0] - 4, words, fontsize=10, color=INK, va="top")
    note(ax, "g: density of k", (0.19, floor + 2), (0.172, -25))
    note(ax, "f: density of growth", (left + 0.006, 210), (-0.025, 228))
    ax.grid(False)
    ax.set(xlim=(left, 0.25), ylim=(floor, 243))
    ax.set(xticks=np.arange(0, 0.26, 0.05), yticks=np.arange(0, 201, 50))
    return ax


def _varied_sharks() -> pd.DataFrame:
    """The large study of the chapter on bias, in which each shark has its own L∞."""
    return simulate_tags(n=2000, years=(0.17, 10), linf_cv=0.2, seed=1)


def james_balance(ax: Axes | None) -> Axes:
    """Residuals from the true curve tilt with length at release, but not with time at liberty."""
    tags = _varied_sharks()
    release, years = tags["release_length"].to_numpy(), tags["years"].to_numpy()
    residual = tags["recapture_length"].to_numpy() - release - DUSKY.increment(release, years)
    ax = canvas(ax, "", "", tags)
    ax.set_axis_off()
    left = dress(ax.inset_axes((0, 0, 0.47, 1)), "Length at release (cm)", "Residual (cm)")
    right = dress(ax.inset_axes((0.53, 0, 0.47, 1)), "Time at liberty (years)", "")
    right.tick_params(labelleft=False)
    panels = [
        (left, release, "Fabens needs this\ntrend to be level"),
        (right, years, "James needs this\ntrend to be level"),
    ]
    for panel, x, words in panels:
        ends = np.array([x.min(), x.max()])
        panel.plot(x[:500], residual[:500], **Look(DATA.points(500), markersize=2.5))
        panel.plot(ends, np.polyval(np.polyfit(x, residual, 1), ends), color=INK, linewidth=2)
        panel.text(0.04, 0.99, words, fontsize=10, color=INK, va="top", transform=panel.transAxes)
        panel.set(ylim=(-60, 80), yticks=[-50, -25, 0, 25, 50])
    return ax


def wang_tilt(ax: Axes | None) -> Axes:
    """Sharks that are large at release tend to have a large L∞, and Wang's model lets them."""
    tags = _varied_sharks()
    release, second, years = tags[["release_length", "recapture_length", "years"]].to_numpy().T
    own = release + (second - release) / (1 - np.exp(-DUSKY.k * years))
    ax = canvas(ax, "Length at release (cm)", "The shark's own L∞ (cm)", tags)
    ax.plot(release[:500], own[:500], **DATA.points(500))
    ends, flat, tilted = np.array([70, 390]), fabens(tags).params["linf"], wang(tags).params
    ax.plot(ends, [flat, flat], **RIVAL.line)
    ax.plot(ends, tilted["linf"] + tilted["b"] * (ends - release.mean()), **ESTIMATE.line)
    ax.plot(ends, [DUSKY.linf] * 2, **TRUTH.line)
    note(ax, "Fabens: one L∞ for all", (120, flat), (75, 540))
    ax.text(390, 308, "True mean", fontsize=10, color=INK, ha="right")
    at = (290, tilted["linf"] + tilted["b"] * (290 - release.mean()))
    note(ax, "Wang: a line\nwith slope b", at, (270, 220))
    ax.set(xlim=(65, 395), ylim=(100, 570))
    return ax


def slight_bend(ax: Axes | None) -> Axes:
    """Very different values of k give much the same growth over a few years at liberty."""
    ax = canvas(ax, "Time at liberty (years)", "Growth (cm)")
    years = np.linspace(0, 10, 100)
    ax.axvspan(0, 4, color=DATA.colour, alpha=0.12, linewidth=0)
    ax.text(2, 62, "a four-year study", fontsize=10, color=INK, ha="center")
    for k, style in [(0.024, RIVAL), (0.047, DATA), (0.094, OTHER)]:
        growth = 14 * (1 - np.exp(-k * years)) / (1 - np.exp(-k * 2))
        ax.plot(years, growth, color=style.colour, linewidth=1.8)
        ax.text(10.15, growth[-1], f"k = {k}", fontsize=10, color=INK, va="center")
    ax.set(xlim=(0, 12.2), ylim=(0, 68), xticks=range(0, 11, 2))
    return ax


DRAWINGS: list[Drawing] = [
    scar_clock,
    parallel_or_not,
    one_linf_many_k,
    k_to_growth,
    james_balance,
    wang_tilt,
    slight_bend,
]
