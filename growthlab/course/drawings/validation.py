"""Two ways to put a date on a band. Both pictures are schemes, and show no measurements."""

import numpy as np
from matplotlib.axes import Axes

from growthlab.checks import Array
from growthlab.course.drawings.centrum import face, layer, radius_at, wedge
from growthlab.course.drawings.drawing import note
from growthlab.plots.style import DATA, ESTIMATE, INK, canvas, stamp

GLOW = "#f0e442"  # tetracycline shines yellow


def tetracycline(ax: Axes | None) -> Axes:
    """Half a section from a shark that was injected, and caught again three years later."""
    ax = canvas(ax, "", "")
    *bands, dye, edge = radius_at(np.array([0, 1, 2, 3, 4, 5, 2.5, 5.5]))
    flat = 0.75
    wedge(ax, bands, edge, scale=(1, flat))
    x, y = layer(dye - 0.1, dye + 0.05)
    ax.fill(x, flat * y, facecolor=GLOW, edgecolor=INK, linewidth=0.6, zorder=4)
    for text, radius, where in [
        ("birth mark", bands[0], (0.6, 2.6)),
        ("injected: the dye marks\nthe edge of that day", dye, (1.8, 4.2)),
        ("caught again,\n3 years later", edge, (6.8, 4.9)),
    ]:
        note(ax, text, (radius, flat * float(face(radius))), where)
    span = {"arrowstyle": "<->", "color": INK, "shrinkA": 0, "shrinkB": 0}
    for start, end, text in [(0, dye, "not tested"), (dye, edge, "3 bands in 3 years")]:
        ax.annotate("", (start, -4.2), (end, -4.2), arrowprops=span)
        ax.text((start + end) / 2, -4.45, text, fontsize=10, color=INK, ha="center", va="top")
    ax.set(xlim=(-0.3, 9.4), ylim=(-5.2, 5.7))
    ax.axis("off")
    stamp(ax)
    return ax


def _in_the_sea(year: Array | float) -> Array:
    return 1 / (1 + np.exp(-(np.asarray(year) - 1964) / 2.2))


def bomb_carbon(ax: Axes | None) -> Axes:
    """A birth band dated by counting, and by matching its carbon to the record."""
    ax = canvas(ax, "Year", "Bomb carbon (share of its peak)")
    years, born, counted = np.linspace(1950, 1988, 150), 1962, 1981
    level = float(_in_the_sea(born))
    ax.plot(years, _in_the_sea(years), color=DATA.colour, linewidth=2)
    ax.plot(counted, level, "o", color=ESTIMATE.colour, ms=9)
    arrow = {"arrowstyle": "-|>", "color": INK, "shrinkA": 7, "shrinkB": 2}
    ax.annotate("", (born, level), (counted, level), arrowprops=arrow)
    for year, height, text in [
        (1979, 0.88, "samples of known date"),
        (counted + 1, level + 0.06, "one shark's\nbirth band"),
        (counted, level - 0.17, f"{counted}, by\ncounting bands"),
        (born + 3.6, level - 0.17, f"{born}, by\nits carbon"),
        ((born + counted) / 2 - 1, level + 0.03, f"{counted - born} years lost"),
    ]:
        ax.text(year, height, text, fontsize=10, color=INK, ha="center")
    ax.set(xlim=(1950, 1988), ylim=(-0.03, 1.05))
    stamp(ax)
    return ax
