"""The standard figures. Each takes an optional `ax=`, and returns the Matplotlib axes."""

from matplotlib.axes import Axes

from growthlab.checks import choice
from growthlab.plots.columns import estimates, histogram, lines, scatter
from growthlab.plots.fits import curves, residuals
from growthlab.plots.reports import age_bias, heatmap, margins

__all__ = [
    "age_bias",
    "curves",
    "diagram",
    "estimates",
    "heatmap",
    "histogram",
    "lines",
    "margins",
    "residuals",
    "scatter",
]


def diagram(name: str, *, ax: Axes | None = None) -> Axes:
    """One of the book's explanatory pictures, by name. A wrong name lists them all."""
    from growthlab.course.drawings.diagrams import DIAGRAMS  # the one seam from plots to the course

    choice("name", name, DIAGRAMS)
    return DIAGRAMS[name](ax)
