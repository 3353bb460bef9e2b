"""Pictures of the first ideas about growth and tags."""

import numpy as np
import pandas as pd
from matplotlib.axes import Axes

from growthlab import datasets
from growthlab.course.drawings.drawing import DUSKY, Drawing, note
from growthlab.curves import VonBertalanffy
from growthlab.methods.ages.fit_curve import fit_curve
from growthlab.plots.style import DATA, ESTIMATE, INK, OTHER, RIVAL, TRUTH, Look, canvas, stamp
from growthlab.simulate.sharks import Population
from growthlab.simulate.tags import simulate_tags

BARS: Look = {"mew": 1.2, "elinewidth": 1.2}  # a bar from release to recapture


def _night_means() -> pd.DataFrame:
    return datasets.load("night_means").query("sex == 'both' and kind == 'back_calculated'")


def _write(ax: Axes, text: str, x: float, y: float, colour: str = INK, ha: str = "left") -> None:
    ax.text(x, y, text, fontsize=10, color=colour, ha=ha, va="center")


def _arrow(
    ax: Axes, start: tuple[float, float], end: tuple[float, float], colour: str, heads: str = "->"
) -> None:
    look = {"arrowstyle": heads, "color": colour, "linewidth": 1.5, "shrinkA": 0, "shrinkB": 0}
    ax.annotate("", end, start, arrowprops=look)


def curve_parts(ax: Axes | None) -> Axes:
    """The curve, its three parameters, and the gap that keeps halving."""
    ax = canvas(ax, "Age (years)", "Length (cm)")
    curve = VonBertalanffy(270, 0.11, birth_length=67)
    life, before = np.linspace(0, 35, 200), np.linspace(curve.t0, 0, 20)
    ax.plot(life, curve.length(life), **ESTIMATE.line)
    ax.plot(before, curve.length(before), color=ESTIMATE.colour, linestyle=":")
    ax.axhline(curve.linf, color=INK, linewidth=1, linestyle="--")
    ax.text(-3, 277, "L∞: approached, never reached", fontsize=10, color=INK)
    halvings = np.log(2) / curve.k * np.arange(4)
    ax.vlines(halvings, curve.length(halvings), curve.linf, color=DATA.colour)
    note(ax, "the gap to L∞ halves\nat equal steps of time", (6.3, 200), (15, 160))
    note(ax, "L₀: length at birth", (0, 67), (5, 75))
    note(ax, "t₀: age at zero length", (curve.t0, 0), (3, 25))
    ax.set(xlim=(-4, 35), ylim=(0, 300))
    return ax


def curve_misses(ax: Axes | None) -> Axes:
    """A poor curve through the night shark means, with each residual drawn."""
    means, curve = _night_means(), VonBertalanffy(300, 0.12, birth_length=50)
    ax = canvas(ax, "Age (years)", "Length (cm)")
    age, life = means["age"].to_numpy(), np.linspace(0, 17.5, 100)
    ax.vlines(age, means["length"], curve.length(age), color=INK, linewidth=1)
    ax.plot(life, curve.length(life), **ESTIMATE.line)
    ax.plot(age, means["length"], **DATA.points())
    _write(ax, "a trial curve", 9.5, 235, ESTIMATE.colour, "right")
    note(ax, "below the curve:\na negative residual", (14, 224), (11, 165))
    note(ax, "above the curve:\na positive residual", (1.15, 91), (4.2, 75))
    ax.set(xticks=range(0, 18, 2), ylim=(40, 280))
    return ax


def ridge(ax: Axes | None) -> Axes:
    """Contours of the sum of squares over L∞ and k."""
    means = _night_means()
    best = fit_curve(means, birth_length="free").params
    linf, k = np.meshgrid(np.linspace(220, 360, 200), np.linspace(0.05, 0.19, 200))
    left = np.exp(-k[..., None] * means["age"].to_numpy())
    curve = linf[..., None] * (1 - left) + best["birth_length"] * left
    rss = np.sum((means["length"].to_numpy() - curve) ** 2, axis=-1)
    ax = canvas(ax, "L∞ (cm)", "k (per year)")
    ax.contourf(linf, k, rss, [0, 1000], colors=OTHER.colour, alpha=0.2)
    rings = ax.contour(linf, k, rss, [1000, 5000, 20000], colors=DATA.colour, linewidths=1)
    ax.clabel(rings, fontsize=10, manual=[(300, 0.075), (310, 0.11), (330, 0.125)])
    ax.plot(best["linf"], best["k"], **ESTIMATE.points())
    note(ax, "least squares", (best["linf"], best["k"]), (223, 0.06))
    note(ax, "small and fast", (241, 0.158), (300, 0.178))
    note(ax, "large and slow", (332, 0.069), (322, 0.155))
    return ax


def ridge_curves(ax: Axes | None) -> Axes:
    """Three curves from the ridge, which part company beyond the data."""
    ax = canvas(ax, "Age (years)", "Length (cm)")
    means, life = _night_means(), np.linspace(0, 40, 100)
    ax.axvspan(17.5, 40, color=DATA.colour, alpha=0.08, linewidth=0)
    for linf, k, born, style in (
        (320, 0.075, 75, OTHER),
        (270, 0.112, 70, ESTIMATE),
        (240, 0.15, 65, RIVAL),
    ):
        length = VonBertalanffy(linf, k, birth_length=born).length(life)
        ax.plot(life, length, **style.line)
        _write(ax, f"L∞ {linf}, k {k}", 39.5, length[-1] + 10, style.colour, "right")
    ax.plot(means["age"], means["length"], **DATA.points())
    _write(ax, "no data at these ages", 29, 90, ha="center")
    ax.set(xlim=(-1, 40), ylim=(50, 335))
    return ax


def gulland_holt_line(ax: Axes | None) -> Axes:
    """Three tagged sharks, and the line that gives k and L∞."""
    ax = canvas(ax, "Length (cm)", "Growth (cm per year)")
    curve, release = VonBertalanffy(300, 0.1, birth_length=45), np.array([60, 130, 205])
    grown = np.asarray(curve.increment(release, 2))
    ax.plot([40, 300], curve.growth_rate([40, 300]), **ESTIMATE.line)
    ax.errorbar(release + grown / 2, grown / 2, xerr=grown / 2, capsize=4, **DATA.points() | BARS)
    note(ax, "release", (60, 21), (42, 16.5))
    note(ax, "recapture, two years later", (105, 21.9), (125, 25))
    note(ax, "slope = −k", (180, 12), (205, 16))
    note(ax, "no growth at L∞", (300, 0), (262, 7))
    ax.set(xlim=(35, 335), ylim=(0, 28))
    stamp(ax)
    return ax


def gulland_holt_tilt(ax: Axes | None) -> Axes:
    """Five pups of one length, whose mean lengths lie on a rising line."""
    ax = canvas(ax, "Length (cm)", "Growth (cm per year)")
    rates = np.array([5.0, 8.5, 12, 15.5, 19])
    ax.plot([77, 97], [2, 22], **ESTIMATE.line)
    ax.plot([70, 125], DUSKY.growth_rate([70, 125]), **TRUTH.line)
    ax.errorbar(75 + rates, rates, xerr=rates, capsize=4, **DATA.points() | BARS)
    _write(ax, "fitted line", 98, 22, ESTIMATE.colour)
    _write(ax, "true line", 124, 8.6, TRUTH.colour, "right")
    _write(ax, "fastest pup", 114, 19)
    _write(ax, "slowest pup", 86, 5)
    ax.set(xlim=(70, 125), ylim=(0, 24))
    stamp(ax)
    return ax


def gulland_holt_slips(ax: Axes | None) -> Axes:
    """Where each of four slips of the tape moves one shark's point."""
    ax = canvas(ax, "Mean length (cm)", "Growth (cm per year)")
    x, y = 150, float(DUSKY.growth_rate(150))
    ax.plot([143, 157], DUSKY.growth_rate([143, 157]), **TRUTH.line)
    for across, up, slip in (
        (2, 4, "too long\nat recapture"),
        (-2, -4, "too short\nat recapture"),
        (2, -4, "too long\nat release"),
        (-2, 4, "too short\nat release"),
    ):
        colour = (RIVAL if across * up > 0 else OTHER).colour
        _arrow(ax, (x, y), (x + across, y + up), colour)
        _write(ax, slip, x + 1.15 * across, y + up, ha="left" if across > 0 else "right")
    ax.plot(x, y, **DATA.points())
    _write(ax, "true line", 156.8, y + 0.3, TRUTH.colour, "right")
    ax.set(xlim=(143, 157), ylim=(3, 14.5))
    stamp(ax)
    return ax


def fabens_gap(ax: Axes | None) -> Axes:
    """An increment is the part of the gap to L∞ that closes."""
    ax = canvas(ax, "Time since release (years)", "Length (cm)")
    curve, years = VonBertalanffy(300, 0.1, birth_length=140), np.linspace(-2, 14, 50)
    later = float(curve.length(5))
    grown = later - 140
    ax.plot(years, curve.length(years), **ESTIMATE.line)
    ax.axhline(300, color=INK, linewidth=1, linestyle="--")
    ax.plot([0, 5], [140, 140], color=DATA.colour, linewidth=1, linestyle=":")
    ax.plot([0, 5], [140, later], **DATA.points())
    _arrow(ax, (0, 143), (0, 300), DATA.colour, "<->")
    _arrow(ax, (5, 140), (5, later - 3), INK, "<->")
    _write(ax, "L∞", 13, 309)
    _write(ax, "room to grow:\n160 cm", 0.3, 262)
    _write(ax, f"increment: {grown:.0f} cm,\nor {grown / 160:.0%} of the room", 5.4, 168)
    _write(ax, "release", 0.1, 128)
    _write(ax, "recapture", 4.8, later + 11, ha="right")
    ax.set(xlim=(-2, 14), ylim=(100, 320))
    stamp(ax)
    return ax


def fabens_error(ax: Axes | None) -> Axes:
    """Error at release gives identical pups a steep slope."""
    pups = simulate_tags(release_ages=(0, 0.2), years=(1, 1), error_sd=1.66, seed=1)
    release = pups["release_length"]
    growth = pups["recapture_length"] - release
    ax = canvas(ax, "Measured length at release (cm)", "Measured growth in a year (cm)", pups)
    ax.plot(release, growth, **DATA.points(len(pups)))
    ends = np.array([70, 84])
    ax.plot(ends, np.polyval(np.polyfit(release, growth, 1), ends), **ESTIMATE.line)
    ax.plot(ends, DUSKY.increment(ends), **TRUTH.line)
    _write(ax, "true line", 83.9, 12.6, TRUTH.colour, "right")
    _write(ax, "fitted line", 83.9, 8.3, ESTIMATE.colour, "right")
    _write(ax, "measured too short:\nseems to grow more", 70.2, 21)
    _write(ax, "measured too long:\nseems to grow less", 83.9, 1, ha="right")
    ax.set(xlim=(70, 84), ylim=(-1, 23.5))
    return ax


def fabens_variation(ax: Axes | None) -> Axes:
    """Within an age the larger sharks grow more, which flattens the line."""
    ax = canvas(ax, "Length at release (cm)", "Growth in a year (cm)")
    sharks = Population(334, 0.047, 75, linf_cv=0.15)
    scores = np.array([np.linspace(-1.5, 1.5, 5), np.zeros(5)])[..., None]
    ages = np.arange(0, 31, 10)
    release, later = sharks.lengths(scores, ages, ages + 1)
    growth = later - release
    ax.plot(release, growth, color=DATA.colour, marker="o", markersize=4, linewidth=0.8)
    for age, x, y in zip(ages, release[-1], growth[-1], strict=True):
        _write(ax, f"age {age}", x + 4, y + 0.5)
    ends = np.array([60, 400])
    line = np.polyfit(release.ravel(), growth.ravel(), 1)
    ax.plot(ends, np.polyval(line, ends), **ESTIMATE.line)
    ax.plot(ends, DUSKY.increment(ends), **TRUTH.line)
    _write(ax, "fitted line", 340, 1.9, ESTIMATE.colour)
    _write(ax, "true line", 98, 11.7, TRUTH.colour)
    ax.set(xlim=(60, 400), ylim=(0, 17))
    stamp(ax)
    return ax


DRAWINGS: list[Drawing] = [
    curve_parts,
    curve_misses,
    ridge,
    ridge_curves,
    gulland_holt_line,
    gulland_holt_tilt,
    gulland_holt_slips,
    fabens_gap,
    fabens_error,
    fabens_variation,
]
