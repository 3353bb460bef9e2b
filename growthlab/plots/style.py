"""One look for every figure and lab. Nothing here touches Matplotlib's global settings."""

from collections.abc import Mapping
from dataclasses import dataclass
from itertools import cycle, islice
from typing import Any

import matplotlib.pyplot as plt
from matplotlib.artist import Artist
from matplotlib.axes import Axes

from growthlab.checks import Name
from growthlab.report import SIMULATED, is_simulated

Look = dict[str, Any]  # keywords for Matplotlib, whose types differ from one to the next

INK, GRID = "#222222", "#e3e3e3"
SIZE = (5.4, 3.7)  # inches: small, so that the text is still legible on a phone


@dataclass(frozen=True)
class Style:
    """A colour that colour-blind readers can tell apart, and a dash and a marker to go with it."""

    colour: str
    dashes: tuple[float, ...]
    marker: str

    @property
    def line(self) -> Look:
        return {"color": self.colour, "linewidth": 2, "linestyle": (0, self.dashes)}

    def points(self, n: int = 0) -> Look:
        crowded = n > 100
        look = {"markersize": 3.5 if crowded else 5.5, "alpha": 0.6 if crowded else 0.9}
        return {"color": self.colour, "marker": self.marker, "ls": "", "mew": 0, **look}


# Okabe and Ito's palette. Blue and vermilion are kept for the truth and the estimate.
STYLES = {
    "truth": Style("#0072b2", (3, 1.6), "D"),
    "estimate": Style("#d55e00", (), "o"),
    "data": Style("#666666", (1, 1.2), "o"),
    "rival": Style("#009e73", (5, 1.2, 1, 1.2), "s"),
    "other": Style("#b5589a", (1, 1.2), "^"),
}
TRUTH, ESTIMATE, DATA, RIVAL, OTHER = STYLES.values()
MORE = (Style("#333333", (6, 2), "v"), Style("#c78a00", (2, 1), "P"))


def group_styles(n: int) -> list[Style]:
    """Styles for groups of data."""
    six = [RIVAL, OTHER, *MORE, Style("#3d9fd6", (8, 1.5), "X"), Style("#8c510a", (1, 2.5), "h")]
    again = [Style(style.colour, (), "*") for style in six]
    return [DATA] if n == 1 else list(islice(cycle(six + again), n))


def estimate_styles(n: int) -> list[Style]:
    """Styles for rival estimates."""
    return list(islice(cycle([ESTIMATE, RIVAL, OTHER, *MORE]), n))


def dress(ax: Axes, xlabel: str, ylabel: str, size: float = 11) -> Axes:
    """Label a pair of axes, and quieten its frame."""
    ax.set_xlabel(xlabel, fontsize=size, color=INK, parse_math=False)
    ax.set_ylabel(ylabel, fontsize=size, color=INK, parse_math=False)
    ax.spines[["top", "right"]].set_visible(False)
    ax.spines[:].set_color(INK)
    ax.tick_params(labelsize=size - 0.5, colors=INK, length=0, pad=5, which="both")
    ax.grid(color=GRID, linewidth=0.7)
    ax.set_axisbelow(True)
    return ax


def canvas(ax: Axes | None, xlabel: str, ylabel: str, *sources: object) -> Axes:
    """The axes to draw on, labelled as simulated if any of the source tables is."""
    if ax is None:
        _, ax = plt.subplots(figsize=SIZE, dpi=120, layout="constrained")
    if is_simulated(*sources):
        stamp(ax)
    return dress(ax, xlabel, ylabel)


def stamp(ax: Axes) -> None:
    ax.set_title(SIMULATED, loc="right", fontsize=10, color=DATA.colour, style="italic")


def key(ax: Axes, entries: Mapping[Name, Artist], **options: Any) -> None:
    """A legend that shows each name exactly as it was typed."""
    legend = ax.legend(
        list(entries.values()),
        ["name"] * len(entries),
        **{"fontsize": 10, "handlelength": 2.6, "edgecolor": "none", "framealpha": 0.85, **options},
    )
    for text, name in zip(legend.get_texts(), entries, strict=True):
        text.set(text=str(name), parse_math=False, color=INK)
    legend.get_title().set(parse_math=False, color=INK)
