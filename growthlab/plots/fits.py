"""Figures of fits: the data with the estimate, rival curves, and residuals."""

from collections.abc import Mapping
from typing import Any

import numpy as np
import pandas as pd
from matplotlib.axes import Axes
from matplotlib.figure import Figure

from growthlab.checks import choice, expect, interval, numbers
from growthlab.fitting.fit import Fit
from growthlab.length_at_age.rivals import length_function
from growthlab.plots.style import DATA, ESTIMATE, INK, TRUTH, canvas, estimate_styles, key
from growthlab.plots.tables import label


def _columns(fit: Fit) -> dict[str, Any]:
    return {name: values[0] for name, values in fit._data.items()}


def _increments(fit: Fit, ax: Axes | None) -> Axes:
    """Growth depends on both length and time, so each shark is drawn beside its own prediction."""
    data = _columns(fit)
    by_time = np.ptp(data["release_length"]) < 0.5 * data["release_length"].max()
    along = "years" if by_time else "release_length"
    ax = canvas(ax, label(along), label("increment"), fit._frame)
    x, observed, predicted = data[along], data["increment"], fit.predict()
    if fit.n <= 100:
        ax.vlines(x, observed, predicted, color=DATA.colour, linewidth=0.7)
    drawn = {"Observed": ax.plot(x, observed, **DATA.points(fit.n))[0]}
    look: dict[str, Any] = ESTIMATE.points() | {"marker": "_", "mew": 2, "markersize": 8}
    (drawn["Predicted for that shark"],) = ax.plot(x, predicted, **look)
    key(ax, drawn)
    return ax


def fitted(fit: Fit, ax: Axes | None = None) -> Axes:
    """The data and the estimate; this is what ``fit.plot()`` draws."""
    model, data = fit._model, _columns(fit)
    if model.response == "increment":
        ax = _increments(fit, ax)
    else:
        along = model.inputs[0]
        x, y = data[along], data[model.response]
        ylabel = "Share mature" if model.response == "mature" else label(model.response)
        ax = canvas(ax, label(along), ylabel, fit._frame)
        grid = np.linspace(x.min(), x.max(), 200)
        drawn: dict[str, Any] = {"Observed": ax.plot(x, y, **DATA.points(fit.n))[0]}
        (drawn["Fitted"],) = ax.plot(grid, fit.predict(grid), **ESTIMATE.line)
        if hasattr(fit, "band") and fit.ok:
            for kind, alpha in [("confidence", 0.35), ("prediction", 0.12)]:
                if kind == "confidence" or "weight" not in data:
                    edges = fit.band(grid, kind)[["lower", "upper"]].to_numpy().T
                    look: dict[str, Any] = {"color": ESTIMATE.colour, "alpha": alpha, "lw": 0}
                    drawn[f"95% {kind} band"] = ax.fill_between(grid, *edges, **look)
        key(ax, drawn)
    name = fit.method.split(" (")[0].split(",")[0]
    ax.set_title(name + ("" if fit.ok else ": no estimate"), loc="left", fontsize=11, color=INK)
    return ax


def residuals(fit: Fit, against: str = "predicted", *, ax: Axes | None = None) -> Axes:
    """Residuals in units of the SD that the model expects. About 95% should lie within ±2.

    `against` is "predicted", or a column such as "release_length" or "age".
    """
    data = _columns(fit)
    if against == "predicted":
        x, xlabel = fit.predict(), f"Predicted {label(fit._model.response).lower()}"
    else:
        x, xlabel = data[against] if against in data else numbers(fit.data, against), label(against)
    with np.errstate(all="ignore"):
        scaled = fit.residuals / fit._model.spread(fit._solution.theta, fit._data)[0]
    ax = canvas(ax, xlabel, "Standardised residual", fit._frame)
    ax.plot(x, scaled, **DATA.points(fit.n))
    ax.axhline(0, **ESTIMATE.line)
    for edge in (-2, 2):
        ax.axhline(edge, color=ESTIMATE.colour, linewidth=1, linestyle=":")
    return ax


def curves(
    named: Mapping[Any, Any],
    ages: tuple[float, float],
    *,
    truth: Any = None,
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
    sources = [curve._frame for curve in named.values() if isinstance(curve, Fit)]
    ax = canvas(ax, label("age"), "Length", data, *sources)
    if data is not None:
        ax.plot(numbers(data, "age"), numbers(data, "length"), **DATA.points(len(data)))
    styles, drawn = iter(estimate_styles(len(named))), {}
    for name, curve in named.items():
        style = TRUTH if name == truth else next(styles)
        (drawn[name],) = ax.plot(grid, length_function(curve)(grid), **style.line)
    key(ax, drawn)
    return ax


def side_by_side(fits: list[Fit]) -> Figure:
    """Each fit's plot, two to a row, in a figure that pyplot does not keep open."""
    columns = min(len(fits), 2)
    rows = -(-len(fits) // columns)
    figure = Figure(figsize=(4.6 * columns, 3.4 * rows), dpi=120, layout="constrained")
    for place, fit in enumerate(fits, 1):
        fitted(fit, figure.add_subplot(rows, columns, place))
    return figure
