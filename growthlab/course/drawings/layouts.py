"""The first rows of a table in each layout, with what its columns and its rows are."""

from collections.abc import Callable, Sequence
from functools import partial

import matplotlib.pyplot as plt
import numpy as np
import pandas as pd
from matplotlib.axes import Axes

from growthlab import datasets
from growthlab.datasets.layouts import in_layout
from growthlab.plots.style import DATA, INK, SIZE
from growthlab.report import SIMULATED

Brace = tuple[int, int, str]  # its first row, its last, and what they are
SHADES = ("#e4eef5", "#fbdfc9")
FONT, LETTER = 11.5, 1 / 55  # points; and the width of a letter, as a share of the picture's


def _text(cell: object) -> str:
    return "" if pd.isna(cell) else f"{cell:g}" if isinstance(cell, float) else str(cell)


def sheet(rows: pd.DataFrame, braces: Sequence[Brace], source: str, ax: Axes | None) -> Axes:
    """Draw some rows as a spreadsheet would, with a brace beside each set that belongs together."""
    if ax is None:
        size = (SIZE[0], 0.29 * (len(rows) + 2.2))
        _, ax = plt.subplots(figsize=size, dpi=120, layout="constrained")
    cells = np.vstack([rows.columns, rows.astype(object).map(_text)])
    widths = LETTER * (np.vectorize(len)(cells).max(axis=0) + 1.5)
    edges = np.concatenate([[0], np.cumsum(widths)])
    right = edges[-1]
    for place, (first, last, meaning) in enumerate(braces):
        top, bottom = first + 0.5, last + 1.5
        ax.fill_between([0, right], top, bottom, color=SHADES[place % 2], lw=0)
        ends = [top + 0.12] * 2 + [bottom - 0.12] * 2
        ax.plot(right + np.array([0.01, 0.025, 0.025, 0.01]), ends, color=INK, lw=1)
        ax.text(right + 0.04, (top + bottom) / 2, meaning, va="center", size=FONT, color=INK)
    for (row, column), text in np.ndenumerate(cells):
        weight, x = "bold" if row == 0 else "normal", edges[column] + widths[column] / 2
        ax.text(x, row, text, ha="center", va="center", size=FONT - 1, color=INK, weight=weight)
    ax.hlines(np.arange(len(cells) + 1) - 0.5, 0, right, color="#b5b5b5", lw=0.6)
    ax.vlines(edges, -0.5, len(rows) + 0.5, color="#b5b5b5", lw=0.6)
    ax.text(0, len(rows) + 1.15, source, va="center", size=10, color=DATA.colour, style="italic")
    ax.set(xlim=(-0.003, 1), ylim=(len(rows) + 1.6, -0.55))
    ax.axis("off")
    return ax


def _simulated(layout: str, rows: int, braces: Sequence[Brace], ax: Axes | None) -> Axes:
    return sheet(in_layout(layout).head(rows), braces, SIMULATED, ax)


def recaptures(ax: Axes | None) -> Axes:
    wild = datasets.load("sevengill").query("setting == 'wild' and sex == 'F'").head(3)
    rows = wild[["release_length", "recapture_length", "days"]]
    rows = rows.set_axis(["Release (cm)", "Recapture (cm)", "Days"], axis=1)
    braces = [(0, 0, "one shark"), (1, 1, "another"), (2, 2, "a third")]
    return sheet(rows, braces, "Sevengill sharks; Braccini et al. (2010)", ax)


def means(ax: Axes | None) -> Axes:
    dusky = datasets.load("dusky_means").query("kind == 'back_calculated' and age % 10 == 0")
    meanings = [f"the mean of {n} sharks" if n > 1 else "one shark alone" for n in dusky["n"]]
    braces = [(row, row, meaning) for row, meaning in enumerate(meanings)]
    return sheet(
        dusky[["age", "length", "sd", "n"]], braces, "Dusky sharks; Natanson & Kohler (1996)", ax
    )


def counts(ax: Axes | None) -> Axes:
    rows = in_layout("counts").iloc[1:5]
    braces = [
        (row, row, f"{n} sharks, {m} mature") for row, (_, n, m) in enumerate(rows.to_numpy())
    ]
    return sheet(rows, braces, SIMULATED, ax)


def radii(ax: Axes | None) -> Axes:
    rows = in_layout("radii").head(2)[["age", "radius", "band_1", "band_2", "band_3"]]
    return sheet(
        rows, [(0, 0, "one band, then edge"), (1, 1, "two bands, then edge")], SIMULATED, ax
    )


def lengths(ax: Axes | None) -> Axes:
    rows = in_layout("lengths").iloc[1:5, :3]
    middles = rows.iloc[:, 0]
    braces = [(row, row, f"{x - 2.5:g} to {x + 2.5:g} cm") for row, x in enumerate(middles)]
    return sheet(rows, braces, SIMULATED, ax)


ROWS: dict[str, Callable[[Axes | None], Axes]] = {
    "recaptures": recaptures,
    "captures": partial(
        _simulated,
        "captures",
        6,
        [
            (0, 1, "one shark, recaptured"),
            (2, 2, "never seen again"),
            (3, 5, "recaptured twice: the first\nrow pairs with the last"),
        ],
    ),
    "animals": partial(
        _simulated, "animals", 3, [(0, 0, "a female"), (1, 1, "a male"), (2, 2, "unsexed")]
    ),
    "bands": partial(
        _simulated, "bands", 7, [(0, 2, "one shark, at three ages"), (3, 6, "another, at four")]
    ),
    "counts": counts,
    "means": means,
    "subsample": partial(
        _simulated,
        "subsample",
        5,
        [
            (0, 0, "measured and aged"),
            (1, 2, "only measured"),
            (3, 3, "measured and aged"),
            (4, 4, "only measured"),
        ],
    ),
    "radii": radii,
    "readings": partial(
        _simulated,
        "readings",
        3,
        [(0, 0, "read by A and B"), (1, 1, "by A and C"), (2, 2, "by B and C")],
    ),
    "lengths": lengths,
}
