"""Pictures for the first chapter: the sharks themselves, and how they are studied."""

import matplotlib.pyplot as plt
import numpy as np
from matplotlib.axes import Axes
from matplotlib.patches import Circle, FancyBboxPatch
from scipy.stats import norm

from growthlab.course.drawings.drawing import Drawing
from growthlab.course.drawings.outlines import DUSKY, NERVOUS, NIGHT, SEVENGILL, SHARKS, Shark, draw
from growthlab.course.drawings.places import study_map
from growthlab.plots.style import ESTIMATE, INK, SIZE, TRUTH, Look, canvas, dress, stamp

Point = tuple[float, float]

# Total length (cm) at birth, at a female's maturity, and at the largest. Chapter 1 has the sources.
LENGTHS = {
    DUSKY: (93, 280, 389),
    SEVENGILL: (45, 200, 300),
    NIGHT: (67, 203, 280),
    NERVOUS: (33, 101, 133),
}
# Where each species' name and its three snouts go, in cm down the page.
LAYOUT = {
    DUSKY: (-10, -39, -95, -186),
    SEVENGILL: (-280, -301, -331, -387),
    NIGHT: (-448, -472, -509, -573),
    NERVOUS: (-634, -655, -682, -721),
}
# Each label, the point that it marks, and its own centre.
FEATURES: dict[Shark, list[tuple[str, Point, Point]]] = {
    DUSKY: [
        ("short, rounded\nsnout", (1.5, -1.7), (10, -12)),
        ("low first dorsal fin", (41.7, 12), (61, 13)),
        ("long, sickle-shaped pectoral fin", (33.8, -15.5), (67, -16)),
    ],
    SEVENGILL: [
        ("broad, blunt\nhead", (2, -2.2), (7.5, -12)),
        ("seven gill slits", (16, 1), (24, 10.3)),
        ("one dorsal fin, far back", (59.2, 8), (80, 13)),
        ("speckles", (37, -1), (41, -13)),
        ("long, low tail", (87, 0.8), (90, -10)),
    ],
    NIGHT: [
        ("long, pointed\nsnout", (2.5, -1.2), (8.5, -12)),
        ("large eye", (10.3, 1.6), (20, 10)),
        ("small dorsal fins", (41.8, 10), (61, 12)),
        ("", (66.6, 4.7), (65, 10)),
        ("short pectoral fin", (33.7, -12.5), (55, -14)),
    ],
    NERVOUS: [
        ("short, blunt\nsnout", (1.5, -2), (8, -12.5)),
        ("dark edges to the fins", (41, 14), (64, 15)),
        ("", (87, 8.2), (80, 13)),
        ("stocky body", (41, -5), (48, -15.5)),
    ],
}


def sheet(ax: Axes | None, x: Point, y: Point) -> Axes:
    """Bare axes with one scale across and up, as wide as the book's other figures."""
    if ax is None:
        height = SIZE[0] * (y[1] - y[0]) / (x[1] - x[0])
        _, ax = plt.subplots(figsize=(SIZE[0], height), dpi=160, layout="constrained")
    ax.set(xlim=x, ylim=y, aspect="equal")
    ax.set_axis_off()
    return ax


def point_out(ax: Axes, text: str, at: Point, where: Point) -> None:
    """Like `note`, but centred."""
    pointer = {"arrowstyle": "-", "color": INK, "linewidth": 0.7, "shrinkA": 0, "shrinkB": 0}
    look: Look = {"fontsize": 10.5, "color": INK, "ha": "center", "va": "center"}
    ax.annotate(text, at, where, arrowprops=pointer, **look)


def four_sharks(ax: Axes | None) -> Axes:
    """The four species drawn to one length, with what tells them apart."""
    ax = sheet(ax, (-2, 102), (-146, 20))
    for row, shark in enumerate(SHARKS):
        y = -42 * row
        draw(ax, shark, snout=(0, y))
        ax.text(-1, y + 16, shark.name, fontsize=12, color=INK, weight="bold")
        for text, at, where in FEATURES[shark]:
            point_out(ax, text, (at[0], at[1] + y), (where[0], where[1] + y))
    return ax


def sharks_to_scale(ax: Axes | None) -> Axes:
    """Each species at birth, at maturity and at its largest, all to one scale."""
    ax = dress(sheet(ax, (-8, 408), (-752, 0)), "Total length (cm)", "")
    ax.set_axis_on()
    ax.set(yticks=[], xticks=range(0, 401, 100))
    ax.spines["left"].set_visible(False)
    for shark, (title, *snouts) in LAYOUT.items():
        ax.text(0, title, shark.name, fontsize=12, color=INK, weight="bold", va="center")
        stages = zip(("newborn", "mature", "largest"), LENGTHS[shark], snouts, strict=True)
        for stage, length, y in stages:
            draw(ax, shark, length, (0, y))
            text = f"{stage}, {length} cm"
            x, align, drop = (length + 5, "left", 0.05) if length < 350 else (400, "right", -0.13)
            ax.text(x, y + drop * length, text, fontsize=10.5, color=INK, ha=align, va="center")
    return ax


def three_lengths(ax: Axes | None) -> Axes:
    """Total, fork and precaudal length on a dusky shark, with its fins named and a tag in one."""
    ax = sheet(ax, (-2, 102), (-47, 24))
    draw(ax, DUSKY)
    arrow = {"arrowstyle": "<|-|>", "color": INK, "linewidth": 1, "shrinkA": 0, "shrinkB": 0}
    ends = {
        "Precaudal length: to the pit before the tail": (76.4, 1.55, -27),
        "Fork length: to the fork of the tail": (83.6, -2.1, -35.5),
        "Total length: to the tip of the tail": (100, 13.2, -44),
    }
    guide: Look = {"color": INK, "linewidth": 0.8, "linestyle": ":"}
    ax.plot([0, 0], [-0.4, -46], **guide)
    for text, (x, top, y) in ends.items():
        ax.plot([x, x], [top, y - 2], gid=text, **guide)
        ax.annotate("", (0, y), (x, y), arrowprops=arrow)
        ax.text(3, y + 1.3, text, fontsize=11, color=INK)
    tag: Look = {"fc": "#f0c419", "ec": INK, "lw": 0.7}
    ax.add_patch(FancyBboxPatch((35.2, 8.6), 3.2, 0.5, "round,pad=.55", gid="tag", **tag))
    ax.add_patch(Circle((35.4, 8.85), 0.28, color=INK))
    point_out(ax, "numbered tag", (34.6, 9.1), (17, 15))
    point_out(ax, "first dorsal fin", (40.5, 14.3), (44, 21))
    point_out(ax, "second\ndorsal fin", (66.5, 5.1), (63, 13.5))
    point_out(ax, "pit", (76.3, 2.2), (76, 9))
    point_out(ax, "fork", (84.3, -2.1), (92, -3))
    point_out(ax, "pectoral fin", (26, -12.7), (13, -16))
    point_out(ax, "pelvic fin", (54, -8.4), (49, -15))
    point_out(ax, "anal fin", (66.5, -5.8), (67, -13))
    return ax


def two_ways_to_miss(ax: Axes | None) -> Axes:
    """Bias beside imprecision: the answers of three imaginary methods, in many studies."""
    ax = canvas(ax, "Estimated growth (cm per year)", "")
    methods = {"Unbiased,\nprecise": (10, 0.4), "Unbiased,\nimprecise": (10, 1.8)}
    methods["Biased,\nprecise"] = (13, 0.4)
    rng, chance = np.random.default_rng(1), norm.ppf((np.arange(40) + 0.5) / 40)
    for row, (centre, sd) in enumerate(methods.values()):
        ax.plot(centre + sd * chance, row + rng.uniform(-0.2, 0.2, 40), **ESTIMATE.points())
    ax.axvline(10, **TRUTH.line)
    ax.text(10.15, -0.42, "Truth", fontsize=11, color=TRUTH.colour)
    ax.annotate("", (10, 2.4), (13, 2.4), arrowprops={"arrowstyle": "<|-|>", "color": INK})
    ax.text(11.5, 2.32, "bias", fontsize=11, color=INK, ha="center")
    ax.set(xlim=(5, 15), ylim=(2.65, -0.65), yticks=range(3), yticklabels=list(methods))
    ax.grid(False, axis="y")
    stamp(ax)
    return ax


DRAWINGS: list[Drawing] = [four_sharks, sharks_to_scale, three_lengths, study_map, two_ways_to_miss]
