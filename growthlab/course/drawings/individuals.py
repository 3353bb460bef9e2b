"""Pictures of individual growth."""

import numpy as np
from matplotlib.axes import Axes

from growthlab.course.drawings.drawing import Drawing
from growthlab.curves import VonBertalanffy
from growthlab.plots.style import DATA, INK, OTHER, RIVAL, canvas, stamp


def one_length_three_ages(ax: Axes | None) -> Axes:
    """Sharks that differ in L∞ pass one length at different ages, and at different speeds."""
    ax = canvas(ax, "Age (years)", "Length (cm)")
    ages = np.linspace(0, 36, 150)
    ax.axhline(220, color=INK, linewidth=0.8)
    ax.text(0.5, 223, "tagged at 220 cm", fontsize=10, color=INK)
    sharks = [(390, RIVAL, (12.5, 243)), (334, DATA, (22.9, 225)), (280, OTHER, (29, 203))]
    for linf, style, where in sharks:
        curve = VonBertalanffy(linf, 0.047, birth_length=75)
        ax.plot(ages, curve.length(ages), color=style.colour, linewidth=1.3)
        ax.text(36.6, float(curve.length(36)), f"L∞ {linf}", fontsize=10, color=INK, va="center")
        free = float(curve.age(220)) + np.array([0, 2])
        ax.plot(free, curve.length(free), color=style.colour, lw=4, marker="o", markersize=6)
        grown = f"+{curve.increment(220, 2):.0f} cm"
        ax.text(*where, grown, fontsize=10, color=INK, ha="center")
    ax.set(xlim=(0, 43), ylim=(60, 350))
    stamp(ax)
    return ax


DRAWINGS: list[Drawing] = [one_length_three_ages]
