"""Figures of ELEFAN: the curves through a catch's samples, and the score of every curve."""

import numpy as np
import pandas as pd
from matplotlib.artist import Artist
from matplotlib.axes import Axes

from growthlab.checks import Limit, at_most
from growthlab.plots.reports import heatmap
from growthlab.plots.style import ESTIMATE, INK, canvas, key

TROUGH = "#b5b5b5"


def _key_below(ax: Axes, drawn: dict[str, Artist]) -> None:
    """These figures fill their axes, so a legend inside would hide something."""
    key(ax, drawn, loc="upper center", bbox_to_anchor=(0.5, -0.16), ncols=3, handlelength=1.6)


def through_samples(
    restructured: pd.DataFrame, linf: float, k: float, t0: float, oldest: int, ax: Axes | None
) -> Axes:
    """Each sample as bars either side of its date, and a curve for the young of each year."""
    times, lower = restructured.columns.to_numpy(), restructured.index.to_numpy()
    cure = "Check that 'time' is in years."
    at_most("The years from first sample to last", int(np.ptp(times)), Limit.YEARS, cure)
    ax = canvas(ax, "Time (years)", "Length", restructured)
    ax.grid(False)
    width, room = lower[1] - lower[0], np.median(np.diff(times)) if len(times) > 1 else 0.5
    points = restructured.to_numpy()
    bars = 0.55 * room * points / np.abs(points).max()
    drawn: dict[str, Artist] = {}
    for name, colour, shown in [("Peak", INK, bars > 0), ("Trough", TROUGH, bars < 0)]:
        row, column = np.nonzero(shown)
        if len(row):
            drawn[name] = ax.barh(
                lower[row], bars[shown], width, times[column], align="edge", color=colour
            )[0]
    ax.vlines(times, lower[0], lower[-1] + width, color=INK, linewidth=0.6)

    start, end = times[0] - 0.6 * room, times[-1] + 0.6 * room
    for born in np.arange(np.floor(start) - oldest, end) + t0:
        first, last = np.clip([start - born, end - born], 0, oldest)
        age = np.linspace(first, last, 100)
        (drawn["Age group"],) = ax.plot(
            born + age, linf * (1 - np.exp(-k * age)), color=ESTIMATE.colour, linewidth=1.2
        )
    ax.set(xlim=(start, end), ylim=(lower[0] - width, lower[-1] + 2 * width))
    ax.ticklabel_format(axis="x", useOffset=False)
    _key_below(ax, drawn)
    return ax


def marked_surface(surface: pd.DataFrame, peaks: pd.DataFrame, ax: Axes | None) -> Axes:
    """The scores as shades. The first of the `peaks` is marked as the best, the rest as ties."""
    ax = heatmap(surface, "Score, Rn", ax=ax)
    drawn: dict[str, Artist] = {}
    for name, rows, marker, size in [("Best", peaks[:1], "*", 13), ("Rival", peaks[1:], "o", 6)]:
        if len(rows):
            (drawn[name],) = ax.plot(
                rows["linf"], rows["k"], marker, ms=size, mfc="white", mec=INK, clip_on=False
            )
    _key_below(ax, drawn)
    return ax
