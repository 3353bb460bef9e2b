"""Pictures of how bands are counted and measured."""

import numpy as np
from matplotlib.axes import Axes

from growthlab.course.drawings.centrum import DENSE, ZONE, vertebra, vertebra_cut
from growthlab.course.drawings.drawing import Drawing, note
from growthlab.course.drawings.validation import bomb_carbon, tetracycline
from growthlab.curves import VonBertalanffy
from growthlab.plots.style import DATA, ESTIMATE, INK, OTHER, RIVAL, canvas, stamp


def percent_error(ax: Axes | None) -> Axes:
    """The same disagreement is a large share of a low count, and a small share of a high one."""
    ax = canvas(ax, "Bands counted", "")
    for row, mean in [(1, 5), (0, 25)]:
        for shift, count, style in [(0.14, mean - 1, RIVAL), (-0.14, mean + 1, OTHER)]:
            ax.barh(row + shift, count, 0.24, color=style.colour, alpha=0.45)
            ax.text(0.3, row + shift, f"{count}", fontsize=10, color=INK, va="center")
        ax.vlines(mean, row - 0.33, row + 0.33, color=INK, linestyle="--")
        text = f"each is 1 from the mean of {mean}: {100 / mean:.0f}%"
        ax.text(
            4 + 22 * (1 - row), row + 0.38, text, size=10, color=INK, ha="left" if row else "right"
        )
    ax.set_yticks([0, 1], ["Old\nshark", "Young\nshark"])
    ax.grid(False, axis="y")
    ax.set(xlim=(0, 27), ylim=(-0.45, 1.6))
    stamp(ax)
    return ax


def likely_ages(ax: Axes | None) -> Axes:
    """Where old sharks are scarce, a high reading is more often too high than too low."""
    ax = canvas(ax, "True age (years)", "Weight (share of its highest)")
    age = np.linspace(12, 28, 200)
    reading = np.exp(-0.5 * ((20 - age) / (0.1 * age)) ** 2) / age
    common = 1 / (1 + np.exp((age - 18.5) / 0.9))
    both = reading * common
    ax.fill_between(age, common, color=DATA.colour, alpha=0.18, linewidth=0)
    ax.plot(age, reading / reading.max(), **RIVAL.line)
    ax.plot(age, both / both.max(), **ESTIMATE.line)
    ax.text(12.2, 0.72, "how common\neach age is", fontsize=10, color=INK)
    note(ax, "how easily each age\ngives a reading of 20", (22, 0.6), (22.6, 0.85))
    note(ax, "the two multiplied:\nthe likely true ages", (18.3, 1), (18.6, 1.16))
    ax.set(xlim=(12, 28), ylim=(0, 1.28), yticks=[0, 0.5, 1])
    stamp(ax)
    return ax


def growing_margin(ax: Axes | None) -> Axes:
    """The outer end of one arm of a section, at three times of one year."""
    ax = canvas(ax, "", "")
    bands = np.array([0.6, 4.0, 7.0])
    before, last = bands[1:]
    for row, months in enumerate([11, 5, 1]):
        edge = last + 0.9 * (last - before) * months / 12
        ax.barh(row, edge, 0.5, color=DENSE, edgecolor=INK, linewidth=0.9)
        ax.barh(row, -0.3, 0.5, left=bands, color=ZONE)
        when = f"{months} month{'s' if months > 1 else ''} after the last band"
        ax.text(0, row + 0.3, when, fontsize=10, color=INK)
        ratio = (edge - last) / (last - before)
        ax.text(edge + 0.2, row, f"ratio {ratio:.1f}", fontsize=10, color=INK, va="center")
    edge = last + 0.9 * (last - before) * 11 / 12
    span = {"arrowstyle": "<->", "color": INK, "shrinkA": 0, "shrinkB": 0}
    for start, end, text in [(before, last, "last whole band"), (last, edge, "margin")]:
        ax.annotate("", (start, -0.7), (end, -0.7), arrowprops=span)
        ax.text((start + end) / 2, -0.8, text, fontsize=10, color=INK, ha="center", va="top")
    for radius, name in [(before, "$R_{n-1}$"), (last, "$R_n$"), (edge, "$R$")]:
        ax.text(radius, -0.32, name, fontsize=11, color=INK, ha="center", va="top")
    ax.text(0, -0.36, "← to the focus", fontsize=10, color=INK, va="top")
    ax.set(xlim=(-0.1, 11.4), ylim=(-1.1, 2.55))
    ax.axis("off")
    stamp(ax)
    return ax


def back_calculation(ax: Axes | None) -> Axes:
    """Three lines that turn the radius of an early band into a length."""
    ax = canvas(ax, "Vertebral radius (mm)", "Length (cm)")
    radius, length, band, intercept, slope = 11.0, 210.0, 4.0, 41.824, 13.523
    ends = np.array([0, radius])
    for name, style, start, rise, at, where in [
        ("Fraser–Lee", ESTIMATE, intercept, (length - intercept) / radius, 7, (4.5, 175)),
        ("Direct proportion", RIVAL, 0, length / radius, 5, (5.8, 70)),
        ("Regression", OTHER, intercept, slope, 9.5, (9.4, 130)),
    ]:
        ax.plot(ends, start + rise * ends, **style.line)
        ax.plot(band, start + rise * band, **style.points())
        note(ax, name, (at, start + rise * at), where)
    ax.plot(radius, length, "*", color=INK, markersize=13)
    ax.axvline(band, color=DATA.colour, linewidth=1)
    note(ax, "one shark at capture", (radius, length), (5, 220))
    note(ax, "radius of an early band", (band, 15), (5, 15))
    note(ax, "intercept, a", (0, intercept), (0.3, 115))
    ax.set(xlim=(0, 12), ylim=(0, 235))
    return ax


def slow_survivors(ax: Axes | None) -> Axes:
    """If fast growers die young, the sharks that are caught old were small all their lives."""
    ax = canvas(ax, "Age (years)", "Length (cm)")
    for linf, caught, style in [(340, 4, RIVAL), (270, 9, DATA), (200, 15, OTHER)]:
        curve, ages = VonBertalanffy(linf, 0.112, birth_length=70), np.linspace(0, caught, 50)
        ax.plot(ages, curve.length(ages), **style.line)
        ax.plot(3, curve.length(3), **style.points())
        end = float(curve.length(caught))
        ax.plot(caught, end, "*", color=INK, markersize=11)
        text = f"caught at {caught};\n{float(curve.length(3)):.0f} cm at age 3"
        ax.text(caught - 0.8, end + 7, text, fontsize=10, color=INK, ha="center")
    ax.axvline(3, color=DATA.colour, linewidth=1, ymax=0.58)
    ax.set(xlim=(0, 17.6), ylim=(60, 230), xticks=range(0, 16, 3))
    stamp(ax)
    return ax


DRAWINGS: list[Drawing] = [
    vertebra_cut,
    vertebra,
    percent_error,
    likely_ages,
    growing_margin,
    back_calculation,
    slow_survivors,
    tetracycline,
    bomb_carbon,
]
