"""Figures of fits: the data with the estimate, rival curves, and residuals."""

from collections.abc import Hashable, Mapping

import numpy as np
import pandas as pd
from matplotlib.artist import Artist
from matplotlib.axes import Axes

from growthlab.checks import Array, Name, choice, expect, interval, numbers
from growthlab.fitting.fit import Fit
from growthlab.methods.ages.between_curves import LengthAtAge, length_function
from growthlab.methods.ages.prediction import CurveFit
from growthlab.plots.columns import label
from growthlab.plots.style import DATA, ESTIMATE, INK, TRUTH, Look, canvas, estimate_styles, key


def _increments(rows: pd.DataFrame, ax: Axes | None) -> Axes:
    """Growth depends on both length and time, so each shark is drawn beside its own prediction."""
    by_time = np.ptp(rows["release_length"]) < 0.5 * rows["release_length"].max()
    along = "years" if by_time else "release_length"
    ax = canvas(ax, label(along), label("increment"), rows)
    x, observed, predicted = rows[along], rows["increment"], rows["predicted"]
    if len(rows) <= 100:
        ax.vlines(x, observed, predicted, color=DATA.colour, linewidth=0.7)
    drawn = {"Observed": ax.plot(x, observed, **DATA.points(len(rows)))[0]}
    look: Look = ESTIMATE.points() | {"marker": "_", "mew": 2, "markersize": 8}
    (drawn["Predicted for that shark"],) = ax.plot(x, predicted, **look)
    key(ax, drawn)
    return ax


def observed(fit: Fit) -> tuple[Array, Array]:
    """The points to draw. Where many animals share a size, maturity is drawn as their share."""
    rows = fit.fitted
    x, y = rows.iloc[:, 0], rows[fit.response]
    if fit.response == "mature" and x.nunique() <= len(x) / 4:
        shares = y.groupby(x.to_numpy()).mean()
        return shares.index.to_numpy(), shares.to_numpy()
    return x.to_numpy(), y.to_numpy()


def bands(fit: Fit, grid: Array) -> dict[str, Array]:
    """The edges of each 95% band that a fit has.

    With weights, no one new row is typical. With error in the ages, the prediction band is for a
    true age, and the points are not.
    """
    if not (isinstance(fit, CurveFit) and fit.ok):
        return {}
    unlike = fit.age_cv > 0 or "row_weight" in fit.fitted
    kinds = ["confidence"] if unlike else ["confidence", "prediction"]
    return {kind: fit.band(grid, kind)[["lower", "upper"]].to_numpy().T for kind in kinds}


def gear_limits(fit: Fit, ax: Axes) -> dict[str, Artist]:
    """Draw the limits of the gear, if the fit allowed for any."""
    ends = [end for end in fit.caught if np.isfinite(end)] if isinstance(fit, CurveFit) else []
    lines = [ax.axhline(end, color=INK, lw=1, ls=":") for end in ends]
    return {"Limit of the gear": lines[0]} if lines else {}


def response_label(fit: Fit) -> str:
    return "Share mature" if fit.response == "mature" else label(fit.response)


def title(ax: Axes, method: str, after: str = "") -> Axes:
    name = method.split(" (")[0].split(",")[0] + after
    ax.set_title(name, loc="left", fontsize=11, color=INK, parse_math=False)
    return ax


def fitted(fit: Fit, ax: Axes | None = None) -> Axes:
    """The data and the estimate; this is what ``fit.plot()`` draws."""
    rows = fit.fitted
    if fit.response == "increment":
        ax = _increments(rows, ax)
    else:
        x, y = observed(fit)
        ax = canvas(ax, label(rows.columns[0]), response_label(fit), rows)
        grid = np.linspace(x.min(), x.max(), 200)
        drawn: dict[str, Artist] = {"Observed": ax.plot(x, y, **DATA.points(len(x)))[0]}
        (drawn["Fitted"],) = ax.plot(grid, fit.predict(grid), **ESTIMATE.line)
        for kind, edges in bands(fit, grid).items():
            alpha = 0.35 if kind == "confidence" else 0.12
            band = ax.fill_between(grid, *edges, color=ESTIMATE.colour, alpha=alpha, lw=0)
            drawn[f"95% {kind} band"] = band
        place = (
            "lower right" if isinstance(fit, CurveFit) and fit.ok else "best"
        )  # that ignores bands
        key(ax, drawn | gear_limits(fit, ax), loc=place)
    return title(ax, fit.method, "" if fit.ok else ": no estimate")


def residuals(fit: Fit, against: str = "predicted", *, ax: Axes | None = None) -> Axes:
    """Residuals in units of the SD that the model expects. About 95% should lie within ±2.

    `against` is "predicted", or a column such as "release_length" or "age".
    """
    expect(fit, Fit, "a fit, such as fit_curve returns")
    rows = fit.fitted
    x = rows[against] if against in rows and against != "sd" else numbers(fit.data, against)
    xlabel = (
        f"Predicted {label(fit.response).lower()}" if against == "predicted" else label(against)
    )
    ax = canvas(ax, xlabel, "Standardised residual", rows)
    ax.plot(x, fit.residuals / rows["sd"], **DATA.points(fit.n))
    ax.axhline(0, **ESTIMATE.line)
    for edge in (-2, 2):
        ax.axhline(edge, color=ESTIMATE.colour, linewidth=1, linestyle=":")
    return ax


def curves(
    named: Mapping[Name, LengthAtAge],
    ages: tuple[float, float],
    *,
    truth: Hashable = None,
    data: pd.DataFrame | None = None,
    ax: Axes | None = None,
) -> Axes:
    """Several growth curves over a range of ages, and optionally `data` with age and length.

    `named` maps each label to a curve, a length-at-age fit, or a function of age. The one whose
    label is `truth` is drawn as the truth.
    """
    expect(named, Mapping, "a dictionary from each label to its curve")
    if truth is not None:
        choice("truth", truth, named)
    grid = np.linspace(*interval("ages", ages), 300)
    sources = [getattr(curve, "data", None) for curve in named.values()]
    ax = canvas(ax, label("age"), "Length", data, *sources)
    if data is not None:
        ax.plot(numbers(data, "age"), numbers(data, "length"), **DATA.points(len(data)))
    styles, drawn = iter(estimate_styles(len(named))), {}
    for name, curve in named.items():
        style = TRUTH if name == truth else next(styles)
        (drawn[name],) = ax.plot(grid, length_function(curve)(grid), **style.line)
    key(ax, drawn)
    return ax
