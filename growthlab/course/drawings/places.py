"""A map of the five studies.

The land in coastlines.csv is from Natural Earth's 1:110m data (naturalearthdata.com), which is in
the public domain. It is rounded here to a tenth of a degree.
"""

from importlib.resources import files

import matplotlib.pyplot as plt
import numpy as np
import pandas as pd
from matplotlib.axes import Axes
from matplotlib.collections import PolyCollection

from growthlab.curves import Array
from growthlab.plots.style import INK, OTHER, RIVAL, SIZE, Look, key

# Longitude and latitude. A study that ran along a coast is marked at one point of it.
SITES = {
    "Night shark seamounts": ("Vertebrae", -35.6, -3.2),
    "Zinkwazi Beach to False Bay": ("Vertebrae", 31.5, -31),
    "Shark Bay": ("Vertebrae", 113.1, -25.3),  # its mouth: the coastline is too coarse for the bay
    "Kalbarri to 129°E": ("Tags", 116, -35.6),
    "East London to Namibia": ("Tags", 15.8, -29.5),
    "South-eastern Tasmania": ("Tags", 148, -43.6),
    "Melbourne": ("Aquarium", 145, -37.8),
    "Monterey Bay": ("Aquarium", -121.9, 36.6),
}
# Each label, its centre, and the sites that it points to.
LABELS = [
    ("Night\nshark", (-38, 23), ["Night shark seamounts"]),
    ("Dusky", (45, -50), ["Zinkwazi Beach to False Bay"]),
    ("Nervous\nshark", (77, -10), ["Shark Bay"]),
    ("Dusky\npups", (86, -37), ["Kalbarri to 129°E"]),
    ("Sevengill", (-14, -45), ["East London to Namibia"]),
    ("Sevengill", (120, -55), ["South-eastern Tasmania", "Melbourne"]),
    ("Sevengill", (-122, 9), ["Monterey Bay"]),
]
MARKERS: dict[str, Look] = {
    "Tags": {"marker": "o", "color": RIVAL.colour},
    "Vertebrae": {"marker": "^", "color": OTHER.colour, "markersize": 9},
    "Aquarium": {"marker": "s", "color": "white", "markersize": 6},
}


def coastlines() -> list[Array]:
    """Each piece of land, as rows of longitude and latitude."""
    with (files("growthlab.course.drawings") / "coastlines.csv").open() as file:
        points = pd.read_csv(file)
    return [np.array(land[["longitude", "latitude"]]) for _, land in points.groupby("land")]


def study_map(ax: Axes | None) -> Axes:
    """Where the sharks of the five studies came from."""
    if ax is None:
        _, ax = plt.subplots(figsize=(SIZE[0], 2.65), dpi=160, layout="constrained")
    ax.add_collection(PolyCollection(coastlines(), fc="#dedad0", ec="#a8a49a", lw=0.4))
    ax.set(xlim=(-148, 162), ylim=(-62, 56), aspect=1.1, xticks=[], yticks=[], facecolor="#f3f7f9")
    ax.spines[:].set_color("#a8a49a")
    drawn = {}
    for site, (kind, *place) in SITES.items():
        look: Look = {"ls": "", "markersize": 7.5, "mec": INK, "mew": 0.7, **MARKERS[kind]}
        (drawn[kind],) = ax.plot(*place, gid=site, zorder=4, **look)
    pointer = {"arrowstyle": "-", "color": INK, "linewidth": 0.7, "shrinkA": 0}
    for text, centre, sites in LABELS:
        words = ax.text(*centre, text, fontsize=11, color=INK, ha="center", va="center")
        words.set_bbox({"fc": "none", "ec": "none", "pad": 1})
        for site in sites:
            line = pointer | {"patchA": words.get_bbox_patch()}
            ax.annotate("", SITES[site][1:], centre, arrowprops=line)
    below: Look = {"loc": "upper center", "bbox_to_anchor": (0.5, 0), "ncols": 3}
    key(ax, {kind: drawn[kind] for kind in MARKERS}, handlelength=1, **below)
    return ax
