"""The figure of a fit to tags and ages."""

import numpy as np
from matplotlib.artist import Artist
from matplotlib.axes import Axes
from matplotlib.collections import LineCollection

from growthlab.fitting.fit import Fit
from growthlab.plots.columns import label
from growthlab.plots.fits import title
from growthlab.plots.style import DATA, ESTIMATE, RIVAL, canvas, key


def tags_on_curve(fit: Fit, ax: Axes | None = None) -> Axes:
    """Tags have no ages, so each stroke starts where the curve reaches its release length."""
    rows = fit.fitted
    aged, tags = rows[rows["age"].notna()], rows[rows["age"].isna()]
    ax = canvas(ax, label("age"), "Length", rows)
    look = DATA.points(len(aged))
    drawn: dict[str, Artist] = {"Aged": ax.plot(aged["age"], aged[fit.response], **look)[0]}
    grid = np.linspace(min(aged["age"].min(), 0), max(aged["age"].max(), tags["years"].max()), 200)
    if not np.isfinite(curve := fit.predict(age=grid)).all():
        return title(ax, fit.method, ": no estimate")
    release = tags["release_length"].to_numpy()
    shown = release <= curve[-1]
    start = np.column_stack([np.interp(release, curve, grid), release])
    strokes = np.stack([start, start + tags[["years", fit.response]].to_numpy()], axis=1)[shown]
    lines = LineCollection(list(strokes), colors=RIVAL.colour, linewidths=1, alpha=0.5, zorder=1)
    beyond = "" if shown.all() else f" ({np.sum(~shown)} larger ones not drawn)"
    drawn[f"Tagged{beyond}"] = ax.add_collection(lines)
    (drawn["Fitted"],) = ax.plot(grid, curve, **ESTIMATE.line)
    key(ax, drawn, loc="lower right")
    return title(ax, fit.method, "" if fit.ok else ": no estimate")
