"""Figures of the methods that give a report: readings, margins, length frequencies and matrices."""

import numpy as np
import pandas as pd
from matplotlib.axes import Axes
from matplotlib.ticker import MaxNLocator

from growthlab.checks import expect, require_columns
from growthlab.methods.vertebrae.margins import MarginalIncrements
from growthlab.methods.vertebrae.precision import AgeBias
from growthlab.plots.columns import label
from growthlab.plots.style import ESTIMATE, INK, TRUTH, canvas, group_styles, key


def age_bias(report: AgeBias, *, ax: Axes | None = None) -> Axes:
    """The age-bias plot of `age_bias`: the mean difference at each age, and its 95% interval."""
    expect(report, AgeBias, "the report of age_bias()")
    rows = report.by_age
    ax = canvas(ax, "Reference reading (bands)", "Other reading − reference", rows)
    enough = rows[rows["n"] > 2]  # the interval from two animals would fill the picture
    ax.vlines(enough.index, enough["lower"], enough["upper"], color=ESTIMATE.colour)
    drawn = {
        "Mean, and 95% interval": ax.plot(rows.index, rows["difference"], **ESTIMATE.points())[0],
        "No bias": ax.axhline(0, **TRUTH.line),
    }
    ax.xaxis.set_major_locator(MaxNLocator(integer=True, steps=[1, 2, 5, 10]))
    key(ax, drawn, loc="lower left" if rows["difference"].mean() < 0 else "upper left")
    return ax


def margins(report: MarginalIncrements, *, ax: Axes | None = None) -> Axes:
    """The monthly means of `marginal_increments`, each with two standard errors either side.

    If it has age groups, each is drawn apart.
    """
    expect(report, MarginalIncrements, "the report of marginal_increments()")
    ax = canvas(ax, "Month", "Mean marginal increment", report.by_month)
    groups, drawn = report.groups or {"": report}, {}
    styles = group_styles(max(len(groups), 2)) if report.groups else [ESTIMATE]
    for place, ((name, group), style) in enumerate(zip(groups.items(), styles, strict=False)):
        rows = group.by_month.reindex(range(1, 13))
        months = rows.index + 0.3 * ((place + 0.5) / len(groups) - 0.5)
        ax.errorbar(months, rows["mean"], 2 * rows["se"], fmt="none", color=style.colour)
        (drawn[name],) = ax.plot(months, rows["mean"], marker=style.marker, **style.line)
    ax.set_xticks(range(1, 13), list("JFMAMJJASOND"))
    ax.set_ylim(bottom=0)
    if report.groups:
        ax.set_ylim(top=1.25 * ax.get_ylim()[1])
        key(ax, drawn, loc="upper center", ncols=3, title="Age group")
    return ax


def _with_gaps(labels: pd.Index) -> pd.Index:
    """Put back the missing steps of a regular series, so that their neighbours do not stretch."""
    if labels.dtype.kind not in "fiu" or len(labels) < 3 or not (labels % 1 == 0).all():
        return labels
    step = int(np.gcd.reduce(np.diff(labels).astype(int)))
    whole = pd.RangeIndex(int(labels.min()), int(labels.max()) + 1, step)
    return whole if len(whole) <= 3 * len(labels) else labels


def heatmap(table: pd.DataFrame, name: str = "", *, ax: Axes | None = None) -> Axes:
    """A table as shades, with its index along the bottom and `name` on the scale.

    It suits a transition matrix, an age–length key and Shepherd's score surface.
    """
    require_columns(table, [])
    ax = canvas(ax, label(table.index.name or ""), label(table.columns.name or ""), table)
    ax.grid(False)
    table = table.reindex(index=_with_gaps(table.index), columns=_with_gaps(table.columns))
    places = []
    for axis, labels in [(ax.xaxis, table.index), (ax.yaxis, table.columns)]:
        numeric = labels.dtype.kind in "fiu"
        places.append(labels.to_numpy() if numeric else range(len(labels)))
        if numeric:
            axis.set_major_locator(MaxNLocator(6, integer=labels.dtype.kind != "f"))
        else:
            step = -(-len(labels) // 4)
            axis.set_ticks(places[-1][::step], map(str, labels[::step]), parse_math=False)
    shades = ax.pcolormesh(
        *places, table.to_numpy(float, na_value=np.nan).T, cmap="magma_r", shading="nearest"
    )
    ax.figure.colorbar(shades).set_label(name, color=INK, parse_math=False)
    return ax
