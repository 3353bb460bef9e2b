"""Figures of tables: the data before any fit, and the results of simulations."""

from collections.abc import Hashable, Sequence, Sized

import numpy as np
import pandas as pd
from matplotlib.axes import Axes
from matplotlib.ticker import MaxNLocator

from growthlab.checks import DataError, Limit, at_most, count, numbers
from growthlab.plots.style import ESTIMATE, TRUTH, canvas, estimate_styles, group_styles, key
from growthlab.simulate.studies import Studies
from growthlab.tables.groups import split
from growthlab.tables.tags import tag_data, with_rates

LABELS: dict[Hashable, str] = {
    "age": "Age (years)",
    "years": "Time at liberty (years)",
    "release_length": "Length at release",
    "recapture_length": "Length at recapture",
    "increment": "Growth increment",
    "growth_rate": "Growth per year",
    "linf": "L∞",
    "k": "k (per year)",
    "t0": "t₀ (years)",
}


def label(column: Hashable) -> str:
    """The axis label of a column."""
    if column in LABELS:
        return LABELS[column]
    text = str(column)
    return text.replace("_", " ").capitalize() if text.isidentifier() and text.islower() else text


def _with_growth(table: pd.DataFrame, *wanted: str) -> pd.DataFrame:
    """Add the columns that follow from a table of tags, if one of them is wanted."""
    if all(name in table for name in wanted) or "recapture_length" not in table:
        return table
    data = with_rates(tag_data(table))
    return table.assign(**{n: data[n][0] for n in ("increment", "growth_rate", "mean_length")})


def _groups(table: pd.DataFrame, by: str | None) -> dict[Hashable, pd.DataFrame]:
    return {"": table} if by is None else split(table, by)


def scatter(
    table: pd.DataFrame, x: str, y: str, *, by: str | None = None, ax: Axes | None = None
) -> Axes:
    """One column against another, with a marker for each group in the column `by`.

    A table of tags also offers "increment", "growth_rate" and "mean_length".
    """
    groups = _groups(_with_growth(table, x, y), by)
    points = {g: [numbers(rows, c, blanks=True) for c in (x, y)] for g, rows in groups.items()}
    ax = canvas(ax, label(x), label(y), table)
    drawn = {
        name: ax.plot(*xy, **style.points(len(table)))[0]
        for (name, xy), style in zip(points.items(), group_styles(len(groups)), strict=True)
    }
    if by is not None:
        key(ax, drawn, title=label(by))
    return ax


def histogram(
    table: pd.DataFrame,
    column: str,
    *,
    by: str | None = None,
    bins: int | Sequence[float] = 25,
    ax: Axes | None = None,
) -> Axes:
    """How often each value of a column occurs, with an outline for each group in `by`."""
    if isinstance(bins, Sized):  # their edges
        at_most("The number of bins", len(bins) - 1, Limit.BINS)
    else:
        bins = count("bins", bins, most=Limit.BINS)
    table = _with_growth(table, column)
    values = numbers(table, column, blanks=True)
    edges = np.histogram_bin_edges(values[~np.isnan(values)], bins)
    groups = _groups(table, by)
    ax = canvas(ax, label(column), "Number", table)
    drawn = {}
    for (name, rows), style in zip(groups.items(), group_styles(len(groups)), strict=True):
        counts, _ = np.histogram(numbers(rows, column, blanks=True), edges)
        ax.stairs(counts, edges, fill=True, color=style.colour, alpha=0.25)
        drawn[name] = ax.stairs(counts, edges, **(style.line if by else {"color": style.colour}))
    if by is not None:
        key(ax, drawn, title=label(by))
    ax.yaxis.set_major_locator(MaxNLocator(nbins=6, integer=True))
    return ax


def lines(
    table: pd.DataFrame | pd.Series,
    ylabel: str = "",
    *,
    truth: Hashable = None,
    ax: Axes | None = None,
) -> Axes:
    """Each column of a table against its index. The column named by `truth` is drawn as such."""
    try:
        frame = pd.DataFrame(table)
    except ValueError as error:
        said = f"Expected a DataFrame or a Series of numbers, not a {type(table).__name__}."
        raise DataError(said, code="wrong_type") from error
    for place in range(frame.shape[1]):  # refuse text. An infinite value is only a gap.
        column = frame.iloc[:, [place]]
        numbers(column.mask(column.isin([np.inf, -np.inf])), column.columns[0], blanks=True)
    ax = canvas(ax, label(frame.index.name or ""), ylabel, table)
    styles, drawn = iter(estimate_styles(frame.shape[1])), {}
    for name, column in frame.items():
        style = TRUTH if name == truth else next(styles)
        marker = style.marker if len(frame) <= 20 and name != truth else ""
        (drawn[name],) = ax.plot(frame.index, column, marker=marker, markersize=5, **style.line)
    if len(drawn) > 1:
        key(ax, drawn)
    if frame.index.dtype.kind == "i":
        ax.xaxis.set_major_locator(MaxNLocator(integer=True, steps=[1, 2, 5, 10]))
    return ax


def estimates(studies: Studies, parameter: str = "k", *, ax: Axes | None = None) -> Axes:
    """Each method's median and 5–95% range over the studies of `repeat_studies`, and the truth."""
    if parameter not in ("linf", "k"):
        raise DataError(f"parameter must be 'linf' or 'k', not {parameter!r}.")
    rows = studies.summary.xs(parameter, level="parameter")[::-1]
    ax = canvas(ax, label(parameter), "", studies.estimates)
    places = np.arange(len(rows))
    ax.hlines(places, rows["low"], rows["high"], **ESTIMATE.line)
    drawn = {
        "Median, and 5–95% of studies": ax.plot(rows["median"], places, **ESTIMATE.points())[0],
        "Truth": ax.axvline(rows["truth"].iloc[0], **TRUTH.line),
    }
    names = [name.replace("_", "–").title() for name in rows.index]
    ax.set_yticks(
        places, [f"{n}\n{f:.0%} fail" for n, f in zip(names, rows["failed"], strict=True)]
    )
    ax.set_ylim(-0.6, len(rows) + 0.3)
    key(ax, drawn, loc="upper center", ncols=2, framealpha=1, columnspacing=1, handlelength=1.6)
    return ax
