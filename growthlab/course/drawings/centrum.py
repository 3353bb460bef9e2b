"""The anatomy of a vertebra. Here x runs outward from the focus, and y along the backbone."""

from collections.abc import Iterable

import numpy as np
from matplotlib.axes import Axes
from matplotlib.colors import to_rgb
from matplotlib.patches import Polygon

from growthlab.checks import Array
from growthlab.course.drawings.drawing import note
from growthlab.plots.style import INK, Look, canvas

PALE, DENSE, ZONE, SHADE = "#f7f0e1", "#dcc79c", "#5c4724", "#b49b6c"
BIRTH, EDGE = 2.6, 10.0  # radii
ARM = 0.76  # the share of the way from the midline to a face at which the corpus calcareum starts


def radius_at(age: Array | float) -> Array:
    """In a shark whose growth is slowing, and which reaches EDGE at an age of 7.7."""
    return BIRTH + (EDGE - BIRTH) * np.expm1(-0.2 * np.asarray(age)) / np.expm1(-0.2 * 7.7)


BANDS = radius_at(np.arange(8.0))


def face(radius: Array | float) -> Array:
    """The height of a hollow face above the focus. It changes its angle at the birth mark."""
    return np.asarray(np.interp(radius, [0, BIRTH, EDGE], [0.2, 2.35, 5.7]))


def place(radius: Array | float, across: Array | float) -> Array:
    """The x and y of the edge when it had this radius, from one face (−1) across to the other."""
    lip = np.exp(-(((np.abs(across) - 0.93) / 0.16) ** 2))
    return np.array([radius * (0.92 + 0.04 * across**2 + 0.045 * lip), face(radius) * across])


def layer(inner: float, outer: float, start: float = -1, end: float = 1) -> Array:
    """The outline of what was laid down between two radii."""
    radii, across = np.linspace(inner, outer, 150), np.linspace(start, end, 120)
    there = [place(radii, start), place(outer, across)]
    return np.hstack([*there, place(radii[::-1], end), place(inner, across[::-1])])


def wedge(
    ax: Axes,
    bands: Iterable[float],
    edge: float = EDGE,
    scale: tuple[float, float] = (1, 1),
    at: tuple[float, float] = (0, 0),
) -> None:
    """Half of a section, with a narrow translucent zone that ends at each band's radius."""

    def fill(outline: Array, colour: str, alpha: float = 1, rim: float = 0) -> None:
        points = outline.T * scale + at
        ax.add_artist(Polygon(points, fc=(*to_rgb(colour), alpha), ec=INK, lw=rim, zorder=3))

    arms = [(-1, -ARM), (ARM, 1)]
    fill(layer(0, edge), PALE)
    for arm in arms:
        fill(layer(0, edge, *arm), DENSE)
    for radius in bands:
        inner = radius - 0.27 + 0.013 * radius
        fill(layer(inner, radius, -ARM, ARM), ZONE, 0.4)
        for arm in arms:
            fill(layer(inner, radius, *arm), ZONE)
    fill(layer(0, edge), PALE, 0, rim=0.9)


def vertebra(ax: Axes | None) -> Axes:
    """The bow-tie section, with its parts named on the left and its bands counted on the right."""
    ax = canvas(ax, "", "")
    for side in (-1, 1):
        wedge(ax, BANDS, scale=(side, 1))
    for count, radius in enumerate(BANDS):
        below = -float(face(radius)) - 0.3
        ax.text(radius, below, str(count), size=10, color=INK, ha="center", va="top")
    ax.plot(0, 0, "o", color=INK, markersize=4, zorder=4)
    span = {"arrowstyle": "<->", "color": INK, "shrinkA": 0, "shrinkB": 0}
    ax.annotate("", (0, 0), tuple(place(EDGE, 0.72)), arrowprops=span, zorder=5)
    plate = {"facecolor": PALE, "edgecolor": "none", "pad": 1}
    slant: Look = {"rotation": 23, "ha": "center", "va": "center", "bbox": plate, "zorder": 6}
    ax.text(5.2, 2.25, "radius", fontsize=10, color=INK, **slant)
    for text, ends, where in [
        ("one band pair", BANDS[1:3], (2.6, 6.4)),
        ("margin", np.array([BANDS[-1], EDGE]), (9.6, 7.3)),
    ]:
        bracket = np.repeat(ends, 2)
        ax.plot(bracket, face(bracket) + np.array([0.2, 0.55, 0.55, 0.2]), color=INK, linewidth=1)
        note(ax, text, (ends.mean(), float(face(ends.mean())) + 0.5), where)
    note(ax, "focus", (0, 0), (-0.9, -3.2))
    note(ax, "birth mark: the\nangle changes", (-BIRTH, 2.35), (-3.2, 4.6))
    note(ax, "translucent zone", tuple(place(BANDS[2] - 0.1, -1) * [-1, 1]), (-9.6, -6.6))
    note(ax, "opaque zone", tuple(place(4.7, -0.9) * [-1, 1]), (-3.7, -5.2))
    note(ax, "edge", tuple(place(EDGE, 0.1)), (10.2, 1.3))
    note(ax, "corpus calcareum\n(the dense arm)", tuple(place(7.2, 0.88) * [-1, 1]), (-9.6, 6.9))
    ax.text(
        -5.7, 0, "intermedialia", size=10, color=INK, ha="center", va="center", bbox=plate, zorder=6
    )
    ax.set(xlim=(-11.5, 12.5), ylim=(-7.8, 7.8), aspect="equal")
    ax.axis("off")
    return ax


def _ring(radius: float, height: float, turn: Array, centre: float) -> Array:
    """A circle around the backbone's line, seen from a little above. Turns up to π are far away."""
    return np.array([centre + radius * np.cos(turn), 0.9 * height + 0.42 * radius * np.sin(turn)])


def _spool(ax: Axes, centre: float, whole: bool) -> None:
    """A centrum that stands on one face, or the far half of one."""
    far = np.linspace(0, np.pi, 80)
    top, (x, y) = float(face(EDGE)), place(EDGE, np.linspace(-1, 1, 120))
    turn = np.append(far, np.pi + far) if whole else far
    foot = _ring(EDGE, -top, -far if whole else far, centre)
    right, left = np.array([centre + x, 0.9 * y]), np.array([centre - x, 0.9 * y])
    side = np.hstack([right, _ring(EDGE, top, far, centre), left[:, ::-1], foot[:, ::-1]])
    (body,) = ax.fill(*side, facecolor=DENSE if whole else SHADE, edgecolor=INK, linewidth=0.9)
    if whole:
        for height in (top - 1.1, 1.1 - top):  # the two rims stand proud of the waist
            lip = _ring(0.97 * EDGE, height, -far, centre)
            ax.plot(*lip, color=SHADE, linewidth=0.9)[0].set_clip_path(body)
    rim = _ring(EDGE, top, turn, centre)
    (hollow,) = ax.fill(
        *(rim if whole else np.hstack([rim, np.array([[centre], [0]])])), facecolor=PALE
    )
    for radius in np.linspace(EDGE, 0.3, 20):  # darker as it deepens
        colour = np.add(to_rgb(SHADE), np.subtract(to_rgb(PALE), to_rgb(SHADE)) * radius / EDGE)
        ring = _ring(radius, float(face(radius)), np.append(far, np.pi + far), centre)
        ax.fill(*ring, color=colour, linewidth=0)[0].set_clip_path(hollow)
    for radius in BANDS:
        ring = _ring(radius, float(face(radius)), turn, centre)
        ax.plot(*ring, color=ZONE, linewidth=0.5, alpha=0.6)[0].set_clip_path(hollow)
    ax.plot(*rim, color=INK, linewidth=0.9)


def vertebra_cut(ax: Axes | None) -> Axes:
    """A whole centrum with the line of the saw, and the bow tie that the cut lays bare."""
    ax = canvas(ax, "", "")
    whole, half = -11.8, 12
    _spool(ax, whole, whole=True)
    _spool(ax, half, whole=False)
    for side in (-1, 1):
        wedge(ax, BANDS, scale=(side, 0.9), at=(half, 0))
    x = np.array([-EDGE, -BIRTH, -1.3, np.nan, 1.3, BIRTH, EDGE])  # the near rim hides the middle
    ax.plot(whole + x, 0.9 * face(np.abs(x)), color=INK, linewidth=1.6, linestyle="--")
    plane = whole + 11.2 * np.array([-1, 1, 1, -1]), [10.4, 10.4, -7, -7]
    ax.fill(*plane, facecolor="#e6e9ec", edgecolor=INK, linewidth=0.8, linestyle="--", zorder=0)
    ax.annotate("", (whole, 14), (whole, 1), arrowprops={"arrowstyle": "-|>", "color": INK})
    ax.text(whole + 0.7, 12.8, "to the head", fontsize=10, color=INK, va="center")
    ax.plot(half, 0, "o", color=INK, markersize=4, zorder=4)
    note(ax, "the cut", (whole - 9, 10.4), (-22.5, 12.8))
    note(ax, "hollow face", (half + 1, 5), (half + 1, 12.8))
    note(ax, "the other hollow", (half + 1, -2), (half - 1, -8.6))
    note(ax, "focus", (half, 0), (half - 7, -7.6))
    for centre, text in [(whole, "The centrum"), (half, "Sawn through the focus")]:
        ax.text(centre, -12.4, text, fontsize=11, color=INK, ha="center")
    ax.set(xlim=(-23.3, 23), ylim=(-13.5, 14.5), aspect="equal")
    ax.axis("off")
    return ax
