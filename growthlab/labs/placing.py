"""Put a frame's marks on the page. Both front ends draw from these same positions."""

from collections import Counter
from dataclasses import dataclass
from functools import lru_cache

import numpy as np
from matplotlib.path import Path
from matplotlib.transforms import Bbox
from numpy.typing import ArrayLike

from growthlab.checks import Array, DataError
from growthlab.labs.spec import Frame, Mark, Panel, Settings, Spec, vertical_axis, view_at, views

SPAN = 4000  # positions are whole numbers from 0 to SPAN across each axis
BREAK = 4095  # the pen lifts here
BINS = 48
NOUNS = {"points": "point", "histogram": "value", "line": "line", "area": "area", "arrows": "arrow"}

Scale = tuple[float, float, bool]  # the ends of an axis, and whether it is logarithmic


@dataclass(frozen=True)
class Placed:
    """One panel of one frame."""

    view: int  # which axes it has
    layers: list[Array]  # the positions of each layer
    words: list[list[str]]  # what each layer says; only text says anything
    note: str  # of what fell outside


def layers(panel: Panel) -> list[tuple[Mark, str]]:
    """What is drawn, in order: each mark's own shape, and crosses for what left the axes."""
    drawn = [(mark, "area" if mark.kind == "histogram" else mark.kind) for mark in panel.marks]
    return drawn + [(mark, "outside") for mark in panel.marks if mark.kind != "text"]


def anchor(x: float) -> str:
    """Text is centred on its position. Near either side it starts or ends there, to stay inside."""
    return "start" if x <= 0.15 * SPAN else "end" if x >= 0.85 * SPAN else "middle"


def _scales(panel: Panel) -> tuple[Scale, Scale]:
    (_, left, right), (_, bottom, top) = panel.x, vertical_axis(panel)
    return (left, right, "x" in panel.log), (bottom, top, "y" in panel.log)


def _across(values: Array, scale: Scale) -> Array:
    low, high, log = scale
    if log:
        values, low, high = np.log(np.maximum(values, 1e-300)), np.log(low), np.log(high)
    return ((values - low) / (high - low)).clip(-1e4, 1e4) * SPAN


def _pairs(x: ArrayLike, y: ArrayLike) -> Array:
    """A row of x and a row of y, with NaN between the pieces."""
    x, y = np.array(x, float, ndmin=1), np.array(y, float, ndmin=1)
    xy = np.array([x, y] if x.shape == y.shape else np.broadcast_arrays(x, y))
    if xy.ndim == 3:
        xy = np.concatenate([xy, np.full((2, xy.shape[1], 1), np.nan)], axis=2).reshape(2, -1)
    return xy


def _positions(xy: Array, scales: tuple[Scale, Scale]) -> Array:
    return np.array([_across(xy[0], scales[0]), _across(xy[1], scales[1])])


def _clip_line(xy: Array) -> Array:
    if not xy.size or not ((xy < 0) | (xy > SPAN)).any():
        return xy
    path = Path(xy.T).cleaned(remove_nans=True, clip=(0, 0, SPAN, SPAN))
    codes = np.asarray(path.codes)
    kept = codes != Path.STOP
    lifts = np.flatnonzero(codes[kept] == Path.MOVETO)[1:]
    return np.insert(np.asarray(path.vertices)[kept], lifts, np.nan, axis=0).T


def _clip_area(xy: Array) -> Array:
    if not _beyond(xy).any():
        return xy
    gap, kept = np.full((1, 2), np.nan), []
    for piece in np.split(xy.T, np.flatnonzero(np.isnan(xy).any(axis=0))):
        corners = piece[~np.isnan(piece).any(axis=1)]
        if len(corners) > 2 and _beyond(corners).any():
            outline = Path(np.vstack([corners, corners[:1]]), closed=True)
            corners = np.asarray(outline.clip_to_bbox(Bbox.from_extents(0, 0, SPAN, SPAN)).vertices)
        kept += [corners, gap]
    return np.vstack(kept).T


def _histogram(x: Array) -> Array:
    counts, edges = np.histogram(np.clip(x, 0, SPAN), BINS, (0, SPAN))  # strays join the end bars
    heights = 0.85 * SPAN * counts / max(counts.max(), 1)
    return np.array([np.repeat(edges, 2), np.concatenate([[0], np.repeat(heights, 2), [0]])])


def _whole(xy: Array) -> Array:
    return np.where(np.isnan(xy).any(axis=0), BREAK, xy.clip(0, SPAN).round()).astype(np.uint16)


def _beyond(positions: Array) -> Array:
    """−1 before an axis, +1 past it and 0 on it. Half a step is allowed, for rounding."""
    return (positions > SPAN + 0.5).astype(int) - (positions < -0.5)


def _exit(piece: Array, kind: str) -> Array | None:
    """Where one line, area or arrow is cut off, if it is.

    A guide that crosses the whole panel hides nothing. Nor does a line that goes on past the left
    or right edge, unless it is a "range" on a named row, whose ends are what it shows.
    """
    beyond = _beyond(piece)
    if (abs(beyond.sum(axis=1)) == piece.shape[1]).any():  # all of it lies to one side
        return piece[:, piece.shape[1] // 2]
    for axis in (1,) if kind == "line" else (1, 0):
        side, other = beyond[axis], beyond[1 - axis]
        if side.all() and not (axis == 0 and kind == "range"):
            continue
        for at in np.flatnonzero(np.diff(side)):
            start, step = piece[:, at], piece[:, at + 1] - piece[:, at]
            edge = SPAN if (side[at] or side[at + 1]) > 0 else 0
            crossing = start + step * (edge - start[axis]) / step[axis]
            if not _beyond(crossing[1 - axis]):
                return crossing
        if (lost := np.flatnonzero((side != 0) & (other == 0))).size:
            return piece[:, lost[0]]
    return None


def _exits(xy: Array, kind: str) -> Array:
    """One position for each piece of a mark that the axes cut off."""
    lifts = np.isnan(xy).any(axis=0)
    number = np.cumsum(lifts)
    suspects = np.unique(number[_beyond(xy).any(axis=0) & ~lifts])
    found = [_exit(xy[:, (number == piece) & ~lifts], kind) for piece in suspects]
    return np.reshape([at for at in found if at is not None], (-1, 2)).T


def _shape_and_strays(kind: str, xy: Array) -> tuple[Array, Array]:
    if kind in ("points", "histogram"):
        xy = xy[:, ~np.isnan(xy).any(axis=0)]
        outside = _beyond(xy).any(axis=0)
        return xy[:, ~outside] if kind == "points" else _histogram(xy[0]), xy[:, outside]
    strays = _exits(xy, kind)
    return _clip_area(xy) if kind == "area" else _clip_line(xy), strays


@lru_cache(maxsize=512)
def _place_mark(kind: str, pairs: bytes, scales: tuple[Scale, Scale]) -> tuple[Array, Array]:
    """A mark's shape and its crosses. They are kept, since a slider leaves many marks in place."""
    xy = _positions(np.frombuffer(pairs).reshape(2, -1), scales)
    shape, strays = map(_whole, _shape_and_strays(kind, xy))
    shape.flags.writeable = strays.flags.writeable = False
    return shape, strays


def _place(panel: Panel, frame: Frame, view: int) -> Placed:
    panel = views(panel)[view]
    scales = _scales(panel)
    shapes, crosses, words, lost = [], [], [], Counter[str]()
    for mark in panel.marks:
        if mark.name not in frame.marks:
            raise DataError(f"The frame has nothing for the mark {mark.name!r}.")
        values = frame.marks[mark.name]
        if mark.kind == "text":
            x, y, said = values
            xy = _positions(_pairs(x, y), scales)
            known = np.flatnonzero(~np.isnan(xy).any(axis=0))
            shapes.append(_whole(xy[:, known]))
            words.append([" ".join(said[at].split()) for at in known])
            continue
        x, y = (values, 0.03) if mark.kind == "histogram" else values
        kind = "range" if mark.kind == "line" and panel.rows else mark.kind
        shape, strays = _place_mark(kind, _pairs(x, y).tobytes(), scales)
        shapes.append(shape)
        crosses.append(strays)
        words.append([])
        lost[NOUNS[mark.kind]] += strays.shape[1]
    counts = [f"{n} {noun}{'' if n == 1 else 's'}" for noun, n in lost.items() if n]
    note = f"× off the axes: {', '.join(counts)}" if counts else ""
    return Placed(view, shapes + crosses, words + [[]] * len(crosses), note)


def place(lab: Spec, frame: Frame, settings: Settings) -> list[Placed]:
    """Each panel's share of the frame that these settings gave."""
    return [_place(panel, frame, view_at(panel, settings)) for panel in lab.panels]
