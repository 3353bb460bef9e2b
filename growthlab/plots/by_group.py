"""The fits of several groups on one plot."""

from collections.abc import Collection, Hashable, Mapping

import numpy as np
import pandas as pd
from matplotlib.artist import Artist
from matplotlib.axes import Axes
from matplotlib.lines import Line2D

from growthlab.checks import Array, Limit, at_most
from growthlab.fitting.fit import Fit
from growthlab.plots.columns import label
from growthlab.plots.fits import bands, gear_limits, observed, response_label, title
from growthlab.plots.style import DATA, Style, canvas, group_styles, key

MOST_BANDED = 4  # with more groups than this, prediction bands would hide the curves


def _in_a_year(fit: Fit, release_length: Array) -> Array:
    """The growth expected in one year. A whole year takes in every season."""
    new = pd.DataFrame({"release_length": release_length, "years": 1.0, "release_time": 0.0})
    return fit.predict(new)


def _points(fit: Fit) -> tuple[Array, Array]:
    """Sharks were free for different times, so each is drawn at its miss from a year's growth."""
    if fit.response != "increment":
        return observed(fit)
    rows = fit.fitted
    release = rows["release_length"].to_numpy()
    return release, _in_a_year(fit, release) + (rows["increment"] - rows["predicted"]).to_numpy()


def _curve(fit: Fit, style: Style, prediction: bool, ax: Axes) -> dict[str, Artist]:
    along = fit.fitted.iloc[:, 0]
    grid = np.linspace(along.min(), along.max(), 200)
    if fit.response == "increment":  # Wang's curve depends on the mean of the lengths given
        grid = np.sort(along.to_numpy())
    ax.plot(
        grid,
        _in_a_year(fit, grid) if fit.response == "increment" else fit.predict(grid),
        **style.line,
    )
    drawn: dict[str, Artist] = {}
    for kind, edges in bands(fit, grid).items():
        if kind == "confidence":
            ax.fill_between(grid, *edges, color=style.colour, alpha=0.25, lw=0)
            drawn["95% confidence"] = Line2D([], [], color=DATA.colour, alpha=0.35, lw=7)
        elif prediction:
            ax.plot(grid, edges.T, color=style.colour, lw=0.8)
            drawn["95% prediction"] = Line2D([], [], color=DATA.colour, lw=0.8)
    return drawn


def by_group(
    fits: Mapping[Hashable, Fit],
    by: Hashable,
    ax: Axes | None = None,
    points_only: Collection[Hashable] = (),
) -> Axes:
    """Each group's data, and its fit over the range of those data."""
    at_most(
        "The groups on one plot", len(fits), Limit.PLOTTED_GROUPS, "Plot some of .fits one by one."
    )
    first, curved = next(iter(fits.values())), [name for name in fits if name not in points_only]
    rows, n = first.fitted, sum(fit.n for fit in fits.values())
    ylabel = (
        "Growth in a year, and each miss"
        if first.response == "increment"
        else response_label(first)
    )
    ax = canvas(ax, label(rows.columns[0]), ylabel, rows)
    styles = dict(zip(curved, group_styles(max(len(curved), 2)), strict=False))
    groups: dict[Hashable, Artist] = {}
    shading: dict[Hashable, Artist] = {}
    for name, fit in fits.items():
        style = styles.get(name, DATA)
        (points,) = ax.plot(*_points(fit), **style.points(n))
        points.set_alpha(0.5)
        if name in styles and not fit.params.isna().all():
            shading.update(_curve(fit, style, len(curved) <= MOST_BANDED, ax).items())
            points = Line2D([], [], marker=style.marker, markersize=5, **style.line)
        groups[name if fit.ok or name in points_only else f"{name}: no estimate"] = points
    shading.update(gear_limits(first, ax).items())
    key(ax, groups | shading, title=label(by))
    return title(ax, first.method)
