"""Pieces that several labs use."""

from functools import lru_cache
from typing import Any

import numpy as np

from growthlab.checks import Array
from growthlab.fitting.model import Model
from growthlab.fitting.solver import Data
from growthlab.simulate.tags import Luck

STUDIES = 200
NOTHING: tuple[Any, Any] = ([], [])


@lru_cache(maxsize=8)
def luck(studies: int, n: int) -> Luck:
    """The same draws every time, so that a slider changes nothing but its own setting."""
    return Luck.draw(np.random.default_rng(0), studies, n)


def fit_all(model: Model, data: Data) -> tuple[dict[str, Array], Array]:
    """Each study's estimates (NaN where the search did not settle), and which are usable."""
    solution = model.solve(data)
    params, ok = model.estimates(solution, data)
    return {name: np.where(solution.converged, v, np.nan) for name, v in params.items()}, ok


def median(values: Array) -> float:
    """The median of the values that exist."""
    known = values[~np.isnan(values)]
    return float(np.median(known)) if known.size else np.nan


def upright(x: Any) -> tuple[Any, Any]:
    """A vertical line through the whole panel."""
    return [x, x], [-1e6, 1e6]


def level(y: Any) -> tuple[Any, Any]:
    """A horizontal line through the whole panel."""
    return [-1e3, 1e3], [y, y]


def ribbon(x: Array, lower: Array, upper: Array) -> tuple[Array, Array]:
    """The area between two lines."""
    return np.concatenate([x, x[::-1]]), np.concatenate([lower, upper[::-1]])


def boxes(left: Any, right: Any, bottom: Any, top: Any) -> tuple[Array, Array]:
    """Rectangles, as one area."""
    left, right, bottom, top = np.broadcast_arrays(np.atleast_1d(left), right, bottom, top)
    return np.column_stack([left, right, right, left]), np.column_stack([bottom, bottom, top, top])


def signed(value: float, form: str = ".0f") -> str:
    """A number with its sign, and a true minus."""
    text = format(value, f"+{form}")
    return format(0, form) if float(text) == 0 else text.replace("-", "−")


def share(value: float) -> str:
    """A percentage that never rounds a few to none, or nearly all to all."""
    return f"{value:.1%}" if 0 < min(value, 1 - value) < 0.006 else f"{value:.0%}"


def bias(estimate: float, truth: float) -> str:
    return signed(100 * (estimate / truth - 1)) + "%"
