"""Pieces that several labs use."""

from functools import lru_cache

import numpy as np

from growthlab.checks import Array, Data, Numbers
from growthlab.fitting.error_models import LeastSquares
from growthlab.fitting.model import Model
from growthlab.fitting.solver import Solution
from growthlab.labs.spec import Mark, Panel
from growthlab.methods.ages.fit_curve import asymptotic_model
from growthlab.simulate.tags import Draws

STUDIES = 200
IN_LENGTH = LeastSquares("length")


@lru_cache(maxsize=8)
def fixed_draws(studies: int, n: int) -> Draws:
    """The same draws every time, so that a slider changes nothing but its own setting."""
    return Draws.draw(np.random.default_rng(0), studies, n)


def median(values: Array) -> float:
    """The median of the values that exist."""
    known = values[~np.isnan(values)]
    return float(np.median(known)) if known.size else np.nan


def upright(x: float) -> tuple[list[float], list[float]]:
    """A vertical line through the whole panel."""
    return [x, x], [-1e6, 1e6]


def level(y: Numbers) -> tuple[list[float], list[Numbers]]:
    """A horizontal line through the whole panel."""
    return [-1e3, 1e3], [y, y]


def ribbon(x: Array, lower: Array, upper: Array) -> tuple[Array, Array]:
    """The area between two lines."""
    return np.concatenate([x, x[::-1]]), np.concatenate([lower, upper[::-1]])


def boxes(left: Numbers, right: Numbers, bottom: Numbers, top: Numbers) -> tuple[Array, Array]:
    """Rectangles, as one area."""
    left, right, bottom, top = np.broadcast_arrays(np.atleast_1d(left), right, bottom, top)
    return np.column_stack([left, right, right, left]), np.column_stack([bottom, bottom, top, top])


def signed(value: float, form: str = ".0f") -> str:
    """A number with its sign, and a true minus."""
    text = format(value, f"+{form}")
    return format(0, form) if float(text) == 0 else text.replace("-", "−")


def share(value: float) -> str:
    """A percentage that never rounds a few to none, or nearly all to all."""
    if 0 < value < 0.001:
        return "under 0.1%"
    return f"{value:.1%}" if 0 < min(value, 1 - value) < 0.006 else f"{value:.0%}"


def ran_off(results: Array) -> str:
    """A last sentence for a verdict, if some studies have no result since their search ran off."""
    if not (lost := int(np.isnan(results).sum())):
        return ""
    return f" In {lost} of {len(results)} the search runs off, with no best fit."


def bias(estimate: float, truth: float) -> str:
    return signed(100 * (estimate / truth - 1)) + "%"


def cloud(params: dict[str, Array], ok: Array) -> tuple[Array, Array]:
    """Each study's L∞ and k, as points. A study with no L∞ goes off the right-hand edge."""
    return np.where(ok, params["linf"], np.inf), np.nan_to_num(params["k"])


def cloud_panel(linf: tuple[float, float], k: tuple[float, float], studies: int = STUDIES) -> Panel:
    """The panel for a `cloud` named "estimates", and the "true" point."""
    marks = [
        Mark("estimates", "points", "estimate", "One study", faint=True),
        Mark("true", "points", "truth", "Truth"),
    ]
    x, y = ("L∞ (cm, log scale)", *linf), ("k (per year, log scale)", *k)
    return Panel(f"Estimates from {studies} studies", marks, x, y, log="xy")


def curved_fits(data: Data, birth_length: float | None = None) -> tuple[Model, Solution]:
    """The von Bertalanffy fit of each study of lengths at age."""
    model = asymptotic_model("von_bertalanffy", data, IN_LENGTH, birth_length)
    return model, model.solve(data)
