"""How a panel looks: its size, the strokes of its marks, and the axes and legend behind them."""

from collections.abc import Sequence
from dataclasses import dataclass
from math import ceil

import numpy as np
from matplotlib.artist import Artist
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.lines import Line2D
from matplotlib.patches import Patch
from matplotlib.ticker import FuncFormatter, LogLocator, MaxNLocator, NullLocator

from growthlab.checks import Array
from growthlab.labs.placing import BREAK, SPAN
from growthlab.labs.spec import Mark, Panel, vertical_axis
from growthlab.plots.style import INK, STYLES, Look, dress

FONT = 9.5  # like every size here, in points
HEAD = 4.5  # the length of an arrow's head
EVEN = {"o": 1, "s": 1, "D": 1, "^": 1.25}  # so that each marker takes about as much ink
NARROW = (270, 232)  # a panel on a phone
WIDE = {1: (640, 212), 2: (345, 232), 3: (270, 280)}  # one of so many that share a wide page
# On a log scale, the ticks in each tenfold step, by the most that the axis spans.
TICKS = [(5, (1, 2, 3, 4, 5, 6)), (200, (1, 2, 5)), (1000, (1, 3)), (float("inf"), (1,))]


@dataclass(frozen=True)
class Sheet:
    """The size of a panel, and the edges of its axes, measured from the top left corner."""

    width: float
    height: float
    left: float
    right: float
    top: float
    bottom: float
    columns: int  # of the legend

    @property
    def scale(self) -> tuple[float, float, float, float]:
        """From a position to the sheet: the offset and the factor for x, then for y."""
        across, up = (self.right - self.left) / SPAN, (self.top - self.bottom) / SPAN
        return self.left, across, self.bottom, up

    def points(self, positions: Array) -> Array:
        """Where positions lie on the sheet, with NaN where the pen lifts."""
        x0, across, y0, up = self.scale
        x, y = np.where(positions == BREAK, np.nan, positions)
        return np.array([x0 + across * x, y0 + up * y])


def _legend_shape(panel: Panel, width: float) -> tuple[int, int]:
    """The columns and the rows of a legend, which takes as few rows as the width allows."""
    widths = [30 + 4.9 * len(mark.label) for mark in panel.marks if mark.label]
    if not widths:
        return 1, 0

    def fits(columns: int) -> bool:
        return bool(sum(column.max() for column in np.array_split(widths, columns)) <= width)

    columns = max(filter(fits, range(1, len(widths) + 1)), default=1)
    rows = ceil(len(widths) / columns)
    even = ceil(len(widths) / rows)
    return even if fits(even) else columns, rows


def sheet_for(panel: Panel, panels: Sequence[Panel], wide: bool) -> Sheet:
    """The sheet for one of a lab's panels. Side by side, their axes start at one height."""
    width, height = WIDE.get(len(panels), WIDE[2]) if wide else NARROW
    rows = max(_legend_shape(other, width)[1] for other in (panels if wide else [panel]))
    left = max([45, *(12 + 5.4 * len(line) for row in panel.rows for line in row.splitlines())])
    columns = _legend_shape(panel, width)[0]
    return Sheet(width, height, min(left, 120), width - 11, 32 + 11.5 * rows, height - 35, columns)


def with_heads(points: Array) -> Array:
    """Add a head to each arrow, as a stroke of three points. lab.js does the same."""
    drawn = ~np.isnan(points[0])
    ends = np.flatnonzero(drawn[1:] & drawn[:-1]) + 1
    tip, shaft = points[:, ends], points[:, ends] - points[:, ends - 1]
    back = shaft * np.minimum(HEAD / np.maximum(np.hypot(*shaft), 1e-9), 0.6)
    aside = 0.45 * np.array([-back[1], back[0]])
    heads = np.stack([np.full_like(tip, np.nan), tip - back + aside, tip, tip - back - aside], 2)
    return np.hstack([points, heads.reshape(2, -1)])


def look(mark: Mark, shape: str) -> Look:
    """How a layer is drawn, in Matplotlib's terms; the site translates these."""
    style = STYLES[mark.role]
    if shape == "text":
        return {"color": INK if mark.role == "data" else style.colour, "alpha": 1}
    if shape == "area":
        return {"color": style.colour, "alpha": 0.2 if mark.faint else 0.6, "linewidth": 0}
    if shape == "arrows":
        return {"color": style.colour, "linewidth": 0.9, "alpha": 0.55 if mark.faint else 0.9}
    if shape == "line" and mark.faint:
        return style.line | {"linewidth": 0.8, "alpha": 0.4}
    if shape == "line":  # an estimate is the broader, so that it shows beside a truth on top of it
        return style.line | {"linewidth": 2.8 if mark.role == "estimate" else 1.8, "alpha": 1}
    dot = {"color": style.colour, "linestyle": "", "markeredgewidth": 0}
    if shape == "outside":
        return dot | {"marker": "x", "markersize": 4.5, "markeredgewidth": 1, "alpha": 0.8}
    if mark.role == "truth" and not mark.faint:  # hollow, so that an estimate shows through
        hollow = {"markerfacecolor": "none", "markeredgewidth": 1.8}
        return dot | hollow | {"marker": style.marker, "markersize": 7.5, "alpha": 1}
    size, alpha = (3, 0.65) if mark.faint else (5, 1)
    return dot | {"marker": style.marker, "markersize": size * EVEN[style.marker], "alpha": alpha}


def _sample(mark: Mark) -> Artist:
    if mark.kind in ("area", "histogram"):
        return Patch(**look(mark, "area"))
    if mark.kind == "arrows":
        return Line2D([], [], marker="4", markersize=8, **look(mark, "arrows"))
    return Line2D([], [], **look(mark, mark.kind))


def draw_backdrop(panel: Panel, sheet: Sheet, dpi: float = 72) -> tuple[Figure, Axes]:
    """A figure of its own, unknown to pyplot, so that labs never pile up open figures."""
    width, height = sheet.width, sheet.height
    figure = Figure(figsize=(width / 72, height / 72), dpi=dpi, facecolor="white")
    figure.set_layout_engine("none")
    corner = (sheet.left / width, 1 - sheet.bottom / height)
    size = ((sheet.right - sheet.left) / width, (sheet.bottom - sheet.top) / height)
    ax = figure.add_axes((*corner, *size), facecolor="none")
    y = vertical_axis(panel)
    dress(ax, panel.x[0], y[0], FONT)
    for letter, axis, (_, low, high) in [("x", ax.xaxis, panel.x), ("y", ax.yaxis, y)]:
        axis.labelpad = 3
        if letter in panel.log:
            ax.set(**{f"{letter}scale": "log"})
            axis.set_major_locator(
                LogLocator(subs=next(s for most, s in TICKS if high / low < most))
            )
            axis.set_minor_locator(NullLocator())
        else:
            axis.set_major_locator(MaxNLocator(7, steps=[1, 2, 5, 10]))
        axis.set_major_formatter(
            FuncFormatter(lambda v, _: f"{round(v, 9) + 0:g}".replace("-", "−"))
        )
        ax.set(**{f"{letter}lim": (low, high)})
    if panel.y is None:
        ax.set_yticks(range(len(panel.rows)), panel.rows, parse_math=False)
    heading: Look = {"size": FONT, "weight": "bold", "color": INK, "parse_math": False}
    figure.text(5 / width, 1 - 3.5 / height, panel.title, va="top", **heading)
    if named := [mark for mark in panel.marks if mark.label]:
        legend = figure.legend(
            [_sample(mark) for mark in named],
            [mark.label for mark in named],
            loc="upper left",
            bbox_to_anchor=(5 / width, 1 - 17 / height),
            ncols=sheet.columns,
            fontsize=FONT - 0.7,
            frameon=False,
            labelcolor=INK,
            borderpad=0,
            borderaxespad=0,
            labelspacing=0.25,
            columnspacing=1,
            handlelength=1.9,
            handletextpad=0.5,
        )
        for text in legend.get_texts():
            text.set_parse_math(False)
    return figure, ax
