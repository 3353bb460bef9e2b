"""The standard figures. Each takes an optional `ax=`, and returns the Matplotlib axes."""

from growthlab.plots.diagrams import diagram
from growthlab.plots.fits import curves, residuals
from growthlab.plots.reports import age_bias, heatmap, margins
from growthlab.plots.tables import estimates, histogram, lines, scatter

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
