"""Pictures of the methods for lengths alone."""

import numpy as np
from matplotlib.axes import Axes

from growthlab import datasets
from growthlab.course.drawings.drawing import Drawing
from growthlab.curves import VonBertalanffy
from growthlab.plots.style import DATA, ESTIMATE, INK, OTHER, canvas
from growthlab.simulate.catches import simulate_lengths


def shepherd_wave(ax: Axes | None) -> Axes:
    """A sample's modes, under the waves of a good trial curve and a poor one."""
    catch = simulate_lengths(k=0.3, k_cv=0.05, n=2000, seed=1)
    august = catch.query("time == 0.625")
    ax = canvas(ax, "Length (cm)", "", catch)
    ax.grid(False)
    ax.bar(august["length"], august["n"], 5, align="edge", color="#b5b5b5", edgecolor="white")
    lengths, pups = np.linspace(85, 260, 900), 105
    trials = [
        (0.3, 64, ESTIMATE.colour, "crests stand over the modes"),
        (0.2, 102, OTHER.colour, "crests fall on modes and gaps alike"),
    ]
    for k, level, colour, verdict in trials:
        curve = VonBertalanffy(270, k, birth_length=pups)  # so that both start on the first mode
        years = np.log((270 - pups) / (270 - lengths)) / k
        wave = np.sinc(5 / (k * (270 - lengths))) * np.cos(2 * np.pi * years)
        ax.plot(lengths, level + 9 * wave, color=colour, linewidth=2)
        ax.hlines(level, 85, 260, color=DATA.colour, linewidth=0.6)
        ax.text(85, level + 14, f"Trial k = {k}: {verdict}", fontsize=10, color=colour)
        crests = curve.length(np.arange(5))
        if k == 0.3:
            ax.vlines(crests, 0, level + 8, color=colour, linewidth=1, linestyle=":")
        else:
            ax.plot(crests, np.full(5, -2.5), "^", color=colour, markersize=7)
            ax.plot(crests, np.full(5, level + 9), "^", color=colour, markersize=7)
    ax.set(xlim=(80, 272), ylim=(-6, 124), yticks=[0, 20, 40])
    ax.set_ylabel("Sharks", y=0.2)
    ax.spines["left"].set_bounds(-6, 45)
    return ax


def _dots(ax: Axes, n: int, left: float, middle: float, across: int, fill: str) -> None:
    """A block of `n` dots, in rows of `across`."""
    row, place = np.divmod(np.arange(n), across)
    heights = middle + 0.17 * (row.max() / 2 - row)
    ax.plot(left + place, heights, "o", markersize=5.5, color=DATA.colour, markerfacecolor=fill)


def key_shares(ax: Axes | None) -> Axes:
    """One length class of the night shark's key, used to share out sharks that were not aged."""
    aged = datasets.load("night_counts").query("length_class_midpoint == 162.5")
    total = aged["n"].sum()
    ax = canvas(ax, "", "Age (years)")
    ax.grid(False)
    arrow = {"arrowstyle": "->", "color": INK, "linewidth": 1}
    for age, n in zip(aged["age"], aged["n"], strict=True):
        ax.text(1, age, str(n), fontsize=11, color=INK, ha="right", va="center")
        _dots(ax, n, 2.3, age, 7, DATA.colour)
        ax.annotate("", (16, age - 0.1), (10, age - 0.1), arrowprops=arrow)
        ax.text(13, age, f"{n / total:.0%}", fontsize=11, color=INK, ha="center")
        ax.text(19, age, str(3 * n), fontsize=11, color=ESTIMATE.colour, ha="right", va="center")
        _dots(ax, 3 * n, 20.3, age, 15, "white")
    headings = {
        4.5: f"{total} sharks\naged",
        13: "The\nkey",
        26: f"{3 * total} more,\nonly measured",
    }
    for x, heading in headings.items():
        ax.text(x, 7.5, heading, fontsize=11, color=INK, ha="center", weight="bold")
    ax.set(xlim=(-1.5, 35.5), ylim=(3.5, 8.2), xticks=[], yticks=aged["age"])
    ax.set_xlabel("Each dot is a night shark of 160 to 165 cm")
    ax.spines["bottom"].set_visible(False)
    ax.spines["left"].set_bounds(3.6, 7.3)
    return ax


DRAWINGS: list[Drawing] = [shepherd_wave, key_shares]
