"""Pictures of the ideas in Francis's method: two rates, a funnel and a season."""

import numpy as np
from matplotlib.axes import Axes

from growthlab.course.drawings.drawing import Drawing, note
from growthlab.plots.style import DATA, ESTIMATE, INK, OTHER, RIVAL, canvas


def francis_rates(ax: Axes | None) -> Axes:
    """Two growth rates fix a line, and a small change in one moves L∞ a long way."""
    ax = canvas(ax, "Length at release (cm)", "Growth in the next year (cm)")
    alpha, beta, g_alpha = 100, 150, 12
    ax.axvspan(90, 160, color=DATA.colour, alpha=0.12, linewidth=0)
    ax.text(125, 15.2, "sizes\ntagged", fontsize=10, color=INK, ha="center", va="center")
    for g_beta, style in ((10, RIVAL), (9, ESTIMATE)):
        linf = (beta * g_alpha - alpha * g_beta) / (g_alpha - g_beta)
        ax.plot([alpha, linf], [g_alpha, 0], **style.line)
        ax.plot([alpha, beta], [g_alpha, g_beta], **style.points())
        ax.plot(linf, 0, clip_on=False, **style.points())
    for length, rate, name in ((alpha, g_alpha, "α"), (beta, 9, "β")):
        ax.vlines(length, 0, rate, color=INK, linewidth=0.8, linestyle=":")
        ax.text(length - 3, 0.5, name, fontsize=12, color=INK, ha="right")
    ax.text(94, 12, r"$g_\alpha$", fontsize=12, color=INK, ha="right", va="center")
    ax.text(145, 8.3, r"$g_\beta$", fontsize=12, color=INK, ha="right", va="center")
    note(ax, "raise this rate by 1 cm…", (153, 10.2), (190, 12.8))
    note(ax, "…and L∞ moves\nby 100 cm", (400, 0.3), (335, 6.8))
    ax.text(266, 0.7, "L∞ = 300 cm", fontsize=10, color=ESTIMATE.colour, ha="right")
    ax.set(xlim=(60, 430), ylim=(0, 16.5), yticks=range(0, 16, 3))
    return ax


def francis_funnel(ax: Axes | None) -> Axes:
    """Error of one width and variability that widens, and the funnel that they make together."""
    ax = canvas(ax, "Expected growth, μ (cm)", "Observed less expected growth (cm)")
    v, s, mu = 0.3, 3, np.linspace(0, 30, 100)
    reach = 2 * np.hypot(v * mu, s)
    ax.fill_between(mu, -reach, reach, color=ESTIMATE.colour, alpha=0.1, linewidth=0)
    for side in (-1, 1):
        ax.plot(mu, side * reach, **ESTIMATE.line)
        ax.plot(mu, side * 2 * v * mu, **RIVAL.line)
        ax.plot(mu, np.full_like(mu, side * 2 * s), **OTHER.line)
    ax.text(12, 13, "both together", fontsize=10, color=ESTIMATE.colour, ha="right")
    ax.text(29.5, 8.6, "variability alone, v", fontsize=10, color=RIVAL.colour, ha="right")
    ax.text(29.5, 2.8, "error alone, s", fontsize=10, color=OTHER.colour, ha="right")
    note(ax, "no time to grow:\nall error", (0.2, -6.3), (1, -17))
    ax.set(xlim=(0, 30), ylim=(-22, 22))
    return ax


def francis_season(ax: Axes | None) -> Axes:
    """The speed of growth through a year, with the strength and the date of its peak."""
    ax = canvas(ax, "Date (fraction of the year)", "Growth rate ÷ its yearly mean")
    u, w, date = 0.8, 0.5, np.linspace(0, 1, 201)
    speed = 1 + u * np.cos(2 * np.pi * (date - w))
    out = slice(50, 151)
    ax.fill_between(date[out], speed[out], color=DATA.colour, alpha=0.15, linewidth=0)
    ax.plot(date, speed, **ESTIMATE.line)
    ax.axhline(1, color=INK, linewidth=1, linestyle="--")
    ax.annotate("", (w, 1 + u), (w, 1), arrowprops={"arrowstyle": "<->", "color": INK})
    ax.text(w + 0.015, 1.35, "u = 0.8", fontsize=10, color=INK)
    ax.text(w, 1.87, "peak at w = 0.5", fontsize=10, color=INK, ha="center")
    ax.text(0.01, 1.04, "no season", fontsize=10, color=INK)
    area = "half a year at liberty,\nbut 0.75 of\na year's growth"
    ax.text(w, 0.5, area, fontsize=10, color=INK, ha="center", va="center")
    ax.set(xlim=(0, 1), ylim=(0, 2.1), xticks=np.linspace(0, 1, 5), yticks=np.linspace(0, 2, 5))
    return ax


DRAWINGS: list[Drawing] = [francis_rates, francis_funnel, francis_season]
