"""The four sharks from the left side, and the pen that draws them.

Points are "x,y" in hundredths of total length: x back from the snout, and y up from the body's
axis. A smooth curve runs through them, and turns a corner at each "|".
"""

from dataclasses import dataclass

import numpy as np
from matplotlib.axes import Axes
from matplotlib.patches import Circle, PathPatch, Polygon
from matplotlib.path import Path
from matplotlib.transforms import Affine2D
from scipy.interpolate import CubicSpline
from scipy.ndimage import gaussian_filter1d

from growthlab.curves import Array
from growthlab.plots.style import INK, Look

PALE = "#f6f3ec"


@dataclass(frozen=True)
class Shark:
    """The parts of one species. Each fin starts at the front of its base."""

    name: str
    colour: str
    body: str  # from the snout along the back, round the tail, and home along the belly
    flank: str  # where the dark back meets the pale belly
    dorsals: tuple[str, ...]
    pectoral: str
    pelvic: str
    anal: str
    mouth: str
    eye: tuple[float, float, float]  # x, y and radius
    slits: int
    first_slit: tuple[float, float, float]  # x, top and bottom
    last_slit: tuple[float, float, float]
    speckled: bool = False
    dark_edges: bool = False


DUSKY = Shark(
    "Dusky shark",
    "#94979a",
    body="""0,-.4 .6,.7 3,2 8,3.7 16,5.6 25,7 34,7.3 44,6.5 55,4.9 66,3.1 73,2.15 75.9,2
        | 76.4,1.55 | 76.8,2.1 | 82,4.7 90,8.8 97,12.2 100,13.2 | 99.4,11.2 97.7,8.5 96.2,7.1
        | 95,7.6 | 91,4.5 87,1.7 84.4,-.3 83.6,-2.1 84.3,-5.2 85.3,-8.3 | 85.2,-8.8 84.6,-8.7
        | 82.5,-7.4 79.5,-4.6 76.7,-1.9 | 76.3,-1.45 | 75.9,-1.8 | 72,-1.9 64,-3 53,-4.9 42,-6.3
        31,-6.7 21,-6 13,-4.6 7,-3.1 2.6,-2 .6,-1.3 0,-.4""",
    flank="0,-.7 6,-.9 12,-1.6 18,-3.1 24,-4.2 32,-3.9 42,-3 54,-2.6 66,-1.5 76.3,-1.4",
    dorsals=(
        "30.5,7.1 33.8,10 37.6,13 42,14.6 | 41.9,12.8 41.4,10 42.3,8.2 45.6,7 | 41,6.6",
        "63.5,3.4 65.4,4.6 67,5.2 | 67.8,4.1 71.2,3.2 | 67.3,2.8",
    ),
    pectoral="""20.5,-3.4 23,-8.3 28,-14.6 36.2,-19.6 | 34.6,-16.6 31.2,-11.6 29.8,-8.4 31,-6
        | 27,-4""",
    pelvic="50.5,-4.7 52.5,-7.2 55,-9 | 56,-6.9 58.6,-5.2 | 55.5,-4",
    anal="63,-2.8 65,-4.9 67.8,-6.2 | 67.4,-4.6 68,-3.6 70.7,-2.9 | 67,-2.2",
    mouth="6.6,-3 8.6,-2.7 11.2,-2.7",
    eye=(7, 0.5, 0.65),
    slits=5,
    first_slit=(17, 0.7, -2.9),
    last_slit=(22.2, 0.1, -2.8),
)
NIGHT = Shark(
    "Night shark",
    "#7c8591",
    body="""0,-.3 .8,.35 4,1.35 10,3 18,4.9 27,6.2 36,6.5 46,5.7 56,4.3 66,2.8 72,2 74.9,1.9
        | 75.4,1.45 | 75.8,2 | 81,4.4 89,8.1 96.5,11.3 100,12.4 | 99.3,10.6 97.7,8.2 96.2,6.9
        | 95,7.4 | 90.5,4.1 86,1.3 83.3,-.5 82.4,-2.1 83,-5 83.9,-7.8 | 83.8,-8.3 83.2,-8.2
        | 81.3,-7 78.4,-4.3 75.7,-1.8 | 75.3,-1.35 | 74.9,-1.7 | 71,-1.8 64,-2.7 54,-4.5 43,-5.8
        33,-6.2 23,-5.5 15,-4.1 9,-2.7 3.5,-1.5 .8,-.85 0,-.3""",
    flank="0,-.4 8,-1 14,-1.6 20,-2.8 26,-3.9 34,-3.5 43,-2.7 54,-2.3 66,-1.3 75.3,-1.3",
    dorsals=(
        "34,6.4 36.3,8.5 38.8,11 41.9,12.3 | 41.9,10.9 41.8,8.6 42.8,7.1 46.2,6.2 | 42,6",
        "63.8,3 65.4,4.1 66.7,4.6 | 67.6,3.7 71.8,2.9 | 67.2,2.5",
    ),
    pectoral="""23,-3.2 25.2,-7.5 29,-12 34.6,-15.8 | 33.8,-13 32,-9.5 31.4,-7.2 32.3,-5.4
        | 28.7,-3.7""",
    pelvic="51,-4.4 52.8,-6.5 54.8,-7.9 | 55.8,-6.2 58.2,-4.8 | 55.5,-3.8",
    anal="63,-2.6 64.8,-4.5 67.2,-5.6 | 66.9,-4.2 67.5,-3.3 70.6,-2.7 | 66.6,-2.1",
    mouth="9.4,-2.8 11.4,-2.55 13.8,-2.55",
    eye=(9.8, 0.45, 1.15),
    slits=5,
    first_slit=(19.6, 0.2, -2.6),
    last_slit=(24.4, -0.2, -2.6),
)
SEVENGILL = Shark(
    "Broadnose sevengill shark",
    "#a09c94",
    body="""0,-.4 .5,1 2.5,2.3 7,3.7 14,5.1 24,6.1 35,6.1 46,5.1 56,3.7 64,2.7 69,2.6 76,3.6
        86,5.5 95,7.1 100,7.5 | 99.4,5.7 97.5,3.5 95.8,2.6 | 94.6,3.6
        | 89,1.5 82,-.8 78.4,-2.3 77,-4 76.7,-6.5 | 76.4,-7 75.8,-6.9 | 73.4,-5.6 70.5,-3.3 68,-2
        | 64,-2.1 57,-3.1 47,-4.8 36,-6.1 25,-6.4 16,-5.7 9,-4.4 4,-2.9 .9,-1.7 0,-.4""",
    flank="0,-.9 5,-1.2 11,-2 17,-3.6 23,-4.6 31,-4.1 42,-3 54,-2.1 62,-1.5 68,-1.9",
    dorsals=("51.5,4.2 54,6.2 56.8,8.2 59,8.8 | 59.4,7.4 59.7,5.4 62,3.7 | 58.6,3.2",),
    pectoral="""20.2,-4.1 22.2,-8.2 25.6,-12 29.8,-14.2 | 29.9,-12 29.6,-9 30.4,-6.2
        | 26.6,-4.3""",
    pelvic="43,-4.9 45.2,-7.2 47.8,-8.6 | 49.6,-6.7 53,-4.8 | 50,-3.9",
    anal="57.2,-2.8 59.2,-4.6 61.3,-5.5 | 62.3,-4.1 64.6,-2.9 | 62,-2",
    mouth="3,-2.55 6.4,-2.4 10.4,-2.8",
    eye=(4.9, 0.8, 0.55),
    slits=7,
    first_slit=(12.8, 1.6, -4.2),
    last_slit=(19.4, -0.2, -3.7),
    speckled=True,
)
NERVOUS = Shark(
    "Nervous shark",
    "#ab9f86",
    body="""0,-.4 .5,.9 2.6,2.3 7,4.1 15,6.3 24,7.7 33,8 43,7.2 54,5.5 65,3.5 72,2.45 74.9,2.3
        | 75.4,1.85 | 75.8,2.4 | 81,5 89,9 96.5,12.3 100,13.2 | 99.4,11.1 97.5,8.2 95.8,6.7
        | 94.6,7.3 | 90.5,4.2 86.5,1.4 83.9,-.6 83,-2.4 83.7,-5.6 84.7,-8.9 | 84.6,-9.4 84,-9.3
        | 81.8,-8 78.6,-5 75.7,-2.2 | 75.3,-1.75 | 74.9,-2.1 | 71,-2.3 63,-3.5 52,-5.6 41,-7
        30,-7.4 20,-6.6 12,-5 6,-3.3 2.2,-2.2 .5,-1.4 0,-.4""",
    flank="0,-.8 6,-1.1 12,-2 18,-3.6 24,-4.7 32,-4.3 42,-3.4 54,-2.9 66,-1.8 75.3,-1.7",
    dorsals=(
        "30.5,7.8 33.4,11.4 37,15 41.8,17.5 | 41.4,15.2 40.7,11.6 41.5,9.2 44.6,7.9 | 40.5,7.2",
        "61.5,4 63.8,6.1 66,7.2 | 66.6,5.2 69.8,3.7 | 66.3,3.1",
    ),
    pectoral="""20,-3.9 22.4,-9 26.6,-14.3 32.6,-18.2 | 31.9,-15 30,-11.2 29.4,-8.8 30.4,-6.6
        | 26.5,-4.5""",
    pelvic="48.5,-5.7 50.6,-8.6 53.2,-10.5 | 54.2,-8.1 56.8,-6 | 53.5,-4.9",
    anal="61.5,-3.4 63.7,-6 66.8,-7.5 | 66.3,-5.6 66.9,-4.3 69.5,-3.4 | 65.8,-2.6",
    mouth="5.2,-3.1 7.3,-2.9 9.9,-2.9",
    eye=(5.8, 0.7, 0.8),
    slits=5,
    first_slit=(16.2, 0.7, -3.2),
    last_slit=(21.6, 0.1, -3.2),
    dark_edges=True,
)
SHARKS = (DUSKY, SEVENGILL, NIGHT, NERVOUS)


def trace(points: str) -> Array:
    """The curve through some points, in steps of about a tenth."""
    steps: list[Array] = []
    for stroke in points.split("|"):
        knots = np.array([point.split(",") for point in stroke.split()], dtype=float)
        if steps:
            knots = np.vstack([steps[-1][-1], knots])
        along = np.cumsum([0, *np.hypot(*np.diff(knots, axis=0).T)])
        curve = CubicSpline(along, knots, bc_type="natural")
        steps.append(curve(np.linspace(0, along[-1], 2 + int(10 * along[-1]))))
    return np.vstack(steps)


def draw(ax: Axes, shark: Shark, length: float = 100, snout: tuple[float, float] = (0, 0)) -> None:
    """Draw a shark of this total length, in the units of the axes. Parts are named by `gid`."""
    place = Affine2D().scale(length / 100).translate(*snout) + ax.transData
    share = length / abs(np.ptp(ax.get_xlim()))  # a shark that is drawn small needs a finer pen
    pen = 0.35 + 0.65 * share

    def shape(points: str | Array, part: str, **look: object) -> Polygon:
        usual: Look = {"fill": "fc" in look, "ec": INK, "lw": pen, "joinstyle": "round", **look}
        curve = trace(points) if isinstance(points, str) else points
        patch = Polygon(curve, closed=False, gid=part, transform=place, **usual)
        ax.add_artist(patch)
        return patch

    def darken(within: Polygon, where: slice | Array) -> None:
        if shark.dark_edges:
            edge = shape(within.xy[where], "dark edge", lw=4 * share, capstyle="round")
            edge.set_clip_path(within)

    def fin(points: str, part: str) -> Polygon:
        rounded = gaussian_filter1d(trace(points), 2.5, axis=0, mode="nearest")
        return shape(rounded, part, fc=shark.colour)

    for points in shark.dorsals:
        darken(fin(points, "dorsal"), slice(-50))
    fin(shark.anal, "anal")
    body = shape(shark.body, "body", fc=shark.colour, lw=0)
    shape(f"{shark.flank} | 66,-12 | 0,-12", "belly", fc=PALE, lw=0).set_clip_path(body)
    darken(body, body.xy[:, 0] > 78)  # the tail
    if shark.speckled:
        spots = np.random.default_rng(7).uniform((8, -2, 0.1), (98, 7, 0.33), (150, 3))
        dots = [Path.circle((x, y), size) for x, y, size in spots if x > 21 or y > 2.2]
        speckles = PathPatch(Path.make_compound_path(*dots), fc=INK, lw=0, transform=place)
        ax.add_artist(speckles).set_clip_path(body)
    shape(shark.body, "outline")
    fin(shark.pelvic, "pelvic")
    darken(fin(shark.pectoral, "pectoral"), slice(90, -100))
    shape(shark.mouth, "mouth", capstyle="round")
    for x, top, foot in np.linspace(shark.first_slit, shark.last_slit, shark.slits):
        shape(f"{x},{top} {x - 0.2},{(top + foot) / 2} {x + 0.3},{foot}", "slit", capstyle="round")
    x, y, radius = shark.eye
    nostril = f"{0.5 * x},-.9 {0.5 * x + 0.7},-1.15"
    shape(nostril, "nostril", capstyle="round")
    ax.add_patch(Circle((x, y), radius, fc="#cfdcc4", ec=INK, lw=pen, gid="eye", transform=place))
    ax.add_patch(Circle((x, y), 0.55 * radius, fc=INK, lw=0, transform=place))
